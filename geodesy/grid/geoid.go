package grid

import (
	"github.com/trigpoint/trigpoint/geodesy"
)

// Heights is the step between ellipsoidal and orthometric heights: H = h - N.
// It leaves a point with no height as it is.
type Heights struct {
	Grid      *Grid
	Ellipsoid geodesy.Ellipsoid
	// To is the kind of height that the step gives.
	To geodesy.HeightKind
	// Sigma is the geoid's accuracy in metres.
	Sigma float64
}

// Apply implements geodesy.Step.
func (s *Heights) Apply(p *geodesy.Point) error {
	if p.Height == geodesy.NoHeight {
		return nil
	}
	geoid, _, found := s.Grid.valueAt(p.Lon(), p.Lat())
	if !found {
		return ErrOffGrid
	}
	sign := 1.0
	if s.To == geodesy.Orthometric {
		sign = -1
		p.WarnIfHeightCarried()
	}
	fromEast, fromNorth := s.Ellipsoid.MetresPerRadian(p.Lat(), p.EllipsoidalHeight())
	p.Coord[2], p.Height, p.HeightCarried = p.Coord[2]+sign*geoid.value, s.To, false
	east, north := s.Ellipsoid.MetresPerRadian(p.Lat(), p.EllipsoidalHeight())
	perRadian := sign / float64(geodesy.Degree)
	// At a pole a degree of longitude has no length, and the slope along it no meaning.
	slopeEast := perRadian * geoid.east / max(fromEast, 1)
	jacobian := geodesy.Matrix{{east / fromEast, 0, 0}, {0, north / fromNorth, 0}, {slopeEast, perRadian * geoid.north / fromNorth, 1}}
	p.Propagate(&jacobian)
	source := s.Grid.ErrorSource(p)
	addError(p, source, s.Sigma, geodesy.Vector{0, 0, sign * p.Trace.Stated(source, s.Sigma)})
	return nil
}

// Offsets is the step between two vertical datums. It changes only an orthometric height.
type Offsets struct {
	Grid      *Grid
	Ellipsoid geodesy.Ellipsoid
	// Subtract takes the grid's values from the heights, in place of adding them.
	Subtract bool
	// Sigma is the accuracy where the grid states none, in metres.
	Sigma float64
}

// Apply implements geodesy.Step.
func (s *Offsets) Apply(p *geodesy.Point) error {
	if p.Height != geodesy.Orthometric {
		return nil
	}
	offset, sigma, found := s.Grid.valueAt(p.Lon(), p.Lat())
	if !found {
		return ErrOffGrid
	}
	sign := 1.0
	if s.Subtract {
		sign = -1
	}
	p.Coord[2] += sign * offset.value
	slopeEast, slopeNorth := offset.slopes(s.Ellipsoid, p.Lat())
	p.Propagate(&geodesy.Matrix{{1, 0, 0}, {0, 1, 0}, {sign * slopeEast, sign * slopeNorth, 1}})
	source := s.Grid.ErrorSource(p)
	addError(p, source, s.Sigma, geodesy.Vector{0, 0, sign * statedOr(sigma, p.Trace.Stated(source, s.Sigma))})
	return nil
}
