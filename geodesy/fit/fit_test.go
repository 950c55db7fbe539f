package fit_test

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var grs80, _ = geodesy.NewEllipsoid(6378137, 1/298.257222101)

func planePairs(values ...float64) (pairs []fit.Pair) {
	for row := range slices.Chunk(values, 4) {
		pairs = append(pairs, fit.Pair{ID: fmt.Sprint(len(pairs)), From: geodesy.Vector{row[0], row[1]}, To: geodesy.Vector{row[2], row[3]}})
	}
	return pairs
}

var laufFirstExample = planePairs(
	24383.284, 755080.095, 608443.84, 7148122.86, 23088.760, 756313.278, 613261.86, 7143391.43,
	24264.902, 757873.522, 608730.44, 7137566.75, 26369.462, 755906.865, 600895.80, 7145114.60)

func TestLaufsPrintedDividedDifferences(t *testing.T) {
	printed := [][]complex128{
		{-3.7765175 + 0.0573901i, -3.7765208 + 0.0574879i, -3.7764050 + 0.0574736i},
		{0.03500e-6 - 0.00030e-6i, 0.03530e-6 + 0.00001e-6i},
		{0.184e-12 + 0.079e-12i},
	}
	// Each order was worked from the rounded one before: 5e-8 in the first, divided twice by about 2,000.
	for order, column := range fit.DividedDifferences(laufFirstExample) {
		for i, got := range column {
			testenv.Near(t, fmt.Sprint("order ", order+1, ": ", got), cmplx.Abs(got-printed[order][i]), 0, []float64{1e-7, 5e-11, 5e-14}[order])
		}
	}
	model, _, _ := fit.Conformal(laufFirstExample, 3)
	testenv.Near(t, "check from the other end", fit.LaufCheck(laufFirstExample, model), 0, 1e-8)
}

// simulation makes noisy common points for one method, whose true transformation is known.
type simulation struct {
	name  string
	truth func(geodesy.Vector) geodesy.Vector
	place func(*rand.Rand) geodesy.Vector
	fit   func([]fit.Pair) (func(inverse bool) geodesy.Step, *fit.Assessment, error)
}

type planeStep struct {
	*fit.Plane
	inverse bool
}

func (s planeStep) Apply(p *geodesy.Point) error { return s.Plane.Apply(p, s.inverse, "") }

// motionStep applies a motion to geocentric coordinates as they stand.
type motionStep struct{ datum.Motion }

func (s motionStep) Apply(p *geodesy.Point) error {
	moved, err := s.Move(p.Coord, 0)
	p.Coord = moved.Position
	p.Propagate(&moved.Jacobian)
	p.AddError("", moved.Errors[:moved.ErrorCount]...)
	return err
}

func asPlane(model *fit.Plane, assessment *fit.Assessment, err error) (func(bool) geodesy.Step, *fit.Assessment, error) {
	return func(inverse bool) geodesy.Step { return planeStep{model, inverse} }, assessment, err
}

func asHelmert(model *datum.Helmert, assessment *fit.Assessment, err error) (func(bool) geodesy.Step, *fit.Assessment, error) {
	return func(inverse bool) geodesy.Step {
		directed := *model
		directed.Inverse = inverse
		return motionStep{&directed}
	}, assessment, err
}

func onSite(random *rand.Rand) geodesy.Vector {
	return geodesy.Vector{5e5 + 2e4*random.Float64(), 7e6 + 2e4*random.Float64()}
}

func onEarth(random *rand.Rand) geodesy.Vector {
	return grs80.Geocentric(geodesy.Degrees(-67+3*random.Float64()), geodesy.Degrees(45+2*random.Float64()), 500*random.Float64())
}

func byHelmert(parameters datum.Parameters) func(geodesy.Vector) geodesy.Vector {
	return func(xyz geodesy.Vector) geodesy.Vector {
		moved, _ := (&datum.Helmert{Parameters: parameters}).Move(xyz, 0)
		return moved.Position
	}
}

