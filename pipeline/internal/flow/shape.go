package flow

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/pipeline/internal/columns"
	"github.com/trigpoint/trigpoint/schemas"
)

// rowShape checks that a row's cells line up with the header.
type rowShape struct {
	header []string
	// named is the number of columns up to the last with a header; 0 when rows cannot slip.
	named int
	// spaced reports a table with spaces between its cells, where an empty cell moves the rest along.
	spaced bool
	// headings are set for such a table if its whole rows stand under them.
	headings []schemas.Cell
}

func newRowShape(table *schemas.Table) rowShape {
	shape := rowShape{header: table.Header, spaced: table.Dialect.Delimiter == ' '}
	if table.HeaderRow != nil && table.Workbook == nil {
		shape.named = len(table.HeaderRow.Cells)
	}
	if shape.spaced && shape.named > 0 && standsUnderHeadings(table) {
		shape.headings = table.HeaderRow.Cells
	}
	return shape
}

// standsUnderHeadings reports a table that is laid out in columns, so that a cell's position tells its heading.
func standsUnderHeadings(table *schemas.Table) bool {
	headings, anyWhole := table.HeaderRow.Cells, false
	for i := range table.Sample {
		if row := &table.Sample[i]; len(row.Cells) == len(headings) {
			if slipped(row, headings) >= 0 {
				return false
			}
			anyWhole = true
		}
	}
	return (anyWhole || table.Dialect.Aligned) && bytes.Contains(table.HeaderRow.Raw, []byte("  "))
}

// slipped returns the first column whose cell reaches under the next heading or beyond, or -1.
func slipped(row *schemas.Row, headings []schemas.Cell) int {
	for i := range min(len(row.Cells), len(headings)-1) {
		if row.Cells[i].End > headings[i+1].Start+1 && (row.Cells[i].Start >= headings[i].End || row.Cells[i].End >= headings[i+1].End) {
			return i
		}
	}
	return -1
}

var errSlipped = errors.New("the row has too few cells, and they do not stand under their headings; put - in an empty cell, and two spaces between cells")

var errOpenQuote = errors.New("its quote never closes, so the line was read alone; close the quote or remove it")

func (s *rowShape) fault(row *schemas.Row) error {
	if len(row.Cells) < len(s.headings) {
		if at := slipped(row, s.headings); at >= 0 {
			return &columns.CellError{Column: s.header[at], Cause: errSlipped}
		}
	}
	if row.OpenQuote == 0 {
		return nil
	}
	name := fmt.Sprint("column ", row.OpenQuote)
	if row.OpenQuote <= len(s.header) && s.header[row.OpenQuote-1] != "" {
		name = s.header[row.OpenQuote-1]
	}
	return &columns.CellError{Column: name, Where: fmt.Sprint("line ", row.Line), Cause: errOpenQuote}
}

func (s *rowShape) doubt(row *schemas.Row) string {
	if s.named == 0 || len(row.Cells) == s.named {
		return ""
	}
	for i := s.named; i < len(row.Cells); i++ {
		if len(bytes.TrimSpace(row.Cells[i].Text)) > 0 {
			return "the row has more cells than the header; check that a delimiter inside a value has not moved them along"
		}
	}
	if s.spaced && len(row.Cells) < s.named {
		return "the row has fewer cells than the header; check that the missing ones are the last"
	}
	return ""
}
