package cli_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

func TestDatumChangesWithOfficialGrids(t *testing.T) {
	grids := []string{"--grid-dir", testenv.Reference(t, "grids")}
	// The expected values are PROJ's for the grid alone: cct with +proj=hgridshift, then the projection.
	row := convert(t, "easting,northing,sd_e,sd_n\n300000,800000,0,0\n", "EPSG:2200", "EPSG:2953", grids...).says("NAD83(CSRS)v2", "realisation").row().has("ok").
		near("out_easting", 2500002.8312, millimetre).near("out_northing", 7500003.1280, millimetre).near("out_sd_e", 0.054, 5e-4).near("out_sd_n", 0.017, 5e-4)
	contains(t, row.text("out_operation"), "EPSG:9237", "NB7783v2")
	convert(t, "easting,northing\n2500002.8312,7500003.1280\n", "EPSG:2953", "EPSG:2200", grids...).row().near("out_easting", 300000, millimetre).near("out_northing", 800000, millimetre)
	// Left to itself, cs2cs 9.1 takes the grid's result for WGS 84 and moves it a further 1.06 m. The same route gives the same figures.
	convert(t, "easting,northing\n300000,800000\n", "EPSG:2200", "EPSG:2953", append(grids, "--via", "EPSG:1688,EPSG:1946")...).row().
		near("out_easting", 2500002.7629, millimetre).near("out_northing", 7500002.0686, millimetre)

	for _, c := range []struct {
		from, to string
		a, b     [2]float64
	}{
		{"EPSG:4122", "EPSG:8237", [2]float64{46.24, -63.13}, [2]float64{46.240029263, -63.129962376}},
		{"EPSG:4122", "EPSG:8252", [2]float64{44.65, -63.57}, [2]float64{44.650031166, -63.569961304}},
		{"EPSG:4267", "EPSG:4269", [2]float64{33.081801, -110.045977}, [2]float64{33.081859608, -110.046617714}},
	} {
		convert(t, fmt.Sprintf("lat,lon\n%v,%v", c.a[0], c.a[1]), c.from, c.to, grids...).row().has("ok").near("out_lat", c.b[0], millimetreDegrees).near("out_lon", c.b[1], millimetreDegrees)
		convert(t, fmt.Sprintf("lat,lon\n%v,%v", c.b[0], c.b[1]), c.to, c.from, grids...).row().near("out_lat", c.a[0], millimetreDegrees).near("out_lon", c.a[1], millimetreDegrees)
	}
}

func TestOSTN15OfficialPoints(t *testing.T) {
	file := func(name string) string { return read(t, testenv.Reference(t, "gb", "OSTN15_OSGM15_Test"+name+".txt")) }
	grids := []string{"--grid-dir", testenv.Reference(t, "grids")}
	want := parseTable(t, file("Output_ETRStoOSGB"))
	rows := convert(t, file("Input_ETRStoOSGB"), "EPSG:4937", "EPSG:7405", grids...).exits(0).rows()
	for i, row := range rows {
		testenv.Near(t, row.text("PointID"), math.Hypot(row.number("out_easting")-want[i].number("OSGBEast"), row.number("out_northing")-want[i].number("OSGBNorth")), 0, 0.01)
		row.near("out_height", want[i].number("ODNHeight"), 0.01)
	}
	back := convert(t, file("Input_OSGBtoETRS"), "EPSG:7405", "EPSG:4937", grids...).exits(0).rows()
	checked := 0
	for _, want := range parseTable(t, file("Output_OSGBtoETRS")) {
		if want.text("Iteration No./RESULT") == "RESULT" {
			lat := want.number("ETRSEast/Lat")
			back[checked].near("out_lat", lat, 10*millimetreDegrees).near("out_lon", want.number("ETRSNorth/Long"), 10*millimetreDegrees/math.Cos(lat*math.Pi/180)).
				near("out_height", want.number("ETRSHeight"), 0.01)
			checked++
		}
	}
	if len(rows) != 40 || checked != 40 {
		t.Errorf("checked %d and %d points, want 40", len(rows), checked)
	}
}

