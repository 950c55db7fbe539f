package columns

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// votes returns the decimal mark that most cells of some columns show beyond doubt.
func (b *Binder) votes(include func(column) bool) (mark reader.DecimalMark) {
	lead, voted := 0, false
	for _, c := range b.columns {
		for i := 0; include(c) && i < len(b.table.Sample); i++ {
			cell := b.table.Sample[i].Cell(c.index)
			if cell.Kind != schemas.Text {
				continue
			}
			shown := reader.MarkShown(cell.Text)
			if angularRoles[c.Role] {
				shown = reader.MarkInAngle(cell.Text)
			}
			switch shown {
			case reader.CommaMark:
				lead--
			case reader.PointMark:
				lead++
			}
			voted = voted || shown != reader.UnknownMark
		}
	}
	switch {
	case !voted:
		return reader.UnknownMark
	case lead < 0:
		return reader.CommaMark
	}
	return reader.PointMark
}

func (b *Binder) requestedMark() reader.DecimalMark {
	switch b.options.DecimalMark {
	case "":
		return reader.UnknownMark
	case ",", "comma":
		return reader.CommaMark
	}
	return reader.PointMark
}

func (b *Binder) fileMark() reader.DecimalMark {
	measured := func(c column) bool { return c.Role != "" && !textRoles[c.Role] }
	return cmp.Or(b.requestedMark(), b.votes(measured), b.votes(func(c column) bool { return c.Role == "" }))
}

var (
	textRoles    = map[schemas.Role]bool{schemas.RoleID: true, schemas.RoleCRS: true, schemas.RoleFrom: true, schemas.RoleTo: true, schemas.RoleBacksight: true}
	angularRoles = map[schemas.Role]bool{
		schemas.RoleLat: true, schemas.RoleLon: true, "lat_min": true, "lat_sec": true, "lon_min": true, "lon_sec": true,
		schemas.RoleAzimuth: true, schemas.RoleAngle: true, schemas.RoleDirection: true, schemas.RoleZenith: true,
	}
)

// columnMark is the mark that the column shows, or else the file. It asks when the value of a cell hangs on the answer.
func (b *Binder) columnMark(c column) (reader.DecimalMark, error) {
	own := cmp.Or(b.requestedMark(), b.votes(func(other column) bool { return other.index == c.index }))
	if own != reader.UnknownMark || b.mark == reader.PointMark {
		return cmp.Or(own, b.mark), nil
	}
	for _, row := range b.table.Sample {
		cell := row.Cell(c.index)
		asPoint, _, pointErr := reader.ParseNumber(cell.Text, reader.PointMark)
		asComma, _, commaErr := reader.ParseNumber(cell.Text, reader.CommaMark)
		if cell.Kind != schemas.Text || pointErr != nil || commaErr != nil || asPoint == asComma {
			continue
		}
		// 1,234 needs a file that shows its mark. 1.234 is doubtful only among decimal commas.
		if hasComma := math.Abs(asComma) < math.Abs(asPoint); hasComma == (b.mark == reader.UnknownMark) {
			return 0, fmt.Errorf("row %d, %s: %s could be %v or %v; say which mark is decimal with --decimal-mark point or --decimal-mark comma",
				row.Line, b.describe(c), strconv.Quote(string(cell.UTF8())), asPoint, asComma)
		}
	}
	return b.mark, nil
}
