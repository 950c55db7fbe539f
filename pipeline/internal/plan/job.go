package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// Job is a job with its systems and models looked up. It plans for any number of sources, and is safe for concurrent use.
type Job struct {
	// From is nil when each row names its own system.
	From *crs.CRS

	settings *schemas.Job
	grids    *grid.Library
	steps    []step
	// survey is set in a job that only looks for missing grids.
	survey func(*route.MissingError)
}

// Surveying returns the job with chains that report each missing grid, and go on without it.
func (j *Job) Surveying(report func(*route.MissingError)) *Job {
	own := *j
	own.survey = report
	return &own
}

// step is one of the job's.
type step struct {
	schemas.Step
	targets []*crs.CRS
	via     []int
	model   *model
}

// New checks everything about the job that needs no input file.
func New(settings *schemas.Job, grids *grid.Library) (*Job, error) {
	j := &Job{settings: settings, grids: grids}
	var err error
	if settings.From != "" {
		if j.From, err = crs.Load(settings.From); err != nil {
			return nil, &schemas.SettingError{Key: "from", Err: err}
		}
		if j.From, err = onGround(j.From, settings.FromGround); err != nil {
			return nil, &schemas.SettingError{Key: "from_ground", Err: err}
		}
	}
	for i, given := range settings.AllSteps() {
		s, key, err := newStep(given, settings.Probability())
		if err != nil {
			return nil, j.stepError(i, key, err)
		}
		j.steps = append(j.steps, s)
	}
	if err := j.checkPlates(); err != nil {
		return nil, err
	}
	if first := j.steps[0].model; first != nil && (j.From == nil || j.From.Kind == crs.Local && first.from.Kind == crs.Local) {
		j.From = first.from
	}
	return j, nil
}

// newStep returns the key at fault with any error.
func newStep(given schemas.Step, probability float64) (s step, key string, err error) {
	s.Step = given
	for _, name := range given.To {
		target, err := crs.Load(name)
		if err != nil {
			return s, "to", err
		}
		if target, err = onGround(target, given.ToGround); err != nil {
			return s, "to_ground", err
		}
		s.targets = append(s.targets, target)
		if target.Kind != s.targets[0].Kind || target.Height != s.targets[0].Height {
			return s, "to", fmt.Errorf("%s and %s would need different columns; give systems of one kind", s.targets[0], target)
		}
	}
	for _, text := range given.Via {
		code, isCode := crs.ParseCode(text)
		if !isCode {
			return s, "via", fmt.Errorf("%q is not an EPSG operation, such as EPSG:1314", text)
		}
		s.via = append(s.via, code)
	}
	if given.Model != "" {
		if s.model, err = loadModel(given.Model, given.Inverse, probability); err != nil {
			return s, "model", err
		}
		if len(s.targets) == 0 || s.targets[0].Kind == crs.Local && s.model.to.Kind == crs.Local {
			s.targets = []*crs.CRS{s.model.to}
		}
	}
	return s, "", nil
}

func (j *Job) stepError(index int, key string, err error) error {
	if _, inFile := errors.AsType[*route.FileError](err); inFile {
		return err
	}
	return &schemas.SettingError{Key: key, Step: min(index+1, len(j.settings.Steps)), Err: err}
}

// keyOf is the setting that is at fault for a route's error.
func (s *step) keyOf(err error) string {
	_, lacksFrame := errors.AsType[*route.FrameError](err)
	if lacksFrame || errors.Is(err, errNoEpoch) {
		return "to_epoch"
	}
	return s.keyOfWay()
}

// keyOfWay is the setting that says how the step gets to its target.
func (s *step) keyOfWay() string {
	switch {
	case len(s.Via) > 0:
		return "via"
	case s.Grid != "":
		return "grid"
	case s.Model != "":
		return "model"
	}
	return "to"
}

func (s *step) hasOwnChange() bool { return s.Helmert != nil || s.Grid != "" }

func (s *step) hasOwnGeoid() bool { return s.Geoid != "" || len(route.GeoidsAmong(s.via)) > 0 }

// axis is the kind of the third axis that the step's targets have.
func (s *step) axis() geodesy.HeightKind { return s.targets[0].Height }

// Check finds what no table in the job's own system could mend. It returns the chain for the usual table, if that has one.
func (j *Job) Check() (*Chain, error) {
	if j.From == nil {
		return nil, nil
	}
	source := Source{System: j.From, HasEpochs: true}
	usual, err := j.Compile(source)
	if _, lacksFrame := errors.AsType[*route.FrameError](err); lacksFrame {
		// A table may yet have its own velocities.
		source.HasVelocities = true
		_, err = j.Compile(source)
	}
	if _, lacksGeoid := errors.AsType[*route.HeightError](err); lacksGeoid {
		// A table's own geoid heights may yet stand in for the geoid.
		source.HasGeoidHeights = true
		_, err = j.Compile(source)
	}
	return usual, err
}

// Targets lists the systems that each step may end in.
func (j *Job) Targets() (targets [][]*crs.CRS) {
	for _, s := range j.steps {
		targets = append(targets, s.targets)
	}
	return targets
}

// AnyTarget reports whether some step leads to a system that passes the test.
func (j *Job) AnyTarget(test func(*crs.CRS) bool) bool {
	return slices.ContainsFunc(j.steps, func(s step) bool { return slices.ContainsFunc(s.targets, test) })
}

// StartsWithOwnChange reports a first step with Helmert parameters or a grid of its own, which lead from one datum only.
func (j *Job) StartsWithOwnChange() bool { return j.steps[0].hasOwnChange() }

// ModelLacksUnit reports a first step whose model was fitted to numbers on a plane with no named unit.
func (j *Job) ModelLacksUnit() bool {
	model := j.steps[0].model
	return model != nil && model.from.Kind == crs.Local && model.from.Unit.Metres == 1
}

// ModelChangesUnit reports that those numbers were evidently not metres.
func (j *Job) ModelChangesUnit() bool { return j.ModelLacksUnit() && j.steps[0].model.changesUnit }

// EndsInUnknownUnit reports results on a plane that has no named unit, and is evidently not in metres.
func (j *Job) EndsInUnknownUnit() bool {
	model := j.steps[len(j.steps)-1].model
	return model != nil && model.changesUnit && model.to.Kind == crs.Local && model.to.Unit.Metres == 1
}

// HasPlaneModel reports a step that works on eastings and northings.
func (j *Job) HasPlaneModel() bool {
	return slices.ContainsFunc(j.steps, func(s step) bool { return s.model != nil && s.model.planar })
}