var (
	sevenParameters = datum.Parameters{-22, 157, 176, 1.5, -2.5, 3.5, 12}
	simulations     = []simulation{
		{"conformal", func(v geodesy.Vector) geodesy.Vector {
			z := complex(v[0]-5e5, v[1]-7e6)
			z = 1000 + (0.8-0.6i)*z + 2e-8i*z*z
			return geodesy.Vector{real(z), imag(z)}
		}, onSite, func(pairs []fit.Pair) (func(bool) geodesy.Step, *fit.Assessment, error) {
			return asPlane(fit.Conformal(pairs, 2))
		}},
		{"affine", func(v geodesy.Vector) geodesy.Vector {
			return geodesy.Vector{1.01*v[0] + 0.2*v[1], 0.98*v[1] - 0.1*v[0] + 50}
		},
			onSite, func(pairs []fit.Pair) (func(bool) geodesy.Step, *fit.Assessment, error) {
				return asPlane(fit.Affine(pairs))
			}},
		{"helmert3", byHelmert(datum.Parameters{-22, 157, 176}), onEarth, func(pairs []fit.Pair) (func(bool) geodesy.Step, *fit.Assessment, error) {
			return asHelmert(fit.Helmert3(pairs))
		}},
		{"helmert7", byHelmert(sevenParameters), onEarth, func(pairs []fit.Pair) (func(bool) geodesy.Step, *fit.Assessment, error) {
			return asHelmert(fit.Helmert7(pairs))
		}},
	}
	weightedShifts = simulation{"idw", byHelmert(datum.Parameters{-22, 157, 176, 0, 0, 0.1, 0.5}), onEarth, func(pairs []fit.Pair) (func(bool) geodesy.Step, *fit.Assessment, error) {
		model, assessment, err := fit.InverseDistance(pairs, grs80)
		return func(inverse bool) geodesy.Step {
			directed := *model
			directed.Inverse = inverse
			return motionStep{&directed}
		}, assessment, err
	}}
)

// pairs have errors of the given sigma; if weighted, every other one has three times that, and all say so.
func (s *simulation) pairs(random *rand.Rand, count int, sigma float64, weighted bool) (pairs []fit.Pair) {
	for i := range count {
		pair, own := fit.Pair{From: s.place(random)}, sigma
		if weighted {
			own *= float64(1 + 2*(i%2))
			pair.ToCov = geodesy.Identity().Scale(own * own)
		}
		noise := geodesy.Vector{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}.Scale(own)
		if pair.From[2] == 0 {
			noise[2] = 0
		}
		pair.To = s.truth(pair.From).Add(noise)
		pairs = append(pairs, pair)
	}
	return pairs
}

func (s *simulation) mustFit(t testing.TB, pairs []fit.Pair) (func(bool) geodesy.Step, *fit.Assessment) {
	t.Helper()
	step, assessment, err := s.fit(pairs)
	if err != nil {
		t.Fatal(s.name, err)
	}
	return step, assessment
}

func TestKnownTransformationsAreRecovered(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 12))
	for _, s := range simulations {
		step, _ := s.mustFit(t, s.pairs(random, 8, 0, false))
		at := s.place(random)
		testenv.Near(t, s.name, steptest.Apply(t, step(false), geodesy.Point{Coord: at}).Coord.Sub(s.truth(at)).Norm(), 0, 1e-6)
	}
	helmert, _, _ := fit.Helmert7(simulations[3].pairs(random, 8, 0, false))
	for k, want := range sevenParameters {
		testenv.Near(t, fmt.Sprint("parameter ", k), helmert.Parameters[k], want, 1e-6)
	}
}

func TestModelsAreProperSteps(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 13))
	for _, s := range append(simulations, weightedShifts) {
		step, _ := s.mustFit(t, s.pairs(random, 12, 0.5, false))
		for range 10 {
			p := steptest.Point(0, 0, 0)
			p.Coord = s.place(random)
			steptest.RoundTrip(t, step(false), step(true), p, steptest.Cartesian)
			steptest.Jacobian(t, step(false), p, steptest.Cartesian, steptest.Cartesian, 1e-7)
			steptest.Jacobian(t, step(true), steptest.Apply(t, step(false), p), steptest.Cartesian, steptest.Cartesian, 1e-7)
		}
	}
}

