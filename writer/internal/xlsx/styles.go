package xlsx

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
)

// stylesOrder lists the children of the part as ECMA-376 orders them, as far as the last that we add.
const stylesOrder = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs"

// styleSheet adds styles to a workbook's own, and changes none of those.
type styleSheet struct {
	*xmlscan.Document
	numberFormats, fonts, fills, borders, namedStyles, cells, conditional styleList

	nextFormat int
	formatIDs  map[string]int
	// tints has the fill of each but the first.
	tints [3]int
}

// styleList is one of the part's lists, with what is to be added to it.
type styleList struct {
	name, item string
	count      int
	added      []string
}

// add returns the position of an item, which it adds unless it has done so before.
func (l *styleList) add(markup string) int {
	for i, earlier := range l.added {
		if earlier == markup {
			return l.count + i
		}
	}
	l.added = append(l.added, markup)
	return l.count + len(l.added) - 1
}

func (s *styleSheet) lists() []*styleList {
	return []*styleList{&s.numberFormats, &s.fonts, &s.fills, &s.borders, &s.namedStyles, &s.cells, &s.conditional}
}

// loadStyles starts afresh where the part is missing or has nothing in it.
func (b *book) loadStyles() (*styleSheet, error) {
	var text []byte
	if b.StylesPart != "" {
		var err error
		if text, err = xmlscan.ReadPart(b.Archive, b.StylesPart); err != nil {
			return nil, err
		}
	}
	document, isWhole := xmlscan.Parse(text)
	if document == nil {
		document, _ = xmlscan.Parse(fmt.Appendf(nil, `%s<styleSheet xmlns="%s"/>`, xmlDeclaration, b.namespace()))
	} else if !isWhole {
		return nil, fmt.Errorf("the workbook is damaged in its part %s; open it in a spreadsheet and save it again", b.StylesPart)
	}
	// ECMA-376 reserves the numbers below this for built-in formats.
	const firstCustomFormat = 164
	s := &styleSheet{
		Document: document, nextFormat: firstCustomFormat, formatIDs: map[string]int{},
		numberFormats: styleList{name: "numFmts", item: "numFmt"}, fonts: styleList{name: "fonts", item: "font"},
		fills: styleList{name: "fills", item: "fill"}, borders: styleList{name: "borders", item: "border"},
		namedStyles: styleList{name: "cellStyleXfs", item: "xf"}, cells: styleList{name: "cellXfs", item: "xf"},
		conditional: styleList{name: "dxfs", item: "dxf"},
	}
	for _, list := range s.lists() {
		list.count = s.Child(list.name).Count(list.item)
	}
	for tag := new(xmlscan.Tag); tag.Seek(s.Inner, "numFmt"); {
		s.nextFormat = max(s.nextFormat, tag.Int("numFmtId")+1)
	}
	s.addDefaults()
	if s.namedStyles.count == 0 && !s.Child("cellStyles").Exists() {
		s.Insert("cellStyles", stylesOrder, s.Markup(`<~cellStyles count="1"><~cellStyle name="Normal" xfId="0" builtinId="0"/></~cellStyles>`))
	}
	s.tints[warningTint], s.tints[errorTint] = s.fill("FFFFF2CC"), s.fill("FFF8D7DA")
	return s, nil
}

// namespace is that of the workbook's own elements.
func (b *book) namespace() []byte {
	if prefix := strings.TrimSuffix(string(b.index.Prefix), ":"); prefix != "" {
		return b.index.Attribute(prefix)
	}
	return b.index.Attribute("xmlns")
}

