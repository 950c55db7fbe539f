package route

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/distortion"
)

// move is the step that takes a point to an epoch at a constant velocity.
type move struct {
	*velocityModel
	request   *Request
	ellipsoid geodesy.Ellipsoid
	stage     Stage
	// isLate reports a move that comes after the change of datum.
	isLate bool
	used   atomic.Bool
}

func (r *Route) newMove(model *velocityModel, on crs.Datum) *move {
	name := fmt.Sprintf("%s%g by %s", movedMark, r.request.Motion.ToEpoch, model.name)
	m := &move{velocityModel: model, request: &r.request, ellipsoid: on.Ellipsoid, isLate: on.Code != r.request.From.Datum.Code}
	m.stage = Stage{
		Description: fmt.Sprintf("%s, to epoch %g", model.name, r.request.Motion.ToEpoch), Name: name,
		Accuracy: new(0.0), Remark: "and the velocity's sigma times the years", Timed: true,
	}
	r.moves = append(r.moves, m)
	return m
}

func (r *Route) usedMoves(late bool) (stages []Stage) {
	for _, m := range r.moves {
		if m.used.Load() && m.isLate == late {
			stages = append(stages, m.stage)
		}
	}
	return stages
}

var errNoEpoch = errors.New("the point has no epoch to be moved from; add an epoch column or --epoch YEAR")

func (m *move) Apply(p *geodesy.Point) error {
	years := m.request.Motion.ToEpoch - p.Epoch
	switch {
	case p.Epoch == 0:
		return errNoEpoch
	case years == 0:
		return nil
	}
	velocity, source, err := m.at(p)
	if err != nil || !velocity.Known {
		return m.request.survey(err)
	}
	// Each row of axes is the direction of one of the velocity's, in east, north and up.
	axes := geodesy.Identity()
	if velocity.Geocentric {
		axes = geodesy.LocalFrame(p.Lon(), p.Lat()).Transpose()
	}
	var shift geodesy.Vector
	for axis, rate := range velocity.Rate {
		if !math.IsNaN(rate) {
			shift = shift.Add(geodesy.Vector(axes[axis]).Scale(rate * years))
		}
	}
	switch {
	case p.Height == geodesy.Ellipsoidal && math.IsNaN(velocity.Rate[2]):
		p.Warn("there is no vertical velocity, so the height is still that of the first epoch")
	case p.Height == geodesy.Orthometric && shift[2] != 0:
		p.Notices = append(p.Notices, "heights above the geoid belong to their vertical datum, and were not moved to the new epoch")
	}
	displace(p, m.ellipsoid, shift)
	m.addError(p, &velocity, &axes, years, source)
	p.Epoch, p.Operations = m.request.Motion.ToEpoch, append(p.Operations, m.stage.Name)
	mark(&m.used)
	return nil
}

func (m *move) addError(p *geodesy.Point, velocity *geodesy.Velocity, axes *geodesy.Matrix, years float64, source string) {
	// A station's own velocity is a part of the input.
	leavesOut := p.InputErrorOnly
	p.InputErrorOnly = leavesOut && m.velocityModel != &ownVelocities
	var effects [3]geodesy.Vector
	for axis, sigma := range velocity.Sigma {
		matters := p.Known != 0 && !p.InputErrorOnly && (axis < 2 || p.Height == geodesy.Ellipsoidal && !math.IsNaN(velocity.Rate[2]))
		switch {
		case !math.IsNaN(sigma):
			effects[axis] = geodesy.Vector(axes[axis]).Scale(sigma * years)
		case matters:
			p.Warn("the velocity has no sigma, so the point's sigmas leave it out")
		}
		if p.Height != geodesy.Ellipsoidal {
			effects[axis][2] = 0
		}
	}
	p.AddLocalError(source, p.Around(distortion.FrameReach), effects[:]...)
	p.InputErrorOnly = leavesOut
}

// displace moves a point by metres east, north and up. Only an ellipsoidal height changes.
func displace(p *geodesy.Point, on geodesy.Ellipsoid, shift geodesy.Vector) {
	xyz := on.Geocentric(p.Lon(), p.Lat(), p.EllipsoidalHeight())
	lon, lat, height := on.Geodetic(xyz.Add(geodesy.LocalFrame(p.Lon(), p.Lat()).Transpose().Apply(shift)))
	p.Coord[0], p.Coord[1] = float64(lon), float64(lat)
	if p.Height == geodesy.Ellipsoidal {
		p.Coord[2] = height
	}
}
