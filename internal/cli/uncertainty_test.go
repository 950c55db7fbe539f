package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// The factor of a 95% ellipse, which is the root of χ² with two degrees of freedom.
const ellipse95 = 2.447747

func (r record) between(column string, low, high float64) {
	r.t.Helper()
	r.near(column, (low+high)/2, (high-low)/2)
}

func temporary(t *testing.T, name string) string { return filepath.Join(t.TempDir(), name) }

// chequered has twelve points whose residuals are 5 cm on each axis, with sigmas of 5 mm.
func chequered() string {
	common := "id,from_easting,from_northing,to_easting,to_northing,to_sd_e,to_sd_n\n"
	for i := range 12 {
		east, north := float64(200*(i/4)), float64(200*(i%4))
		miss := 0.05 * float64(1-2*((i/4+i)%2))
		common += fmt.Sprintf("P%d,%g,%g,%g,%g,.005,.005\n", i, east, north, east+miss, north+miss)
	}
	return common
}

func TestAFitsDistortionReachesANewPoint(t *testing.T) {
	run, model := fitModel(t, chequered(), "--method", "conformal")
	run.exits(0).says("the distortion beyond the points' sigmas is 0.054", "20 degrees of freedom")
	const points = "id,easting,northing,sd_e,sd_n\nN,300,300,.005,.005\nNear,301,300,.005,.005\nFar,0,600,.005,.005\n"
	cross := temporary(t, "cross.csv")
	moved := byModel(t, points, model, "--pairs", "all", "--out-cross-covariance", cross).says("adds its distortion")
	moved.row().between("out_sd_e", 0.045, 0.075)
	rows := lines(t, "inverse", "from,to\nN,Near\nN,Far\n", moved.stdout, "local", "--cross-covariance", cross, "--columns", "easting=out_easting,northing=out_northing").exits(0).rows()
	rows[0].between("out_sd_grid_distance", 0.007, 0.0075)
	rows[1].between("out_sd_grid_distance", 0.075, 0.1)

	byModel(t, points, model, "--input-error-only").row().near("out_sd_e", 0.005, 1e-5)
	// The way back undoes the distortion too.
	job := write(t, "job.yaml", fmt.Sprintf("version: 1\ninput: %q\noutput: '-'\nsteps:\n- model: %q\n- model: %[2]q\n  inverse: true\n", write(t, "in.csv", points), model))
	trigpoint(t, "", "run", job).row().near("out_sd_e", 0.005, 1e-5)
}

func TestResidualsWithinTheSigmasAddNoDistortion(t *testing.T) {
	_, model := fitModel(t, strings.ReplaceAll(chequered(), ".005,.005", ".5,.5"), "--method", "conformal")
	// At the centre, only the mean of twelve points is uncertain.
	byModel(t, "easting,northing,sd_e,sd_n\n200,300,0,0\n", model).row().near("out_sd_e", 0.5/math.Sqrt(12), 1e-5)
}

func TestFewDegreesOfFreedomWidenTheEllipse(t *testing.T) {
	_, model := fitModel(t, planeHeader+"A,0,0,0,0\nB,1000,0,1000.05,0\nC,500,900,500,900\n", "--method", "conformal")
	// The similarity takes up 0.05² (1/3 + 340000/1040000) of the sum of squares. The new point is at the centre.
	sigma := math.Sqrt(0.05 * 0.05 * (1 - 1.0/3 - 340.0/1040) / 2 * (1 + 1.0/3))
	const point = "id,easting,northing,sd_e,sd_n\nN,500,300,0,0\n"
	// F(2, 2) is 19 at 95%, and 99 at 99%.
	byModel(t, point, model).row().within("out_semi_major_95", sigma*math.Sqrt(2*19), 1e-3)
	byModel(t, point, model, "--confidence", "99").row().within("out_semi_major_99", sigma*math.Sqrt(2*99), 1e-3)
}

