package cli_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

func must(t *testing.T, errs ...error) {
	if t.Helper(); errors.Join(errs...) != nil {
		t.Fatal(errors.Join(errs...))
	}
}

func openBook(t *testing.T, path string) *excelize.File {
	t.Helper()
	for name, content := range partsOf(t, path) {
		for decoder := xml.NewDecoder(strings.NewReader(content)); strings.HasSuffix(name, ".xml") || strings.HasSuffix(name, ".rels"); {
			if _, err := decoder.Token(); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
	book, err := excelize.OpenFile(path, excelize.Options{RawCellValue: true})
	must(t, err)
	t.Cleanup(func() { book.Close() })
	return book
}

func partsOf(t *testing.T, path string) map[string]string {
	t.Helper()
	archive, err := zip.OpenReader(path)
	must(t, err)
	defer archive.Close()
	parts := map[string]string{}
	for _, file := range archive.File {
		content, err := file.Open()
		must(t, err)
		text, err := io.ReadAll(content)
		if must(t, err); parts[file.Name] != "" {
			t.Errorf("%s is there twice", file.Name)
		}
		parts[file.Name] = string(text)
	}
	return parts
}

// cellIs checks a cell's stored value, and whether it is text.
func cellIs(t *testing.T, book *excelize.File, sheet, cell, want string, wantText bool) {
	t.Helper()
	got, err := book.GetCellValue(sheet, cell)
	kind, kindErr := book.GetCellType(sheet, cell)
	must(t, err, kindErr)
	if isText := kind == excelize.CellTypeInlineString || kind == excelize.CellTypeSharedString; got != want || isText != wantText {
		t.Errorf("%s!%s is %q (text: %v), want %q (text: %v)", sheet, cell, got, isText, want, wantText)
	}
}

func styleOf(t *testing.T, book *excelize.File, sheet, cell string) *excelize.Style {
	t.Helper()
	id, err := book.GetCellStyle(sheet, cell)
	style, styleErr := book.GetStyle(id)
	must(t, err, styleErr)
	return style
}

// checkNothingLost compares every cell's value, formula and style, and every part but the five that must change.
func checkNothingLost(t *testing.T, input, output string) {
	t.Helper()
	before, after := partsOf(t, input), partsOf(t, output)
	var changed []string
	for name, content := range before {
		if after[name] != content {
			changed = append(changed, name)
		}
	}
	if len(changed) != 5 || len(after) != len(before)+1 {
		t.Errorf("changed %v, and went from %d parts to %d", changed, len(before), len(after))
	}
	was, is := openBook(t, input), openBook(t, output)
	for _, sheet := range was.GetSheetList() {
		rows, err := was.GetRows(sheet)
		must(t, err)
		for r, row := range rows {
			for c, want := range row {
				cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
				got, _ := is.GetCellValue(sheet, cell)
				wantFormula, _ := was.GetCellFormula(sheet, cell)
				gotFormula, _ := is.GetCellFormula(sheet, cell)
				if got != want || gotFormula != wantFormula || !reflect.DeepEqual(styleOf(t, was, sheet, cell), styleOf(t, is, sheet, cell)) {
					t.Errorf("%s!%s changed", sheet, cell)
				}
			}
		}
	}
}

func TestAnnotatedWorkbookKeepsEverything(t *testing.T) {
	const sheet = "Control"
	book := openBook(t, sample("network.xlsx"))
	input, output := filepath.Join(t.TempDir(), "in.xlsm"), filepath.Join(t.TempDir(), "out.xlsm")
	must(t,
		book.SetCellStr(sheet, "B5", "lost"), book.SetCellFloat(sheet, "C6", 100e3, -1, 64), book.SetCellFormula(sheet, "B7", "B4+1"),
		book.SetRowVisible(sheet, 8, false), book.SetColWidth(sheet, "L", "ZZ", 3), book.SetCellStyle(sheet, "L4", "ZZ4", 1),
		book.AddComment(sheet, excelize.Comment{Cell: "A4", Text: "checked"}),
		book.AddChart("About", "D2", &excelize.Chart{Type: excelize.Scatter, Series: []excelize.ChartSeries{{Categories: "Control!$B$4:$B$27", Values: "Control!$C$4:$C$27"}}}),
		book.AddVBAProject([]byte("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1 stands in for macros")), book.SaveAs(input))
	// The library keeps a cell's old value beside a new formula, so remove that.
	parts := partsOf(t, input)
	start, end, _ := strings.Cut(parts["xl/worksheets/sheet1.xml"], "B4+1</f>")
	parts["xl/worksheets/sheet1.xml"] = start + "B4+1</f>" + end[strings.Index(end, "</c>"):]
	write(t, input, zipped(t, parts))

	trigpoint(t, "", "convert", input, "-o", output, "--from", "NB1977", "--to", "EPSG:4267").exits(3).says("cell B5", "computed here: 1", "22 ok, 1 warned, 1 rejected")
	checkNothingLost(t, input, output)
	book = openBook(t, output)
	want := trigpoint(t, "", "convert", sample("network.csv"), "-o", "-", "--from", "NB1977", "--to", "EPSG:4267").rows()
	cellIs(t, book, sheet, "K3", "out_lat", true)
	cellIs(t, book, sheet, "K4", want[0].text("out_lat"), false)
	cellIs(t, book, sheet, "M8", want[4].text("out_sd_e"), false)
	cellIs(t, book, sheet, "K5", "", false)
	cellIs(t, book, sheet, "S5", "error", true)
	if !reflect.DeepEqual(styleOf(t, book, sheet, "K3"), styleOf(t, book, sheet, "J3")) || *styleOf(t, book, sheet, "K4").CustomNumFmt != "0.000000000" {
		t.Error("the results are not styled as their neighbours are")
	}
	fills := map[string]bool{}
	for _, cell := range []string{"K4", "K5", "K6"} {
		fills[fmt.Sprint(styleOf(t, book, sheet, cell).Fill.Color)] = true
	}
	width, _ := book.GetColWidth(sheet, "L")
	beyond, _ := book.GetColWidth(sheet, "U")
	if len(fills) != 3 || width < 12 || beyond != 3 || !slices.Equal(book.GetSheetList(), []string{sheet, "About", "Trigpoint"}) {
		t.Errorf("fills %v, widths %v and %v, sheets %v", fills, width, beyond, book.GetSheetList())
	}
	after := partsOf(t, output)
	contains(t, after["xl/worksheets/sheet1.xml"], `ref="A3:T27"`, `<mergeCell ref="A1:F1"`)
	contains(t, after["xl/worksheets/sheet3.xml"], "NB1977", "1 rejected")

	// Our own sheet is not taken for a table, and a second run adds a second one.
	trigpoint(t, "", "convert", output, "--from", "EPSG:4267", "--to", "NB1977").exits(3)
	contains(t, strings.Join(openBook(t, strings.Replace(output, "out.xlsm", "out.out.xlsm", 1)).GetSheetList(), "|"), "|Trigpoint 2")
	trigpoint(t, "", "convert", input, "-o", output+".xlsx", "--from", "NB1977", "--to", "EPSG:4267").refuses(1, ".xlsm")
}

func TestNewWorkbookFromCSV(t *testing.T) {
	const sheet = "Points"
	output := filepath.Join(t.TempDir(), "new.xlsx")
	asRead(t, "Title\nid;lat;lon;code;remark\n007;46,50;-66,5;012;=1+1\n12;1;2;12345678901234567890;\"a<b&\x01\n_x0041_\"\n1E10;x;2;1E10;caf\xE9\n", "-o", output).exits(3)
	book := openBook(t, output)
	for cell, text := range map[string]string{"A1": "Title", "A3": "007", "A4": "12", "A5": "1E10", "D3": "012", "D4": "12345678901234567890", "D5": "1E10", "E3": "=1+1", "E4": "a<b&\x01\n_x0041_", "E5": "café"} {
		cellIs(t, book, sheet, cell, text, true)
	}
	cellIs(t, book, sheet, "B3", "46.50", false)
	cellIs(t, book, sheet, "G3", "-66.500000000", false)
	panes, _ := book.GetPanes(sheet)
	width, _ := book.GetColWidth(sheet, "D")
	if !panes.Freeze || panes.YSplit != 2 || width < 20 || !styleOf(t, book, sheet, "A2").Font.Bold || len(styleOf(t, book, sheet, "A5").Fill.Color) == 0 {
		t.Errorf("panes %+v, width %v, or the styles are wrong", panes, width)
	}
}

func TestReplaceInAWorkbookKeepsDates(t *testing.T) {
	output := filepath.Join(t.TempDir(), "cad.xlsx")
	trigpoint(t, "", "convert", sample("network.xlsx"), "-o", output, "--from", "NB1977", "--to", "EPSG:4267", "--replace").exits(0)
	book := openBook(t, output)
	cellIs(t, book, "Points", "B2", "lon", true)
	cellIs(t, book, "Points", "M3", "27912", false)
}

func TestMoreRowsThanASheetHolds(t *testing.T) {
	output := filepath.Join(t.TempDir(), "long.xlsx")
	asRead(t, "lat,lon\n1,2\n"+strings.Repeat("\n", 1<<20-2)+"1,2\n", "-o", output).refuses(1, "1048576", ".csv")
	if files, _ := filepath.Glob(filepath.Join(filepath.Dir(output), "*")); len(files) > 0 {
		t.Errorf("left %v", files)
	}
}

func zipped(t *testing.T, parts map[string]string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, err := archive.Create(name)
		must(t, err)
		_, err = io.WriteString(part, parts[name])
		must(t, err)
	}
	must(t, archive.Close())
	return packed.String()
}

// strictBook is a workbook in strict OOXML, with a prefix on every element, as the Open XML SDK writes it.
func strictBook(sheets ...string) map[string]string {
	const main, related = `xmlns:x="http://purl.oclc.org/ooxml/spreadsheetml/main"`, "http://purl.oclc.org/ooxml/officeDocument/relationships"
	const list = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	parts := map[string]string{
		"[Content_Types].xml": `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/></Types>`,
		"_rels/.rels":         list + `<Relationship Id="a" Type="` + related + `/officeDocument" Target="/xl/workbook.xml"/></Relationships>`,
		"xl/sharedStrings.xml": `<x:sst ` + main + `><x:si/><x:si><x:r><x:t>La</x:t></x:r><x:r><x:rPr><x:b/></x:rPr><x:t>t</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:si>` +
			`<x:si><x:t> 46,5 </x:t></x:si></x:sst>`,
		"xl/styles.xml": `<x:styleSheet ` + main + `><x:numFmts><x:numFmt numFmtId="170" formatCode="[h]&quot;°&quot;mm\'ss.00"/><x:numFmt numFmtId="171" formatCode="0.0 &quot;days&quot;;[Red]0"/></x:numFmts>` +
			`<x:fonts><x:font/></x:fonts><x:fills/><x:borders><x:border/></x:borders><x:cellXfs><x:xf/><x:xf numFmtId="170"/><x:xf numFmtId="14"/><x:xf numFmtId="171"/></x:cellXfs></x:styleSheet>`,
	}
	names, targets := "", `<Relationship Id="s" Type="`+related+`/sharedStrings" Target="sharedStrings.xml"/><Relationship Id="t" Type="`+related+`/styles" Target="styles.xml"/>`
	for i, rows := range sheets {
		names += fmt.Sprintf(`<x:sheet name="S%d" sheetId="%[1]d" q:id="R%[1]d" xmlns:q="%s"/>`, i+1, related)
		targets += fmt.Sprintf(`<Relationship Id="R%d" Type="%s/worksheet" Target="/xl/worksheets/sheet%[1]d.xml"/>`, i+1, related)
		parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = `<x:worksheet ` + main + `><x:sheetData>` + strings.NewReplacer("</", "</x:", "<", "<x:").Replace(rows) + `</x:sheetData></x:worksheet>`
	}
	parts["xl/workbook.xml"], parts["xl/_rels/workbook.xml.rels"] = `<x:workbook `+main+`><x:sheets>`+names+`</x:sheets></x:workbook>`, list+targets+"</Relationships>"
	return parts
}

const awkwardRows = `<row r="5"><c r="C5" t="s"><v>1</v></c><c t="inlineStr"><is><t>lon</t></is></c><c t="str"><f>"a"</f><v>R &amp; D</v></c></row>` +
	`<row hidden="1"><c r="C6" s="1"><v>1.9376736111111111</v></c><c s="3"><v>9.6731999999999996</v></c><c s="2"><v>45000</v></c></row><row r="7"/>` +
	"\n<row r='9' spans='3:5'>\n <c r='C9' t='s'><v>2</v></c> <c r='D9'><f>1+1</f><v>2</v></c><c r='E9' t='b'><v>1</v></c>\n</row>" +
	`<row><c r="C10"><f>RAND()</f></c><c><v>2</v></c></row><row><c r="C11" t="e"><v>#REF!</v></c><c><v>2</v></c></row><row><c r="C12" s="2"><v>46</v></c><c><v>2</v></c></row>`

func TestWorkbookForms(t *testing.T) {
	input := write(t, "strict.xlsx", zipped(t, strictBook(`<row><c t="inlineStr"><is><t>Notes</t></is></c></row>`, awkwardRows)))
	rows := trigpoint(t, "", "convert", input, "-o", "-", "--from", "EPSG:4326", "--to", "EPSG:4326").exits(3).says(`sheet "S2"`, "header in row 5").rows()
	rows[0].near("out_lat", 46.504166667, 1e-9).is("lon", "9.6732").is("R & D", "2023-03-15")
	rows[1].near("out_lat", 46.5, 0).near("out_lon", 2, 0).is("R & D", "TRUE")
	rows[2].has("error", "C10", "formula")
	rows[3].has("error", "C11", "#REF!")
	rows[4].has("error", "C12", "date")

	trigpoint(t, "", "convert", input, "--from", "EPSG:4326", "--to", "EPSG:4326").exits(3)
	book := openBook(t, strings.Replace(input, ".xlsx", ".out.xlsx", 1))
	cellIs(t, book, "S2", "F5", "out_lat", true)
	cellIs(t, book, "S2", "G9", "2.000000000", false)
	cellIs(t, book, "Trigpoint", "A1", "Made by", true)
}

func TestWorkbooksThatNeedAWord(t *testing.T) {
	run := func(name, content string, flags ...string) outcome {
		return trigpoint(t, "", append([]string{"convert", write(t, name, content), "-o", "-", "--from", "EPSG:4326", "--to", "EPSG:4326"}, flags...)...)
	}
	twice := zipped(t, strictBook(awkwardRows, awkwardRows))
	run("two.xlsx", twice).refuses(1, `"S1", "S2"`, "--sheet")
	run("two.xlsx", twice, "--sheet", "s2").exits(3).says(`sheet "S2"`)
	run("two.xlsx", twice, "--sheet", "Points").refuses(1, `"Points"`, `"S1"`)
	run("cut.xlsx", twice[:len(twice)/2]).refuses(1, "cut.xlsx", "damaged")
	run("old.xls", "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1").refuses(1, "Save As", ".xlsx", "password")
	run("open.ods", zipped(t, map[string]string{"mimetype": "application/vnd.oasis.opendocument.spreadsheet"})).refuses(1, "Save As", ".xlsx")
}

// resave has LibreOffice open the files, and save them in that format in a folder.
func resave(t *testing.T, format, folder string, files ...string) {
	t.Helper()
	testenv.Need(t, "soffice")
	arguments := append([]string{"-env:UserInstallation=file://" + t.TempDir(), "--headless", "--convert-to", format, "--outdir", folder}, files...)
	if output, err := exec.Command("soffice", arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
}

func TestLibreOfficeBothWays(t *testing.T) {
	dir := t.TempDir()
	resave(t, "xlsx", dir, sample("network.xlsx"))
	for input, output := range map[string]string{filepath.Join(dir, "network.xlsx"): "theirs.xlsx", sample("network.csv"): "ours.xlsx"} {
		trigpoint(t, "", "convert", input, "-o", filepath.Join(dir, output), "--from", "NB1977", "--to", "EPSG:4267").exits(0)
	}
	resave(t, "csv", filepath.Join(dir, "back"), filepath.Join(dir, "theirs.xlsx"), filepath.Join(dir, "ours.xlsx"))
	want := trigpoint(t, "", "convert", sample("network.csv"), "-o", "-", "--from", "NB1977", "--to", "EPSG:4267").rows()
	for _, name := range []string{"theirs.csv", "ours.csv"} {
		rows := parseTable(t, read(t, dir, "back", name))
		for i := range want {
			rows[i].near("out_lat", want[i].number("out_lat"), 0).near("out_sd_n", want[i].number("out_sd_n"), 0)
		}
	}
}

func TestGeoJSON(t *testing.T) {
	output := filepath.Join(t.TempDir(), "points.geojson")
	convert(t, "id,lat,lon,height,remark,remark\n007,46.5,-66.5,12,\"a \"\"b\"\"\n\\\",1.50\n8,bad,1,,,\n", "EPSG:4979", "EPSG:4979", "-o", output).exits(3)
	var collection struct {
		Type     string
		Features []struct {
			Geometry   *struct{ Coordinates []float64 }
			Properties map[string]json.RawMessage
		}
	}
	must(t, json.Unmarshal([]byte(read(t, output)), &collection))
	first := collection.Features[0]
	if collection.Type != "FeatureCollection" || !slices.Equal(first.Geometry.Coordinates, []float64{-66.5, 46.5, 12}) || collection.Features[1].Geometry != nil ||
		string(first.Properties["id"]) != `"007"` || string(first.Properties["remark_6"]) != "1.50" {
		t.Errorf("got %s", read(t, output))
	}
	convert(t, "lat,lon\n46.5,-66.5\n", "EPSG:4267", "NB1977", "-o", output).refuses(2, "WGS 84")
}

func TestDryRunWritesNothing(t *testing.T) {
	dir := t.TempDir()
	run := trigpoint(t, "", "convert", sample("network.xlsx"), "--from", "NB1977", "--to", "EPSG:4267", "--dry-run", "-o", dir, "--report", filepath.Join(dir, "run.json")).exits(0)
	contains(t, run.stdout, `sheet "Control"`, "header in row 3", `sd_e = "SD East (mm)" [millimetre]`, "out_lat", "0101")
	if files, _ := filepath.Glob(filepath.Join(dir, "*")); len(files) > 0 {
		t.Errorf("wrote %v", files)
	}
}

func TestATotalsRowOfFormulasIsNoPoint(t *testing.T) {
	const point = `<row><c><f>AVERAGE(C2:D2)</f><v>46</v></c><c><v>-66</v></c></row>`
	// Formatted rows with nothing in them often follow, far beyond the last batch's reach.
	blanks := strings.Repeat(`<row><c s="3"/><c s="3"/></row>`, 20000)
	for _, formula := range []string{"SUBTOTAL(101,Table1[lat])", "AVERAGE(A2:A3)"} {
		book := write(t, "totals.xlsx", zipped(t, strictBook(latLonHeader+point+point+`<row><c><f>`+formula+`</f><v>46</v></c><c><v>-66</v></c></row>`+blanks)))
		trigpoint(t, "", "convert", book, "--from", "4326", "--to", "4326").exits(0).says("2 ok", "row 4 was taken for a total")
	}
}
