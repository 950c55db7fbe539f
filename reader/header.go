package reader

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// frame says which rows are data. It counts records.
type frame struct {
	// header is 0 when there is none.
	header, headerLine, firstData int
	// bareMark reports a header that starts with a lone # or %, which is no column.
	bareMark bool
	// continuations are the header's cells that belong to the one before, once any mark is gone.
	continuations []int
}

func (f frame) String() string {
	if f.header == 0 {
		return "no header"
	}
	return "header in row " + strconv.Itoa(f.headerLine)
}

func (f *frame) classify(row *schemas.Row) {
	switch {
	case row.Record == f.header:
		if row.Kind = schemas.Header; f.bareMark {
			row.Cells = slices.Delete(row.Cells, 0, 1)
		}
		joinCells(row, f.continuations)
	case row.Record < f.firstData || isPassive(row):
		row.Kind = schemas.Passive
	default:
		row.Kind = schemas.Data
	}
}

// isPassive reports a row with no point in it: a blank row, a rule or a comment.
func isPassive(row *schemas.Row) bool {
	for i := range row.Cells {
		text := row.Cells[i].Text
		if len(text) > 0 && text[0] >= '0' && text[0] != '=' && text[0] != '_' && text[0] < '|' || row.Cells[i].Kind == schemas.UncomputedFormula {
			return false
		}
		if i == 0 && isComment(row) {
			return true
		}
		if len(bytes.Trim(trim(text), "-=_+|:\x00\x1a")) > 0 {
			return false
		}
	}
	return true
}

// isComment leaves a point called #12 its place among the data.
func isComment(row *schemas.Row) bool {
	text := trim(row.Cells[0].Text)
	rest, marked := bytes.CutPrefix(text, []byte("//"))
	if len(text) > 0 && (text[0] == '#' || text[0] == '%') {
		rest, marked = text[1:], true
	}
	return marked && (len(rest) == 0 || rest[0] == ' ' || filledCells(row) == 1) && numericCells(row) < 2
}

func countCells(row *schemas.Row, test func(text []byte) bool) (count int) {
	for i := range row.Cells {
		if test(row.Cells[i].Text) {
			count++
		}
	}
	return count
}

func filledCells(row *schemas.Row) int {
	return countCells(row, func(text []byte) bool { return len(trim(text)) > 0 })
}

func numericCells(row *schemas.Row) int { return countCells(row, isNumeric) }

// survey is what a table's first rows show about its header.
type survey struct {
	rows    []schemas.Row
	options *schemas.Reading
	// header is the row that reads best as one, if headerScore is above 0.
	header, headerScore int
	// firstData is the first of the dataRows that hold two numbers.
	firstData, dataRows int
}

// headerSearchRows is how many rows of data may precede the header, as a block of settings does.
const headerSearchRows = 30

func newSurvey(rows []schemas.Row, options *schemas.Reading) *survey {
	s := &survey{rows: rows, options: options, firstData: -1}
	afterHeader := 0
	for i := range rows {
		numbers := numericCells(&rows[i])
		if afterHeader < 3 && s.dataRows < headerSearchRows && !options.NoHeader {
			if score := s.score(&rows[i], numbers); score > s.headerScore || score > 0 && score == s.headerScore && afterHeader == 0 {
				s.header, s.headerScore, afterHeader = i, score, 0
				continue
			}
		}
		if numbers >= 2 {
			if s.dataRows++; s.firstData < 0 {
				s.firstData = i
			}
		}
		if s.headerScore > 0 && filledCells(&rows[i]) >= 2 && (numbers >= 2 || i > s.header+10) {
			afterHeader++
		}
	}
	return s
}

// score is above 0 for a row that names two coordinates, or the ends of a line.
func (s *survey) score(row *schemas.Row, numbers int) int {
	if filled := filledCells(row); filled < 2 || 2*numbers >= filled {
		return 0
	}
	keys, roles, spelledOut := map[string]bool{}, 0, false
	for i := range row.Cells {
		name := headerText(&row.Cells[i])
		if name == "" {
			continue
		}
		heading := schemas.Classify(name)
		for role, column := range s.options.Columns {
			if strings.EqualFold(column, name) {
				heading = schemas.Classify(string(role))
			}
		}
		if heading.Role != "" {
			roles++
		}
		if heading.IsKey() {
			keys[string(heading.Role)], spelledOut = true, spelledOut || len(name) > 1
		}
	}
	// N and E among numbers are hemispheres.
	if len(keys) < 2 || numbers > 0 && !spelledOut {
		return 0
	}
	return max(1, 2*roles-numbers)
}

