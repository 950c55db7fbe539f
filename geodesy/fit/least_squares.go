package fit

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/trigpoint/trigpoint/geodesy"
)

// problem is a model that is linear in its parameters. It is solved along each point's east, north and up.
type problem struct {
	*Common
	// axes counts those that are fitted.
	axes, parameters int
	// level counts the parameters that positions alone determine, where heights are fitted but not observed. Otherwise it is 0.
	level int
	// frame turns the coordinates' axes to a pair's own.
	frame func(pair *Pair) geodesy.Matrix
	// design fills in the displacement that one unit of each parameter gives a pair's source position.
	design func(pair *Pair, effects []geodesy.Vector)
	// observed is what the parameters are to account for.
	observed func(pair *Pair) geodesy.Vector
	// jacobian carries a source position's covariance to the target, once parameters are known.
	jacobian func(parameters []float64, pair *Pair) geodesy.Matrix
}

// observedAxes counts those that are evidence of the fit's accuracy.
func (p *problem) observedAxes() int {
	if p.level > 0 {
		return 2
	}
	return p.axes
}

// equations are A x = y, with the covariance that weights them.
type equations struct {
	design, observed *mat.Dense
	weights          covariance
}

// solution is held in a basis of the parameters in which their weighted normal matrix is the identity.
type solution struct {
	Assessment
	parameters []float64
	// basis has a column for each of its vectors.
	basis *mat.Dense
	// design is A in that basis, and the transpose of gain takes observations to parameters in it.
	design, gain *mat.Dense
	residuals    *mat.Dense
	// strain is each pair's share of the weighted sum of squares, were it left out.
	strain []float64
	misfit float64
}

var errDegenerate = errors.New("the common points are degenerate: their layout leaves the fit undetermined; " +
	"spread them out, or choose a simpler method or a lower degree")

// measured is a solution for independent points, with the distortion that its residuals show.
type measured struct {
	*solution
	equations
	// given is the covariance that the pairs state, and stated the same but for any heights that it only weights.
	given, stated covariance
	distortion    *Distortion
}

// fit weights the pairs if it can, measures the distortion, and looks for blunders.
func (p *problem) fit() (*solution, error) {
	// The scatter is measured before the blocks come in, since they let all residuals move together.
	m, err := p.measure()
	if err != nil {
		return nil, err
	}
	s, e, d := m.solution, m.equations, m.distortion
	if len(m.given.between) > 0 && s.Weighted {
		e.weights = m.given
		if s, e, err = p.solveCorrelated(e, d); err != nil {
			return nil, err
		}
	}
	if d != nil {
		s.Distortion = d
		s.setErrors(d, m.stated)
		s.Groups = p.settle(d)
	}
	p.flagOutliers(s, e)
	for i := range s.Checks {
		check, back := &s.Checks[i], p.frame(&p.Pairs[i]).Transpose()
		check.Residual, check.LeftOut = back.Apply(check.Residual), back.Apply(check.LeftOut)
	}
	return s, nil
}

func (p *problem) measure() (m measured, err error) {
	m.equations = p.equations()
	if m.solution, err = p.solve(m.equations); err != nil {
		return m, err
	}
	m.given = p.covariance(m.parameters)
	if p.isWeighted() {
		m.weights = covariance{axes: p.axes, own: m.given.own}
		if m.solution, err = p.solve(m.equations); err != nil {
			return m, err
		}
		m.Weighted = true
	} else {
		m.given = m.given.filled()
	}
	m.stated = m.given
	if p.Heights != WeightedHeights {
		m.stated = m.given.level()
	}
	m.distortion = m.measure(m.stated, p.observedAxes())
	if m.Weighted && m.distortion != nil && m.distortion.Vertical.Sigma() > 0 {
		m = p.loosenHeights(m)
	}
	return m, nil
}

