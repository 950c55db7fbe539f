package fit

import (
	"cmp"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// Helmert3 fits three geocentric translations.
func Helmert3(pairs []Pair) (*datum.Helmert, *Assessment, error) {
	if err := checkCount(pairs, 1, "a fit of three parameters"); err != nil {
		return nil, nil, err
	}
	return fitHelmert(pairs, 3)
}

// HorizontalHelmert3 fits three translations to points whose heights are unknown: it asks only
// that each lands on the target ellipsoid's normal through its counterpart.
func HorizontalHelmert3(pairs []Pair, target geodesy.Ellipsoid) (*datum.Helmert, *Assessment, error) {
	if err := cmp.Or(checkCount(pairs, 2, "a fit of three parameters without heights"), checkSpatialHandedness(pairs)); err != nil {
		return nil, nil, err
	}
	frameAt := func(pair *Pair) geodesy.Matrix {
		lon, lat, _ := target.Geodetic(pair.To)
		return geodesy.LocalFrame(lon, lat)
	}
	local := slices.Clone(pairs)
	for i := range local {
		local[i].ToCov = frameAt(&local[i]).Propagate(local[i].ToCov)
	}
	s, err := (&problem{
		dimensions: 2, parameters: 3,
		design: func(pair *Pair, effects []geodesy.Vector) {
			for k, effect := range frameAt(pair).Transpose() {
				effects[k] = effect
			}
		},
		observed: func(pair *Pair) geodesy.Vector { return frameAt(pair).Apply(pair.To.Sub(pair.From)) },
		jacobian: func(_ []float64, pair *Pair) geodesy.Matrix { return frameAt(pair) },
	}).fit(local)
	if err != nil {
		return nil, nil, err
	}
	helmert := &datum.Helmert{}
	copy(helmert.Parameters[:], s.parameters)
	for _, vector := range s.errors {
		helmert.Errors = append(helmert.Errors, datum.Parameters{vector[0], vector[1], vector[2]})
	}
	for i := range s.Checks {
		check, back := &s.Checks[i], frameAt(&pairs[i]).Transpose()
		check.Residual, check.LeftOut = back.Apply(check.Residual), back.Apply(check.LeftOut)
	}
	return helmert, &s.Assessment, nil
}

// Helmert7 fits translations, small rotations and a scale, about the Earth's centre.
func Helmert7(pairs []Pair) (*datum.Helmert, *Assessment, error) {
	if err := checkCount(pairs, 3, "a fit of seven parameters"); err != nil {
		return nil, nil, err
	}
	sources, _ := sides(pairs)
	if err := checkBreadth(flatten(sources, tangentPlane(sources))); err != nil {
		return nil, nil, err
	}
	return fitHelmert(pairs, 7)
}

func checkSpatialHandedness(pairs []Pair) error {
	from, to := sides(pairs)
	return checkHandedness(flatten(from, tangentPlane(from)), flatten(to, tangentPlane(to)))
}

// fitHelmert works about the points' centroid, where translation and rotation can be told apart.
func fitHelmert(pairs []Pair, count int) (*datum.Helmert, *Assessment, error) {
	if err := checkSpatialHandedness(pairs); err != nil {
		return nil, nil, err
	}
	sources, _ := sides(pairs)
	middle := centroid(sources)
	s, err := (&problem{
		dimensions: 3, parameters: count,
		design: func(pair *Pair, effects []geodesy.Vector) {
			all := datum.Design(pair.From.Sub(middle))
			copy(effects, all[:])
		},
		observed: func(pair *Pair) geodesy.Vector { return pair.To.Sub(pair.From) },
		jacobian: func([]float64, *Pair) geodesy.Matrix { return geodesy.Identity() },
	}).fit(pairs)
	if err != nil {
		return nil, nil, err
	}
	aboutCentre := func(values []float64) (p datum.Parameters) {
		copy(p[:], values)
		for k, effect := range datum.Design(middle) {
			for axis := 0; k >= 3 && axis < 3; axis++ {
				p[axis] -= effect[axis] * p[k]
			}
		}
		return p
	}
	helmert := &datum.Helmert{Parameters: aboutCentre(s.parameters)}
	// What was solved for is each rotation times the scale, which makes the problem exactly linear.
	for k := 3; k < 6; k++ {
		helmert.Parameters[k] /= 1 + helmert.Parameters[6]*1e-6
	}
	for _, vector := range s.errors {
		helmert.Errors = append(helmert.Errors, aboutCentre(vector))
	}
	return helmert, &s.Assessment, nil
}
