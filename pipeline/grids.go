package pipeline

import (
	"context"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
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
	trial := withoutPairs(job)
	trial.MaxRejected = ""
	r := newRun(ctx, "convert", &trial.Options, env)
	err = flow.Guard(func() error { return r.findNeeds(trial, &needs) })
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
		err := r.findNeedsOf(input, converter.Task, needs)
		if r.ctx.Err() != nil {
			return context.Cause(r.ctx)
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s: %s", input, r.phraseError(err, new(schemas.FileReport))))
		}
	}
	return errors.Join(failures...)
}

func (r *run) findNeedsOf(input string, plan planner, needs *GridNeeds) error {
	sources, closeSources, err := r.openSheets(input, new(schemas.FileReport))
	if err != nil {
		return err
	}
	defer closeSources()
	for _, source := range sources {
		file := new(schemas.FileReport)
		task, err := plan(r.ctx, source, file)
		if err == nil {
			err = r.rehearse(source, task, file, nil)
		}
		if err = needs.takeNamed(err); file.MissingGrids != nil {
			needs.Missing.Add(*file.MissingGrids)
		} else if err != nil {
			return err
		}
	}
	return nil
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
