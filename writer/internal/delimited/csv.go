// Package delimited writes text with commas or another delimiter between its cells.
package delimited

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/sys/cpu"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// csvSink writes delimited text in the dialect and the encoding of its input.
type csvSink struct {
	*output.Shape
	schemas.Dialect
	out        io.Writer
	translator io.Closer
	verbatim   bool
	started    bool
	guarded    atomic.Int64
}

// New starts a file of text.
func New(out io.Writer, shape *output.Shape) (output.Sink, error) {
	sink := &csvSink{Shape: shape, Dialect: shape.Table.Dialect, out: out, verbatim: shape.Options.Verbatim}
	sink.Delimiter, sink.Newline = cmp.Or(sink.Delimiter, ','), cmp.Or(sink.Newline, "\n")
	if sink.Encoding != nil {
		translator := transform.NewWriter(out, encoding.ReplaceUnsupported(sink.Encoding.NewEncoder()))
		sink.out, sink.translator = translator, translator
	}
	return sink, nil
}

func (s *csvSink) Write(rows []byte) (int, error) {
	if s.ByteOrderMark && !s.started {
		s.started = true
		if _, err := io.WriteString(s.out, "\uFEFF"); err != nil {
			return 0, err
		}
	}
	return s.out.Write(rows)
}

func (s *csvSink) Finish(_ *schemas.Report, file *schemas.FileReport) error {
	if file.Guarded = int(s.guarded.Load()); s.translator != nil {
		return s.translator.Close()
	}
	return nil
}

func (s *csvSink) NewEncoder() output.Encoder {
	return &csvEncoder{csvSink: s, order: s.Places(), labels: make([]encodedLabel, len(s.Formats)), plainNumbers: !s.DecimalComma && s.Delimiter != ' '}
}

type csvEncoder struct {
	*csvSink
	order []schemas.Place
	// plainNumbers reports that a number needs neither another mark nor quotes.
	plainNumbers bool
	scratch      []byte
	// labels holds each column's latest text, which the next row usually repeats.
	labels []encodedLabel
	_      cpu.CacheLinePad // Two workers' encoders must not share a line.
}

type encodedLabel struct {
	text    string
	encoded []byte
}

func (e *csvEncoder) Append(dst []byte, row *schemas.Row, result *schemas.Result) ([]byte, error) {
	if e.NeedsMadeUpHeader(row) {
		dst = e.appendRow(dst, e.MadeUpHeader(row), nil)
	}
	return e.appendRow(dst, row, result), nil
}

func (e *csvEncoder) appendRow(dst []byte, row *schemas.Row, result *schemas.Result) []byte {
	order, separate := e.order, false
	if row.Kind == schemas.Passive {
		return append(e.appendCells(dst, row, len(row.Cells)), e.Newline...)
	}
	if e.Layout.Places == nil {
		width := len(e.Table.Header)
		dst, order, separate = e.appendCells(dst, row, width), order[width:], true
	}
	plain := e.plainNumbers && row.Kind == schemas.Data
	for _, place := range order {
		if plain && separate && place.IsResult {
			// Most results are ordinary numbers, so those are tried first.
			format, value := &e.Formats[place.Index], result.Values[place.Index].Number
			if format.Kind == output.Fixed && value < format.Wrap {
				dst = output.AppendFixed(append(dst, e.Delimiter), value, format.Decimals)
				continue
			}
			if format.Kind == output.Extensible && value < format.Wrap {
				dst = format.AppendNumber(append(dst, e.Delimiter), value)
				continue
			}
		}
		if separate {
			dst = e.separate(dst)
		}
		switch separate = true; {
		case !place.IsResult:
			dst = e.appendCell(dst, row, row.Cell(place.Index))
		case row.Kind == schemas.Header:
			dst = e.appendLabel(dst, e.Layout.Columns[place.Index].Name)
		case e.Formats[place.Index].Kind == output.Label:
			last := &e.labels[place.Index]
			if text := result.Values[place.Index].Text; text != last.text || last.encoded == nil {
				last.text, last.encoded = text, e.appendLabel(slices.Grow(last.encoded[:0], 1), text)
			}
			dst = append(dst, last.encoded...)
		case e.plainNumbers:
			dst = e.Formats[place.Index].AppendNumber(dst, result.Values[place.Index].Number)
		default:
			dst = e.appendNumber(dst, e.Formats[place.Index].AppendNumber(e.scratch[:0], result.Values[place.Index].Number))
		}
	}
	surplus := e.Surplus(row)
	for i := range surplus {
		dst = e.appendCell(e.separate(dst), row, &surplus[i])
	}
	return append(dst, e.Newline...)
}

