package projection_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/geodesy/projection"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

const degree = geodesy.Degree

var grs80, _ = geodesy.NewEllipsoid(6378137, 1/298.257222101)

// Each case is tried within reach degrees of its latitude and of its central meridian.
var cases = []struct {
	method projection.Method
	projection.Parameters
	lat, reach float64
}{
	{projection.TransverseMercator, projection.Parameters{Lat0: 49 * degree, Scale: 0.9996}, 30, 45},
	{projection.TransverseMercatorSouth, projection.Parameters{Scale: 1}, -30, 5},
	{projection.ObliqueStereographic, projection.Parameters{Lat0: 46.5 * degree, Scale: 0.999912}, 46, 40},
	{projection.ObliqueStereographic, projection.Parameters{Lat0: -21 * degree, Scale: 1}, -21, 30},
	{projection.LambertConic1SP, projection.Parameters{Lat0: 46.8 * degree, Scale: 0.9998}, 46, 35},
	{projection.LambertConic2SP, projection.Parameters{Lat0: -32 * degree, Lat1: -28 * degree, Lat2: -36 * degree, Scale: 1}, -32, 35},
	{projection.HotineA, projection.Parameters{Lat0: 57 * degree, Azimuth: 323.13 * degree, Skew: 323.13 * degree, Scale: 0.9999}, 57, 20},
	{projection.HotineB, projection.Parameters{Lat0: -18 * degree, Azimuth: 19 * degree, Skew: 18 * degree, Scale: 0.9995}, -18, 20},
	{projection.HotineB, projection.Parameters{Lat0: 47 * degree, Azimuth: 90 * degree, Skew: 90 * degree, Scale: 1}, 47, 20},
	{projection.MercatorA, projection.Parameters{Scale: 0.997}, 0, 75},
	{projection.MercatorB, projection.Parameters{Lat1: -41 * degree, Scale: 1}, 0, 75},
	{projection.WebMercator, projection.Parameters{Scale: 1}, 0, 75},
	{projection.PolarStereographicA, projection.Parameters{Lat0: 90 * degree, Scale: 0.994}, 60, 29},
	{projection.PolarStereographicB, projection.Parameters{Lat1: -71 * degree, Scale: 1}, -60, 29},
	{projection.Albers, projection.Parameters{Lat0: 23 * degree, Lat1: 29.5 * degree, Lat2: 45.5 * degree, Scale: 1}, 35, 40},
	{projection.Albers, projection.Parameters{Lat1: -18 * degree, Lat2: -36 * degree, Scale: 1}, -25, 40},
	{projection.LambertAzimuthal, projection.Parameters{Lat0: 52 * degree, Scale: 1}, 45, 40},
	{projection.LambertAzimuthal, projection.Parameters{Lat0: -90 * degree, Scale: 1}, -60, 29},
	{projection.Cassini, projection.Parameters{Lat0: 31 * degree, Scale: 1}, 31, 12},
	{projection.Polyconic, projection.Parameters{Scale: 1}, -5, 35},
	{projection.Polyconic, projection.Parameters{Scale: 1}, 0, 0.5},
	{projection.LambertConic1SPB, projection.Parameters{Lat0: 45 * degree, Lat1: 44 * degree, Scale: 1}, 45, 20},
	{projection.LambertConicBelgium, projection.Parameters{Lat0: 90 * degree, Lat1: 49.8 * degree, Lat2: 51.2 * degree, Scale: 1}, 50, 20},
	{projection.LambertConicMichigan, projection.Parameters{Lat0: 43 * degree, Lat1: 44 * degree, Lat2: 46 * degree, Scale: 1.0000382}, 45, 20},
	{projection.LambertConicWest, projection.Parameters{Lat0: 65 * degree, Scale: 1}, 65, 15},
	{projection.Krovak, projection.Parameters{Lat0: 49.5 * degree, Lat1: 78.5 * degree, Azimuth: 30.288 * degree, Scale: 0.9999}, 45, 12},
	{projection.ModifiedKrovak, projection.Parameters{Lat0: 49.5 * degree, Lat1: 78.5 * degree, Azimuth: 30.288 * degree, Scale: 0.9999}, 50, 4},
	{projection.NewZealandMapGrid, projection.Parameters{Lat0: -41 * degree, Scale: 1}, -41, 7},
	{projection.ColombiaUrban, projection.Parameters{Lat0: 4.68 * degree, Height: 2550, Scale: 1}, 4.68, 2},
}

// figureFor gives the New Zealand Map Grid the ellipsoid that is built into its series.
func figureFor(method projection.Method) geodesy.Ellipsoid {
	if method == projection.NewZealandMapGrid {
		international, _ := geodesy.NewEllipsoid(6378388, 1.0/297)
		return international
	}
	return grs80
}

