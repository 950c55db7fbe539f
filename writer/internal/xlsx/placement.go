package xlsx

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// placement is where our cells go. No cell of the user's ever moves: other workbooks, macros and people refer to them.
type placement struct {
	// table is the user's own, and block the cells that we write, a caption included.
	table, block worksheet.Area
	// order lists the block's columns.
	order []schemas.Place
	// isApart reports results that could not join the table. They then start with a copy of each row's name.
	isApart bool
	// headerLine and captionLine are 0 where there is none. listHeaders are those of the Excel tables that are extended.
	headerLine, captionLine int
	listHeaders             []int
	notes                   []string
}

// columnOf is that of one of the layout's results.
func (p *placement) columnOf(result int) int {
	return p.block.Left + slices.Index(p.order, schemas.Place{IsResult: true, Index: result})
}

// placeTable is for a new workbook, in which all the cells are ours.
func (s *sheet) placeTable() {
	s.order, s.headerLine = s.Places(), headerLineInNew(s.Shape)
	s.block = worksheet.Area{Top: max(s.headerLine, 1), Right: len(s.order) - 1, Bottom: worksheet.MaxRows}
	s.table = s.block
}

// placeResults puts them next to the table if there is room, and otherwise beyond all that stands beside it.
func (s *sheet) placeResults() {
	if s.Table.HeaderRow != nil {
		s.headerLine = s.Table.HeaderRow.Line
	}
	s.table = s.findTable()
	for i := range s.Layout.Columns {
		s.order = append(s.order, schemas.Place{IsResult: true, Index: i})
	}
	s.block = worksheet.Area{Left: s.table.Right + 1, Top: s.table.Top, Right: s.table.Right + len(s.order), Bottom: s.table.Bottom}
	obstacles := s.obstacles()
	reason := s.whyNoRangeExtends()
	if at := slices.IndexFunc(obstacles, s.block.Overlaps); at >= 0 {
		reason = fmt.Sprintf("column %s is in use beside it; for them to join it, insert %d empty columns after column %s and convert again",
			worksheet.ColumnLetters(max(obstacles[at].Left, s.block.Left)), len(s.order)+1, worksheet.ColumnLetters(s.table.Right))
	}
	if reason != "" {
		s.setApart(obstacles, reason)
	}
	for _, list := range s.listsOfTable() {
		if list.HasHeader && !s.isApart {
			s.listHeaders = append(s.listHeaders, list.Top)
		}
	}
	if len(s.Layout.Captions) > 0 && s.hasRoomAbove() {
		s.block.Top--
		s.captionLine = s.block.Top
	}
}

// findTable takes the columns that a sort would: those of a filter or an Excel table, and all that adjoin them.
func (s *sheet) findTable() worksheet.Area {
	contents := s.source.Contents
	table := contents.Key
	isUsed := func(column int) bool { return column < len(contents.Columns) && contents.Columns[column].InKeyRows }
	for _, filter := range s.sortedRanges() {
		for column := table.Right + 1; column <= min(filter.Right, len(contents.Columns)) && filter.Overlaps(contents.Key); column++ {
			if isUsed(column) {
				table.Right = column
			}
		}
	}
	for _, list := range contents.Lists {
		if list.Overlaps(contents.Key) {
			table.Right = max(table.Right, list.Right)
		}
	}
	merged := s.mergedCells()
	for isUsed(table.Right+1) || slices.ContainsFunc(merged, func(m worksheet.Area) bool { return startsInAndLeaves(m, table) }) {
		table.Right++
	}
	for table.Left > 0 && isUsed(table.Left-1) {
		table.Left--
	}
	return table
}

// startsInAndLeaves reports a merged cell of the table that reaches beyond its last column, but not across the whole sheet.
func startsInAndLeaves(merged, table worksheet.Area) bool {
	return merged.SharesRows(table) && merged.Left <= table.Right && merged.Right > table.Right && merged.Right < worksheet.MaxColumns-1
}

func (s *sheet) mergedCells() (areas []worksheet.Area) {
	for merged := range s.frame.Child("mergeCells").Children("mergeCell") {
		if area, valid := worksheet.ParseArea(merged.String("ref")); valid {
			areas = append(areas, area)
		}
	}
	return areas
}

