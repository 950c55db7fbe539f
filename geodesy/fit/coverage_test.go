package fit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// world says how the errors of a simulated fit arise. Heights err three times as much as positions.
type world struct {
	name string
	// distortion strikes common and new points alike. Each common point also has one of the sigmas, in turn, which is stated.
	distortion float64
	sigmas     []float64
	// shared is an error of all common points, which their blocks state.
	shared float64
}

var worlds = []world{
	{name: "no sigmas", distortion: 0.02},
	{name: "small sigmas", distortion: 0.2, sigmas: []float64{0.002}},
	{name: "right sigmas", sigmas: []float64{0.02}},
	{name: "sigmas and as much distortion", distortion: 0.02, sigmas: []float64{0.02}},
	{name: "unlike sigmas", distortion: 0.01, sigmas: []float64{0.002, 0.01, 0.05}},
	{name: "a shared error", distortion: 0.02, sigmas: []float64{0.01}, shared: 0.1},
}

// method is a fit whose model is true, but for the distortion.
type method struct {
	name string
	// least is the fewest points that leave any redundancy.
	least   int
	heights fit.Heights
	simulation
	// solve returns the model with the errors that it is given for its parameters.
	solve func(*fit.Common) (func(errors [][]float64) geodesy.Step, *fit.Assessment, error)
}

func planeWith(model *fit.Plane, assessment *fit.Assessment, err error) (func([][]float64) geodesy.Step, *fit.Assessment, error) {
	return func(errors [][]float64) geodesy.Step {
		model.Errors = nil
		for _, vector := range errors {
			model.Errors = append(model.Errors, fit.Complex(vector))
		}
		return planeStep{model, false}
	}, assessment, err
}

func helmertWith(model *datum.Helmert, assessment *fit.Assessment, err error) (func([][]float64) geodesy.Step, *fit.Assessment, error) {
	return func(errors [][]float64) geodesy.Step {
		model.Errors = nil
		for _, vector := range errors {
			model.Errors = append(model.Errors, datum.Parameters(vector))
		}
		return motionStep{model}
	}, assessment, err
}

// withErrors adds errors that are the same everywhere.
type withErrors struct {
	geodesy.Step
	errors [][]float64
}

func (s withErrors) Apply(p *geodesy.Point) error {
	err := s.Step.Apply(p)
	for _, vector := range s.errors {
		p.AddError("", geodesy.Vector(vector))
	}
	return err
}

func methods() (all []method) {
	type solved = func([][]float64) geodesy.Step
	similar := simulations[0]
	similar.truth = func(v geodesy.Vector) geodesy.Vector { return geodesy.Vector{0.8*v[0] + 0.6*v[1], 0.8*v[1] - 0.6*v[0]} }
	all = []method{
		{"conformal", 3, 0, similar, func(c *fit.Common) (solved, *fit.Assessment, error) { return planeWith(c.Conformal(1)) }},
		{"conformal of degree 2", 4, 0, simulations[0], func(c *fit.Common) (solved, *fit.Assessment, error) { return planeWith(c.Conformal(2)) }},
		{"affine", 4, 0, simulations[1], func(c *fit.Common) (solved, *fit.Assessment, error) { return planeWith(c.Affine()) }},
	}
	// These turn about the Earth's axis, which leaves heights at 0 where they are missing.
	level := simulation{truth: byHelmert(datum.Parameters{5: 3}), place: onEarth}
	still := simulation{truth: byHelmert(datum.Parameters{}), place: onEarth}
	for _, heights := range []fit.Heights{fit.WeightedHeights, fit.NoHeights} {
		suffix, three, seven := " with heights", simulations[2], simulations[3]
		if heights == fit.NoHeights {
			suffix, three, seven = " without heights", still, level
		}
		all = append(all,
			method{"helmert3" + suffix, 2, heights, three, func(c *fit.Common) (solved, *fit.Assessment, error) { return helmertWith(c.Helmert3()) }},
			method{"helmert7" + suffix, 3, heights, seven, func(c *fit.Common) (solved, *fit.Assessment, error) { return helmertWith(c.Helmert7()) }},
			method{"idw" + suffix, 2, heights, three, func(c *fit.Common) (solved, *fit.Assessment, error) {
				model, assessment, err := c.InverseDistance()
				return func(errors [][]float64) geodesy.Step {
					model.Sigma = geodesy.Vector{}
					return withErrors{motionStep{model}, errors}
				}, assessment, err
			}})
	}
	return all
}

// draw returns a source position, and the rotation to its east, north and up.
func (m *method) draw(random *rand.Rand) (geodesy.Vector, geodesy.Matrix) {
	at := m.place(random)
	if at[2] == 0 {
		return at, geodesy.Diagonal(1, 1, 0)
	}
	lon, lat, _ := grs80.Geodetic(at)
	if m.heights == fit.NoHeights {
		return grs80.Geocentric(lon, lat, 0), geodesy.Diagonal(1, 1, 0).Mul(geodesy.LocalFrame(lon, lat))
	}
	return at, geodesy.LocalFrame(lon, lat)
}

var shape = geodesy.Diagonal(1, 1, 3)

func noise(random *rand.Rand, sigma float64) geodesy.Vector {
	return shape.Apply(geodesy.Vector{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}).Scale(sigma)
}

