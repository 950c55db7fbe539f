package projection

import "github.com/trigpoint/trigpoint/geodesy"

// stereographic is the double projection: ellipsoid to Gauss sphere to plane.
// The formulas are closed, and hold everywhere but opposite the origin.
type stereographic struct{ gaussSphere }

func newStereographic(f figure, p Parameters) (mapping, error) {
	sphere, err := newGaussSphere(f, p)
	return &stereographic{sphere}, err
}

func (m *stereographic) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos, scale := m.toSphere(lat)
	sinLon, cosLon := (lon * geodesy.Angle(m.stretch)).Sincos()
	spread := 1 / (1 + sin*m.sinOrigin + cos*m.cosOrigin*cosLon)
	reach, turn := 2*m.radius*spread, 2*scale*spread*spread
	j = conformalJacobian(turn*(cos*m.cosOrigin+(1+sin*m.sinOrigin)*cosLon), turn*sinLon*(sin+m.sinOrigin))
	return reach * cos * sinLon, reach * (sin*m.cosOrigin - cos*m.sinOrigin*cosLon), j
}

func (m *stereographic) inverse(x, y float64) (lon, lat geodesy.Angle) {
	x, y = x/(2*m.radius), y/(2*m.radius)
	k := 2 / (1 + x*x + y*y)
	east, north, up := k*x, k*y, k-1
	return m.fromSphere(up*m.cosOrigin-north*m.sinOrigin, east, up*m.sinOrigin+north*m.cosOrigin, 0)
}
