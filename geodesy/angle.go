// Package geodesy holds the mathematics that every coordinate operation
// shares: ellipsoids, points with their covariance, and the steps that move
// them. It knows nothing of tables or files.
package geodesy

import "math"

// Angle is a plane angle in radians.
type Angle float64

// Common angles. Multiply to make one: 46.5 * Degree.
const (
	Degree     Angle = math.Pi / 180
	ArcSecond  Angle = Degree / 3600
	RightAngle Angle = math.Pi / 2
	HalfTurn   Angle = math.Pi
	FullTurn   Angle = 2 * math.Pi
)

// Degrees makes an Angle from decimal degrees.
func Degrees(degrees float64) Angle { return Angle(degrees) * Degree }

// Atan2 is the angle whose sine and cosine are proportional to y and x.
func Atan2(y, x float64) Angle { return Angle(math.Atan2(y, x)) }

// Degrees is the angle in decimal degrees.
func (a Angle) Degrees() float64 { return float64(a) * (180 / math.Pi) }

// ArcSeconds is the angle in seconds of arc.
func (a Angle) ArcSeconds() float64 { return float64(a / ArcSecond) }

// Sincos returns the sine and the cosine.
func (a Angle) Sincos() (sin, cos float64) { return math.Sincos(float64(a)) }

// Abs is the angle without its sign.
func (a Angle) Abs() Angle { return Angle(math.Abs(float64(a))) }

// Signed is the same direction between -180° and 180°.
func (a Angle) Signed() Angle {
	// The allowance keeps a longitude of 180° that gained a rounding error on its own side.
	if a.Abs() <= HalfTurn+1e-14 {
		return a
	}
	return Angle(math.Remainder(float64(a), float64(FullTurn)))
}

// Positive is the same direction from 0° up to 360°.
func (a Angle) Positive() Angle {
	if a = a.Signed(); a < 0 {
		return a + FullTurn
	}
	return a
}
