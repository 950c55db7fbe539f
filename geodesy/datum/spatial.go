package datum

import "github.com/trigpoint/trigpoint/geodesy"

// Motion is a transformation of geocentric coordinates.
type Motion interface {
	// Move transforms a position at an epoch, which is 0 when it is unknown.
	Move(xyz geodesy.Vector, epoch float64) (Moved, error)
}

// Moved is the result of a Motion.
type Moved struct {
	Position geodesy.Vector
	Jacobian geodesy.Matrix
	// The first ErrorCount of Errors, and ErrorSource, are as for geodesy.Point.AddError.
	Errors      [7]geodesy.Vector
	ErrorCount  int
	ErrorSource string
}

// Spatial is the step that applies a Motion to a geographic point.
//
// A point with no ellipsoidal height is taken to lie on the source ellipsoid,
// as EPSG defines for two dimensions, and any other height stays as it is.
type Spatial struct {
	From, To geodesy.Ellipsoid
	Motion   Motion
	// AtGeoidHeight has a height above the geoid stand in for the ellipsoidal one, as in PROJ.
	// Where ellipsoids are 200 m apart, a point 1,000 m up moves 3 cm less than the one beneath it.
	AtGeoidHeight bool
}

// Apply implements geodesy.Step.
func (s Spatial) Apply(p *geodesy.Point) error {
	from, standsIn := p.EllipsoidalHeight(), s.AtGeoidHeight && p.Height == geodesy.Orthometric
	if standsIn {
		from = p.Coord[2]
	}
	moved, err := s.Motion.Move(s.From.Geocentric(p.Lon(), p.Lat(), from), p.Epoch)
	if err != nil {
		return err
	}
	lon, lat, height := s.To.Geodetic(moved.Position)
	out, flat := geodesy.LocalFrame(lon, lat), p.Height != geodesy.Ellipsoidal
	if flat {
		east, north := s.To.FootScale(lat, height)
		out, height = geodesy.Diagonal(east, north, 0).Mul(out), p.Coord[2]
	}
	jacobian := out.Mul(moved.Jacobian).Mul(geodesy.LocalFrame(p.Lon(), p.Lat()).Transpose())
	switch {
	case standsIn:
		// Such a point's covariance is in metres on the ellipsoid.
		east, north := s.From.FootScale(p.Lat(), from)
		jacobian = jacobian.Mul(geodesy.Diagonal(1/east, 1/north, 1))
		jacobian[2][2] = 1
	case flat:
		jacobian[0][2], jacobian[1][2], jacobian[2][2] = 0, 0, 1
	}
	p.Coord = geodesy.Vector{float64(lon), float64(lat), height}
	p.Propagate(&jacobian)

	effects := moved.Errors[:moved.ErrorCount]
	for i := range effects {
		effects[i] = out.Apply(effects[i])
	}
	p.AddError(moved.ErrorSource, effects...)
	return nil
}
