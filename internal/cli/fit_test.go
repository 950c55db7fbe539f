package cli_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/schemas"
)

const planeHeader = "id,from_easting,from_northing,to_easting,to_northing\n"

// fitModel returns the run and the model's path.
func fitModel(t *testing.T, common string, flags ...string) (outcome, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.json")
	run := trigpoint(t, common, append([]string{"fit", "-", "-o", path}, flags...)...)
	if run.code == 0 {
		validate(t, "model", read(t, path))
	}
	return run, path
}

func byModel(t *testing.T, table, model string, flags ...string) outcome {
	t.Helper()
	return trigpoint(t, table, append([]string{"convert", "-", "--model", model}, flags...)...)
}

func TestLaufsExamples(t *testing.T) {
	for _, c := range []struct {
		common   string
		from, to [2]float64
	}{
		{strings.TrimPrefix(read(t, sample("lauf-common.csv")), planeHeader), [2]float64{24719.441, 756286.865}, [2]float64{607105.102, 7143584.833}},
		{"1,3504035.296,3040363.285,3605191.375,2864164.673\n2,3391781.487,3193570.660,3515491.656,3028102.576\n3,3211911.472,3134882.351,3331113.806,2993211.802\n" +
			"4,3211911.472,2945844.219,3308694.968,2807209.252\n5,3391781.487,2887155.910,3477506.847,2729105.397\n", [2]float64{3341651.967, 3040363.285}, [2]float64{3446982.477, 2884436.891}},
		{"A,766963.090,5900905.064,233036.910,5900905.064\nB,725342.160,6013146.972,184491.051,6010369.313\nC,815508.949,6010369.313,274657.840,6013146.972\n" +
			"D,807338.419,5788387.009,280488.865,5791220.908\nE,719511.135,5791220.908,192661.581,5788387.009\n", [2]float64{729627.998, 5857987.855}, [2]float64{198485.501, 5855699.747}},
	} {
		degree := fmt.Sprint(strings.Count(c.common, "\n") - 1)
		run, model := fitModel(t, planeHeader+c.common, "--method", "conformal", "--degree", degree)
		run.exits(0).says("accuracy is unknown", "divided differences", "agrees to 0.000000")
		_, reversed := fitModel(t, "id,to_easting,to_northing,from_easting,from_northing\n"+c.common, "--method", "conformal", "--degree", degree)
		table := func(at [2]float64) string {
			return fmt.Sprintf("easting,northing,sd_e,sd_n\n%f,%f,0.01,0.01\n", at[0], at[1])
		}
		byModel(t, table(c.from), model).says("accuracy is unknown").row().has("ok").near("out_easting", c.to[0], 2*millimetre).near("out_northing", c.to[1], 2*millimetre).is("out_sd_e", "")
		for _, back := range []outcome{byModel(t, table(c.to), model, "--inverse"), byModel(t, table(c.to), reversed)} {
			back.row().near("out_easting", c.from[0], 2*millimetre).near("out_northing", c.from[1], 2*millimetre)
		}
	}
	convert(t, "easting,northing\n729627.998,5857987.855\n", "EPSG:20254", "EPSG:20255").row().near("out_easting", 198485.501, 2*millimetre).near("out_northing", 5855699.747, 2*millimetre)
	trigpoint(t, "", "fit", sample("lauf-common.csv"), "--method", "conformal", "--degree", "3").exits(0).says("scale = 3.776", "-3.7765175", "+0.0573901")
}

