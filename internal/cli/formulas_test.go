package cli_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// readBook gives a workbook's rows as they are understood.
func readBook(t *testing.T, path string, flags ...string) outcome {
	t.Helper()
	return trigpoint(t, "", append([]string{"convert", path, "-o", "-", "--from", "4326", "--to", "4326"}, flags...)...)
}

func TestFormulasAgreeWithLibreOffice(t *testing.T) {
	formulas := strings.Fields(`ABS(-2.5) SIGN(-3) INT(-46.7) TRUNC(-46.7) MOD(-7.5,2) QUOTIENT(-7,2) ROUND(46.12345,3) ROUND(-2.5,0) ROUND(1234,-2)
		SQRT(2) POWER(2,0.5) EXP(1) LN(2) LOG10(50) PI() RADIANS(46) DEGREES(1) SIN(1) COS(1) TAN(1) ASIN(0.3) ACOS(0.3) ATAN(2) ATAN2(-1,2)
		SUM(Data!B1:B3) SUMSQ(Data!B1:B3) AVERAGE(Data!B:B) MEDIAN(Data!B1:B3) MIN(Data!B1:B4) MAX(Data!B1:B3) COUNT(Data!A1:B4) COUNTA(Data!A1:B4) STDEV(Data!B1:B3)
		IF(AND(1<2,OR(FALSE(),NOT(TRUE()))),1,2) IFERROR(1/0,7) IF(ISBLANK(Data!B4),1,2) IF(ISNUMBER(Data!A1),1,2)
		VLOOKUP("b",Data!A1:B3,2,FALSE) INDEX(Data!B1:B3,MATCH("c",Data!A1:A3,0)) ROW()
		LEFT("abcd",2)&MID("abcd",2,2)&RIGHT("abcd",1) LEN("abc") FIND("c","abc") TRIM(UPPER("a")) SUBSTITUTE("a-b","-","+") CONCATENATE("P",7) VALUE("46.5") TEXT(7,"000")
		-(46+30/60+15.25/3600) +Data!B1*2 2^3^2 -2^2 10%*3 1/3*1E-9 5123456.789*0.3048 INT(46.3015)+INT(MOD(46.3015*100,100))/60`)
	rows := [][]string{{"lat", "lon", "formula"}}
	for _, formula := range formulas {
		rows = append(rows, []string{"1", "2", "=" + formula})
	}
	input := bookOf(t, rows, func(book *excelize.File) {
		fill(t, book, "Data", [][]string{{"a", "1.5"}, {"b", "=B1*3"}, {"c", "11"}})
	})
	dir := t.TempDir()
	resave(t, "xlsx", dir, input)
	got := readBook(t, input).exits(0).says(fmt.Sprint("computed here: ", len(formulas))).rows()
	theirs := readBook(t, filepath.Join(dir, filepath.Base(input))).exits(0)
	if strings.Contains(theirs.stderr, "computed here") {
		t.Fatal("LibreOffice stored no results")
	}
	for i, want := range theirs.rows() {
		if number, err := strconv.ParseFloat(want.text("formula"), 64); err == nil && want.text("formula") != "007" {
			testenv.Near(t, formulas[i], got[i].number("formula"), number, math.Abs(number)*1e-13)
		} else {
			got[i].is("formula", want.text("formula"))
		}
	}
}

func TestAFormulaThatCannotBeTrustedRejectsItsRow(t *testing.T) {
	rows := [][]string{{"lat", "lon", "spare"}, {"=40+6", "1"}}
	for _, formula := range []string{"A3", "C4+46", "C5+46", "RAND()", "ROUNDDOWN(46.57,1)", "TRUNC(46.57,1)", "[1]Sheet1!A1", "Gone!A1", "1/0", "SUM(C6:C7)", "46+("} {
		rows = append(rows, []string{"=" + formula, "1"})
	}
	rows[3], rows[4], rows[5] = append(rows[3], "=1/0"), append(rows[4], "=A5"), append(rows[5], "40")
	input := bookOf(t, append(rows, []string{"46", "1"}), func(book *excelize.File) { must(t, book.SetCellStr(firstSheet, "C7", "6")) })
	got := readBook(t, input).exits(3).rows()
	got[0].near("out_lat", 46, 0)
	for i := 1; i < len(rows)-1; i++ {
		got[i].has("error", fmt.Sprint("cell A", i+2), "formula")
	}
}

