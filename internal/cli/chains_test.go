package cli_test

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/schemas"
)

// levelGeoid lies that far above the ellipsoid, all over western Europe.
func levelGeoid(t *testing.T, name string, height float32) string {
	return write(t, name, string(testenv.GTX(testenv.Lattice{West: -10, South: 35, Step: 5, Columns: 6, Rows: 6,
		Value: func(_, _ float64) []float32 { return []float32{height} }})))
}

// runSteps runs a job of those steps on a table.
func runSteps(t *testing.T, table, from string, steps []string, flags ...string) outcome {
	t.Helper()
	job := "version: 1\nfrom: " + from + "\nsteps:\n- {" + strings.Join(steps, "}\n- {") + "}\n"
	return trigpoint(t, table, append([]string{"run", write(t, "job.yaml", job), "-"}, flags...)...)
}

func TestAGeoidIsAppliedOnce(t *testing.T) {
	testenv.NewHome(t)
	geoid := "geoid: " + levelGeoid(t, "own.gtx", 51)
	late := []string{"to: 25830", "to: 4937, " + geoid}
	runSteps(t, "lat,lon,orthometric height,geoid_height\n52.5,-1.5,100,49.5\n", "4258", late).row().near("out_height", 151, 1e-4)
	runSteps(t, "lat,lon,height\n52.5,-1.5,100\n", "4258", late).row().near("out_height", 151, 1e-4)
	runSteps(t, "lat,lon,ellipsoidal height\n52.5,-1.5,100\n", "4258", late).refuses(1, "ellipsoidal height already")

	const table = "lat,lon,height\n52.5,-1.5,100\n"
	runSteps(t, table, "4937", late).refuses(2, "added twice")
	runSteps(t, table, "4937", []string{"to: 25830, " + geoid, "to: 25831, " + geoid}).refuses(2, "above a geoid already")
	runSteps(t, table, "4937", []string{"to: 25830, " + geoid, "to: 4937"}).refuses(2, "give this step the geoid")
	runSteps(t, table, "4937", []string{"to: 25830, " + geoid, "to: 4258"}).row().near("out_height", 49, 1e-4)
	runSteps(t, table, "4937", []string{"to: 25830, " + geoid, "to: 4937, " + geoid}, "--strict").row().near("out_height", 100, 1e-4)
	runSteps(t, table, "4937", []string{"to: 25830, " + geoid, "to: 4937, geoid: " + levelGeoid(t, "own.gtx", 50)}).says("undone with another")
}

func TestGeoidHeightsServeInBothDirectionsAndAtAnyStep(t *testing.T) {
	testenv.NewHome(t)
	const table = "lat,lon,height,geoid_height,sd_e,sd_n,sd_u,sd_geoid_height\n52.5,-1.5,100,47,0.01,0.01,0.03,0.04\n52.5,-1.5,100,,,,,\n"
	rows := convert(t, table, "4937", "4258+5701").exits(0).rows()
	rows[0].has("ok").near("out_height", 53, 1e-4).near("out_sd_u", 0.05, 1e-5)
	rows[1].has("warning", "geoid height is blank").is("out_height", "")
	convert(t, table, "4258+5701", "4937").row().near("out_height", 147, 1e-4).near("out_sd_u", 0.05, 1e-5)
	runSteps(t, table, "4937", []string{"to: 25830", "to: 4936", "to: 25830+5701"}).row().near("out_height", 53, 1e-4).near("out_sd_u", 0.05, 1e-5)

	convert(t, "x,y,z,geoid_height\n6378237,0,0,17\n", "4978", "4326+5773").row().near("out_height", 83, 1e-4)

	// On the way back the geoid height's error goes with the geoid height.
	runSteps(t, table, "4258+5701", []string{"to: 4936, keep: xyz", "to: 4937, keep: gnss", "to: 25830+5701"}).exits(3).rows()[0].
		near("out_height", 100, 1e-4).near("out_sd_u", 0.03, 1e-5).near("gnss_height", 147, 1e-4).near("gnss_sd_u", 0.05, 1e-5).
		near("xyz_z", convert(t, "lat,lon,height\n52.5,-1.5,147\n", "4937", "4936").row().number("out_z"), 1e-4)

	// They are above the ellipsoid of the table's own datum.
	shifted := convert(t, "lat,lon,height\n52.5,-1.5,147\n", "4937", "4979", "--helmert", "tx=100").row().number("out_height")
	runSteps(t, table, "4258+5701", []string{"to: 4326+5701, helmert: {tx: 100}, keep: odn", "to: 4979"}).row().
		near("odn_height", 100, 1e-4).near("out_height", shifted, 1e-4)

	convert(t, "lat,lon,height,Geoid height (EGM96)\n52.5,-1.5,100,47\n", "4937", "4258+5701").says("header says EGM96")
	published := filepath.Dir(levelGeoid(t, "uk_os_OSGM15_GB.tif", 49))
	convert(t, table, "4937", "4258+5701", "--grid-dir", published, "-q").says("EPSG:7711", "geoid_height=").row().near("out_height", 53, 1e-4)
	convert(t, table, "4937", "4258+5701", "--grid-dir", published, "--columns", "geoid_height=").row().near("out_height", 51, 1e-4)
	const ofReceiver = "lat,lon,ellipsoidal height,Geoid separation\n52.5,-1.5,100,47\n"
	convert(t, ofReceiver, "4937", "4258+5701", "--grid-dir", published).says("is at hand").row().near("out_height", 51, 1e-4)
	convert(t, ofReceiver, "4937", "4258+5701", "--grid-dir", published, "--columns", "geoid_height=4", "--strict").row().near("out_height", 53, 1e-4)
	convert(t, "lat,lon,height\n52.5,-1.5,100\n", "4937", "4258+5738").refuses(2, "no geoid")
}

