package fitting

import (
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file fits the heights of a site, beside its plane.

// sideHeight is NaN where a point has none, and its variance 0 where that is unknown.
type sideHeight struct{ metres, variance float64 }

func heightOf(p *geodesy.Point) sideHeight {
	switch {
	case p.Height == geodesy.NoHeight:
		return sideHeight{math.NaN(), 0}
	case p.Known&geodesy.KnownVertical == 0:
		return sideHeight{p.Coord[2], 0}
	}
	return sideHeight{p.Coord[2], p.Cov[2][2]}
}

func (p *commonPoint) heightPair() fit.HeightPair {
	from, to := p.heights[0], p.heights[1]
	return fit.HeightPair{At: [2]float64(p.From[:2]), Change: to.metres - from.metres, Variance: from.variance + to.variance}
}

// learnHeights notes what each side's heights are measured from, where the table or the system says.
func (f *Fitter) learnHeights(sides []*bind.Points) error {
	f.model.Heights = &schemas.HeightModel{Method: f.job.Heights}
	for i, kind := range [2]*schemas.HeightSurface{&f.model.Heights.From, &f.model.Heights.To} {
		switch source := sides[i].Source(); {
		case !sides[i].HasHeight():
			return fmt.Errorf("no column was recognised as %s_height, which a fit of heights needs; name it with --columns %[1]s_height=HEADER", sideRoles[i])
		case sides[i].System.Kind != f.systems[i].Kind && f.systems[i].Height == geodesy.NoHeight && f.systems[i].Unit.Metres != 1 && !sides[i].HeightNamesUnit:
			return fmt.Errorf("%s_height stands beside latitudes and longitudes, and could be in metres or in the grid's %s; "+
				"say which in the header, or as in --read-as %[1]s_height=m", sideRoles[i], f.systems[i].Unit.Name)
		case source.Surface.Kind == geodesy.Orthometric:
			*kind = schemas.AboveGeoid
		case !source.HeightIsAssumed:
			*kind = schemas.AboveEllipsoid
		}
		if f.systems[i].Kind == crs.Local {
			f.model.Heights.Units[i], f.lacksHeightUnit[i] = sides[i].HeightUnit(), !sides[i].HeightNamesUnit
		}
	}
	return nil
}

func (f *Fitter) fitHeights(plane *fit.Plane) error {
	if side := slices.Index(f.lacksHeightUnit[:], true); side >= 0 && plan.ChangesUnit(plane) {
		return fmt.Errorf("the model's scale shows that the two planes differ in unit, and nothing gives that of %s_height; say the site's unit in its headers, "+
			"or as in --read-as %[1]s_easting=us-ft,%[1]s_northing=us-ft,%[1]s_height=us-ft (or int-ft, or m)", sideRoles[side])
	}
	var pairs []fit.HeightPair
	var points []*commonPoint
	for _, p := range f.used {
		if pair := p.heightPair(); !math.IsNaN(pair.Change) {
			pairs, points = append(pairs, pair), append(points, p)
		}
	}
	heights, assessment, err := fit.FitHeights(pairs, f.job.Heights == schemas.HeightTilt)
	if err != nil {
		return err
	}
	f.heights = heights
	stored := f.model.Heights
	stored.Centre, stored.Parameters, stored.Distortion = heights.Centre, heights.Parameters, plan.StoreDistortion(assessment.Distortion)
	var leftOut float64
	for i, check := range assessment.Checks {
		points[i].heightCheck = &assessment.Checks[i]
		leftOut += check.LeftOut[2] * check.LeftOut[2]
	}
	stored.Points, stored.LeaveOneOutRMS = len(pairs), ifKnown(math.Sqrt(leftOut/float64(len(pairs))))
	f.estimateHeights()
	f.remarkOnHeights(assessment)
	return nil
}

func (f *Fitter) estimateHeights() {
	names, units := [3]string{"change of height at the points' centre", "tilt toward east", "tilt toward north"}, [3]string{"m", "ppm", "ppm"}
	for k, value := range f.heights.Parameters {
		sigma, scale := math.NaN(), [3]float64{1, 1e6, 1e6}[k]
		if f.heights.Errors != nil {
			sigma = 0
		}
		for _, errors := range f.heights.Errors {
			sigma = math.Hypot(sigma, errors[k])
		}
		f.estimate(names[k], units[k], fit.Estimate{Value: value * scale, Sigma: sigma * scale})
	}
}

func (f *Fitter) remarkOnHeights(assessment *fit.Assessment) {
	stored := f.model.Heights
	if without := len(f.used) - stored.Points; without > 0 {
		f.note("%d of the points lack a height on one side, and serve for the plane alone", without)
	}
	if assessment.Redundancy == 0 {
		f.warn("the heights have no redundancy, so their accuracy is unknown; add common points with heights to check them")
		return
	}
	_, widened := assessment.Distortion.Widened(0.95)
	f.note("the fit's other figures are of the plane; the heights of %d points have a redundancy of %d, an RMS leave-one-out error of %s and "+
		"a distortion of %.4f m; for 95%%, a new height's sigma gains %.4f m",
		stored.Points, assessment.Redundancy, plan.InMetres(stored.LeaveOneOutRMS), assessment.Distortion.Vertical.Sigma(), widened)
}

// warnOfPoorHeights speaks up where they fit far worse than the plane, as when a unit or a kind of height is wrong.
func (f *Fitter) warnOfPoorHeights(plane *fit.Assessment) {
	const timesWorse, leastMetres = 10, 0.1
	if f.heights == nil || f.model.Heights.Distortion == nil || plane.Distortion == nil {
		return
	}
	if scatter := f.model.Heights.Distortion.Vertical.Observed; scatter > max(timesWorse*plane.Distortion.Horizontal.Observed, leastMetres) {
		f.warn("the heights scatter by %.3f m about the fit, far more than the positions do; check their units, their kinds and the residuals", scatter)
	}
}

// heightMisfits gives a point's residual and leave-one-out error in height. They are NaN if it has no heights.
func (f *Fitter) heightMisfits(p *commonPoint) (residual, leftOut float64) {
	if p.heightCheck != nil {
		return p.heightCheck.Residual[2], p.heightCheck.LeftOut[2]
	}
	pair := p.heightPair()
	residual = pair.Change - f.heights.At(pair.At)
	return residual, residual
}