func TestRegistryHelmertAddsItsStatedAccuracy(t *testing.T) {
	const table = "easting,northing,sd_e,sd_n\n400500,6500000,0.02,0.02\n"
	row := convert(t, table, "EPSG:28350", "EPSG:7850").row().near("out_easting", 400500.998, millimetre).near("out_northing", 6500001.495, millimetre).
		near("out_sd_e", math.Hypot(0.02, 0.01), 1e-5)
	contains(t, row.text("out_operation"), "EPSG:8048")
	convert(t, table, "EPSG:28350", "EPSG:7850", "--input-error-only").row().near("out_sd_e", 0.02, 1e-5)
	convert(t, "lat,lon,height,sd_e,sd_n,sd_u\n-31,116,0,0,0,0\n", "EPSG:4939", "EPSG:7843").row().near("out_sd_u", 0.01, 1e-5)
}

func TestAMissingGridIsNeverPassedOver(t *testing.T) {
	testenv.NewHome(t)
	input := write(t, "nb.csv", "easting,northing\n300000,800000\n")
	trigpoint(t, "", "convert", input, "--from", "EPSG:2200", "--to", "EPSG:2953").refuses(1, "NB7783v2", "cdn.proj.org", "--grid-dir")
	if files, _ := filepath.Glob(filepath.Join(filepath.Dir(input), "*")); len(files) != 1 {
		t.Errorf("files: %v", files)
	}
	const london = "lat,lon\n51.5,-0.1\n"
	convert(t, london, "EPSG:4258", "EPSG:27700").refuses(1, "OSTN15", "EPSG:1314", "--accuracy 3")
	convert(t, london, "EPSG:4258", "EPSG:27700", "--accuracy", "2.9").refuses(1, "OSTN15")
	contains(t, convert(t, london, "EPSG:4258", "EPSG:27700", "--accuracy", "30").row().text("out_operation"), "EPSG:1149", "EPSG:1314")
	convert(t, london, "EPSG:4258", "EPSG:4326", "--accuracy", "0.5").refuses(1, "--accuracy 0.5")
	convert(t, "lat,lon\n-30,100\n", "EPSG:4277", "EPSG:4326", "--no-area-check").refuses(1, "area of use", "--via")

	explained := trigpoint(t, "", "explain", "--from", "EPSG:2200", "--to", "EPSG:2953").exits(0).stdout
	contains(t, explained, " 1. accuracy 1.5 m\n    EPSG:9237", "NB7783v2", "missing", "EPSG:9106", "another region")
}

// constantGrid shifts everything in the Maritimes north by the given arc-seconds.
func constantGrid(arcSeconds, accuracy float32) string {
	return string(testenv.NTv2(binary.LittleEndian, testenv.Lattice{West: -70, South: 43, Step: 1, Columns: 12, Rows: 5,
		Value: func(_, _ float64) []float32 { return []float32{arcSeconds, 0, accuracy, 2 * accuracy} }}))
}