func TestAGeoidForAnotherVerticalDatum(t *testing.T) {
	testenv.NewHome(t)
	const table = "lat,lon,height\n52.5,4.4,100\n"
	byName := levelGeoid(t, "egm96_15.gtx", 43)
	convert(t, table, "4937", "4258+5709", "--geoid", byName, "-q").says("EGM96", "used for NAP height")
	convert(t, table, "4979", "4326+5773", "--geoid", byName, "--strict").exits(0)
	byMetadata := write(t, "geoid.tif", read(t, testenv.Reference(t, "grids", "nl_nsgi_nllat2018.tif")))
	convert(t, table, "4937", "4258+5709", "--geoid", byMetadata, "-q").says("9287")
}

const spanishControl = `id,from_easting,from_northing,to_easting,to_northing
P0,400000,4400000,400110.1,4400207
P1,450000,4400000,450110,4400207.2
P2,450000,4450000,450109.9,4450207
P3,400000,4450000,400110,4450206.9
`

func fitPlane(t *testing.T, control string) string {
	model := filepath.Join(t.TempDir(), "model.json")
	trigpoint(t, control, "fit", "-", "--method", "conformal", "--from", "25830", "--to", "23030", "-o", model).exits(0)
	return model
}

func TestAPlaneModelLeavesTheHeightOnItsEllipsoid(t *testing.T) {
	testenv.NewHome(t)
	const table = "easting,northing,ellipsoidal height\n420000,4420000,700\n"
	model := "model: " + fitPlane(t, spanishControl)
	runSteps(t, table, "25830", []string{model, "to: 4937, via: EPSG:1632"}).row().has("ok").near("out_height", 700, 1e-4)
	runSteps(t, table, "25830", []string{model, model + ", inverse: true", "to: 4937"}).row().has("ok").near("out_height", 700, 1e-4)
	backward := []string{model + ", inverse: true", "to: 4937"}
	runSteps(t, table, "23030", backward).refuses(1, "left the heights on the ellipsoid of European Datum 1950")
	runSteps(t, strings.Replace(table, "ellipsoidal ", "", 1), "23030", backward).row().has("warning", "carried over")
}

func TestAHeightComesBackThroughAGridWithNoWarning(t *testing.T) {
	grid := "grid: " + write(t, "own.gsb", constantGrid(3.6, 0.03))
	runSteps(t, "lat,lon,height\n45,-66,10\n", "4955", []string{"to: 4122, " + grid, "to: 4955, inverse: true, " + grid}).row().
		has("ok").near("out_height", 10, 0)
}

