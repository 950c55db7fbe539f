package convert

import (
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
)

// readback gives the settings that pick the final results out of this table's output. It is nil if the points have no names.
func (t *table) readback(layout *schemas.Layout, inWorkbook, amongSheets bool) *flow.Readback {
	if !t.id.Present() {
		return nil
	}
	final, system := t.outputs[len(t.outputs)-1], t.lastTargets()[0]
	reading := schemas.Reading{Columns: schemas.ColumnMap{}, ReadAs: schemas.Statements{}, NoAreaCheck: true}
	reading.NoHeader = t.job.Replace && t.opened.HeaderRow == nil
	// A name finds the same column in an earlier output that had other columns besides.
	refer := func(place schemas.Place, name string) string {
		if reading.NoHeader {
			return strconv.Itoa(slices.Index(layout.Places, place) + 1)
		} else if name == "" {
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
	if !final.namesSystem {
		reading.Columns[schemas.RoleCRS] = ""
	}
	if system.Kind == crs.Geographic && t.job.OutAngles == schemas.PackedDMS {
		reading.Angles = schemas.PackedDMS
	}
	isAnnotated := inWorkbook && t.opened.Workbook != nil && !t.job.Replace
	if isAnnotated || amongSheets {
		reading.Sheet = t.opened.Sheet
	}
	if !inWorkbook {
		reading.Encoding = t.job.Encoding
	}
	// Rows keep their numbers where the file is given back in its own form.
	if t.opened.HeaderRow != nil && (isAnnotated || !t.opened.Typed) {
		reading.HeaderRow, reading.LastRow = t.job.HeaderRow, t.job.LastRow
	}
	return &flow.Readback{Reading: reading, System: system}
}
