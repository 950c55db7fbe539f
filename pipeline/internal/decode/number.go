package decode

import (
	"errors"
	"fmt"
	"time"

	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Number is a column of lengths, read in metres; of small angles, read in arc-seconds; or of plain numbers.
type Number struct {
	Field
	Dimension Dimension
	Mark      notation.DecimalMark
	// Grouping is the other mark, where only other cells say that it separates thousands.
	Grouping notation.DecimalMark
	// Unit is the column's own, and Level brings an uncertainty to one sigma.
	Unit, Level float64
	UnitFrom    schemas.Origin
	// Offset is added last, in metres.
	Offset float64
	// Foot is the metres in a cell's "ft", or 0 when nothing says which foot that is.
	Foot float64
	// Directed is the one of metres east and metres north that a cell may be in, if either.
	Directed schemas.Unit
}

// Dimension says which units a cell may have of its own.
type Dimension uint8

// The dimensions.
const (
	Plain Dimension = iota
	Length
	ArcSeconds
)

var (
	errWhichFoot = errors.New("the international and the US survey foot differ by 2 ppm; say which with --foot us or --foot international")
	errCellUnit  = errors.New("this column cannot be in that unit; correct the cell")
	errDirection = errors.New("the direction is not this column's; check that the easting and the northing have not changed places")
	errNegative  = errors.New("an uncertainty cannot be negative; correct the cell, or leave it empty if it is unknown")
)

// Read returns the cell's value. It is not known when the cell is blank.
func (n *Number) Read(row *schemas.Row) (value float64, known bool, err error) {
	if n.Position == 0 {
		return 0, false, nil
	}
	return n.parse(row, n.cell(row))
}

// parse reads the column's cell, or a part of it.
func (n *Number) parse(row *schemas.Row, cell *schemas.Cell) (value float64, known bool, err error) {
	// A mark that could separate thousands stands before the last three digits.
	const groupLength = len(",000")
	text, mark := cell.Text, n.Mark
	if cell.Kind == schemas.Number {
		mark = notation.PointMark
	}
	value, unit, err := notation.ParseNumber(text, mark)
	if err == nil && (unit != "" || len(text) > groupLength && (text[len(text)-groupLength] == byte(n.Grouping) || text[len(text)-1] < '0')) {
		n.doubtGrouping(row, cell)
	}
	switch {
	case err != nil || cell.Shows == 0 || n.UnitFrom == schemas.FromUser:
	// A small angle can hardly be in another unit than its format shows.
	case cell.Shows == schemas.ShowsMore && n.Dimension != ArcSeconds:
		n.doubtFormat(row)
	case n.Dimension == Length:
		unit = n.shownUnit(row, cell.Shows.Unit())
	}
	if err == nil && unit == "" {
		return value*n.Unit*n.Level + n.Offset, true, nil
	}
	if err == nil {
		value, err = n.inCellUnit(value, unit)
	}
	known, err = n.outcome(row, err)
	return value*n.Level + n.Offset, known, err
}

// shownUnit returns the unit of a cell's format if the value is to be read in it. A format may be
// left over from other values, so it gives way to a header or a setting.
func (n *Number) shownUnit(row *schemas.Row, shown schemas.Unit) schemas.Unit {
	isFoot := n.Unit == InternationalFoot || n.Unit == usFoot
	switch {
	case LengthUnits[shown].Metres == n.Unit, shown == schemas.Foot && isFoot:
	case n.UnitFrom == schemas.FromDefault || n.UnitFrom == "":
		return shown
	default:
		row.Doubt(fmt.Sprintf("%s: the cell's format shows the unit %s, but it was read in the header's", n.Header, shown))
	}
	return ""
}

func (n *Number) doubtGrouping(row *schemas.Row, cell *schemas.Cell) {
	if n.Grouping != notation.UnknownMark && cell.Kind == schemas.Text && notation.HangsOnMark(cell.Text) == n.Grouping {
		row.Doubt(fmt.Sprintf("%s: the %q was taken to separate thousands, since other cells have the decimal mark %q; giving the decimal mark settles it",
			n.Header, string(n.Grouping), string(n.Mark)))
	}
}

func (n *Number) inCellUnit(value float64, unit schemas.Unit) (float64, error) {
	switch {
	case n.Dimension == ArcSeconds && unit == schemas.ArcSecond:
		return value, nil
	case unit == n.Directed:
		return value, nil
	case unit == notation.MetresEast || unit == notation.MetresNorth:
		return 0, errDirection
	case n.Dimension != Length || unit == schemas.ArcSecond:
		return 0, errCellUnit
	case unit == schemas.Foot && n.Foot == 0:
		return 0, errWhichFoot
	case unit == schemas.Foot:
		return value * n.Foot, nil
	}
	return value * LengthUnits[unit].Metres, nil
}

// ReadSigma is Read for a value that cannot be negative.
func (n *Number) ReadSigma(row *schemas.Row) (value float64, known bool, err error) {
	if value, known, err = n.Read(row); value < 0 {
		return 0, false, n.Fault(row, errNegative)
	}
	return value, known, err
}

var errEpoch = fmt.Errorf("an epoch must be a date, or a decimal year from %d to %d; correct the cell", schemas.FirstEpoch, schemas.LastEpoch)

// ReadEpoch reads a decimal year or an ISO date. It returns 0 for a blank.
func (n *Number) ReadEpoch(row *schemas.Row) (float64, error) {
	year, _, err := n.Read(row)
	if text := n.Text(row); err != nil && len(text) >= len(time.DateOnly) {
		if day, dateErr := time.Parse(time.DateOnly, string(text[:len(time.DateOnly)])); dateErr == nil {
			year, err = notation.DecimalYear(day.Year(), float64(day.YearDay())-0.5), nil
		}
	}
	if err != nil || year != 0 && (year < schemas.FirstEpoch || year > schemas.LastEpoch) {
		return 0, n.Fault(row, errEpoch)
	}
	return year, nil
}

// Require returns the cell's value, which must not be blank.
func (n *Number) Require(row *schemas.Row) (float64, error) {
	value, known, err := n.Read(row)
	if !known {
		return 0, n.required(row, err)
	}
	return value, nil
}
