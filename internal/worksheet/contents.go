package worksheet

import "strings"

// Contents is what a sheet has around its table of points.
type Contents struct {
	// LastPoint is the line of the table's last row of data.
	LastPoint int
	// Key is the table's last column of coordinates, from its header to its last row. An Excel table's rows all count.
	Key Area
	// KeyStyles are the first few styles that the points have in that column.
	KeyStyles []int
	Columns   []Column
	Lists     []List
	// Above is the row over the table's first. HasAbove reports that the file has an element for it.
	Above    []Text
	HasAbove bool
}

// Column is what one column holds.
type Column struct {
	// Top and Bottom are its first and last rows with anything in them, or 0.
	Top, Bottom int
	// InKeyRows reports anything level with the table.
	InKeyRows bool
	// Longest is the length of the longest text there that would run on into an empty neighbour.
	Longest int
}

// Text is a cell that is not empty, with the length that would run on.
type Text struct{ Column, Length int }

// List is what Excel calls a table: a range with a name, a style, a filter and perhaps totals.
type List struct {
	Area
	Part                 string
	HasHeader, HasTotals bool
	// IsLinked reports columns that a query or an XML map fills.
	IsLinked bool
}

// CaptionStart begins the cell over the results that names their system. It says nothing about the input's columns.
const CaptionStart = "Trigpoint results: "

// IsCaption reports such a cell.
func IsCaption(text string) bool { return strings.HasPrefix(text, CaptionStart) }
