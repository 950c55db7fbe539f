package cli_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// GDAL reads what is written here, and writes what is read.

func gdal(t *testing.T, program string, arguments ...string) string {
	t.Helper()
	testenv.Need(t, program)
	var messages strings.Builder
	command := exec.Command(program, arguments...)
	command.Stderr = &messages
	output, err := command.Output()
	if err != nil || messages.Len() > 0 {
		t.Fatalf("%s %v: %v: %s", program, arguments, err, &messages)
	}
	return string(output)
}

// features has each one's fields, and its geometry as WKT.
func features(t *testing.T, path string, arguments ...string) (found []record) {
	t.Helper()
	text := gdal(t, "ogr2ogr", append([]string{"-f", "CSV", "-lco", "GEOMETRY=AS_WKT", "/vsistdout/", path}, arguments...)...)
	parser := csv.NewReader(strings.NewReader(text))
	parser.FieldsPerRecord = -1
	rows, err := parser.ReadAll()
	must(t, err)
	for _, row := range rows[1:] {
		cells := map[string]string{}
		for i, cell := range row {
			cells[rows[0][i]] = cell
		}
		found = append(found, record{t: t, cells: cells})
	}
	return found
}

func (r record) vertices() (vertices [][]float64) {
	for vertex := range strings.SplitSeq(strings.Trim(r.text("WKT"), "ABCDEFGHIJKLMNOPQRSTUVWXYZ ()"), ",") {
		var numbers []float64
		for _, field := range strings.Fields(vertex) {
			number, err := strconv.ParseFloat(field, 64)
			must(r.t, err)
			numbers = append(numbers, number)
		}
		vertices = append(vertices, numbers)
	}
	return vertices
}

func (r record) liesAt(tolerance float64, want ...float64) record {
	r.t.Helper()
	got := r.vertices()[0]
	if len(got) != len(want) {
		r.t.Fatalf("it lies at %v, want %v", got, want)
	}
	for axis := range want {
		testenv.Near(r.t, "a coordinate", got[axis], want[axis], tolerance)
	}
	return r
}

const forGIS = "A title\nid,lat,lon,height,sd_e,sd_n,Code,code,count\n" +
	"007,45.96,-66.64,20.5,0.02,0.01,<b>&amp;,=1+1,1\nRené,45.961,-66.641,21,0.02,0.01,\"a\"\"b\",,2\nbad,95,0,1,,,,,n/a\n"

func convertTo(t *testing.T, table, name, from, to string, flags ...string) (string, outcome) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	return path, convert(t, table, from, to, append(flags, "-o", path)...)
}

func TestGeoPackageOut(t *testing.T) {
	path, run := convertTo(t, forGIS, "a.gpkg", "4617", "2953")
	run.exits(3).says("leaves out the rows of titles", `"code" as "code_8"`)
	found := features(t, path)
	found[0].liesAt(1e-4, 2489148.0439, 7439990.2755).is("id", "007").is("Code", "<b>&amp;").is("code_8", "=1+1")
	found[1].is("id", "René").is("Code", `a"b`)
	found[2].is("WKT", "").is("count", "n/a").is("out_status", "error")
	contains(t, gdal(t, "ogrinfo", "-al", "-so", path), `ID["EPSG",2953]]`, "Geometry: Point", "lat: Real", "count: String", "(2489070.727500, 7439990.275500)")

	// The results' own sigmas go with the points, not the input's.
	trigpoint(t, "", "convert", path, "--to", "4617", "-o", "-").exits(3).says(`sd_e = "out_sd_e"`).rows()[0].near("out2_lat", 45.96, 1e-9)
	convert(t, forGIS, "4617", "2953", "--to", "2954", "-o", path).refuses(1, "in one system")
}

