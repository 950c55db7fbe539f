package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// file takes one input to its output, and returns the steps that its rows went through.
func (r *run) file(t transfer, plan planner, file *schemas.FileReport) (steps []schemas.StepReport, err error) {
	file.Input.SHA256 = r.digest(t.input)
	if steps, skipped := r.skip(t, file); skipped {
		return steps, nil
	}
	source, closeSource, err := r.open(t.input, file)
	if err != nil {
		return nil, err
	}
	defer closeSource()
	task, err := plan(r.ctx, source, file)
	if err != nil {
		return nil, err
	}
	if source.Table.Dialect.DecimalComma {
		file.Form += "; decimal commas"
	}
	if r.options.DryRun {
		flow.Preview(source, task, &r.options.Writing, file)
		file.Outputs = []schemas.FileDigest{{Path: t.output}}
		return mergeSteps(nil, task.Steps()), r.checkRows(file)
	}
	err = r.stream(t, source, task, file)
	if steps = mergeSteps(nil, task.Steps()); err == nil {
		r.remember(t, steps, file)
	}
	return steps, err
}

// open returns the table in a file or on standard input, and the function that closes it.
func (r *run) open(input string, file *schemas.FileReport) (source *reader.Source, done func(), err error) {
	if input != standardStream {
		if source, err = reader.Open(input, r.reading); err != nil {
			return nil, nil, err
		}
		file.Form = source.Form
		return source, source.Close, nil
	}
	if r.env.Stdin == nil {
		return nil, nil, errors.New("there is no standard input")
	}
	// A read from a terminal or a pipe cannot be cancelled, so it happens at the far end of a pipe that can.
	piped, pipe := io.Pipe()
	digest := r.newDigest()
	go func() {
		_, err := io.Copy(pipe, r.env.Stdin)
		pipe.CloseWithError(err)
	}()
	stop := context.AfterFunc(r.ctx, func() { pipe.CloseWithError(context.Cause(r.ctx)) })
	done = func() {
		stop()
		piped.Close()
		file.Input.SHA256 = digest.String()
	}
	if source, err = reader.OpenText(io.TeeReader(piped, digest), 0, r.reading); err != nil {
		done()
		return nil, nil, err
	}
	file.Form = source.Form
	return source, done, nil
}

// destination is an output that shows nothing until it is committed.
type destination interface {
	io.Writer
	Commit() error
	Discard()
}

// output is a destination whose content is digested for the report.
type output struct {
	destination
	path   string
	digest runningDigest
}

func (r *run) create(path string) (*output, error) {
	if path == standardStream {
		return &output{writer.Hold(r.env.Stdout), path, r.newDigest()}, nil
	}
	file, err := writer.Create(path)
	return &output{file, path, r.newDigest()}, err
}

func (o *output) Write(data []byte) (int, error) {
	_, _ = o.digest.Write(data)
	return o.destination.Write(data)
}

// publish commits the outputs and records them.
func publish(file *schemas.FileReport, outputs ...*output) error {
	for _, o := range outputs {
		if err := o.Commit(); err != nil {
			return err
		}
		file.Outputs = append(file.Outputs, schemas.FileDigest{Path: o.path, SHA256: o.digest.String()})
	}
	return nil
}

func (r *run) stream(t transfer, source *reader.Source, task *flow.Task, file *schemas.FileReport) error {
	target := r.target(t)
	target.Replacing = task.Layout.Places != nil
	format, err := target.Prepare(&source.Table)
	if err != nil {
		return err
	}
	out, err := r.create(t.output)
	if err != nil {
		return err
	}
	defer out.Discard()
	sink, err := writer.New(out, format, &source.Table, &task.Layout, &r.options.Writing)
	if err != nil {
		return err
	}
	rows := flow.Flow{Source: source, Task: task, Sink: sink, Workers: cmp.Or(r.options.Workers, runtime.GOMAXPROCS(0)), Drawn: r.drawsPlot()}
	rows.Written = func(rows schemas.Counts, done, total int64) error {
		if r.env.Progress != nil {
			r.env.Progress(t.input, done, total)
		}
		// Standard output flows as soon as the file can no longer fail for its rows.
		if t.output == standardStream && rows.OK+rows.Warned > 0 && r.options.MaxRejected == "" {
			return out.Commit()
		}
		return nil
	}
	if err := cmp.Or(rows.Run(r.ctx, file), context.Cause(r.ctx), r.checkRows(file)); err != nil {
		return err
	}
	outputs := []*output{out}
	if task.Companion != nil {
		table, err := task.Companion()
		if err != nil {
			return err
		}
		companion, err := r.writeTable(r.companion, table, file)
		if err != nil {
			return err
		}
		defer companion.Discard()
		outputs = append(outputs, companion)
	}
	if task.Finish != nil {
		task.Finish(file)
	}
	file.Questions = append(file.Questions, r.idleWriting(task.Layout.Columns)...)
	r.phraseDoubts(file)
	run := *r.report
	run.Steps = mergeSteps(nil, task.Steps())
	if err := sink.Finish(&run, file); err != nil {
		return err
	}
	if err := publish(file, outputs...); err != nil {
		return err
	}
	r.report.Plot.Merge(&task.Plot, file.Input.Path)
	return nil
}

// writeTable writes a table of results alone, in the format that its name asks for. The caller publishes or discards it.
func (r *run) writeTable(path string, table *results.Table, file *schemas.FileReport) (*output, error) {
	out, err := r.create(path)
	if err != nil {
		return nil, err
	}
	// A name that asks for no format gets CSV.
	format, _ := writer.FormatOf(path)
	if err := writer.Table(out, cmp.Or(format, schemas.CSV), table.Columns, table.Rows, &r.options.Writing, r.report, file); err != nil {
		out.Discard()
		return nil, err
	}
	return out, nil
}

// checkRows fails a file that has no good rows, or more bad ones than the job allows.
func (r *run) checkRows(file *schemas.FileReport) error {
	total := file.Rows.Total()
	limit, _ := r.options.RejectionLimit(total)
	if total == 0 {
		return errors.New("it has no rows of data")
	} else if file.Rows.Rejected < total && (file.Rows.Rejected <= limit || r.options.DryRun) {
		return nil
	}
	commonest := file.Rejections[0].Examples[0]
	if file.Rows.Rejected == total {
		return fmt.Errorf("every row was rejected; row %d: %s", commonest.Row, commonest.Note)
	}
	return fmt.Errorf("%d of its %d rows were rejected, more than max_rejected (%s) allows; row %d: %s",
		file.Rows.Rejected, total, r.options.MaxRejected, commonest.Row, commonest.Note)
}
