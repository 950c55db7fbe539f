// Package dxf writes points, their labels and their error ellipses for CAD. It writes release 12, which every program opens.
package dxf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"sync/atomic"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"

	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

const (
	pointLayer, labelLayer, ellipseLayer = "POINTS", "LABELS", "ELLIPSES"
	// circleBlock has a circle of radius 1. This release has no ellipse, but stretches a block into one.
	circleBlock = "ERROR_ELLIPSE"
	// labelMetres is the height of a label.
	labelMetres = 0.5
	// longestLabel is in bytes.
	longestLabel = 255
)

var errNotPlane = errors.New("a drawing is a plane, and these results are not on one; convert to a map grid, or write .gpkg or .kml")

type sink struct {
	*output.Shape
	output.Omissions
	io.Writer
	decimals int
	// flat counts the points that have no height, and clipped the labels that were too long.
	flat, clipped atomic.Int64
}

// New starts a drawing.
func New(out io.Writer, shape *output.Shape) (output.Sink, error) {
	drawn := shape.Layout.Map
	if drawn == nil {
		return nil, output.ErrNoMap
	} else if drawn.Metres == 0 || drawn.Geocentric {
		return nil, errNotPlane
	}
	s := &sink{Shape: shape, Writer: out, decimals: shape.Formats[drawn.Columns[0]].Decimals}
	_, err := out.Write(s.head())
	return s, err
}

// groups is a drawing's pairs of lines: a code, and its value.
type groups []byte

func (g groups) code(code int) groups {
	return append(strconv.AppendInt(g, int64(code), 10), "\r\n"...)
}

func (g groups) text(code int, text string) groups {
	return append(append(g.code(code), text...), "\r\n"...)
}

func (g groups) number(code int, value float64, decimals int) groups {
	return append(output.AppendFixed(g.code(code), value, decimals), "\r\n"...)
}

func (g groups) place(at [3]float64, decimals int) groups {
	return g.number(10, at[0], decimals).number(20, at[1], decimals).number(30, at[2], decimals)
}

func (g groups) entity(kind, layer string) groups { return g.text(0, kind).text(8, layer) }

func (g groups) section(name string) groups { return g.text(0, "SECTION").text(2, name) }

func (s *sink) labelHeight() float64 { return labelMetres / s.Layout.Map.Metres }

func (s *sink) head() (g groups) {
	const asCross = "2"
	name, _ := escape(nil, []byte(s.Layout.Map.System))
	g = g.text(999, string(name)).section("HEADER").text(9, "$ACADVER").text(1, "AC1009").text(9, "$DWGCODEPAGE").text(3, "ANSI_1252")
	g = g.text(9, "$PDMODE").text(70, asCross).text(9, "$PDSIZE").number(40, s.labelHeight()/2, 4).text(0, "ENDSEC")

	g = g.section("TABLES").text(0, "TABLE").text(2, "LTYPE").text(70, "1")
	g = g.text(0, "LTYPE").text(2, "CONTINUOUS").text(70, "0").text(3, "Solid line").text(72, "65").text(73, "0").text(40, "0.0").text(0, "ENDTAB")
	g = g.text(0, "TABLE").text(2, "LAYER").text(70, "4")
	const white, green, red = "7", "3", "1"
	for _, layer := range [][2]string{{"0", white}, {pointLayer, white}, {labelLayer, green}, {ellipseLayer, red}} {
		g = g.text(0, "LAYER").text(2, layer[0]).text(70, "0").text(62, layer[1]).text(6, "CONTINUOUS")
	}
	g = g.text(0, "ENDTAB").text(0, "ENDSEC")

	g = g.section("BLOCKS").entity("BLOCK", "0").text(2, circleBlock).text(70, "0").place([3]float64{}, 1).text(3, circleBlock)
	g = g.entity("CIRCLE", "0").place([3]float64{}, 1).text(40, "1.0").entity("ENDBLK", "0").text(0, "ENDSEC")
	return g.section("ENTITIES")
}

