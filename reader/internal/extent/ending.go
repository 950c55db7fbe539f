package extent

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Ending finds the totals and notes beneath a table: the rows after the last that could be a point.
// It must see the rows in order, from any one to the end of the file.
type Ending struct {
	// LastLine is that of the latest row that belongs to the table.
	LastLine int

	frame *Frame
	// footer is the record at which they would begin if the file ended here.
	footer int
	// gap reports a blank row, a rule or a comment since the last point.
	gap bool
	// points counts those that were seen, and size is that of the latest one's first coordinate.
	points int
	size   float64
}

// NewEnding starts a search. The frame learns of its outcome from Settle.
func (f *Frame) NewEnding() *Ending {
	f.footer = 0
	return &Ending{frame: f}
}

// See classifies the next row, and takes it into account.
func (e *Ending) See(row *schemas.Row) {
	e.frame.Classify(row)
	// A sheet leaves its blank rows out.
	e.gap = e.gap || e.frame.ragged && e.points > 0 && row.Line > e.LastLine+1
	switch {
	case row.Kind != schemas.Data:
		e.gap = e.points > 0
	case !e.isFooter(e.frame.own(row)):
		e.LastLine = row.Line
		e.footer, e.gap, e.points, e.size = 0, false, e.points+1, e.frame.sizeOf(row)
	case e.footer == 0:
		e.footer = row.Record
	}
}

// Settle makes the frame pass over the rows that were found.
func (e *Ending) Settle() { e.frame.footer = e.footer }

// isFooter asks for less of a row that is set apart. A point with faulty coordinates must stay one, to be rejected.
func (e *Ending) isFooter(row *schemas.Row) bool {
	f, apart := e.frame, e.gap || e.footer != 0
	first := slices.IndexFunc(row.Cells, isFilled)
	if f.declaredEnd != 0 && row.Line > f.declaredEnd && apart && !f.isPoint(row) {
		return true
	} else if f.ragged && f.lastLine == 0 && f.summaryIn(row) == meanOfAll {
		return true
	} else if first < 0 || row.Cells[first].Text[0]-'0' <= 9 && f.isPoint(row) {
		return false
	}
	label := heading.ReadRowLabel(cellText(&row.Cells[first]))
	if e.isSummary(row, label, row.Cells[first].Text, apart) {
		return true
	}
	if len(f.keys.ends) > 0 && f.isPoint(row) || f.numbersInKeys(row) >= 2 {
		return false
	}
	if f.spacing != nil {
		label = heading.ReadRowLabel(string(bytes.ToValidUTF8(row.Raw, nil)))
	}
	// A row with another delimiter than the rest is a faulty point too.
	hasNumber := f.numbersInKeys(row) > 0 || len(measurement().FindAll([]byte(strings.Join(cellTexts(row.Cells), " ")), 2)) == 2
	switch label {
	case heading.Remark:
		return true
	case heading.Sentence:
		return !hasNumber && (apart || filledCells(row) <= 2)
	case heading.Phrase:
		return !hasNumber && apart
	}
	return !hasNumber && e.footer != 0
}

func (f *Frame) sizeOf(row *schemas.Row) float64 {
	if f.keys.numbers == nil {
		return 0
	}
	value, _, _ := notation.ParseNumber(row.Cell(f.keys.numbers[0]).Text, notation.UnknownMark)
	return math.Abs(value)
}

// measurement finds a number with decimals, or with five digits.
var measurement = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d[.,]\d+|\d{5,}`) })

// totalFormula finds a formula that sums up a column of an Excel table, or else its function and a range's first column, first row and last column.
var totalFormula = sync.OnceValue(func() *regexp.Regexp {
	const sums = `SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.PS]*`
	return regexp.MustCompile(`>=?(?:ROUND\()?(?:(SUBTOTAL\(|(?:` + sums + `)\(\w*\[[^@#[])|(` + sums + `)\(\$?([A-Z]+)\$?(\d+):\$?([A-Z]+))`)
})

// summary is what a coordinate's formula makes of its own column.
type summary int

const (
	noSummary summary = iota
	// A mean of some rows is often a station's, from its occupations.
	meanOfSome
	meanOfAll
	total
)

func (f *Frame) summaryIn(row *schemas.Row) (greatest summary) {
	for _, i := range f.keys.numbers {
		cell := row.Cell(i)
		if bytes.IndexByte(row.Raw[cell.Start:cell.End], '(') < 0 {
			continue
		}
		found := totalFormula().FindSubmatch(row.Raw[cell.Start:cell.End])
		if found == nil || found[1] == nil && (string(found[3]) != schemas.ColumnLetters(i) || !bytes.Equal(found[3], found[5])) {
			continue
		}
		// A row of units may stand under the header.
		switch top, _ := strconv.Atoi(string(found[4])); {
		case string(found[2]) != "AVERAGE" && string(found[2]) != "MEDIAN":
			return total
		case top <= f.headerLine+2:
			greatest = meanOfAll
		default:
			greatest = max(greatest, meanOfSome)
		}
	}
	return greatest
}

// isTotals reports a row that is no point wherever it stands.
func (f *Frame) isTotals(row *schemas.Row) bool {
	switch kind := f.summaryIn(row); {
	case kind == total || slices.Contains(f.totals, row.Line):
		return true
	case kind == noSummary:
		return false
	}
	label := &row.Cells[max(slices.IndexFunc(row.Cells, isFilled), 0)]
	return bytes.IndexByte(row.Raw[label.Start:label.End], '(') >= 0 || heading.ReadRowLabel(cellText(label)) != heading.PlainLabel
}

// isSummary reports a row of figures about the points, going by its first text and the size of its numbers.
func (e *Ending) isSummary(row *schemas.Row, label heading.RowLabel, text []byte, apart bool) bool {
	if label < heading.Mean && !apart {
		return false
	}
	size := e.frame.sizeOf(row)
	hasCoordinates := e.frame.numbersInKeys(row) >= 2
	// The sum of several coordinates is not as small as one of them, so that is a point called Total.
	isSmallSum := label == heading.Sum && hasCoordinates && e.points > 1 && math.Abs(size-e.size) < e.size/4
	if label >= heading.Mean && !isSmallSum {
		return true
	}
	// A misclosure or a scatter is far smaller than any coordinate of a grid.
	isSmallFigure := hasCoordinates && e.size > 1000 && size > 0 && size < e.size/1000
	isNumbered := bytes.ContainsAny(text, "0123456789")
	return apart && (label == heading.Statistic || isSmallFigure && !isNumbered)
}
