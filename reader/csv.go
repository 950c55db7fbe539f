package reader

import "bytes"

// csvSyntax splits delimited text. It is written here because encoding/csv
// allocates for each row, cannot start in the middle of a file, and either
// refuses 3"BC-CONC or lets an open quote swallow the rest of the file.
//
// A quote is special only at the start of a cell.
type csvSyntax struct {
	delimiter, newline byte
	// aligned makes a single space part of a cell, in a table with spaces between its cells.
	aligned bool
}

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
