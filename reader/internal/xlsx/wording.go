package xlsx

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/xuri/nfp"

	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// wording is what a number format adds to a number: a hemisphere, a unit, or the letters and zeros of a name. Each of its
// words is accounted for, or the cell is marked. A workbook library's displayed text would round the stored digits.
type wording struct {
	positive section
	// negative is nil where the format has one section for both signs.
	negative *section
}

// section is a format for one sign.
type section struct {
	before, after string
	// whole has the places of the digits before the decimal point, as 0 or #, and any text among them.
	whole               []string
	hasFraction, isTime bool
	// isOdd reports a condition, a scale or text among the decimals, any of which may show another number than the stored one.
	isOdd bool

	// These are what its words mean. The hemisphere is a letter, or 0.
	hemisphere       byte
	unit             schemas.ShownUnit
	hasMinus, isName bool
	hasUnknown       bool
}

// maxFormatLength is Excel's own limit.
const maxFormatLength = 255

// bareDegrees finds a degree sign straight after a #, which the library's parser would join to it.
var bareDegrees = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(#)°`) })

// wordingOf returns nil for a format that adds nothing.
func wordingOf(code string) *wording {
	if len(code) > maxFormatLength {
		return nil
	}
	parser := nfp.NumberFormatParser()
	var sections []section
	for _, given := range parser.Parse(bareDegrees().ReplaceAllString(code, `$1"°"`)) {
		if given.Type == nfp.TokenSectionPositive || given.Type == nfp.TokenSectionNegative {
			s := sectionOf(given.Items)
			s.readWords()
			sections = append(sections, s)
		}
	}
	if !slices.ContainsFunc(sections, func(s section) bool { return s.before+s.after != "" || s.isParted() || s.isPadded() }) {
		return nil
	}
	w := &wording{positive: sections[0]}
	if len(sections) > 1 {
		w.negative = &sections[1]
		w.positive.isOdd = w.positive.isOdd || w.negative.isOdd
	}
	return w
}

func sectionOf(tokens []nfp.Token) (s section) {
	for i, token := range tokens {
		switch token.TType {
		case nfp.TokenTypeColor, nfp.TokenTypeAlignment, nfp.TokenTypeRepeatsChar, nfp.TokenTypeCurrencyLanguage:
		case nfp.TokenTypeThousandsSeparator:
			// After the last digit it divides by a thousand.
			s.isOdd = s.isOdd || i+1 == len(tokens) || !isPlaceholder(tokens[i+1])
		case nfp.TokenTypeLiteral:
			s.after += token.TValue
		case nfp.TokenTypeDecimalPoint:
			s.hasFraction = true
		case nfp.TokenTypeGeneral:
			s.addPlaces("#")
			s.hasFraction = true
		case nfp.TokenTypeDateTimes, nfp.TokenTypeElapsedDateTimes:
			s.addPlaces("#")
			s.isTime = true
		default:
			// Two decimals between marks are the minutes of a packed angle.
			isPacked := s.hasFraction && s.after != "" && len(token.TValue) == 2 && !s.isTime
			s.isOdd, s.hasUnknown = s.isOdd || isPacked || !isPlaceholder(token), s.hasUnknown || isPacked
			if isPlaceholder(token) && !s.hasFraction {
				s.addPlaces(strings.ReplaceAll(token.TValue, "?", "#"))
			}
		}
	}
	return s
}

func isPlaceholder(token nfp.Token) bool {
	return token.TType == nfp.TokenTypeZeroPlaceHolder || token.TType == nfp.TokenTypeHashPlaceHolder || token.TType == nfp.TokenTypeDigitalPlaceHolder
}

func (s *section) addPlaces(places string) {
	switch {
	case s.whole == nil:
		s.before = s.after
	case s.after != "":
		s.whole = append(s.whole, s.after)
	}
	s.whole, s.after = append(s.whole, strings.Split(places, "")...), ""
}

func isDigitPlace(part string) bool { return part == "0" || part == "#" }

// isParted reports text among the digits. Spaces before three digits only set off thousands.
func (s *section) isParted() bool {
	return strings.Trim(strings.ReplaceAll(strings.ReplaceAll(strings.Join(s.whole, ""), "#", "0"), " 000", ""), "0") != ""
}

func (s *section) isPadded() bool { return len(s.whole) > 1 && s.whole[0] == "0" }

// idleWords say nothing that a column's role does not.
var idleWords = strings.Fields("d deg degs degree degrees lat lon long x y z h rl el elev od aod maod asl masl msl amsl")

func (s *section) readWords() {
	marks := ` °º±()[]+=:.,<>` + "\u00A0"
	if s.isParted() {
		marks += `'′"″`
	}
	s.hasMinus = strings.TrimSpace(s.before) == "-"
	// A space after the letters makes them a label, as in E 450000.
	s.isName = (strings.ContainsFunc(s.before, unicode.IsLetter) || s.isPadded()) && !s.hasFraction && !s.hasMinus && s.after == "" && !strings.HasSuffix(s.before, " ")
	for word := range strings.FieldsFuncSeq(s.before+" "+s.after, func(r rune) bool { return strings.ContainsRune(marks, r) }) {
		_, unit, err := notation.ParseNumber([]byte("1 "+word), notation.PointMark)
		switch letter := notation.HemisphereLetter([]byte(word)); {
		case word == "-", word == "/-", slices.Contains(idleWords, strings.ToLower(word)), word == "s" && s.isParted():
		case letter != 0 && word != "s":
			s.hemisphere = letter
		case word == string(notation.MetresEast), word == string(notation.MetresNorth):
			s.unit = schemas.Metre.Shown()
		case err == nil && unit.Shown() != 0:
			s.unit = unit.Shown()
		default:
			s.hasUnknown = true
		}
	}
}

func (w *wording) sectionFor(value float64) (s *section, showsMinus bool) {
	if value < 0 && w.negative != nil {
		return w.negative, w.negative.hasMinus
	}
	return &w.positive, (value < 0) != w.positive.hasMinus
}

// changesSign reports a hemisphere that the stored number does not have. An O may be east or west.
func (s *section) changesSign(value float64) bool {
	return s.hemisphere == 'O' || s.hemisphere != 0 && (s.hemisphere == 'S' || s.hemisphere == 'W') != (value < 0)
}

// append writes the number as text, if only that has its meaning.
func (w *wording) append(dst []byte, value float64) (_ []byte, shows schemas.ShownUnit, isText bool) {
	s, showsMinus := w.sectionFor(value)
	if s.hasUnknown {
		shows = schemas.ShowsMore
	}
	switch size := math.Abs(value); {
	case (s.isOdd || w.positive.isOdd) && (s.hasUnknown || s.hemisphere != 0 || s.unit != 0 || s.isParted()):
		return dst, schemas.ShowsMore, false
	case s.isOdd || w.positive.isOdd:
		return dst, 0, false
	case s.isTime || s.isParted():
		if value < 0 && (showsMinus || s.hemisphere == 0) && !s.hasMinus {
			dst = append(dst, '-')
		}
		return s.appendParts(dst, size), shows, true
	case s.isName && value >= 0 && value == math.Trunc(value):
		return s.appendShown(dst, value), 0, true
	case s.changesSign(value) && !showsMinus:
		return append(strconv.AppendFloat(dst, size, 'f', -1, 64), ' ', s.hemisphere), shows, true
	case showsMinus && value > 0:
		return strconv.AppendFloat(dst, -value, 'f', -1, 64), shows, true
	}
	return dst, cmp.Or(shows, s.unit), false
}

func (s *section) appendParts(dst []byte, value float64) []byte {
	if !s.isTime {
		return s.appendShown(dst, value)
	}
	if s.hasMinus {
		dst = append(dst, '-')
	}
	if dst = appendTime(dst, value); s.hemisphere != 0 {
		dst = append(dst, ' ', s.hemisphere)
	}
	return dst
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