// A model of version 1 has the same figures as one of version 2, but for the distortion.
func TestAFirstVersionModelGainsItsDistortion(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	spatial := "id,from_lat,from_lon,from_height,to_lat,to_lon,to_height\n"
	for i := range 8 {
		lat, lon := 46+random.Float64(), -66+random.Float64()
		spatial += fmt.Sprintf("S%d,%f,%f,0,%.9f,%.9f,%f\n", i, lat, lon, lat+1e-6*random.NormFloat64(), lon+1e-6*random.NormFloat64(), random.NormFloat64())
	}
	const inSpace = "lat,lon,height,sd_e,sd_n,sd_u\n46.5,-65.5,0,0,0,0\n"
	for method, tables := range map[string][2]string{
		"conformal": {chequered(), "easting,northing,sd_e,sd_n\n300,300,0,0\n"},
		"affine":    {strings.ReplaceAll(chequered(), ".005,.005", ","), "easting,northing,sd_e,sd_n\n300,300,0,0\n"},
		"helmert3":  {spatial, inSpace}, "helmert7": {spatial, inSpace}, "idw": {spatial, inSpace},
	} {
		flags, columns := []string{"--method", method}, []string{"out_sd_e", "out_sd_n"}
		if tables[0] == spatial {
			flags, columns = append(flags, "--from", "4979", "--to", "4979"), append(columns, "out_sd_u")
		}
		_, model := fitModel(t, tables[0], flags...)
		stored, _ := decodedJSON(t, read(t, model)).(map[string]any)
		stored["version"] = 1
		delete(stored, "distortion")
		first, err := json.Marshal(stored)
		must(t, err)
		got, want := byModel(t, tables[1], write(t, "first.json", string(first))).row(), byModel(t, tables[1], model).row()
		for _, column := range columns {
			got.within(column, want.number(column), 1e-3)
		}
	}
}

func TestMissingHeightsAreNotObservations(t *testing.T) {
	const common = "id,from_lat,from_lon,to_lat,to_lon\nA,46,-66,46.0001,-66\nB,47,-66,47.0001,-66.000001\nC,46,-65,46.0001,-65\nD,47,-65,47.000101,-65\n"
	for method, redundancy := range map[string]int{"helmert3": 5, "helmert7": 4, "idw": 6} {
		residuals := temporary(t, "residuals.csv")
		run, _ := fitModel(t, common, "--method", method, "--from", "4267", "--to", "4269", "--residuals", residuals)
		run.exits(0).says(fmt.Sprintf("redundancy %d,", redundancy))
		for _, row := range parseTable(t, read(t, residuals)) {
			row.near("residual_u", 0, 0).near("leave_one_out_u", 0, 0)
		}
	}
}

func TestAStatedAccuracyIsSharedOnlyByNeighbours(t *testing.T) {
	const points = "id,lat,lon,sd_e,sd_n\nA,52,-2,.005,.005\nNear,52.0001,-2,.005,.005\nB,52.45,-2,.005,.005\nFar,58.5,-4,.005,.005\n"
	cross := temporary(t, "cross.csv")
	given := write(t, "given.csv", "from,to,cov_ee,cov_en,cov_ne,cov_nn\nA,Near,0,0,0,0\nA,B,0,0,0,0\nA,Far,0,0,0,0\n")
	moved := convert(t, points, "4277", "32630", "--via", "1314", "--cross-covariance", given, "--out-cross-covariance", cross).exits(0).stdout
	rows := lines(t, "inverse", "from,to\nA,Near\nA,B\nA,Far\n", moved, "32630", "--cross-covariance", cross).exits(0).rows()
	rows[0].near("out_sd_distance", 0.005*math.Sqrt2, 2e-5)
	// By OSTN15 this line is 0.59 m wrong.
	rows[1].between("out_sd_distance", 0.2, 1.5)
	rows[2].within("out_sd_distance", 2*math.Sqrt2, 0.01)
	lines(t, "inverse", "from,to\nA,B\n", moved, "32630").exits(0).says("share the error of a datum change")
	convert(t, moved, "32630", "4326", "--pairs", "all", "--out-cross-covariance", cross).exits(0).says("warning:", "6 pairs have no covariance")
}

