package writer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// countChanges gives the answer of a comparison.
func countChanges(c *schemas.Changes) string {
	var parts []string
	for _, kind := range []struct {
		count int
		what  string
	}{{c.Moved, "moved"}, {c.Added, "added"}, {c.Removed, "removed"}, {c.Uncompared, "not compared"}} {
		if kind.count > 0 && parts == nil {
			parts = append(parts, digits.CountOf(kind.count, "point")+" "+kind.what)
		} else if kind.count > 0 {
			parts = append(parts, digits.Grouped(kind.count)+" "+kind.what)
		}
	}
	if parts == nil {
		return fmt.Sprintf("no point was added, removed or moved, of %s", digits.Grouped(c.Same))
	}
	return strings.Join(parts, ", ") + ", and " + digits.Grouped(c.Same) + " the same"
}

// qualifyChanges says what they were measured against, and what the rule lets pass.
func qualifyChanges(c *schemas.Changes) []string {
	texts := []string{fmt.Sprintf("compared with the earlier %s; %s", filepath.Base(c.Since), c.Rule)}
	if c.Nudged > 0 {
		texts = append(texts, fmt.Sprintf("of those that count as the same, %s changed by less than that, and by at most %s", digits.Grouped(c.Nudged), length(c.LargestNudge)))
	}
	return texts
}

// changeFacts names the first few points of each kind.
func changeFacts(c *schemas.Changes) (facts []Fact) {
	const shown = 8
	if c == nil {
		return nil
	}
	if len(c.Points) == 0 {
		facts = append(facts, Fact{"Unchanged", countChanges(c)})
	} else {
		facts = append(facts, Fact{"Changes", countChanges(c)})
	}
	for _, kind := range []struct {
		change schemas.Change
		topic  string
		count  int
	}{{schemas.Moved, "Moved", c.Moved}, {schemas.Added, "Added", c.Added}, {schemas.Removed, "Removed", c.Removed}, {"", "Unknown", c.Uncompared}} {
		var names []string
		var said string
		for _, p := range c.Points {
			if p.Change != kind.change || len(names) == shown {
				continue
			}
			if p.Note == said {
				p.Note = ""
			}
			names, said = append(names, p.ID+describeMove(p)), cmp.Or(p.Note, said)
		}
		if kind.count > len(names) {
			names = append(names, fmt.Sprintf("and %s more", digits.Grouped(kind.count-len(names))))
		}
		if names != nil {
			facts = append(facts, Fact{kind.topic, strings.Join(names, ", ")})
		}
	}
	for _, text := range qualifyChanges(c) {
		facts = append(facts, Fact{"Note", text})
	}
	return facts
}

func describeMove(p schemas.PointChange) string {
	var parts []string
	if p.Distance != nil && *p.Distance > 0 {
		parts = append(parts, length(*p.Distance))
	}
	switch {
	case p.Up == nil || *p.Up == 0:
	case *p.Up > 0:
		parts = append(parts, length(*p.Up)+" up")
	default:
		parts = append(parts, length(-*p.Up)+" down")
	}
	if p.Note != "" && p.Change != schemas.Moved {
		parts = append(parts, p.Note)
	}
	if parts == nil {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// changeTable lists the points that are not the same, the first of each kind.
func changeTable(c *schemas.Changes, withUncompared bool) *schemas.TextTable {
	if c == nil || len(c.Points) == 0 {
		return nil
	}
	table := &schemas.TextTable{Title: "The changes: in metres, new less old", Rows: [][]string{{"point", "change", "east", "north", "up", "distance", "note"}}}
	counts := map[schemas.Change]int{}
	for _, p := range c.Points {
		if counts[p.Change]++; counts[p.Change] > pageTableRows || p.Change == "" && !withUncompared {
			continue
		}
		row := []string{p.ID, cmp.Or(string(p.Change), "not compared")}
		for _, metres := range []*float64{p.East, p.North, p.Up, p.Distance} {
			if row = append(row, ""); metres != nil {
				row[len(row)-1] = fmt.Sprintf("%.4f", *metres)
			}
		}
		table.Rows = append(table.Rows, append(row, p.Note))
	}
	if len(table.Rows) == 1 {
		return nil
	}
	if max(c.Moved, c.Added, c.Removed) > pageTableRows {
		table.Title += fmt.Sprintf("; the first %d of each kind", pageTableRows)
	}
	return table
}
