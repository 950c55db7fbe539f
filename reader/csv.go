package reader

import (
	"bytes"

	"github.com/trigpoint/trigpoint/schemas"
)

// csvSyntax splits delimited text. It is written here because encoding/csv
// allocates for each row, cannot start in the middle of a file, and either
// refuses 3"BC-CONC or lets an open quote swallow the rest of the file.
//
// A quote is special only at the start of a cell.
type csvSyntax struct{ delimiter, newline byte }

// quoting is what became of a cell that starts with a quote.
type quoting uint8

const (
	// quoteClosed is a well-formed quoted cell.
	quoteClosed quoting = iota
	// quoteLiteral is text that happens to start with a quotation: "Old" stone.
	quoteLiteral
	// quoteOpen never closes.
	quoteOpen
	// quoteUndecided needs more bytes.
	quoteUndecided
)

func (c csvSyntax) isPadding(b byte) bool { return b == ' ' || b == '\t' && c.delimiter != '\t' }

// quoted reads the cell whose opening quote is at start, and returns the position after its closing quote.
func (c csvSyntax) quoted(data []byte, start int, atEnd bool) (end int, state quoting) {
	severalLines := false
	for at := start + 1; at < len(data); at++ {
		switch {
		case data[at] == c.newline:
			line, _, whole := bytes.Cut(data[at+1:], []byte{c.newline})
			if !whole && !atEnd {
				return 0, quoteUndecided
			}
			if c.looksLikeRow(line) {
				return 0, quoteOpen
			}
			severalLines = true
		case data[at] != '"':
		case at+1 < len(data) && data[at+1] == '"':
			at++
		default:
			after := at + 1
			for after < len(data) && c.delimiter != ' ' && c.isPadding(data[after]) {
				after++
			}
			switch {
			case after == len(data) && !atEnd:
				return 0, quoteUndecided
			case after == len(data) || data[after] == c.delimiter || data[after] == '\n' || data[after] == '\r' || c.isPadding(data[after]):
				return at + 1, quoteClosed
			case severalLines:
				return 0, quoteOpen
			}
			return at + 1, quoteLiteral
		}
	}
	if atEnd {
		return 0, quoteOpen
	}
	return 0, quoteUndecided
}

// looksLikeRow reports whether a line inside quotes has two numbers of its own
// before any quote. If so, the quote was left open, and is swallowing points.
func (c csvSyntax) looksLikeRow(line []byte) bool {
	numbers := 0
	for cell := range bytes.SplitSeq(line, []byte{c.delimiter}) {
		if quote := bytes.IndexByte(cell, '"'); quote >= 0 && !bytes.Contains(cell[:quote], []byte("'")) {
			break
		}
		if isNumeric(cell) {
			numbers++
		}
	}
	return numbers >= 2
}

// startsCell reports whether only padding stands between a delimiter and this position.
func (c csvSyntax) startsCell(data []byte, at int) bool {
	for ; at > 0 && data[at-1] != c.delimiter && data[at-1] != c.newline; at-- {
		if !c.isPadding(data[at-1]) {
			return false
		}
		if c.delimiter == ' ' {
			return true
		}
	}
	return true
}

// cut is the cutter for text. It looks only at quotes, so most files cost it two vector scans.
func (c csvSyntax) cut(data []byte, atEnd bool, _ int) (span, error) {
	var rows span
	enclosed := 0
	for at := 0; ; {
		plain := bytes.IndexByte(data[at:], '"')
		quote := at + plain
		if plain < 0 {
			quote = len(data)
		}
		if last := bytes.LastIndexByte(data[at:quote], c.newline); last >= 0 {
			rows.length, rows.records = at+last+1, -enclosed
		}
		if plain < 0 {
			break
		}
		at = quote + 1
		if !c.startsCell(data, quote) {
			continue
		}
		end, state := c.quoted(data, quote, atEnd)
		if state == quoteUndecided {
			break
		} else if state != quoteOpen {
			enclosed, at = enclosed+bytes.Count(data[quote:end], []byte{c.newline}), end
		}
	}
	if atEnd {
		rows.length, rows.last = len(data), true
	}
	rows.lines = bytes.Count(data[:rows.length], []byte{c.newline})
	rows.records += rows.lines
	return rows, nil
}

type csvScanner struct {
	csvSyntax
	data         []byte
	line, record int
	unescaped    []byte
}

func (s *csvScanner) reset(batch *schemas.Batch) {
	s.data, s.line, s.record = batch.Data, batch.Line, batch.Record
}

func (s *csvScanner) lineEnd(from int) int {
	if length := bytes.IndexByte(s.data[from:], s.newline); length >= 0 {
		return from + length
	}
	return len(s.data)
}

// withoutReturns moves the end of a line back over any carriage returns.
func (s *csvScanner) withoutReturns(end int) int {
	for end > 0 && s.data[end-1] == '\r' {
		end--
	}
	return end
}

func (s *csvScanner) next(row *schemas.Row) (bool, error) {
	if len(s.data) == 0 {
		return false, nil
	}
	s.line++
	s.record++
	row.Line, row.Record, row.OpenQuote, s.unescaped = s.line, s.record, 0, s.unescaped[:0]
	data, cells, lineEnd := s.data, row.Cells[:0], s.lineEnd(0)
	end := s.withoutReturns(lineEnd)
	for start := 0; start <= end; {
		at := start
		for at < end && s.isPadding(data[at]) {
			at++
		}
		if s.delimiter == ' ' {
			if start = at; at == end {
				break
			}
		}
		var text []byte
		state := quoteLiteral
		if at < end && data[at] == '"' {
			if text, at, state = s.unquote(at); state == quoteOpen {
				row.OpenQuote = len(cells) + 1
			} else if at > lineEnd {
				lineEnd = s.lineEnd(at)
				end = s.withoutReturns(lineEnd)
			}
		}
		for at < end && data[at] != s.delimiter && (data[at] != '\t' || s.delimiter != ' ') {
			at++
		}
		if state != quoteClosed {
			text = data[start:at]
		}
		if len(cells) == maxColumns {
			return false, errTooManyColumns
		}
		cells = append(cells, schemas.Cell{Text: text, Start: int32(start), End: int32(at)})
		start = at + 1
	}
	row.Raw, row.Cells, s.data = data[:end], cells, data[min(lineEnd+1, len(data)):]
	return true, nil
}

// unquote returns a quoted cell's text and the position from which to seek the next delimiter.
func (s *csvScanner) unquote(start int) (text []byte, end int, state quoting) {
	end, state = s.quoted(s.data, start, true)
	if state != quoteClosed {
		return nil, max(end, start), state
	}
	text = s.data[start+1 : end-1]
	s.line += bytes.Count(text, []byte{s.newline})
	if bytes.IndexByte(text, '"') < 0 {
		return text, end, state
	}
	from := len(s.unescaped)
	for i := 0; i < len(text); i++ {
		if s.unescaped = append(s.unescaped, text[i]); text[i] == '"' {
			i++
		}
	}
	return s.unescaped[from:], end, state
}
