package reader

import (
	"bytes"
	"errors"
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/schemas"
)

// AngleFormat says how the angles of one column are to be read.
type AngleFormat struct {
	// Quantity is Latitude, Longitude, or any other for an angle that has no hemisphere.
	Quantity schemas.Quantity
	// Form is that of a bare number. A packed form is never guessed.
	Form schemas.AngleForm
	// Negated counts a longitude westward, or a latitude southward, unless a letter says otherwise.
	Negated bool
}

var (
	errNotAngle       = errors.New("not an angle; write decimal degrees, or degrees, minutes and seconds, as in 46 30 15 N")
	errSixty          = errors.New("minutes and seconds must be less than 60; correct the cell")
	errFraction       = errors.New("only the last part of an angle can have decimals; correct the cell")
	errSignAndLetter  = errors.New("its sign and its hemisphere disagree; keep one of them")
	errWrongLetter    = errors.New("its hemisphere letter belongs to another kind of angle; check that the columns are not swapped")
	errRunTogether    = errors.New("degrees and minutes run together are never guessed; put a space between them")
	errLatitudeRange  = errors.New("a latitude cannot be beyond 90 degrees; check that the columns are not swapped, and that the system is right")
	errLongitudeRange = errors.New("a longitude must be from -180 to 360 degrees; check that the system is right")
	errAngleRange     = errors.New("an angle cannot be beyond 360 degrees; correct the cell")
	errPartMissing    = errors.New("the degrees, minutes or seconds are missing; fill in the cell")
)

// spelledAngle is an angle taken apart. Its parts are degrees, minutes and seconds, still as text.
type spelledAngle struct {
	parts      [3][]byte
	negative   bool
	hemisphere byte
	// marked reports a symbol that says the first part is degrees.
	marked bool
}

// ParseAngle reads an angle in any usual spelling, and returns decimal degrees.
func ParseAngle(text []byte, format AngleFormat) (float64, error) {
	if format.Form == "" || format.Form == schemas.DecimalDegrees {
		value, ok := plainNumber(text, PointMark)
		if !ok {
			value, ok = plainNumber(text, CommaMark)
		}
		if ok {
			return format.finish(value, 0)
		}
	}
	return ParseSplitAngle(text, nil, nil, nil, format)
}

// ParseSplitAngle reads an angle whose parts have cells of their own. A part that has no column is nil.
func ParseSplitAngle(degrees, minutes, seconds, hemisphere []byte, format AngleFormat) (float64, error) {
	if degrees = trim(degrees); isBlank(degrees) {
		return 0, ErrBlank
	}
	angle, err := splitAngle(degrees)
	if err != nil {
		return 0, err
	}
	for i, cell := range [2][]byte{minutes, seconds} {
		if cell == nil {
			continue
		}
		negative, part := cutSign(trim(cell))
		if isBlank(part) {
			return 0, errPartMissing
		}
		if angle.parts[i+1] != nil || !isDecimal(part) {
			return 0, errNotAngle
		}
		// A sign on a later part alone serves when those before it are zero, which a spreadsheet cannot sign.
		if negative && !angle.negative && len(bytes.Trim(angle.parts[0], "0."))+len(bytes.Trim(angle.parts[1], "0.")) > 0 {
			return 0, errSignAndLetter
		}
		angle.parts[i+1], angle.negative = part, angle.negative || negative
	}
	if hemisphere = trim(hemisphere); len(hemisphere) > 0 {
		letter := HemisphereLetter(hemisphere)
		if letter == 0 || angle.hemisphere != 0 && angle.hemisphere != letter {
			return 0, errSignAndLetter
		}
		angle.hemisphere = letter
	}
	value, err := angle.magnitude(format)
	if err != nil {
		return 0, err
	}
	if angle.negative {
		value = -value
	}
	return format.finish(value, angle.hemisphere)
}

