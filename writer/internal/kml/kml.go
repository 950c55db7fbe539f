// Package kml writes points and their error ellipses for a globe, as OGC KML 2.2 describes.
package kml

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"path/filepath"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/spool"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// ErrNotWGS84 is for results in any other system.
var ErrNotWGS84 = errors.New("KML holds only WGS 84 longitudes and latitudes; convert to EPSG:4326 or EPSG:4979, or write .gpkg")

// A globe takes the text in a balloon for HTML. The style "text" shows only a description, in which that is escaped.
const head = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document>
<name>%s</name>
<Style id="text"><BalloonStyle><text>$[description]</text></BalloonStyle></Style>
<Style id="ellipse"><LineStyle><color>ff00ffff</color><width>2</width></LineStyle><PolyStyle><color>4000ffff</color></PolyStyle><BalloonStyle><text>$[description]</text></BalloonStyle></Style>
<Folder>
<name>Points</name>
`

// ellipseMark stands on both sides of an ellipse among the encoded rows. XML has no such character.
const ellipseMark = 0

type sink struct {
	*output.Shape
	output.Omissions
	out       io.Writer
	ellipsoid geodesy.Ellipsoid
	// ellipses wait for their own folder, after the points.
	ellipses    spool.Spool
	hasEllipses bool
}

// New starts a document. A rejected row is a placemark with no place.
func New(out io.Writer, shape *output.Shape) (output.Sink, error) {
	wgs84, err := crs.Parse("EPSG:4326")
	if shape.Layout.Geometry == nil || shape.Layout.Map == nil || err != nil {
		return nil, ErrNotWGS84
	}
	_, err = fmt.Fprintf(out, head, appendEscaped(nil, []byte(filepath.Base(shape.Table.Path))))
	return &sink{Shape: shape, out: out, ellipsoid: wgs84.Datum.Ellipsoid}, err
}

func (s *sink) Write(encoded []byte) (int, error) {
	var points []byte
	for i, part := range bytes.Split(encoded, []byte{ellipseMark}) {
		if i%2 == 0 {
			points = append(points, part...)
			continue
		}
		s.hasEllipses = true
		if _, err := s.ellipses.Write(part); err != nil {
			return 0, err
		}
	}
	_, err := s.out.Write(points)
	return len(encoded), err
}

func (s *sink) Finish(_ *schemas.Report, file *schemas.FileReport) (err error) {
	s.Report(file)
	if s.hasEllipses {
		if _, err = fmt.Fprintf(s.out, "</Folder>\n<Folder>\n<name>Error ellipses (%s)</name>\n", s.Level()); err == nil {
			_, err = s.ellipses.WriteTo(s.out)
		}
	}
	if err == nil {
		_, err = io.WriteString(s.out, "</Folder>\n</Document>\n</kml>\n")
	}
	return err
}

func (s *sink) Discard() { s.ellipses.Close() }

func (s *sink) NewEncoder() output.Encoder {
	e := &encoder{sink: s, order: s.Places()}
	e.names = s.FieldNames(e.order, output.AsItIs)
	return e
}

type encoder struct {
	*sink
	order []schemas.Place
	names []string
	// label, value, data and description are buffers for one row.
	label, value, data, description []byte
	hasMarkup                       bool
}

func (e *encoder) Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	if e.Skips(row) {
		return dst, nil
	}
	e.label = e.Label(e.label[:0], row)
	e.gather(row, result)
	dst = append(appendEscaped(append(dst, "<Placemark><name>"...), e.label), "</name>"...)
	if e.hasMarkup {
		dst = append(appendEscaped(append(dst, "<description>"...), e.description), "</description><styleUrl>#text</styleUrl>"...)
	}
	dst = append(append(append(dst, "<ExtendedData>"...), e.data...), "</ExtendedData>"...)
	position, isPlaced := e.Position(row, result)
	if !isPlaced {
		return append(dst, "</Placemark>\n"...), nil
	}
	dst = append(e.appendPlace(append(dst, "<Point><coordinates>"...), position[0], position[1]), "</coordinates></Point></Placemark>\n"...)
	return e.appendEllipse(dst, position, result), nil
}

func (e *encoder) gather(row *schemas.Row, result *schemas.Result) {
	e.data, e.description, e.hasMarkup = e.data[:0], e.description[:0], false
	for i, place := range e.order {
		if place.IsResult {
			e.value = e.Formats[place.Index].AppendValue(e.value[:0], result.Values[place.Index])
		} else {
			e.value = output.AppendCell(e.value[:0], row.Cell(place.Index))
		}
		e.addDatum(e.names[i])
	}
	for i, cell := range e.Surplus(row) {
		e.value = output.AppendCell(e.value[:0], &cell)
		e.addDatum(fmt.Sprint("surplus_", i+1))
	}
}

func (e *encoder) addDatum(name string) {
	e.data = append(appendEscaped(append(e.data, `<Data name="`...), []byte(name)), `"><value>`...)
	e.data = append(appendEscaped(e.data, e.value), "</value></Data>"...)
	line := name + ": " + string(e.value)
	e.hasMarkup = e.hasMarkup || bytes.ContainsAny([]byte(line), "<&")
	e.description = append(append(e.description, html.EscapeString(line)...), "<br>"...)
}

// appendPlace leaves the height to the data: a globe counts from its own geoid, and draws the point on its ground.
func (e *encoder) appendPlace(dst []byte, lon, lat float64) []byte {
	decimals := max(e.Formats[e.Layout.Map.Columns[0]].Decimals, 9)
	return output.AppendFixed(append(output.AppendFixed(dst, lon, decimals), ','), lat, decimals)
}

// appendEllipse draws it at its true size, anticlockwise.
func (e *encoder) appendEllipse(dst []byte, centre [3]float64, result *schemas.Result) []byte {
	const corners = 36
	major, minor, azimuth, isKnown := e.Ellipse(result)
	if !isKnown {
		return dst
	}
	lon, lat := geodesy.Degrees(centre[0]), geodesy.Degrees(centre[1])
	middle, toGeocentric := e.ellipsoid.Geocentric(lon, lat, 0), geodesy.LocalFrame(lon, lat).Transpose()
	sinAzimuth, cosAzimuth := math.Sincos(azimuth * math.Pi / 180)
	dst = appendEscaped(append(append(dst, ellipseMark), "<Placemark><name>"...), e.label)
	dst = fmt.Appendf(dst, "</name><description>%.4f m by %.4f m from its centre</description><styleUrl>#ellipse</styleUrl>", major, minor)
	dst = append(dst, "<Polygon><outerBoundaryIs><LinearRing><coordinates>"...)
	for i := range corners + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%corners) / corners)
		along, left := major*cos, minor*sin
		offset := geodesy.Vector{along*sinAzimuth - left*cosAzimuth, along*cosAzimuth + left*sinAzimuth}
		lon, lat, _ := e.ellipsoid.Geodetic(middle.Add(toGeocentric.Apply(offset)))
		dst = append(e.appendPlace(dst, lon.Degrees(), lat.Degrees()), ' ')
	}
	return append(append(dst[:len(dst)-1], "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>\n"...), ellipseMark)
}

// appendEscaped puts U+FFFD for a character that XML cannot hold.
func appendEscaped(dst, text []byte) []byte {
	buffer := bytes.NewBuffer(dst)
	// A buffer takes whatever it is given.
	_ = xml.EscapeText(buffer, text)
	return buffer.Bytes()
}
