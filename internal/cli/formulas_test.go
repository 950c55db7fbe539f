package cli_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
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
		-(46+30/60+15.25/3600) +Data!B1*2 2^3^2 -2^2 10%*3 1/3*1E-9 5123456.789*0.3048 INT(46.3015)+INT(MOD(46.3015*100,100))/60
		IF(Data!B4="",1,2) IF(Data!B4<>"",1,2) IF(Data!B4=0,1,2) IF("a"="A",1,2) IF("1"=1,1,2) IF(2>=2,1,2) IF(2<=1,1,2) IF(0.1+0.2=0.3,1,2) Data!B4+1 Data!B4&"x" 1+2&3 2*-3
		INT(32.12*100) TRUNC(46.57,1) ROUNDDOWN(-46.57,1) ROUNDDOWN(0.29*100,0) ROUND(2.675,2) ROUND(1.005,2) TEXT(0.285,"0.00") TEXT(-7.5,"00.00")&"x" LEN(0.1+0.2)
		LEN("46°30'") FIND("'","46°30'") MID("46°30'15",4,2) RIGHT("30°",2) LEFT("é°x",2) TRIM(Data!C1) "x"&LEFT("1.50x",4) SUBSTITUTE("15""N","""","") IFERROR(FIND("z","a"),9)
		SUM(Data!B1:C3) VLOOKUP(5,Data!B1:B3,1) MATCH(4.5,Data!B:B) INDEX(Data!A1:B3,2,2) IFERROR(VLOOKUP("z",Data!A:B,2,0),8) Scale*2 "12"+1 SIN(1E-20) MOD(7,-2)`)
	rows := [][]string{{"lat", "lon", "formula"}}
	for _, formula := range formulas {
		rows = append(rows, []string{"1", "2", "=" + formula})
	}
	input := bookOf(t, rows, func(book *excelize.File) {
		fill(t, book, "Data", [][]string{{"a", "1.5", " a  b "}, {"b", "=B1*3"}, {"c", "11"}})
		must(t, book.SetCellStr("Data", "C2", "6"), book.SetDefinedName(&excelize.DefinedName{Name: "Scale", RefersTo: "Data!$B$2"}))
	})
	dir := t.TempDir()
	resave(t, "xlsx", dir, input)
	got := readBook(t, input).exits(0).says(fmt.Sprint("computed here: ", len(formulas))).rows()
	theirs := readBook(t, filepath.Join(dir, filepath.Base(input))).exits(0)
	if strings.Contains(theirs.stderr, "computed here") {
		t.Fatal("LibreOffice stored no results")
	}
	for i, want := range theirs.rows() {
		ours := got[i].text("formula")
		if number, err := strconv.ParseFloat(ours, 64); err == nil && !strings.HasPrefix(formulas[i], "TEXT") {
			testenv.Near(t, formulas[i], number, want.number("formula"), math.Abs(number)*1e-13)
		} else if ours != want.text("formula") {
			t.Errorf("%s is %q, want %q", formulas[i], ours, want.text("formula"))
		}
	}
}

func TestAFormulaThatCannotBeTrustedRejectsItsRow(t *testing.T) {
	rows := [][]string{{"lat", "lon", "spare"}, {"=40+6", "1"}}
	for _, formula := range []string{"A3", "C4+46", "C5+46", "RAND()", "[1]Sheet1!A1", "Gone!A1", "1/0", "46+(",
		"B2:B9+1", "SUM(B2:B3*2)", "INT((32.12-32)*100)", "IF(TRUE,,3)", `IFERROR("12:30"*24,7)`, "IFERROR(RAND(),7)", `IF("a"<"b",1,2)`} {
		rows = append(rows, []string{"=" + formula, "1"})
	}
	rows[3], rows[4] = append(rows[3], "=1/0"), append(rows[4], "=A5")
	input := bookOf(t, append(rows, []string{"46", "1"}))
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
	// LibreOffice drops the mark when it saves such a workbook, and keeps the zeros.
	for _, mark := range []string{"", `fullCalcOnLoad="1" `} {
		parts["xl/workbook.xml"] = strings.Replace(parts["xl/workbook.xml"], "<calcPr ", "<calcPr "+mark, 1)
		rows := readBook(t, write(t, "placeholders.xlsx", zipped(t, parts))).exits(3).rows()
		rows[0].near("out_lat", 46, 0).near("out_lon", 0, 0)
		rows[1].has("error", "A3")
	}
	const trueZeros = `<row><c><f>2-2</f><v>0</v></c><c><f>CEILING(0,1)</f><v>0</v></c></row>`
	readBook(t, write(t, "zeros.xlsx", zipped(t, strictBook(latLonHeader+trueZeros)))).row().near("out_lat", 0, 0).near("out_lon", 0, 0)
}

const latLonHeader = `<row><c t="inlineStr"><is><t>lat</t></is></c><c t="inlineStr"><is><t>lon</t></is></c></row>`

func TestSharedAndArrayFormulas(t *testing.T) {
	const shared = `<row><c><f t="shared" ref="A2:A3" si="0">B2+$B$2*10+SUM(B$2:B2)</f></c><c><v>1</v></c></row><row><c><f t="shared" si="0"/></c><c><v>2</v></c></row>`
	const array = `<row><c><f t="array" ref="A4:A5">B4:B5*1</f></c><c><v>3</v></c></row><row><c><v>0</v></c><c><v>4</v></c></row><row><c><f>A5+1</f></c><c><v>5</v></c></row>`
	rows := readBook(t, write(t, "shared.xlsx", zipped(t, strictBook(latLonHeader+shared+array)))).exits(3).rows()
	rows[0].near("out_lat", 12, 0)
	rows[1].near("out_lat", 15, 0)
	for i, cell := range []string{"A4", "A5", "A6"} {
		rows[2+i].has("error", cell)
	}
}

func TestFormulasBeyondTheLimitAreNamed(t *testing.T) {
	large := strings.Repeat("<row>"+strings.Repeat("<c><v>1</v></c>", 1000)+"</row>", 500)
	input := write(t, "large.xlsx", zipped(t, strictBook(latLonHeader+`<row><c><f>'S2'!A1</f></c><c><v>1</v></c></row>`, large)))
	readBook(t, input).refuses(1, "cell A2", "500000 cells")
}

// formatted saves one point, with the value and the format in the column that has that header.
func formatted(t *testing.T, header, value, code string) string {
	t.Helper()
	rows := [][]string{{"id", "lat", "lon", "sd_e", "sd_n"}, {"A", "46", "66", "1", "1"}}
	column := slices.Index(rows[0], header)
	rows[1][column] = value
	return bookOf(t, rows, func(book *excelize.File) {
		cell, _ := excelize.CoordinatesToCellName(column+1, 2)
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		must(t, err, book.SetCellStyle(firstSheet, cell, cell, style))
	})
}

func TestFormatsThatCarryMeaning(t *testing.T) {
	const accounts = `_-* #,##0.00_-;\-* #,##0.00_-;_-* "-"??_-;_-@_-`
	for _, c := range []struct {
		header, value, code string
		want                float64
	}{
		{"lat", "33.86123456", `0.0000" S"`, -33.86123456},
		{"lat", "463015", `00"°"00"'"00.0`, dms(46, 30, 15)},
		{"lat", "463015", `##°##\'##.##\"`, dms(46, 30, 15)},
		{"lat", "463015", `00\ 00\ 00.000`, dms(46, 30, 15)},
		{"sd_e", "1234", `#\ ##0.000\ 000`, 1234},
		{"sd_e", "0.5", `"+/-"0.000`, 0.5},
		{"lat", "-463015", `00"°"00"'"00.0`, -dms(46, 30, 15)},
		{"lat", "1.9375", `[h]"°"mm"'"ss.00\"`, 46.5},
		{"lat", "1.9375", `[h]:mm:ss" S"`, -46.5},
		{"lat", "1.9375", `[h]"d"mm"m"ss"s"`, 46.5},
		{"lon", "1.9375", `[h]"°"mm"'"ss.00\"" W"`, -46.5},
		{"lon", "70.5", `0.00"°W"`, -70.5},
		{"lon", "70.5", `0.00" deg W"`, -70.5},
		{"lon", "70.5", `0.00" Ouest"`, -70.5},
		{"lon", "70.5", `\-0.00`, -70.5},
		{"lon", "-70.5", `0.0" E";0.0" W"`, -70.5},
		{"lon", "-70.5", `0.00_);[Red]\(0.00\)`, -70.5},
		{"lon", "70.5", accounts, 70.5},
		{"lon", "-70.5", accounts, -70.5},
		{"lon", "70.5", `[Blue][>50]0.0;0.00`, 70.5},
		{"lon", "0.5", `0.00%`, 0.5},
		{"lon", "7", `000`, 7},
		{"sd_e", "4.5", `0.0" mm"`, 0.0045},
		{"sd_e", "5", `"±"0" mm"`, 0.005},
	} {
		t.Run(c.code, func(t *testing.T) {
			readBook(t, formatted(t, c.header, c.value, c.code)).row().has("ok").near("out_"+c.header, c.want, 1e-9)
		})
	}
	for code, want := range map[string]string{`"BM"000`: "BM007", "0000": "0007", `"CP-"00`: "CP-07", `"S"00`: "S07", `"CM"0`: "CM7"} {
		readBook(t, formatted(t, "id", "7", code)).row().has("ok").is("id", want)
	}
}

func TestAFormatThatIsNotUnderstoodMarksItsRow(t *testing.T) {
	for code, header := range map[string]string{
		`0.0000" gon"`: "lat", `0°.00\'00\"`: "lat", `[>=0]0.00"S";General`: "lat", `0.00\'`: "sd_e", `0.00\"`: "sd_e", `0.00\ 00\ 00`: "lat", `"4"00000.000`: "sd_e", `0.000," km"`: "sd_e",
	} {
		t.Run(code, func(t *testing.T) {
			readBook(t, formatted(t, header, "54.25", code)).row().has("warning", "format").near("out_"+header, 54.25, 0)
		})
	}
	readBook(t, formatted(t, "lat", "50", `0.0000" gon"`), "--read-as", "lat=gon").row().has("ok").near("out_lat", 45, 0)
}

func TestPackedAnglesComeFromTheShortestDecimal(t *testing.T) {
	const cells = latLonHeader + `<row><c><v>20.199999999999999</v></c><c><v>9.2999999999999989</v></c></row>`
	readBook(t, write(t, "packed.xlsx", zipped(t, strictBook(cells))), "--angles", "packed-dms").row().
		near("out_lat", dms(20, 20, 0), 1e-9).near("out_lon", 9.5, 0)
}
