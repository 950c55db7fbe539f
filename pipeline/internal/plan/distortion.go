package plan

import (
	"fmt"
	"math"
	"math/cmplx"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/schemas"
)

// modelErrors are what a model adds to a point's uncertainty.
type modelErrors struct {
	// parameters are shared by all points. For weighted shifts they are those of a translation.
	parameters [][]float64
	// horizontal and vertical are the distortion's sigmas, and reach is as in geodesy.Locality.
	horizontal, vertical, reach float64
	note                        string
}

// errorsOf widens what was estimated, so that ellipses hold with the job's probability.
func errorsOf(stored *schemas.Model, name string, systems [2]*crs.CRS, probability float64) modelErrors {
	d := storedDistortion(stored.Distortion)
	if d == nil {
		d = distortionOfFirstVersion(stored, systems)
	}
	if d == nil {
		return modelErrors{parameters: stored.Errors}
	}
	e := modelErrors{reach: d.Reach}
	e.horizontal, e.vertical = d.Widened(probability)
	e.parameters = d.Errors(e.horizontal, e.vertical)
	// Less than this would be written as 0.
	const leastNoted = 5e-5
	if max(e.horizontal, e.vertical) >= leastNoted {
		e.note = fmt.Sprintf("the model %s adds its distortion to the sigmas: %.4f m east and north", name, e.horizontal)
		if stored.UsesHeights {
			e.note += fmt.Sprintf(" and %.4f m up", e.vertical)
		}
		e.note += fmt.Sprintf(", which allows at %.10g%% for its %s degrees of freedom", 100*probability, FreedomInWords(d))
	}
	return e
}

// FreedomInWords gives the positions' degrees of freedom to a tenth.
func FreedomInWords(d *fit.Distortion) string {
	return strconv.FormatFloat(math.Round(10*d.Horizontal.Freedom)/10, 'f', -1, 64)
}

// step adds the distortion to a point on the model's target side. The sign is negative on the way back.
func (e *modelErrors) step(source string, onPlane bool, sign float64) geodesy.Step {
	source += " distortion"
	effects := [3]geodesy.Vector{{sign * e.horizontal, 0, 0}, {0, sign * e.horizontal, 0}, {0, 0, sign * e.vertical}}
	return stepFunc(func(p *geodesy.Point) error {
		where, axes := p.Around(e.reach), 2
		where.OnPlane = onPlane
		if p.Height == geodesy.Ellipsoidal {
			axes = 3
		}
		p.AddLocalError(source, where, effects[:axes]...)
		return nil
	})
}

// StoreDistortion gives the form that a model's file has.
func StoreDistortion(d *fit.Distortion) *schemas.Distortion {
	if d == nil {
		return nil
	}
	stored := &schemas.Distortion{Reach: d.Reach, Horizontal: schemas.Scatter(d.Horizontal), GivenErrors: d.GivenErrors}
	if d.Vertical.Freedom > 0 {
		stored.Vertical = new(schemas.Scatter(d.Vertical))
	}
	return stored
}

func storedDistortion(stored *schemas.Distortion) *fit.Distortion {
	if stored == nil {
		return nil
	}
	d := &fit.Distortion{Reach: stored.Reach, Horizontal: fit.Scatter(stored.Horizontal), GivenErrors: stored.GivenErrors}
	if stored.Vertical != nil {
		d.Vertical = fit.Scatter(*stored.Vertical)
	}
	return d
}

func storedPairs(stored *schemas.Model) []fit.Pair {
	pairs := make([]fit.Pair, len(stored.Points))
	for i, point := range stored.Points {
		pairs[i] = fit.Pair{From: point.From, To: point.To}
	}
	return pairs
}

// distortionOfFirstVersion fits a model's own points again. Their sigmas were not stored, so all
// get the one that the variance factor implies. It returns nil if the stored figures allow nothing.
func distortionOfFirstVersion(stored *schemas.Model, systems [2]*crs.CRS) *fit.Distortion {
	common := &fit.Common{Pairs: storedPairs(stored), Source: systems[0].Datum.Ellipsoid, Target: systems[1].Datum.Ellipsoid}
	if !stored.UsesHeights && !stored.Method.IsPlanar() {
		common.Heights = fit.NoHeights
	}
	quality := &stored.Quality
	switch {
	case len(stored.Errors) == 0:
		return nil
	case stored.Method == schemas.InverseDistance:
		return common.ShiftsDistortion(geodesy.Vector(stored.Errors[0]))
	case quality.RMS == nil || quality.VarianceFactor == nil || quality.Points != len(stored.Points) || quality.Redundancy < 1:
		return nil
	}
	d := refit(stored, common)
	if d == nil || !quality.Weighted {
		return d
	}
	// The stored errors had been scaled up by the variance factor, and never down.
	factor := *quality.VarianceFactor
	d.GivenErrors = nil
	for _, vector := range stored.Errors {
		given := make([]float64, len(vector))
		d.GivenErrors = append(d.GivenErrors, floats.ScaleTo(given, 1/math.Sqrt(max(factor, 1)), vector))
	}
	for _, scatter := range []*fit.Scatter{&d.Horizontal, &d.Vertical} {
		if factor > 0 {
			scatter.Given = *quality.RMS * math.Sqrt(float64(quality.Points)/float64(quality.Redundancy)/factor)
		} else {
			scatter.Observed = 0
		}
	}
	return d
}

func refit(stored *schemas.Model, common *fit.Common) *fit.Distortion {
	var assessment *fit.Assessment
	var err error
	switch stored.Method {
	case schemas.Conformal:
		_, assessment, err = common.Conformal(len(stored.Parameters)/2 - 1)
	case schemas.Affine:
		_, assessment, err = common.Affine()
	case schemas.Helmert3:
		_, assessment, err = common.Helmert3()
	default:
		_, assessment, err = common.Helmert7()
	}
	if err != nil {
		return nil
	}
	return assessment.Distortion
}

// Distortions says what each of the job's models adds to the uncertainty of points that have any.
func (j *Job) Distortions() (notes []string) {
	for _, s := range j.steps {
		if s.model != nil && s.model.note != "" {
			notes = append(notes, s.model.note)
		}
	}
	return notes
}

// SigmasScaled is the warning for sigmas in a named unit, beside coordinates that are in another and do not say so.
const SigmasScaled = "the model's scale shows that the plane is not in metres, so sigmas in a named unit are wrongly scaled with it; " +
	"give the coordinates' unit, in their headers or with --unit, both to fit and to convert"

// ChangesUnit reports a scale that is far from 1.
func ChangesUnit(plane *fit.Plane) bool {
	return math.Abs(cmplx.Abs(plane.Coefficients[1])/plane.Radius-1) > 0.1
}
