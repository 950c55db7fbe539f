package extent

import (
	"bytes"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// Syntax is what a format says about its rows.
type Syntax struct {
	// Spaced reports spaces between the cells, and Aligned that there are two or more.
	Spaced, Aligned bool
	// Ragged reports that a row's length means nothing, as in a worksheet.
	Ragged bool
}

// Survey is what a file's first rows show about its tables.
type Survey struct {
	rows    []schemas.Row
	whole   bool
	syntax  Syntax
	options *schemas.Reading
	widest  int
	// chosenRow is the place of a row that is the header whatever its words, or -1.
	chosenRow int

	// tables are the headers that have points beneath them, in order. unconfirmed is the best that has none.
	tables      []*candidate
	unconfirmed *candidate
	// firstData is the place of the first of the dataRows that hold two numbers, or -1.
	firstData, dataRows int
	// keyCounts remembers heading.Keys, since a report repeats its words.
	keyCounts map[string]int
}

// headerCells bounds the cells that are read as headers, at some 30 µs each.
const headerCells = 40000

// NewSurvey looks for headers. One must name two coordinates or a line's ends, and have such values beneath it.
func NewSurvey(sample rows.Sample, syntax Syntax, options *schemas.Reading) *Survey {
	s := &Survey{rows: sample.Rows, whole: sample.Whole, syntax: syntax, options: options, firstData: -1, chosenRow: -1}
	for i := range s.rows {
		s.widest = max(s.widest, len(s.rows[i].Cells))
		if s.rows[i].Line == options.HeaderRow && filledCells(&s.rows[i]) > 0 {
			s.chosenRow = i
		}
	}
	budget := headerCells
	for i := max(s.chosenRow, 0); i < len(s.rows); i++ {
		numbers := numericCells(&s.rows[i])
		if numbers >= 2 {
			if s.dataRows++; s.firstData < 0 {
				s.firstData = i
			}
		}
		switch {
		case i == s.chosenRow:
			s.tables = []*candidate{s.try(i)}
		case !options.NoHeader && budget > 0 && s.couldBeHeader(i, numbers) && s.hasKeyWords(&s.rows[i]):
			budget -= len(s.rows[i].Cells)
			s.consider(s.try(i), numbers)
		}
	}
	return s
}

func (s *Survey) latest() *candidate {
	if len(s.tables) == 0 {
		return nil
	}
	return s.tables[len(s.tables)-1]
}

// couldBeHeader is the quick test. A row of data is never the header.
func (s *Survey) couldBeHeader(at, numbers int) bool {
	row, latest := &s.rows[at], s.latest()
	switch {
	case isBlankOrRule(row), s.options.LastRow != 0 && row.Line > s.options.LastRow:
		return false
	case latest == nil:
		return numbers == 0 || s.hasWordsOverNumbers(at)
	case latest.keys.ends != nil:
		return numbers == 0 && (at <= latest.at+headerSearchRows || latest.repeatsEnds(row))
	case at == latest.at+1 && isUnitsRow(row):
		return false
	}
	return latest.numbersInKeys(latest.classified(row)) == 0 && (numbers == 0 || s.hasWordsOverNumbers(at))
}

// hasKeyWords reports two cells that could name coordinates or a line's ends, or one that could name both.
func (s *Survey) hasKeyWords(row *schemas.Row) bool {
	if s.keyCounts == nil {
		s.keyCounts = map[string]int{}
		for _, name := range s.options.Columns {
			s.keyCounts[strings.ToLower(name)] = 2
		}
	}
	count := 0
	for i := 0; i < len(row.Cells) && count < 2 && len(s.keyCounts) < headerCells; i++ {
		text := cellText(&row.Cells[i])
		keys, isKnown := s.keyCounts[strings.ToLower(text)]
		if !isKnown && !isValue(row.Cells[i].Text) {
			keys = heading.Keys(text)
			s.keyCounts[strings.ToLower(text)] = keys
		}
		count += keys
	}
	return count >= 2
}

// headerSearchRows is how far a title block that reads like a table of lines may reach.
const headerSearchRows = 30

// hasWordsOverNumbers reports a row such as "id,lat,lon,2019,2020", by the first one beneath it that has numbers.
func (s *Survey) hasWordsOverNumbers(at int) bool {
	const lookAhead = 4
	for i := at + 1; i < min(at+lookAhead, len(s.rows)); i++ {
		count := 0
		for k, cell := range s.rows[at].Cells {
			if isFilled(cell) && !notation.IsNumeric(cell.Text) {
				count += numericCells(&schemas.Row{Cells: []schemas.Cell{*s.rows[i].Cell(k)}})
			}
		}
		if count >= 2 {
			return true
		}
	}
	return false
}

func (s *Survey) consider(c *candidate, numbers int) {
	latest := s.latest()
	isDoubtful := latest != nil && (c.numbered || numbers > 0 && !c.spelledOut)
	switch {
	case !c.named || isDoubtful:
	case c.points == 0:
		if numbers == 0 && c.keys.positions == nil && (s.unconfirmed == nil || c.roles > s.unconfirmed.roles) {
			s.unconfirmed = c
		}
	case latest == nil:
		s.tables = append(s.tables, c)
	case latest.repeatedBy(c.headings):
	// With no point between them, the two are rivals for one table.
	case latest.firstPoint >= c.at || latest.keys.ends != nil && c.keys.ends == nil:
		if latest.at != s.chosenRow && c.roles >= latest.roles {
			s.tables[len(s.tables)-1] = c
		}
	default:
		s.tables = append(s.tables, c)
	}
}

// repeatedBy reports the same header again, as at the top of a page.
func (f *Frame) repeatedBy(cells []schemas.Cell) bool {
	squash := func(cells []schemas.Cell) (text []byte) {
		for i := range cells {
			text = append(append(text, bytes.TrimSpace(cells[i].Text)...), ' ')
		}
		return bytes.TrimRight(bytes.TrimPrefix(text, []byte("\uFEFF")), " ")
	}
	return f.headings != nil && bytes.EqualFold(squash(f.headings), squash(cells))
}

// repeatsEnds reports a row of a table of lines that has one of the header's own words for an end.
func (f *Frame) repeatsEnds(row *schemas.Row) bool {
	return len(f.keys.ends) > 0 && f.headings != nil && slices.ContainsFunc(row.Cells, func(cell schemas.Cell) bool {
		return bytes.EqualFold(cell.Text, f.headings[f.keys.ends[0]].Text)
	})
}

func isUnitsRow(row *schemas.Row) bool {
	if numericCells(row) > 0 {
		return false
	}
	units := 0
	for i := range row.Cells {
		if isFilled(row.Cells[i]) && heading.Qualifies(cellText(&row.Cells[i])) {
			units++
		}
	}
	filled := filledCells(row)
	return units >= 2 && 2*units >= filled || units == 1 && filled == 1 && !isFilled(row.Cells[0])
}

// NeedsMore reports that the table may start, or have most of its first rows, beyond the sample.
func (s *Survey) NeedsMore() bool {
	switch {
	case s.whole:
		return false
	case s.options.HeaderRow != 0 && s.chosenRow < 0:
		return true
	case s.tables != nil:
		return s.tables[0].at > len(s.rows)-sampleRows && s.tables[0].at > sampleRows/3
	}
	return !s.options.NoHeader && s.options.Layout == ""
}

// Merit ranks the ways to split a file, and a workbook's sheets.
type Merit struct {
	// Roles counts those in the header that has points beneath it; Named also takes one that has none.
	Roles int
	Named bool
	// Faulty reports a header with no points beneath it but rows that were meant as such.
	Faulty bool
	// ListsLines reports that this header names a line's ends.
	ListsLines bool
	// DataRows have two numbers, and Fitting match the header or the layout.
	DataRows, Fitting int
	// InnerSpaces reports a cell with several words, and Merged a heading that is two.
	InnerSpaces, Merged bool
	// LaidOut reports cells that stand under their headings.
	LaidOut bool
	// LinesUp reports a first row of data with as many cells as the row over it.
	LinesUp bool
	// Even reports that the first two rows have the same number of cells, three or more, and the first has no digit.
	Even bool
	// DecimalCommas reports a first row of data in which two cells have one.
	DecimalCommas bool
}

// Merit sums up the survey.
func (s *Survey) Merit() Merit {
	m := Merit{DataRows: s.dataRows, Named: s.tables != nil || s.unconfirmed != nil}
	m.LinesUp = s.firstData > 0 && len(s.rows[s.firstData].Cells) == len(s.rows[s.firstData-1].Cells)
	m.Even = len(s.rows) > 1 && len(s.rows[0].Cells) > 2 && len(s.rows[0].Cells) == len(s.rows[1].Cells) && !bytes.ContainsAny(s.rows[0].Raw, "0123456789")
	if s.firstData >= 0 {
		m.DecimalCommas = len(slices.DeleteFunc(slices.Clone(s.rows[s.firstData].Cells), func(cell schemas.Cell) bool {
			return notation.MarkInAngle(cell.Text) != notation.CommaMark || !endsInDigit(cell.Text) || bytes.Count(cell.Text, []byte(",")) > 1
		})) >= 2
	}
	m.Faulty = s.tables == nil && s.unconfirmed != nil && s.hasFaultyPoints(s.unconfirmed)
	var best *candidate
	if s.tables != nil {
		best = slices.MaxFunc(s.tables, func(a, b *candidate) int { return a.roles - b.roles })
		m.Named, m.ListsLines = best.named, best.keys.ends != nil
	} else if s.options.Layout != "" {
		best = s.try(-1)
	} else {
		return m
	}
	if best.at >= 0 && best.points > 0 {
		m.Roles = best.roles
	}
	m.Fitting, m.LaidOut = best.fitting, best.spacing != nil && best.spacing.laidOut
	if s.syntax.Aligned {
		hasSpace := func(cell schemas.Cell) bool { return bytes.Contains(bytes.TrimLeft(cell.Text, "#%!* "), []byte(" ")) }
		m.Merged = slices.ContainsFunc(best.headings, namesTwoColumns)
		m.InnerSpaces = slices.ContainsFunc(best.headings, hasSpace)
		for _, row := range s.following(best) {
			m.InnerSpaces = m.InnerSpaces || slices.ContainsFunc(row.Cells, hasSpace)
		}
	}
	return m
}

// hasFaultyPoints tells coordinates that cannot be read from an empty form, or from words about the columns.
func (s *Survey) hasFaultyPoints(c *candidate) bool {
	for _, row := range s.following(c) {
		meant := 0
		for _, key := range c.keys.numbers {
			cell := row.Cell(key)
			text := bytes.TrimLeft(notation.Trim(cell.Text), "+-")
			if cell.Kind == schemas.UncomputedFormula || len(text) > 0 && (text[0] == '#' || text[0]-'0' <= 9) {
				meant++
			}
		}
		if meant >= 2 {
			return true
		}
	}
	return false
}
