package bind

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file gives a column of numbers its unit and its level.

var arcSecondsIn = map[schemas.Unit]float64{
	schemas.ArcSecond: 1, schemas.ArcMinute: 60, schemas.Degree: 3600, schemas.Grad: 3240, schemas.Radian: 1 / float64(geodesy.ArcSecond),
}

func isLength(unit schemas.Unit) bool {
	_, isExact := decode.LengthUnits[unit]
	return isExact || unit == schemas.Foot || unit == schemas.Yard || unit == schemas.Link || unit == schemas.Chain
}

// isSomeFoot takes in the feet of Clarke, Sears and the Gold Coast, which differ from today's by less than 10 µm.
func isSomeFoot(metres float64) bool { return math.Abs(metres-decode.InternationalFoot) < 1e-5 }

func isFoot(unit schemas.Unit) bool { return strings.HasSuffix(string(unit), "ft") }

// isSameLength allows for the registry's rounding of a unit to 15 digits.
func isSameLength(a, b float64) bool { return math.Abs(a-b) < 1e-12*b }

func isUnit(named schemas.Unit, metres float64) bool {
	return named == schemas.Foot && isSomeFoot(metres) || isSameLength(decode.LengthUnits[named].Metres, metres)
}

func (s *scope) isSameUnit(named schemas.Unit, unit crs.Unit) bool {
	return s.unnamed && unit == unitOfUnnamed || isUnit(named, unit.Metres) || len(named) > 2 && strings.Contains(unit.Name, string(named))
}

// unitAnswers says that a column is in that unit, with an answer for each foot.
func (s *scope) unitAnswers(c column, unit schemas.Unit) []schemas.Answer {
	if unit == schemas.Foot && s.footFor(s.systemUnit()).Metres == 0 {
		return append(s.unitAnswers(c, schemas.USFoot), s.unitAnswers(c, schemas.InternationalFoot)...)
	}
	return []schemas.Answer{answer("the unit is the "+cmp.Or(decode.LengthUnits[unit].Name, string(unit)), readAs(c, string(unit)))}
}

func (s *scope) systemUnit() crs.Unit {
	if s.System == nil {
		return s.want.Unit
	}
	return s.System.Unit
}

// footFor settles a bare "ft": by a setting, or by a system that is itself in some foot.
func (s *scope) footFor(system crs.Unit) (foot crs.Unit) {
	switch {
	case s.settings.Foot == "us":
		return decode.LengthUnits[schemas.USFoot]
	case s.settings.Foot != "":
		return decode.LengthUnits[schemas.InternationalFoot]
	case s.settings.Unit == schemas.USFoot || s.settings.Unit == schemas.InternationalFoot:
		return decode.LengthUnits[s.settings.Unit]
	case isSomeFoot(system.Metres):
		return system
	case s.unnamed:
		return crs.Unit{Name: "foot", Metres: decode.InternationalFoot}
	}
	return foot
}

// lengthUnit returns the named unit, or the system's when none is named.
func (s *scope) lengthUnit(c column, named schemas.Unit, system crs.Unit) crs.Unit {
	unit, isExact := decode.LengthUnits[named]
	switch {
	case isExact:
		return unit
	case named == "", isLength(named) && named != schemas.Foot && s.isSameUnit(named, system):
		return system
	case named == schemas.Foot && s.footFor(system).Metres != 0:
		return s.footFor(system)
	case named == schemas.Foot:
		s.ask(schemas.AskUnit, c, "the unit is the foot, and the international and the US survey foot differ by 2 ppm",
			answer("the US survey foot", set("foot", "us")), answer("the international foot", set("foot", "international")))
	case isLength(named):
		s.ask(schemas.AskUnit, c, fmt.Sprintf("the values are in %ss, of which there are several kinds, and the system's unit is the %s", named, system.Name),
			answer("those of the international foot", readAs(c, map[schemas.Unit]string{
				schemas.Yard: "0.9144m", schemas.Link: "0.201168m", schemas.Chain: "20.1168m",
			}[named])))
	case named == schemas.Sexagesimal:
		s.ask(schemas.AskUnit, c, "a length is expected, but the header's unit could be degrees and minutes",
			answer("they are decimetres", readAs(c, "0.1m")), answer("they are metres", readAs(c, "m")))
	case named == schemas.ArcMinute:
		s.ask(schemas.AskUnit, c, "a length is expected, so the mark for minutes may mean feet", s.unitAnswers(c, schemas.Foot)...)
	default:
		s.ask(schemas.AskUnit, c, fmt.Sprintf("a length is expected, but the unit is %s; check the system", named),
			answer("the header is wrong, and they are metres", readAs(c, "m")))
	}
	return system
}

// length binds a column whose unit is its header's, or else the setting's, or else the system's.
func (s *scope) length(role schemas.Role, c column, setting schemas.Unit, system crs.Unit) decode.Number {
	if !c.exists() {
		return decode.Number{}
	}
	setting = settingFor(c, setting)
	unit, origin := s.lengthUnit(c, cmp.Or(schemas.Unit(c.Unit), setting), system), c.unitFrom
	if c.Unit == "" && setting != "" {
		origin = schemas.FromUser
	}
	n := s.number(role, c, decode.Length, unit, origin)
	n.Foot = s.footFor(system).Metres
	return n
}

func (s *scope) heightUnit() schemas.Unit { return cmp.Or(s.settings.HeightUnit, s.settings.Unit) }

