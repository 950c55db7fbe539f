package plan

import (
	"cmp"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// A table's geoid heights are above the ellipsoid of its own datum, so they are applied as a row is
// read, whichever step needs them. The steps before that one only carry the height.

// beforeOwnGeoid returns the steps that the table's geoid heights can serve. A step's own geoid comes before them.
func beforeOwnGeoid(steps []step) []step {
	if own := slices.IndexFunc(steps, func(s step) bool { return s.hasOwnGeoid() }); own >= 0 {
		return steps[:own]
	}
	return steps
}

// TakesGeoidHeights reports whether they would serve a table whose heights are on that surface.
func (j *Job) TakesGeoidHeights(given route.Surface) bool {
	if first := j.firstToNeedHeights(); first != nil && first.fitsHeights() {
		// The model was fitted to heights as they stand.
		return false
	}
	isOther := func(s step) bool {
		if given.Kind == geodesy.Ellipsoidal {
			return s.axis() == geodesy.Orthometric
		}
		return s.axis() != geodesy.NoHeight && !isSameSurface(route.SurfaceOf(s.targets[0]), given)
	}
	if slices.ContainsFunc(beforeOwnGeoid(j.steps), isOther) {
		return true
	}
	if given.Kind == geodesy.Ellipsoidal {
		return false
	}
	chosen, _ := chooseSurface(given, j.steps)
	isNeeded := chosen.Kind == geodesy.Ellipsoidal && (j.UsesHeights() || j.ModelUsesHeights())
	return isNeeded || slices.Contains(j.settings.Add, schemas.AddFactors)
}

// GeoidHeightsVertical names the vertical system that they are taken to lead to from ellipsoidal heights.
func (j *Job) GeoidHeightsVertical() string { return firstVertical(j.steps).Vertical.Name }

func firstVertical(steps []step) route.Surface {
	for _, s := range beforeOwnGeoid(steps) {
		if s.axis() == geodesy.Orthometric {
			return route.SurfaceOf(s.targets[0])
		}
	}
	return route.Surface{}
}

// chooseSurface returns the one on which the heights are to be read, and the step that needs them so.
func chooseSurface(given route.Surface, steps []step) (surface route.Surface, needs int) {
	geoid, served := given, beforeOwnGeoid(steps)
	if given.Kind == geodesy.Ellipsoidal {
		geoid = firstVertical(steps)
	}
	for i, s := range slices.Backward(served) {
		switch {
		case s.axis() == geodesy.NoHeight:
		case s.axis() == geodesy.Orthometric && isSameSurface(route.SurfaceOf(s.targets[0]), geoid):
			return geoid, i
		default:
			return ellipsoidal, i
		}
	}
	if len(served) == len(steps) {
		return ellipsoidal, 0
	}
	own := &steps[len(served)]
	if own.axis() == geodesy.Ellipsoidal || own.Geoid == "" && given.Vertical.Datum != 0 {
		return given, 0
	}
	return ellipsoidal, 0
}

// PublishedGeoid names one that is at hand and could do the work of a table's geoid heights,
// in a job that leads to heights above the geoid. A receiver's own are often those of a coarse global model.
func (j *Job) PublishedGeoid(source Source) (name string) {
	source.HasGeoidHeights, source.HasEpochs, source.HasVelocities = false, true, true
	if firstVertical(j.steps).Kind == geodesy.NoHeight {
		return ""
	}
	chain, err := j.Compile(source)
	if err != nil {
		return ""
	}
	isAtHand := func(c route.Candidate) bool {
		return !slices.ContainsFunc(c.Operations, func(o route.Operation) bool { return o.Lack != "" })
	}
	for _, leg := range chain.Legs {
		if leg.Ways[0].route == nil {
			continue
		}
		for _, choice := range leg.Ways[0].route.Choices() {
			if len(choice.Candidates) == 0 || choice.Candidates[0].Operations[0].Method != "geoid" {
				continue
			}
			at := slices.IndexFunc(choice.Candidates, isAtHand)
			if at < 0 {
				return ""
			}
			name = cmp.Or(name, choice.Candidates[at].Operations[0].Name)
		}
	}
	return name
}