func TestAGeoidsErrorIsSharedOnlyByNeighbours(t *testing.T) {
	const points = "id,lat,lon,height,sd_e,sd_n,sd_u\nA,52,-2,100,0,0,0\nNear,52.0001,-2,100,0,0,0\nFar,55,-2,100,0,0,0\n"
	cross := temporary(t, "cross.csv")
	own := convert(t, points, "4937", "7405", "--grid-dir", testenv.Reference(t, "grids"), "--pairs", "all", "--out-cross-covariance", cross).row()
	rows := parseTable(t, read(t, cross))
	for _, term := range []string{"cov_ee", "cov_uu"} {
		rows[0].within(term, own.number("out_"+term), 1e-4)
		rows[1].near(term, 0, 1e-12)
	}
}

func TestTwoSideShotsShareTheirStationAndBacksight(t *testing.T) {
	const control = "id,easting,northing,sd_e,sd_n\nS,0,0,.01,.01\nR,0,100,.01,.01\nUnused,5,5,.01,.01\n"
	const shots = "from,backsight,to,angle,distance,sd_angle,sd_distance\nS,R,A,90,800,3,.005\nS,R,B,270,800,3,.005\n"
	for pairs, count := range map[string]int{"all": 6, write(t, "pairs.csv", "from,to\nB,A\nA,B\n"): 1} {
		cross := temporary(t, "cross.csv")
		points := lines(t, "direct", shots, control, "local", "--observed", "grid", "--pairs", pairs, "--out-cross-covariance", cross).exits(0).stdout
		testenv.Near(t, "pairs", float64(len(parseTable(t, read(t, cross)))), float64(count), 0)
		// The line turns with the backsight, and by half of each angle's error.
		bearing := math.Hypot(0.01*math.Sqrt2/100*180/math.Pi*3600, 3/math.Sqrt2)
		lines(t, "inverse", "from,to\nA,B\n", points, "local", "--cross-covariance", cross, "--strict").
			row().near("out_sd_grid_distance", 0.005*math.Sqrt2, 1e-5).near("out_sd_grid_bearing", bearing, 1e-3)
	}
}

func TestBadPairs(t *testing.T) {
	const points = "id,lat,lon,sd_e,sd_n\nA,46,-66,.01,.01\nB,46.1,-66,.01,.01\n"
	cross := temporary(t, "cross.csv")
	with := func(points, pairs string) outcome {
		return convert(t, points, "4326", "32619", "--pairs", pairs, "--out-cross-covariance", cross, "-o", temporary(t, "out.csv"))
	}
	convert(t, points, "4326", "32619", "--pairs", "all").refuses(2, "--out-cross-covariance")
	convert(t, points, "4326", "32619", "--out-cross-covariance", cross).refuses(2, "--pairs all")
	with(points, write(t, "pairs.csv", "from,to\nA,A\n")).refuses(1, "pairs.csv", "row 2", "two different")
	with(points, write(t, "pairs.csv", "from,to\nA,B\nA,Z\n")).exits(0).says(`the point "Z" is not in the input`)
	with(points+"A,46.2,-66,.01,.01\n", "all").exits(0).says(`more than one point is called "A"`)
	many := points
	for i := range 999 {
		many += fmt.Sprintf("P%d,46,-66,.01,.01\n", i)
	}
	with(many, "all").refuses(1, "at most 1000 points")
}

