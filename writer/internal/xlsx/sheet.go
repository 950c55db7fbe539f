package xlsx

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// sheetOrder lists a worksheet's children as ECMA-376 orders them, as far as the last that we add.
const sheetOrder = `sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges scenarios
	autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks
	printOptions pageMargins pageSetup headerFooter`

// sheet is one table on its way into a workbook.
type sheet struct {
	*output.Shape
	book   *book
	source *schemas.Workbook
	// frame is all of the sheet's XML but its rows.
	frame *xmlscan.Document
	placement
	look  look
	cells cellWriter
	// before has the columns' widths as they were.
	before  columnWidths
	drawing *drawing

	// rows is nil until the head has been written, and tail is what follows them.
	rows io.Writer
	tail []byte
	// steps and report say what was done, once the sheet is finished.
	steps  []schemas.StepReport
	report *schemas.FileReport
}

var errSheetDamaged = errors.New("the sheet is damaged after its rows; open the workbook in a spreadsheet and save it again")

func (b *book) newSheet(shape *output.Shape, source *schemas.Workbook) (*sheet, error) {
	frame, isWhole := xmlscan.Parse(slices.Concat(source.Head, source.Tail))
	if !isWhole || !frame.Child("sheetData").Exists() {
		return nil, errSheetDamaged
	}
	s := &sheet{Shape: shape, book: b, source: source, frame: frame, before: readWidths(frame), cells: newCellWriter(&frame.Tag)}
	if b.annotating {
		s.drawing = s.loadDrawing()
		s.placeResults()
	} else {
		s.placeTable()
	}
	if s.block.Right >= worksheet.MaxColumns {
		return nil, fmt.Errorf("with the results there are more columns than the %d that a sheet holds; write a .csv file", worksheet.MaxColumns)
	}
	s.look = s.chooseLook()
	return s, nil
}

// Write holds the head back until the first rows, which show how wide the columns must be.
func (s *sheet) Write(rows []byte) (count int, err error) {
	if s.rows == nil {
		if err := s.writeHead(rows); err != nil {
			return 0, err
		}
	}
	return s.rows.Write(rows)
}

func (s *sheet) writeHead(firstRows []byte) (err error) {
	after := s.setWidths(firstRows)
	s.frame.Edit("dimension", func(size *xmlscan.Element) {
		// Some readers stop where this says, and it may have been wrong before.
		area, _ := worksheet.ParseArea(size.String("ref"))
		area = worksheet.Area{Top: 1, Right: max(area.Right, s.block.Right, len(s.source.Contents.Columns)-1), Bottom: max(area.Bottom, s.block.Bottom)}
		for _, column := range s.source.Contents.Columns {
			area.Bottom = max(area.Bottom, column.Bottom)
		}
		size.Set("ref", area.String())
	})
	if err := s.extendRanges(); err != nil {
		return err
	}
	s.moveDrawings(after)
	s.setUpPrinting(after)
	s.markPartedRows()
	s.promptCaptions()

	const hole = "<!--rows-->"
	s.frame.Edit("sheetData", func(rows *xmlscan.Element) { rows.Inner = []byte(hole) })
	text := s.frame.Bytes()
	var rows xmlscan.Tag
	rows.Seek(text, "sheetData")
	s.tail = text[rows.End+len(hole):]
	if s.rows, err = s.book.create(s.source.SheetPart); err == nil {
		_, err = s.rows.Write(text[:rows.End])
	}
	return err
}

// Finish ends the sheet, and with the last one the workbook.
func (s *sheet) Finish(run *schemas.Report, file *schemas.FileReport) error {
	if _, err := s.Write(nil); err != nil {
		return err
	}
	if _, err := s.rows.Write(s.tail); err != nil {
		return err
	}
	file.Notes = append(file.Notes, s.notes...)
	s.steps, s.report = run.Steps, file
	if s != s.book.sheets[len(s.book.sheets)-1] {
		return nil
	}
	return s.book.finish(run)
}

// promptCaptions names the results' system where no cell is free for that: when a header is selected, and on the printed page.
// A row of its own would move the user's, or be taken for a point.
func (s *sheet) promptCaptions() {
	// Excel takes a longer prompt or footer for damage.
	const longest = 240
	if s.captionLine != 0 || len(s.Layout.Captions) == 0 {
		return
	}
	var texts []string
	for i, caption := range s.Layout.Captions {
		texts = append(texts, caption.Text)
		cells := worksheet.Area{Left: s.columnOf(caption.Column), Top: s.headerLine, Right: s.block.Right, Bottom: s.headerLine}
		if i+1 < len(s.Layout.Captions) {
			cells.Right = s.columnOf(s.Layout.Captions[i+1].Column) - 1
		}
		if s.headerLine == 0 || s.Layout.Places != nil || s.hasValidation(cells) {
			continue
		}
		s.frame.Ensure("dataValidations", sheetOrder, func(list *xmlscan.Element) {
			list.Append(list.Markup(`<~dataValidation showInputMessage="1" promptTitle="Results" prompt="%s" sqref="%s"/>`,
				xmlscan.Escape(clip(caption.Text, longest)), cells))
			list.Set("count", fmt.Sprint(list.Count("dataValidation")))
		})
	}
	footer := strings.ReplaceAll(clip(worksheet.CaptionStart+strings.Join(texts, " / "), longest), "&", "&&")
	s.frame.Ensure("headerFooter", sheetOrder, func(margins *xmlscan.Element) {
		margins.Ensure("oddFooter", "oddHeader oddFooter", func(own *xmlscan.Element) {
			switch earlier := string(xmlscan.AppendText(nil, own.Inner)); {
			case earlier == "":
				own.Append(xmlscan.Escape("&L" + footer))
			case strings.HasPrefix(earlier, "&L"+worksheet.CaptionStart) && len(earlier)+len(footer) < longest:
				own.Append(xmlscan.Escape("; then " + strings.TrimPrefix(footer, worksheet.CaptionStart)))
			}
		})
	})
}

func (s *sheet) hasValidation(cells worksheet.Area) bool {
	for rule := range s.frame.Child("dataValidations").Children("dataValidation") {
		for reference := range strings.FieldsSeq(rule.String("sqref")) {
			if area, valid := worksheet.ParseArea(reference); valid && area.Overlaps(cells) {
				return true
			}
		}
	}
	return false
}

func clip(text string, length int) string {
	return strings.ToValidUTF8(text[:min(len(text), length)], "")
}
