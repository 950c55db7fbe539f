package cli_test

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

const firstSheet = "Sheet1"

// fill types rows into a sheet, as numbers, formulas or text.
func fill(t *testing.T, book *excelize.File, sheet string, rows [][]string) {
	t.Helper()
	_, err := book.NewSheet(sheet)
	must(t, err)
	for r, row := range rows {
		for c, text := range row {
			cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
			number, err := strconv.ParseFloat(text, 64)
			switch {
			case err == nil:
				must(t, book.SetCellFloat(sheet, cell, number, -1, 64))
			case strings.HasPrefix(text, "="):
				must(t, book.SetCellFormula(sheet, cell, text[1:]))
			case text != "":
				must(t, book.SetCellStr(sheet, cell, text))
			}
		}
	}
}

// bookOf saves a workbook with those rows, after any edits, and returns its path.
func bookOf(t *testing.T, rows [][]string, edits ...func(*excelize.File)) string {
	t.Helper()
	path, book := filepath.Join(t.TempDir(), "in.xlsx"), excelize.NewFile()
	fill(t, book, firstSheet, rows)
	for _, edit := range edits {
		edit(book)
	}
	must(t, book.SaveAs(path))
	return path
}

// annotate converts a workbook of latitudes and longitudes to UTM zone 20, whose central meridian is 63 W.
func annotate(t *testing.T, input string, code int, flags ...string) (run outcome, output string) {
	t.Helper()
	output = filepath.Join(t.TempDir(), "out.xlsx")
	return trigpoint(t, "", append([]string{"convert", input, "-o", output, "--from", "4326", "--to", "32620"}, flags...)...).exits(code), output
}

func definedName(book *excelize.File, name, sheet string) string {
	for _, defined := range book.GetDefinedName() {
		if defined.Name == name && defined.Scope == sheet {
			return defined.RefersTo
		}
	}
	return ""
}

// span is where a chart or a shape starts, and its width in pixels.
type span struct {
	column int
	width  float64
}

func spansOf(t *testing.T, path, sheet, part string) (spans []span) {
	t.Helper()
	book := openBook(t, path)
	corner := func(n node) (column int, pixels float64) {
		column, _ = strconv.Atoi(n.first("col").Text)
		offset, _ := strconv.ParseFloat(n.first("colOff").Text, 64)
		for before := range column {
			name, _ := excelize.ColumnNumberToName(before + 1)
			width, _ := book.GetColWidth(sheet, name)
			pixels += math.Round(width * 7)
		}
		return column, pixels + offset/9525
	}
	for _, anchor := range parsePart(t, partsOf(t, path)[part]).all("twoCellAnchor") {
		column, left := corner(anchor.first("from"))
		_, right := corner(anchor.first("to"))
		spans = append(spans, span{column, right - left})
	}
	return spans
}

func convertOffice(t *testing.T) (run outcome, output string) {
	output = filepath.Join(t.TempDir(), "office.xlsx")
	return trigpoint(t, "", "convert", sample("office.xlsx"), "-o", output, "--from", "NB1977", "--to", "4267", "--all-sheets").exits(0), output
}

func TestResultsJoinTheOfficesTable(t *testing.T) {
	const sheet = "North site"
	run, output := convertOffice(t)
	run.says("24 ok", "rows 17 to 20 were taken for totals")
	book := validBook(t, output)
	rows, err := book.GetRows(sheet)
	must(t, err)

	// Excel sorts within these ranges, and refuses a table whose names differ from its header's.
	table := parsePart(t, partsOf(t, output)["xl/tables/table1.xml"])
	var names []string
	for _, column := range table.all("tableColumns", "tableColumn") {
		names = append(names, column.attribute("name"))
	}
	if table.attribute("ref") != "A4:I17" || table.first("autoFilter").attribute("ref") != "A4:I16" || table.whole("totalsRowCount") != 1 ||
		!slices.Equal(names, rows[3]) || table.first("tableColumns").whole("count") != len(names) {
		t.Errorf("the table is %+v over the header %q", table, rows[3])
	}
	want := trigpoint(t, "", "convert", sample("network.csv"), "-o", "-", "--from", "NB1977", "--to", "4267").rows()[12:]
	for i, point := range want {
		point.is("id", rows[4+i][0]).is("out_lat", rows[4+i][5]).is("out_lon", rows[4+i][6])
	}
	cellIs(t, book, sheet, "F17", "", false)
	contains(t, rows[2][5], "EPSG:4267", "degrees")
	for _, row := range []string{"4", "5", "6", "17"} {
		own, result := styleOf(t, book, sheet, "C"+row), styleOf(t, book, sheet, "F"+row)
		if !reflect.DeepEqual(own.Fill, result.Fill) || !reflect.DeepEqual(own.Font, result.Font) || !reflect.DeepEqual(own.Border, result.Border) {
			t.Errorf("in row %s the results are not dressed as the table is", row)
		}
	}
	for _, column := range []string{"F", "G", "H", "I"} {
		if width, _ := book.GetColWidth(sheet, column); width > 16 {
			t.Errorf("column %s is %v wide", column, width)
		}
	}

	const drawing = "xl/drawings/drawing1.xml"
	before, after := spansOf(t, sample("office.xlsx"), sheet, drawing), spansOf(t, output, sheet, drawing)
	if len(before) != 2 || len(after) != 2 {
		t.Fatalf("the figures were %v, and are %v", before, after)
	}
	for i := range before {
		if testenv.Near(t, "a figure's width", after[i].width, before[i].width, 1); after[i].column < len(names) {
			t.Errorf("a figure starts in column %d", after[i].column+1)
		}
	}
	contains(t, definedName(book, "_xlnm.Print_Area", sheet), "$A$1:$P$21")
}

