// Package geojson writes points as RFC 7946 describes.
package geojson

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// ErrNotWGS84 is for results in any other system.
var ErrNotWGS84 = errors.New("GeoJSON (RFC 7946) holds only WGS 84 longitudes and latitudes; convert to EPSG:4326 or EPSG:4979, or write .gpkg, .csv or .xlsx")

// geoJSONSink writes a FeatureCollection as in RFC 7946. A rejected row is a feature with no geometry.
type geoJSONSink struct {
	*output.Shape
	output.Omissions
	out     io.Writer
	started bool
}

// New starts a collection of features.
func New(out io.Writer, shape *output.Shape) (output.Sink, error) {
	if shape.Layout.Geometry == nil {
		return nil, ErrNotWGS84
	}
	return &geoJSONSink{Shape: shape, out: out}, nil
}

// Write drops the comma that starts the first feature.
func (s *geoJSONSink) Write(features []byte) (int, error) {
	if s.started || len(features) == 0 {
		return s.out.Write(features)
	}
	s.started = true
	_, err := fmt.Fprintf(s.out, `{"type":"FeatureCollection","features":[%s`, features[1:])
	return len(features), err
}

func (s *geoJSONSink) Finish(_ *schemas.Report, file *schemas.FileReport) error {
	s.Report(file)
	_, err := io.WriteString(s.out, "\n]}\n")
	return err
}

func (s *geoJSONSink) NewEncoder() output.Encoder {
	encoder := &geoJSONEncoder{geoJSONSink: s, order: s.Places()}
	for _, name := range s.FieldNames(encoder.order, output.AsItIs) {
		encoder.keys = append(encoder.keys, append(appendJSONString(nil, []byte(name)), ':'))
	}
	return encoder
}

type geoJSONEncoder struct {
	*geoJSONSink
	order   []schemas.Place
	keys    [][]byte
	scratch []byte
}

func (e *geoJSONEncoder) Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	if e.Skips(row) {
		return dst, nil
	}
	dst = e.appendGeometry(append(dst, ",\n"+`{"type":"Feature","geometry":`...), result)
	dst = append(dst, `,"properties":{`...)
	for i, place := range e.order {
		if dst = append(dst, e.keys[i]...); place.IsResult {
			dst = e.appendResult(dst, &e.Formats[place.Index], result.Values[place.Index])
		} else {
			dst = e.appendCell(dst, row.Cell(place.Index), place.Index)
		}
		dst = append(dst, ',')
	}
	for i, cell := range e.Surplus(row) {
		dst = append(e.appendCell(fmt.Appendf(dst, `"surplus_%d":`, i+1), &cell, len(e.Table.Header)+i), ',')
	}
	return append(dst[:len(dst)-1], "}}"...), nil
}

func (e *geoJSONEncoder) appendGeometry(dst []byte, result *schemas.Result) []byte {
	if result.Status == schemas.Rejected {
		return append(dst, "null"...)
	}
	dst = append(dst, `{"type":"Point","coordinates":[`...)
	for _, column := range e.Layout.Geometry {
		if value := result.Values[column].Number; !math.IsNaN(value) {
			dst = append(output.AppendFixed(dst, value, e.Formats[column].Decimals), ',')
		}
	}
	return append(dst[:len(dst)-1], "]}"...)
}

func (e *geoJSONEncoder) appendResult(dst []byte, format *output.NumberFormat, value schemas.Value) []byte {
	e.scratch = format.AppendValue(e.scratch[:0], value)
	switch {
	case len(e.scratch) == 0:
		return append(dst, "null"...)
	case format.IsText():
		return appendJSONString(dst, e.scratch)
	}
	return append(dst, e.scratch...)
}

func (e *geoJSONEncoder) appendCell(dst []byte, cell *schemas.Cell, column int) []byte {
	if len(cell.Text) == 0 {
		return append(dst, "null"...)
	}
	if number, _, isNumber := e.AppendAsNumber(dst, cell, column); isNumber {
		return number
	}
	return appendJSONString(dst, cell.UTF8())
}

func appendJSONString(dst, text []byte) []byte {
	dst = append(dst, '"')
	for _, c := range text {
		switch {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c < ' ':
			dst = fmt.Appendf(dst, `\u%04x`, c)
		default:
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}
