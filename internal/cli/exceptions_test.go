package cli_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/schemas"
)

// These tests are of runs with several tables, each of which must be read in its own way.

const plainTable = "id,lat,lon\nA,46.3,-63.3\nB,46.4,-63.2\nC,46.5,-63.1\nD,46.2,-63.4\n"

func cellsOf(table string) (rows [][]string) {
	for line := range strings.Lines(table) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), ","))
	}
	return rows
}

func withSheet(t *testing.T, name, table string) func(*excelize.File) {
	return func(book *excelize.File) { fill(t, book, name, cellsOf(table)) }
}

// Each of these has answers that would misread plainTable.
var askingTables = map[string]string{
	"columns":    "id,Design lon,Design lat,Built lon,Built lat\nP,-63,46,-63.1,46.1\n",
	"angles":     "id,lat (DD.MMSS),lon (DD.MMSS)\nP,46.3,-63.3\n",
	"two tables": "id,lat,lon\nP,46,-63\n\nid,lon,lat\nQ,-63,47\n",
	"far down":   "id,lat,lon\nP,46,-63\nQ,46,-63\n" + strings.Repeat("R,46,-63\n", 2000) + "id,lon,lat\nS,-63,47\n",
}

func isPlainTable(t *testing.T, run outcome) {
	t.Helper()
	rows := run.exits(0).rows()
	if len(rows) != 4 {
		t.Fatalf("%d rows came back, not 4", len(rows))
	}
	rows[0].near("out_lat", 46.3, 1e-9).near("out_lon", -63.3, 1e-9)
	rows[3].near("out_lat", 46.2, 1e-9)
}

func TestAnAnswerLeavesOtherSheetsAlone(t *testing.T) {
	for name, table := range askingTables {
		t.Run(name, func(t *testing.T) {
			output := filepath.Join(t.TempDir(), "out.xlsx")
			arguments := []string{"convert", bookOf(t, cellsOf(plainTable), withSheet(t, "Old piles", table)), "--from", "4326", "--to", "4326", "--all-sheets", "-o", output}
			stopped := trigpoint(t, "", arguments...).exits(1).says(`sheet "Old piles"`, `--for "Old piles:`)
			followEach(t, stopped.stderr, func(flags []string, _ bool) {
				trigpoint(t, "", slices.Concat(arguments, flags)...).exits(0).says("2 sheets")
				rows, err := openBook(t, output).GetRows(firstSheet, excelize.Options{RawCellValue: true})
				must(t, err)
				if first, last := rows[1][3:5], rows[4][3:5]; !slices.Equal(slices.Concat(first, last), []string{"46.300000000", "-63.300000000", "46.200000000", "-63.400000000"}) {
					t.Errorf("with %v the other sheet has %v", flags, rows)
				}
			})
		})
	}
}

func TestAnAnswerLeavesOtherFilesAlone(t *testing.T) {
	for name, table := range askingTables {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			plain, asking := write(t, filepath.Join(dir, "north", "points.csv"), plainTable), write(t, filepath.Join(dir, "south", "points.csv"), table)
			arguments := []string{"convert", plain, asking, "--from", "4326", "--to", "4326"}
			stopped := trigpoint(t, "", arguments...).exits(1).says("--for south/points.csv:")
			alone := read(t, dir, "north", "points.out.csv")
			followEach(t, stopped.stderr, func(flags []string, _ bool) {
				trigpoint(t, "", slices.Concat(arguments, flags)...).exits(0)
				if got := read(t, dir, "north", "points.out.csv"); got != alone {
					t.Errorf("with %v the other file becomes %s", flags, got)
				}
			})
		})
	}
}

func TestAJobsExceptions(t *testing.T) {
	for _, exceptions := range []string{
		"for: {OLD*.csv: {angles: packed-dms, columns: {lat: b, lon: a}}, other.csv: {unit: m}}",
		"for: ['old [1].csv:angles=packed-dms', 'old [1].csv:columns=lat=b,lon=a', 'other.csv:west-positive']",
	} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, "new.csv"), plainTable)
		write(t, filepath.Join(dir, "old [1].csv"), "id,a,b\nP,-63.3,46.3\n")
		job := write(t, filepath.Join(dir, "job.yaml"), "version: 1\ninput: '*.csv'\nfrom: 4326\nto: 4326\nreport: run.json\n"+exceptions)
		trigpoint(t, "", "run", job).exits(0).says(`"other.csv:`, "no file or sheet")
		readReport(t, filepath.Join(dir, "run.json"))
		contains(t, read(t, dir, "new.out.csv"), "A,46.3,-63.3,46.300000000,-63.300000000")
		contains(t, read(t, dir, "old [1].out.csv"), "46.500000000,-63.500000000")
	}
	for exception, cause := range map[string]string{
		"a.csv": "NAME:KEY=VALUE", "a.csv:angles=odd": `"odd" is not one of`, "a.csv:header_row=x": "kind of value",
		"a.csv:to=4326": "not a setting for reading", "a.csv:for=b.csv": "another for",
	} {
		convert(t, plainTable, "4326", "4326", "--for", exception).refuses(2, "--for", cause)
	}
}

