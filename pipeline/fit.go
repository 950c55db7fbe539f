package pipeline

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/pipeline/internal/fitting"
	"github.com/trigpoint/trigpoint/schemas"
)

// Fit fits a model to common points, and writes it if the job has an output. It returns as Convert does.
func Fit(ctx context.Context, job *schemas.FitJob, env Environment) (*schemas.Report, error) {
	r := newRun(ctx, "fit", &job.Options, env)
	r.report.FitJob = job
	return r.finish(func() error {
		if err := job.Validate(); err != nil {
			return err
		}
		fitter, err := fitting.New(job)
		if err != nil {
			return err
		}
		r.addSteps(fitter.Steps())
		r.companion = job.Residuals
		r.readsTables(job.CheckLines, job.CrossCovariance)
		t := transfer{input: job.Input[0], output: job.Output}
		if err := r.refuseClashes([]transfer{t}); err != nil {
			return err
		}
		r.removeLeftovers([]transfer{t})
		r.record(t.input, func(file *schemas.FileReport) ([]schemas.StepReport, error) {
			return fitter.Steps(), r.fit(t, fitter, file)
		})
		return context.Cause(ctx)
	})
}

func (r *run) fit(t transfer, fitter *fitting.Fitter, file *schemas.FileReport) error {
	file.Input.SHA256 = r.digest(t.input)
	source, closeSource, err := r.open(t.input, file)
	if err != nil {
		return err
	}
	defer closeSource()
	fitter.Progress = func(done, total int64) error {
		if r.env.Progress != nil && r.ctx.Err() == nil {
			r.env.Progress(t.input, done, total)
		}
		return context.Cause(r.ctx)
	}
	// A fit that is left behind goes on with a report of its own.
	own := *file
	own.Notes, own.Warnings = slices.Clone(file.Notes), slices.Clone(file.Warnings)
	model, err := unlessInterrupted(r.ctx, func() (*schemas.Model, error) { return fitter.Fit(r.ctx, source, &own) }, nil)
	if r.ctx.Err() != nil {
		return context.Cause(r.ctx)
	}
	if *file = own; err != nil || r.options.DryRun {
		return err
	}
	var outputs []*output
	if model.Program = r.env.Program; t.output == "" {
		file.Notes = append(file.Notes, "the model was not saved; -o MODEL.json does that")
	} else {
		out, err := r.writeModel(t.output, model)
		if err != nil {
			return err
		}
		defer out.Discard()
		outputs = append(outputs, out)
	}
	if r.companion != "" {
		out, err := r.writeTable(r.companion, fitter.Residuals(), file)
		if err != nil {
			return err
		}
		defer out.Discard()
		outputs = append(outputs, out)
	}
	r.report.Plot.Merge(fitter.Plot(), file.Input.Path)
	return r.publish(file, outputs...)
}

func (r *run) writeModel(path string, model *schemas.Model) (*output, error) {
	text, err := json.MarshalIndent(model, "", " ")
	if err == nil {
		// A model that could not be opened again must not be saved.
		_, err = schemas.ParseModel(text)
	}
	if err != nil {
		return nil, fmt.Errorf("the model cannot be saved: %w", err)
	}
	out, err := r.create(path)
	if err != nil {
		return nil, err
	}
	if _, err := out.Write(append(text, '\n')); err != nil {
		out.Discard()
		return nil, err
	}
	return out, nil
}
