package gridsite_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/gridsite"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

const content = "the bytes of a grid"

var listed = gridsite.File{Name: "a.tif", Size: int64(len(content)), SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(content)))}

func siteOf(t *testing.T, reply http.HandlerFunc) *gridsite.Site {
	server := httptest.NewServer(reply)
	t.Cleanup(server.Close)
	return &gridsite.Site{Endpoint: server.URL, Patience: time.Minute}
}

func sends(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, text) }
}

func stalls(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, content[:3])
	_ = http.NewResponseController(w).Flush()
	<-r.Context().Done()
}

func TestAGridAppearsOnlyWhenVerified(t *testing.T) {
	for want, reply := range map[string]http.HandlerFunc{
		"":                        sends(content),
		"ended after 5 of its 19": sends(content[:5]),
		"longer than":             sends(content + "!"),
		"SHA-256":                 sends(strings.ToUpper(content)),
		"404 Not Found":           http.NotFound,
		"nothing came":            stalls,
		"ended after 3 of its 19": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", fmt.Sprint(len(content)))
			fmt.Fprint(w, content[:3])
		},
		"check the connection, and HTTPS_PROXY": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		folder, site := t.TempDir(), siteOf(t, reply)
		if want == "nothing came" {
			site.Patience = 50 * time.Millisecond
		}
		path, kept, progress := filepath.Join(folder, listed.Name), "an earlier one", int64(0)
		if err := os.WriteFile(path, []byte(kept), 0o666); err != nil {
			t.Fatal(err)
		}
		err := site.Fetch(t.Context(), listed, folder, func(done int64) { progress = done })
		if want == "" {
			kept = content
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) || err == nil && progress != listed.Size {
			t.Errorf("got %v after %d bytes, want %q", err, progress, want)
		}
		files, _ := os.ReadDir(folder)
		if text, _ := os.ReadFile(path); string(text) != kept || len(files) != 1 || listed.IsAt(path) != (want == "") {
			t.Errorf("%q: the folder has %v, and the grid is %q", want, files, text)
		}
	}
}

func TestAnInterruptLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	folder := t.TempDir()
	err := siteOf(t, stalls).Fetch(ctx, listed, folder, func(int64) { cancel() })
	if files, _ := os.ReadDir(folder); err == nil || len(files) != 0 {
		t.Errorf("got %v, and the folder has %v", err, files)
	}
}

func TestBadCatalogues(t *testing.T) {
	for _, text := range []string{"<html>Sign in</html>", "", `{"features": []}`, `{"features": [{"properties": {"name": "a.tif"`} {
		if _, err := siteOf(t, sends(text)).Catalogue(t.Context()); err == nil || !strings.Contains(err.Error(), "not a list of grids") {
			t.Errorf("%q gives %v", text, err)
		}
	}
	for _, file := range []gridsite.File{
		{Name: "../a.tif", Size: 1, SHA256: listed.SHA256}, {Name: `sub\a.tif`, Size: 1, SHA256: listed.SHA256},
		{Name: "a.tif", Size: 1}, {Name: "a.tif", SHA256: listed.SHA256},
	} {
		if _, err := (gridsite.Catalogue{file}).Find(file.Name); err == nil {
			t.Errorf("%+v is accepted", file)
		}
	}
	if _, err := (&gridsite.Site{Endpoint: "grids", Patience: time.Minute}).Catalogue(t.Context()); err == nil || !strings.Contains(err.Error(), "must be an address") {
		t.Errorf("got %v", err)
	}
}

func TestTheSitesOwnCatalogue(t *testing.T) {
	path := testenv.Reference(t, "grids-catalogue.geojson")
	catalogue, err := siteOf(t, func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, path) }).Catalogue(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, grid := range route.PublishedGrids() {
		if _, err := catalogue.Find(grid.Names[0]); err != nil {
			t.Errorf("%s: %v", grid.Names[0], err)
		}
	}
	if file, _ := catalogue.Find("UK_OS_OSGM15_GB.TIF"); !file.IsAt(testenv.Reference(t, "grids", "uk_os_OSGM15_GB.tif")) {
		t.Errorf("the reference grid is not %+v", file)
	}
}
