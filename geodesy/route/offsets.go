package route

import (
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file leads from one vertical datum to another without the ellipsoid.

// betweenVerticals returns nil where the way is by the two datums' geoids.
func (r *Route) betweenVerticals(from, to crs.Vertical) (geodesy.Step, error) {
	if from.Datum == 0 || to.Datum == 0 {
		return nil, nil
	}
	if r.request.GeoidFile != "" {
		return r.offsetsFile(from, to)
	}
	for _, row := range epsg.Operations.FindAll(r.request.Via...) {
		if row.Kind == epsg.Geoid {
			return nil, nil
		}
	}
	s := newSelector(r, "from "+from.Name+" to "+to.Name, from.Datum, to.Datum, r.request.Via)
	leaving, entering := geoidsFor(from.Datum), geoidsFor(to.Datum)
	isKept := func(row epsg.Operation) bool {
		return row.Established && !row.LastResort && newOperation(row, false, &r.request).available()
	}
	hasDirect := slices.ContainsFunc(s.direct.all, func(c *candidate) bool { return c.isObtainable })
	switch {
	case s.preferred != nil:
	case s.isEmpty(), slices.ContainsFunc(leaving, isKept) && slices.ContainsFunc(entering, isKept):
		return nil, nil
	case !hasDirect && len(leaving) > 0 && len(entering) > 0:
		for _, c := range s.direct.all {
			r.note("%s", c.whyPassedOver())
		}
		return nil, nil
	}
	return r.use(s), nil
}

// offsetsFile applies the user's grid, in the direction that its name or its metadata shows.
func (r *Route) offsetsFile(from, to crs.Vertical) (geodesy.Step, error) {
	file, users, err := r.openNamed(r.request.GeoidFile, grid.VerticalOffset, grid.Geoid)
	if err != nil {
		return nil, err
	}
	sources, targets := []int{from.Datum}, []int{to.Datum}
	step := &grid.Offsets{Grid: file, Ellipsoid: r.request.From.Datum.Ellipsoid}
	way := 0
	for _, row := range users {
		if direction(&row, sources, targets) != 0 && row.Accuracy != nil {
			way, step.Sigma = direction(&row, sources, targets), *row.Accuracy
		}
	}
	if way == 0 && file.Kind == grid.Geoid {
		return nil, fmt.Errorf("the heights are above a geoid already (%s), and %s would be taken from them again; "+
			"drop the geoid, or add a step to ellipsoidal heights first", from.Name, file.Name)
	}
	if way == 0 {
		source, _ := epsg.Systems.Find(file.SourceHeights)
		target, _ := epsg.Systems.Find(file.TargetCRS)
		way = direction(&epsg.Operation{Source: source.Datum, Target: target.Datum}, sources, targets)
		r.note("the grid %s states no accuracy of its own in the registry, so only any that it holds is added to the heights' uncertainty", file.Name)
	}
	if way == 0 {
		return nil, fmt.Errorf("the grid %s does not say that it leads between %s and %s, so its sign is unknown; check that it is the right file, "+
			"and that its metadata has source_crs_epsg_code and target_crs_epsg_code", file.Name, from.Name, to.Name)
	}
	// Canada's grids hold the difference of two geoids, and their metadata does not say so.
	isDifference := slices.ContainsFunc(rowsBetween(sources, targets), func(row epsg.Operation) bool { return row.Kind == epsg.GeoidDifference })
	step.Subtract = isDifference != (way < 0)
	description := offsetsMark + file.Name
	if way < 0 {
		description += inverseMark
	}
	stage := Stage{Description: description, Source: r.request.GeoidFile, Accuracy: ifStated(step.Sigma), HeightsOnly: true}
	return r.fixed(Change{onGrid{step, offGrid(file.Name)}, stage}), nil
}
