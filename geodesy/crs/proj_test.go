package crs_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// gridOf gives a position's coordinates as the system counts them.
func gridOf(t *testing.T, system *crs.CRS, lon, lat float64) (x, y float64) {
	t.Helper()
	easting, northing, _, err := system.Projection.Forward(geodesy.Degrees(lon), geodesy.Degrees(lat))
	if err != nil {
		t.Fatalf("%s: %v", system, err)
	}
	backLon, backLat, _, err := system.Projection.Inverse(easting, northing)
	if miss := (backLon - geodesy.Degrees(lon)).Signed().Abs() + (backLat - geodesy.Degrees(lat)).Abs(); err != nil || miss > 1e-11 {
		t.Errorf("%s: the inverse misses by %g radians: %v", system, miss, err)
	}
	signs := system.AxisSigns()
	return easting * signs[0] / system.Unit.Metres, northing * signs[1] / system.Unit.Metres
}

func mustParse(t *testing.T, text string) *crs.CRS {
	t.Helper()
	system, err := crs.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// The values are the worked examples of IOGP Guidance Note 7-2, which has centimetres, unless a row says otherwise.
func TestNationalProjections(t *testing.T) {
	dms := testenv.DMS
	krovakLon, krovakLat := dms(16, 50, 59.179), dms(50, 12, 32.442)
	for _, c := range []struct {
		system                    string
		lon, lat, x, y, tolerance float64
	}{
		{"2065", krovakLon, krovakLat, 568991.00, 1050538.63, 0.02},
		{"5221", krovakLon, krovakLat, -568991.00, -1050538.63, 0.02},
		{"5224", krovakLon, krovakLat, 5568990.91, 6050538.71, 0.02},
		{"5225", krovakLon, krovakLat, -5568990.91, -6050538.71, 0.02},
		{"31300", dms(5, 48, 26.533), dms(50, 40, 46.461), 251763.20, 153034.13, 0.02},
		{"6201", dms(-83, 10, 0), dms(43, 45, 0), 2308335.75, 160210.48, 0.02},
		{"6247", dms(-74, 15, 0), dms(4, 48, 0), 80859.033, 122543.174, 0.001},
		// PROJ's.
		{"5514", 14.5, 50.1, -737128.329, -1042472.254, 0.001},
		{"+proj=krovak +lat_0=49.5 +lon_0=24.83333333333333 +alpha=30.28813972222222 +k=0.9999 +ellps=bessel", 14.5, 50.1, -737128.329, -1042472.254, 0.001},
		{"+proj=krovak +czech +ellps=bessel", 14.5, 50.1, 737128.329, 1042472.254, 0.001},
		{"+proj=mod_krovak +x_0=5000000 +y_0=5000000 +ellps=bessel", krovakLon, krovakLat, -5568990.91, -6050538.71, 0.02},
		{"+proj=col_urban +lat_0=4.68048611111111 +lon_0=-74.1465916666667 +x_0=92334.879 +y_0=109320.965 +h_0=2550 +ellps=GRS80",
			-74.25, 4.8, 80859.033, 122543.174, 0.001},
		// The origin, by definition.
		{"+proj=nzmg +ellps=intl", 173, -41, 2510000, 6023150, 1e-6},
	} {
		x, y := gridOf(t, mustParse(t, c.system), c.lon, c.lat)
		testenv.Near(t, c.system, math.Hypot(x-c.x, y-c.y), 0, c.tolerance)
	}
}

// PROJ lacks this method, so it is held to the ordinary cone, turned about its false origin.
func TestLambertWestOrientated(t *testing.T) {
	west, east := mustParse(t, "3053"), mustParse(t, "+proj=lcc +lat_1=65 +lat_0=65 +lon_0=-18 +ellps=intl")
	westing, northing := gridOf(t, west, -21.9, 64.1)
	x, y := gridOf(t, east, -21.9, 64.1)
	testenv.Near(t, "westing", westing, 500000-x, 1e-6)
	testenv.Near(t, "northing", northing, 500000+y, 1e-6)
}

func TestFormerNamesStillNameTheirSystems(t *testing.T) {
	names := epsg.FormerNames.All()
	for _, former := range names {
		if row, _ := epsg.Systems.Find(former.Code); row.Kind == epsg.Vertical {
			continue
		}
		if system, err := crs.Parse(former.Name); err == nil && system.ID != "EPSG:"+strconv.Itoa(former.Code) {
			t.Errorf("%q names %s", former.Name, system)
		}
	}
	if system := mustParse(t, "ETRS89 / NTM zone 10"); system.ID != "EPSG:5110" || len(names) < 150 {
		t.Errorf("the name now gives %s, of %d", system, len(names))
	}
}

// Debian's PROJ lacks the systems of the last few years. This is one of the Makefile's SWEEPS.
func TestEveryProjectedSystemThatIsNewAgainstProj(t *testing.T) {
	const firstNewCode, lastNewCode = 10100, 14999
	geographic := map[int]epsg.System{}
	rows := epsg.Systems.All()
	for _, row := range rows {
		if _, isKnown := geographic[row.Datum]; row.Kind == epsg.Geographic2D && !row.Deprecated && !isKnown {
			geographic[row.Datum] = row
		}
	}
	var systems []*crs.CRS
	var questions []testenv.ProjQuestion
	for _, row := range rows {
		system, err := crs.Parse(strconv.Itoa(row.Code))
		if err != nil || row.Kind != epsg.Projected || row.Deprecated || system.PrimeMeridian != 0 {
			continue
		}
		isNew := row.Code >= firstNewCode && row.Code <= lastNewCode || row.Code >= 20000 && row.Code < 23400
		if method := system.Projection.Method(); !isNew && !isNational(method) {
			continue
		}
		question := testenv.ProjQuestion{From: strconv.Itoa(geographic[row.Datum].Code), To: strconv.Itoa(row.Code)}
		for _, part := range [][2]float64{{0.5, 0.5}, {0.03, 0.04}, {0.96, 0.97}} {
			area := system.Area
			lon := geodesy.Degrees(area.West + part[0]*area.Width()).Signed().Degrees()
			question.Points = append(question.Points, [4]float64{lon, area.South + part[1]*(area.North-area.South)})
		}
		systems, questions = append(systems, system), append(questions, question)
	}
	for i, answer := range testenv.Proj(t, questions) {
		if len(answer.Results) == 0 {
			t.Errorf("%s: PROJ gives nothing", systems[i])
		}
		for k, want := range answer.Results {
			x, y := gridOf(t, systems[i], questions[i].Points[k][0], questions[i].Points[k][1])
			// PROJ leaves Krovak's southing first.
			if systems[i].Southing && isNational(systems[i].Projection.Method()) {
				x, y = y, x
			}
			testenv.Near(t, systems[i].String(), math.Hypot(x-want[0], y-want[1]), 0, 1e-3)
		}
	}
	if len(systems) < 500 {
		t.Errorf("only %d systems were compared", len(systems))
	}
}

func isNational(method projection.Method) bool {
	switch method {
	case projection.Krovak, projection.KrovakNorth, projection.ModifiedKrovak, projection.ModifiedKrovakNorth,
		projection.NewZealandMapGrid, projection.ColombiaUrban, projection.LambertConicMichigan, projection.LambertConic1SPB:
		return true
	}
	return false
}
