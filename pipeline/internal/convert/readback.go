package convert

import (
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
)

// readback gives the settings that pick the final results out of this table's output. It is nil if the points or the results have no names.
func (t *table) readback(layout *schemas.Layout, inWorkbook, amongSheets bool) *flow.Readback {
	isAnnotated := inWorkbook && t.opened.Workbook != nil && !t.job.Replace
	if !t.id.Present() || isAnnotated && t.opened.HeaderRow == nil {
		return nil
	}
	given := t.reading()
	final, system := t.outputs[len(t.outputs)-1], t.lastTargets()[0]
	reading := schemas.Reading{Columns: schemas.ColumnMap{}, ReadAs: schemas.Statements{}, NoAreaCheck: true}
	reading.NoHeader = t.job.Replace && t.opened.HeaderRow == nil
	// A name finds the same column in an earlier output that had other columns besides.
	refer := func(place schemas.Place, name string) string {
		if reading.NoHeader {
			return strconv.Itoa(slices.Index(layout.Places, place) + 1)
		} else if !place.IsResult && (name == "" || t.opened.HeaderRow == nil || t.repeatsHeader(place.Index)) {
			return strconv.Itoa(place.Index + 1)
		}
		return name
	}
	reading.Columns[schemas.RoleID] = refer(schemas.Place{Index: t.id.Index()}, t.header[t.id.Index()])
	for i, column := range final.columns() {
		role, at := schemas.Role(column.Name), final.first+i
		if i >= final.point.Coordinates() && role != schemas.RoleCRS {
			continue
		}
		reading.Columns[role] = refer(schemas.Place{IsResult: true, Index: at}, layout.Columns[at].Name)
		if role != schemas.RoleCRS {
			reading.ReadAs[role] = "as-is"
		}
	}
	if _, hasOwn := reading.Columns[schemas.RoleHeight]; !hasOwn && system.Kind != crs.Geocentric {
		reading.Columns[schemas.RoleHeight] = ""
		passed := t.passedHeights()
		for _, role := range []schemas.Role{schemas.RoleHeight, "sd_u"} {
			index, words := passed.Restate(role)
			if words == "" || slices.Contains(t.replaced, index) {
				break
			}
			reading.Columns[role], reading.ReadAs[role] = refer(schemas.Place{Index: index}, t.header[index]), words+" as-is"
		}
	}
	if !final.namesSystem {
		reading.Columns[schemas.RoleCRS] = ""
	}
	if system.Kind == crs.Geographic && t.job.OutAngles == schemas.PackedDMS {
		reading.Angles = schemas.PackedDMS
	}
	if isAnnotated || amongSheets {
		reading.Sheet = t.opened.Sheet
	}
	if !inWorkbook {
		reading.Encoding = given.Encoding
	}
	// Rows keep their numbers where the file is given back in its own form.
	if t.opened.HeaderRow != nil && (isAnnotated || !t.opened.Typed) {
		reading.HeaderRow, reading.LastRow = given.HeaderRow, given.LastRow
	}
	step := math.Pow10(-digits.Of(schemas.Length, &t.job.Writing)) * max(system.Unit.Metres, 1)
	return &flow.Readback{Sheet: t.opened.Sheet, Reading: reading, CRS: system.Definition(), System: system, Step: step}
}

func (t *table) repeatsHeader(index int) bool {
	others := slices.Delete(slices.Clone(t.header), index, index+1)
	return slices.Contains(others, t.header[index])
}

// passedHeights binds the input with its own heights. That is empty where it would take a question, or they may differ from row to row.
func (t *table) passedHeights() *bind.Binding {
	binding := t.bindHeightsAsGiven(t.job.Compare)
	if binding == nil || binding.Blocking() != nil {
		return new(bind.Binding)
	}
	for _, warning := range binding.PassedOverHeights() {
		t.askOnce(warning)
	}
	if points := binding.Points[0]; points == nil || points.Shared.HasHeight || points.Axes[2].Unit <= 0 {
		return new(bind.Binding)
	}
	return binding
}

// bindHeightsAsGiven returns nil where the rows' systems, and so their heights' kinds, may differ.
func (t *table) bindHeightsAsGiven(needsThem bool) *bind.Binding {
	source, want := t.first.points.System, t.wantNames()
	if t.crsColumn.Present() || source.Kind == crs.Geocentric {
		return nil
	}
	want.Points = []bind.PointsWant{{System: source, Height: bind.HeightAsGiven, ComparesHeights: needsThem}}
	binding, err := bind.Bind(t.opened, &t.job.Reading, want)
	if err != nil {
		return nil
	}
	return binding
}
