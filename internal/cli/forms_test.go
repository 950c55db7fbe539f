package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// asRead converts from WGS 84 to itself, which shows how a table was read.
func asRead(t *testing.T, table string, flags ...string) outcome {
	t.Helper()
	return convert(t, table, "EPSG:4326", "EPSG:4326", flags...)
}

func TestAngleSpellings(t *testing.T) {
	for want, spellings := range map[float64][]string{
		46.504166667: {`46°30'15"N`, `46°30′15″N`, `46º30’15”`, `46d30'15''`, `N46 30 15`, `46:30:15`, `46-30-15`, `"46°30'15""N"`,
			`46° 30' 15.0" n`, `46d30m15s`, `46d30m15sN`, "46\xB030'15\"", `"46 30 15,0"`, `+46 30.25`, `N463015`, `46 30 15 Nord`},
		-0.203888889: {`-0 12 14`, `0°12'14" S`, `−0°12′14″`, `S0 12 14`, `0d12m14sS`, `-0:12:14`, `'-0 12 14`},
		46.223333333: {`46-13.4N`, `46°13.4'`},
		19.496991844: {`N192949.17064`},
		46.5:         {`46.5N`, `46.5°`, `4.65E+01`, ` 46.5 `, "46.5\u00A0", `"46,5"`},
	} {
		for _, spelling := range spellings {
			t.Run(spelling, func(t *testing.T) { asRead(t, "id,lat,lon\nA,"+spelling+",1\n").row().near("out_lat", want, 1e-9) })
		}
	}
	rows := asRead(t, "lat,lon\n1,0°12'14\" W\n1,W1545949.99299\n1,66 30 O\n1,293.5\n").exits(0).rows()
	for i, want := range []float64{-0.203888889, -154.997220275, -66.5, -66.5} {
		rows[i].near("out_lon", want, 1e-9)
	}
}

func TestAnglesInSeveralColumns(t *testing.T) {
	for _, table := range []string{
		"LATDD,LATMN,LATSS,LONDD,LONMN,LONSS\n46,30,15,-66,30,0",
		"lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n46,30,15,-66,-30,-0",
		"lat_deg,lat_min,lat_sec,lat_hemisphere,lon_deg,lon_min,lon_sec,lon_hemisphere\n46,30,15,N,66,30,0,W",
		"Lat D,Lat M,Lat S,N/S,Lon D,Lon M,Lon S,E/W\n46,30,15,N,66,30,0,West",
		"lat_deg,lat_min,lon_deg,lon_min\n46,30.25,-66,30",
		"lat,,lon,\n46.504166667,N,66.5,W",
	} {
		asRead(t, table).row().near("out_lat", 46.504166667, 1e-9).near("out_lon", -66.5, 1e-9)
	}
	rows := asRead(t, "lat_deg,lat_min,lat_sec,lon\n-0,12,14,1\n0,-12,14,1\n46,,15,1\n46.5,30,0,1\n46,-30,0,1\n").exits(3).rows()
	rows[0].near("out_lat", -0.203888889, 1e-9)
	rows[1].near("out_lat", -0.203888889, 1e-9)
	rows[2].has("error", "missing")
	rows[3].has("error", "decimals")
	rows[4].has("error", "sign")
}

func TestPackedAndWestwardAngles(t *testing.T) {
	asRead(t, "lat,lon\n-0.1214,133.48\n", "--angles", "packed-dms").row().near("out_lon", 133.8, 0).near("out_lat", -0.203888889, 1e-9)
	asRead(t, "lat,lon\n46.134,133.48\n", "--angles", "packed-dm").row().near("out_lat", 46.223333333, 1e-9)
	asRead(t, "lat,lon\n46,133.48\n").row().near("out_lon", 133.48, 0)
	asRead(t, "lat (dms),lon (dms)\n46.3015,133.48\n").refuses(1, "--angles packed-dms")
	asRead(t, "lat,lon\n46.3015,-66.1122\n46.4107,-66.2048\n45.5959,-65.0331\n45.1240,-66.4554\n").exits(0).says("--angles packed-dms")
	asRead(t, "lat,lon\n46,66\n", "--west-positive").row().near("out_lon", -66, 0)
	asRead(t, "Latitude (S),Longitude (W)\n46,66\n").row().near("out_lon", -66, 0).near("out_lat", -46, 0)
}

