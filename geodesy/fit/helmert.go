package fit

import (
	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// Helmert3 is Common.Helmert3 for independent pairs that have heights.
func Helmert3(pairs []Pair) (*datum.Helmert, *Assessment, error) { return onEarth(pairs).Helmert3() }

// HorizontalHelmert3 is Common.Helmert3 for two or more independent pairs that have no heights.
func HorizontalHelmert3(pairs []Pair, target geodesy.Ellipsoid) (*datum.Helmert, *Assessment, error) {
	if err := checkCount(pairs, 2, "a fit of three parameters without heights"); err != nil {
		return nil, nil, err
	}
	return (&Common{Pairs: pairs, Heights: NoHeights, Target: target}).Helmert3()
}

// Helmert7 is Common.Helmert7 for independent pairs that have heights.
func Helmert7(pairs []Pair) (*datum.Helmert, *Assessment, error) { return onEarth(pairs).Helmert7() }

// Helmert3 fits three geocentric translations. Missing heights would bend it, so
// it then asks only that each point lands on the target ellipsoid's normal through its counterpart.
func (c *Common) Helmert3() (*datum.Helmert, *Assessment, error) {
	if err := checkCount(c.Pairs, 1, "a fit of three parameters"); err != nil {
		return nil, nil, err
	}
	if c.Heights == NoHeights && len(c.Pairs) > 1 {
		return c.fitHelmert(&problem{axes: 2, parameters: 3})
	}
	return c.fitHelmert(&problem{axes: 3, parameters: 3})
}

// Helmert7 fits translations, small rotations and a scale, about the Earth's centre. Positions
// alone fix only a shift, a turn and a scale, so missing heights are held at 0 to fix the level and the tilts.
func (c *Common) Helmert7() (*datum.Helmert, *Assessment, error) {
	if err := checkCount(c.Pairs, 3, "a fit of seven parameters"); err != nil {
		return nil, nil, err
	}
	sources, _ := sides(c.Pairs)
	if err := checkBreadth(flatten(sources, tangentPlane(sources))); err != nil {
		return nil, nil, err
	}
	p := &problem{axes: 3, parameters: 7}
	if c.Heights == NoHeights {
		p.level = 4
	}
	return c.fitHelmert(p)
}

func checkSpatialHandedness(pairs []Pair) error {
	from, to := sides(pairs)
	return checkHandedness(flatten(from, tangentPlane(from)), flatten(to, tangentPlane(to)))
}

// fitHelmert works about the points' centroid, where translation and rotation can be told apart.
func (c *Common) fitHelmert(p *problem) (*datum.Helmert, *Assessment, error) {
	if err := checkSpatialHandedness(c.Pairs); err != nil {
		return nil, nil, err
	}
	sources, _ := sides(c.Pairs)
	middle := centroid(sources)
	p.Common, p.frame = c, c.frame
	p.design = func(pair *Pair, effects []geodesy.Vector) {
		all := datum.Design(pair.From.Sub(middle))
		copy(effects, all[:])
	}
	p.observed = func(pair *Pair) geodesy.Vector { return pair.To.Sub(pair.From) }
	p.jacobian = func([]float64, *Pair) geodesy.Matrix { return geodesy.Identity() }
	s, err := p.fit()
	if err != nil {
		return nil, nil, err
	}
	aboutCentre := func(values []float64) []float64 {
		var p datum.Parameters
		copy(p[:], values)
		for k, effect := range datum.Design(middle) {
			for axis := 0; k >= 3 && axis < 3; axis++ {
				p[axis] -= effect[axis] * p[k]
			}
		}
		return p[:]
	}
	helmert := &datum.Helmert{Parameters: datum.Parameters(aboutCentre(s.parameters))}
	// What was solved for is each rotation times the scale, which makes the problem exactly linear.
	for k := 3; k < 6; k++ {
		helmert.Parameters[k] /= 1 + helmert.Parameters[6]*1e-6
	}
	for _, vector := range s.Distortion.estimatedErrors() {
		helmert.Errors = append(helmert.Errors, datum.Parameters(aboutCentre(vector)))
	}
	if s.Distortion != nil {
		s.Distortion.restate(aboutCentre)
	}
	return helmert, &s.Assessment, nil
}
