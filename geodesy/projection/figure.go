package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/series"
)

// figure is an ellipsoid with its auxiliary latitudes, which all methods are built on.
type figure struct {
	geodesy.Ellipsoid
	// rectifyingRadius is the length of a meridian over 2π.
	rectifyingRadius float64
	// toGeodetic leads from the conformal latitude to the geodetic one, and
	// toRectifying and fromRectifying are Krüger's α and -β.
	toGeodetic, toRectifying, fromRectifying series.Sines
}

// newFigure takes its coefficients from Karney, "Transverse Mercator with an
// accuracy of a few nanometers" (2011), and "On auxiliary latitudes" (2023).
func newFigure(e geodesy.Ellipsoid) figure {
	n := e.F() / (2 - e.F())
	n2 := n * n
	return figure{
		Ellipsoid:        e,
		rectifyingRadius: e.A() / (1 + n) * (1 + n2*(1.0/4+n2*(1.0/64+n2/256))),
		toGeodetic: (&series.Table{
			{2, -2.0 / 3, -2, 116.0 / 45, 26.0 / 45, -2854.0 / 675},
			{7.0 / 3, -8.0 / 5, -227.0 / 45, 2704.0 / 315, 2323.0 / 945},
			{56.0 / 15, -136.0 / 35, -1262.0 / 105, 73814.0 / 2835},
			{4279.0 / 630, -332.0 / 35, -399572.0 / 14175},
			{4174.0 / 315, -144838.0 / 6237},
			{601676.0 / 22275},
		}).At(n),
		toRectifying: (&series.Table{
			{1.0 / 2, -2.0 / 3, 5.0 / 16, 41.0 / 180, -127.0 / 288, 7891.0 / 37800},
			{13.0 / 48, -3.0 / 5, 557.0 / 1440, 281.0 / 630, -1983433.0 / 1935360},
			{61.0 / 240, -103.0 / 140, 15061.0 / 26880, 167603.0 / 181440},
			{49561.0 / 161280, -179.0 / 168, 6601661.0 / 7257600},
			{34729.0 / 80640, -3418889.0 / 1995840},
			{212378941.0 / 319334400},
		}).At(n),
		fromRectifying: (&series.Table{
			{-1.0 / 2, 2.0 / 3, -37.0 / 96, 1.0 / 360, 81.0 / 512, -96199.0 / 604800},
			{-1.0 / 48, -1.0 / 15, 437.0 / 1440, -46.0 / 105, 1118711.0 / 3870720},
			{-17.0 / 480, 37.0 / 840, 209.0 / 4480, -5569.0 / 90720},
			{-4397.0 / 161280, 11.0 / 504, 830251.0 / 7257600},
			{-4583.0 / 161280, 108847.0 / 3991680},
			{-20648693.0 / 638668800},
		}).At(n),
	}
}

// atanhOverE is atanh(e x) / e for |x| ≤ 1. The series is exact in float64 for
// any accepted flattening, holds on a sphere, and is faster than math.Atanh.
func (f *figure) atanhOverE(x float64) float64 {
	u := f.E2() * x * x
	u2 := u * u
	return x * (1 + u*(1.0/3) + u2*(1.0/5+u*(1.0/7)) + u2*u2*(1.0/9+u*(1.0/11)+u2*(1.0/13+u*(1.0/15))))
}

// conformal returns the sine and cosine of the conformal latitude, and the arc
// on the unit sphere that a metre of the ellipsoid maps to.
func (f *figure) conformal(lat geodesy.Angle) (sinChi, cosChi, perMetre float64) {
	sin, cos := lat.Sincos()
	y := f.E2() * f.atanhOverE(sin)
	y2 := y * y
	sinh, cosh := y*(1+y2*(1.0/6+y2*(1.0/120))), 1+y2*(1.0/2+y2*(1.0/24+y2*(1.0/720)))
	scale := 1 / (cosh - sin*sinh)
	return (sin*cosh - sinh) * scale, math.Abs(cos) * scale, math.Sqrt(1-f.E2()*sin*sin) * scale / f.A()
}