func TestBadCellsRejectOnlyTheirRow(t *testing.T) {
	for cells, cause := range map[string]string{
		"46 61 00,1,,,": "less than 60", "91,1,,,": "beyond 90", "-46 30 N,1,,,": "hemisphere", "46 W,1,,,": "hemisphere", ",1,,,": "no value",
		"NaN,1,,,": `"NaN"`, "Inf,1,,,": `"Inf"`, "0x1p4,1,,,": "not an angle", "1_0,1,,,": "not an angle", "#N/A,1,,,": "#N/A", "1,#REF!,,,": `lon "#REF!"`,
		"4630.25N,1,,,": "never guessed", "1,1e999,,,": "lon", "1,1,-0.1,0.1,": `sd_e "-0.1"`, "1,1,0.1,0.1,1.01": "-1 to 1", "1,1,abc,0.1,": "not a number",
	} {
		t.Run(cells, func(t *testing.T) {
			rows := asRead(t, "lat,lon,sd_e,sd_n,corr_en\n"+cells+"\n2,2,,,\n").exits(3).says("row 2").rows()
			rows[0].has("error", cause).is("out_lat", "").is("lat", strings.Split(cells, ",")[0])
			rows[1].has("ok")
		})
	}
	for _, cell := range []string{"NaN", "Inf", "0x1p4", "1_000", "#N/A", "12 34", "1.2.3", `"1,23.5"`, "5e"} {
		convert(t, "easting,northing\n"+cell+",800000\n300000.5,800000\n", "NB1977", "NB1977").exits(3).rows()[0].has("error", "easting")
	}
}

func TestCovarianceMustBePossibleBeyondItsRounding(t *testing.T) {
	rows := asRead(t, "lat,lon,cov_ee,cov_en,cov_nn\n1,1,0.000001,0.000002,0.000003\n1,1,0.0001,0.0002,0.0001\n1,1,1.0000,1.0010,1.0000\n1,1,1,1,1\n").exits(3).rows()
	rows[0].has("ok").near("out_corr_en", 0.9, 0.1)
	rows[1].has("error", "semi-definite")
	rows[2].has("error", "semi-definite")
	rows[3].has("ok").near("out_semi_minor_95", 0, 0)
	convert(t, "lat,lon,height,sd_e,sd_n,sd_u,corr_en,corr_eu,corr_nu\n1,1,1,0.010,0.010,0.010,0.9,0.9,-0.9\n", "EPSG:4979", "EPSG:4979").refuses(1, "semi-definite")
}

func TestNumberSpellings(t *testing.T) {
	for _, table := range []string{
		"easting,northing\n\"651,409.903\",313177.27", "easting,northing\n651 409.903,313\u00A0177.27", "easting;northing\n651.409,903;313\u202F177,27",
		"easting,northing\n6.51409903E+05,313177.27 m", "easting;northing\n651409,903;313177,27", "easting,northing\n\"651409,903\",\"313177,27\"",
		"easting;northing\n651409.903;313177,27", "easting (km),northing (km)\n651.409903,313177270 mm",
	} {
		convert(t, table, "EPSG:27700", "EPSG:27700").row().near("out_easting", 651409.903, 0).near("out_northing", 313177.27, 0)
	}
	if got := asRead(t, "id;lat;lon\nA;46,5;−66,5\n").exits(0).stdout; !strings.HasSuffix(got, "\nA;46,5;−66,5;46,500000000;-66,500000000;ok;\n") {
		t.Errorf("not in the input's dialect: %s", got)
	}
	const doubtful = "easting;northing\n1,234;5,678\n"
	convert(t, doubtful, "EPSG:27700", "EPSG:27700").refuses(1, "1,234", "--decimal-mark")
	convert(t, doubtful, "EPSG:27700", "EPSG:27700", "--decimal-mark", "comma").row().near("out_easting", 1.234, 0)
	convert(t, doubtful, "EPSG:27700", "EPSG:27700", "--decimal-mark", ".").row().near("out_easting", 1234, 0)
	convert(t, "easting;northing\n1,234;5678.5\n", "EPSG:27700", "EPSG:27700").row().near("out_easting", 1234, 0)
	convert(t, "lat;lon;height\n46,5;-66,5;24.654\n", "EPSG:4979", "EPSG:4979").refuses(1, "24.654", "--decimal-mark")
}

func TestCellsComeBackAsTheyWere(t *testing.T) {
	lines := []string{"007,1,2,3\"BC-CONC", "1E10,1,2,\"two\nlines, \"\"quoted\"\"\"", "3-4, 1 ,2,", "12345678901234567890,1,2,\"Old\" stone", "007,1,2,-", "#12,-1,-0 12 14,caf\xE9"}
	want := "id,lat,lon,remark,"
	got := asRead(t, "id,lat,lon,remark\n"+strings.Join(lines, "\n")).exits(0).says("6 ok").stdout
	for _, line := range lines {
		contains(t, got, want, "\n"+line+",")
	}
}

