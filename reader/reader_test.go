package reader

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/schemas"
)

func TestNumbersEqualStrconv(t *testing.T) {
	testenv.Property(t, 20000, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}(\.[0-9]{0,12})?([eE][-+]?[0-9])?`).Draw(t, "text")
		want, _ := strconv.ParseFloat(text, 64)
		for mark, spelled := range map[DecimalMark]string{PointMark: text, CommaMark: strings.Replace(text, ".", ",", 1)} {
			if got, _, err := ParseNumber([]byte(spelled), mark); err != nil || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%q gives %v, %v; want %v", spelled, got, err, want)
			}
		}
	})
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"-66.5", "651,409.903", "1 234,5 m", "6.5E+05", "−0.1", "1,234", "N/A", "0x1p4", "1'000", "12\""} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		Resolution(text)
		MarkShown(text)
		got, _, err := ParseNumber(text, PointMark)
		want, strconvErr := strconv.ParseFloat(string(text), 64)
		if err == nil && (!(math.Abs(got) <= maxMagnitude) || strconvErr == nil && got != want) {
			t.Errorf("%q gives %v; strconv gives %v", text, got, want)
		}
	})
}

func FuzzAngle(f *testing.F) {
	for _, seed := range []string{`46°30'15"N`, "N192949.17064", "-0 12 14", "46-13.4N", "46d30m15sS", "133.48", "4.65E+01"} {
		f.Add([]byte(seed), []byte("30"))
	}
	f.Fuzz(func(t *testing.T, text, minutes []byte) {
		for _, form := range []schemas.AngleForm{"", schemas.PackedDMS, schemas.PackedDM, schemas.Radians} {
			format := AngleFormat{Quantity: schemas.Latitude, Form: form}
			whole, _ := ParseAngle(text, format)
			split, _ := ParseSplitAngle(text, minutes, nil, nil, format)
			if !(max(math.Abs(whole), math.Abs(split)) <= 90) {
				t.Errorf("%q, %q give latitudes %v and %v", text, minutes, whole, split)
			}
		}
		got, err := ParseAngle(text, AngleFormat{})
		if want, strconvErr := strconv.ParseFloat(string(text), 64); err == nil && strconvErr == nil && got != want {
			t.Errorf("%q gives %v; strconv gives %v", text, got, want)
		}
	})
}

// scanAll describes every row that batches of about that size give.
func scanAll(data []byte, cut cutter, scanner cellScanner, size int) (rows []string, cells [][]string, err error) {
	source := &stream{from: bytes.NewReader(data), cut: cut}
	var batch schemas.Batch
	var row schemas.Row
	for {
		if err := source.next(&batch, size); errors.Is(err, io.EOF) {
			return rows, cells, nil
		} else if err != nil {
			return rows, cells, err
		}
		for scanner.reset(&batch); ; {
			found, err := scanner.next(&row)
			if err != nil {
				return rows, cells, err
			} else if !found {
				break
			}
			var texts []string
			for _, cell := range row.Cells {
				_ = row.Raw[cell.Start:cell.End:len(row.Raw)]
				texts = append(texts, string(cell.Text))
			}
			rows, cells = append(rows, fmt.Sprintf("%d %d %d %q %q", row.Line, row.Record, row.OpenQuote, row.Raw, texts)), append(cells, texts)
		}
	}
}

func TestWellFormedCSVEqualsEncodingCSV(t *testing.T) {
	testenv.Property(t, 2000, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(rapid.StringMatching(`[ab ",\n]{0,6}`), 2, 4), 1, 8).Draw(t, "rows")
		var text bytes.Buffer
		_ = csv.NewWriter(&text).WriteAll(want)
		syntax := csvSyntax{delimiter: ',', newline: '\n'}
		if _, got, err := scanAll(text.Bytes(), syntax.cut, &csvScanner{csvSyntax: syntax}, rapid.IntRange(1, 40).Draw(t, "batch")); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%q gives %q, %v", &text, got, err)
		}
	})
}

