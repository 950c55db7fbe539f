package fit

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
)

const (
	// falseAlarm is the chance that a fit with no blunder has any point flagged.
	falseAlarm = 0.01
	// maxRefits bounds the search; after that, all that still stand out are flagged together.
	maxRefits = 25
)

// flagOutliers tests the worst pair against the scatter of all the others, with
// Fisher's F. It then looks again without that pair, since a blunder drags its neighbours' residuals along.
func (p *problem) flagOutliers(whole *solution, e equations) {
	axes := p.observedAxes()
	original := make([]int, len(p.Pairs))
	for i := range original {
		original[i] = i
	}
	for s, round := whole, 0; s != nil && s.Redundancy > axes; round++ {
		standsOut := func(i int) bool {
			// This is F's tail. gonum's quantile of F goes wrong with tens of thousands of degrees of freedom.
			remaining := max(0, min(1-s.strain[i]/s.misfit, 1))
			chance := func() float64 { return mathext.RegIncBeta(float64(s.Redundancy-axes)/2, float64(axes)/2, remaining) }
			return s.Checks[i].LeftOut.Norm() > negligible && chance() < falseAlarm/float64(len(original))
		}
		worst := slices.Index(s.strain, slices.Max(s.strain))
		if worst < 0 || !standsOut(worst) {
			return
		}
		for i := range original {
			if i == worst || round == maxRefits && standsOut(i) {
				whole.Checks[original[i]].Outlier = true
			}
		}
		if round == maxRefits {
			return
		}
		e, original = e.without(worst), slices.Delete(original, worst, worst+1)
		s, _ = p.solve(e)
	}
}

// without leaves out a point.
func (e equations) without(point int) equations {
	axes := e.weights.axes
	cut := func(m *mat.Dense) *mat.Dense {
		raw := m.RawMatrix()
		before, after := raw.Data[:axes*point*raw.Stride], raw.Data[axes*(point+1)*raw.Stride:]
		return mat.NewDense(raw.Rows-axes, raw.Cols, slices.Concat(before, after))
	}
	return equations{cut(e.design), cut(e.observed), e.weights.without(point)}
}
