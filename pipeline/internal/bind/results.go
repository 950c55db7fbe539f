package bind

import (
	"bytes"
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file finds the results that this program wrote into a table. Their names
// are ours, so nothing in them is guessed, and what the table says of its input is not about them.

// generation is the input's own columns, or one set of results. They are numbered from 0, in that order.
type generation struct {
	prefix string
	// columns has the position of each of its results, by name.
	columns map[string]int
}

var (
	resultName = regexp.MustCompile(`^(lat|lon|easting|northing|height|[xyz]|(sd|corr|cov)_[enuxyz]{1,2}|semi_(major|minor)_[\d.]+|major_azimuth|` +
		`(var|cov)_(lat|lon|lat_lon)_arcsec2|var_height|cov_l(at|on)_height|scale(_meridian|_parallel)?|convergence|combined_scale|epoch|crs|operation|status|note)$`)
	usualPrefix   = regexp.MustCompile(`^out\d*_$`)
	usualPrefixes = regexp.MustCompile(`^(out\d*_)+`)
	// firstResults are the names that a set starts with, each with the one that follows it.
	firstResults = [][2]string{{"lat", "lon"}, {"easting", "northing"}, {"x", "y"}}
)

func (g *generation) has(name string) bool {
	_, has := g.columns[name]
	return has
}

func (g *generation) hasCoordinates() bool { return g.has("lat") || g.has("easting") || g.has("x") }

func (g *generation) hasUncertainty() bool { return g.has("sd_e") || g.has("sd_x") }

// findGenerations looks from the right, since a kept step's results are known by the set that follows them.
func (s *sheet) findGenerations() {
	var found []generation
	next := len(s.headings)
	for i, c := range slices.Backward(s.headings) {
		g, isStart := s.generationAt(c)
		if !isStart {
			continue
		}
		isFinal := usualPrefix.MatchString(g.prefix) || s.hasStatus(g.columns)
		isKept := found != nil && !strings.Contains(c.header, " ") && i+len(g.columns) == next && strings.HasSuffix(g.prefix, "_") &&
			g.hasUncertainty() == found[0].hasUncertainty() && slices.ContainsFunc(s.headings[:i], func(c column) bool { return c.IsKey() })
		if isFinal || isKept {
			found, next = append(found, g), i
			slices.SortFunc(found, func(a, b generation) int { return a.end() - b.end() })
		}
	}
	s.generations = append([]generation{{}}, found...)
	s.findReplaced()
	for number := 1; number < len(s.generations); number++ {
		s.readAsResults(number)
	}
}

// end is the position of its last column.
func (g *generation) end() int { return slices.Max(slices.Collect(maps.Values(g.columns))) }

// findReplaced finds results that took the place of the input's coordinates. They have no prefix, but for
// those whose names were taken. What stands over and under their headers was written for the values before them.
func (s *sheet) findReplaced() {
	last := s.generations[len(s.generations)-1]
	if last.columns != nil && s.hasStatus(last.columns) && last.end() == len(s.headings)-1 {
		s.generations[0].columns = s.plainResults()
		return
	}
	all := s.generations
	s.generations = slices.DeleteFunc(slices.Clone(all), func(g generation) bool { return g.prefix == "out_" && !s.hasStatus(g.columns) })
	if s.generations[0].columns = s.plainResults(); s.generations[0].columns == nil {
		s.generations = all
	}
}

// plainResults is nil unless the table has a status that is no prefixed set's.
func (s *sheet) plainResults() map[string]int {
	columns := map[string]int{}
	var namesakes []int
	for _, c := range s.headings {
		name := usualPrefixes.ReplaceAllString(c.header, "")
		isTaken := slices.ContainsFunc(s.generations, func(g generation) bool { return g.has(name) && g.columns[name] == c.index })
		if isTaken || !resultName.MatchString(name) {
			continue
		}
		// A name that was taken got one more prefix.
		if other, has := columns[name]; !has || len(c.header) > len(s.headings[other].header) {
			columns[name] = c.index
		}
	}
	if !s.hasStatus(columns) {
		return nil
	}
	for name, index := range columns {
		for _, c := range s.headings {
			if header := s.headings[index].header; c.index != index && header != name && strings.EqualFold(c.header, name) {
				namesakes = append(namesakes, c.index)
			}
		}
		// A height and its sigma may have been passed through.
		_, hasHeights := columns["corr_eu"]
		mayBeOld := name == "height" || name == "z" || !hasHeights && (name == "sd_u" || name == "cov_uu")
		if own := s.headings[index].header; own != name || !mayBeOld {
			s.headings[index] = column{index: index, header: own, isResult: true}.with(heading.Read(name), schemas.FromHeader)
		}
	}
	for _, index := range namesakes {
		s.headings[index].Reading = heading.Reading{}
	}
	return columns
}

func (s *sheet) wasReplaced() bool { return s.generations[0].columns != nil }

// asWritten undoes what a user may have done to tidy one of our headers.
func (c *column) asWritten() string { return strings.ReplaceAll(strings.ToLower(c.header), " ", "_") }

func (s *sheet) generationAt(c column) (g generation, isStart bool) {
	header := c.asWritten()
	for _, names := range firstResults {
		if prefix, isFirst := strings.CutSuffix(header, names[0]); isFirst && prefix != "" {
			g = s.generationWith(prefix)
			return g, g.columns[names[0]] == c.index && g.has(names[1])
		}
	}
	// A set whose coordinates were replaced by a later one's still says what they went through.
	if prefix, isStatus := strings.CutSuffix(header, "status"); isStatus && usualPrefix.MatchString(prefix) {
		g = s.generationWith(prefix)
		isLeft := !g.hasCoordinates() && s.hasStatus(g.columns) && g.end() < len(s.headings)-1
		maps.DeleteFunc(g.columns, func(name string, _ int) bool { return name != "operation" && name != "status" && name != "note" })
		return g, isLeft
	}
	return g, false
}

func (s *sheet) generationWith(prefix string) generation {
	g := generation{prefix, map[string]int{}}
	for _, c := range s.headings {
		if name, hasPrefix := strings.CutPrefix(c.asWritten(), prefix); hasPrefix && resultName.MatchString(name) {
			g.columns[name] = c.index
		}
	}
	return g
}

// hasStatus tells our two last columns from a user's of the same names.
func (s *sheet) hasStatus(columns map[string]int) bool {
	at, hasStatus := columns["status"]
	isOurs := func(row schemas.Row) bool {
		status := schemas.Status(bytes.ToLower(row.Cell(at).Text))
		return status == schemas.OK || status == schemas.Warning || status == schemas.Rejected
	}
	return hasStatus && columns["note"] == at+1 && slices.ContainsFunc(s.table.Sample, isOurs)
}

func (s *sheet) readAsResults(number int) {
	g := &s.generations[number]
	// A prefix may name a side of a fit, or a system.
	prefixed := heading.Read(g.prefix + "_easting")
	words := prefixed.WordsOf(nameKinds...)
	if prefixed.Side == "" {
		words = append(words, heading.Word{Kind: heading.Result, Text: strings.TrimSuffix(g.prefix, "_")})
	}
	for name, index := range g.columns {
		c := column{index: index, header: s.headings[index].header, generation: number, isResult: true}.with(heading.Read(name), schemas.FromHeader)
		c.Side, c.Words = prefixed.Side, words
		if isRepeat := strings.HasSuffix(name, "_arcsec2") || strings.HasSuffix(name, "_height"); isRepeat && g.has("cov_ee") {
			c.Role = ""
		}
		if name == "height" {
			c.Surface = s.surfaceOf(g)
		}
		s.headings[index] = c
	}
}

// surfaceOf says what a set's heights are measured from, where the table shows it.
func (s *sheet) surfaceOf(g *generation) heading.Surface {
	isTraverse := slices.ContainsFunc(s.headings, func(c column) bool { return c.role() == schemas.RoleTo })
	// A conversion gives a grid a height only above a geoid.
	if g.has("easting") && !isTraverse {
		return heading.Orthometric
	}
	return s.surfaceByGeoid(g)
}

func (s *sheet) surfaceByGeoid(g *generation) heading.Surface {
	for _, record := range s.records(g) {
		switch record.Height {
		case geodesy.Orthometric:
			return heading.Orthometric
		case geodesy.Ellipsoidal:
			return heading.Ellipsoidal
		}
	}
	return heading.NoSurface
}

// records lists what the first rows say of the ways that they took to a set.
func (s *sheet) records(g *generation) (records []route.Record) {
	var texts []string
	for i := 0; i < len(s.table.Sample) && g.has("operation"); i++ {
		if text := string(s.table.Sample[i].Cell(g.columns["operation"]).UTF8()); text != "" {
			texts = appendOnce(texts, text)
		}
	}
	for _, text := range texts {
		records = append(records, route.ReadRecord(text))
	}
	return records
}

func (s *sheet) hasResults() bool { return len(s.generations) > 1 }

// resultField is absent if the generation has no such column.
func (d *decision) resultField(number int, name string) decode.Field {
	if g := &d.generations[number]; g.has(name) {
		return d.field(d.headings[g.columns[name]])
	}
	return decode.Field{}
}

// isMingled reports a table that had results before some of its columns were replaced. Names then do not show which run wrote them.
func (s *sheet) isMingled() bool {
	return s.wasReplaced() && s.hasResults() && s.generations[len(s.generations)-1].end() < s.generations[0].end()
}

func (s *scope) doubtMingled(points *Points) {
	if !s.isMingled() || s.unnamed || s.isVouchedFor() || !s.set.columns[0].isResult || !points.HasHeight() && !points.HasUncertainty() {
		return
	}
	var others []column
	for _, u := range s.own {
		if u.column.Topic == heading.Height || u.column.Topic == heading.Uncertainty {
			others = append(others, u.column)
		}
	}
	s.raise(finding{
		code: schemas.AskWhich, severity: schemas.Doubt, about: others,
		text:    "these were read with " + quoted(s.set.columns...) + ", but results have replaced earlier ones here, so check that they are of the same run",
		answers: []schemas.Answer{s.vouchForSet("they are", asIs)},
	})
}

// bindHistory lets each row bring along the doubts of the conversion that made it, and what it went through.
func (s *scope) bindHistory(points *Points) {
	own := s.set.generation()
	if !s.set.columns[0].isResult {
		return
	}
	history := &decode.History{}
	// A kept step shares the status of the job's last.
	for number := own; number < len(s.generations) && !history.Status.Present(); number++ {
		history.Status, history.Note = s.resultField(number, "status"), s.resultField(number, "note")
	}
	for number := range own + 1 {
		if field := s.resultField(number, "operation"); field.Present() {
			history.Operations = append(history.Operations, field)
		}
	}
	for _, c := range s.columns {
		switch c.header {
		case s.generations[own].prefix + "misclosure":
			history.Misclosure = s.field(c)
		case s.generations[own].prefix + "angular_misclosure":
			history.AngularMisclosure = s.field(c)
		}
	}
	s.bindCopiedNames(history)
	points.History = history
	if s.contradictsRecords(own) && !s.isVouchedFor() && !s.isMingled() {
		s.raise(finding{
			code: schemas.AskSystem, severity: schemas.Doubt, about: s.set.columns,
			text:    "the operations that gave these lead to another datum, but they are read in " + s.System.String(),
			answers: []schemas.Answer{s.vouchForSet(doesNotApply, asIs)},
		})
	}
}

// isCopiedName reports the column with which results start where they stand apart from a sheet's table.
func (d *decision) isCopiedName(c column) bool {
	return slices.ContainsFunc(d.generations[1:], func(g generation) bool { return strings.TrimSuffix(c.header, "2") == g.prefix+"for" })
}

// bindCopiedNames takes all such columns before the coordinates.
func (s *scope) bindCopiedNames(history *decode.History) {
	for _, c := range s.columns[:s.set.columns[0].index] {
		if s.isCopiedName(c) {
			history.For, history.OwnColumns = append(history.For, s.field(c)), cmp.Or(history.OwnColumns, c.index)
		}
	}
}
