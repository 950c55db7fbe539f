package cli_test

import (
	"encoding/xml"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// This file checks what Excel takes for damage and LibreOffice passes over.

// node is an element as encoding/xml reads it.
type node struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []node     `xml:",any"`
	Text       string     `xml:",chardata"`
}

func parsePart(t *testing.T, text string) (root node) {
	t.Helper()
	must(t, xml.Unmarshal([]byte(text), &root))
	return root
}

func (n node) attribute(name string) string {
	for _, attribute := range n.Attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

func (n node) whole(name string) int {
	value, _ := strconv.Atoi(n.attribute(name))
	return value
}

// all finds the descendants along a path of names.
func (n node) all(path ...string) (found []node) {
	if len(path) == 0 {
		return []node{n}
	}
	for _, child := range n.Children {
		if child.XMLName.Local == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

func (n node) first(path ...string) node { return append(n.all(path...), node{})[0] }

// The order of children in ECMA-376, part 1, annex A.2.
var childOrder = map[string]string{
	"styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst",
	"workbook":   "fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr extLst",
	"worksheet": `sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges scenarios autoFilter
		sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks printOptions
		pageMargins pageSetup headerFooter rowBreaks colBreaks drawing legacyDrawing tableParts extLst`,
}

// validBook opens an output after checking the order of its elements, its counts and its references to styles.
func validBook(t *testing.T, path string) *excelize.File {
	t.Helper()
	roots := map[string][]node{}
	for name, content := range partsOf(t, path) {
		if strings.HasSuffix(name, ".xml") {
			root := parsePart(t, content)
			roots[root.XMLName.Local] = append(roots[root.XMLName.Local], root)
			checkOrder(t, name, root)
		}
	}
	if len(roots["styleSheet"]) != 1 {
		t.Fatalf("there are %d parts with styles", len(roots["styleSheet"]))
	}
	styles := roots["styleSheet"][0]
	checkStyles(t, styles)
	for _, sheet := range roots["worksheet"] {
		for _, cell := range sheet.all("sheetData", "row", "c") {
			if cell.whole("s") >= len(styles.first("cellXfs").Children) {
				t.Errorf("%s has the style %d, which is not there", cell.attribute("r"), cell.whole("s"))
			}
		}
	}
	return openBook(t, path)
}

func checkOrder(t *testing.T, part string, root node) {
	t.Helper()
	order, last := strings.Fields(childOrder[root.XMLName.Local]), -1
	for _, child := range root.Children {
		name := child.XMLName.Local
		if len(order) == 0 || name == "AlternateContent" {
			continue
		}
		position := slices.Index(order, name)
		if position < last || position == last && name != "conditionalFormatting" {
			t.Errorf("in %s, %s is out of order", part, name)
		}
		last = position
	}
}

// checkStyles counts an item that has alternatives once, as a reader does.
func checkStyles(t *testing.T, styles node) {
	t.Helper()
	for _, list := range styles.Children {
		if list.attribute("count") != "" && list.whole("count") != len(list.Children) {
			t.Errorf("%s says %d, and has %d", list.XMLName.Local, list.whole("count"), len(list.Children))
		}
	}
	for _, style := range styles.all("cellXfs", "xf") {
		for attribute, list := range map[string]string{"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"} {
			if style.whole(attribute) >= len(styles.first(list).Children) {
				t.Errorf("a style has %s %d, which is not there", attribute, style.whole(attribute))
			}
		}
	}
}

const mainNamespace = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`

func TestStylesStayValid(t *testing.T) {
	const alternatives = `xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"`
	either := func(item string) string {
		return `<mc:AlternateContent><mc:Choice Requires="mc">` + item + `</mc:Choice><mc:Fallback>` + item + `</mc:Fallback></mc:AlternateContent>`
	}
	parts := partsOf(t, bookOf(t, [][]string{{"id", "lat", "lon"}, {"A", "46", "-63"}, {"B", "x", "-63"}}))
	for name, styles := range map[string]string{
		"empty":             "",
		"a declaration":     `<?xml version="1.0"?>`,
		"self-closed":       `<styleSheet ` + mainNamespace + `/>`,
		"self-closed lists": `<styleSheet ` + mainNamespace + `><numFmts count="0"/><fonts/><fills count="0"/><cellXfs count="7"/><dxfs/></styleSheet>`,
		"only a late list":  `<styleSheet ` + mainNamespace + `><dxfs count="1"><dxf><numFmt numFmtId="164" formatCode="0.0"/><font/></dxf></dxfs></styleSheet>`,
		"alternatives": `<styleSheet ` + mainNamespace + ` ` + alternatives + `><fonts count="2"><font/>` + either(`<font><b/></font>`) +
			`</fonts><cellXfs count="2"><xf/>` + either(`<xf fontId="1"/>`) + `</cellXfs></styleSheet>`,
	} {
		t.Run(name, func(t *testing.T) {
			parts["xl/styles.xml"] = styles
			_, output := annotate(t, write(t, "in.xlsx", zipped(t, parts)), 3)
			validBook(t, output)
			after := partsOf(t, output)
			own := parsePart(t, after["xl/styles.xml"])
			easting := parsePart(t, after["xl/worksheets/sheet1.xml"]).all("sheetData", "row")[1].Children[3]
			format := own.first("cellXfs").Children[easting.whole("s")].attribute("numFmtId")
			if !slices.ContainsFunc(own.all("numFmts", "numFmt"), func(n node) bool {
				return n.attribute("numFmtId") == format && n.attribute("formatCode") == "0.0000"
			}) {
				t.Errorf("the easting has the format %q in %s", format, after["xl/styles.xml"])
			}
		})
	}
}

func TestATemplateBecomesAWorkbook(t *testing.T) {
	parts := partsOf(t, bookOf(t, [][]string{{"id", "lat", "lon"}, {"A", "46", "-63"}}))
	parts["[Content_Types].xml"] = strings.Replace(parts["[Content_Types].xml"], "sheet.main", "template.main", 1)
	input := write(t, "form.xltx", zipped(t, parts))
	trigpoint(t, "", "convert", input, "--from", "4326", "--to", "32620").exits(0)
	types := partsOf(t, strings.Replace(input, ".xltx", ".out.xlsx", 1))["[Content_Types].xml"]
	if contains(t, types, "spreadsheetml.sheet.main+xml"); strings.Contains(types, "template") {
		t.Errorf("it is still a template: %s", types)
	}
}
