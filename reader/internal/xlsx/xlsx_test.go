package xlsx

import (
	"slices"
	"testing"

	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/reader/internal/rowstest"
	"github.com/trigpoint/trigpoint/schemas"
)

func FuzzSheetRows(f *testing.F) {
	f.Add([]byte(`<row r="2"><c r="B2" t="s"><v>0</v></c><c s="1"><v>45000.5</v></c><c s="2"><v>-1.5</v></c></row><row/><row><c t="inlineStr"><is><t>a&amp;&#x41;_x000D_<![CDATA[<]]></t></is></c></row>`))
	f.Add([]byte(`<row><!-- c --><c t='b'><f>1</f><v>1</v></c><c><f/></c></row>`))
	book := &workbook{strings: sharedStrings{[]byte("lat"), []uint32{3}}}
	book.formulas = newFormulas(book)
	book.styles = []style{{kind: schemas.Number, wording: wordingOf(`00°00'00.0" S"`)}, {kind: schemas.Date}, {kind: schemas.Time}}
	cut := sheetCutter{[]byte("<row"), []byte("</sheetData")}.cut
	f.Fuzz(func(t *testing.T, data []byte) {
		_, scanned, _ := rowstest.ScanAll(append(slices.Clone(data), "</sheetData>"...), cut, book.newScanner("Points"), 16)
		for _, cells := range scanned {
			if len(cells) > rows.MaxColumns {
				t.Errorf("a row has %d cells", len(cells))
			}
		}
	})
}
