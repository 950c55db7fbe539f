package notation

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
	// Multiple multiplies a bare number, if it is not 0.
	Multiple float64
	// Negated counts a longitude westward, or a latitude southward, unless a letter says otherwise.
	Negated bool
	// OIsEast reads the letter O as in German and Dutch. Otherwise it is west, as in French.
	OIsEast bool
}

// Spelling tells how an angle was written, for the checks that look beyond one cell.
type Spelling uint8

// The features of a spelling.
const (
	// Lettered has a hemisphere, and LetterO has the one that depends on the language.
	Lettered Spelling = 1 << iota
	LetterO
	// Minus has a minus sign.
	Minus
	// Parted has symbols, or several parts.
	Parted
	// RunMinutes is DDMM.mmm, and RunSeconds is DDMMSS.sss.
	RunMinutes
	RunSeconds
)

var (
	errNotAngle       = errors.New("not an angle; write decimal degrees, or degrees, minutes and seconds, as in 46 30 15 N")
	errSixty          = errors.New("minutes and seconds must be less than 60; correct the cell")
	errFraction       = errors.New("only the last part of an angle can have decimals; correct the cell")
	errSignAndLetter  = errors.New("its sign and its hemisphere disagree; keep one of them")
	errNotHemisphere  = errors.New("its hemisphere is none of N, S, E and W; correct the cell")
	errWrongLetter    = errors.New("its hemisphere letter belongs to another kind of angle; check that the columns are not swapped")
	errRunTogether    = errors.New("these digits could be degrees and minutes, or degrees, minutes and seconds; put spaces between the parts")
	errLatitudeRange  = errors.New("a latitude cannot be beyond 90 degrees; check that the columns are not swapped, and that the system is right")
	errLongitudeRange = errors.New("a longitude must be from -180 to 360 degrees; check that the system is right")
	errAngleRange     = errors.New("an angle cannot be beyond 360 degrees; correct the cell")
	errPartMissing    = errors.New("the degrees, minutes or seconds are missing; fill in the cell")
)

// spelledAngle is an angle taken apart. Its parts are degrees, minutes and seconds, still as text.
type spelledAngle struct {
	parts [3][]byte
	// fraction is that of the last part, where it follows the symbol: 15".25.
	fraction   []byte
	negative   bool
	hemisphere byte
	// marked reports a symbol that says the first part is degrees.
	marked bool
	// signed reports a sign in a cell of its own.
	signed bool
}

// ParseAngle reads an angle in any usual spelling, and returns decimal degrees.
func ParseAngle(text []byte, format *AngleFormat) (float64, Spelling, error) {
	if format.Multiple != 0 || format.Form != "" && format.Form != schemas.DecimalDegrees {
		return ParseSplitAngle(text, nil, nil, nil, format)
	}
	value, isPlain := plainNumber(text, PointMark)
	if !isPlain {
		value, isPlain = plainNumber(text, CommaMark)
	}
	if !isPlain {
		return ParseSplitAngle(text, nil, nil, nil, format)
	}
	var spelling Spelling
	if value < 0 {
		spelling = Minus
	}
	value, err := format.finish(value, 0)
	return value, spelling, err
}

// ParseSplitAngle reads an angle whose parts have cells of their own. A part that has no column is nil.
func ParseSplitAngle(degrees, minutes, seconds, hemisphere []byte, format *AngleFormat) (float64, Spelling, error) {
	if degrees = Trim(degrees); isBlank(degrees) {
		return 0, 0, ErrBlank
	}
	angle, err := splitAngle(degrees)
	if err == nil {
		err = angle.addParts(minutes, seconds)
	}
	if err == nil {
		err = angle.addHemisphere(Trim(hemisphere))
	}
	if err != nil {
		return 0, 0, err
	}
	value, spelling, err := angle.magnitude(format)
	if err != nil {
		return 0, 0, err
	}
	if angle.negative {
		value, spelling = -value, spelling|Minus
	}
	if angle.hemisphere != 0 || angle.signed {
		spelling |= Lettered
	}
	if angle.hemisphere == 'O' {
		angle.hemisphere, spelling = 'W', spelling|LetterO
		if format.OIsEast {
			angle.hemisphere = 'E'
		}
	}
	value, err = format.finish(value, angle.hemisphere)
	return value, spelling, err
}

func (a *spelledAngle) addParts(minutes, seconds []byte) error {
	// An angle that is whole in its first cell needs no others.
	isComplete := a.parts[1] != nil || len(bytes.Trim(a.parts[0][digitRun(a.parts[0]):], "0.,")) > 0
	if isComplete && IsBlank(minutes) && IsBlank(seconds) {
		return nil
	}
	for i, cell := range [2][]byte{minutes, seconds} {
		if cell == nil {
			continue
		}
		negative, part := cutSign(Trim(cell))
		if isBlank(part) {
			return errPartMissing
		}
		part, symbol, rest := cutSymbol(part)
		if a.parts[i+1] != nil || a.fraction != nil || len(part) == 0 || symbol > 0 && symbol != i+1 {
			return errNotAngle
		}
		// After 30m, an s in the same case means seconds, not south.
		if m := Trim(minutes); i == 1 && len(rest) == 1 && len(m) > 0 && m[len(m)-1]|0x20 == 'm' && rest[0] == m[len(m)-1]+'s'-'m' {
			rest = nil
		}
		if isSign(rest) || a.addHemisphere(rest) != nil {
			return errNotAngle
		}
		// A sign on a later part alone serves when those before it are zero, which a spreadsheet cannot sign.
		if negative && !a.negative && len(bytes.Trim(a.parts[0], "0."))+len(bytes.Trim(a.parts[1], "0.")) > 0 {
			return errSignAndLetter
		}
		a.parts[i+1], a.negative = part, a.negative || negative
	}
	return nil
}

