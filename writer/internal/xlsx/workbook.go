// Package xlsx writes workbooks.
package xlsx

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/output"
)

// book streams the sheets that get results, edits the few small parts that describe them, and copies all others
// as they are. Editing the workbook in memory, as excelize does, takes 10 KiB a row. A new workbook is an empty
// one that is filled in the same way.
type book struct {
	*schemas.Workbook
	// annotating is set when the workbook is the user's own.
	annotating bool
	out        *zip.Writer
	sheets     []*sheet
	styles     *styleSheet
	// index is the part that lists the sheets and the defined names.
	index *xmlscan.Document
	// edited has the other parts that are to be written in place of the input's, and replaced all those that have been.
	edited   map[string]*xmlscan.Document
	replaced map[*zip.File]bool
}

// New starts a workbook with one table.
func New(out io.Writer, shape *output.Shape) (output.Sink, error) {
	sinks, err := NewSheets(out, []*output.Shape{shape})
	if err != nil {
		return nil, err
	}
	return sinks[0], nil
}

// NewSheets starts a workbook: the input's own with results added, or a new one. The tables are
// sheets of one input, and are written in turn. Finishing the last completes the workbook.
func NewSheets(out io.Writer, shapes []*output.Shape) (sinks []output.Sink, err error) {
	b := &book{Workbook: shapes[0].Table.Workbook, out: zip.NewWriter(out), edited: map[string]*xmlscan.Document{}, replaced: map[*zip.File]bool{}}
	b.out.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, 2) })
	var sources []*schemas.Workbook
	for _, shape := range shapes {
		sources = append(sources, shape.Table.Workbook)
	}
	// Replacing columns would break the formulas and tables that refer to them.
	if b.annotating = b.Workbook != nil && shapes[0].Layout.Places == nil; !b.annotating {
		sources = emptyWorkbook(shapes)
		b.Workbook = sources[0]
	}
	if b.index, err = xmlscan.ReadDocument(b.Archive, b.WorkbookPart); err != nil {
		return nil, err
	}
	if b.styles, err = b.loadStyles(); err != nil {
		return nil, err
	}
	for i, shape := range shapes {
		s, err := b.newSheet(shape, sources[i])
		if err != nil {
			return nil, err
		}
		b.sheets, sinks = append(b.sheets, s), append(sinks, s)
	}
	// Programs that guess a file's type expect this part first.
	return sinks, b.writeContentTypes()
}

func (b *book) create(name string) (io.Writer, error) {
	// 1 January 1980, the first date that a zip file can hold, keeps the output the same from run to run.
	const earliestDate = 1<<5 | 1
	b.replaced[xmlscan.FindPart(b.Archive, name)] = true
	return b.out.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, ModifiedDate: earliestDate}) //nolint:staticcheck // Modified would add an extra field.
}

func (b *book) writePart(name string, text []byte) error {
	part, err := b.create(name)
	if err == nil {
		_, err = part.Write(text)
	}
	return err
}

