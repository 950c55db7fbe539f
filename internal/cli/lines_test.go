package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

func lines(t *testing.T, command, table, points, system string, flags ...string) outcome {
	t.Helper()
	return trigpoint(t, table, append([]string{command, "-", "--points", write(t, "points.csv", points), "--crs", system}, flags...)...)
}

// The examples of the Maritime manual on position computations, recomputed where it has errors.
var publishedLines = []struct {
	system                            string
	lat1, lon1, astro                 float64
	lat, lon, height, east, north     float64
	distance, azimuth, back           float64
	gridDistance, bearing, arcToChord float64
	varLat, covLatLon, varLon         float64
}{
	{"NB1977", dms(47, 3, 24.644), dms(-65, 29, 3.453), 45, dms(47, 4, 21.8013), dms(-65, 27, 39.7874), 231.243, 378907.118, 864183.722,
		2496.488, dms(44, 59, 53.64), dms(225, 0, 54.89), 2496.423, dms(44, 15, 28.97), 0.04, 1.024e-4, -2.196e-6, 1.051e-4},
	{"PEI1977", dms(46, 42, 28.147), dms(-64, 29, 34.014), 135, dms(46, 41, 30.9728), dms(-64, 28, 10.9331), 231.311, 587586.867, 339019.212,
		2496.484, dms(134, 59, 53.25), dms(315, 0, 53.71), 2496.516, dms(136, 5, 21.96), 0.39, 1.024e-4, 2.067e-6, 1.050e-4},
	{"NS1977-5", dms(44, 39, 3.123), -63, 225, dms(44, 38, 5.9251), dms(-63, 1, 20.0877), 231.414, 5617245.499, 4944731.330,
		2496.479, dms(224, 59, 54.01), dms(44, 58, 57.73), 2496.657, dms(223, 56, 39.07), -0.54, 1.024e-4, -2.147e-6, 1.046e-4},
}

const hundredthOfASecond = 0.01 * arcSecond

