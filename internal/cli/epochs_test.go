package cli_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// velocities has them in millimetres a year, with sigmas of a tenth of a millimetre along, and more across and up.
func velocities(east, north, up float32) testenv.Lattice {
	var bands []string
	for _, suffix := range []string{"", "_accuracy"} {
		for _, axis := range []string{"east", "north", "up"} {
			bands = append(bands, axis+"_velocity"+suffix+":millimetres per year")
		}
	}
	return testenv.Level("VELOCITY", bands, east, north, up, 0.1, 0.2, 0.3)
}

// The values are PROJ's, but for the grid coordinates, which are from a public report of NRCan's own conversion.
func TestCanadasVelocityGrid(t *testing.T) {
	grids := withAgencyGrids(t)
	const victoria, quebec = "lat,lon,height\n48.428421,-123.365646,0\n", "easting,northing\n268955,5540412\n"
	for _, source := range [][]string{{"--velocity-grid", filepath.Join(grids[1], "ca_nrc_NAD83v70VG.tif")}, grids} {
		convert(t, victoria, "8254", "8254", append(source, "--epoch", "1997", "--to-epoch", "2010")...).row().has("ok").
			near("out_lat", 48.428421614, 1e-9).near("out_lon", -123.36564455, 1e-9).near("out_height", -0.016, 0.001).near("out_epoch", 2010, 0)
	}
	for _, way := range [][]string{{"--via", "EPSG:10525"}, {"--epoch", "1997", "--to-epoch", "2010"}} {
		convert(t, quebec, "2949", "22719", append(way, grids...)...).row().
			near("out_easting", 356670.104, millimetre).near("out_northing", 5540546.584, millimetre).near("out_epoch", 2010, 0)
	}
	convert(t, "lat,lon,height\n50,-66,10", "8235", "8254", grids...).says("at epoch 2010").row().has("ok").
		near("out_lat", 49.999999572, 1e-9).near("out_lon", -65.999999442, 1e-9).near("out_height", 10.0395, 1e-4)

	// The geoid is the one for the epoch that the heights have been moved to.
	const fredericton = "lat,lon,height,epoch\n45.96,-66.64,20,2024.5\n"
	row := convert(t, fredericton, "9989", "2953+5713", append(grids, "--to-epoch", "1997", "--strict")...).row()
	contains(t, row.text("out_operation"), "HT2_1997")
	runSteps(t, fredericton, "9989", []string{"to: 4955, to_epoch: 1997", "to: 2953+5713"}, grids...).row().near("out_height", row.number("out_height"), 0)
	convert(t, fredericton, "9989", "2953+5713", append(grids, "--to-epoch", "2005")...).exits(0).says("no geoid for CGVD28 height is made for")
}

func TestAVelocityGridHoldsInItsOwnFrame(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	const table = "lat,lon,height,epoch,sd_e,sd_n,sd_u\n46,-66,20,2020,0,0,0\n"
	convert(t, table, "9989", "10413", "--to-epoch", "2010").refuses(1, "trigpoint grids fetch ca_nrc_NAD83v70VG.tif")
	file := madeGrid(t, dir, "ca_nrc_NAD83v70VG.tif", velocities(0, 0, 5))
	atItsOwn := convert(t, table, "9989", "10413").row().lacks("out_epoch").number("out_height")
	convert(t, table, "9989", "10413", "--to-epoch", "2010", "--grid-dir", dir).row().near("out_height", atItsOwn-0.05, 1e-4).
		near("out_sd_e", 0.001, 1e-5).near("out_sd_n", 0.002, 1e-5).near("out_sd_u", 0.003, 1e-5)
	convert(t, table, "9989", "10413", "--to-epoch", "2010", "--grid-dir", dir, "--input-error-only").row().near("out_sd_u", 0, 0)
	convert(t, table, "9989", "9989", "--to-epoch", "2010", "--velocity-grid", file).refuses(2, "would be wrong in")

	// A job's own epoch goes with the step that has the grid's frame, and the way back undoes the error.
	job := write(t, "job.yaml", "version: 1\nfrom: 7912\nto_epoch: 2010\ngrid_dir: "+dir+"\nsteps:\n- to: 9989\n- to: 10413\n")
	contains(t, trigpoint(t, table, "run", job, "-").row().text("out_operation"), "NAD83(CSRS)v8 (1) + moved to epoch 2010")
	runSteps(t, table, "10413", []string{"to: 10413, to_epoch: 2000", "to: 10413, to_epoch: 2020"}, "--grid-dir", dir).row().
		near("out_height", 20, 1e-4).near("out_sd_u", 0, 1e-6)

	// Between realisations, EPSG's interval holds unless another epoch is asked for.
	convert(t, table, "8254", "8235", "--grid-dir", dir).row().has("warning", "--to-epoch 1997").near("out_height", 20-0.065, 1e-4).near("out_epoch", 2007, 0)
	convert(t, table, "8254", "8235", "--grid-dir", dir, "--to-epoch", "1997").row().has("ok").near("out_height", 20-0.115, 1e-4)
	convert(t, table, "8255+9245", "8255+9245", "--grid-dir", dir, "--to-epoch", "2010").says("were not moved").row().near("out_height", 20, 0)
}

