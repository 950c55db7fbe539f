package reader

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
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
	// kinds gives the kind of a numeric cell by its style.
	kinds    []schemas.CellKind
	date1904 bool
}

func openWorkbook(file io.ReaderAt, size int64, options *schemas.Reading) (*Source, error) {
	book, err := loadWorkbook(file, size)
	if err != nil {
		return nil, err
	}
	chosen, found, err := book.chooseSheet(options)
	if err != nil {
		return nil, err
	}
	book.SheetName, book.SheetPart = chosen.name, chosen.part
	width, err := book.measure()
	if err != nil {
		return nil, fmt.Errorf("sheet %q: %w", chosen.name, err)
	}
	source := &Source{Table: schemas.Table{Workbook: &book.Workbook}, newScanner: book.newScanner}
	if source.frame, err = found.describe(&source.Table, width); err != nil {
		return nil, fmt.Errorf("sheet %q: %w", chosen.name, err)
	}
	rows, err := book.openRows(chosen.part)
	if err != nil {
		return nil, err
	}
	source.stream, source.closers = &rows.stream, []io.Closer{rows}
	source.Form = fmt.Sprintf("sheet %q; %s", chosen.name, source.frame)
	return source, nil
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
	book := &workbook{Workbook: schemas.Workbook{Archive: archive}}
	root, _ := book.relationships("")
	book.WorkbookPart = root.ofType("officeDocument")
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

type relationship struct{ id, kind, part string }

type relationships []relationship

func (b *workbook) relationships(owner string) (found relationships, err error) {
	document, err := xmlscan.ReadPart(b.Archive, xmlscan.RelationshipsPart(owner))
	for tag := new(xmlscan.Tag); tag.Seek(document, "Relationship"); {
		part, absolute := strings.CutPrefix(tag.String("Target"), "/")
		if !absolute {
			part = path.Join(path.Dir(owner), part)
		}
		found = append(found, relationship{tag.String("Id"), path.Base(tag.String("Type")), part})
	}
	return found, err
}

func (list relationships) ofType(kind string) string {
	for _, r := range list {
		if r.kind == kind {
			return r.part
		}
	}
	return ""
}

func (b *workbook) listSheets() error {
	related, err := b.relationships(b.WorkbookPart)
	if err != nil {
		return err
	}
	b.StylesPart, b.stringsPart = related.ofType("styles"), related.ofType("sharedStrings")
	worksheets := map[string]string{}
	for _, r := range related {
		if r.kind == "worksheet" {
			worksheets[r.id] = r.part
		}
	}
	document, err := xmlscan.ReadPart(b.Archive, b.WorkbookPart)
	for tag := new(xmlscan.Tag); tag.Next(document); {
		switch {
		case tag.Opens("workbookPr"):
			if value, err := strconv.ParseBool(tag.String("date1904")); err == nil {
				b.date1904 = value
			}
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

// chooseSheet takes the one sheet that looks most like a table of points.
func (b *workbook) chooseSheet(options *schemas.Reading) (sheet, *survey, error) {
	candidates, err := b.requestedSheets(options.Sheet)
	if err != nil {
		return sheet{}, nil, err
	}
	var best []sheet
	var bestSurvey *survey
	bestRank := -1
	for _, candidate := range candidates {
		rows, err := b.firstRows(candidate.part)
		if err != nil {
			return sheet{}, nil, fmt.Errorf("sheet %q: %w", candidate.name, err)
		}
		found := newSurvey(rows, options)
		rank := found.likelihood(candidate.hidden)
		if rank > bestRank {
			best, bestSurvey, bestRank = nil, found, rank
		}
		if rank == bestRank {
			best = append(best, candidate)
		}
	}
	if len(best) > 1 && bestRank > 0 {
		return sheet{}, nil, fmt.Errorf("the sheets %s could each hold the points; choose one with --sheet NAME", quotedNames(best))
	}
	return best[0], bestSurvey, nil
}

// likelihood ranks sheets: a known header over numbers, then one alone, then numbers alone. Visible sheets win ties.
func (s *survey) likelihood(hidden bool) int {
	rank := 0
	if s.headerScore > 0 {
		rank += 4
	}
	if s.dataRows > 0 {
		rank += 2
	}
	if rank > 0 && !hidden {
		rank++
	}
	return rank
}

func (b *workbook) requestedSheets(name string) ([]sheet, error) {
	if name == "" {
		return b.sheets, nil
	}
	if i := slices.IndexFunc(b.sheets, func(s sheet) bool { return strings.EqualFold(s.name, name) }); i >= 0 {
		return b.sheets[i : i+1], nil
	}
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(b.sheets) {
		return b.sheets[position-1 : position], nil
	}
	return nil, fmt.Errorf("it has no sheet %q; give --sheet one of %s", name, quotedNames(b.sheets))
}

func quotedNames(sheets []sheet) string {
	names := make([]string, len(sheets))
	for i, s := range sheets {
		names[i] = strconv.Quote(s.name)
	}
	return strings.Join(names, ", ")
}
