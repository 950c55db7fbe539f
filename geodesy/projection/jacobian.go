package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Jacobian holds the grid metres that one metre on the ellipsoid moves a point:
// EN is the change of easting for a metre toward true north.
type Jacobian struct{ EE, EN, NE, NN float64 }

// conformalJacobian builds the Jacobian from k cos γ and k sin γ, for scale k and convergence γ.
func conformalJacobian(kCos, kSin float64) Jacobian { return Jacobian{kCos, -kSin, kSin, kCos} }

// MeridianScale is the scale toward north: the point scale factor of a conformal projection.
func (j Jacobian) MeridianScale() float64 { return math.Sqrt(j.EN*j.EN + j.NN*j.NN) }

// ParallelScale is the scale toward east.
func (j Jacobian) ParallelScale() float64 { return math.Sqrt(j.EE*j.EE + j.NE*j.NE) }

// Convergence is the angle from true north to grid north, clockwise:
// true azimuth = grid bearing + convergence.
func (j Jacobian) Convergence() geodesy.Angle { return geodesy.Atan2(-j.EN, j.NN) }

// Matrix extends the Jacobian with a height that stays as it is.
func (j Jacobian) Matrix() geodesy.Matrix {
	return geodesy.Matrix{{j.EE, j.EN, 0}, {j.NE, j.NN, 0}, {0, 0, 1}}
}

func (j Jacobian) inverse() Jacobian {
	k := 1 / (j.EE*j.NN - j.EN*j.NE)
	return Jacobian{k * j.NN, -k * j.EN, -k * j.NE, k * j.EE}
}

// scaled multiplies the columns, for east and for north.
func (j Jacobian) scaled(east, north float64) Jacobian {
	return Jacobian{j.EE * east, j.EN * north, j.NE * east, j.NN * north}
}

// Times returns the Jacobian of a map that is so many times as large.
func (j Jacobian) Times(factor float64) Jacobian {
	return Jacobian{EE: j.EE * factor, EN: j.EN * factor, NE: j.NE * factor, NN: j.NN * factor}
}