// finish applies the hemisphere and checks the range.
func (f AngleFormat) finish(value float64, hemisphere byte) (float64, error) {
	isLatitude, isLongitude := f.Quantity == schemas.Latitude, f.Quantity == schemas.Longitude
	switch {
	case hemisphere == 0:
		if f.Negated {
			value = -value
		}
	case (hemisphere == 'N' || hemisphere == 'S') && !isLatitude, (hemisphere == 'E' || hemisphere == 'W') && !isLongitude:
		return 0, errWrongLetter
	case hemisphere == 'S' || hemisphere == 'W':
		value = -math.Abs(value)
	case value < 0:
		return 0, errSignAndLetter
	}
	switch {
	case isLatitude && math.Abs(value) > 90:
		return 0, errLatitudeRange
	case isLongitude && (math.Abs(value) > 360 || value < -180 && !f.Negated && hemisphere == 0):
		return 0, errLongitudeRange
	case math.Abs(value) > 360:
		return 0, errAngleRange
	}
	return value, nil
}

func (a *spelledAngle) magnitude(format AngleFormat) (float64, error) {
	perDegree := 1.0
	var padded [40]byte
	parts := a.parts
	if bare := parts[0]; parts[1] == nil && parts[2] == nil && !a.marked {
		whole := digitRun(bare)
		switch {
		case format.Form == schemas.Grads:
			perDegree = 1 / 0.9
		case format.Form == schemas.Radians:
			perDegree = math.Pi / 180
		case format.Form == schemas.PackedDMS || format.Form == schemas.PackedDM:
			parts = unpack(padded[:0], bare, format.Form)
		case a.hemisphere != 0 && (whole == 6 || whole == 7):
			parts = [3][]byte{bare[:whole-4], bare[whole-4 : whole-2], bare[whole-2:]}
		case a.hemisphere != 0 && whole > 3:
			return 0, errRunTogether
		}
	}
	var total float64
	for i := 2; i >= 0; i-- {
		value, err := decimalValue(parts[i])
		switch {
		case err != nil:
			return 0, err
		case i > 0 && value >= 60:
			return 0, errSixty
		case total != 0 && value != math.Trunc(value):
			return 0, errFraction
		}
		total = value + total/60
	}
	return total / perDegree, nil
}

// unpack splits the text of DD.MMSSsss. Splitting the float would turn 133.48 into 133°47′99.99″.
func unpack(buffer, text []byte, form schemas.AngleForm) [3][]byte {
	if bytes.ContainsAny(text, "eE") {
		value, _ := decimalValue(text)
		text = strconv.AppendFloat(nil, value, 'f', -1, 64)
	}
	whole := digitRun(text)
	digits := append(buffer, text[min(whole+1, len(text)):]...)
	digits = append(digits, "00000"...)
	point := 4
	if form == schemas.PackedDM {
		point = 2
	}
	copy(digits[point+1:], digits[point:])
	if digits[point] = '.'; form == schemas.PackedDM {
		return [3][]byte{text[:whole], digits}
	}
	return [3][]byte{text[:whole], digits[:2], digits[2:]}
}

// decimalValue reads an unsigned number with either mark: an angle has no thousands to separate.
func decimalValue(text []byte) (float64, error) {
	if len(text) == 0 {
		return 0, nil
	}
	mark := PointMark
	if bytes.IndexByte(text, ',') >= 0 {
		mark = CommaMark
	}
	value, _, err := ParseNumber(text, mark)
	if err != nil {
		return 0, errNotAngle
	}
	return value, nil
}

// decimalLength is that of the unsigned number at the start of the text, with any exponent that has a sign.
func decimalLength(text []byte) int {
	at := digitRun(text)
	if at < len(text) && (text[at] == '.' || text[at] == ',') && (at > 0 || digitRun(text[1:]) > 0) {
		at += 1 + digitRun(text[at+1:])
	}
	if at > 0 && at+2 < len(text) && text[at]|0x20 == 'e' {
		if _, digits := cutSign(text[at+1:]); len(digits) > 0 && allDigits(digits) {
			return len(text)
		}
	}
	return at
}

