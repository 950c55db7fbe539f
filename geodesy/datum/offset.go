package datum

import "github.com/trigpoint/trigpoint/geodesy"

// Offset is the step that adds constants to longitude and latitude.
type Offset struct {
	From, To geodesy.Ellipsoid
	Lon, Lat geodesy.Angle
}

// Apply implements geodesy.Step.
func (s Offset) Apply(p *geodesy.Point) error {
	lat := max(-geodesy.RightAngle, min(p.Lat()+s.Lat, geodesy.RightAngle))
	fromEast, fromNorth := s.From.MetresPerRadian(p.Lat(), p.EllipsoidalHeight())
	east, north := s.To.MetresPerRadian(lat, p.EllipsoidalHeight())
	jacobian := geodesy.Diagonal(east/fromEast, north/fromNorth, 1)
	p.Coord[0], p.Coord[1] = float64((p.Lon() + s.Lon).Signed()), float64(lat)
	p.HeightCarried = p.HeightCarried || s.Lat != 0 || s.From != s.To
	p.Propagate(&jacobian)
	return nil
}