func TestVincentysMapCorners(t *testing.T) {
	const shift, clarke = "tx=-22,ty=157,tz=176", "+proj=geocent +datum=NAD27"
	common := "id,from_x,from_y,from_z,to_x,to_y,to_z\n"
	for i, row := range convert(t, "lat,lon,height\n30,-125,0\n50,-125,500\n50,-60,0\n28,-70,90\n", "EPSG:4267", clarke, "--no-area-check").exits(0).rows() {
		x, y, z := row.number("out_x"), row.number("out_y"), row.number("out_z")
		common += fmt.Sprintf("S%d,%f,%f,%f,%f,%f,%f\n", i, x, y, z, x-22, y+157, z+176)
	}
	ways := [][]string{{"--from", "EPSG:4267", "--to", "EPSG:4322", "--helmert", shift}}
	for _, method := range []string{"idw", "helmert3", "helmert7"} {
		run, model := fitModel(t, common, "--method", method, "--from", clarke, "--to", "EPSG:4984", "--check-lines", write(t, "lines.csv", "from,to\nS0,S2\n"))
		run.exits(0).says("change_azimuth_arcsec")
		ways = append(ways, []string{"--model", model})
	}
	for _, way := range ways {
		for _, c := range [][4]float64{{39, -98, -0.00193, -1.81343}, {45, -70, -0.13045, 1.50782}, {34, -118, -0.09249, -3.62912}} {
			box := fmt.Sprintf("%v,%v,%[1]v,%[2]v", c[1], c[0])
			row := trigpoint(t, "", append([]string{"corners", "--bbox", box, "--interval", "7.5", "--scale", "1:24,000"}, way...)...).row().has("ok").
				near("out_shift_lat_arcsec", c[2], 1e-5).near("out_shift_lon_arcsec", c[3], 1e-5).is("out_exceeds_plotting_limit", "yes")
			row.near("out_shift_mm", row.number("out_shift")/24, 1e-4).within("out_shift_n", c[2]*30.85, 0.01)
			// The abridged Molodensky formula, with the memorandum's figures, leaves out terms of up to 0.3 m.
			sinLat, cosLat := math.Sincos(c[0] * math.Pi / 180)
			sinLon, cosLon := math.Sincos(c[1] * math.Pi / 180)
			const radius, flattening = 6378206.4, 1 / 294.978698
			const dRadius, dFlattening = 6378135 - radius, 1/298.26 - flattening
			up := cosLat*(-22*cosLon+157*sinLon) + 176*sinLat + (radius*dFlattening+flattening*dRadius)*sinLat*sinLat - dRadius
			row.near("out_shift_height", up, 0.3)
		}
	}
	rows := trigpoint(t, "", append([]string{"corners", "--bbox", "-99.1,38,-98,38.6", "--interval", "30", "--scale", "500000"}, ways[0]...)...).exits(0).rows()
	testenv.Near(t, "corners", float64(len(rows)), 6, 0)
	rows[5].is("lat", "38.5").is("lon", "-98").is("out_exceeds_plotting_limit", "no")
}

func TestDopplerCorrections(t *testing.T) {
	// The memorandum: east longitude gains 0.26 seconds, and the scale is as if the radius were 5.27 m longer.
	trigpoint(t, "x,y,z\n6378145,0,0\n", "convert", "-", "--from", "+proj=geocent +ellps=NWL9D", "--to", "EPSG:4985", "--helmert", "s=-0.8263,rz=0.26,convention=position_vector").
		row().near("out_lon", 0.26*arcSecond, 1e-9).near("out_height", 10-5.27, 0.005)
}

