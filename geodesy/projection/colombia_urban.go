package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// colombiaUrban is the plane of a Colombian city, raised to the city's height. Its formulas are
// the first terms of a series, and define it; they are refused beyond maxUrbanReach from the origin.
type colombiaUrban struct {
	figure
	originLat geodesy.Angle
	height    float64
	// originRadius is the meridian's. eastScale is EPSG's A, and bend its B.
	originRadius, eastScale, bend float64
}

const maxUrbanReach = 20 * geodesy.Degree

func newColombiaUrban(f figure, p Parameters) (mapping, error) {
	sin, cos := p.Lat0.Sincos()
	meridian, primeVertical := f.Radii(sin)
	return &colombiaUrban{
		figure: f, originLat: p.Lat0, height: p.Height,
		originRadius: meridian, eastScale: 1 + p.Height/primeVertical, bend: sin / cos / (2 * meridian * primeVertical),
	}, nil
}

func (m *colombiaUrban) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	if max(lon.Abs(), (lat-m.originLat).Abs()) > maxUrbanReach {
		return math.NaN(), math.NaN(), j
	}
	sin, cos := lat.Sincos()
	meridian, primeVertical := m.Radii(sin)
	middleRadius, _ := m.Radii(math.Sin(float64(lat+m.originLat) / 2))
	// The Jacobian takes this as constant, which is right to 1e-8.
	northScale := (1 + m.height/middleRadius) * m.originRadius
	arc, arcSlope := primeVertical*cos*float64(lon), -sin*float64(lon)
	j = Jacobian{
		EE: m.eastScale,
		EN: m.eastScale * arcSlope,
		NE: northScale * 2 * m.bend * arc,
		NN: northScale * (1/meridian + 2*m.bend*arc*arcSlope),
	}
	return m.eastScale * arc, northScale * (float64(lat-m.originLat) + m.bend*arc*arc), j
}

func (m *colombiaUrban) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return m.solveInverse(m, x, y, m.meridianArc(m.originLat))
}
