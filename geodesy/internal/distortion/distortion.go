// Package distortion says how far the error of a transformation is shared between points.
// docs/uncertainty.md has the evidence for its constants.
package distortion

import "math"

// growth is the power of a line's length by which its error grows. Old networks are nearly smooth, so it is nearly 1.
const growth = 0.92

// Correlation is that of two points' errors. It is a powered exponential,
// which gives a valid covariance for any set of points so long as the power is at most 2.
func Correlation(distance, reach float64) float64 {
	return math.Exp(-math.Pow(distance/reach, 2*growth))
}

const (
	// errorOfAKilometre is that of each axis of a 1 km line, in metres, through a transformation stated to 1 m.
	errorOfAKilometre = 0.0146
	// coarseness is the power of the stated accuracy by which that grows. It is small because
	// a coarse transformation mostly covers more ground, of a network that is hardly worse.
	coarseness = 0.4
	// shortestReach is in metres. An accurate transformation errs between the stations that it was made from.
	shortestReach = 25e3
	// FrameReach serves for velocities, and between satellite frames, which have no distortion of their own.
	FrameReach = 1000e3
)

// Reach is the distance at which the correlation of a stated accuracy has fallen to 1/e, in metres.
func Reach(accuracy float64) float64 {
	// On a short line, an axis errs by √2 accuracy (length / reach)^growth.
	ratio := math.Sqrt2 * math.Pow(math.Abs(accuracy), 1-coarseness) / errorOfAKilometre
	return max(1e3*math.Pow(ratio, 1/growth), shortestReach)
}
