package xlsx

import (
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
)

// The scales at which a page is printed: one that reads easily, and the least at which 11 points can still be read.
const (
	easyScale  = 0.75
	leastScale = 0.45
)

// setUpPrinting puts the results on the printed page, and level with their points' names.
func (s *sheet) setUpPrinting(after *columnWidths) {
	printed := worksheet.Area{Right: s.block.Right}
	for _, area := range s.drawing.areas(after) {
		printed.Right = max(printed.Right, area.Right)
	}
	isExtended := false
	hasArea := s.editName(printAreaName, func(areas []worksheet.Area) []worksheet.Area {
		if at := slices.IndexFunc(areas, s.table.Overlaps); at >= 0 && s.passesUnprinted(areas[at]) {
			printed, isExtended = s.block, true
			return slices.Insert(areas, at+1, s.block)
		}
		for i := range areas {
			if areas[i] = s.followed(areas[i]); areas[i].Overlaps(s.table) {
				printed, isExtended = areas[i], true
			}
		}
		return areas
	})
	if hasArea && !isExtended {
		s.notes = append(s.notes, "the print area is not a range that holds the table, so it was left as it is, without the results")
		return
	}
	if pages := s.fitToPages(after.between(printed.Left, min(printed.Right+1, len(after.columns)+64))); pages > 1 {
		s.repeatNames()
	}
}

// passesUnprinted reports results that stand apart, beyond cells or figures that a printed range leaves out. They then get a page of their own.
func (s *sheet) passesUnprinted(area worksheet.Area) bool {
	isLeftOut := func(a worksheet.Area) bool { return a.Left > area.Right && a.Left < s.block.Left && a.SharesRows(area) }
	others := s.drawing.areas(&s.before)
	for column, use := range s.source.Contents.Columns {
		others = append(others, worksheet.Area{Left: column, Top: use.Top, Right: column, Bottom: use.Bottom})
	}
	return s.isApart && slices.ContainsFunc(others, isLeftOut)
}

// followed is a printed range that takes in the results, and keeps the figures that it had.
func (s *sheet) followed(area worksheet.Area) worksheet.Area {
	var moved []move
	if s.drawing != nil {
		moved = slices.DeleteFunc(slices.Clone(s.drawing.moved), func(m move) bool { return !m.from.Overlaps(area) })
	}
	if !area.Overlaps(s.table) && len(moved) > 0 {
		area.Left = slices.MinFunc(moved, func(a, b move) int { return a.to.Left - b.to.Left }).to.Left
	}
	if area.Overlaps(s.table) && area.Top == s.table.Top {
		area.Top = s.block.Top
	}
	area = s.extended(area)
	for _, m := range moved {
		area.Right = max(area.Right, m.to.Right)
	}
	return area
}

// paperInches gives the sides of the usual sizes by their codes (ECMA-376, part 1, 18.3.1.63). Any other is taken for A4.
var paperInches = map[int][2]float64{1: {8.5, 11}, 3: {11, 17}, 5: {8.5, 14}, 8: {11.69, 16.54}, 9: {8.27, 11.69}}

// fitToPages changes the page's setup only if that many pixels no longer fit across it. It returns the pages across.
func (s *sheet) fitToPages(pixels int) int {
	const pixelsPerInch, a4, usualMargin = 96, 9, 0.7
	setup, margins := s.frame.Child("pageSetup"), s.frame.Child("pageMargins")
	paper, isKnown := paperInches[setup.Int("paperSize")]
	if !isKnown {
		paper = paperInches[a4]
	}
	scaleOn := func(side float64) float64 {
		return max(side-margins.Float("left", usualMargin)-margins.Float("right", usualMargin), 1) * pixelsPerInch / float64(pixels)
	}
	scale, isFitted := scaleOn(paper[0]), s.frame.Child("sheetPr").Child("pageSetUpPr").Flag("fitToPage")
	if setup.String("orientation") == "landscape" {
		scale = scaleOn(paper[1])
	}
	if isFitted && scale >= easyScale || !isFitted && scale >= setup.Float("scale", 100)/100 {
		return 1
	}
	pages := int(math.Ceil(leastScale / scaleOn(paper[1])))
	s.frame.Ensure("sheetPr", sheetOrder, func(properties *xmlscan.Element) {
		properties.Ensure("pageSetUpPr", "tabColor outlinePr pageSetUpPr", func(e *xmlscan.Element) { e.Set("fitToPage", "1") })
	})
	s.frame.Ensure("pageSetup", sheetOrder, func(setup *xmlscan.Element) {
		if scale < easyScale {
			setup.Set("orientation", "landscape")
		}
		setup.Set("fitToWidth", strconv.Itoa(pages))
		setup.Set("fitToHeight", "0")
	})
	return pages
}

// repeatNames prints the column of names on each page across, unless some columns are repeated already.
func (s *sheet) repeatNames() {
	if !s.book.annotating || len(s.Layout.IDColumns) == 0 || s.Layout.IDColumns[0] < 0 {
		return
	}
	names := worksheet.Area{Left: s.Layout.IDColumns[0], Top: 1, Right: s.Layout.IDColumns[0], Bottom: worksheet.MaxRows}
	hasTitles := s.editName(printTitlesName, func(areas []worksheet.Area) []worksheet.Area {
		if slices.ContainsFunc(areas, func(a worksheet.Area) bool { return a.Bottom == worksheet.MaxRows }) {
			return areas
		}
		return slices.Insert(areas, 0, names)
	})
	if !hasTitles {
		s.defineName(printTitlesName, []worksheet.Area{names})
	}
}
