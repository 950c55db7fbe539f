package xlsx

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
)

// What the names that Excel keeps for itself have in them. A custom view has a filter of its own.
const (
	filterName      = "_FilterDatabase"
	viewFilterName  = ".wvu.FilterData"
	printAreaName   = "_xlnm.Print_Area"
	printTitlesName = "_xlnm.Print_Titles"
)

// indexOrder lists a workbook's children as ECMA-376 orders them, as far as its names.
const indexOrder = "fileVersion fileSharing workbookPr revisionPtr workbookProtection bookViews sheets functionGroups externalReferences definedNames"

// sheetReference finds a range with its sheet's name.
var sheetReference = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^('(?:[^']|'')*'|[^'!,()]+)!([$:\w]+)(?:,|$)`)
})

// position is the sheet's among all of the workbook's, which is how a name says where it holds.
func (s *sheet) position() int { return slices.Index(s.book.SheetNames, s.source.SheetName) }

// editName changes the ranges of each of this sheet's names of one kind, and reports whether
// it has any. A name that is a formula stays as it is.
func (s *sheet) editName(kind string, change func([]worksheet.Area) []worksheet.Area) (exists bool) {
	s.book.index.Edit("definedNames", func(names *xmlscan.Element) {
		names.Edit("definedName", func(name *xmlscan.Element) {
			isLocal := name.Attribute("localSheetId") != nil
			if !strings.Contains(name.String("name"), kind) || isLocal && name.Int("localSheetId") != s.position() {
				return
			}
			areas := s.areasIn(string(xmlscan.AppendText(nil, name.Inner)))
			if exists = exists || isLocal; areas == nil {
				return
			}
			if changed := change(slices.Clone(areas)); !slices.Equal(changed, areas) {
				name.Inner = []byte(s.referenceTo(changed))
			}
		})
	})
	return exists
}

// areasIn returns nil unless the text is a list of ranges on this sheet.
func (s *sheet) areasIn(text string) (areas []worksheet.Area) {
	for text = strings.TrimPrefix(strings.TrimSpace(text), "="); text != ""; {
		found := sheetReference().FindStringSubmatch(text)
		if found == nil {
			return nil
		}
		name := found[1]
		if name[0] == '\'' {
			name = strings.ReplaceAll(name[1:len(name)-1], "''", "'")
		}
		area, valid := worksheet.ParseArea(found[2])
		if !valid || !strings.EqualFold(name, s.source.SheetName) {
			return nil
		}
		areas, text = append(areas, area), text[len(found[0]):]
	}
	return areas
}

func (s *sheet) referenceTo(areas []worksheet.Area) string {
	var references []string
	for _, area := range areas {
		references = append(references, "'"+strings.ReplaceAll(s.source.SheetName, "'", "''")+"'!"+area.Absolute())
	}
	return xmlscan.Escape(strings.Join(references, ","))
}

func (s *sheet) defineName(name string, areas []worksheet.Area) {
	s.book.index.Ensure("definedNames", indexOrder, func(names *xmlscan.Element) {
		names.Append(names.Markup(`<~definedName name="%s" localSheetId="%d">%s</~definedName>`, name, s.position(), s.referenceTo(areas)))
	})
}