func TestResultsPassALegendInCells(t *testing.T) {
	const sheet = "South site"
	run, output := convertOffice(t)
	run.says("columns M to Q", "insert 5 empty columns after column E")
	book := validBook(t, output)
	cellIs(t, book, sheet, "G6", "IB: iron bar, driven to refusal", true)
	cellIs(t, book, sheet, "M5", "0101", true)
	cellIs(t, book, sheet, "N4", "out_lat", true)
	before, after := partsOf(t, sample("office.xlsx")), partsOf(t, output)
	for _, part := range []string{"xl/tables/table2.xml", "xl/drawings/drawing2.xml"} {
		if before[part] != after[part] {
			t.Errorf("%s changed", part)
		}
	}
	contains(t, after["xl/worksheets/sheet2.xml"], `sqref="M5:Q17"`, `$A5&amp;&quot;&quot;&lt;&gt;$M5`)
	contains(t, definedName(book, "_xlnm.Print_Area", sheet), "$A$1:$Q$21")

	// Doing as the note says lets them join, and either output can be read again.
	roomy := openBook(t, sample("office.xlsx"))
	input := filepath.Join(t.TempDir(), "roomy.xlsx")
	must(t, roomy.InsertCols(sheet, "F", 5), roomy.SaveAs(input))
	trigpoint(t, "", "convert", input, "--sheet", sheet, "--from", "NB1977", "--to", "4267").exits(0)
	joined := strings.Replace(input, ".xlsx", ".out.xlsx", 1)
	cellIs(t, validBook(t, joined), sheet, "F4", "out_lat", true)
	for _, path := range []string{output, joined} {
		back := trigpoint(t, "", "convert", path, "--sheet", sheet, "--from", "4267", "--to", "NB1977", "-o", "-").exits(0).says("12 ok")
		back.rows()[0].near("out2_easting", 253080.573, millimetre)
	}
}

var twoPoints = [][]string{{"Control"}, {"id", "lat", "lon"}, {"A", "46", "-63"}, {"B", "47", "-63"}}

func TestEveryRangeThatSortsTakesInTheResults(t *testing.T) {
	parts := partsOf(t, bookOf(t, twoPoints, func(book *excelize.File) {
		must(t, book.MergeCell(firstSheet, "A1", "D1"), book.AutoFilter(firstSheet, "A2:C4", nil))
	}))
	const sheet = "xl/worksheets/sheet1.xml"
	parts[sheet] = strings.Replace(parts[sheet], "</autoFilter>", `</autoFilter><sortState ref="A3:C4"><sortCondition ref="B3:B4"/></sortState>`, 1)
	_, output := annotate(t, write(t, "sorted.xlsx", zipped(t, parts)), 0)
	contains(t, partsOf(t, output)[sheet], `<autoFilter ref="A2:G4"`, `<sortState ref="A3:G4"`, `<sortCondition ref="B3:B4"`)
	contains(t, definedName(validBook(t, output), "_xlnm._FilterDatabase", firstSheet), "$A$2:$G$4")
	// The title leaves no room for a caption.
	contains(t, partsOf(t, output)[sheet], "<oddFooter>", "UTM zone 20N", "metres")
}