func TestPublishedLines(t *testing.T) {
	for _, l := range publishedLines {
		geographic := fmt.Sprintf("id,lat,lon,height,xi,eta,var_lat_arcsec2,var_lon_arcsec2,cov_lat_lon_arcsec2,var_height\n1,%v,%v,100,4,6,1e-4,1e-4,-8e-8,4\n", l.lat1, l.lon1)
		start := convert(t, geographic, "EPSG:4267", l.system, "--decimals", "6").row()
		onGrid := strings.Replace(strings.Replace(geographic, "lat,lon", "easting,northing", 1), fmt.Sprintf("%v,%v", l.lat1, l.lon1), start.text("out_easting")+","+start.text("out_northing"), 1)
		observed := fmt.Sprintf("from,to,azimuth,distance,zenith,sd_azimuth,sd_distance,sd_zenith\n1,2,%v,2500,87,5,0.028,15\n", l.astro)

		for _, method := range []string{"3d", "geodesic", "puissant", "gauss", "grid"} {
			t.Run(l.system+" "+method, func(t *testing.T) {
				blocks := filepath.Join(t.TempDir(), "blocks.csv")
				run := lines(t, "direct", observed, onGrid, l.system, "--observed", "terrain", "--method", method, "--add", "covariance", "--decimals", "6", "--out-cross-covariance", blocks)
				run.row().has("ok").near("out_easting", l.east, millimetre).near("out_northing", l.north, millimetre).near("out_height", l.height, millimetre)
				found := []record{convert(t, run.stdout, l.system, "+proj=longlat +datum=NAD27 +vunits=m", "--add", "arcsec", "--prefix", "r_").row()}
				if method != "grid" {
					found = append(found, lines(t, "direct", observed, geographic, "EPSG:4267", "--observed", "terrain", "--method", method, "--add", "arcsec", "--prefix", "r_").row())
				}
				for _, row := range found {
					row.near("r_lat", l.lat, millimetreDegrees+0.5e-4*arcSecond).near("r_lon", l.lon, millimetreDegrees+0.5e-4*arcSecond).within("r_var_height", 4.033, 0.01).
						within("r_var_lat_arcsec2", l.varLat, 0.01).within("r_var_lon_arcsec2", l.varLon, 0.01).within("r_cov_lat_lon_arcsec2", l.covLatLon, 0.01)
				}

				flags := []string{"--points", write(t, "new.csv", run.stdout), "--cross-covariance", blocks}
				if method == "puissant" || method == "gauss" {
					flags = append(flags, "--method", method)
				}
				lines(t, "inverse", "from,to\n1,2\n", onGrid, l.system, flags...).row().has("ok").
					near("out_distance", l.distance, millimetre).near("out_azimuth", l.azimuth, hundredthOfASecond).near("out_back_azimuth", l.back, hundredthOfASecond).
					near("out_grid_distance", l.gridDistance, millimetre).near("out_grid_bearing", l.bearing, hundredthOfASecond).near("out_arc_to_chord", l.arcToChord, 0.01).
					near("out_slope_distance", 2500, millimetre).near("out_zenith", 87, hundredthOfASecond).near("out_astro_azimuth", l.astro, hundredthOfASecond).
					within("out_sd_slope_distance", 0.028, 1e-3).within("out_sd_zenith", 15, 1e-3).within("out_sd_astro_azimuth", 5, 1e-3)
			})
		}

		t.Run(l.system+" reductions", func(t *testing.T) {
			both := fmt.Sprintf("id,easting,northing,height,xi,eta\n1,%s,%s,100,4,6\n2,%v,%v,%v,,\n", start.text("out_easting"), start.text("out_northing"), l.east, l.north, l.height)
			surfaces := map[string][2]float64{"terrain": {l.astro, 2500}, "ellipsoid": {l.azimuth, l.distance}, "grid": {l.bearing, l.gridDistance}}
			for from, given := range surfaces {
				table := fmt.Sprintf("from,to,azimuth,distance\n1,2,%v,%v\n", given[0], given[1])
				for to, want := range surfaces {
					if to != from {
						lines(t, "reduce", table, both, l.system, "--from", from, "--to", to).row().near("out_azimuth", want[0], hundredthOfASecond).near("out_distance", want[1], millimetre)
					}
				}
				lines(t, "direct", table, both, l.system, "--observed", from).row().near("out_misclosure", 0, 1.5*millimetre)
			}
			lines(t, "reduce", observed, both, l.system, "--from", "terrain", "--to", "grid").says("1 of the 2 points have no deflection").row().
				near("out_laplace", -6*math.Tan(l.lat1*math.Pi/180), 1e-4).near("out_arc_to_chord", l.arcToChord, 0.01).near("out_slope_to_ellipsoid", l.distance-2500, millimetre).
				near("out_zenith", 87+(4*math.Cos(l.astro*math.Pi/180)+6*math.Sin(l.astro*math.Pi/180))*arcSecond, hundredthOfASecond)
		})
	}
}

func TestFraminghamToCaister(t *testing.T) {
	rows := lines(t, "inverse", "from,to\nF,C\nC,F\n", "id,easting,northing\nF,626238.249,302646.415\nC,651409.903,313177.271\n", "EPSG:27700").exits(0).rows()
	rows[0].near("out_grid_distance", 27285.730, millimetre).near("out_grid_bearing", dms(67, 17, 50.759), hundredthOfASecond).near("out_distance", 27277.487, millimetre).
		near("out_azimuth", dms(69, 57, 7.49), hundredthOfASecond).near("out_back_azimuth", dms(250, 15, 10.83), hundredthOfASecond).
		near("out_arc_to_chord", 6.26, 0.01).near("out_back_arc_to_chord", -6.48, 0.01).lacks("out_slope_distance").lacks("out_sd_distance")
	rows[1].near("out_arc_to_chord", -6.48, 0.01)
}

