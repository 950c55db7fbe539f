// Package fitting reads common points, fits a model to them, and describes the fit.
package fitting

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// Fitter is a job with its systems looked up.
type Fitter struct {
	// Progress, if set, is called during a long fit. An error ends the fit.
	Progress func(done, total int64) error

	job     *schemas.FitJob
	systems [2]*crs.CRS
	planar  bool

	// These are set by Fit.
	file   *schemas.FileReport
	sides  [2]side
	rows   []*commonPoint
	used   []*commonPoint
	model  *schemas.Model
	shifts *fit.Shifts
	// lacksHeightUnit reports a local side whose heights have none that is named.
	lacksHeightUnit [2]bool
	heights         *fit.HeightChange
	// transform applies the model to a source position.
	transform func(geodesy.Vector) geodesy.Vector
}

// New checks everything about the job that needs no input file.
func New(job *schemas.FitJob) (*Fitter, error) {
	f := &Fitter{job: job, planar: job.Method.IsPlanar()}
	for i, name := range [2]string{job.From, job.To} {
		system, err := crs.Load(cmp.Or(name, "local"))
		if err == nil {
			err = plan.CheckModelSystems(job.Method, system)
		}
		if err != nil {
			return nil, &schemas.SettingError{Key: string(sideRoles[i]), Err: err}
		}
		f.systems[i] = system
	}
	return f, nil
}

func (f *Fitter) note(format string, arguments ...any) {
	f.file.Notes = append(f.file.Notes, fmt.Sprintf(format, arguments...))
}

func (f *Fitter) warn(format string, arguments ...any) {
	f.file.Warnings = append(f.file.Warnings, fmt.Sprintf(format, arguments...))
}

func (f *Fitter) degree() int { return max(f.job.Degree, 1) }

// Steps says what is fitted.
func (f *Fitter) Steps() []schemas.StepReport {
	method := map[schemas.FitMethod]string{
		schemas.Conformal: fmt.Sprint("a conformal polynomial of degree ", f.degree()), schemas.Affine: "an affine transformation",
		schemas.Helmert3: "three geocentric translations", schemas.Helmert7: "a Helmert transformation of seven parameters",
		schemas.InverseDistance: "geocentric shifts, weighted by inverse square distance",
	}[f.job.Method]
	if f.job.Heights != "" {
		method += fmt.Sprintf(", with a %s of the heights", f.job.Heights)
	}
	return []schemas.StepReport{plan.DescribeSystem("from", f.systems[0]), {Description: "fitted by " + method}, plan.DescribeSystem("to", f.systems[1])}
}

// Fit reads the common points and fits the model. What it finds goes into the report.
func (f *Fitter) Fit(ctx context.Context, source *reader.Source, file *schemas.FileReport) (*schemas.Model, error) {
	f.file = file
	f.model = &schemas.Model{Version: schemas.LatestModelVersion, Method: f.job.Method, From: f.systems[0].Definition(), To: f.systems[1].Definition()}
	if err := f.readCommon(ctx, source); err != nil {
		return nil, err
	}
	common, err := f.common(ctx)
	if err != nil {
		return nil, err
	}
	solve := f.fitHelmert
	if f.planar {
		solve = f.fitPlane
	} else if f.job.Method == schemas.InverseDistance {
		solve = f.fitShifts
	}
	assessment, err := solve(common)
	err = f.explainIndefinite(err)
	if err != nil && len(file.Rejections) > 0 {
		first := file.Rejections[0].Examples[0]
		return nil, fmt.Errorf("%w (%d rows were rejected; row %d: %s)", err, file.Rows.Rejected, first.Row, first.Note)
	} else if err != nil {
		return nil, err
	}
	f.model.Distortion = plan.StoreDistortion(assessment.Distortion)
	f.assess(assessment)
	f.noteDistortion(assessment)
	f.warnOfPoorHeights(assessment)
	f.warnOfSharedErrors()
	f.tabulate()
	if f.job.CheckLines != "" {
		err = f.checkLines(ctx)
	}
	return f.model, err
}

// common gathers the points that are used, and enters them in the model.
func (f *Fitter) common(ctx context.Context) (common *fit.Common, err error) {
	common = &fit.Common{Source: f.systems[0].Datum.Ellipsoid, Target: f.systems[1].Datum.Ellipsoid, Progress: f.Progress}
	for _, point := range f.used {
		common.Pairs = append(common.Pairs, point.Pair)
		f.model.Points = append(f.model.Points, schemas.ModelPoint{ID: point.ID, From: point.From, To: point.To})
		if !f.planar && slices.Contains(point.known[:], geodesy.KnownHorizontal) {
			common.Heights = fit.UnweightedHeights
		}
	}
	if !f.planar && !f.model.UsesHeights {
		common.Heights = fit.NoHeights
	}
	if f.job.CrossCovariance != "" {
		common.Between, err = f.readBetween(ctx)
	}
	return common, err
}