const (
	contentTypesPart = "[Content_Types].xml"
	contentTypeStem  = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// beside names a new part next to the workbook's own, under a name that is free.
func (b *book) beside(stem string) (part, relative string) {
	for number := 1; ; number++ {
		relative = fmt.Sprintf("%s%d.xml", stem, number)
		if part = path.Join(path.Dir(b.WorkbookPart), relative); xmlscan.FindPart(b.Archive, part) == nil {
			return part, relative
		}
	}
}

const summaryStem, stylesStem = "worksheets/sheet", "styles"

// fromTemplate gives the content type of a workbook for that of its template, which Excel refuses under the name .xlsx.
var fromTemplate = strings.NewReplacer("spreadsheetml.template.main", "spreadsheetml.sheet.main", "template.macroEnabled.main", "sheet.macroEnabled.main")

func (b *book) writeContentTypes() error {
	types, err := xmlscan.ReadDocument(b.Archive, contentTypesPart)
	if err != nil {
		return err
	}
	types.Inner = []byte(fromTemplate.Replace(string(types.Inner)))
	declare := func(stem, kind string) {
		part, _ := b.beside(stem)
		if !strings.Contains(string(types.Inner), `"/`+part+`"`) {
			types.Append(types.Markup(`<~Override PartName="/%s" ContentType="%s%s+xml"/>`, part, contentTypeStem, kind))
		}
	}
	declare(summaryStem, "worksheet")
	if b.StylesPart == "" {
		declare(stylesStem, "styles")
	}
	return b.writePart(contentTypesPart, types.Bytes())
}

// finish adds the sheet that says what was done, and the rest of the parts.
func (b *book) finish(run *schemas.Report) error {
	relationshipsPart := xmlscan.RelationshipsPart(b.WorkbookPart)
	relationships, err := xmlscan.ReadDocument(b.Archive, relationshipsPart)
	if err != nil {
		return err
	}
	summaryPart, summaryTarget := b.beside(summaryStem)
	b.listSummary(relate(relationships, "worksheet", summaryTarget))
	newStyles, stylesTarget := b.beside(stylesStem)
	if b.StylesPart == "" {
		isListed := false
		relationships.Edit("Relationship", func(lost *xmlscan.Element) {
			if strings.HasSuffix(lost.String("Type"), "/styles") {
				lost.Set("Target", stylesTarget)
				isListed = true
			}
		})
		if !isListed {
			relate(relationships, "styles", stylesTarget)
		}
	}
	b.edited[relationshipsPart], b.edited[b.WorkbookPart], b.edited[cmp.Or(b.StylesPart, newStyles)] = relationships, b.index, b.styles.Document
	err = b.writePart(summaryPart, b.summarySheet(run))
	b.styles.flush()
	for _, name := range slices.Sorted(maps.Keys(b.edited)) {
		err = cmp.Or(err, b.writePart(name, b.edited[name].Bytes()))
	}
	for _, part := range b.Archive.File {
		if err == nil && !b.replaced[part] && !strings.HasSuffix(part.Name, "/") {
			err = b.out.Copy(part)
		}
	}
	if err != nil {
		return err
	}
	return b.out.Close()
}

// relate adds a relationship in the namespace that the workbook uses, which is another in strict OOXML.
func relate(list *xmlscan.Document, kind, target string) (id string) {
	var namespace string
	taken := map[string]bool{}
	for relationship := range list.Children("Relationship") {
		if stem, isSheet := strings.CutSuffix(relationship.String("Type"), "/worksheet"); isSheet {
			namespace = stem
		}
		taken[relationship.String("Id")] = true
	}
	for number := len(taken) + 1; id == "" || taken[id]; number++ {
		id = fmt.Sprint("rId", number)
	}
	list.Append(list.Markup(`<~Relationship Id="%s" Type="%s/%s" Target="%s"/>`, id, xmlscan.Escape(namespace), kind, target))
	return id
}

// listSummary adds our sheet last, so that no other's position changes.
func (b *book) listSummary(relationshipID string) {
	name := "Trigpoint"
	for number := 2; slices.ContainsFunc(b.SheetNames, func(taken string) bool { return strings.EqualFold(taken, name) }); number++ {
		name = fmt.Sprint("Trigpoint ", number)
	}
	b.index.Edit("sheets", func(list *xmlscan.Element) {
		sheetID := 1
		for listed := range list.Children("sheet") {
			sheetID = max(sheetID, listed.Int("sheetId")+1)
		}
		// The first sheet shows which prefix relationships have, and may be what declares it.
		var reference string
		for key, value, rest := xmlscan.NextAttribute(list.Child("sheet").Attributes); key != nil; key, value, rest = xmlscan.NextAttribute(rest) {
			if strings.HasSuffix(string(key), ":id") {
				reference += fmt.Sprintf(` %s="%s"`, key, relationshipID)
			} else if strings.HasPrefix(string(key), "xmlns:") {
				reference += fmt.Sprintf(` %s="%s"`, key, value)
			}
		}
		list.Append(list.Markup(`<~sheet name="%s" sheetId="%d"%s/>`, name, sheetID, reference))
	})
}
