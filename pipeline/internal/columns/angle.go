package columns

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// Angle is a column of angles, perhaps with further columns for their parts.
type Angle struct {
	Field
	minutes, seconds, hemisphere Field
	format                       reader.AngleFormat
}

func (a *Angle) isSplit() bool {
	return a.minutes.position|a.hemisphere.position != 0
}

// Read returns the cell's angle. It is not known when the cell is blank.
func (a *Angle) Read(row *schemas.Row) (angle geodesy.Angle, known bool, err error) {
	var degrees float64
	cell := a.cell(row)
	if a.isSplit() {
		degrees, err = reader.ParseSplitAngle(cell.Text, a.minutes.part(row), a.seconds.part(row), a.hemisphere.part(row), a.format)
	} else {
		degrees, err = reader.ParseAngle(cell.Text, a.format)
	}
	if err == nil && cell.Kind != schemas.Date {
		return geodesy.Degrees(degrees), true, nil
	}
	known, err = a.outcome(row, err)
	if fault, isFault := errors.AsType[*CellError](err); isFault {
		for _, part := range a.fields()[1:] {
			fault.Value += " " + shorten(string(part.Text(row)))
		}
	}
	return 0, known, err
}

// part is nil only for a column that is absent.
func (f *Field) part(row *schemas.Row) []byte {
	if text := f.cell(row).Text; text != nil || !f.Present() {
		return text
	}
	return []byte{}
}

// Require returns the cell's angle, which must not be blank.
func (a *Angle) Require(row *schemas.Row) (geodesy.Angle, error) {
	angle, known, err := a.Read(row)
	if err == nil && !known {
		err = a.Fault(row, reader.ErrBlank)
	}
	return angle, err
}

func (a *Angle) fields() []Field {
	return slices.DeleteFunc([]Field{a.Field, a.minutes, a.seconds, a.hemisphere}, func(f Field) bool { return !f.Present() })
}

// Angle binds a column of azimuths, zenith distances or the like.
func (b *Binder) Angle(role schemas.Role) (Angle, error) {
	// The names az_deg, az_min and az_sec all have the role of the first.
	for i := len(b.columns) - 1; i > 0; i-- {
		c := &b.columns[i]
		if c.Role == role && b.columns[i-1].Role == role && (c.Unit == schemas.ArcMinute || c.Unit == schemas.ArcSecond) {
			c.Role = ""
		}
	}
	c, err := b.find(role)
	if err != nil || c.index < 0 {
		return Angle{}, err
	}
	angle, err := b.angle(role, c, schemas.Azimuth)
	// One column with no header is not evidence enough.
	if hasSeconds := b.holdsPart(c, 2); b.holdsPart(c, 1) && (b.table.Header[c.index+1] != "" || hasSeconds) {
		if angle.minutes = b.bind(role+"_min", column{index: c.index + 1}, ""); hasSeconds {
			angle.seconds = b.bind(role+"_sec", column{index: c.index + 2}, "")
		}
	}
	return angle, err
}

func (b *Binder) angle(role schemas.Role, c column, quantity schemas.Quantity) (Angle, error) {
	format := reader.AngleFormat{Quantity: quantity, Form: b.options.Angles}
	switch c.Unit {
	case schemas.Grad:
		format.Form = schemas.Grads
	case schemas.Radian:
		format.Form = schemas.Radians
	case schemas.Sexagesimal:
		if err := b.refuseBareNumbers(c, format); err != nil {
			return Angle{}, err
		}
	case schemas.Degree, "":
	default:
		return Angle{}, fmt.Errorf("%s should be an angle, but its unit is %s; check --from, or the header", b.describe(c), c.Unit)
	}
	unit := string(cmp.Or(format.Form, schemas.DecimalDegrees))
	if c.Negated && !c.Backward && !b.options.WestPositive && b.allNegative(c) {
		c.Negated = false
		b.Warn("the values under %q are all negative, so the minus sign and the header were taken to say the same thing; "+
			"--west-positive would make them cancel", b.table.Header[c.index])
	}
	if format.Negated = c.Negated || quantity == schemas.Longitude && b.options.WestPositive; format.Negated && quantity == schemas.Longitude {
		unit += ", west positive"
	} else if format.Negated {
		unit += ", south positive"
	}
	return Angle{Field: b.bind(role, c, unit), format: format}, nil
}

// coordinateAngle binds a latitude or a longitude with any columns for its parts.
func (b *Binder) coordinateAngle(role schemas.Role, c column, quantity schemas.Quantity) (Angle, error) {
	angle, err := b.angle(role, c, quantity)
	last := c.index
	for _, part := range []struct {
		role  schemas.Role
		field *Field
	}{{role + "_min", &angle.minutes}, {role + "_sec", &angle.seconds}, {role + "_hemisphere", &angle.hemisphere}} {
		found, findErr := b.find(part.role)
		// A column that the user calls lat is the whole angle, unless its parts are named too.
		whole := c.assigned && !found.assigned && b.options.Columns[role] != "" && part.field != &angle.hemisphere
		if found.index < 0 || whole || part.field == &angle.seconds && !angle.minutes.Present() {
			err = cmp.Or(err, findErr)
			continue
		}
		*part.field, last = b.bind(part.role, found, ""), max(last, found.index)
	}
	for _, beside := range []int{last + 1, c.index - 1} {
		if !angle.hemisphere.Present() && b.holdsHemispheres(beside, quantity) {
			angle.hemisphere = b.bind(role+"_hemisphere", column{index: beside}, "")
		}
	}
	return angle, err
}
