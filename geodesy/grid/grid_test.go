package grid_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var (
	clarke, _ = geodesy.NewEllipsoid(6378206.4, 1/294.978698)
	grs80, _  = geodesy.NewEllipsoid(6378137, 1/298.257222101)
)

func parse(data []byte) (*grid.Grid, error) {
	return grid.Read(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
}

func mustParse(t testing.TB, data []byte) *grid.Grid {
	t.Helper()
	g, err := parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// saddle is reproduced exactly by bilinear interpolation, and is exact in float32 at the nodes.
func saddle(offset float64) func(lon, lat float64) []float32 {
	return func(lon, lat float64) []float32 {
		x, y := lon+68, lat-44
		return []float32{float32(offset + 2*x - y + x*y), float32(-3*x + 4*y), 0.25, 0.5}
	}
}

var (
	parent = testenv.Lattice{Name: "PARENT", West: -68, South: 44, Step: 0.25, Columns: 21, Rows: 19, Value: saddle(1)}
	child  = testenv.Lattice{Name: "CHILD", Parent: "PARENT", West: -67, South: 45, Step: 0.125, Columns: 9, Rows: 9, Value: saddle(2)}
	inner  = testenv.Lattice{Name: "INNER", Parent: "CHILD", West: -66.75, South: 45.25, Step: 0.0625, Columns: 5, Rows: 5, Value: saddle(3)}
)

func shiftFiles() map[string][]byte {
	return map[string][]byte{
		"NTv2":                         testenv.NTv2(binary.LittleEndian, parent, child, inner),
		"NTv2, big-endian, unordered":  testenv.NTv2(binary.BigEndian, inner, child, parent),
		"TIFF strips":                  testenv.GeoTIFF(testenv.TIFFStyle{}, parent, child, inner),
		"TIFF deflated tiles":          testenv.GeoTIFF(testenv.TIFFStyle{Tile: 16, Deflate: true}, parent, child, inner),
		"TIFF interleaved, big-endian": testenv.GeoTIFF(testenv.TIFFStyle{BigEndian: true, Interleaved: true, Deflate: true, PixelIsArea: true}, parent, child, inner),
	}
}

func TestShiftsInEveryFormat(t *testing.T) {
	for name, data := range shiftFiles() {
		t.Run(name, func(t *testing.T) {
			g := mustParse(t, data)
			there, back := &grid.Shift{Grid: g, From: clarke, To: grs80}, &grid.Shift{Grid: g, From: grs80, To: clarke, Inverse: true}
			for _, c := range []struct{ lon, lat, offset float64 }{{-63.1, 48.4, 1}, {-67.9, 44.1, 1}, {-66.1, 45.9, 2}, {-66.6, 45.4, 3}} {
				p := steptest.Point(c.lon, c.lat, 100)
				got, want := steptest.Apply(t, there, p), saddle(c.offset)(c.lon, c.lat)
				testenv.Near(t, "latitude shift", (got.Lat() - p.Lat()).ArcSeconds(), float64(want[0]), 2e-6)
				testenv.Near(t, "longitude shift", (got.Lon() - p.Lon()).ArcSeconds(), float64(want[1]), 2e-6)
				testenv.Near(t, "east variance", got.Cov[0][0], 0.25+p.Cov[0][0], 1e-5)
				testenv.Near(t, "north variance", got.Cov[1][1], 0.0625+p.Cov[1][1], 1e-5)
				steptest.RoundTrip(t, there, back, p, steptest.Geographic(clarke))
				steptest.Jacobian(t, there, p, steptest.Geographic(clarke), steptest.Geographic(grs80), 1e-7)
				steptest.Jacobian(t, back, got, steptest.Geographic(grs80), steptest.Geographic(clarke), 1e-6)
			}
			// The corner shifts off the grid, and still comes back.
			steptest.RoundTrip(t, there, back, steptest.Point(-63, 48.5, 0), steptest.Geographic(clarke))
			for _, step := range []geodesy.Step{there, back} {
				if p := steptest.Point(-68.01, 45, 0); !errors.Is(step.Apply(&p), grid.ErrOffGrid) {
					t.Error("a point off the grid was shifted")
				}
			}
		})
	}
}

func TestGeoids(t *testing.T) {
	bowl := func(lon, lat float64) []float32 { return []float32{float32((lon-2)*(lon-2) + (lat-50)*(lat-50)*lon)} }
	lattice := testenv.Lattice{West: 0, South: 48, Step: 0.5, Columns: 9, Rows: 9, Value: bowl}
	curved := mustParse(t, testenv.GeoTIFF(testenv.TIFFStyle{Metadata: `<Item name="interpolation_method">biquadratic</Item>`}, lattice))
	for _, g := range []*grid.Grid{curved, mustParse(t, testenv.GTX(lattice))} {
		there, back := &grid.Heights{Grid: g, Ellipsoid: grs80, To: geodesy.Orthometric}, &grid.Heights{Grid: g, Ellipsoid: grs80, To: geodesy.Ellipsoidal}
		for _, at := range [][2]float64{{0.1, 48.1}, {1.3, 50.6}, {3.9, 51.9}} {
			p := steptest.Point(at[0], at[1], 100)
			steptest.RoundTrip(t, there, back, p, steptest.Geographic(grs80))
			steptest.Jacobian(t, there, p, steptest.Geographic(grs80), steptest.Geographic(grs80), 1e-7)
			// Only parabolas reproduce a parabola.
			if miss := math.Abs(100 - steptest.Apply(t, there, p).Coord[2] - float64(bowl(at[0], at[1])[0])); (miss < 1e-5) != (g == curved) || miss > 0.3 {
				t.Errorf("the geoid misses by %g at %v", miss, at)
			}
		}
	}
}

func TestNoDataAndTheAntimeridian(t *testing.T) {
	lattice := func(hole float32) testenv.Lattice {
		return testenv.Lattice{West: -180, South: -90, Step: 90, Columns: 4, Rows: 3, Value: func(lon, lat float64) []float32 {
			if lon == 0 && lat == 90 {
				return []float32{hole}
			}
			return []float32{float32(lon / 10)}
		}}
	}
	for _, data := range [][]byte{testenv.GTX(lattice(-88.8888)), testenv.GeoTIFF(testenv.TIFFStyle{NoData: "-32768"}, lattice(-32768))} {
		step := &grid.Heights{Grid: mustParse(t, data), Ellipsoid: grs80, To: geodesy.Orthometric}
		testenv.Near(t, "between the last column and the first", steptest.Apply(t, step, steptest.Point(135, 0, 0)).Coord[2], 4.5, 1e-12)
		if p := steptest.Point(10, 60, 0); !errors.Is(step.Apply(&p), grid.ErrOffGrid) {
			t.Error("a node with no data was interpolated")
		}
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	files := shiftFiles()
	files["GTX"] = testenv.GTX(parent)
	for name, data := range files {
		for _, length := range []int{0, 7, 100, len(data) / 2, len(data) - 20} {
			if _, err := parse(data[:length]); err == nil {
				t.Errorf("%s was accepted with %d of its %d bytes", name, length, len(data))
			}
		}
	}
	flipped := files["TIFF deflated tiles"]
	if flipped[60] ^= 1; !isRefused(flipped, "damaged") {
		t.Error("a flipped bit went unnoticed")
	}
}

func isRefused(data []byte, cause string) bool {
	_, err := parse(data)
	return err != nil && strings.Contains(err.Error(), cause)
}

func TestAHeaderCannotClaimMoreThanTheFileHolds(t *testing.T) {
	gtx := testenv.GTX(parent)
	binary.BigEndian.PutUint64(gtx[32:], 2_000_000_000<<32|2_000_000_000)

	ntv2 := testenv.NTv2(binary.LittleEndian, testenv.Lattice{Step: 1, Columns: 2, Rows: 2, Value: saddle(0)})
	for _, record := range []int{19, 20} {
		binary.LittleEndian.PutUint64(ntv2[16*record+8:], math.Float64bits(0.36))
	}
	binary.LittleEndian.PutUint32(ntv2[16*21+8:], 10001*10001)

	tiff := testenv.GeoTIFF(testenv.TIFFStyle{Tile: 32, Deflate: true}, parent)
	for _, tag := range []uint16{256, 257, 322, 323} {
		entry := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(nil, tag), 3), 1)
		binary.LittleEndian.PutUint16(tiff[bytes.LastIndex(tiff, entry)+8:], 8000)
	}
	for name, data := range map[string][]byte{"GTX": gtx, "NTv2": ntv2, "TIFF": tiff} {
		if !isRefused(data, "shorter than its header") {
			t.Errorf("%s was not refused for its length", name)
		}
	}
}

func FuzzRead(f *testing.F) {
	small := testenv.Lattice{West: -68, South: 44, Step: 2, Columns: 3, Rows: 3, Value: saddle(1)}
	f.Add(testenv.NTv2(binary.LittleEndian, small, small))
	f.Add(testenv.GTX(small))
	f.Add(testenv.GeoTIFF(testenv.TIFFStyle{Interleaved: true, Metadata: `<Item name="interpolation_method">biquadratic</Item>`}, small))
	f.Add(testenv.GeoTIFF(testenv.TIFFStyle{Tile: 2, Deflate: true}, small, small))
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := parse(data)
		if err != nil {
			return
		}
		steps := []geodesy.Step{&grid.Heights{Grid: g, Ellipsoid: grs80, To: geodesy.Orthometric}}
		if g.Kind == grid.Horizontal {
			steps = []geodesy.Step{&grid.Shift{Grid: g, From: grs80, To: grs80}, &grid.Shift{Grid: g, From: grs80, To: grs80, Inverse: true}}
		}
		for _, step := range steps {
			if p := steptest.Point(-66.5, 45.5, 0); step.Apply(&p) == nil && math.IsNaN(p.Coord.Norm()) {
				t.Errorf("%T gave %v with no error", step, p.Coord)
			}
		}
	})
}