func TestLeaveOneOutIsWhatARefitGives(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 15))
	for _, s := range append(simulations, weightedShifts) {
		pairs := s.pairs(random, 9, 0.05, true)
		_, assessment := s.mustFit(t, pairs)
		for i, pair := range pairs {
			step, _ := s.mustFit(t, slices.Delete(slices.Clone(pairs), i, i+1))
			want := pair.To.Sub(steptest.Apply(t, step(false), geodesy.Point{Coord: pair.From}).Coord)
			testenv.Near(t, s.name, assessment.Checks[i].LeftOut.Sub(want).Norm(), 0, 1e-6)
		}
	}
}

func TestOnePlantedBlunderIsTheOneFlagged(t *testing.T) {
	const trials = 100
	random := rand.New(rand.NewPCG(16, 16))
	for _, s := range append(simulations, weightedShifts) {
		exact, falseAlarms := 0, 0
		for trial := range trials {
			pairs := s.pairs(random, 20, 0.02, false)
			flagged := func() (list []int) {
				_, assessment := s.mustFit(t, pairs)
				for i, check := range assessment.Checks {
					if check.Outlier {
						list = append(list, i)
					}
				}
				return list
			}
			falseAlarms += min(len(flagged()), 1)
			if pairs[trial%20].To[0]++; slices.Equal(flagged(), []int{trial % 20}) {
				exact++
			}
		}
		if exact < 96 || falseAlarms > 4 {
			t.Errorf("%s: the blunder alone was flagged in %d of %d trials, with %d false alarms", s.name, exact, trials, falseAlarms)
		}
	}
}

func TestABlunderIsFlaggedAmongVeryManyPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(17, 17))
	s := simulations[0]
	pairs := s.pairs(random, 40000, 0.02, false)
	pairs[77].To[0]++
	_, assessment := s.mustFit(t, pairs)
	for i, check := range assessment.Checks {
		if check.Outlier != (i == 77) {
			t.Errorf("point %d: flagged is %v", i, check.Outlier)
		}
	}
}

func TestRefusals(t *testing.T) {
	conformal := func(pairs []fit.Pair, degree int) error { _, _, err := fit.Conformal(pairs, degree); return err }
	affine := func(pairs []fit.Pair) error { _, _, err := fit.Affine(pairs); return err }
	mirrored := planePairs(0, 0, 0, 0, 100, 0, 0, 100, 30, 80, 80, 30)
	for _, c := range []struct {
		err   error
		cause string
	}{
		{conformal(laufFirstExample, 4), "too few"}, {conformal(planePairs(1, 1, 0, 0, 1, 1, 5, 5), 1), "coincident"},
		{conformal(mirrored, 1), "mirror"}, {conformal(mirrored, 2), "mirror"}, {affine(mirrored), "mirror"},
		{affine(planePairs(0, 0, 0, 0, 100, 100.001, 100, 100, 200, 200, 200, 200.002)), "one line"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.cause) {
			t.Errorf("got %v, want %q", c.err, c.cause)
		}
	}
}

func TestHull(t *testing.T) {
	square := fit.NewHull([]geodesy.Vector{{0, 0}, {10, 0}, {5, 5}, {10, 10}, {0, 10}}, false)
	segment := fit.NewHull([]geodesy.Vector{{0, 0}, {5, 5}, {10, 10}}, false)
	for point, want := range map[geodesy.Vector][2]bool{{5, 5}: {true, true}, {10, 3}: {true, false}, {10, 10}: {true, true}, {10.01, 3}: {}, {11, 11}: {}} {
		if got := [2]bool{square.Holds(point), segment.Holds(point)}; got != want {
			t.Errorf("%v: got %v, want %v", point, got, want)
		}
	}
}

func BenchmarkTenThousandPoints(b *testing.B) {
	for _, s := range append(simulations, weightedShifts) {
		pairs := s.pairs(rand.New(rand.NewPCG(17, 17)), 10000, 0.02, true)
		b.Run(s.name, func(b *testing.B) {
			for b.Loop() {
				s.mustFit(b, pairs)
			}
		})
	}
}

func ExampleConformal() {
	model, _, _ := fit.Conformal(laufFirstExample, 3)
	fmt.Printf("%.2f\n", model.At(24719.441+756286.865i))
	// Output: (607105.10+7143584.83i)
}