func TestAnOpenQuoteSwallowsNothing(t *testing.T) {
	for _, later := range []string{"x", `12"`, `"quoted"`} {
		rows := asRead(t, "id,lat,lon,remark\nA,1,2,\"open\nB,3,4,x\nC,5,6,"+later+"\n").exits(3).says("row 2", "quote").rows()
		rows[0].has("error", "line 2").is("remark", `"open`)
		rows[1].near("out_lat", 3, 0)
		rows[2].near("out_lat", 5, 0)
	}
}

func TestTextThatASpreadsheetWouldRun(t *testing.T) {
	const table = "id,lat,lon,remark\n=1+1,1,2,@SUM(A1)\n+cmd|' /C calc'!A0,-1,-0°12'14\",\"-2+3+cmd|x,y\"\n-5,-4.5e-1,2,-\n"
	rows := asRead(t, table).exits(0).says("4 cells").rows()
	rows[0].is("id", "'=1+1").is("remark", "'@SUM(A1)")
	rows[1].is("id", "'+cmd|' /C calc'!A0").is("lat", "-1").is("lon", `-0°12'14"`).is("remark", "'-2+3+cmd|x,y")
	rows[2].is("id", "-5").is("lat", "-4.5e-1").is("remark", "-")
	asRead(t, table, "--verbatim").row().is("id", "=1+1")
}

func TestEncodingsComeBack(t *testing.T) {
	const table, want = "Station;Latitude (°);Longitude\r\nGrand-Pré;46°30';-66,5\r\n", "Station;Latitude (°);Longitude;out_lat;out_lon;out_status;out_note\r\nGrand-Pré;46°30';-66,5;46,500000000;-66,500000000;ok;\r\n"
	for name, encoder := range map[string]interface{ String(string) (string, error) }{
		"": unicode.UTF8.NewEncoder(), "bom": unicode.UTF8BOM.NewEncoder(), "1252": charmap.Windows1252.NewEncoder(), "ibm850": charmap.CodePage850.NewEncoder(),
		"16le": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(), "16be": unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder(),
		"16 bare": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder(),
	} {
		in, _ := encoder.String(table)
		out, _ := encoder.String(want)
		var flags []string
		if name == "ibm850" {
			flags = []string{"--encoding", name}
		}
		if got := asRead(t, in, flags...).exits(0).stdout; got != out {
			t.Errorf("%s: got %q, want %q", name, got, out)
		}
	}
}

func TestTableShapes(t *testing.T) {
	const results = "out_lat,out_lon,out_status,out_note"
	const values = "46.500000000,-66.500000000,ok,"
	for table, want := range map[string]string{
		"lat,lon\r46.5,-66.5\r":                                  "lat,lon," + results + "\r46.5,-66.5," + values + "\r",
		"Survey of 12 May\n\n# by the crew\nlat,lon\n46.5,-66.5": "Survey of 12 May\n\n# by the crew\nlat,lon," + results + "\n46.5,-66.5," + values + "\n",
		"Origin,45.0,-66.0\n#lat,lon\n46.5,-66.5\n\n,\n# end\n":  "Origin,45.0,-66.0\n#lat,lon," + results + "\n46.5,-66.5," + values + "\n\n,\n# end\n",
		"lat,lon\ndeg,deg\n---,---\n46.5,-66.5\n":                "lat,lon," + results + "\ndeg,deg\n---,---\n46.5,-66.5," + values + "\n",
		"lat,lon,code,remark\n46.5,-66.5\n":                      "lat,lon,code,remark," + results + "\n46.5,-66.5,,," + values + "\n",
		"lat,lon\n46.5,-66.5,,\n":                                "lat,lon,,," + results + "\n46.5,-66.5,,," + values + "\n",
		"sep=|\nlat|lon\n46.5|-66.5\n":                           "sep=|\n" + strings.ReplaceAll("lat,lon,"+results+"\n46.5,-66.5,"+values+"\n", ",", "|"),
		"a b\tlat\tlon\nx, y\t46.5\t-66.5\n":                     "a b\tlat\tlon\t" + strings.ReplaceAll(results, ",", "\t") + "\nx, y\t46.5\t-66.5\t" + strings.ReplaceAll(values, ",", "\t") + "\n",
		"% id   lat    lon\n  A   46.5  -66.5\n":                 "% id   lat    lon out_lat out_lon out_status out_note\n  A   46.5  -66.5 46.500000000 -66.500000000 ok \"\"\n",
	} {
		if got := asRead(t, table).exits(0).stdout; got != want {
			t.Errorf("for %q:\n got %q\nwant %q", table, got, want)
		}
	}
	convert(t, "easting,northing\nft,ft\n1000,2000\n", "EPSG:27700", "EPSG:27700", "--foot", "international").row().near("out_easting", 304.8, 0)

	// A longer row, whether or not it is among the first, keeps its cells and has its results under their headers.
	for _, before := range []int{0, 1000} {
		run := asRead(t, "lat,lon\n"+strings.Repeat("1,2\n", before)+"46,5,-66,5\n").exits(0)
		run.rows()[before].has("warning", "more cells").near("out_lon", 5, 0)
		contains(t, run.stdout, ",-66,5")
	}
}

