package bind

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file chooses between a table's input and its results. Each test only rules a set out: what is left open is asked.

func (set coordinateSet) generation() int {
	if len(set.columns) == 0 {
		return 0
	}
	return set.columns[0].generation
}

// amongGenerations lists the reasons that only a table with results can give.
func (s *scope) amongGenerations() []preference {
	if !s.hasResults() {
		return nil
	}
	unless := func(test func(coordinateSet) bool) func(coordinateSet) int {
		return func(set coordinateSet) int { return oneIf(test(set)) }
	}
	otherSide := preference{unless(s.isOtherSides), "the others are the fit's other side"}
	if s.isMingled() {
		return []preference{otherSide}
	}
	return []preference{
		otherSide,
		{unless(func(set coordinateSet) bool {
			return s.System.Kind == crs.Local && s.Side == schemas.RoleFrom && set.generation() > 0
		}), "the others are results"},
		{unless(func(set coordinateSet) bool { return s.contradictsRecords(set.generation()) }), "the operations show that the others are on another datum"},
		{unless(s.contradictsGround), "the crs column shows which are the ground coordinates"},
		{unless(s.contradictsGeoids), "the operations show that the others have another kind of height"},
		{unless(s.contradictsTitles), "the titles give the others another system"},
		{unless(s.isFarOutside), "the others lie far outside the area of " + s.System.ID},
		{unless(s.isRepeatedLater), "they repeat the others"},
	}
}

func (s *scope) isOtherSides(set coordinateSet) bool {
	return slices.ContainsFunc(s.chosen, func(other coordinateSet) bool {
		return other.columns != nil && other.columns[0].isSame(set.columns[0])
	})
}

// contradictsRecords reports a generation that the operations put on another datum than the system's.
func (s *scope) contradictsRecords(number int) bool {
	own := s.System.Datum.Code
	isOther := func(code int) bool { return code != 0 && own != 0 && !route.SameDatum(code, own) }
	if records := s.records(&s.generations[number]); records != nil {
		return slices.ContainsFunc(records, func(r route.Record) bool { return isOther(r.To) })
	}
	if s.wasReplaced() {
		return false
	}
	// Until the first operation, all are on the input's datum, or on one of its rows' several.
	for first := 1; first < len(s.generations); first++ {
		if records := s.records(&s.generations[first]); records != nil {
			return number < first && !slices.ContainsFunc(records, func(r route.Record) bool { return !isOther(r.From) })
		}
	}
	return false
}

// contradictsGround goes by the system that ground results name for themselves.
func (s *scope) contradictsGround(set coordinateSet) bool {
	isOwn := func(c column) bool { return c.generation == set.generation() }
	all := slices.DeleteFunc(slices.Clone(s.headings), func(c column) bool { return c.role() != schemas.RoleCRS || c.generation == 0 })
	if s.System.Ground != nil {
		naming := slices.DeleteFunc(all, func(c column) bool { return !s.names(c, s.System) })
		return len(naming) > 0 && !slices.ContainsFunc(naming, isOwn)
	}
	return slices.ContainsFunc(all, func(c column) bool {
		return isOwn(c) && s.share(c, func(text []byte) bool { return bytes.Contains(text, []byte(" ground(")) }) > 0
	})
}

func (s *scope) contradictsGeoids(set coordinateSet) bool {
	number := set.generation()
	return s.System.Height != geodesy.NoHeight && slices.ContainsFunc(s.records(&s.generations[max(number, 1)]), func(r route.Record) bool {
		kind := r.Height
		if number == 0 {
			kind = r.HeightFrom
		}
		return kind != geodesy.NoHeight && kind != s.System.Height
	})
}

func (s *scope) contradictsTitles(set coordinateSet) bool {
	var agreements []agreement
	for _, r := range s.remarks {
		for _, name := range r.Names {
			if r.isTitle && name.Kind != heading.VerticalDatum {
				agreements = append(agreements, s.agreementWith(name.Word))
			}
		}
	}
	return set.generation() == 0 && slices.Contains(agreements, contradicts) && !slices.Contains(agreements, fitsWholly)
}