func (s *scope) sigmaUnit() schemas.Unit {
	if s.settings.SDUnit == schemas.ArcSecond {
		return s.settings.Unit
	}
	return cmp.Or(s.settings.SDUnit, s.settings.Unit)
}

// number binds a column in a unit that is settled.
func (s *scope) number(role schemas.Role, c column, dimension decode.Dimension, unit crs.Unit, origin schemas.Origin) decode.Number {
	if !c.exists() {
		return decode.Number{}
	}
	if multiple := c.stated.multiple; multiple != 0 {
		unit, origin = crs.Unit{Name: fmt.Sprintf("%g %s", multiple, unit.Name), Metres: multiple * unit.Metres}, schemas.FromUser
	}
	n := decode.Number{Dimension: dimension, Unit: unit.Metres, UnitFrom: origin, Level: 1}
	summary := unit.Name
	var facts []schemas.ColumnFact
	if unit.Name != "" {
		facts = append(facts, fact("unit", unit.Name, origin))
	}
	// A level never scales a coordinate or a correlation.
	takesLevel := c.Topic == heading.Uncertainty && !strings.HasPrefix(string(role), "corr_")
	if takesLevel {
		var level string
		n.Level, level = levelOf(role, c)
		facts = append(facts, fact("level", level, c.levelFrom))
		if c.hasLevel() {
			summary += ", " + level
		}
	} else if c.hasLevel() && !c.stated.given {
		s.raise(finding{code: schemas.AskWords, severity: schemas.Aside, about: []column{c}, text: "a level of confidence does not change such a value"})
	}
	n.Field = s.use(role, c, summary, facts...)
	s.latest().isDefault, s.latest().isOneSigma = origin == "", takesLevel && !c.hasLevel()
	if dimension == decode.Length {
		s.latest().length = unit
	}
	n.Mark = s.columnMark(c)
	if s.requestedMark() == notation.UnknownMark && n.Mark != notation.UnknownMark {
		n.Grouping = notation.PointMark + notation.CommaMark - n.Mark
	}
	s.weighWords(c)
	return n
}

// levelOf returns what brings an uncertainty to one sigma along an axis, and the level in words.
func levelOf(role schemas.Role, c column) (factor float64, words string) {
	isRadial := role == "sd_horizontal"
	switch {
	case c.Probability > 0 && (isRadial || role == schemas.RoleSemiMajor || role == schemas.RoleSemiMinor):
		return 1 / geodesy.EllipseFactor(c.Probability), fmt.Sprintf("%.4g%%", 100*c.Probability)
	case c.Probability > 0:
		return 1 / geodesy.IntervalFactor(c.Probability), fmt.Sprintf("%.4g%%", 100*c.Probability)
	}
	sigmas := cmp.Or(c.Sigmas, 1)
	if isRadial {
		// The square of a radial RMS is the sum of the two variances.
		return 1 / (sigmas * math.Sqrt2), fmt.Sprintf("%g times the radial RMS", sigmas)
	}
	return 1 / sigmas, fmt.Sprintf("%g sigma", sigmas)
}

// likePartner gives a column the unit and the level that only the other of its pair states.
func (s *scope) likePartner(c, partner column, setting schemas.Unit, usual crs.Unit) column {
	if !c.exists() || !partner.exists() || c.stated.given {
		return c
	}
	unit, taken := schemas.Unit(partner.Unit), ""
	if c.Unit == "" && setting == "" && unit != "" && unit != schemas.Degree && !partner.UnitImplied && !s.isSameUnit(unit, usual) {
		c.Unit, c.unitFrom, taken = partner.Unit, schemas.FromPartner, string(unit)
	}
	if !c.hasLevel() && partner.hasLevel() && c.Topic == heading.Uncertainty {
		c.Sigmas, c.Probability, c.levelFrom = partner.Sigmas, partner.Probability, schemas.FromPartner
		taken = strings.TrimSpace(taken + " " + levelWords(c))
	}
	if taken != "" {
		s.warn(schemas.AskUnit, c, fmt.Sprintf("taken to be given as %s is (%s), though its own header does not say", quoted(partner), taken),
			answer("that is right", readAs(c, taken)))
	}
	return c
}

// levelWords gives a level as read_as takes it.
func levelWords(c column) string {
	if c.Probability != 0 {
		return fmt.Sprintf("%.4g%%", 100*c.Probability)
	}
	return fmt.Sprintf("%g-sigma", c.Sigmas)
}

// doubtDefault warns where a column was read in the system's unit for want of a word, and a related one states another.
func (s *scope) doubtDefault(c, related column, setting schemas.Unit, usual crs.Unit) {
	// A file that is in feet says so in some header, though perhaps not in one that is used.
	for _, other := range s.columns {
		// The two sides of a fit often differ in unit.
		isPlace := (other.Topic == heading.Coordinate || other.Topic == heading.Height) && (c.Topic != heading.Height || other.Side == c.Side)
		if unit := schemas.Unit(other.Unit); !isLength(schemas.Unit(related.Unit)) && isPlace && other.Role != "" && isLength(unit) && isFoot(unit) != isSomeFoot(usual.Metres) {
			related = other
		}
	}
	unit := schemas.Unit(related.Unit)
	if !c.exists() || c.isResult || c.Unit != "" || setting != "" || c.stated.given || !isLength(unit) || s.isSameUnit(unit, usual) {
		return
	}
	text := fmt.Sprintf("no unit is given, so the %s was taken, although %s is in %s", usual.Name, quoted(related), unit)
	s.warn(schemas.AskUnit, c, text, append(s.unitAnswers(c, unit), answer("that is right", readAs(c, asIs)))...)
}
