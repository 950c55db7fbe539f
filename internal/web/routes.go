package web

import (
	"archive/zip"
	"bytes"
	"embed"
	"io"
	"mime"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/trigpoint/trigpoint/internal/nearby"
)

//go:generate sh outlines.sh
//go:embed static
var static embed.FS

// Windows would take these from its registry, where other programs have been known to spoil them.
var contentTypes = [...]struct{ ending, name string }{
	{".js", "text/javascript; charset=utf-8"}, {".css", "text/css; charset=utf-8"}, {".svg", "image/svg+xml"}, {".json.gz", "application/json"},
}

// A report has its styles inside it, and no script.
const reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; sandbox; frame-ancestors 'none'"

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

func offerDownload(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// settledReview waits for that of the present choices.
func (d *desk) settledReview(r *http.Request) *review {
	for {
		var current *review
		var changed chan struct{}
		d.look(func() {
			if current = d.review; d.task != nil && d.task.Kind == reviewing {
				changed = d.changed
			}
		})
		if changed == nil {
			return current
		}
		select {
		case <-changed:
		case <-r.Context().Done():
			return current
		}
	}
}

func (d *desk) serveJob(w http.ResponseWriter, r *http.Request) {
	job := d.settledReview(r).job
	text, err := savedJob(job)
	if err != nil {
		http.Error(w, internalError(err), http.StatusInternalServerError)
		return
	}
	offerDownload(w, jobName(job))
	_, _ = w.Write(text)
}

// results returns the outputs' paths and then the reports'. It answers the request itself if there are none.
func (d *desk) results(w http.ResponseWriter) (outputs, reports []string) {
	d.look(func() {
		if d.outcome != nil {
			outputs, reports = d.outcome.outputs, d.outcome.reports
		}
	})
	if reports == nil {
		http.Error(w, "The choices have changed since that result was made. Go back to the page, and convert again.", http.StatusGone)
	}
	return outputs, reports
}

// serveResult goes by the index. The name in the address is only for the browser to show.
func (d *desk) serveResult(w http.ResponseWriter, r *http.Request) {
	paths := slices.Concat(d.results(w))
	index, err := strconv.Atoi(r.PathValue("index"))
	switch {
	case paths == nil:
	case err != nil || index < 0 || index >= len(paths):
		http.NotFound(w, r)
	default:
		offerDownload(w, filepath.Base(paths[index]))
		serveFile(w, r, paths[index])
	}
}

func (d *desk) serveReport(w http.ResponseWriter, r *http.Request) {
	if _, reports := d.results(w); reports != nil {
		w.Header().Set("Content-Security-Policy", reportPolicy)
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		serveFile(w, r, reports[0])
	}
}

func serveFile(w http.ResponseWriter, r *http.Request, path string) {
	file, err := os.Open(path)
	if err != nil {
		w.Header().Del("Content-Disposition")
		http.NotFound(w, r)
		return
	}
	defer file.Close()
	http.ServeContent(w, r, "", time.Time{}, file)
}

func (d *desk) serveArchive(w http.ResponseWriter, _ *http.Request) {
	paths := slices.Concat(d.results(w))
	if paths == nil {
		return
	}
	offerDownload(w, "trigpoint-results.zip")
	archive := zip.NewWriter(w)
	for _, path := range paths {
		// An archive that is left unfinished cannot pass for a whole one.
		if addToArchive(archive, path) != nil {
			return
		}
	}
	_ = archive.Close()
}

func addToArchive(archive *zip.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	entry, err := archive.CreateHeader(&zip.FileHeader{Name: filepath.Base(path), Method: zip.Deflate, Modified: time.Now()})
	if err == nil {
		_, err = io.Copy(entry, file)
	}
	return err
}
