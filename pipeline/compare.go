package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/compare"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// Compare lists the points that were added, removed or moved between two tables. With no
// output named, it writes to standard output. It returns as Convert does.
func Compare(ctx context.Context, job *schemas.CompareJob, env Environment) (*schemas.Report, error) {
	r := newRun(ctx, "compare", &job.Options, env)
	r.report.CompareJob = job
	return r.finish(func() error {
		if err := job.Validate(); err != nil {
			return err
		}
		system, err := crs.Load(job.CRS)
		if err != nil {
			return &schemas.SettingError{Key: "crs", Err: err}
		}
		steps := []schemas.StepReport{plan.DescribeSystem("points in", system)}
		t := transfer{input: job.Input[0], output: cmp.Or(job.Output, standardStream)}
		if format, err := writer.FormatOf(t.output); t.output != standardStream && (err != nil || format != schemas.CSV && format != schemas.XLSX) {
			return usagef("%s: the changes are written to a .csv or an .xlsx file", t.output)
		}
		r.readsTables(job.Old)
		r.readers = readers{inputs: job.Input, others: []string{job.Old}, inputsName: newTable, othersName: oldTable}
		if err := r.refuseClashes([]transfer{t}); err != nil {
			return err
		}
		r.addSteps(steps)
		r.removeLeftovers([]transfer{t})
		r.record(t.input, func(file *schemas.FileReport) ([]schemas.StepReport, error) {
			return steps, r.compare(t, job, system, file)
		})
		return context.Cause(ctx)
	})
}

// The names by which a setting is given to one side.
const (
	oldTable = "old-table"
	newTable = "new-table"
)

func (r *run) compare(t transfer, job *schemas.CompareJob, system *crs.CRS, file *schemas.FileReport) error {
	file.Input.SHA256 = r.digest(t.input)
	comparison := &compare.Comparison{System: system, Tolerance: job.Tolerance}
	var old schemas.FileReport
	var newErr, oldErr error
	comparison.New, newErr = r.loadCompared(t.input, job.Of(newTable, ""), system, file)
	oldReading := job.Reading
	oldReading.Sheet, oldReading.SheetIsHint = cmp.Or(job.OldSheet, job.Sheet), job.OldSheet == ""
	comparison.Old, oldErr = r.loadCompared(job.Old, oldReading.Of(oldTable, ""), system, &old)
	newQuestions, areNew := errors.AsType[schemas.Questions](newErr)
	oldQuestions, areOld := errors.AsType[schemas.Questions](oldErr)
	switch {
	case newErr != nil && !areNew:
		return newErr
	case areNew || areOld:
		return append(newQuestions, bind.AboutFile(job.Old, oldQuestions, keyForOld)...)
	case oldErr != nil:
		return fmt.Errorf("the old file %s: %w", job.Old, oldErr)
	}
	file.Questions = append(file.Questions, bind.AboutFile(job.Old, old.Questions, keyForOld)...)
	if earlier, later := comparison.Old.Binding, comparison.New.Binding; earlier != nil && later != nil {
		file.Questions = append(file.Questions, bind.Disagreements([]bind.Member{{Binding: earlier, File: job.Old}, {Binding: later}})...)
	}
	for _, warning := range old.Warnings {
		file.Warnings = append(file.Warnings, job.Old+": "+warning)
	}
	if system.Unit.Metres != 1 || system.Kind == crs.Local {
		file.Notes = append(file.Notes, "the output's lengths are in "+results.Plural(system.Unit))
	}
	comparison.Count(file)
	changes, plot := comparison.Summarise(job.Old)
	file.Changes = changes
	table, err := comparison.Results(job.Prefix)
	if err = cmp.Or(err, r.checkRows(file)); err != nil || r.options.DryRun {
		return err
	}
	r.phraseDoubts(file)
	out, err := r.writeTable(t.output, table, file)
	if err != nil {
		return err
	}
	defer out.Discard()
	r.report.Moves.Merge(plot, nameBeside(file.Input.Path, job.Old)+" against "+nameBeside(job.Old, file.Input.Path))
	return r.publish(file, out)
}

func (r *run) loadCompared(path string, reading *schemas.Reading, system *crs.CRS, into *schemas.FileReport) (*compare.Table, error) {
	way := &compare.Way{Reading: *reading, System: system}
	r.reading = &way.Reading
	source, closeSource, err := r.open(path, into)
	if err != nil {
		return nil, err
	}
	defer closeSource()
	return compare.Load(r.ctx, source, way, into)
}

func keyForOld(key string) string {
	if key == "sheet" {
		return "old_sheet"
	}
	return key
}

// nameBeside adds a file's folder to its name where the other's is the same.
func nameBeside(path, other string) string {
	if name := filepath.Base(path); name != filepath.Base(other) || path == other {
		return name
	}
	return fmt.Sprintf("%s in %s", filepath.Base(path), filepath.Base(filepath.Dir(identity(path))))
}
