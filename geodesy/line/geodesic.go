package line

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/series"
)

// Geodesic solves both problems exactly, by Karney's "Algorithms for geodesics"
// (2013), whose equations the comments cite. The error is about 15 nm for any
// two points, antipodal and polar ones included.
type Geodesic struct {
	ellipsoid geodesy.Ellipsoid
	// longitudeMean and longitudeTerms are A₃ and C₃, as polynomials in ε (24, 25).
	longitudeMean  [5]float64
	longitudeTerms series.Table
}

// C₁ (18), its reversion (21), and C₂ (43).
var (
	distanceTerms = series.Table{
		{-1.0 / 2, 0, 3.0 / 16, 0, -1.0 / 32}, {-1.0 / 16, 0, 1.0 / 32, 0, -9.0 / 2048}, {-1.0 / 48, 0, 3.0 / 256},
		{-5.0 / 512, 0, 3.0 / 512}, {-7.0 / 1280}, {-7.0 / 2048},
	}
	arcTerms = series.Table{
		{1.0 / 2, 0, -9.0 / 32, 0, 205.0 / 1536}, {5.0 / 16, 0, -37.0 / 96, 0, 1335.0 / 4096}, {29.0 / 96, 0, -75.0 / 128},
		{539.0 / 1536, 0, -2391.0 / 2560}, {3467.0 / 7680}, {38081.0 / 61440},
	}
	reducedTerms = series.Table{
		{1.0 / 2, 0, 1.0 / 16, 0, 1.0 / 32}, {3.0 / 16, 0, 1.0 / 32, 0, 35.0 / 2048}, {5.0 / 48, 0, 5.0 / 256},
		{35.0 / 512, 0, 7.0 / 512}, {63.0 / 1280}, {77.0 / 2048},
	}
)

// NewGeodesic precomputes an ellipsoid's series.
func NewGeodesic(e geodesy.Ellipsoid) *Geodesic {
	n := e.F() / (2 - e.F())
	return &Geodesic{
		ellipsoid:     e,
		longitudeMean: [5]float64{(1 - n) / 2, (2 + n - 3*n*n) / 8, (1 + 3*n + n*n) / 16, (3 + 2*n) / 64, 3.0 / 128},
		longitudeTerms: series.Table{
			{(1 - n) / 4, (1 - n*n) / 8, (3 + 3*n - n*n) / 64, (5 + 2*n) / 128, 3.0 / 128},
			{(2 - 3*n + n*n) / 32, (3 - 2*n - 3*n*n) / 64, (3 + n) / 128, 5.0 / 256},
			{(5 - 9*n + 5*n*n) / 192, (9 - 10*n) / 384, 7.0 / 512},
			{(7 - 14*n) / 512, 7.0 / 512},
			{21.0 / 2560},
		},
	}
}

// direction is an angle as its sine and cosine.
type direction struct{ sin, cos float64 }

func directionOf(y, x float64) direction {
	length := math.Hypot(y, x)
	if length == 0 {
		return direction{0, 1}
	}
	return direction{y / length, x / length}
}

// to returns the sine and cosine, in proportion, of the turn to another direction.
func (d direction) to(other direction) (sin, cos float64) {
	return d.cos*other.sin - d.sin*other.cos, d.cos*other.cos + d.sin*other.sin
}

// path is a geodesic as a great circle of the auxiliary sphere.
type path struct {
	*Geodesic
	// node is the azimuth at which it crosses the equator northward.
	node        direction
	k2, epsilon float64
	// start and end are arcs from that crossing, and arc is their difference.
	start, end direction
	arc        float64
}

func (g *Geodesic) reduced(lat geodesy.Angle) direction {
	sin, cos := lat.Sincos()
	return directionOf((1-g.ellipsoid.F())*sin, math.Abs(cos))
}

