package bind

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// family is the roles of one way to give a position, east or X first.
type family []schemas.Role

var (
	geographicFamily = family{schemas.RoleLon, schemas.RoleLat}
	gridFamily       = family{schemas.RoleEasting, schemas.RoleNorthing}
	planeFamily      = family{schemas.RoleX, schemas.RoleY}
	geocentricFamily = family{schemas.RoleX, schemas.RoleY, schemas.RoleZ}
	sharedFamily     = family{schemas.RolePosition}
	referenceFamily  = family{schemas.RoleGridRef}
)

func (f family) String() string {
	names := make([]string, len(f))
	for i, role := range f {
		names[i] = string(role)
	}
	return strings.Join(names, " and ")
}

// coordinateSet is columns that truly belong together.
type coordinateSet struct {
	family  family
	columns []column
	// Where a table repeats its headers, this is set number turn, from 0, of that many turns.
	turn, turns int
}

func (set coordinateSet) is(f family) bool { return slices.Equal(set.family, f) }

func (set coordinateSet) label() string {
	if len(set.columns) == 0 {
		return ""
	}
	return set.columns[0].Set()
}

func (set coordinateSet) side() string {
	if len(set.columns) == 0 {
		return ""
	}
	return set.columns[0].Side
}

func (set coordinateSet) any(test func(*column) bool) bool {
	return slices.ContainsFunc(set.columns, func(c column) bool { return test(&c) })
}

func (set coordinateSet) has(kinds ...heading.WordKind) bool {
	return set.any(func(c *column) bool { return c.Has(kinds...) })
}

// sets pairs the columns of a family: those with one label in their turns, and then any that are left, one of each.
func (s *scope) sets(f family) (sets []coordinateSet) {
	left := make([][]column, len(f))
	for i, role := range f {
		left[i] = s.candidates(role)
	}
	isAssigned := func(list []column) bool { return len(list) == 1 && list[0].isAssigned() }
	for _, first := range slices.Clone(left[0]) {
		isOfSet := func(c column) bool { return c.Set() == first.Set() && c.Side == first.Side }
		var own [][]column
		for _, list := range left {
			own = append(own, slices.DeleteFunc(slices.Clone(list), func(c column) bool { return !isOfSet(c) && !isAssigned(list) }))
		}
		found := inTurns(f, own)
		for i := range left {
			left[i] = slices.DeleteFunc(left[i], func(c column) bool { return found != nil && slices.ContainsFunc(own[i], c.isSame) })
		}
		if sets = append(sets, found...); len(sets) > mostAnswers {
			return sets
		}
	}
	// Headers are not always consistent: "ETRS89 Latitude", "ETRS Longitude".
	if rest := inTurns(f, left); len(rest) == 1 && (sets == nil && len(slices.Concat(left...)) == len(f) || rest[0].spread() < len(f)) {
		sets = append(sets, rest...)
	}
	return s.withTurns(sets)
}

func (c *column) isSame(other column) bool { return c.index == other.index }

// inTurns takes the first column of each role, then the second of each. Where one
// role has fewer than another, each of its columns takes the nearest in the same unit.
func inTurns(f family, lists [][]column) (sets []coordinateSet) {
	fewest := slices.MinFunc(lists, func(a, b []column) int { return len(a) - len(b) })
	for turn, anchor := range fewest {
		set := coordinateSet{family: f}
		for _, list := range lists {
			if len(list) == len(fewest) {
				set.columns = append(set.columns, list[turn])
				continue
			}
			set.columns = append(set.columns, slices.MinFunc(list, func(a, b column) int {
				return cmp.Or(oneIf(a.Unit != anchor.Unit)-oneIf(b.Unit != anchor.Unit), distance(a, anchor)-distance(b, anchor))
			}))
		}
		sets = append(sets, set)
	}
	return sets
}

func distance(a, b column) int { return max(a.index-b.index, b.index-a.index) }

// spread is how far apart the set's columns stand.
func (set coordinateSet) spread() (spread int) {
	for _, c := range set.columns {
		spread = max(spread, distance(c, set.columns[0]))
	}
	return spread
}

// withTurns counts the columns that have the same header as each set's first, whether or not they kept their role.
func (s *scope) withTurns(sets []coordinateSet) []coordinateSet {
	for i := range sets {
		first := sets[i].columns[0]
		for _, c := range s.headings {
			if c.header == s.headings[first.index].header && c.header != "" {
				if sets[i].turns++; c.index < first.index {
					sets[i].turn++
				}
			}
		}
	}
	return sets
}