func TestGeoidHeightAndDistance(t *testing.T) {
	// Table 3-1 of the manual: the same slope distance, reduced without and with a geoid height of 6 m.
	for _, printed := range [][2]float64{{8027.95, 8027.94}, {16053.19, 16053.17}, {24075.71, 24075.69}, {32095.52, 32095.49}, {40112.60, 40112.56},
		{48126.95, 48126.90}, {56138.57, 56138.52}, {64147.46, 64147.40}, {72153.60, 72153.53}, {80157.00, 80156.93}, {88157.65, 88157.57}, {96155.55, 96155.46}} {
		points := func(geoid float64) string {
			return fmt.Sprintf("id,lat,lon,ortho_ht,geoid_height\nA,45,-66,75,%v\nB,45,%v,50,%[1]v\n", geoid, -66+printed[0]/78847)
		}
		slope := lines(t, "reduce", fmt.Sprint("from,to,distance\nA,B,", printed[0]), points(0), "EPSG:4267", "--from", "ellipsoid", "--to", "terrain").row().text("out_distance")
		lines(t, "reduce", "from,to,distance\nA,B,"+slope, points(6), "EPSG:4267", "--from", "terrain", "--to", "ellipsoid").row().near("out_distance", printed[1], 0.01)
	}
}

func TestReducedAnglesAndDistanceVariance(t *testing.T) {
	const points = "id,easting,northing,height,xi,eta,sd_e,sd_n,sd_u\nS,370000,860000,100,10,-8,0,0,0.3\nB,365000,868000,900,,,0,0,0.4\nF,370300,860400,400,,,0,0,0.4\n"
	exact := lines(t, "inverse", "from,to\nS,F\nS,B\n", points, "NB1977", "--decimals", "6").exits(0).rows()
	turn := func(column string) float64 { return math.Mod(exact[0].number(column)-exact[1].number(column)+360, 360) }
	table := fmt.Sprintf("from,backsight,to,angle,direction,distance,sd_distance,sd_angle\nS,B,F,%v,0,%s,0.01,2\n", turn("out_astro_azimuth"), exact[0].text("out_slope_distance"))
	row := lines(t, "reduce", table, points, "NB1977", "--from", "terrain", "--to", "grid").row().near("out_angle", turn("out_grid_bearing"), hundredthOfASecond).near("out_sd_angle", 2, 0)
	row.near("out_direction", math.Mod(360+(row.number("out_deflection")+row.number("out_skew_normal")+row.number("out_normal_section")-row.number("out_arc_to_chord"))*arcSecond, 360), 1e-7)
	// On a 300 m rise over 500 m, the heights' 0.5 m acts with the slope.
	row.near("out_distance", 500, 1e-4).within("out_sd_distance", math.Hypot(0.5*300/500, 0.01*math.Hypot(300, 500)/500), 1e-3)
}

func TestMonteCarloOfATraverse(t *testing.T) {
	const trials = 4000
	random := rand.New(rand.NewPCG(11, 11))
	angles := []float64{100, 200, 150, 230, 120}
	var points, legs strings.Builder
	points.WriteString("id,easting,northing,height,sd_e,sd_n,sd_u\n")
	legs.WriteString("from,backsight,to,angle,distance,zenith,sd_angle,sd_distance,sd_zenith,instrument_height,target_height\n")
	for trial := range trials + 1 {
		// The first trial has no errors, and its propagated covariance is the one tested.
		noisy := func(value, sigma float64) float64 { return value + min(float64(trial), 1)*sigma*random.NormFloat64() }
		fmt.Fprintf(&points, "%d/0,%.5f,%.5f,%.5f,0.02,0.02,0.03\n", trial, noisy(370000, 0.02), noisy(860300, 0.02), noisy(100, 0.03))
		fmt.Fprintf(&points, "%d/1,%.5f,%.5f,%.5f,0.02,0.01,0.03\n", trial, noisy(370000, 0.02), noisy(860000, 0.01), noisy(100, 0.03))
		for leg, angle := range angles {
			fmt.Fprintf(&legs, "%d/%d,%[1]d/%[3]d,%[1]d/%[4]d,%.9f,%.5f,%.9f,10,0.02,20,1.5,1.7\n", trial, leg+1, leg, leg+2, noisy(angle, 10*arcSecond), noisy(400, 0.02), noisy(85, 20*arcSecond))
		}
	}
	rows := lines(t, "direct", legs.String(), points.String(), "NB1977", "--observed", "terrain", "--add", "covariance").exits(0).rows()
	var ends [3][]float64
	for trial := 1; trial <= trials; trial++ {
		for axis, column := range []string{"out_easting", "out_northing", "out_height"} {
			ends[axis] = append(ends[axis], rows[len(angles)*(trial+1)-1].number(column))
		}
	}
	// A variance from n trials has a relative sigma of √(2/n), which is 2.2%.
	rows[len(angles)-1].within("out_cov_ee", stat.Variance(ends[0], nil), 0.07).within("out_cov_nn", stat.Variance(ends[1], nil), 0.07).
		within("out_cov_uu", stat.Variance(ends[2], nil), 0.07).near("out_corr_en", stat.Correlation(ends[0], ends[1], nil), 0.05)
}

