// Package steptest checks the identities that every geodesy.Step must satisfy.
package steptest

import (
	"fmt"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// RoundTripTolerance is the promised 0.01 mm.
const RoundTripTolerance = 1e-5

// Space gives the metres per unit of each coordinate at a point.
type Space func(p geodesy.Point) geodesy.Vector

// Cartesian is the space of grid and geocentric coordinates.
func Cartesian(geodesy.Point) geodesy.Vector { return geodesy.Vector{1, 1, 1} }

// Geographic is the space of longitude, latitude and height on an ellipsoid.
func Geographic(e geodesy.Ellipsoid) Space {
	return func(p geodesy.Point) geodesy.Vector {
		east, north := e.MetresPerRadian(p.Lat(), p.EllipsoidalHeight())
		return geodesy.Vector{east, north, 1}
	}
}

// Point makes a geographic point with an ellipsoidal height and a full covariance.
func Point(lon, lat, height float64) geodesy.Point {
	return geodesy.Point{
		Coord:  geodesy.Vector{float64(geodesy.Degrees(lon)), float64(geodesy.Degrees(lat)), height},
		Height: geodesy.Ellipsoidal, Known: geodesy.KnownAll,
		Cov: geodesy.Matrix{{4e-4, 1e-4, -2e-4}, {1e-4, 9e-4, 3e-4}, {-2e-4, 3e-4, 25e-4}},
	}
}

// Apply returns the point after the step, which must succeed.
func Apply(t testing.TB, step geodesy.Step, p geodesy.Point) geodesy.Point {
	t.Helper()
	start := p.Coord
	if err := step.Apply(&p); err != nil {
		t.Fatalf("at %v: %v", start, err)
	}
	return p
}

// Jacobian compares a step's analytic Jacobian with central differences over half a metre.
func Jacobian(t testing.TB, step geodesy.Step, p geodesy.Point, in, out Space, tolerance float64) {
	t.Helper()
	const reach = 0.25
	traced := p
	traced.Trace = &geodesy.Trace{Jacobian: geodesy.Identity()}
	traced = Apply(t, step, traced)
	for column := range 3 {
		ahead, behind := p, p
		ahead.Coord[column] += reach / in(p)[column]
		behind.Coord[column] -= reach / in(p)[column]
		change := Apply(t, step, ahead).Coord.Sub(Apply(t, step, behind).Coord)
		for row := range 3 {
			testenv.Near(t, fmt.Sprintf("J[%d][%d] at %v", row, column, p.Coord),
				traced.Trace.Jacobian[row][column], change[row]*out(traced)[row]/(2*reach), tolerance)
		}
	}
}

// RoundTrip checks that position and covariance come back from there.
func RoundTrip(t testing.TB, there, back geodesy.Step, p geodesy.Point, in Space) {
	t.Helper()
	p.InputErrorOnly = true
	got := Apply(t, geodesy.Chain{there, back}, p)
	for i := range 3 {
		testenv.Near(t, fmt.Sprintf("round trip of axis %d at %v", i, p.Coord), (got.Coord[i]-p.Coord[i])*in(p)[i], 0, RoundTripTolerance)
		for k := range 3 {
			testenv.Near(t, fmt.Sprintf("covariance [%d][%d] at %v", i, k, p.Coord), got.Cov[i][k], p.Cov[i][k], 1e-11)
		}
	}
}
