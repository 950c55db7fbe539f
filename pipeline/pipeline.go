// Package pipeline runs jobs: it finds their files, passes each through a
// reader, concurrent workers and a writer, and reports what became of every row.
package pipeline

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/pipeline/internal/convert"
	"github.com/trigpoint/trigpoint/pipeline/internal/lines"
	"github.com/trigpoint/trigpoint/schemas"
)

// Environment connects a run to its caller. The zero value has no standard input or output, and shows nothing.
type Environment struct {
	// Program is the caller's name and version, for reports.
	Program string
	// Stdin and Stdout serve for the file name "-".
	Stdin  io.Reader
	Stdout io.Writer
	// Progress is called as a file is read, in bytes, and as a long fit goes on. The total is 0 when it is unknown.
	Progress func(input string, done, total int64)
	// Phrase puts a question into words, with its answers as the caller's users would give them.
	// Without it they are given as a job's keys.
	Phrase func(schemas.Question) string
	// FileDone is called as each file ends, with the steps that it went through.
	FileDone func(steps []schemas.StepReport, file *schemas.FileReport)
	// RowNoted is called for each warned or rejected row, in order. A report has only the first few of each cause.
	RowNoted func(schemas.NotedRow)
}

// Convert runs a conversion job. The report always comes back, and has the exit
// code. The error is set when the run as a whole failed; a file's own is in the report.
func Convert(ctx context.Context, job *schemas.Job, env Environment) (*schemas.Report, error) {
	return newRun(ctx, "convert", &job.Options, env).convert(job)
}

func (r *run) convert(job *schemas.Job) (*schemas.Report, error) {
	r.report.Job = job
	return r.finish(func() error {
		if err := job.Validate(); err != nil {
			return err
		}
		if err := r.lock(job.Path); err != nil {
			return err
		}
		converter, err := r.converter(job)
		if err != nil {
			return err
		}
		r.givesWGS84, r.skipUnchanged, r.companion = converter.GivesWGS84(), job.SkipUnchanged, job.OutCrossCovariance
		r.compares = job.Compare
		return r.files(converter.Task)
	})
}

func (r *run) converter(job *schemas.Job) (*convert.Converter, error) {
	r.readsTables(job.CrossCovariance, pairsFile(job.Pairs))
	for _, step := range job.AllSteps() {
		r.resources = append(r.resources, step.Model)
	}
	// This only lists them.
	new(*job).ChangeSystemFiles(func(path string) string {
		r.resources = append(r.resources, path)
		return path
	})
	grids := r.library(job.GridDir, job.Path)
	converter, err := unlessInterrupted(r.ctx, func() (*convert.Converter, error) { return convert.New(job, grids) }, nil)
	if err == nil {
		r.addSteps(converter.Steps())
		_, namedGrids := r.grids.History()
		r.resources = append(r.resources, namedGrids...)
	}
	return converter, err
}

// Corners computes how far a conversion moves each corner of a graticule. With
// no output named, it writes to standard output. It returns as Convert does.
func Corners(ctx context.Context, job *schemas.CornersJob, env Environment) (*schemas.Report, error) {
	options := job.Options
	options.Input = schemas.List{standardStream}
	r := newRun(ctx, "corners", &options, env)
	r.report.CornersJob = job
	return r.finish(func() error {
		if err := job.Validate(); err != nil {
			return err
		}
		converter, err := r.converter(&job.Job)
		if err != nil {
			return err
		}
		graticule, err := converter.Graticule(job)
		if err != nil {
			return err
		}
		r.env.Stdin, r.stdinName = graticule.Table(), "the graticule"
		return r.files(graticule.Task)
	})
}

// Lines runs the inverse problem, the direct problem or a reduction on tables of lines. It returns as Convert does.
func Lines(ctx context.Context, job *schemas.LineJob, env Environment) (*schemas.Report, error) {
	r := newRun(ctx, string(job.Command), &job.Options, env)
	r.report.LineJob = job
	return r.finish(func() error {
		if err := job.Validate(); err != nil {
			return err
		}
		computer, err := lines.New(job)
		if err != nil {
			return err
		}
		r.addSteps(computer.Steps())
		r.reading, r.companion = computer.Reading(), job.OutCrossCovariance
		r.readsTables(append([]string{job.CrossCovariance, pairsFile(job.Pairs)}, job.Points...)...)
		r.readers = readers{others: job.Points, inputsName: lines.OfLines, othersName: lines.OfPoints}
		return r.files(computer.Task)
	})
}

// pairsFile is the path that the setting names, if it names one.
func pairsFile(pairs string) string {
	if pairs == schemas.AllPairs {
		return ""
	}
	return pairs
}

// library searches the given folders, then that of the job's file if it has one, then PROJ's.
func (r *run) library(dirs []string, jobPath string) *grid.Library {
	for _, dir := range dirs {
		if !isFolder(dir) {
			r.warnings = append(r.warnings, "the grid folder "+dir+" does not exist")
		}
	}
	if jobPath != "" {
		dirs = append(slices.Clone(dirs), filepath.Dir(jobPath))
	}
	r.grids = grid.NewLibrary(dirs...)
	return r.grids
}

// usageError is a fault in what was asked for, rather than in a file.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func isUsageError(err error) bool {
	_, isSetting := errors.AsType[*schemas.SettingError](err)
	_, isUsage := errors.AsType[usageError](err)
	return isSetting || isUsage
}

// Refuse records a run whose job could not be read, and writes any reports that the options ask for.
func Refuse(cause error, options *schemas.Options, env Environment) (*schemas.Report, error) {
	return newRun(context.Background(), "convert", options, env).finish(func() error { return usageError{cause} })
}
