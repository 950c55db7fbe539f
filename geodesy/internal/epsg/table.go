// Package epsg reads the embedded extract of the EPSG Geodetic Parameter
// Dataset, which is owned by IOGP (https://epsg.org/terms-of-use.html).
package epsg

//go:generate go run ./generate

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gocarina/gocsv"
)

// Table is CSV text with one row to a line, and the row's code first. Only the
// rows asked for are parsed: parsing all of them would outlast a small job.
type Table[Row any] struct{ text string }

// Find returns the row with that code.
func (t Table[Row]) Find(code int) (row Row, found bool) {
	start := strings.Index(t.text, "\n"+strconv.Itoa(code)+",")
	if start < 0 {
		return row, false
	}
	line, _, _ := strings.Cut(t.text[start+1:], "\n")
	return t.parse(line)[0], true
}

// Where returns the rows whose line of text passes the filter.
func (t Table[Row]) Where(keep func(line string) bool) []Row {
	_, body, _ := strings.Cut(t.text, "\n")
	var kept strings.Builder
	for line := range strings.Lines(body) {
		if keep(line) {
			kept.WriteString(line)
		}
	}
	return t.parse(kept.String())
}

// All returns every row.
func (t Table[Row]) All() []Row { return t.Where(func(string) bool { return true }) }

func (t Table[Row]) parse(lines string) (rows []Row) {
	header, _, _ := strings.Cut(t.text, "\n")
	if err := gocsv.UnmarshalString(header+"\n"+lines, &rows); err != nil {
		// The tables are compiled in, and a test parses each one whole.
		panic(fmt.Sprintf("the embedded registry is damaged: %v", err))
	}
	return rows
}
