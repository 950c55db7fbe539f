package crs_test

import (
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/gocarina/gocsv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/projection"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// projSystem is what PROJ's own database says about talking to cs2cs in a system.
type projSystem struct {
	Code       string `csv:"code"`
	Base       string `csv:"base"`
	NorthFirst bool   `csv:"north_first"`
}

const projSystemsQuery = `select 'EPSG:' || p.code code, 'EPSG:' || g.code base,
 a.name like 'Northing%' or a.name like 'Southing%' north_first
from projected_crs p join geodetic_crs g on g.auth_name = 'EPSG' and g.code = p.geodetic_crs_code
join axis a on a.auth_name = 'EPSG' and a.coordinate_system_code = p.coordinate_system_code and a.coordinate_system_order = 1
where p.auth_name = 'EPSG'`

// impossibleSystem is a deprecated Mercator with its origin off the equator. PROJ refuses it too.
const impossibleSystem = "EPSG:3752"

// isBeyondCs2cs reports the methods that proj_test.go checks otherwise. cs2cs lacks all but the Belgian
// cone, where it leaves out the turn of 29.2985" and lands 750 m from IOGP's example.
func isBeyondCs2cs(p *projection.Projection) bool {
	return slices.Contains([]projection.Method{
		projection.LambertConicBelgium, projection.LambertConicWest, projection.ModifiedKrovak, projection.ModifiedKrovakNorth,
	}, p.Method())
}

// Starting cs2cs 5,000 times takes over a minute, so this is one of the Makefile's SWEEPS.
func TestEveryProjectedSystemAgainstCs2cs(t *testing.T) {
	testenv.Need(t, "cs2cs")
	testenv.Need(t, "sqlite3")
	table, err := exec.Command("sqlite3", "-readonly", "-csv", "-header", "/usr/share/proj/proj.db", projSystemsQuery).Output()
	if err != nil {
		testenv.Missing(t, "PROJ's database is not readable: %v", err)
	}
	var systems []projSystem
	if err := gocsv.UnmarshalBytes(table, &systems); err != nil {
		t.Fatal(err)
	}
	supported := 0
	for _, peer := range systems {
		system, err := crs.Parse(peer.Code)
		if err != nil {
			if !strings.Contains(err.Error(), "is not supported") && peer.Code != impossibleSystem {
				t.Error(err)
			}
			continue
		}
		if isBeyondCs2cs(system.Projection) {
			continue
		}
		supported++
		t.Run(peer.Code, func(t *testing.T) {
			t.Parallel()
			compareWithCs2cs(t, system, peer)
		})
	}
	if supported < 5300 {
		t.Errorf("only %d systems are supported", supported)
	}
}

func compareWithCs2cs(t *testing.T, system *crs.CRS, peer projSystem) {
	area, origin := system.Area, system.Projection.Parameters()
	if middle := geodesy.Degrees(area.West + area.Width()/2); system.Deprecated && (middle-origin.Lon0).Signed().Abs() > 40*geodesy.Degree {
		// Some systems were deprecated for an area that is not theirs. They are tried around their origin.
		lon, lat := origin.Lon0.Degrees(), max(-80, min(origin.Lat0.Degrees(), 80))
		area = crs.Area{West: lon - 3, East: lon + 3, South: lat - 5, North: lat + 5}
	}
	var positions [][2]geodesy.Angle
	var input [][]float64
	for _, part := range [][2]float64{{0.5, 0.5}, {0.03, 0.04}, {0.97, 0.05}, {0.04, 0.96}, {0.96, 0.97}} {
		lon, lat := geodesy.Degrees(area.West+part[0]*area.Width()).Signed(), geodesy.Degrees(area.South+part[1]*(area.North-area.South))
		positions = append(positions, [2]geodesy.Angle{lon, lat})
		input = append(input, []float64{lat.Degrees(), (lon - system.PrimeMeridian).Signed().Degrees()})
	}
	signs := system.AxisSigns()
	for i, want := range testenv.Peer(t, input, "cs2cs", "-f", "%.12f", peer.Base, peer.Code) {
		easting, northing, _, err := system.Projection.Forward(positions[i][0], positions[i][1])
		if err != nil || len(want) < 2 {
			t.Fatalf("%s at %v: %v; cs2cs gives %v", system.Projection.Method(), input[i], err, want)
		}
		if peer.NorthFirst {
			want[0], want[1] = want[1], want[0]
		}
		wantEasting, wantNorthing := want[0]*signs[0]*system.Unit.Metres, want[1]*signs[1]*system.Unit.Metres
		if miss := math.Hypot(easting-wantEasting, northing-wantNorthing); !(miss <= 1e-3) {
			t.Fatalf("%s at %v: %.4f m from cs2cs", system.Projection.Method(), input[i], miss)
		}
		lon, lat, _, err := system.Projection.Inverse(wantEasting, wantNorthing)
		if err != nil {
			t.Fatal(err)
		}
		ellipsoid := system.Datum.Ellipsoid
		miss := ellipsoid.Geocentric(lon, lat, 0).Sub(ellipsoid.Geocentric(positions[i][0], positions[i][1], 0))
		testenv.Near(t, "inverse of cs2cs's result", miss.Norm(), 0, 1e-3)
	}
}