func TestRealGridsAgainstPROJ(t *testing.T) {
	for name, box := range map[string][4]float64{
		"GDA94_GDA2020_conformal_cocos_island.gsb": {96.8, -12.2, 96.95, -11.8}, "GS7783.GSB": {-66, 43.5, -60, 47}, "PE7783V2.GSB": {-64.4, 46, -62, 47},
		"au_icsm_A66_National_13_09_01.tif": {114, -38, 153, -14}, "ca_nrc_NB7783v2.tif": {-69, 44.5, -63.5, 48}, "ca_nrc_NS778302.tif": {-66.5, 43.2, -59.5, 47.2},
		"ntv2_0_downsampled.gsb":           {-120, 50, -90, 59},
		"uk_os_OSTN15_NTv2_OSGBtoETRS.tif": {-6, 50.2, 1.5, 60}, "us_noaa_alaska.tif": {-179, 50, -130, 75}, "us_noaa_conus.tif": {-130, 21, -64, 49},
		"uk_os_OSGM15_GB.tif": {-6, 50.2, 1.5, 60}, "us_noaa_nadcon5_nad27_nad83_1986_conus.tif": {-124, 25, -67, 49},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := testenv.Reference(t, "grids", name)
			g, err := grid.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			// PROJ before 9.2 ignores the request for biquadratic interpolation, so the two meet only at the nodes.
			atNodes := strings.Contains(name, "nadcon5")
			random := rand.New(rand.NewPCG(6, 6))
			var points [][]float64
			for range 500 {
				lon, lat := box[0]+random.Float64()*(box[2]-box[0]), box[1]+random.Float64()*(box[3]-box[1])
				if atNodes {
					lon, lat = math.Round(4*lon)/4, math.Round(4*lat)/4
				}
				points = append(points, []float64{lon, lat, 100, 0})
			}
			for _, inverse := range []bool{false, true} {
				var step geodesy.Step = &grid.Shift{Grid: g, From: grs80, To: grs80, Inverse: inverse}
				arguments := []string{"-d", "12", "+proj=hgridshift", "+grids=" + path}
				if g.Kind == grid.Geoid {
					step, arguments[2] = &grid.Heights{Grid: g, Ellipsoid: grs80, To: map[bool]geodesy.HeightKind{false: geodesy.Orthometric, true: geodesy.Ellipsoidal}[inverse]}, "+proj=vgridshift"
				}
				if inverse {
					arguments = append([]string{"-I"}, arguments...)
				}
				results := testenv.Peer(t, points, "cct", arguments...)
				for i, want := range results {
					got := steptest.Apply(t, step, steptest.Point(points[i][0], points[i][1], 100))
					miss := grs80.Geocentric(got.Lon(), got.Lat(), got.Coord[2]).Sub(grs80.Geocentric(geodesy.Degrees(want[0]), geodesy.Degrees(want[1]), want[2]))
					testenv.Near(t, fmt.Sprint("miss at ", points[i], " inverse ", inverse), miss.Norm(), 0, 1e-4)
					points[i] = []float64{want[0], want[1], 100, 0}
				}
			}
		})
	}
}

