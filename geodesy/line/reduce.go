package line

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Reduction holds the corrections that take one line's observations down from the
// terrain to the ellipsoid, and on to the grid. Each is added going down. Those of
// the terrain are the position manual's equations 3-12 to 3-20, good to 0.01″ and 1 mm up to 100 km.
type Reduction struct {
	// Laplace applies to an azimuth alone; Deflection, SkewNormal and NormalSection to a direction too.
	Laplace, Deflection, SkewNormal, NormalSection geodesy.Angle
	// Zenith applies to a zenith distance.
	Zenith geodesy.Angle
	// Convergence and ArcToChord (T - t) are subtracted: t = α - γ - (T - t).
	Convergence, ArcToChord geodesy.Angle
	// LineScale is the chord on the grid over the geodesic.
	LineScale float64

	// radius is the mean of the ellipsoid's along the line, and heights are those of its ends.
	radius  float64
	heights [2]float64
}

// Errors of a line that cannot be reduced or solved.
var (
	ErrZeroLength = errors.New("the line has no length: its two ends are at the same place")
	ErrTooSteep   = errors.New("the difference in height between the two ends is longer than the distance; check the heights and the distance")
	errTooLong    = errors.New("the distance is longer than any line through the Earth; check its unit")
)

// shortest is the length below which a line has no direction worth the name, in metres.
const shortest = 1e-6

// IsZero reports a line whose ends coincide on that surface.
func (m *Measures) IsZero() bool { return !(m.Distance.Value >= shortest) }

// Reduce computes the corrections between two surfaces, in either order. The zenith
// distance is the one observed, or NaN to take it from the heights. A correction
// that needs a height which is unknown is NaN.
func (f *Frame) Reduce(a, b Surface, from, to *Station, zenith geodesy.Angle) (Reduction, error) {
	r := Reduction{LineScale: 1, heights: [2]float64{from.Height, to.Height}}
	arc := f.geodesic.Inverse(from.Position, to.Position)
	if !(arc.Distance >= shortest) {
		return r, ErrZeroLength
	}
	if max(a, b) == Grid && a != b {
		east, north := to.Easting-from.Easting, to.Northing-from.Northing
		r.Convergence, r.ArcToChord = from.GridCorrections(arc.Azimuth, geodesy.Atan2(east, north))
		r.LineScale = math.Hypot(east, north) / arc.Distance
	}
	if min(a, b) == Terrain && a != b {
		f.reduceTerrain(&r, from, to, arc, zenith)
	}
	return r, nil
}

// GridCorrections divides the difference between a geodesic's azimuth and its chord's
// bearing, at this end. It is exact, and so holds for any conformal projection.
func (s *Station) GridCorrections(azimuth, bearing geodesy.Angle) (convergence, arcToChord geodesy.Angle) {
	convergence = s.Grid.Convergence()
	return convergence, (azimuth - convergence - bearing).Signed()
}

func (f *Frame) reduceTerrain(r *Reduction, from, to *Station, arc Arc, zenith geodesy.Angle) {
	sin, cos := arc.Azimuth.Sincos()
	sinTo, cosTo := to.Lat.Sincos()
	meridianFrom, acrossFrom := f.ellipsoid.Radii(math.Sin(float64(from.Lat)))
	meridianTo, acrossTo := f.ellipsoid.Radii(sinTo)
	sinBack, cosBack := arc.BackAzimuth.Sincos()
	r.radius = (1/(cos*cos/meridianFrom+sin*sin/acrossFrom) + 1/(cosBack*cosBack/meridianTo+sinBack*sinBack/acrossTo)) / 2

	r.Laplace = -from.Eta * geodesy.Angle(math.Tan(float64(from.Lat)))
	r.Zenith = from.Xi*geodesy.Angle(cos) + from.Eta*geodesy.Angle(sin)
	if across := from.Xi*geodesy.Angle(sin) - from.Eta*geodesy.Angle(cos); across != 0 {
		if math.IsNaN(float64(zenith)) {
			zenith = geodesy.Angle(f.inSpace(from, to).Zenith.Value)
		}
		r.Deflection = -across / geodesy.Angle(math.Tan(float64(zenith)))
	}
	twist, cosMiddle, arcLength := f.ellipsoid.E2()*sin*cos, math.Cos(float64(from.Lat+to.Lat)/2), 2*arc.Distance/(acrossFrom+acrossTo)
	r.SkewNormal = geodesy.Angle(twist * cosTo * cosTo * 2 * to.Height / (meridianFrom + meridianTo))
	r.NormalSection = geodesy.Angle(-twist * cosMiddle * cosMiddle * arcLength * arcLength / 6)
}

// Direction is the whole correction to a horizontal direction, going down.
func (r *Reduction) Direction() geodesy.Angle {
	return r.Deflection + r.SkewNormal + r.NormalSection - r.ArcToChord
}

// Azimuth is the whole correction to an azimuth, going down.
func (r *Reduction) Azimuth() geodesy.Angle { return r.Direction() + r.Laplace - r.Convergence }

// Distance takes a distance from one of the reduction's two surfaces to the
// other. The result's gradient is with the ends' heights, and rate is that with the distance.
func (r *Reduction) Distance(distance float64, from, to Surface) (result Quantity, rate float64, err error) {
	switch {
	case from == Terrain && to != Terrain:
		geodesic, err := r.fromSlope(distance)
		slope, perGeodesic := r.toSlope(geodesic)
		rate = r.LineScale / perGeodesic
		return Quantity{geodesic * r.LineScale, slope.From.Scale(-rate), slope.To.Scale(-rate)}, rate, err
	case to == Terrain && from != Terrain:
		result, rate = r.toSlope(distance / r.LineScale)
		return result, rate / r.LineScale, nil
	case from > to:
		return Quantity{Value: distance / r.LineScale}, 1 / r.LineScale, nil
	}
	return Quantity{Value: distance * r.LineScale}, r.LineScale, nil
}

func (r *Reduction) fromSlope(slope float64) (float64, error) {
	rise := r.heights[1] - r.heights[0]
	if math.Abs(rise) >= slope {
		return 0, ErrTooSteep
	}
	halfChord := math.Sqrt((slope-rise)*(slope+rise)/((r.radius+r.heights[0])*(r.radius+r.heights[1]))) / 2
	if halfChord >= 1 {
		return 0, errTooLong
	}
	return 2 * r.radius * math.Asin(halfChord), nil
}

func (r *Reduction) toSlope(geodesic float64) (slope Quantity, perGeodesic float64) {
	first, second, rise := r.radius+r.heights[0], r.radius+r.heights[1], r.heights[1]-r.heights[0]
	sin, cos := math.Sincos(geodesic / (2 * r.radius))
	slope.Value = math.Sqrt(4*first*second*sin*sin + rise*rise)
	slope.From[2], slope.To[2] = (2*second*sin*sin-rise)/slope.Value, (2*first*sin*sin+rise)/slope.Value
	return slope, 2 * first * second * sin * cos / (r.radius * slope.Value)
}
