package xlsx

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
)

// A drawing measures in English Metric Units, 914,400 to the inch.
const (
	unitsPerPixel = 9525
	// usualRowUnits is the height of a row of 15 points.
	usualRowUnits = 20 * unitsPerPixel
)

// drawing is the part that holds a sheet's charts, pictures and shapes.
type drawing struct {
	part string
	*xmlscan.Document
	// moved has where those that were moved stood before and stand now.
	moved []move
}

type move struct{ from, to worksheet.Area }

// loadDrawing returns nil if the sheet has none, or one that is damaged, which is then copied as it is.
func (s *sheet) loadDrawing() *drawing {
	related, _ := xmlscan.ReadRelationships(s.book.Archive, s.source.SheetPart)
	part := related.OfKind("drawing")
	if document, err := xmlscan.ReadDocument(s.book.Archive, part); err == nil {
		return &drawing{part: part, Document: document}
	}
	return nil
}

// figure is where a chart, a picture or a shape stands.
type figure struct {
	worksheet.Area
	// offset is from the start of its first column.
	offset, width int
}

func wholeIn(e *xmlscan.Element, name string) int {
	return xmlscan.Whole(bytes.TrimSpace(e.Child(name).Inner))
}

// locate finds the column in which a distance from the start of another ends.
func (w *columnWidths) locate(column, units int) (_, offset int) {
	for ; units >= w.pixels(column)*unitsPerPixel && column < worksheet.MaxColumns-1; column++ {
		units -= w.pixels(column) * unitsPerPixel
	}
	return column, units
}

// figureOf reads an anchor of any of the three kinds. Where it gives no last row, that is estimated.
func figureOf(anchor *xmlscan.Element, widths *columnWidths) (f figure, isAnchor bool) {
	from, to, size, position := anchor.Child("from"), anchor.Child("to"), anchor.Child("ext"), anchor.Child("pos")
	corner := func(e *xmlscan.Element) (column, offset int) {
		column = min(wholeIn(e, "col"), worksheet.MaxColumns-1)
		return column, min(wholeIn(e, "colOff"), widths.pixels(column)*unitsPerPixel)
	}
	switch {
	case from.Exists():
		f.Left, f.offset = corner(from)
		f.Top = wholeIn(from, "row") + 1
	case position.Exists():
		f.Left, f.offset = widths.locate(0, position.Int("x"))
		f.Top = position.Int("y")/usualRowUnits + 1
	default:
		return f, false
	}
	f.width, f.Bottom = size.Int("cx"), f.Top+size.Int("cy")/usualRowUnits+1
	if to.Exists() {
		column, offset := corner(to)
		f.width, f.Bottom = max(widths.between(f.Left, column)*unitsPerPixel+offset-f.offset, 0), wholeIn(to, "row")+1
		if wholeIn(to, "rowOff") == 0 && f.Bottom > f.Top {
			f.Bottom--
		}
	}
	f.Right, _ = widths.locate(f.Left, f.offset+max(f.width-1, 0))
	return f, true
}

// figures lists those of a drawing, which may be nil.
func (d *drawing) figures(widths *columnWidths) (figures []figure) {
	if d == nil {
		return nil
	}
	for _, kind := range []string{"twoCellAnchor", "oneCellAnchor", "absoluteAnchor"} {
		for anchor := range d.Children(kind) {
			if f, isAnchor := figureOf(anchor, widths); isAnchor {
				figures = append(figures, f)
			}
		}
	}
	return figures
}

func (d *drawing) areas(widths *columnWidths) (areas []worksheet.Area) {
	for _, f := range d.figures(widths) {
		areas = append(areas, f.Area)
	}
	return areas
}

// controls are the sheet's buttons and embedded objects. Each has its place in several parts, so they are not moved.
func (s *sheet) controls() (areas []worksheet.Area) {
	for tag := new(xmlscan.Tag); tag.Seek(s.frame.Inner, "anchor"); {
		if f, isAnchor := figureOf(&xmlscan.Element{Inner: tag.Content(s.frame.Inner)}, &s.before); isAnchor {
			areas = append(areas, f.Area)
		}
	}
	return areas
}

