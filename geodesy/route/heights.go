package route

import (
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// This file keeps track of which ellipsoid a point's height stands on. The operation is chosen point by point, so no plan can know.

// datumChange is a step from one datum to another that knows whether the point's height goes with it.
type datumChange struct {
	geodesy.Step
	from int
	// to has the target datum, and any that are the same but for their realisation.
	to []int
}

func newDatumChange(step geodesy.Step, from, to int) *datumChange {
	return &datumChange{step, from, kin(to)}
}

func (c *datumChange) Apply(p *geodesy.Point) error {
	if p.Height != geodesy.Ellipsoidal {
		return c.Step.Apply(p)
	}
	if p.HeightCarried {
		return c.applyToPosition(p)
	}
	err := c.Step.Apply(p)
	if p.HeightCarried {
		p.HeightDatum = c.from
	}
	return err
}

// applyToPosition leaves alone a height that is on another ellipsoid than the position is.
func (c *datumChange) applyToPosition(p *geodesy.Point) error {
	start := p.Coord
	p.Height = geodesy.NoHeight
	err := c.Step.Apply(p)
	p.Height, p.HeightCarried = geodesy.Ellipsoidal, true
	// The position is that of the point which ends at this height. Each round gains five digits.
	for height, round := start[2], 0; err == nil && round < 2; round++ {
		trial := geodesy.Point{Coord: geodesy.Vector{start[0], start[1], height}, Height: geodesy.Ellipsoidal, Epoch: p.Epoch}
		err = c.Step.Apply(&trial)
		p.Coord[0], p.Coord[1] = trial.Coord[0], trial.Coord[1]
		height += start[2] - trial.Coord[2]
	}
	if err == nil && p.HeightDatum != 0 && slices.Contains(c.to, p.HeightDatum) {
		p.HeightCarried, p.HeightDatum = false, 0
	}
	return err
}

// ifHeight skips a step for a point that has no height, whose position is still good.
type ifHeight struct{ geodesy.Step }

func (s ifHeight) Apply(p *geodesy.Point) error {
	if p.Height == geodesy.NoHeight {
		return nil
	}
	return s.Step.Apply(p)
}

// sideTrip takes only the height from a chain that visits a geoid's own datum,
// so that the position gains neither that visit's shift nor its uncertainty.
type sideTrip struct{ geodesy.Chain }

var spareTraces = sync.Pool{New: func() any { return new(geodesy.Trace) }}

func (s sideTrip) Apply(p *geodesy.Point) error {
	trip, _ := spareTraces.Get().(*geodesy.Trace)
	defer spareTraces.Put(trip)
	trip.Reset()

	coord, cov, known, trace, epoch := p.Coord, p.Cov, p.Known, p.Trace, p.Epoch
	p.Trace = trip
	err := s.Chain.Apply(p)
	coord[2] = p.Coord[2]
	p.Coord, p.Cov, p.Known, p.Trace, p.Epoch = coord, cov, p.Known|known&geodesy.KnownHorizontal, trace, epoch
	if err != nil {
		return err
	}
	p.Propagate(&geodesy.Matrix{{1, 0, 0}, {0, 1, 0}, trip.Jacobian[2]})
	for source, effects := range trip.Errors() {
		for i := range effects {
			effects[i][0], effects[i][1] = 0, 0
		}
		p.AddLocalError(source, trip.Locality(source), effects...)
	}
	return nil
}

// atHeight has a change of datum allow for the point's height while a geoid has taken the ellipsoidal one away, or has yet to give it.
func (r *Request) atHeight(step geodesy.Step) geodesy.Step {
	spatial, isSpatial := step.(datum.Spatial)
	from, to := r.FromSurface, r.ToSurface
	if !isSpatial || to.Kind == geodesy.NoHeight || from.Kind == to.Kind && from.Vertical.Datum == to.Vertical.Datum {
		return step
	}
	spatial.AtGeoidHeight = true
	return spatial
}
