package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// uncertaintyScope gathers the terms of one point's covariance.
type uncertaintyScope struct {
	*scope
	decode.Uncertainty
	height column
	// first has the first column of each term.
	first [6]column
}

func (s *scope) bindUncertainty(points *Points, height column) {
	asked := len(s.findings)
	u := &uncertaintyScope{scope: s, height: height, first: [6]column{absent, absent, absent, absent, absent, absent}}
	u.Signs = s.System.AxisSigns()
	var families []termRoles
	u.Axes, families = s.chooseAxes()
	u.bindTerms(families, points.HasHeight() || u.Axes == decode.GeocentricAxes)
	u.bindEllipse()
	u.bindRadial()
	u.bindDefaults()
	hasEast, hasNorth := u.first[eastTerm].exists(), u.first[northTerm].exists()
	if hasEast != hasNorth && !u.Major.Present() && !s.blockingSince(asked) {
		lone := u.first[oneIf(hasNorth)]
		f := s.missing("the second of two horizontal sigmas", "sd_e", "sd_n")
		f.answers = []schemas.Answer{answer("do without "+quoted(lone), s.assign("", pairing{lone.key(), -1}))}
		s.raise(f)
	}
	if hasEast || hasNorth || u.first[upTerm].exists() || u.Major.Present() || u.Radial.Present() || u.Defaults[0] >= 0 {
		points.Uncertainty = &u.Uncertainty
		namesUnit := func(c column) bool {
			return c.Topic == heading.Uncertainty && c.Side == s.set.columns[0].Side && c.Unit != "" && c.Role != "sd_u"
		}
		points.SigmasNameUnit = !points.AreResults && (s.settings.SDUnit != "" || slices.ContainsFunc(s.roles, namesUnit))
		if points.Geoid.Present() {
			u.bindGeoidSigma(points)
		}
	}
	u.bindExtra(points)
	u.listColumns(points)
}

func (u *uncertaintyScope) bindGeoidSigma(points *Points) {
	c := u.find("sd_geoid_height")
	unit, _ := u.unitOfHeight(c)
	points.GeoidSigma = u.length("sd_geoid_height", c, u.verticalUnit(), unit)
	if c.exists() && u.height.generation > 0 && !c.stated.given {
		u.warn(schemas.AskHeight, c, "it is added to the sigma of "+quoted(u.height)+", which may hold it already; a file cannot show that the two are one error",
			answer("leave it out", u.assign(u.Side, pairing{c.role(), -1})), answer("add it", readAs(c, asIs)))
	}
}

func (u *uncertaintyScope) bindTerms(families []termRoles, withHeight bool) {
	// A covariance has more digits than sigmas and a correlation, so it comes first.
	for form := range 2 {
		for t := range u.Terms {
			for _, family := range families {
				role := family[t][form]
				switch {
				case role == "":
				case withHeight || decode.TermAxes[t][1] != upTerm:
					partner := absent
					if t < upTerm {
						partner = slices.Concat(u.likeliest(family[1-t][form]), []column{absent})[0]
					}
					u.bindTerm(t, role, partner, form == 1, slices.Contains(angularRoles[t][:], role))
				default:
					for _, c := range u.likeliest(role) {
						u.leave(c, schemas.Aside, "the results have no height")
					}
				}
			}
		}
	}
}

func (u *uncertaintyScope) bindTerm(t int, role schemas.Role, partner column, isSpread, byAngle bool) {
	c := u.only(role, slices.DeleteFunc(u.likeliest(role), func(c column) bool {
		isOfOtherHeight := t == upTerm && u.height.exists() && c.generation != u.height.generation
		return isOfOtherHeight && !c.isAssigned()
	}))
	// With no horizontal sigmas beside it, an H may well mean "horizontal".
	if !c.exists() || t == upTerm && c.Rank > 0 && !u.first[eastTerm].exists() && !u.has(schemas.RoleSemiMajor) {
		return
	}
	if t >= firstMixedTerm && !u.hasSigmas() {
		return
	}
	term := decode.Term{Form: decode.AsCorrelation}
	if isSpread && t >= firstMixedTerm {
		term.Number = u.number(role, c, decode.Plain, crs.Unit{Metres: 1}, "")
	} else {
		c = u.likePartner(c, partner, u.settings.SDUnit, u.System.Unit)
		term = u.measuredTerm(t, role, c, isSpread, byAngle)
	}
	if t == upTerm && u.height.exists() && u.wasPassed(u.height) && (c.generation != u.set.generation() || !c.isResult) {
		u.doubtPassedSigma(c)
	}
	if u.Terms[t] = append(u.Terms[t], term); !u.first[t].exists() {
		u.first[t] = c
	}
}