func TestSeveralSheetsShareOneOutput(t *testing.T) {
	input := bookOf(t, twoPoints, func(book *excelize.File) {
		fill(t, book, "East", [][]string{{"lon", "lat", "name"}, {"-63", "0", "C"}, {"-63", "x", "D"}})
		fill(t, book, "Notes", [][]string{{"Nothing here"}})
		fill(t, book, "Old", twoPoints)
		must(t, book.SetSheetVisible("Old", false))
	})
	for _, flags := range [][]string{{"--all-sheets"}, {"--sheet", "east", "--sheet", "1"}} {
		report := filepath.Join(t.TempDir(), "run.json")
		run, output := annotate(t, input, 3, append(flags, "--report", report)...)
		run.says("3 ok, 0 warned, 1 rejected", `"Old"`)
		book := validBook(t, output)
		cellIs(t, book, firstSheet, "D3", "500000.0000", false)
		cellIs(t, book, "East", "E2", "0.0000", false)
		cellIs(t, book, "Old", "D3", "", false)
		summary, err := book.GetRows("Trigpoint")
		must(t, err)
		contains(t, fmt.Sprint(summary), firstSheet, "East", "1 rejected")
		if file := readReport(t, report).Files[0]; len(book.GetSheetList()) != 5 || len(file.Sheets) != 2 || file.Rows.OK != 3 {
			t.Errorf("the sheets are %q, and the report is %+v", book.GetSheetList(), file)
		}
	}
	run, _ := annotate(t, input, 1)
	run.says("--all-sheets")
	run, _ = annotate(t, input, 0, "--sheet", firstSheet)
	run.says(`"East" has such a table too`)
	run, output := annotate(t, input, 1, "--all-sheets", "--max-rejected", "0")
	run.says(`sheet "East"`)
	holdsOnly(t, filepath.Dir(output))
	trigpoint(t, "", "convert", input, "--all-sheets", "--from", "4326", "--to", "32620", "-o", "-").refuses(1, ".xlsx")
}

func TestAJobForDroppedFilesTakesAnySheetsName(t *testing.T) {
	first := bookOf(t, twoPoints)
	dropped := bookOf(t, twoPoints, func(book *excelize.File) { must(t, book.SetSheetName(firstSheet, "Tuesday")) })
	trigpoint(t, "", "init", first, "--from", "4326", "--to", "32620", "--sheet", firstSheet, "--bat").exits(0)
	trigpoint(t, "", "run", strings.Replace(first, ".xlsx", ".yaml", 1), dropped).exits(0).says(`"Tuesday"`, "2 ok")

	job := write(t, "job.yaml", "version: 1\nfrom: 4326\nto: 32620\nsheet: Monday\ninput: "+strconv.Quote(dropped)+"\n")
	trigpoint(t, "", "run", job, dropped).exits(0).says(`no sheet "Monday"`, "2 ok")
	trigpoint(t, "", "run", job).refuses(1, `no sheet "Monday"`)
}

func addTable(t *testing.T, area, name string) func(*excelize.File) {
	return func(book *excelize.File) {
		must(t, book.AddTable(firstSheet, &excelize.Table{Range: area, Name: name}))
	}
}

func TestResultsLeftBehindByASortAreNotReadAgain(t *testing.T) {
	rows := [][]string{{"id", "lat", "lon", "Factor"}, {"A", "46", "-63", "1.0001"}, {"B", "47", "-63"}, {"C", "48", "-63"}}
	run, output := annotate(t, bookOf(t, rows, addTable(t, "A1:C4", "Points")), 0)
	run.says("apart from the table", "the Excel table ends at column C")
	contains(t, partsOf(t, output)["xl/tables/table1.xml"], `ref="A1:C4"`)

	sorted := openBook(t, output)
	fill(t, sorted, firstSheet, [][]string{rows[0], rows[2], rows[1]})
	must(t, sorted.Save())
	again := trigpoint(t, "", "convert", output, "--from", "32620", "--to", "4326", "-o", "-").exits(3).rows()
	contains(t, again[0].is("out2_status", "error").text("out2_note"), "made for another row")
	again[2].near("out2_lat", 48, millimetreDegrees)
}

func TestAnotherExcelTableBeneathHasNoPoints(t *testing.T) {
	rows := [][]string{{"id", "lat", "lon"}, {"A", "46", "-63"}, {}, {"Instrument", "Serial"}, {"TS16", "3012"}}
	_, output := annotate(t, bookOf(t, rows, addTable(t, "A1:C2", "Points"), addTable(t, "A4:B5", "Kit")), 0)
	contains(t, partsOf(t, output)["xl/tables/table1.xml"], `ref="A1:G2"`)

	rows[3], rows[4] = rows[0], []string{"B", "lost", "-63"}
	run, _ := annotate(t, bookOf(t, rows, addTable(t, "A1:C2", "Points"), addTable(t, "A4:C5", "More")), 3)
	run.says("cell B5")
}

