package extent

import (
	"bytes"
	"slices"

	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

const cutShort = "the last row has no line end and is shorter than those before it, so its last value may be incomplete; check it, and end the row"

// lastRows keeps the text of the last few rows of data. A copy that stopped
// part-way leaves the very last one short, and a number that has lost its end still reads well.
type lastRows struct {
	rows   [][][]byte
	record int
}

func endsInLine(data []byte) bool {
	// Ctrl-Z ends a file from DOS.
	return len(data) == 0 || bytes.IndexByte([]byte("\n\r\x1a"), data[len(data)-1]) >= 0
}

func (l *lastRows) see(row *schemas.Row) {
	const neighbours = 5
	if l.record = 0; row.Kind != schemas.Data {
		return
	}
	texts := make([][]byte, len(row.Cells))
	for i := range texts {
		texts[i] = bytes.Clone(notation.Trim(row.Cells[i].Text))
	}
	l.rows, l.record = append(l.rows[max(len(l.rows)-neighbours, 0):], texts), row.Record
}

// cutRecord is that of the last row if it seems cut short, and otherwise 0.
func (l *lastRows) cutRecord() int {
	if len(l.rows) < 2 {
		return 0
	}
	own, others := l.rows[len(l.rows)-1], l.rows[:len(l.rows)-1]
	fewest := len(slices.MinFunc(others, func(a, b [][]byte) int { return len(a) - len(b) }))
	last := len(own) - 1
	switch {
	case len(own) < fewest:
		return l.record
	case len(own) > fewest || !isShorter(own, others, last):
		return 0
	}
	// A row that was typed with fewer decimals has them in its other numbers too.
	for column := range last {
		if notation.IsNumeric(own[last]) && lookOf(others[0][column]) == fraction && isShorter(own, others, column) {
			return 0
		}
	}
	return l.record
}

// isShorter reports a number with fewer places than in all the other rows, or the mere start of their text.
func isShorter(own [][]byte, others [][][]byte, column int) bool {
	all := func(test func(text []byte) bool) bool {
		return !slices.ContainsFunc(others, func(row [][]byte) bool { return !test(row[column]) })
	}
	places := func(text []byte) int { return len(bytes.TrimPrefix(text, []byte("-"))) }
	if all(func(text []byte) bool { return bytes.ContainsAny(text, ".,") && notation.IsNumeric(text) }) {
		places = func(text []byte) int {
			if at := bytes.LastIndexAny(text, ".,"); at >= 0 {
				return len(text) - at
			}
			return 0
		}
	}
	startsOne := slices.ContainsFunc(others, func(row [][]byte) bool { return bytes.HasPrefix(row[column], own[column]) })
	return (startsOne || all(notation.IsNumeric)) && all(func(text []byte) bool { return places(own[column]) < places(text) })
}
