package reader

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// sheetRows is a worksheet, open at its first row.
type sheetRows struct {
	stream
	io.Closer
	head []byte
}

var (
	errSheetDamaged = errors.New("the sheet is damaged; open the workbook in a spreadsheet and save it again")
	errSheetExtras  = fmt.Errorf("apart from its rows, the sheet is larger than the limit of %d MiB; copy the points to a new sheet", xmlscan.MaxPartBytes>>20)
)

func (b *workbook) openRows(part string) (*sheetRows, error) {
	content, size, err := xmlscan.OpenPart(b.Archive, part)
	if err != nil {
		return nil, err
	}
	rows := &sheetRows{stream: stream{from: content, size: size}, Closer: content}
	if err := rows.readHead(); err != nil {
		content.Close()
		return nil, err
	}
	return rows, nil
}

func (r *sheetRows) readHead() (err error) {
	for length := 16 << 10; length <= xmlscan.MaxPartBytes; length *= 2 {
		if r.pending, err = r.fill(r.pending, length); err != nil {
			return err
		}
		if tag := new(xmlscan.Tag); tag.Seek(r.pending, "sheetData") {
			r.head, r.pending = bytes.Clone(r.pending[:tag.End]), r.pending[tag.End:]
			r.cut = sheetCutter{[]byte("<" + string(tag.Prefix) + "row"), []byte("</" + string(tag.Prefix) + "sheetData")}.cut
			if tag.Empty {
				r.cut = func([]byte, bool, int) (span, error) { return span{last: true}, nil }
			}
			return nil
		}
		if r.atEnd {
			return errSheetDamaged
		}
	}
	return errSheetExtras
}

type sheetCutter struct{ rowStart, rowsEnd []byte }

// cut is the cutter for a worksheet: whole rows end where the last one starts.
func (c sheetCutter) cut(data []byte, atEnd bool, line int) (span, error) {
	var rows span
	end := bytes.Index(data, c.rowsEnd)
	if end >= 0 {
		data = data[:end]
	} else if atEnd {
		return rows, errSheetDamaged
	}
	number, count := line, 0
	for tag := (xmlscan.Tag{}); ; count++ {
		gap := bytes.Index(data[tag.End:], c.rowStart)
		if tag.End += gap; gap < 0 || !tag.Next(data) {
			break
		}
		rows = span{length: tag.Start, lines: number - line, records: count}
		number = rowNumber(&tag, number)
	}
	if end >= 0 {
		rows = span{length: end, lines: number - line, records: count, last: true}
	}
	return rows, nil
}

// rowNumber is optional in the file: without it, a row follows the one before.
func rowNumber(tag *xmlscan.Tag, previous int) int {
	if number := tag.Int("r"); number > 0 {
		return number
	}
	return previous + 1
}

func (b *workbook) firstRows(part string) ([]schemas.Row, error) {
	rows, err := b.openRows(part)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	first, err := rows.peek()
	if err != nil {
		return nil, err
	}
	return sample(b.newScanner(), first)
}

// measure reads the chosen sheet through, to keep its head and tail and to find
// the last column in use. The sheet's own statement of its size is often wrong,
// and results must never land on a user's cell.
func (b *workbook) measure() (width int, err error) {
	rows, err := b.openRows(b.SheetPart)
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	scanner := &sheetScanner{book: b}
	var batch schemas.Batch
	for err = rows.next(&batch, batchBytes); err == nil; err = rows.next(&batch, batchBytes) {
		if width, err = scanner.widest(&batch, width); err != nil {
			return 0, err
		}
	}
	if !errors.Is(err, io.EOF) {
		return 0, err
	}
	for b.Head, b.Tail = rows.head, rows.pending; !rows.atEnd; {
		if len(b.Tail) > xmlscan.MaxPartBytes {
			return 0, errSheetExtras
		}
		if b.Tail, err = rows.fill(b.Tail, len(b.Tail)+1<<20); err != nil {
			return 0, err
		}
	}
	for tag := new(xmlscan.Tag); tag.Seek(b.Tail, "mergeCell"); {
		_, corner, _ := bytes.Cut(tag.Attribute("ref"), []byte(":"))
		// A title merged across the whole sheet leaves no room beyond it, and needs none.
		if column, _ := xmlscan.CellPosition(corner); column < maxColumns-1 {
			width = max(width, column+1)
		}
	}
	return width, nil
}