// hasSigmas reports anything that a covariance or a correlation could go with.
func (u *uncertaintyScope) hasSigmas() bool {
	isSpread := func(c column) bool {
		return strings.HasPrefix(c.Role, "sd_") && c.Role != "sd_u" && c.Role != "sd_z" || c.role() == schemas.RoleSemiMajor
	}
	return u.first[eastTerm].exists() || u.settings.DefaultSD != nil || slices.ContainsFunc(u.roles, isSpread)
}

// measuredTerm binds a sigma, a variance or a covariance.
func (u *uncertaintyScope) measuredTerm(t int, role schemas.Role, c column, isSigma, byAngle bool) (term decode.Term) {
	var units [2]crs.Unit
	for side, axis := range decode.TermAxes[t] {
		units[side], term.Angular[side] = u.termUnit(c, axis, byAngle)
	}
	u.AnyAngular = u.AnyAngular || term.Angular[0] || term.Angular[1]
	origin := c.unitFrom
	if c.Unit == "" && (u.settingFor(c, t) != "" || u.settings.SDUnit != "" && !c.isResult) {
		origin = schemas.FromUser
	}
	if !isSigma && !c.SignedRoot {
		c.stated.multiple *= c.stated.multiple
		squared := crs.Unit{Name: units[0].Name + " x " + units[1].Name, Metres: units[0].Metres * units[1].Metres}
		term.Number = u.number(role, c, decode.Plain, squared, origin)
		term.Level *= term.Level
		if !byAngle && t < firstMixedTerm {
			u.latest().length = units[0]
		}
		return term
	}
	dimension := decode.Length
	if term.Form = decode.AsSigma; c.SignedRoot {
		term.Form = decode.AsSignedRoot
	} else if term.Angular[0] {
		dimension = decode.ArcSeconds
	}
	term.Number = u.number(role, c, dimension, units[0], origin)
	term.Foot = u.footFor(u.System.Unit).Metres
	return term
}

// doubtUnlikeSigmas warns of each sigma that says less than any other, or than its coordinate.
func (s *scope) doubtUnlikeSigmas(height column) {
	sigmas := slices.DeleteFunc(slices.Clone(s.own), func(u use) bool { return u.column.Topic != heading.Uncertainty || u.column.isResult })
	inUnit := slices.IndexFunc(sigmas, func(u use) bool { return isLength(schemas.Unit(u.column.Unit)) && !u.column.UnitImplied })
	// An ellipse at 95% is usual beside sigmas, and an RMS names its own level.
	isSigma := func(u use) bool { return strings.HasPrefix(u.column.Role, "sd_") }
	atLevel := slices.IndexFunc(sigmas, func(u use) bool { return isSigma(u) && u.column.hasLevel() && u.column.Sigmas != 1 })
	for _, u := range sigmas {
		c, related := u.column, s.set.columns[0]
		if inUnit >= 0 {
			related = sigmas[inUnit].column
		} else if isVerticalSigma(c) && height.exists() {
			related = height
		}
		if u.isDefault && u.length.Metres != 0 {
			s.doubtDefault(c, related, "", u.length)
		}
		if atLevel >= 0 && isSigma(u) && u.isOneSigma && !c.stated.given && !strings.Contains(strings.ToLower(c.header), "rms") {
			level := levelWords(sigmas[atLevel].column)
			s.warn(schemas.AskWords, c, "taken as one sigma, although "+quoted(sigmas[atLevel].column)+" has a level",
				answer(level, readAs(c, level)), answer("one sigma", readAs(c, "1-sigma")))
		}
	}
}

