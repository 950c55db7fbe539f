package columns

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file looks at a table's first rows for what the headers of its angles leave open.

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

// holdsPart reports minutes one column after an angle, or seconds two after: numbers that
// follow whole ones, under a header that is blank or says no more than that.
func (b *Binder) holdsPart(angle column, offset int) bool {
	index := angle.index + offset
	if b.table.HeaderRow == nil || index >= len(b.table.Header) {
		return false
	}
	part := [...]struct {
		symbol string
		role   schemas.Role
		unit   schemas.Unit
	}{1: {"'", "lat_min", schemas.ArcMinute}, 2: {`"`, "lat_sec", schemas.ArcSecond}}[offset]
	header, before := b.table.Header[index], b.sampled(index-1)
	own, asPart := schemas.Classify(header), schemas.Classify("lat "+header)
	named := header == "" || header == part.symbol || asPart.Role == part.role && !asPart.Foreign || own.Role == angle.Role && own.Unit == part.unit
	return named && len(before) > 0 && len(b.sampled(index)) > 0 && !slices.ContainsFunc(before, func(value float64) bool { return value != math.Trunc(value) })
}

// adoptAngleParts finds minutes and seconds whose headers do not repeat the axis, as under a
// merged "Latitude". Both angles must have them, after whole degrees.
func (b *Binder) adoptAngleParts(lat, lon column) {
	for i, part := range []schemas.Role{"_min", "_sec"} {
		if b.Has(lat.Role+part) || b.Has(lon.Role+part) || !b.holdsPart(lat, i+1) || !b.holdsPart(lon, i+1) {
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
		b.Warn("the angles were read as decimal degrees, but none has 60 or more where minutes and seconds would stand; " +
			"if they are DD.MMSS, run again with --angles packed-dms (--angles degrees silences this)")
	}
}