func TestMisclosureOfALoop(t *testing.T) {
	// The station's own error is common to the whole loop, and must not count against it.
	const points, header = "id,easting,northing,sd_e,sd_n\nA,0,0,5,5\n", "from,to,azimuth,distance,sd_azimuth,sd_distance\n"
	const square = "A,B,0,100,0,0.003\nB,C,90,100,0,0.004\nC,D,180,100,0,0.004\nD,A,270,%v,0,0.003\n"
	rows := lines(t, "direct", header+fmt.Sprintf(square, 99.99), points, "local", "--observed", "grid").exits(0).rows()
	rows[1].near("out_easting", 100, 0).near("out_northing", 100, 0).is("out_misclosure", "")
	rows[3].has("ok").near("out_misclosure_e", 0.01, 0).near("out_misclosure", 0.01, 0).near("out_sd_misclosure_e", 0.005, 1e-5).near("out_sd_misclosure", 0.005*math.Sqrt2, 1e-5)
	lines(t, "direct", header+fmt.Sprintf(square, 99.9), points, "local", "--observed", "grid").exits(0).rows()[3].has("warning", "blunder")
}

func TestBadLinesRejectOnlyThemselvesAndWhatDependsOnThem(t *testing.T) {
	const points = "id,lat,lon,height\nA,46,-66,10\nB,46.001,-66,200\nTwice,46,-65,0\nTwice,46,-64,0\nFlat,46.002,-66,\nBad,x,-66,0\nSame,46,-66,10\nSame,46,-66,10\n"
	rows := lines(t, "inverse", "from,to\nA,Nope\nA,Twice\nA,Same\nBad,A\nA,Flat\n", points, "EPSG:4267").exits(3).rows()
	for i, cause := range []string{`to "Nope": no point`, "ambiguous", "no length", `row 7 of`} {
		rows[i].has("error", cause)
	}
	rows[4].has("ok").is("out_slope_distance", "")

	rows = lines(t, "reduce", "from,to,distance\nA,B,150\nA,Flat,200\nA,B,220\n", points, "EPSG:4267", "--from", "terrain", "--to", "ellipsoid").exits(3).rows()
	rows[0].has("error", "longer than the distance")
	rows[1].has("error", `to "Flat"`, "height")

	rows = lines(t, "direct", "from,to,azimuth,distance,zenith\nA,P,0,0,90\nP,Q,0,5,90\nQ,R,0,5,90\nA,S,0,5,\nFlat,T,0,5,90\nA,P,0,5,90\nP,U,0,5,270\n", points, "EPSG:4267", "--observed", "terrain").exits(3).rows()
	for i, cause := range []string{"no length", `from "P": this row depends on that point, whose own row (2)`, `"Q"`, "zenith", "height"} {
		rows[i].has("error", cause)
	}
	rows[5].has("ok")
	rows[6].has("error", "second-face")

	lines(t, "direct", "from,to\n", points, "EPSG:4267", "--observed", "grid").refuses(2, "no map grid")
	lines(t, "reduce", "from,to\n", points, "EPSG:5070", "--from", "terrain", "--to", "grid").refuses(2, "conformal")
	lines(t, "direct", "from,to\n", points, "EPSG:4267").refuses(2, "--observed")
	lines(t, "inverse", "from,to\nA,B\n", "lat,lon\n1,2\n", "EPSG:4267").refuses(1, "points.csv", "id=")
}

func TestClassicalMethodsWarnOutsideTheirRange(t *testing.T) {
	const points = "id,lat,lon\nA,46,-66\nB,46.1,-66.1\nC,46.5,-66\nD,47,-66\nE,81,0\nF,81.01,0\n"
	for method, want := range map[string]string{"geodesic": "ok ok ok ok", "puissant": "ok ok warning warning", "gauss": "ok warning warning warning"} {
		for i, row := range lines(t, "inverse", "from,to\nA,B\nA,C\nA,D\nE,F\n", points, "EPSG:4326", "--method", method).exits(0).rows() {
			row.has(strings.Fields(want)[i])
		}
	}
}