func TestTablesWithNoHeader(t *testing.T) {
	const table = "Job 12\n1,800000.000,300000.000,12.5,IRON PIN\n"
	convert(t, table, "NB1977", "EPSG:4267").refuses(1, "--layout", "--no-header")
	for _, flags := range [][]string{{"--layout", "PNEZD"}, {"--no-header", "--columns", "id=1,northing=2,easting=3"}} {
		convert(t, table, "NB1977", "EPSG:4267", flags...).row().near("out_lat", 46.5, 1e-9).is("id", "1").is("column_5", "IRON PIN")
	}
	convert(t, table, "NB1977", "EPSG:4267", "--layout", "penzd").refuses(1, "swapped", "--layout")
	convert(t, "1;800000,5;300000,5\n", "NB1977", "NB1977", "--layout", "pne").row().near("out_easting", 300000.5, 0)
	convert(t, "1  800000.5  300000.5\n", "NB1977", "NB1977", "--layout", "pne").exits(0).says("spaces")
}

func TestQuestions(t *testing.T) {
	const two = "id,lat,lon,Corrected Latitude,Corrected Longitude\nA,1,2,3,4\n"
	asRead(t, two).refuses(1, `"lat"`, `"Corrected Latitude"`, "--columns")
	asRead(t, two, "--columns", "lat=corrected latitude,lon=5").row().near("out_lat", 3, 0).near("out_lon", 4, 0)
	asRead(t, two, "--columns", "lat=Nope").refuses(1, "Nope", `"Corrected Latitude"`)
	asRead(t, "a,b,c\nA,1,2\n").refuses(1, `"a", "b", "c"`, "--columns")
	asRead(t, "easting,northing\n1,2\n").refuses(1, "projected", "geographic")

	const sigmas = "lat,lon,sd_lat,sd_lon\n0,0,0.001,0.001\n"
	asRead(t, sigmas).refuses(1, "--sd-unit")
	asRead(t, sigmas, "--sd-unit", "m").row().near("out_sd_n", 0.001, 0)
	asRead(t, sigmas, "--sd-unit", "arcsec").row().near("out_sd_n", 0.030715, 1e-5).near("out_sd_e", 0.030922, 1e-5)

	const feet = "easting (ft),northing (ft)\n1000000,200000\n"
	convert(t, feet, "EPSG:32118", "EPSG:32118").refuses(1, "--foot")
	convert(t, feet, "EPSG:32118", "EPSG:32118", "--foot", "us").row().near("out_easting", 304800.6096, 0)
	convert(t, feet, "EPSG:2263", "EPSG:32118").row().near("out_easting", 304800.6096, 0)

	convert(t, "index,Base easting,Base northing,antenna height,Tree height,Easting,Northing\n1,2,3,4,5,300000,800000\n", "NB1977", "+proj=longlat +datum=NAD27 +vunits=m").
		row().near("out_lat", 46.5, 1e-9).is("out_height", "")
}

