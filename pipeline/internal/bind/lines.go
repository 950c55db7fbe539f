package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file binds the columns that go with no coordinates: names, and what was measured along a line.

func (d *decision) bindNames() {
	s := d.whole()
	if d.want.Ends {
		s.bindEnds()
	}
	if d.want.CRS {
		d.CRS = s.use(schemas.RoleCRS, s.chooseCRSColumn(), "")
	}
	ids := s.likeliest(schemas.RoleID)
	isNamed := slices.ContainsFunc(ids, func(c column) bool { return c.isAssigned() })
	switch use := d.want.ID; {
	case use == NoID:
	case use == IDOrEnd && s.has(schemas.RoleTo) && !isNamed:
		d.ID = s.text(schemas.RoleTo)
	case len(ids) == 0 && use != IDShown:
		f := s.missing("the points' names", schemas.RoleID)
		f.answers = d.guessNames()
		d.raise(f)
	case use == IDOrEnd:
		d.ID = s.text(schemas.RoleID)
	case len(ids) > 0:
		d.ID = d.use(schemas.RoleID, ids[0], "")
	}
}

// guessNames offers the first column. That of a layer only numbers its features, so the next comes before it.
func (d *decision) guessNames() (answers []schemas.Answer) {
	offer := func(c column, caution string) {
		if c.Role == "" {
			answers = append(answers, answer(placed(c)+caution, d.assign("", pairing{schemas.RoleID, c.index})))
		}
	}
	if d.table.Geometry == nil || d.table.Geometry.Key != 0 {
		offer(d.columns[0], "")
		return answers
	}
	offer(d.columns[1], "")
	offer(d.columns[0], ", though a GIS numbers features afresh when it exports them")
	return answers
}

func (s *scope) bindEnds() {
	asked := len(s.findings)
	s.From, s.To = s.text(schemas.RoleFrom), s.text(schemas.RoleTo)
	stations := s.likeliest(schemas.RoleID)
	if !s.From.Present() && len(stations) == 1 && heading.NamesStation(stations[0].header) {
		s.From = s.use(schemas.RoleFrom, stations[0], "")
	}
	if (!s.From.Present() || !s.To.Present()) && !s.blockingSince(asked) {
		s.askFor("the two ends of each line", schemas.RoleFrom, schemas.RoleTo)
	}
}

var observedAngles = []schemas.Role{schemas.RoleAzimuth, schemas.RoleDirection, schemas.RoleAngle, schemas.RoleZenith}

func (d *decision) bindMeasures() {
	s, earlier := d.whole(), len(d.uses)
	found := map[schemas.Role]bool{}
	for _, role := range d.want.Measures {
		found[role] = s.bindMeasure(role)
	}
	if s.own = d.uses[earlier:]; len(s.own) > 0 {
		s.checkRemarks()
	}
	if found[schemas.RoleAngle] {
		if d.Backsight = s.text(schemas.RoleBacksight); !s.has(schemas.RoleBacksight) {
			s.askFor("the backsight that each angle is turned from", schemas.RoleBacksight)
		}
	}
	for _, need := range d.want.Needs {
		if !slices.ContainsFunc(need.Roles, func(role schemas.Role) bool { return found[role] }) {
			s.askFor(need.What, need.Roles[0])
		}
	}
}

// bindMeasure reports whether the table has such a column, be it in question or not.
func (s *scope) bindMeasure(role schemas.Role) bool {
	subject := schemas.Role(strings.TrimPrefix(string(role), "sd_"))
	switch {
	case slices.Contains(observedAngles, role):
		s.Angles[role] = s.observedAngle(role)
	case slices.Contains(observedAngles, subject), subject == schemas.RoleXi, subject == schemas.RoleEta:
		s.Numbers[role] = s.arcSeconds(role)
	case strings.HasPrefix(string(role), "cov_"):
		s.Numbers[role] = s.blockTerm(role)
		return s.Numbers[role].Position != 0
	case subject != role:
		s.Numbers[role] = s.length(role, s.find(role), s.sigmaUnit(), s.want.Unit)
	default:
		s.Numbers[role] = s.length(role, s.find(role), s.settings.Unit, s.want.Unit)
	}
	return s.has(role)
}

// arcSeconds binds a column of small angles.
func (s *scope) arcSeconds(role schemas.Role) decode.Number {
	c := s.find(role)
	if !c.exists() {
		return decode.Number{}
	}
	unit := cmp.Or(schemas.Unit(c.Unit), schemas.ArcSecond)
	if arcSecondsIn[unit] == 0 {
		s.ask(schemas.AskUnit, c, "a small angle is expected, but the unit is "+string(unit), answer("arc-seconds", readAs(c, "arcsec")))
	}
	return s.number(role, c, decode.ArcSeconds, crs.Unit{Name: string(unit), Metres: arcSecondsIn[unit]}, c.unitFrom)
}

// blockTerm binds a term of the covariance between two points, where cov_en is not cov_ne.
func (s *scope) blockTerm(role schemas.Role) decode.Number {
	wanted := heading.Read(string(role))
	found := slices.DeleteFunc(s.candidates(schemas.Role(wanted.Role)), func(c column) bool { return c.Transposed != wanted.Transposed })
	c := s.only(role, found)
	if c.Unit != "" && c.Unit != "m" {
		s.ask(schemas.AskUnit, c, "covariance between points is always in the system's own unit; convert it, and drop the unit from the header")
	}
	return s.number(role, c, decode.Plain, crs.Unit{Metres: 1}, "")
}

// observedAngle binds azimuths, zenith distances or the like, with any columns for minutes and seconds.
func (s *scope) observedAngle(role schemas.Role) decode.Angle {
	// The names az_deg, az_min and az_sec all have the role of the first.
	found := slices.DeleteFunc(s.likeliest(role), func(c column) bool {
		return c.index > 0 && s.columns[c.index-1].role() == role && (c.Unit == "arcmin" || c.Unit == "arcsec")
	})
	c := s.only(role, found)
	if !c.exists() {
		return decode.Angle{}
	}
	parts := s.partsAfter(c)
	if s.isEmptyGuess(parts[1]) {
		parts[1] = absent
	}
	// One column with no header is not evidence enough.
	if parts[0].roleFrom == schemas.FromValues && (!parts[1].exists() || s.isEmptyGuess(parts[0])) {
		parts[0] = absent
	}
	return s.angle(role, c, s.confirmParts(role, c, parts), schemas.Azimuth)
}