func TestASharedTransformationErrorCancelsBetweenPoints(t *testing.T) {
	const points = "id,easting,northing,sd_e,sd_n\nA,300000,800000,0.05,0.05\nB,300300,800400,0.05,0.05\nC,301000,800000,0.05,0.05\n"
	before, after := write(t, "before.csv", "from,to,cov_ee,cov_en,cov_ne,cov_nn\nA,B,0.0017,0.0002,-0.0002,0.0017\nA,Z,0,0,0,0\n"), filepath.Join(t.TempDir(), "after.csv")
	lines(t, "inverse", "from,to\nB,A\nA,C\n", points, "NB1977", "--cross-covariance", before).says("1 of the lines", "1 rows").row().near("out_sd_grid_distance", 0.04, 1e-5).near("out_semi_major_95", 0.04*2.447747, 1e-5)

	moved := convert(t, points, "NB1977", "EPSG:26919", "--helmert", "tx=-22,ty=157,tz=176,sd_tx=1,sd_ty=2,sd_tz=1", "--add", "covariance", "--cross-covariance", before, "--out-cross-covariance", after).says(`"Z"`)
	testenv.Near(t, "a point's own sigma", moved.row().number("out_sd_e"), 1.2, 0.05)
	rows := lines(t, "inverse", "from,to\nA,B\nA,C\n", moved.stdout, "EPSG:26919", "--cross-covariance", after, "--columns", "easting=out_easting,northing=out_northing").exits(0).rows()
	rows[0].within("out_sd_distance", 0.04, 1e-3)
	if rows[1].number("out_sd_distance") < 1 {
		t.Error("a pair with no block was not taken as uncorrelated")
	}
	lines(t, "inverse", "from,to\nA,B\n", points, "NB1977", "--cross-covariance", write(t, "large.csv", "from,to,cov_ee,cov_en,cov_ne,cov_nn\nA,B,1,0,0,1\n")).refuses(1, "more than their own")
}

func TestASharedErrorOfMetresLeavesMillimetresBetweenPoints(t *testing.T) {
	before, after := write(t, "before.csv", "from,to,cov_ee,cov_en,cov_ne,cov_nn\nA,B,0,0,0,0\n"), filepath.Join(t.TempDir(), "after.csv")
	points := convert(t, "id,lat,lon,sd_e,sd_n\nA,52,-1,.002,.002\nB,52.001,-1,.002,.002\n", "EPSG:4277", "EPSG:32630",
		"--helmert", "tx=375,ty=-111,tz=431,sd_tx=2,sd_ty=2,sd_tz=2", "--cross-covariance", before, "--out-cross-covariance", after).exits(0).stdout
	trigpoint(t, "from,to\nA,B\n", "inverse", "-", "--points", write(t, "points.csv", points), "--crs", "EPSG:32630", "--cross-covariance", after, "-o", "-").
		row().near("out_sd_distance", 0.002*math.Sqrt2, 1e-5)
}

func TestDirectWithZenithDistances(t *testing.T) {
	points := write(t, "points.csv", "id,easting,northing,height,geoid_height,xi,eta\nA,400000,300000,100,50,0,0\nB,400000,300000,100,50,8,-15\n")
	const shots = "from,to,azimuth,distance,zenith,sd_azimuth,sd_distance\nA,M,90,100,90,1,0.01\nB,N,120,100,90,1,0.01\n"
	direct := func(system, observed string) outcome {
		return trigpoint(t, shots, "direct", "-", "--points", points, "--crs", system, "--observed", observed, "--default-sd", "0,0,0", "-o", "-")
	}
	// A level sight rises above the geoid by the Earth's curvature alone, whatever the deflection.
	for _, row := range direct("EPSG:7405", "terrain").exits(0).says("no sd_zenith").rows() {
		row.near("out_height", 100+100*100/(2*6.39e6), 1e-4)
	}
	direct("EPSG:27700", "grid").row().near("out_sd_e", 0.01, 1e-5).is("out_sd_u", "")
	direct("local", "grid").refuses(1, "no vertical")
}
