package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/trigpoint/trigpoint/pipeline/internal/convert"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// Rehearse is a dry run of Convert that takes every row through its steps. Its report has the counts, the routes and the
// missing grids of a real run, and the first rows' results. An answer to one of its questions is not narrowed to that
// question's table. It writes nothing, and returns as Convert does.
func Rehearse(ctx context.Context, job *schemas.Job, env Environment) (*schemas.Report, error) {
	trial := withoutPairs(job)
	trial.DryRun = true
	r := newRun(ctx, "convert", &trial.Options, env)
	r.rehearses = true
	return r.convert(trial)
}

// withoutPairs leaves out the covariance between points, which no row's own results depend on.
func withoutPairs(job *schemas.Job) *schemas.Job {
	trial := *job
	trial.CrossCovariance, trial.OutCrossCovariance, trial.Pairs = "", "", ""
	return &trial
}

func (r *run) rehearseSheets(t transfer, sheets []*sheetRun, file *schemas.FileReport) error {
	if _, err := r.settleFormat(t, sheets); err != nil {
		return err
	}
	file.Outputs = []schemas.FileDigest{{Path: t.output}}
	var failure error
	for _, s := range sheets {
		// The flow counts these rows again.
		var first schemas.FileReport
		flow.Preview(s.source, s.task, &r.options.Writing, &first)
		s.report.Tables = first.Tables
		err := r.rehearse(s.source, s.task, s.report, nil)
		if err == nil {
			r.finishReport(s)
		}
		failure = cmp.Or(failure, s.blame(err))
	}
	return failure
}

// rehearse takes a table's rows to no output. Their marks go to marked, if that is set.
func (r *run) rehearse(source *reader.Source, task *flow.Task, file *schemas.FileReport, marked func([]schemas.Mark)) error {
	sink, err := writer.New(io.Discard, schemas.CSV, &source.Table, &task.Layout, &r.options.Writing)
	if err != nil {
		return err
	}
	rows := r.newFlow(source, task, sink)
	rows.Marked = marked
	rows.Written = func(_ schemas.Counts, done, total int64) error {
		if r.env.Progress != nil {
			r.env.Progress(source.Table.Path, done, total)
		}
		return nil
	}
	if err := rows.Run(r.ctx, file); err != nil {
		return err
	}
	return r.checkRows(file)
}

// Locate says where a job's points lie, by their own system alone: it needs no target and no grid. A point on a local
// plane goes by the job's first model. Each mark has a longitude and a latitude on the point's own datum and the ellipse
// of the input's own uncertainty, and is flagged if it lies outside the system's area of use.
//
// A row that cannot be read has no mark. Nor has a table with a question open about what its numbers mean; the error
// lists such tables, and the others are located all the same.
func Locate(ctx context.Context, job *schemas.Job, env Environment, each func(*schemas.Mark)) error {
	r := newRun(ctx, "convert", &schemas.Options{Input: job.Input, Reading: job.Reading}, env)
	return flow.Guard(func() error {
		locator, err := convert.NewLocator(job, r.library(job.GridDir, job.Path))
		if err != nil {
			return err
		}
		inputs, err := r.inputs()
		for _, input := range inputs {
			err = errors.Join(err, r.locate(input, locator, each))
		}
		return cmp.Or(context.Cause(ctx), err)
	})
}

func (r *run) locate(input string, locator *convert.Locator, each func(*schemas.Mark)) (failures error) {
	sources, closeSources, err := r.openSheets(input, new(schemas.FileReport))
	if err != nil {
		return err
	}
	defer closeSources()
	marked := func(marks []schemas.Mark) {
		for i := range marks {
			marks[i].File = input
			each(&marks[i])
		}
	}
	for _, source := range sources {
		task, err := locator.Task(source)
		if err == nil {
			err = r.rehearse(source, task, new(schemas.FileReport), marked)
		}
		failures = errors.Join(failures, err)
	}
	return failures
}
