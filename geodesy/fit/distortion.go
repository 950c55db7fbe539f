package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/distortion"
)

// Distortion is what a fit has learnt about the part of the truth that its model lacks.
type Distortion struct {
	// Vertical is the zero value where heights were not observed.
	Horizontal, Vertical Scatter
	// GivenErrors are the independent one-sigma errors of the parameters that the pairs' own covariance causes.
	GivenErrors [][]float64
	// Reach is as in geodesy.Locality.
	Reach float64
}

// Scatter is what the residuals show along the two level axes, or along the vertical.
type Scatter struct {
	// Observed is the sigma of one coordinate, by the residuals, and Given the part of it that the pairs' own covariance explains.
	Observed, Given float64
	// Freedom is the degrees of freedom of Observed. Unequal weights make them fewer, and not whole.
	Freedom float64
	// Errors are those of the parameters that one metre of distortion at the common points causes.
	Errors [][]float64
}

// Sigma is the best estimate of the distortion, in metres.
func (s *Scatter) Sigma() float64 { return math.Sqrt(max(s.Observed*s.Observed-s.Given*s.Given, 0)) }

// Errors returns those of the parameters, were the distortion that large. There are no more of them than parameters.
func (d *Distortion) Errors(horizontal, vertical float64) [][]float64 {
	var all []float64
	count := 0
	add := func(errors [][]float64, scale float64) {
		for _, vector := range errors {
			count = len(vector)
			for _, value := range vector {
				all = append(all, value*scale)
			}
		}
	}
	add(d.GivenErrors, 1)
	add(d.Horizontal.Errors, horizontal)
	add(d.Vertical.Errors, vertical)
	if count == 0 {
		return nil
	}
	if len(all) > count*count {
		// Rᵀ R is the same covariance, with none of the digits lost that forming it would lose.
		var qr mat.QR
		var r mat.Dense
		qr.Factorize(mat.NewDense(len(all)/count, count, all))
		qr.RTo(&r)
		all = r.RawMatrix().Data[:count*count]
	}
	return slices.Collect(slices.Chunk(all, count))
}

// estimatedErrors returns nil for a fit that has no Distortion.
func (d *Distortion) estimatedErrors() [][]float64 {
	if d == nil {
		return nil
	}
	return d.Errors(d.Horizontal.Sigma(), d.Vertical.Sigma())
}

// restate puts every error of the parameters into another form.
func (d *Distortion) restate(form func([]float64) []float64) {
	for _, errors := range [][][]float64{d.GivenErrors, d.Horizontal.Errors, d.Vertical.Errors} {
		for i := range errors {
			errors[i] = form(errors[i])
		}
	}
}

// reachPerRadius is the reach of what a least-squares fit leaves, over its points' RMS distance from their centre.
// It and the next are calibrated on national grids; see docs/uncertainty.md.
const reachPerRadius = 0.35

// statedPerMeasured allows for a stated accuracy being a cautious figure, where a fit's distortion is a measured one.
const statedPerMeasured = 0.6

// setReach takes the reach that the points' layout suggests. Over a continent it is no more than that of any old network.
func (d *Distortion) setReach(byLayout float64) {
	d.Reach = min(byLayout, statedPerMeasured*distortion.Reach(d.Horizontal.Observed))
}

// radius is the points' RMS distance from their centre, on the target's side.
func radius(pairs []Pair) float64 {
	_, targets := sides(pairs)
	middle, sum := centroid(targets), 0.0
	for _, target := range targets {
		offset := target.Sub(middle)
		sum += offset.Dot(offset)
	}
	return math.Sqrt(sum / float64(len(targets)))
}

var horizontalAxes, verticalAxis = geodesy.Diagonal(1, 1, 0), geodesy.Diagonal(0, 0, 1)

// measure estimates two variances, level and vertical, by the method of moments. Each depends
// a little on the other, and on itself through the weights, so they are found in turn until they settle.
// It returns nil with no redundancy.
func (s *solution) measure(given covariance, observedAxes int) *Distortion {
	if s.Redundancy == 0 {
		return nil
	}
	const mostRounds, settled = 12, 1e-2
	d := &Distortion{}
	hasVertical := observedAxes == 3
	for round := range mostRounds {
		horizontal, vertical := d.Horizontal.Sigma(), d.Vertical.Sigma()
		if round == 0 {
			// Starting high weights all points alike.
			horizontal = mat.Norm(s.residuals, math.Inf(1))
		}
		d.Horizontal = s.scatter(horizontalAxes, horizontal, given.plus(verticalAxis.Scale(vertical*vertical)))
		if hasVertical {
			d.Vertical = s.scatter(verticalAxis, vertical, given.plus(horizontalAxes.Scale(math.Pow(d.Horizontal.Sigma(), 2))))
		}
		change := math.Abs(d.Horizontal.Sigma()-horizontal) + math.Abs(d.Vertical.Sigma()-vertical)
		if round > 0 && change <= settled*(horizontal+vertical) {
			break
		}
	}
	if hasVertical && d.Vertical.Freedom == 0 {
		// Three heights fix a level and two tilts, and show nothing of their own error.
		d.Vertical = d.Horizontal
	}
	return d
}

