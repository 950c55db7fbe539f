package bind

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file looks for other tables, beside the points or beneath them, that could be taken for a part of theirs.

// doubtBeside asks about each column that was taken for its header, though it stands in a legend or another table.
func (d *decision) doubtBeside() {
	for _, u := range d.uses {
		if severity, isBeside := d.table.Beside[u.column.index]; isBeside && !u.column.isAssigned() && u.column.Role != "" {
			d.raise(finding{
				code: schemas.AskWhich, severity: severity, about: []column{u.column},
				text:    "this stands in a block of its own beside the table, and may be a legend or another table",
				answers: []schemas.Answer{d.isUnrelated(u.column), d.goesRowByRow(u.column)},
			})
		}
	}
}

func (d *decision) isUnrelated(c column) schemas.Answer {
	return answer("it is not about these points", d.assign("", pairing{c.key(), -1}))
}

func (d *decision) goesRowByRow(c column) schemas.Answer {
	return answer("each of its rows goes with the point that is level with it", d.assign("", pairing{c.key(), c.index}))
}

// blockOf returns the columns around one, as far as the nearest empty ones.
func (d *decision) blockOf(c column) []column {
	isEmpty := func(index int) bool {
		return d.columns[index].header == "" && d.share(d.columns[index], func(text []byte) bool { return len(text) > 0 }) == 0
	}
	first, last := c.index, c.index
	for first > 0 && !isEmpty(first-1) {
		first--
	}
	for last+1 < len(d.columns) && !isEmpty(last+1) {
		last++
	}
	return d.columns[first : last+1]
}

// doubtOtherBlocks warns of a name, a height or a sigma that is taken from beyond an empty column, where other coordinates stand.
// Two tables side by side look so, and their rows have nothing to do with each other.
func (d *decision) doubtOtherBlocks() {
	if len(d.chosen) != 1 || len(d.chosen[0].columns) == 0 || d.chosen[0].generation() > 0 || d.table.HeaderRow == nil {
		return
	}
	own := d.blockOf(d.chosen[0].columns[0])
	isCoordinate := func(c column) bool {
		return d.headings[c.index].IsKey() && d.headings[c.index].Topic == heading.Coordinate
	}
	// Coordinates with no names of their own before them are a second set for the same points.
	if own[0].Topic != "" || len(own) == len(d.columns) {
		return
	}
	for _, u := range d.uses {
		c := u.column
		isIdle := c.role() == schemas.RoleID && d.want.ID < IDNeeded
		if c.isAssigned() || isIdle || slices.ContainsFunc(own, c.isSame) || !slices.ContainsFunc(d.blockOf(c), isCoordinate) {
			continue
		}
		var answers []schemas.Answer
		for i, rival := range own {
			if c.role() == schemas.RoleID && i == 0 || c.Topic == heading.Height && rival.Topic == heading.Height {
				answers = append(answers, answer("take "+placed(rival), d.assign("", pairing{c.key(), rival.index})))
			}
		}
		if answers == nil {
			answers = append(answers, d.isUnrelated(c))
		}
		answers = append(answers, d.goesRowByRow(c))
		d.warn(schemas.AskWhich, c, "this stands with other coordinates, beyond an empty column, and may belong to another table", answers...)
	}
}

// doubtSecondHeader warns of a row of words that stands apart over more numbers: those may be no points at all.
func (d *decision) doubtSecondHeader() {
	if len(d.chosen) == 0 || len(d.chosen[0].columns) < 2 || d.table.HeaderRow == nil || d.table.LastRow != 0 {
		return
	}
	columns := d.chosen[0].columns
	isWord := func(text []byte) bool {
		return !notation.IsBlank(text) && text[0] != '#' && !bytes.ContainsAny(text, "0123456789")
	}
	for i := 1; i+1 < len(d.sample); i++ {
		before, row, after := &d.sample[i-1], &d.sample[i], &d.sample[i+1]
		first, second := row.Cell(columns[0].index).Text, row.Cell(columns[1].index).Text
		isHeader := isWord(first) && isWord(second) && !bytes.Equal(first, second)
		if isHeader && row.Line > before.Line+1 && notation.IsNumeric(after.Cell(columns[0].index).Text) {
			d.raise(finding{
				code: schemas.AskTable, severity: schemas.Doubt,
				text:    fmt.Sprintf("row %d looks like the header of another table, whose rows were converted as points", row.Line),
				answers: []schemas.Answer{answer("the points end above it", set("last_row", strconv.Itoa(before.Line)))},
			})
			return
		}
	}
}
