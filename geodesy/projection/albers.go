package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// albers is the equal-area conic projection, in closed formulas.
type albers struct {
	figure
	cone
	// (n × radius)² falls linearly with the sine of the authalic latitude.
	atEquator, slope float64
}

func newAlbers(f figure, p Parameters) (mapping, error) {
	sin1, _, radius1 := f.authalic(p.Lat1)
	sin2, _, radius2 := f.authalic(p.Lat2)
	area := f.A() * f.A() * f.polarQ()
	m := &albers{figure: f, cone: cone{n: math.Sin(float64(p.Lat1))}}
	if (p.Lat1 - p.Lat2).Abs() > tangentCone {
		m.n = (radius1*radius1 - radius2*radius2) / (area * (sin2 - sin1))
	}
	m.slope = m.n * area
	m.atEquator = radius1*radius1 + m.slope*sin1
	sin0, _, _ := f.authalic(p.Lat0)
	m.originRadius = m.radius(sin0)
	return m, checkCone(p)
}

func (m *albers) radius(sinBeta float64) float64 {
	return math.Sqrt(max(m.atEquator-m.slope*sinBeta, 0)) / m.n
}

func (m *albers) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, _, parallelRadius := m.authalic(lat)
	radius := m.radius(sin)
	scale := m.n * radius / parallelRadius
	return m.place(lon, radius, scale, 1/scale)
}

func (m *albers) inverse(x, y float64) (lon, lat geodesy.Angle) {
	lon, radius := m.locate(x, y)
	return lon, m.fromAuthalic(geodesy.Angle(math.Asin((m.atEquator - m.n*m.n*radius*radius) / m.slope)))
}
