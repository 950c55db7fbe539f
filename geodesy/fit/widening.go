package fit

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Widened returns the sigmas of distortion to state for a new point, such that the usual
// ellipse and interval hold it with that probability although the distortion was only estimated.
func (d *Distortion) Widened(probability float64) (horizontal, vertical float64) {
	// These are the chances that a normal error lies beyond so many sigmas, in a plane and along a line.
	beyondEllipse := func(sigmas float64) float64 { return math.Exp(-sigmas * sigmas / 2) }
	beyondInterval := func(sigmas float64) float64 { return math.Erfc(sigmas / math.Sqrt2) }
	horizontal = d.Horizontal.bound(1-probability, beyondEllipse) / geodesy.EllipseFactor(probability)
	vertical = d.Vertical.bound(1-probability, beyondInterval) / geodesy.IntervalFactor(probability)
	return horizontal, vertical
}

// bound is the size that a new point's distortion exceeds with the given chance.
//
// The true variance is f Observed² / χ² - Given², or 0 if that is less, where χ² has f degrees of freedom
// (Weerahandi's generalised pivot). With nothing Given, the bound is exactly that of Student's t, or of Fisher's F.
func (s *Scatter) bound(chance float64, beyond func(sigmas float64) float64) float64 {
	if s.Observed == 0 || s.Freedom == 0 {
		return 0
	}
	sigmas, weights := s.possibleSigmas()
	// The bisection is of the logarithm, since one degree of freedom allows very large bounds.
	least := s.Observed * 1e-6
	low, high := least, s.Observed*1e12
	for range 26 {
		middle, exceeded := math.Sqrt(low*high), 0.0
		for i, sigma := range sigmas {
			exceeded += weights[i] * beyond(middle/sigma)
		}
		if exceeded > chance {
			low = middle
		} else {
			high = middle
		}
	}
	return low - least
}

// possibleSigmas lists what the distortion could be if it is not 0, with their probabilities.
func (s *Scatter) possibleSigmas() (sigmas, weights []float64) {
	// The nodes are evenly spaced in u = ln(χ²/f), whose density is as exp(f (u - eᵘ + 1) / 2). They reach to where that is below e⁻²⁰.
	const nodes = 150
	width := math.Sqrt(2 / s.Freedom)
	first, last := -7*width-40/s.Freedom, math.Log1p(7*width+40/s.Freedom)
	total := 0.0
	for i := range nodes {
		u := first + (last-first)*float64(i)/(nodes-1)
		weight := math.Exp(s.Freedom * (u - math.Expm1(u)) / 2)
		variance := s.Observed*s.Observed*math.Exp(-u) - s.Given*s.Given
		total += weight
		if variance > 0 {
			sigmas, weights = append(sigmas, math.Sqrt(variance)), append(weights, weight)
		}
	}
	for i := range weights {
		weights[i] /= total
	}
	return sigmas, weights
}
