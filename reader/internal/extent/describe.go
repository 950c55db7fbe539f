package extent

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

var errEmpty = errors.New("it has no rows of data")

// Choose settles which table is meant, and where its data starts.
func (s *Survey) Choose() (*Table, error) {
	t := &Table{survey: s}
	var err error
	if t.candidate, err = t.chooseHeader(); err != nil {
		return nil, err
	}
	first := t.at + 1
	for ; first < len(s.rows); first++ {
		row := t.classified(&s.rows[first])
		if t.at >= 0 && t.units == nil && (t.hasUnits(&s.rows[first]) || first == t.at+1 && t.isSubheading(&s.rows[first])) {
			t.units = &s.rows[first]
		} else if row.Kind == schemas.Data && (t.at >= 0 || !t.isTitle(row)) {
			break
		}
	}
	if first == len(s.rows) && s.whole {
		return nil, errEmpty
	}
	if first > 0 {
		t.firstData = s.rows[first-1].Record + 1
	}
	if t.ragged {
		t.width = t.ownColumns()
	} else {
		t.habit = s.learnHabit(t.candidate)
	}
	if s.whole {
		ending := t.NewEnding()
		for _, row := range s.rows[first:] {
			row.Cells = slices.Clone(row.Cells)
			ending.See(&row)
		}
		ending.Settle()
	}
	return t, nil
}

// ownColumns counts those up to the first that is empty after the coordinates and all else that is measured.
func (t *Table) ownColumns() int {
	if t.LastKey() < 0 {
		return 0
	}
	isFilledIn := func(column int) bool {
		for _, row := range t.survey.following(t.candidate) {
			if isFilled(*row.Cell(column)) && t.isPoint(row) {
				return true
			}
		}
		return false
	}
	width := slices.Max(append([]int{t.LastKey()}, t.measured...)) + 1
	for width < len(t.headings) && isFilled(t.headings[width]) || isFilledIn(width) {
		width++
	}
	return width
}

// FirstLine is that of the header, or else of the first row of data.
func (t *Table) FirstLine() int {
	if t.headerLine != 0 {
		return t.headerLine
	}
	for _, row := range t.survey.following(t.candidate) {
		return row.Line
	}
	return 1
}

// hasUnits is isUnitsRow, but takes M and N under a line's two ends for the names of points.
func (t *Table) hasUnits(row *schemas.Row) bool {
	for i := range row.Cells {
		if !slices.Contains(t.keys.ends, i) && isFilled(row.Cells[i]) && heading.Qualifies(cellText(&row.Cells[i])) {
			return isUnitsRow(row)
		}
	}
	return false
}

// isSubheading reports a row that names the coordinates again, as in a second language.
func (t *Table) isSubheading(row *schemas.Row) bool {
	return t.spacing == nil && t.keys.numbers != nil && numericCells(row) == 0 && t.survey.hasKeyWords(row)
}

// Table is the table that a survey chose.
type Table struct {
	*candidate
	survey *Survey
	units  *schemas.Row
	doubts []string
}

func (t *Table) chooseHeader() (*candidate, error) {
	s := t.survey
	switch {
	case s.options.HeaderRow != 0 && s.chosenRow < 0:
		return nil, fmt.Errorf("row %d, which is given as the header, is empty or is not among the first %d; check its number",
			s.options.HeaderRow, rows.Deep.Rows)
	case s.tables != nil:
		return t.chooseAmong(s.tables)
	case s.unconfirmed != nil && (s.firstData < 0 || s.unconfirmed.at < s.firstData):
		return s.unconfirmed, nil
	case s.options.NoHeader || s.options.Layout != "":
		return s.try(-1), nil
	}
	// A header with unknown names is still a header: a question can then quote it.
	header, plain := -1, s.try(-1)
	for i := 0; i < len(s.rows) && i != s.firstData; i++ {
		row := plain.classified(&s.rows[i])
		isMarked := row.Kind != schemas.Data
		if isBlankOrRule(row) || isUnitsRow(row) || isMarked && (i+1 != s.firstData || len(row.Cells) != len(s.rows[i+1].Cells)) {
			continue
		}
		if header < 0 || filledCells(row) > filledCells(&s.rows[header]) {
			header = i
		}
	}
	switch {
	case s.firstData >= 0 && (header < 0 || s.isTitleOver(header)):
		return plain, nil
	case header < 0:
		return nil, errEmpty
	}
	s.chosenRow = header
	return s.try(header), nil
}

// isTitleOver reports a row that is too short to be the header of the data.
func (s *Survey) isTitleOver(at int) bool {
	filled, data := filledCells(&s.rows[at]), &s.rows[s.firstData]
	return filled < min(2, filledCells(data)) || s.syntax.Spaced && 2*filled <= len(data.Cells)
}

// shortTable is the most points in a block of settings, such as a base station's, above the real table.
const shortTable = 2

