// Package writer turns rows and their results into CSV, XLSX and GeoJSON, writes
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
	shape := &shape{table: table, layout: layout, formats: numberFormats(layout.Columns, options)}
	switch format {
	case schemas.CSV:
		return newCSVSink(out, shape, options.Verbatim), nil
	case schemas.XLSX:
		return newWorkbookSink(out, shape)
	case schemas.GeoJSON:
		return newGeoJSONSink(out, shape)
	}
	return nil, fmt.Errorf("%q is not an output format", format)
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

// shape is what every format needs to know about the output's columns.
type shape struct {
	table   *schemas.Table
	layout  *schemas.Layout
	formats []numberFormat
}

// places lists the output's columns.
func (s *shape) places() []schemas.Place {
	if s.layout.Places != nil {
		return s.layout.Places
	}
	var places []schemas.Place
	for i := range s.table.Header {
		places = append(places, schemas.Place{Index: i})
	}
	for i := range s.layout.Columns {
		places = append(places, schemas.Place{IsResult: true, Index: i})
	}
	return places
}

func (s *shape) name(place schemas.Place) string {
	if place.IsResult {
		return s.layout.Columns[place.Index].Name
	}
	return s.table.Header[place.Index]
}

// needsMadeUpHeader reports the first row of a table that has no header. Appended
// results need names; a file with its coordinates replaced stays as it came.
func (s *shape) needsMadeUpHeader(row *schemas.Row) bool {
	return s.table.HeaderRow == nil && s.layout.Places == nil && len(s.table.Sample) > 0 && row.Record == s.table.Sample[0].Record
}

// madeUpHeader is the header row for such a table.
func (s *shape) madeUpHeader(data *schemas.Row) *schemas.Row {
	header := &schemas.Row{Kind: schemas.Header, Line: data.Line, Record: data.Record}
	for _, name := range s.table.Header {
		header.Cells = append(header.Cells, schemas.Cell{Text: []byte(name)})
	}
	return header
}

// surplus returns the cells of a row that is longer than any in the sample. They follow the results.
func (s *shape) surplus(row *schemas.Row) []schemas.Cell {
	cells := row.Cells[min(len(row.Cells), len(s.table.Header)):]
	for len(cells) > 0 && len(cells[len(cells)-1].Text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Preview gives results as CSV output has them.
func Preview(columns []schemas.Column, values []schemas.Value, options *schemas.Writing) []string {
	texts := make([]string, len(values))
	for i, format := range numberFormats(columns, options) {
		texts[i] = string(format.appendValue(nil, values[i]))
	}
	return texts
}
