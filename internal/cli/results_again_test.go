package cli_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// made is a table with results.
func made(t *testing.T, table, from, to string, flags ...string) string {
	t.Helper()
	return convert(t, table, from, to, flags...).exits(0).stdout
}

func (o outcome) neverSays(fragment string) outcome {
	if o.t.Helper(); strings.Contains(o.stderr, fragment) {
		o.t.Errorf("%q is in:\n%s", fragment, o.stderr)
	}
	return o
}

func TestResultsAreReadAsAWhole(t *testing.T) {
	testenv.NewHome(t)
	const table = "id,lat,lon,cov_ee,cov_en,cov_nn\nA,52.5,-1.5,25e-6,10e-6,25e-6\n"
	for _, flags := range [][]string{nil, {"--prefix", "bng_"}, {"--add", "factors", "--confidence", "50"}} {
		again := convert(t, made(t, table, "4326", "27700", append(flags, "--via", "EPSG:1314")...), "27700", "4277", "--prefix", "new_", "--strict")
		contains(t, again.exits(0).stdout, ",2.00001,2.00001,")
	}
	// Results that have no sigmas do not borrow the input's.
	convert(t, "lat,lon,sd_e,sd_n,out_easting,out_northing\n52,-1,0.01,0.01,468000,234000\n", "27700", "4277").row().lacks("out2_sd_e")
	all := made(t, "x,y,z,sd_x,sd_y,sd_z\n6378137,0,0,1,2,3\n", "4978", "4979", "--add", "covariance,arcsec")
	convert(t, all, "4979", "4978", "--strict").row().near("out2_sd_x", 1, 1e-5).near("out2_sd_z", 3, 1e-5)

	kept := runSteps(t, table, "4326", []string{"to: 27700, via: EPSG:1314, keep: bng", "to: 4277"}).exits(0).stdout
	convert(t, kept, "27700", "4277").row().near("out2_sd_e", 2, 1e-3)
}

func TestTheSetThatIsInTheSourceSystemIsChosen(t *testing.T) {
	testenv.NewHome(t)
	twoDatums := made(t, "lat,lon\n52.5,-1.5\n", "4326", "4277", "--via", "EPSG:1314")
	convert(t, twoDatums, "4326", "4326", "--strict").row().near("out2_lat", 52.5, 0)
	onAiry := convert(t, twoDatums, "4277", "4277", "--strict").row()
	onAiry.near("out2_lat", onAiry.number("out_lat"), 0)

	convert(t, made(t, "lat,lon\n52.5,-1.5\n", "4326", "4326"), "4326", "4326", "--strict").row().near("out2_lat", 52.5, 0)
	twoGrids := made(t, "easting,northing\n1000000,200000\n", "6539", "6347")
	lon := convert(t, twoGrids, "6539", "6318").row().number("out2_lon")
	convert(t, twoGrids, "6347", "6318").row().near("out2_lon", lon, millimetreDegrees)

	// Two zones' numbers look alike.
	const nearEdge = "easting,northing\n729000,5150000\n"
	convert(t, made(t, nearEdge, "32619", "32620"), "32620", "4326").refuses(1, "more than one set", "easting=3,northing=4")
	convert(t, made(t, nearEdge, "32619", "32622"), "32622", "4326").refuses(1, "more than one set")
	titled := convert(t, "UTM zone 19\n"+made(t, nearEdge, "32619", "32620"), "32620", "32619").exits(0)
	contains(t, titled.neverSays("says zone").stdout, ",729000.0000,5150000.0000,")

	convert(t, made(t, "lat,lon\n52.5,-1.5\n", "4326", "27700", "--via", "EPSG:1314"), "29903", "4300", "-q").says("lead to another datum")
}

func TestAColumnOfSystemsOrZonesSpeaksOfItsOwnSet(t *testing.T) {
	zoned := made(t, "UTM zone,easting,northing\n19,729000,5150000\n", "32619", "32620")
	convert(t, zoned, "32620", "32619", "--columns", "easting=out_easting,northing=out_northing").row().near("out2_easting", 729000, millimetre)

	mixed := trigpoint(t, "crs,easting,northing\nEPSG:32619,500000,5150000\nEPSG:32620,500000,5150000\n", "convert", "-", "--to", "3857").exits(0).stdout
	rows := convert(t, mixed, "3857", "4326").says("results that are in EPSG:3857").exits(0).rows()
	rows[1].near("out2_lon", -63, millimetreDegrees)
	trigpoint(t, mixed, "convert", "-", "--to", "4326").says(`crs, easting [metre]`).row().near("out2_lon", -69, millimetreDegrees)

	spread := made(t, "lat,lon\n46,-69\n46,-63\n", "4326", "32619", "--to", "32620")
	for _, flags := range [][]string{nil, {"--from", "32619"}} {
		trigpoint(t, spread, append([]string{"convert", "-", "--to", "4326"}, flags...)...).exits(0).rows()[1].near("out2_lon", -63, millimetreDegrees)
	}
	convert(t, spread, "4326", "4326").says("columns:   lat").exits(0)
}

