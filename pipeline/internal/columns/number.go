package columns

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

const (
	internationalFoot = 0.3048
	usFoot            = 1200.0 / 3937
)

var lengthUnits = map[schemas.Unit]crs.Unit{
	schemas.Metre: {Name: "metre", Metres: 1}, schemas.Centimetre: {Name: "centimetre", Metres: 0.01},
	schemas.Millimetre: {Name: "millimetre", Metres: 0.001}, schemas.Kilometre: {Name: "kilometre", Metres: 1000},
	schemas.Inch:              {Name: "inch", Metres: 0.0254},
	schemas.InternationalFoot: {Name: "foot", Metres: internationalFoot}, schemas.USFoot: {Name: "US survey foot", Metres: usFoot},
}

// InUnit returns the system with that unit, or as it is if none is named.
func InUnit(system *crs.CRS, name schemas.Unit) (*crs.CRS, error) {
	unit, known := lengthUnits[name]
	if name == "" {
		return system, nil
	} else if !known {
		return nil, fmt.Errorf("%q is not a unit of length", name)
	}
	changed := *system
	changed.Unit = unit
	return &changed, nil
}

var arcSecondsIn = map[schemas.Unit]float64{
	schemas.ArcSecond: 1, schemas.ArcMinute: 60, schemas.Degree: 3600, schemas.Grad: 3240, schemas.Radian: 1 / float64(geodesy.ArcSecond),
}

// Number is a column of lengths, read in metres; of small angles, read in arc-seconds; or of plain numbers.
type Number struct {
	Field
	mark reader.DecimalMark
	// unit is the column's own, and level brings an uncertainty to one sigma.
	unit, level float64
	// foot is the metres in a cell's "ft", or 0 when nothing says which foot that is.
	foot      float64
	dimension dimension
}

type dimension uint8

const (
	plain dimension = iota
	length
	arcSeconds
)

var (
	errWhichFoot = errors.New("the international and the US survey foot differ by 2 ppm; say which with --foot us or --foot international")
	errCellUnit  = errors.New("this column cannot be in that unit; correct the cell")
	errNegative  = errors.New("an uncertainty cannot be negative; correct the cell, or leave it empty if it is unknown")
)

// Read returns the cell's value. It is not known when the cell is blank.
func (n *Number) Read(row *schemas.Row) (value float64, known bool, err error) {
	if n.position == 0 {
		return 0, false, nil
	}
	cell, mark := n.cell(row), n.mark
	if cell.Kind == schemas.Number {
		mark = reader.PointMark
	}
	value, unit, err := reader.ParseNumber(cell.Text, mark)
	if err == nil && unit == "" {
		return value * n.unit * n.level, true, nil
	}
	if err == nil {
		value, err = n.inCellUnit(value, unit)
	}
	known, err = n.outcome(row, err)
	return value * n.level, known, err
}

func (n *Number) inCellUnit(value float64, unit schemas.Unit) (float64, error) {
	switch {
	case n.dimension == arcSeconds && unit == schemas.ArcSecond:
		return value, nil
	case n.dimension != length || unit == schemas.ArcSecond:
		return 0, errCellUnit
	case unit == schemas.Foot && n.foot == 0:
		return 0, errWhichFoot
	case unit == schemas.Foot:
		return value * n.foot, nil
	}
	return value * lengthUnits[unit].Metres, nil
}

// Require returns the cell's value, which must not be blank.
func (n *Number) Require(row *schemas.Row) (float64, error) {
	value, known, err := n.Read(row)
	if err == nil && !known {
		err = n.Fault(row, reader.ErrBlank)
	}
	return value, err
}

// ReadSigma is Read for a value that cannot be negative.
func (n *Number) ReadSigma(row *schemas.Row) (value float64, known bool, err error) {
	if value, known, err = n.Read(row); value < 0 {
		return 0, false, n.Fault(row, errNegative)
	}
	return value, known, err
}

// footFor settles a bare "ft": by --foot, or by a system that is itself in some foot.
func (b *Binder) footFor(system crs.Unit) (foot crs.Unit) {
	switch {
	case b.options.Foot == "us":
		return lengthUnits[schemas.USFoot]
	case b.options.Foot != "":
		return lengthUnits[schemas.InternationalFoot]
	case b.options.Unit == schemas.USFoot || b.options.Unit == schemas.InternationalFoot:
		return lengthUnits[b.options.Unit]
	case math.Abs(system.Metres-internationalFoot) < 1e-5:
		return system
	}
	return foot
}