func isDecimal(text []byte) bool { return decimalLength(text) == len(text) }

// angleSymbols give each symbol's part. The single bytes are Windows-1252's.
var angleSymbols = []struct {
	text string
	part int
}{
	{"°", 0}, {"º", 0}, {"˚", 0}, {"\xB0", 0}, {"\xBA", 0}, {"deg", 0}, {"d", 0}, {"D", 0}, {"*", 0},
	{"''", 2}, {"′′", 2}, {"’’", 2}, {"\x92\x92", 2}, {`"`, 2}, {"″", 2}, {"”", 2}, {"“", 2}, {"\x94", 2}, {"\x93", 2},
	{"'", 1}, {"′", 1}, {"’", 1}, {"‘", 1}, {"´", 1}, {"\x92", 1}, {"\x91", 1}, {"\xB4", 1}, {"m", 1}, {"M", 1},
}

func splitAngle(text []byte) (angle spelledAngle, err error) {
	if len(text) > 1 {
		if angle.hemisphere = HemisphereLetter(text[:1]); angle.hemisphere != 0 {
			text = skipSpaces(text[1:])
		}
	}
	angle.negative, text = cutSign(text)
	text = skipSpaces(text)
	var secondsLetter byte
	for next := 0; next == 0 || len(text) > 0; next++ {
		length := decimalLength(text)
		if length == 0 && next > 0 && angle.hemisphere == 0 {
			if angle.hemisphere = HemisphereLetter(text); angle.hemisphere != 0 {
				break
			}
		}
		number, part := text[:length], next
		text = skipSpaces(text[length:])
		for _, symbol := range angleSymbols {
			if rest, found := bytes.CutPrefix(text, []byte(symbol.text)); found {
				part, text, angle.marked = symbol.part, skipSpaces(rest), true
				if symbol.text == "m" || symbol.text == "M" {
					// After 30m, an s in the same case means seconds, not south.
					secondsLetter = symbol.text[0] + 's' - 'm'
				}
				break
			}
		}
		if length == 0 || part < next || part > 2 || next == 0 && part > 0 {
			return angle, errNotAngle
		}
		angle.parts[part], next = number, part
		if len(text) > 0 && (part == 2 && text[0] == secondsLetter || part < 2 && len(text) > 1 && (text[0] == ':' || text[0] == '-')) {
			text = skipSpaces(text[1:])
		}
	}
	return angle, nil
}

func skipSpaces(text []byte) []byte {
	for {
		before := len(text)
		for _, space := range [...]string{" ", "\u00A0", "\u202F", "\xA0"} {
			text = bytes.TrimPrefix(text, []byte(space))
		}
		if len(text) == before {
			return text
		}
	}
}

var hemisphereWords = []struct {
	word   string
	letter byte
}{
	{"n", 'N'}, {"s", 'S'}, {"e", 'E'}, {"w", 'W'}, {"o", 'W'}, {"north", 'N'}, {"south", 'S'}, {"east", 'E'}, {"west", 'W'},
	{"nord", 'N'}, {"sud", 'S'}, {"est", 'E'}, {"ouest", 'W'},
}

// HemisphereLetter returns N, S, E or W for a hemisphere's letter or name, in English or French, and otherwise 0.
func HemisphereLetter(text []byte) byte {
	text = trim(text)
	for _, known := range hemisphereWords {
		if len(text) == len(known.word) && bytes.EqualFold(text, []byte(known.word)) {
			return known.letter
		}
	}
	return 0
}

// MarkInAngle returns the decimal mark that a cell's angle has, or UnknownMark.
func MarkInAngle(text []byte) DecimalMark {
	if at := bytes.LastIndexAny(text, ".,"); at >= 0 && isNumeric(text) {
		return DecimalMark(text[at])
	}
	return UnknownMark
}
