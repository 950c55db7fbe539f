package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/trigpoint/trigpoint/geodesy"
)

// problem is a model that is linear in its parameters.
type problem struct {
	dimensions, parameters int
	// design fills in the displacement that one unit of each parameter gives a pair's source position.
	design func(pair *Pair, effects []geodesy.Vector)
	// observed is what the parameters are to account for.
	observed func(pair *Pair) geodesy.Vector
	// jacobian carries a source position's covariance to the target, once parameters are known.
	jacobian func(parameters []float64, pair *Pair) geodesy.Matrix
}

type solution struct {
	Assessment
	parameters []float64
	// errors are independent one-sigma errors of the parameters; nil with no redundancy.
	errors [][]float64
	// strain is each pair's share of the weighted sum of squares, were it left out.
	strain []float64
	misfit float64
}

var errDegenerate = errors.New("the common points are degenerate: their layout leaves the fit undetermined; spread them out, or choose a simpler method or a lower degree")

// fit weights the pairs if it can, and looks for blunders.
func (p *problem) fit(pairs []Pair) (*solution, error) {
	whiteners := slices.Repeat([]geodesy.Matrix{geodesy.Identity()}, len(pairs))
	s, err := p.solve(pairs, whiteners)
	if err != nil {
		return nil, err
	}
	scale := s.VarianceFactor
	if !slices.ContainsFunc(pairs, func(pair Pair) bool { return pair.FromCov == geodesy.Matrix{} && pair.ToCov == geodesy.Matrix{} }) {
		for i := range pairs {
			whiteners[i] = p.whitener(p.jacobian(s.parameters, &pairs[i]).Propagate(pairs[i].FromCov).Add(pairs[i].ToCov))
		}
		if s, err = p.solve(pairs, whiteners); err != nil {
			return nil, err
		}
		// Agreement better than the sigmas promise is luck; worse shows that they are too hopeful.
		s.Weighted, scale = true, max(s.VarianceFactor, 1)
	}
	for _, vector := range s.errors {
		for i := range vector {
			vector[i] *= math.Sqrt(scale)
		}
	}
	if s.Redundancy == 0 {
		s.errors = nil
	}
	p.flagOutliers(s, pairs, whiteners)
	return s, nil
}

// whitener is the inverse of a covariance's Cholesky factor.
func (p *problem) whitener(cov geodesy.Matrix) geodesy.Matrix {
	// A tenth of a millimetre keeps a direction that is given as exact from taking all the weight.
	const least = 1e-8
	factor := geodesy.Identity()
	for i := range p.dimensions {
		for j := 0; j <= i; j++ {
			rest := cov[i][j]
			for k := range j {
				rest -= factor[i][k] * factor[j][k]
			}
			if i == j {
				factor[i][i] = math.Sqrt(max(rest, least))
			} else {
				factor[i][j] = rest / factor[j][j]
			}
		}
	}
	return factor.Inverse()
}

