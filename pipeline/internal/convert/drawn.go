package convert

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// describeMap says how the final results are drawn. It is nil if they are in several systems.
func (t *table) describeMap(final *output, use schemas.MapUse) *schemas.Map {
	targets := t.lastTargets()
	if len(targets) > 1 {
		return nil
	}
	system, source := targets[0], t.first.points.System
	var height func(*schemas.Row) (float64, bool)
	if final.point.Coordinates() == 2 && use != schemas.FlatMap {
		// Heights of a named kind keep it, so that the layer does not pass them off as others.
		if source.Height == geodesy.Orthometric && system.Kind != crs.Local && use == schemas.LayerMap {
			system = system.WithHeightsOf(source)
		}
		height = t.inputHeights(system.HeightUnit.Metres * system.AxisSigns()[2])
	}
	drawn := &schemas.Map{
		System: system.String(), WKT1: system.WKT1(), WKT2: system.WKT2(), Metres: system.Unit.Metres, HeightMetres: system.HeightUnit.Metres, Signs: system.AxisSigns(),
		Height: height, InGrads: system.Grads, NorthFirst: system.IsNorthFirstInGIS(), Geocentric: system.Kind == crs.Geocentric, IsLocal: system.Kind == crs.Local,
	}
	if t.planner.EndsInUnknownUnit() {
		// The plane's numbers are the site's own, as the heights are.
		drawn.HeightMetres = drawn.Metres
	}
	drawn.Code, _ = crs.ParseCode(system.Definition())
	for axis := range final.point.Coordinates() {
		drawn.Columns = append(drawn.Columns, final.first+axis)
	}
	if system.Kind == crs.Geographic {
		drawn.Metres, drawn.Columns[0], drawn.Columns[1] = 0, drawn.Columns[1], drawn.Columns[0]
	}
	if at := slices.IndexFunc(final.columns(), func(c schemas.Column) bool { return strings.HasPrefix(c.Name, "semi_major") }); at >= 0 {
		drawn.Ellipse = []int{final.first + at, final.first + at + 1, final.first + at + 2}
	}
	return drawn
}

// inputHeights reads the input's own in a unit of so many metres up. It is nil if there are none, or a question stands in the way, which is then a warning.
func (t *table) inputHeights(metres float64) func(*schemas.Row) (float64, bool) {
	binding := t.bindHeightsAsGiven(true)
	if binding == nil {
		return nil
	}
	t.bindings = append(t.bindings, binding)
	const without = "the points are drawn without heights until this is settled: "
	t.reportBindings(without)
	points := binding.Points[0]
	if binding.Blocking() != nil || points.HeightKind == geodesy.NoHeight {
		return nil
	}
	switch {
	case t.planner.ModelChangesUnit() && !points.HeightNamesUnit:
		t.warn("%sthe model's scale shows that the site is not in metres; say the heights' unit with --height-unit", without)
		return nil
	case t.planner.EndsInUnknownUnit():
		t.warn("%sthe model's scale shows that the site is not in metres; fit it again with the site's unit in its headers", without)
		return nil
	}
	return func(row *schemas.Row) (float64, bool) {
		// The copy keeps doubts about a height that is only drawn out of the row's note.
		own := *row
		own.Doubts = nil
		var p geodesy.Point
		err := points.ReadPosition(&own, &p)
		return p.Coord[2] / metres, err == nil && p.Height != geodesy.NoHeight
	}
}