func TestEachSourceOfErrorHasOneIdentity(t *testing.T) {
	testenv.NewHome(t)
	const table = "lat,lon,sd_e,sd_n\n45,-66,0.005,0.005\n"
	sigmaAfter := func(from string, steps ...string) float64 {
		return runSteps(t, table, from, steps).row().number("out_sd_e")
	}
	runSteps(t, "lat,lon,sd_e,sd_n\n52.5,-1.5,0.005,0.005\n", "4326", []string{"to: 27700, via: EPSG:1314", "to: 4326, via: EPSG:1314"}).
		says("the way back undoes").row().near("out_sd_e", 0.005, 0)

	const helmert = "helmert: {tx: 5, sd_tx: 1, sd_ty: 1, sd_tz: 1}"
	testenv.Near(t, "there and back", sigmaAfter("4326", "to: 4269, "+helmert, "to: 4326, inverse: true, "+helmert), 0.005, 0)
	testenv.Near(t, "twice", sigmaAfter("4326", "to: 4269, "+helmert, "to: 4617, "+helmert), math.Hypot(2, 0.005), 1e-5)
	testenv.Near(t, "another", sigmaAfter("4326", "to: 4269, "+helmert, "to: 4617, "+strings.Replace(helmert, "5", "6", 1)), math.Hypot(math.Sqrt2, 0.005), 1e-5)

	// The grids' accuracy is 0.06 m along east.
	grid, copied, namesake := write(t, "a.gsb", constantGrid(1, 0.03)), write(t, "b.gsb", constantGrid(1, 0.03)), write(t, "a.gsb", constantGrid(2, 0.03))
	testenv.Near(t, "a copy", sigmaAfter("4122", "to: 4617, grid: "+grid, "to: 4122, inverse: true, grid: "+copied), 0.005, 0)
	testenv.Near(t, "a namesake", sigmaAfter("4122", "to: 4617, grid: "+grid, "to: 4122, inverse: true, grid: "+namesake), math.Hypot(0.06*math.Sqrt2, 0.005), 1e-5)

	const onGrid = "easting,northing,sd_e,sd_n\n420000,4420000,0,0\n"
	model, other := fitPlane(t, spanishControl), fitPlane(t, strings.Replace(spanishControl, "400110.1", "400110.3", 1))
	once := func(model string) float64 {
		return runSteps(t, onGrid, "25830", []string{"model: " + model}).row().number("out_sd_e")
	}
	back := func(model2 string) record {
		return runSteps(t, onGrid, "25830", []string{"model: " + model, "inverse: true, model: " + model2}).row()
	}
	back(write(t, "copy.json", read(t, model))).near("out_sd_e", 0, 0)
	back(other).near("out_sd_e", math.Hypot(once(model), once(other)), 2e-5)
}

func TestAGeoidsErrorCancelsOnTheWayBack(t *testing.T) {
	testenv.NewHome(t)
	grids := filepath.Dir(levelGeoid(t, "egm96_15.gtx", 48))
	const table = "lat,lon,height,sd_e,sd_n,sd_u\n52,-1,100,0.01,0.01,0.02\n"
	runSteps(t, table, "4979", []string{"to: 4326+5773, keep: msl", "to: 4979"}, "--grid-dir", grids).row().
		near("msl_sd_u", math.Hypot(1, 0.02), 1e-5).near("out_sd_u", 0.02, 0)
	// This geoid is on another datum, so each way visits that one.
	runSteps(t, table, "4937", []string{"to: 4258+5773", "to: 4937"}, "--grid-dir", grids).row().near("out_sd_u", 0.02, 0).near("out_sd_e", 0.01, 0)
}

func TestATimeDependentStepNeedsAnEpochBeforeAnyRow(t *testing.T) {
	const table = "lat,lon,height\n-23,133,600\n"
	for _, way := range [][]string{{"--helmert", "tx=1,dtx=0.1,epoch=2020"}, {"--via", "EPSG:8049"}} {
		convert(t, table, "7912", "7843", way...).refuses(1, "the points have no epoch")
		convert(t, table, "7912", "7843", append(way, "--epoch", "2020")...).row().has("ok")
	}
}