func (s *sink) Finish(_ *schemas.Report, file *schemas.FileReport) error {
	s.Report(file)
	note := func(holds bool, format string, arguments ...any) {
		if holds {
			file.Notes = append(file.Notes, fmt.Sprintf(format, arguments...))
		}
	}
	drawn := s.Layout.Map
	note(true, "a drawing holds each point's place, name and ellipse, and no other column; nor can it name its system")
	note(!slices.ContainsFunc(s.Layout.IDColumns, func(column int) bool { return column >= 0 }), "the labels are only numbers, since no column has the role id")
	note(drawn.Ellipse != nil, "its ellipses are those at %s, at their true size", s.Level())
	note(drawn.Height != nil, "its heights are the input's, changed only to the drawing's unit")
	note(drawn.HeightMetres != drawn.Metres, "a drawing has one unit, so its heights are in that of the eastings")
	note(s.flat.Load() > 0, "the points that have no height are drawn at 0: %d", s.flat.Load())
	note(drawn.Signs != [3]float64{1, 1, 1}, "its axes run east, north and up, so a westing, a southing or a depth has the opposite sign")
	note(s.clipped.Load() > 0, "labels that were cut to the format's %d bytes: %d", longestLabel, s.clipped.Load())
	if file.Rows.Rejected > 0 {
		file.Warnings = append(file.Warnings, fmt.Sprintf("rejected rows have no place, and are not in the drawing: %d", file.Rows.Rejected))
	}
	_, err := s.Write(groups(nil).text(0, "ENDSEC").text(0, "EOF"))
	return err
}

func (s *sink) NewEncoder() output.Encoder { return &encoder{sink: s} }

type encoder struct {
	*sink
	label []byte
}

func (e *encoder) Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	if e.Skips(row) {
		return dst, nil
	}
	at, isPlaced := e.Position(row, result)
	if !isPlaced {
		return dst, nil
	}
	if math.IsNaN(at[2]) {
		at[2] = 0
		e.flat.Add(1)
	}
	drawn := e.Layout.Map
	at = [3]float64{at[0] * drawn.Signs[0], at[1] * drawn.Signs[1], at[2] * drawn.Signs[2] * drawn.HeightMetres / drawn.Metres}
	g := groups(dst).entity("POINT", pointLayer).place(at, e.decimals)
	e.label = e.Label(e.label[:0], row)
	g, isClipped := escape(g.entity("TEXT", labelLayer).place(at, e.decimals).number(40, e.labelHeight(), 4).code(1), e.label)
	if g = append(g, "\r\n"...); isClipped {
		e.clipped.Add(1)
	}
	if major, minor, azimuth, isKnown := e.Ellipse(result); isKnown {
		// A block cannot be scaled by 0.
		const decimals, least = 7, 1e-7
		g = g.entity("INSERT", ellipseLayer).text(2, circleBlock).place(at, e.decimals)
		g = g.number(41, max(major, least), decimals).number(42, max(minor, least), decimals).number(50, math.Mod(450-azimuth, 360), 4)
	}
	return g, nil
}

// escape writes a text so that no part of it is a code to CAD: %% starts one, and so do ^ and \U+.
func escape(dst groups, text []byte) (_ groups, isClipped bool) {
	start := len(dst)
	for at, r := range string(text) {
		before, rest := len(dst), text[at+1:]
		own, isInCodePage := charmap.Windows1252.EncodeRune(r)
		switch {
		case r == '%' && (bytes.HasPrefix(rest, []byte("%")) || bytes.HasSuffix(text[:at], []byte("%"))):
			dst = append(dst, "%%%"...)
		case r == '^':
			dst = append(dst, "^ "...)
		case r < ' ':
			dst = append(dst, ' ')
		case r > '~' && isInCodePage:
			dst = append(dst, own)
		case r > '~' || r == '\\' && len(rest) > 1 && rest[1] == '+':
			for _, unit := range utf16.AppendRune(nil, r) {
				dst = fmt.Appendf(dst, `\U+%04X`, unit)
			}
		default:
			dst = append(dst, byte(r))
		}
		if len(dst)-start > longestLabel {
			return dst[:before], true
		}
	}
	return dst, false
}