func (t *Table) chooseAmong(tables []*candidate) (*candidate, error) {
	s := t.survey
	for len(tables) > 1 && s.chosenRow < 0 && tables[1].roles > tables[0].roles && s.pointsBefore(tables[0], tables[1]) <= shortTable {
		t.doubts = append(t.doubts, fmt.Sprintf("row %d starts a short table of its own, which is kept and not converted", tables[0].headerLine))
		tables = tables[1:]
	}
	if len(tables) == 1 {
		return tables[0], nil
	}
	if s.chosenRow >= 0 {
		tables[0].lastLine = s.lastLineBefore(tables[0], tables[1])
		return tables[0], nil
	}
	question := schemas.Question{
		Code: schemas.AskTable, Severity: schemas.Blocking,
		Text: fmt.Sprintf("it has %d tables with different headers, and one is converted at a time", len(tables)),
	}
	for _, table := range tables {
		question.Answers = append(question.Answers, startAt(table.headerLine))
	}
	return nil, schemas.Questions{question}
}

func startAt(line int) schemas.Answer {
	return schemas.Answer{
		Meaning:  fmt.Sprint("the table under row ", line),
		Settings: []schemas.Setting{{Key: "header_row", Value: strconv.Itoa(line)}},
	}
}

func (s *Survey) pointsBefore(table, next *candidate) (count int) {
	for i := table.at + 1; i < next.at; i++ {
		if table.isPoint(table.classified(&s.rows[i])) {
			count++
		}
	}
	return count
}

func (s *Survey) lastLineBefore(table, next *candidate) int {
	last := next.at - 1
	for ; last > table.at; last-- {
		if row := table.classified(&s.rows[last]); table.isPoint(row) || table.numbersInKeys(row) > 0 {
			break
		}
	}
	return s.rows[last].Line
}

// isTitle tells a title above a table with no header from a faulty first point, which must be rejected.
func (t *Table) isTitle(row *schemas.Row) bool {
	switch {
	case t.isPoint(row):
		return false
	case t.keys.isEmpty() || t.spacing != nil:
		return filledCells(row) < 2 || t.spacing != nil && (t.keys.isEmpty() || t.numbersInKeys(row) == 0 || len(row.Cells) < t.spacing.width)
	}
	return filledCells(row) < 2 || len(row.Cells) <= slices.Max(append(slices.Clone(t.keys.numbers), 0)) && t.numbersInKeys(row) == 0
}

// Describe fills in what the first rows show. The table is at least that wide.
func (t *Table) Describe(table *schemas.Table, width int) {
	s := t.survey
	above := 0
	for i := range s.rows {
		row := t.classified(&s.rows[i])
		switch {
		case row.Kind == schemas.Header:
			table.HeaderRow = row
		case row.Kind == schemas.Data && len(table.Sample) < sampleRows && !t.repeatedBy(row.Cells):
			table.Sample = append(table.Sample, *row)
		case row.Kind == schemas.Data, &s.rows[i] == t.units, isBlankOrRule(row), t.lastLine != 0 && row.Line > t.lastLine:
		case i < t.at && t.looksLikeData(row):
			above++
		case len(table.Remarks) < sampleRows || i > t.at-sampleRows && i < t.at:
			table.Remarks = append(table.Remarks, schemas.Remark{Line: row.Line, Cells: ownWords(row.Cells)})
		}
	}
	table.Doubts, table.LastRow = t.doubts, t.lastLine
	if above > 0 && t.doubts == nil && s.options.HeaderRow == 0 {
		table.Doubts = []string{fmt.Sprintf("%d of the rows above the header in row %d look like points; they are kept and not converted", above, t.headerLine)}
	}
	if t.hasGapInHeader() {
		table.Doubts = append(table.Doubts, "the header has an empty cell, and the rows are shorter by as much; check that each heading stands over its values")
	}
	switch {
	case t.units != nil && t.spacing != nil && len(t.units.Cells) != len(t.headings):
		table.Units = byPosition(t.units, t.headings)
	case t.units != nil:
		table.Units = cellTexts(t.units.Cells)
	}
	if t.at > 0 && t.spacing == nil && s.rows[t.at-1].Line+1 >= t.headerLine {
		table.Groups = ownWords(s.rows[t.at-1].Cells)
	}
	t.nameColumns(table, width)
}

// hasGapInHeader reports a header that was lined up with extra tabs.
func (t *Table) hasGapInHeader() bool {
	named := filledCells(&schemas.Row{Cells: t.headings})
	return t.habit.length == named && named < len(t.headings) && !slices.ContainsFunc(t.headings[named:], func(c schemas.Cell) bool { return !isFilled(c) })
}

// looksLikeData reports a row above the header that would be a point beneath it.
func (t *Table) looksLikeData(row *schemas.Row) bool {
	isAsLong := len(row.Cells) == len(t.headings) || t.ragged
	return isAsLong && t.keys.numbers != nil && t.numbersInKeys(row) >= len(t.keys.numbers) && !t.isComment(row)
}

func (t *Table) nameColumns(table *schemas.Table, width int) {
	if !t.ragged {
		for i := range table.Sample {
			width = max(width, len(table.Sample[i].Cells))
		}
		width = max(width, len(t.headings))
	}
	table.Header = make([]string, max(width, 1))
	for i := range table.Header {
		if table.HeaderRow == nil {
			table.Header[i] = fmt.Sprint("column_", i+1)
		} else {
			table.Header[i] = cellText(table.HeaderRow.Cell(i))
		}
	}
}
