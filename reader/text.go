package reader

import (
	"bytes"
	"fmt"
	"io"
	"regexp"

	"github.com/trigpoint/trigpoint/schemas"
)

// OpenText finds the encoding, the dialect and the header of delimited text.
// The size serves only to show progress, and is 0 when it is unknown.
func OpenText(from io.Reader, size int64, options *schemas.Reading) (*Source, error) {
	text := &stream{from: from, size: size}
	dialect, err := decode(text, options.Encoding)
	if err != nil {
		return nil, err
	}
	dialect.Newline = newlineOf(text.pending)

	var best candidate
	for _, delimiter := range delimitersToTry(text.pending) {
		syntax := csvSyntax{delimiter: delimiter, newline: dialect.Newline[len(dialect.Newline)-1]}
		text.cut = syntax.cut
		first, err := text.peek()
		if err != nil {
			return nil, err
		}
		rows, err := sample(&csvScanner{csvSyntax: syntax}, first)
		if err != nil && delimiter != ' ' {
			return nil, err
		}
		if tried := (candidate{syntax, newSurvey(rows, options)}); best.survey == nil || tried.beats(best) {
			best = tried
		}
		if best.delimiter == ' ' {
			best = best.alignedIfEvident(first)
		}
	}
	text.cut, dialect.Delimiter, dialect.Aligned = best.cut, best.delimiter, best.aligned
	source := &Source{stream: text, newScanner: func() cellScanner { return &csvScanner{csvSyntax: best.csvSyntax} }}
	source.Table.Dialect = dialect
	if source.frame, err = best.describe(&source.Table, 0); err != nil {
		return nil, err
	}
	source.Form = fmt.Sprintf("%s, %s; %s", dialect.EncodingName, delimiterNames[best.delimiter], source.frame)
	return source, nil
}

var (
	delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "pipes", ' ': "spaces"}
	// separatorLine is how Excel is told the delimiter.
	separatorLine = regexp.MustCompile(`(?i)^"?sep=([,;\t|])"?[,;\t|]*[\r\n]`)
)

func delimitersToTry(start []byte) []byte {
	if declared := separatorLine.FindSubmatch(start); declared != nil {
		return []byte{declared[1][0]}
	}
	delimiters := []byte{','}
	for _, delimiter := range []byte(";\t| ") {
		if bytes.IndexByte(start, delimiter) >= 0 {
			delimiters = append(delimiters, delimiter)
		}
	}
	return delimiters
}

func newlineOf(start []byte) string {
	feeds, returns, pairs := bytes.Count(start, []byte("\n")), bytes.Count(start, []byte("\r")), bytes.Count(start, []byte("\r\n"))
	first := bytes.IndexAny(start, "\r\n")
	switch {
	case pairs == 0 && returns > feeds:
		return "\r"
	case pairs > 0 && (start[first] == '\r' || 2*pairs > feeds):
		return "\r\n"
	}
	return "\n"
}

// candidate is a file's first rows as one delimiter splits them.
type candidate struct {
	csvSyntax
	*survey
}

func (c candidate) beats(other candidate) bool {
	if c.delimiter == ' ' {
		// Almost any file has spaces, so they are the last resort.
		return other.headerScore == 0 && (c.dataRows > other.dataRows || c.dataRows == other.dataRows && c.headerScore > 0 && !other.linesUp())
	}
	if c.headerScore != other.headerScore {
		return c.headerScore > other.headerScore
	}
	// On a tie the commas are decimal: 1;46,5;66,5 has numbers either way.
	return c.dataRows > other.dataRows || c.dataRows == other.dataRows && c.dataRows > 0 && other.delimiter == ','
}
