package xmlscan

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Element is a piece of a document that can be edited. Its content stays text, so that what no edit
// touches stays byte for byte, and memory does not depend on the number of elements.
type Element struct {
	Tag
	Inner []byte
}

// Document is a part of a workbook with its root.
type Document struct {
	prolog []byte
	Element
}

// Parse finds the root. It reports false if there is none, or if it never ends.
func Parse(text []byte) (*Document, bool) {
	var tag Tag
	if !tag.Next(text) || tag.Closing {
		return nil, false
	}
	root, isWhole := tag.element(text)
	return &Document{text[:root.Start], root}, isWhole
}

// Bytes gives the document back.
func (d *Document) Bytes() []byte { return d.AppendTo(slices.Clone(d.prolog)) }

// element returns the one that the tag opens, and moves to its end.
func (t *Tag) element(document []byte) (e Element, isWhole bool) {
	e.Tag = *t
	for depth := 1; !e.Empty; {
		switch {
		case !t.Next(document):
			return e, false
		case t.Closing:
			depth--
		case !t.Empty:
			depth++
		}
		if depth == 0 {
			e.Inner = slices.Clip(document[e.End:t.Start])
			break
		}
	}
	e.End = t.End
	return e, true
}

// AppendTo writes the element out.
func (e *Element) AppendTo(dst []byte) []byte {
	if len(e.Inner) == 0 {
		return fmt.Appendf(dst, "<%s%s%s/>", e.Prefix, e.Name, e.Attributes)
	}
	return fmt.Appendf(dst, "<%s%s%s>%s</%[1]s%[2]s>", e.Prefix, e.Name, e.Attributes, e.Inner)
}

// Is reports whether the element has that name.
func (e *Element) Is(name string) bool { return string(e.Name) == name }

// written yields the children as they stand, with their places in Inner.
func (e *Element) written() iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		var child Element
		for tag := (Tag{}); tag.Next(e.Inner); {
			if child, _ = tag.element(e.Inner); !yield(&child) {
				return
			}
		}
	}
}

// alternatives wraps several versions of the same content, for programs that know different extensions (ECMA-376, part 3).
const alternatives = "AlternateContent"

// plainest returns the version that needs no extension, or else the first.
func (e *Element) plainest() (version Element) {
	for branch := range e.written() {
		if version.Name == nil || branch.Is("Fallback") {
			version = *branch
		}
	}
	return version
}

// Children yields those of one name, counting each set of alternatives once. Each is valid until the next.
func (e *Element) Children(name string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		for child := range e.written() {
			if child.Is(name) && !yield(child) {
				return
			}
			if !child.Is(alternatives) {
				continue
			}
			for inner := range new(child.plainest()).written() {
				if inner.Is(name) && !yield(inner) {
					return
				}
			}
		}
	}
}

// Child returns the first of that name. One that is missing has no name, attributes or children.
func (e *Element) Child(name string) *Element { return e.Nth(name, 0) }

// Nth is Child for the one at a position from 0.
func (e *Element) Nth(name string, position int) *Element {
	for child := range e.Children(name) {
		if position--; position < 0 {
			return child
		}
	}
	return &Element{}
}

// Exists tells a child that was found from one that is missing.
func (e *Element) Exists() bool { return e.Name != nil }

// Count is the number of children of one name.
func (e *Element) Count(name string) (count int) {
	for range e.Children(name) {
		count++
	}
	return count
}

// Flag returns a boolean attribute.
func (t *Tag) Flag(name string) bool {
	value, _ := strconv.ParseBool(string(t.Attribute(name)))
	return value
}

// Float returns an attribute's value as a number, or else the usual one.
func (t *Tag) Float(name string, usual float64) float64 {
	if value, err := strconv.ParseFloat(string(t.Attribute(name)), 64); err == nil && value >= 0 && value < 1e15 {
		return value
	}
	return usual
}

// Edit changes each child of one name, in every alternative. With no name it changes them all.
func (e *Element) Edit(name string, change func(child *Element)) {
	const deepest = 2
	e.edit(name, change, deepest)
}

func (e *Element) edit(name string, change func(child *Element), depth int) {
	var edited []byte
	copied := 0
	for child := range e.written() {
		switch {
		case child.Is(alternatives) || child.Is("Choice") || child.Is("Fallback"):
			if depth == 0 {
				continue
			}
			child.edit(name, change, depth-1)
		case name == "" || child.Is(name):
			change(child)
		default:
			continue
		}
		edited = child.AppendTo(append(edited, e.Inner[copied:child.Start]...))
		copied = child.End
	}
	e.Inner = append(edited, e.Inner[copied:]...)
}

// Ensure edits a child, which it first makes if there is none. The order lists the names of children as the schema has them.
func (e *Element) Ensure(name, order string, change func(child *Element)) {
	if !e.Child(name).Exists() {
		e.Insert(name, order, e.Markup("<~%s/>", name))
	}
	e.Edit(name, change)
}

// Insert adds a child after those that must come before it, and after any of its own name.
func (e *Element) Insert(name, order, markup string) {
	names := strings.Fields(order)
	earlier, at := names[:slices.Index(names, name)+1], 0
	for child := range e.written() {
		own := child.Name
		if child.Is(alternatives) {
			var first Tag
			first.Next(child.plainest().Inner)
			own = first.Name
		}
		if slices.Contains(earlier, string(own)) {
			at = child.End
		}
	}
	e.Inner = slices.Concat(e.Inner[:at], []byte(markup), e.Inner[at:])
}

// Append adds children at the end.
func (e *Element) Append(markup string) { e.Inner = slices.Concat(e.Inner, []byte(markup)) }

// Set gives an attribute a value, which must be escaped already.
func (e *Element) Set(name, value string) {
	e.Attributes = fmt.Appendf(AppendWithout(nil, e.Attributes, name), ` %s="%s"`, name, value)
}

// Markup formats XML in which ~ stands for the element's namespace prefix.
func (t *Tag) Markup(format string, arguments ...any) string {
	return fmt.Sprintf(strings.ReplaceAll(format, "~", strings.ReplaceAll(string(t.Prefix), "%", "%%")), arguments...)
}

// Escape is AppendEscaped for a string.
func Escape(text string) string { return string(AppendEscaped(nil, []byte(text))) }
