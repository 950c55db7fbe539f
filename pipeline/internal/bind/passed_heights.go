package bind

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// Results in a system with no third axis have no height. The one beside them was
// passed through, and keeps the unit and the ellipsoid of the system that it came in.

// passesThrough reports a column of an earlier generation that still holds for the chosen results.
func (s *scope) passesThrough(c column) bool {
	own := s.set.generation()
	hasOwnHeight := s.generations[own].has("height") || s.generations[own].has("z")
	switch {
	case c.generation > own, schemas.Role(c.Side) != s.Side:
		return false
	case c.role() == schemas.RoleEpoch:
		return !slices.ContainsFunc(s.generations[c.generation+1:own+1], func(g generation) bool { return g.has("epoch") })
	case c.IsVelocity():
		// A velocity holds in one frame only.
		return !s.hasMovedSince(c.generation)
	case isOfGeoid(c):
		// Geoid heights are above the input's ellipsoid.
		return !hasOwnHeight || !s.hasMovedSince(c.generation)
	}
	return !hasOwnHeight && (c.Topic == heading.Height || isVerticalSigma(c)) && !s.isGeocentricZ(c)
}

func (s *scope) isGeocentricZ(c column) bool {
	if c.role() != schemas.RoleZ && c.Role != "sd_z" && c.Role != "cov_zz" {
		return false
	}
	return c.generation > 0 || slices.ContainsFunc(s.earlierCoordinates(c), func(set coordinateSet) bool {
		return set.is(planeFamily) && s.looksGeocentric(set)
	})
}

func isOfGeoid(c column) bool {
	return c.role() == schemas.RoleGeoidHeight || c.Role == "sd_geoid_height"
}

// isStale reports velocities or geoid heights beside results that have replaced the coordinates on their datum.
func (s *scope) isStale(c column) bool {
	isOfDatum := c.IsVelocity() || isOfGeoid(c) && s.System != nil && s.System.Height != geodesy.NoHeight
	return isOfDatum && s.wasReplaced() &&
		slices.ContainsFunc(s.records(&s.generations[0]), func(r route.Record) bool { return r.MovesPoints })
}

// hasMovedSince reports a change of datum between a generation and the chosen one.
func (s *scope) hasMovedSince(generation int) bool {
	return s.anyRecordFrom(generation+1, func(r route.Record) bool { return r.MovesPoints })
}

// anyRecordFrom looks through the generations from the first to the chosen one.
func (s *scope) anyRecordFrom(first int, test func(route.Record) bool) bool {
	for number := first; number <= s.set.generation(); number++ {
		if slices.ContainsFunc(s.records(&s.generations[number]), test) {
			return true
		}
	}
	return false
}

// wasPassed reports a height or a geoid height that the chosen coordinates were converted without.
func (s *scope) wasPassed(c column) bool {
	own := s.set.generation()
	switch {
	case s.unnamed || !c.exists():
		return false
	case own > 0:
		return c.generation < own
	case !s.wasReplaced():
		return false
	}
	couldBeResult := s.System.Height != geodesy.NoHeight || s.surfaceByGeoid(&s.generations[0]) != heading.NoSurface
	return !couldBeResult || c.header != "height" && c.header != "out_height" || s.isWrittenUnlikeResults(c)
}

// isWrittenUnlikeResults reports heights with other decimals than were given to the coordinates.
func (s *scope) isWrittenUnlikeResults(height column) bool {
	// Degrees get five more than lengths.
	more := 5 * oneIf(s.System.Kind == crs.Geographic)
	decimals := func(text []byte) int { return len(text) - 1 - bytes.LastIndexAny(text, ".,") }
	lead := 0
	for _, row := range s.sample {
		own, other := row.Cell(height.index).Text, row.Cell(s.set.columns[0].index).Text
		if isNumber(own) && isNumber(other) && bytes.ContainsAny(other, ".,") {
			lead += 2*oneIf(!bytes.ContainsAny(own, ".,") || decimals(own)+more != decimals(other)) - 1
		}
	}
	return lead > 0 && !s.table.Typed
}

// earlierCoordinates returns those that a height came with, if the table still has them.
func (s *scope) earlierCoordinates(height column) []coordinateSet {
	return slices.DeleteFunc(s.setsByHeaders(&PointsWant{}), func(set coordinateSet) bool {
		return set.generation() != height.generation || set.generation() == s.set.generation()
	})
}

