package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
)

// compiler builds one Chain.
type compiler struct {
	*Job
	*Chain
}

// Compile plans the job from a source. The chain counts the operations that points take, so each table has its own.
func (j *Job) Compile(source Source) (*Chain, error) {
	steps := slices.Clone(j.steps)
	if source.IsOnTargetDatum {
		steps[0].Helmert, steps[0].Grid, steps[0].via = nil, "", route.GeoidsAmong(steps[0].via)
	}
	if source.Surface.Kind == geodesy.NoHeight {
		// A table with no heights gets the columns that one with the usual heights would.
		source.Surface, source.HeightIsAssumed = j.Expects(source.System), true
	}
	return j.compile(source, steps)
}

func (j *Job) compile(source Source, steps []step) (*Chain, error) {
	surface, firstToNeedIt := source.Surface, 0
	if source.HasGeoidHeights {
		surface, firstToNeedIt = chooseSurface(source.Surface, steps)
	}
	c := compiler{j, &Chain{Reads: surface.Kind}}
	var entry geodesy.Chain
	if !source.KeepsHeights && !j.UsesHeights() && !j.ModelUsesHeights() && source.System.Height != geodesy.Ellipsoidal {
		// A height that was read for the combined scale alone must not change the coordinates.
		surface, entry = route.Surface{}, geodesy.Chain{stepFunc(dropHeight)}
	}
	c.Start = source.state(surface, j.settings.Epoch)
	state, moves := c.Start, j.ownMotion()
	for i, s := range steps {
		onlyCarries := i < firstToNeedIt && s.axis() != geodesy.NoHeight && !isSameSurface(route.SurfaceOf(s.targets[0]), surface)
		if moves && c.takesMotion(state, &s, i == len(j.steps)-1) {
			s.Motion, moves = j.settings.Motion, false
		}
		leg, key, err := c.compileLeg(state, &s, i == 0, onlyCarries)
		if err != nil {
			return nil, j.stepError(i, key, err)
		}
		if onlyCarries && s.Keep != "" {
			if leg.Own, err = j.compile(source, steps[:i+1]); err != nil {
				return nil, err
			}
		}
		c.Legs, state = append(c.Legs, leg), *leg.End()
	}
	c.Legs[0].entry = append(entry, c.Legs[0].entry...)
	return c.Chain, nil
}

func dropHeight(p *geodesy.Point) error {
	p.Height = geodesy.NoHeight
	return nil
}

func (c *compiler) note(format string, arguments ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, arguments...))
}

// compileLeg returns the key at fault with any error.
func (c *compiler) compileLeg(in State, s *step, isFirst, onlyCarries bool) (leg Leg, key string, err error) {
	if s.model != nil {
		notes, err := s.model.fits(in.System, s.targets)
		if err != nil {
			return leg, "model", err
		}
		c.Notes = append(c.Notes, notes...)
	}
	staysLocal := in.System.Kind == crs.Local && s.targets[0].Kind == crs.Local && !s.hasOwnChange()
	if s.model != nil && s.model.planar || staysLocal {
		if s.ToEpoch != 0 {
			return leg, "to_epoch", errors.New("this step works on the plane, where points cannot be moved to another epoch; give that a step of its own")
		}
		way, err := c.onPlane(in, s)
		return Leg{Ways: []Way{way}}, s.keyOfWay(), err
	}
	leg.entry = in.toGeographic()
	if isFirst {
		leg.entry = append(leg.entry, c.checkPlace(in.System)...)
	}
	for _, target := range s.targets {
		// A route to no surface leaves the heights on theirs.
		var surface route.Surface
		if !onlyCarries {
			if surface, key, err = s.surfaceAfter(in.Height, target); err != nil {
				return leg, key, err
			}
		}
		way, err := c.byRoute(in, s, target, surface)
		if err != nil {
			return leg, s.keyOf(err), err
		}
		leg.Ways = append(leg.Ways, way)
	}
	for _, system := range append([]*crs.CRS{in.System}, s.targets...) {
		if system.Remark != "" {
			c.note("%s: %s", system.Source, system.Remark)
		}
		if system.Doubt != "" {
			c.Warnings = append(c.Warnings, system.Source+": "+system.Doubt)
		}
		if grid := system.Grid(); system.Ground != nil && grid.Source != "" && !grid.IsListed() {
			c.Warnings = append(c.Warnings, grid.Source+" is no registered grid, and may have the ground's factor in it already; if so, drop the factor from the job")
		}
		if system.Deprecated {
			c.note("%s is deprecated: EPSG has found a fault in its definition, or replaced it", system)
		}
	}
	return leg, "", nil
}