// PROJ's two test files hold shifts of whole degrees, which PROJ itself rounds by millimetres.
func TestRealFilesInBothByteOrders(t *testing.T) {
	for _, name := range []string{"test_hgrid_big_endian.gsb", "test_hgrid_little_endian.gsb"} {
		path := testenv.Reference(t, "grids", name)
		g, err := grid.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		want := testenv.Peer(t, [][]float64{{4.5, 53.25, 0, 0}}, "cct", "-d", "12", "+proj=hgridshift", "+grids="+path)[0]
		got := steptest.Apply(t, &grid.Shift{Grid: g, From: grs80, To: grs80}, steptest.Point(4.5, 53.25, 0))
		const float32Precision = 1.2e-7
		testenv.Near(t, name+" longitude", got.Lon().Degrees(), want[0], float32Precision*math.Abs(want[0]-4.5))
		testenv.Near(t, name+" latitude", got.Lat().Degrees(), want[1], float32Precision*math.Abs(want[1]-53.25))
	}
}

func ExampleShift() {
	file := testenv.NTv2(binary.LittleEndian, testenv.Lattice{West: -67, South: 45, Step: 1, Columns: 2, Rows: 2,
		Value: func(_, _ float64) []float32 { return []float32{3.6, 7.2, 0, 0} }})
	shifts, _ := grid.Read(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	p := geodesy.Point{Coord: geodesy.Vector{float64(geodesy.Degrees(-66.5)), float64(geodesy.Degrees(45.5))}}
	_ = (&grid.Shift{Grid: shifts, From: clarke, To: grs80}).Apply(&p)
	fmt.Printf("%.4f %.4f\n", p.Lat().Degrees(), p.Lon().Degrees())
	// Output: 45.5010 -66.4980
}
