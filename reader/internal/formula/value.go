package formula

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Kind is the type of a value.
type Kind uint8

// The kinds. A Logical value has the Number 0 or 1.
const (
	Blank Kind = iota
	Number
	Text
	Logical
	failed
)

// Value is what a cell holds, or a formula gives.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
	err    error
}

var (
	// Unknown stands for a cell whose value cannot be had, and Error for one that shows a spreadsheet's error.
	Unknown = failure(errUnsure)
	Error   = failure(errValue)
)

func failure(err error) Value { return Value{Kind: failed, err: err} }

func number(value float64) Value {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Error
	}
	return Value{Kind: Number, Number: value}
}

func text(value string) Value {
	const longest = 32767
	if len(value) > longest {
		return Unknown
	}
	return Value{Kind: Text, Text: value}
}

func logical(value bool) Value {
	if value {
		return Value{Kind: Logical, Number: 1}
	}
	return Value{Kind: Logical}
}

// asShown rounds to the 15 digits that a spreadsheet keeps.
func asShown(value float64) float64 {
	shown, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64)
	return shown
}

// isAlmost reports two numbers that differ only by what rounding may have gathered. Spreadsheets disagree on whether they are equal.
func isAlmost(a, b float64) bool {
	return a != b && math.Abs(a-b) < 1e-9+1e-13*math.Abs(a)
}

// asNumber takes only plain digits from text: a date or a time in it depends on the spreadsheet's language.
func (v Value) asNumber() (float64, error) {
	if v.Kind != Text {
		return v.Number, v.err
	}
	digits := strings.TrimSpace(v.Text)
	value, err := strconv.ParseFloat(digits, 64)
	switch {
	case !strings.ContainsAny(digits, "0123456789"):
		return 0, errValue
	case err != nil || strings.Trim(digits, "+-.0123456789") != "":
		return 0, errUnsure
	}
	return value, nil
}

func (v Value) asText() (string, error) {
	// Beyond these sizes a spreadsheet writes an exponent.
	const least, most = 1e-4, 1e11
	size := math.Abs(v.Number)
	switch {
	case v.Kind == Logical, v.Kind == Number && size != 0 && (size < least || size >= most):
		return "", errUnsure
	case v.Kind == Number:
		// Adding zero makes a negative one plain.
		return strconv.FormatFloat(asShown(v.Number)+0, 'f', -1, 64), nil
	}
	return v.Text, v.err
}

func (v Value) asTruth() (bool, error) {
	if v.Kind == Text || isAlmost(v.Number, 0) {
		return false, errUnsure
	}
	return v.Number != 0, v.err
}

// order compares two values. Only numbers are ranked: that of texts depends on the language.
func order(a, b Value) (sign int, isRanked bool, err error) {
	if err := cmp.Or(a.err, b.err); err != nil {
		return 0, false, err
	}
	// An empty cell is "" beside text, and 0 beside a number.
	a.Kind, b.Kind = cmp.Or(a.Kind, b.Kind), cmp.Or(b.Kind, a.Kind)
	switch {
	case a.Kind != b.Kind:
		return 1, false, nil
	case a.Kind == Text && strings.EqualFold(a.Text, b.Text):
		return 0, true, nil
	case a.Kind == Text:
		return 1, false, nil
	case !isAlmost(a.Number, b.Number):
		return cmp.Compare(a.Number, b.Number), true, nil
	case asShown(a.Number) == asShown(b.Number):
		return 0, true, nil
	}
	return 0, false, errUnsure
}