func TestAFitTakesTheCovarianceBetweenItsPoints(t *testing.T) {
	// The site is a turned copy of the grid, in half-metres. GNSS reaches the grid by a shift that is 2 m uncertain.
	gnss := "id,easting,northing,sd_e,sd_n\n"
	for i := range 9 {
		gnss += fmt.Sprintf("P%d,%d,%d,.006,.006\n", i, 500000+100*(i/3), 5100000+100*(i%3))
	}
	cross := temporary(t, "cross.csv")
	moved := convert(t, gnss, "32619", "26719", "--helmert", "tx=22,sd_tx=2,sd_ty=2,sd_tz=2", "--pairs", "all", "--out-cross-covariance", cross).exits(0)
	for _, sides := range [][2]string{{"from", "to"}, {"to", "from"}} {
		common := strings.NewReplacer("SITE", sides[0], "GRID", sides[1]).Replace("id,SITE_easting,SITE_northing,GRID_easting,GRID_northing,GRID_cov_ee,GRID_cov_en,GRID_cov_nn\n")
		for i, row := range moved.rows() {
			east, north := row.number("out_easting"), row.number("out_northing")
			middle := moved.rows()[4]
			common += fmt.Sprintf("P%d,%f,%f,%f,%f,%s,%s,%s\n", i, 2*(north-middle.number("out_northing")), -2*(east-middle.number("out_easting")), east, north,
				row.text("out_cov_ee"), row.text("out_cov_en"), row.text("out_cov_nn"))
		}
		run, model := fitModel(t, common, "--method", "conformal", "--cross-covariance", cross)
		run.exits(0).says("36 of the 36 pairs", fmt.Sprintf("on the %q side", sides[1]))
		flags := []string{"--pairs", "all", "--out-cross-covariance", temporary(t, "new.csv")}
		if sides[0] == "to" {
			flags = append(flags, "--inverse")
		}
		placed := byModel(t, "id,easting,northing,sd_e,sd_n\nM,0,0,0,0\nN,200,0,0,0\n", model, flags...)
		// The shift's error reaches a new point whole, and the scale is as good as the 6 mm allow.
		placed.row().within("out_sd_e", 2, 2e-3)
		lines(t, "inverse", "from,to\nM,N\n", placed.stdout, "local", "--cross-covariance", flags[3], "--columns", "easting=out_easting,northing=out_northing").
			row().within("out_sd_grid_distance", 0.006*100/math.Sqrt(12*100*100), 0.02)
	}
	flags := []string{"--method", "conformal", "--from", "32619", "--to", "26719", "--columns", "from_easting=easting,from_northing=northing,to_easting=out_easting,to_northing=out_northing"}
	run, _ := fitModel(t, moved.stdout, flags...)
	run.exits(0).says("warning:", "whose error they share", "--cross-covariance")
	some := strings.Join(strings.SplitAfter(read(t, cross), "\n")[:9], "")
	run, _ = fitModel(t, moved.stdout, append(flags, "--cross-covariance", write(t, "some.csv", some))...)
	run.refuses(1, "more than their own allows", "every pair")
	run, _ = fitModel(t, chequered(), "--method", "conformal", "--cross-covariance", write(t, "other.csv", "from,to,cov_ee,cov_en,cov_ne,cov_nn\nA,B,0,0,0,0\n"))
	run.refuses(1, "names no two")
}

func TestAStrongDirectionSurvivesBesideAWeakOne(t *testing.T) {
	for _, sigmas := range [][3]float64{{0.003, 0.003, 10}, {10, 10, 0.003}} {
		point := fmt.Sprintf("id,lat,lon,height,sd_e,sd_n,sd_u\nA,46.5,-66.5,100,%g,%g,%g\n", sigmas[0], sigmas[1], sigmas[2])
		geocentric := convert(t, point, "4979", "4978").exits(0).stdout
		convert(t, geocentric, "4978", "4979").row().near("out2_semi_minor_95", ellipse95*sigmas[0], 1e-4).near("out2_sd_u", sigmas[2], 2e-5)
	}
	thin := convert(t, "easting,northing,semi_major,semi_minor,major_azimuth\n500000,5100000,10,0.003,30\n", "32619", "4326").exits(0).stdout
	convert(t, thin, "4326", "32619").row().near("out2_semi_minor_95", ellipse95*0.003, 2e-5)
	convert(t, "lat,lon,sd_e,sd_n,corr_en\n46,-66,.01,.02,0.123456789\n", "4326", "4326").row().is("out_corr_en", "0.123457")
}