func TestAChartStaysInSightOnAForm(t *testing.T) {
	input := bookOf(t, twoPoints, func(book *excelize.File) {
		chart := &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: firstSheet + "!$B$3:$B$4"}}}
		must(t, book.AddChart(firstSheet, "E2", chart), book.SetColVisible(firstSheet, "N:BZ", false))
	})
	_, output := annotate(t, input, 0)
	book := validBook(t, output)
	last, _ := strconv.Atoi(parsePart(t, partsOf(t, output)["xl/drawings/drawing1.xml"]).first("twoCellAnchor", "to", "col").Text)
	for column := range last + 1 {
		name, _ := excelize.ColumnNumberToName(column + 1)
		if isShown, _ := book.GetColVisible(firstSheet, name); !isShown {
			t.Fatalf("the chart ends in column %d, and %s is hidden", last+1, name)
		}
	}
}

func TestPreparedCellsAndPaleLetters(t *testing.T) {
	run, output := annotate(t, bookOf(t, append(twoPoints, []string{"C", "x", "-63"}), func(book *excelize.File) {
		choice := excelize.NewDataValidation(true)
		choice.Sqref = "E3:E5"
		white, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Color: "FFFFFF"}})
		must(t, err, choice.SetDropList([]string{"found", "lost"}), book.AddDataValidation(firstSheet, choice), book.SetCellStyle(firstSheet, "A3", "C5", white))
	}), 3)
	run.says("column E is in use")
	if book := validBook(t, output); styleOf(t, book, firstSheet, "J3").Font.Color != "FFFFFF" || styleOf(t, book, firstSheet, "J5").Font.Color == "FFFFFF" {
		t.Error("only a tinted row's letters should lose their colour")
	}
}

func TestABlockBesideTheTableIsNotReadInSilence(t *testing.T) {
	rows := [][]string{{"id", "lat", "lon", "", "Method", "SD E (m)", "SD N (m)"}, {"A", "46", "-63", "", "Static", "0.003", "0.003"}, {"B", "47", "-63"}}
	run, _ := annotate(t, bookOf(t, rows), 0)
	run.says("warning", "may be a legend")
	input := bookOf(t, rows, addTable(t, "A1:C3", "Points"), addTable(t, "E1:G2", "Methods"))
	run, _ = annotate(t, input, 1)
	run.says("--columns sd_e=,sd_n=")
	annotate(t, input, 0, "--columns", "sd_e=,sd_n=", "--strict")

	rows[2] = append(rows[2], "", "RTK", "0.02", "0.02")
	annotate(t, bookOf(t, rows), 0, "--strict")
}

func TestAStationThatIsTheMeanOfItsOccupations(t *testing.T) {
	readBook(t, bookOf(t, [][]string{
		{"id", "lat", "lon"}, {"1a", "46", "-63"}, {"1b", "47", "-63"}, {"CP1", "=AVERAGE(B2:B3)", "=AVERAGE(C2:C3)"},
		{"2a", "44", "-63"}, {"2b", "45", "-63"}, {"CP2", "=AVERAGE(B5:B6)", "=AVERAGE(C5:C6)"}, {"Centre", "=AVERAGE(B2:B7)", "=AVERAGE(C2:C7)"},
	})).exits(0).says("6 ok", "row 8 was taken for a total")
}

func TestFiguresInTheNotesAreNoPoints(t *testing.T) {
	const table = "id,easting,northing\nA,500000,5100000\nB,500100,5100100\n"
	for _, notes := range []string{"\nNotes\nMisclosure,0.012,-0.008\n", "Mean,500050,5100050\nStd dev,70.7,70.7\n"} {
		convert(t, table+notes, "32620", "4326").exits(0).says("2 ok, 0 warned")
	}
}

func TestCellsOutsideThePrintAreaStayUnprinted(t *testing.T) {
	rows := [][]string{{"id", "lat", "lon", "", "Fee"}, {"TREE", "46", "-63", "", "950"}, {"TREE", "47", "-64"}}
	_, output := annotate(t, bookOf(t, rows, func(book *excelize.File) {
		must(t, book.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: firstSheet + "!$A$1:$C$3", Scope: firstSheet}))
	}), 0)
	book := validBook(t, output)
	contains(t, definedName(book, "_xlnm.Print_Area", firstSheet), "$A$1:$C$3,", "$G$1:$L$3")
	// The ids do not tell these rows apart.
	cellIs(t, book, firstSheet, "H3", "-64", false)
}