func TestASheetsSettingsGoOverItsFiles(t *testing.T) {
	book := bookOf(t, cellsOf(plainTable))
	isPlainTable(t, readBook(t, book, "--angles", "grads", "--for", "in.xlsx/"+firstSheet+":angles=degrees", "--for", "in.xlsx:angles=packed-dms"))
}

func TestComparedFilesMayDifferInTheirColumns(t *testing.T) {
	const design, built = "id,E,N\nP,500000,200000\n", "id,Design N,Design E,As-built N,As-built E\nP,200000,500000,200000.04,500000.03\n"
	book := bookOf(t, cellsOf(design), withSheet(t, "Built", built))
	for _, files := range [][]string{{write(t, "old.csv", design), write(t, "new.csv", built)}, {book, book, "--old-sheet", firstSheet, "--sheet", "Built"}} {
		arguments := slices.Concat([]string{"compare", "--crs", "27700"}, files)
		followEach(t, trigpoint(t, "", arguments...).exits(1).stderr, func(flags []string, isDesign bool) {
			want := map[bool]float64{true: 0, false: 0.05}[isDesign]
			trigpoint(t, "", slices.Concat(arguments, flags)...).exits(0).row().near("out_distance", want, 1e-4)
		})
	}
}

func TestColumnsByNumberAreHeldAgainstTheirHeaders(t *testing.T) {
	const table = "id,Easting,Northing\nA,400000,300000\n"
	convert(t, table, "27700", "4277", "--columns", "easting=3,northing=2", "--strict").exits(3).says("opposite orders", "easting=Northing,northing=Easting")
	convert(t, table, "27700", "27700", "--columns", "easting=Northing,northing=Easting", "--strict").exits(0).row().near("out_easting", 300000, 1e-4)
}

func TestASheetOfFaultyPointsIsNotPassedOver(t *testing.T) {
	for _, cell := range []string{"#REF!", "=XIRR(A1:A2)", "46.3.1"} {
		book := bookOf(t, cellsOf(plainTable), withSheet(t, "Final", "id,lat,lon\nA,"+cell+","+cell+"\n"))
		readBook(t, book).refuses(1, "could each hold the points")
		run, _ := annotate(t, book, 1, "--all-sheets")
		run.says(`sheet "Final": every row was rejected`)
	}
	isPlainTable(t, readBook(t, bookOf(t, cellsOf(plainTable), withSheet(t, "Form", "id,lat,lon\nname,in degrees,in degrees\n"))))
}

func TestAHeightThatIsNotComparedIsPointedOut(t *testing.T) {
	const header = "Point,Easting,Northing,Level\n"
	old, settled := write(t, "old.csv", header+"P,500000,200000,10.5\n"), write(t, "new.csv", header+"P,500000,200000,10.3\n")
	trigpoint(t, "", "compare", old, settled, "--crs", "27700", "--strict").exits(3).says(`"Level"`, "columns=height=4")
	trigpoint(t, "", "compare", old, settled, "--crs", "27700", "--strict", "--columns", "height=4").exits(0).row().near("out_du", -0.2, 1e-9)

	nightly := []string{"convert", old, "--from", "27700", "--to", "4277", "--compare", "--strict"}
	trigpoint(t, "", nightly...).exits(3).says(`"Level"`, "--columns height=4")
	nightly = append(nightly, "--columns", "height=4")
	trigpoint(t, "", nightly...).exits(0)
	write(t, old, read(t, settled))
	trigpoint(t, "", nightly...).exits(0).says("1 point moved")
}

func TestATableBeneathIsNoPartOfThePoints(t *testing.T) {
	rows := cellsOf(plainTable + "\nid,dE,dN\nA,0.01,0.02\nB,0.03,0.01\n")
	run, output := annotate(t, bookOf(t, rows, addTable(t, "A1:C5", "Points"), addTable(t, "A7:C9", "Residuals")), 0)
	run.says("4 ok, 0 warned, 0 rejected", "rows 7 to 9")
	tables, err := openBook(t, output).GetTables(firstSheet)
	if must(t, err); !slices.ContainsFunc(tables, func(table excelize.Table) bool { return table.Range == "A7:C9" }) {
		t.Errorf("the second table was widened: %v", tables)
	}
	readBook(t, bookOf(t, rows)).exits(3).says("row 7 looks like the header of another table", "--last-row 5")
}