// GDAL takes each layer back to latitude and longitude by the layer's own system.
func TestGeoPackageSystems(t *testing.T) {
	custom := strings.Replace(newBrunswickPrj, "2500000.0", "20000", 1)
	for _, c := range []struct {
		from, to string
		lon, lat float64
	}{
		{"4617", custom, -66.64, 45.96}, {"6318", "6588 ground(surface=1.00014)", -98.5, 29.4}, {"4617", "2960 ground(combined=0.9997,de=5)", -66.64, 45.96},
		{"4156", "5513", 14.5, 50.1}, {"4148", "2053", 29.1, -26}, {"4314", "31467", 9.1, 50}, {"4275", "4807", 3, 47}, {"4326", "3857", 3, 47}, {"4267", "NB1977", -66.64, 45.96},
	} {
		path, run := convertTo(t, fmt.Sprintf("id,lat,lon\nA,%g,%g\n", c.lat, c.lon), "a.gpkg", c.from, c.to)
		run.exits(0)
		features(t, path, "-t_srs", "EPSG:"+c.from)[0].liesAt(1e-8, c.lon, c.lat)
		trigpoint(t, "", "convert", path, "--to", c.from, "-o", "-").row().near("out2_lat", c.lat, 1e-8).near("out2_lon", c.lon, 1e-8)
	}
	path, _ := convertTo(t, "lat,lon,height\n45,3,100\n", "a.gpkg", "4979", "4979")
	features(t, path)[0].liesAt(1e-9, 3, 45, 100)
	path, _ = convertTo(t, "easting,northing,height\n531700,180100,12\n", "a.gpkg", "27700+5701", "27700+5701")
	contains(t, gdal(t, "ogrinfo", "-al", path), "ODN height", "POINT Z (531700 180100 12)")
}

// layerOf has GDAL add a table with a column of WKT to a file.
func layerOf(t *testing.T, path, name, table string, arguments ...string) string {
	t.Helper()
	if !filepath.IsAbs(path) {
		path = filepath.Join(t.TempDir(), path)
	} else {
		arguments = append(arguments, "-update")
	}
	gdal(t, "ogr2ogr", append([]string{"-f", "GPKG", path, write(t, "in.csv", table), "-nln", name, "-oo", "KEEP_GEOM_COLUMNS=NO", "-oo", "AUTODETECT_TYPE=YES"}, arguments...)...)
	return path
}

func TestGeoPackageIn(t *testing.T) {
	const table = "WKT,name,easting,northing,seen,big,note\nPOINT Z (2489147.975 7439989.227 20),Total,1,2,2024-05-06,9007199254740993,# a\n,empty,,,,,\n"
	path := layerOf(t, "site #1.gpkg", "control", table, "-a_srs", "EPSG:2953", "-nlt", "POINTZ")
	rows := trigpoint(t, "", "convert", path, "--to", "4617", "-o", "-").exits(3).rows()
	rows[0].near("out_lat", 45.959990565, 1e-8).is("name", "Total").is("easting", "1").is("geom_height", "20").is("seen", "2024-05-06").is("big", "9007199254740993")
	rows[1].has("error", "no single point")

	trigpoint(t, "", "convert", path, "--to", "4617").exits(3)
	again := strings.TrimSuffix(path, "gpkg") + "out.gpkg"
	features(t, again)[0].liesAt(1e-8, -66.640000865, 45.959990565, 20).is("big", "9007199254740993")
	contains(t, gdal(t, "ogrinfo", "-al", "-so", again), "Layer name: control", "seen: Date", "big: Integer64", `ID["EPSG",4617]]`)

	trigpoint(t, "", "convert", path, "--from", "2200", "--to", "4122", "-o", "-").refuses(1, "the layer says that it is in EPSG:2953", "--from EPSG:2953")
	trigpoint(t, "", "convert", path, "--from", "2953+6647", "--to", "4617+6647", "-o", "-").exits(3).rows()[0].near("out_height", 20, 0)
	trigpoint(t, "", "convert", path, "--to", "4617", "--columns", "easting=easting,northing=northing", "-o", "-").refuses(2, "the source system is not given")
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 2 {
		t.Errorf("the folder has %v", entries)
	}
}