// moveDrawings takes those that would cover results to the right, with all that stand beside the
// table, so that they keep their arrangement. Every one keeps its size, whatever became of its columns.
func (s *sheet) moveDrawings(after *columnWidths) {
	figures := s.drawing.figures(&s.before)
	covers := func(f figure) bool { return f.Overlaps(s.block) && f.Bottom >= s.table.Top }
	moves := func(f figure) bool { return covers(f) || f.Left > s.table.Right && f.Bottom >= s.table.Top }
	if !slices.ContainsFunc(figures, covers) {
		moves = func(figure) bool { return false }
	}
	origin, target := s.roomFor(slices.DeleteFunc(figures, func(f figure) bool { return !moves(f) }), after)
	if s.drawing == nil {
		return
	}
	isChanged := false
	s.drawing.Edit("", func(anchor *xmlscan.Element) {
		was, isAnchor := figureOf(anchor, &s.before)
		if !isAnchor {
			return
		}
		now := was
		if moves(was) {
			now.Left, now.offset = after.locate(target, s.before.between(origin, was.Left)*unitsPerPixel+was.offset)
			now.Right, _ = after.locate(now.Left, now.offset+was.width)
			s.drawing.moved = append(s.drawing.moved, move{was.Area, now.Area})
		} else if still, _ := figureOf(anchor, after); still == was {
			return
		}
		now.anchor(anchor, after)
		isChanged = true
	})
	if isChanged {
		s.book.edited[s.drawing.part] = s.drawing.Document
	}
}

// showRoomForFigures unhides empty columns after the results, where a form hides all that it does not use.
func (s *sheet) showRoomForFigures(after *columnWidths) {
	figures := s.drawing.areas(&s.before)
	if !slices.ContainsFunc(figures, s.block.Overlaps) {
		return
	}
	all := figures[0]
	for _, f := range figures {
		all = all.Joined(f)
	}
	used := s.source.Contents.Columns
	lacking := s.before.between(all.Left, all.Right+1) + 2*int(after.usual*digitPixels)
	for column := s.block.Right + 1; lacking > 0 && column < worksheet.MaxColumns; column++ {
		if after.pixels(column) == 0 && (column >= len(used) || used[column].Top == 0) {
			after.resize(column, after.usual, false)
		}
		lacking -= after.pixels(column)
	}
}

// roomFor finds the first column beyond the results from which figures cover no cell, and the column in which they start now.
func (s *sheet) roomFor(figures []figure, after *columnWidths) (origin, target int) {
	if len(figures) == 0 {
		return 0, 0
	}
	all := figures[0].Area
	for _, f := range figures {
		all = all.Joined(f.Area)
	}
	target = s.block.Right + 2
	width := s.before.between(all.Left, all.Right+1) * unitsPerPixel
	for column, use := range s.source.Contents.Columns {
		last, _ := after.locate(target, width)
		if column > s.block.Right && after.reach(column, use.Longest) >= target && column <= last && use.Top != 0 && all.SharesRows(worksheet.Area{Top: use.Top, Bottom: use.Bottom}) {
			target = after.reach(column, use.Longest) + 2
		}
	}
	return all.Left, min(target, worksheet.MaxColumns-1)
}

// anchor writes the figure's columns into its element.
func (f *figure) anchor(anchor *xmlscan.Element, widths *columnWidths) {
	setCorner := func(name string, units int) {
		column, offset := widths.locate(f.Left, units)
		anchor.Edit(name, func(corner *xmlscan.Element) {
			corner.Edit("col", func(e *xmlscan.Element) { e.Inner = []byte(strconv.Itoa(column)) })
			corner.Edit("colOff", func(e *xmlscan.Element) { e.Inner = []byte(strconv.Itoa(offset)) })
		})
	}
	setCorner("from", f.offset)
	setCorner("to", f.offset+f.width)
	anchor.Edit("pos", func(position *xmlscan.Element) {
		position.Set("x", strconv.Itoa(widths.between(0, f.Left)*unitsPerPixel+f.offset))
	})
}