// loosenHeights adds the heights' distortion to their weights if, without it, they would pull the positions far astray.
func (p *problem) loosenHeights(tight measured) measured {
	// astray is in sigmas of the positions' scatter.
	const astray = 3
	loose, sigma := tight, tight.distortion.Vertical.Sigma()
	loose.weights = tight.weights.plus(verticalAxis.Scale(sigma * sigma))
	var err error
	if loose.solution, err = p.solve(loose.equations); err != nil {
		return tight
	}
	loose.Weighted, loose.VarianceFactor = true, tight.VarianceFactor
	loose.distortion = loose.measure(loose.stated, p.observedAxes())
	scatter := max(loose.distortion.Horizontal.Observed, loose.distortion.Horizontal.Given)
	for i, check := range loose.Checks {
		if horizontalAxes.Apply(check.Residual.Sub(tight.Checks[i].Residual)).Norm() > astray*scatter {
			return loose
		}
	}
	return tight
}

// settle gives the distortion its reach, and allows for any tight groups, which it counts.
func (p *problem) settle(d *Distortion) (count int) {
	if g := findGroups(p.Pairs); g != nil {
		leaders := *p
		leaders.Common, count = p.only(g.leaders), len(g.leaders)
		var among *Distortion
		if p.axes*count >= p.parameters {
			// Leaders that are degenerate show nothing, like too few.
			m, _ := leaders.measure()
			among = m.distortion
		}
		d.allowFor(g, among, len(p.Pairs))
	}
	d.setReach(reachPerRadius * radius(p.Pairs))
	return count
}

// solveCorrelated adds any distortion to the weights. Blocks can make the difference between two neighbours
// seem far better known than it is, and the fit would swing wide to honour it. The variance factor is still that of the covariance given.
func (p *problem) solveCorrelated(e equations, d *Distortion) (*solution, equations, error) {
	s, err := p.solve(e)
	if err != nil {
		return nil, e, err
	}
	if factor := s.VarianceFactor; d != nil && factor > 1 {
		// The best estimate is often 0 where the given errors are large, so a cautious one serves.
		horizontal, vertical := d.Widened(0.95)
		e.weights = e.weights.plus(geodesy.Diagonal(horizontal*horizontal, horizontal*horizontal, vertical*vertical))
		if s, err = p.solve(e); err != nil {
			return nil, e, err
		}
		s.VarianceFactor = factor
	}
	s.Weighted = true
	return s, e, nil
}

func (p *problem) equations() equations {
	rows := p.axes * len(p.Pairs)
	e := equations{mat.NewDense(rows, p.parameters, nil), mat.NewDense(rows, 1, nil), uniform(len(p.Pairs), p.axes, geodesy.Identity())}
	effects := make([]geodesy.Vector, p.parameters)
	for i := range p.Pairs {
		pair := &p.Pairs[i]
		p.design(pair, effects)
		frame, observed := p.frame(pair), p.observed(pair)
		for axis := range p.axes {
			e.observed.Set(p.axes*i+axis, 0, observed.Dot(frame[axis]))
			for k, effect := range effects {
				e.design.Set(p.axes*i+axis, k, effect.Dot(frame[axis]))
			}
		}
	}
	return e
}

// covariance joins that of the two sides.
func (p *problem) covariance(parameters []float64) covariance {
	fromSource, fromTarget := make([]geodesy.Matrix, len(p.Pairs)), make([]geodesy.Matrix, len(p.Pairs))
	for i := range p.Pairs {
		fromTarget[i] = p.frame(&p.Pairs[i])
		fromSource[i] = fromTarget[i].Mul(p.jacobian(parameters, &p.Pairs[i]))
	}
	join := func(b Block) geodesy.Matrix {
		source := fromSource[b.First].Mul(b.FromCov).Mul(fromSource[b.Second].Transpose())
		return source.Add(fromTarget[b.First].Mul(b.ToCov).Mul(fromTarget[b.Second].Transpose()))
	}
	whole := covariance{axes: p.axes}
	for i, pair := range p.Pairs {
		whole.own = append(whole.own, join(Block{i, i, pair.FromCov, pair.ToCov}))
	}
	for _, block := range p.Between {
		whole.between = append(whole.between, couple{block.First, block.Second, join(block)})
	}
	return whole
}

