// Package writer turns rows and their results into CSV, XLSX, GeoPackage, GeoJSON, KML and DXF, writes
// reports, and publishes files whole or not at all.
//
// Any number of goroutines encode rows, each with an Encoder of its own and
// without allocating. One goroutine writes what they made, in order.
package writer

import (
	"fmt"
	"io"
	"iter"

	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// Encoder turns rows into the bytes of one format. It is for one goroutine.
type Encoder interface {
	// Append encodes a row. The result is read only for a row of data.
	Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error)
}

// Sink is an output table.
type Sink interface {
	NewEncoder() Encoder
	// Write takes encoded rows, in order.
	io.Writer
	// Finish completes the output, and adds to the report what only the sink knows.
	Finish(run *schemas.Report, file *schemas.FileReport) error
}

// New starts an output that holds the table's rows with their results.
func New(out io.Writer, format schemas.Format, table *schemas.Table, layout *schemas.Layout, options *schemas.Writing) (Sink, error) {
	chosen, known := formatCalled(format)
	if !known {
		return nil, fmt.Errorf("%q is not an output format", format)
	}
	inner, err := chosen.start(out, newShape(table, layout, options))
	if err != nil {
		return nil, err
	}
	return sink{inner}, nil
}

func newShape(table *schemas.Table, layout *schemas.Layout, options *schemas.Writing) *output.Shape {
	return &output.Shape{Table: table, Layout: layout, Options: options, Formats: output.NumberFormats(layout.Columns, options), Summary: summaryLines}
}

// NewSheets is New for one table or for several sheets of one workbook, each with its layout.
// They are written and finished in turn, and finishing the last completes the output.
func NewSheets(out io.Writer, format schemas.Format, tables []*schemas.Table, layouts []*schemas.Layout, options *schemas.Writing) ([]Sink, error) {
	if len(tables) == 0 {
		return nil, nil
	}
	if len(tables) == 1 {
		only, err := New(out, format, tables[0], layouts[0], options)
		return []Sink{only}, err
	}
	chosen, _ := formatCalled(format)
	if err := chosen.checkHolds(len(tables)); err != nil {
		return nil, err
	}
	var shapes []*output.Shape
	for i, table := range tables {
		shapes = append(shapes, newShape(table, layouts[i], options))
	}
	inner, err := chosen.startSheets(out, shapes)
	var sinks []Sink
	for _, own := range inner {
		sinks = append(sinks, sink{own})
	}
	return sinks, err
}

// sink gives a format's own the exported interface.
type sink struct{ output.Sink }

func (s sink) NewEncoder() Encoder { return s.Sink.NewEncoder() }

// Discard releases what a sink holds back for its end. Call it when done, even after Finish.
func Discard(s Sink) {
	if own, isOurs := s.(sink); isOurs {
		if holder, holds := own.Sink.(interface{ Discard() }); holds {
			holder.Discard()
		}
	}
}

func summaryLines(steps []schemas.StepReport, file *schemas.FileReport) (lines [][2]string) {
	for _, fact := range Summary(steps, file) {
		lines = append(lines, [2]string{fact.Topic, fact.Text})
	}
	return lines
}

// Table writes results that have no input beside them.
func Table(out io.Writer, format schemas.Format, columns []schemas.Column, rows iter.Seq[[]schemas.Value], options *schemas.Writing, run *schemas.Report, file *schemas.FileReport) error {
	layout := &schemas.Layout{Columns: columns}
	for i := range columns {
		layout.Places = append(layout.Places, schemas.Place{IsResult: true, Index: i})
	}
	row := schemas.Row{Kind: schemas.Header, Line: 1, Record: 1}
	sink, err := New(out, format, &schemas.Table{HeaderRow: new(row)}, layout, options)
	if err != nil {
		return err
	}
	encoder := sink.NewEncoder()
	encoded, err := encoder.Append(nil, &row, nil)
	for values := range rows {
		if row.Kind, row.Record = schemas.Data, row.Record+1; err == nil {
			encoded, err = encoder.Append(encoded, &row, &schemas.Result{Values: values})
		}
		if err == nil && len(encoded) > 64<<10 {
			_, err = sink.Write(encoded)
			encoded = encoded[:0]
		}
	}
	if err == nil {
		_, err = sink.Write(encoded)
	}
	if err != nil {
		return err
	}
	return sink.Finish(run, new(*file))
}

// Preview gives results as CSV output has them.
func Preview(columns []schemas.Column, values []schemas.Value, options *schemas.Writing) []string {
	texts := make([]string, len(values))
	for i, format := range output.NumberFormats(columns, options) {
		texts[i] = string(format.AppendValue(nil, values[i]))
	}
	return texts
}