// The values are PROJ's, by a Helmert transformation with the model's rates.
func TestPlateMotion(t *testing.T) {
	const table = "lat,lon,height,sd_e,sd_n,sd_u\n45.96,-66.64,20,0,0,0\n48,2,20,0,0,0\n"
	rows := convert(t, table, "9989", "9989", "--epoch", "2010", "--to-epoch", "2025", "--plate", "noam").exits(3).says("stable part").rows()
	rows[0].near("out_lat", 45.960000928, 1e-9).near("out_lon", -66.640003101, 1e-9).near("out_sd_e", 0.015, 1e-5)
	rows[1].has("error", "not on the North American plate")
	convert(t, table, "6319", "6319", "--epoch", "2010", "--to-epoch", "2025", "--plate", "NOAM").refuses(2, "global frame")
	convert(t, table, "9989", "9989", "--epoch", "2010", "--to-epoch", "2025", "--plate", "Atlantis").refuses(2, "--plate", "EURA")
	convert(t, table, "9989", "9989", "--plate", "NOAM").refuses(2, "--to-epoch")
	convert(t, table, "9989", "9989", "--to-epoch", "2025", "--plate", "NOAM").refuses(2, "no epoch", "--epoch")
	convert(t, table, "9989", "9989", "--epoch", "2010", "--to-epoch", "2025").refuses(2, "vel_e", "--plate")

	// Australia's transformation is its plate's motion, so the two agree to what the two models do.
	const alice = "lat,lon,epoch\n-23.67,133.885,2030\n"
	moved := convert(t, alice, "9000", "9000", "--to-epoch", "2020", "--plate", "AUST").row()
	convert(t, alice, "9000", "7844").row().near("out_lat", moved.number("out_lat"), 10*millimetreDegrees).near("out_lon", moved.number("out_lon"), 10*millimetreDegrees)
}

func TestStationsOwnVelocities(t *testing.T) {
	testenv.NewHome(t)
	const geocentric = "x,y,z,sd_x,sd_y,sd_z,epoch,vel_x,vel_y,vel_z,sd_vel_x,sd_vel_y,sd_vel_z\n" +
		"1761287,-4078238,4561417,.003,.003,.003,2015,-.016,-.002,.005,.0004,.0004,.0004\n"
	for _, flags := range [][]string{nil, {"--input-error-only"}} {
		convert(t, geocentric, "9988", "9988", append(flags, "--to-epoch", "2025")...).row().has("ok").near("out_x", 1761286.84, 1e-4).
			near("out_y", -4078238.02, 1e-4).near("out_z", 4561417.05, 1e-4).near("out_sd_x", 0.005, 1e-5).near("out_corr_xy", 0, 1e-6).near("out_epoch", 2025, 0)
	}
	convert(t, geocentric, "9988", "9988").row().near("out_x", 1761287, 1e-4)

	// On the central meridian the grid's scale is 0.9996, and its axes are east and north.
	const local = "easting,northing,epoch,Ve (mm/yr),Vn (mm/yr),sVe,sVn,sd_e,sd_n\n" +
		"500000,5e6,2000,100,-50,3,4,0.04,0.03\n500000,5e6,2000,,,,,0.04,0.03\n500000,5e6,2000,1,,,,0.04,0.03\n500000,5e6,,1,1,,,0.04,0.03\n500000,5e6,2000,900,0,1,1,0,0\n"
	rows := convert(t, local, "32619", "32619", "--to-epoch", "2010").exits(3).rows()
	rows[0].has("ok").near("out_easting", 500000.9996, 1e-4).near("out_northing", 4999999.5002, 1e-4).near("out_sd_e", math.Hypot(0.04, 0.03*0.9996), 1e-5)
	rows[1].has("error", "no velocity")
	rows[2].has("error", "only some of its parts")
	rows[3].has("error", "no epoch")
	rows[4].has("warning", "faster than any plate")
	rows = convert(t, local, "32619", "32619", "--to-epoch", "2010", "--plate", "NOAM").exits(3).rows()
	rows[0].near("out_easting", 500000.9996, 1e-4)
	contains(t, rows[1].has("ok").text("out_operation"), "North American plate")

	convert(t, "lat,lon,epoch,vel_e,vel_n\n45,-66,2000,-12,3\n", "9990", "9990", "--to-epoch", "2010").refuses(1, "--read-as vel_e=mm,vel_n=mm")
	convert(t, "lat,lon,epoch,ve,vn\n45,-66,2000,.01,.02\n", "9990", "9990", "--to-epoch", "2010").refuses(1, "velocities or residuals")
	convert(t, "x,y,epoch,vel_x,vel_y\n500000,5e6,2000,.01,.02\n", "32619", "32619", "--to-epoch", "2010").refuses(1, "the map's own X and Y")
	convert(t, "lat,lon,epoch,vel_e,vel_n,sd_vel_e,sd_vel_n,sd_e,sd_n\n45,-66,2000,-12,3,1,1,0,0\n", "9990", "9990", "--to-epoch", "2010",
		"--read-as", "vel_e=mm,vel_n=mm").row().near("out_sd_e", 0.01, 1e-5)
}

