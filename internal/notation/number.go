// Package notation reads numbers, angles and positions as people write them. It allocates nothing for a good cell.
package notation

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"unicode"

	"github.com/trigpoint/trigpoint/schemas"
)

// DecimalMark is the character between a number's whole part and its fraction.
type DecimalMark byte

// The marks. With UnknownMark a point is decimal, and so is a comma that cannot be separating thousands.
const (
	UnknownMark DecimalMark = 0
	PointMark   DecimalMark = '.'
	CommaMark   DecimalMark = ','
)

// Errors for a cell that holds no number.
var (
	// ErrBlank is returned for an empty cell, and for words that say "unknown".
	ErrBlank = errors.New("no value is given")
	// ErrAmbiguousMark is returned for a number such as 1,234 with UnknownMark.
	ErrAmbiguousMark = errors.New("the comma could be decimal or could separate thousands; say which mark is decimal with --decimal-mark point or --decimal-mark comma")

	errNotNumber = errors.New("not a number; correct the cell")
	errWrongMark = errors.New("its decimal mark is not that of the rest of the file; correct the cell, or give --decimal-mark")
	errTooLarge  = errors.New("too large to be a measurement; correct the cell")
)

// maxMagnitude keeps every square and product of inputs finite.
const maxMagnitude = 1e30

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// plainNumber reads [-]digits[mark digits] of up to 15 digits, in a third of
// strconv's time. Digits and power of ten are then both exact, so their quotient
// is correctly rounded, and equals what strconv gives.
func plainNumber(text []byte, mark DecimalMark) (value float64, ok bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	var digits uint64
	at := 0
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		digits = 10*digits + uint64(text[at]-'0')
	}
	count, decimals := at, 0
	if at < len(text) && text[at] == byte(mark) {
		if at++; at+8 <= len(text) {
			if eight, ok := eightDigits(binary.LittleEndian.Uint64(text[at:])); ok {
				digits, at = 1e8*digits+eight, at+8
			}
		}
		for ; at < len(text) && text[at]-'0' <= 9; at++ {
			digits = 10*digits + uint64(text[at]-'0')
		}
		decimals = at - count - 1
	}
	if count += decimals; at < len(text) || count == 0 || count >= len(powersOfTen) {
		return 0, false
	}
	if value = float64(int64(digits)) / powersOfTen[decimals]; negative {
		value = -value
	}
	return value, true
}

// eightDigits reads eight characters at once, by joining neighbours into twos, fours and an eight.
func eightDigits(characters uint64) (value uint64, ok bool) {
	const each = 0x0101010101010101
	ones := characters - '0'*each
	twos := (10*ones + ones>>8) & 0x00FF00FF00FF00FF
	fours := (100*twos + twos>>16) & 0x0000FFFF0000FFFF
	return (10000*fours + fours>>32) & 0xFFFFFFFF, (ones|(ones+6*each))&(0xF0*each) == 0
}

// ParseNumber reads a number as people write it: with thousands separated, a
// typographic minus, an exponent, or a unit of length after it.
func ParseNumber(text []byte, mark DecimalMark) (value float64, unit schemas.Unit, err error) {
	usual := PointMark
	if mark == CommaMark {
		usual = mark
	}
	if value, ok := plainNumber(text, usual); ok {
		return value, "", nil
	}
	if text = Trim(text); isBlank(text) {
		return 0, "", ErrBlank
	}
	text, unit = cutUnit(text)
	var buffer [48]byte
	standard, err := standardise(buffer[:0], text, mark)
	if err != nil {
		return 0, "", err
	}
	if value, err = strconv.ParseFloat(string(standard), 64); errors.Is(err, strconv.ErrSyntax) {
		return 0, "", errNotNumber
	} else if math.Abs(value) > maxMagnitude {
		return 0, "", errTooLarge
	}
	return value, unit, nil
}