func TestRouteChoice(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	for name, shift := range map[string]float32{"nb7783V2.gsb": 1, "PE7783V2.GSB": 2, "NS778302.gsb": 3, "ntv2_0.gsb": 4, "us_noaa_conus.tif": 5} {
		write(t, filepath.Join(dir, name), constantGrid(shift, 0))
	}
	const moncton, charlottetown, fredericton = "lat,lon,sd_e,sd_n\n46.1,-64.8,0,0\n", "lat,lon\n46.24,-63.13\n", "lat,lon\n46,-66.6\n"
	shifted := func(table, from, to string, flags ...string) (float64, outcome) {
		// Going through the projected system and back gives the route that system's area.
		base := map[string]string{"EPSG:2200": "EPSG:4122", "EPSG:2290": "EPSG:4122", "NB1977": "EPSG:4267"}[from]
		job := fmt.Sprintf("version: 1\nfrom: %s\ngrid_dir: %s\nsteps:\n- to: %s\n- {to: %s%s}\n", map[bool]string{true: from, false: base}[base == ""], dir, from, to, strings.Join(flags, ""))
		run := trigpoint(t, table, "run", write(t, "job.yaml", job), "-")
		return math.Round((run.row().number("out_lat") - run.row().number("lat")) * 3600), run
	}
	for _, c := range []struct {
		table, from, to, flags string
		want                   float64
		competes               bool
	}{
		{moncton, "EPSG:2200", "EPSG:4617", "", 1, false},
		{charlottetown, "EPSG:2290", "EPSG:4617", "", 2, false},
		{moncton, "EPSG:4122", "EPSG:4617", "", 3, true},
		{moncton, "EPSG:4122", "EPSG:4617", ", via: [EPSG:9236, EPSG:9237]", 1, false},
		{charlottetown, "EPSG:4122", "EPSG:4617", ", via: [EPSG:9236, EPSG:9237]", 2, false},
		{fredericton, "NB1977", "EPSG:4269", "", 4, false},
		{fredericton, "EPSG:4267", "EPSG:4269", "", 5, true},
	} {
		got, run := shifted(c.table, c.from, c.to, c.flags)
		if competes := strings.Count(run.stderr, "two regional") == 1; got != c.want || competes != c.competes {
			t.Errorf("%s to %s%s took grid %v, want %v:\n%s", c.from, c.to, c.flags, got, c.want, run.stderr)
		}
	}
	// A grid with no accuracy of its own gets the registry's.
	_, run := shifted(moncton, "EPSG:2200", "EPSG:4617")
	run.row().near("out_sd_e", 1.5, 1e-9)
	convert(t, "lat,lon\n47.5,-66\n46,-66\n", "EPSG:4122", "EPSG:8237", "--grid-dir", dir).exits(3).rows()[0].has("error", "off the grid nb7783V2.gsb")
	convert(t, moncton, "EPSG:4122", "EPSG:4617", "--via", "EPSG:1314").refuses(2, "EPSG:1314", "explain")
}

func TestGridsAndGeoidsByName(t *testing.T) {
	testenv.NewHome(t)
	shifts := write(t, "own.gsb", constantGrid(3.6, 0.03))
	convert(t, "lat,lon,sd_e,sd_n\n45,-66,0,0.04\n", "EPSG:4122", "EPSG:4617", "--grid", shifts).row().near("out_lat", 45.001, 1e-9).near("out_sd_e", 0.06, 1e-5).near("out_sd_n", 0.05, 1e-5)
	convert(t, "lat,lon\n45,-66\n", "EPSG:4617", "EPSG:4122", "--grid", shifts, "--inverse").row().near("out_lat", 44.999, 1e-9)
	convert(t, "lat,lon\n45,-66\n", "EPSG:4617", "EPSG:4122", "--grid", write(t, "NB7783v2.gsb", constantGrid(3.6, 0))).says("backward").row().near("out_lat", 44.999, 1e-9)
	convert(t, "lat,lon,height\n45,-66,10\n", "EPSG:4122", "EPSG:4955", "--grid", shifts).row().has("warning", "carried")

	geoid := write(t, "egm96_15.gtx", string(testenv.GTX(testenv.Lattice{West: 290, South: 40, Step: 1, Columns: 10, Rows: 10,
		Value: func(_, lat float64) []float32 { return []float32{float32(lat - 65)} }})))
	const table = "lat,lon,height,sd_e,sd_n,sd_u\n45.5,-66,10,0.01,0.01,0\n45.5,-66,,,,\n"
	rows := convert(t, table, "EPSG:4979", "EPSG:4326+5773", "--grid-dir", filepath.Dir(geoid)).exits(0).rows()
	rows[0].near("out_height", 29.5, 1e-4).near("out_sd_u", 1, 1e-5)
	rows[1].has("ok").is("out_height", "")
	convert(t, table, "EPSG:4326+5773", "EPSG:4979", "--grid-dir", filepath.Dir(geoid)).row().near("out_height", -9.5, 1e-4)
	convert(t, table, "EPSG:4979", "EPSG:32619", "--geoid", geoid).row().near("out_height", 29.5, 1e-4)
	convert(t, "lat,lon,ortho_ht\n45.5,-66,10\n", "EPSG:4326", "EPSG:4979", "--geoid", geoid).row().near("out_height", -9.5, 1e-4)
	// A geoid on a third datum changes the height and leaves the position alone.
	convert(t, table, "EPSG:4955", "EPSG:4617+5773", "--grid-dir", filepath.Dir(geoid), "--input-error-only").row().near("out_lat", 45.5, 0).near("out_height", 29.5, 2)

	convert(t, table, "EPSG:4979", "EPSG:4326+5773").rows()[0].has("error", "us_nga_egm96_15.tif")
	convert(t, table, "EPSG:4122", "EPSG:4617", "--grid", geoid).refuses(1, "egm96_15.gtx", "geoid model")
	convert(t, table, "EPSG:4122", "EPSG:4617", "--grid", write(t, "cut.gsb", constantGrid(1, 1)[:500])).refuses(1, "cut.gsb", "shorter")
	convert(t, "lat,lon\n46,-66\n", "EPSG:4122", "EPSG:8237", "--grid-dir", filepath.Dir(write(t, "NB7783v2.gsb", "<html>Not found</html>"))).refuses(1, "NB7783v2.gsb")
}

