package xlsx

import (
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// style is what matters of a cell's look.
type style struct {
	// kind is that of a number in it: nothing but its format marks a date or a time.
	kind schemas.CellKind
	// wording is nil unless the format adds to a number's meaning.
	wording *wording
	// confines reports text that does not run on into the next cell.
	confines bool
}

// maxStyles is twice what Excel allows.
const maxStyles = 1 << 17

func (b *workbook) loadStyles() error {
	if xmlscan.FindPart(b.Archive, b.StylesPart) == nil {
		b.StylesPart = ""
		return nil
	}
	text, err := xmlscan.ReadPart(b.Archive, b.StylesPart)
	document, _ := xmlscan.Parse(text)
	if document == nil {
		return err
	}
	custom := map[int]style{}
	for format := range document.Child("numFmts").Children("numFmt") {
		code := format.String("formatCode")
		own := style{kind: kindOfFormat(code)}
		if own.kind != schemas.Date {
			own.wording = wordingOf(code)
		}
		if custom[format.Int("numFmtId")] = own; len(custom) == maxStyles {
			break
		}
	}
	for look := range document.Child("cellXfs").Children("xf") {
		own, isCustom := custom[look.Int("numFmtId")]
		if !isCustom {
			own.kind = kindOfBuiltIn(look.Int("numFmtId"))
		}
		alignment := look.Child("alignment")
		own.confines = alignment.Flag("wrapText") || alignment.Flag("shrinkToFit") || alignment.String("horizontal") == "right"
		if b.styles = append(b.styles, own); len(b.styles) == maxStyles {
			break
		}
	}
	return nil
}