func (m *method) common(random *rand.Rand, w *world, count int) *fit.Common {
	c := &fit.Common{Heights: m.heights, Source: grs80, Target: grs80}
	shared := noise(random, w.shared)
	var spreads []geodesy.Matrix
	for i := range count {
		at, frame := m.draw(random)
		sigma, spread := 0.0, frame.Transpose().Mul(shape)
		if w.sigmas != nil {
			sigma = w.sigmas[i%len(w.sigmas)]
		}
		if m.heights == fit.NoHeights {
			lon, lat, _ := grs80.Geodetic(at)
			spread = geodesy.LocalFrame(lon, lat).Transpose()
		}
		miss := noise(random, math.Hypot(sigma, w.distortion)).Add(shared)
		own := spread.Propagate(geodesy.Identity()).Scale(sigma*sigma + w.shared*w.shared)
		c.Pairs = append(c.Pairs, fit.Pair{From: at, To: m.truth(at).Add(frame.Transpose().Apply(miss)), ToCov: own})
		for j := 0; j < i && w.shared > 0; j++ {
			c.Between = append(c.Between, fit.Block{First: j, Second: i, ToCov: spreads[j].Mul(spread.Transpose()).Scale(w.shared * w.shared)})
		}
		spreads = append(spreads, spread)
	}
	return c
}

// coverage returns the parts of new points that their 95% ellipses hold, and the 95% intervals of their heights.
func (m *method) coverage(t *testing.T, w *world, count, fits int) (inEllipse, inInterval float64) {
	const newPoints = 8
	random := rand.New(rand.NewPCG(uint64(count), 14))
	ellipse, interval := geodesy.EllipseFactor(0.95), geodesy.IntervalFactor(0.95)
	for made := 0; made < fits; {
		model, assessment, err := m.solve(m.common(random, w, count))
		if err != nil {
			// Three points at random are now and then in a line.
			continue
		}
		made++
		horizontal, vertical := assessment.Distortion.Widened(0.95)
		step := model(assessment.Distortion.Errors(horizontal, vertical))
		for range newPoints {
			at, frame := m.draw(random)
			p := geodesy.Point{Coord: at, Known: geodesy.KnownAll}
			if err := step.Apply(&p); err != nil {
				t.Fatal(err)
			}
			miss := frame.Apply(p.Coord.Sub(m.truth(at))).Sub(noise(random, w.distortion))
			c := frame.Propagate(p.Cov).Add(geodesy.Diagonal(horizontal*horizontal, horizontal*horizontal, vertical*vertical))
			size := (c[1][1]*miss[0]*miss[0] - 2*c[0][1]*miss[0]*miss[1] + c[0][0]*miss[1]*miss[1]) / (c[0][0]*c[1][1] - c[0][1]*c[0][1])
			if size < ellipse*ellipse {
				inEllipse++
			}
			if miss[2]*miss[2] < interval*interval*c[2][2] {
				inInterval++
			}
		}
	}
	return inEllipse / float64(fits*newPoints), inInterval / float64(fits*newPoints)
}

// New points are exact, which is the hardest case: any error of their own would hide a fault in the model's.
// It takes minutes, so this is one of the Makefile's SWEEPS.
func TestEllipsesCoverWhatTheyClaim(t *testing.T) {
	for _, m := range methods() {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			for _, w := range worlds {
				figures := ""
				for _, count := range []int{m.least, m.least + 1, 8, 30} {
					// With few points one fit decides the fate of all its new ones, so more fits are needed for the same precision.
					inEllipse, inInterval := m.coverage(t, &w, count, 500+9000/count)
					// With no sigmas to take from the scatter, t and F are exact. All else has some caution built in.
					isExact := w.sigmas == nil && !strings.HasPrefix(m.name, "idw")
					parts := []float64{inEllipse}
					// Three heights leave seven parameters no redundancy. They borrow the positions' error, which is a third of theirs here.
					if strings.HasSuffix(m.name, "with heights") && (count > 3 || m.least < 3) {
						parts = append(parts, inInterval)
					}
					for _, part := range parts {
						figures += fmt.Sprintf(" %.1f", 100*part)
						if part < 0.94 || part > 0.96 && isExact {
							t.Errorf("%s, %d points: %.1f%% were held", w.name, count, 100*part)
						}
					}
					figures += ";"
				}
				t.Logf("%s:%s", w.name, figures)
			}
		})
	}
}

func TestWideningIsThatOfStudentAndFisher(t *testing.T) {
	for _, freedom := range []float64{1, 2, 3.5, 10, 200} {
		for _, probability := range []float64{0.3935, 0.95, 0.999} {
			scatter := fit.Scatter{Observed: 0.02, Freedom: freedom}
			horizontal, vertical := (&fit.Distortion{Horizontal: scatter, Vertical: scatter}).Widened(probability)
			fisher := math.Sqrt(2 * distuv.F{D1: 2, D2: freedom}.Quantile(probability))
			student := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile((1 + probability) / 2)
			what := fmt.Sprint(freedom, " degrees of freedom at ", probability)
			testenv.Near(t, what, horizontal*geodesy.EllipseFactor(probability)/(0.02*fisher), 1, 1e-4)
			testenv.Near(t, what, vertical*geodesy.IntervalFactor(probability)/(0.02*student), 1, 1e-4)
		}
	}
}
