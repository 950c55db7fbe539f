package output

import (
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// FormatKind is a way to write a result.
type FormatKind uint8

// The ways.
const (
	Fixed FormatKind = iota
	Label
	Scientific
	Packed
	// Sexagesimal is text: "46 30 15.00000 N". It has no symbols, so it survives any encoding and needs no quotes.
	Sexagesimal
	// Extensible is Fixed, with more decimals for a value that has not been rounded to the usual ones.
	Extensible
	// NeverZero is Fixed, with a sigma's usual decimals where fewer would make it look exact.
	NeverZero
)

// NumberFormat writes one result column.
type NumberFormat struct {
	Kind     FormatKind
	Decimals int
	// parts is 2 for degrees and minutes, and 3 with seconds.
	parts int
	// letters are the hemispheres, positive first.
	letters string
	// Wrap is the least angle that would be written as a whole period, and period that period.
	Wrap, period float64
}

// furtherDecimals are those that a correlation gains where it needs them.
const furtherDecimals = 6

var sigmaDecimals = digits.Of(schemas.Sigma, &schemas.Writing{})

// NumberFormats returns one for each column.
func NumberFormats(columns []schemas.Column, options *schemas.Writing) []NumberFormat {
	formats := make([]NumberFormat, len(columns))
	for i, column := range columns {
		format := &formats[i]
		format.Decimals, format.Wrap = digits.Of(column.Quantity, options), math.Inf(1)
		switch column.Quantity {
		case schemas.Label:
			format.Kind = Label
		case schemas.Sigma:
			if format.Decimals < sigmaDecimals {
				format.Kind = NeverZero
			}
		case schemas.Correlation:
			format.Kind = Extensible
		case schemas.Covariance:
			format.Kind = Scientific
		case schemas.Latitude, schemas.Longitude, schemas.SignedAngle, schemas.Azimuth, schemas.Axis:
			format.setAngle(column.Quantity, options.OutAngles)
		}
	}
	return formats
}

func (f *NumberFormat) setAngle(quantity schemas.Quantity, form schemas.AngleForm) {
	f.parts = 1
	switch form {
	case schemas.DMS:
		f.Kind, f.parts = Sexagesimal, 3
	case schemas.DM:
		f.Kind, f.parts = Sexagesimal, 2
	case schemas.PackedDMS:
		f.Kind, f.parts = Packed, 3
	}
	if f.Kind != Fixed {
		// Twelve digits of a degree are a tenth of a micrometre.
		f.Decimals = min(f.Decimals, 12)
	}
	f.letters = map[schemas.Quantity]string{schemas.Latitude: "NS", schemas.Longitude: "EW"}[quantity]
	if f.period = map[schemas.Quantity]float64{schemas.Azimuth: 360, schemas.Axis: 180}[quantity]; f.period != 0 {
		f.Wrap = f.period - 0.5/(f.lastPartsPerDegree()*math.Pow10(f.lastDecimals()))
	}
}

func (f *NumberFormat) lastPartsPerDegree() float64 { return [...]float64{1, 1, 60, 3600}[f.parts] }

func (f *NumberFormat) lastDecimals() int { return f.Decimals - 2*(f.parts-1) }

// IsText reports a format whose values are not numbers to a spreadsheet.
func (f *NumberFormat) IsText() bool { return f.Kind == Label || f.Kind == Sexagesimal }

// AppendValue writes a result of any kind.
func (f *NumberFormat) AppendValue(dst []byte, value schemas.Value) []byte {
	if f.Kind == Label {
		return append(dst, value.Text...)
	}
	return f.AppendNumber(dst, value.Number)
}

// AppendNumber writes nothing for a value that is unknown.
func (f *NumberFormat) AppendNumber(dst []byte, value float64) []byte {
	if value >= f.Wrap {
		value = max(value-f.period, 0)
	}
	switch {
	case f.Kind == NeverZero && value > 0 && value*float64(powersOfTen[f.Decimals]) <= 0.5:
		return AppendFixed(dst, value, sigmaDecimals)
	case f.Kind == Fixed, f.Kind == NeverZero:
		return AppendFixed(dst, value, f.Decimals)
	case f.Kind == Extensible:
		return AppendFixed(dst, value, f.decimalsFor(value))
	case !(math.Abs(value) <= math.MaxFloat64):
		return dst
	case f.Kind == Scientific:
		if value == 0 {
			value = 0 // not -0
		}
		return strconv.AppendFloat(dst, value, 'e', f.Decimals, 64)
	}
	return f.appendParts(dst, value)
}

func (f *NumberFormat) decimalsFor(value float64) int {
	units := value * float64(powersOfTen[f.Decimals])
	// The allowance is for the rounding of that product.
	if math.Abs(units-math.RoundToEven(units)) <= 1e-15*math.Abs(units) {
		return f.Decimals
	}
	return min(f.Decimals+furtherDecimals, maxDecimals)
}

// appendParts rounds once, to a count of the last digit, so that 59.999999″ carries into the minutes.
func (f *NumberFormat) appendParts(dst []byte, degrees float64) []byte {
	decimals := f.lastDecimals()
	units := scaled(math.Abs(degrees)*f.lastPartsPerDegree(), float64(powersOfTen[decimals]))
	negative := degrees < 0 && units != 0
	if negative && (f.letters == "" || f.Kind == Packed) {
		dst = append(dst, '-')
	}
	sixty := 60 * powersOfTen[decimals]
	last, whole := units%sixty, units/sixty
	if f.Kind == Packed {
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
