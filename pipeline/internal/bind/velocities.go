package bind

import (
	"cmp"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file binds the stations' own velocities. They are metres a year unless something says otherwise, whatever the system's unit.

var (
	localVelocities      = [3]schemas.Role{"vel_e", "vel_n", "vel_u"}
	geocentricVelocities = [3]schemas.Role{"vel_x", "vel_y", "vel_z"}
)

// bindVelocity returns nil for a table that has none.
func (s *scope) bindVelocity() *decode.Velocity {
	hasLocal, hasGeocentric := slices.ContainsFunc(localVelocities[:], s.has), slices.ContainsFunc(geocentricVelocities[:], s.has)
	if !hasLocal && !hasGeocentric {
		return nil
	}
	velocity, roles := &decode.Velocity{}, localVelocities
	if !hasLocal || s.System.Kind == crs.Geocentric && !slices.ContainsFunc(geocentricVelocities[:], s.lacks) {
		velocity.Geocentric, roles = true, geocentricVelocities
	}
	var rates [3]column
	for axis, role := range roles {
		rates[axis] = s.find(role)
	}
	if velocity.Geocentric && s.askWhichAxes(rates) {
		return velocity
	}
	for axis, role := range roles {
		if s.lacks(role) && (axis < 2 || velocity.Geocentric) {
			s.askFor("the rest of the velocity", role)
		}
		rates[axis] = s.likePartner(rates[axis], rates[oneIf(axis == 0)], "", decode.LengthUnits[schemas.Metre])
		velocity.Rates[axis] = s.perYear(role, rates[axis])
		// A sigma with no unit has that of its velocity.
		sigma := s.find(role.Sigma())
		if sigma.exists() && sigma.Unit == "" && rates[axis].exists() {
			sigma.Unit, sigma.unitFrom = rates[axis].Unit, schemas.FromPartner
		}
		velocity.Sigmas[axis] = s.perYear(role.Sigma(), sigma)
	}
	s.doubtVelocities(slices.DeleteFunc(rates[:], func(c column) bool { return !c.exists() }))
	return velocity
}

func (s *scope) lacks(role schemas.Role) bool { return !s.has(role) }

func (s *scope) perYear(role schemas.Role, c column) decode.Number {
	if !c.exists() {
		return decode.Number{}
	}
	unit := s.lengthUnit(c, schemas.Unit(c.Unit), decode.LengthUnits[schemas.Metre])
	unit.Name += " a year"
	origin := c.unitFrom
	if c.Unit == "" {
		origin = ""
	}
	return s.number(role, c, decode.Plain, unit, origin)
}

// askWhichAxes reports a question about velocities in X and Y where those could be the map grid's own axes.
func (s *scope) askWhichAxes(rates [3]column) bool {
	if s.System.Kind != crs.Projected || !rates[0].exists() || !rates[1].exists() || rates[0].isAssigned() {
		return false
	}
	var geocentric, local []pairing
	for axis, c := range rates {
		if !c.exists() {
			continue
		}
		along := axis
		if s.System.XNorth && axis < 2 {
			along = 1 - axis
		}
		geocentric, local = append(geocentric, pairing{geocentricVelocities[axis], c.index}), append(local, pairing{localVelocities[along], c.index})
	}
	f := finding{code: schemas.AskWhich, severity: schemas.Blocking, about: rates[:2], text: "these velocities could be geocentric, or along the map's own X and Y"}
	f.answers = []schemas.Answer{answer("they are east, north and up", s.assign("", local...))}
	if rates[2].exists() {
		f.answers = append(f.answers, answer("they are geocentric", s.assign("", geocentric...)))
	}
	s.raise(f)
	return true
}

// doubtVelocities asks about values that are too large for the unit that was assumed, and about names that may mean something else.
func (s *scope) doubtVelocities(rates []column) {
	if len(rates) == 0 || rates[0].stated.given {
		return
	}
	isFast := func(v geodesy.Vector) bool {
		return max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) > decode.FastestGround
	}
	inUnit := func(meaning, unit string) schemas.Answer {
		var settings []schemas.Setting
		for _, c := range rates {
			settings = mergeSettings(settings, []schemas.Setting{readAs(c, unit)})
		}
		return answer(meaning, settings...)
	}
	f := finding{code: schemas.AskUnit, severity: schemas.Blocking, about: rates}
	f.answers = []schemas.Answer{inUnit("millimetres a year", "mm"), inUnit("metres a year", "m")}
	hasUnit := cmp.Or(rates[0].Unit, rates[len(rates)-1].Unit) != ""
	switch {
	case rates[0].CouldBeResidual && !rates[0].isAssigned():
		var none []pairing
		for _, c := range rates {
			none = append(none, pairing{c.key(), -1})
		}
		f.text = "these could be velocities or residuals"
		f.answers = append(f.answers, answer("they are not velocities", s.assign("", none...)))
	case !hasUnit && s.mostRows(rates, isFast):
		f.text = "as metres a year these are faster than any plate moves"
	default:
		return
	}
	s.raise(f)
}