func TestAnExtraSigmaIsAddedInQuadrature(t *testing.T) {
	report := temporary(t, "report.json")
	convert(t, "lat,lon,height,sd_e,sd_n,sd_u\n46.5,-66.5,0,.003,.003,.005\n", "4979", "4979", "--extra-sd", "0.004,0,0.012", "--report", report).
		says("0.004 m east").row().near("out_sd_e", 0.005, 0).near("out_sd_n", 0.003, 0).near("out_sd_u", 0.013, 0)
	validate(t, "report", read(t, report))
	contains(t, read(t, report), `"extra_sd"`)
	// Beside X, Y and Z the axes are still east, north and up.
	convert(t, "x,y,z,sd_x,sd_y,sd_z\n6378137,0,0,0,0,0\n", "4978", "4978", "--extra-sd", "1,2,3").row().near("out_sd_x", 3, 0).near("out_sd_y", 1, 0)
	convert(t, "easting,northing,sd_e,sd_n\n1000000,200000,.03,.03\n", "2263", "2263", "--extra-sd", "0.04,0.04").row().near("out_sd_e", 0.05, 0)
	convert(t, "lat,lon\n46.5,-66.5\n", "4326", "4326", "--extra-sd", "1,1").says("no effect").row().lacks("out_sd_e")
	convert(t, "lat,lon\n46.5,-66.5\n", "4326", "4326", "--extra-sd", "-1,1").refuses(2, "--extra-sd")
}

func TestTheInverseGivesBackIndependentObservations(t *testing.T) {
	const station = "id,lat,lon,height,sd_e,sd_n,sd_u,corr_en\nS,47,-65.5,100,.3,.2,2,.4\n"
	cross := temporary(t, "cross.csv")
	found := lines(t, "direct", "from,to,azimuth,distance,zenith,sd_azimuth,sd_distance,sd_zenith\nS,P,45,2500,87,5,.028,15\n", station, "4979",
		"--observed", "terrain", "--out-cross-covariance", cross).exits(0).stdout
	flags := []string{"--points", write(t, "found.csv", found), "--add", "covariance"}
	row := lines(t, "inverse", "from,to\nS,P\n", station, "4979", append(flags, "--cross-covariance", cross)...).row()
	row.within("out_var_slope_distance", 0.028*0.028, 1e-3).within("out_var_zenith", 225, 1e-4).within("out_var_astro_azimuth", 25, 1e-4)
	row.near("out_cov_slope_distance_zenith", 0, 1e-4).near("out_cov_slope_distance_astro_azimuth", 0, 1e-4).near("out_cov_zenith_astro_azimuth", 0, 1e-3)

	// A point that errs only to the north-east lengthens a line to the north as it turns it clockwise.
	const points = "id,easting,northing,sd_e,sd_n,corr_en\nA,0,0,0,0,0\nB,0,1000,.01,.01,1\n"
	lines(t, "inverse", "from,to\nA,B\n", points, "local", "--add", "covariance").row().within("out_cov_grid_distance_grid_bearing", 0.01*0.01/1000*206264.806, 1e-6)
	lines(t, "inverse", "from,to\nA,B\n", points, "local", "--add", "factors").exits(0).says("only covariance")
}