func TestAreaCheckNamesTheLikelyMistake(t *testing.T) {
	for _, c := range []struct{ table, from, to, fix string }{
		{"lat,lon\n-66.5,46.5", "EPSG:4267", "NB1977", "--columns lat=lon,lon=lat"},
		{"lat,lon\n151.2,-33.8", "EPSG:4283", "EPSG:28356", "--columns lat=lon,lon=lat"},
		{"lat,lon\n46.5,66.5", "EPSG:4326", "EPSG:32619", "--west-positive"},
		{"easting,northing\n7500000,2500000", "EPSG:2953", "EPSG:4617", "--columns easting=northing,northing=easting"},
		{"easting,northing\n1000000,200000", "EPSG:32118", "EPSG:4269", "--unit us-ft"},
		{"easting,northing\n304800,60960", "EPSG:2263", "EPSG:4269", "--unit m"},
	} {
		convert(t, c.table, c.from, c.to).refuses(1, c.fix, "--no-area-check")
		convert(t, c.table, c.from, c.to, strings.Fields(c.fix)...).row().has("ok")
	}
	convert(t, "easting,northing\n7500000,2500000", "EPSG:2953", "EPSG:4617", "--no-area-check").row().has("ok")
	// Just beyond a zone is no mistake, although feet would bring it inside.
	convert(t, "easting,northing\n771000,5150000", "EPSG:32619", "EPSG:4326").row().has("warning", "outside the area")
	convert(t, "lat,lon\n46.5,-66.5\n10,-66.5\n", "EPSG:4267", "NB1977", "--strict").exits(3).rows()[1].has("warning", "NB1977")
}

func TestOutAnglesAndDecimals(t *testing.T) {
	const table = "lat,lon\n21 01 59.999999,-0 12 14\n"
	asRead(t, table, "--out-angles", "dms").row().is("out_lat", "21 02 00.00000 N").is("out_lon", "0 12 14.00000 W")
	asRead(t, table, "--out-angles", "dm").row().is("out_lat", "21 02.0000000 N").is("out_lon", "0 12.2333333 W")
	asRead(t, table, "--out-angles", "packed-dms").row().is("out_lat", "21.020000000").is("out_lon", "-0.121400000")
	convert(t, "easting,northing,sd_e,sd_n\n300000,800000,0.01,0.02\n", "NB1977", "NB1977", "--decimals", "2", "--add", "factors").row().
		is("out_easting", "300000.00").is("out_sd_e", "0.010").is("out_scale", "0.99991200").is("out_convergence", "0.0000000")
}

func TestPrefixesAndReplace(t *testing.T) {
	once := convert(t, "id,lat,lon,sd_e,sd_n\nA,46.5,-66.5,0.01,0.02\n", "EPSG:4267", "NB1977").exits(0).stdout
	convert(t, once, "NB1977", "EPSG:4267").row().near("out2_lat", 46.5, 1e-9).near("out2_sd_n", 0.02, 1e-5)
	asRead(t, "lat,lon\n1,2\n", "--prefix", "wgs_").row().is("wgs_status", "ok")
	asRead(t, "lat,lon,a_note\n1,2,3\n", "--prefix", "a_").refuses(1, "a_note")

	got := convert(t, "id,lat,lon,height,sd_n,sd_e,note\nA,46.5,-66.5,7,0.02,0.01,x\nB,bad,-66.5,8,,,y\n", "EPSG:4267", "NB1977", "--replace", "--decimals", "1").exits(3).stdout
	contains(t, got, "id,northing,easting,height,sd_e,sd_n,corr_en,semi_major_95,semi_minor_95,major_azimuth,note,status,out_note\n"+
		"A,800000.0,300000.0,7,0.01,0.02,0.000,0.05,0.02,0.000000,x,ok,\nB,,,8,,,,,,,y,error,", "lat=bad | lon=-66.5")
	if got := convert(t, "1,46.5,-66.5,7,PIN\n", "EPSG:4267", "NB1977", "--replace", "--layout", "pblzd").exits(0).stdout; got != "1,800000.0000,300000.0000,7,PIN,ok,\n" {
		t.Errorf("with no header: %q", got)
	}
}

func TestOrderAndBytesDoNotDependOnWorkers(t *testing.T) {
	var table strings.Builder
	table.WriteString("id,lat,lon,remark\n")
	for i := range 30000 {
		fmt.Fprintf(&table, "%d,%s,-66.%d,%s\n", i, []string{"46.5", "45.25", "47", "95"}[i%997%4], i, []string{"", "\"a\nb\"", `3" bolt`}[i%3])
	}
	one := convert(t, table.String(), "EPSG:4267", "NB1977", "--workers", "1").exits(3)
	if many := convert(t, table.String(), "EPSG:4267", "NB1977", "--workers", "7"); many.stdout != one.stdout || many.stderr != one.stderr {
		t.Error("seven workers and one give different bytes")
	}
	rows := one.rows()
	testenv.Near(t, "rows", float64(len(rows)), 30000, 0)
	for i, row := range rows {
		row.is("id", fmt.Sprint(i))
	}
	// Rows are numbered by their lines, across batches too.
	asRead(t, "lat,lon,remark\n"+strings.Repeat("1,2,\"a\nb\"\n", 40000)+"x,2,\n").says("row 80002:")
}
