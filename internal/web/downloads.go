package web

import (
	"archive/zip"
	"io"
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

// A report has its styles inside it, and no script.
const reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; sandbox; frame-ancestors 'none'"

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
