package xlsx

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/efp"
	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/schemas"
)

// Limits on computing formulas, stated in docs/limits.md. The library holds the whole workbook in memory.
const (
	maxComputedBytes = 4 << 20
	// maxCellsRead bounds the time, since each formula reads the whole of each range that it names.
	maxCellsRead = 2_000_000
	// maxChain bounds the stack, where each formula needs the next.
	maxChain = 2000
)

// calculator computes the formulas that have no stored result. The library takes a faulty or circular
// precedent for zero, so a formula is computed only after all that it refers to have been.
type calculator struct {
	file    *io.SectionReader
	archive *zip.Reader

	mutex sync.Mutex
	// book is nil until a formula needs it, and stays so if the workbook is beyond a limit.
	book            *excelize.File
	tried, isBeyond bool
	results         map[cellAt]computed
	ranges          map[rangeAt]rangeContents
	sizes           map[string]worksheet.Area
	cellsRead       int
	// supplied counts the results that each sheet was given.
	supplied map[string]int
}

// cellAt has its sheet's name in lower case, as references may have it in any.
type cellAt struct {
	sheet        string
	column, line int
}

type computed struct {
	text                string
	isSound, isSupplied bool
}

// result gives a formula's value and its type as a sheet would store them.
func (c *calculator) result(sheet string, column, line int) (value, valueType []byte, isComputed bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.open() {
		return nil, nil, false
	}
	at := cellAt{strings.ToLower(sheet), column, line}
	found := c.compute(at, 0)
	if !found.isSound {
		return nil, nil, false
	}
	if !found.isSupplied {
		c.results[at] = computed{found.text, true, true}
		c.supplied[sheet]++
	}
	number, err := strconv.ParseFloat(found.text, 64)
	// The library gives text and numbers alike as text, but never writes a number as 007.
	if plain := strconv.FormatFloat(number, 'f', -1, 64); err == nil && (plain == found.text || strings.Contains(found.text, "E-")) {
		return []byte(plain), nil, true
	}
	return xmlscan.AppendEscaped(nil, []byte(found.text)), []byte("str"), true
}

func (c *calculator) open() bool {
	if c.tried {
		return c.book != nil
	}
	c.tried = true
	var size uint64
	for _, part := range c.archive.File {
		if strings.HasSuffix(part.Name, ".xml") {
			size += part.UncompressedSize64
		} else {
			// Pictures are held as they are, and cells take far more memory than their text.
			size += part.UncompressedSize64 / 16
		}
	}
	if c.isBeyond = size > maxComputedBytes; c.isBeyond {
		return false
	}
	c.results, c.ranges, c.sizes, c.supplied = map[cellAt]computed{}, map[rangeAt]rangeContents{}, map[string]worksheet.Area{}, map[string]int{}
	// A workbook that the library cannot open has its formulas rejected one by one.
	if book, err := excelize.OpenReader(c.file, excelize.Options{RawCellValue: true}); err == nil {
		c.book = book
	}
	return c.book != nil
}

// notes says what was done for a sheet, once it has been read through.
func (c *calculator) notes(sheet string) []string {
	if c.supplied[sheet] == 0 {
		return nil
	}
	return []string{fmt.Sprintf("formulas with no stored result were computed here: %d", c.supplied[sheet])}
}

// doubts names the limit that has kept formulas from being computed.
func (c *calculator) doubts() []string {
	if !c.isBeyond {
		return nil
	}
	return []string{fmt.Sprintf("formulas with no stored result are computed only within the limits of %d MiB of unpacked "+
		"workbook and %d million cells read, and this one is beyond them; save it from a spreadsheet first", maxComputedBytes>>20, maxCellsRead/1_000_000)}
}

// compute takes a cell that has a formula. While it is at work the cell is unsound, which ends a circle.
func (c *calculator) compute(at cellAt, depth int) (found computed) {
	found, isKnown := c.results[at]
	if isKnown || depth > maxChain {
		return found
	}
	c.results[at] = computed{}
	defer func() {
		// The library panics on some formulas that it cannot parse.
		if recover() != nil {
			found = computed{}
		}
		c.results[at] = found
	}()
	name := schemas.CellName(at.column, at.line)
	formula, err := c.book.GetCellFormula(at.sheet, name)
	if plain, hasPlus := strings.CutPrefix(formula, "+"); hasPlus {
		// The library refuses a leading plus.
		formula, err = plain, c.book.SetCellFormula(at.sheet, name, plain)
	}
	if err != nil || formula == "" || !c.isSound(at.sheet, formula, depth) {
		return computed{}
	}
	text, err := c.book.CalcCellValue(at.sheet, name, excelize.Options{RawCellValue: true})
	return computed{text: text, isSound: err == nil && !isErrorValue(text)}
}

func isErrorValue(text string) bool {
	return text == "#N/A" || strings.HasPrefix(text, "#") && strings.ContainsAny(text[len(text)-1:], "!?")
}

// The functions for which the library agrees with LibreOffice. It does not for ROUNDDOWN, for TRUNC
// with a number of digits, or for a sum over a range in which a number is stored as text.
var (
	sums      = strings.Fields("SUM SUMSQ AVERAGE MEDIAN MIN MAX COUNT COUNTA STDEV")
	functions = strings.Fields(`ABS SIGN INT TRUNC MOD QUOTIENT ROUND SQRT POWER EXP LN LOG10 PI RADIANS DEGREES SIN COS TAN ASIN ACOS ATAN ATAN2
		IF IFERROR AND OR NOT TRUE FALSE ISBLANK ISNUMBER VLOOKUP INDEX MATCH ROW
		LEFT MID RIGHT LEN FIND TRIM UPPER SUBSTITUTE CONCATENATE VALUE TEXT`)
)

// isSound reports whether a formula has only trusted functions, and all the formulas that it refers to could be computed.
func (c *calculator) isSound(sheet, formula string, depth int) bool {
	parser := efp.ExcelParser()
	var open []string
	hasSum, hasNumberAsText := false, false
	for _, token := range parser.Parse(formula) {
		switch {
		case token.TType == efp.TokenTypeFunction && token.TSubType == efp.TokenSubTypeStart:
			name := strings.ToUpper(token.TValue)
			if !slices.Contains(functions, name) && !slices.Contains(sums, name) {
				return false
			}
			open, hasSum = append(open, name), hasSum || slices.Contains(sums, name)
		case token.TType == efp.TokenTypeFunction && len(open) > 0:
			open = open[:len(open)-1]
		case token.TType == efp.TokenTypeArgument && len(open) > 0 && open[len(open)-1] == "TRUNC":
			return false
		case token.TSubType == efp.TokenSubTypeRange:
			contents := c.look(sheet, token.TValue, depth)
			if !contents.isSound {
				return false
			}
			hasNumberAsText = hasNumberAsText || contents.hasNumberAsText
		case token.TSubType == efp.TokenSubTypeError, token.TSubType == efp.TokenSubTypeIntersection, token.TType == efp.TokenTypeUnknown:
			return false
		}
	}
	return !hasSum || !hasNumberAsText
}
