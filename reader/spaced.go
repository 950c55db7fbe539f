package reader

import (
	"bytes"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// In a table with spaces between its cells, a space inside a heading or a value would move every later column along.

// linesUp reports that the first row of data has as many cells as the row over it.
func (s *survey) linesUp() bool {
	return s.firstData > 0 && len(s.rows[s.firstData].Cells) == len(s.rows[s.firstData-1].Cells)
}

// alignedIfEvident takes only wide gaps to part the cells, if the header and the data agree on that.
func (c candidate) alignedIfEvident(first *schemas.Batch) candidate {
	wide := candidate{csvSyntax: c.csvSyntax}
	wide.aligned = true
	rows, err := sample(&csvScanner{csvSyntax: wide.csvSyntax}, first)
	if wide.survey = newSurvey(rows, c.options); err != nil || wide.dataRows < c.dataRows {
		return c
	}
	if wide.headerScore == 0 {
		if c.headerScore == 0 && wide.fillsLayout() && !c.fillsLayout() {
			return wide
		}
		return c
	}
	// Where each heading has as many words as its values, single spaces part the columns just as well.
	header, widest := &rows[wide.header], 0
	differs := slices.ContainsFunc(bytes.Fields(header.Raw), opensBracket)
	words := func(cell *schemas.Cell) int { return len(bytes.Fields(bytes.TrimLeft(cell.Text, "#%"))) }
	for _, row := range rows[wide.header+1:] {
		if numericCells(&row) < 2 {
			continue
		}
		widest = max(widest, len(row.Cells))
		for i := range row.Cells {
			differs = differs || words(&row.Cells[i]) != words(header.Cell(i))
		}
	}
	if !differs || widest != len(header.Cells) || slices.ContainsFunc(header.Cells, namesTwoColumns) {
		return c
	}
	return wide
}

// fillsLayout reports that each row of data has just the layout's columns, and none holds two numbers.
func (s *survey) fillsLayout() bool {
	isTwoNumbers := func(cell schemas.Cell) bool {
		words := bytes.Fields(cell.Text)
		return len(words) == 2 && isNumeric(words[0]) && isNumeric(words[1])
	}
	return s.dataRows > 0 && !slices.ContainsFunc(s.rows, func(row schemas.Row) bool {
		return numericCells(&row) >= 2 && (len(row.Cells) != len(s.options.Layout) || slices.ContainsFunc(row.Cells, isTwoNumbers))
	})
}

// byPosition gives each cell of a row with gaps to the heading that it stands nearest to.
func byPosition(row, header *schemas.Row) []string {
	texts := make([]string, len(header.Cells))
	for _, cell := range row.Cells {
		gap := func(i int) int32 { return max(header.Cells[i].Start-cell.End, cell.Start-header.Cells[i].End) }
		nearest := 0
		for i := range texts {
			if gap(i) < gap(nearest) {
				nearest = i
			}
		}
		texts[nearest] = strings.TrimSpace(texts[nearest] + " " + headerText(&cell))
	}
	return texts
}

// namesTwoColumns reports a heading such as "Point Easting".
func namesTwoColumns(cell schemas.Cell) bool {
	var first schemas.Role
	for word := range bytes.FieldsSeq(cell.Text) {
		if opensBracket(word) {
			break
		}
		if role := schemas.Classify(string(word)).Role; first == "" {
			first = role
		} else if role != "" && role != first {
			return true
		}
	}
	return false
}

func opensBracket(word []byte) bool { return len(word) > 0 && (word[0] == '(' || word[0] == '[') }

// continuations lists the header's cells that go on with the one before: what is in brackets,
// and the second word of a name such as "Point ID" while there are more headings than values.
func continuations(header *schemas.Row, values int) (cells []int) {
	inBrackets := false
	for i := 1; i < len(header.Cells); i++ {
		if text := header.Cells[i].Text; inBrackets || opensBracket(text) {
			cells, inBrackets = append(cells, i), !bytes.ContainsAny(text, ")]")
		}
	}
	for i := 1; i < len(header.Cells) && len(header.Cells)-len(cells) > values; i++ {
		before, after := header.Cells[i-1], header.Cells[i]
		if after.Start != before.End+1 || slices.Contains(cells, i) || slices.Contains(cells, i-1) {
			continue
		}
		both := schemas.Cell{Text: header.Raw[before.Start:after.End]}
		if heading := schemas.Classify(headerText(&both)); heading.Role != "" && !heading.Foreign && !namesTwoColumns(both) {
			cells = append(cells, i)
		}
	}
	slices.Sort(cells)
	return cells
}

// joinCells makes each of those cells a part of the one before it.
func joinCells(row *schemas.Row, continuations []int) {
	for _, i := range slices.Backward(continuations) {
		joined := &row.Cells[i-1]
		joined.Text, joined.End = row.Raw[joined.Start:row.Cells[i].End], row.Cells[i].End
		row.Cells = slices.Delete(row.Cells, i, i+1)
	}
}