// setErrors gives a Distortion the errors of this solution's parameters.
func (s *solution) setErrors(d *Distortion, given covariance) {
	points := len(given.own)
	d.GivenErrors = s.errorsFrom(given)
	d.Horizontal.Errors = s.errorsFrom(uniform(points, given.axes, horizontalAxes))
	if d.Vertical.Freedom > 0 {
		d.Vertical.Errors = s.errorsFrom(uniform(points, given.axes, verticalAxis))
	}
}

// scatter sets the weighted squares of the residuals along some axes against what the other errors would
// leave there. With equal weights it is the usual variance of unit weight. It is the zero value if those axes have no redundancy.
func (s *solution) scatter(along geodesy.Matrix, sigma float64, others covariance) Scatter {
	// Any distortion at all sets the weights of points that have no other error.
	variance := max(sigma*sigma, leastVariance*leastVariance)
	total := others.plus(along.Scale(variance))
	weights := make([]float64, others.axes*len(others.own))
	squares := 0.0
	for row := range weights {
		axis := row % others.axes
		// The inverse square of the variance is the weight of restricted maximum likelihood.
		own := along.Mul(total.own[row/others.axes])
		sum := own[0][0] + own[1][1] + own[2][2]
		weights[row] = along[axis][axis] / (sum * sum)
		squares += weights[row] * math.Pow(s.residuals.At(row, 0), 2)
	}
	perUnit, unitSpread := s.moments(uniform(len(others.own), others.axes, along), weights)
	if along == verticalAxis && s.redundancyAlong(2, others.axes) < 0.5 || !(perUnit > 0) {
		return Scatter{}
	}
	explained, _ := s.moments(others, weights)
	mean, spread := s.moments(total, weights)
	// Satterthwaite (1946): the degrees of freedom of the χ² that has the same mean and variance.
	// The distortion may be far larger than it seems, so those of distortion alone count if they are fewer.
	freedom := min(mean*mean/spread, perUnit*perUnit/unitSpread, float64(s.Redundancy))
	if !(freedom > 1) {
		freedom = 1
	}
	return Scatter{Observed: math.Sqrt(squares / perUnit), Given: math.Sqrt(max(explained, 0) / perUnit), Freedom: freedom}
}

// redundancyAlong sums the redundancy numbers of one axis of all points.
func (s *solution) redundancyAlong(axis, axes int) (sum float64) {
	rows, _ := s.design.Dims()
	for row := axis; row < rows; row += axes {
		sum += 1 - mat.Dot(s.design.RowView(row), s.gain.RowView(row))
	}
	return sum
}

// moments returns tr(Ω C) and tr(Ω C Ω C), where Ω has the weights on its diagonal and C is the residuals' covariance.
// For observations of covariance S and a gain G, that is S + B K Bᵀ, with B = [A, S G] and K = [Gᵀ S G, -I; -I, 0],
// so nothing as large as C need be formed.
func (s *solution) moments(observations covariance, weights []float64) (first, second float64) {
	_, count := s.design.Dims()
	spread := observations.times(s.gain)
	var b, weighted mat.Dense
	b.Augment(s.design, spread)
	weighted.Apply(func(row, _ int, value float64) float64 { return weights[row] * value }, &b)
	k := mat.NewDense(2*count, 2*count, nil)
	k.Copy(product(s.gain.T(), spread))
	for i := range count {
		k.Set(i, count+i, -1)
		k.Set(count+i, i, -1)
	}
	observations.each(func(row, column int, term float64) {
		if row == column {
			first += weights[row] * term
		}
		second += weights[row] * weights[column] * term * term
	})
	reduced := product(k, product(b.T(), &weighted))
	mixed := product(k, product(weighted.T(), observations.times(&weighted)))
	return first + mat.Trace(reduced), second + 2*mat.Trace(mixed) + mat.Trace(product(reduced, reduced))
}

// errorsFrom returns the independent errors of the parameters that those of the observations cause.
func (s *solution) errorsFrom(observations covariance) [][]float64 {
	return independentErrors(product(s.gain.T(), observations.times(s.gain)).RawMatrix().Data, s.basis)
}

// independentErrors takes the terms of a covariance in some basis, and returns the vectors whose squares sum to it.
func independentErrors(terms []float64, basis mat.Matrix) (errors [][]float64) {
	count, _ := basis.Dims()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(count, terms), true) {
		return nil
	}
	var directions mat.Dense
	eigen.VectorsTo(&directions)
	for k, variance := range eigen.Values(nil) {
		if variance > 0 {
			var vector mat.VecDense
			vector.MulVec(basis, directions.ColView(k))
			vector.ScaleVec(math.Sqrt(variance), &vector)
			errors = append(errors, vector.RawVector().Data)
		}
	}
	return errors
}
