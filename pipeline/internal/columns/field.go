package columns

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// Field is a bound column. The zero Field is absent, and reads as blank.
type Field struct {
	// position counts from 1.
	position   int
	header     string
	inWorkbook bool
}

// Present reports whether the table has the column.
func (f *Field) Present() bool { return f.position > 0 }

// Index is the column's position from 0, or -1.
func (f *Field) Index() int { return f.position - 1 }

func (f *Field) cell(row *schemas.Row) *schemas.Cell { return row.Cell(f.position - 1) }

// Text returns the cell's text without spaces around it.
func (f *Field) Text(row *schemas.Row) []byte { return bytes.TrimSpace(f.cell(row).UTF8()) }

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
	errUncomputed = errors.New("the formula has no stored result; open the workbook in a spreadsheet and save it, so that it is computed")
	errIsDate     = errors.New("the cell holds a date or a time, not a number; change its format and type the value again")
	errRequired   = errors.New("no value is given; fill in the cell")
)

// Fault blames this column's cell in the row.
func (f *Field) Fault(row *schemas.Row, cause error) error {
	fault := &CellError{Column: f.header, Value: shorten(string(f.Text(row))), Cause: cause}
	if f.inWorkbook {
		fault.Where = "cell " + schemas.CellName(f.Index(), row.Line)
	}
	if errors.Is(cause, reader.ErrBlank) {
		fault.Cause = errRequired
	}
	return fault
}

// outcome turns a parser's error into a fault, but for a blank, which is unknown.
func (f *Field) outcome(row *schemas.Row, err error) (known bool, _ error) {
	switch kind := f.cell(row).Kind; {
	case kind == schemas.UncomputedFormula:
		err = errUncomputed
	case err == nil && kind != schemas.Date:
		return true, nil
	case errors.Is(err, reader.ErrBlank):
		return false, nil
	case kind == schemas.Date:
		err = errIsDate
	}
	return false, f.Fault(row, err)
}

func shorten(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}

// bind records that a column is used.
func (b *Binder) bind(role schemas.Role, c column, unit string) Field {
	if c.index < 0 {
		return Field{}
	}
	header := b.table.Header[c.index]
	if header == "" {
		header = fmt.Sprint("column ", c.index+1)
	}
	b.file.Columns = appendOnce(b.file.Columns, schemas.ColumnReport{Role: schemas.Role(b.sided(role)), Header: header, Position: c.index + 1, Unit: unit})
	return Field{c.index + 1, header, b.table.Workbook != nil}
}

// Text binds a column that is read as it stands.
func (b *Binder) Text(role schemas.Role) (Field, error) {
	c, err := b.find(role)
	return b.bind(role, c, ""), err
}

// ID binds the points' names. Of several such columns it takes the likeliest, since no result depends on it.
func (b *Binder) ID() Field {
	whole := *b
	whole.side, whole.set = "", schemas.Heading{}
	if found := whole.companions(schemas.RoleID); len(found) > 0 {
		return whole.bind(schemas.RoleID, found[0], "")
	}
	return Field{}
}
