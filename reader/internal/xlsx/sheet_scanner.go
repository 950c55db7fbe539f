package xlsx

import (
	"bytes"
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/reader/internal/formula"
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

// storedCell is a cell as its XML has it.
type storedCell struct {
	formula.Position
	style            int
	valueType, value []byte
	// formula is its text, and formulaAttributes are those of its tag.
	formula, formulaAttributes []byte
	hasValue, hasFormula       bool
}

func (c *storedCell) formulaTag() *xmlscan.Tag { return &xmlscan.Tag{Attributes: c.formulaAttributes} }

// array reports a formula that fills a range.
func (c *storedCell) array() (area worksheet.Area, isArray bool) {
	tag := c.formulaTag()
	area, _ = worksheet.ParseArea(tag.String("ref"))
	return area, tag.String("t") == "array" || tag.String("t") == "dataTable"
}

// readCell takes the cell whose tag has just been found. It is in the next column unless it names another.
func (s *sheetScanner) readCell(cell *storedCell, next int) error {
	tag := &s.tag
	cell.Column, cell.Line = next, s.line
	for name, text, rest := xmlscan.NextAttribute(tag.Attributes); name != nil; name, text, rest = xmlscan.NextAttribute(rest) {
		switch string(name) {
		case "r":
			cell.Column, _ = xmlscan.CellPosition(text)
		case "s":
			cell.style = xmlscan.Whole(text)
		case "t":
			cell.valueType = text
		}
	}
	if cell.Column >= rows.MaxColumns {
		return rows.ErrTooManyColumns
	} else if cell.Column < next {
		return errSheetDamaged
	}
	for !tag.Closes("c") {
		switch {
		case !tag.Next(s.data):
			return errSheetDamaged
		case tag.Opens("v"), tag.Opens("is"):
			cell.value, cell.hasValue = tag.Content(s.data), true
		case tag.Opens("f"):
			cell.formulaAttributes, cell.hasFormula = tag.Attributes, true
			cell.formula = tag.Content(s.data)
		}
	}
	return nil
}

func (s *sheetScanner) addCell(row *schemas.Row, rowStart int) error {
	cell := schemas.Cell{Start: int32(s.tag.Start - rowStart)}
	var stored storedCell
	if err := s.readCell(&stored, len(row.Cells)); err != nil {
		return err
	}
	cell.End = int32(s.tag.End - rowStart)
	isKnown := !s.book.formulas.isInArray(s.sheet, stored.Position)
	if s.book.lacksResult(&stored) {
		isKnown = s.book.formulas.supply(s.sheet, &stored)
	} else if stored.hasZeroResult() {
		isKnown = s.book.formulas.checkZero(s.sheet, &stored)
	}
	if !isKnown {
		cell.Kind = schemas.UncomputedFormula
	} else if len(stored.value) > 0 && !s.decode(&cell, &stored) {
		return errSheetDamaged
	}
	for len(row.Cells) < stored.Column {
		row.Cells = append(row.Cells, schemas.Cell{Start: cell.Start, End: cell.Start})
	}
	row.Cells = append(row.Cells, cell)
	return nil
}

// lacksResult reports a formula with no stored value, or with the 0 that stands in for one.
func (b *workbook) lacksResult(cell *storedCell) bool {
	switch {
	case !cell.hasFormula:
		return false
	case len(cell.value) == 0:
		return !cell.hasValue || string(cell.valueType) != "str" || b.hasPlaceholders
	}
	return b.hasPlaceholders && cell.hasZeroResult()
}

func (c *storedCell) hasZeroResult() bool {
	return c.hasFormula && string(c.value) == "0" && string(c.valueType) != "s"
}

// decode reports false for a reference to a string that the workbook lacks.
func (s *sheetScanner) decode(cell *schemas.Cell, stored *storedCell) (valid bool) {
	from, value := len(s.decoded), stored.value
	switch string(stored.valueType) {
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
		if stored.style >= len(s.book.styles) || !s.show(cell, &s.book.styles[stored.style]) {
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
	case style.wording != nil && style.wording.positive.isTime && !style.wording.positive.isOdd:
		s.decoded, cell.Shows, _ = style.wording.append(s.decoded, value)
	default:
		s.decoded = appendTime(s.decoded, value)
	}
	cell.Kind = style.kind
	return true
}
