package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// polyconic is the American polyconic projection, arranged so that the equator
// is no special case. The inverse converges within 60° of the central meridian.
type polyconic struct {
	figure
	originArc float64
}

func newPolyconic(f figure, p Parameters) (mapping, error) {
	return &polyconic{f, f.meridianArc(p.Lat0)}, nil
}

func (m *polyconic) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos := lat.Sincos()
	meridian, primeVertical := m.Radii(sin)
	parallelRadius := primeVertical * cos
	l := float64(lon)
	turn := l * sin
	sinTurn, cosTurn := math.Sincos(turn)

	// along is sin t / t and rise is (1 - cos t) / t², both finite at t = 0.
	along, rise := sinc(turn), sinc(turn/2)*sinc(turn/2)/2
	alongSlope := -turn / 3 * (1 - turn*turn/10)
	if math.Abs(turn) > 1e-3 {
		alongSlope = (cosTurn - along) / turn
	}
	bend := parallelRadius * l * l * cos / meridian
	j = Jacobian{EE: cosTurn, EN: bend*alongSlope - sinTurn, NE: sinTurn, NN: cosTurn + bend*(along-rise)}
	return parallelRadius * l * along, m.meridianArc(lat) - m.originArc + parallelRadius*l*turn*rise, j
}

func (m *polyconic) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return m.solveInverse(m, x, y, m.originArc)
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(x) / x
}
