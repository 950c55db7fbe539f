package formula

import (
	"strconv"
	"strings"

	"github.com/xuri/efp"
)

// node is a constant, a reference, or an operator or a function with its arguments.
type node struct {
	constant  Value
	reference string
	name      string
	arguments []*node
}

// Excel's own limits.
const (
	maxLength  = 8192
	maxNesting = 64
)

// precedence ranks the operators between two values (ECMA-376, part 1, 18.17.2.2). Each is taken from the left.
var precedence = map[string]int{"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}

type parser struct {
	tokens   []efp.Token
	nesting  int
	isFaulty bool
}

// parse gives the constant Unknown for a formula that it does not understand.
func parse(formula string) *node {
	if len(formula) > maxLength {
		return &node{constant: Unknown}
	}
	tokenizer := efp.ExcelParser()
	p := &parser{tokens: tokenizer.Parse(formula)}
	tree := p.expression(1)
	if p.isFaulty || len(p.tokens) > 0 {
		return &node{constant: Unknown}
	}
	return tree
}

func (p *parser) peek() efp.Token {
	if len(p.tokens) == 0 || p.isFaulty {
		return efp.Token{}
	}
	return p.tokens[0]
}

func (p *parser) next() efp.Token {
	token := p.peek()
	p.tokens = p.tokens[min(1, len(p.tokens)):]
	return token
}

func (p *parser) expression(least int) *node {
	left := p.operand()
	for p.peek().TType == efp.TokenTypeOperatorPostfix {
		p.next()
		left = &node{name: "/", arguments: []*node{left, {constant: number(100)}}}
	}
	for p.peek().TType == efp.TokenTypeOperatorInfix && precedence[p.peek().TValue] >= least {
		operator := p.next().TValue
		left = &node{name: operator, arguments: []*node{left, p.expression(precedence[operator] + 1)}}
	}
	return left
}

func (p *parser) operand() *node {
	p.nesting++
	defer func() { p.nesting-- }()
	switch token := p.next(); {
	case p.nesting > maxNesting:
	case token.TType == efp.TokenTypeOperatorPrefix && token.TValue == "-":
		return &node{name: "-", arguments: []*node{{constant: number(0)}, p.operand()}}
	case token.TValue == "+" && token.TType != efp.TokenTypeOperand:
		return p.operand()
	case token.TType == efp.TokenTypeSubexpression && token.TSubType == efp.TokenSubTypeStart:
		inner := p.expression(1)
		p.close()
		return inner
	case token.TType == efp.TokenTypeFunction && token.TSubType == efp.TokenSubTypeStart:
		return p.call(token.TValue)
	case token.TSubType == efp.TokenSubTypeRange && token.TValue != "":
		return &node{reference: token.TValue}
	case token.TType == efp.TokenTypeOperand:
		return &node{constant: constantOf(token)}
	}
	p.isFaulty = true
	return &node{}
}

func (p *parser) close() {
	p.isFaulty = p.next().TSubType != efp.TokenSubTypeStop
}

func (p *parser) call(name string) *node {
	call := &node{name: strings.TrimPrefix(strings.ToUpper(name), "_XLFN.")}
	if p.peek().TSubType != efp.TokenSubTypeStop {
		call.arguments = append(call.arguments, p.expression(1))
	}
	for p.peek().TType == efp.TokenTypeArgument {
		p.next()
		call.arguments = append(call.arguments, p.expression(1))
	}
	p.close()
	// With no name it would pass for a constant.
	p.isFaulty = p.isFaulty || call.name == ""
	return call
}

func constantOf(token efp.Token) Value {
	switch token.TSubType {
	case efp.TokenSubTypeText:
		return text(token.TValue)
	case efp.TokenSubTypeLogical:
		return logical(strings.EqualFold(token.TValue, "TRUE"))
	case efp.TokenSubTypeNumber:
		if value, err := strconv.ParseFloat(token.TValue, 64); err == nil {
			return number(value)
		}
	}
	return Unknown
}