func TestWeightedShiftsAreExactAtAStation(t *testing.T) {
	const common = "id,from_lat,from_lon,from_height,to_lat,to_lon,to_height\nA,45,-66,900,45.0001,-65.9995,880\nB,45,-65,10,45.0003,-64.9994,-12\nC,46,-65.5,50,46.0002,-65.4991,30\n"
	residuals := filepath.Join(t.TempDir(), "stations.csv")
	run, model := fitModel(t, common, "--method", "idw", "--from", "EPSG:4267", "--to", "EPSG:4269", "--residuals", residuals)
	run.exits(0).says("mean shift in x", "least shift in y", "greatest shift in z")
	stations := parseTable(t, read(t, residuals))
	stations[0].near("change_lat_arcsec", 0.36, 1e-5).near("change_lon_arcsec", 1.8, 1e-5).near("change_height", -20, 1e-4)
	var fromMean, distortion float64
	for i, axis := range []string{"shift_x", "shift_y", "shift_z"} {
		fromMean += math.Pow((2*stations[0].number(axis)-stations[1].number(axis)-stations[2].number(axis))/3, 2)
		distortion += math.Pow(stations[0].number("distortion_"+"enu"[i:i+1]), 2)
	}
	testenv.Near(t, "length of the distortion", math.Sqrt(distortion), math.Sqrt(fromMean), 2e-4)

	rows := byModel(t, "lat,lon,height,sd_e,sd_n\n45,-66,900,0,0\n47,-66,0,0,0\n", model).exits(0).rows()
	rows[0].has("ok").near("out_lat", 45.0001, 1e-9).near("out_lon", -65.9995, 1e-9)
	if rows[1].has("warning", "hull").number("out_sd_e") < 1 {
		t.Error("the model added no uncertainty")
	}
	byModel(t, "lat,lon,height\n45.0001,-65.9995,880\n", model, "--inverse").row().has("ok").near("out_lat", 45, 1e-9).near("out_lon", -66, 1e-9)
	// A model between datums serves any system on them.
	byModel(t, "easting,northing\n350000,660000\n", model, "--from", "NB1977", "--to", "EPSG:26920").exits(0)
	byModel(t, "lat,lon\n45,-66\n", model, "--from", "EPSG:4326").refuses(2, "leads from EPSG:4267")
}

func TestOutliersAreFlaggedAndKept(t *testing.T) {
	common := strings.Replace(read(t, sample("site-common.csv")), "M3,9", "M3,8", 1) + "M9,oops,1,2,3,,\n"
	residuals := filepath.Join(t.TempDir(), "residuals.csv")
	run, model := fitModel(t, common, "--method", "conformal", "--residuals", residuals)
	run.exits(3).says("outlier", "M3", "--exclude", `"oops"`)
	rows := parseTable(t, read(t, residuals))
	rows[1].is("status", "ok")
	rows[2].is("status", "outlier").within("leave_one_out", 304.8, 1e-3)
	rows[8].is("status", "error")
	stored, err := schemas.LoadModel(model)
	if must(t, err); stored.Quality.Points != 8 {
		t.Errorf("%d points were fitted, want all 8", stored.Quality.Points)
	}
	run, _ = fitModel(t, common, "--method", "affine", "--exclude", "M3,M9", "--residuals", residuals)
	run.exits(0).says("scale of the east axis = 0.304", "rotation of the north axis = 1")
	parseTable(t, read(t, residuals))[2].is("status", "excluded").within("residual", 304.8, 1e-3)
}

func TestBadFitsAreRefused(t *testing.T) {
	for common, cause := range map[string]string{
		"A,0,0,0,0\n": "too few", "A,0,0,0,0\nB,0,0,5,5\nC,1,1,2,3\n": "coincident", "A,0,0,0,0\nB,1,1,1,1\nC,2,2,2,2\n": "one line",
		"A,0,0,0,0\nB,100,0,0,100\nC,30,80,80,30\n": "mirror",
	} {
		run, model := fitModel(t, planeHeader+common, "--method", "affine")
		run.refuses(1, cause)
		byModel(t, "", model).refuses(2, "does not exist")
	}
	trigpoint(t, "", "fit", "-", "--method", "helmert7").refuses(2, "--from")
	trigpoint(t, "", "fit", "-", "--method", "conformal", "--from", "EPSG:4326").refuses(2, "plane")
	trigpoint(t, "", "fit", sample("lauf-common.csv"), "--method", "conformal", "--exclude", "Z").refuses(1, "--exclude Z")
	for text, cause := range map[string]string{"[]": "not a model", `{"version": 3}`: "version 3", `{"version": 1, "method": "conformal"}`: "make it again"} {
		byModel(t, "", write(t, "bad.json", text)).refuses(2, "bad.json", cause)
	}
}

