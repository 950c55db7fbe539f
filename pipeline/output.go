package pipeline

import (
	"cmp"
	"context"
	"io"

	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// destination is an output that shows nothing until it is committed.
type destination interface {
	io.Writer
	Commit() error
	Discard()
}

// output is a destination whose content is digested for the report, and that takes no more after an interrupt.
type output struct {
	destination
	ctx    context.Context
	path   string
	digest runningDigest
}

func (r *run) create(path string) (*output, error) {
	if path == standardStream {
		return &output{writer.Hold(r.env.Stdout), r.ctx, path, r.newDigest()}, nil
	}
	file, err := writer.Create(path)
	return &output{file, r.ctx, path, r.newDigest()}, err
}

func (o *output) Write(data []byte) (int, error) {
	if err := context.Cause(o.ctx); err != nil {
		return 0, err
	}
	_, _ = o.digest.Write(data)
	return o.destination.Write(data)
}

// publish commits the outputs and records them, unless what they were made from has changed meanwhile.
func (r *run) publish(file *schemas.FileReport, outputs ...*output) error {
	if err := cmp.Or(context.Cause(r.ctx), r.watch.check()); err != nil {
		return err
	}
	for _, o := range outputs {
		if err := o.Commit(); err != nil {
			return err
		}
		file.Outputs = append(file.Outputs, schemas.FileDigest{Path: o.path, SHA256: o.digest.String()})
	}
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