func TestLayersKeepTheirHeights(t *testing.T) {
	layer := func(system, z string) string {
		return layerOf(t, "a.gpkg", "a", "WKT,id,elevation\nPOINT Z (590000 4500000 "+z+"),A,68\n", "-a_srs", system, "-nlt", "POINTZ")
	}
	inFeet, drawing := layer("EPSG:26918+6360", "328.08333333"), filepath.Join(t.TempDir(), "a.dxf")
	trigpoint(t, "", "compare", layer("EPSG:26918+5703", "100"), inFeet, "--crs", "26918").row().is("out_change", "same")
	trigpoint(t, "", "convert", inFeet, "--from", "26918", "--to", "26918", "-o", drawing).exits(0)
	features(t, drawing)[0].liesAt(1e-4, 590000, 4500000, 100)
	trigpoint(t, "", "convert", layer("EPSG:26918", "0"), "--to", "26918", "-o", drawing, "--strict").exits(3).says("the Z of the first points is 0", "--columns height=")
	convert(t, "id,e,n,elev (ft)\nA,590000,4500000,55\n", "26918", "26918", "-o", drawing).exits(0).says("drawn without heights until", "--foot us")

	onSite := layer(`LOCAL_CS["site",UNIT["US survey foot",0.304800609601219]]`, "1")
	trigpoint(t, "", "convert", onSite, "--to", "local", "-o", "-").row().near("out_easting", 590000*1200.0/3937, 1e-4)
}

func TestDrawingsHeightsHaveAKnownUnit(t *testing.T) {
	model, _ := calibrate(t, "id,from_easting,from_northing,to_easting,to_northing\nA,1000,5000,2130000,13701000\nB,2000,5000,2131000,13701000\n", "--to", "6588")
	drawing := filepath.Join(t.TempDir(), "a.dxf")
	draw := func(table string, flags ...string) outcome {
		return trigpoint(t, "id,easting,northing,height\n"+table, append([]string{"convert", "-", "--model", model, "-o", drawing}, flags...)...).exits(0)
	}
	draw("P,1500,5000,300\n").says("drawn without heights", "--height-unit")
	draw("P,1500,5000,300\n", "--height-unit", "us-ft")
	features(t, drawing)[0].liesAt(1e-4, 2130500, 13701000, 300)
	draw("P,2130500,13701000,300\n", "--inverse").says("drawn without heights", "fit it again")

	convert(t, "e,n,height\n2130000,13701000,1200\n", "6588+5703", "6588+5703", "-o", drawing).exits(0).says("one unit")
	features(t, drawing)[0].liesAt(1e-4, 2130000, 13701000, 3937)
}

func TestCarriedZKeepsItsKind(t *testing.T) {
	for _, c := range [][2]string{{"EPSG:26918+5703", "2263+5703"}, {"EPSG:26918+5715", "2263+5715"}} {
		carried := filepath.Join(t.TempDir(), "b.gpkg")
		path := layerOf(t, "a.gpkg", "a", "WKT,id\nPOINT Z (590000 4500000 10),A\n", "-a_srs", c[0], "-nlt", "POINTZ")
		trigpoint(t, "", "convert", path, "--to", "2263", "-o", carried).exits(0)
		trigpoint(t, "", "convert", carried, "--to", c[1], "-o", "-", "--strict").row().near("out2_height", 10, 1e-4)
	}
}

func TestSettingsAreNotForGeometry(t *testing.T) {
	path := layerOf(t, "a.gpkg", "a/b: a name that is too long for any sheet", "WKT,MH\nPOINT (-73.4412 40.4215),7\n", "-a_srs", "EPSG:4269")
	trigpoint(t, "", "convert", path, "--to", "4269", "--angles", "packed-dms", "--west-positive", "-o", "-").row().near("out_lat", 40.4215, 0).near("out_lon", -73.4412, 0)
	trigpoint(t, "", "compare", path, path, "--crs", "4269").refuses(1, `"MH"`, "numbers features afresh")
	layerOf(t, path, "a/b: a name that is too long for any sheet at all", "WKT,MH\nPOINT (-73 40),7\n", "-a_srs", "EPSG:4269")
	book := filepath.Join(t.TempDir(), "a.xlsx")
	trigpoint(t, "", "convert", path, "--to", "4269", "--all-sheets", "-o", book).exits(0)
	contains(t, gdal(t, "ogrinfo", book), ": a_b_ a name that is too long fo ", ": a_b_ a name that is too long  2")
}

