// Package flow moves batches of rows from a reader through workers to a writer, in order.
package flow

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// Task is what a command does to the rows of one table.
type Task struct {
	Layout schemas.Layout
	// ID names a row in reports.
	ID decode.Field
	// NewWorker returns a row function for one goroutine.
	NewWorker func() RowFunc
	// Sequential is set when a row may depend on those before it.
	Sequential bool
	// Plot says what the rows' marks show.
	Plot schemas.Plot
	// Steps describes what was done to the rows so far.
	Steps func() []schemas.StepReport
	// Stages, if set, returns the operations that rows have taken so far.
	Stages func() []route.Stage
	// Bindings returns those of the table, which the remarks beyond its first rows are checked against.
	Bindings func() []*bind.Binding
	// Lacks, if set, returns the grids that rows have been rejected for.
	Lacks func() schemas.MissingGrids
	// Finish, if set, adds notes to the report after the last row.
	Finish func(file *schemas.FileReport)
	// Companion, if set, writes a second table after the last row. It is published with the first.
	Companion func() (*results.Table, error)
	// Listing, if set, is what a report shows of the first rows.
	Listing *Listing
	// Map, if set, says how the results are drawn.
	Map func(schemas.MapUse) *schemas.Map
	// Readback, if set, says how the results are found in the output, which may be a workbook and may have other sheets of them.
	Readback func(inWorkbook, amongSheets bool) *Readback
}

// Readback is the way to read a task's own results. It is kept with the output, since the job may change before that is read.
type Readback struct {
	// Sheet is the input's, if it is a workbook.
	Sheet   string          `json:"sheet,omitempty"`
	Reading schemas.Reading `json:"reading"`
	// CRS names the System.
	CRS    string   `json:"crs"`
	System *crs.CRS `json:"-"`
	// Step is the size of the results' last decimal, in metres.
	Step float64 `json:"step"`
}

// RowFunc computes one row. An error rejects the row and no other.
type RowFunc func(row *schemas.Row, out *Outcome) error

// Outcome is what a RowFunc fills. It arrives empty.
type Outcome struct {
	Values results.Row
	// Warnings go into the row's note. Notices are said once for the file.
	Warnings, Notices []string
	// Remark goes into the note too, and so do the Unread cells that results replace. Neither changes the status.
	Remark string
	Unread []int
	// Operation is the datum change that the row got.
	Operation string
	// OutsideArea reports a point beyond a system's area of use.
	OutsideArea bool
	// Mark is nil unless the row is to be drawn. Its name, row and flag are filled in afterward.
	Mark *schemas.Mark
}

// Flow is one table on its way.
type Flow struct {
	Source  *reader.Source
	Task    *Task
	Sink    writer.Sink
	Workers int
	// Drawn adds the rows' marks to the task's plot.
	Drawn bool
	// Marked, if set, takes the rows' marks in order, in place of the plot. They are valid only during the call.
	Marked func([]schemas.Mark)
	// Noted, if set, takes each warned or rejected row, in order.
	Noted func(schemas.NotedRow)
	// ListedAs, if set, has the task's listing made, with numbers in that form.
	ListedAs *schemas.Writing
	// Written, if set, is called after each batch with the rows so far and the bytes read of a total.
	Written func(rows schemas.Counts, done, total int64) error
}

// interruptRows is how often a worker looks for an interrupt.
const interruptRows = 64

// slot carries one batch. A fixed number circulate, so memory does not depend on the file's size.
type slot struct {
	batch   schemas.Batch
	encoded []byte
	tally   tally
	read    int64
	done    chan struct{}
}

// Run processes every row, and adds what became of them to the report.
func (f *Flow) Run(ctx context.Context, file *schemas.FileReport) error {
	workers := f.Workers
	if f.Task.Sequential {
		workers = 1
	}
	// The spare ones keep the workers busy while the reader or the writer waits for a core.
	slots := 2*workers + 10
	free, work, ordered := make(chan *slot, slots), make(chan *slot, slots), make(chan *slot, slots)
	for range slots {
		free <- &slot{done: make(chan struct{}, 1)}
	}
	_, size := f.Source.Progress()
	var total tally
	group, groupCtx := errgroup.WithContext(ctx)
	start := func(stage func() error) { group.Go(func() error { return Guard(stage) }) }
	start(func() error { return f.read(groupCtx, free, work, ordered) })
	for range workers {
		start(func() error { return f.work(groupCtx, work) })
	}
	start(func() error { return f.write(groupCtx, ordered, free, &total, size) })
	err := group.Wait()
	total.report(file)
	if total.listed != nil {
		file.Results = f.Task.Listing.table(&f.Task.Layout, total.listed, total.rows.Total())
	}
	f.Task.stateAccuracy(file)
	f.Task.stateLacks(file)
	if err == nil && f.Task.Bindings != nil {
		for _, binding := range f.Task.Bindings() {
			file.Questions = append(file.Questions, binding.Reconsider(total.remarks)...)
		}
	}
	return err
}

// Guard turns a panic into an error, so that one file's trouble reaches the user as a message and stops no other.
func Guard(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error (%v); this is a fault in Trigpoint, not in the file: please report it", cause)
		}
	}()
	return do()
}