func headerText(cell *schemas.Cell) string {
	return strings.Join(strings.Fields(strings.Trim(string(cell.UTF8()), "\uFEFF")), " ")
}

var errEmpty = errors.New("it has no rows of data")

// describe fills in the table, which is at least that wide.
func (s *survey) describe(table *schemas.Table, width int) (frame, error) {
	header, err := s.chooseHeader()
	if err != nil {
		return frame{}, err
	}
	first := header + 1
	var units *schemas.Row
	for ; first < len(s.rows); first++ {
		row := &s.rows[first]
		if header >= 0 && units == nil && isUnitsRow(row) {
			units, table.Units = row, headerTexts(row)
		} else if !isPassive(row) && (header >= 0 || !isTitle(row, table.Dialect)) {
			break
		}
	}
	if first == len(s.rows) && len(s.rows) < sampleRows {
		return frame{}, errEmpty
	}
	found := frame{firstData: s.rows[first-min(first, 1)].Record + min(first, 1)}
	for _, row := range s.rows[first:] {
		if found.classify(&row); row.Kind == schemas.Data {
			table.Sample = append(table.Sample, row)
		}
	}
	if header >= 0 {
		table.HeaderRow = &s.rows[header]
		found.header, found.headerLine = table.HeaderRow.Record, table.HeaderRow.Line
		mark := headerText(table.HeaderRow.Cell(0))
		found.bareMark = table.Dialect.Delimiter == ' ' && (mark == "#" || mark == "%") &&
			len(table.Sample) > 0 && len(table.Sample[0].Cells) < len(table.HeaderRow.Cells)
		found.classify(table.HeaderRow)
		if table.Dialect.Delimiter == ' ' && !table.Dialect.Aligned && len(table.Sample) > 0 {
			widest := slices.MaxFunc(table.Sample, func(a, b schemas.Row) int { return len(a.Cells) - len(b.Cells) })
			found.continuations = continuations(table.HeaderRow, len(widest.Cells))
			joinCells(table.HeaderRow, found.continuations)
		}
		if table.Dialect.Delimiter != ' ' && header > 0 {
			table.Groups = headerTexts(&s.rows[header-1])
		} else if table.Dialect.Delimiter == ' ' && units != nil && len(units.Cells) != len(table.HeaderRow.Cells) {
			table.Units = byPosition(units, table.HeaderRow)
		}
	}
	nameColumns(table, width)
	return found, nil
}

// chooseHeader returns the header's position among the rows, or -1.
func (s *survey) chooseHeader() (int, error) {
	if s.headerScore > 0 {
		return s.header, nil
	}
	if s.options.NoHeader || s.options.Layout != "" {
		return -1, nil
	}
	// A header with unknown names is still a header: the message that follows can then quote it.
	header := -1
	for i := range s.rows {
		if i == s.firstData {
			break
		}
		if row := &s.rows[i]; !isPassive(row) && !isUnitsRow(row) && (header < 0 || filledCells(row) > filledCells(&s.rows[header])) {
			header = i
		}
	}
	switch {
	case s.firstData >= 0 && (header < 0 || filledCells(&s.rows[header]) < 2):
		return 0, errors.New("it has no header row, and the order of north and east is never guessed; " +
			"give the order with --layout, as in pnezd or penzd, or use --no-header with --columns, as in id=1,lat=2,lon=3")
	case header < 0:
		return 0, errEmpty
	}
	return header, nil
}

// isTitle tells a title above a table with no header from a faulty first point, which must be rejected.
func isTitle(row *schemas.Row, dialect schemas.Dialect) bool {
	return filledCells(row) < 2 || dialect.Delimiter == ' ' && numericCells(row) == 0
}

func isUnitsRow(row *schemas.Row) bool {
	units := countCells(row, func(text []byte) bool { return schemas.Qualifies(headerText(&schemas.Cell{Text: text})) })
	return units >= 2 && 2*units >= filledCells(row) && numericCells(row) == 0
}

func headerTexts(row *schemas.Row) (texts []string) {
	for i := range row.Cells {
		texts = append(texts, headerText(&row.Cells[i]))
	}
	return texts
}

func nameColumns(table *schemas.Table, width int) {
	if table.Workbook == nil {
		for i := range table.Sample {
			width = max(width, len(table.Sample[i].Cells))
		}
		if table.HeaderRow != nil {
			width = max(width, len(table.HeaderRow.Cells))
		}
	}
	table.Header = make([]string, max(width, 1))
	for i := range table.Header {
		if table.HeaderRow == nil {
			table.Header[i] = fmt.Sprint("column_", i+1)
		} else {
			table.Header[i] = headerText(table.HeaderRow.Cell(i))
		}
	}
}
