// Package geopackage writes each table as a layer of points in a GeoPackage.
//
// A column's type must be declared before its first value, and is known only after its last. The rows
// therefore wait in a spool, and the database is made from that.
package geopackage

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"strconv"
	"sync"

	"github.com/trigpoint/trigpoint/internal/spool"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// A spooled row has three coordinates of eight bytes, the number of its values, and those. A
// value is its kind, its length and its text. Counts and lengths are as in binary.AppendUvarint.

// kind is that of a value. A column's is the greatest of its values'.
type kind byte

const (
	null kind = iota
	integer
	fraction
	text
)

type layer struct {
	*output.Shape
	output.Omissions
	file  *file
	order []schemas.Place
	rows  spool.Spool

	mutex    sync.Mutex
	encoders []*encoder
}

// New starts a file of one layer. A rejected row is a feature with no geometry.
func New(out io.Writer, shape *output.Shape) (output.Sink, error) {
	sinks, err := NewLayers(out, []*output.Shape{shape})
	if err != nil {
		return nil, err
	}
	return sinks[0], nil
}

// NewLayers starts a file that is written when the last of its layers is finished.
func NewLayers(out io.Writer, shapes []*output.Shape) (sinks []output.Sink, err error) {
	f := &file{out: out}
	for _, shape := range shapes {
		if shape.Layout.Map == nil {
			return nil, output.ErrNoMap
		}
		own := &layer{Shape: shape, file: f, order: shape.Places()}
		f.layers, sinks = append(f.layers, own), append(sinks, own)
	}
	return sinks, nil
}

func (l *layer) Write(encoded []byte) (int, error) { return l.rows.Write(encoded) }

func (l *layer) Discard() { l.rows.Close() }

func (l *layer) Finish(_ *schemas.Report, report *schemas.FileReport) error {
	l.Report(report)
	if drawn := l.Layout.Map; drawn.WKT2 == "" {
		report.Notes = append(report.Notes, "the layer has no system, since WKT cannot describe "+drawn.System)
	} else if drawn.Height != nil {
		report.Notes = append(report.Notes, "the points' Z is the input's, as "+drawn.System+" counts it")
	}
	if l != l.file.layers[len(l.file.layers)-1] {
		return nil
	}
	return l.file.write(report)
}

func (l *layer) NewEncoder() output.Encoder {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	e := &encoder{layer: l}
	l.encoders = append(l.encoders, e)
	return e
}

type encoder struct {
	*layer
	// kinds has that of each column so far, with those of any surplus cells.
	kinds   []kind
	scratch []byte
}

func (e *encoder) Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	if e.Skips(row) {
		return dst, nil
	}
	for _, value := range e.coordinates(row, result) {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(value))
	}
	surplus := e.Surplus(row)
	dst = binary.AppendUvarint(dst, uint64(len(e.order)+len(surplus)))
	for i, place := range e.order {
		if place.IsResult {
			dst = e.appendScratch(dst, i, e.takeResult(place.Index, result))
		} else {
			dst = e.appendScratch(dst, i, e.takeCell(row.Cell(place.Index), place.Index))
		}
	}
	for i := range surplus {
		dst = e.appendScratch(dst, len(e.order)+i, e.takeCell(&surplus[i], len(e.Table.Header)+i))
	}
	return dst, nil
}

// coordinates are NaN where the geometry has none. They have the decimals of their columns, so that the two agree.
func (e *encoder) coordinates(row *schemas.Row, result *schemas.Result) [3]float64 {
	at, isPlaced := e.Position(row, result)
	drawn := e.Layout.Map
	if !isPlaced {
		return [3]float64{math.NaN(), math.NaN(), math.NaN()}
	}
	for axis, column := range drawn.Columns {
		if format := &e.Formats[column]; format.Kind == output.Fixed && !math.IsNaN(at[axis]) {
			e.scratch = format.AppendNumber(e.scratch[:0], at[axis])
			at[axis], _ = strconv.ParseFloat(string(e.scratch), 64)
		}
	}
	if drawn.InGrads {
		at[0], at[1] = at[0]/0.9, at[1]/0.9
	}
	if drawn.NorthFirst {
		at[0], at[1] = at[1], at[0]
	}
	return at
}

func (e *encoder) appendScratch(dst []byte, column int, own kind) []byte {
	if column == len(e.kinds) {
		e.kinds = append(e.kinds, null)
	}
	e.kinds[column] = max(e.kinds[column], own)
	return append(binary.AppendUvarint(append(dst, byte(own)), uint64(len(e.scratch))), e.scratch...)
}

// takeResult and takeCell leave the value's text in the scratch.
func (e *encoder) takeResult(index int, result *schemas.Result) kind {
	format := &e.Formats[index]
	switch e.scratch = format.AppendValue(e.scratch[:0], result.Values[index]); {
	case len(e.scratch) == 0:
		return null
	case format.IsText():
		return text
	}
	return fraction
}

// takeCell leaves a number as it was written, in case its column turns out to be of text.
func (e *encoder) takeCell(cell *schemas.Cell, column int) kind {
	number, decimals, isNumber := e.AppendAsNumber(e.scratch[:0], cell, column)
	isWhole := decimals == 0 || decimals < 0 && len(number) <= 15 && !bytes.Contains(number, []byte("."))
	e.scratch = output.AppendCell(number[:0], cell)
	switch {
	// Only a database tells an empty text from no value.
	case len(cell.Text) == 0 && (cell.Text == nil || e.Table.Geometry == nil):
		return null
	case !isNumber:
		return text
	case isWhole:
		return integer
	}
	return fraction
}