func TestMetresWithADirection(t *testing.T) {
	rows := convert(t, "id,Easting,Northing\nA,500120.928mE,200762.69 m N\nB,200762.69mN,500120.928mE\n", "27700", "27700").exits(3).rows()
	rows[0].near("out_easting", 500120.928, 1e-4).near("out_northing", 200762.69, 1e-4)
	rows[1].has("error", "changed places")
}

func TestAnAnswerAboutLinesLeavesThePointsAlone(t *testing.T) {
	direct := func(observations, points, system, surface string, flags ...string) outcome {
		files := []string{"direct", write(t, "obs.csv", observations), "--points", write(t, "control.csv", points)}
		return trigpoint(t, "", slices.Concat(files, []string{"--crs", system, "--observed", surface, "-o", "-"}, flags)...)
	}
	const packed, decimal = "from,to,Azimuth (DD.MMSS),distance\nA,N,0.0,0.001\n", "id,lat,lon\nA,46.3,-66.3\n"
	followEach(t, direct(packed, decimal, "4269", "ellipsoid").exits(1).stderr, func(flags []string, _ bool) {
		direct(packed, decimal, "4269", "ellipsoid", flags...).exits(0).row().near("out_lon", -66.3, 1e-9)
	})

	// 3937 US survey feet are 1200 m.
	const north, inFeet = "from,to,azimuth,distance\nA,N,0,100\n", "id,Easting,Northing\nA,1968500,16732250\n"
	flags := offeredFlags(direct(north, inFeet, "26919", "grid").exits(1).stderr)[0][0]
	direct(north, inFeet, "26919", "grid", flags...).exits(0).row().near("out_northing", 5100000+100, 1e-4)
}

func TestAnAnswerInAFolderNamesItsFile(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "monday.csv"), askingTables["angles"])
	arguments := []string{"convert", dir, "--from", "4326", "--to", "4326"}
	flags := offeredFlags(trigpoint(t, "", arguments...).exits(1).stderr)[0][0]
	write(t, filepath.Join(dir, "tuesday.csv"), plainTable)
	trigpoint(t, "", slices.Concat(arguments, flags)...).exits(0)
	contains(t, read(t, dir, "monday.out.csv"), "46.500000000")
	contains(t, read(t, dir, "tuesday.out.csv"), "A,46.3,-63.3,46.300000000")

	convert(t, "lat (decimal degrees),lon (decimal degrees)\n46.3,-63.3\n", "4326", "4326", "--angles", "packed-dms").exits(0).says("the header says decimal degrees")
}

func TestPointsAfterTheLastRowAreMentioned(t *testing.T) {
	convert(t, plainTable, "4326", "4326", "--last-row", "3", "--strict").exits(3).says("the points go on in row 4")
	convert(t, plainTable+"Mean,46.35,-63.25\n", "4326", "4326", "--last-row", "5", "--strict").exits(0)
}

func TestTwoEpochsInOneTable(t *testing.T) {
	both := write(t, "both.csv", "id,Old E,Old N,Later E,Later N\nP,500000,200000,500000.03,200000.04\n")
	arguments := []string{"compare", both, both, "--crs", "27700"}
	questions := offeredFlags(trigpoint(t, "", arguments...).exits(1).stderr)
	trigpoint(t, "", slices.Concat(arguments, questions[0][1], questions[1][0])...).exits(0).row().near("out_de", 0.03, 1e-6)
}

func TestPointsOnSeveralSheets(t *testing.T) {
	book := bookOf(t, cellsOf("from,to\nA,B\n"), withSheet(t, "Control", "id,E,N\nA,0,0\n"), withSheet(t, "Detail", "id,E,N\nB,3,4\n"))
	arguments := []string{"inverse", book, "--points", book, "--crs", "local", "-o", "-"}
	answers := offeredFlags(trigpoint(t, "", arguments...).exits(1).stderr)[0]
	trigpoint(t, "", slices.Concat(arguments, answers[len(answers)-1])...).exits(0).row().near("out_grid_distance", 5, 1e-9)
}