// isFarOutside never rules out results that had a warning, which may have been for lying outside that very area.
func (s *scope) isFarOutside(set coordinateSet) bool {
	status := s.resultField(set.generation(), "status")
	hadWarning := slices.ContainsFunc(s.sample, func(row schemas.Row) bool { return schemas.Status(status.Text(&row)) == schemas.Warning })
	if hadWarning || s.unnamed || s.System.Kind == crs.Local || s.settings.NoAreaCheck {
		return false
	}
	points := s.positions(s.System, set.generation())
	return points != nil && !slices.ContainsFunc(points, func(p *geodesy.Point) bool { return p != nil && place(&s.System.Area, p) != outside })
}

// isRepeatedLater reports coordinates that later results have as well, with no operation between to add to their sigmas.
func (s *scope) isRepeatedLater(set coordinateSet) bool {
	// Results are rounded to a tenth of a millimetre, or to a billionth of a degree.
	const rounding = 1e-3
	if s.unnamed || s.System.Kind == crs.Local {
		return false
	}
	own := s.positions(s.System, set.generation())
	for number := set.generation() + 1; number < len(s.generations); number++ {
		if s.records(&s.generations[number]) != nil {
			continue
		}
		if greatestGap(own, s.positions(s.System, number)) < rounding && s.repeatsHeights(number, set.generation(), rounding) {
			return true
		}
	}
	return false
}

// repeatsHeights reports results that have none, or an earlier generation's very numbers.
func (s *scope) repeatsHeights(later, earlier int, rounding float64) bool {
	own, hasHeights := s.generations[later].columns["height"]
	return !hasHeights || slices.ContainsFunc(s.headings, func(c column) bool {
		isSame := func(v geodesy.Vector) bool { return math.Abs(v[0]-v[1]) < rounding }
		return c.generation == earlier && c.Topic == heading.Height && s.mostRows([]column{c, s.headings[own]}, isSame)
	})
}

// greatestGap is in metres, over the rows that have both positions. It is infinite if none has.
func greatestGap(a, b []*geodesy.Point) float64 {
	var gaps []float64
	for i := range min(len(a), len(b)) {
		if a[i] != nil && b[i] != nil {
			gaps = append(gaps, chord(a[i], b[i]))
		}
	}
	if gaps == nil {
		return math.Inf(1)
	}
	return slices.Max(gaps)
}

// chord is the distance between two geographic points, to the half per cent that a sphere allows.
func chord(a, b *geodesy.Point) float64 {
	const meanRadius = 6371e3
	up := func(p *geodesy.Point) geodesy.Vector { return geodesy.LocalFrame(p.Lon(), p.Lat())[2] }
	return meanRadius * up(a).Sub(up(b)).Norm()
}

// positions gives the geographic position of each of the table's first rows, or nil, if one generation is read in a system.
func (r request) positions(system *crs.CRS, generation int) []*geodesy.Point {
	r.want = &Want{Points: []PointsWant{{System: system, Height: HeightNever, generation: &generation}}}
	d, err := r.decide()
	if err != nil || d.Points[0] == nil {
		return nil
	}
	positions, zones := make([]*geodesy.Point, len(d.sample)), newZoneCache(d.Points[0])
	for i, row := range d.sample {
		p, own := new(geodesy.Point), zones.of(&row)
		if own != nil && own.ReadPosition(&row, p) == nil && own.System.ToGeographic().Apply(p) == nil {
			positions[i] = p
		}
	}
	return positions
}

