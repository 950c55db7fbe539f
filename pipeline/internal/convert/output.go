package convert

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// output is the result columns that one step writes.
type output struct {
	point      *results.Point
	factors    *results.Factors
	references references
	// These add the epoch, the crs and the operation columns.
	namesEpoch, namesSystem, namesOperation bool
	// first is the position of the point's first column among all the results, and copies is
	// 2 for a last step that is also kept.
	first, copies int
}

// anyReading reports whether some way to read the table passes the test.
func (t *table) anyReading(test func(*bind.Points) bool) bool {
	return slices.ContainsFunc(t.possible, test)
}

func (t *table) newOutput(index int) *output {
	chain, hasUncertainty := t.first.chain, t.anyReading((*bind.Points).HasUncertainty)
	end := chain.Legs[index].End()
	o := &output{
		point:      results.NewPoint(end.System, end.HasHeightColumn(), hasUncertainty, &t.job.Writing),
		namesEpoch: end.Epoch.IsMoved,
		// Ground coordinates look like the grid's, so each row says what it has.
		namesSystem:    len(t.targets[index]) > 1 || end.System.Ground != nil,
		namesOperation: chain.HasOperation(index+1) || t.crsColumn.Present(),
	}
	if own := chain.Legs[index].Own; own != nil {
		o.namesOperation = o.namesOperation || own.HasOperation(index+1)
	}
	goesWithBlocks := t.job.OutCrossCovariance != "" || t.opened.Network != nil
	o.point.Covariance = o.point.Covariance || goesWithBlocks && index == len(t.targets)-1
	if t.adds(schemas.AddFactors) {
		o.factors = t.newFactors(index)
	}
	if index == len(t.targets)-1 {
		o.references = t.newReferences()
	}
	return o
}

// newFactors returns nil if no point can have been on a map grid once that many legs are done.
func (t *table) newFactors(index int) *results.Factors {
	var grids []*crs.CRS
	for _, targets := range t.targets[:index+1] {
		if isProjected(targets[0]) {
			grids = targets
		}
	}
	isOnGrid := func(p *bind.Points) bool { return isProjected(p.System) }
	factors := &results.Factors{Combined: t.anyReading(func(p *bind.Points) bool { return p.AxisColumns[2] != nil || p.Shared.HasHeight })}
	switch {
	case grids != nil:
	case !t.anyReading(isOnGrid):
		return nil
	case t.crsColumn.Present():
		// Any row may name a grid that is not conformal.
		factors.Directional = true
	default:
		grids = []*crs.CRS{t.first.points.System}
	}
	if at := slices.IndexFunc(grids, func(grid *crs.CRS) bool { return !grid.Projection.Conformal() }); at >= 0 {
		factors.Directional = true
		t.note("%s is not conformal, so it has no single scale; see scale_meridian and scale_parallel", grids[at].ID)
	}
	if factors.Combined && (t.first.chain.HasOperation(index+1) || t.first.points.AreResults) {
		t.note("combined_scale needs the height above the grid's own ellipsoid; where the datum change does not give it, the input's is used, and each 6 m of difference is 1 ppm")
	}
	return factors
}

func (o *output) columns() (list results.List) {
	if o.point.Columns(&list); o.factors != nil {
		o.factors.Columns(&list)
	}
	o.references.columns(&list)
	if o.namesEpoch {
		list.Add(schemas.Year, "epoch")
	}
	if o.namesSystem {
		list.Add(schemas.Label, "crs")
	}
	if o.namesOperation {
		list.Add(schemas.Label, "operation")
	}
	return list
}

// layout sets the table's outputs, one for each leg and nil where nothing is written.
func (t *table) layout() (layout schemas.Layout, err error) {
	layout.IDColumns = []int{t.id.Index()}
	t.outputs = make([]*output, len(t.targets))
	last := len(t.targets) - 1
	caption := func(step int, columns results.List) {
		text := results.Caption(t.targets[step], columns, &t.job.Writing)
		layout.Captions = append(layout.Captions, schemas.Caption{Column: len(layout.Columns), Text: text})
	}
	for i, s := range t.job.AllSteps() {
		if s.Keep == "" && i < last {
			continue
		}
		t.outputs[i] = t.newOutput(i)
		if s.Keep != "" {
			kept := t.outputs[i].columns()
			if err := kept.Prefix(t.header, strings.TrimSuffix(s.Keep, "_")+"_"); err != nil {
				return layout, err
			}
			caption(i, kept)
			layout.Columns = append(layout.Columns, kept...)
			t.outputs[i].copies++
		}
	}
	final := t.outputs[last]
	final.first, final.copies = len(layout.Columns), final.copies+1
	list, taken := final.columns(), slices.Clone(t.header)
	for _, column := range layout.Columns {
		taken = append(taken, column.Name)
	}
	if t.job.Replace {
		list.Add(schemas.Label, "status", "note")
	} else {
		err = list.Finish(taken, t.job.Prefix)
	}
	caption(last, list)
	layout.Columns = append(layout.Columns, list...)
	if t.job.Replace {
		t.replace(&layout, final)
	}
	if t.GivesWGS84() {
		layout.Geometry = []int{final.first + 1, final.first}
		if t.lastTargets()[0].Height == geodesy.Ellipsoidal {
			layout.Geometry = append(layout.Geometry, final.first+2)
		}
	}
	return layout, err
}
