package columns

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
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
	c, err := b.find(role)
	if err != nil || c.index < 0 {
		return Angle{}, err
	}
	return b.angle(role, c, schemas.Azimuth)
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
	if c.Negated && !b.options.WestPositive && b.allNegative(c) {
		c.Negated = false
		b.warn("the values under %q are all negative, so the minus sign and the header were taken to say the same thing; "+
			"--west-positive would make them cancel", b.table.Header[c.index])
	}
	if format.Negated = c.Negated || quantity == schemas.Longitude && b.options.WestPositive; format.Negated && quantity == schemas.Longitude {
		unit += ", west positive"
	} else if format.Negated {
		unit += ", south positive"
	}
	return Angle{Field: b.bind(role, c, unit), format: format}, nil
}

// sampled returns the plain numbers among a column's first cells.
func (b *Binder) sampled(index int) (values []float64) {
	for _, row := range b.table.Sample {
		if value, _, err := reader.ParseNumber(row.Cell(index).Text, b.mark); err == nil {
			values = append(values, value)
		}
	}
	return values
}

func (b *Binder) allNegative(c column) bool {
	seen := false
	for _, row := range b.table.Sample {
		if value, err := reader.ParseAngle(row.Cell(c.index).Text, reader.AngleFormat{Quantity: schemas.SignedAngle}); err == nil {
			if seen = true; value >= 0 {
				return false
			}
		}
	}
	return seen
}

// adoptAngleParts finds minutes and seconds whose headers do not repeat the axis, as under a
// merged "Latitude". Both angles must have them, after whole degrees.
func (b *Binder) adoptAngleParts(lat, lon column) {
	follows := func(angle column, offset int, part schemas.Role) bool {
		index := angle.index + offset
		if b.table.HeaderRow == nil || index >= len(b.table.Header) || b.Has(angle.Role+part) {
			return false
		}
		header := b.table.Header[index]
		named := header == "" || header == [...]string{1: "'", 2: `"`}[offset] || schemas.Classify("lat "+header).Role == schemas.RoleLat+part
		before := b.sampled(index - 1)
		return named && len(before) > 0 && len(b.sampled(index)) > 0 && !slices.ContainsFunc(before, func(value float64) bool { return value != math.Trunc(value) })
	}
	for i, part := range []schemas.Role{"_min", "_sec"} {
		if !follows(lat, i+1, part) || !follows(lon, i+1, part) {
			return
		}
		for _, angle := range []column{lat, lon} {
			adopted := &b.columns[slices.IndexFunc(b.columns, func(c column) bool { return c.index == angle.index+i+1 })]
			adopted.Heading = schemas.Heading{Role: angle.Role + part, Side: angle.Side, Qualifier: angle.Qualifier}
		}
	}
}

// refuseBareNumbers asks about plain decimals under a header that says degrees, minutes and seconds.
func (b *Binder) refuseBareNumbers(c column, format reader.AngleFormat) error {
	for _, row := range b.table.Sample {
		text := row.Cell(c.index).Text
		if _, _, err := reader.ParseNumber(text, reader.UnknownMark); err == nil && format.Form == "" && bytes.ContainsAny(text, ".,") {
			return fmt.Errorf("row %d, %s: %q is a plain number under a header that says degrees and minutes; "+
				"say what it is with --angles packed-dms, --angles packed-dm or --angles degrees", row.Line, b.describe(c), text)
		}
	}
	return nil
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

// holdsHemispheres reports a column of nothing but N and S, or E and W, whose header names nothing else.
func (b *Binder) holdsHemispheres(index int, quantity schemas.Quantity) bool {
	if index < 0 || index >= len(b.table.Header) || b.table.HeaderRow != nil && !schemas.CouldNameHemisphere(b.table.Header[index]) {
		return false
	}
	letters, seen := "EW", false
	if quantity == schemas.Latitude {
		letters = "NS"
	}
	for _, row := range b.table.Sample {
		if text := row.Cell(index).Text; !reader.IsBlank(text) {
			if letter := reader.HemisphereLetter(text); letter != letters[0] && letter != letters[1] {
				return false
			}
			seen = true
		}
	}
	return seen
}

// warnIfPacked looks for DD.MMSS read as decimal degrees. Decimal values would
// show 60 to 99 in those places two times in five, so enough varied ones that never do are suspect.
func (b *Binder) warnIfPacked(angles ...*Angle) {
	minutes, seconds := map[string]bool{}, map[string]bool{}
	for _, angle := range angles {
		if angle.format.Form != "" || angle.isSplit() {
			return
		}
		for i := range b.table.Sample {
			text := angle.Text(&b.table.Sample[i])
			mark := bytes.IndexAny(text, ".,")
			if _, _, err := reader.ParseNumber(text, reader.UnknownMark); err != nil || mark < 0 {
				continue
			}
			digits := string(text[mark+1:]) + "000"
			if digits[0] > '5' || digits[2] > '5' {
				return
			}
			if len(text) > mark+4 {
				minutes[string(text[:mark+3])], seconds[digits[2:4]] = true, true
			}
		}
	}
	if len(minutes) >= 4 && len(seconds) >= 7 {
		b.warn("the angles were read as decimal degrees, but none has 60 or more where minutes and seconds would stand; " +
			"if they are DD.MMSS, run again with --angles packed-dms (--angles degrees silences this)")
	}
}