// preparedCells may be empty, but have a list to choose from or a sparkline.
func (s *sheet) preparedCells() (areas []worksheet.Area) {
	for tag := new(xmlscan.Tag); tag.Next(s.frame.Inner); {
		var references string
		switch {
		case tag.Opens("dataValidation"):
			references = tag.String("sqref")
		case tag.Opens("sqref"):
			references = string(tag.Content(s.frame.Inner))
		}
		for reference := range strings.FieldsSeq(references) {
			if area, valid := worksheet.ParseArea(reference); valid && area.Right < worksheet.MaxColumns-1 {
				areas = append(areas, area)
			}
		}
	}
	return areas
}

// obstacles are what stands level with the table, to its right, and cannot move.
func (s *sheet) obstacles() (areas []worksheet.Area) {
	for column, use := range s.source.Contents.Columns {
		// Showing results in a hidden column would show what it hides.
		if use.InKeyRows || use.Top != 0 && s.before.pixels(column) == 0 {
			areas = append(areas, worksheet.Area{Left: column, Top: s.table.Top, Right: s.before.reach(column, use.Longest), Bottom: s.table.Bottom})
		}
	}
	for _, list := range s.source.Contents.Lists {
		areas = append(areas, list.Area)
	}
	areas = slices.Concat(areas, s.mergedCells(), s.controls(), s.preparedCells())
	return slices.DeleteFunc(areas, func(a worksheet.Area) bool { return a.Left <= s.table.Right || !a.SharesRows(s.table) })
}

// setApart leaves the sheet's own layout whole, charts and all, with one empty column before the results.
func (s *sheet) setApart(obstacles []worksheet.Area, reason string) {
	last := s.table.Right
	for _, area := range slices.Concat(obstacles, s.drawing.areas(&s.before)) {
		if area.SharesRows(s.table) {
			last = max(last, area.Right)
		}
	}
	var names []schemas.Place
	for _, column := range s.Layout.IDColumns {
		if column >= 0 && len(names) < 2 {
			names = append(names, schemas.Place{Index: column})
		}
	}
	if names == nil || len(names) == 1 && s.repeatsIn(names[0].Index) {
		// A point with no name of its own is known by a coordinate.
		names = append(names, schemas.Place{Index: s.source.Contents.Key.Left})
	}
	s.isApart, s.order = true, append(names, s.order...)
	s.block.Left, s.block.Right = last+2, last+1+len(s.order)
	s.notes = append(s.notes,
		fmt.Sprintf("the results are in columns %s to %s, apart from the table, since %s",
			worksheet.ColumnLetters(s.block.Left), worksheet.ColumnLetters(s.block.Right), reason),
		fmt.Sprintf("sorting the table does not move them, so column %s says which row each is for, and those that a sort leaves behind are struck out",
			worksheet.ColumnLetters(s.block.Left)))
}

// repeatsIn reports a column in which two of the first rows have the same text.
func (s *sheet) repeatsIn(column int) bool {
	seen := map[string]bool{}
	for i := range s.Table.Sample {
		seen[string(s.Table.Sample[i].Cell(column).Text)] = true
	}
	return len(seen) < len(s.Table.Sample)
}

// copyName is the header of a column that repeats one of the table's. It has no word that would give it a role.
func (s *sheet) copyName(position int) string {
	name := strings.TrimSuffix(s.Layout.Columns[len(s.Layout.Columns)-1].Name, "note") + "for"
	if position > 0 {
		name += fmt.Sprint(position + 1)
	}
	return name
}

// hasRoomAbove reports a row over the header in which a caption would neither cover a cell nor cut one off.
func (s *sheet) hasRoomAbove() bool {
	// A title's letters are often larger than the rest.
	const titleScale = 1.25
	row := worksheet.Area{Left: s.block.Left, Top: s.block.Top - 1, Right: s.block.Right, Bottom: s.block.Top - 1}
	merged := s.mergedCells()
	for _, text := range s.source.Contents.Above {
		area := worksheet.Area{Left: text.Column, Top: row.Top, Right: text.Column, Bottom: row.Top}
		if !slices.ContainsFunc(merged, area.Overlaps) {
			area.Right = s.before.reach(text.Column, int(titleScale*float64(text.Length)))
		}
		if area.Overlaps(row) {
			return false
		}
	}
	isInList := slices.ContainsFunc(s.source.Contents.Lists, func(list worksheet.List) bool { return list.Overlaps(row) })
	return row.Top > 0 && !isInList && !slices.ContainsFunc(merged, row.Overlaps)
}