func TestReprojectedResultsAreAQuestion(t *testing.T) {
	path, _ := convertTo(t, "id,easting,northing,sd_e,sd_n\nA,589261,4507725,0.01,0.02\n", "a.gpkg", "26918", "26918")
	moved := filepath.Join(t.TempDir(), "b.gpkg")
	gdal(t, "ogr2ogr", moved, path, "-t_srs", "EPSG:2263")
	trigpoint(t, "", "convert", moved, "--to", "26918").refuses(1, "as after a GIS has reprojected it")
	raised := layerOf(t, "z.gpkg", "a", "WKT,Easting,Northing\nPOINT Z (549303 3255028 198),549303,3255028\n", "-s_srs", "EPSG:6343", "-t_srs", "EPSG:6588")
	trigpoint(t, "", "convert", raised, "--to", "6343").exits(0).says("as after a GIS has reprojected it")
}

func TestReplacingInALayer(t *testing.T) {
	first, _ := convertTo(t, "id,lat,lon,sd_e,sd_n\nA,40.7,-73.5,1,1\n", "a.gpkg", "4269", "2263", "--replace")
	second := filepath.Join(t.TempDir(), "b.gpkg")
	trigpoint(t, "", "convert", first, "--to", "32118", "--replace", "-o", second).exits(0)
	feature := features(t, second)[0].lacks("out_easting")
	feature.liesAt(0, feature.number("easting"), feature.number("northing"))
	trigpoint(t, "", "convert", second, "--to", "4269", "-o", "-").row().near("out2_sd_e", 1, 1e-4).near("out2_lat", 40.7, 1e-8)

	appended, _ := convertTo(t, "id,easting,northing,sd_e,sd_n\nA,549303.639,3255028.022,0.05,0.02\n", "a.gpkg", "6343", "6587")
	trigpoint(t, "", "convert", appended, "--to", "6588", "--replace", "-o", second).exits(0)
	trigpoint(t, "", "convert", second, "--to", "6343", "-o", "-").row().near("out2_sd_e", 0.05, 2e-5).near("out2_easting", 549303.639, 2e-4)
}

func TestOpenLayerIsNeverSkipped(t *testing.T) {
	path, _ := convertTo(t, "lat,lon\n45,3\n", "a.gpkg", "4326", "4326")
	run := func() outcome { return trigpoint(t, "", "convert", path, "--to", "32631", "--skip-unchanged").exits(0) }
	run()
	run().says("skipped")
	write(t, path+"-wal", "")
	run().says("another program has it open", "1 ok")
}

func TestGeoPackageLayers(t *testing.T) {
	const points, lines = "WKT,id\nPOINT (3 45),A\n", "WKT,id\n\"LINESTRING (3 45,4 46)\",A\n"
	path := layerOf(t, "a.gpkg", "roads", lines, "-a_srs", "EPSG:4326", "-nlt", "LINESTRING")
	run := func(flags ...string) outcome {
		return trigpoint(t, "", append([]string{"convert", path, "--to", "32631"}, flags...)...)
	}
	run().refuses(1, `no layer of points, only "roads" (linestring)`)
	layerOf(t, path, "first", points, "-a_srs", "EPSG:4326", "-nlt", "MULTIPOINT")
	run("-o", "-").says(`its other layers are not read`).row().near("out_easting", 500000, 1e-4)
	layerOf(t, path, "mixed", points+"\"LINESTRING (3 45,4 46)\",B\n", "-a_srs", "EPSG:4326")
	run().refuses(1, "--sheet first", "--all-sheets")
	run("--sheet", "roads").refuses(1, "is not one of points")
	run("--sheet", "mixed", "-o", "-").exits(3).rows()[1].has("error", "a line, not a point")
	layerOf(t, path, "none", "WKT,id\n", "-a_srs", "EPSG:4326", "-nlt", "POINT")
	run("--all-sheets").exits(3).says(`"none" (point)`)
	features(t, strings.TrimSuffix(path, "gpkg")+"out.gpkg", "first")[0].is("id", "A").near("out_easting", 500000, 1e-4)

	trigpoint(t, "", "convert", layerOf(t, "b.gpkg", "any", lines, "-a_srs", "EPSG:4326"), "--to", "32631").refuses(1, "its first geometry is a line")
	unnamed := layerOf(t, "c.gpkg", "bare", "WKT,id\nPOINT (2489147.975 7439989.227),A\n")
	trigpoint(t, "", "convert", unnamed, "--to", "4617").refuses(2, "--from EPSG:2953")
	trigpoint(t, "", "convert", unnamed, "--from", "2953", "--to", "4617", "-o", "-").row().near("out_lat", 45.959990565, 1e-8)

	before := read(t, path)
	convert(t, "lat,lon\n45,3\n", "4326", "32631", "-o", path).refuses(1, "would be lost")
	if read(t, path) != before {
		t.Error("the user's layers have been replaced")
	}
}

