package endtoend_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// tab is the page in headless Chromium. It uses the mouse and the keyboard, and scripts only to look.
type tab struct {
	t       *testing.T
	ctx     context.Context
	address string
	// folder has the user's own files.
	folder, downloads string
	site              *testenv.GridSite

	mutex sync.Mutex
	// troubles are script errors, breaches of the page's policy, and requests for anything but the page.
	troubles []string
}

func openPage(t *testing.T) *tab {
	testenv.Need(t, "chromium")
	testenv.NewHome(t)
	b := &tab{t: t, folder: t.TempDir(), downloads: t.TempDir(), site: testenv.ServeGrids(t, "")}
	t.Setenv("PROJ_NETWORK_ENDPOINT", b.site.URL)
	b.address = startServing(t, exec.Command("trigpoint", "serve", "--no-browser"))

	// The browser can look up no name, so it reaches nothing but the loopback address. Its sandbox cannot start as root.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.NoSandbox, chromedp.WindowSize(1280, 900),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true), chromedp.StartTimeout(2*time.Minute))
	ctx, giveUp := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	b.ctx, _ = chromedp.NewContext(ctx)
	t.Cleanup(func() {
		_ = chromedp.Cancel(b.ctx)
		stopBrowser()
		giveUp()
		if b.troubles != nil {
			t.Errorf("the browser reported: %s", strings.Join(b.troubles, "\n"))
		}
	})
	must(t, chromedp.Listen(b.ctx, func(event any) { b.watch(event) }))
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads,
	})
	must(t, err)
	b.do(chromedp.Navigate(b.address))
	return b
}

func (b *tab) watch(event any) {
	trouble := ""
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		trouble = fmt.Sprintf("%s %+v", event.ExceptionDetails.Text, event.ExceptionDetails.Exception)
	case *log.EventEntryAdded:
		// A request is cut off when the program or the page closes.
		if event.Entry.Level == "error" && !strings.Contains(event.Entry.Text, "net::ERR_") {
			trouble = event.Entry.Text
		}
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(event.Request.URL, b.address) {
			trouble = "a request for " + event.Request.URL
		}
	}
	if trouble != "" {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.troubles = append(b.troubles, trouble)
	}
}

func evaluate[T any](b *tab, format string, arguments ...any) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, arguments...)))
	must(b.t, err)
	return value
}

func (b *tab) waitFor(format string, arguments ...any) {
	b.t.Helper()
	deadline := time.Now().Add(time.Minute)
	for !evaluate[bool](b, "Boolean("+format+")", arguments...) {
		if time.Now().After(deadline) {
			b.t.Fatalf("gave up waiting for %s in:\n%s", fmt.Sprintf(format, arguments...), b.text("body"))
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (b *tab) settle() {
	b.t.Helper()
	b.waitFor(`document.querySelector('main[aria-busy=false]')`)
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, actions...))
	b.settle()
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, `document.querySelector(%q)?.innerText ?? ''`, selector)
}

// shows waits until a part of the page has each of the fragments.
func (b *tab) shows(selector string, fragments ...string) {
	b.t.Helper()
	for _, fragment := range fragments {
		b.waitFor(`document.querySelector(%q)?.innerText.includes(%q)`, selector, fragment)
	}
}

// find scrolls to the first visible one of some elements that has the words, and returns the middle of it.
func (b *tab) find(selector, words string) (x, y float64) {
	b.t.Helper()
	element := fmt.Sprintf(`[...document.querySelectorAll(%q)].find(e => e.checkVisibility() && !e.disabled && e.innerText.includes(%q))`, selector, words)
	b.waitFor("%s", element)
	at := evaluate[[]float64](b, `(e => { e.scrollIntoView({block: 'center'}); const r = e.getClientRects()[0]; return [r.x + r.width/2, r.y + r.height/2]; })(%s)`, element)
	return at[0], at[1]
}

// click does not wait for what follows.
func (b *tab) click(words string) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, chromedp.MouseClickXY(b.find("button, a, summary, label", words))))
}

func (b *tab) press(words string) {
	b.t.Helper()
	b.click(words)
	b.settle()
}

func (b *tab) convert() {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.find("#start", "")))
}

// drop drags files from the desktop onto a part of the page.
func (b *tab) drop(selector string, paths ...string) {
	b.t.Helper()
	x, y := b.find(selector, "")
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, kind := range []input.DispatchDragEventType{input.DispatchDragEventTypeDragEnter, input.DispatchDragEventTypeDragOver, input.DispatchDragEventTypeDrop} {
		_, err := chromedp.Call(b.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{Type: kind, X: x, Y: y, Data: data})
		must(b.t, err)
	}
	b.waitFor(`document.querySelector('main').textContent.includes(%q)`, filepath.Base(paths[len(paths)-1]))
	b.settle()
}

// own puts a file in the user's folder.
func (b *tab) own(name, content string) string {
	return write(b.t, filepath.Join(b.folder, name), content)
}

// choose types some words for one of the two systems, and picks what is found under a code.
func (b *tab) choose(side, words, code string) {
	b.t.Helper()
	if b.text("#"+side+"-change") != "" {
		b.do(chromedp.MouseClickXY(b.find("#"+side+"-change", "")))
	}
	b.do(chromedp.MouseClickXY(b.find("#"+side+"-search", "")), chromedp.KeyEvent(words))
	b.waitFor(`document.getElementById(%q).dataset.words === %q`, side+"-found", words)
	b.do(chromedp.MouseClickXY(b.find("#"+side+"-found button", code)))
}

// download returns the path of what a link gives.
func (b *tab) download(words string) string {
	b.t.Helper()
	before, _ := filepath.Glob(filepath.Join(b.downloads, "*"))
	b.click(words)
	var paths []string
	eventually(b.t, "the download of "+strconv.Quote(words), func() bool {
		paths, _ = filepath.Glob(filepath.Join(b.downloads, "*"))
		paths = slices.DeleteFunc(paths, func(path string) bool {
			info, err := os.Stat(path)
			return slices.Contains(before, path) || strings.HasSuffix(path, ".crdownload") || filepath.Base(path)[0] == '.' || err != nil || info.Size() == 0
		})
		return len(paths) > 0
	})
	return paths[0]
}

// runCommand runs the one that the page offers, in the user's folder.
func (b *tab) runCommand(exitCode int) {
	b.t.Helper()
	command := exec.Command("sh", "-c", b.text("#command"))
	command.Dir = b.folder
	if text, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != exitCode {
		b.t.Fatalf("%s: %v\n%s", b.text("#command"), command.ProcessState, text)
	}
}

// hasPixels waits for a colour on the map.
func (b *tab) hasPixels(red, green, blue int) {
	b.t.Helper()
	const has = `(c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some((v, i, d) => i %% 4 == 0 && v == %d && d[i+1] == %d && d[i+2] == %d))`
	b.waitFor(has+`(document.getElementById('chart'))`, red, green, blue)
}