func (e *csvEncoder) separate(dst []byte) []byte {
	if e.Aligned {
		dst = append(dst, ' ')
	}
	return append(dst, e.Delimiter)
}

// appendCells writes the row's first cells, as one copy of its own bytes where that is safe.
func (e *csvEncoder) appendCells(dst []byte, row *schemas.Row, count int) []byte {
	done := 0
	if !e.Table.Typed && row.Raw != nil && row.OpenQuote == 0 {
		for done < min(count, len(row.Cells)) && !e.needsGuard(&row.Cells[done]) {
			done++
		}
		if done > 0 {
			dst = append(dst, row.Raw[:row.Cells[done-1].End]...)
		}
	}
	for ; done < count; done++ {
		if done > 0 {
			dst = e.separate(dst)
		}
		dst = e.appendCell(dst, row, row.Cell(done))
	}
	return dst
}

func (e *csvEncoder) needsGuard(cell *schemas.Cell) bool {
	// Digits and letters, the usual first characters, all sort after '-' and around '=' and '@'.
	if len(cell.Text) == 0 || cell.Text[0] > '@' || cell.Text[0]-'0' <= 9 {
		return false
	}
	return !e.verbatim && cell.Kind == schemas.Text && wouldRun(cell.Text)
}

func (e *csvEncoder) appendCell(dst []byte, row *schemas.Row, cell *schemas.Cell) []byte {
	switch {
	case e.needsGuard(cell):
		e.guarded.Add(1)
		e.scratch = append(append(e.scratch[:0], '\''), cell.Text...)
		return e.appendText(dst, e.scratch)
	case cell.Kind == schemas.Number:
		return e.appendNumber(dst, output.AppendStoredNumber(e.scratch[:0], cell.Text))
	case !e.Table.Typed && row.OpenQuote == 0 && cell.End > cell.Start:
		return append(dst, row.Raw[cell.Start:cell.End]...)
	}
	return e.appendText(dst, cell.Text)
}

// appendNumber takes a number that was written to the scratch buffer.
func (e *csvEncoder) appendNumber(dst, number []byte) []byte {
	e.scratch = number
	if point := bytes.IndexByte(number, '.'); point >= 0 && e.DecimalComma {
		number[point] = ','
	}
	return e.appendText(dst, number)
}

// appendLabel writes text of our own, which is UTF-8 and may quote a user's.
func (e *csvEncoder) appendLabel(dst []byte, text string) []byte {
	e.scratch = append(e.scratch[:0], text...)
	if e.Windows1252 {
		e.scratch = e.scratch[:0]
		for _, character := range text {
			b, encodable := charmap.Windows1252.EncodeRune(character)
			if !encodable || character == utf8.RuneError {
				b = '?'
			}
			e.scratch = append(e.scratch, b)
		}
	}
	if !e.verbatim && wouldRun(e.scratch) {
		e.scratch = append([]byte{'\''}, e.scratch...)
	}
	return e.appendText(dst, e.scratch)
}

func (e *csvEncoder) appendText(dst, text []byte) []byte {
	plain := len(text) > 0 || e.Delimiter != ' '
	for _, c := range text {
		plain = plain && c != e.Delimiter && c != '"' && c >= ' '
	}
	if plain {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	for _, c := range text {
		if dst = append(dst, c); c == '"' {
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

// wouldRun reports text that a spreadsheet would take for a formula. A signed
// number or angle is not, and nor is a rule or a dash, which has no operand.
func wouldRun(text []byte) bool {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	if len(text) == 0 || text[0] != '=' && text[0] != '@' && text[0] != '+' && text[0] != '-' {
		return false
	}
	if text[0] != '=' && text[0] != '@' && isMeasurement(text[1:]) {
		return false
	}
	return len(bytes.Trim(text, "=+-@ ")) > 0
}

// isMeasurement reports digits with only the marks, symbols and letters of a length or an angle.
func isMeasurement(text []byte) bool {
	if len(text) == 0 || text[0]-'0' > 9 && text[0] != '.' && text[0] != ',' {
		return false
	}
	// Every negative number comes this way, so the plain ones get a loop of their own.
	plain := 0
	for plain < len(text) && (text[plain]-'0' <= 9 || text[plain] == '.') {
		plain++
	}
	for i := plain; i < len(text); i++ {
		switch c := text[i]; {
		case c-'0' <= 9, c == '.', c >= utf8.RuneSelf, bytes.IndexByte([]byte(` ,:'"cdefgkmnostuw`), c|(c&0x40>>1)) >= 0:
		case c == '+' && text[i-1]|0x20 == 'e', c == '-' && i+1 < len(text) && text[i+1]-'0' <= 9:
		default:
			return false
		}
	}
	return true
}