func TestAHeightThatWasPassedThroughKeepsItsUnit(t *testing.T) {
	inFeet := made(t, "lat,lon,height,sd_e,sd_n,sd_u\n40.7,-73.9,100,0.01,0.01,0.05\n", "6319", "6539")
	convert(t, inFeet, "6539", "6319", "-q").says("not converted with the coordinates").row().near("out2_height", 100, 0).near("out2_sd_u", 0.05, 0)
	convert(t, inFeet, "6539", "6319", "--read-as", "height=ellipsoidal", "--strict").row().near("out2_height", 100, 0)
	convert(t, strings.Replace(inFeet, "height", "ellipsoidal height", 1), "6539", "6319", "--strict").row().near("out2_height", 100, 0)

	const grid = "easting,northing,ellipsoidal height\n1000000,200000,100\n"
	convert(t, made(t, grid, "6539", "6318"), "6318", "6319", "-q").says("in the metre", "height=us-ft")
	scaled := made(t, grid+"1001000,200000,100\n", "6539", "6318")
	convert(t, scaled, "6318", "6319").refuses(1, "whose coordinates are in ft", "height=us-ft")
	convert(t, scaled, "6318", "6319", "--read-as", "height=us-ft", "--strict").row().near("out2_height", 30.48006, 1e-4)

	convert(t, made(t, "lat,lon,height\n40.7,-73.9,100\n", "6319", "6539", "--replace"), "6539", "6319", "-q").says("not converted with the coordinates")
}

func TestAHeightThatWasPassedThroughKeepsItsEllipsoid(t *testing.T) {
	testenv.NewHome(t)
	const table, via = "lat,lon,ellipsoidal height\n52.5,-1.5,1500\n", "--via=EPSG:1314"
	onGrid := made(t, table, "4979", "27700", via)
	convert(t, onGrid, "27700", "4979", via, "--strict").row().near("out2_height", 1500, 0).near("out2_lon", -1.5, 2e-9).near("out2_lat", 52.5, 2e-9)
	convert(t, onGrid, "27700", "4937", "--helmert", "tx=400").row().is("out2_status", "warning").near("out2_height", 1500, 0)
	onAiry := convert(t, "lat,lon,height\n52.5,-1.5,1500\n", "4277", "4979", via).row().number("out_height")
	convert(t, onGrid, "27700", "4979", via, "--read-as", "height=as-is").row().near("out2_height", onAiry, 0.01)
}

func TestAResultsHeightKeepsItsSurface(t *testing.T) {
	testenv.NewHome(t)
	geoid := levelGeoid(t, "own.gtx", 48)
	for _, system := range []string{"4258", "25830"} {
		levelled := made(t, "x,y,z\n3889000,-101800,5037000\n", "4936", system, "--geoid", geoid)
		convert(t, levelled, system, "4936").refuses(1, "above the geoid")
		convert(t, levelled, system, "4936", "--geoid", geoid).row().near("out2_x", 3889000, millimetre)
	}
}

func TestAJobsGeoidDoesNotVouchForAHeightThatWasPassedThrough(t *testing.T) {
	onGrid := made(t, "lat,lon,height\n52,-1,100\n", "4937", "25830")
	convert(t, onGrid, "25830", "4937", "--geoid", levelGeoid(t, "own.gtx", 48), "-q").says("taken for an orthometric height")
}

func TestResultsBringTheirDoubtsAlong(t *testing.T) {
	testenv.NewHome(t)
	first := convert(t, "lat,lon,sd_e,sd_n\n52.5,-1.5,0.005,0.005\n52.5,3.5,0,0\nx,0,0,0\n", "4326", "27700", "--via", "EPSG:1314").exits(3).stdout
	rows := convert(t, first, "27700", "4326", "--via", "EPSG:1314", "--no-area-check", "-q").exits(3).says("been through EPSG:1314").rows()
	rows[0].is("out2_status", "ok").near("out2_sd_e", 2*math.Sqrt2, 1e-3)
	contains(t, rows[1].is("out2_status", "warning").text("out2_note"), "see out_note")
	contains(t, rows[2].is("out2_status", "error").text("out2_note"), "rejected when these results were made")
}

