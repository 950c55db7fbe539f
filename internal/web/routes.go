package web

import (
	"bytes"
	"embed"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/nearby"
)

//go:generate sh outlines.sh
//go:embed static
var static embed.FS

// Windows would take these from its registry, where other programs have been known to spoil them.
var contentTypes = [...]struct{ ending, name string }{
	{".js", "text/javascript; charset=utf-8"}, {".css", "text/css; charset=utf-8"}, {".svg", "image/svg+xml"}, {".json.gz", "application/json"},
}

// maxFormBytes has room for the longest definition of a system, however it is escaped.
const maxFormBytes = 1 << 20

func routes(d *desk, quit func()) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) { d.serveView(w, "page") })
	mux.HandleFunc("GET /view", d.serveNextView)
	mux.HandleFunc("GET /static/{name}", serveStatic)
	mux.HandleFunc("GET /points", d.servePoints)
	mux.HandleFunc("GET /systems", d.serveSearch)
	mux.HandleFunc("GET /job", d.serveJob)
	mux.HandleFunc("GET /results/{index}/{name}", d.serveResult)
	mux.HandleFunc("GET /results.zip", d.serveArchive)
	mux.HandleFunc("GET /report", d.serveReport)
	mux.HandleFunc("POST /upload", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("first") {
			d.look(func() { d.notices = nil })
		}
		d.receive(r.URL.Query().Get("name"), r.Body, r.ContentLength, sideCalled(r.URL.Query().Get("side")))
		d.acknowledge(w)
	})
	mux.HandleFunc("POST /do/{action}", d.serveAction)
	mux.HandleFunc("POST /quit", func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusNoContent)
		_ = http.NewResponseController(w).Flush()
		quit()
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			if cause := recover(); cause != nil {
				http.Error(w, internalError(cause), http.StatusInternalServerError)
			}
		}()
		mux.ServeHTTP(w, r)
	})
}

func serveStatic(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	content, err := static.ReadFile(path.Join("static", name))
	if err != nil {
		http.NotFound(w, r)
		return
	}
	for _, known := range contentTypes {
		if strings.HasSuffix(name, known.ending) {
			w.Header().Set("Content-Type", known.name)
		}
	}
	if path.Ext(name) == ".gz" {
		w.Header().Set("Content-Encoding", "gzip")
	}
	_, _ = w.Write(content)
}

func (d *desk) serveAction(w http.ResponseWriter, r *http.Request) {
	act := actions[r.PathValue("action")]
	r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
	if act == nil || r.ParseForm() != nil {
		http.Error(w, "The page asked for something that Trigpoint does not do. Reload it.", http.StatusBadRequest)
		return
	}
	d.look(func() { d.notices = nil })
	act(d, form{r.Form})
	d.acknowledge(w)
}

// acknowledge tells the page which view will be the first to show what it has just done.
func (d *desk) acknowledge(w http.ResponseWriter) {
	d.update(func() { w.Header().Set("Trigpoint-Version", strconv.Itoa(d.version+1)) })
	w.WriteHeader(http.StatusNoContent)
}

// serveNextView waits until there is another than the one that the page has seen.
func (d *desk) serveNextView(w http.ResponseWriter, r *http.Request) {
	var changed chan struct{}
	d.look(func() {
		if r.FormValue("seen") == strconv.Itoa(d.version) {
			changed = d.changed
		}
	})
	if changed != nil {
		select {
		case <-changed:
		case <-r.Context().Done():
			return
		}
	}
	d.serveView(w, "desk")
}

func (d *desk) serveView(w http.ResponseWriter, name string) {
	var current *view
	d.look(func() { current = d.view() })
	render(w, name, current)
}

func render[T *view | found](w http.ResponseWriter, name string, data T) {
	var page bytes.Buffer
	if err := templates().ExecuteTemplate(&page, name, data); err != nil {
		http.Error(w, internalError(err), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = page.WriteTo(w)
}

func (d *desk) currentReview() (current *review) {
	d.look(func() { current = d.review })
	return current
}

func (d *desk) servePoints(w http.ResponseWriter, _ *http.Request) {
	content := []byte("[]")
	if points := d.currentReview().points; points != nil {
		content = points.json
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(content)
}

func (d *desk) serveSearch(w http.ResponseWriter, r *http.Request) {
	on := sideCalled(r.FormValue("side"))
	var place *nearby.Place
	if points := d.currentReview().points; points != nil && on == toSide {
		place = &points.Middle
	}
	render(w, "found", search(on, strings.TrimSpace(r.FormValue("words")), place))
}