// standardise appends the number in the form that strconv reads.
func standardise(dst, text []byte, mark DecimalMark) ([]byte, error) {
	negative, text := cutSign(text)
	if negative {
		dst = append(dst, '-')
	}
	var exponent []byte
	if at := bytes.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
	}
	shown, ambiguous := markShown(text)
	switch {
	case ambiguous && exponent != nil:
	case ambiguous && mark == UnknownMark && shown == CommaMark:
		return nil, ErrAmbiguousMark
	case ambiguous && mark != UnknownMark:
		shown = mark
	case shown != UnknownMark && mark != UnknownMark && shown != mark:
		return nil, errWrongMark
	}
	whole, fraction := text, []byte(nil)
	if at := bytes.LastIndexByte(text, byte(shown)); at >= 0 && shown != UnknownMark {
		whole, fraction = text[:at], text[at+1:]
	}
	dst, grouped := appendWhole(dst, whole)
	if !grouped || !allDigits(fraction) || len(exponent) > 0 && !allDigits(bytes.TrimLeft(exponent[1:], "+-")) {
		return nil, errNotNumber
	}
	return append(append(append(dst, '.'), fraction...), exponent...), nil
}

// markShown returns the decimal mark that an unsigned number shows. It is
// ambiguous when its only mark could as well be separating thousands.
func markShown(text []byte) (mark DecimalMark, ambiguous bool) {
	last := bytes.LastIndexAny(text, ".,")
	if last < 0 {
		return UnknownMark, false
	}
	mark = DecimalMark(text[last])
	if bytes.IndexByte(text, text[last]) < last {
		// A mark that is repeated separates thousands, so the other one is decimal.
		return PointMark + CommaMark - mark, false
	}
	return mark, last >= 1 && last <= 3 && text[0] != '0' && allDigits(text[:last]) && len(text)-last == 4
}

var groupSeparators = []string{",", ".", " ", "\u00A0", "\u202F", "\u2009", "'", "\u2019", "\xA0"}

// appendWhole appends the digits, if any separators stand between groups of three.
func appendWhole(dst, whole []byte) (digits []byte, valid bool) {
	lead := digitRun(whole)
	dst, whole = append(dst, whole[:lead]...), whole[lead:]
	for _, separator := range groupSeparators {
		rest, found := bytes.CutPrefix(whole, []byte(separator))
		for ; found && digitRun(rest) == 3 && lead >= 1 && lead <= 3; rest, found = bytes.CutPrefix(whole, []byte(separator)) {
			dst, whole = append(dst, rest[:3]...), rest[3:]
			if len(whole) == 0 {
				return dst, true
			}
		}
		if found {
			break
		}
	}
	return dst, len(whole) == 0
}

func digitRun(text []byte) (length int) {
	for length < len(text) && text[length]-'0' <= 9 {
		length++
	}
	return length
}

func allDigits(text []byte) bool { return digitRun(text) == len(text) }

// minusSigns are ASCII's, Unicode's, and the dashes that a word processor puts in their place.
var minusSigns = []string{"-", "\u2212", "\u2013", "\u2010", "\u2011", "\x96"}

func cutSign(text []byte) (negative bool, rest []byte) {
	for _, minus := range minusSigns {
		if rest, negative = bytes.CutPrefix(text, []byte(minus)); negative {
			return true, rest
		}
	}
	return false, bytes.TrimPrefix(text, []byte("+"))
}

// Metres with a direction, as in 500120.928mE. Only the column of that coordinate may have them.
const (
	MetresEast  schemas.Unit = "mE"
	MetresNorth schemas.Unit = "mN"
)

var unitSuffixes = []struct {
	text string
	unit schemas.Unit
}{
	{"mm", schemas.Millimetre}, {"cm", schemas.Centimetre}, {"km", schemas.Kilometre}, {"m", schemas.Metre},
	{"usft", schemas.USFoot}, {"ftus", schemas.USFoot}, {"sft", schemas.USFoot}, {"ift", schemas.InternationalFoot},
	{"ft", schemas.Foot}, {`"`, schemas.ArcSecond}, {"″", schemas.ArcSecond},
	{"mE", MetresEast}, {"m E", MetresEast}, {"mN", MetresNorth}, {"m N", MetresNorth},
}

