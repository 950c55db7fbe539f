package lines

import (
	"cmp"
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/pipeline/internal/columns"
	"github.com/trigpoint/trigpoint/schemas"
)

// observations are the columns of what was measured along each line.
type observations struct {
	backsight                         columns.Field
	azimuth, direction, angle, zenith observedAngle
	distance, sdDistance              columns.Number
	instrument, target                columns.Number
}

type observedAngle struct {
	columns.Angle
	role  schemas.Role
	sigma columns.Number
}

// reading is one observation in metres or radians. Either part is NaN when it is unknown.
type reading struct{ value, sigma float64 }

func (r reading) given() bool { return !math.IsNaN(r.value) }

// shot is a row's observations.
type shot struct {
	azimuth, direction, angle, zenith, distance reading
	instrument, target                          float64
}

func (t *table) bindObservations(angles ...schemas.Role) (o *observations, err error) {
	o = &observations{}
	try := func(next error) { err = cmp.Or(err, next) }
	length := func(column *columns.Number, role schemas.Role) {
		bound, next := t.binder.Length(role, t.system.Unit)
		*column = bound
		try(next)
	}
	byRole := map[schemas.Role]*observedAngle{schemas.RoleAzimuth: &o.azimuth, schemas.RoleDirection: &o.direction, schemas.RoleAngle: &o.angle, schemas.RoleZenith: &o.zenith}
	for _, role := range angles {
		angle, angleErr := t.binder.Angle(role)
		sigma, sigmaErr := t.binder.ArcSeconds(role.Sigma())
		*byRole[role] = observedAngle{angle, role, sigma}
		try(cmp.Or(angleErr, sigmaErr))
	}
	length(&o.distance, schemas.RoleDistance)
	length(&o.sdDistance, schemas.RoleDistance.Sigma())
	length(&o.instrument, schemas.RoleInstrumentHeight)
	length(&o.target, schemas.RoleTargetHeight)
	if err != nil || !o.angle.Present() {
		return o, err
	}
	if o.backsight, err = t.binder.Text(schemas.RoleBacksight); err == nil && !o.backsight.Present() {
		err = t.binder.Missing("the backsight that each angle is turned from", schemas.RoleBacksight)
	}
	return o, err
}

func (a *observedAngle) read(row *schemas.Row) (reading, error) {
	if !a.Present() {
		return reading{math.NaN(), math.NaN()}, nil
	}
	angle, known, err := a.Read(row)
	sigma, hasSigma, sigmaErr := a.sigma.ReadSigma(row)
	return reading{orNaN(float64(angle), known), orNaN(sigma*float64(geodesy.ArcSecond), hasSigma)}, cmp.Or(err, sigmaErr)
}

func orNaN(value float64, known bool) float64 {
	if known {
		return value
	}
	return math.NaN()
}

var (
	errDistance = errors.New("a distance must be more than zero: a line of no length has no direction")
	errZenith   = errors.New("a zenith distance must be between 0 and 180 degrees; reduce a second-face reading to the first face")
)

func (o *observations) read(row *schemas.Row) (s shot, err error) {
	var errs [8]error
	s.azimuth, errs[0] = o.azimuth.read(row)
	s.direction, errs[1] = o.direction.read(row)
	s.angle, errs[2] = o.angle.read(row)
	s.zenith, errs[3] = o.zenith.read(row)
	var hasDistance, hasSigma bool
	s.distance.value, hasDistance, errs[4] = o.distance.Read(row)
	s.distance.sigma, hasSigma, errs[5] = o.sdDistance.ReadSigma(row)
	s.distance = reading{orNaN(s.distance.value, hasDistance), orNaN(s.distance.sigma, hasSigma)}
	s.instrument, _, errs[6] = o.instrument.Read(row)
	s.target, _, errs[7] = o.target.Read(row)
	switch err = cmp.Or(errs[:]...); {
	case err != nil:
	case s.distance.value <= 0:
		err = o.distance.Fault(row, errDistance)
	case s.zenith.value <= 0 || s.zenith.value >= math.Pi:
		err = o.zenith.Fault(row, errZenith)
	}
	return s, err
}

var errNoHeight = errors.New("the point has no ellipsoidal height, which is needed here; give it a height, with a geoid_height if that is orthometric")

// needHeight blames the cell that names a point with no height.
func needHeight(p *point, field *columns.Field, row *schemas.Row) error {
	if p.HasHeight() {
		return nil
	}
	return field.Fault(row, errNoHeight)
}
