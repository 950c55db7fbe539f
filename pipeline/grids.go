package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// GridNeeds are the grids that a job's rows call for.
type GridNeeds struct {
	// AtHand has paths.
	AtHand  []string
	Missing schemas.MissingGrids
	// IsPartial reports that the job names a missing grid, without which its rows cannot be tried.
	IsPartial bool
}

// Grids takes every row of a job through its steps, and writes nothing. The
// error is that of a job or a file which could not be converted even with the grids.
func Grids(ctx context.Context, job *schemas.Job, env Environment) (needs GridNeeds, err error) {
	trial := *job
	trial.CrossCovariance, trial.OutCrossCovariance, trial.Pairs, trial.MaxRejected = "", "", "", ""
	r := newRun(ctx, "convert", &trial.Options, env)
	err = flow.Guard(func() error { return r.findNeeds(&trial, &needs) })
	if r.grids != nil {
		_, needs.AtHand = r.grids.History()
	}
	return needs, err
}

func (r *run) findNeeds(job *schemas.Job, needs *GridNeeds) error {
	if err := job.Validate(); err != nil {
		return err
	}
	converter, err := r.converter(job)
	if err != nil {
		return needs.takeNamed(err)
	}
	inputs, err := r.inputs()
	if err != nil {
		return err
	}
	var failures []error
	for _, input := range inputs {
		file := new(schemas.FileReport)
		err := needs.takeNamed(r.rehearse(input, converter.Task, file))
		switch {
		case r.ctx.Err() != nil:
			return context.Cause(r.ctx)
		case file.MissingGrids != nil:
			needs.Missing.Add(*file.MissingGrids)
		case err != nil:
			failures = append(failures, fmt.Errorf("%s: %s", input, r.phraseError(err, file)))
		}
	}
	return errors.Join(failures...)
}

// takeNamed returns the error, unless that is about a published grid which the job names.
func (n *GridNeeds) takeNamed(err error) error {
	missing, isMissing := errors.AsType[*route.MissingError](err)
	if !isMissing {
		return err
	}
	n.Missing.Add(schemas.MissingGrids{Published: missing.Published})
	n.IsPartial = true
	return nil
}

// rehearse converts a file to no output.
func (r *run) rehearse(input string, plan planner, file *schemas.FileReport) error {
	source, closeSource, err := r.open(input, file)
	if err != nil {
		return err
	}
	defer closeSource()
	task, err := plan(r.ctx, source, file)
	if err != nil {
		return err
	}
	sink, err := writer.New(io.Discard, schemas.CSV, &source.Table, &task.Layout, &r.options.Writing)
	if err != nil {
		return err
	}
	rows := flow.Flow{Source: source, Task: task, Sink: sink, Workers: runtime.GOMAXPROCS(0)}
	rows.Written = func(_ schemas.Counts, done, total int64) error {
		if r.env.Progress != nil {
			r.env.Progress(input, done, total)
		}
		return nil
	}
	if err := rows.Run(r.ctx, file); err != nil {
		return err
	}
	return r.checkRows(file)
}
