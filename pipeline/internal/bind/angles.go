package bind

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file gives a column of angles its form.

// angleParts are the columns of an angle's minutes, seconds and hemisphere. Any may be absent.
type angleParts [3]column

var (
	noParts      = angleParts{absent, absent, absent}
	partSuffixes = [3]schemas.Role{"_min", "_sec", "_hemisphere"}
)

func (s *scope) angle(role schemas.Role, c column, parts angleParts, quantity schemas.Quantity) decode.Angle {
	angle := decode.Angle{Format: notation.AngleFormat{Quantity: quantity, Form: settingFor(c, s.settings.Angles), Multiple: c.stated.multiple}}
	formFrom := s.settleForm(c, &angle.Format, parts[0].exists())
	summary := string(cmp.Or(angle.Format.Form, schemas.DecimalDegrees))
	if angle.Format.Multiple != 0 {
		summary = fmt.Sprintf("%g %s", angle.Format.Multiple, summary)
	}
	facts := []schemas.ColumnFact{fact("unit", summary, formFrom)}
	if quantity == schemas.Latitude || quantity == schemas.Longitude {
		sign := s.settleSign(c, &angle)
		if facts = append(facts, sign); angle.Format.Negated {
			summary += ", " + sign.Value
		}
	}
	angle.Field = s.use(role, c, summary, facts...)
	u := s.latest()
	u.isBareDegrees = formFrom == "" && !parts[0].exists() && c.stated.multiple == 0 && s.share(c, isNumber) > 0
	u.isForward = c.Counting == heading.Unstated && !angle.Format.Negated
	u.isUnsigned = u.isForward && !parts[2].exists() && s.shareSpelled(c, parts, notation.Minus|notation.Lettered) == 0
	if u.isForward && !parts[2].exists() && !c.stated.given && quantity != schemas.Azimuth {
		s.doubtMissingLetters(c, parts, &angle)
	}
	for i, field := range [3]*decode.Field{&angle.Minutes, &angle.Seconds, &angle.Hemisphere} {
		parts[i].Side = c.Side
		*field = s.use(role+partSuffixes[i], parts[i], "")
	}
	s.weighWords(c)
	return angle
}

var (
	sexagesimalForms = []schemas.AngleForm{schemas.PackedDMS, schemas.PackedDM, schemas.DecimalDegrees}
	formNames        = map[schemas.AngleForm]string{
		schemas.PackedDMS: "DD.MMSS", schemas.PackedDM: "DD.MMmmm", schemas.NMEA: "DDMM.mmm, as in NMEA",
		schemas.DecimalDegrees: "decimal degrees", schemas.Grads: "grads", schemas.Radians: "radians",
	}
)

// formAnswers says that a column has one of those forms. An ellipse's says nothing about the coordinates beside it.
func formAnswers(c column, forms ...schemas.AngleForm) (answers []schemas.Answer) {
	for _, form := range forms {
		setting := set("angles", string(form))
		if c.role() == schemas.RoleMajorAzimuth {
			setting = readAs(c, string(form))
		}
		answers = append(answers, answer(formNames[form], setting))
	}
	return answers
}

// settleForm sets the form of the column's bare numbers, and returns where that came from.
func (s *scope) settleForm(c column, format *notation.AngleFormat, hasMinutes bool) schemas.Origin {
	if c.stated.form != "" {
		format.Form = c.stated.form
		return schemas.FromUser
	}
	switch unit := schemas.Unit(c.Unit); unit {
	case schemas.Grad:
		if c.UnitInDoubt && format.Form != "" {
			return schemas.FromUser
		}
		format.Form = schemas.Grads
		if c.UnitInDoubt && !hasMinutes && (s.System == nil || !s.System.Grads) {
			s.warn(schemas.AskAngles, c, "read as grads, of which a circle has 400, but in German a Grad is a degree",
				formAnswers(c, schemas.DecimalDegrees, schemas.Grads)...)
		}
	case schemas.Radian:
		format.Form = schemas.Radians
	case "nmea":
		format.Form = schemas.NMEA
	case schemas.ArcSecond, schemas.ArcMinute:
		format.Form, format.Multiple = "", cmp.Or(format.Multiple, 1)*arcSecondsIn[unit]/arcSecondsIn[schemas.Degree]
	case schemas.Sexagesimal, schemas.Degree, "":
		// Where some headers say degrees and minutes and others degrees, the setting is for the former.
		hasPacked := slices.ContainsFunc(s.columns, func(other column) bool { return other.Unit == "dms" && other.Role != "" })
		if unit == schemas.Degree && (c.unitFrom == schemas.FromUser || hasPacked) {
			format.Form = ""
		} else if format.Form != "" {
			s.doubtDecimal(c, format.Form)
			return schemas.FromUser
		}
		if c.UnitInDoubt && !hasMinutes {
			s.warn(schemas.AskAngles, c, "read as degrees, but the unit could as well be the grad", formAnswers(c, schemas.Grads, schemas.DecimalDegrees)...)
		}
		if unit == schemas.Sexagesimal && !hasMinutes {
			s.askAboutBareNumbers(c)
		}
	default:
		s.ask(schemas.AskUnit, c, fmt.Sprintf("an angle is expected, but the unit is %s; check the system", unit),
			answer("the header is wrong, and they are degrees", readAs(c, "deg")))
	}
	return c.unitFrom
}

