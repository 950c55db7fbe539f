package projection

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// gaussSphere is the conformal sphere that fits the ellipsoid best around one
// latitude. It is the first half of the double stereographic and of Hotine's projection.
type gaussSphere struct {
	figure
	// stretch multiplies longitude and isometric latitude; offset is then added to the latter.
	stretch, offset float64
	// radius includes the projection's scale factor.
	radius               float64
	sinOrigin, cosOrigin float64
}

func newGaussSphere(f figure, p Parameters) (gaussSphere, error) {
	if isPole(p.Lat0) {
		return gaussSphere{}, errors.New("the origin cannot be a pole; use the polar stereographic projection")
	}
	sin, cos := p.Lat0.Sincos()
	stretch := math.Sqrt(1 + f.E2()*cos*cos*cos*cos/(1-f.E2()))
	sinOrigin := sin / stretch
	psi, _ := f.isometric(p.Lat0)
	return gaussSphere{
		figure: f, stretch: stretch, offset: math.Atanh(sinOrigin) - stretch*psi,
		radius: p.Scale * f.MeanRadius(p.Lat0), sinOrigin: sinOrigin, cosOrigin: math.Sqrt(1 - sinOrigin*sinOrigin),
	}, nil
}

// toSphere returns the sine and cosine of the spherical latitude, and the scale of the mapping.
func (g *gaussSphere) toSphere(lat geodesy.Angle) (sin, cos, scale float64) {
	psi, parallelRadius := g.isometric(lat)
	sin, cos = gudermannian(g.stretch*psi + g.offset)
	return sin, cos, g.radius * g.stretch * cos / parallelRadius
}

// fromSphere takes a unit vector with x toward the meridian at lonOffset on the sphere.
func (g *gaussSphere) fromSphere(x, y, z float64, lonOffset geodesy.Angle) (lon, lat geodesy.Angle) {
	psi := math.Copysign(math.Log((1+math.Abs(z))/math.Sqrt(x*x+y*y)), z)
	return (geodesy.Atan2(y, x) + lonOffset).Signed() / geodesy.Angle(g.stretch), g.fromIsometric((psi - g.offset) / g.stretch)
}

func isPole(lat geodesy.Angle) bool { return lat.Abs() > geodesy.RightAngle-angleRounding }
