package extent

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/schemas"
)

// sampleRows is how many rows of data are kept for the decisions about columns.
const sampleRows = 300

// candidate is a row taken for the header, with the table that follows from that.
type candidate struct {
	Frame
	// at is the header's place among the sampled rows, or -1 for a table that has none.
	at int
	// roles counts the headers that have one. named reports that they include two coordinates or a line's ends.
	roles int
	named bool
	// spelledOut reports a key with more than a letter to its name.
	spelledOut bool
	// numbered reports a key that starts like a value, as a garbled 52?39'N does.
	numbered bool
	// measured are the columns whose roles need numbers.
	measured []int
	// points counts the sampled rows that are points, and fitting those among them that match the header's length.
	points, fitting int
	// firstPoint is the place of the first, or 0.
	firstPoint int
}

// try takes a sampled row for the header. Of the ways to join a spaced one, it takes that which most rows fit.
func (s *Survey) try(at int) *candidate {
	if !s.syntax.Spaced {
		return s.tryWith(at, nil)
	}
	ways := []spacing{{}}
	if at >= 0 {
		ways = headerJoins(&s.rows[at])
	}
	var best *candidate
	for _, way := range ways {
		if s.syntax.Aligned {
			way.continuations = nil
		}
		tried := s.tryWith(at, &way)
		isBetter := best == nil || tried.fitting > best.fitting || best.fitting == 0 && tried.points >= best.points && s.isShorter(best)
		if isBetter {
			best = tried
		}
	}
	return best
}

// isShorter reports a first point that has fewer cells than the header.
func (s *Survey) isShorter(c *candidate) bool {
	return c.points == 0 || len(c.classified(&s.rows[c.firstPoint]).Cells) < len(c.headings)
}

func (s *Survey) tryWith(at int, way *spacing) *candidate {
	c := &candidate{at: at, Frame: Frame{spacing: way, ragged: s.syntax.Ragged, lastLine: s.options.LastRow}}
	if at >= 0 {
		c.header, c.headerLine, c.firstData = s.rows[at].Record, s.rows[at].Line, s.rows[at].Record+1
		c.headings = c.classified(&s.rows[at]).Cells
	}
	roles := s.rolesOf(c)
	c.findKeys(roles)
	if !c.named && at >= 0 && at != s.chosenRow {
		return c
	}
	// Among numbers, a lone N, E, X or Y is more likely a hemisphere or a flag, unless a point comes next.
	isDoubtful := at >= 0 && at != s.chosenRow && !c.spelledOut && numericCells(&s.rows[at]) > 0
	if isDoubtful && (at+1 == len(s.rows) || !c.isPoint(c.classified(&s.rows[at+1]))) {
		c.named = false
		return c
	}
	if way != nil {
		s.learnSpacing(c, roles)
	}
	for i, row := range s.following(c) {
		if !c.isPoint(row) {
			continue
		}
		if c.points++; c.points == 1 {
			c.firstPoint = i
		}
		isAsLong := len(row.Cells) == max(len(c.headings), len(s.options.Layout)) || way != nil && way.laidOut && len(row.Doubts)+row.Slipped == 0
		if isAsLong && !slices.ContainsFunc(c.measured, func(i int) bool { return lookOf(row.Cell(i).Text) == words }) {
			c.fitting++
		}
	}
	return c
}

// following yields the first rows of data under a candidate, with their places.
func (s *Survey) following(c *candidate) func(func(int, *schemas.Row) bool) {
	return func(yield func(int, *schemas.Row) bool) {
		for i, count := c.at+1, 0; i < len(s.rows) && count < sampleRows; i++ {
			row := c.classified(&s.rows[i])
			if row.Kind != schemas.Data {
				continue
			}
			if count++; !yield(i, row) {
				return
			}
		}
	}
}

// rolesOf gives each column the role that its header or the user gives it.
func (s *Survey) rolesOf(c *candidate) []string {
	texts := cellTexts(c.headings)
	roles := make([]string, len(texts))
	for i, reading := range heading.ReadRow(texts) {
		roles[i] = reading.Role
		c.spelledOut = c.spelledOut || reading.IsKey() && len(strings.Trim(texts[i], "(),:;")) > 1
		c.numbered = c.numbered || reading.IsKey() && strings.ContainsAny(texts[i][:1], "-0123456789")
	}
	give := func(position int, role schemas.Role) {
		roles = append(roles, make([]string, max(position+1-len(roles), 0))...)
		roles[position] = heading.Read(string(role)).Role
	}
	// A position says nothing about which row is the header.
	byPosition := c.at < 0 || c.at == s.chosenRow
	layout, _ := schemas.LayoutRoles(s.options.Layout)
	for position, role := range layout {
		if byPosition && role != "" {
			give(position, role)
		}
	}
	for role, name := range s.options.Columns {
		position, err := strconv.Atoi(name)
		if err == nil && byPosition && position >= 1 && position <= s.widest {
			give(position-1, role)
		}
		if i := slices.IndexFunc(texts, func(text string) bool { return strings.EqualFold(text, name) }); i >= 0 && name != "" && err != nil {
			give(i, role)
			c.spelledOut = true
		}
	}
	return roles
}

func (c *candidate) findKeys(roles []string) {
	distinct := map[string]bool{}
	var references []int
	for i, role := range roles {
		switch reading := (heading.Reading{Role: role}); {
		case role == "":
			continue
		case role == "position":
			c.keys.positions = append(c.keys.positions, i)
		case role == "grid_ref":
			references = append(references, i)
		case role == "from", role == "to":
			c.keys.ends = append(c.keys.ends, i)
		case reading.IsKey():
			c.keys.numbers, distinct[role] = append(c.keys.numbers, i), true
		}
		if reading := heading.Read(role); reading.Topic != "" && reading.Topic != heading.Zones && !strings.HasSuffix(role, "_hemisphere") {
			c.measured = append(c.measured, i)
		}
		c.roles++
	}
	if len(distinct) >= 2 || !slices.Contains(roles, "from") || !slices.Contains(roles, "to") {
		c.keys.ends = nil
	}
	if len(distinct) < 2 {
		c.keys.numbers = nil
	}
	if c.keys.isEmpty() {
		c.keys.positions = references
	}
	c.named = !c.keys.isEmpty()
}

// learnSpacing finds the angles that may have spaces in them, and whether the table is laid out in columns.
func (s *Survey) learnSpacing(c *candidate, roles []string) {
	way := c.spacing
	way.width, way.measured = max(len(c.headings), len(s.options.Layout)), c.measured
	isAngle := func(role string) bool {
		return role == "lat" || role == "lon" || c.at < 0 && (role == "northing" || role == "easting")
	}
	for i := 0; i+1 < len(roles) && way.width > 0; i++ {
		if isAngle(roles[i]) && isAngle(roles[i+1]) {
			way.anglePairs = append(way.anglePairs, i)
			i++
		}
	}
	if len(c.headings) < 2 {
		return
	}
	lead := 0
	for _, row := range s.following(c) {
		if !c.isPoint(row) {
			continue
		}
		if slipped(row, c.headings) < 0 {
			lead++
		} else if len(row.Cells) == len(c.headings) {
			lead--
		}
	}
	way.laidOut = bytes.Contains(s.rows[c.at].Raw, []byte("  ")) && (lead > 0 || lead == 0 && s.syntax.Aligned)
	isText := func(role string) bool { return role == "" || role == "id" }
	last := len(c.headings) - 1
	way.endsInText, way.afterNumber = isText(roles[last]), !isText(roles[last-1])
}