// fromConformal returns the geodetic latitude of a conformal one.
func (f *figure) fromConformal(sinChi, cosChi float64) geodesy.Angle {
	return geodesy.Atan2(sinChi, cosChi) + geodesy.Angle(f.toGeodetic.Sum(sinChi, cosChi))
}

// isometric returns the isometric latitude and the radius of the parallel.
func (f *figure) isometric(lat geodesy.Angle) (psi, parallelRadius float64) {
	sin, cos, perMetre := f.conformal(lat)
	return math.Copysign(math.Log((1+math.Abs(sin))/cos), sin), cos / perMetre
}

// fromIsometric returns the geodetic latitude of an isometric one.
func (f *figure) fromIsometric(psi float64) geodesy.Angle { return f.fromConformal(gudermannian(psi)) }

// gudermannian returns the sine and cosine of the spherical latitude whose isometric latitude is psi.
func gudermannian(psi float64) (sin, cos float64) {
	t := math.Exp(-math.Abs(psi))
	scale := 1 / (1 + t*t)
	return math.Copysign((1-t*t)*scale, psi), 2 * t * scale
}

// meridianArc is the distance from the equator, in metres.
func (f *figure) meridianArc(lat geodesy.Angle) float64 {
	sin, cos, _ := f.conformal(lat)
	return f.rectifyingRadius * (math.Atan2(sin, cos) + f.toRectifying.Sum(sin, cos))
}

// polarQ is Snyder's q at the pole: twice the ellipsoid's area over that of its equatorial sphere.
func (f *figure) polarQ() float64 { return 1 + (1-f.E2())*f.atanhOverE(1) }

// authalic returns the sine and cosine of the equal-area latitude, and the
// radius of the parallel. It works from the area beyond the parallel, which
// keeps the cosine accurate beside a pole.
func (f *figure) authalic(lat geodesy.Angle) (sinBeta, cosBeta, parallelRadius float64) {
	sin, cos := lat.Abs().Sincos()
	e2, versine := f.E2(), cos*cos/(1+sin)
	beyond := (versine*(1+e2*sin)/(1-e2*sin*sin) + (1-e2)*f.atanhOverE(versine/(1-e2*sin))) / f.polarQ()
	_, primeVertical := f.Radii(sin)
	return math.Copysign(1-beyond, float64(lat)), math.Sqrt(beyond * (2 - beyond)), primeVertical * math.Abs(cos)
}

// fromAuthalic returns the geodetic latitude of an equal-area one. The two
// differ by under e²/3 sin 2φ, so each round gains two digits or more.
func (f *figure) fromAuthalic(beta geodesy.Angle) geodesy.Angle {
	lat := beta
	for range 8 {
		sin, cos, _ := f.authalic(lat)
		lat += beta - geodesy.Atan2(sin, cos)
	}
	return lat
}

// solveInverse inverts a mapping by Newton's method, so that it is the exact
// inverse of the forward formulas rather than a second truncated series.
func (f *figure) solveInverse(m mapping, x, y, originArc float64) (lon, lat geodesy.Angle) {
	const nearPole = geodesy.RightAngle - 1e-9
	lat = geodesy.Angle((y + originArc) / f.rectifyingRadius)
	for range 40 {
		lat = max(-nearPole, min(lat, nearPole))
		gotX, gotY, j := m.forward(lon, lat)
		dx, dy, back := x-gotX, y-gotY, j.inverse()
		east, north := f.MetresPerRadian(lat, 0)
		lon += geodesy.Angle((back.EE*dx + back.EN*dy) / east)
		lat += geodesy.Angle((back.NE*dx + back.NN*dy) / north)
		if math.Abs(dx)+math.Abs(dy) < 1e-6 {
			break
		}
	}
	return lon, lat
}
