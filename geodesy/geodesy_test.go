package geodesy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var wgs84, _ = geodesy.NewEllipsoid(6378137, 1/298.257223563)

func TestGeocentricIdentities(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	there, back := geodesy.ToGeocentric{Ellipsoid: wgs84}, geodesy.FromGeocentric{Ellipsoid: wgs84}
	for range 300 {
		p := steptest.Point(random.Float64()*358-179, random.Float64()*178-89, math.Pow(10, random.Float64()*7.5)-12000)
		steptest.RoundTrip(t, there, back, p, steptest.Geographic(wgs84))
		steptest.Jacobian(t, there, p, steptest.Geographic(wgs84), steptest.Cartesian, 1e-7)
		steptest.Jacobian(t, back, steptest.Apply(t, there, p), steptest.Cartesian, steptest.Geographic(wgs84), 1e-7)
	}
}

func TestGeocentricAtThePoles(t *testing.T) {
	const polarRadius = 6356752.314245 // NIMA TR8350.2, table 3.3
	for _, sign := range []float64{1, -1} {
		p := steptest.Point(0, 0, 0)
		p.Coord = geodesy.Vector{0, 0, sign * (polarRadius + 100)}
		p = steptest.Apply(t, geodesy.FromGeocentric{Ellipsoid: wgs84}, p)
		testenv.Near(t, "latitude", p.Lat().Degrees(), sign*90, 1e-12)
		testenv.Near(t, "height", p.Coord[2], 100, 1e-6)
		testenv.Near(t, "height variance", p.Cov[2][2], 25e-4, 1e-15)
	}
}

func TestGeocentricRefusals(t *testing.T) {
	if (geodesy.FromGeocentric{Ellipsoid: wgs84}).Apply(&geodesy.Point{}) == nil {
		t.Error("the Earth's centre got a latitude")
	}
	if (geodesy.ToGeocentric{Ellipsoid: wgs84}).Apply(&geodesy.Point{}) == nil {
		t.Error("a point with no height got X, Y and Z")
	}
}

func TestEllipseRoundTrip(t *testing.T) {
	for azimuth := 0.0; azimuth < 180; azimuth += 7.5 {
		cov := geodesy.Ellipse{SemiMajor: 0.05, SemiMinor: 0.02, Azimuth: geodesy.Degrees(azimuth)}.Covariance()
		got := geodesy.ErrorEllipse(&cov)
		testenv.Near(t, "semi-major", got.SemiMajor, 0.05, 1e-15)
		testenv.Near(t, "semi-minor", got.SemiMinor, 0.02, 1e-15)
		testenv.Near(t, "azimuth", got.Azimuth.Degrees(), azimuth, 1e-10)
	}
	eastward := geodesy.Diagonal(4, 1, 0)
	testenv.Near(t, "azimuth of an ellipse along east", geodesy.ErrorEllipse(&eastward).Azimuth.Degrees(), 90, 1e-12)
}

func ExampleEllipseFactor() {
	fmt.Printf("%.4f %.4f\n", geodesy.EllipseFactor(0.95), geodesy.IntervalFactor(0.95))
	// Output: 2.4477 1.9600
}

func ExampleEllipsoid_Geocentric() {
	// Caister water tower on the Airy ellipsoid, as published by the Ordnance Survey.
	airy, _ := geodesy.NewEllipsoid(6377563.396, 1/299.3249646)
	lon, lat := geodesy.Degrees(1+43/60.0+4.5177/3600), geodesy.Degrees(52+39/60.0+27.2531/3600)
	fmt.Printf("%.2f\n", airy.Geocentric(lon, lat, 24.7))
	// Output: [3874938.85 116218.62 5047168.21]
}
