package formula

import (
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// signature has a letter for each argument, n for a number or t for text. The first few are required.
type signature struct {
	arguments string
	required  int
	gives     Kind
}

var (
	ofNumber  = signature{"n", 1, Number}
	ofNumbers = signature{"nn", 2, Number}
)

// signatures lists the library's functions that a test holds against LibreOffice.
var signatures = map[string]signature{
	"ABS": ofNumber, "SIGN": ofNumber, "SQRT": ofNumber, "EXP": ofNumber, "LN": ofNumber, "LOG10": ofNumber, "PI": {"", 0, Number},
	"RADIANS": ofNumber, "DEGREES": ofNumber, "SIN": ofNumber, "COS": ofNumber, "TAN": ofNumber, "ASIN": ofNumber, "ACOS": ofNumber, "ATAN": ofNumber,
	"ATAN2": ofNumbers, "POWER": ofNumbers, "MOD": ofNumbers, "QUOTIENT": ofNumbers,
	"INT": ofNumber, "ROUND": ofNumbers, "ROUNDDOWN": ofNumbers, "TRUNC": {"nn", 1, Number},
	"LEFT": {"tn", 1, Text}, "RIGHT": {"tn", 1, Text}, "MID": {"tnn", 3, Text}, "LEN": {"t", 1, Number}, "FIND": {"ttn", 2, Number},
	"TRIM": {"t", 1, Text}, "UPPER": {"t", 1, Text}, "SUBSTITUTE": {"ttt", 3, Text}, "TEXT": {"nt", 2, Text},
}

// function brings the arguments to the kinds that a function takes, and has the library compute it.
func (c *Calculator) function(name string, values []Value) Value {
	sign, isKnown := signatures[name]
	if !isKnown || len(values) < sign.required || len(values) > len(sign.arguments) {
		return Unknown
	}
	for i, value := range values {
		if sign.arguments[i] == 'n' {
			values[i] = calculate("+", value, number(0))
		} else {
			values[i] = join(value)
		}
		if values[i].err != nil {
			return values[i]
		}
	}
	switch name {
	case "INT":
		return c.whole(name, values[0].Number)
	case "QUOTIENT":
		return c.whole("TRUNC", values[0].Number/values[1].Number)
	case "TRUNC", "ROUNDDOWN", "ROUND":
		return c.toDecimals(strings.Replace(name, "ROUNDDOWN", "TRUNC", 1), values[0].Number, append(values, number(0))[1].Number)
	case "TEXT":
		return c.format(values[0].Number, values[1].Text)
	}
	if isOnEdge(name, values) {
		return Unknown
	}
	return c.ask(name, sign.gives, values...)
}

// isOnEdge reports arguments at which the result leaps, or at which the library differs from a spreadsheet.
func isOnEdge(name string, values []Value) bool {
	switch name {
	case "SIGN":
		return isAlmost(values[0].Number, 0)
	case "MOD":
		times := values[0].Number / values[1].Number
		return isAlmost(times, math.Round(times))
	case "SUBSTITUTE":
		return values[1].Text == ""
	}
	return false
}

// whole takes 3211.9999999999995 for 3212, as a spreadsheet does. With more noise than that, spreadsheets differ.
func (c *Calculator) whole(name string, value float64) Value {
	if value = asShown(value); isAlmost(value, math.Round(value)) {
		return Unknown
	}
	return c.ask(name, Number, number(value))
}

func (c *Calculator) toDecimals(name string, value, decimals float64) Value {
	if decimals != math.Trunc(decimals) || math.Abs(decimals) > 15 {
		return Unknown
	}
	scale := math.Pow10(int(decimals))
	if name == "ROUND" {
		return calculate("/", c.ask(name, Number, number(asShown(value*scale)), number(0)), number(scale))
	}
	return calculate("/", c.whole(name, value*scale), number(scale))
}

// format takes only zeros and a decimal point.
func (c *Calculator) format(value float64, code string) Value {
	whole, decimals, _ := strings.Cut(code, ".")
	rounded := c.toDecimals("ROUND", value, float64(len(decimals)))
	if whole == "" || strings.Trim(whole+decimals, "0") != "" || strings.HasSuffix(code, ".") || value < 0 && rounded.Number == 0 {
		return Unknown
	}
	return c.ask("TEXT", Text, rounded, text(code))
}

// library is an empty workbook, in whose first cell each call is computed.
type library struct{ *excelize.File }

func (c *Calculator) ask(name string, gives Kind, values ...Value) (result Value) {
	literals := make([]string, len(values))
	for i, value := range values {
		if err := c.spend(argumentWork + len(value.Text)); err != nil {
			return failure(err)
		} else if value.err != nil {
			return value
		}
		if literals[i] = strconv.FormatFloat(value.Number, 'f', -1, 64); value.Kind == Text {
			literals[i] = `"` + strings.ReplaceAll(value.Text, `"`, `""`) + `"`
		}
	}
	// The library would rewrite text that looks like a number. With this before it, it does not.
	const guard = "t"
	call := name + "(" + strings.Join(literals, ",") + ")"
	if gives == Text {
		call = `CONCATENATE("` + guard + `",` + call + ")"
	}
	answer, isComputed := c.library.compute(call)
	value, err := strconv.ParseFloat(answer, 64)
	switch {
	case name == "FIND" && !strings.Contains(values[1].Text, values[0].Text):
		return Error
	case isComputed && gives == Text:
		return text(strings.TrimPrefix(answer, guard))
	case isComputed && err == nil:
		return number(value)
	}
	return Unknown
}

func (l *library) compute(formula string) (answer string, isComputed bool) {
	// The library panics on some arguments.
	defer func() { _ = recover() }()
	if l.File == nil {
		l.File = excelize.NewFile()
	}
	const sheet, cell = "Sheet1", "A1"
	if l.SetCellFormula(sheet, cell, formula) != nil {
		return "", false
	}
	answer, err := l.CalcCellValue(sheet, cell, excelize.Options{RawCellValue: true})
	return answer, err == nil
}
