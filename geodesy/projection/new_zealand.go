package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// newZealandMapGrid is Reilly's complex polynomial of the isometric coordinates, as defined in the
// Department of Lands and Survey's Technical Circular 1973/32. The polynomial folds
// over beyond the country, so it is refused further than maxNewZealandReach from the origin.
type newZealandMapGrid struct {
	figure
	originLat geodesy.Angle
}

const maxNewZealandReach = 15 * geodesy.Degree

// The coefficients of the powers from the first up. newZealandIsometric leads from the
// latitude, in units of 100,000 arc-seconds from the origin, to the isometric latitude.
var (
	newZealandIsometric = [...]float64{
		0.6399175073, -0.1358797613, 0.063294409, -0.02526853, 0.0117879, -0.0055161, 0.0026906, -0.001333, 0.00067, -0.00034,
	}
	newZealandPlane = [...]complex128{
		0.7557853228, 0.249204646 + 0.003371507i, -0.001541739 + 0.041058560i,
		-0.10162907 + 0.01727609i, -0.26623489 - 0.36249218i, -0.6870983 - 1.1651967i,
	}
)

func newNewZealandMapGrid(f figure, p Parameters) (mapping, error) {
	return &newZealandMapGrid{f, p.Lat0}, nil
}

// powerSeries has no constant term.
func powerSeries[T float64 | complex128](coefficients []T, x T) (value, slope T) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		value += coefficients[i]
		slope = slope*x + value
		value *= x
	}
	return value, slope
}

func (m *newZealandMapGrid) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	if max(lon.Abs(), (lat-m.originLat).Abs()) > maxNewZealandReach {
		return math.NaN(), math.NaN(), j
	}
	psi, _ := powerSeries(newZealandIsometric[:], float64((lat-m.originLat)/(1e5*geodesy.ArcSecond)))
	z, slope := powerSeries(newZealandPlane[:], complex(psi, float64(lon)))
	parallelRadius, _ := m.MetresPerRadian(lat, 0)
	scale := m.A() / parallelRadius
	return m.A() * imag(z), m.A() * real(z), conformalJacobian(scale*real(slope), -scale*imag(slope))
}

func (m *newZealandMapGrid) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return m.solveInverse(m, x, y, m.meridianArc(m.originLat))
}
