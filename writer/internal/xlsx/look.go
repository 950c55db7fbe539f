package xlsx

import (
	"strings"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// tint is a row's background, by its status.
type tint int

const (
	untinted tint = iota
	warningTint
	errorTint
)

func tintOf(status schemas.Status) tint {
	switch status {
	case schemas.Warning:
		return warningTint
	case schemas.Rejected:
		return errorTint
	}
	return untinted
}

// cellStyle is one format in each tint: positions among the workbook's styles.
type cellStyle [3]int

// look holds the styles of one sheet's cells.
type look struct {
	header, caption int
	// results has a style for each result, for each of the styles that the table's own rows have.
	results [][]cellStyle
	// A new workbook needs styles for the input's cells too: numbers keep their decimals.
	general, text, date, dateTime cellStyle
	byDecimals                    [13]cellStyle
}

// Text is indented, or it would run on from the number before it. An angle lines up as a number does.
var (
	textFormat  = cellFormat{alignment: `horizontal="left" indent="1"`}
	angleFormat = cellFormat{alignment: `horizontal="right"`}
)

func (s *styleSheet) tinted(d dress, format cellFormat) (styles cellStyle) {
	own := d.font
	for shade := range styles {
		if tint(shade) != untinted {
			// The table's own letters may be too pale for a tint.
			d.fill, d.font = s.tints[shade], s.uncoloured(own)
		}
		styles[shade] = s.style(d, format)
	}
	return styles
}

// chooseLook dresses the results as the coordinates in the same row are dressed.
func (s *sheet) chooseLook() (l look) {
	styles, dresses := s.book.styles, []dress{{}}
	if s.book.annotating {
		for i, style := range s.source.Contents.KeyStyles {
			dresses = append(dresses[:i], styles.dressOf(style))
		}
	}
	for _, d := range dresses {
		var row []cellStyle
		for i := range s.Formats {
			row = append(row, styles.tinted(d, inSheet(&s.Formats[i])))
		}
		l.results = append(l.results, row)
	}
	if s.book.annotating {
		l.caption = styles.style(dress{font: styles.font("i")}, cellFormat{alignment: `horizontal="left"`})
		return l
	}
	rule := styles.borders.add(`<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border>`)
	l.header = styles.style(dress{font: styles.font("b"), fill: styles.fill("FFDDE5EE"), border: rule}, cellFormat{alignment: `horizontal="center"`})
	plain := func(format cellFormat) cellStyle { return styles.tinted(dress{}, format) }
	l.general, l.text = plain(cellFormat{}), plain(textFormat)
	l.date, l.dateTime = plain(cellFormat{code: "yyyy-mm-dd"}), plain(cellFormat{code: "yyyy-mm-dd hh:mm:ss"})
	for decimals := range l.byDecimals {
		l.byDecimals[decimals] = plain(cellFormat{code: fixedCode(decimals)})
	}
	return l
}

// styleIn is that of one of a row's cells, if the workbook has such a style.
func (s *sheet) styleIn(row *schemas.Row, column int) int {
	cell := row.Cell(column)
	if style := xmlscan.StyleOf(row.Raw[cell.Start:cell.End]); style < s.book.styles.cells.count {
		return style
	}
	return 0
}

func fixedCode(decimals int) string {
	return strings.TrimSuffix("0."+strings.Repeat("0", decimals), ".")
}

// inSheet is the spreadsheet's format that shows what CSV output would have.
func inSheet(f *output.NumberFormat) cellFormat {
	switch f.Kind {
	case output.Label:
		return textFormat
	case output.Sexagesimal:
		return angleFormat
	case output.Scientific:
		return cellFormat{code: fixedCode(f.Decimals) + "E+00"}
	}
	return cellFormat{code: fixedCode(f.Decimals)}
}
