// Package columns decides which column of a table has which role and unit, and
// reads points from rows. Where a file could mean two things, it asks.
package columns

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// column is one column of the table with what its header, or the user, says about it.
type column struct {
	schemas.Heading
	index int
	// assigned reports that the user gave the role.
	assigned bool
}

// Binder gives the columns of one table their roles. It is for one goroutine.
type Binder struct {
	table   *schemas.Table
	options *schemas.Reading
	file    *schemas.FileReport
	columns []column
	mark    reader.DecimalMark
	// side limits the binder to a fit's from_ or to_ columns.
	side schemas.Role
	// set is a column of the chosen coordinates. Others with its qualifier go with it.
	set schemas.Heading
}

// New classifies the table's headers. What is bound later is recorded in the report.
func New(table *schemas.Table, options *schemas.Reading, file *schemas.FileReport) (*Binder, error) {
	b := &Binder{table: table, options: options, file: file}
	for i, header := range table.Header {
		var heading schemas.Heading
		if table.HeaderRow != nil && header != "" {
			heading = schemas.Classify(header)
		}
		b.columns = append(b.columns, column{Heading: heading, index: i})
	}
	b.applyUnits()
	b.applyGroups()
	b.settleAngleParts()
	b.settleRings()
	if err := b.applyAssignments(); err != nil {
		return nil, err
	}
	b.mark = b.fileMark()
	table.Dialect.DecimalComma = b.mark == reader.CommaMark && table.Workbook == nil
	return b, nil
}

func (b *Binder) applyAssignments() error {
	assignments := schemas.ColumnMap{}
	layout, _ := schemas.LayoutRoles(b.options.Layout)
	for position, role := range layout {
		if role != "" && position < len(b.columns) {
			assignments[role] = strconv.Itoa(position + 1)
		}
	}
	maps.Copy(assignments, b.options.Columns)
	var assigned []column
	for _, role := range slices.Sorted(maps.Keys(assignments)) {
		wanted := schemas.Classify(string(role))
		for i := range b.columns {
			if c := &b.columns[i]; c.Role == wanted.Role && (c.Side == wanted.Side || wanted.Side == "") {
				c.Role = ""
			}
		}
		if assignments[role] == "" {
			continue
		}
		index, err := b.locate(role, assignments[role])
		if err != nil {
			return err
		}
		if slices.ContainsFunc(assigned, func(c column) bool { return c.index == index && c.IsKey() && wanted.IsKey() }) {
			return fmt.Errorf("--columns gives column %d (%q) two roles; give each role a column of its own", index+1, b.table.Header[index])
		}
		c := b.columns[index]
		c.Role, c.Side, c.Transposed, c.Unit, c.assigned = wanted.Role, wanted.Side, wanted.Transposed, cmp.Or(c.Unit, wanted.Unit), true
		c.Foreign, c.Rank = false, 0
		if assigned = append(assigned, c); b.table.HeaderRow == nil {
			b.table.Header[index] = string(role)
		}
	}
	b.columns = append(assigned, slices.DeleteFunc(b.columns, func(c column) bool {
		return slices.ContainsFunc(assigned, func(other column) bool { return other.index == c.index })
	})...)
	return nil
}

// locate finds a column by its position from 1, or by its header.
func (b *Binder) locate(role schemas.Role, name string) (int, error) {
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(b.table.Header) {
		return position - 1, nil
	}
	name = strings.Join(strings.Fields(name), " ")
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var found []int
		for i, header := range b.table.Header {
			if same(header, name) || i == 0 && same(strings.TrimLeft(header, "#% "), name) {
				found = append(found, i)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return 0, fmt.Errorf("--columns %s=%s: columns %d and %d both have that header; give the position instead", role, name, found[0]+1, found[1]+1)
		}
	}
	return 0, fmt.Errorf("--columns %s=%s: there is no such column; %s", role, name, b.listHeaders())
}