// unitOfHeight is that of a height with no word on it. It is sure unless the height was passed through from an unknown grid.
func (s *scope) unitOfHeight(height column) (unit crs.Unit, isSure bool) {
	if !s.wasPassed(height) {
		return s.System.HeightUnit, true
	}
	earlier := s.earlierCoordinates(height)
	isInDegrees := func(set coordinateSet) bool {
		return set.is(geographicFamily) || s.mostRows(set.columns, couldBeDegrees)
	}
	named := crs.Unit{}
	if len(earlier) > 0 && !slices.ContainsFunc(earlier, func(set coordinateSet) bool { return !isInDegrees(set) }) {
		named = decode.LengthUnits[schemas.Metre]
	} else if len(earlier) == 1 {
		named = decode.LengthUnits[schemas.Unit(earlier[0].columns[0].Unit)]
	}
	switch {
	case named.Metres == 0:
		return s.System.HeightUnit, false
	case s.System.Height == geodesy.Orthometric && !isOfGeoid(height):
		// The user has named the heights' own system.
		return s.System.HeightUnit, isSameLength(named.Metres, s.System.HeightUnit.Metres)
	}
	return named, true
}

// unitByScale compares the distance between the first two rows that lie apart, in the earlier coordinates and in the chosen.
func (s *scope) unitByScale(height column) schemas.Unit {
	const leastDistance, slack = 1, 0.03
	earlier := s.earlierCoordinates(height)
	if len(earlier) != 1 || earlier[0].is(geographicFamily) || s.System.Kind == crs.Local {
		return ""
	}
	var first *geodesy.Point
	var origin complex128
	for i, p := range s.positions(s.System, s.set.generation()) {
		row := &s.table.Sample[i]
		east, _, eastErr := notation.ParseNumber(row.Cell(earlier[0].columns[0].index).Text, s.mark)
		north, _, northErr := notation.ParseNumber(row.Cell(earlier[0].columns[1].index).Text, s.mark)
		switch {
		case p == nil || eastErr != nil || northErr != nil:
		case first == nil:
			first, origin = p, complex(east, north)
		case chord(first, p) > leastDistance:
			metres := chord(first, p) / math.Hypot(east-real(origin), north-imag(origin))
			for unit, length := range map[schemas.Unit]float64{schemas.Metre: 1, schemas.Foot: decode.InternationalFoot} {
				if math.Abs(metres/length-1) < slack {
					return unit
				}
			}
			return ""
		}
	}
	return ""
}

// firstSkippedBy is the first generation that a passed-through height had no part in: the next, or its own if that was replaced.
func (s *scope) firstSkippedBy(height column) int {
	return min(height.generation+1, s.set.generation())
}

// settlePassedHeight gives each row's height its ellipsoid, and speaks of what the table cannot show.
func (s *scope) settlePassedHeight(c column, points *Points) {
	if !c.stated.isAsIs && points.History != nil {
		if c.generation > 0 {
			points.History.HeightMadeBy = s.resultField(c.generation, "operation")
		}
		// Results that replaced others leave the others' operations beside them.
		for number := 1; s.set.generation() == 0 && number < len(s.generations); number++ {
			if !s.generations[number].hasCoordinates() {
				points.History.HeightSkipped = append(points.History.HeightSkipped, s.resultField(number, "operation"))
			}
		}
		for number := s.firstSkippedBy(c); number <= s.set.generation(); number++ {
			points.History.HeightSkipped = append(points.History.HeightSkipped, s.resultField(number, "operation"))
		}
	}
	surface := "ellipsoidal"
	if points.HeightKind == geodesy.Orthometric {
		surface = "orthometric"
	}
	what := "an orthometric height"
	if points.HeightKind == geodesy.Ellipsoidal {
		what = "an ellipsoidal height (if it is not, name its vertical system, as in EPSG:27700+5701)"
	}
	s.doubtPassed(c, what, surface, s.isSurfaceSure(c))
}

// isSurfaceSure reports that the header or the system gives a passed-through height its kind, and that no geoid has made another since.
func (s *scope) isSurfaceSure(c column) bool {
	if s.anyRecordFrom(s.firstSkippedBy(c), func(r route.Record) bool { return r.Height != geodesy.NoHeight }) {
		return false
	}
	return c.Surface == heading.Ellipsoidal || c.Surface == heading.Orthometric || s.System.Height != geodesy.NoHeight
}

// doubtPassed speaks of the column that was bound last, unless its unit is sure, and all else about it. The word vouches for it.
func (s *scope) doubtPassed(c column, what, word string, isElseSure bool) {
	if c.stated.given {
		return
	}
	const cause = "it was not converted with the coordinates, so it is as it was in the earlier system"
	unit, isUnitSure := s.unitOfHeight(c)
	isUnitSure = isUnitSure || c.Unit != "" || s.heightUnit() != ""
	if !isUnitSure {
		shown := s.unitByScale(c)
		if shown != "" && !isUnit(shown, unit.Metres) {
			s.ask(schemas.AskUnit, c, cause+", whose coordinates are in "+string(shown),
				slices.Concat(s.unitAnswers(c, shown), s.unitAnswers(c, nameOfUnit(unit)))...)
			return
		}
		isUnitSure = shown != ""
	}
	if isUnitSure && isElseSure {
		return
	}
	answers := []schemas.Answer{answer("that is right", readAs(c, word))}
	if !isUnitSure {
		answers = append(answers, s.otherUnitAnswers(c, unit, unitsOfHeights)...)
	}
	// What is said of a role is said of every column that could have it, so each answer keeps to this one.
	for i := 0; i < len(answers) && len(s.candidates(c.role())) > 1; i++ {
		answers[i].Settings = append(answers[i].Settings, s.assign(s.Side, pairing{c.role(), c.index}))
	}
	s.warn(schemas.AskHeight, c, fmt.Sprintf("%s; it was taken for %s in the %s", cause, what, s.latest().length.Name), answers...)
}

