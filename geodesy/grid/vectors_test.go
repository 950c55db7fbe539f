package grid_test

import (
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// sloping makes a grid of a GeoTIFF type whose bands each rise by some metres a degree.
func sloping(t *testing.T, imageType string, bands ...string) *grid.Grid {
	lattice := testenv.Level(imageType, bands)
	lattice.West, lattice.South, lattice.Step, lattice.Columns, lattice.Rows = 0, 44, 1, 6, 6
	lattice.Value = func(lon, lat float64) []float32 {
		return []float32{float32(8*lon - 4*lat), float32(-60 + 5*lon), float32(9 * lat)}[:len(bands)]
	}
	return mustParse(t, testenv.GeoTIFF(testenv.TIFFStyle{}, lattice))
}

func TestGeocentricTranslationsTurnTheCovariance(t *testing.T) {
	g := sloping(t, "GEOCENTRIC_TRANSLATION", "x_translation:metre", "y_translation:metre", "z_translation:metre")
	there := datum.Spatial{From: clarke, To: grs80, Motion: &grid.Translation{Grid: g, Ellipsoid: grs80}}
	back := datum.Spatial{From: grs80, To: clarke, Motion: &grid.Translation{Grid: g, Ellipsoid: grs80, Inverse: true}}
	p := steptest.Point(2.4, 46.6, 100)
	steptest.RoundTrip(t, there, back, p, steptest.Geographic(clarke))
	steptest.Jacobian(t, there, p, steptest.Geographic(clarke), steptest.Geographic(grs80), 1e-7)
	steptest.Jacobian(t, back, p, steptest.Geographic(grs80), steptest.Geographic(clarke), 1e-7)
}

func TestVerticalOffsetsTurnTheCovariance(t *testing.T) {
	g := sloping(t, "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL", "vertical_offset:metre")
	there, back := &grid.Offsets{Grid: g, Ellipsoid: grs80}, &grid.Offsets{Grid: g, Ellipsoid: grs80, Subtract: true}
	p := steptest.Point(2.5, 46.5, 100)
	p.Height = geodesy.Orthometric
	testenv.Near(t, "height", steptest.Apply(t, there, p).Coord[2], 100+8*2.5-4*46.5, 1e-9)
	steptest.RoundTrip(t, there, back, p, steptest.Geographic(grs80))
	for _, step := range []geodesy.Step{there, back} {
		steptest.Jacobian(t, step, p, steptest.Geographic(grs80), steptest.Geographic(grs80), 1e-7)
	}
}