func cutUnit(text []byte) ([]byte, schemas.Unit) {
	if text[len(text)-1]-'0' <= 9 {
		return text, ""
	}
	for _, suffix := range unitSuffixes {
		if at := len(text) - len(suffix.text); at > 0 && bytes.EqualFold(text[at:], []byte(suffix.text)) {
			return Trim(text[:at]), suffix.unit
		}
	}
	return text, ""
}

// Trim removes spaces of every kind, and the apostrophe that marks text in a spreadsheet.
func Trim(text []byte) []byte {
	if len(text) == 0 || text[0]-'(' < 0x7F-'(' && text[len(text)-1]-'!' < 0x7F-'!' {
		return text
	}
	text = bytes.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
	if len(text) > 1 && text[len(text)-1] == 0xA0 && text[len(text)-2] < 0x80 {
		text = text[:len(text)-1] // Windows-1252's no-break space
	}
	return bytes.TrimPrefix(bytes.TrimPrefix(text, []byte{0xA0}), []byte("'"))
}

var blankWords = []string{"", "-", "--", "---", "\u2013", "\u2014", "\x96", "\x97", "null", "n/a", "na", "n.a.", "n/d", "s/o", "none", "nil", "unknown", "?", `\N`}

func isBlank(text []byte) bool {
	if len(text) > 0 && text[len(text)-1]-'0' <= 9 {
		return false
	}
	for _, word := range blankWords {
		if len(text) == len(word) && (string(text) == word || word[0] < 0x80 && bytes.EqualFold(text, []byte(word))) {
			return true
		}
	}
	return false
}

// IsBlank reports whether a cell is empty, or says that its value is unknown.
func IsBlank(text []byte) bool { return isBlank(Trim(text)) }

// IsNumeric reports whether text is a number or an angle in any spelling.
func IsNumeric(text []byte) bool {
	_, _, err := ParseNumber(text, UnknownMark)
	if err == nil || errors.Is(err, ErrAmbiguousMark) {
		return true
	}
	_, err = splitAngle(Trim(text))
	return err == nil
}

// IsPlain reports a number with nothing but digits, and perhaps a minus sign and a decimal point.
func IsPlain(text []byte) bool {
	_, isPlain := plainNumber(text, PointMark)
	return isPlain
}

// HangsOnMark reports a number such as 1,234 or 1.234, whose only mark is either decimal or between thousands.
// It returns that mark, or UnknownMark.
func HangsOnMark(text []byte) DecimalMark {
	if text = Trim(text); len(text) == 0 {
		return UnknownMark
	}
	text, _ = cutUnit(text)
	_, text = cutSign(text)
	if mark, ambiguous := markShown(text); ambiguous && allDigits(text[len(text)-3:]) {
		return mark
	}
	return UnknownMark
}

// MarkShown returns the decimal mark that a cell's number shows beyond doubt, or UnknownMark.
func MarkShown(text []byte) DecimalMark {
	if _, _, err := ParseNumber(text, UnknownMark); err != nil {
		return UnknownMark
	}
	text, _ = cutUnit(Trim(text))
	_, text = cutSign(text)
	if mark, ambiguous := markShown(text); !ambiguous {
		return mark
	}
	return UnknownMark
}

// Resolution is the value of a number's last printed digit.
func Resolution(text []byte) float64 {
	if text = Trim(text); len(text) > 0 {
		text, _ = cutUnit(text)
	}
	mantissa, exponent, _ := bytes.Cut(bytes.ToLower(text), []byte("e"))
	power, _ := strconv.Atoi(string(exponent))
	if mark := bytes.LastIndexAny(mantissa, ".,"); mark >= 0 {
		power -= digitRun(mantissa[mark+1:])
	}
	return math.Pow10(power)
}
