package testenv

import (
	"html"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"
)

// Page uses the program's page as its scripts do, with no browser.
type Page struct {
	T       testing.TB
	Address string
}

// Send makes a request below the page's address. Each header is a name and then a value.
func (p Page) Send(method, path string, body io.Reader, headers ...string) (reply *http.Response, content string) {
	p.T.Helper()
	request, err := http.NewRequest(method, p.Address+path, body)
	if err != nil {
		p.T.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	if reply, err = http.DefaultTransport.RoundTrip(request); err != nil {
		p.T.Fatal(err)
	}
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	if err != nil {
		p.T.Fatal(err)
	}
	return reply, string(text)
}

func (p Page) succeed(method, path string, body io.Reader, headers ...string) string {
	p.T.Helper()
	reply, content := p.Send(method, path, body, headers...)
	if reply.StatusCode >= http.StatusMultipleChoices || strings.Contains(content, "nternal error") {
		p.T.Fatalf("%s %s: %s: %s", method, path, reply.Status, content)
	}
	return content
}

// Get returns what is at a path.
func (p Page) Get(path string) string {
	p.T.Helper()
	return p.succeed(http.MethodGet, path, nil)
}

// Drop uploads a file.
func (p Page) Drop(name, content string) View {
	p.T.Helper()
	p.succeed(http.MethodPost, "upload?name="+url.QueryEscape(name), strings.NewReader(content))
	return p.View()
}

// Post sends a control's value, and does not wait for what follows.
func (p Page) Post(path, value string) {
	p.T.Helper()
	p.succeed(http.MethodPost, path, strings.NewReader(url.Values{"value": {value}}.Encode()), "Content-Type", "application/x-www-form-urlencoded")
}

// Do sends a control's value.
func (p Page) Do(path, value string) View {
	p.T.Helper()
	p.Post(path, value)
	return p.View()
}

// Press finds the first button that has those words, or that id.
func (p Page) Press(words string) View {
	p.T.Helper()
	view := p.View()
	for _, button := range buttons.FindAllString(string(view), -1) {
		if isMeant := strings.Contains(View(button).Text(), words) || attribute(button, "id") == words; isMeant && !strings.Contains(button, " disabled") {
			return p.Do(attribute(button, "data-url"), attribute(button, "value"))
		}
	}
	p.T.Fatalf("there is no button %q in: %s", words, view.Text())
	return ""
}

// Choose sets both systems.
func (p Page) Choose(from, to string) View {
	p.T.Helper()
	p.Post("do/system?side=from", from)
	return p.Do("do/system?side=to", to)
}

// Convert presses that button, and returns the first result.
func (p Page) Convert() string {
	p.T.Helper()
	p.Press("start")
	return p.Get("results/0/result")
}

// View waits until the program has no task.
func (p Page) View() View {
	p.T.Helper()
	for seen := ""; ; {
		view := p.Get("view?seen=" + seen)
		start, _, _ := strings.Cut(view, ">")
		if seen = attribute(start, "data-version"); attribute(start, "data-task") == "" {
			return View(view)
		}
	}
}

// Await waits for some words, which come of something other than this page's own doing.
func (p Page) Await(words string) {
	p.T.Helper()
	for deadline := time.Now().Add(time.Minute); !strings.Contains(p.View().Text(), words); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.T.Fatalf("%q never came: %s", words, p.View().Text())
		}
	}
}

// View is the page's HTML.
type View string

var (
	buttons = regexp.MustCompile(`(?s)<button .*?</button>`)
	markup  = regexp.MustCompile(`(?s)<select .*?</select>|<details .*?</details>|<[^>]*>`)
	command = regexp.MustCompile(`<code id="command">(.*?)</code>`)
)

func attribute(tag, name string) string {
	_, rest, _ := strings.Cut(tag, " "+name+`="`)
	value, _, _ := strings.Cut(rest, `"`)
	return html.UnescapeString(value)
}

// Text is what can be read in it, but for the lists and the folds.
func (v View) Text() string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(string(v), ""))), " ")
}

// Command is the one that it offers, or empty.
func (v View) Command() string { return View(command.FindString(string(v))).Text() }

// Contains fails the test for each fragment that the text lacks.
func Contains(t testing.TB, text string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(text, fragment) {
			t.Errorf("%q is not in: %s", fragment, text[:min(len(text), 6000)])
		}
	}
}
