package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
)

// sheetRows is a worksheet, open at its first row.
type sheetRows struct {
	rows.Stream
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
	opened := &sheetRows{Stream: rows.Stream{From: content, Size: size}, Closer: content}
	if err := opened.readHead(); err != nil {
		content.Close()
		return nil, err
	}
	return opened, nil
}

func (r *sheetRows) readHead() (err error) {
	for length := 16 << 10; length <= xmlscan.MaxPartBytes; length *= 2 {
		if r.Pending, err = r.Fill(r.Pending, length); err != nil {
			return err
		}
		if tag := new(xmlscan.Tag); tag.Seek(r.Pending, "sheetData") {
			r.head, r.Pending = bytes.Clone(r.Pending[:tag.End]), r.Pending[tag.End:]
			r.Cut = sheetCutter{[]byte("<" + string(tag.Prefix) + "row"), []byte("</" + string(tag.Prefix) + "sheetData")}.cut
			if tag.Empty {
				r.Cut = func([]byte, bool, int) (rows.Span, error) { return rows.Span{Last: true}, nil }
			}
			return nil
		}
		if r.AtEnd {
			return errSheetDamaged
		}
	}
	return errSheetExtras
}

type sheetCutter struct{ rowStart, rowsEnd []byte }

// cut is the cutter for a worksheet: whole rows end where the last one starts.
func (c sheetCutter) cut(data []byte, atEnd bool, line int) (rows.Span, error) {
	var whole rows.Span
	end := bytes.Index(data, c.rowsEnd)
	if end >= 0 {
		data = data[:end]
	} else if atEnd {
		return whole, errSheetDamaged
	}
	number, count := line, 0
	for tag := (xmlscan.Tag{}); ; count++ {
		gap := bytes.Index(data[tag.End:], c.rowStart)
		if tag.End += gap; gap < 0 || !tag.Next(data) {
			break
		}
		whole = rows.Span{Length: tag.Start, Lines: number - line, Records: count}
		number = rowNumber(&tag, number)
	}
	if end >= 0 {
		whole = rows.Span{Length: end, Lines: number - line, Records: count, Last: true}
	}
	return whole, nil
}

// rowNumber is optional in the file: without it, a row follows the one before.
func rowNumber(tag *xmlscan.Tag, previous int) int {
	if number := tag.Int("r"); number > 0 {
		return number
	}
	return previous + 1
}

func (b *workbook) firstRows(s sheet, depth rows.Depth) (rows.Sample, error) {
	content, err := b.openRows(s.part)
	if err != nil {
		return rows.Sample{}, err
	}
	defer content.Close()
	return content.Sample(b.newScanner(s.name), depth)
}