func TestEachRoutesAccuracyIsStated(t *testing.T) {
	testenv.NewHome(t)
	const london = "lat,lon,height\n51.5,-0.1,50\n"
	convert(t, london, "4258", "27700", "--accuracy", "3").says("accuracy 3 m, from 1 m (null shift) + 2 m")
	convert(t, london, "4277", "4326", "--helmert", "tx=1").says("accuracy not stated")
	convert(t, london, "4277", "4326", "--helmert", "tx=1,sd_tx=0.2,sd_ty=0.2,sd_tz=0.2").says("accuracy 0.2 m (by its sigmas)")
	convert(t, london, "4979", "4326+5773", "--geoid", levelGeoid(t, "egm96_15.gtx", 45)).says("accuracy of heights 1 m")
	own := write(t, "own.gsb", string(testenv.NTv2(binary.LittleEndian, testenv.Lattice{West: -2, South: 50, Step: 1, Columns: 4, Rows: 4,
		Value: func(_, _ float64) []float32 { return []float32{1, 1, 0.02, 0.02} }})))
	convert(t, london, "4277", "4258", "--grid", own).says("the grid gives each point its own")

	dir := t.TempDir()
	book, report, page := filepath.Join(dir, "out.xlsx"), filepath.Join(dir, "run.json"), filepath.Join(dir, "run.html")
	convert(t, london, "4277", "4326", "--via", "EPSG:1314", "-o", book, "--report", report, "--report", page).exits(0).says("accuracy 2 m")
	contains(t, read(t, page), "accuracy 2 m")
	var run schemas.Report
	must(t, json.Unmarshal([]byte(read(t, report)), &run))
	if metres := run.Files[0].Operations[0].AccuracyMetres; metres == nil || *metres != 2 {
		t.Errorf("the report has %+v", run.Files[0].Operations)
	}
	workbook, err := excelize.OpenFile(book)
	must(t, err)
	found, err := workbook.SearchSheet(workbook.GetSheetName(workbook.SheetCount-1), "accuracy 2 m", true)
	if must(t, err); len(found) != 1 {
		t.Errorf("the workbook's summary has the accuracy in %v", found)
	}
}

func TestASettingWithNoEffectGetsANote(t *testing.T) {
	testenv.NewHome(t)
	const table = "lat,lon,height\n40.02,-105,0\n"
	for _, flags := range []string{
		"--epoch 2010", "--input-error-only", "--confidence 99", "--out-angles dms", "--sd-unit mm", "--sheet Points", "--read-as sd_e=mm",
	} {
		key := strings.ReplaceAll(strings.TrimPrefix(strings.Fields(flags)[0], "--"), "-", "_")
		convert(t, table, "4979", "6342", append(strings.Fields(flags), "--strict")...).exits(0).says("the setting " + key + " had no effect")
	}
	convert(t, table, "4979", "32613", "--accuracy", "1").says("accuracy had no effect")
	convert(t, "easting,northing\n500000,4000000\n", "32613", "4326", "--angles", "grads", "--west-positive").says("angles had no", "west_positive had no")
	convert(t, "lat,lon\n51.5,-0.1\n", "4277", "4326", "--via", "EPSG:1314,EPSG:1195").says("no row took EPSG:1195")
	convert(t, "lat,lon,height,epoch\n-23,133,600,2018\n", "7912", "7843", "--epoch", "2020").says("every row has an epoch")

	used := convert(t, "lat,lon,height,sd_e,sd_n\n-23,133,600,5,5\n", "7912", "7843", "--epoch", "2020", "--accuracy", "1", "--sd-unit", "mm",
		"--height-unit", "m", "--angles", "degrees", "--confidence", "99", "--out-angles", "dms", "--input-error-only").exits(0)
	if strings.Contains(used.stderr, "no effect") {
		t.Error(used.stderr)
	}
}

func TestNoRowsSystemDecidesAnothersColumns(t *testing.T) {
	run := func(table string, flags ...string) outcome {
		return trigpoint(t, table, append([]string{"convert", "-"}, flags...)...).exits(0)
	}
	const head, onGlobe, onGrid = "id,crs,lat,lon,easting,northing\n", "A,EPSG:4326,46.5,-66.5,,\n", "B,EPSG:32619,,,691000,5152000\n"
	// The grid's rows may come long after the first ones.
	replaced := run(head+strings.Repeat(onGlobe, 500)+onGrid, "--to", "4326", "--replace").stdout
	if !strings.HasPrefix(replaced, "id,lat,lon,operation,status,note\n") || strings.Contains(replaced, "691000") {
		t.Errorf("old numbers are left in:\n%s...%s", replaced[:100], replaced[len(replaced)-100:])
	}
	contains(t, run(head+"C,EPSG:4326,46.5,-66.5,1,2\n", "--to", "3857", "--replace").stdout, "ok,[the row had easting=1 | northing=2]")
	contains(t, run("crs,easting,northing,height\nEPSG:6539,1000000,200000,30\n", "--to", "6347", "--replace").stdout, "the US survey foot")

	late := "crs,easting,northing,x,y,z\n" + strings.Repeat("EPSG:4978,,,6378137,0,0\n", 400) + "EPSG:32631,500000,0,,,\n"
	run(late, "--to", "4326").rows()[400].near("out_lon", 3, millimetreDegrees)

	rows := run(head+onGlobe+onGrid, "--to", "4326", "--add", "factors").rows()
	rows[0].is("out_scale", "")
	rows[1].near("out_scale", convert(t, "easting,northing\n691000,5152000\n", "32619", "4326", "--add", "factors").row().number("out_scale"), 0)

	rows = run("crs,lat,lon,x,y,z,sd_x,sd_y,sd_z\nEPSG:4326,0,0,,,,,,\nEPSG:4978,,,6378137,0,0,1,2,3\n", "--to", "4326").rows()
	rows[1].near("out_sd_e", 2, 1e-5)
}

