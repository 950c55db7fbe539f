package xlsx

import (
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// summarySheet is the sheet that says what was done. It has no date, so that a rerun gives the same bytes.
func (b *book) summarySheet(run *schemas.Report) []byte {
	const textWidth, lineHeight, tallest = 100, 15, 400
	input := b.sheets[0].report.Input.Path
	facts := [][2]string{
		{"Made by", fmt.Sprintf("%s, with the EPSG dataset %s", run.Program, run.EPSGVersion)},
		{"Input", input[strings.LastIndexAny(input, `/\`)+1:]},
		{"Colours", "yellow marks a row with a warning, and red a rejected one; the note column says why"},
	}
	for _, s := range b.sheets {
		facts = append(append(facts, [2]string{}), s.facts()...)
	}
	wrapped := cellFormat{alignment: `horizontal="left" wrapText="1"`}
	plain, bold := b.styles.style(dress{vertical: "top"}, wrapped), b.styles.style(dress{font: b.styles.font("b"), vertical: "top"}, wrapped)
	heading := b.styles.style(dress{font: b.styles.font("b"), fill: b.styles.fill("FFDDE5EE"), vertical: "top"}, wrapped)
	text := fmt.Appendf(nil, `%s<worksheet xmlns="%s"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><cols><col min="1" max="1" width="14" customWidth="1"/>`+
		`<col min="2" max="2" width="%d" customWidth="1"/></cols><sheetData>`, xmlDeclaration, b.namespace(), textWidth+10)
	cells := newCellWriter(&xmlscan.Tag{})
	for i, fact := range facts {
		styles, words := [2]int{bold, plain}, clip(fact[1], maxCellLength)
		if fact[0] == sheetTopic {
			styles = [2]int{heading, heading}
		}
		cells.setLine(i + 1)
		text = fmt.Appendf(text, `<row r="%d" ht="%d" customHeight="1">`, i+1, min(3+lineHeight*(1+len(words)/textWidth), tallest))
		text = cells.appendCell(text, "A", styles[0], []byte(fact[0]), true)
		text = append(cells.appendCell(text, "B", styles[1], []byte(words), true), cells.endRow...)
	}
	return append(text, `</sheetData><pageSetup orientation="landscape" fitToHeight="0"/></worksheet>`...)
}

const sheetTopic = "Sheet"

func (s *sheet) facts() [][2]string {
	var results []string
	for i, place := range s.order {
		if place.IsResult {
			results = append(results, schemas.ColumnLetters(s.block.Left+i)+": "+s.Name(place))
		}
	}
	facts := [][2]string{{sheetTopic, s.source.SheetName}}
	for _, caption := range s.Layout.Captions {
		facts = append(facts, [2]string{"Results", caption.Text})
	}
	facts = append(facts, [2]string{"In columns", strings.Join(results, "; ")})
	return append(facts, s.Summary(s.steps, s.report)...)
}