func TestAnUncomputedFormulaIsNoBlank(t *testing.T) {
	const unknown = `=INDIRECT("Z1")`
	got := readBook(t, bookOf(t, [][]string{
		{"lat_deg", "lat_min", "lat_sec", "lat_hemisphere", "lon", "crs"},
		{"46", "30", "0", "S", "1", "EPSG:4326"},
		{"46", "30", unknown, "S", "1", "EPSG:4326"},
		{"46", "30", "0", unknown, "1", "EPSG:4326"},
		{"46", "30", "0", "S", "1", unknown},
	})).exits(3).rows()
	got[0].near("out_lat", -46.5, 0)
	for i, cell := range []string{"C3", "D4", "F5"} {
		got[i+1].has("error", cell, "no stored result")
	}
}

func TestAPlaceholderIsNoValue(t *testing.T) {
	parts := partsOf(t, bookOf(t, [][]string{{"lat", "lon"}, {"=40+6", "=2-2"}, {"=RAND()", "1"}}))
	const sheet = "xl/worksheets/sheet1.xml"
	parts[sheet] = strings.NewReplacer("</f>", "</f><v>0</v>", ` t="str"`, "").Replace(parts[sheet])
	readBook(t, write(t, "stored.xlsx", zipped(t, parts))).row().near("out_lat", 0, 0)

	parts["xl/workbook.xml"] = strings.Replace(parts["xl/workbook.xml"], "<calcPr ", `<calcPr fullCalcOnLoad="1" `, 1)
	rows := readBook(t, write(t, "placeholders.xlsx", zipped(t, parts))).exits(3).rows()
	rows[0].near("out_lat", 46, 0).near("out_lon", 0, 0)
	rows[1].has("error", "A3")
}

func TestFormulasBeyondTheLimitAreNamed(t *testing.T) {
	parts := partsOf(t, bookOf(t, [][]string{{"lat", "lon"}, {"=40+6", "1"}}))
	parts["customXml/item1.xml"] = "<a>" + strings.Repeat(" ", 4<<20) + "</a>"
	readBook(t, write(t, "large.xlsx", zipped(t, parts))).refuses(1, "cell A2", "4 MiB")
}

func TestFormatsThatCarryMeaning(t *testing.T) {
	formatted := func(rows [][]string, formats map[string]string) string {
		return bookOf(t, rows, func(book *excelize.File) {
			for cell, code := range formats {
				style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
				must(t, err, book.SetCellStyle(firstSheet, cell, cell, style))
			}
		})
	}
	rows := readBook(t, formatted(
		[][]string{{"id", "lat", "lon", "sd_e", "sd_n"}, {"7", "33.86123456", "70.5", "4.5", "4.5"}, {"7", "463015.5", "-70.5", "0.01", "0.01"}},
		map[string]string{
			"A2": `"BM"000`, "B2": `0.0000" S"`, "C2": `0.00"°W"`, "D2": `0.0" mm"`, "E2": `0.0" mm"`,
			"A3": "0000", "B3": `00"°"00"'"00.0`, "C3": `0.0" E";0.0" W"`,
		})).exits(0).rows()
	rows[0].is("id", "BM007").near("out_lat", -33.86123456, 0).near("out_lon", -70.5, 0).near("out_sd_e", 0.0045, 0)
	rows[1].is("id", "0007").near("out_lat", dms(46, 30, 15.5), 1e-9).near("out_lon", -70.5, 0).near("out_sd_e", 0.01, 0)
}

func TestPackedAnglesComeFromTheShortestDecimal(t *testing.T) {
	const cells = `<row><c t="inlineStr"><is><t>lat</t></is></c><c t="inlineStr"><is><t>lon</t></is></c></row>` +
		`<row><c><v>20.199999999999999</v></c><c><v>9.2999999999999989</v></c></row>`
	readBook(t, write(t, "packed.xlsx", zipped(t, strictBook(cells))), "--angles", "packed-dms").row().
		near("out_lat", dms(20, 20, 0), 1e-9).near("out_lon", 9.5, 0)
}
