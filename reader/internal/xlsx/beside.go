package xlsx

import (
	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/schemas"
)

// columnsBeside finds those that are level with the table and seem to be no part of it. Another Excel table certainly is not.
// A block beyond an empty column may not be, if it ends before the table does.
func columnsBeside(table *extent.Table, contents *worksheet.Contents) map[int]schemas.Severity {
	beside := map[int]schemas.Severity{}
	if table.LastKey() < 0 {
		return beside
	}
	mark := func(block worksheet.Area, severity schemas.Severity) {
		for column := block.Left; column <= block.Right && !table.HasKeyIn(block); column++ {
			beside[column] = severity
		}
	}
	columns := contents.Columns
	for first := 0; first < len(columns); first++ {
		block := worksheet.Area{Left: first}
		for ; first < len(columns) && columns[first].InKeyRows; first++ {
			block.Right, block.Bottom = first, max(block.Bottom, columns[first].Bottom)
		}
		if block.Bottom != 0 && block.Bottom < contents.LastPoint {
			mark(block, schemas.Doubt)
		}
	}
	for _, list := range contents.Lists {
		if list.SharesRows(contents.Key) {
			mark(list.Area, schemas.Blocking)
		}
	}
	return beside
}
