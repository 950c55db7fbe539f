// Package fit estimates a transformation from points that are known in two
// systems, says how far it can be trusted, and applies it as a step.
package fit

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Pair is one common point: easting and northing for a fit on the plane, and geocentric coordinates otherwise.
type Pair struct {
	ID       string
	From, To geodesy.Vector
	// The covariances weight the fit if every pair has one that is not zero.
	FromCov, ToCov geodesy.Matrix
}

// Assessment says how well a fit agrees with its own points.
type Assessment struct {
	// Checks has one entry for each pair.
	Checks []Check
	// Redundancy is the number of coordinates beyond the fewest that would do. With none, accuracy is unknown.
	Redundancy int
	// Weighted reports that the pairs' covariances were used. If not, VarianceFactor is a variance in square metres.
	Weighted       bool
	VarianceFactor float64
	// Distortion is nil with no redundancy.
	Distortion *Distortion
	// Groups counts the tight groups that the points lie in, or is 0 if most stand alone.
	Groups int
}

// Check is one pair's misfit: the given position less the transformed one.
type Check struct {
	Residual geodesy.Vector
	// LeftOut is the misfit to a fit of all the other pairs. It is NaN if they are too few.
	LeftOut geodesy.Vector
	Outlier bool
}

// negligible is a misfit too small to be called a blunder, however well the rest agree, in metres.
const negligible = 1e-3

var nowhere = geodesy.Vector{math.NaN(), math.NaN(), math.NaN()}

func checkCount(pairs []Pair, least int, method string) error {
	if len(pairs) < least {
		return fmt.Errorf("too few common points: %s needs at least %d, and there are %d; add points, or choose a simpler method", method, least, len(pairs))
	}
	// Positions are compared to a tenth of a millimetre.
	seen := [2]map[geodesy.Vector]int{{}, {}}
	for i, pair := range pairs {
		for side, position := range [2]geodesy.Vector{pair.From, pair.To} {
			key := geodesy.Vector{math.Round(position[0] * 1e4), math.Round(position[1] * 1e4), math.Round(position[2] * 1e4)}
			if earlier, repeated := seen[side][key]; repeated {
				return fmt.Errorf("the points %q and %q are coincident in the %s system; correct one, or leave it out with --exclude",
					pairs[earlier].ID, pair.ID, [2]string{"source", "target"}[side])
			}
			seen[side][key] = i
		}
	}
	return nil
}

var errMirrored = errors.New("the two systems mirror each other, which almost always means that one has its axes swapped; " +
	"exchange its easting and northing with --columns")

// checkHandedness compares the best similarity with the best mirrored one.
func checkHandedness(from, to []complex128) error {
	fromCentre, toCentre := mean(from), mean(to)
	var direct, mirrored complex128
	var fromSpread, toSpread float64
	for i := range from {
		z, w := from[i]-fromCentre, to[i]-toCentre
		direct, mirrored = direct+cmplx.Conj(z)*w, mirrored+z*w
		fromSpread, toSpread = fromSpread+squared(z), toSpread+squared(w)
	}
	directMiss, mirroredMiss := toSpread-squared(direct)/fromSpread, toSpread-squared(mirrored)/fromSpread
	// Points nearly on one line fit either way, and show nothing.
	if len(from) > 2 && directMiss > 1e-6*toSpread && mirroredMiss < directMiss/25 {
		return errMirrored
	}
	return nil
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func mean(points []complex128) (sum complex128) {
	for _, z := range points {
		sum += z
	}
	return sum / complex(float64(len(points)), 0)
}

var errCollinear = errors.New("the common points are degenerate: they lie on one line (collinear), which leaves the fit undetermined across it; " +
	"add a point well to one side, or choose a simpler method")

// checkBreadth refuses points whose spread across their best line is under a ten-thousandth of that along it.
func checkBreadth(points []complex128) error {
	centre := mean(points)
	var lean complex128
	var spread float64
	for _, z := range points {
		lean, spread = lean+(z-centre)*(z-centre), spread+squared(z-centre)
	}
	if spread-cmplx.Abs(lean) < 1e-8*(spread+cmplx.Abs(lean)) {
		return errCollinear
	}
	return nil
}

func onPlane(v geodesy.Vector) complex128 { return complex(v[0], v[1]) }

func vectorOf(z complex128) geodesy.Vector { return geodesy.Vector{real(z), imag(z), 0} }

// sides returns the pairs' two sets of positions.
func sides(pairs []Pair) (from, to []geodesy.Vector) {
	for _, pair := range pairs {
		from, to = append(from, pair.From), append(to, pair.To)
	}
	return from, to
}

func centroid(points []geodesy.Vector) (sum geodesy.Vector) {
	for _, point := range points {
		sum = sum.Add(point)
	}
	return sum.Scale(1 / float64(len(points)))
}

func flatten(points []geodesy.Vector, project func(geodesy.Vector) complex128) []complex128 {
	flat := make([]complex128, len(points))
	for i, point := range points {
		flat[i] = project(point)
	}
	return flat
}

// tangentPlane is the gnomonic view of geocentric points from above their middle, in
// which great circles are straight. It gives NaN for a point that is out of sight.
func tangentPlane(points []geodesy.Vector) func(geodesy.Vector) complex128 {
	const earthRadius = 6371e3
	middle := centroid(points)
	frame := geodesy.LocalFrame(geodesy.Atan2(middle[1], middle[0]), geodesy.Atan2(middle[2], math.Hypot(middle[0], middle[1])))
	return func(point geodesy.Vector) complex128 {
		local := frame.Apply(point)
		if !(local[2] > 0.05*point.Norm()) {
			return cmplx.NaN()
		}
		return onPlane(local.Scale(earthRadius / local[2]))
	}
}
