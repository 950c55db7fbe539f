package extent

import (
	"fmt"
	"io"
	"strconv"

	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// Opened is a table in any format, ready for its first batch.
type Opened struct {
	Table schemas.Table
	// Form says in words how the file is written.
	Form string
	// Notes say what else the file has, or what was done to read it.
	Notes []string
	Frame Frame
	// EndKnown reports a frame that has seen the file's last rows already.
	EndKnown bool
	// IsDeclared reports a format that says itself which rows are data, and so has no Frame.
	IsDeclared bool
	Stream     *rows.Stream
	NewScanner func() rows.Scanner
	// Closer may be nil.
	Closer io.Closer
}

// Scanner splits batches into rows and classifies them. It is for one goroutine.
type Scanner struct {
	cells                rows.Scanner
	frame                Frame
	endKnown, isDeclared bool
	// strangers counts the rows since the last that began like a point.
	strangers int
	// cutRecord is that of a last row which seems cut short, or 0.
	cutRecord int
}

// Scanner returns one for this table's batches.
func (o *Opened) Scanner() *Scanner {
	return &Scanner{cells: o.NewScanner(), frame: o.Frame, endKnown: o.EndKnown || o.IsDeclared, isDeclared: o.IsDeclared}
}

// Reset starts on a batch. The last is looked over first, for what stands beneath the table.
func (s *Scanner) Reset(batch *schemas.Batch) {
	if batch.Last && !s.endKnown {
		var row schemas.Row
		var last lastRows
		ending := s.frame.NewEnding()
		s.cells.Reset(batch)
		// Any error comes again when the rows are read.
		for found, _ := s.cells.Next(&row); found; found, _ = s.cells.Next(&row) {
			ending.See(&row)
			if !endsInLine(batch.Data) {
				last.see(&row)
			}
		}
		ending.Settle()
		s.cutRecord = last.cutRecord()
	}
	s.strangers = 0
	s.cells.Reset(batch)
}

// Next fills the row, reusing its buffers.
func (s *Scanner) Next(row *schemas.Row) (found bool, err error) {
	if found, err = s.cells.Next(row); err != nil {
		return false, fmt.Errorf("row %d: %w", row.Line, err)
	}
	if !found || s.isDeclared {
		return found, nil
	}
	s.frame.Classify(row)
	if row.CutShort = row.Record == s.cutRecord && row.Kind == schemas.Data; row.CutShort {
		row.Doubt(cutShort)
	}
	if row.Kind != schemas.Data || s.frame.header == 0 {
		return true, nil
	}
	if keys := s.frame.keys.numbers; keys != nil && endsInDigit(row.Cell(keys[0]).Text) {
		s.strangers = 0
		return true, nil
	}
	return true, s.checkForHeader(row)
}

func endsInDigit(text []byte) bool {
	return len(text) > 1 && text[len(text)-1]-'0' <= 9 && text[0] <= '9'
}

// checkForHeader passes over a header that is repeated. Another header is an error, since its rows would be misread.
func (s *Scanner) checkForHeader(row *schemas.Row) error {
	// Reading words is slow, so a long run of rows that are no points is not searched.
	const mostTitleRows = 20
	f := &s.frame
	if f.keys.ends == nil && f.numbersInKeys(row) > 0 {
		s.strangers = 0
		return nil
	}
	if f.couldRepeat(row) && f.repeatedBy(row.Cells) {
		row.Kind = schemas.Passive
		return nil
	}
	s.strangers++
	isWorthReading := f.keys.ends == nil && s.strangers <= mostTitleRows || f.repeatsEnds(row)
	if !isWorthReading || numericCells(row) > 0 {
		return nil
	}
	other := (&Survey{rows: []schemas.Row{*row}, options: &schemas.Reading{}, chosenRow: -1}).try(0)
	if other.keys.numbers == nil && (f.keys.ends == nil || other.keys.ends == nil) || other.numbered || !other.spelledOut && 2*other.roles <= filledCells(row) {
		return nil
	}
	question := schemas.Question{
		Code: schemas.AskTable, Severity: schemas.Blocking,
		Text: fmt.Sprintf("row %d is the header of another table, and one is converted at a time", row.Line),
		Answers: []schemas.Answer{{
			Meaning:  fmt.Sprint("the table above row ", row.Line),
			Settings: []schemas.Setting{{Key: "last_row", Value: strconv.Itoa(row.Line - 1)}},
		}},
	}
	if row.Record < rows.Deep.Rows/2 {
		question.Answers = append(question.Answers, startAt(row.Line))
	}
	return schemas.Questions{question}
}

// couldRepeat is the quick test for a repeated header: a heading is as long as its cell.
func (f *Frame) couldRepeat(row *schemas.Row) bool {
	for i := range f.headings {
		if text := f.headings[i].Text; len(text) > 0 && text[0] >= 'A' && text[0] < 0x80 && i > 0 {
			return f.spacing != nil || len(row.Cell(i).Text) == len(text)
		}
	}
	return true
}
