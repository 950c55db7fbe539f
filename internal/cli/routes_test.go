package cli_test

import (
	"encoding/binary"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// withAgencyGrids gives the flags for the reference grids, and hides all others.
func withAgencyGrids(t *testing.T) []string {
	flags := []string{"--grid-dir", testenv.Reference(t, "grids")}
	testenv.NewHome(t)
	return flags
}

// madeGrid writes a GeoTIFF of some images into a folder, and returns its path.
func madeGrid(t *testing.T, dir, name string, images ...testenv.Lattice) string {
	return write(t, filepath.Join(dir, name), string(testenv.GeoTIFF(testenv.TIFFStyle{}, images...)))
}

var shiftBands = []string{"latitude_offset:arc-second", "longitude_offset:arc-second"}

func northward(arcSeconds float32) testenv.Lattice {
	return testenv.Level("HORIZONTAL_OFFSET", shiftBands, arcSeconds, 0)
}

// The values are those of PROJ 9.8.1 with the same grids, and for the Virgin Islands also NGS's own.
func TestTheAgenciesRoutes(t *testing.T) {
	grids := withAgencyGrids(t)
	const onGrid, angles = "easting,northing\n", "lat,lon\n"
	for _, c := range []struct {
		table, from, to, takes string
		first, second          float64
	}{
		{onGrid + "814149.529,1887019.768", "27572", "2154", "EPSG:1763", 860690.8043, 6319036.8487},
		{onGrid + "440612.971,4474687.263", "23030", "25830", "EPSG:15932", 440503.5627, 4474479.7904},
		{onGrid + "2659087.572,5989424.679", "27200", "2193", "EPSG:1568", 1749065.6908, 5427712.5122},
		{angles + "61.2,-149.9", "4267", "6318", "EPSG:8549", 61.199438716, -149.902190378},
		{angles + "17.6680555556,-64.7522222222", "4139", "6318", "EPSG:8668", 17.6660929191, -64.7518126695},
	} {
		row := convert(t, c.table, c.from, c.to, grids...).row().has("ok")
		contains(t, row.text("out_operation"), c.takes)
		if strings.HasPrefix(c.table, angles) {
			row.near("out_lat", c.first, 2e-9).near("out_lon", c.second, 2e-9)
		} else {
			row.near("out_easting", c.first, millimetre).near("out_northing", c.second, millimetre)
		}
	}
	convert(t, onGrid+"860690.8043,6319036.8487", "2154", "27572", grids...).row().near("out_easting", 814149.529, millimetre).near("out_northing", 1887019.768, millimetre)
	convert(t, onGrid+"860690.8043,6319036.8487", "2154", "27572", append(grids, "--via", "EPSG:9337")...).row().near("out_easting", 814149.529, millimetre)
	convert(t, angles+"46,3", "4171", "4275", append(grids, "--grid", "fr_ign_gr3df97a.tif")...).says("backward").row().
		near("out_lon", convert(t, angles+"46,3", "4171", "4275", grids...).row().number("out_lon"), 1e-9)

	// The height's grid is a second image in the first of these files.
	convert(t, "lat,lon,height\n61.2,-149.9,100", "4957", "6319", grids...).row().has("ok").
		near("out_lat", 61.200000952, 1e-9).near("out_height", 100.0191, 1e-4)
}

func TestTheTwoFormsOfAGridGiveOneSigma(t *testing.T) {
	for _, name := range []string{"D73_ETRS89_geo.gsb", "pt_dgt_D73_ETRS89_geo.tif"} {
		convert(t, "lat,lon,sd_e,sd_n\n39.5,-8.2,.005,.005", "4274", "4258", "--grid", testenv.Reference(t, "grids", name)).row().near("out_sd_n", 0.04653, 1e-4)
	}
}

func TestTheAgencysChainIsAskedForWhole(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	const jackson = "lat,lon\n32.3,-90.18\n"
	madeGrid(t, dir, "us_noaa_lahpgn.tif", northward(1))
	chain := []string{"nad83_1986_nad83_harn", "nad83_harn_nad83_fbn", "nad83_fbn_nad83_2007", "nad83_2007_nad83_2011"}
	for i := range chain {
		chain[i] = "us_noaa_nadcon5_" + chain[i] + "_conus.tif"
	}
	convert(t, jackson, "4269", "6318", "--grid-dir", dir).refuses(1, "trigpoint grids fetch "+strings.Join(chain, " "), "--accuracy")
	convert(t, "easting,northing\n1270000,230000\n", "2926", "6597").refuses(1, chain[1:]...)
	contains(t, convert(t, jackson, "4269", "6318", "--accuracy", "6").row().text("out_operation"), "EPSG:1188", "EPSG:9774")
	contains(t, convert(t, jackson, "4269", "6318", "--via", "1188,9774").row().text("out_operation"), "EPSG:1188", "EPSG:9774")

	// The grids of a later step, and the geoid's, are named with those of the first.
	convert(t, "lat,lon,height\n32.3,-90.18,90\n", "4267+5702", "6319").refuses(1, append(chain, "us_noaa_vertconc.tif", "us_noaa_g2018u0.tif")...)

	for _, name := range chain {
		madeGrid(t, dir, name, northward(0.9))
	}
	convert(t, jackson, "4269", "6318", "--grid-dir", dir, "--strict").row().near("out_lat", 32.301, 1e-9)
	convert(t, jackson, "6318", "4269", "--grid-dir", dir, "--strict").row().near("out_lat", 32.299, 1e-9)
}

func TestNADCON5HeightsAndErrorGrids(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	const table, name = "lat,lon,height,sd_e,sd_n,sd_u\n39,-98,100,0,0,0\n", "us_noaa_nadcon5_nad83_2007_nad83_2011_conus.tif"
	bands := append(shiftBands[:2:2], "ellipsoidal_height_offset:metre")
	madeGrid(t, dir, name, testenv.Level("GEOGRAPHIC_3D_OFFSET", bands, 3.6, 0, 0.25))
	convert(t, table, "4893", "6319", "--grid-dir", dir).row().has("ok").near("out_lat", 39.001, 1e-9).near("out_height", 100.25, 1e-9).near("out_sd_u", 0.05, 1e-9)
	convert(t, table, "6319", "4893", "--grid-dir", dir).row().near("out_height", 99.75, 1e-9)

	bands = append(bands, "latitude_offset_accuracy:metre", "longitude_offset_accuracy:metre", "ellipsoidal_height_offset_accuracy:metre")
	madeGrid(t, dir, name, testenv.Level("GEOGRAPHIC_3D_OFFSET", bands, 3.6, 0, 0.25, 0.01, 0.02, 0.03), testenv.Level("QUALITY", []string{"flag:"}, 7))
	convert(t, table, "4893", "6319", "--grid-dir", dir).row().near("out_sd_n", 0.01, 1e-9).near("out_sd_e", 0.02, 1e-9).near("out_sd_u", 0.03, 1e-9)
}

func TestRegionsCountAtEveryStep(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	for name, shift := range map[string]float32{"ca_nrc_NB7783v2.tif": 3.6, "ca_nrc_PE7783V2.tif": 7.2, "ca_nrc_NS778302.tif": 10.8} {
		madeGrid(t, dir, name, northward(shift))
	}
	madeGrid(t, dir, "ca_nrc_NAD83v70VG.tif", velocities(0, 0, 0))
	const moncton = "lat,lon\n46.1,-64.8\n"
	runSteps(t, moncton, "4122", []string{"to: 2200", "to: 8255"}, "--grid-dir", dir, "--strict").row().near("out_lat", 46.101, 1e-8)
	runSteps(t, "lat,lon\n46.24,-63.13\n", "4122", []string{"to: 2290", "to: 8255"}, "--grid-dir", dir, "--strict").row().near("out_lat", 46.242, 1e-8)
	convert(t, moncton, "4122", "8255", "--grid-dir", dir).exits(0).says("two regional", "New Brunswick", "--via EPSG:9237")
	convert(t, moncton, "4122", "8255", "--grid-dir", dir, "--via", "9237", "--strict").row().near("out_lat", 46.101, 1e-8)
}

func TestGlobalFramesReachNationalOnes(t *testing.T) {
	testenv.NewHome(t)
	const frankfurt = "lat,lon,height,epoch\n50.11,8.68,150,2024.5\n"
	// PROJ's result is that by ETRF2020, which is stated to be within 0.1 m of any other realisation.
	convert(t, frankfurt, "9989", "25832", "--via", "10573").row().near("out_easting", 477118.2554, millimetre).near("out_northing", 5550909.6036, millimetre)
	row := convert(t, frankfurt, "9989", "25832", "--strict").row().near("out_easting", 477118.2554, 0.1).near("out_northing", 5550909.6036, 0.1)
	contains(t, row.text("out_operation"), "ITRF2020 to ETRF2000")
	convert(t, "lat,lon\n50.11,8.68\n", "9990", "25832").refuses(1, "no epoch")
	convert(t, "lat,lon\n50.11,8.68\n", "9990", "25832", "--accuracy", "4").exits(0)
	// No plate's motion may come between two global frames.
	convert(t, frankfurt, "9989", "4979").row().near("out_lat", 50.11, 1e-9).near("out_lon", 8.68, 1e-9)
	convert(t, "lat,lon,height\n45.96,-66.64,20\n", "10413", "10414").row().near("out_lat", 45.96, 0)
	convert(t, "lat,lon,epoch\n35.6,139.7,2024\n", "9990", "6668").exits(0).says("goes through WGS 84")
}

func TestMethodsThatAreLacking(t *testing.T) {
	testenv.NewHome(t)
	const wellington = "lat,lon,epoch\n-41.3,174.8,2024\n"
	convert(t, wellington, "9990", "2193").refuses(1, "a deformation model", "--accuracy 3.01")
	convert(t, wellington, "9990", "2193", "--accuracy", "4").exits(0).says("warning:   for New Zealand", "a deformation model")
	convert(t, "lat,lon,epoch\n59.3,18,2024\n", "9990", "3006").exits(0).says("warning:   for Sweden the agency uses a deformation model")
	convert(t, "lat,lon\n60.2,25\n", "4123", "3067", "--strict").exits(0).says("a triangulation", "EPSG:10098")
}

func TestEstablishedRoutesStay(t *testing.T) {
	testenv.NewHome(t)
	slovakia := convert(t, "lat,lon\n48.7,19\n", "4156", "4258", "--strict").says("--via EPSG:8364 --via EPSG:8367")
	contains(t, slovakia.row().text("out_operation"), "EPSG:4829")
	// EPSG has since given these systems datums of their own.
	for _, c := range [][3]string{{"4258", "3067", "60.2,25"}, {"4258", "5110", "60,10.5"}, {"4617", "6622", "47,-71"}, {"8237", "6622", "47,-71"},
		{"4686", "9377", "4,-73"}, {"20046", "9377", "4,-73"}, {"4054", "3411", "80,0"}} {
		convert(t, "lat,lon\n"+c[2], c[0], c[1], "--strict").row().lacks("out_operation")
	}
	convert(t, "ETRS89 easting,ETRS89 northing\n385000,6672000\n", "ETRS89 / TM35FIN(E,N)", "4258", "--strict").exits(0)
	convert(t, "ETRS89 easting,ETRS89 northing\n598000,6643000\n", "11022", "4258", "--strict").exits(0)
}

// The values are PROJ's.
func TestTheAgenciesHeights(t *testing.T) {
	grids := withAgencyGrids(t)
	for _, c := range []struct {
		from, to, position string
		start, want, sigma float64
	}{
		{"4269+7968", "4269+5703", "39.2,-97.5", 400, 400.1125, 0.02},
		{"8252+5713", "8252+9245", "44.65,-63.6", 30, 29.360, 0.05},
		{"8252+20035", "8252+9245", "44.65,-63.6", 30, 29.9789, 0.05},
		{"8235", "8237+5713", "48.48,-81.33", 100, 137.1975, 0.05},
		{"4937", "4258+7837", "50.11,8.68", 150, 102.133, 0.1},
		{"4258+5728", "4258+5621", "47,8", 500, 499.7673, 0.1},
	} {
		there := convert(t, "lat,lon,height,sd_e,sd_n,sd_u\n"+c.position+","+text(c.start)+",0,0,0", c.from, c.to, grids...).row().has("ok")
		there.near("out_height", c.want, 1e-4).near("out_sd_u", c.sigma, 1e-5).near("out_sd_e", 0, 0)
		convert(t, "lat,lon,height\n"+c.position+","+there.text("out_height"), c.to, c.from, grids...).row().near("out_height", c.start, 1e-4)
	}
	// The change of datum allows for the height, which makes 6 mm here. The geoid states no accuracy.
	convert(t, "lat,lon,height,sd_e,sd_n,sd_u\n46.95,7.44,600,0,0,0", "4937", "2056+5728", grids...).row().has("warning", "height's uncertainty is unknown").
		near("out_easting", 2600104.1033, 2e-4).near("out_northing", 1199879.6154, 2e-4).near("out_height", 551.0522, 1e-4).near("out_sd_e", 0.1, 1e-4).is("out_sd_u", "")
	convert(t, "lat,lon,height\n39.2,-97.5,1312.3333", "4269+5702", "4269+6360", grids...).row().near("out_height", 400.1125*3937/1200, 1e-3)

	// Under another name, Canada's grid is still to be subtracted.
	renamed := write(t, "offsets.tif", read(t, testenv.Reference(t, "grids", "ca_nrc_HT2_2010v70_CGG2013a.tif")))
	convert(t, "lat,lon,height\n44.65,-63.6,30", "8252+5713", "8252+9245", "--geoid", renamed).row().near("out_height", 29.360, 1e-4)
	convert(t, "lat,lon,height\n44.65,-63.6,30", "8252+9245", "8252+5713", "--geoid", renamed).row().near("out_height", 30.640, 1e-4)
	convert(t, "lat,lon,height\n44.65,-63.6,30", "8252+5713", "8252+5703", "--geoid", renamed).refuses(2, "sign is unknown")
}

func text(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func TestOffsetsBetweenVerticalDatums(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	offsets := func(metres float32) testenv.Lattice {
		return testenv.Level("VERTICAL_OFFSET_VERTICAL_TO_VERTICAL", []string{"vertical_offset:metre"}, metres)
	}
	geoid := func(metres float32) testenv.Lattice {
		return testenv.Level("VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL", []string{"geoid_undulation:metre"}, metres)
	}
	madeGrid(t, dir, "nz_linz_auckht1946-nzvd2016.tif", offsets(0.25))
	madeGrid(t, dir, "nz_linz_nzgeoid2016.tif", geoid(34))
	madeGrid(t, dir, "ca_nrc_HT2_2010v70_CGG2013a.tif", offsets(0.5))
	madeGrid(t, dir, "dk_sdfi_dvr90_2023.tif", geoid(36))
	madeGrid(t, dir, "se_lantmateriet_SWEN17_RH2000.tif", geoid(23))
	madeGrid(t, dir, "at_bev_GV_Hoehengrid_plus_Geoid_V2.tif", geoid(45))
	madeGrid(t, dir, "jp_gsi_gsigeo2011.tif", geoid(37))
	for _, c := range []struct {
		from, to, position string
		want               float64
	}{
		{"4167+7839", "4167+5759", "-36.85,174.76", 100.25},
		{"4167+5759", "4167+7839", "-36.85,174.76", 99.75},
		{"4959", "4167+5759", "-36.85,174.76", 66.25},
		{"4167+5759", "4959", "-36.85,174.76", 133.75},
		{"8252+5713", "8252+9245", "44.65,-63.6", 99.5},
		{"4937", "4258+5799", "55.7,12.5", 64},
		{"4977", "4619+5613", "59.3,18", 77},
		{"4937", "4258+5778", "48.2,16.4", 55},
		{"6667", "6697", "35.6,139.7", 63},
		// EPSG's constants, of which the second is stated between depths.
		{"4258+8881", "4258+5778", "48.2,16.4", 256.68},
		{"4258+5780", "4258+10349", "38.5,-9.3", -102},
	} {
		convert(t, "lat,lon,height\n"+c.position+",100", c.from, c.to, "--grid-dir", dir).row().near("out_height", c.want, 1e-4)
	}
	const auckland = "lat,lon,height,sd_e,sd_n,sd_u\n-36.85,174.76,100,0,0,0.01\n-36.85,174.76,,0,0,\n"
	rows := convert(t, auckland, "4959", "4167+5759", "--grid-dir", dir).exits(0).rows()
	rows[0].near("out_sd_u", math.Sqrt(0.01*0.01+0.1*0.1+0.02*0.02), 1e-5)
	rows[1].has("ok").is("out_height", "")
	runSteps(t, auckland, "4167+7839", []string{"to: 4167+5759", "to: 4167+7839"}, "--grid-dir", dir).row().near("out_height", 100, 0).near("out_sd_u", 0.01, 1e-5)
	convert(t, auckland, "4167+7839", "4167+5759", "--geoid", filepath.Join(dir, "nz_linz_nzgeoid2016.tif")).refuses(2, "above a geoid already")
}

func TestASoundGridIsRefusedByItsKind(t *testing.T) {
	testenv.NewHome(t)
	dir := t.TempDir()
	const table = "lat,lon,height\n45,-66,0\n"
	for path, kind := range map[string]string{
		madeGrid(t, dir, "a.tif", velocities(1, 2, 3)):                                                  "velocity grid, but a horizontal shift grid is needed; such a file goes with --velocity-grid",
		madeGrid(t, dir, "b.tif", testenv.Level("DEFORMATION_MODEL", []string{"east_offset:metre"}, 1)): "a part of a deformation model, which is not supported",
		madeGrid(t, dir, "c.tif", testenv.Level("TIDES", []string{"range:metre"}, 1)):                   "of the type TIDES",
		write(t, "d.json", `{"file_type": "triangulation_file", "vertices": []}`):                       "a triangulation",
		write(t, "e.gsa", "NUM_OREC 11\nNUM_SREC 11\n"):                                                 "text form of NTv2",
	} {
		run := convert(t, table, "4122", "4617", "--grid", path)
		if run.refuses(1, kind); strings.Contains(run.stderr, "fresh copy") {
			t.Errorf("it is called damaged: %s", run.stderr)
		}
	}
	convert(t, table, "4122", "4617", "--grid", write(t, "cut.gsb", string(testenv.NTv2(binary.BigEndian)[:100]))).refuses(1, "fresh copy")
}

func TestAnOperationThatServesTwiceKeepsTheStepsInOrder(t *testing.T) {
	convert(t, "lat,lon,height,epoch\n52,-1,120,2026.5\n", "9989", "7405", "--grid-dir", testenv.Reference(t, "grids")).
		says("epoch [year]\n  step:      from EPSG:9989", "for the heights only")
}

// The heights are those of the position's own route, taken in two runs.
func TestTheHeightGoesTheWayOfThePosition(t *testing.T) {
	grids := withAgencyGrids(t)
	const table = "lat,lon,height,epoch\n52,-1,100,2025\n"
	for _, way := range [][]string{{"7912", "8405"}, {"10605", "10586"}, {"9989", "10573"}} {
		flags := grids
		if way[0] == "9989" {
			flags = append(flags, "--via", way[1])
		}
		first := convert(t, table, way[0], "4937", "--via", way[1], "--replace", "--decimals", "6").exits(0).stdout
		want := convert(t, first, "4937", "7405", grids...).row().number("out_height")
		convert(t, table, way[0], "7405", flags...).row().near("out_height", want, 1e-4)
	}
	convert(t, table, "7912", "25830").exits(0).says("most of Europe's agencies have adopted", "--via EPSG:8405")
}

func TestGroundThatABoxTakesInWrongly(t *testing.T) {
	testenv.NewHome(t)
	// Fukuoka, Tsushima and Busan.
	for i, row := range convert(t, "lat,lon\n33.59,130.4\n34.2,129.3\n35.1,129.05\n", "4301", "4326").rows() {
		contains(t, row.text("out_operation"), []string{"EPSG:15484", "EPSG:15484", "EPSG:1305"}[i])
	}
	const sendai, fukuoka = "lat,lon\n38.26,140.87\n", "lat,lon\n33.59,130.4\n"
	convert(t, sendai, "4612", "6668", "--accuracy", "1", "--strict").exits(3).says("northern Honshu", "--via EPSG:6713")
	convert(t, sendai, "4612", "4326", "--strict").exits(3).says("northern Honshu")
	convert(t, fukuoka, "4612", "6668", "--strict").exits(0)

	// EPSG gives the Tagus estuary 2.08 m, and the rest of the coast 2 m.
	rows := convert(t, "lat,lon,height\n38.69,-9.15,10\n41,-8.8,10\n", "4258+10364", "4258+10349").says("--via EPSG:10380").rows()
	rows[0].near("out_height", 7.92, 1e-9)
	rows[1].near("out_height", 8, 1e-9)
}

func TestAnObstacleFurtherOnIsNamedBeforeAGridIsAskedFor(t *testing.T) {
	testenv.NewHome(t)
	convert(t, "lat,lon,height\n52,5,10\n", "4258+5709", "4258+5621").refuses(1, "no transformation to EVRF2007 height")
	convert(t, "lat,lon,height\n52.2,6.9,10\n", "4258+5709", "4258+5621").refuses(1, "in a format that is not supported")
}

// At the origin, grid north is true north.
func TestAWestingDoesNotMirrorAnEllipse(t *testing.T) {
	const ellipse = "semi_major,semi_minor,major_azimuth\n"
	convert(t, "lat,lon,"+ellipse+"65,-19.022125,1,0.1,30", "4657", "3052").row().near("out_major_azimuth", 30, 1e-6)
	convert(t, "easting,northing,"+ellipse+"0,0,1,0.1,30", "3052", "4657").row().near("out_major_azimuth", 30, 1e-6)
}