func isVerticalSigma(c column) bool {
	return slices.Contains([]string{"sd_u", "cov_uu", "sd_z", "cov_zz", "sd_geoid_height"}, c.Role)
}

func (u *uncertaintyScope) verticalUnit() schemas.Unit {
	if u.settings.SDUnit == "" || u.settings.SDUnit == schemas.ArcSecond {
		return u.heightUnit()
	}
	return u.settings.SDUnit
}

// settingFor is the unit that the settings give a column along an axis. Results have their sigmas in the unit of their coordinates.
func (u *uncertaintyScope) settingFor(c column, axis int) schemas.Unit {
	switch {
	case c.isResult && axis == upTerm:
		return u.heightUnit()
	case c.isResult:
		return u.settings.Unit
	case axis == upTerm:
		return u.verticalUnit()
	}
	return u.sigmaUnit()
}

func (u *uncertaintyScope) axisUnit(axis int) crs.Unit {
	if axis == upTerm && u.height.exists() {
		unit, _ := u.unitOfHeight(u.height)
		return unit
	}
	if axis == upTerm {
		return u.System.HeightUnit
	}
	return u.System.Unit
}

// termUnit is the unit along one axis of a term, in metres or, if it is angular, in arc-seconds.
func (u *uncertaintyScope) termUnit(c column, axis int, byAngle bool) (unit crs.Unit, isAngular bool) {
	named, setting := schemas.Unit(c.Unit), u.settingFor(c, axis)
	switch {
	case axis == upTerm && byAngle && arcSecondsIn[named] != 0:
		named = setting
	case axis == upTerm || !byAngle:
		named = cmp.Or(named, setting)
	case c.UnitImplied:
		named = cmp.Or(u.settings.SDUnit, named)
	case named == "" && (c.Role == "cov_lat_height" || c.Role == "cov_lon_height"):
		// These follow the variances, whose usual unit is the arc-second.
		named = schemas.ArcSecond
		if len(u.Terms[axis]) > 0 && !u.Terms[axis][0].Angular[0] {
			named = schemas.Metre
		}
	case named == "" && u.settings.SDUnit == "":
		u.ask(schemas.AskUnit, c, "no unit is given, and it could be metres or arc-seconds",
			answer("metres", set("sd_unit", "m")), answer("arc-seconds", set("sd_unit", "arcsec")))
	case named == "":
		named = u.settings.SDUnit
	}
	if perUnit := arcSecondsIn[named]; perUnit != 0 && byAngle {
		return crs.Unit{Name: string(named), Metres: perUnit}, true
	}
	return u.lengthUnit(c, named, u.axisUnit(axis)), false
}

func (u *uncertaintyScope) isInXYZ() bool {
	return u.Axes == decode.GeocentricAxes || u.Axes == decode.OwnAxes && u.System.Kind == crs.Geocentric
}

func (u *uncertaintyScope) bindEllipse() {
	roles := []schemas.Role{schemas.RoleSemiMajor, schemas.RoleSemiMinor, schemas.RoleMajorAzimuth}
	isWhole := u.has(roles[0]) && u.has(roles[1]) && u.has(roles[2])
	switch {
	case u.isInXYZ(), !u.has(roles[0]) && !u.has(roles[1]), !isWhole && u.first[eastTerm].exists():
		return
	case !isWhole:
		f := u.missing("one of the three parts of an error ellipse", roles...)
		for _, c := range u.columns[1:] {
			followsAxes := slices.Contains(roles[:2], u.columns[c.index-1].role()) && c.Topic == "" && u.holdsValues(c)
			if (c.role() == schemas.RoleAzimuth || followsAxes) && u.has(roles[0]) && u.has(roles[1]) {
				f.answers = append(f.answers, answer(placed(c)+" is the major axis's azimuth", u.assign(u.Side, pairing{roles[2], c.index})))
			}
		}
		f.answers = append(f.answers, answer("do without the ellipse", u.assign(u.Side, pairing{roles[0], -1}, pairing{roles[1], -1})))
		u.raise(f)
		return
	}
	axes := [2]column{u.find(roles[0]), u.find(roles[1])}
	for i, number := range [2]*decode.Number{&u.Major, &u.Minor} {
		c := u.likePartner(axes[i], axes[1-i], u.sigmaUnit(), u.System.Unit)
		*number = u.length(roles[i], c, u.settingFor(c, eastTerm), u.System.Unit)
	}
	u.Azimuth = u.observedAngle(roles[2])
	c := u.find(roles[2])
	u.AzimuthFromEast = c.stated.isFromEast
	if !c.stated.given && heading.NamesTurnFromEast(c.header) {
		u.ask(schemas.AskAngles, c, "the header suggests that the angle is not an azimuth",
			answer("it counts anticlockwise from east", readAs(c, fromEast)), answer("it counts clockwise from north", readAs(c, asIs)))
	}
}

