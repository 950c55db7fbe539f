package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/trigpoint/trigpoint/geodesy"
)

// HeightPair is a common point that has a height on both sides.
type HeightPair struct {
	// At is its easting and northing on the source's plane.
	At [2]float64
	// Change is the target's height less the source's. Its Variance is 0 if that is unknown.
	Change, Variance float64
}

// HeightChange is a change of height that is constant, or tilts across the source's plane.
type HeightChange struct {
	Centre [2]float64
	// Parameters are the change at the centre in metres and, for a tilt, its slopes toward east and north.
	Parameters []float64
	// Errors are independent one-sigma errors of the parameters.
	Errors [][]float64
}

func (h *HeightChange) terms(at [2]float64) [3]float64 {
	return [3]float64{1, at[0] - h.Centre[0], at[1] - h.Centre[1]}
}

// At gives the change at a place on the source's plane.
func (h *HeightChange) At(at [2]float64) float64 {
	terms := h.terms(at)
	return floats.Dot(h.Parameters, terms[:len(h.Parameters)])
}

// Apply changes the height of a point on the source's plane. The sign is negative on the way back.
func (h *HeightChange) Apply(p *geodesy.Point, sign float64, source string) {
	at := [2]float64(p.Coord[:2])
	p.Coord[2] += sign * h.At(at)
	if len(h.Parameters) > 1 && p.Known == geodesy.KnownAll {
		p.Propagate(&geodesy.Matrix{{1, 0, 0}, {0, 1, 0}, {sign * h.Parameters[1], sign * h.Parameters[2], 1}})
	}
	var effects [3]geodesy.Vector
	terms := h.terms(at)
	for k, errors := range h.Errors {
		effects[k][2] = sign * floats.Dot(errors, terms[:len(errors)])
	}
	p.AddError(source, effects[:len(h.Errors)]...)
}

var (
	errNoHeights      = errors.New("no common point has a height on both sides; fill them in, or fit without heights")
	errTiltNeedsThree = errors.New("a tilt needs the heights of three points that are not in a line; add some, or fit a shift")
)

// FitHeights is by least squares, with weights if every pair has a variance. Its checks have only a third component.
func FitHeights(pairs []HeightPair, tilts bool) (*HeightChange, *Assessment, error) {
	s, err := solveHeights(pairs, tilts)
	if err != nil {
		return nil, nil, err
	}
	count := len(s.Parameters)
	assessment := &Assessment{Redundancy: len(pairs) - count, Weighted: s.isWeighted}
	for i, residual := range s.residuals {
		check := Check{Residual: geodesy.Vector{2: residual}, LeftOut: geodesy.Vector{2: math.NaN()}}
		if free := 1 - s.leverages[i]; free > 1e-9 {
			check.LeftOut[2] = residual / free
		}
		assessment.Checks = append(assessment.Checks, check)
	}
	if assessment.Redundancy > 0 {
		assessment.VarianceFactor = s.misfit / float64(assessment.Redundancy)
		assessment.Distortion = s.distortion(pairs)
		s.Errors = assessment.Distortion.estimatedErrors()
		flagHeightOutliers(pairs, tilts, assessment.Checks)
	}
	return &s.HeightChange, assessment, nil
}

type heightSolution struct {
	HeightChange
	isWeighted bool
	// gain takes the pairs' changes to the parameters.
	design, gain                  *mat.Dense
	weights, residuals, leverages []float64
	misfit                        float64
}

func solveHeights(pairs []HeightPair, tilts bool) (*heightSolution, error) {
	count := 1
	if tilts {
		count = 3
	}
	if len(pairs) == 0 {
		return nil, errNoHeights
	}
	s := &heightSolution{isWeighted: !slices.ContainsFunc(pairs, func(pair HeightPair) bool { return pair.Variance <= 0 })}
	for _, pair := range pairs {
		floats.AddScaled(s.Centre[:], 1/float64(len(pairs)), pair.At[:])
	}
	s.design, s.gain = mat.NewDense(len(pairs), count, nil), mat.NewDense(count, len(pairs), nil)
	weighed, changes := mat.NewDense(len(pairs), count, nil), mat.NewVecDense(len(pairs), nil)
	for i, pair := range pairs {
		terms, weight := s.terms(pair.At), 1.0
		if s.isWeighted {
			weight = 1 / pair.Variance
		}
		s.design.SetRow(i, terms[:count])
		weighed.SetRow(i, floats.ScaleTo(make([]float64, count), weight, terms[:count]))
		changes.SetVec(i, pair.Change)
		s.weights = append(s.weights, weight)
	}
	var normal mat.Dense
	normal.Mul(weighed.T(), s.design)
	if tilts && isInLine(s.design) || s.gain.Solve(&normal, weighed.T()) != nil {
		return nil, errTiltNeedsThree
	}
	var parameters mat.VecDense
	parameters.MulVec(s.gain, changes)
	s.Parameters = parameters.RawVector().Data
	for i, pair := range pairs {
		residual := pair.Change - s.At(pair.At)
		s.residuals, s.leverages = append(s.residuals, residual), append(s.leverages, mat.Dot(s.design.RowView(i), s.gain.ColView(i)))
		s.misfit += s.weights[i] * residual * residual
	}
	return s, nil
}