// lengthUnit returns the named unit, or the system's when none is named.
func (b *Binder) lengthUnit(c column, named schemas.Unit, system crs.Unit) (crs.Unit, error) {
	if named == "" {
		return system, nil
	}
	unit, isLength := lengthUnits[named]
	if named == schemas.Foot {
		if unit = b.footFor(system); unit.Metres == 0 {
			return unit, fmt.Errorf("%s is in feet, but %w", b.describe(c), errWhichFoot)
		}
	} else if named == schemas.Yard || named == schemas.Link || named == schemas.Chain {
		if !strings.Contains(system.Name, string(named)) {
			return unit, fmt.Errorf("%s is in %ss, of which there are several kinds, and the system's unit is the %s; give --from a system in that unit, or convert the column", b.describe(c), named, system.Name)
		}
		return system, nil
	} else if !isLength {
		return unit, fmt.Errorf("%s should be a length, but its unit is %s; check --from, or the header", b.describe(c), named)
	}
	return unit, nil
}

func (b *Binder) number(role schemas.Role, c column, kind dimension, unit crs.Unit) (Number, error) {
	if c.index < 0 {
		return Number{}, nil
	}
	level, description := 1.0, unit.Name
	switch {
	case c.Sigmas > 0:
		level, description = 1/c.Sigmas, fmt.Sprintf("%s, %g sigma", unit.Name, c.Sigmas)
	case c.Probability > 0:
		factor := geodesy.IntervalFactor
		if role == schemas.RoleSemiMajor || role == schemas.RoleSemiMinor {
			factor = geodesy.EllipseFactor
		}
		level, description = 1/factor(c.Probability), fmt.Sprintf("%s, %.4g%%", unit.Name, 100*c.Probability)
	}
	n := Number{Field: b.bind(role, c, description), unit: unit.Metres, level: level, dimension: kind}
	var err error
	n.mark, err = b.columnMark(c)
	return n, err
}

// length binds a column whose unit is its header's, or else the option's, or else the system's.
func (b *Binder) length(role schemas.Role, c column, option schemas.Unit, system crs.Unit) (Number, error) {
	if c.index < 0 {
		return Number{}, nil
	}
	unit, err := b.lengthUnit(c, cmp.Or(c.Unit, option), system)
	if err != nil {
		return Number{}, err
	}
	n, err := b.number(role, c, length, unit)
	n.foot = b.footFor(system).Metres
	return n, err
}

// Length binds a column of lengths, which are in the system's unit unless something says otherwise.
func (b *Binder) Length(role schemas.Role, system crs.Unit) (Number, error) {
	c, err := b.find(role)
	if err != nil {
		return Number{}, err
	}
	option := b.options.Unit
	if c.Uncertain {
		option = b.sigmaLengthUnit()
	}
	return b.length(role, c, option, system)
}

func (b *Binder) sigmaLengthUnit() schemas.Unit {
	if b.options.SDUnit == schemas.ArcSecond {
		return b.options.Unit
	}
	return cmp.Or(b.options.SDUnit, b.options.Unit)
}

// ArcSeconds binds a column of small angles.
func (b *Binder) ArcSeconds(role schemas.Role) (Number, error) {
	c, err := b.find(role)
	if err != nil || c.index < 0 {
		return Number{}, err
	}
	unit := cmp.Or(c.Unit, schemas.ArcSecond)
	if arcSecondsIn[unit] == 0 {
		return Number{}, fmt.Errorf("%s should be an angle, but its unit is %s; correct the header", b.describe(c), unit)
	}
	return b.number(role, c, arcSeconds, crs.Unit{Name: string(unit), Metres: arcSecondsIn[unit]})
}

var errEpoch = fmt.Errorf("an epoch must be a date, or a decimal year from %d to %d; correct the cell", schemas.FirstEpoch, schemas.LastEpoch)

// readEpoch reads a decimal year or an ISO date. It returns 0 for a blank.
func (n *Number) readEpoch(row *schemas.Row) (float64, error) {
	year, _, err := n.Read(row)
	if text := n.Text(row); err != nil && len(text) >= len(time.DateOnly) {
		if day, dateErr := time.Parse(time.DateOnly, string(text[:len(time.DateOnly)])); dateErr == nil {
			daysInYear := time.Date(day.Year(), 12, 31, 0, 0, 0, 0, time.UTC).YearDay()
			year, err = float64(day.Year())+(float64(day.YearDay())-0.5)/float64(daysInYear), nil
		}
	}
	if err != nil || year != 0 && (year < schemas.FirstEpoch || year > schemas.LastEpoch) {
		return 0, n.Fault(row, errEpoch)
	}
	return year, nil
}
