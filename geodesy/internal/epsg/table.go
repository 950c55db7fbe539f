// Package epsg reads the embedded extract of the EPSG Geodetic Parameter
// Dataset, which is owned by IOGP (https://epsg.org/terms-of-use.html).
package epsg

//go:generate go run ./generate

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/gocarina/gocsv"
)

// Table is CSV text with one row to a line, and the row's code first. Only the
// rows asked for are parsed: parsing all of them would outlast a small job.
type Table[Row any] struct {
	text  string
	found *foundRows[Row]
}

// foundRows has those that have been parsed by their code. A search for a route asks for the same ones many times.
type foundRows[Row any] struct {
	sync.Mutex
	byCode map[int]*Row
}

func newTable[Row any](text string) Table[Row] { return Table[Row]{text, new(foundRows[Row])} }

// Find returns the row with that code.
func (t Table[Row]) Find(code int) (row Row, found bool) {
	if rows := t.FindAll(code); len(rows) > 0 {
		return rows[0], true
	}
	return row, false
}

// FindAll returns the rows that have those codes.
func (t Table[Row]) FindAll(codes ...int) (rows []Row) {
	t.found.Lock()
	defer t.found.Unlock()
	if t.found.byCode == nil {
		t.found.byCode = map[int]*Row{}
	}
	var lines strings.Builder
	var unparsed []int
	for _, code := range codes {
		if t.found.byCode[code] != nil {
			continue
		}
		if line := t.line(code); line != "" {
			lines.WriteString(line)
			unparsed = append(unparsed, code)
		}
	}
	for i, row := range t.parse(lines.String()) {
		t.found.byCode[unparsed[i]] = &row
	}
	for _, code := range codes {
		if row := t.found.byCode[code]; row != nil {
			rows = append(rows, *row)
		}
	}
	return rows
}

// line bisects the rows, which are in the order of their codes. It is the first with that code, or empty if there is none.
func (t Table[Row]) line(code int) (first string) {
	_, rest, _ := strings.Cut(t.text, "\n")
	for rest != "" {
		start := strings.LastIndexByte(rest[:len(rest)/2], '\n') + 1
		end := start + strings.IndexByte(rest[start:], '\n') + 1
		field, _, _ := strings.Cut(rest[start:], ",")
		switch own, _ := strconv.Atoi(field); {
		case own == code:
			first, rest = rest[start:end], rest[:start]
		case own < code:
			rest = rest[end:]
		default:
			rest = rest[:start]
		}
	}
	return first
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
	if lines == "" {
		return nil
	}
	header, _, _ := strings.Cut(t.text, "\n")
	if err := gocsv.UnmarshalString(header+"\n"+lines, &rows); err != nil {
		// The tables are compiled in, and a test parses each one whole.
		panic(fmt.Sprintf("the embedded registry is damaged: %v", err))
	}
	return rows
}
