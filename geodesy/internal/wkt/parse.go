package wkt

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The limits. The registry's longest definition has 5 KiB and 7 levels.
const (
	MaxBytes = 64 << 10
	maxDepth = 16
)

var opening = regexp.MustCompile(`(?i)^\s*[a-z_]*(CS|CRS|METADATA)\s*[\[(]\s*("|[a-z]+\s*[\[(]|[^\s"]+,)`)

// Starts reports whether a text begins as a definition does. A name such as "NAD83(CSRS)" does not.
func Starts(text string) bool { return opening.MatchString(text) }

// Parse reads one element, or several in a row, as Esri writes a system with heights.
func Parse(text string) ([]*Node, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("it is longer than the limit of %d KiB", MaxBytes>>10)
	}
	p := &parser{text: text}
	var nodes []*Node
	for len(nodes) == 0 || p.peek() != end {
		if len(nodes) > 0 && p.peek() == ',' {
			p.at++
		}
		node, err := p.element(p.word(), 1)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return nodes, nil
}

type parser struct {
	text string
	at   int
}

const end = -1

// peek passes over spaces, and returns the next character.
func (p *parser) peek() rune {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace))
	if p.at == len(p.text) {
		return end
	}
	next, _ := utf8.DecodeRuneInString(p.text[p.at:])
	return next
}

// word takes a keyword, a number or a bare word.
func (p *parser) word() string {
	p.peek()
	rest := p.text[p.at:]
	length := strings.IndexFunc(rest, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`[](),"`, r) })
	if length < 0 {
		length = len(rest)
	}
	p.at += length
	return rest[:length]
}

func (p *parser) expected(what string) error {
	if p.peek() == end {
		return fmt.Errorf("it ends where %s should follow; it may have been cut short", what)
	}
	return fmt.Errorf("%s should stand at character %d, before %.24q", what, utf8.RuneCountInString(p.text[:p.at])+1, p.text[p.at:])
}

func (p *parser) isAtBracket() bool { return p.peek() == '[' || p.peek() == '(' }

// element reads the brackets that follow a keyword.
func (p *parser) element(keyword string, depth int) (*Node, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("it is nested beyond the limit of %d levels", maxDepth)
	}
	if keyword == "" || !p.isAtBracket() {
		return nil, p.expected("a keyword and a bracket")
	}
	node := &Node{Keyword: strings.ToUpper(keyword)}
	for first := true; first || p.peek() == ','; first = false {
		p.at++
		if err := p.part(node, depth); err != nil {
			return nil, err
		}
	}
	if p.peek() != ']' && p.peek() != ')' {
		return nil, p.expected("a comma or a closing bracket")
	}
	p.at++
	return node, nil
}

func (p *parser) part(of *Node, depth int) error {
	if p.peek() == '"' {
		text, err := p.quoted()
		of.Texts = append(of.Texts, text)
		return err
	}
	word := p.word()
	if p.isAtBracket() {
		child, err := p.element(word, depth+1)
		of.Children = append(of.Children, child)
		return err
	}
	if word == "" {
		return p.expected("a value")
	}
	if number, err := strconv.ParseFloat(word, 64); err == nil && math.Abs(number) <= math.MaxFloat32 {
		of.Numbers = append(of.Numbers, number)
	} else {
		of.Texts = append(of.Texts, word)
	}
	return nil
}

// quoted takes two quotes in a row for one.
func (p *parser) quoted() (string, error) {
	var pieces []string
	for strings.HasPrefix(p.text[p.at:], `"`) {
		piece, _, isClosed := strings.Cut(p.text[p.at+1:], `"`)
		if !isClosed {
			return "", errors.New("a quote is never closed; it may have been cut short")
		}
		pieces = append(pieces, piece)
		p.at += len(piece) + len(`""`)
	}
	return strings.Join(strings.Fields(strings.Join(pieces, `"`)), " "), nil
}
