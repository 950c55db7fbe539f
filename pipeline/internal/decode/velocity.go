package decode

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/schemas"
)

// Velocity reads a station's own, in metres a year.
type Velocity struct {
	Geocentric    bool
	Rates, Sigmas [3]Number
}

// FastestGround is in metres a year: Tonga moves at 0.24. Landslides and glaciers are faster.
const FastestGround = 0.25

var errPartVelocity = errors.New("the velocity has only some of its parts; fill in the rest, or leave them all empty")

func (v *Velocity) read(row *schemas.Row, velocity *geodesy.Velocity) error {
	*velocity = geodesy.Velocity{Geocentric: v.Geocentric}
	blank := -1
	for axis := range v.Rates {
		rate, known, err := v.Rates[axis].Read(row)
		if err != nil {
			return err
		}
		sigma, isStated, err := v.Sigmas[axis].ReadSigma(row)
		if err != nil {
			return err
		}
		if math.Abs(rate) > FastestGround {
			row.Doubt(v.Rates[axis].Header + " is faster than any plate moves; check the cell and its unit")
		}
		velocity.Known = velocity.Known || known
		velocity.Rate[axis], velocity.Sigma[axis] = orUnknown(rate, known), orUnknown(sigma, isStated && known)
		// A station may lack a vertical velocity.
		if !known && (axis < 2 || v.Geocentric) {
			blank = axis
		}
	}
	if velocity.Known && blank >= 0 {
		return v.Rates[blank].Fault(row, errPartVelocity)
	}
	return nil
}

func orUnknown(value float64, known bool) float64 {
	if known {
		return value
	}
	return math.NaN()
}
