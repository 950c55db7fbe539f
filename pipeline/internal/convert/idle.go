package convert

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/schemas"
)

// idleRouting notes each setting about the route that none of the stages which rows took depends on.
func (c *Converter) idleRouting(stages []route.Stage) (notes []schemas.Question) {
	noteUnless := func(key, why string, test func(route.Stage) bool) {
		if !slices.ContainsFunc(stages, test) {
			notes = append(notes, bind.NoEffect(key, why))
		}
	}
	moves := slices.ContainsFunc(c.job.AllSteps(), func(s schemas.Step) bool { return s.ToEpoch != 0 }) || c.job.ToEpoch != 0
	if moves {
		noteUnless("to_epoch", "every row is at that epoch already", func(s route.Stage) bool { return s.Timed })
	} else if c.job.Epoch != 0 {
		noteUnless("epoch", "no transformation on the route changes with time, and only to_epoch moves points between epochs",
			func(s route.Stage) bool { return s.Timed })
	}
	for _, step := range append([]schemas.Step{c.job.Step}, c.job.Steps...) {
		const why = "every row has a velocity of its own, or is at that epoch already"
		if step.Plate != "" {
			noteUnless("plate", why, func(s route.Stage) bool { return s.Timed && strings.HasSuffix(s.Name, " plate") })
		}
		if step.VelocityGrid != "" {
			name := strings.ToLower(filepath.Base(step.VelocityGrid))
			noteUnless("velocity_grid", why, func(s route.Stage) bool { return strings.HasSuffix(strings.ToLower(s.Name), name) })
		}
	}
	if c.job.Accuracy != 0 {
		noteUnless("accuracy", "no transformation was chosen from the registry", func(s route.Stage) bool { return s.From != 0 })
	}
	for _, step := range c.job.AllSteps() {
		for _, via := range step.Via {
			code, _ := crs.ParseCode(via)
			start := fmt.Sprintf("EPSG:%d ", route.StepsOf(code)[0])
			noteUnless("via", fmt.Sprintf("no row took EPSG:%d", code), func(s route.Stage) bool { return strings.HasPrefix(s.Name, start) })
		}
	}
	return notes
}

// idleSettings notes each setting that changed nothing in this table.
func (t *table) idleSettings() []schemas.Question {
	stages, sources := t.stages(), t.goodSources()
	notes := slices.Concat(t.idleRouting(stages), bind.IdleSettings(t.bindings...))
	note := func(isIdle bool, key, why string) {
		if isIdle {
			notes = append(notes, bind.NoEffect(key, why))
		}
	}
	isTimed := slices.ContainsFunc(stages, func(s route.Stage) bool { return s.Timed })
	note(t.job.Epoch != 0 && isTimed && !t.tookEpoch.Load(), "epoch", "every row has an epoch of its own")

	hasSigmas := slices.ContainsFunc(sources, func(s *source) bool { return s.points.HasUncertainty() })
	note(t.job.InputErrorOnly && !hasSigmas, "input_error_only", "the points have no uncertainty")
	note(t.job.InputErrorOnly && hasSigmas && stages == nil, "input_error_only", "no transformation adds any uncertainty")

	hasHeights := slices.ContainsFunc(sources, func(s *source) bool { return s.points.HasHeight() })
	hasGeoid := slices.ContainsFunc(t.job.AllSteps(), func(s schemas.Step) bool { return s.Geoid != "" })
	note(hasGeoid && !hasHeights, "geoid", "the points have no heights")

	_, tookFrom := t.sources[""]
	note(t.job.From != "" && t.crsColumn.Present() && !tookFrom && !t.planner.StartsWithOwnChange(), "from", "every row names its own system")
	return notes
}