// isInLine reports points whose spread across their line is under a thousandth of that along it.
func isInLine(design *mat.Dense) bool {
	east, north := design.ColView(1), design.ColView(2)
	ee, en, nn := mat.Dot(east, east), mat.Dot(east, north), mat.Dot(north, north)
	return !(ee*nn-en*en > 1e-6*(ee+nn)*(ee+nn))
}

// distortion sets the residuals' sum of squares equal to its expectation. With R = I - design × gain,
// and errors of variance vᵢ at the pairs, that is Σ vᵢ |Rᵢ|², where Rᵢ is a column of R.
func (s *heightSolution) distortion(pairs []HeightPair) *Distortion {
	var moments mat.Dense
	moments.Mul(s.design.T(), s.design)
	d, meanVariance := new(Distortion), meanKnownVariance(pairs)
	var perUnit, given float64
	var onPlane []Pair
	for i, pair := range pairs {
		column, variance := s.gain.ColView(i), pair.Variance
		if variance <= 0 {
			variance = meanVariance
		}
		share := 1 - 2*s.leverages[i] + mat.Inner(column, &moments, column)
		perUnit, given = perUnit+share, given+share*variance
		effects := mat.Col(nil, i, s.gain)
		d.Vertical.Errors = append(d.Vertical.Errors, effects)
		d.GivenErrors = append(d.GivenErrors, floats.ScaleTo(make([]float64, len(effects)), math.Sqrt(variance), effects))
		onPlane = append(onPlane, Pair{To: geodesy.Vector{pair.At[0], pair.At[1]}})
	}
	d.GivenErrors, d.Vertical.Errors = d.Errors(0, 0), (&Distortion{Vertical: d.Vertical}).Errors(0, 1)
	d.Vertical.Observed, d.Vertical.Given = math.Sqrt(floats.Dot(s.residuals, s.residuals)/perUnit), math.Sqrt(given/perUnit)
	d.Vertical.Freedom, d.Reach = float64(len(pairs)-len(s.Parameters)), max(reachPerRadius*radius(onPlane), 1)
	return d
}

func meanKnownVariance(pairs []HeightPair) float64 {
	var sum, count float64
	for _, pair := range pairs {
		if pair.Variance > 0 {
			sum, count = sum+pair.Variance, count+1
		}
	}
	return sum / max(count, 1)
}

// flagHeightOutliers makes the test of flagOutliers, for one axis.
func flagHeightOutliers(pairs []HeightPair, tilts bool, checks []Check) {
	left := make([]*Check, len(checks))
	for i := range checks {
		left[i] = &checks[i]
	}
	for range maxRefits {
		s, err := solveHeights(pairs, tilts)
		if err != nil || len(pairs) < len(s.Parameters)+2 {
			return
		}
		strains := make([]float64, len(pairs))
		for i, residual := range s.residuals {
			strains[i] = s.weights[i] * residual * residual / max(1-s.leverages[i], 1e-9)
		}
		worst := floats.MaxIdx(strains)
		if math.Abs(s.residuals[worst]) <= negligible {
			return
		}
		remaining := max(0, min(1-strains[worst]/s.misfit, 1))
		if mathext.RegIncBeta(float64(len(pairs)-len(s.Parameters)-1)/2, 0.5, remaining) >= falseAlarm/float64(len(pairs)) {
			return
		}
		left[worst].Outlier = true
		pairs, left = slices.Delete(slices.Clone(pairs), worst, worst+1), slices.Delete(left, worst, worst+1)
	}
}
