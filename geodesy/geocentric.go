package geodesy

import (
	"errors"
	"math"
)

// Geocentric converts longitude, latitude and ellipsoidal height to X, Y and Z.
func (e Ellipsoid) Geocentric(lon, lat Angle, height float64) Vector {
	sinLat, cosLat := lat.Sincos()
	sinLon, cosLon := lon.Sincos()
	_, primeVertical := e.Radii(sinLat)
	axial := (primeVertical + height) * cosLat
	return Vector{axial * cosLon, axial * sinLon, (primeVertical*(1-e.e2) + height) * sinLat}
}

// Geodetic converts X, Y and Z to longitude, latitude and ellipsoidal height by
// three rounds of Bowring's formula (Survey Review 181, 1976). The error is
// below a micrometre from half the Earth's radius outward, poles included.
func (e Ellipsoid) Geodetic(xyz Vector) (lon, lat Angle, height float64) {
	axial, z := math.Sqrt(xyz[0]*xyz[0]+xyz[1]*xyz[1]), xyz[2]
	sin, cos := z, axial*(1-e.e2)
	for range 3 {
		sinReduced, cosReduced := normalise((1-e.f)*sin, cos)
		sin = z + e.e2*e.a/(1-e.f)*sinReduced*sinReduced*sinReduced
		cos = axial - e.e2*e.a*cosReduced*cosReduced*cosReduced
	}
	sin, cos = normalise(sin, cos)
	return Atan2(xyz[1], xyz[0]), Atan2(sin, cos), axial*cos + z*sin - e.a*math.Sqrt(1-e.e2*sin*sin)
}

// normalise scales a pair that is proportional to a sine and a cosine to unit length.
func normalise(y, x float64) (sin, cos float64) {
	scale := 1 / math.Sqrt(x*x+y*y)
	return y * scale, x * scale
}

// LocalFrame returns the rotation from geocentric axes to east, north and up.
func LocalFrame(lon, lat Angle) Matrix {
	sinLat, cosLat := lat.Sincos()
	sinLon, cosLon := lon.Sincos()
	return Matrix{
		{-sinLon, cosLon, 0},
		{-sinLat * cosLon, -sinLat * sinLon, cosLat},
		{cosLat * cosLon, cosLat * sinLon, sinLat},
	}
}

var (
	errNeedsHeight = errors.New("geocentric coordinates need an ellipsoidal height, and this point has none")
	errInsideEarth = errors.New("the X, Y and Z lie deep inside the Earth; check that they are geocentric and in metres")
)

// highestSurveyed is well above any aircraft or balloon, in metres.
const highestSurveyed = 100e3

// ToGeocentric is the step from geographic to geocentric coordinates.
type ToGeocentric struct{ Ellipsoid Ellipsoid }

// Apply implements Step.
func (s ToGeocentric) Apply(p *Point) error {
	if p.Height != Ellipsoidal {
		return errNeedsHeight
	}
	if p.Known != KnownAll && p.Known != 0 {
		p.Known = 0
		p.Warn("sigmas in X, Y, Z need both horizontal and height sigmas, so they are blank")
	}
	jacobian := LocalFrame(p.Lon(), p.Lat()).Transpose()
	p.Coord = s.Ellipsoid.Geocentric(p.Lon(), p.Lat(), p.Coord[2])
	p.Propagate(&jacobian)
	return nil
}

// FromGeocentric is the step from geocentric to geographic coordinates.
type FromGeocentric struct{ Ellipsoid Ellipsoid }

// Apply implements Step.
func (s FromGeocentric) Apply(p *Point) error {
	if p.Coord.Norm() < s.Ellipsoid.a/2 {
		return errInsideEarth
	}
	lon, lat, height := s.Ellipsoid.Geodetic(p.Coord)
	if math.Abs(height) > highestSurveyed {
		p.Warn("X, Y, Z lie more than 100 km from the Earth's surface")
	}
	p.Coord, p.Height = Vector{float64(lon), float64(lat), height}, Ellipsoidal
	jacobian := LocalFrame(lon, lat)
	p.Propagate(&jacobian)
	return nil
}