// chooseCRSColumn finds the column that gives each row's system. Such a column speaks only of its own generation.
func (s *scope) chooseCRSColumn() column {
	ofInput := s.likeliest(schemas.RoleCRS)
	if !s.hasResults() || len(ofInput) > 0 && ofInput[0].isAssigned() {
		return s.only(schemas.RoleCRS, ofInput)
	}
	all := s.candidates(schemas.RoleCRS)
	if at := slices.IndexFunc(s.roles, func(c column) bool { return c.IsKey() && c.isAssigned() }); at >= 0 {
		return s.only(schemas.RoleCRS, slices.DeleteFunc(all, func(c column) bool { return c.generation != s.roles[at].generation }))
	}
	from := s.want.From
	for _, c := range slices.Backward(all) {
		if c.generation > 0 && (from == nil && len(ofInput) == 0 || from != nil && s.names(c, from)) {
			return c
		}
	}
	c := s.only(schemas.RoleCRS, ofInput)
	if from != nil && c.exists() && s.hasResultsIn(from, c) {
		s.leave(c, schemas.Aside, "it gives the input's systems, and the results that are in "+from.ID+" are read")
		return absent
	}
	return c
}

// names reports a column in which some row names that system, with any vertical part.
func (s *scope) names(c column, system *crs.CRS) bool {
	wanted, _, _ := strings.Cut(system.Definition(), "+")
	return slices.ContainsFunc(s.table.Sample, func(row schemas.Row) bool {
		named := string(row.Cell(c.index).Text)
		horizontal, _, _ := strings.Cut(named, "+")
		return named == system.Definition() || horizontal == wanted && wanted != ""
	})
}

// hasResultsIn reports that the job's system is no row's default, and puts some results where the rows' own systems put the input.
func (s *scope) hasResultsIn(system *crs.CRS, ofInput column) bool {
	// No two datums of one place lie farther apart, in metres.
	const greatestShift = 3e3
	if slices.ContainsFunc(s.table.Sample, func(row schemas.Row) bool { return notation.IsBlank(row.Cell(ofInput.index).Text) }) {
		return false
	}
	own := &scope{decision: s.decision, PointsWant: &PointsWant{System: system}}
	for i, row := range s.table.Sample {
		named, err := crs.Parse(string(row.Cell(ofInput.index).UTF8()))
		if err != nil {
			continue
		}
		input := s.positions(named, 0)
		if input == nil || input[i] == nil {
			continue
		}
		for number := 1; number < len(s.generations); number++ {
			results := s.positions(system, number)
			if results != nil && greatestGap(input[i:i+1], results[i:]) < greatestShift && !own.contradictsRecords(number) {
				return true
			}
		}
		return false
	}
	return false
}

// mayBeRead reports whether a set is of a generation that the column of systems, if there is one, speaks of.
func (s *scope) mayBeRead(set coordinateSet) bool {
	switch {
	case s.generation != nil:
		return set.generation() == *s.generation
	case set.any((*column).isAssigned) || !s.hasResults():
		return true
	case s.CRS.Present():
		c := s.columns[s.CRS.Index()]
		return c.isAssigned() && c.ownRole == "" || c.generation == set.generation()
	}
	// A column of systems that was passed over takes its generation with it.
	return !s.want.CRS || !slices.ContainsFunc(s.candidates(schemas.RoleCRS), func(c column) bool {
		return c.generation == set.generation() && (c.generation > 0 || s.whole().affinity(c) != ofAnotherSet)
	})
}

// isLent reports a column with no side that serves one of a fit's, whose table is a conversion's output.
func (s *scope) isLent(c column) bool {
	if c.Side != "" || !s.hasResults() {
		return false
	}
	keys := slices.DeleteFunc(slices.Clone(s.roles), func(key column) bool { return !key.IsKey() || key.Side == "" })
	isOwn := func(key column) bool { return schemas.Role(key.Side) == s.Side }
	isOfOtherSide := slices.ContainsFunc(keys, func(key column) bool { return !isOwn(key) && key.generation == c.generation })
	at := slices.IndexFunc(keys, isOwn)
	if at < 0 {
		return !isOfOtherSide
	}
	return keys[at].isAssigned() && keys[at].generation == c.generation && !c.IsKey() && !isOfOtherSide
}
