package flow

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// worker holds one goroutine's buffers.
type worker struct {
	task    *Task
	process RowFunc
	scanner *reader.Scanner
	header  []string
	row     schemas.Row
	outcome Outcome
	result  schemas.Result
	_       cpu.CacheLinePad // Two workers must not share a line.
}

func newWorker(source *reader.Source, task *Task) *worker {
	return &worker{task: task, process: task.NewWorker(), scanner: source.NewScanner(), header: source.Table.Header}
}

// compute sets the result of the current row, and counts it.
func (w *worker) compute(t *tally) {
	out, row := &w.outcome, &w.row
	out.Values, out.Warnings, out.Notices, out.Operation = out.Values[:0], out.Warnings[:0], out.Notices[:0], ""
	out.OutsideArea, out.Remark, out.Unread = false, "", out.Unread[:0]
	err := faultInShape(row, w.header)
	if err == nil {
		err = w.process(row, out)
	}
	out.Warnings = append(out.Warnings, row.Doubts...)
	if row.CutShort {
		t.cutShort = row.Line
	}
	var note string
	switch {
	case err != nil:
		w.result.Status, note = schemas.Rejected, err.Error()+w.replacedCells()
		out.Values = out.Values[:0]
		out.Values.Blanks(len(w.task.Layout.Columns) - 2)
		if remark, isText := decode.LoneText(row); isText {
			t.addRemark(remark)
		}
		t.rows.Rejected++
		t.rejections.add(causeOf(err), row.Line, w.task.ID.Text(row), note)
	case len(out.Warnings) > 0:
		w.result.Status, note = schemas.Warning, strings.Join(out.Warnings, "; ")
		t.rows.Warned++
		t.warnings.add(note, row.Line, w.task.ID.Text(row), note)
	default:
		w.result.Status = schemas.OK
		t.rows.OK++
	}
	if err == nil && (out.Remark != "" || len(out.Unread) > 0) {
		note = strings.TrimSpace(strings.Trim(note+"; "+out.Remark, "; ") + w.listCells(out.Unread))
	}
	if err == nil && out.Operation != "" {
		t.operations.find(out.Operation).Count++
	}
	if err == nil && out.OutsideArea {
		t.outside++
	}
	if out.Mark != nil {
		if err == nil {
			out.Mark.ID, out.Mark.Row = ShortID(w.task.ID.Text(row)), row.Line
			// A corner's flag is for the plotting limit alone.
			out.Mark.Flagged = out.Mark.Flagged || len(out.Warnings) > 0 && w.task.Plot.Kind != schemas.ShiftPlot
			t.marks = append(t.marks, *out.Mark)
		}
		*out.Mark = schemas.Mark{}
	}
	for _, notice := range out.Notices {
		t.notices.find(notice)
	}
	out.Values.Text(string(w.result.Status))
	out.Values.Text(note)
	w.result.Values = out.Values
}

// noted describes the row that has just been computed.
func (w *worker) noted() schemas.NotedRow {
	note := w.result.Values[len(w.result.Values)-1].Text
	return schemas.NotedRow{Status: w.result.Status, Example: schemas.Example{Row: w.row.Line, ID: ShortID(w.task.ID.Text(&w.row)), Note: note}}
}

// causeOf leaves out the value, so that rows with the same kind of fault are counted together.
func causeOf(err error) string {
	if fault, inCell := errors.AsType[*decode.CellError](err); inCell {
		return fault.Column + ": " + fault.Cause.Error()
	}
	return err.Error()
}

// replacedCells lists the cells that empty results are about to replace, so that a rejected row loses nothing.
func (w *worker) replacedCells() string {
	if w.task.Layout.Places == nil {
		return ""
	}
	kept := make([]bool, len(w.header))
	for _, place := range w.task.Layout.Places {
		if !place.IsResult {
			kept[place.Index] = true
		}
	}
	var replaced []int
	for i := range kept {
		if !kept[i] {
			replaced = append(replaced, i)
		}
	}
	return w.listCells(replaced)
}

func (w *worker) listCells(columns []int) string {
	var cells []string
	for _, i := range columns {
		if text := w.row.Cell(i).UTF8(); len(text) > 0 {
			cells = append(cells, fmt.Sprintf("%s=%s", w.header[i], text))
		}
	}
	if cells == nil {
		return ""
	}
	return " [the row had " + strings.Join(cells, " | ") + "]"
}

var (
	errSlipped   = errors.New("the row's cells do not stand under their headings; put - in an empty cell, and two spaces between cells")
	errOpenQuote = errors.New("its quote never closes, so the line was read alone; close the quote or remove it")
)

// faultInShape is the error for a row whose cells cannot be told apart.
func faultInShape(row *schemas.Row, header []string) error {
	name := func(position int) string {
		if position <= len(header) && header[position-1] != "" {
			return header[position-1]
		}
		return fmt.Sprint("column ", position)
	}
	switch {
	case row.Slipped != 0:
		return &decode.CellError{Column: name(row.Slipped), Cause: errSlipped}
	case row.OpenQuote != 0:
		return &decode.CellError{Column: name(row.OpenQuote), Where: fmt.Sprint("line ", row.Line), Cause: errOpenQuote}
	}
	return nil
}
