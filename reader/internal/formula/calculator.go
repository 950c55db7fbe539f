// Package formula computes the formulas of a workbook that has no stored results for them.
//
// Functions are computed by excelize, on plain values. References and operators are not left to it, since it was
// found to differ from spreadsheets without a word: a faulty or circular precedent counts as 0, an empty cell does not
// equal "", a range in arithmetic gives its first cell, and INT(32.12*100) is 3211. What is in doubt is refused.
package formula

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/internal/worksheet"
)

// Limits, stated in docs/limits.md.
const (
	// maxCells and maxText bound the memory: the sheets that formulas refer to are held whole.
	maxCells = 500_000
	maxText  = 32 << 20
	// maxWork bounds the time. Reading a cell counts once, and an argument of a function argumentWork times.
	maxWork      = 50_000_000
	argumentWork = 50
	// maxDepth bounds the stack, where each formula needs the next.
	maxDepth = 20_000
)

var (
	// ErrLimit is for a workbook that is too large to compute.
	ErrLimit = fmt.Errorf("formulas with no stored result are computed only in sheets of up to %d cells in all, with at most %d million "+
		"cells looked up; this workbook is beyond that, so save it from a spreadsheet first", maxCells, maxWork/1_000_000)
	// errUnsure is for a formula on which spreadsheets differ, or that is not covered here.
	errUnsure = errors.New("the formula cannot be computed here")
	// errValue is a spreadsheet's own error, such as #DIV/0!, and the only one that IFERROR catches.
	errValue = errors.New("the formula gives an error")
)

// Position is a cell's. Columns count from 0, and lines from 1.
type Position struct{ Column, Line int }

// Formula is the text of one, as it was written for the cell at Origin. Other cells may share it.
type Formula struct {
	Text   string
	Origin Position

	tree *node
}

// Cell has a value, or a formula that is to give one.
type Cell struct {
	Value   Value
	Formula *Formula
}

// Workbook is where formulas find what they refer to.
type Workbook interface {
	// ReadSheet hands over the cells until add returns an error. Of two for one position, the first counts.
	// The name may be in any case of letters.
	ReadSheet(name string, add func(Position, Cell) error) error
	// Meaning gives what a defined name refers to from a sheet, or "".
	Meaning(name, sheet string) string
}

// Calculator keeps the results so far. It is not safe for concurrent use.
type Calculator struct {
	book    Workbook
	sheets  map[string]*sheet
	library library

	cells, text, work, depth int
}

type sheet struct {
	name  string
	cells map[Position]Cell
	// used is the range from A1 that holds all of them.
	used worksheet.Area
	err  error
}

// New starts a calculator, which reads nothing until a formula needs it.
func New(book Workbook) *Calculator {
	return &Calculator{book: book, sheets: map[string]*sheet{}}
}

// Result gives the value of a cell.
func (c *Calculator) Result(sheetName string, at Position) (Value, error) {
	s, err := c.sheet(sheetName)
	if err != nil {
		return Value{}, err
	}
	value := c.valueAt(s, at)
	return value, value.err
}

func (c *Calculator) sheet(name string) (*sheet, error) {
	key := strings.ToLower(name)
	if s := c.sheets[key]; s != nil {
		return s, s.err
	}
	s := &sheet{name: name, cells: map[Position]Cell{}, used: worksheet.Area{Top: 1, Bottom: 1}}
	c.sheets[key] = s
	s.err = c.book.ReadSheet(name, func(at Position, cell Cell) error {
		if cell == (Cell{}) {
			return nil
		}
		c.cells, c.text = c.cells+1, c.text+len(cell.Value.Text)
		if cell.Formula != nil && cell.Formula.Origin == at {
			c.text += len(cell.Formula.Text)
		}
		if c.cells > maxCells || c.text > maxText {
			s.cells = nil
			return ErrLimit
		}
		s.cells[at] = cmp.Or(s.cells[at], cell)
		s.used.Right, s.used.Bottom = max(s.used.Right, at.Column), max(s.used.Bottom, at.Line)
		return nil
	})
	return s, s.err
}

func (c *Calculator) spend(work int) error {
	if c.work += work; c.work > maxWork {
		return ErrLimit
	}
	return nil
}

// valueAt computes a formula once. While that is at work the cell is unknown, which ends a circle.
func (c *Calculator) valueAt(s *sheet, at Position) Value {
	cell := s.cells[at]
	if cell.Formula == nil {
		return cell.Value
	}
	s.cells[at] = Cell{Value: Unknown}
	formula, tree := cell.Formula, cell.Formula.tree
	if tree == nil {
		tree = parse(formula.Text)
	}
	// A tree takes far more memory than its text, so only one that is shared is kept.
	if formula.Origin != at {
		formula.tree = tree
	}
	own := &scope{Calculator: c, sheet: s, at: at, origin: formula.Origin}
	value := own.evaluate(tree)
	s.cells[at] = Cell{Value: value}
	return value
}
