package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// sheetRun is one table of an input on its way. Only a workbook can have more than one.
type sheetRun struct {
	source *reader.Source
	task   *flow.Task
	// report is the file's own unless it has siblings besides itself.
	report   *schemas.FileReport
	siblings []*reader.Source
	// readback is nil unless the output may be compared with another, now or later.
	readback *flow.Readback
}

func (s *sheetRun) name(t transfer) string {
	if len(s.siblings) == 1 {
		return s.report.Input.Path
	}
	return fmt.Sprintf("%s, sheet %q", t.input, s.source.Table.Sheet)
}

// blame names the sheet in an error, where there are several.
func (s *sheetRun) blame(err error) error {
	if len(s.siblings) == 1 {
		return err
	}
	return schemas.InSheet(s.source.Table.Sheet, err)
}

// file takes one input to its output, and returns the steps that its rows went through.
func (r *run) file(t transfer, plan planner, file *schemas.FileReport) (steps []schemas.StepReport, err error) {
	file.Input.SHA256 = r.digest(t.input)
	if steps, skipped := r.skip(t, file); skipped {
		return steps, nil
	}
	sources, closeSources, err := r.openSheets(t.input, file)
	if err != nil {
		return nil, err
	}
	defer closeSources()
	sheets, err := r.planSheets(sources, plan, file)
	if err != nil {
		return nil, err
	}
	switch {
	case r.rehearses:
		err = r.rehearseSheets(t, sheets, file)
	case r.options.DryRun:
		file.Outputs = []schemas.FileDigest{{Path: t.output}}
		for _, s := range sheets {
			flow.Preview(s.source, s.task, &r.options.Writing, s.report)
			err = cmp.Or(err, s.blame(r.checkRows(s.report)))
		}
	default:
		err = r.stream(t, sheets, file)
	}
	for _, s := range sheets {
		steps = mergeSteps(steps, s.task.Steps())
	}
	for _, sheet := range file.Sheets {
		file.Rows.Add(sheet.Rows)
	}
	if err == nil {
		r.remember(t, steps, file, sheets)
	}
	return steps, err
}

// planSheets makes each table's task. It asks the questions of all at once.
func (r *run) planSheets(sources []*reader.Source, plan planner, file *schemas.FileReport) (sheets []*sheetRun, err error) {
	if len(sources) > 1 {
		if r.companion != "" {
			return nil, fmt.Errorf("%s can be written for one sheet only, and %d get results", r.companion, len(sources))
		}
		file.Form, file.Sheets = fmt.Sprintf("%d sheets", len(sources)), make([]schemas.FileReport, len(sources))
	}
	var questions schemas.Questions
	for i, source := range sources {
		s := &sheetRun{source: source, report: file, siblings: sources}
		if file.Sheets != nil {
			s.report = &file.Sheets[i]
			s.report.Input, s.report.Sheet = file.Input, source.Table.Sheet
		}
		describe(source, s.report)
		s.task, err = plan(r.ctx, source, s.report)
		if own, isQuestions := errors.AsType[schemas.Questions](s.blame(err)); isQuestions {
			questions = append(questions, own...)
		} else if err != nil {
			return nil, s.blame(err)
		}
		if source.Table.Dialect.DecimalComma {
			s.report.Form += "; decimal commas"
		}
		sheets = append(sheets, s)
	}
	if questions != nil {
		return nil, questions
	}
	return sheets, nil
}

// settleFormat returns the output's, and fits the tables to it.
func (r *run) settleFormat(t transfer, sheets []*sheetRun) (format schemas.Format, err error) {
	target := r.target(t)
	target.Replacing, target.Tables = sheets[0].task.Layout.Places != nil, len(sheets)
	for _, s := range sheets {
		if format, err = target.Prepare(&s.source.Table); err != nil {
			return "", err
		}
	}
	return format, nil
}

