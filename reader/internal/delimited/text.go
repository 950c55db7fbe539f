// Package delimited reads text with commas, semicolons, tabs, pipes or spaces between its cells.
package delimited

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// Open finds the encoding, the dialect and the table. The size serves only to show progress, and is 0 when it is unknown.
func Open(from io.Reader, size int64, options *schemas.Reading) (*extent.Opened, error) {
	text := &rows.Stream{From: from, Size: size}
	dialect, err := decode(text, options.Encoding)
	if err != nil {
		return nil, err
	}
	dialect.Newline = newlineOf(text.Pending)
	newline := dialect.Newline[len(dialect.Newline)-1]
	best, err := chooseSplit(text, newline, rows.Shallow, options)
	if err == nil && best.survey.NeedsMore() {
		// What is wrong farther down is reported when those rows are read.
		if deeper, err := chooseSplit(text, newline, rows.Deep, options); err == nil && (deeper.Named || options.HeaderRow != 0) {
			best = deeper
		}
	}
	if err != nil {
		return nil, err
	}
	table, err := best.survey.Choose()
	if err != nil {
		return nil, err
	}
	text.Cut, dialect.Delimiter, dialect.Aligned = best.cut, best.delimiter, best.aligned
	opened := &extent.Opened{
		Table: schemas.Table{Dialect: dialect}, Frame: table.Frame, Stream: text,
		Form:       fmt.Sprintf("%s, %s", dialect.EncodingName, delimiterNames[best.delimiter]),
		NewScanner: func() rows.Scanner { return &csvScanner{csvSyntax: best.csvSyntax} },
	}
	table.Describe(&opened.Table, 0)
	return opened, nil
}

// split is a file's first rows as one syntax parts them.
type split struct {
	csvSyntax
	extent.Merit
	survey *extent.Survey
	// hasReferences reports that most rows have a grid reference in one cell, whose spaces part nothing.
	hasReferences bool
}

func trySplit(text *rows.Stream, syntax csvSyntax, depth rows.Depth, options *schemas.Reading) (split, error) {
	text.Cut = syntax.cut
	sample, err := text.Sample(&csvScanner{csvSyntax: syntax}, depth)
	survey := extent.NewSurvey(sample, extent.Syntax{Spaced: syntax.delimiter == ' ', Aligned: syntax.aligned}, options)
	count := 0
	for _, row := range sample.Rows {
		if slices.ContainsFunc(row.Cells, func(cell schemas.Cell) bool { return gridref.IsPlainlyReference(notation.Trim(cell.Text)) }) {
			count++
		}
	}
	return split{syntax, survey.Merit(), survey, count > 0 && 2*count >= len(sample.Rows)}, err
}

func chooseSplit(text *rows.Stream, newline byte, depth rows.Depth, options *schemas.Reading) (best split, err error) {
	for _, delimiter := range delimitersToTry(text.Pending) {
		// Almost any file has spaces, so they are the last resort.
		if delimiter == ' ' && (best.Roles > 1 || best.hasReferences) {
			break
		}
		tried, err := trySplit(text, csvSyntax{delimiter: delimiter, newline: newline}, depth, options)
		if err != nil && delimiter != ' ' {
			return best, err
		}
		if delimiter == ' ' {
			wide, err := trySplit(text, csvSyntax{delimiter: ' ', newline: newline, aligned: true}, depth, options)
			if err == nil && wide.beatsSingleSpaces(tried) {
				tried = wide
			}
		}
		if best.survey == nil || tried.beats(best) {
			best = tried
		}
	}
	return best, nil
}

func (s split) beats(other split) bool {
	switch {
	case s.delimiter == ' ' && s.Roles <= 1 && other.Even:
		return false
	case s.delimiter == ' ' && s.Roles > 0:
		return s.DataRows > other.DataRows || !other.LinesUp || other.Roles == 1 && s.Roles > 1
	case s.Roles != other.Roles:
		return s.Roles > other.Roles
	case s.delimiter == ' ':
		return !other.Named && (s.DataRows > other.DataRows || s.DecimalCommas && other.delimiter == ',' || s.Named && other.DataRows == 0)
	case s.Named != other.Named:
		return s.Named
	}
	// On a tie the commas are decimal: 1;46,5;66,5 has numbers either way.
	return s.DataRows > other.DataRows || s.DataRows == other.DataRows && s.DataRows > 0 && other.delimiter == ','
}

// beatsSingleSpaces takes only wide gaps to part the cells, if more rows then fit the header or the layout.
func (s split) beatsSingleSpaces(single split) bool {
	if s.Merged || s.Fitting == 0 || s.Roles == 0 && single.Roles > 0 || single.LaidOut && !s.LaidOut && s.Fitting <= single.Fitting {
		return false
	}
	return s.Fitting > single.Fitting || s.Fitting == single.Fitting && s.InnerSpaces && s.Roles > 0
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
