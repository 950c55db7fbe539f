package web_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/internal/web"
)

// served is the program, with the page that it shows.
type served struct {
	testenv.Page
	once string
	// temporary is where its private folder is.
	temporary string
	ended     chan struct{}
}

// serve runs it in this process, whose working directory it changes. So these tests cannot run in parallel.
func serve(t *testing.T, options web.Options) *served {
	s := &served{temporary: t.TempDir(), ended: make(chan struct{})}
	testenv.NewHome(t)
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", s.temporary)
	s.start(t, options)
	return s
}

func (s *served) start(t *testing.T, options web.Options) {
	ctx, stop := context.WithCancel(context.Background())
	ready, ended := make(chan struct{}), make(chan struct{})
	options.Ready = func(address, once string) {
		s.Page, s.once, s.ended = testenv.Page{T: t, Address: address}, once, ended
		close(ready)
	}
	go func() {
		defer close(ended)
		if err := web.Serve(ctx, options); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() {
		stop()
		<-ended
	})
	select {
	case <-ready:
	case <-ended:
		t.FailNow()
	}
}

// files lists all that is in the temporary folder.
func (s *served) files() (paths []string) {
	_ = filepath.WalkDir(s.temporary, func(path string, _ os.DirEntry, _ error) error {
		paths = append(paths, path)
		return nil
	})
	return paths[1:]
}

func says(t *testing.T, view testenv.View, fragments ...string) {
	t.Helper()
	testenv.Contains(t, view.Text(), fragments...)
}

func omits(t *testing.T, text string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if strings.Contains(text, fragment) {
			t.Errorf("%q is in: %s", fragment, text[:min(len(text), 6000)])
		}
	}
}

func commandIs(t *testing.T, view testenv.View, want string) {
	t.Helper()
	if view.Command() != want {
		t.Errorf("the command is %s, want %s", view.Command(), want)
	}
}

// The tests change the working directory.
var samples, _ = filepath.Abs(filepath.Join("..", "..", "samples"))

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(samples, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// The Ordnance Survey's worked example, from OSGB36 to the National Grid.
const (
	caister       = "id,lat,lon\nCaister,52°39'27.2531\"N,1°43'04.5177\"E\n"
	caisterOnGrid = "651409.9029,313177.2703"
)