func TestMovedResultsAreReadAtTheirNewEpoch(t *testing.T) {
	const table = "lat,lon,height,epoch,vel_e,vel_n,vel_u\n46,-66,20,2000,0,0,0.01\n"
	for _, flags := range [][2]string{{"--quiet", "--columns=lat=out_lat,lon=out_lon"}, {"--replace", "--quiet"}} {
		first := convert(t, table, "9989", "9989", flags[0], "--to-epoch", "2010").exits(0).stdout
		again := convert(t, first, "9989", "9989", flags[1], "--to-epoch", "2020", "--prefix", "then_").exits(0).stdout
		parseTable(t, again)[0].near("then_height", 20.2, 1e-4)
	}
}

func TestTheResultsEpochIsStated(t *testing.T) {
	const table = "lat,lon,height,epoch\n37,-122,29.452,2020\n"
	convert(t, table, "9989", "6319", "--strict").exits(0).says("the results are at epoch 2020, but the published coordinates of NAD83", "are at epoch 2010")
	convert(t, table+"37,-122,0,2022.5\n", "9989", "7912").exits(0).says("each row's own epoch, from 2020 to 2022.5")
	convert(t, table, "6319", "9989").exits(0).says("the input was taken to be at epoch 2020")
	convert(t, "lat,lon,height\n37,-122,0\n", "9989", "6319", "--epoch", "2010").exits(0).says("the results are at epoch 2010\n")
}

// The values are cct's, with the geoids of 1997 and 2010. The ground here rises by 125 mm between the two.
func TestTheGeoidIsThatOfEachPointsEpoch(t *testing.T) {
	grids := withAgencyGrids(t)
	const header = "lat,lon,height,epoch\n"
	rows := convert(t, header+"52,-72,100,1997\n52,-72,100,2010\n52,-72,100,\n", "4955", "4617+5713", append(grids, "--strict")...).exits(0).rows()
	for i, want := range []float64{130.3503, 130.2253, 130.2253} {
		rows[i].near("out_height", want, 1e-4)
	}
	convert(t, header+"52,-72,130.3503,1997", "4617+5713", "4955", append(grids, "--to-epoch", "2010")...).row().near("out_height", 100.1252, 1e-4)

	// A geoid and a difference of two geoids must be for one epoch.
	convert(t, "lat,lon,height\n58.77,-94.17,100", "4955", "4617+9245", append(grids, "--accuracy", "0.1")...).row().near("out_height", 147.6772, 1e-4)
}

func TestVersionsAtTwoEpochsAreNotTakenForOne(t *testing.T) {
	grids := withAgencyGrids(t)
	const table = "lat,lon,height\n52,-72,100\n"
	for _, from := range []string{"8235", "8239"} {
		convert(t, table, from, "8244", grids...).row().near("out_height", 100.0481, 1e-4).near("out_lon", -71.999999824, 1e-9)
	}
	convert(t, table, "8235", "8244").refuses(1, "ca_nrc_NAD83v70VG.tif", "--accuracy 0.1 ")
}

