package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

const (
	xmlDeclaration        = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	sheetNamespace        = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationshipNamespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageNamespace      = "http://schemas.openxmlformats.org/package/2006/"
)

// headerLineInNew is the header's row in a new workbook, or 0.
func headerLineInNew(s *output.Shape) int {
	switch {
	case s.Table.HeaderRow != nil:
		return s.Table.HeaderRow.Record
	case len(s.Table.Sample) > 0 && s.NeedsMadeUpHeader(&s.Table.Sample[0]):
		return s.Table.Sample[0].Record
	}
	return 0
}

// emptyHead starts a sheet that is frozen below its header.
func emptyHead(shape *output.Shape, isFirst bool) []byte {
	pane := ""
	if line := headerLineInNew(shape); line > 0 {
		pane = fmt.Sprintf(`<pane ySplit="%d" topLeftCell="A%d" activePane="bottomLeft" state="frozen"/>`, line, line+1)
	}
	return fmt.Appendf(nil, `%s<worksheet xmlns="%s"><sheetViews><sheetView tabSelected="%t" workbookViewId="0">%s</sheetView></sheetViews><sheetData>`,
		xmlDeclaration, sheetNamespace, isFirst, pane)
}

// emptyWorkbook has a sheet with no rows for each table. Several keep the names that they had, as far as a sheet can.
func emptyWorkbook(shapes []*output.Shape) (sheets []*schemas.Workbook) {
	book := schemas.Workbook{WorkbookPart: "xl/workbook.xml", StylesPart: "xl/styles.xml", Tail: []byte("</sheetData></worksheet>")}
	for _, shape := range shapes {
		book.SheetNames = append(book.SheetNames, sheetName(shape.Table.Sheet, book.SheetNames))
	}
	if len(shapes) == 1 {
		book.SheetNames[0] = "Points"
	}
	override := func(part, kind string) string {
		return `<Override PartName="/` + part + `" ContentType="` + contentTypeStem + kind + `+xml"/>`
	}
	relationship := func(id, kind, target string) string {
		return `<Relationship Id="` + id + `" Type="` + relationshipNamespace + "/" + kind + `" Target="` + target + `"/>`
	}
	types, related := override(book.WorkbookPart, "sheet.main")+override(book.StylesPart, "styles"), relationship("styles", "styles", "styles.xml")
	var listed string
	parts := [][2]string{{book.StylesPart, ""}}
	for i, name := range book.SheetNames {
		own, target := book, fmt.Sprintf("worksheets/sheet%d.xml", i+1)
		own.SheetName, own.SheetPart, own.Head = name, "xl/"+target, emptyHead(shapes[i], i == 0)
		types += override(own.SheetPart, "worksheet")
		related += relationship(fmt.Sprint("rId", i+1), "worksheet", target)
		listed += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, xmlscan.Escape(name), i+1)
		sheets, parts = append(sheets, &own), append(parts, [2]string{own.SheetPart, ""})
	}
	const relationships = xmlDeclaration + `<Relationships xmlns="` + packageNamespace + `relationships">`
	archive := pack(append(parts, [][2]string{
		{contentTypesPart, xmlDeclaration + `<Types xmlns="` + packageNamespace + `content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` + types + "</Types>"},
		{"_rels/.rels", relationships + relationship("rId1", "officeDocument", book.WorkbookPart) + "</Relationships>"},
		{"xl/_rels/workbook.xml.rels", relationships + related + "</Relationships>"},
		{book.WorkbookPart, xmlDeclaration + `<workbook xmlns="` + sheetNamespace + `" xmlns:r="` + relationshipNamespace + `">` +
			`<bookViews><workbookView/></bookViews><sheets>` + listed + `</sheets></workbook>`},
	}...))
	for _, s := range sheets {
		s.Archive = archive
	}
	return sheets
}

// sheetName makes a layer's name one that a sheet may have.
func sheetName(name string, taken []string) string {
	const longest = 31
	clean := []rune(strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`[]:*?/\`, r) {
			return '_'
		}
		return r
	}, cmp.Or(strings.Trim(name, "'"), "Points")))
	name = string(clean[:min(len(clean), longest)])
	for number := 2; slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }); number++ {
		suffix := fmt.Sprint(" ", number)
		name = string(clean[:min(len(clean), longest-len(suffix))]) + suffix
	}
	return name
}

// pack makes an archive of parts, each a name and a text. Writing to memory, and reading back what was written, cannot fail.
func pack(parts [][2]string) *zip.Reader {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, part := range parts {
		content, _ := archive.CreateHeader(&zip.FileHeader{Name: part[0]})
		_, _ = content.Write([]byte(part[1]))
	}
	_ = archive.Close()
	reader, _ := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	return reader
}
