package line

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// The two classical methods serve to check old records. Their formulas are those of
// "A Manual for Geodetic Position Computations in the Maritime Provinces", sections 3.4 and 3.5.

// classicalRounds is far more than either iteration needs within its range.
const classicalRounds = 12

// Puissant solves both problems by Puissant's formulas, which hold to 1 ppm up to 100 km in middle latitudes.
type Puissant struct{ Ellipsoid geodesy.Ellipsoid }

// northward is what the distance loses toward north, in metres, to the second and third order.
func (m Puissant) northward(lat geodesy.Angle, east, north float64) float64 {
	sin, cos := lat.Sincos()
	_, radius := m.Ellipsoid.Radii(sin)
	tan := sin / cos
	return east * east * (tan/(2*radius) + north*(1+3*tan*tan)/(6*radius*radius))
}

// metresPerRadian is the meridian's radius, allowing for its change along the line.
func (m Puissant) metresPerRadian(lat, change geodesy.Angle) float64 {
	sin, cos := lat.Sincos()
	meridian, _ := m.Ellipsoid.Radii(sin)
	e2 := m.Ellipsoid.E2()
	return meridian / (1 - 1.5*e2*sin*cos*float64(change)/(1-e2*sin*sin))
}

// longitudePerMetre is the change of longitude for each metre of the distance's eastward part.
func (m Puissant) longitudePerMetre(endLat geodesy.Angle, east, north float64) float64 {
	sin, cos := endLat.Sincos()
	_, radius := m.Ellipsoid.Radii(sin)
	return (1 - (east*east+north*north-east*east/(cos*cos))/(6*radius*radius)) / (radius * cos)
}

// Direct implements Solver.
func (m Puissant) Direct(from Position, azimuth geodesy.Angle, distance float64) Position {
	sin, cos := azimuth.Sincos()
	east, north := distance*sin, distance*cos
	var change geodesy.Angle
	for range classicalRounds {
		change = geodesy.Angle((north - m.northward(from.Lat, east, north)) / m.metresPerRadian(from.Lat, change))
	}
	return Position{(from.Lon + geodesy.Angle(east*m.longitudePerMetre(from.Lat+change, east, north))).Signed(), from.Lat + change}
}

// Inverse implements Solver.
func (m Puissant) Inverse(from, to Position) Arc {
	lon, lat := float64((to.Lon - from.Lon).Signed()), to.Lat-from.Lat
	var east, north float64
	for range classicalRounds {
		east = lon / m.longitudePerMetre(to.Lat, east, north)
		north = float64(lat)*m.metresPerRadian(from.Lat, lat) + m.northward(from.Lat, east, north)
	}
	ratio := math.Sin(float64(from.Lat+lat/2)) / math.Cos(float64(lat/2))
	azimuth, turn := geodesy.Atan2(east, north), geodesy.Angle(lon*ratio+lon*lon*lon/12*(ratio-ratio*ratio*ratio))
	return Arc{Distance: math.Hypot(east, north), Azimuth: azimuth.Positive(), BackAzimuth: (azimuth + turn + geodesy.HalfTurn).Positive()}
}

// Gauss solves both problems by Gauss's mid-latitude formulas, which hold to 2 ppm up to 40 km in middle latitudes.
type Gauss struct{ Ellipsoid geodesy.Ellipsoid }

// Direct implements Solver.
func (m Gauss) Direct(from Position, azimuth geodesy.Angle, distance float64) Position {
	var lon, lat geodesy.Angle
	for range classicalRounds {
		middle := from.Lat + lat/2
		east, north := m.Ellipsoid.MetresPerRadian(middle, 0)
		sin, cos := (azimuth + lon*geodesy.Angle(math.Sin(float64(middle)))/2).Sincos()
		lon, lat = geodesy.Angle(distance*sin/east), geodesy.Angle(distance*cos/north)
	}
	return Position{(from.Lon + lon).Signed(), from.Lat + lat}
}

// Inverse implements Solver.
func (m Gauss) Inverse(from, to Position) Arc {
	lon, middle := (to.Lon - from.Lon).Signed(), (from.Lat+to.Lat)/2
	east, north := m.Ellipsoid.MetresPerRadian(middle, 0)
	east, north = east*float64(lon), north*float64(to.Lat-from.Lat)
	mean, halfTurn := geodesy.Atan2(east, north), lon*geodesy.Angle(math.Sin(float64(middle)))/2
	return Arc{Distance: math.Hypot(east, north), Azimuth: (mean - halfTurn).Positive(), BackAzimuth: (mean + halfTurn + geodesy.HalfTurn).Positive()}
}