func (r *run) stream(t transfer, sheets []*sheetRun, file *schemas.FileReport) (err error) {
	if t.format, err = r.settleFormat(t, sheets); err != nil {
		return err
	}
	var tables []*schemas.Table
	var layouts []*schemas.Layout
	for _, s := range sheets {
		if use := writer.MapUse(t.format, &s.source.Table); use != schemas.NoMap && s.task.Map != nil {
			s.task.Layout.Map = s.task.Map(use)
		}
		if r.keepsReceipts() {
			s.readback = s.task.Readback(t.format == schemas.XLSX, len(sheets) > 1)
		}
		tables, layouts = append(tables, &s.source.Table), append(layouts, &s.task.Layout)
	}
	out, err := r.create(t.output)
	if err != nil {
		return err
	}
	defer out.Discard()
	sinks, err := writer.NewSheets(out, t.format, tables, layouts, &r.options.Writing)
	if err != nil {
		return err
	}
	for _, sink := range sinks {
		defer writer.Discard(sink)
	}
	outputs := []*output{out}
	for i, s := range sheets {
		if err := r.flow(t, s, sinks[i], out); err != nil {
			return s.blame(err)
		}
		if s.task.Companion != nil {
			companion, err := r.writeCompanion(s)
			if err != nil {
				return err
			}
			defer companion.Discard()
			outputs = append(outputs, companion)
		}
		if err := r.finishSheet(s, sinks[i]); err != nil {
			return err
		}
	}
	publish := func() error { return r.publish(file, outputs...) }
	wasEdited := r.keepsReceipts() && r.wasEdited(t.output)
	if r.compares {
		err = r.publishComparing(t, sheets, publish)
	} else {
		err = publish()
	}
	if wasEdited && err == nil {
		r.report.Notes = append(r.report.Notes, t.output+" had been edited or saved again since the last run, and has been replaced; keep your own copies under other names")
	}
	for _, s := range sheets {
		if err == nil {
			r.report.Plot.Merge(&s.task.Plot, s.name(t))
		}
	}
	return err
}

func (r *run) newFlow(source *reader.Source, task *flow.Task, sink writer.Sink) *flow.Flow {
	return &flow.Flow{Source: source, Task: task, Sink: sink, Workers: cmp.Or(r.options.Workers, runtime.GOMAXPROCS(0)), Noted: r.env.RowNoted}
}

// flow takes one table's rows to the output.
func (r *run) flow(t transfer, s *sheetRun, sink writer.Sink, out *output) error {
	rows := r.newFlow(s.source, s.task, sink)
	rows.Drawn = r.drawsPlot()
	if len(r.options.Report) > 0 {
		rows.ListedAs = &r.options.Writing
	}
	rows.Written = func(rows schemas.Counts, done, total int64) error {
		if r.env.Progress != nil {
			r.env.Progress(t.input, done, total)
		}
		// Standard output flows as soon as the file can no longer fail for its rows.
		if t.output == standardStream && rows.OK+rows.Warned > 0 && r.options.MaxRejected == "" && len(s.siblings) == 1 {
			return out.Commit()
		}
		return nil
	}
	return cmp.Or(rows.Run(r.ctx, s.report), context.Cause(r.ctx), r.checkRows(s.report))
}

func (r *run) writeCompanion(s *sheetRun) (*output, error) {
	table, err := s.task.Companion()
	if err != nil {
		return nil, err
	}
	return r.writeTable(r.companion, table, s.report)
}

// finishReport adds what can be said only after the last row.
func (r *run) finishReport(s *sheetRun) {
	if s.task.Finish != nil {
		s.task.Finish(s.report)
	}
	s.report.Questions = append(s.report.Questions, r.idleWriting(s.task.Layout.Columns)...)
}

func (r *run) finishSheet(s *sheetRun, sink writer.Sink) error {
	r.finishReport(s)
	r.phraseDoubts(s.report)
	run := *r.report
	run.Steps = mergeSteps(nil, s.task.Steps())
	return sink.Finish(&run, s.report)
}

// checkRows fails a file that has no good rows, or more bad ones than the job allows.
func (r *run) checkRows(file *schemas.FileReport) error {
	total := file.Rows.Total()
	limit, _ := r.options.RejectionLimit(total)
	if total == 0 {
		return errors.New("it has no rows of data")
	} else if file.Rows.Rejected < total && (file.Rows.Rejected <= limit || r.options.DryRun && !r.rehearses) {
		return nil
	}
	commonest := file.Rejections[0].Examples[0]
	if file.Rows.Rejected == total {
		return fmt.Errorf("every row was rejected; row %d: %s", commonest.Row, commonest.Note)
	}
	return fmt.Errorf("%d of its %d rows were rejected, more than max_rejected (%s) allows; row %d: %s",
		file.Rows.Rejected, total, r.options.MaxRejected, commonest.Row, commonest.Note)
}
