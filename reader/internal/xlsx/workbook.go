// Package xlsx streams the rows of a worksheet.
package xlsx

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// maxUnpackedBytes limits a whole workbook. A full sheet of 50 columns is about 2 GiB.
const maxUnpackedBytes = 4 << 30

type sheet struct {
	name, part string
	hidden     bool
}

// workbook holds what is needed to read any of a workbook's sheets.
type workbook struct {
	schemas.Workbook
	sheets      []sheet
	stringsPart string
	strings     sharedStrings
	styles      []style
	date1904    bool
	// hasPlaceholders reports a writer that left its formulas to be computed when the workbook is opened.
	hasPlaceholders bool
	formulas        *formulas
	// names has each under its spelling in lower case.
	names map[string][]definedName
}

// Open finds the sheets that the settings ask for, and the table in each. Unless several may be taken, it is one.
func Open(file io.ReaderAt, size int64, options *schemas.Reading, wanted Wanted) (tables []*extent.Opened, err error) {
	book, err := loadWorkbook(file, size)
	if err != nil {
		return nil, err
	}
	chosen, err := book.chooseSheets(options, wanted)
	if err != nil {
		return nil, err
	}
	for _, s := range chosen.sheets {
		opened, err := book.openTable(s)
		if err != nil && len(chosen.sheets) > 1 {
			return nil, schemas.InSheet(s.name, err)
		} else if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", s.name, err)
		}
		tables = append(tables, opened)
	}
	first := tables[0]
	first.Notes, first.Table.Doubts = append(first.Notes, chosen.notes...), append(first.Table.Doubts, chosen.doubts...)
	return tables, nil
}

func (b *workbook) openTable(s surveyed) (*extent.Opened, error) {
	own := b.Workbook
	own.SheetName, own.SheetPart = s.name, s.part
	table, chooseErr := s.survey.Choose()
	// A sheet that is damaged, or beyond a limit, should be called that.
	width, err := b.measure(s.sheet, table, &own)
	if err = cmp.Or(err, chooseErr); err != nil {
		return nil, err
	}
	content, err := b.openRows(s.part)
	if err != nil {
		return nil, err
	}
	notes, doubts := b.formulas.describe(s.name)
	opened := &extent.Opened{
		Form: fmt.Sprintf("sheet %q", s.name), Notes: notes, Frame: table.Frame, EndKnown: true,
		Stream: &content.Stream, NewScanner: func() rows.Scanner { return b.newScanner(s.name) }, Closer: content,
	}
	opened.Table.Workbook = &own
	opened.Table.Traits = schemas.Traits{Format: schemas.XLSX, Typed: true, Sheet: s.name, Sheets: b.SheetNames}
	table.Describe(&opened.Table, width)
	opened.Table.Beside = columnsBeside(table, own.Contents)
	opened.Table.Doubts = append(opened.Table.Doubts, doubts...)
	return opened, nil
}

func loadWorkbook(file io.ReaderAt, size int64) (*workbook, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("the workbook is damaged or was not copied whole; save or copy it again")
	}
	archive.RegisterDecompressor(zip.Deflate, func(packed io.Reader) io.ReadCloser { return flate.NewReader(packed) })
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, maxUnpackedBytes+1); unpacked > maxUnpackedBytes {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d GiB; save the points as CSV", maxUnpackedBytes>>30)
		}
	}
	book := &workbook{Workbook: schemas.Workbook{Archive: archive}, names: map[string][]definedName{}}
	book.formulas = newFormulas(book)
	root, _ := xmlscan.ReadRelationships(archive, "")
	book.WorkbookPart = root.OfKind("officeDocument")
	if !strings.HasSuffix(book.WorkbookPart, ".xml") || strings.HasPrefix(book.WorkbookPart, "word/") {
		return nil, errors.New("it is not an .xlsx workbook (it may be .ods, .xlsb, .numbers or .zip); " +
			"open it and use File > Save As to save it as an Excel Workbook (.xlsx)")
	}
	if err := book.listSheets(); err != nil {
		return nil, err
	}
	if err := book.loadStyles(); err != nil {
		return nil, err
	}
	return book, book.loadStrings()
}

func (b *workbook) listSheets() error {
	related, err := xmlscan.ReadRelationships(b.Archive, b.WorkbookPart)
	if err != nil {
		return err
	}
	b.StylesPart, b.stringsPart = related.OfKind("styles"), related.OfKind("sharedStrings")
	worksheets := map[string]string{}
	for _, r := range related {
		if r.Kind == "worksheet" {
			worksheets[r.ID] = r.Part
		}
	}
	document, err := xmlscan.ReadPart(b.Archive, b.WorkbookPart)
	for tag := new(xmlscan.Tag); tag.Next(document); {
		switch {
		case tag.Opens("workbookPr"):
			b.date1904 = b.date1904 || tag.Flag("date1904")
		case tag.Opens("calcPr"):
			b.hasPlaceholders = tag.Flag("fullCalcOnLoad")
		case tag.Opens("definedName"):
			name, defined := strings.ToLower(tag.String("name")), definedName{sheet: int(tag.Float("localSheetId", -1))}
			defined.meaning = string(xmlscan.AppendText(nil, tag.Content(document)))
			b.names[name] = append(b.names[name], defined)
		case tag.Opens("sheet"):
			b.SheetNames = append(b.SheetNames, tag.String("name"))
			if part := worksheets[tag.String("id")]; part != "" {
				b.sheets = append(b.sheets, sheet{tag.String("name"), part, strings.HasSuffix(tag.String("state"), "idden")})
			}
		}
	}
	if err == nil && len(b.sheets) == 0 {
		return errors.New("the workbook has no worksheets")
	}
	return err
}
