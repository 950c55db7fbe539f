// Package extent finds where a table starts and ends among a file's rows, and
// says of each row whether it is the header, data, or neither.
package extent

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/schemas"
)

// Frame is the place and the shape of one table. It judges each row by itself,
// so that no row depends on another or on where batches are cut.
type Frame struct {
	// These count records. The header is 0 when there is none, and so is the footer.
	header, firstData, footer int
	// These count lines, as a user does. The last is 0 when the table runs to the end.
	headerLine, lastLine int
	// headings are the header's cells, after any joining.
	headings []schemas.Cell
	keys     keys
	// ragged reports a format in which a row's length means nothing.
	ragged bool
	// spacing is nil unless the cells have spaces between them.
	spacing *spacing
	habit   habit
	// width counts the table's own columns in a sheet, where a legend may stand beside it. It is 0 if all are its own.
	width int
	// totals are the lines that the file declares to be such, and declaredEnd is where it says that the table ends.
	totals      []int
	declaredEnd int
	// foreign are other tables that the file declares beneath this one.
	foreign []worksheet.Area
}

// Exclude takes the rows of another table out of this one.
func (f *Frame) Exclude(area worksheet.Area) { f.foreign = append(f.foreign, area) }

func (f *Frame) isForeign(row *schemas.Row) bool {
	return slices.ContainsFunc(f.foreign, func(area worksheet.Area) bool { return area.Top <= row.Line && row.Line <= area.Bottom })
}

// Declare takes what a workbook says of its table: where it ends, and whether in a row of totals.
func (f *Frame) Declare(lastLine int, isTotals bool) {
	if f.declaredEnd = max(f.declaredEnd, lastLine); isTotals {
		f.totals = append(f.totals, lastLine)
	}
}

// LastKey is the last column that has a coordinate or a line's end, or -1.
func (f *Frame) LastKey() int {
	return slices.Max(slices.Concat([]int{-1}, f.keys.numbers, f.keys.positions, f.keys.ends))
}

// HasKeyIn reports such a column among those of a range.
func (f *Frame) HasKeyIn(area worksheet.Area) bool {
	return slices.ContainsFunc(slices.Concat(f.keys.numbers, f.keys.positions, f.keys.ends), func(key int) bool { return area.Left <= key && key <= area.Right })
}

// RepeatsHeader reports a row that has the header's name for the last such column.
func (f *Frame) RepeatsHeader(row *schemas.Row) bool {
	key := f.LastKey()
	return key >= 0 && key < len(f.headings) && bytes.EqualFold(row.Cell(key).Text, f.headings[key].Text)
}

// own returns a row without the cells that stand beside the table.
func (f *Frame) own(row *schemas.Row) *schemas.Row {
	if f.width == 0 || len(row.Cells) <= f.width {
		return row
	}
	return &schemas.Row{Line: row.Line, Record: row.Record, Raw: row.Raw, Cells: row.Cells[:f.width]}
}

// keys are the columns without which a row is no point or line.
type keys struct {
	// numbers hold a coordinate each, positions both, and ends the names of a line's ends.
	numbers, positions, ends []int
}

func (k *keys) isEmpty() bool { return len(k.numbers)+len(k.positions)+len(k.ends) == 0 }

func (f *Frame) String() string {
	text := "no header"
	if f.header != 0 {
		text = fmt.Sprint("header in row ", f.headerLine)
	}
	if f.lastLine != 0 {
		text += fmt.Sprint(", read as far as row ", f.lastLine)
	}
	return text
}

// Classify sets the row's kind, joins any cells that belong together, and notes a row that does not fit the header.
func (f *Frame) Classify(row *schemas.Row) {
	row.Kind, row.Slipped, row.Footer, row.Doubts = schemas.Passive, 0, false, row.Doubts[:0]
	row.LeftOut = f.lastLine != 0 && row.Line == f.lastLine+1 && f.isPlainPoint(row)
	switch {
	case row.Record == f.header:
		row.Kind = schemas.Header
		f.spacing.joinHeader(row)
	case row.Record < f.firstData, f.lastLine != 0 && row.Line > f.lastLine, isBlankOrRule(f.own(row)):
	case f.footer != 0 && row.Record >= f.footer, f.ragged && (f.isTotals(row) || f.isForeign(row)):
		row.Footer = true
	case !f.isComment(row):
		row.Kind = schemas.Data
		f.fit(row)
	}
}

// Warnings about a row's length.
const (
	tooLong  = "the row has more cells than the header; check that a delimiter inside a value has not moved them along"
	tooShort = "the row has fewer cells than the header; check that the missing ones are the last"
)

func (f *Frame) fit(row *schemas.Row) {
	switch {
	case f.spacing != nil:
		f.spacing.fit(row, f.headings)
	case f.ragged || f.header == 0 || len(row.Cells) <= len(f.headings):
	case slices.ContainsFunc(row.Cells[len(f.headings):], isFilled):
		row.Doubt(tooLong)
	}
	if len(row.Doubts) == 0 {
		f.habit.check(row, f.spacing != nil)
	}
}