// Each command is linear in the deflection, so its sigmas must be what a change of one sigma in each part does to its results.
func TestTheDeflectionsSigmasGoWhereItDoes(t *testing.T) {
	points := func(xi, eta, sdXi, sdEta float64) string {
		return fmt.Sprintf("id,lat,lon,height,xi,eta,sd_xi,sd_eta,sd_e,sd_n,sd_u\nS,45,-66,0,%g,%g,%g,%g,0,0,0\n", xi, eta, sdXi, sdEta) +
			"B,44.99,-66.002,-150,,,,,0,0,0\nF,45.005,-65.99,260,,,,,0,0,0\n"
	}
	type result struct {
		column, sigma string
		scale         float64
	}
	angle := func(name string) result { return result{"out_" + name, "out_sd_" + name, 3600} }
	place := []result{{"out_lon", "out_sd_e", 78847}, {"out_lat", "out_sd_n", 111132}, {"out_height", "out_sd_u", 1}}
	for _, c := range []struct {
		command, table string
		flags          []string
		results        []result
	}{
		{"inverse", "from,to\nS,F\n", nil, []result{angle("zenith"), angle("astro_azimuth"), angle("azimuth")}},
		{"reduce", "from,backsight,to,azimuth,direction,angle,zenith,sd_azimuth,sd_direction,sd_angle,sd_zenith\nS,B,F,55,55,227,75,0,0,0,0\n",
			[]string{"--from", "terrain", "--to", "ellipsoid"}, []result{angle("azimuth"), angle("direction"), angle("angle"), angle("zenith")}},
		{"direct", "from,to,azimuth,zenith,distance,sd_azimuth,sd_zenith,sd_distance\nS,N,55,75,1000,0,0,0\n", []string{"--observed", "terrain"}, place},
		{"direct", "from,backsight,to,angle,zenith,distance,sd_angle,sd_zenith,sd_distance\nS,B,N,200,75,1000,0,0,0\n", []string{"--observed", "terrain"}, place},
	} {
		run := func(points string) record {
			return lines(t, c.command, c.table, points, "4979", append(c.flags, "--decimals", "7")...).row()
		}
		stated, byXi, byEta := run(points(4, 6, 2, 3)), run(points(6, 6, 0, 0)), run(points(4, 9, 0, 0))
		for _, r := range c.results {
			want := r.scale * math.Hypot(byXi.number(r.column)-stated.number(r.column), byEta.number(r.column)-stated.number(r.column))
			stated.within(r.sigma, want, 2e-3)
		}
	}
}

func TestAClosingAngleGivesTheAngularMisclosure(t *testing.T) {
	const control = "id,easting,northing,sd_e,sd_n\nR,0,100,0,0\nA,0,0,0,0\nK,200,0,0,0\nL,200,100,0,0\n"
	// The angles add up to 12 seconds too much, and the second distance is 8 mm too long.
	const traverse = "from,backsight,to,angle,distance,sd_angle,sd_distance\nA,R,P,90 00 04,100,5,.01\nP,A,K,180 00 03,100.008,5,.01\nK,P,L,%s,,5,\n"
	direct := func(table string) outcome { return lines(t, "direct", table, control, "local", "--observed", "grid") }
	run := direct(fmt.Sprintf(traverse, "90 00 05")).exits(0)
	rows := run.rows()
	rows[1].is("out_angular_misclosure", "").near("out_misclosure_e", 0.008, 0)
	rows[2].has("ok").is("out_easting", "").near("out_angular_misclosure", 12, 1e-4).near("out_sd_angular_misclosure", 5*math.Sqrt(3), 1e-4)
	direct(fmt.Sprintf(traverse, "90 01 05")).exits(0).rows()[2].has("warning", "angular misclosure")

	// A loop closes on its own first leg, so the control's errors play no part.
	const loop = "from,backsight,to,angle,distance,sd_angle,sd_distance\nA,R,B,90,50,5,.01\nB,A,C,300,50,5,.01\nC,B,A,300,50,5,.01\nA,C,B,300 00 06,,5,\n"
	lines(t, "direct", loop, strings.ReplaceAll(control, ",0,0\n", ",.02,.02\n"), "local", "--observed", "grid").exits(0).rows()[3].
		near("out_angular_misclosure", 6, 1e-4).near("out_sd_angular_misclosure", 5*math.Sqrt(3), 1e-3)

	direct("from,backsight,to,angle,distance\nA,R,New,90,\nA,R,K,90,\n").exits(3).rows()[0].has("error", "only a closing angle")
	// The results serve as points beside the control, whose own K and L stand.
	lines(t, "inverse", "from,to\nP,K\nK,L\nA,K\n", run.stdout, "local", "--points", write(t, "control.csv", control)).exits(0).rows()[2].near("out_grid_distance", 200, 0)
}

