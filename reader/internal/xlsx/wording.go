package xlsx

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/nfp"

	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// wording is what a number format adds to a number: a hemisphere, a unit, or the letters and zeros of a name.
// It keeps every stored digit. A workbook library's displayed text would round them, and needs the whole workbook in memory.
type wording struct {
	positive section
	// negative is nil where the format has one section for both signs.
	negative *section
}

// section is a format for one sign.
type section struct {
	before, after string
	// whole has the places of the digits before the decimal point, as 0 or #, and any text among them.
	whole       []string
	hasFraction bool
}

// maxFormatLength is Excel's own limit.
const maxFormatLength = 255

// wordingOf returns nil for a format that adds nothing, or that shows another number than the stored one.
func wordingOf(code string) *wording {
	if len(code) > maxFormatLength || !strings.ContainsAny(code, `"\-°`) && !strings.HasPrefix(code, "00") {
		return nil
	}
	parser := nfp.NumberFormatParser()
	var sections []section
	for _, given := range parser.Parse(code) {
		if given.Type != nfp.TokenSectionPositive && given.Type != nfp.TokenSectionNegative {
			continue
		}
		s, isPlain := sectionOf(given.Items)
		if !isPlain {
			return nil
		}
		sections = append(sections, s)
	}
	switch len(sections) {
	case 0:
		return nil
	case 1:
		return &wording{positive: sections[0]}
	}
	return &wording{sections[0], &sections[1]}
}

func sectionOf(tokens []nfp.Token) (s section, isPlain bool) {
	for _, token := range tokens {
		switch token.TType {
		case nfp.TokenTypeColor, nfp.TokenTypeAlignment, nfp.TokenTypeRepeatsChar, nfp.TokenTypeThousandsSeparator:
		case nfp.TokenTypeLiteral:
			s.after += token.TValue
		case nfp.TokenTypeDecimalPoint:
			s.hasFraction = true
		case nfp.TokenTypeGeneral:
			s.before, s.after, s.whole, s.hasFraction = s.after, "", []string{"#"}, true
		case nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder:
			switch {
			case s.hasFraction:
				continue
			case s.whole == nil:
				s.before = s.after
			case s.after != "":
				s.whole = append(s.whole, s.after)
			}
			s.whole, s.after = append(s.whole, strings.Split(token.TValue, "")...), ""
		default:
			return s, false
		}
	}
	return s, s.whole != nil
}

func isDigitPlace(part string) bool { return part == "0" || part == "#" }

// append writes the number as text, if only that has its meaning.
func (w *wording) append(dst []byte, value float64) (_ []byte, unit schemas.ShownUnit, isText bool) {
	s, showsMinus := &w.positive, value < 0
	if value < 0 && w.negative != nil {
		s, showsMinus = w.negative, false
	}
	words := strings.Trim(s.before+s.after, " °º'\"′″")
	if _, named, err := notation.ParseNumber([]byte("1 "+words), notation.PointMark); err == nil && named.Shown() != 0 && s.before == "" {
		return dst, named.Shown(), false
	}
	// Spaces only set off thousands.
	isParted := slices.ContainsFunc(s.whole, func(part string) bool { return !isDigitPlace(part) && strings.TrimSpace(part) != "" })
	isPadded := len(s.whole) > 1 && s.whole[0] == "0"
	isWhole := value >= 0 && value == math.Trunc(value) && !s.hasFraction
	switch sign := signOf(words); {
	case showsMinus && isParted:
		dst = append(dst, '-')
	case isParted && (value >= 0 || sign != 0), sign*value < 0 && !showsMinus:
	case isWhole && sign == 0 && (strings.ContainsFunc(s.before, unicode.IsLetter) || isPadded && words == ""):
	case isWhole && isPadded && s.after == "" && !strings.HasSuffix(s.before, " "):
	default:
		return dst, 0, false
	}
	return s.appendShown(dst, math.Abs(value)), 0, true
}

// signOf is that of a hemisphere, or 0.
func signOf(words string) float64 {
	switch strings.ToUpper(words) {
	case "N", "E", "NORTH", "EAST":
		return 1
	case "S", "W", "SOUTH", "WEST":
		return -1
	}
	return 0
}

func (s *section) appendShown(dst []byte, value float64) []byte {
	digits, fraction, _ := bytes.Cut(strconv.AppendFloat(nil, value, 'f', -1, 64), []byte("."))
	var shown []byte
	for _, part := range slices.Backward(s.whole) {
		switch {
		case isDigitPlace(part) && len(digits) > 0:
			part, digits = string(digits[len(digits)-1]), digits[:len(digits)-1]
		case part == "#":
			continue
		}
		shown = append([]byte(part), shown...)
	}
	dst = append(append(append(dst, s.before...), digits...), shown...)
	if len(fraction) > 0 {
		dst = append(append(dst, '.'), fraction...)
	}
	return append(dst, s.after...)
}
