package projection

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// mercator is the normal cylindrical projection, true to Scale along Lat1.
type mercator struct {
	figure
	radius float64
}

func newMercator(f figure, p Parameters) (mapping, error) {
	if isPole(p.Lat1) || p.Lat0 != 0 {
		return nil, errors.New("the origin must be on the equator, and the standard parallel short of a pole")
	}
	_, radius := f.isometric(p.Lat1)
	return &mercator{f, p.Scale * radius}, nil
}

func (m *mercator) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	psi, parallelRadius := m.isometric(lat)
	return m.radius * float64(lon), m.radius * psi, conformalJacobian(m.radius/parallelRadius, 0)
}

func (m *mercator) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return geodesy.Angle(x / m.radius), m.fromIsometric(y / m.radius)
}

// webMercator applies the sphere's formulas to ellipsoidal latitudes, so it is not conformal.
type webMercator struct{ geodesy.Ellipsoid }

func newWebMercator(f figure, _ Parameters) (mapping, error) { return webMercator{f.Ellipsoid}, nil }

func (m webMercator) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos := lat.Sincos()
	meridian, primeVertical := m.Radii(sin)
	j = Jacobian{EE: m.A() / (primeVertical * cos), NN: m.A() / (meridian * cos)}
	return m.A() * float64(lon), m.A() * math.Asinh(sin/cos), j
}

func (m webMercator) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return geodesy.Angle(x / m.A()), geodesy.Atan2(gudermannian(y / m.A()))
}
