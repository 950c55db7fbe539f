package projection

import "github.com/trigpoint/trigpoint/geodesy"

// Project is the step from geographic coordinates to the grid.
type Project struct{ Projection *Projection }

// Apply implements geodesy.Step.
func (s Project) Apply(p *geodesy.Point) error {
	easting, northing, j, err := s.Projection.Forward(p.Lon(), p.Lat())
	if err != nil {
		return err
	}
	jacobian := j.scaled(s.Projection.ellipsoid.FootScale(p.Lat(), p.EllipsoidalHeight())).Matrix()
	p.Coord[0], p.Coord[1] = easting, northing
	p.Propagate(&jacobian)
	return nil
}

// Unproject is the step from the grid to geographic coordinates.
type Unproject struct{ Projection *Projection }

// Apply implements geodesy.Step.
func (s Unproject) Apply(p *geodesy.Point) error {
	lon, lat, j, err := s.Projection.Inverse(p.Coord[0], p.Coord[1])
	if err != nil {
		return err
	}
	jacobian := j.scaled(s.Projection.ellipsoid.FootScale(lat, p.EllipsoidalHeight())).inverse().Matrix()
	p.Coord[0], p.Coord[1] = float64(lon), float64(lat)
	p.Propagate(&jacobian)
	return nil
}
