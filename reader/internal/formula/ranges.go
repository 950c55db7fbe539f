package formula

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/worksheet"
)

// block is a range of one sheet.
type block struct {
	sheet *sheet
	worksheet.Area
}

// resolve takes a reference, or a name that stands for a fixed one. Another workbook's cells and a table's columns are neither.
func (s *scope) resolve(n *node) (b block, err error) {
	reference, sheetName := n.reference, s.sheet.name
	_, isArea := worksheet.ParseArea(reference)
	isName := !isArea && !strings.Contains(reference, "!")
	if isName {
		reference = s.book.Meaning(reference, sheetName)
	}
	if end := strings.LastIndexByte(reference, '!'); end >= 0 {
		sheetName, reference = strings.ReplaceAll(strings.Trim(reference[:end], "'"), "''", "'"), reference[end+1:]
	}
	if b.Area, isArea = worksheet.ParseArea(reference); !isArea || isName && moved(b.Area, reference, Position{1, 1}) != b.Area {
		return b, errUnsure
	}
	b.Area = moved(b.Area, reference, Position{s.at.Column - s.origin.Column, s.at.Line - s.origin.Line})
	if b.Left < 0 || b.Top < 1 || b.Left > b.Right || b.Top > b.Bottom {
		return b, errUnsure
	}
	b.sheet, err = s.Calculator.sheet(sheetName)
	return b, err
}

// moved gives the range that a reference has in a copy of its formula. A $ keeps a column or a row where it is.
func moved(area worksheet.Area, reference string, by Position) worksheet.Area {
	move := func(corner string, column, line *int) {
		letters := strings.TrimRight(corner, "0123456789")
		if letters != "" && letters[0] != '$' {
			*column += by.Column
		}
		if letters != corner && !strings.HasSuffix(letters, "$") {
			*line += by.Line
		}
	}
	first, last, _ := strings.Cut(reference, ":")
	move(first, &area.Left, &area.Top)
	move(cmp.Or(last, first), &area.Right, &area.Bottom)
	return area
}

// single refuses a range where one value is due: that is an array, or means the cell in the formula's own row.
func (s *scope) single(n *node) Value {
	b, err := s.resolve(n)
	if err != nil || b.Left != b.Right || b.Top != b.Bottom {
		return failure(cmp.Or(err, errUnsure))
	}
	return s.valueAt(b.sheet, Position{b.Left, b.Top})
}

// each visits the cells row by row, as far as the sheet has any, until visit returns false.
func (s *scope) each(b block, visit func(Position, Value) bool) error {
	for line := b.Top; line <= min(b.Bottom, b.sheet.used.Bottom); line++ {
		for column := b.Left; column <= min(b.Right, b.sheet.used.Right); column++ {
			at := Position{column, line}
			if err := s.spend(1); err != nil || !visit(at, s.valueAt(b.sheet, at)) {
				return err
			}
		}
	}
	return nil
}

var sums = strings.Fields("SUM SUMSQ AVERAGE MEDIAN MIN MAX COUNT COUNTA STDEV")

func isSum(name string) bool { return slices.Contains(sums, name) }

// sum passes over the text in a range, as a spreadsheet does.
func (s *scope) sum(name string, arguments []*node) Value {
	var numbers []Value
	var fault error
	filled := 0
	gather := func(_ Position, value Value) bool {
		if value.Kind == Number {
			numbers = append(numbers, value)
		}
		if value.Kind != Blank {
			filled++
		}
		if value.err != nil && strings.HasPrefix(name, "COUNT") || value.Kind == Logical {
			value = Unknown
		}
		fault = cmp.Or(fault, value.err)
		return fault == nil
	}
	for _, argument := range arguments {
		if argument.reference == "" {
			gather(s.at, calculate("+", s.evaluate(argument), number(0)))
			continue
		}
		b, err := s.resolve(argument)
		if err == nil {
			err = s.each(b, gather)
		}
		fault = cmp.Or(fault, err)
	}
	switch {
	case fault != nil:
		return failure(fault)
	case name == "COUNT":
		return number(float64(len(numbers)))
	case name == "COUNTA":
		return number(float64(filled))
	case numbers == nil:
		return Unknown
	}
	return s.ask(name, Number, numbers...)
}