func TestResultsServeLinesAndFits(t *testing.T) {
	testenv.NewHome(t)
	points := write(t, "points.csv", made(t, "id,lat,lon\n+A1,46.5,-66.5\nB,46.6,-66.5\n", "4269", "26919"))
	for _, lines := range []string{"from,to\n+A1,B\n", "from,to\n'+A1,B\n"} {
		// GeodSolve gives 11116.2060 m.
		trigpoint(t, lines, "inverse", "-", "--points", points, "--crs", "26919").row().near("out_distance", 11116.2060, millimetre)
	}

	const control = "id,lat,lon,height,sd_e,sd_n\nA,52,-1,10,0.01,0.01\nB,53,-1,20,0.01,0.01\nC,52,0,30,0.01,0.01\nD,53,0.5,40,0.01,0.01\n"
	both, model := made(t, control, "4326", "4277", "--helmert", "tx=-370,ty=110,tz=-430"), filepath.Join(t.TempDir(), "model.json")
	fit := func(table, from, to string, flags ...string) outcome {
		return trigpoint(t, table, append([]string{"fit", "-", "--method", "helmert3", "--from", from, "--to", to, "-o", model}, flags...)...)
	}
	fit(both, "4326", "4277").refuses(1, "more than one set")
	fit(both, "4326", "4277", "--columns", "from_lat=lat,from_lon=lon").exits(0).says("horizontal positions only", `to_sd_e = "out_sd_e"`)
	convert(t, "lat,lon\n52.5,-0.5\n", "4326", "4277", "--model", model).row().
		near("out_lon", convert(t, "lat,lon\n52.5,-0.5\n", "4326", "4277", "--helmert", "tx=-370,ty=110,tz=-430").row().number("out_lon"), millimetreDegrees)
	fit(made(t, control, "4326", "27700", "--via", "EPSG:1195"), "27700", "4326").exits(0).says("tx = 37", "ty = -11")
}

// A US survey foot is 1200/3937 m.
const usFoot = 1200.0 / 3937

func TestReplacedResultsAreReadAsAWhole(t *testing.T) {
	const inFeet = "id,easting,northing,height,sd_e,sd_n,note\nA,1095000,212000,400,0.1,0.1,iron pin\n"
	twice := made(t, made(t, inFeet, "2263+6360", "26918+5703"), "26918+5703", "4269+5703", "--replace")
	contains(t, twice, "note,lon,lat,out_height,out_sd_e,")
	convert(t, twice, "4269+5703", "4269+5703", "-q").says("of the same run").row().near("out2_height", 400*usFoot, 1e-4).near("out2_sd_e", 0.1*usFoot, 2e-5)

	// The replacing results take the names of those that they replace, beside the operation that gave those.
	onAnother := made(t, "Easting,Northing\n457181,253150\n", "27700", "32630", "--via", "EPSG:1314")
	renamed := made(t, onAnother, "32630", "25830", "--replace")
	convert(t, renamed, "25830", "4258").refuses(1, "more than one set")

	onAiry := made(t, "lat,lon,Ellipsoidal Height (m)\n52.2,-1.2,300\n", "4979", "4277", "--via", "EPSG:1314")
	convert(t, made(t, onAiry, "4277", "27700", "--replace"), "27700", "4979", "--via", "EPSG:1314").neverSays("another datum").
		row().near("out2_height", 300, 1e-4)

	levelled := made(t, "lat,lon,height\n52.2,-1.2,300\n", "4937", "25830", "--geoid", levelGeoid(t, "own.gtx", 48), "--replace")
	convert(t, levelled, "25830", "4937").refuses(1, "above the geoid")

	// The results' easting, northing and note find their names taken.
	crowded := made(t, "lat,lon,sd_e,sd_n,easting,northing,note\n0,3,0.5,0.5,1,2,x\n", "4326", "32631", "--replace")
	contains(t, convert(t, crowded, "32631", "4326", "--prefix", "new_").exits(0).stdout, ",0.000000000,3.000000000,0.50000,")

	labelled := convert(t, "id,easting,northing,height\n,m,m,m\nA,618187,4511947,100\n", "26918+5703", "2263+6360", "--replace").says("row of units")
	convert(t, labelled.stdout, "2263+6360", "26918+5703").refuses(1, "before results replaced it")
	contains(t, convert(t, labelled.stdout, "2263+6360", "26918+5703", "--read-as", "height=us-ft").exits(0).stdout, ",618187.0000,4511947.0000,100.0000,")

	convert(t, made(t, "lat,lon,height\n40.75,-73.6,300\n", "4269+5703", "2263", "--replace"), "2263+6360", "26918+5703", "-q").says("not converted with")
	convert(t, made(t, "lat,lon,height\n40.75,-73.6,300\n", "4269+5703", "2263+6360", "--replace"), "2263+6360", "26918+5703", "--strict").
		row().near("out_height", 300, 1e-4)
}

