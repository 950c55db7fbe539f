package xlsx

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// measure reads a sheet through, to keep its head and tail and to find the end of its table and what stands
// around that. The sheet's own statement of its size is often wrong, and results must never land on a user's cell.
// With no table it only checks the sheet. It returns the number of columns up to the last in use.
func (b *workbook) measure(s sheet, table *extent.Table, into *schemas.Workbook) (width int, err error) {
	content, err := b.openRows(s.part)
	if err != nil {
		return 0, err
	}
	defer content.Close()
	m := &meter{book: b}
	if table != nil {
		m.start(table, b.listsOf(s))
		defer m.ending.Settle()
	}
	var batch schemas.Batch
	var row schemas.Row
	scanner := b.newScanner(s.name)
	for err == nil {
		if err = content.Next(&batch, rows.BatchBytes); err != nil {
			break
		}
		scanner.Reset(&batch)
		for found := true; found; {
			if found, err = scanner.Next(&row); found && table != nil {
				m.see(&row)
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		return 0, err
	}
	into.Head, into.Contents = content.head, &m.Contents
	into.Tail, err = content.readTail()
	return len(m.Columns), err
}

func (r *sheetRows) readTail() (tail []byte, err error) {
	for tail = r.Pending; err == nil && !r.AtEnd; {
		if len(tail) > xmlscan.MaxPartBytes {
			return nil, errSheetExtras
		}
		tail, err = r.Fill(tail, len(tail)+1<<20)
	}
	return tail, err
}

// listsOf finds a sheet's Excel tables. One that is damaged is left as it is.
func (b *workbook) listsOf(s sheet) (lists []worksheet.List) {
	related, _ := xmlscan.ReadRelationships(b.Archive, s.part)
	for _, r := range related {
		if r.Kind != "table" {
			continue
		}
		list, err := xmlscan.ReadDocument(b.Archive, r.Part)
		if err != nil {
			continue
		}
		if area, valid := worksheet.ParseArea(list.String("ref")); valid {
			kind := list.String("tableType")
			lists = append(lists, worksheet.List{
				Area: area, Part: r.Part, HasHeader: list.String("headerRowCount") != "0", HasTotals: list.Int("totalsRowCount") > 0,
				IsLinked: kind != "" && kind != "worksheet",
			})
		}
	}
	return lists
}

// meter gathers a sheet's contents row by row.
type meter struct {
	worksheet.Contents
	book   *workbook
	table  *extent.Table
	ending *extent.Ending
	// pending has the cells since the last row that is known to be the table's: they may yet be notes beneath it.
	pending map[int]int
}

func (m *meter) start(table *extent.Table, lists []worksheet.List) {
	key, first := max(table.LastKey(), 0), table.FirstLine()
	m.Key, m.Lists, m.pending = worksheet.Area{Left: key, Right: key, Top: first, Bottom: first}, lists, map[int]int{}
	for _, list := range lists {
		if list.Bottom < first {
			continue
		}
		if table.HasKeyIn(list.Area) && list.Top <= first {
			table.Declare(list.Bottom, list.HasTotals)
		}
		if list.Left <= key && key <= list.Right {
			m.Key.Top = min(m.Key.Top, list.Top)
		}
	}
	m.table, m.ending = table, table.NewEnding()
}

const (
	maxKeyStyles = 8
	// maxTextLength is as many characters as the widest column shows.
	maxTextLength = 255
)

func (m *meter) see(row *schemas.Row) {
	for _, list := range m.Lists {
		switch {
		case list.Top != row.Line || list.Top <= m.table.FirstLine() || !m.table.HasKeyIn(list.Area):
		// A later Excel table goes on with the points only if it has their header.
		case !list.HasHeader || m.table.RepeatsHeader(row):
			m.table.Declare(list.Bottom, list.HasTotals)
		// One that starts before any point has their units for its header.
		case m.LastPoint != 0:
			m.table.Exclude(list.Area)
		}
	}
	m.ending.See(row)
	if m.ending.LastLine == row.Line {
		m.Key.Bottom, m.LastPoint = max(m.Key.Bottom, row.Line), row.Line
		if style := styleOf(row, m.Key.Left); len(m.KeyStyles) < maxKeyStyles && !slices.Contains(m.KeyStyles, style) {
			m.KeyStyles = append(m.KeyStyles, style)
		}
	}
	for _, list := range m.Lists {
		if list.Overlaps(m.Key) {
			m.Key.Bottom = max(m.Key.Bottom, list.Bottom)
		}
	}
	isAbove := row.Line == m.Key.Top-1
	m.HasAbove = m.HasAbove || isAbove
	for column := range row.Cells {
		if cell := &row.Cells[column]; len(cell.Text) == 0 && cell.Kind == schemas.Text && !hasFormula(row, cell) {
			continue
		}
		m.Columns = append(m.Columns, make([]worksheet.Column, max(column+1-len(m.Columns), 0))...)
		if m.Columns[column].Bottom = row.Line; m.Columns[column].Top == 0 {
			m.Columns[column].Top = row.Line
		}
		switch length := m.runOn(row, column); {
		case isAbove:
			m.Above = append(m.Above, worksheet.Text{Column: column, Length: length})
		case row.Line > m.Key.Bottom:
			m.pending[column] = max(m.pending[column], length)
		case row.Line >= m.Key.Top:
			m.enter(column, length)
		}
	}
	if row.Line <= m.Key.Bottom && len(m.pending) > 0 {
		for column, length := range m.pending {
			m.enter(column, length)
		}
		clear(m.pending)
	}
}

func (m *meter) enter(column, length int) {
	m.Columns[column].InKeyRows, m.Columns[column].Longest = true, max(m.Columns[column].Longest, length)
}

// runOn is the length of text that is free to run on into the next cell.
func (m *meter) runOn(row *schemas.Row, column int) int {
	cell := &row.Cells[column]
	if cell.Kind != schemas.Text || len(row.Cell(column+1).Text) > 0 {
		return 0
	}
	if style := styleOf(row, column); style < len(m.book.styles) && m.book.styles[style].confines {
		return 0
	}
	return min(utf8.RuneCount(cell.Text), maxTextLength)
}

func hasFormula(row *schemas.Row, cell *schemas.Cell) bool {
	var tag xmlscan.Tag
	return bytes.IndexByte(row.Raw[cell.Start:cell.End], 'f') >= 0 && tag.Seek(row.Raw[cell.Start:cell.End], "f")
}

func styleOf(row *schemas.Row, column int) int {
	cell := row.Cell(column)
	return xmlscan.StyleOf(row.Raw[cell.Start:cell.End])
}