// solve uses the singular value decomposition, which also gives every leave-one-out error without refitting.
func (p *problem) solve(e equations) (*solution, error) {
	w, err := e.weights.whitener()
	if err != nil {
		return nil, err
	}
	white, basis, err := orthonormalise(w.whiten(e.design))
	if err != nil {
		return nil, err
	}
	amounts := product(white.T(), w.whiten(e.observed))
	s := &solution{basis: basis, design: product(e.design, basis), gain: w.weigh(white)}
	s.parameters = mat.Col(nil, 0, product(basis, amounts))
	s.residuals = product(s.design, amounts)
	s.residuals.Sub(e.observed, s.residuals)

	points := len(e.weights.own)
	spare := p.axes*points - p.parameters
	weighted := w.weigh(w.whiten(s.residuals))
	for i := range points {
		p.check(s, i, w.weight(i), p.part(weighted, i, 0), spare >= p.axes)
	}
	if s.Redundancy = spare; p.level > 0 {
		s.Redundancy = 2*points - p.level
	}
	if s.Redundancy > 0 {
		s.VarianceFactor = max(s.misfit, 0) / float64(s.Redundancy)
	}
	return s, nil
}

// orthonormalise returns A B, whose columns are orthonormal, and B.
func orthonormalise(design *mat.Dense) (columns, basis *mat.Dense, err error) {
	_, count := design.Dims()
	norms := make([]float64, count)
	for k := range norms {
		norms[k] = mat.Norm(design.ColView(k), 2)
		if !(norms[k] > 0) || math.IsInf(norms[k], 0) {
			return nil, nil, errDegenerate
		}
	}
	design.Apply(func(_, k int, value float64) float64 { return value / norms[k] }, design)
	var svd mat.SVD
	if !svd.Factorize(design, mat.SVDThin) || !(svd.Cond() < 1e10) {
		return nil, nil, errDegenerate
	}
	columns, basis = new(mat.Dense), new(mat.Dense)
	svd.UTo(columns)
	svd.VTo(basis)
	singular := svd.Values(nil)
	basis.Apply(func(i, k int, value float64) float64 { return value / (singular[k] * norms[i]) }, basis)
	return columns, basis, nil
}

// part is one point's rows of a column.
func (p *problem) part(m *mat.Dense, point, column int) (v geodesy.Vector) {
	for axis := range p.axes {
		v[axis] = m.At(p.axes*point+axis, column)
	}
	return v
}

// check adds a point's residual and its leave-one-out error. Leaving a point out is the same as
// granting it a blunder of its own, whose estimate is (W - W A N⁻¹ Aᵀ W)ᵢᵢ⁻¹ (W v)ᵢ.
func (p *problem) check(s *solution, point int, weight geodesy.Matrix, weighted geodesy.Vector, canLeaveOut bool) {
	free, pull := weight, geodesy.Matrix{}
	for k := range p.parameters {
		gain := p.part(s.gain, point, k)
		free = free.Add(gain.Outer(gain.Scale(-1)))
		pull = pull.Add(p.part(s.design, point, k).Outer(gain))
	}
	observed := horizontalAxes
	if p.observedAxes() == 3 {
		observed = geodesy.Identity()
	}
	residual := p.part(s.residuals, point, 0)
	check, strain := Check{Residual: observed.Apply(residual), LeftOut: nowhere}, 0.0
	// share is the part of the point's weight that the others could check.
	share := inverseFactor(weight, p.axes, 0).Propagate(free)
	if canLeaveOut && share.Determinant() > 1e-14 && min(share[0][0], share[1][1], share[2][2]) > 1e-9 {
		blunder := free.Inverse().Apply(weighted)
		check.LeftOut = observed.Apply(residual.Add(pull.Apply(blunder)))
		strain = observed.Apply(blunder).Dot(weighted)
	}
	s.misfit += check.Residual.Dot(weighted)
	s.Checks, s.strain = append(s.Checks, check), append(s.strain, strain)
}