func TestTheInputsOtherHeightsKeepTheirMeaningBesideResults(t *testing.T) {
	testenv.NewHome(t)
	const table = "lat,lon,height,geoid_height\n40.7,-73.9,100,-32\n"
	convert(t, made(t, table, "6319", "6539+6360"), "6539+6360", "6319", "--strict").row().near("out2_height", 100, 1e-4)
	convert(t, made(t, table, "6319", "6539+6360", "--replace"), "6539+6360", "6319", "-q").says("geoid_height=m")
	convert(t, made(t, table, "4979", "4985", "--replace"), "4985", "4322+5773").refuses(1, "is missing")

	geocentric := made(t, "X (m),Y (m),Z (m)\n3916633.0815,-82041.7676,5016592.0725\n", "4936", "25830")
	convert(t, geocentric, "25830+5701", "25830+5701").row().is("out2_height", "")

	inFeet := made(t, "easting,northing,height\n618187,4511947,100\n", "26918+5703", "26918+6360")
	convert(t, inFeet, "26918+5703", "4269+5703").refuses(1, "more than one set")

	inMillimetres := made(t, "lat,lon,Ellipsoidal height,sd_e,sd_n,sd_u\n52.2,-1.2,150,10,10,20\n", "4937", "25830", "--sd-unit", "mm")
	convert(t, inMillimetres, "25830", "4937").refuses(1, "sd_u=mm")
	convert(t, inMillimetres, "25830", "4937", "--sd-unit", "mm").row().near("out2_sd_u", 0.02, 1e-5).near("out2_sd_e", 0.01, 1e-5)

	levelled := made(t, "lat,lon,height\n52,-1,100\n", "4937", "4258+5701", "--geoid", levelGeoid(t, "own.gtx", 48))
	convert(t, levelled, "4937", "4937").row().near("out2_height", 100, 0)
	convert(t, levelled, "4258+5701", "4258+5701").row().near("out2_height", 52, 0)
}

func TestWhatAFileCannotShowOfAPassedThroughHeightIsDoubted(t *testing.T) {
	besideGeoid := made(t, "lat,lon,height,geoid_height\n52.5,-1.5,100,49\n", "4937", "25830")
	convert(t, besideGeoid, "25830", "4937", "-q").says("taken for an orthometric height")

	replaced := made(t, "lat,lon,Ellipsoidal height (m),sd_e,sd_n,sd_u\n33.39,-111.9,400,10,10,20\n", "4957", "2868", "--sd-unit", "mm", "--replace")
	convert(t, replaced, "2868", "4957", "-q").says("sd_u=mm").neverSays("sd_e=")
	convert(t, replaced, "2868", "4957", "--read-as", "sd_u=mm", "--strict").row().near("out_sd_u", 0.02, 1e-5).near("out_sd_e", 0.01, 1e-5)
}

func TestATableThatWasConvertedTwice(t *testing.T) {
	testenv.NewHome(t)
	once := made(t, "id,lat,lon\nA,52,-1\nB,53,-1\nC,52,-2\n", "4326", "32630")
	twice := made(t, once, "32630", "4277", "--via", "EPSG:1314")
	convert(t, twice, "4277", "27700").exits(0).says(`lat = "out2_lat"`)

	grids := made(t, once, "32630", "3857")
	trigpoint(t, grids, "fit", "-", "--method", "conformal", "--dry-run").exits(1).
		says("from_easting=4,from_northing=5").neverSays("from_northing=5,to_easting=4")
	trigpoint(t, grids, "fit", "-", "--method", "conformal", "--dry-run", "--columns", "from_easting=4,from_northing=5").exits(0)
}

func TestAResultsHeightMayHaveHadAnotherUnit(t *testing.T) {
	testenv.NewHome(t)
	const table = "lat,lon,height\n40.75,-73.5,300\n"
	geoid := "--geoid=" + write(t, "own.gtx", tiltedGeoid(-31, 0))
	convert(t, made(t, table, "6319", "6539+5703", geoid), "6539", "6319", geoid, "-q").says("vertical system in another unit", "height=m")
	named := made(t, table, "6319", "6539+5703", "--to", "6347+5703", geoid)
	convert(t, named, "6539", "6319", geoid).row().near("out2_height", 300, 1e-4)
}
