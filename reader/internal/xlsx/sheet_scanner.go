package xlsx

import (
	"bytes"
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// sheetScanner splits a worksheet's rows into the values that are stored. A format counts only where it changes their meaning.
type sheetScanner struct {
	book         *workbook
	sheet        string
	data         []byte
	tag          xmlscan.Tag
	line, record int
	decoded      []byte
}

func (b *workbook) newScanner(sheet string) *sheetScanner {
	return &sheetScanner{book: b, sheet: sheet}
}

func (s *sheetScanner) Reset(batch *schemas.Batch) {
	s.data, s.tag, s.line, s.record = batch.Data, xmlscan.Tag{}, batch.Line, batch.Record
}

func (s *sheetScanner) Next(row *schemas.Row) (bool, error) {
	tag := &s.tag
	if !tag.Seek(s.data, "row") {
		return false, nil
	}
	s.line = rowNumber(tag, s.line)
	s.record++
	row.Line, row.Record, row.Cells, s.decoded = s.line, s.record, row.Cells[:0], s.decoded[:0]
	start := tag.Start
	for !tag.Closes("row") {
		if !tag.Next(s.data) {
			return false, errSheetDamaged
		}
		if tag.Opens("c") {
			if err := s.addCell(row, start); err != nil {
				return false, err
			}
		}
	}
	row.Raw = s.data[start:tag.End]
	return true, nil
}

func (s *sheetScanner) addCell(row *schemas.Row, rowStart int) error {
	tag := &s.tag
	cell := schemas.Cell{Start: int32(tag.Start - rowStart)}
	column, style := len(row.Cells), 0
	var valueType, value []byte
	for name, text, rest := xmlscan.NextAttribute(tag.Attributes); name != nil; name, text, rest = xmlscan.NextAttribute(rest) {
		switch string(name) {
		case "r":
			column, _ = xmlscan.CellPosition(text)
		case "s":
			style = xmlscan.Whole(text)
		case "t":
			valueType = text
		}
	}
	if column >= rows.MaxColumns {
		return rows.ErrTooManyColumns
	} else if column < len(row.Cells) {
		return errSheetDamaged
	}
	hasFormula, hasValue := false, false
	for !tag.Closes("c") {
		switch {
		case !tag.Next(s.data):
			return errSheetDamaged
		case tag.Opens("v"), tag.Opens("is"):
			value, hasValue = tag.Content(s.data), true
		case tag.Opens("f"):
			hasFormula = true
		}
	}
	cell.End = int32(tag.End - rowStart)
	if hasFormula && s.lacksResult(value, valueType, hasValue) {
		var isComputed bool
		if value, valueType, isComputed = s.book.formulas.result(s.sheet, column, s.line); !isComputed {
			cell.Kind = schemas.UncomputedFormula
		}
	}
	if len(value) > 0 && !s.decode(&cell, value, valueType, style) {
		return errSheetDamaged
	}
	for len(row.Cells) < column {
		row.Cells = append(row.Cells, schemas.Cell{Start: cell.Start, End: cell.Start})
	}
	row.Cells = append(row.Cells, cell)
	return nil
}

// lacksResult reports a formula with no stored value, or with the 0 that stands in for one.
func (s *sheetScanner) lacksResult(value, valueType []byte, hasValue bool) bool {
	if len(value) == 0 {
		return !hasValue || string(valueType) != "str" || s.book.hasPlaceholders
	}
	return s.book.hasPlaceholders && string(value) == "0" && string(valueType) != "s"
}

// decode reports false for a reference to a string that the workbook lacks.
func (s *sheetScanner) decode(cell *schemas.Cell, value, valueType []byte, style int) (valid bool) {
	from := len(s.decoded)
	switch string(valueType) {
	case "s":
		cell.Text, valid = s.book.strings.get(xmlscan.Whole(bytes.TrimSpace(value)))
		return valid
	case "inlineStr":
		s.decoded = appendRichText(s.decoded, value)
	case "b":
		s.decoded = append(s.decoded, [2]string{"FALSE", "TRUE"}[value[0]&1]...)
	case "d":
		cell.Kind, s.decoded = schemas.Date, append(s.decoded, value...)
	case "", "n":
		cell.Kind, cell.Text = schemas.Number, value
		if style >= len(s.book.styles) || !s.show(cell, &s.book.styles[style]) {
			return true
		}
	default:
		s.decoded = xmlscan.AppendText(s.decoded, value)
	}
	cell.Text = s.decoded[from:]
	return true
}

// show applies a number's format, and reports whether that has put other text in the buffer.
func (s *sheetScanner) show(cell *schemas.Cell, style *style) bool {
	if style.kind == schemas.Number && style.wording == nil {
		return false
	}
	value, err := strconv.ParseFloat(string(cell.Text), 64)
	switch {
	case err != nil:
		return false
	case style.kind == schemas.Number:
		var isText bool
		if s.decoded, cell.Shows, isText = style.wording.append(s.decoded, value); isText {
			cell.Kind = schemas.Text
		}
		return isText
	case !(math.Abs(value) <= lastSerial) || style.kind == schemas.Date && value < 0:
		return false
	case style.kind == schemas.Date:
		s.decoded = appendDate(s.decoded, value, s.book.date1904)
	default:
		s.decoded = appendTime(s.decoded, value)
	}
	cell.Kind = style.kind
	return true
}
