package line_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/geodesy/projection"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var (
	wgs84, _ = geodesy.NewEllipsoid(6378137, 1/298.257223563)
	geodesic = line.NewGeodesic(wgs84)
	utm, _   = projection.New(projection.TransverseMercator, wgs84, projection.Parameters{Scale: 0.9996})
	frame    = line.NewFrame(wgs84, utm)
	noZenith = geodesy.Angle(math.NaN())
)

func at(lat, lon float64) line.Position {
	return line.Position{Lon: geodesy.Degrees(lon), Lat: geodesy.Degrees(lat)}
}

func apart(a, b line.Position) float64 {
	return wgs84.Geocentric(a.Lon, a.Lat, 0).Sub(wgs84.Geocentric(b.Lon, b.Lat, 0)).Norm()
}

func hardPairs() [][]float64 {
	pairs := [][]float64{
		{0, 0, 0, 90}, {0, 0, 0, 179.3}, {0, 0, 0, 179.5}, {0, 0, 0, 180}, {90, 0, -90, 0}, {90, 10, 40, 50}, {-90, 0, 89, 170}, {30, 0, -30, 180},
		{30, 0, -30, 179.8}, {10, 5, 50, 5}, {10, 5, 50, -175}, {1e-10, 0, -1e-10, 179.4}, {1e-7, 0, 0, 100}, {45, 0, 45, 1e-8}, {45, 179.9, 45, -179.9},
	}
	random := rand.New(rand.NewPCG(7, 7))
	spread := func(reach float64) float64 { return reach * (2*random.Float64() - 1) }
	for i := range 6000 {
		lat, lon, near := spread(88), spread(180), math.Pow(10, -8*random.Float64())
		pairs = append(pairs, [][]float64{
			{lat, lon, spread(90), spread(180)},
			{lat, lon, -lat + spread(near), lon + 180 + spread(1)},
			{lat, lon, -lat + spread(near), lon + 180 + spread(near)},
			{lat, lon, lat + spread(near), lon + spread(near)},
			{spread(near), lon, spread(near), lon + 179.4 + spread(1)},
		}[i%5])
	}
	return pairs
}

func TestGeodesicsAgainstGeodSolve(t *testing.T) {
	const micrometre = 1e-6
	pairs := hardPairs()
	// Its full output is lat1 lon1 azi1 lat2 lon2 azi2 s12 a12 m12 M12 M21 S12.
	for i, want := range testenv.Peer(t, pairs, "GeodSolve", "-i", "-f", "-p", "10") {
		from, to := at(pairs[i][0], pairs[i][1]), at(pairs[i][2], pairs[i][3])
		arc := geodesic.Inverse(from, to)
		testenv.Near(t, fmt.Sprint("distance of ", pairs[i]), arc.Distance, want[6], micrometre)
		testenv.Near(t, fmt.Sprint("direct of ", pairs[i]), apart(geodesic.Direct(from, geodesy.Degrees(want[2]), want[6]), to), 0, micrometre)
		if pairs[i][0] != -pairs[i][2] { // Otherwise there can be two shortest lines.
			testenv.Near(t, fmt.Sprint("azimuth of ", pairs[i]), float64((arc.Azimuth-geodesy.Degrees(want[2])).Signed())*want[8], 0, micrometre)
			testenv.Near(t, fmt.Sprint("back azimuth of ", pairs[i]), float64((arc.BackAzimuth-geodesy.Degrees(want[5]+180)).Signed())*want[8], 0, micrometre)
		}
	}
}

func TestGeodesicDirectUndoesInverse(t *testing.T) {
	for _, pair := range hardPairs() {
		from, to := at(pair[0], pair[1]), at(pair[2], pair[3])
		arc := geodesic.Inverse(from, to)
		testenv.Near(t, fmt.Sprint(pair), apart(geodesic.Direct(from, arc.Azimuth, arc.Distance), to), 0, 1e-6)
	}
}

func TestClassicalMethodsWithinTheirRange(t *testing.T) {
	for _, c := range []struct {
		solver        line.Solver
		distance, ppm float64
	}{{line.Puissant{Ellipsoid: wgs84}, 80e3, 1}, {line.Gauss{Ellipsoid: wgs84}, 25e3, 2}} {
		for azimuth := 0.0; azimuth < 360; azimuth += 15 {
			from := at(46, -66)
			to := c.solver.Direct(from, geodesy.Degrees(azimuth), c.distance)
			testenv.Near(t, fmt.Sprintf("%T at %g", c.solver, azimuth), apart(to, geodesic.Direct(from, geodesy.Degrees(azimuth), c.distance)), 0, c.ppm*1e-6*c.distance)
			arc := c.solver.Inverse(from, to)
			testenv.Near(t, "its own inverse", arc.Distance, c.distance, 1e-6)
			testenv.Near(t, "back azimuth", float64((arc.BackAzimuth - geodesic.Inverse(from, to).BackAzimuth).Signed()), 0, 2*c.ppm*1e-6)
		}
	}
}

// randomLine is up to 40 km long and up to 30 degrees from level, with large deflections.
func randomLine(random *rand.Rand) (from, to line.Station) {
	from, _ = frame.At(at(140*random.Float64()-70, 6*random.Float64()-3), 2000*random.Float64())
	from.Xi, from.Eta = geodesy.Angle(20*random.Float64()-10)*geodesy.ArcSecond, geodesy.Angle(20*random.Float64()-10)*geodesy.ArcSecond
	length := 100 * math.Pow(400, random.Float64())
	to, _ = frame.At(geodesic.Direct(from.Position, geodesy.Degrees(360*random.Float64()), length), from.Height+min(length, 2000)*(random.Float64()-0.5))
	return from, to
}