// addDefaults gives each empty list its first item, which every cell with no style of its own takes.
func (s *styleSheet) addDefaults() {
	ensure := func(list *styleList, position int, markup string) {
		if list.count <= position {
			list.add(s.Markup(markup))
		}
	}
	ensure(&s.fonts, 0, `<~font><~sz val="11"/><~name val="Calibri"/></~font>`)
	ensure(&s.fills, 0, `<~fill><~patternFill patternType="none"/></~fill>`)
	// Excel takes the second fill to be this, whatever the file says.
	ensure(&s.fills, 1, `<~fill><~patternFill patternType="gray125"/></~fill>`)
	ensure(&s.borders, 0, `<~border><~left/><~right/><~top/><~bottom/><~diagonal/></~border>`)
	ensure(&s.namedStyles, 0, `<~xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>`)
	ensure(&s.cells, 0, `<~xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>`)
}

// flush enters what was added.
func (s *styleSheet) flush() {
	for _, list := range s.lists() {
		if list.added == nil {
			continue
		}
		s.Ensure(list.name, stylesOrder, func(e *xmlscan.Element) {
			e.Append(strings.Join(list.added, ""))
			e.Set("count", strconv.Itoa(list.count+len(list.added)))
		})
	}
}

func (s *styleSheet) fill(colour string) int {
	return s.fills.add(s.Markup(`<~fill><~patternFill patternType="solid"><~fgColor rgb="%s"/><~bgColor indexed="64"/></~patternFill></~fill>`, colour))
}

// font is the workbook's usual one, made bold or italic.
func (s *styleSheet) font(emphasis string) int {
	return s.likeFont(s.Child("fonts").Child("font"), s.Markup("<~%s/>", emphasis))
}

// uncoloured is one of the workbook's fonts, in the automatic colour.
func (s *styleSheet) uncoloured(font int) int {
	if own := s.Child("fonts").Nth("font", font); own.Child("color").Exists() {
		return s.likeFont(own, "")
	}
	return font
}

func (s *styleSheet) likeFont(like *xmlscan.Element, emphasis string) int {
	return s.fonts.add(s.Markup(`<~font>%s<~sz val="%g"/><~name val="%s"/></~font>`, emphasis, like.Child("sz").Float("val", 11), xmlscan.Escape(faceOf(like))))
}

func faceOf(font *xmlscan.Element) string {
	if name := font.Child("name").String("val"); name != "" {
		return name
	}
	return "Calibri"
}

// struckOut is a style for a conditional format.
func (s *styleSheet) struckOut() int {
	return s.conditional.add(s.Markup(`<~dxf><~font><~strike/><~color rgb="FFA61B1B"/></~font></~dxf>`))
}

// dress is all of a cell's style but its format and its horizontal alignment.
type dress struct {
	font, fill, border int
	vertical           string
}

// dressOf is that of one of the workbook's own styles.
func (s *styleSheet) dressOf(style int) dress {
	own := s.Child("cellXfs").Nth("xf", style)
	within := func(list *styleList, attribute string) int {
		if position := own.Int(attribute); position < list.count {
			return position
		}
		return 0
	}
	return dress{within(&s.fonts, "fontId"), within(&s.fills, "fillId"), within(&s.borders, "borderId"), own.Child("alignment").String("vertical")}
}

// cellFormat is a number format, empty for General, and the attributes of an alignment.
type cellFormat struct{ code, alignment string }

// style returns the position of one with that dress and format.
func (s *styleSheet) style(d dress, format cellFormat) int {
	id, isKnown := s.formatIDs[format.code]
	if !isKnown && format.code != "" {
		id, s.formatIDs[format.code] = s.nextFormat, s.nextFormat
		s.numberFormats.add(s.Markup(`<~numFmt numFmtId="%d" formatCode="%s"/>`, id, format.code))
		s.nextFormat++
	}
	if d.vertical != "" {
		format.alignment += ` vertical="` + xmlscan.Escape(d.vertical) + `"`
	}
	return s.cells.add(s.Markup(`<~xf numFmtId="%d" fontId="%d" fillId="%d" borderId="%d" xfId="0" applyNumberFormat="1" applyFont="1" `+
		`applyFill="1" applyBorder="1" applyAlignment="1"><~alignment %s/></~xf>`, id, d.font, d.fill, d.border, format.alignment))
}
