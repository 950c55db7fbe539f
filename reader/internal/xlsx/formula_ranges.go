package xlsx

import (
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/schemas"
)

type rangeAt struct {
	sheet string
	worksheet.Area
}

type rangeContents struct {
	// isSound reports that all its formulas could be computed, and that it has no error value.
	isSound, hasNumberAsText bool
}

// look computes the formulas in the range that a formula on that sheet refers to.
func (c *calculator) look(sheet, reference string, depth int) rangeContents {
	at, isRange := c.resolve(sheet, reference)
	if !isRange {
		return rangeContents{}
	}
	if c.cellsRead += (at.Right - at.Left + 1) * (at.Bottom - at.Top + 1); c.cellsRead > maxCellsRead {
		c.isBeyond = true
		return rangeContents{}
	}
	contents, isKnown := c.ranges[at]
	if isKnown {
		return contents
	}
	contents.isSound = true
	for line := at.Top; line <= at.Bottom && contents.isSound; line++ {
		for column := at.Left; column <= at.Right && contents.isSound; column++ {
			c.lookAtCell(cellAt{at.sheet, column, line}, depth, &contents)
		}
	}
	if at.Top < at.Bottom {
		c.ranges[at] = contents
	}
	return contents
}

func (c *calculator) lookAtCell(at cellAt, depth int, contents *rangeContents) {
	name := schemas.CellName(at.column, at.line)
	formula, err := c.book.GetCellFormula(at.sheet, name)
	if err != nil || formula != "" {
		contents.isSound = err == nil && c.compute(at, depth+1).isSound
		return
	}
	// The sheet and the cell's name have just been accepted.
	switch kind, _ := c.book.GetCellType(at.sheet, name); kind {
	case excelize.CellTypeError:
		contents.isSound = false
	case excelize.CellTypeSharedString, excelize.CellTypeInlineString:
		text, _ := c.book.GetCellValue(at.sheet, name)
		contents.hasNumberAsText = contents.hasNumberAsText || notation.IsNumeric([]byte(text))
	}
}

// resolve takes a reference, or a name that stands for one. Another workbook's cells and a table's columns are neither.
func (c *calculator) resolve(sheet, reference string) (at rangeAt, isRange bool) {
	if _, isArea := worksheet.ParseArea(reference); !isArea && !strings.Contains(reference, "!") {
		if reference = c.meaningOf(sheet, reference); !strings.Contains(reference, "$") {
			return at, false
		}
	}
	if end := strings.LastIndexByte(reference, '!'); end >= 0 {
		sheet, reference = strings.ReplaceAll(strings.Trim(reference[:end], "'"), "''", "'"), reference[end+1:]
	}
	at.sheet = strings.ToLower(sheet)
	if at.Area, isRange = worksheet.ParseArea(reference); !isRange {
		return at, false
	}
	if at.Bottom == worksheet.MaxRows || at.Right == worksheet.MaxColumns-1 {
		used := c.sizeOf(at.sheet)
		at.Bottom, at.Right = max(min(at.Bottom, used.Bottom), at.Top), max(min(at.Right, used.Right), at.Left)
	}
	index, err := c.book.GetSheetIndex(at.sheet)
	return at, err == nil && index >= 0
}

// meaningOf gives what a name refers to, unless several have that name.
func (c *calculator) meaningOf(sheet, name string) (reference string) {
	for _, defined := range c.book.GetDefinedName() {
		if !strings.EqualFold(defined.Name, name) || defined.Scope != "Workbook" && !strings.EqualFold(defined.Scope, sheet) {
			continue
		}
		if reference != "" {
			return ""
		}
		reference = defined.RefersTo
	}
	return reference
}

func (c *calculator) sizeOf(sheet string) worksheet.Area {
	size, isKnown := c.sizes[sheet]
	if !isKnown {
		// A sheet that cannot be read has no rows.
		rows, _ := c.book.GetRows(sheet)
		for _, row := range rows {
			size.Right = max(size.Right, len(row))
		}
		size.Bottom = len(rows)
		c.sizes[sheet] = size
	}
	return size
}
