package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/compare"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/reader"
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
		system, err := crs.Parse(job.CRS)
		if err != nil {
			return &schemas.SettingError{Key: "crs", Err: err}
		}
		steps := []schemas.StepReport{plan.DescribeSystem("points in", system)}
		t := transfer{input: job.Input[0], output: cmp.Or(job.Output, standardStream)}
		if format, err := writer.FormatOf(t.output); t.output != standardStream && (err != nil || format == schemas.GeoJSON) {
			return usagef("%s: the changes are written to a .csv or an .xlsx file", t.output)
		}
		r.readsTables(job.Old)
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

func (r *run) compare(t transfer, job *schemas.CompareJob, system *crs.CRS, file *schemas.FileReport) error {
	file.Input.SHA256 = r.digest(t.input)
	way, comparison := &compare.Way{Reading: job.Reading, System: system}, &compare.Comparison{System: system, Tolerance: job.Tolerance}
	load := func(path string, into *schemas.FileReport) (*compare.Table, error) {
		source, closeSource, err := r.open(path, into)
		if err != nil {
			return nil, err
		}
		defer closeSource()
		return compare.Load(r.ctx, source, way, into)
	}
	var old schemas.FileReport
	var err error
	if comparison.New, err = load(t.input, file); err != nil {
		return err
	}
	sameKey := func(key string) string { return key }
	comparison.Old, err = load(job.Old, &old)
	if questions, isQuestions := errors.AsType[schemas.Questions](err); isQuestions {
		return bind.AboutFile(job.Old, questions, sameKey)
	} else if err != nil {
		return fmt.Errorf("the old file %s: %w", job.Old, err)
	}
	file.Questions = append(file.Questions, bind.AboutFile(job.Old, old.Questions, sameKey)...)
	for _, warning := range old.Warnings {
		file.Warnings = append(file.Warnings, job.Old+": "+warning)
	}
	if system.Unit.Metres != 1 {
		file.Notes = append(file.Notes, "the table's lengths are in the system's unit, the "+system.Unit.Name)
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
	r.report.Moves.Merge(plot, filepath.Base(file.Input.Path)+" against "+filepath.Base(job.Old))
	return r.publish(file, out)
}

// recall reads a job's own output for a comparison. The table is nil if that cannot be done, and the report then says why.
func (r *run) recall(t transfer, s *sheetRun, which string) *compare.Table {
	way := s.task.Readback(t.format == schemas.XLSX, len(s.siblings) > 1)
	_, err := os.Stat(t.output)
	switch {
	case t.output == standardStream || t.format == schemas.GeoJSON:
		err = errors.New("only a .csv or an .xlsx file can be read again")
	case way == nil:
		err = errors.New("the points have no names; give the column that has them the role id")
	case errors.Is(err, fs.ErrNotExist):
		s.report.Notes = append(s.report.Notes, "there is no earlier output to compare with")
		return nil
	}
	var table *compare.Table
	if err == nil {
		table, err = unlessInterrupted(r.ctx, func() (*compare.Table, error) {
			source, err := reader.Open(t.output, &way.Reading)
			if err != nil {
				return nil, err
			}
			defer source.Close()
			return compare.Load(r.ctx, source, &compare.Way{Reading: way.Reading, System: way.System, IsOwnOutput: true}, new(schemas.FileReport))
		}, nil)
	}
	if questions, isQuestions := errors.AsType[schemas.Questions](err); isQuestions && questions[0].Code == schemas.AskSheet {
		s.report.Notes = append(s.report.Notes, "the earlier output has no such sheet to compare with")
	} else if err != nil {
		s.report.Warnings = append(s.report.Warnings, fmt.Sprintf("the %s output cannot be compared: %v", which, err))
	}
	if err != nil {
		return nil
	}
	return table
}

// publishComparing reads the output before it is replaced and after, so that both are rounded alike.
func (r *run) publishComparing(t transfer, sheets []*sheetRun, publish func() error) error {
	earlier := make([]*compare.Table, len(sheets))
	for i, s := range sheets {
		earlier[i] = r.recall(t, s, "earlier")
	}
	if err := publish(); err != nil {
		return err
	}
	for i, s := range sheets {
		if earlier[i] == nil {
			continue
		}
		if current := r.recall(t, s, "new"); current != nil {
			comparison := compare.Comparison{Old: earlier[i], New: current, System: s.task.Readback(false, false).System}
			changes, plot := comparison.Summarise(t.output)
			s.report.Changes = changes
			r.report.Moves.Merge(plot, s.name(t)+" against its last output")
		}
	}
	return nil
}
