package writer

import (
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/schemas"
)

type formatKind uint8

const (
	fixed formatKind = iota
	label
	scientific
	packed
	// sexagesimal is text: "46 30 15.00000 N". It has no symbols, so it survives any encoding and needs no quotes.
	sexagesimal
)

// numberFormat writes one result column.
type numberFormat struct {
	kind     formatKind
	decimals int
	// parts is 2 for degrees and minutes, and 3 with seconds.
	parts int
	// letters are the hemispheres, positive first.
	letters string
	// wrap is the least angle that would be written as a whole period, and period that period.
	wrap, period float64
}

const (
	defaultLengthDecimals = 4
	covarianceDigits      = 9
)

var defaultDecimals = map[schemas.Quantity]int{
	schemas.Length: defaultLengthDecimals, schemas.Sigma: 5, schemas.Correlation: 6, schemas.Scale: 10, schemas.ArcSeconds: 5,
	schemas.Latitude: 9, schemas.Longitude: 9, schemas.SignedAngle: 9, schemas.Azimuth: 9, schemas.Axis: 9,
}

func numberFormats(columns []schemas.Column, options *schemas.Writing) []numberFormat {
	shift := 0
	if options.Decimals != nil {
		shift = *options.Decimals - defaultLengthDecimals
	}
	formats := make([]numberFormat, len(columns))
	for i, column := range columns {
		format := &formats[i]
		format.decimals, format.wrap = defaultDecimals[column.Quantity]+shift, math.Inf(1)
		switch column.Quantity {
		case schemas.Label:
			format.kind = label
		case schemas.Covariance:
			format.kind, format.decimals = scientific, covarianceDigits-1
		case schemas.Latitude, schemas.Longitude, schemas.SignedAngle, schemas.Azimuth, schemas.Axis:
			format.setAngle(column.Quantity, options.OutAngles)
		}
	}
	return formats
}

func (f *numberFormat) setAngle(quantity schemas.Quantity, form schemas.AngleForm) {
	f.parts = 1
	switch form {
	case schemas.DMS:
		f.kind, f.parts = sexagesimal, 3
	case schemas.DM:
		f.kind, f.parts = sexagesimal, 2
	case schemas.PackedDMS:
		f.kind, f.parts = packed, 3
	}
	if f.kind != fixed {
		// Twelve digits of a degree are a tenth of a micrometre.
		f.decimals = min(f.decimals, 12)
	}
	f.letters = map[schemas.Quantity]string{schemas.Latitude: "NS", schemas.Longitude: "EW"}[quantity]
	if f.period = map[schemas.Quantity]float64{schemas.Azimuth: 360, schemas.Axis: 180}[quantity]; f.period != 0 {
		f.wrap = f.period - 0.5/(f.lastPartsPerDegree()*math.Pow10(f.lastDecimals()))
	}
}

func (f *numberFormat) lastPartsPerDegree() float64 { return [...]float64{1, 1, 60, 3600}[f.parts] }

func (f *numberFormat) lastDecimals() int { return f.decimals - 2*(f.parts-1) }

// isText reports a format whose values are not numbers to a spreadsheet.
func (f *numberFormat) isText() bool { return f.kind == label || f.kind == sexagesimal }

// appendValue writes a result of any kind.
func (f *numberFormat) appendValue(dst []byte, value schemas.Value) []byte {
	if f.kind == label {
		return append(dst, value.Text...)
	}
	return f.append(dst, value.Number)
}

// append writes nothing for a value that is unknown.
func (f *numberFormat) append(dst []byte, value float64) []byte {
	if value >= f.wrap {
		value = max(value-f.period, 0)
	}
	switch {
	case f.kind == fixed:
		return appendFixed(dst, value, f.decimals)
	case !(math.Abs(value) <= math.MaxFloat64):
		return dst
	case f.kind == scientific:
		if value == 0 {
			value = 0 // not -0
		}
		return strconv.AppendFloat(dst, value, 'e', f.decimals, 64)
	}
	return f.appendParts(dst, value)
}

// appendParts rounds once, to a count of the last digit, so that 59.999999″ carries into the minutes.
func (f *numberFormat) appendParts(dst []byte, degrees float64) []byte {
	decimals := f.lastDecimals()
	units := scaled(math.Abs(degrees)*f.lastPartsPerDegree(), float64(powersOfTen[decimals]))
	negative := degrees < 0 && units != 0
	if negative && (f.letters == "" || f.kind == packed) {
		dst = append(dst, '-')
	}
	sixty := 60 * powersOfTen[decimals]
	last, whole := units%sixty, units/sixty
	if f.kind == packed {
		dst = append(appendPadded(dst, whole/60, 1), '.')
		return appendPadded(appendPadded(dst, whole%60, 2), last, 2+decimals)
	}
	if f.parts == 3 {
		dst = append(appendPadded(dst, whole/60, 1), ' ')
		dst = appendPadded(dst, whole%60, 2)
	} else {
		dst = appendPadded(dst, whole, 1)
	}
	if dst = appendPadded(append(dst, ' '), last/powersOfTen[decimals], 2); decimals > 0 {
		dst = appendPadded(append(dst, '.'), last%powersOfTen[decimals], decimals)
	}
	switch {
	case f.letters == "":
		return dst
	case negative:
		return append(dst, ' ', f.letters[1])
	}
	return append(dst, ' ', f.letters[0])
}