// noteDistortion gives the best estimate. What a new point gets depends on the job's confidence too.
func (f *Fitter) noteDistortion(assessment *fit.Assessment) {
	d := assessment.Distortion
	if d == nil {
		return
	}
	describe := func(horizontal, vertical float64) string {
		if f.model.UsesHeights {
			return fmt.Sprintf("%.4f m east and north, %.4f m up", horizontal, vertical)
		}
		return fmt.Sprintf("%.4f m east and north", horizontal)
	}
	beyond := ""
	if assessment.Weighted {
		beyond = " beyond the points' sigmas"
	}
	f.note("the distortion%s is %s; for a 95%% ellipse from %s degrees of freedom, a new point's sigmas gain %s",
		beyond, describe(d.Horizontal.Sigma(), d.Vertical.Sigma()), plan.FreedomInWords(d), describe(d.Widened(0.95)))
	if assessment.Groups > 0 {
		f.warn("the %d points lie in %d tight groups, whose members mostly check each other, so the residuals and the "+
			"leave-one-out errors flatter the fit; the distortion allows for that, and points in other places would measure it better", len(f.used), assessment.Groups)
	}
	if f.model.UsesHeights && f.job.Method == schemas.Helmert7 && len(f.used) == 3 {
		f.note("three heights show nothing of their own error, so it is taken to be that of the positions; add a point to check it")
	}
}

func (f *Fitter) estimate(name, unit string, e fit.Estimate) {
	f.model.Quality.Estimates = append(f.model.Quality.Estimates, schemas.Estimate{Parameter: schemas.Parameter{Name: name, Value: e.Value, Unit: unit}, Sigma: ifKnown(e.Sigma)})
}

func ifKnown(value float64) *float64 {
	if math.IsNaN(value) {
		return nil
	}
	return &value
}

func parts(numbers ...complex128) (list []float64) {
	for _, z := range numbers {
		list = append(list, real(z), imag(z))
	}
	return list
}

func (f *Fitter) fitPlane(common *fit.Common) (*fit.Assessment, error) {
	solve := common.Affine
	if f.job.Method == schemas.Conformal {
		solve = func() (*fit.Plane, *fit.Assessment, error) { return common.Conformal(f.degree()) }
	}
	plane, assessment, err := solve()
	if err != nil {
		return nil, err
	}
	if source := f.sides[0]; source.sigmasNameUnit && source.System.Kind == crs.Local && source.Unit() == "" && plan.ChangesUnit(plane) {
		f.file.Warnings = append(f.file.Warnings, plan.SigmasScaled)
	}
	f.model.Centre, f.model.Radius, f.model.Parameters = parts(plane.Centre), plane.Radius, parts(plane.Coefficients...)
	for _, errors := range plane.Errors {
		f.model.Errors = append(f.model.Errors, parts(errors...))
	}
	f.transform = func(v geodesy.Vector) geodesy.Vector {
		z := plane.At(complex(v[0], v[1]))
		return geodesy.Vector{real(z), imag(z), 0}
	}
	// Each slope is what the model does to a step from the centre, relative to that step.
	describe := func(suffix string, slope func(c []complex128) complex128) {
		f.estimate("scale"+suffix, "", plane.Estimate(func(c []complex128) float64 { return cmplx.Abs(slope(c)) / plane.Radius }))
		fitted := slope(plane.Coefficients)
		f.estimate("rotation"+suffix, "degrees clockwise", plane.Estimate(func(c []complex128) float64 {
			return -geodesy.Angle(cmplx.Phase(fitted) + cmplx.Phase(slope(c)/fitted)).Degrees()
		}))
	}
	if plane.Affine {
		describe(" of the east axis", func(c []complex128) complex128 { return c[1] + c[2] })
		describe(" of the north axis", func(c []complex128) complex128 { return c[1] - c[2] })
	} else {
		describe("", func(c []complex128) complex128 { return c[1] })
	}
	f.estimate("easting of the points' centre", "m", plane.Estimate(func(c []complex128) float64 { return real(c[0]) }))
	f.estimate("northing of the points' centre", "m", plane.Estimate(func(c []complex128) float64 { return imag(c[0]) }))
	for k := 2; k < len(plane.Coefficients) && !plane.Affine; k++ {
		f.estimate(fmt.Sprintf("c%d, real", k), "m", plane.Estimate(func(c []complex128) float64 { return real(c[k]) }))
		f.estimate(fmt.Sprintf("c%d, imaginary", k), "m", plane.Estimate(func(c []complex128) float64 { return imag(c[k]) }))
	}
	if !plane.Affine && assessment.Redundancy == 0 {
		f.laufTable(common.Pairs, plane)
	}
	if f.job.Heights != "" {
		err = f.fitHeights(plane)
	}
	return assessment, err
}

