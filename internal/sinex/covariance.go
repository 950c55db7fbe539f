package sinex

import (
	"cmp"
	"errors"
	"math"
)

var errSingular = errors.New("the SINEX file's normal matrix (INFO) is singular, so the stations have no covariance; export a constrained solution, or its covariance (COVA)")

// settleCovariance turns whichever matrix the file has into one, and holds it against the estimates' own sigmas.
func (f *file) settleCovariance() error {
	switch m := f.estimate; {
	case m == nil && f.normals != nil:
		f.solveNormals()
		return nil
	case m == nil:
		if len(f.Doubts) == 0 && len(f.stations) > 1 {
			f.doubt("it has no matrix (SOLUTION/MATRIX_ESTIMATE), so the stations have their sigmas alone, and no correlations")
		}
		return nil
	case m.form == correlation:
		m.fromCorrelation(f.sigmaOf)
	case m.form == information && !m.invert():
		return errSingular
	}
	f.matrix = f.estimate
	if f.matrix.lower == nil {
		f.doubt("it has more parameters than the limit of %d, so the covariance between its stations is left out", maxWhole)
	}
	switch odd := f.agreeWithSigmas(); {
	case odd == nil:
	case f.matrix.at(odd.index, odd.index) == 0:
		f.doubt("the matrix leaves out %s, and perhaps others, so those have their sigmas alone, and no correlations; check that the file is whole", odd.station.id)
	default:
		f.doubt("the matrix gives %s a sigma of %.3g, and its estimate says %.3g; the matrix is used, so check that the two belong together",
			odd.station.id, math.Sqrt(f.matrix.at(odd.index, odd.index)), odd.sigma)
	}
	return nil
}

// sigmaOf allows for programs that write 1 on the diagonal of a correlation matrix.
func (f *file) sigmaOf(index int, diagonal float64) float64 {
	if p := f.parameters[index]; p != nil && p.station != nil && diagonal == 1 && p.sigma > 0 {
		return p.sigma
	}
	return diagonal
}

// solveNormals is for a file that has the normal equations, which leave out the constraints and the variance factor.
// The result is kept only if it gives the estimates' own sigmas.
func (f *file) solveNormals() {
	m, constraint := f.normals, f.constraint
	factor := cmp.Or(f.varianceFactor, 1)
	m.change(func(_, _ int, term float64) float64 { return term / factor })
	if constraint != nil && constraint.form == correlation {
		constraint.fromCorrelation(func(_ int, diagonal float64) float64 { return diagonal })
	}
	if constraint != nil && constraint.size == m.size && (constraint.form == information || constraint.invert()) {
		m.change(func(i, j int, term float64) float64 { return term + constraint.at(i, j) })
	}
	if f.matrix = m; !m.invert() || f.agreeWithSigmas() != nil {
		f.matrix = nil
		f.doubt("its normal equations do not give the estimates' sigmas, so the stations have those alone, and no correlations; " +
			"export the covariance (SOLUTION/MATRIX_ESTIMATE)")
	}
}

// agreeWithSigmas applies the variance factor if the estimates' sigmas have it and the matrix lacks it.
// It returns a parameter on which the two still differ, or nil.
func (f *file) agreeWithSigmas() *parameter {
	odd := f.disagreement(1)
	if odd != nil && f.varianceFactor > 0 && f.disagreement(f.varianceFactor) == nil {
		f.matrix.change(func(_, _ int, term float64) float64 { return term * f.varianceFactor })
		return nil
	}
	return odd
}

func (f *file) disagreement(scale float64) *parameter {
	// A sigma may be printed with two or three digits.
	const tolerance = 0.02
	for _, s := range f.stations {
		for _, p := range s.parameters {
			if p == nil || p.sigma == 0 {
				continue
			}
			if math.Abs(math.Sqrt(scale*f.matrix.at(p.index, p.index))/p.sigma-1) > tolerance {
				return p
			}
		}
	}
	return nil
}

// Covariance implements schemas.Network.
func (s *Solution) Covariance(first, second int) (block [6][6]float64) {
	for a, p := range s.stations[first].parameters {
		for b, q := range s.stations[second].parameters {
			if p == nil || q == nil {
				continue
			}
			if s.matrix != nil {
				block[a][b] = s.matrix.at(p.index, q.index)
			}
			if p == q && block[a][b] == 0 {
				block[a][b] = p.sigma * p.sigma
			}
		}
	}
	return block
}
