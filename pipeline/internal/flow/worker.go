package flow

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/trigpoint/trigpoint/pipeline/internal/columns"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// worker holds one goroutine's buffers.
type worker struct {
	task    *Task
	process RowFunc
	scanner *reader.Scanner
	shape   rowShape
	row     schemas.Row
	outcome Outcome
	result  schemas.Result
	_       cpu.CacheLinePad // Two workers must not share a line.
}

func newWorker(source *reader.Source, task *Task) *worker {
	return &worker{task: task, process: task.NewWorker(), scanner: source.NewScanner(), shape: newRowShape(&source.Table)}
}

// compute sets the result of the current row, and counts it.
func (w *worker) compute(t *tally) {
	out, row := &w.outcome, &w.row
	out.Values, out.Warnings, out.Notices, out.Operation = out.Values[:0], out.Warnings[:0], out.Notices[:0], ""
	err := w.shape.fault(row)
	if err == nil {
		err = w.process(row, out)
	}
	if doubt := w.shape.doubt(row); doubt != "" {
		out.Warnings = append(out.Warnings, doubt)
	}
	var note string
	switch {
	case err != nil:
		w.result.Status, note = schemas.Rejected, err.Error()+w.replacedCells()
		out.Values = out.Values[:0]
		out.Values.Blanks(len(w.task.Layout.Columns) - 2)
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
	if err == nil && out.Operation != "" {
		t.operations.find(out.Operation).Count++
	}
	if out.Mark != nil {
		if err == nil {
			out.Mark.ID, out.Mark.Row, out.Mark.Flagged = ShortID(w.task.ID.Text(row)), row.Line, out.Mark.Flagged || len(out.Warnings) > 0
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

// causeOf leaves out the value, so that rows with the same kind of fault are counted together.
func causeOf(err error) string {
	if fault, inCell := errors.AsType[*columns.CellError](err); inCell {
		return fault.Column + ": " + fault.Cause.Error()
	}
	return err.Error()
}

// replacedCells lists the cells that empty results are about to replace, so that a rejected row loses nothing.
func (w *worker) replacedCells() string {
	if w.task.Layout.Places == nil {
		return ""
	}
	kept := make([]bool, len(w.shape.header))
	for _, place := range w.task.Layout.Places {
		if !place.IsResult {
			kept[place.Index] = true
		}
	}
	var cells []string
	for i, name := range w.shape.header {
		if text := w.row.Cell(i).UTF8(); !kept[i] && len(text) > 0 {
			cells = append(cells, fmt.Sprintf("%s=%s", name, text))
		}
	}
	if cells == nil {
		return ""
	}
	return " [the row had " + strings.Join(cells, " | ") + "]"
}