// fittingSets lists the sets that a system of that kind could be read from.
func (s *scope) fittingSets() []coordinateSet {
	var sets []coordinateSet
	switch s.System.Kind {
	case crs.Geocentric:
		sets = s.sets(geocentricFamily)
	case crs.Geographic:
		sets = s.sets(geographicFamily)
		if s.settings.Layout != "" && sets == nil {
			// A layout's north and east serve for latitude and longitude too.
			sets = s.sets(gridFamily)
		}
	default:
		sets = s.sets(gridFamily)
	}
	if s.System.Kind != crs.Geocentric {
		sets = append(sets, slices.DeleteFunc(s.sets(planeFamily), func(set coordinateSet) bool {
			return !set.any((*column).isAssigned) && (set.generation() > 0 || s.looksGeocentric(set))
		})...)
	}
	// A position in one cell mostly repeats the others, but comes before what could be a length and a width.
	sets = append(sets, slices.DeleteFunc(s.sets(sharedFamily), func(set coordinateSet) bool {
		isSurer := func(other coordinateSet) bool {
			return other.generation() == 0 && (!other.couldBeSizes() || !s.differ(other, set.columns[0]))
		}
		return !set.any((*column).isAssigned) && (slices.ContainsFunc(sets, isSurer) || s.share(set.columns[0], isPosition) == 0)
	})...)
	if s.System.Kind == crs.Geocentric {
		return sets
	}
	return append(sets, s.referenceSets(sets)...)
}

// couldBeSizes reports the names of a latitude and a longitude that are also those of a width and a length.
func (set coordinateSet) couldBeSizes() bool {
	return set.is(geographicFamily) && set.any(func(c *column) bool { return c.Rank == 1 })
}

// doubtOtherPositions warns of a column of positions that fits the system as well as the chosen set does, and puts the points elsewhere.
func (s *scope) doubtOtherPositions() {
	if len(s.set.columns) != 2 || s.set.any((*column).isAssigned) || s.set.generation() > 0 {
		return
	}
	for _, other := range s.sets(sharedFamily) {
		if !s.differ(s.set, other.columns[0]) {
			continue
		}
		if taken := s.ifPlaced(answer(placed(other.columns...), s.assignSet(other))); taken != nil {
			s.raise(finding{
				code: schemas.AskWhich, severity: schemas.Doubt, about: s.set.columns,
				text:    "these were taken for the coordinates, but " + quoted(other.columns...) + " puts the points elsewhere",
				answers: append(taken, answer(placed(s.set.columns...), s.assignSet(s.set))),
			})
		}
	}
}

// differ reports positions that in most rows are not the set's numbers in either order, allowing for rounding.
func (s *scope) differ(set coordinateSet, positions column) bool {
	lead := 0
	for i := range s.sample {
		row := &s.sample[i]
		position, isRead := notation.SplitPosition(row.Cell(positions.index).Text)
		var v [4]float64
		for k, text := range [4][]byte{position.Parts[0], position.Parts[1], row.Cell(set.columns[0].index).Text, row.Cell(set.columns[1].index).Text} {
			value, _, err := notation.ParseNumber(text, notation.MarkInAngle(text))
			v[k], isRead = math.Abs(value), isRead && err == nil
		}
		rounding := 1.0
		if couldBeDegrees(geodesy.Vector{v[0], v[1]}) {
			rounding = 0.001
		}
		if isRead {
			lead += 2*oneIf(math.Abs(min(v[0], v[1])-min(v[2], v[3])) > rounding || math.Abs(max(v[0], v[1])-max(v[2], v[3])) > rounding) - 1
		}
	}
	return lead > 0
}

func isFilled(text []byte) bool { return !notation.IsBlank(text) }

func isPosition(text []byte) bool {
	_, isPosition := notation.SplitPosition(text)
	return isPosition
}

// setsByHeaders lists the sets of every family that the file's own headers make.
func (s *scope) setsByHeaders(want *PointsWant) (sets []coordinateSet) {
	unassigned := &scope{decision: &decision{request: s.request, roles: s.headings}, PointsWant: want}
	for _, f := range []family{geographicFamily, gridFamily, planeFamily} {
		sets = append(sets, unassigned.sets(f)...)
	}
	return sets
}

// otherSets lists them but for the chosen one.
func (s *scope) otherSets() []coordinateSet {
	return slices.DeleteFunc(s.setsByHeaders(s.PointsWant), func(set coordinateSet) bool { return set.label() == s.set.label() })
}

// assignSet names a set's columns by the roles that they will have.
func (s *scope) assignSet(set coordinateSet) schemas.Setting {
	roles := set.family
	switch {
	case !set.is(planeFamily) || s.System.XNorth || s.unnamed:
	case s.System.Kind == crs.Geographic:
		roles = geographicFamily
	default:
		roles = gridFamily
	}
	var pairings []pairing
	for i, c := range set.columns {
		pairings = append(pairings, pairing{roles[i], c.index})
	}
	if slices.Equal(roles, geographicFamily) {
		slices.Reverse(pairings)
	}
	return s.assign(s.Side, pairings...)
}
