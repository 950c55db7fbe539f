package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/internal/filelock"
	"github.com/trigpoint/trigpoint/pipeline/internal/convert"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// run is one execution of a command.
type run struct {
	ctx     context.Context
	options *schemas.Options
	// reading is the part of the options that applies to the inputs.
	reading *schemas.Reading
	env     Environment
	report  *schemas.Report
	grids   *grid.Library

	// resources are files besides the inputs that are read, and companion is one besides the outputs that is written.
	resources []string
	companion string
	// tables are the resources that are read again for each input. watch has those of the present one, and the input.
	tables  []string
	watch   watch
	readers readers
	// unmatched has the exceptions to their settings that no table has taken yet.
	unmatched schemas.Reading
	// warnings concern every file.
	warnings                            []string
	givesWGS84, skipUnchanged, compares bool
	// rehearses is set in a dry run that takes every row through its steps.
	rehearses bool

	// stdinName stands in reports for "-" when the command makes its own input.
	stdinName string
	jobFile   *os.File
	// withholdReports is set when they would overwrite another run's, or a file that is read.
	withholdReports bool
	// misused is set when a file showed that the command lacks something.
	misused bool
	digests map[string]string
}

// planner makes the task for one table.
type planner func(ctx context.Context, source *reader.Source, file *schemas.FileReport) (*flow.Task, error)

func newRun(ctx context.Context, command string, options *schemas.Options, env Environment) *run {
	env.Program = cmp.Or(env.Program, "trigpoint")
	if env.Phrase == nil {
		env.Phrase = phraseForJob
	}
	if env.Stdout == nil {
		env.Stdout = io.Discard
	}
	return &run{ctx: ctx, options: options, reading: &options.Reading, env: env, digests: map[string]string{}, report: &schemas.Report{
		Version: schemas.ReportVersion, Program: env.Program, EPSGVersion: crs.RegistryVersion(), Command: command, Started: time.Now(),
		Steps: []schemas.StepReport{}, Resources: []schemas.FileDigest{}, Files: []schemas.FileReport{},
	}}
}

// lock keeps a second run of the same job out. The lock is on the job's own file, so there is nothing to leave behind.
func (r *run) lock(jobPath string) (err error) {
	if jobPath == "" {
		return nil
	}
	r.resources = append(r.resources, jobPath)
	if r.options.DryRun {
		return nil
	}
	if r.jobFile, err = os.Open(jobPath); err == nil && !filelock.TryLock(r.jobFile) {
		r.withholdReports = true
		return fmt.Errorf("%s is already running in another process; wait for that run to end", jobPath)
	}
	return err
}

func (r *run) readsTables(paths ...string) {
	r.tables, r.resources = append(r.tables, paths...), append(r.resources, paths...)
}

// files runs the task over every input. One that fails stops no other.
func (r *run) files(plan planner) error {
	r.noteOrphans()
	transfers, err := r.transfers()
	if err != nil {
		return err
	}
	r.removeLeftovers(transfers)
	for _, t := range transfers {
		r.readers.inputs = append(r.readers.inputs, t.input)
	}
	r.readers.isOpen = slices.ContainsFunc(r.options.Input, func(given string) bool { return isFolder(given) || isPattern(given) })
	for _, t := range transfers {
		if r.ctx.Err() != nil {
			break
		}
		r.record(t.input, func(file *schemas.FileReport) ([]schemas.StepReport, error) { return r.file(t, plan, file) })
	}
	return context.Cause(r.ctx)
}