// cutSymbol parts a cell of minutes or seconds into its number, the part that any symbol marks, and what follows.
func cutSymbol(text []byte) (number []byte, part int, rest []byte) {
	length := decimalLength(text)
	number, rest = text[:length], skipSpaces(text[length:])
	for _, symbol := range angleSymbols {
		if after, found := bytes.CutPrefix(rest, []byte(symbol.text)); found && symbol.part > 0 {
			return number, symbol.part, skipSpaces(after)
		}
	}
	return number, 0, rest
}

// PartValue reads a cell that holds one part of an angle, with any sign, symbol and hemisphere: N46, 30', 15.2"W.
func PartValue(text []byte) (value float64, isPart bool) {
	text = Trim(text)
	angle, err := splitAngle(text)
	number := angle.parts[0]
	if err != nil {
		var rest []byte
		if number, _, rest = cutSymbol(text); len(number) == 0 || len(rest) > 0 && HemisphereLetter(rest) == 0 {
			return 0, false
		}
	} else if angle.parts[1] != nil || angle.parts[2] != nil {
		return 0, false
	}
	value, err = decimalValue(number)
	return value, err == nil
}

func (a *spelledAngle) addHemisphere(cell []byte) error {
	if len(cell) == 0 {
		return nil
	}
	letter := HemisphereLetter(cell)
	switch {
	case letter == 0 && isSign(cell) && a.hemisphere == 0:
		a.negative, a.signed = a.negative || cell[0] == '-', true
		return nil
	case letter == 0:
		return errNotHemisphere
	case a.hemisphere != 0 && a.hemisphere != letter:
		return errSignAndLetter
	}
	a.hemisphere = letter
	return nil
}

// isSign reports a cell of a column of signs, which may stand for one of hemispheres.
func isSign(cell []byte) bool {
	text := string(cell)
	return text == "-" || text == "+" || text == "-1" || text == "+1" || text == "1"
}

// finish applies the hemisphere and checks the range.
func (f *AngleFormat) finish(value float64, hemisphere byte) (float64, error) {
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

func (a *spelledAngle) magnitude(format *AngleFormat) (degrees float64, spelling Spelling, err error) {
	perDegree := 1.0
	var padded [40]byte
	parts, bare := a.parts, a.parts[0]
	whole := digitRun(bare)
	switch {
	case parts[1] != nil || parts[2] != nil || a.marked:
		spelling = Parted
	case format.Form == schemas.Grads:
		perDegree = 1 / 0.9
	case format.Form == schemas.Radians:
		perDegree = math.Pi / 180
	case format.Form == schemas.PackedDMS || format.Form == schemas.PackedDM:
		parts = unpack(padded[:0], bare, format.Form)
	case format.Multiple != 0:
	// NMEA 0183 writes a latitude as DDMM.mmm and a longitude as DDDMM.mmm.
	case format.Form == schemas.NMEA, a.hemisphere != 0 && (whole == 4 || whole == 5 && format.Quantity == schemas.Longitude):
		split := max(whole-2, 0)
		parts, spelling = [3][]byte{bare[:split], bare[split:]}, RunMinutes
	case a.hemisphere != 0 && (whole == 6 || whole == 7):
		parts, spelling = [3][]byte{bare[:whole-4], bare[whole-4 : whole-2], bare[whole-2:]}, RunSeconds
	case a.hemisphere != 0 && whole > 3:
		return 0, 0, errRunTogether
	}
	if format.Multiple != 0 && spelling == 0 {
		perDegree /= format.Multiple
	}
	degrees, err = a.sum(parts)
	return degrees / perDegree, spelling, err
}

func (a *spelledAngle) sum(parts [3][]byte) (degrees float64, err error) {
	fraction, err := decimalValue(a.fraction)
	for i := 2; i >= 0 && err == nil; i-- {
		var value float64
		if value, err = decimalValue(parts[i]); parts[i] != nil {
			value, fraction = value+fraction, 0
		}
		switch {
		case i > 0 && value >= 60:
			return 0, errSixty
		case degrees != 0 && value != math.Trunc(value):
			return 0, errFraction
		}
		degrees = value + degrees/60
	}
	return degrees, err
}

// unpack splits the text of DD.MMSSsss. Splitting the float would turn 133.48 into 133°47′99.99″.
func unpack(buffer, text []byte, form schemas.AngleForm) [3][]byte {
	// A spreadsheet keeps this many digits. More are the noise of binary: it stores 20.2 as 20.199999999999999.
	const keptDigits = 15
	if len(text) > keptDigits+len(".") || bytes.ContainsAny(text, "eE") {
		if value, err := decimalValue(text); err == nil {
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', keptDigits-1, 64), 64)
			text = strconv.AppendFloat(nil, value, 'f', -1, 64)
		}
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
