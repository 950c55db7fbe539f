package xlsx

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file extends each range through which the table can be sorted. One that ended
// short of the results would give one point another's coordinates.

// listsOfTable returns the Excel tables that hold any of its cells.
func (s *sheet) listsOfTable() []worksheet.List {
	return slices.DeleteFunc(slices.Clone(s.source.Contents.Lists), func(list worksheet.List) bool { return !list.Overlaps(s.table) })
}

// sortedRanges are the sheet's filter, its last sort, and the names under which a filter is kept.
func (s *sheet) sortedRanges() (areas []worksheet.Area) {
	for _, element := range []string{"autoFilter", "sortState"} {
		if area, valid := worksheet.ParseArea(s.frame.Child(element).String("ref")); valid {
			areas = append(areas, area)
		}
	}
	s.editName(filterName, func(named []worksheet.Area) []worksheet.Area {
		areas = append(areas, named...)
		return named
	})
	return areas
}

// whyNoRangeExtends returns "" if all of them can be extended.
func (s *sheet) whyNoRangeExtends() string {
	for _, list := range s.listsOfTable() {
		switch {
		case list.IsLinked:
			return "a query fills that Excel table, and would drop them"
		// Taking those cells in would have a sort scatter them, and they may be a legend or constants.
		case list.Right < s.table.Right:
			return fmt.Sprintf("the Excel table ends at column %s, with other cells next to it; for them to join it, resize it to take those in, or move them, and convert again",
				worksheet.ColumnLetters(list.Right))
		}
	}
	for _, list := range s.source.Contents.Lists {
		if list.SharesRows(s.table) && list.Right < s.table.Left {
			return "an empty column parts the Excel table from the coordinates"
		}
	}
	if slices.ContainsFunc(s.sortedRanges(), func(a worksheet.Area) bool { return a.SharesRows(s.table) && a.Right < s.table.Left }) {
		return "an empty column parts the filter from the coordinates"
	}
	return ""
}

func (s *sheet) extendRanges() error {
	if !s.book.annotating || s.isApart {
		return nil
	}
	s.extendSorts(&s.frame.Element)
	s.frame.Edit("customSheetViews", func(views *xmlscan.Element) { views.Edit("customSheetView", s.extendSorts) })
	for _, name := range []string{filterName, viewFilterName} {
		s.editName(name, func(areas []worksheet.Area) []worksheet.Area {
			for i := range areas {
				areas[i] = s.extended(areas[i])
			}
			return areas
		})
	}
	for _, list := range s.listsOfTable() {
		if err := s.extendList(list); err != nil {
			return err
		}
	}
	return nil
}

// extended takes a range over the results if it holds any of the table.
func (s *sheet) extended(area worksheet.Area) worksheet.Area {
	if area.Overlaps(s.table) {
		area.Right = max(area.Right, s.block.Right)
	}
	return area
}

func (s *sheet) extendReference(e *xmlscan.Element) {
	if area, valid := worksheet.ParseArea(e.String("ref")); valid {
		e.Set("ref", s.extended(area).String())
	}
}

// extendSorts takes a sheet, a view or an Excel table.
func (s *sheet) extendSorts(owner *xmlscan.Element) {
	owner.Edit("sortState", s.extendReference)
	owner.Edit("autoFilter", func(filter *xmlscan.Element) {
		s.extendReference(filter)
		filter.Edit("sortState", s.extendReference)
	})
}

func (s *sheet) extendList(list worksheet.List) error {
	document, err := xmlscan.ReadDocument(s.book.Archive, list.Part)
	if err != nil {
		return err
	}
	s.extendReference(&document.Element)
	s.extendSorts(&document.Element)
	document.Edit("tableColumns", func(columns *xmlscan.Element) {
		id := 0
		for column := range columns.Children("tableColumn") {
			id = max(id, column.Int("id"))
		}
		for i, column := range s.Layout.Columns {
			escaped := strings.NewReplacer("\n", "_x000a_", "\t", "_x0009_").Replace(xmlscan.Escape(column.Name))
			columns.Append(columns.Markup(`<~tableColumn id="%d" name="%s"/>`, id+1+i, escaped))
		}
		columns.Set("count", fmt.Sprint(columns.Count("tableColumn")))
	})
	s.book.edited[list.Part] = document
	return nil
}

// markPartedRows strikes out results that stand apart, once a sort has brought another point level with them.
func (s *sheet) markPartedRows() {
	first := max(s.headerLine+1, s.table.Top)
	if !s.isApart || first > s.block.Bottom {
		return
	}
	var tests []string
	for i, place := range s.order {
		if !place.IsResult {
			own, copied := "$"+schemas.CellName(place.Index, first), "$"+schemas.CellName(s.block.Left+i, first)
			tests = append(tests, fmt.Sprintf(`%s&""<>%s&""`, own, copied))
		}
	}
	priority := 1
	for tag := new(xmlscan.Tag); tag.Seek(s.frame.Inner, "cfRule"); {
		priority = max(priority, tag.Int("priority")+1)
	}
	cells := worksheet.Area{Left: s.block.Left, Top: first, Right: s.block.Right, Bottom: s.block.Bottom}
	s.frame.Insert("conditionalFormatting", sheetOrder, s.frame.Markup(
		`<~conditionalFormatting sqref="%s"><~cfRule type="expression" dxfId="%d" priority="%d"><~formula>%s</~formula></~cfRule></~conditionalFormatting>`,
		cells, s.book.styles.struckOut(), priority, xmlscan.Escape("OR("+strings.Join(tests, ",")+")")))
}
