// Package wkt reads and writes the syntax of well-known text for coordinate
// systems (OGC 01-009 and ISO 19162). What the keywords mean is left to package crs.
package wkt

import (
	"slices"
	"strconv"
	"strings"
)

// Node is a keyword and what stands in its brackets.
type Node struct {
	// Keyword is in capitals.
	Keyword string
	// Texts has the quoted texts and the bare words, such as an axis's direction.
	Texts    []string
	Numbers  []float64
	Children []*Node
}

// Name is the first text, or empty. Like the other methods, it takes a nil node for an empty one.
func (n *Node) Name() string { return n.Text(0) }

// Text returns the one at a position from 0, or nothing.
func (n *Node) Text(index int) string {
	if n == nil || index >= len(n.Texts) {
		return ""
	}
	return n.Texts[index]
}

// Is reports whether the node has one of the keywords.
func (n *Node) Is(keywords ...string) bool { return n != nil && slices.Contains(keywords, n.Keyword) }

// All returns the children that have one of the keywords.
func (n *Node) All(keywords ...string) (found []*Node) {
	if n == nil {
		return nil
	}
	for _, child := range n.Children {
		if child.Is(keywords...) {
			found = append(found, child)
		}
	}
	return found
}

// Child returns the first of them, or nil.
func (n *Node) Child(keywords ...string) *Node {
	if found := n.All(keywords...); found != nil {
		return found[0]
	}
	return nil
}

// Code returns the node's code with an authority such as "EPSG", or 0.
func (n *Node) Code(authority string) int {
	for _, id := range n.All("ID", "AUTHORITY") {
		if !strings.EqualFold(id.Name(), authority) {
			continue
		}
		if code, err := strconv.Atoi(id.Text(1)); err == nil {
			return code
		} else if len(id.Numbers) > 0 {
			return int(id.Numbers[0])
		}
	}
	return 0
}

// Element writes a keyword with its parts, but for those that are empty.
func Element(keyword string, parts ...string) string {
	parts = slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" })
	return keyword + "[" + strings.Join(parts, ",") + "]"
}

// Quote writes a text.
func Quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// Number writes 15 digits. Further ones are noise from the conversion of units.
func Number(value float64) string {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	// Adding 0 turns -0 into 0.
	return strconv.FormatFloat(value+0, 'f', -1, 64)
}