func TestTablesSideBySideAreNotMixed(t *testing.T) {
	const header = "Station,Easting,Northing,Elevation,,Pile,Easting,Northing,Level\n"
	old := write(t, "old.csv", header+"A,500000,200000,50,,K,500100,200100,120\n")
	settled := write(t, "new.csv", header+"A,500000,200000,50,,K,500100,200100,119.75\n")
	arguments := []string{"compare", old, settled, "--crs", "27700", "--strict", "--columns", "easting=7,northing=8"}
	trigpoint(t, "", arguments...).exits(3).says("may belong to another table", "columns=id=6", "columns=height=9")
	trigpoint(t, "", append(arguments, "--columns", "id=6,height=9")...).exits(0).row().near("out_du", -0.25, 1e-9)

	nightly := []string{"convert", old, "--from", "27700", "--to", "4277", "--compare", "--strict", "--columns", "id=6,easting=7,northing=8,height=9"}
	write(t, old, strings.Replace(read(t, old), "Level", "Elevation", 1))
	trigpoint(t, "", nightly...).exits(0)
	write(t, old, strings.Replace(read(t, settled), "Level", "Elevation", 1))
	trigpoint(t, "", nightly...).exits(0).says("1 point moved")
}

func TestAnExactNameGoesOverAPattern(t *testing.T) {
	points := write(t, "gnss.csv", plainTable)
	isPlainTable(t, readBook(t, points, "--for", "gnss.csv:angles=degrees", "--for", "*:angles=packed-dms"))
}

func TestTablesThatMeetAreHeldAgainstEachOther(t *testing.T) {
	file := func(table string) string { return write(t, "table.csv", table) }
	const site = "650000,5150000"
	for says, arguments := range map[string][]string{
		"often means a height above the geoid": {
			"reduce", file("from,to,distance\nA,C,100\n"), "--from", "terrain", "--to", "grid",
			"--points", file("id,E,N,Ellipsoid height\nA," + site + ",100\n"), "--points", file("id,E,N,Elevation\nC,650100,5150000,122\n"),
		},
		"another vertical datum": {"compare", file("id,E,N,Elevation (NGVD29)\nA," + site + ",10\n"), file("id,E,N,Elevation (NAVD88)\nA," + site + ",9.7\n")},
		"is the millimetre":      {"compare", file("id,E,N,sd_e,sd_n\nA," + site + ",5,5\n"), file("id,E,N,sd_e (mm),sd_n (mm)\nA," + site + ",5,5\n")},
		"is the US survey foot": {
			"direct", file("from,to,azimuth,distance\nA,N,0,100\n"), "--observed", "grid", "--points", file("id,E (usft),N (usft)\nA,1968500,16732250\n"),
		},
	} {
		report := filepath.Join(t.TempDir(), "run.json")
		arguments = append(arguments, "--crs", "26919", "--strict", "-o", "-", "--report", report)
		trigpoint(t, "", arguments...).exits(3).says(says)
		for _, q := range readReport(t, report).Files[0].Questions {
			if q.Severity == schemas.Doubt {
				arguments = append(arguments, "--for", q.Answers[0].Settings[0].Value)
			}
		}
		trigpoint(t, "", arguments...).exits(0)
	}
}

func TestAJobComparesHeightsWhoseSigmasAreInFeet(t *testing.T) {
	const table = "id,E,N,Elev,sd_e,sd_n,sd_u\nA,984250,196850,98,0.01,0.01,0.02\n"
	points := write(t, "points.csv", table)
	nightly := []string{"convert", points, "--from", "6539", "--to", "6318", "--compare"}
	trigpoint(t, "", nightly...).exits(0)
	// The 95% interval of the difference is 0.055 ft.
	write(t, points, strings.Replace(table, ",98,", ",97.96,", 1))
	trigpoint(t, "", nightly...).exits(0).says("no point was added, removed or moved")
	write(t, points, strings.Replace(table, ",98,", ",97.86,", 1))
	trigpoint(t, "", nightly...).exits(0).says("1 point moved")
}

func TestWhatANightlyRunCannotDoIsSaid(t *testing.T) {
	book := bookOf(t, cellsOf("A,200000,500000,1\nB,200100,500100,2\n"))
	write(t, filepath.Join(filepath.Dir(book), "field.pts"), plainTable)
	trigpoint(t, "", "convert", filepath.Dir(book), "--from", "27700", "--to", "4277", "--layout", "pnez", "--compare").exits(0).
		says("the sheet has no header row", "the .pts files in")

	mixed := bookOf(t, cellsOf(plainTable), withSheet(t, "Grid", "id,E,N\nA,500000,5100000\n"))
	run, _ := annotate(t, mixed, 1, "--all-sheets")
	run.says(`sheet "Grid"`, "--sheet picks sheets")
}