func build(t testing.TB, method projection.Method, parameters projection.Parameters) *projection.Projection {
	t.Helper()
	built, err := projection.New(method, figureFor(method), parameters)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func TestRoundTripsAndJacobians(t *testing.T) {
	for _, c := range cases {
		t.Run(c.method.String(), func(t *testing.T) {
			c.Lon0, c.FalseEasting, c.FalseNorthing = 20*degree, 500e3, -100e3
			built := build(t, c.method, c.Parameters)
			there, back, earth := projection.Project{Projection: built}, projection.Unproject{Projection: built}, steptest.Geographic(figureFor(c.method))
			random := rand.New(rand.NewPCG(2, 2))
			for range 150 {
				p := steptest.Point(20+c.reach*(2*random.Float64()-1), c.lat+c.reach*(2*random.Float64()-1), 4000*random.Float64())
				steptest.RoundTrip(t, there, back, p, earth)
				steptest.Jacobian(t, there, p, earth, steptest.Cartesian, 2e-7)
				steptest.Jacobian(t, back, steptest.Apply(t, there, p), steptest.Cartesian, earth, 2e-7)
				_, _, j, _ := built.Forward(p.Lon(), p.Lat())
				if built.Conformal() {
					testenv.Near(t, "scale along the parallel", j.ParallelScale(), j.MeridianScale(), 1e-14)
				}
			}
		})
	}
}

func TestPolesAreOrdinaryPointsWhereTheMapHasThem(t *testing.T) {
	for method, origin := range map[projection.Method]geodesy.Angle{
		projection.TransverseMercator: 0, projection.PolarStereographicA: 90 * degree, projection.LambertAzimuthal: 90 * degree,
	} {
		built := build(t, method, projection.Parameters{Lat0: origin, Scale: 1})
		for _, lat := range []float64{90, 89.9999999} {
			easting, northing, j, err := built.Forward(30*degree, geodesy.Degrees(lat))
			if err != nil {
				t.Fatalf("%s: %v", method, err)
			}
			testenv.Near(t, method.String()+" scale", j.MeridianScale(), 1, 1e-9)
			_, back, _, err := built.Inverse(easting, northing)
			if err != nil {
				t.Fatalf("%s: %v", method, err)
			}
			testenv.Near(t, method.String()+" latitude", back.Degrees(), lat, 1e-11)
		}
	}
}

func TestPointsOffTheMapAreRefused(t *testing.T) {
	utm := build(t, projection.TransverseMercator, projection.Parameters{Scale: 0.9996})
	mercator := build(t, projection.MercatorA, projection.Parameters{Scale: 1})
	conic := build(t, projection.LambertConic1SP, projection.Parameters{Lat0: 30 * degree, Scale: 1})
	azimuthal := build(t, projection.LambertAzimuthal, projection.Parameters{Lat0: 52 * degree, Scale: 1})
	if _, _, _, err := utm.Forward(85*degree, 1*degree); err == nil {
		t.Error("Transverse Mercator accepted a point 85 degrees from its meridian")
	}
	if _, _, _, err := mercator.Forward(0, 90*degree); err == nil {
		t.Error("Mercator accepted the pole")
	}
	for _, c := range []struct {
		*projection.Projection
		easting, northing float64
	}{{utm, 5e7, 0}, {utm, 0, 5e7}, {mercator, 3e7, 0}, {conic, 0, 2e7}, {azimuthal, 2e7, 0}, {utm, math.MaxFloat64, 0}} {
		if _, _, _, err := c.Inverse(c.easting, c.northing); err == nil {
			t.Errorf("%s accepted %g, %g", c.Method(), c.easting, c.northing)
		}
	}
}

func TestTransverseMercatorAgainstTheExactProjection(t *testing.T) {
	utm := build(t, projection.TransverseMercator, projection.Parameters{Scale: 0.9996})
	random := rand.New(rand.NewPCG(3, 3))
	points := [][]float64{{0, 59.9}}
	for range 500 {
		points = append(points, []float64{random.Float64()*178 - 89, random.Float64()*118 - 59})
	}
	for i, want := range testenv.Peer(t, points, "TransverseMercatorProj", "-p", "9", "-e", "6378137", "1/298.257222101") {
		easting, northing, j, err := utm.Forward(geodesy.Degrees(points[i][1]), geodesy.Degrees(points[i][0]))
		if err != nil {
			t.Fatal(err)
		}
		testenv.Near(t, "position", math.Hypot(easting-want[0], northing-want[1]), 0, 1e-4)
		testenv.Near(t, "convergence", j.Convergence().Degrees(), want[2], 1e-8)
		testenv.Near(t, "scale", j.MeridianScale(), want[3], 1e-9)
	}
}

func BenchmarkTransverseMercator(b *testing.B) {
	utm := build(b, projection.TransverseMercator, projection.Parameters{Scale: 0.9996})
	for b.Loop() {
		_, _, _, _ = utm.Forward(2*degree, 40*degree)
	}
}

func Example() {
	airy, _ := geodesy.NewEllipsoid(6377563.396, 1/299.3249646)
	nationalGrid, _ := projection.New(projection.TransverseMercator, airy, projection.Parameters{
		Lat0: 49 * geodesy.Degree, Lon0: -2 * geodesy.Degree, Scale: 0.9996012717, FalseEasting: 400e3, FalseNorthing: -100e3,
	})
	easting, northing, j, _ := nationalGrid.Forward(geodesy.Degrees(1.717921583), geodesy.Degrees(52.657570306))
	fmt.Printf("%.3f %.3f, scale %.8f\n", easting, northing, j.MeridianScale())
	// Output: 651409.903 313177.270, scale 1.00037732
}