// Where batches are cut must never change what is read.
func FuzzCSV(f *testing.F) {
	for _, seed := range []string{"lat,lon\r\n1,\"a\"\"b\nc\"\r\n", "id lat lon\n \"a b\"  1\t2\n", "a,\"open\n1,2,3\n4,5,6\"\n", "\"Old\" stone,3\"\r1,2\r", "sep=;\n#x;y\nm;m\n1,5;2\n", "Point ID  Lat (deg)  Lon\nA 1  4 5 N  6\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, syntax := range []csvSyntax{{',', '\n', false}, {' ', '\n', false}, {' ', '\n', true}, {'\t', '\r', false}} {
			whole, _, _ := scanAll(data, syntax.cut, &csvScanner{csvSyntax: syntax}, 1<<12+len(data))
			if pieces, _, _ := scanAll(data, syntax.cut, &csvScanner{csvSyntax: syntax}, 3); !slices.Equal(whole, pieces) {
				t.Fatalf("with %v, %q gives\n%s whole, but\n%s in pieces", syntax, data, whole, pieces)
			}
		}
		if source, err := OpenText(bytes.NewReader(data), 0, &schemas.Reading{}); err == nil && len(source.Table.Header) == 0 {
			t.Error("a table has no columns")
		}
	})
}

func FuzzSheetRows(f *testing.F) {
	f.Add([]byte(`<row r="2"><c r="B2" t="s"><v>0</v></c><c s="1"><v>45000.5</v></c><c s="2"><v>-1.5</v></c></row><row/><row><c t="inlineStr"><is><t>a&amp;&#x41;_x000D_<![CDATA[<]]></t></is></c></row>`))
	f.Add([]byte(`<row><!-- c --><c t='b'><f>1</f><v>1</v></c><c><f/></c></row>`))
	book := &workbook{strings: sharedStrings{[]byte("lat"), []uint32{3}}, kinds: []schemas.CellKind{schemas.Number, schemas.Date, schemas.Time}}
	cut := sheetCutter{[]byte("<row"), []byte("</sheetData")}.cut
	f.Fuzz(func(t *testing.T, data []byte) {
		_, rows, _ := scanAll(append(slices.Clone(data), "</sheetData>"...), cut, book.newScanner(), 16)
		for _, cells := range rows {
			if len(cells) > maxColumns {
				t.Errorf("a row has %d cells", len(cells))
			}
		}
	})
}

func TestScanningAndParsingDoNotAllocate(t *testing.T) {
	batch := &schemas.Batch{Data: []byte(strings.Repeat(`A,46.5,46°30'15"N,"651,409.903",NULL,"a ""b"""`+"\n", 10))}
	scanner := &csvScanner{csvSyntax: csvSyntax{delimiter: ',', newline: '\n'}}
	var row schemas.Row
	testenv.Near(t, "allocations", testing.AllocsPerRun(5, func() {
		scanner.reset(batch)
		for found, _ := scanner.next(&row); found; found, _ = scanner.next(&row) {
			for _, cell := range row.Cells[1:5] {
				_, _, _ = ParseNumber(cell.Text, PointMark)
			}
			_, _ = ParseAngle(row.Cells[2].Text, AngleFormat{Quantity: schemas.Latitude})
		}
	}), 0, 0)
}

func ExampleParseAngle() {
	degrees, _ := ParseAngle([]byte(`0°12'14" W`), AngleFormat{Quantity: schemas.Longitude})
	fmt.Printf("%.9f\n", degrees)
	// Output: -0.203888889
}

func TestABatchAfterALongRowStaysSmall(t *testing.T) {
	const columns, rows = 16000, 30000
	source, err := OpenText(strings.NewReader("id,lat,lon"+strings.Repeat(",remark", columns)+"\n"+strings.Repeat("A,46,-63\n", rows)), 0, &schemas.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	total := 0
	for batch := new(schemas.Batch); source.Next(batch) == nil; {
		count := strings.Count(string(batch.Data), "\n")
		if total += count; count*columns > 5<<20 {
			t.Fatalf("a batch has %d rows to fill out", count)
		}
	}
	if total != rows+1 {
		t.Errorf("%d rows were read", total)
	}
}

func TestOnlyDigitsAreReadEightAtATime(t *testing.T) {
	for at := len("1."); at < len("1.23456789"); at++ {
		for character := range 256 {
			text := []byte("1.23456789")
			text[at] = byte(character)
			if _, ok := plainNumber(text, PointMark); ok != (character >= '0' && character <= '9') {
				t.Errorf("%q is a plain number: %v", text, ok)
			}
		}
	}
}