// bindRadial takes a horizontal error only where there is nothing better.
func (u *uncertaintyScope) bindRadial() {
	if u.isInXYZ() || u.first[eastTerm].exists() || u.Major.Present() {
		return
	}
	c := u.find("sd_horizontal")
	if u.Radial = u.length("sd_horizontal", c, u.sigmaUnit(), u.System.Unit); c.exists() {
		u.note(schemas.AskWords, "%s is taken as a radius, with the same error in every direction", quoted(c))
	}
}

func (u *uncertaintyScope) bindDefaults() {
	u.Defaults = [3]float64{-1, -1, -1}
	for axis, sigma := range u.settings.DefaultSD {
		metres := u.inMetres(sigma, axis)
		u.Defaults[axis] = metres * metres
	}
}

// inMetres converts a sigma that a setting gives.
func (u *uncertaintyScope) inMetres(sigma float64, axis int) float64 {
	return sigma * u.lengthUnit(u.set.columns[0], u.sigmaUnit(), u.axisUnit(axis)).Metres
}

// bindExtra says what is added, so that the summary and the reports record it.
func (u *uncertaintyScope) bindExtra(points *Points) {
	if u.settings.ExtraSD == nil {
		return
	}
	whose := "the points"
	if u.Side != "" {
		whose = fmt.Sprintf("the %q points", u.Side)
	}
	if !points.HasUncertainty() {
		u.note(schemas.AskNoEffect, "the setting extra_sd had no effect: %s have no sigmas to add it to; a default_sd of 0,0,0 takes them as exact", whose)
		return
	}
	var parts []string
	for axis, sigma := range u.settings.ExtraSD {
		u.Extra[axis] = u.inMetres(sigma, axis)
		parts = append(parts, fmt.Sprintf("%.4g m %s", u.Extra[axis], [3]string{"east", "north", "up"}[axis]))
	}
	u.note(schemas.AskUnit, "the sigmas of %s gain, in quadrature, an extra %s", whose, strings.Join(parts, ", "))
}

// listColumns lists every column about these coordinates' uncertainty, used or not.
func (u *uncertaintyScope) listColumns(points *Points) {
	for _, c := range u.roles {
		isOfLine := slices.ContainsFunc(append(observedAngles, schemas.RoleDistance, schemas.RoleGeoidHeight, schemas.RoleXi, schemas.RoleEta), func(role schemas.Role) bool {
			return strings.HasSuffix(c.Role, "sd_"+string(role))
		})
		isVertical := c.Role == "sd_u" || c.Role == "cov_uu" || (c.Role == "sd_z" || c.Role == "cov_zz") && !u.isInXYZ()
		switch {
		case c.Topic != heading.Uncertainty || c.Role == "" || isOfLine || !slices.ContainsFunc(u.likeliest(c.role()), c.isSame):
		case isVertical:
			points.HeightSigmaColumns = append(points.HeightSigmaColumns, c.index)
		default:
			points.UncertaintyColumns = append(points.UncertaintyColumns, c.index)
		}
	}
}
