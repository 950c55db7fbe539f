package bind

import (
	"bytes"
	"fmt"
	"strconv"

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
				text: "this stands in a block of its own beside the table, and may be a legend or another table",
				answers: []schemas.Answer{
					answer("it is not about these points", d.assign("", pairing{u.column.key(), -1})),
					answer("each of its rows goes with the point that is level with it", d.assign("", pairing{u.column.key(), u.column.index})),
				},
			})
		}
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
