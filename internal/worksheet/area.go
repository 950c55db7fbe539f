// Package worksheet describes what stands where on a sheet: the reader measures that, and the writer fits results to it.
package worksheet

import (
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
)

// The size of a worksheet.
const (
	MaxRows    = 1 << 20
	MaxColumns = 1 << 14
)

// Area is a block of cells with its bounds. Columns count from 0, and rows from 1.
type Area struct{ Left, Top, Right, Bottom int }

// ParseArea reads a reference such as C5, $A$1:$F$20, A:F or 3:20.
func ParseArea(reference string) (area Area, valid bool) {
	first, last, isRange := strings.Cut(strings.ToUpper(strings.ReplaceAll(reference, "$", "")), ":")
	if !isRange {
		last = first
	}
	area.Left, area.Top = xmlscan.CellPosition([]byte(first))
	area.Right, area.Bottom = xmlscan.CellPosition([]byte(last))
	if first == "" || cellName(area.Left, area.Top, "") != first || cellName(area.Right, area.Bottom, "") != last {
		return area, false
	}
	if isRange && area.Top == 0 && area.Bottom == 0 {
		area.Top, area.Bottom = 1, MaxRows
	}
	if isRange && area.Left < 0 && area.Right < 0 {
		area.Left, area.Right = 0, MaxColumns-1
	}
	isOrdered := area.Left >= 0 && area.Left <= area.Right && area.Top > 0 && area.Top <= area.Bottom
	return area, isOrdered && area.Right < MaxColumns && area.Bottom <= MaxRows
}

// ColumnLetters names the column at a position from 0.
func ColumnLetters(column int) string {
	letter := string(rune('A' + column%26))
	if column < 26 {
		return letter
	}
	return ColumnLetters(column/26-1) + letter
}

// cellName leaves out a part that is not given, and puts the mark before each that is.
func cellName(column, row int, mark string) (name string) {
	if column >= 0 {
		name = mark + ColumnLetters(column)
	}
	if row > 0 {
		name += mark + strconv.Itoa(row)
	}
	return name
}

func (a Area) String() string {
	return cellName(a.Left, a.Top, "") + ":" + cellName(a.Right, a.Bottom, "")
}

// Absolute is the form that a defined name has.
func (a Area) Absolute() string {
	if a.Top == 1 && a.Bottom == MaxRows {
		a.Top, a.Bottom = 0, 0
	}
	if a.Left == 0 && a.Right == MaxColumns-1 && a.Top != 0 {
		a.Left, a.Right = -1, -1
	}
	return cellName(a.Left, a.Top, "$") + ":" + cellName(a.Right, a.Bottom, "$")
}

// SharesRows reports whether two areas are level with each other anywhere.
func (a Area) SharesRows(b Area) bool { return a.Top <= b.Bottom && b.Top <= a.Bottom }

// Overlaps reports whether two areas have a cell in common.
func (a Area) Overlaps(b Area) bool {
	return a.SharesRows(b) && a.Left <= b.Right && b.Left <= a.Right
}

// Joined is the least block that holds both.
func (a Area) Joined(b Area) Area {
	return Area{min(a.Left, b.Left), min(a.Top, b.Top), max(a.Right, b.Right), max(a.Bottom, b.Bottom)}
}
