package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// cassini is the Cassini-Soldner projection in the series by which EPSG defines
// it. The series departs from the true projection by 1 mm at about 2° from the
// central meridian, and is refused beyond maxCassiniLon.
type cassini struct {
	figure
	originArc float64
}

const maxCassiniLon = 45 * geodesy.Degree

func newCassini(f figure, p Parameters) (mapping, error) {
	return &cassini{f, f.meridianArc(p.Lat0)}, nil
}

func (m *cassini) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	if lon.Abs() > maxCassiniLon {
		return math.NaN(), math.NaN(), j
	}
	sin, cos := lat.Sincos()
	meridian, primeVertical := m.Radii(sin)
	parallelRadius := primeVertical * cos
	l, l2 := float64(lon), float64(lon*lon)
	s2, c2, ep2 := sin*sin, cos*cos, m.E2()/(1-m.E2())
	doubleSin := 2 * sin * cos

	// x = r X and y = arc + r sin φ Y, where r is the parallel's radius and dr/dφ = -M sin φ.
	p, pSlope := 8*c2-s2+8*ep2*c2*c2, -doubleSin*(9+16*ep2*c2)
	q, qSlope := 5*c2-s2+6*ep2*c2*c2, -doubleSin*(6+12*ep2*c2)
	bigX, bigY := l*(1-l2*s2*(1.0/6+l2*p/120)), l2*(1.0/2+l2*q/24)
	xSlope, ySlope := -l*l2*(doubleSin*(1.0/6+l2*p/120)+s2*l2*pSlope/120), l2*l2*qSlope/24
	j = Jacobian{
		EE: 1 - l2*s2*(1.0/2+l2*p/24),
		EN: parallelRadius*xSlope/meridian - sin*bigX,
		NE: sin * l * (1 + l2*q/6),
		NN: 1 - s2*bigY + parallelRadius*(cos*bigY+sin*ySlope)/meridian,
	}
	return parallelRadius * bigX, m.meridianArc(lat) - m.originArc + parallelRadius*sin*bigY, j
}

func (m *cassini) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return m.solveInverse(m, x, y, m.originArc)
}