// doubtDecimal warns where a setting overrules a header that is beyond doubt. A mere "degrees" also stands over packed angles.
func (s *scope) doubtDecimal(c column, form schemas.AngleForm) {
	if form != schemas.DecimalDegrees && schemas.Unit(c.Unit) == schemas.Degree && strings.Contains(strings.ToLower(c.header), "decimal") {
		s.warn(schemas.AskAngles, c, fmt.Sprintf("the header says decimal degrees, but the settings say %s, and they were followed", form),
			answer("the header is right", readAs(c, "degrees")), answer("the settings are right", readAs(c, string(form))))
	}
}

// askAboutBareNumbers asks about plain decimals under a header that says degrees, minutes and seconds.
func (s *scope) askAboutBareNumbers(c column) {
	isBare := func(text []byte) bool { return isNumber(text) && bytes.ContainsAny(text, ".,") }
	if s.share(c, isBare) > 0 {
		s.ask(schemas.AskAngles, c, "there are plain numbers under a header that says degrees and minutes", s.readableForms(c)...)
	}
}

// readableForms offers the forms in which some of a column's cells can be read, or NMEA's if only that can.
func (s *scope) readableForms(c column) []schemas.Answer {
	forms := slices.DeleteFunc(slices.Clone(sexagesimalForms), func(form schemas.AngleForm) bool {
		format := notation.AngleFormat{Quantity: schemas.Azimuth, Form: form}
		return s.share(c, func(text []byte) bool { _, _, err := notation.ParseAngle(text, &format); return err == nil }) == 0
	})
	if len(forms) == 0 {
		return formAnswers(c, schemas.NMEA)
	}
	return formAnswers(c, forms...)
}

var nmeaAnswer = answer("they are "+formNames[schemas.NMEA], set("angles", string(schemas.NMEA)))

func isNumber(text []byte) bool {
	_, _, err := notation.ParseNumber(text, notation.UnknownMark)
	return err == nil || notation.HangsOnMark(text) != notation.UnknownMark
}

// bindAngles binds the latitude and the longitude of the chosen set.
func (s *scope) bindAngles(points *Points) {
	lon, lat := s.set.columns[0], s.set.columns[len(s.set.columns)-1]
	lon, lat = s.likePartner(lon, lat, "", crs.Unit{}), s.likePartner(lat, lon, "", crs.Unit{})
	latParts, lonParts := noParts, noParts
	if !s.set.is(sharedFamily) {
		latParts, lonParts = s.partsOfBoth(lat, lon)
	}
	points.Lat = s.angle(s.roleOf(schemas.RoleLat), lat, latParts, schemas.Latitude)
	points.Lon = s.angle(s.roleOf(schemas.RoleLon), lon, lonParts, schemas.Longitude)
	for axis, angle := range [2]*decode.Angle{&points.Lon, &points.Lat} {
		for _, field := range angle.Fields() {
			points.AxisColumns[axis] = append(points.AxisColumns[axis], field.Index())
		}
	}
	if points.Lat.Format.Form != "" || points.Lat.Minutes.Present() || points.Lat.Format.Multiple != 0 {
		return
	}
	s.doubtDecimalDegrees(lat, lon)
	if s.System.Grads {
		s.raise(finding{
			code: schemas.AskAngles, severity: schemas.Aside, answers: []schemas.Answer{answer("they are grads", set("angles", string(schemas.Grads)))},
			text: fmt.Sprintf("the registry gives %s in grads, but the angles were read as degrees", s.System.ID),
		})
	}
}

// roleOf is the role under which a coordinate is reported.
func (s *scope) roleOf(own schemas.Role) schemas.Role {
	if s.set.is(sharedFamily) {
		return schemas.RolePosition
	}
	return own
}

// doubtDecimalDegrees warns of plain numbers that their own digits say are something else.
func (s *scope) doubtDecimalDegrees(lat, lon column) {
	if s.looksPacked(lat, lon) {
		s.raise(finding{
			code: schemas.AskAngles, severity: schemas.Doubt, also: []column{lat, lon}, answers: s.readableForms(lat),
			text: "the angles were read as decimal degrees, but none has 60 or more where minutes and seconds would stand",
		})
	}
}

// looksPacked looks for DD.MMSS. Decimal values would show 60 to 99 in those
// places two times in five, so enough varied ones that never do are suspect.
func (s *scope) looksPacked(columns ...column) bool {
	const leastMinutes, leastSeconds = 4, 7
	minutes, seconds := map[string]bool{}, map[string]bool{}
	fitting, odd := 0, 0
	for _, c := range columns {
		for i := range s.sample {
			text := notation.Trim(s.sample[i].Cell(c.index).Text)
			mark := bytes.IndexAny(text, ".,")
			if !isNumber(text) || mark < 0 {
				continue
			}
			digits := string(text[mark+1:]) + "000"
			if digits[0] > '5' || digits[2] > '5' {
				odd++
			} else if fitting++; len(text) > mark+4 {
				minutes[string(text[:mark+3])], seconds[digits[2:4]] = true, true
			}
		}
	}
	// Among many, one mistyped cell proves nothing. On one small site the minutes are all alike, so more seconds are needed.
	isVaried := len(minutes) >= leastMinutes && len(seconds) >= leastSeconds || len(seconds) >= 4*leastSeconds
	return isVaried && 30*odd <= fitting
}
