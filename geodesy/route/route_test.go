package route_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

func plan(t testing.TB, from, to string) (*route.Route, *crs.CRS, *crs.CRS) {
	t.Helper()
	source, err := crs.Parse(from)
	if err != nil {
		t.Fatal(err)
	}
	target, err := crs.Parse(to)
	if err != nil {
		t.Fatal(err)
	}
	way, err := route.Plan(route.Request{From: source, To: target})
	if err != nil {
		t.Fatal(err)
	}
	return way, source, target
}

// Each pair covers another kind of operation or of choice, and cs2cs must choose and compute alike.
func TestChoiceAndResultAgainstCs2cs(t *testing.T) {
	for _, c := range []struct {
		from, to string
		lat, lon float64
		wantName string
	}{
		{"EPSG:4230", "EPSG:4326", 38, 23, "ED50 to WGS 84"},
		{"EPSG:4289", "EPSG:4326", 52, 5, "Amersfoort to WGS 84 (4)"},
		{"EPSG:4313", "EPSG:4326", 50.5, 4.5, "BD72 to WGS 84 (3)"},
		{"EPSG:4247", "EPSG:4189", 8, -66, "La Canoa to REGVEN"},
		{"EPSG:4283", "EPSG:4326", -30, 140, "GDA94 to WGS 84 (1)"},
		{"EPSG:4258", "EPSG:4326", 50, 10, "ETRS89 to WGS 84 (1)"},
		{"EPSG:4807", "EPSG:4275", 47, 1, "NTF (Paris) to NTF (1)"},
		{"EPSG:4120", "EPSG:4121", 38, 23, "Greek to GGRS87 (1)"},
		{"EPSG:4806", "EPSG:4258", 43, -1, "Monte Mario to ETRS89 (1)"},
		{"EPSG:4314", "EPSG:4258", 53, 10, "DHDN to ETRS89 (8)"},
		{"EPSG:4272", "EPSG:4167", -41, 175, "NZGD49 to NZGD2000 (3)"},
		{"EPSG:4275", "EPSG:4171", 47, 2, "ntf_r93"},
		{"EPSG:7912", "EPSG:7931", 50, 10, "ITRF2014 to ETRF2000"},
		{"EPSG:7912", "EPSG:6319", 40, -100, "ITRF2014 to NAD83(2011)"},
		{"EPSG:4979", "EPSG:4326+5773", 40, -100, "EGM96"},
	} {
		t.Run(c.from+" to "+c.to, func(t *testing.T) {
			t.Parallel()
			in := []float64{c.lat, c.lon, 0, 2015.5}
			for _, pair := range [][2]string{{c.from, c.to}, {c.to, c.from}} {
				want := testenv.Peer(t, [][]float64{in}, "cs2cs", "-f", "%.11f", pair[0], pair[1])[0]
				way, source, target := plan(t, pair[0], pair[1])
				p := steptest.Point(in[1]+source.PrimeMeridian.Degrees(), in[0], in[2])
				p.Height, p.Epoch = source.Height, in[3]
				p = steptest.Apply(t, way, p)
				shape := target.Datum.Ellipsoid
				miss := shape.Geocentric(p.Lon(), p.Lat(), p.Coord[2]).Sub(shape.Geocentric(geodesy.Degrees(want[1])+target.PrimeMeridian, geodesy.Degrees(want[0]), want[2]))
				// PROJ inverts a rotation by transposing it, which costs it up to a millimetre.
				if testenv.Near(t, fmt.Sprint(p.Operations), miss.Norm(), 0, 1e-3); !strings.Contains(fmt.Sprint(p.Operations), c.wantName) {
					t.Errorf("took %v, want %s", p.Operations, c.wantName)
				}
				in = []float64{want[0], want[1], want[2], in[3]}
			}
		})
	}
}

func TestEveryOperationJoinsKnownDatums(t *testing.T) {
	known := map[int]bool{}
	for _, system := range epsg.Systems.All() {
		known[system.Datum] = true
	}
	operations := epsg.Operations.All()
	for _, row := range operations {
		if _, hasArea := epsg.Areas.Find(row.Area); !known[row.Source] || !known[row.Target] || !hasArea {
			t.Errorf("EPSG:%d %s refers to something that the registry lacks", row.Code, row.Name)
		}
		if found, _ := epsg.Operations.Find(row.Code); found.Name != row.Name {
			t.Errorf("EPSG:%d is not found by its code", row.Code)
		}
	}
	if len(operations) < 2500 {
		t.Errorf("only %d operations", len(operations))
	}
}

func TestRealisationsAndEnsembles(t *testing.T) {
	p := steptest.Point(-66, 46, 0)
	way, _, _ := plan(t, "EPSG:8237", "EPSG:4617")
	if got := steptest.Apply(t, way, p); got.Coord != p.Coord || got.Cov != p.Cov {
		t.Errorf("a realisation is its generic datum, but became %+v", got)
	}
	way, _, _ = plan(t, "EPSG:4326", "EPSG:9057")
	testenv.Near(t, "variance from the WGS 84 ensemble to a member", steptest.Apply(t, way, p).Cov[0][0], 4+p.Cov[0][0], 1e-12)
}

func ExamplePlan() {
	from, _ := crs.Parse("GDA94")
	to, _ := crs.Parse("GDA2020")
	way, _ := route.Plan(route.Request{From: from, To: to})
	p := geodesy.Point{Coord: geodesy.Vector{float64(geodesy.Degrees(116)), float64(geodesy.Degrees(-31))}}
	_ = way.Apply(&p)
	fmt.Println(p.Operations[0])
	// Output: EPSG:8048 GDA94 to GDA2020 (1)
}