func (g *Geodesic) path(lat, azimuth direction) path {
	p := path{Geodesic: g, node: direction{azimuth.sin * lat.cos, math.Hypot(azimuth.cos, azimuth.sin*lat.sin)}}
	p.k2 = g.ellipsoid.E2() / (1 - g.ellipsoid.E2()) * p.node.cos * p.node.cos
	p.epsilon = p.k2 / (2*(1+math.Sqrt(1+p.k2)) + p.k2)
	p.start = directionOf(lat.sin, azimuth.cos*lat.cos)
	return p
}

// integral sums one of the series between the path's ends.
func (p *path) integral(table *series.Table) float64 {
	terms := table.At(p.epsilon)
	return p.arc + terms.Sum(p.end.sin, p.end.cos) - terms.Sum(p.start.sin, p.start.cos)
}

// distanceMean is A₁ (17).
func (p *path) distanceMean() float64 {
	e2 := p.epsilon * p.epsilon
	return (1 + e2*(1.0/4+e2*(1.0/64+e2/256))) / (1 - p.epsilon)
}

// sphericalLongitude is the sine and cosine, in proportion, of the change of longitude on the sphere.
func (p *path) sphericalLongitude() (sin, cos float64) {
	return direction{p.node.sin * p.start.sin, p.start.cos}.to(direction{p.node.sin * p.end.sin, p.end.cos})
}

// longitudeDeficit is how much less the change is on the ellipsoid (8).
func (p *path) longitudeDeficit() float64 {
	var sum float64
	for k := len(p.longitudeMean) - 1; k >= 0; k-- {
		sum = (sum + p.longitudeMean[k]) * p.epsilon
	}
	return p.ellipsoid.F() * p.node.sin * (1 - sum) * p.integral(&p.longitudeTerms)
}

// measure gives the length, the reduced length (38) and the geodesic scales (39).
func (p *path) measure() (arc Arc) {
	e2 := p.epsilon * p.epsilon
	length := p.distanceMean() * p.integral(&distanceTerms)
	j := length - (1-p.epsilon)*(1+e2*(1.0/4+e2*(9.0/64+e2*25/256)))*p.integral(&reducedTerms)
	a, b := p.start, p.end
	wa, wb := math.Sqrt(1+p.k2*a.sin*a.sin), math.Sqrt(1+p.k2*b.sin*b.sin)
	return Arc{
		Distance:      p.ellipsoid.B() * length,
		reducedLength: p.ellipsoid.B() * (wb*a.cos*b.sin - wa*a.sin*b.cos - a.cos*b.cos*j),
		scale:         a.cos*b.cos + (wb*a.sin*b.sin-a.sin*b.cos*j)/wa,
		backScale:     a.cos*b.cos + (wa*a.sin*b.sin+b.sin*a.cos*j)/wb,
	}
}

// Direct implements Solver.
func (g *Geodesic) Direct(from Position, azimuth geodesy.Angle, distance float64) Position {
	sin, cos := azimuth.Sincos()
	p := g.path(g.reduced(from.Lat), direction{sin, cos})
	forward, back := distanceTerms.At(p.epsilon), arcTerms.At(p.epsilon)
	lead, span := forward.Sum(p.start.sin, p.start.cos), distance/(g.ellipsoid.B()*p.distanceMean())
	p.arc = span + lead + back.Sum(math.Sincos(math.Atan2(p.start.sin, p.start.cos)+lead+span))
	sin, cos = math.Sincos(p.arc)
	p.end = direction{p.start.sin*cos + p.start.cos*sin, p.start.cos*cos - p.start.sin*sin}
	return Position{
		Lon: (from.Lon + geodesy.Atan2(p.sphericalLongitude()) - geodesy.Angle(p.longitudeDeficit())).Signed(),
		Lat: geodesy.Atan2(p.node.cos*p.end.sin, (1-g.ellipsoid.F())*math.Hypot(p.node.sin, p.node.cos*p.end.cos)),
	}
}

