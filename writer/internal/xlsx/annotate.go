package xlsx

import (
	"bytes"
	"slices"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// annotate copies the user's row, with our cells in place of the empty ones in our columns.
func (e *sheetEncoder) annotate(dst []byte, row *schemas.Row, result *schemas.Result) []byte {
	if row.Line < e.block.Top || row.Line > e.block.Bottom && row.Kind == schemas.Passive {
		return append(dst, row.Raw...)
	}
	if row.Line == e.table.Top && e.captionLine != 0 && !e.source.Contents.HasAbove {
		e.setLine(e.captionLine)
		dst = append(e.appendCaptions(e.appendRowStart(dst), &schemas.Row{}), e.endRow...)
	}
	var tag xmlscan.Tag
	tag.Next(row.Raw)
	// The spans are a hint about the row's width, which no longer holds.
	dst = append(xmlscan.AppendWithout(append(dst, e.startRow...), tag.Attributes, "spans"), '>')
	end := tag.End
	if len(row.Cells) > 0 {
		end = int(row.Cells[len(row.Cells)-1].End)
	}
	startOf := func(column int) int {
		if column < len(row.Cells) {
			return int(row.Cells[column].Start)
		}
		return end
	}
	dst = append(dst, row.Raw[tag.End:startOf(e.block.Left)]...)
	e.setLine(row.Line)
	if row.Line == e.captionLine {
		dst = e.appendCaptions(dst, row)
	} else {
		dst = e.appendBlock(dst, row, result)
	}
	if dst = append(dst, row.Raw[startOf(e.block.Right+1):]...); tag.Empty {
		dst = append(dst, e.endRow...)
	}
	return dst
}

// appendCaptions keeps the look of the row's other cells.
func (e *sheetEncoder) appendCaptions(dst []byte, row *schemas.Row) []byte {
	for i, place := range e.order {
		at := slices.IndexFunc(e.Layout.Captions, func(c schemas.Caption) bool { return place.IsResult && c.Column == place.Index })
		if at >= 0 {
			dst = e.appendCell(dst, e.letters[i], e.look.caption, []byte(worksheet.CaptionStart+e.Layout.Captions[at].Text), true)
		} else {
			dst = e.appendCell(dst, e.letters[i], e.styleIn(row, e.block.Left+i), nil, false)
		}
	}
	return dst
}

// appendBlock writes our cells of one row. Those of a row that is no point only carry on its rules and its colour.
func (e *sheetEncoder) appendBlock(dst []byte, row *schemas.Row, result *schemas.Result) []byte {
	contents := e.source.Contents
	style, isHeader := e.styleIn(row, contents.Key.Left), e.isHeader(row)
	results := e.look.results[max(slices.Index(contents.KeyStyles, style), 0)]
	for i, place := range e.order {
		switch {
		case isHeader:
			dst = e.appendCell(dst, e.letters[i], style, []byte(e.headerOf(i, place)), true)
		case !place.IsResult:
			dst = e.appendCopy(dst, e.letters[i], row, place.Index)
		case row.Kind == schemas.Data:
			dst = e.appendResult(dst, e.letters[i], place.Index, results, result)
		default:
			dst = e.appendCell(dst, e.letters[i], style, nil, false)
		}
	}
	return dst
}

// isHeader also reports one that is repeated further down, and that of an Excel table.
func (e *sheetEncoder) isHeader(row *schemas.Row) bool {
	if row.Kind == schemas.Header || slices.Contains(e.listHeaders, row.Line) {
		return true
	}
	key, header := e.source.Contents.Key.Left, e.Table.HeaderRow
	return row.Kind == schemas.Passive && header != nil && len(row.Cell(key).Text) > 0 && bytes.Equal(row.Cell(key).Text, header.Cell(key).Text)
}

// appendCopy repeats a cell as it is stored and shown, so that a formula can compare the two.
func (e *sheetEncoder) appendCopy(dst []byte, letters string, row *schemas.Row, column int) []byte {
	cell := row.Cell(column)
	raw := row.Raw[cell.Start:cell.End]
	var tag xmlscan.Tag
	tag.Next(raw)
	content, isText := cell.Text, cell.Kind != schemas.Number
	if kind := string(tag.Attribute("t")); isText && (kind == "" || kind == "n") && tag.Seek(raw, "v") {
		content, isText = tag.Content(raw), false
	}
	return e.appendCell(dst, letters, e.styleIn(row, column), content, isText)
}