func (b *Binder) listHeaders() string {
	const most = 25
	var names []string
	for _, header := range b.table.Header {
		if header != "" && len(names) < most {
			names = append(names, strconv.Quote(shorten(header)))
		}
	}
	return fmt.Sprintf("its %d columns are %s", len(b.table.Header), strings.Join(names, ", "))
}

// Side returns a binder for the columns of one side of a fit: from or to.
func (b *Binder) Side(side schemas.Role) *Binder {
	view := *b
	view.side = side
	return &view
}

// candidates lists the columns that could have a role.
func (b *Binder) candidates(role schemas.Role) (found []column) {
	for _, c := range b.columns {
		if c.Role == role && (b.side == "" || c.Side == b.side) {
			found = append(found, c)
		}
	}
	return found
}

func sameSet(a, b schemas.Heading) bool { return a.Qualifier == b.Qualifier && a.Side == b.Side }

// companions lists the likeliest columns for a role that goes with the chosen coordinates.
func (b *Binder) companions(role schemas.Role) []column {
	found := slices.DeleteFunc(b.candidates(role), func(c column) bool {
		// Words that we do not know may make it something else, as in "tree height".
		doubtful := c.Foreign && (!c.Uncertain || c.Rank > 0)
		return !c.assigned && !sameSet(c.Heading, b.set) && (doubtful || c.IsResult() || c.Side != "" && b.side == "")
	})
	likelihood := func(c column) int {
		switch {
		case sameSet(c.Heading, b.set):
			return c.Rank
		case c.Foreign:
			return 200 + c.Rank
		}
		return 100 + c.Rank
	}
	slices.SortStableFunc(found, func(a, b column) int { return likelihood(a) - likelihood(b) })
	if len(found) == 0 {
		return nil
	}
	best := likelihood(found[0])
	return slices.DeleteFunc(found, func(c column) bool { return likelihood(c) > best })
}

// find returns the one column for a role, with an index of -1 if there is none.
func (b *Binder) find(role schemas.Role) (column, error) { return b.only(role, b.companions(role)) }

func (b *Binder) only(role schemas.Role, found []column) (column, error) {
	switch len(found) {
	case 0:
		return column{index: -1}, nil
	case 1:
		return found[0], nil
	}
	return column{index: -1}, fmt.Errorf("both %s and %s could be the %s; choose with --columns %s",
		b.describe(found[0]), b.describe(found[1]), role, b.assignment(role, found[0]))
}

// Has reports whether any column could have the role.
func (b *Binder) Has(role schemas.Role) bool { return len(b.companions(role)) > 0 }

// Missing is the error for a table that lacks the columns of some roles.
func (b *Binder) Missing(what string, roles ...schemas.Role) error {
	var example []string
	for _, role := range roles {
		example = append(example, b.sided(role)+"=HEADER")
	}
	return fmt.Errorf("no column was recognised as %s; %s; name them with --columns %s", what, b.listHeaders(), strings.Join(example, ","))
}

func (b *Binder) sided(role schemas.Role) string {
	if b.side == "" {
		return string(role)
	}
	return string(b.side + "_" + role)
}

func (b *Binder) describe(c column) string {
	return fmt.Sprintf("%q (column %d)", b.table.Header[c.index], c.index+1)
}

// assignment is what to give --columns for that column.
func (b *Binder) assignment(role schemas.Role, c column) string {
	return fmt.Sprintf("%s=%d", b.sided(role), c.index+1)
}

// Note says how the file was understood, once.
func (b *Binder) Note(format string, arguments ...any) {
	b.file.Notes = appendOnce(b.file.Notes, fmt.Sprintf(format, arguments...))
}

// Warn records a doubt about the whole file.
func (b *Binder) Warn(format string, arguments ...any) {
	b.file.Warnings = appendOnce(b.file.Warnings, fmt.Sprintf(format, arguments...))
}

func appendOnce[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
