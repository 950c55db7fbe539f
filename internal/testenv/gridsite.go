package testenv

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"sync/atomic"
	"testing"
)

// The grids of a GridSite. They have Great Britain's names, and made values: a shift of one arc-second north, and a geoid height of 45 m.
const (
	OSTN15 = "uk_os_OSTN15_NTv2_OSGBtoETRS.tif"
	OSGM15 = "uk_os_OSGM15_GB.tif"
)

// GridSite stands for PROJ's site, on the loopback address.
type GridSite struct {
	*httptest.Server
	Files    map[string][]byte
	Requests atomic.Int32
}

// ServeGrids starts one. The grid that is named as spoiled, if any, comes back wrong.
func ServeGrids(t testing.TB, spoiled string) *GridSite {
	shifts := Level("HORIZONTAL_OFFSET", []string{"latitude_offset:arc-second", "longitude_offset:arc-second"}, 1, 0)
	geoid := Level("VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL", []string{"geoid_undulation:metre"}, 45)
	site := &GridSite{Files: map[string][]byte{OSTN15: GeoTIFF(TIFFStyle{}, shifts), OSGM15: GeoTIFF(TIFFStyle{}, geoid)}}
	var features []string
	for name, content := range site.Files {
		// The addresses in a catalogue are those of the real site, and must not be followed.
		const feature = `{"properties": {"url": "unused", "name": %q, "file_size": %d, "sha256sum": "%x"}}`
		features = append(features, fmt.Sprintf(feature, name, len(content), sha256.Sum256(content)))
	}
	site.Files["files.geojson"] = []byte(`{"features": [` + strings.Join(features, ",") + `]}`)
	site.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		site.Requests.Add(1)
		content := site.Files[path.Base(r.URL.Path)]
		if path.Base(r.URL.Path) == spoiled {
			content = make([]byte, len(content))
		}
		_, _ = w.Write(content)
	}))
	t.Cleanup(site.Close)
	return site
}

// HomeVariables are those by which the program finds the grids and the settings that a machine has.
var HomeVariables = []string{"HOME", "PROJ_DATA", "PROJ_LIB", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "LOCALAPPDATA", "PROJ_USER_WRITABLE_DIRECTORY"}

// NewHome keeps a test from those.
func NewHome(t *testing.T) {
	for _, name := range HomeVariables {
		t.Setenv(name, t.TempDir())
	}
}
