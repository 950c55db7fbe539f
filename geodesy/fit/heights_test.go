package fit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

func TestShiftIsTheWeightedMean(t *testing.T) {
	pairs := []fit.HeightPair{{Change: 1, Variance: 1}, {At: [2]float64{9, 0}, Change: 2, Variance: 4}, {At: [2]float64{0, 9}, Change: 1.5, Variance: 4}}
	shift, assessment, err := fit.FitHeights(pairs, false)
	if err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "the shift", shift.Parameters[0], (1+2.0/4+1.5/4)/1.5, 1e-12)
	testenv.Near(t, "its sigma", math.Abs(shift.Errors[0][0]), math.Sqrt(1/1.5), 1e-12)
	testenv.Near(t, "the first point's leave-one-out error", assessment.Checks[0].LeftOut[2], 1-1.75, 1e-12)
}

func scatteredHeights(random *rand.Rand, count int, sigma, stated float64) (pairs []fit.HeightPair) {
	for range count {
		at := [2]float64{5e5 + 1000*random.Float64(), 5e6 + 1000*random.Float64()}
		pairs = append(pairs, fit.HeightPair{At: at, Change: 30 + 2e-5*(at[0]-5e5) - 4e-5*(at[1]-5e6) + sigma*random.NormFloat64(), Variance: stated * stated})
	}
	return pairs
}

func TestTiltFindsItsPlaneAndABlunder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	tilt, _, err := fit.FitHeights(scatteredHeights(random, 3, 0, 0), true)
	if err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "the change", tilt.At([2]float64{5e5 + 100, 5e6 + 200}), 30+0.002-0.008, 1e-9)
	pairs := scatteredHeights(random, 12, 0.005, 0)
	pairs[4].Change += 0.3
	_, assessment, _ := fit.FitHeights(pairs, true)
	for i, check := range assessment.Checks {
		if check.Outlier != (i == 4) {
			t.Errorf("point %d: outlier is %v", i, check.Outlier)
		}
	}
	inLine := []fit.HeightPair{{At: [2]float64{0, 0}}, {At: [2]float64{100, 100}}, {At: [2]float64{200, 200.01}}}
	if _, _, err := fit.FitHeights(inLine, true); err == nil {
		t.Error("points in a line give a tilt")
	}
}

// A new point's 95% interval holds its error 95% of the time, whether the scatter is stated or not.
func TestHeightsCoverByMonteCarlo(t *testing.T) {
	const runs, sigma = 1500, 0.02
	random := rand.New(rand.NewPCG(5, 6))
	for _, stated := range []float64{0, 0.005} {
		held := 0
		for range runs {
			pairs := scatteredHeights(random, 7, math.Hypot(sigma, stated), stated)
			tilt, assessment, err := fit.FitHeights(pairs, true)
			if err != nil {
				t.Fatal(err)
			}
			_, widened := assessment.Distortion.Widened(0.95)
			tilt.Errors = assessment.Distortion.Errors(0, widened)
			truth := scatteredHeights(random, 1, sigma, 0)[0]
			p := geodesy.Point{Coord: geodesy.Vector{truth.At[0], truth.At[1]}, Known: geodesy.KnownAll}
			tilt.Apply(&p, 1, "")
			if math.Abs(p.Coord[2]-truth.Change) <= geodesy.IntervalFactor(0.95)*math.Sqrt(p.Cov[2][2]+widened*widened) {
				held++
			}
		}
		// That is three sigmas of the count.
		testenv.Near(t, "the share that is held", float64(held)/runs, 0.95, 0.017)
	}
}
