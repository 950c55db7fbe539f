package xlsx

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// A width counts digits of the workbook's usual font. In Excel's, at 96 to the inch, one takes 7 pixels (ECMA-376, part 1, 18.3.1.13).
const (
	digitPixels = 7
	// letterWidth is that of the mean letter of a sentence, in digits.
	letterWidth = 0.92
)

// columnWidths has the settings of a sheet's columns, as far as the last that has any.
type columnWidths struct {
	columns []columnSettings
	usual   float64
}

type columnSettings struct {
	// attributes are those of its <col> but for the range, and empty if it has none.
	attributes string
	// width is 0 for a column that is hidden.
	width float64
}

func readWidths(frame *xmlscan.Document) (w columnWidths) {
	format := frame.Child("sheetFormatPr")
	// With no width given, Excel pads the base and rounds it up to a multiple of 8 pixels.
	padded := math.Ceil((format.Float("baseColWidth", 8)*digitPixels+5)/8) * 8 / digitPixels
	if w.usual = format.Float("defaultColWidth", 0); w.usual < 1 {
		w.usual = padded
	}
	count := 0
	for column := range frame.Child("cols").Children("col") {
		own := columnSettings{string(xmlscan.AppendWithout(nil, column.Attributes, "min", "max")), min(column.Float("width", w.usual), 255)}
		if column.Flag("hidden") {
			own.width = 0
		}
		for i := max(column.Int("min"), 1) - 1; i < min(column.Int("max"), worksheet.MaxColumns) && count < 2*worksheet.MaxColumns; i++ {
			w.set(i, own)
			count++
		}
	}
	return w
}

func (w *columnWidths) set(column int, settings columnSettings) {
	for len(w.columns) <= column {
		w.columns = append(w.columns, columnSettings{width: w.usual})
	}
	w.columns[column] = settings
}

func (w *columnWidths) of(column int) columnSettings {
	if column < len(w.columns) {
		return w.columns[column]
	}
	return columnSettings{width: w.usual}
}

func (w *columnWidths) pixels(column int) int {
	return int(math.Round(w.of(column).width * digitPixels))
}

// between is the width in pixels from the start of one column to that of a later one.
func (w *columnWidths) between(first, next int) (pixels int) {
	for column := first; column < next; column++ {
		pixels += w.pixels(column)
	}
	return pixels
}

// reach is the last column that text of that length runs into.
func (w *columnWidths) reach(column, length int) int {
	for left := float64(length)*letterWidth - w.of(column).width; left > 0 && column < worksheet.MaxColumns-1; left -= w.of(column).width {
		column++
	}
	return column
}

// resize keeps a column's other settings, if asked to.
func (w *columnWidths) resize(column int, width float64, keepsSettings bool) {
	var others []byte
	if keepsSettings {
		others = xmlscan.AppendWithout(nil, []byte(w.of(column).attributes), "width", "customWidth")
	}
	w.set(column, columnSettings{` width="` + strconv.FormatFloat(width, 'f', -1, 64) + `" customWidth="1"` + string(others), width})
}

// setWidths fits our columns to the first rows, and returns the widths of all.
func (s *sheet) setWidths(firstRows []byte) *columnWidths {
	after := &columnWidths{slices.Clone(s.before.columns), s.before.usual}
	lengths := s.measureCells(firstRows)
	for i, place := range s.order {
		column, width := s.block.Left+i, float64(s.width(i, place, lengths[i]))
		// A column is never narrowed under a cell that stands above or beneath the table.
		isShared := s.book.annotating && column < len(s.source.Contents.Columns) && s.source.Contents.Columns[column].Top != 0
		if !isShared || width > after.of(column).width {
			after.resize(column, width, isShared)
		}
	}
	if s.book.annotating {
		s.keepTextWhole(after)
		s.showRoomForFigures(after)
	}
	s.frame.Ensure("cols", sheetOrder, func(list *xmlscan.Element) {
		list.Inner = nil
		for first, next := 0, 1; first < len(after.columns); first, next = next, next+1 {
			for next < len(after.columns) && after.columns[next] == after.columns[first] {
				next++
			}
			if attributes := after.columns[first].attributes; attributes != "" {
				list.Inner = append(list.Inner, list.Markup(`<~col min="%d" max="%d"%s/>`, first+1, next, attributes)...)
			}
		}
	})
	return after
}

// keepTextWhole widens the column before the results, if text has run on through it, and the last of ours for a caption.
func (s *sheet) keepTextWhole(after *columnWidths) {
	const widest = 255
	widen := func(last, first, length int) {
		lacking := math.Ceil(float64(length)*letterWidth - float64(after.between(first, last+1))/digitPixels)
		if lacking > 0 && after.pixels(last) > 0 {
			after.resize(last, min(after.of(last).width+lacking+1, widest), true)
		}
	}
	for column, use := range s.source.Contents.Columns {
		// Text before the table's last column meets that column's cells as it always did.
		if column >= s.table.Right && column < s.block.Left {
			widen(s.block.Left-1, column, use.Longest)
		}
	}
	if captions := s.Layout.Captions; s.captionLine != 0 {
		last := captions[len(captions)-1]
		widen(s.block.Right, s.columnOf(last.Column), utf8.RuneCountInString(worksheet.CaptionStart+last.Text))
	}
}

// measureCells gives the length of the longest text in each of our columns, beneath the header.
func (s *sheet) measureCells(rows []byte) []int {
	lengths := make([]int, len(s.order))
	position := -1
	for tag := new(xmlscan.Tag); tag.Next(rows); {
		switch {
		case tag.Opens("c"):
			column, line := xmlscan.CellPosition(tag.Attribute("r"))
			if position = column - s.block.Left; line <= s.headerLine || line < s.table.Top || line > s.table.Bottom {
				position = -1
			}
		case position >= 0 && position < len(lengths) && (tag.Opens("t") || tag.Opens("v")):
			lengths[position] = max(lengths[position], utf8.RuneCount(xmlscan.AppendText(nil, tag.Content(rows))))
		}
	}
	return lengths
}

// width is in digits. That of a number allows for longer ones further down, since one that does not fit shows as ####.
func (s *sheet) width(position int, place schemas.Place, longest int) int {
	const widest, widestNote, button = 50, 40, 3
	content := min(longest, widest) + 2
	switch {
	case !place.IsResult:
	case s.Formats[place.Index].Kind == output.Label:
		content = min(int(float64(longest)*letterWidth), widestNote) + 2
	case s.Layout.Columns[place.Index].Quantity == schemas.Length:
		content = len("-12345678.") + s.Formats[place.Index].Decimals + 1
	default:
		content = max(len(s.Formats[place.Index].AppendNumber(nil, -123.5)), longest) + 1
	}
	name := s.headerOf(position, place)
	// A name's underscores and letters are about as wide as digits, and a filter's button stands beside it.
	return max(content, min(utf8.RuneCountInString(strings.TrimSpace(name)), widest)+button, 8)
}

func (s *sheet) headerOf(position int, place schemas.Place) string {
	if s.book.annotating && !place.IsResult {
		return s.copyName(position)
	}
	return s.Name(place)
}