func moved(s line.Station, axis int, metres float64) *line.Station {
	var by geodesy.Vector
	by[axis] = metres
	east, north := wgs84.MetresPerRadian(s.Lat, s.Height)
	shifted, _ := frame.At(line.Position{Lon: s.Lon + geodesy.Angle(by[0]/east), Lat: s.Lat + geodesy.Angle(by[1]/north)}, s.Height+by[2])
	shifted.Xi, shifted.Eta = s.Xi, s.Eta
	return &shifted
}

func TestGradientsAgainstFiniteDifferences(t *testing.T) {
	const reach = 0.02
	list := func(m line.Measures) []line.Quantity {
		return []line.Quantity{m.Distance, m.Azimuth, m.Zenith, m.BackAzimuth}
	}
	random := rand.New(rand.NewPCG(8, 8))
	for range 100 {
		from, to := randomLine(random)
		for _, on := range []line.Surface{line.Terrain, line.Ellipsoid, line.Grid} {
			for i, q := range list(frame.Inverse(on, &from, &to)) {
				for axis := range 3 {
					difference := func(ahead, behind line.Measures) float64 {
						return float64(geodesy.Angle(list(ahead)[i].Value-list(behind)[i].Value).Signed()) / (2 * reach)
					}
					what, tolerance := fmt.Sprintf("surface %d, quantity %d, axis %d", on, i, axis), 1e-6*q.To.Norm()
					testenv.Near(t, what, q.From[axis], difference(frame.Inverse(on, moved(from, axis, reach), &to), frame.Inverse(on, moved(from, axis, -reach), &to)), tolerance)
					testenv.Near(t, what, q.To[axis], difference(frame.Inverse(on, &from, moved(to, axis, reach)), frame.Inverse(on, &from, moved(to, axis, -reach))), tolerance)
				}
			}
		}
	}
}

func TestEveryMethodFindsTheTargetOfAShotOnEverySurface(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	surfaces := []line.Surface{line.Terrain, line.Ellipsoid, line.Grid}
	for range 100 {
		from, to := randomLine(random)
		for _, observed := range surfaces {
			m, sighting := frame.Inverse(observed, &from, &to), from
			if observed != line.Terrain {
				sighting.Xi, sighting.Eta = 0, 0
			}
			for _, zenith := range []geodesy.Angle{geodesy.Angle(frame.Inverse(line.Terrain, &sighting, &to).Zenith.Value), noZenith} {
				for _, method := range surfaces {
					shot := line.Shot{On: observed, Azimuth: m.Azimuth.Angle(), Distance: m.Distance.Value, Zenith: zenith, Height: math.NaN()}
					if !shot.HasZenith() {
						shot.Height = to.Height
					}
					got, err := frame.Direct(&from, shot, line.Method{On: method, Solver: geodesic})
					if err != nil {
						t.Fatal(err)
					}
					testenv.Near(t, fmt.Sprintf("%+v by method %d", shot, method), math.Hypot(apart(got.Position, to.Position), got.Height-to.Height), 0, 1e-3)
				}
			}
		}
	}
}

func TestNetworkMatchesTheFullMatrix(t *testing.T) {
	// Every point is a known linear function of independent unit errors, so each block is a plain product.
	random := rand.New(rand.NewPCG(10, 10))
	matrix := func() (m geodesy.Matrix) {
		for i := range 9 {
			m[i/3][i%3] = 0.5 * random.NormFloat64()
		}
		return m
	}
	const given, total = 4, 30
	var factors [total][total]geodesy.Matrix
	block := func(a, b line.Node) (sum geodesy.Matrix) {
		for k := range total {
			sum = sum.Add(factors[a][k].Mul(factors[b][k].Transpose()))
		}
		return sum
	}
	var network line.Network
	for a := range line.Node(total) {
		factors[a][a] = matrix()
		if a == 1 {
			factors[1][0] = matrix()
		}
		if a < given {
			if network.Add(block(a, a)); a == 1 {
				network.Correlate(0, 1, block(0, 1))
			}
			continue
		}
		sources := []line.Dependence{{On: line.Node(random.IntN(int(a))), Jacobian: matrix()}, {On: line.Node(random.IntN(int(a))), Jacobian: matrix()}}
		network.Derive(block(a, a), sources...)
		for _, source := range sources {
			for k := range a {
				factors[a][k] = factors[a][k].Add(source.Jacobian.Mul(factors[source.On][k]))
			}
		}
	}
	for i := range line.Node(total * total) {
		got, want := network.Between(i/total, i%total), block(i/total, i%total)
		for row := range 3 {
			testenv.Near(t, fmt.Sprint("block ", i/total, i%total), geodesy.Vector(got[row]).Sub(want[row]).Norm(), 0, 1e-10)
		}
	}
}

func ExampleGeodesic_Inverse() {
	// The nearly antipodal example of Karney's paper.
	arc := line.NewGeodesic(wgs84).Inverse(at(-30, 0), at(29.9, 179.8))
	fmt.Printf("%.6f m at %.9f\n", arc.Distance, arc.Azimuth.Degrees())
	// Output: 19989832.827610 m at 161.890524736
}
