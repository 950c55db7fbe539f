package cli_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/schemas"
)

// Expected values are PROJ's or GeoConvert's, or follow from a definition.

const (
	csrs            = `GEOGCS["GCS_North_American_1983_CSRS",DATUM["D_North_American_1983_CSRS",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	newBrunswickPrj = `PROJCS["NAD_1983_CSRS_New_Brunswick_Stereographic",` + csrs + `,PROJECTION["Double_Stereographic"],PARAMETER["False_Easting",2500000.0],` +
		`PARAMETER["False_Northing",7500000.0],PARAMETER["Central_Meridian",-66.5],PARAMETER["Scale_Factor",0.999912],PARAMETER["Latitude_Of_Origin",46.5],UNIT["Meter",1.0]]`
	inFredericton = "id,easting,northing\nA,2489147.975,7439989.227\n"
)

func TestSystemsFromDefinitions(t *testing.T) {
	written := trigpoint(t, "", "crs", "2953", "--wkt").exits(0).stdout
	second := trigpoint(t, "", "crs", "2953", "--wkt=2").exits(0).stdout
	for _, from := range []string{write(t, "site.prj", newBrunswickPrj), newBrunswickPrj, write(t, "a.prj", written), write(t, "a.wkt", second)} {
		convert(t, inFredericton, from, "4617").says("from EPSG:2953").row().near("out_lat", 45.959990565, 1e-8).near("out_lon", -66.640000865, 1e-8)
	}
	convert(t, "easting,northing\n1420000,590000\n", "ESRI:102685", "4269").row().near("out_lat", 39.286070149, 1e-8).near("out_lon", -76.619621014, 1e-8)
	convert(t, inFredericton, write(t, "old.prj", "Projection UTM\nZone 19\n"), "4617").refuses(2, "old.prj does not hold WKT")
}

func TestUnknownDatumIsNoOther(t *testing.T) {
	const table = "lat,lon\n45.96,-66.64\n"
	rename := strings.NewReplacer("D_North_American_1983_CSRS", "D_Harbour_1990").Replace
	harbour := write(t, "site.prj", rename(csrs))
	convert(t, table, harbour, "4617").refuses(2, "no datum called D_Harbour_1990", "--helmert tx=0")
	convert(t, table, "4617", harbour).refuses(2, "D_Harbour_1990")
	convert(t, table, harbour, "4617", "--helmert", "tx=0").row().near("out_lat", 45.96, 1e-9)
	convert(t, table, harbour, rename(newBrunswickPrj)).says("taken to mean the same").row().near("out_easting", 2489148.0439, 1e-4)
}

func TestCellsOpenNoFiles(t *testing.T) {
	table := "easting,northing,crs\n2489147.975,7439989.227,2953\n2489147.975,7439989.227," + write(t, "site.prj", newBrunswickPrj) + "\n"
	trigpoint(t, table, "convert", "-", "--to", "4617").exits(3).rows()[1].has("error", "no coordinate system is called")
}

func TestJobFollowsItsDefinitionFile(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "in.csv"), inFredericton)
	job := write(t, filepath.Join(dir, "job.yaml"), "version: 1\ninput: in.csv\nfrom: EPSG:2953\nto: grids/site.prj\nskip_unchanged: true\n")
	for _, c := range [][2]string{{"2500000.0", "2489147.9750"}, {"2500010.0", "2489157.9750"}} {
		write(t, filepath.Join(dir, "grids", "site.prj"), strings.Replace(newBrunswickPrj, "2500000.0", c[0], 1))
		trigpoint(t, "", "run", job).exits(0)
		parseTable(t, read(t, dir, "in.out.csv"))[0].is("out_easting", c[1])
	}
}

func TestModelKeepsItsDefinition(t *testing.T) {
	site := write(t, "site.prj", strings.Replace(newBrunswickPrj, "2500000.0", "20000", 1))
	model := filepath.Join(t.TempDir(), "m.json")
	common := "id,from_easting,from_northing,to_easting,to_northing\nA,0,0,9000,7440000\nB,100,0,9100,7440000\n"
	trigpoint(t, common, "fit", "-", "--method", "conformal", "--to", site, "-o", model).exits(0)
	write(t, site, strings.Replace(newBrunswickPrj, "2500000.0", "30000", 1))
	trigpoint(t, "easting,northing\n50,0\n", "convert", "-", "--model", model).row().near("out_easting", 9050, 1e-4)
	trigpoint(t, "easting,northing\n50,0\n", "convert", "-", "--model", model, "--to", site).refuses(2, "leads to")
}

const onSurface = "Point,Ground Northing,Ground Easting\nA,13701918.000,2130298.200\n"

func TestGroundCoordinates(t *testing.T) {
	convert(t, onSurface, "6588", "6318", "--from-ground", "surface=1.00014").row().near("out_lat", 29.418348866, 1e-8).near("out_lon", -98.492682204, 1e-8)
	there := convert(t, "id,easting,northing,sd_e,sd_n\nA,2131000,13702000,10,20\n", "6588", "6588", "--to-ground", "combined=0.9999,e0=2130000,n0=13700000")
	there.row().near("out_easting", 2131000.1, 1e-4).near("out_northing", 13702000.2, 1e-4).near("out_sd_n", 20/0.9999, 1e-5)
	// The results name their own system, so they are not read again as the grid's.
	trigpoint(t, there.stdout, "convert", "-", "--to", "6588").row().near("out2_easting", 2131000, 1e-4).near("out2_sd_n", 20, 1e-5)

	both := "id,Grid E,Grid N,Ground E,Ground N\nA,1,2,2130298.2,13701918\n"
	convert(t, both, "6588", "6588", "--from-ground", "surface=1.00014").row().near("out_easting", 2130000, 1e-4)
	plain := convert(t, "e,n\n2130000,13700000\n", "6588", "6588", "--add", "factors").row()
	convert(t, onSurface, "6588", "6318", "--from-ground", "surface=1.00014", "--add", "factors").row().near("out_scale", plain.number("out_scale"), 1e-10)

	job := write(t, "job.yaml", "version: 1\ninput: \"-\"\nfrom: EPSG:6588\nfrom_ground: {surface: 1.00014}\nsteps:\n  - {to: EPSG:6588, to_ground: \"surface=1.00014,de=-2000000,dn=5\"}\n")
	trigpoint(t, onSurface, "run", job).row().near("out_easting", 130298.2, 1e-4).near("out_northing", 13701923, 1e-4)
}

func TestGroundFactorIsNeverGuessed(t *testing.T) {
	convert(t, onSurface, "6588", "6318").refuses(1, "--from-ground combined=K")
	for factor, want := range map[string]string{
		"1.00014": "each the other's inverse", "combined=0.9999,surface=1.0001": "give one factor", "e0=1,n0=1": "give one factor",
		"surface=1,00014": `"00014" is not understood`, "surface=1.0001,e0=5": "both e0 and n0", "combined=0.3048": "too far from 1",
	} {
		convert(t, onSurface, "6588", "6318", "--from-ground", factor).refuses(2, "--from-ground", want)
	}
	convert(t, "lat,lon\n29,-98\n", "6318", "6318", "--to-ground", "surface=1.0001").refuses(2, "name the grid")
	convert(t, onSurface, "6588", "6318", "--from-ground", "surface=1.00014", "--read-as", "easting=grid,northing=grid").refuses(1, "the settings say grid")
	convert(t, onSurface, "6588", "6318", "--from-ground", "combined=1.00014").says("--from-ground surface=1.00014 (it is a surface factor)").
		row().has("warning", "the right way round")
	mixed := "easting,northing,crs\n2130298.2,13701918,\n2130000,13700000,EPSG:6588\n"
	convert(t, mixed, "6588", "6588", "--from-ground", "surface=1.00014").exits(3).rows()[1].has("error", "names no ground system")
	for _, row := range convert(t, mixed, "6588 ground(surface=1.00014)", "6588").exits(0).rows() {
		row.near("out_easting", 2130000, 1e-4)
	}
	convert(t, "Grid E,Grid N\n2130000,13700000\n", "6588", "6318", "--from-ground", "surface=1.00014").refuses(1, "the header says grid")
}

func TestGridReferences(t *testing.T) {
	convert(t, "id,Grid Ref\nA,TG 51409 13177\n", "27700", "27700").says("whose side is 1 m").row().near("out_easting", 651409, 0).near("out_northing", 313177, 0)
	convert(t, "NGR\nTQ317801\n", "27700", "27700", "--add", "grid-ref").says("whose side is 100 m").row().is("out_grid_ref", "TQ 31700 80100")
	convert(t, "id,Irish Grid Ref\nA,O 15904 34671\n", "29903", "4300", "--add", "grid-ref").row().is("out_grid_ref", "O 15904 34671")
	convert(t, "id,MGRS\nA,18SUJ2348706483\n", "4326", "4326").row().near("out_lat", 38.889499618, 1e-8).near("out_lon", -77.035196959, 1e-8)
	convert(t, "id,MGRS\nA,18S UJ 23487 06483\n", "32618", "32618").row().near("out_easting", 323487, 1e-4).near("out_northing", 4306483, 1e-4)
	convert(t, "lat,lon\n45.96,-66.64\n", "4326", "4326", "--add", "mgrs").row().is("out_mgrs", "19TFL8287092311")
	convert(t, "id,Grid Ref,Easting,Northing\nA,TQ3180,531705,180106\n", "27700", "27700").row().near("out_easting", 531705, 0)

	convert(t, "id,Grid Ref,Easting,Northing\nA,TQ3280,530705,180106\n", "27700", "27700").row().has("warning", "puts the point elsewhere")
	convert(t, "id,Grid Ref\nA,TG 51409 13177\n", "4326", "4326").refuses(1, "British National Grid", "--from EPSG:27700")
	convert(t, "id,Grid Ref\nA,TG 51409 13177\nB,TG 5140 13177\n", "27700", "27700").exits(3).rows()[1].has("error", "as many digits")
	convert(t, "lat,lon\n45.96,-66.64\n", "4326", "32619", "--add", "grid-ref").refuses(2, "mgrs serves anywhere")
}

func TestLetteredSquares(t *testing.T) {
	rows := convert(t, "id,Square,Easting,Northing\nA,TQ,31700,80100\nB,TQ,531701,180101\nC,SU,531701,180101\nD,,31700,80100\nE,SU,5,9\n", "27700", "27700").exits(3).rows()
	rows[0].near("out_easting", 531700, 0).near("out_northing", 180100, 0)
	rows[1].near("out_easting", 531701, 0)
	rows[2].has("error", "do not lie in this square")
	rows[3].has("error", "fill in its letters")
	rows[4].near("out_easting", 400005, 0).has("warning", "a shorter reference")
	const sixFigures = "id,Square,Easting,Northing\nA,TQ,317,801\n"
	convert(t, sixFigures, "27700", "27700").refuses(1, "--read-as easting=100m,northing=100m")
	convert(t, sixFigures, "27700", "27700", "--read-as", "easting=100m,northing=100m").row().near("out_easting", 531700, 0)
	convert(t, "id,Sheet,Easting,Northing\nA,TQ,31700,80100\n", "27700", "27700").refuses(1, "--columns grid_ref=2")
}

func TestReferencesHaveSpacesOfTheirOwn(t *testing.T) {
	for _, table := range []string{"A,TG 51409 13177\nB,TG 51419 13187\n", "TG 51409 13177\nTG 51419 13187\n", "A,TG5140913177,12.5\nB,TG5141913187,13.5\n", "id,Map Ref\nA,TG 51409 13177\n"} {
		asked := convert(t, table, "27700", "27700").exits(1)
		flags := offeredFlags(asked.stderr)
		if len(flags) != 1 || len(flags[0]) != 1 {
			t.Fatalf("%q: %s", table, asked.stderr)
		}
		convert(t, table, "27700", "27700", flags[0][0]...).row().near("out_easting", 651409, 0)
	}
	there := convert(t, "NGR\nTG 51409 13177\n", "27700", "4277").exits(0)
	convert(t, there.stdout, "4277", "27700").row().near("out2_easting", 651409, 1e-3)
	convert(t, "id,Letter,E,N\n1,N,62500,71200\n", "29903", "29903").refuses(1, "the letters of squares")
	convert(t, "id,MGRS,Easting,Northing\n1,18SUJ,23487,06483\n", "4326", "4326").refuses(1, "give a zone of UTM")
	convert(t, "id,Square,E,N\n1,18SUJ,23487,06483\n", "32618", "4326").row().near("out_lat", 38.889499618, 1e-8)
}

func TestLinesHeedTheGroundThatPointsName(t *testing.T) {
	const ground = "EPSG:6588 ground(surface=1.00014)"
	points := write(t, "p.csv", convert(t, "id,E,N\n1,2130000,13700000\n2,2133000,13704000\n", "6588", "6588", "--to-ground", "surface=1.00014").exits(0).stdout)
	for system, want := range map[string]float64{ground: 5000 * 1.00014, "6588": 5000} {
		trigpoint(t, "from,to\n1,2\n", "inverse", "-", "--points", points, "--crs", system).row().near("out_grid_distance", want, 1e-4)
	}
	replaced := write(t, "p.csv", convert(t, "id,E,N\n1,2130000,13700000\n2,2133000,13704000\n", "6588", "6588", "--to-ground", "surface=1.00012", "--replace").stdout)
	trigpoint(t, "from,to\n1,2\n", "inverse", "-", "--points", replaced, "--crs", ground, "--strict").exits(3).says("--crs", "surface=1.00012")
}

const siteControl = "id,from_easting,from_northing,from_height,to_easting,to_northing,to_height\n" +
	"A,1000,1000,100,320000,5813000,35.2\nB,1200,1000,101,320200,5813000,36.2\nC,1000,1200,102,320000,5813200,37.2\n"

func calibrate(t *testing.T, control string, flags ...string) (model string, fitted outcome) {
	t.Helper()
	model = filepath.Join(t.TempDir(), "m.json")
	return model, trigpoint(t, control, append([]string{"fit", "-", "--method", "conformal", "-o", model}, flags...)...)
}

func TestSiteCalibrationCarriesHeights(t *testing.T) {
	const point = "id,easting,northing,height\nN,1050,1050,100.5\n"
	model, fitted := calibrate(t, siteControl, "--heights", "shift", "--to", "7855")
	fitted.exits(0).says("change of height at the points' centre = -64.8 m")
	validate(t, "model", read(t, model))
	trigpoint(t, point, "convert", "-", "--model", model).row().near("out_easting", 320050, 1e-4).near("out_height", 35.7, 1e-4)
	trigpoint(t, "id,easting,northing,height\nN,320050,5813050,35.7\n", "convert", "-", "--model", model, "--inverse").row().near("out_height", 100.5, 1e-4)
	// Nothing has said what those heights are, so they do not pass for ellipsoidal ones.
	job := write(t, "job.yaml", "version: 1\ninput: \"-\"\nsteps:\n  - model: "+model+"\n  - to: EPSG:7843\n")
	trigpoint(t, point, "run", job).refuses(2, "heights like those of the model's common points")

	// The target is 0.02 m higher at B, and 0.04 m at C. D has no height there.
	tilted := strings.NewReplacer("36.2", "36.22", "37.2", "37.24").Replace(siteControl) + "D,1200,1200,103,320200,5813200,\n"
	model, fitted = calibrate(t, tilted, "--heights", "tilt", "--to", "7855+5711")
	fitted.exits(0).says("serve for the plane alone", "the heights have no redundancy")
	const withSigmas = "id,easting,northing,height,sd_e,sd_n,sd_u\nN,1050,1050,100.5,100,0,0.01\n"
	trigpoint(t, withSigmas, "convert", "-", "--model", model).row().near("out_height", 35.7+0.005+0.01, 1e-4).is("out_sd_u", "")
	trigpoint(t, withSigmas, "convert", "-", "--model", model, "--input-error-only").row().near("out_sd_u", math.Hypot(0.01, 100*0.02/200), 1e-5)

	_, fitted = calibrate(t, strings.ReplaceAll(siteControl, "from_height", "remark"), "--heights", "shift")
	fitted.refuses(1, "from_height")

	_, fitted = calibrate(t, strings.NewReplacer("from_easting,from_northing", "from_easting (usft),from_northing (usft)").Replace(siteControl), "--heights", "shift", "--to", "7855+5711")
	fitted.says("add --read-as from_height=us-ft (")
	_, fitted = calibrate(t, strings.Replace(siteControl, "37.2", "42", 1), "--heights", "shift")
	fitted.exits(0).says("far more than the positions do")

	inFeet := strings.NewReplacer("320200", "320060.96", "5813200", "5813060.96", "36.2", "35.5048", "37.2", "35.8096").Replace(siteControl)
	_, fitted = calibrate(t, inFeet, "--heights", "shift", "--to", "7855")
	fitted.refuses(1, "--read-as from_easting=us-ft,from_northing=us-ft,from_height=us-ft")
	model, _ = calibrate(t, inFeet, "--heights", "shift", "--to", "7855", "--read-as", "from_height=int-ft")
	trigpoint(t, point, "convert", "-", "--model", model, "--strict").row().near("out_height", 35.2+0.1524, 1e-4)
	drawing := filepath.Join(t.TempDir(), "a.dxf")
	trigpoint(t, "easting,northing,height\n320000,5813000,35.2\n", "convert", "-", "--model", model, "--inverse", "-o", drawing).exits(0)
	features(t, drawing)[0].liesAt(1e-3, 1000, 1000, 100)
}

// Student's t for 2 degrees of freedom at 95% is 4.302653.
func TestShiftedHeightsSigma(t *testing.T) {
	model, _ := calibrate(t, strings.NewReplacer("35.2", "35.19", "37.2", "37.21").Replace(siteControl), "--heights", "shift")
	trigpoint(t, "easting,northing,height,sd_e,sd_n,sd_u\n1050,1050,100,0,0,0\n", "convert", "-", "--model", model).row().
		within("out_sd_u", 0.01*math.Sqrt(1+1.0/3)*4.302653/1.959964, 1e-3)
}

func TestControlAsLatitudeAndLongitude(t *testing.T) {
	control := "id,from_easting,from_northing,from_height,to_lat,to_lon,to_ellipsoidal_height\n"
	for _, row := range convert(t, siteControl, "7855", "7844", "--columns", "easting=to_easting,northing=to_northing", "--decimals", "6").exits(0).rows() {
		control += strings.Join([]string{row.text("id"), row.text("from_easting"), row.text("from_northing"), row.text("from_height"), row.text("out_lat"), row.text("out_lon"), row.text("to_height")}, ",") + "\n"
	}
	model, fitted := calibrate(t, control, "--heights", "shift", "--to", "7855")
	fitted.exits(0).says("taken to be on Geocentric Datum of Australia 2020")
	trigpoint(t, "easting,northing,height\n1050,1050,100.5\n", "convert", "-", "--model", model).row().near("out_easting", 320050, 1e-4).near("out_height", 35.7, 1e-4)
	trigpoint(t, "easting,northing,orthometric height\n320050,5813050,35.7\n", "convert", "-", "--model", model, "--inverse").refuses(1, "an ellipsoidal height is needed")

	_, fitted = calibrate(t, "id,from_e,from_n,from_height,to_lat,to_lon,to_height\nA,0,0,1,29.4,-98.5,200\nB,0,111,1,29.401,-98.5,200\n", "--heights", "shift", "--to", "2278")
	fitted.refuses(1, "could be in metres or in the grid's US survey foot")
}

func suggestions(t *testing.T, path string, flags ...string) (inspection schemas.Inspection) {
	t.Helper()
	text := trigpoint(t, "", append([]string{"inspect", path, "--json"}, flags...)...).exits(0).stdout
	validate(t, "inspection", text)
	must(t, json.Unmarshal([]byte(text), &inspection))
	return inspection
}

func TestSuggestedSystems(t *testing.T) {
	for _, c := range []struct{ table, near, want, remark string }{
		{inFredericton, "", "EPSG:2953", "different places"},
		{"id,easting,northing\nA,531700,180100\n", "51.5,-0.1", "EPSG:27700", ""},
		{"id,NGR\nA,TQ317801\n", "", "EPSG:27700", ""},
		{"id,x,y\nA,682870,5092311\n", "45.9,-66.6", "EPSG:32619", "cannot tell datums apart"},
		{"id,x,y\nA,5092311,682870\n", "45.9,-66.6", "EPSG:32619", "cannot tell datums apart"},
		{"NAD83 UTM zone 19\nid,easting,northing\nA,682870,5092311\n", "", "EPSG:26919", ""},
		{"id,NAD27 Lat,NAD27 Lon\nA,45.96,-66.64\n", "", "EPSG:4267", ""},
		{"id,lat,lon\nA,45.96,-66.64\n", "", "EPSG:4326", "cannot tell datums apart"},
		{"1,13701918.0,2130298.2,650.2,IP\n2,13701928.0,2130398.2,650.2,IP\n", "29.4,-98.5", "EPSG:2278", "cannot tell datums apart"},
		{inFredericton, "-30,20", "", "no system puts the points within 150 km"},
	} {
		var flags []string
		if c.near != "" {
			flags = []string{"--near=" + c.near}
		}
		found := suggestions(t, write(t, "in.csv", c.table), flags...)
		if len(found.Suggestions) == 0 || c.want != "" && found.Suggestions[0].CRS != c.want {
			t.Errorf("%q: got %v, want %s first", c.table, found.Suggestions, c.want)
		}
		contains(t, strings.Join(found.Remarks, "\n"), c.remark)
	}
}

func TestConvertOffersSystemsAndPicksNone(t *testing.T) {
	path := write(t, "site.csv", inFredericton)
	trigpoint(t, "", "convert", path, "--to", "4617", "-o", "-").refuses(2, "--from EPSG:2953 (", "45.960°N 66.640°W")
	prj := write(t, strings.TrimSuffix(path, "csv")+"prj", newBrunswickPrj)
	trigpoint(t, "", "convert", path, "--to", "4617", "-o", "-").refuses(2, "--from "+prj, "lies beside the file")
	trigpoint(t, "", "convert", path, "--from", "2200", "--to", "4122", "-o", "-").exits(0).says("the definition beside it is EPSG:2953")
}