func TestAKnownPointOnTheWayLeavesTheAnglesAlone(t *testing.T) {
	const control = "id,easting,northing,sd_e,sd_n\nR,0,1000,0,0\nA,0,0,0,0\nK,100,100,0,0\nB,300,100,0,0\nS,300,1100,0,0\n"
	// The first distance is 3 cm too long, and the last angle 4 seconds too large.
	const traverse = "from,backsight,to,angle,distance,sd_angle,sd_distance\n" +
		"A,R,P,90,100.03,5,.005\nP,A,K,90,100,5,.005\nK,P,Q,270,100,5,.005\nQ,K,B,180,100,5,.005\nB,Q,S,90 00 04,,5,\n"
	lines(t, "direct", traverse, control, "local", "--observed", "grid").exits(0).rows()[4].has("ok").
		near("out_angular_misclosure", 4, 1e-3).within("out_sd_angular_misclosure", 5*math.Sqrt(5), 1e-3)
}

func TestPointsInTightGroupsDoNotHideTheDistortion(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	single := "id,from_easting,from_northing,to_easting,to_northing\n"
	twins := single
	for i := range 6 {
		east, north := 400e3+45e3*float64(i%3)+1e4*random.Float64(), 51e5+9e4*float64(i/3)+1e4*random.Float64()
		toEast, toNorth := east+0.5*random.NormFloat64(), north+0.5*random.NormFloat64()
		row := fmt.Sprintf("P%d,%f,%f,%f,%f\n", i, east, north, toEast, toNorth)
		single += row
		twins += row + fmt.Sprintf("T%d,%f,%f,%f,%f\n", i, east+30, north+20, toEast+30.001, toNorth+20)
	}
	const point = "easting,northing,sd_e,sd_n\n450000,5150000,0,0\n"
	for _, method := range []string{"conformal", "affine", "helmert3", "helmert7", "idw"} {
		flags := []string{"--method", method, "--from", "32619", "--to", "32619"}
		_, alone := fitModel(t, single, flags...)
		run, twinned := fitModel(t, twins, flags...)
		run.exits(0).says("12 points lie in 6 tight groups")
		byModel(t, point, twinned).row().within("out_sd_e", byModel(t, point, alone).row().number("out_sd_e"), 0.01)
	}
	// Two groups fix a similarity and no more. A millimetre in 36 m could be metres between them.
	_, model := fitModel(t, strings.Join(strings.SplitAfter(twins, "\n")[:5], ""), "--method", "conformal")
	byModel(t, point, model).row().between("out_sd_e", 0.1, 10)
}

func TestHeightsGivenAsExactDoNotDragThePositions(t *testing.T) {
	const common = "id,from_lat,from_lon,from_height,to_lat,to_lon,to_height\n" +
		"A,45.9,-66.1,100,45.9001001,-66.0999001,105.03\nB,45.9,-65.9,100,45.9000999,-65.8999001,104.97\n" +
		"C,46.1,-65.9,100,46.1001001,-65.8998999,105.02\nD,46.1,-66.1,100,46.1000999,-66.0998999,104.98\n" +
		"E,46.02,-66.03,100,46.0201,-66.0299001,105.04\nF,45.95,-65.98,100,45.9501,-65.9798999,104.97\n"
	for _, method := range []string{"helmert3", "helmert7"} {
		_, model := fitModel(t, common, "--method", method, "--from", "4979", "--to", "4955", "--default-sd", ".01,.01,0")
		byModel(t, "lat,lon,height,sd_e,sd_n,sd_u\n46,-66,100,0,0,0\n", model).row().
			near("out_lat", 46.0001, 5*millimetreDegrees).near("out_lon", -65.9999, 5*millimetreDegrees).between("out_sd_e", 0.004, 0.02)
	}
}

