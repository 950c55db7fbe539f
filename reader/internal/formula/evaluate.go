package formula

import (
	"cmp"
	"errors"
	"math"
	"strings"
)

// scope is one cell at work. Its formula was written for the origin.
type scope struct {
	*Calculator
	sheet      *sheet
	at, origin Position
}

func (s *scope) evaluate(n *node) Value {
	s.depth++
	defer func() { s.depth-- }()
	switch err := s.spend(1); {
	case err != nil:
		return failure(err)
	case s.depth > maxDepth:
		return Unknown
	case n.reference != "":
		return s.single(n)
	case n.name == "":
		return n.constant
	case precedence[n.name] != 0 && len(n.arguments) == 2:
		return operate(n.name, s.evaluate(n.arguments[0]), s.evaluate(n.arguments[1]))
	}
	return s.call(n.name, n.arguments)
}

func operate(operator string, a, b Value) Value {
	switch operator {
	case "&":
		return join(a, b)
	case "+", "-", "*", "/", "^":
		return calculate(operator, a, b)
	}
	sign, isRanked, err := order(a, b)
	switch {
	case err != nil:
		return failure(err)
	case operator == "<>":
		return logical(sign != 0)
	case operator != "=" && !isRanked:
		return Unknown
	}
	return logical(strings.Contains(operator, [3]string{"<", "=", ">"}[sign+1]))
}

func calculate(operator string, a, b Value) Value {
	x, firstErr := a.asNumber()
	y, secondErr := b.asNumber()
	if err := cmp.Or(firstErr, secondErr); err != nil {
		return failure(err)
	}
	switch operator {
	case "+":
		return number(x + y)
	case "-":
		return number(x - y)
	case "*":
		return number(x * y)
	case "/":
		return number(x / y)
	}
	if x == 0 && y == 0 {
		return Unknown
	}
	return number(math.Pow(x, y))
}

func join(values ...Value) Value {
	var joined strings.Builder
	for _, value := range values {
		part, err := value.asText()
		if err != nil {
			return failure(err)
		}
		joined.WriteString(part)
	}
	return text(joined.String())
}

// call takes first the functions that choose among their arguments, or that need a range.
func (s *scope) call(name string, arguments []*node) Value {
	count := len(arguments)
	switch {
	case name == "IF" && (count == 2 || count == 3):
		return s.choose(arguments)
	case name == "IFERROR" && count == 2:
		if value := s.evaluate(arguments[0]); !errors.Is(value.err, errValue) {
			return value
		}
		return s.evaluate(arguments[1])
	case name == "ROW" && count == 0:
		return number(float64(s.at.Line))
	case name == "VLOOKUP" && (count == 3 || count == 4):
		return s.lookUp(arguments)
	case name == "MATCH" && (count == 2 || count == 3):
		return s.match(arguments)
	case name == "INDEX" && (count == 2 || count == 3):
		return s.index(arguments)
	case isSum(name):
		return s.sum(name, arguments)
	}
	values := make([]Value, count)
	for i, argument := range arguments {
		values[i] = s.evaluate(argument)
	}
	return s.apply(name, values)
}

func (s *scope) choose(arguments []*node) Value {
	holds, err := s.evaluate(arguments[0]).asTruth()
	switch {
	case err != nil:
		return failure(err)
	case holds:
		return s.evaluate(arguments[1])
	case len(arguments) == 3:
		return s.evaluate(arguments[2])
	}
	return logical(false)
}

// apply takes the functions that only test or convert a value, and leaves the rest to the library.
func (s *scope) apply(name string, values []Value) Value {
	count := len(values)
	switch {
	case (name == "TRUE" || name == "FALSE") && count == 0:
		return logical(name == "TRUE")
	case name == "AND" && count > 0, name == "OR" && count > 0, name == "NOT" && count == 1:
		return combine(name, values)
	case name == "CONCATENATE", name == "CONCAT":
		return join(values...)
	case name == "VALUE" && count == 1:
		return calculate("+", values[0], number(0))
	case (name == "ISBLANK" || name == "ISNUMBER") && count == 1:
		if err := values[0].err; err != nil && !errors.Is(err, errValue) {
			return values[0]
		}
		return logical(name == "ISBLANK" && values[0].Kind == Blank || name == "ISNUMBER" && values[0].Kind == Number)
	}
	return s.function(name, values)
}

func combine(name string, values []Value) Value {
	held := 0
	for _, value := range values {
		holds, err := value.asTruth()
		switch {
		case err != nil:
			return failure(err)
		case value.Kind == Blank:
			// AND passes over an empty cell, where other functions take it for false.
			return Unknown
		case holds:
			held++
		}
	}
	return logical(name == "AND" && held == len(values) || name == "OR" && held > 0 || name == "NOT" && held == 0)
}
