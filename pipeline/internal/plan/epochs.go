package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file answers the question "when do these coordinates hold?" at each step.

// ownMotion reports a job of several steps that leaves it to the plan which of them moves the points.
func (j *Job) ownMotion() bool { return len(j.settings.Steps) > 0 && j.settings.ToEpoch != 0 }

func (j *Job) checkPlates() error {
	for i, s := range append([]schemas.Step{j.settings.Step}, j.settings.Steps...) {
		if s.Plate == "" {
			continue
		}
		if err := route.CheckPlate(s.Plate); err != nil {
			return &schemas.SettingError{Key: "plate", Step: i, Err: err}
		}
	}
	return nil
}

// takesMotion gives the job's own to the first step that has the frame of its velocities, or else to the last, to be refused there.
func (c *compiler) takesMotion(in State, s *step, isLast bool) bool {
	if isLast || in.Epoch.HasVelocities {
		return true
	}
	trial := *s
	trial.Motion = c.settings.Motion
	scratch := compiler{c.Job, new(Chain)}
	_, key, _ := scratch.compileLeg(in, &trial, false, false)
	return key != "to_epoch"
}

// UsesVelocities reports that points in a system are moved to another epoch while they are still on its datum.
func (j *Job) UsesVelocities(system *crs.CRS) bool {
	for _, s := range j.steps {
		if s.ToEpoch != 0 || j.ownMotion() {
			return true
		}
		if !s.keepsDatum(system, s.targets[0]) {
			break
		}
	}
	return false
}

func (s *step) keepsDatum(from, to *crs.CRS) bool {
	return from.Datum.Is(&to.Datum) && !s.hasOwnChange() && s.model == nil
}

func (s *step) motionFrom(in State) route.Motion {
	return route.Motion{ToEpoch: s.ToEpoch, HasOwn: in.Epoch.HasVelocities, GridFile: s.VelocityGrid, Plate: s.Plate}
}

func (s *step) epochAfter(in State, target *crs.CRS) Epoch {
	out := in.Epoch
	out.HasVelocities = out.HasVelocities && s.keepsDatum(in.System, target)
	switch from, to := in.System.Datum.Code, target.Datum.Code; {
	case s.ToEpoch != 0:
		out.Year, out.IsMoved = s.ToEpoch, true
	case !s.hasOwnChange() && s.model == nil && route.ChangesEpoch(from, to):
		out.Year, out.IsMoved = route.PublishedEpoch(to), true
	}
	return out
}

var errNoEpoch = errors.New("the points have no epoch to be moved from; add an epoch column or --epoch YEAR")

func noEpochToMoveFrom(system *crs.CRS) error {
	if published := route.PublishedEpoch(system.Datum.Code); published != 0 {
		return fmt.Errorf("%w (the published coordinates of %s are at %g)", errNoEpoch, system.Datum.Name, published)
	}
	return errNoEpoch
}

// Epochs is the range of some points' epochs. It is zero while none has one.
type Epochs struct{ First, Last float64 }

// Add takes in another.
func (e *Epochs) Add(epoch float64) {
	switch {
	case epoch == 0:
	case e.First == 0:
		*e = Epochs{epoch, epoch}
	default:
		e.First, e.Last = min(e.First, epoch), max(e.Last, epoch)
	}
}

// EpochsDiffer allows for the days of one campaign, and for an epoch that is unknown.
func EpochsDiffer(a, b float64) bool {
	const weeks = 0.05
	return a != 0 && b != 0 && math.Abs(a-b) > weeks
}

func (e Epochs) differFrom(epoch float64) bool {
	return EpochsDiffer(e.First, epoch) || EpochsDiffer(e.Last, epoch)
}

func (e Epochs) String() string {
	year := func(epoch float64) string { return strconv.FormatFloat(math.Round(epoch*1000)/1000, 'f', -1, 64) }
	if year(e.First) == year(e.Last) {
		return "epoch " + year(e.First)
	}
	return fmt.Sprintf("each row's own epoch, from %s to %s", year(e.First), year(e.Last))
}

// Remarks say what else the points so far could have taken, and, if time had a part in their route, when they hold.
// The epochs are those that the points started and ended with.
func (c *Chain) Remarks(start, end Epochs) (remarks []string) {
	for _, leg := range c.Legs {
		for _, way := range leg.Ways {
			if way.route != nil {
				remarks = append(remarks, way.route.Remarks()...)
			}
		}
	}
	timed := slices.DeleteFunc(c.Stages(), func(s route.Stage) bool { return !s.Timed || s.HeightsOnly })
	if len(timed) == 0 || end.First == 0 {
		return remarks
	}
	last := c.Legs[len(c.Legs)-1].End()
	result := "the results are at " + end.String()
	name, published := publishedEpoch(&last.System.Datum, timed)
	switch {
	case !end.differFrom(published):
	case !last.Epoch.IsMoved:
		result += fmt.Sprintf(", but the published coordinates of %s are at epoch %g; "+
			"the ground may have moved in between, which --to-epoch allows for", name, published)
	// The provinces that share a generic datum have each adopted an epoch of their own.
	case name == last.System.Datum.Name:
		result += fmt.Sprintf(", but the published coordinates of %s are at epoch %g", name, published)
	}
	remarks = append(remarks, result)
	source := &c.Start.System.Datum
	if name, published := publishedEpoch(source, timed); start.differFrom(published) && source.Code != last.System.Datum.Code {
		remarks = append(remarks, fmt.Sprintf("the input was taken to be at %s, but the published coordinates of %s are at epoch %g", start, name, published))
	}
	return remarks
}

// publishedEpoch is the datum's own, or that of the realisation which stood for it. It is 0 if none is known.
func publishedEpoch(datum *crs.Datum, stages []route.Stage) (name string, epoch float64) {
	codes := []int{datum.Code}
	for _, stage := range stages {
		codes = append(codes, stage.From, stage.To)
	}
	for _, code := range codes {
		if epoch = route.PublishedEpoch(code); epoch != 0 && route.SameDatum(datum.Code, code) {
			own, _, _ := crs.DatumByCode(code)
			return own.Name, epoch
		}
	}
	return "", 0
}