func TestAGeoidFileIsAppliedOnTheDatumThatItsMetadataShows(t *testing.T) {
	testenv.NewHome(t)
	geoid := "geoid: " + testenv.Reference(t, "grids", "de_bkg_gcg2016.tif")
	// cct with +proj=vgridshift gives 252.0024.
	runSteps(t, "lat,lon,height\n50.2,9.5,300\n", "4937", []string{"to: 4314, via: EPSG:1776", "to: 31467+7837, via: EPSG:1776, " + geoid}).
		row().near("out_height", 252.0024, 1e-4)
	convert(t, "lat,lon,height\n50.2,9.5,300\n", "4314", "31467", "--geoid", levelGeoid(t, "own.gtx", 48), "-q").says("most belong to")
}

func TestACopyOfAGridUnderAnotherNameUndoesIt(t *testing.T) {
	testenv.NewHome(t)
	published := filepath.Dir(levelGeoid(t, "egm96_15.gtx", 48))
	steps := []string{"to: 4326+5773", "to: 4979, geoid: " + levelGeoid(t, "copy.gtx", 48)}
	runSteps(t, "lat,lon,height,sd_e,sd_n,sd_u\n52,-1,100,0,0,0.02\n", "4979", steps, "--grid-dir", published).row().near("out_sd_u", 0.02, 0)
}

func TestASitesHeightsAreThoseOfTheSystemThatItIsTiedTo(t *testing.T) {
	testenv.NewHome(t)
	model := filepath.Join(t.TempDir(), "model.json")
	trigpoint(t, spanishControl, "fit", "-", "--method", "conformal", "--to", "25830+5782", "-o", model).exits(0)
	const table = "easting,northing,orthometric height\n420000,4420000,700\n"
	runSteps(t, table, "local", []string{"model: " + model, "to: 4258+5782"}).row().near("out_height", 700, 0)
	runSteps(t, table, "local", []string{"model: " + model, "to: 4937, geoid: " + levelGeoid(t, "own.gtx", 50)}).row().near("out_height", 750, 0)
}

func TestAnElevationInASystemOfDepthsIsInDoubt(t *testing.T) {
	convert(t, "lat,lon,elevation\n52.2,-1.5,-30\n", "4258+5715", "4258+5714", "-q").says("read as a depth")
}

func TestASitesHeightsAreInItsOwnUnit(t *testing.T) {
	const control = "id,from_easting,from_northing,to_easting,to_northing\nA,0,0,1011000,194000\nB,1000,0,1012000,194000.02\nC,0,1000,1011000,195000\n"
	const table = "easting,northing,height\n300,300,100\n"
	model := filepath.Join(t.TempDir(), "model.json")
	fit := []string{"fit", "-", "--method", "conformal", "--to", "6539+6360", "-o", model}
	trigpoint(t, control, append(fit, "--unit", "us-ft")...).exits(0)
	convert(t, table, "local", "6539+6360", "--model", model, "--strict").row().near("out_height", 100, 1e-4)
	geoid := "geoid: " + write(t, "own.gtx", tiltedGeoid(-31, 0))
	above := runSteps(t, "lat,lon,height\n40.7,-73.9,100\n", "6319", []string{"to: 6347, " + geoid}).row().number("out_height")
	runSteps(t, "lat,lon,height\n40.7,-73.9,100\n", "6319", []string{"to: 6539, " + geoid, "inverse: true, model: " + model}).
		row().near("out_height", above/usFoot, 1e-3)
	trigpoint(t, control, fit...).exits(0)
	convert(t, table, "local", "6539+6360", "--model", model, "-q").says("heights were read as metres")
}

func TestTwoOperationsThatShareAGridKeepTheirDifference(t *testing.T) {
	// EPSG:7710 is stated to 1 m and EPSG:7709 to 0.03 m.
	runSteps(t, "lat,lon,sd_e,sd_n\n52,-1,0,0\n", "4326", []string{"to: 27700", "to: 4258"}, "--grid-dir", testenv.Reference(t, "grids")).
		row().near("out_sd_e", 0.97, 1e-3)
}