// onPlane is the stage that changes eastings and northings alone.
func (c *compiler) onPlane(in State, s *step) (Way, error) {
	target := s.targets[0]
	way := Way{End: in, model: s.model}
	way.End.System, way.End.Form = target, target.Kind
	if s.Geoid != "" {
		return way, errors.New("this step works on the plane, where a geoid cannot be applied; give the geoid a step of its own")
	}
	if s.model == nil {
		return way, nil
	}
	if s.model.changesHeights {
		var err error
		way.End.Height, err = s.model.heightAfter(in.Height, target)
		way.steps = append(s.model.onPlane(in.System, target), becomeHeight(way.End.Height.Kind))
		return way, err
	}
	if target.Height != geodesy.NoHeight && !isSameSurface(in.Height.Surface, route.SurfaceOf(target)) {
		return way, fmt.Errorf("%s does not change heights, so it cannot give those of %s", s.model.stage.Description, target)
	}
	way.steps = s.model.onPlane(in.System, target)
	switch on := in.Height.Ellipsoid; {
	case in.Height.Kind != geodesy.Ellipsoidal:
	case on != nil:
		way.steps = append(way.steps, leaveHeightOn(on, target))
	case target.Kind != crs.Local:
		way.End.Height.Ellipsoid = &target.Datum
		c.note("any heights on the plane are taken as ellipsoidal heights on %s", target.Datum.Name)
	}
	return way, nil
}

// byRoute is the stage that changes the datum and the heights' surface.
func (c *compiler) byRoute(in State, s *step, target *crs.CRS, surface route.Surface) (way Way, err error) {
	request := route.Request{
		From: in.System, To: target, FromSurface: new(s.surfaceBefore(in.Height)), ToSurface: &surface,
		GridFile: s.Grid, GeoidFile: s.Geoid, Inverse: s.Inverse, Given: c.givenChange(s, in.System, target),
		Via: s.via, Accuracy: c.settings.Accuracy, Grids: c.grids, Motion: s.motionFrom(in), Survey: c.survey,
	}
	if way.route, err = route.Plan(request); err != nil {
		return way, err
	}
	c.Notes, c.Warnings = append(c.Notes, way.route.Notes...), append(c.Warnings, way.route.Warnings...)
	if !in.Epoch.isKnown() && s.ToEpoch != 0 {
		return way, noEpochToMoveFrom(in.System)
	}
	if !in.Epoch.isKnown() && alwaysNeedsEpoch(way.route, s) {
		return way, errors.New("the transformation changes with time, and the points have no epoch; add an epoch column or --epoch YEAR")
	}
	way.End = State{System: target, Form: target.Kind, Epoch: s.epochAfter(in, target)}
	if way.End.Height, err = c.heightAfter(in, s, target, surface, way.route); err != nil {
		return way, err
	}
	way.steps = slices.Concat(way.route.Chain, c.checkPlace(target))
	if target.Kind == crs.Geocentric && way.End.Height.Kind == geodesy.Orthometric {
		way.End.Form = crs.Geographic
	} else {
		way.steps = append(way.steps, target.FromGeographic()...)
	}
	return way, nil
}

// alwaysNeedsEpoch looks only at what the step names. The registry's own choice depends on the point.
func alwaysNeedsEpoch(way *route.Route, s *step) bool {
	if slices.ContainsFunc(way.Stages(), func(stage route.Stage) bool { return stage.Timed }) {
		return true
	}
	isTimeless := func(c route.Candidate) bool {
		return !slices.ContainsFunc(c.Operations, func(o route.Operation) bool { return o.NeedsEpoch })
	}
	return len(s.via) > 0 && slices.ContainsFunc(way.Choices(), func(c route.Choice) bool {
		return len(c.Candidates) > 0 && !slices.ContainsFunc(c.Candidates, isTimeless)
	})
}
