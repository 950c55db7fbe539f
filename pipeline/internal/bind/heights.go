package bind

import (
	"cmp"
	"fmt"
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

// heightCandidates lists the columns that could be the height, leaving the Z of geocentric coordinates alone.
func (s *scope) heightCandidates() []column {
	found := s.likeliest(schemas.RoleHeight)
	z := slices.DeleteFunc(s.likeliest(schemas.RoleZ), s.isUsed)
	isLettered := s.set.columns[0].Letter != "" || s.set.is(planeFamily)
	if len(z) > 0 && (isLettered || !s.has(schemas.RoleX) || z[0].isAssigned()) {
		isCloser := len(found) > 0 && isLettered && s.set.label() != "" && s.affinity(z[0]) < s.affinity(found[0])
		isSurer := len(found) > 0 && !found[0].isAssigned() && (z[0].isAssigned() || isMereHeight(found[0]) && s.affinity(z[0]) <= s.affinity(found[0]))
		if len(found) == 0 || isSurer || isCloser {
			return z
		}
	}
	// A header that says which kind of height it is outranks one that only shares the coordinates' label.
	for _, c := range s.candidates(schemas.RoleHeight) {
		isWanted := c.Surface == s.wantedSurface() && s.affinity(c) < ofUnknownSet && len(found) > 0 && !found[0].isAssigned()
		if isWanted && found[0].Surface != c.Surface && found[0].Surface != heading.NoSurface && !slices.ContainsFunc(found, c.isSame) {
			found = append(found, c)
		}
	}
	return found
}

// isMereHeight reports a header that could as well be about how tall a tree or a pole is.
func isMereHeight(c column) bool {
	return c.CouldBeSize && c.Surface == heading.NoSurface && len(c.Words) == 0 && c.Letter == ""
}

// doubtOtherHeights warns where a height that does not say what it is has a rival that does not either.
func (s *scope) doubtOtherHeights(height column) {
	if height.isAssigned() || height.Surface != heading.NoSurface || len(height.Words) > 0 && height.Letter == "" {
		return
	}
	for _, c := range s.columns {
		isZ := c.role() == schemas.RoleZ && (s.candidates(schemas.RoleX) == nil || s.set.is(planeFamily))
		isPeer := (isZ || c.role() == schemas.RoleHeight) && (height.Letter != "" || isZ) && len(height.Words) == 0 && s.affinity(c) < ofUnknownSet
		isLevel := isMereHeight(height) && c.Topic == heading.Height && (c.Role == "" || isZ || c.role() == schemas.RoleHeight && !c.CouldBeSize)
		isSurer := c.role() == schemas.RoleHeight && c.Surface == s.wantedSurface()
		isOther := c.IsForeign || c.IsAttribute || c.declined || c.Has(heading.Result) || c.Side != height.Side || c.Surface == heading.Ellipsoidal && !isSurer
		if (isPeer || isLevel || isSurer) && !isOther && !c.isSame(height) && !s.isUsed(c) && s.holdsValues(c) {
			s.warn(schemas.AskWhich, height, "it was taken for the point's height, but "+quoted(c)+" could be that",
				answer(placed(height), s.assign(s.Side, pairing{schemas.RoleHeight, height.index})),
				answer(placed(c), s.assign(s.Side, pairing{schemas.RoleHeight, c.index})))
			return
		}
	}
}

// doubtGreatHeights warns of heights with no unit that are above any aircraft. Receivers often count millimetres.
func (s *scope) doubtGreatHeights(c column) {
	const highestFlight = 25e3
	unit := s.System.HeightUnit
	isTooHigh := func(v geodesy.Vector) bool { return math.Abs(v[0])*unit.Metres > highestFlight }
	if c.Unit == "" && s.heightUnit() == "" && !c.stated.given && !s.unnamed && s.System.Kind != crs.Local && s.mostRows([]column{c}, isTooHigh) {
		s.warn(schemas.AskUnit, c, "no unit is given, and in the "+unit.Name+" most points are over 25 km from the ground",
			answer("millimetres", readAs(c, "mm")), answer("centimetres", readAs(c, "cm")), answer("that is right", readAs(c, asIs)))
	}
}

func (s *scope) wantedSurface() heading.Surface {
	if s.System.Height == geodesy.Orthometric || s.Expects.Kind == geodesy.Orthometric {
		return heading.Orthometric
	}
	return heading.Ellipsoidal
}

// surfaceFor names the surface of the table's heights as well as the system and the job allow.
func (s *scope) surfaceFor(kind geodesy.HeightKind) route.Surface {
	switch kind {
	case geodesy.NoHeight:
	case s.System.Height:
		return route.SurfaceOf(s.System)
	case s.Expects.Kind:
		return s.Expects
	case geodesy.Orthometric:
		return route.Surface{Kind: kind, Vertical: crs.Vertical{Name: "heights above the geoid"}}
	}
	return route.Surface{Kind: kind}
}

// likeliestHeights prefers, of several heights, the kind that is wanted, and then the vertical datum.
func (s *scope) likeliestHeights() []column {
	found := unlessAll(s.heightCandidates(), func(c column) bool { return s.agreementOf(c) == contradicts })
	found = unlessAll(found, func(c column) bool { return c.Surface != s.wantedSurface() })
	found = unlessAll(found, func(c column) bool { return c.Surface == heading.Ellipsoidal+heading.Orthometric-s.wantedSurface() })
	return unlessAll(found, func(c column) bool { return s.agreementOf(c) <= saysNothing })
}

// bindHeight returns the column that the height is read from, if it is.
func (s *scope) bindHeight(points *Points) column {
	found := s.likeliestHeights()
	if len(found) == 1 {
		points.AxisColumns[2] = []int{found[0].index}
	}
	if s.Height == HeightNever || s.Height == HeightIgnored && s.System.Height == geodesy.NoHeight {
		for _, c := range slices.Concat(found, s.likeliest(schemas.RoleGeoidHeight)) {
			s.leave(c, schemas.Aside, "the results have no height")
		}
		return absent
	}
	c := s.only(schemas.RoleHeight, found)
	if len(found) == 0 && s.set.is(sharedFamily) && (s.Height != HeightAsGiven || s.share(s.set.columns[0], hasThirdPart) > 0) {
		c, points.Shared.HasHeight = s.set.columns[0], true
		c.Unit = ""
	} else if len(found) == 0 {
		s.missHeight()
	}
	if !c.exists() {
		return absent
	}
	if s.wasReplaced() && c.generation == 0 && c.Surface == heading.NoSurface && !s.wasPassed(c) && s.System.Height == geodesy.NoHeight {
		c.Surface = s.surfaceByGeoid(&s.generations[0])
	}
	usesGeoid := s.settleHeightKind(c, points)
	if points.HeightKind == geodesy.NoHeight {
		return absent
	}
	role := schemas.RoleHeight
	if points.Shared.HasHeight {
		role = schemas.RolePosition
	}
	unit, _ := s.unitOfHeight(c)
	if c.roleFrom == schemas.FromGeometry {
		unit = s.System.HeightUnit
	}
	points.Axes[2] = s.length(role, c, s.heightUnit(), unit)
	points.HeightNamesUnit = c.Unit != "" || s.heightUnit() != ""
	points.isAssumed = c.Surface != heading.Ellipsoidal && s.System.Height == geodesy.NoHeight
	s.latest().isTakenAsEllipsoidal = points.isAssumed && points.HeightKind == geodesy.Ellipsoidal && s.System.Kind != crs.Local
	if c.Surface == heading.NoSurface && !s.has(schemas.RoleGeoidHeight) && s.System.Kind != crs.Local && !s.unnamed {
		s.latest().assumed = s.wantedSurface()
	}
	switch {
	case c.roleFrom == schemas.FromGeometry:
		// A point's Z is converted with it.
	case s.wasPassed(c):
		s.settlePassedHeight(c, points)
	default:
		s.doubtDefault(c, s.set.columns[0], s.heightUnit(), unit)
		s.askAboutStaleUnit(c)
		s.doubtResultsUnit(c, points.HeightKind)
	}
	s.doubtOtherHeights(c)
	s.doubtGreatHeights(c)
	s.checkDirection(c, 2, points)
	if usesGeoid {
		s.bindGeoid(points, c)
	}
	return c
}

func hasThirdPart(text []byte) bool {
	position, isPosition := notation.SplitPosition(text)
	return isPosition && position.Parts[2] != nil
}

// missHeight speaks up where heights are wanted, and the only columns like them were passed over.
func (s *scope) missHeight() {
	var answers []schemas.Answer
	for _, c := range s.columns {
		isLike := c.Topic == heading.Height && !c.IsAttribute && !s.isUsed(c) && c.role() != schemas.RoleGeoidHeight || c.role() == "sd_u" && c.hasLevel()
		if !isLike || c.declined || c.isAssigned() || c.generation > s.set.generation() || schemas.Role(c.Side) != s.Side || !s.holdsValues(c) || s.Height == HeightAsGiven && !s.ComparesHeights {
			continue
		}
		severity := schemas.Doubt
		if s.Height == HeightIfPossible && s.System.Height == geodesy.NoHeight {
			severity = schemas.Aside
		}
		if s.set.generation() > 0 && s.isGeocentricZ(c) {
			s.leave(c, severity, "it is geocentric, and the results that are read have no height, so the points have none")
			continue
		}
		unit := s.System.HeightUnit.Name
		if named := cmp.Or(schemas.Unit(c.Unit), s.heightUnit()); named != "" {
			unit = string(named)
		}
		offer := answer(fmt.Sprintf("%s is the height, and its unit is the %s", placed(c), unit), s.assign(s.Side, pairing{schemas.RoleHeight, c.index}))
		answers = append(answers, offer)
		s.leave(c, severity, "it was not understood as the point's height, so the points have none", offer)
	}
	if s.Height == HeightRequired {
		f := s.missing("the height, which geocentric coordinates need", schemas.RoleHeight)
		f.answers = answers
		s.raise(f)
	}
}

// settleHeightKind reports whether the geoid heights are to be read too.
func (s *scope) settleHeightKind(c column, points *Points) (usesGeoid bool) {
	system, hasGeoid := s.System, s.has(schemas.RoleGeoidHeight)
	isEllipsoidal, isOrthometric := c.Surface == heading.Ellipsoidal, c.Surface == heading.Orthometric
	isExpectedAbove := s.wantedSurface() == heading.Orthometric
	if !isExpectedAbove && system.Kind != crs.Local && !isEllipsoidal && !isOrthometric && !s.unnamed {
		s.doubtSurface(c, hasGeoid)
	}
	points.HeightKind = geodesy.Ellipsoidal
	if isExpectedAbove || isOrthometric || hasGeoid && !isEllipsoidal && system.Height != geodesy.Ellipsoidal {
		points.HeightKind = geodesy.Orthometric
	}
	usesGeoid = hasGeoid && s.takesGeoid(points.HeightKind) && !s.yieldsToPublished(points.HeightKind)
	isGiven := s.unnamed || system.Kind == crs.Local || isEllipsoidal || system.Height != geodesy.NoHeight
	switch {
	case isExpectedAbove && isEllipsoidal:
		s.askAboutEllipsoidal(c)
	case usesGeoid && points.HeightKind == geodesy.Orthometric:
		s.note(schemas.AskHeight, "the ellipsoidal height is taken as %s plus the geoid height", quoted(c))
	case usesGeoid:
		s.note(schemas.AskHeight, "the height above the geoid is taken as %s less the geoid height", quoted(c))
	case isExpectedAbove || s.Height == HeightAsGiven:
	case points.HeightKind == geodesy.Orthometric && s.Height >= HeightIfPresent:
		s.askAboutOrthometric(c)
	case points.HeightKind == geodesy.Orthometric:
		points.HeightKind = geodesy.NoHeight
		s.leave(c, schemas.Aside, "it is a height above the geoid and there is no geoid_height column, so results that need an ellipsoidal height are blank")
	case !isGiven && (!points.Shared.HasHeight || s.share(c, hasThirdPart) > 0):
		s.note(schemas.AskHeight, "%s has no height axis, so %s is taken as the ellipsoidal height", system.ID, quoted(c))
	}
	return usesGeoid
}

func (s *scope) askAboutEllipsoidal(c column) {
	text := fmt.Sprintf("it is an ellipsoidal height, but %s has heights above the geoid; give a system with no vertical part", s.System)
	if s.System.Height != geodesy.Orthometric {
		text = "it is an ellipsoidal height already, so the job's geoid is not to be added to it; drop the geoid"
	}
	s.ask(schemas.AskHeight, c, text, answer("it is above the geoid after all", readAs(c, "orthometric")))
}

func (s *scope) askAboutOrthometric(c column) {
	answers := []schemas.Answer{answer("it is ellipsoidal after all", readAs(c, "ellipsoidal"))}
	if s.Height != HeightRequired {
		answers = append(answers, answer("do without heights", s.assign(s.Side, pairing{c.role(), -1})))
	}
	s.ask(schemas.AskHeight, c, "it is a height above the geoid, but an ellipsoidal height is needed; "+
		"name the source's vertical system, as in EPSG:27700+5701; add a geoid_height column; or give a geoid file to a step that ends in 3D", answers...)
}

// doubtSurface warns of a height whose header does not say what it is measured from, where the table gives cause to ask.
func (s *scope) doubtSurface(c column, hasGeoid bool) {
	ellipsoidal := answer("it is ellipsoidal", readAs(c, "ellipsoidal"))
	// The two roles' own names are this program's way to give a height above the geoid.
	isConvention := strings.EqualFold(c.header, string(schemas.RoleHeight)) && hasGeoid &&
		strings.EqualFold(s.likeliest(schemas.RoleGeoidHeight)[0].header, string(schemas.RoleGeoidHeight))
	switch {
	case isConvention:
	case hasGeoid && s.System.Height == geodesy.Ellipsoidal:
		s.warn(schemas.AskHeight, c, "it was taken as the ellipsoidal height, so the geoid height was not added",
			ellipsoidal, answer("it is above the geoid", readAs(c, "orthometric")))
	case hasGeoid:
		s.warn(schemas.AskHeight, c, "it was taken to be above the geoid, so the geoid height was added",
			ellipsoidal, answer("it is above the geoid", readAs(c, "orthometric")))
	case c.generation > 0 && s.System.Height == geodesy.NoHeight && !s.wasPassed(c) && s.System.Kind == crs.Geographic:
		s.warn(schemas.AskHeight, c, "it was taken as the ellipsoidal height, but results with a height were in a system that has one; name that system", ellipsoidal)
	case c.Surface == heading.Levelled:
		s.warn(schemas.AskHeight, c, "it was taken as the ellipsoidal height, but such a header usually means a height above the geoid; "+
			"if so, name the vertical system too, as in EPSG:27700+5701", ellipsoidal)
	}
}