func (f *Flow) read(ctx context.Context, free <-chan *slot, work, ordered chan<- *slot) error {
	defer close(work)
	defer close(ordered)
	for {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case s := <-free:
			if err := f.Source.Next(&s.batch); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			s.read, _ = f.Source.Progress()
			work <- s
			ordered <- s
		}
	}
}

func (f *Flow) work(ctx context.Context, work <-chan *slot) error {
	w := newWorker(f.Source, f.Task)
	encoder := f.Sink.NewEncoder()
	if f.Drawn || f.Marked != nil {
		w.outcome.Mark = new(schemas.Mark)
	}
	lastListed := f.lastListed()
	for s := range work {
		encoded := s.encoded[:0]
		s.tally.reset()
		for w.scanner.Reset(&s.batch); w.scanner.Next(&w.row); {
			// A model of many stations takes a second or more over a batch.
			if w.row.Record%interruptRows == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			switch w.row.Kind {
			case schemas.Data:
				w.compute(&s.tally)
				if f.Noted != nil && w.result.Status != schemas.OK {
					s.tally.noted = append(s.tally.noted, w.noted())
				}
				if w.row.Record <= lastListed {
					s.tally.listed = append(s.tally.listed, f.Task.Listing.row(&f.Task.Layout, &w.row, &w.result, f.ListedAs))
				}
			case schemas.Passive:
				s.tally.addPassive(&w.row, &f.Source.Table)
			}
			var err error
			if encoded, err = encoder.Append(encoded, &w.row, &w.result); err != nil {
				return err
			}
		}
		if err := w.scanner.Err(); err != nil {
			return err
		}
		s.encoded = encoded
		s.done <- struct{}{}
	}
	return nil
}

func (f *Flow) write(ctx context.Context, ordered <-chan *slot, free chan<- *slot, total *tally, size int64) error {
	for s := range ordered {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-s.done:
		}
		total.merge(&s.tally)
		f.handOver(&s.tally)
		if _, err := f.Sink.Write(s.encoded); err != nil {
			return err
		}
		if f.Written != nil {
			if err := f.Written(total.rows, s.read, size); err != nil {
				return err
			}
		}
		free <- s
	}
	return nil
}

// handOver passes on what a batch has for each of its rows.
func (f *Flow) handOver(batch *tally) {
	for _, row := range batch.noted {
		row.Input, row.Sheet = f.Source.Table.Path, f.Source.Table.Sheet
		f.Noted(row)
	}
	if f.Marked != nil {
		f.Marked(batch.marks)
		return
	}
	for i := range batch.marks {
		f.Task.Plot.Add(&batch.marks[i])
	}
}

// Preview computes the first rows of a table, and returns their ids and results under their names.
func Preview(source *reader.Source, task *Task, options *schemas.Writing, file *schemas.FileReport) {
	const shown = 5
	names := []string{"row", "id"}
	for _, column := range task.Layout.Columns {
		names = append(names, column.Name)
	}
	rows := [][]string{names}
	w := newWorker(source, task)
	var total tally
	for _, w.row = range source.Table.Sample[:min(shown, len(source.Table.Sample))] {
		w.row.Doubts = slices.Clone(w.row.Doubts)
		w.compute(&total)
		line := []string{fmt.Sprint(w.row.Line), string(task.ID.Text(&w.row))}
		rows = append(rows, append(line, writer.Preview(task.Layout.Columns, w.result.Values, options)...))
	}
	file.Tables = append(file.Tables, schemas.TextTable{Title: "The first rows' results", Rows: rows})
	total.report(file)
	task.stateAccuracy(file)
}

// Each reads a whole table on one goroutine, for a command that needs all of it at once.
// It passes on the rows of data, and notes in the report any that stand beneath the table.
func Each(ctx context.Context, source *reader.Source, file *schemas.FileReport, use func(row *schemas.Row, fault error) error) error {
	var batch schemas.Batch
	var row schemas.Row
	scanner := source.NewScanner()
	var footer footerRows
	defer footer.report(file)
	for ctx.Err() == nil {
		if err := source.Next(&batch); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for scanner.Reset(&batch); scanner.Next(&row); {
			footer.see(&row)
			if row.Kind != schemas.Data {
				continue
			}
			if row.CutShort {
				warnOfCut(file, row.Line)
			}
			if err := use(&row, faultInShape(&row, source.Table.Header)); err != nil {
				return err
			}
		}
		if err := scanner.Err(); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// stateAccuracy says how good each route that rows took is.
func (t *Task) stateAccuracy(file *schemas.FileReport) {
	if t.Stages == nil {
		return
	}
	stages := t.Stages()
	for i := range file.Operations {
		group := &file.Operations[i]
		accuracy := plan.AccuracyOf(group.Cause, stages)
		group.Accuracy, group.AccuracyMetres = accuracy.Words, accuracy.Metres
	}
}

// stateLacks names all the missing grids at once, unless the commonest rejection does.
func (t *Task) stateLacks(file *schemas.FileReport) {
	if t.Lacks == nil {
		return
	}
	missing := t.Lacks()
	names := slices.Concat(missing.Published, missing.Others)
	if len(names) == 0 || len(file.Rejections) == 0 {
		return
	}
	file.MissingGrids = &missing
	if slices.ContainsFunc(names, func(name string) bool { return !strings.Contains(file.Rejections[0].Cause, name) }) {
		file.Warnings = append(file.Warnings, missing.String())
	}
}