func TestOneBlankSigmaDoesNotDiscardTheOthers(t *testing.T) {
	common := strings.Replace(strings.ReplaceAll(chequered(), ".005,.005", ".5,.5"), ".5,.5", ",", 1)
	run, model := fitModel(t, common, "--method", "conformal")
	run.exits(0).says("equal weight")
	byModel(t, "easting,northing,sd_e,sd_n\n200,300,0,0\n", model).row().near("out_sd_e", 0.5/math.Sqrt(12), 1e-5)
}

func TestAFitAcceptsTheProgramsOwnPairs(t *testing.T) {
	// Neighbours share nearly all of 2 m, so the least slip between a block's axes and its points' would make the whole impossible.
	points := "id,easting,northing,sd_e,sd_n\n"
	for i := range 12 {
		points += fmt.Sprintf("P%d,%d,%d,.002,.002\n", i, 400000+300*(i%4), 300000+300*(i/4))
	}
	cross := temporary(t, "cross.csv")
	moved := convert(t, points, "27700", "32630", "--via", "1314", "--pairs", "all", "--out-cross-covariance", cross).exits(0).stdout
	for _, method := range []string{"conformal", "affine", "helmert3", "helmert7", "idw"} {
		run, model := fitModel(t, moved, "--method", method, "--from", "27700", "--to", "32630", "--cross-covariance", cross)
		run.exits(0)
		byModel(t, "easting,northing,sd_e,sd_n\n400400,300300,0,0\n", model).row().within("out_sd_e", 2, 0.03)
	}
}

func TestWeightedShiftsAreNoBetterThanTheirStations(t *testing.T) {
	const common = "id,from_lat,from_lon,to_lat,to_lon\nA,52,0,52,0\nB,52.2,0,52.2,0\nC,52,0.3,52,0.3\nD,52.2,0.3,52.2,0.3000001\n"
	_, model := fitModel(t, common, "--method", "idw", "--from", "4258", "--to", "4326", "--default-sd", "1,1")
	byModel(t, "lat,lon,sd_e,sd_n\n52,0,0,0\n", model).row().between("out_sd_e", math.Sqrt2, 4)
}

func TestFewDecimalsDoNotMakeAPointExact(t *testing.T) {
	convert(t, "lat,lon,sd_e,sd_n\n52,-2,.004,.04\n", "4326", "4326", "--decimals", "1").row().is("out_sd_e", "0.00400").is("out_sd_n", "0.04")
}

func TestPairsGoOnlyWithPointsInTheirOwnSystem(t *testing.T) {
	const points = "id,lat,lon,height,sd_e,sd_n,sd_u\nA,52,-2,10,.005,.005,.01\nB,52.009,-2,20,.005,.005,.01\n"
	cross := temporary(t, "cross.csv")
	moved := convert(t, points, "4277", "32630", "--via", "1314", "--pairs", "all", "--out-cross-covariance", cross).exits(0).stdout
	lines(t, "inverse", "from,to\nA,B\n", points, "4326", "--cross-covariance", cross).refuses(1, "row 2", "is in EPSG:32630", "read in EPSG:4326")
	lines(t, "inverse", "from,to\nA,B\n", moved, "32630", "--cross-covariance", cross).exits(0).says("no covariance of heights")
}

func TestSigmasInANamedUnitBesideUnnamedFeetGetAWarning(t *testing.T) {
	const warning = "sigmas in a named unit"
	byModel(t, "easting,northing,sd_e (mm),sd_n (mm)\n5000,3000,100,100\n", sample("site.json"), "--strict").exits(3).says(warning)
	byModel(t, "easting,northing,sd_e,sd_n\n5000,3000,.1,.1\n", sample("site.json"), "--strict").exits(0)
	const common = "id,from_easting,from_northing,to_easting,to_northing,from_sd_e (mm),from_sd_n (mm)\nA,0,0,0,0,20,20\nB,1000,0,304.8,0,20,20\nC,0,1000,0,304.8,20,20\n"
	run, _ := fitModel(t, common, "--method", "conformal")
	run.exits(0).says(warning)
}