// Inverse implements Solver. It mirrors the points until the first is the
// farther from the equator and south of it, with the second to its east (44).
func (g *Geodesic) Inverse(from, to Position) Arc {
	swapped := from.Lat.Abs() < to.Lat.Abs()
	if swapped {
		from, to = to, from
	}
	lon := (to.Lon - from.Lon).Signed()
	east, north := math.Copysign(1, float64(lon)), -math.Copysign(1, float64(from.Lat))
	arc, first, last := g.solve(g.reduced(from.Lat*geodesy.Angle(north)), g.reduced(to.Lat*geodesy.Angle(north)), min(float64(lon.Abs()), math.Pi))
	arc.Azimuth, arc.BackAzimuth = geodesy.Atan2(east*first.sin, north*first.cos).Positive(), geodesy.Atan2(-east*last.sin, -north*last.cos).Positive()
	if swapped {
		arc.Azimuth, arc.BackAzimuth, arc.scale, arc.backScale = arc.BackAzimuth, arc.Azimuth, arc.backScale, arc.scale
	}
	return arc
}

// follow takes a path to where it first meets a latitude going north (45), and returns its azimuth there times the cosine of that latitude.
func (g *Geodesic) follow(from, to, azimuth direction) (p path, arrival direction) {
	p = g.path(from, azimuth)
	widening := (from.sin - to.sin) * (from.sin + to.sin)
	if from.cos < -from.sin {
		widening = (to.cos - from.cos) * (to.cos + from.cos)
	}
	arrival = direction{p.node.sin, math.Sqrt(max(0, azimuth.cos*azimuth.cos*from.cos*from.cos+widening))}
	p.end = directionOf(to.sin, arrival.cos)
	sin, cos := p.start.to(p.end)
	p.arc = math.Atan2(max(sin, 0), cos)
	return p, arrival
}

// solve finds the azimuth that reaches the longitude, which grows steadily with it. Newton's
// method (46) is kept inside a bracket, which takes the place of the paper's antipodal first guess.
func (g *Geodesic) solve(from, to direction, lon float64) (arc Arc, first, last direction) {
	e := g.ellipsoid
	// The unknown is the azimuth less 90°, so that it keeps its digits along the equator.
	low, high := -math.Pi/2, math.Pi/2
	if from.sin > -1e-18 {
		if sin, cos := math.Sincos(lon / (1 - e.F())); lon <= (1-e.F())*math.Pi {
			return Arc{Distance: e.A() * lon, reducedLength: e.B() * sin, scale: cos, backScale: cos}, direction{1, 0}, direction{1, 0}
		}
		from, to, low = direction{0, 1}, direction{0, 1}, 0
	}
	middle := (from.cos + to.cos) / 2
	sin, cos := math.Sincos(min(lon/math.Sqrt(1-e.E2()*middle*middle), math.Pi))
	turn := math.Atan2(from.sin*to.cos*cos-from.cos*to.sin, to.cos*sin)
	switch {
	case lon == 0:
		turn = low
	case lon == math.Pi:
		turn = high
	case !(turn > low && turn < high):
		turn = (low + high) / 2
	}
	const enough, newtonRounds, allRounds = 4e-16, 20, 200
	for round := 0; ; round++ {
		first = direction{math.Cos(turn), -math.Sin(turn)}
		p, arrival := g.follow(from, to, first)
		sin, cos := p.sphericalLongitude()
		miss := math.Atan2(max(sin, 0), cos) - p.longitudeDeficit() - lon
		if arc = p.measure(); miss > 0 {
			high = turn
		} else {
			low = turn
		}
		next := turn - miss*e.A()*arrival.cos/arc.reducedLength
		if !(next > low && next < high) || round > newtonRounds {
			next = (low + high) / 2
		}
		if math.Abs(miss) <= enough*max(1, lon) || lon == 0 || lon == math.Pi || next == low || next == high || round == allRounds {
			return arc, first, arrival
		}
		turn = next
	}
}
