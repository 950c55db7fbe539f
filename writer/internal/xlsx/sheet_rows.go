package xlsx

import (
	"fmt"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// maxCellLength is the most characters that a cell holds.
const maxCellLength = 32767

// cellWriter writes a worksheet's cells. Text goes inline, so a spreadsheet never runs it.
type cellWriter struct {
	start, number, text, endNumber, endText, startRow, endRow string
	line                                                      []byte
}

// newCellWriter takes the sheet's root, for its prefix.
func newCellWriter(root *xmlscan.Tag) cellWriter {
	return cellWriter{
		start: root.Markup(`<~c r="`), number: root.Markup(`"><~v>`), endNumber: root.Markup("</~v></~c>"),
		text: root.Markup(`" t="inlineStr"><~is><~t xml:space="preserve">`), endText: root.Markup("</~t></~is></~c>"),
		startRow: root.Markup("<~row"), endRow: root.Markup("</~row>"),
	}
}

func (w *cellWriter) appendRowStart(dst []byte) []byte {
	return append(append(append(append(dst, w.startRow...), ` r="`...), w.line...), `">`...)
}

func (w *cellWriter) setLine(line int) { w.line = strconv.AppendInt(w.line[:0], int64(line), 10) }

func (w *cellWriter) appendCell(dst []byte, letters string, style int, content []byte, isText bool) []byte {
	dst = append(append(append(append(dst, w.start...), letters...), w.line...), `" s="`...)
	dst = strconv.AppendInt(dst, int64(style), 10)
	switch {
	case len(content) == 0:
		return append(dst, `"/>`...)
	case isText:
		return append(xmlscan.AppendEscaped(append(dst, w.text...), content), w.endText...)
	}
	return append(append(append(dst, w.number...), content...), w.endNumber...)
}

type sheetEncoder struct {
	*sheet
	cellWriter
	// letters has those of each column in the order.
	letters []string
	scratch []byte
}

func (s *sheet) NewEncoder() output.Encoder {
	e := &sheetEncoder{sheet: s, cellWriter: s.cells}
	for i := range s.order {
		e.letters = append(e.letters, schemas.ColumnLetters(s.block.Left+i))
	}
	return e
}

func (e *sheetEncoder) Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	if e.book.annotating {
		return e.annotate(dst, row, result), nil
	}
	line := row.Record
	if e.Table.HeaderRow == nil && e.headerLine > 0 && line >= e.headerLine {
		if line++; e.NeedsMadeUpHeader(row) {
			dst, _ = e.build(dst, row.Record, e.MadeUpHeader(row), nil)
		}
	}
	if line > worksheet.MaxRows {
		return dst, fmt.Errorf("it has more rows than the %d that a sheet holds; write a .csv file, or split it", worksheet.MaxRows)
	}
	return e.build(dst, line, row, result)
}

func (e *sheetEncoder) appendResult(dst []byte, letters string, index int, styles []cellStyle, result *schemas.Result) []byte {
	format := &e.Formats[index]
	e.scratch = format.AppendValue(e.scratch[:0], result.Values[index])
	return e.appendCell(dst, letters, styles[index][tintOf(result.Status)], e.scratch, format.IsText())
}

// build writes a whole row of a new workbook.
func (e *sheetEncoder) build(dst []byte, line int, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	for i := range row.Cells {
		if text := row.Cells[i].Text; len(text) > maxCellLength && utf8.RuneCount(text) > maxCellLength {
			return dst, fmt.Errorf("row %d, column %d has more characters than the %d that a sheet's cell holds; write a .csv file", row.Line, i+1, maxCellLength)
		}
	}
	e.setLine(line)
	dst = e.appendRowStart(dst)
	shade, order, extra := untinted, e.order, e.Surplus(row)
	switch row.Kind {
	case schemas.Data:
		shade = tintOf(result.Status)
	case schemas.Passive:
		order, extra = nil, row.Cells
	}
	if len(order)+len(extra) > worksheet.MaxColumns {
		return dst, fmt.Errorf("with the results, row %d has more columns than the %d that a sheet holds; write a .csv file", row.Line, worksheet.MaxColumns)
	}
	for column, place := range order {
		switch cell := row.Cell(place.Index); {
		case place.IsResult && row.Kind == schemas.Header:
			dst = e.appendCell(dst, e.letters[column], e.look.header, []byte(e.Name(place)), true)
		case place.IsResult:
			dst = e.appendResult(dst, e.letters[column], place.Index, e.look.results[0], result)
		case row.Kind == schemas.Header:
			dst = e.appendCell(dst, e.letters[column], e.look.header, cell.UTF8(), true)
		default:
			dst = e.appendInput(dst, e.letters[column], cell, place.Index, shade)
		}
	}
	for i := range extra {
		dst = e.appendInput(dst, schemas.ColumnLetters(len(order)+i), &extra[i], len(e.Table.Header), shade)
	}
	return append(dst, e.endRow...), nil
}

func (e *sheetEncoder) appendInput(dst []byte, letters string, cell *schemas.Cell, column int, shade tint) []byte {
	style := e.look.general
	number, decimals, isNumber := e.AppendAsNumber(e.scratch[:0], cell, column)
	if isNumber && decimals >= 0 && decimals < len(e.look.byDecimals) {
		style = e.look.byDecimals[decimals]
	}
	if cell.Kind == schemas.Date {
		layout := time.DateTime
		if style = e.look.dateTime; len(cell.Text) == len(time.DateOnly) {
			layout, style = time.DateOnly, e.look.date
		}
		moment, err := time.Parse(layout, string(cell.Text))
		days := float64(moment.UnixMilli()-schemas.DateOrigin.UnixMilli()) / float64(24*time.Hour/time.Millisecond)
		number, isNumber = strconv.AppendFloat(number[:0], days, 'f', -1, 64), err == nil
	}
	if e.scratch = number; isNumber {
		return e.appendCell(dst, letters, style[shade], number, false)
	}
	return e.appendCell(dst, letters, e.look.text[shade], cell.UTF8(), true)
}