// find searches a row or a column. Unless the match is to be exact, they must be numbers that rise, and the last that is not larger is taken.
func (s *scope) find(key Value, b block, isExact bool) (found Position, err error) {
	switch {
	case key.err != nil:
		return found, key.err
	case key.Kind == Blank, strings.ContainsAny(key.Text, "*?~"), !isExact && key.Kind != Number:
		return found, errUnsure
	}
	var last Value
	fault := errValue
	err = s.each(b, func(at Position, value Value) bool {
		if value.Kind == Blank || isExact && errors.Is(value.err, errValue) {
			return true
		}
		sign, isRanked, err := order(value, key)
		switch {
		case err != nil, !isExact && (!isRanked || last.Kind == Number && value.Number < last.Number):
			fault = errUnsure
			return false
		case sign == 0, !isExact && sign < 0:
			found, fault = at, nil
		}
		last = value
		return !isExact || fault != nil
	})
	return found, cmp.Or(err, fault)
}

// ordinal is an argument that counts from 1.
func (s *scope) ordinal(n *node, most int) (int, error) {
	value, err := s.evaluate(n).asNumber()
	if err == nil && (value < 1 || value > float64(most) || value != float64(int(value))) {
		return 0, errUnsure
	}
	return int(value), err
}

// isExact reads the optional argument at a position, which is 0 or FALSE for an exact match.
func (s *scope) isExact(arguments []*node, position int) (bool, error) {
	if position >= len(arguments) {
		return false, nil
	}
	value, err := s.evaluate(arguments[position]).asNumber()
	if value < 0 {
		return false, errUnsure
	}
	return value == 0, err
}

func (s *scope) lookUp(arguments []*node) Value {
	table, tableErr := s.resolve(arguments[1])
	column, columnErr := s.ordinal(arguments[2], table.Right-table.Left+1)
	isExact, err := s.isExact(arguments, 3)
	if err := cmp.Or(tableErr, columnErr, err); err != nil {
		return failure(err)
	}
	table.Right = table.Left
	at, err := s.find(s.evaluate(arguments[0]), table, isExact)
	if err != nil {
		return failure(err)
	}
	return s.valueAt(table.sheet, Position{at.Column + column - 1, at.Line})
}

func (s *scope) match(arguments []*node) Value {
	list, listErr := s.resolve(arguments[1])
	isExact, err := s.isExact(arguments, 2)
	if err := cmp.Or(listErr, err); err != nil || list.Left != list.Right && list.Top != list.Bottom {
		return failure(cmp.Or(err, errUnsure))
	}
	at, err := s.find(s.evaluate(arguments[0]), list, isExact)
	if err != nil {
		return failure(err)
	}
	return number(float64(at.Line - list.Top + at.Column - list.Left + 1))
}

func (s *scope) index(arguments []*node) Value {
	table, err := s.resolve(arguments[0])
	height, width := table.Bottom-table.Top+1, table.Right-table.Left+1
	row, column := 1, 1
	var rowErr, columnErr error
	switch {
	case len(arguments) == 3:
		row, rowErr = s.ordinal(arguments[1], height)
		column, columnErr = s.ordinal(arguments[2], width)
	case width == 1:
		row, rowErr = s.ordinal(arguments[1], height)
	case height == 1:
		column, columnErr = s.ordinal(arguments[1], width)
	default:
		return Unknown
	}
	if err := cmp.Or(err, rowErr, columnErr); err != nil {
		return failure(err)
	}
	return s.valueAt(table.sheet, Position{table.Left + column - 1, table.Top + row - 1})
}