// doubtResultsUnit is for results above a geoid that are read with no vertical system, though they may have had one.
func (s *scope) doubtResultsUnit(c column, kind geodesy.HeightKind) {
	isResult := c.generation > 0 || s.wasReplaced()
	isOpen := s.System.Height == geodesy.NoHeight && s.System.Kind != crs.Local && c.Unit == "" && s.heightUnit() == "" && !c.stated.given
	if !isResult || !isOpen || s.unnamed || kind != geodesy.Orthometric {
		return
	}
	unit := s.System.HeightUnit
	answers := slices.Concat(s.unitAnswers(c, nameOfUnit(unit)), s.otherUnitAnswers(c, unit, unitsOfHeights))
	s.warn(schemas.AskUnit, c, "it was read in the "+unit.Name+", but the results may have had a vertical system in another unit; if so, name that too", answers...)
}

// askAboutStaleUnit is for a height under a row of units that may have been written for the one that it replaced.
func (s *scope) askAboutStaleUnit(c column) {
	unit, own := schemas.Unit(c.Unit), s.System.HeightUnit
	isBeside := c.unitFrom == schemas.FromUnitsRow || c.unitFrom == schemas.FromGroup
	if s.wasReplaced() && !s.unnamed && isBeside && !s.isSameUnit(unit, own) {
		s.ask(schemas.AskUnit, c, fmt.Sprintf("the table gives its unit as %s, but may have done so before results replaced it", unit),
			slices.Concat(s.unitAnswers(c, nameOfUnit(own)), s.unitAnswers(c, unit))...)
	}
}

// doubtPassedSigma asks where the earlier sigmas are larger than the results' own, and warns where they are gone.
func (u *uncertaintyScope) doubtPassedSigma(c column) {
	u.note(schemas.AskHeight, "%s was passed through with its height, so it has no part of the earlier steps' error, "+
		"and no correlation with the position", quoted(c))
	if c.Unit != "" || c.hasLevel() || c.stated.given || u.settings.SDUnit != "" {
		return
	}
	unit, _ := u.unitOfHeight(u.height)
	answers := []schemas.Answer{answer("one sigma in the "+unit.Name, readAs(c, asIs)), answer("95% in the "+unit.Name, readAs(c, "95%"))}
	answers = append(answers, u.otherUnitAnswers(c, unit, unitsOfSigmas)...)
	own, hasOwn := u.generations[u.set.generation()].columns["sd_e"]
	if u.set.generation() == 0 {
		u.warn(schemas.AskUnit, c, "it was not converted with the other sigmas, and may have another unit or level than they now have", answers...)
		return
	}
	// An ellipse that turns with its grid changes a sigma far less than this.
	const margin = 1.5
	isLarger := func(v geodesy.Vector) bool { return v[0]*unit.Metres > margin*v[1]*u.System.Unit.Metres }
	for _, east := range u.headings {
		isEarlier := hasOwn && east.generation == c.generation && east.Role == "sd_e" && east.Unit == ""
		if isEarlier && u.mostRows([]column{east, u.headings[own]}, isLarger) {
			u.ask(schemas.AskUnit, c, "no unit is given, and the results show that "+quoted(east)+" had another unit or level", answers...)
		}
	}
}

var (
	unitsOfHeights = []schemas.Unit{schemas.Metre, schemas.USFoot, schemas.InternationalFoot}
	unitsOfSigmas  = []schemas.Unit{schemas.Metre, schemas.Millimetre, schemas.Centimetre, schemas.USFoot, schemas.InternationalFoot}
)

// otherUnitAnswers offers each of the likely units but the one that the column was taken in.
func (s *scope) otherUnitAnswers(c column, taken crs.Unit, likely []schemas.Unit) (answers []schemas.Answer) {
	for _, other := range likely {
		if !isUnit(other, taken.Metres) {
			answers = append(answers, s.unitAnswers(c, other)...)
		}
	}
	return answers
}

// nameOfUnit spells a unit as read_as takes it.
func nameOfUnit(unit crs.Unit) schemas.Unit {
	for name, known := range decode.LengthUnits {
		if isSameLength(known.Metres, unit.Metres) {
			return name
		}
	}
	return schemas.Unit(strconv.FormatFloat(unit.Metres, 'f', -1, 64) + "m")
}