func TestAnUnnamedPlaneTakesTheGridsUnit(t *testing.T) {
	_, model := fitModel(t, planeHeader+"A,0,0,1000000,200000\nB,100,0,1000100,200000\nC,0,100,1000000,200100\n", "--method", "conformal")
	byModel(t, "easting,northing\n10,20\n", model, "--to", "EPSG:2263").says("taken to be EPSG:2263").row().near("out_easting", 1000010, 1e-4)
}

func TestAModelFittedWithoutHeightsChangesNone(t *testing.T) {
	common := write(t, "common.csv", "id,from_lat,from_lon,to_lat,to_lon\nA,52,-1,52.00045,-1.0015\nB,53,-1,53.0003,-1.0015\nC,52,-3,52.00042,-3.0013\n")
	model := filepath.Join(t.TempDir(), "model.json")
	trigpoint(t, "", "fit", common, "--method", "helmert3", "--from", "EPSG:4277", "--to", "EPSG:4258", "-o", model).exits(0)
	convert(t, "lat,lon,height\n52.3,-1.5,100\n", "EPSG:4277", "EPSG:4937", "--model", model).row().has("warning", "carried over").near("out_height", 100, 0)
}

func TestTranslationsAreRecoveredWithoutHeights(t *testing.T) {
	// PROJ made these with the shift (-22, 157, 176), and takes 45.2, -66.8 to the position below.
	common := write(t, "common.csv", "from_lat,from_lon,to_lat,to_lon\n45,-67,44.999953266,-66.999478814\n48,-67,47.999953776,-66.999449331\n"+
		"45,-64,44.999938246,-63.999377895\n48,-64,47.999937998,-63.999342703\n")
	model := filepath.Join(t.TempDir(), "model.json")
	trigpoint(t, "", "fit", common, "--method", "helmert3", "--from", "EPSG:4267+5702", "--to", "EPSG:4269+5703", "-o", model).exits(0).says("redundancy 5", "RMS residual 0.0000")
	trigpoint(t, "lat,lon\n45.2,-66.8\n", "convert", "-", "-o", "-", "--model", model).row().near("out_lat", 45.199951827, 2e-9).near("out_lon", -66.799470192, 2e-9)
	trigpoint(t, "lat,lon\n45.199951827,-66.799470192\n", "convert", "-", "-o", "-", "--model", model, "--inverse").row().near("out_lat", 45.2, 2e-9).near("out_lon", -66.8, 2e-9)
}

func TestAModelRemembersTheUnitOfALocalSystem(t *testing.T) {
	common := write(t, "common.csv", "from_easting,from_northing,to_easting,to_northing\n0,0,1000000,200000\n1000,0,1001000,200000\n0,1000,1000000,201000\n")
	model := filepath.Join(t.TempDir(), "model.json")
	apply := func(table string, flags ...string) outcome {
		return trigpoint(t, table, append([]string{"convert", "-", "-o", "-", "--model", model}, flags...)...)
	}
	trigpoint(t, "", "fit", common, "--method", "conformal", "--to", "EPSG:2263+6360", "--unit", "us-ft", "-o", model).exits(0)
	validate(t, "model", read(t, model))
	for _, flags := range [][]string{nil, {"--from", "local"}, {"--unit", "us-ft"}} {
		apply("easting,northing\n100,100\n", flags...).row().near("out_easting", 1000100, 1e-4)
	}
	apply("easting,northing\n1000100,200100\n", "--inverse", "--to", "local").row().near("out_easting", 100, 1e-4)
	trigpoint(t, "", "fit", common, "--method", "conformal", "--to", "EPSG:2263", "-o", model).exits(0)
	apply("easting,northing\n100,100\n", "--unit", "us-ft").says("fitted to numbers with no unit")
}