func TestDamagedGeoPackages(t *testing.T) {
	path, _ := convertTo(t, "id,lat,lon\n"+strings.Repeat("A,45,3\n", 3000), "a.gpkg", "4326", "4326")
	whole := read(t, path)
	overwritten := whole[:len(whole)-30000] + strings.Repeat("\xff", 9000) + whole[len(whole)-21000:]
	for _, content := range []string{whole[:100], whole[:len(whole)/2], overwritten} {
		damaged := write(t, "damaged.gpkg", content)
		trigpoint(t, "", "convert", damaged, "--to", "32631").refuses(1, "damaged or incomplete")
		if entries, _ := os.ReadDir(filepath.Dir(damaged)); len(entries) != 1 {
			t.Errorf("the folder has %v", entries)
		}
	}
	trigpoint(t, whole, "convert", "-", "--to", "32631").refuses(1, "from a pipe")
}

// reach is how far a ring goes from a centre along an axis, in the vertices' unit.
func reach(ring record, centre []float64, axis int) (farthest float64) {
	for _, vertex := range ring.vertices() {
		farthest = max(farthest, math.Abs(vertex[axis]-centre[axis]))
	}
	return farthest
}

func TestKMLOut(t *testing.T) {
	path, run := convertTo(t, forGIS, "a.kml", "4326", "4326")
	run.exits(3)
	points := features(t, path, "Points")
	points[0].liesAt(1e-9, -66.64, 45.96).is("Name", "007")
	contains(t, points[0].text("description"), "Code: &lt;b&gt;&amp;amp;")
	points[1].is("Name", "René")
	points[2].is("WKT", "").is("out_status", "error")
	contains(t, gdal(t, "ogrinfo", "-al", "-so", path), `ID["EPSG",4326]]`)
	// A degree there is 77,519 m east and 111,150 m north.
	ring, centre := features(t, path, "Error ellipses (95%)")[0], []float64{-66.64, 45.96}
	testenv.Near(t, "east", reach(ring, centre, 0)*77519, 0.02*ellipse95, 2e-4)
	testenv.Near(t, "north", reach(ring, centre, 1)*111150, 0.01*ellipse95, 2e-4)
	convert(t, forGIS, "4326", "32619", "-o", path).refuses(2, "KML holds only WGS 84")
}

func TestDXFOut(t *testing.T) {
	table := "id,easting,northing,height (m),sd_e,sd_n,corr_en\nRené,2130000,13700000,30.48006096,2,1,0.5\n\"a\n0\nEOF\",2130010,13700000,,,,\nbad,x,1,,,,\n"
	path, run := convertTo(t, table, "a.dxf", "6588", "6588")
	run.exits(3).says("are not in the drawing: 1", "drawn at 0: 1")
	found := features(t, path)
	found[0].is("Layer", "POINTS").liesAt(1e-4, 2130000, 13700000, 100)
	found[1].is("Layer", "LABELS").is("Text", "René")
	centre := found[0].vertices()[0]
	testenv.Near(t, "east", reach(found[2].is("Layer", "ELLIPSES"), centre, 0), 2*ellipse95, 0.01)
	testenv.Near(t, "north", reach(found[2], centre, 1), ellipse95, 0.01)
	for _, vertex := range found[2].vertices() {
		east, north := (vertex[0]-centre[0])/2, vertex[1]-centre[1]
		testenv.Near(t, "the ellipse's equation", math.Sqrt((east*east-east*north+north*north)/0.75), ellipse95, 1e-4)
	}
	found[4].is("Text", "a 0 EOF")

	path, _ = convertTo(t, "id,e,n\n%%d^Ω\\U+0041,2130000,13700000\n", "a.dxf", "6588", "6588")
	contains(t, read(t, path), "\r\n%%%%%%d^ \\U+03A9\\U+005CU+0041\r\n")
	convert(t, table, "6588", "6318", "-o", path).refuses(1, "convert to a map grid")
}
