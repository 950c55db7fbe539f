// Package decode reads the cells of a row as package bind has said that they are
// to be read. It decides nothing about a table: a bad cell rejects its own row,
// and a doubtful one adds to that row's Doubts. Its readers are safe for concurrent use.
package decode

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Field is a bound column. The zero Field is absent, and reads as blank.
type Field struct {
	// Position counts from 1.
	Position int
	Header   string
	// InSheet reports that the column's cells have names, such as C5.
	InSheet bool
}

// Present reports whether the table has the column.
func (f *Field) Present() bool { return f.Position > 0 }

// Index is the column's position from 0, or -1.
func (f *Field) Index() int { return f.Position - 1 }

// uncomputed has text that no parser takes. As a blank it would stand for a default: zero seconds, or the job's own system.
var uncomputed = schemas.Cell{Kind: schemas.UncomputedFormula, Text: []byte("(a formula with no stored result)")}

func (f *Field) cell(row *schemas.Row) *schemas.Cell {
	if cell := row.Cell(f.Position - 1); cell.Kind != schemas.UncomputedFormula {
		return cell
	}
	return &uncomputed
}

// Text returns the cell's text without spaces around it.
func (f *Field) Text(row *schemas.Row) []byte { return bytes.TrimSpace(f.cell(row).UTF8()) }

// Name returns the name of a point, without the apostrophe that keeps a spreadsheet from running it.
func (f *Field) Name(row *schemas.Row) []byte {
	text := f.Text(row)
	if f.cell(row) == &uncomputed {
		return nil
	}
	if len(text) > 1 && text[0] == '\'' && strings.IndexByte("=+-@", text[1]) >= 0 {
		return text[1:]
	}
	return text
}

// CellError is a fault in one cell. Its cause is the same for every cell with that kind of fault.
type CellError struct {
	Column, Where, Value string
	Cause                error
}

func (e *CellError) Error() string {
	where := e.Column
	if e.Where != "" {
		where += " (" + e.Where + ")"
	}
	if e.Value != "" {
		where += " " + strconv.Quote(e.Value)
	}
	return where + ": " + e.Cause.Error()
}

func (e *CellError) Unwrap() error { return e.Cause }

var (
	errUncomputed = errors.New("the formula has no stored result, and could not be computed here; open the workbook in a spreadsheet, recalculate it (in LibreOffice, Ctrl+Shift+F9) and save it")
	errIsDate     = errors.New("the cell holds a date or a time, not a number; change its format and type the value again")
	errRequired   = errors.New("no value is given; fill in the cell")
)

// Fault blames this column's cell in the row.
func (f *Field) Fault(row *schemas.Row, cause error) error {
	fault := &CellError{Column: f.Header, Value: Shorten(string(f.Text(row))), Cause: cause}
	if f.InSheet {
		fault.Where = "cell " + schemas.CellName(f.Index(), row.Line)
	}
	if f.cell(row) == &uncomputed {
		fault.Value, fault.Cause = "", errUncomputed
	} else if errors.Is(cause, notation.ErrBlank) {
		fault.Cause = errRequired
	}
	return fault
}

func (f *Field) doubtFormat(row *schemas.Row) {
	row.Doubt(f.Header + ": the cell's format shows more than its number, which was read as it is stored; give the unit with --read-as, or change the format")
}

// required is the error for a cell that must have a value and gave none.
func (f *Field) required(row *schemas.Row, err error) error {
	if err != nil {
		return err
	}
	return f.Fault(row, notation.ErrBlank)
}

// outcome turns a parser's error into a fault, but for a blank, which is unknown.
func (f *Field) outcome(row *schemas.Row, err error) (known bool, _ error) {
	switch kind := f.cell(row).Kind; {
	case err == nil && kind != schemas.Date:
		return true, nil
	case errors.Is(err, notation.ErrBlank):
		return false, nil
	case kind == schemas.Date:
		err = errIsDate
	}
	return false, f.Fault(row, err)
}

// Shorten cuts a text to a length that suits a message.
func Shorten(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}