func (f *Fitter) laufTable(pairs []fit.Pair, plane *fit.Plane) {
	rows := [][]string{{"order", "from", "to", "real (easting)", "imaginary (northing)"}}
	for order, column := range fit.DividedDifferences(pairs) {
		for i, z := range column {
			rows = append(rows, []string{fmt.Sprint(order + 1), pairs[i].ID, pairs[i+order+1].ID, fmt.Sprintf("%+.8g", real(z)), fmt.Sprintf("%+.8g", imag(z))})
		}
	}
	f.file.Tables = append(f.file.Tables, schemas.TextTable{Title: "Lauf's divided differences", Rows: rows})
	f.note("check: interpolating from the other end of Lauf's table agrees to %.6f m", fit.LaufCheck(pairs, plane))
}

func (f *Fitter) move(motion datum.Motion) {
	f.transform = func(xyz geodesy.Vector) geodesy.Vector {
		// Forward, and with no epoch to need, neither kind of model can fail.
		moved, _ := motion.Move(xyz, 0)
		return moved.Position
	}
}

func (f *Fitter) fitHelmert(common *fit.Common) (*fit.Assessment, error) {
	solve, count := common.Helmert7, 7
	if f.job.Method == schemas.Helmert3 {
		solve, count = common.Helmert3, 3
	}
	helmert, assessment, err := solve()
	if err != nil {
		return nil, err
	}
	f.move(helmert)
	f.model.Parameters = helmert.Parameters[:]
	var variances datum.Parameters
	for _, errors := range helmert.Errors {
		f.model.Errors = append(f.model.Errors, errors[:])
		for k, part := range errors {
			variances[k] += part * part
		}
	}
	for k, name := range schemas.HelmertNames[:count] {
		sigma := math.Sqrt(variances[k])
		if helmert.Errors == nil {
			sigma = math.NaN()
		}
		f.estimate(name, datum.Units[k], fit.Estimate{Value: helmert.Parameters[k], Sigma: sigma})
	}
	return assessment, nil
}

func (f *Fitter) fitShifts(common *fit.Common) (assessment *fit.Assessment, err error) {
	if f.shifts, assessment, err = common.InverseDistance(); err != nil {
		return nil, err
	}
	f.move(f.shifts)
	pairs := common.Pairs
	least, greatest := pairs[0].To.Sub(pairs[0].From), pairs[0].To.Sub(pairs[0].From)
	for _, pair := range pairs {
		for axis, shift := range pair.To.Sub(pair.From) {
			least[axis], greatest[axis] = min(least[axis], shift), max(greatest[axis], shift)
		}
	}
	for i, shift := range []geodesy.Vector{f.shifts.Mean(), least, greatest} {
		for axis, name := range []string{"x", "y", "z"} {
			f.estimate([]string{"mean", "least", "greatest"}[i]+" shift in "+name, "m", fit.Estimate{Value: math.Round(shift[axis]*1e4) / 1e4, Sigma: math.NaN()})
		}
	}
	if sigma := f.shifts.Sigma; assessment.Redundancy > 0 {
		f.model.Errors = [][]float64{sigma[:]}
	}
	return assessment, nil
}

// assess sums up the checks, and says in words what should make a user hesitate.
func (f *Fitter) assess(assessment *fit.Assessment) {
	quality := &f.model.Quality
	quality.Points, quality.Redundancy, quality.Weighted = len(f.used), assessment.Redundancy, assessment.Weighted
	var residuals, leftOut float64
	for i, check := range assessment.Checks {
		if height := f.used[i].heightCheck; height != nil && height.Outlier {
			check.Outlier = true
		}
		f.used[i].check = check
		residuals, leftOut = residuals+check.Residual.Dot(check.Residual), leftOut+check.LeftOut.Dot(check.LeftOut)
		if check.Outlier {
			quality.Outliers = append(quality.Outliers, f.used[i].ID)
		}
	}
	quality.LeaveOneOutRMS = ifKnown(math.Sqrt(leftOut / float64(len(f.used))))
	switch {
	case assessment.Redundancy == 0:
		f.warn("with no redundancy the fit passes through every point, and its accuracy is unknown; add common points to check it")
	case f.shifts == nil:
		quality.RMS, quality.VarianceFactor = ifKnown(math.Sqrt(residuals/float64(len(f.used)))), &assessment.VarianceFactor
		// The variance factor of a sound fit has a standard deviation of √(2/r).
		if limit := 1 + 4*math.Sqrt(2/float64(assessment.Redundancy)); assessment.Weighted && assessment.VarianceFactor > limit {
			f.warn("the variance factor is %.3g, so the points agree less well than their sigmas say; the model carries the rest to new points as distortion", assessment.VarianceFactor)
		}
		if !assessment.Weighted && f.anyUncertainty() {
			f.warn("some points have no sigmas, or only zeros, so all were given equal weight; in the model's uncertainty, those points have the mean of the others' sigmas")
		}
	}
	if count := len(quality.Outliers); count > 0 {
		shown := quality.Outliers[:min(count, 20)]
		f.warn("%d flagged as an outlier, and still in the fit: %s; check, then leave out with --exclude ID", count, strings.Join(shown, ", "))
	}
	f.file.Rows.Warned, f.file.Rows.OK, f.file.Fit = len(quality.Outliers), f.file.Rows.OK-len(quality.Outliers), quality
}
