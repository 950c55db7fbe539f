package geodesy

import "math"

// Ellipse is the one-sigma error ellipse of a horizontal position.
type Ellipse struct {
	SemiMajor, SemiMinor float64
	// Azimuth is that of the major axis, clockwise from north, from 0° up to 180°.
	Azimuth Angle
}

// ErrorEllipse returns the ellipse of a covariance whose first two axes are east and north.
func ErrorEllipse(cov *Matrix) Ellipse {
	mean, half, en := (cov[0][0]+cov[1][1])/2, (cov[1][1]-cov[0][0])/2, cov[0][1]
	spread := math.Sqrt(half*half + en*en)
	ellipse := Ellipse{SemiMajor: math.Sqrt(mean + spread), SemiMinor: math.Sqrt(max(mean-spread, 0))}
	// A circle has no major axis; rounding errors must not invent one.
	if spread > 1e-12*mean {
		if ellipse.Azimuth = Atan2(en, half) / 2; ellipse.Azimuth < 0 {
			ellipse.Azimuth += HalfTurn
		}
	}
	return ellipse
}

// Covariance is the horizontal covariance that the ellipse stands for.
func (e Ellipse) Covariance() Matrix {
	sin, cos := e.Azimuth.Sincos()
	major, minor := Vector{sin, cos}.Scale(e.SemiMajor), Vector{cos, -sin}.Scale(e.SemiMinor)
	return major.Outer(major).Add(minor.Outer(minor))
}

// EllipseFactor is how much a one-sigma ellipse must grow to hold the position
// with the given probability: 2.4477 for 0.95.
func EllipseFactor(probability float64) float64 { return math.Sqrt(-2 * math.Log1p(-probability)) }

// IntervalFactor is the same for a single coordinate: 1.9600 for 0.95.
func IntervalFactor(probability float64) float64 { return math.Sqrt2 * math.Erfinv(probability) }
