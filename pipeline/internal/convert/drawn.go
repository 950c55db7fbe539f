package convert

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// describeMap says how the final results are drawn. It is nil if they are in several systems.
func (t *table) describeMap(final *output) *schemas.Map {
	targets := t.lastTargets()
	if len(targets) > 1 {
		return nil
	}
	system := targets[0]
	drawn := &schemas.Map{
		System: system.String(), WKT1: system.WKT1(), WKT2: system.WKT2(), Metres: system.Unit.Metres, Signs: system.AxisSigns(),
		InGrads: system.Grads, NorthFirst: system.IsNorthFirstInGIS(), Geocentric: system.Kind == crs.Geocentric, IsLocal: system.Kind == crs.Local,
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
	if len(drawn.Columns) == 2 {
		drawn.Height = t.inputHeights(system.HeightUnit)
	}
	return drawn
}

// inputHeights reads the input's own in another unit. It is nil if there are none, or it would take a question.
func (t *table) inputHeights(unit crs.Unit) func(*schemas.Row) (float64, bool) {
	passed := t.passedHeights().Points
	if len(passed) == 0 || passed[0].HeightKind == geodesy.NoHeight {
		return nil
	}
	points := passed[0]
	return func(row *schemas.Row) (float64, bool) {
		// The copy keeps doubts about a height that is only drawn out of the row's note.
		own := *row
		own.Doubts = nil
		metres, known, _ := points.Axes[2].Read(&own)
		return metres * points.Signs[2] / unit.Metres, known
	}
}