func TestAPlaceIsOnItsOwnPlate(t *testing.T) {
	for position, plate := range map[string]string{
		"21.3,-157.8": "PCFC", "-17.6,-149.6": "PCFC", "-44,-176.5": "PCFC", "-25,135": "AUST", "-36.8,174.8": "AUST", "-12.2,96.8": "AUST",
		"55,-10": "EURA", "79,12": "EURA", "56,93": "EURA", "14,-17": "NUBI", "-34,18.5": "NUBI", "-4.7,55.5": "SOMA", "-19,47.5": "SOMA",
		"32.4,-64.7": "NOAM", "76.5,-68.8": "NOAM", "68,166": "NOAM", "-16,-48": "SOAM", "-51.7,-57.9": "SOAM", "-27.1,-109.3": "NAZC",
		"13,77.6": "INDI", "24.7,46.7": "ARAB", "15,-75": "CARB", "-77.8,166.7": "ANTA", "-90,0": "ANTA", "-49.3,70.3": "ANTA",
	} {
		for _, tried := range route.Plates() {
			run := convert(t, "lat,lon,epoch\n"+position+",2020", "9990", "9990", "--to-epoch", "2010", "--plate", tried)
			if tried == plate {
				run.row().has("ok")
			} else {
				run.refuses(1, "is not on the")
			}
		}
	}
	convert(t, "lat,lon,epoch\n37,-122,2020", "9990", "9990", "--to-epoch", "2010", "--plate", "NOAM").row().has("warning", "western North America")
}

func TestVelocitiesDoNotOutliveTheirFrame(t *testing.T) {
	const table = "lat,lon,height,epoch,vel_e,vel_n,vel_u\n45.96,-66.64,100,2025,-0.015,0.005,0.002\n"
	for _, flag := range []string{"--quiet", "--replace"} {
		first := convert(t, table, "9989", "6319", flag).exits(0).stdout
		convert(t, first, "6319", "6348", "--to-epoch", "2010").says("from before a change of datum do not serve after it")
	}
}

func TestALineBetweenTwoEpochsIsWarned(t *testing.T) {
	const points = "id,lat,lon,epoch\nA,-35,149,2000\nB,-35.001,149,2025-03-01\nC,-35.002,149,2000.01\nD,-35.003,149,unknown\n"
	rows := lines(t, "inverse", "from,to\nA,B\nA,C\nA,D\n", points, "9990").rows()
	rows[0].has("warning", "different epochs")
	rows[1].has("ok")
	rows[2].has("ok")
	lines(t, "inverse", "from,to\nA,B\n", points, "7844").row().has("ok")
}

func TestAVersionsEpochOutlastsTheStepToTheGenericDatum(t *testing.T) {
	grids := withAgencyGrids(t)
	const churchill = "lat,lon,height\n58.75,-94.1,20\n"
	want := convert(t, churchill, "8235", "8237+5713", grids...).row().number("out_height")
	runSteps(t, churchill, "8235", []string{"to: 4955", "to: 4617+5713"}, grids...).row().near("out_height", want, 1e-4)
}

func TestWGS84IsNoFrameForCentimetres(t *testing.T) {
	testenv.NewHome(t)
	const kansas = "lat,lon,epoch\n39,-98,2025\n"
	for _, frame := range []string{"8999", "9000"} {
		convert(t, kansas, frame, "4326").row().near("out_lat", 39, 1e-9).near("out_lon", -98, 1e-9)
		convert(t, kansas, "4326", frame).row().near("out_lon", -98, 1e-9)
	}
	// Mexico's datum is ITRF2008 at 2010, and not the neighbour's NAD83.
	convert(t, "lat,lon,epoch\n19.4,-99.1,2010\n", "8999", "6365").row().near("out_lat", 19.4, 1e-9).near("out_lon", -99.1, 1e-9)
	convert(t, "lat,lon,epoch\n35.7,139.7,2025\n", "10606", "6668", "--strict").exits(3).says("knows nothing of the plates' motion")
	convert(t, kansas, "4326", "6318", "--to-epoch", "2010", "--plate", "NOAM", "--strict").exits(3).says("name its realisation")
}