func TestEpochs(t *testing.T) {
	// Alice Springs, from the GDA2020 Technical Manual's example of the plate motion model.
	const table = "x,y,z,epoch\n-4052052.6588,4212835.9938,-2545104.6946,2018.0\n-4052052.6588,4212835.9938,-2545104.6946,\n-4052052.6588,4212835.9938,-2545104.6946,2018-01-01\n"
	rows := convert(t, table, "EPSG:7789", "EPSG:7842").exits(3).rows()
	rows[1].has("error", "--epoch")
	for _, row := range []record{rows[0], rows[2], convert(t, table, "EPSG:7789", "EPSG:7842", "--epoch", "2018").exits(0).rows()[1]} {
		row.near("out_x", -4052052.7373, 2e-4).near("out_y", 4212835.9835, 2e-4).near("out_z", -2545104.5867, 2e-4)
	}
}

func TestNetworksThatSpanZones(t *testing.T) {
	const table = "easting,northing,crs\n4381021.928,4946528.964,NS1977-4\n5618978.072,4946528.964,ns1977-5\n1,2,EPSG:99999\n1,2,\n"
	rows := trigpoint(t, table, "convert", "-", "--to", "EPSG:4267").exits(3).rows()
	rows[0].near("out_lon", -63, millimetreDegrees)
	rows[1].near("out_lon", -63, millimetreDegrees)
	rows[2].has("error", `crs "EPSG:99999"`)
	rows[3].has("error", "no system")
	trigpoint(t, "easting,northing\n1,2\n", "convert", "-", "--to", "EPSG:4267").refuses(2, "--from")

	rows = convert(t, "lat,lon\n45.5,-61.5\n44.5,-64.5\n30,-64\n", "EPSG:4267", "NS1977-4", "--to", "NS1977-5").exits(3).rows()
	rows[0].is("out_crs", "NS1977-4").near("out_easting", 4500000, 0)
	rows[1].is("out_crs", "NS1977-5").near("out_easting", 5500000, 0)
	rows[2].has("error", "none of the target")
}

func TestDatumsAreNeverTakenAsEqual(t *testing.T) {
	const table = "lat,lon\n45,-66\n"
	convert(t, table, "EPSG:4267", "+proj=longlat +ellps=GRS80").refuses(2, "different datums", "--helmert")
	convert(t, table, "EPSG:4157", "EPSG:4009").refuses(2, "different datums")
	convert(t, table, "EPSG:4267", "EPSG:4269", "--helmert", "tx=1,rz=1").refuses(2, "convention")
	convert(t, table, "EPSG:4326", "+proj=longlat +ellps=WGS84").exits(0).says("names no datum")
}

