package writer

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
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

// cellStyle is one number format in each tint: positions among the workbook's styles.
type cellStyle [3]int

// styleSheet adds styles to a workbook's own, and changes none of those.
type styleSheet struct {
	*xmlPart
	// font, border and fills are taken from the table's neighbouring cells.
	font, border int
	fills        [3]int
	byCode       map[string]cellStyle
}

// firstCustomFormat is the first number that ECMA-376 does not reserve for a built-in format.
const firstCustomFormat = 164

func newStyleSheet(text []byte, neighbour int) *styleSheet {
	s := &styleSheet{xmlPart: newXMLPart(text), byCode: map[string]cellStyle{}}
	if styles, _ := s.children("cellXfs", "xf"); neighbour < len(styles) {
		s.font, s.border = styles[neighbour].Int("fontId"), styles[neighbour].Int("borderId")
	}
	if fills, _ := s.children("fills", "fill"); len(fills) < 2 {
		// Excel takes the second fill to be its own grey pattern, whatever the file says.
		s.add("fills", "fill", slices.Repeat([]string{s.markup(`<~fill><~patternFill patternType="none"/></~fill>`)}, 2-len(fills))...)
	}
	s.fills[warningTint], s.fills[errorTint] = s.addFill("FFFFF2CC"), s.addFill("FFF8D7DA")
	return s
}

func (s *styleSheet) addFill(colour string) int {
	return s.add("fills", "fill", s.markup(`<~fill><~patternFill patternType="solid"><~fgColor rgb="%s"/><~bgColor indexed="64"/></~patternFill></~fill>`, colour))
}

// forFormat returns the styles with that number format. The empty code is General.
func (s *styleSheet) forFormat(code string) cellStyle {
	style, made := s.byCode[code]
	if made {
		return style
	}
	id := 0
	if code != "" {
		id = firstCustomFormat
		for tag := new(xmlscan.Tag); tag.Seek(s.text, "numFmt"); {
			id = max(id, tag.Int("numFmtId")+1)
		}
		s.add("numFmts", "numFmt", s.markup(`<~numFmt numFmtId="%d" formatCode="%s"/>`, id, code))
	}
	var elements []string
	for _, fill := range s.fills {
		elements = append(elements, s.markup(`<~xf numFmtId="%d" fontId="%d" fillId="%d" borderId="%d" xfId="0" `+
			`applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1"/>`, id, s.font, fill, s.border))
	}
	first := s.add("cellXfs", "xf", elements...)
	s.byCode[code] = cellStyle{first, first + 1, first + 2}
	return s.byCode[code]
}

// forProse returns styles for wrapped text, plain and bold.
func (s *styleSheet) forProse() (plain, bold int) {
	face := ""
	if _, fonts := s.children("fonts", "font"); len(fonts) > 0 {
		var tag xmlscan.Tag
		tag.Next(fonts[0])
		if face = string(tag.Content(fonts[0])); new(xmlscan.Tag).Seek(fonts[0], "b") {
			face = ""
		}
	}
	boldFont := s.add("fonts", "font", s.markup(`<~font><~b/>%s</~font>`, face))
	const pattern = `<~xf numFmtId="0" fontId="%d" fillId="0" borderId="0" xfId="0" applyFont="1" applyAlignment="1">` +
		`<~alignment horizontal="left" vertical="top" wrapText="1"/></~xf>`
	plain = s.add("cellXfs", "xf", s.markup(pattern, 0), s.markup(pattern, boldFont))
	return plain, plain + 1
}

func fixedCode(decimals int) string {
	return strings.TrimSuffix("0."+strings.Repeat("0", decimals), ".")
}

// code is the spreadsheet's number format that shows what CSV output would have.
func (f *numberFormat) code() string {
	switch {
	case f.isText():
		return ""
	case f.kind == scientific:
		return fixedCode(f.decimals) + "E+00"
	}
	return fixedCode(f.decimals)
}