// isBlankOrRule reports a row with nothing in it, or only dashes and the like.
func isBlankOrRule(row *schemas.Row) bool {
	for i := range row.Cells {
		text := row.Cells[i].Text
		startsWithContent := len(text) > 0 && text[0] >= '0' && text[0] != '=' && text[0] != '_' && text[0] != ':' && text[0] < '|'
		if startsWithContent || row.Cells[i].Kind == schemas.UncomputedFormula {
			return false
		}
		if len(bytes.Trim(notation.Trim(text), "-=_+|:\x00\x1a")) > 0 {
			return false
		}
	}
	return true
}

// isComment leaves a point called #12 or *A its place among the data.
func (f *Frame) isComment(row *schemas.Row) bool {
	text := row.Cells[0].Text
	if len(text) > 0 && text[0] >= '0' && text[0] != ';' {
		return false
	}
	text = notation.Trim(text)
	rest := bytes.TrimLeft(text, "#%!*;")
	if bytes.HasPrefix(text, []byte("//")) {
		rest = text[2:]
	}
	switch {
	case len(rest) == len(text):
		return false
	// Programs fill a cell with such marks when its number is too wide for it.
	case len(rest) == 0 && len(text) > len("###") && filledCells(row) > 1 && (f.spacing == nil || numericCells(row) > 0):
		return false
	// A lone mark would move every other cell along, and no point's name starts with two.
	case f.spacing != nil && (len(rest) == 0 || len(text)-len(rest) > 1):
		return true
	case f.isPoint(row), isSpreadsheetError(text):
		return false
	}
	return len(rest) == 0 || rest[0] == ' ' || filledCells(row) == 1 || f.spacing != nil && f.numbersInKeys(row) == 0 && (rest[0] < '0' || rest[0] > '9')
}

func isSpreadsheetError(text []byte) bool {
	return string(text) == "#N/A" || text[0] == '#' && (bytes.HasSuffix(text, []byte("!")) || string(text) == "#NAME?")
}

// isPoint reports a row that has what the table is for: two coordinates, or the two ends of a line.
func (f *Frame) isPoint(row *schemas.Row) bool {
	hasEnds := len(f.keys.ends) > 0 && !slices.ContainsFunc(f.keys.ends, func(i int) bool { return !isFilled(*row.Cell(i)) })
	return hasEnds || f.numbersInKeys(row) >= 2
}

// isPlainPoint reports two coordinates in a row that is no total by its label or its formulas.
func (f *Frame) isPlainPoint(row *schemas.Row) bool {
	return f.numbersInKeys(row) >= 2 && heading.ReadRowLabel(cellText(row.Cell(0))) == heading.PlainLabel && (!f.ragged || f.summaryIn(row) == noSummary)
}

// numbersInKeys counts the row's coordinates. Where their columns are unknown, any number may be one.
func (f *Frame) numbersInKeys(row *schemas.Row) (count int) {
	if f.keys.isEmpty() {
		return numericCells(row)
	}
	for _, i := range f.keys.numbers {
		if notation.IsNumeric(row.Cell(i).Text) {
			count++
		}
	}
	for _, i := range f.keys.positions {
		if _, isPosition := notation.SplitPosition(row.Cell(i).Text); isPosition || gridref.IsReference(notation.Trim(row.Cell(i).Text)) {
			count += 2
		}
	}
	return count
}

func isFilled(cell schemas.Cell) bool { return len(notation.Trim(cell.Text)) > 0 }

func filledCells(row *schemas.Row) (count int) {
	for i := range row.Cells {
		if isFilled(row.Cells[i]) {
			count++
		}
	}
	return count
}

// isValue reports a number or an angle. E27 and "N 2023" are more often headers, with their datum's or their survey's year.
func isValue(text []byte) bool {
	isHeader := false
	if len(text) > 2 && (text[0] == 'E' || text[0] == 'N') {
		year := string(text[1:])
		isHeader = slices.Contains([]string{"27", "83", "84", "94"}, year) || len(year) == len(" 2023") && year >= " 1900" && year < " 2100"
	}
	return !isHeader && notation.IsNumeric(text)
}

// numericCells counts a cell that holds both coordinates twice.
func numericCells(row *schemas.Row) (count int) {
	for i := range row.Cells {
		if text := row.Cells[i].Text; isValue(text) {
			count++
		} else if _, isPosition := notation.SplitPosition(text); isPosition || gridref.IsPlainlyReference(notation.Trim(text)) {
			count += 2
		}
	}
	return count
}

func cellText(cell *schemas.Cell) string {
	return strings.Join(strings.Fields(strings.Trim(string(cell.UTF8()), "\uFEFF")), " ")
}

func cellTexts(cells []schemas.Cell) []string {
	texts := make([]string, len(cells))
	for i := range cells {
		texts[i] = cellText(&cells[i])
	}
	return texts
}

// ownWords is cellTexts without the captions of earlier results, which say nothing of the table's other columns.
func ownWords(cells []schemas.Cell) []string {
	texts := cellTexts(cells)
	for i, text := range texts {
		if worksheet.IsCaption(text) {
			texts[i] = ""
		}
	}
	return texts
}

// classified returns a copy of a sampled row as the frame sees it.
func (f *Frame) classified(row *schemas.Row) *schemas.Row {
	own := *row
	own.Doubts = nil
	if f.spacing != nil {
		own.Cells = slices.Clone(row.Cells)
	}
	f.Classify(&own)
	return &own
}
