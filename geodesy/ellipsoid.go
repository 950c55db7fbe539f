package geodesy

import (
	"fmt"
	"math"
)

// maxFlattening bounds the series used by the projections and the geodesic.
// Every ellipsoid of the Earth is flatter than 1/190.
const maxFlattening = 1.0 / 150

// Ellipsoid is an oblate ellipsoid of revolution, or a sphere.
type Ellipsoid struct{ a, f, e2 float64 }

// NewEllipsoid makes an ellipsoid from its equatorial radius in metres and its flattening.
func NewEllipsoid(radius, flattening float64) (Ellipsoid, error) {
	if !(radius > 0) || math.IsInf(radius, 0) {
		return Ellipsoid{}, fmt.Errorf("an ellipsoid's radius must be positive, not %g", radius)
	}
	if !(flattening >= 0 && flattening <= maxFlattening) {
		return Ellipsoid{}, fmt.Errorf("an ellipsoid's flattening must be from 0 to 1/150, not %g", flattening)
	}
	return Ellipsoid{radius, flattening, flattening * (2 - flattening)}, nil
}

// A is the equatorial radius in metres.
func (e Ellipsoid) A() float64 { return e.a }

// B is the polar radius in metres.
func (e Ellipsoid) B() float64 { return e.a * (1 - e.f) }

// F is the flattening.
func (e Ellipsoid) F() float64 { return e.f }

// E2 is the square of the first eccentricity.
func (e Ellipsoid) E2() float64 { return e.e2 }

// Radii returns the radii of curvature along the meridian and across it.
func (e Ellipsoid) Radii(sinLat float64) (meridian, primeVertical float64) {
	w2 := 1 / (1 - e.e2*sinLat*sinLat)
	primeVertical = e.a * math.Sqrt(w2)
	return primeVertical * (1 - e.e2) * w2, primeVertical
}

// MeanRadius is the Gaussian mean radius of curvature at a latitude.
func (e Ellipsoid) MeanRadius(lat Angle) float64 {
	sin := math.Sin(float64(lat))
	return e.B() / (1 - e.e2*sin*sin)
}

// MetresPerRadian returns the lengths of a radian of longitude and of latitude at a height.
func (e Ellipsoid) MetresPerRadian(lat Angle, height float64) (east, north float64) {
	sin, cos := lat.Sincos()
	meridian, primeVertical := e.Radii(sin)
	return (primeVertical + height) * cos, meridian + height
}

// FootScale returns how much an east and a north displacement at a height
// shrink when they are dropped to the ellipsoid.
func (e Ellipsoid) FootScale(lat Angle, height float64) (east, north float64) {
	if height == 0 {
		return 1, 1
	}
	meridian, primeVertical := e.Radii(math.Sin(float64(lat)))
	return primeVertical / (primeVertical + height), meridian / (meridian + height)
}