// record does the work on one input, and enters its outcome in the report.
func (r *run) record(input string, work func(file *schemas.FileReport) ([]schemas.StepReport, error)) {
	started := time.Now()
	r.watch = watchFiles(append([]string{input}, r.tables...)...)
	if input == standardStream {
		input = cmp.Or(r.stdinName, input)
	}
	file := schemas.FileReport{Input: schemas.FileDigest{Path: input}, Warnings: slices.Clone(r.warnings)}
	var steps []schemas.StepReport
	err := flow.Guard(func() (err error) {
		steps, err = work(&file)
		return err
	})
	r.phraseDoubts(&file)
	for i := range file.Sheets {
		r.phraseDoubts(&file.Sheets[i])
		if file.Sheets[i].Verdict = verdictOn(&file.Sheets[i]); err != nil {
			file.Sheets[i].Verdict = schemas.Failed
		}
	}
	if err != nil {
		// A file that changed may seem damaged in any way.
		err = cmp.Or(context.Cause(r.ctx), r.watch.check(), err)
		file.Verdict, file.Error, file.Outputs = schemas.Failed, r.phraseError(err, &file), nil
		_, isUsage := errors.AsType[convert.UsageError](err)
		r.misused = r.misused || isUsage || isReadAsError(err) || slices.ContainsFunc(file.Questions, asksForSource)
	} else if file.Verdict == "" {
		file.Verdict = verdictOn(&file)
	}
	file.Seconds = time.Since(started).Seconds()
	r.addSteps(steps)
	r.report.Files = append(r.report.Files, file)
	if r.env.FileDone != nil {
		r.env.FileDone(steps, &file)
	}
}

func verdictOn(file *schemas.FileReport) schemas.Verdict {
	switch {
	case file.Rows.Rejected > 0:
		return schemas.WithRejected
	case file.Rows.Warned > 0 || len(warningsOf(file)) > 0:
		return schemas.WithWarnings
	}
	return schemas.Succeeded
}

// warningsOf includes those of the file's sheets.
func warningsOf(file *schemas.FileReport) []string {
	warnings := slices.Clone(file.Warnings)
	for _, sheet := range file.Sheets {
		warnings = append(warnings, sheet.Warnings...)
	}
	return warnings
}

// addSteps merges a file's steps into the run's, keeping their order.
func (r *run) addSteps(steps []schemas.StepReport) {
	r.report.Steps = mergeSteps(r.report.Steps, steps)
}

// mergeSteps puts each new step just before the next one that is already there.
func mergeSteps(merged, steps []schemas.StepReport) []schemas.StepReport {
	at := len(merged)
	for _, step := range slices.Backward(steps) {
		if known := slices.IndexFunc(merged, func(other schemas.StepReport) bool { return other.Description == step.Description }); known >= 0 {
			at = min(at, known)
		} else {
			merged = slices.Insert(merged, at, step)
		}
	}
	return merged
}

func (r *run) removeLeftovers(transfers []transfer) {
	if r.options.DryRun {
		return
	}
	written := append(slices.Clone(r.options.Report), r.companion)
	for _, t := range transfers {
		written = append(written, t.output)
	}
	cleaned := map[string]bool{}
	for _, path := range written {
		if dir := filepath.Dir(path); path != "" && path != standardStream && !cleaned[dir] {
			cleaned[dir] = true
			writer.RemoveLeftovers(dir)
		}
	}
}

// finish does the run's work, gives the verdict, and writes the reports whatever it is.
func (r *run) finish(work func() error) (*schemas.Report, error) {
	r.unmatched.For = r.options.For
	err := flow.Guard(work)
	r.noteUnmatched()
	if r.jobFile != nil {
		defer r.jobFile.Close()
	}
	r.judge(err)
	if len(r.options.Report) > 0 && !r.options.DryRun && !r.withholdReports {
		if reportErr := flow.Guard(r.writeReports); reportErr != nil && err == nil {
			err = reportErr
			r.judge(err)
		}
	}
	return r.report, err
}

func (r *run) judge(err error) {
	report := r.report
	report.Seconds, report.Rows = time.Since(report.Started).Seconds(), schemas.Counts{}
	var all schemas.FileReport
	failed := err != nil
	for _, file := range report.Files {
		report.Rows.Add(file.Rows)
		all.Warnings = append(all.Warnings, warningsOf(&file)...)
		failed = failed || file.Verdict == schemas.Failed
	}
	all.Rows = report.Rows
	report.Verdict = verdictOn(&all)
	switch {
	case isUsageError(err) || r.misused:
		report.Verdict, report.ExitCode = schemas.Failed, schemas.ExitUsage
	case failed:
		report.Verdict, report.ExitCode = schemas.Failed, schemas.ExitFailed
	case report.Rows.Rejected > 0 || r.options.Strict && report.Verdict == schemas.WithWarnings:
		report.ExitCode = schemas.ExitRejected
	}
	if err != nil {
		report.Error = err.Error()
	}
}