func TestANamedGeoidIsAppliedOnItsOwnDatum(t *testing.T) {
	testenv.NewHome(t)
	level := string(testenv.GTX(testenv.Lattice{West: -5, South: 50, Step: 1, Columns: 9, Rows: 5, Value: func(_, _ float64) []float32 { return []float32{48} }}))
	const table = "lat,lon,height\n52,-1,100\n"
	for _, name := range []string{"egm96_15.gtx", "own.gtx"} {
		// cs2cs puts this WGS 72 point 103.0676 m above the ellipsoid of WGS 84.
		geoid := write(t, name, level)
		convert(t, table, "EPSG:4985", "EPSG:4326+5773", "--geoid", geoid).says("belong to the datum World Geodetic System 1984").row().near("out_height", 103.0676-48, 1e-4)
		convert(t, table, "EPSG:4326+5773", "EPSG:4985", "--geoid", geoid).row().near("out_height", 148-3.0676, 1e-4)
	}
}

func TestAccuracyBandsThatArePlaceholders(t *testing.T) {
	testenv.NewHome(t)
	shifts := write(t, "NB7783v2.gsb", constantGrid(3.6, 0.00003))
	convert(t, "lat,lon,sd_e,sd_n\n45,-66,0,0\n", "EPSG:4122", "EPSG:4617", "--grid", shifts).row().near("out_sd_e", 1.5, 1e-9)
}

func TestGenericDatumsAndTheirRealisations(t *testing.T) {
	testenv.NewHome(t)
	const toronto = "lat,lon\n43.7,-79.4\n"
	generic := convert(t, toronto, "EPSG:4326", "EPSG:4617").row()
	convert(t, toronto, "EPSG:4326", "EPSG:8255").row().near("out_lat", generic.number("out_lat"), 0).near("out_lon", generic.number("out_lon"), 0)
	convert(t, toronto, "EPSG:4617", "EPSG:8237", "--epoch", "2010").refuses(2, "which of its realisations")
	convert(t, toronto, "EPSG:4617", "EPSG:8237", "--helmert", "tx=0").row().near("out_lat", 43.7, 1e-9)
}

func TestAWorldwideSystemIsAtHomeEverywhere(t *testing.T) {
	convert(t, "lat,lon,height\n52,-1,100\n", "EPSG:4979", "EPSG:4937", "--strict").exits(0)
}

func TestAGivenChangeLeadsFromOneDatum(t *testing.T) {
	testenv.NewHome(t)
	const mixed = "crs,lat,lon\nEPSG:4267,46,-66\nEPSG:4269,46,-66\n"
	run := func(table string, flags ...string) outcome {
		return trigpoint(t, table, append([]string{"convert", "-", "-o", "-", "--to", "EPSG:4269"}, flags...)...)
	}
	shifts := write(t, "us_noaa_conus.tif", constantGrid(3.6, 0))
	for _, way := range [][]string{{"--helmert", "tx=-22,ty=157,tz=176"}, {"--grid", shifts}, {"--via", "EPSG:1241", "--grid-dir", filepath.Dir(shifts)}} {
		rows := run(mixed, way...).exits(0).rows()
		rows[0].near("out_lat", convert(t, "lat,lon\n46,-66\n", "EPSG:4267", "EPSG:4269", way...).row().number("out_lat"), 0)
		rows[1].near("out_lat", 46, 0).near("out_lon", -66, 0)
	}
	run(mixed+"EPSG:4122,46,-66\n", "--helmert", "tx=1").refuses(1, "only one", "--from")
	run(mixed+"EPSG:4122,46,-66\n", "--helmert", "tx=1", "--from", "EPSG:4267").exits(3).rows()[2].has("error", "not known to lead from")
}

func TestNationalOperationsAreAtHome(t *testing.T) {
	testenv.NewHome(t)
	convert(t, "easting,northing\n652000,6862000\n", "EPSG:2154", "EPSG:25831", "--strict").exits(0)
	first, _, _ := strings.Cut(trigpoint(t, "", "explain", "--from", "EPSG:20255", "--to", "EPSG:7899").exits(0).stdout, "EPSG:8446")
	contains(t, first, "EPSG:1803", "EPSG:8048")
}