// solve uses the singular value decomposition, whose U also gives every leave-one-out error without refitting.
func (p *problem) solve(pairs []Pair, whiteners []geodesy.Matrix) (*solution, error) {
	d := p.dimensions
	design, observed := mat.NewDense(d*len(pairs), p.parameters, nil), mat.NewVecDense(d*len(pairs), nil)
	effects, norms := make([]geodesy.Vector, p.parameters), make([]float64, p.parameters)
	for i := range pairs {
		p.design(&pairs[i], effects)
		for axis := range d {
			observed.SetVec(d*i+axis, p.observed(&pairs[i]).Dot(whiteners[i][axis]))
			for k, effect := range effects {
				value := effect.Dot(whiteners[i][axis])
				design.Set(d*i+axis, k, value)
				norms[k] += value * value
			}
		}
	}
	if !(slices.Min(norms) > 0) || math.IsInf(slices.Max(norms), 0) {
		return nil, errDegenerate
	}
	design.Apply(func(_, k int, value float64) float64 { return value / math.Sqrt(norms[k]) }, design)
	var svd mat.SVD
	if !svd.Factorize(design, mat.SVDThin) || !(svd.Cond() < 1e10) {
		return nil, errDegenerate
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	var weights, residuals mat.VecDense
	weights.MulVec(u.T(), observed)
	residuals.MulVec(&u, &weights)
	residuals.SubVec(observed, &residuals)

	s := &solution{parameters: make([]float64, p.parameters), misfit: mat.Dot(&residuals, &residuals)}
	for k, singular := range svd.Values(nil) {
		vector := make([]float64, p.parameters)
		for i := range vector {
			vector[i] = v.At(i, k) / (singular * math.Sqrt(norms[i]))
			s.parameters[i] += vector[i] * weights.AtVec(k)
		}
		s.errors = append(s.errors, vector)
	}
	if s.Redundancy = d*len(pairs) - p.parameters; s.Redundancy > 0 {
		s.VarianceFactor = s.misfit / float64(s.Redundancy)
	}
	for i := range pairs {
		s.check(&u, &residuals, d*i, d, whiteners[i].Inverse())
	}
	return s, nil
}

// check adds a pair's residual r, and its leave-one-out error (I - H)⁻¹ r, where H is its block of U Uᵀ.
func (s *solution) check(u *mat.Dense, residuals *mat.VecDense, first, dimensions int, unwhiten geodesy.Matrix) {
	free, residual := geodesy.Identity(), geodesy.Vector{}
	for a := range dimensions {
		residual[a] = residuals.AtVec(first + a)
		for b := range dimensions {
			free[a][b] -= mat.Dot(u.RowView(first+a), u.RowView(first+b))
		}
	}
	check, strain := Check{Residual: unwhiten.Apply(residual), LeftOut: nowhere}, 0.0
	if s.Redundancy >= dimensions && free.Determinant() > 1e-14 && min(free[0][0], free[1][1], free[2][2]) > 1e-9 {
		leftOut := free.Inverse().Apply(residual)
		check.LeftOut, strain = unwhiten.Apply(leftOut), leftOut.Dot(residual)
	}
	s.Checks, s.strain = append(s.Checks, check), append(s.strain, strain)
}

const (
	// falseAlarm is the chance that a fit with no blunder has any point flagged.
	falseAlarm = 0.01
	// maxRefits bounds the search; after that, all that still stand out are flagged together.
	maxRefits = 25
)

// flagOutliers tests the worst pair against the scatter of all the others, with
// Fisher's F. It then looks again without that pair, since a blunder drags its neighbours' residuals along.
func (p *problem) flagOutliers(whole *solution, pairs []Pair, whiteners []geodesy.Matrix) {
	pairs, whiteners = slices.Clone(pairs), slices.Clone(whiteners)
	original := make([]int, len(pairs))
	for i := range original {
		original[i] = i
	}
	for s, round := whole, 0; s != nil && s.Redundancy > p.dimensions; round++ {
		others := float64(s.Redundancy - p.dimensions)
		standsOut := func(i int) bool {
			// This is F's tail. gonum's quantile of F goes wrong with tens of thousands of degrees of freedom.
			remaining := max(0, min(1-s.strain[i]/s.misfit, 1))
			return s.Checks[i].LeftOut.Norm() > negligible && mathext.RegIncBeta(others/2, float64(p.dimensions)/2, remaining) < falseAlarm/float64(len(pairs))
		}
		worst := slices.Index(s.strain, slices.Max(s.strain))
		if worst < 0 || !standsOut(worst) {
			return
		}
		for i := range pairs {
			if i == worst || round == maxRefits && standsOut(i) {
				whole.Checks[original[i]].Outlier = true
			}
		}
		if round == maxRefits {
			return
		}
		pairs, whiteners, original = slices.Delete(pairs, worst, worst+1), slices.Delete(whiteners, worst, worst+1), slices.Delete(original, worst, worst+1)
		s, _ = p.solve(pairs, whiteners)
	}
}
