package bind

import (
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file compares what a table says in words with how its columns were read. The words may be
// a title's, a note's, the sheet's name or a cell's: all are judged alike, and none changes a result.

// objection is something that was said against a reading.
type objection struct {
	code schemas.QuestionCode
	// about is empty for one against the points as a whole.
	about []column
	// text follows the place where it was said, as in "row 2 says NAD27, but ...".
	text    string
	answers []schemas.Answer
}

const doesNotApply = "that does not apply"

// objectToUses holds prose against each column that nobody has vouched for.
func (s *scope) objectToUses(said *heading.Prose) (found []objection) {
	for i := range s.own {
		u := &s.own[i]
		if u.column.stated.given || u.column.generation > 0 {
			continue
		}
		for _, check := range []func(*use, *heading.Prose) objection{s.objectToUnit, s.objectToForm, objectToLevel, objectToSign, objectToSurface} {
			if o := check(u, said); o.text != "" {
				o.about = []column{u.column}
				found = append(found, o)
			}
		}
	}
	return found
}

func (s *scope) objectToUnit(u *use, said *heading.Prose) objection {
	c, topic := u.column, u.column.Topic
	if u.role == schemas.RolePosition || c.Role == "z" && s.set.is(geocentricFamily) || c.role() == schemas.RoleDistance {
		topic = heading.Coordinate
	}
	unit := schemas.Unit(said.Units[topic])
	isFootOpen := schemas.Unit(c.Unit) == schemas.Foot && s.settings.Foot == "" && isFoot(unit)
	if !u.isDefault && !isFootOpen || u.length.Metres == 0 || !isLength(unit) || s.isSameUnit(unit, u.length) {
		return objection{}
	}
	return objection{
		code: schemas.AskUnit, text: fmt.Sprintf("gives the unit as %s, but the values were read in the %s", unit, u.length.Name),
		answers: append(s.unitAnswers(c, unit), answer(doesNotApply, readAs(c, asIs))),
	}
}

var formsOfUnits = map[heading.Unit][]schemas.AngleForm{
	"dms":  sexagesimalForms,
	"nmea": {schemas.NMEA, schemas.DecimalDegrees},
	"grad": {schemas.Grads, schemas.DecimalDegrees},
	"rad":  {schemas.Radians, schemas.DecimalDegrees},
}

func (s *scope) objectToForm(u *use, said *heading.Prose) objection {
	forms := formsOfUnits[said.Units[heading.Coordinate]]
	if forms == nil || !u.isBareDegrees {
		return objection{}
	}
	return objection{code: schemas.AskAngles, text: "gives angles another form, but they were read as decimal degrees", answers: formAnswers(u.column, forms...)}
}

func objectToLevel(u *use, said *heading.Prose) objection {
	const oneSigma = 0.6827
	isOther := said.Sigmas > 1 || said.Sigmas == 0 && said.Probability != 0 && math.Abs(said.Probability-oneSigma) > 0.01
	if !isOther || !u.isOneSigma {
		return objection{}
	}
	level := levelWords(column{Reading: heading.Reading{Sigmas: said.Sigmas, Probability: said.Probability}})
	return objection{
		code: schemas.AskWords, text: fmt.Sprintf("gives the level as %s, but the values were read as one sigma", level),
		answers: []schemas.Answer{answer(level, readAs(u.column, level)), answer("one sigma", readAs(u.column, "1-sigma"))},
	}
}

func objectToSign(u *use, said *heading.Prose) objection {
	c := u.column
	var forward, backward string
	switch {
	case c.role() == schemas.RoleLon && (u.isForward && said.WestPositive || u.isUnsigned && said.West):
		forward, backward = "east", "west"
	case c.role() == schemas.RoleLat && u.isUnsigned && said.South:
		forward, backward = "north", "south"
	case u.role == schemas.RoleHeight && said.Below:
		forward, backward = "up", "down"
	default:
		return objection{}
	}
	return objection{
		code: schemas.AskSign, text: fmt.Sprintf("says that the values count %sward, but they were read as %sward", backward, forward),
		answers: signAnswers(c, forward, backward),
	}
}

func objectToSurface(u *use, said *heading.Prose) objection {
	const remedy = ", but the height was taken as ellipsoidal; if that applies, name the vertical system too, as in EPSG:27700+5701"
	namesGeoid := slices.ContainsFunc(said.Names, func(name heading.Name) bool { return name.Kind == heading.VerticalDatum })
	var text string
	switch {
	case u.assumed == heading.Ellipsoidal && namesGeoid:
		text = "names a vertical datum" + remedy
	case u.assumed == heading.Ellipsoidal && said.Surface == heading.Orthometric:
		text = "speaks of heights above the geoid" + remedy
	case u.assumed == heading.Orthometric && said.Surface == heading.Ellipsoidal:
		text = "speaks of ellipsoidal heights, but the height was taken to be above the geoid; if that applies, give a system with no vertical part"
	}
	return objection{code: schemas.AskHeight, text: text, answers: []schemas.Answer{answer(doesNotApply, readAs(u.column, asIs))}}
}

// objectToSystem holds prose against the points' system. It passes over the names that are excused.
func (s *scope) objectToSystem(said *heading.Prose, isExcused func(heading.Name) bool) objection {
	if s.System == nil || s.isVouchedFor() {
		return objection{}
	}
	against := func(claim string, answers ...schemas.Answer) objection {
		return objection{
			code: schemas.AskSystem, text: fmt.Sprintf("says %s, but the points are read in %s", claim, s.System),
			answers: append(answers, s.vouchForSet(doesNotApply, asIs)),
		}
	}
	for _, kind := range []heading.WordKind{heading.System, heading.Datum, heading.Zone, heading.Projection, heading.VerticalDatum} {
		for _, name := range said.Names {
			if name.Kind == kind && s.isForeign(name.Word) && !isExcused(name) {
				return against(spellName(name.Word), s.switchTo(name.Word)...)
			}
		}
	}
	if own, other := otherNamedZone(said.Text, s.System); other != "" && s.Side == "" {
		return against(other, s.switchToName(own, other)...)
	}
	if own, hasZone := zoneOf(s.System); hasZone && said.South && !own.South && !s.has(schemas.RoleZone) {
		return against("south", s.switchTo(heading.Word{Kind: heading.Zone, Number: own.Number, Name: "s"})...)
	}
	return objection{}
}

// isForeign reports a name that fits none of the table's systems. A fit's table has two, and speaks once.
func (s *scope) isForeign(name heading.Word) bool {
	return s.Side != schemas.RoleFrom && !slices.ContainsFunc(s.want.Points, func(want PointsWant) bool {
		return want.Side != s.Side && want.agreementWith(name) != contradicts
	}) && s.agreementWith(name) == contradicts
}

func (s *scope) objectToGround(said *heading.Prose) objection {
	if !said.Ground || !s.readsGrid() || s.Side != "" || s.isVouchedFor() {
		return objection{}
	}
	return objection{code: schemas.AskGround, text: "says that " + groundText, answers: []schemas.Answer{s.vouchForSet("they are grid coordinates", asGrid)}}
}

// vouchForSet says that the chosen coordinates are right as they are read.
func (s *scope) vouchForSet(meaning, word string) schemas.Answer {
	var settings []schemas.Setting
	for _, c := range s.set.columns {
		settings = mergeSettings(settings, []schemas.Setting{readAs(c, word)})
	}
	return answer(meaning, settings...)
}

func (s *scope) isVouchedFor() bool { return s.set.any(func(c *column) bool { return c.stated.given }) }

func (s *scope) raiseObjection(where string, severity schemas.Severity, o objection) {
	if o.text != "" {
		s.raise(finding{code: o.code, severity: severity, about: o.about, text: where + " " + o.text, answers: o.answers})
	}
}
