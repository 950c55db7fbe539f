package xlsx

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/internal/xmlscan"
	"github.com/trigpoint/trigpoint/reader/internal/formula"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// formulas supplies the results that a sheet lacks, to all of its scanners.
type formulas struct {
	mutex      sync.Mutex
	calculator *formula.Calculator
	// supplied has the cells that each sheet was given, and limit is set once one could not be for its size.
	supplied      map[string]map[formula.Position]bool
	limit         error
	hasFalseZeros bool
	// arrays has the ranges of array formulas with no result. Their other cells have no formula, and often a 0.
	arrays    map[string][]worksheet.Area
	hasArrays atomic.Bool
}

func newFormulas(book formula.Workbook) *formulas {
	return &formulas{calculator: formula.New(book), supplied: map[string]map[formula.Position]bool{}, arrays: map[string][]worksheet.Area{}}
}

// supply puts a formula's result in its cell, as a sheet would store it.
func (f *formulas) supply(sheet string, cell *storedCell) (isComputed bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if area, isArray := cell.array(); isArray {
		f.addArray(sheet, area)
		return false
	}
	result, err := f.calculator.Result(sheet, cell.Position)
	if errors.Is(err, formula.ErrLimit) {
		f.limit = err
	}
	if err == nil {
		f.store(sheet, cell, result)
	}
	return err == nil
}

// checkZero computes a formula whose stored result is 0, in a workbook that does not call that a placeholder: LibreOffice
// saves one as if it were a result. Once one has proved false, none that cannot be checked is believed.
func (f *formulas) checkZero(sheet string, cell *storedCell) (isKnown bool) {
	// A spreadsheet takes a tiny difference for 0.
	const noise = 1e-7
	f.mutex.Lock()
	defer f.mutex.Unlock()
	result, err := f.calculator.Result(sheet, cell.Position)
	if _, isArray := cell.array(); err != nil || isArray {
		return !f.hasFalseZeros
	}
	if math.Abs(result.Number) > noise || result.Kind == formula.Text && result.Text != "0" {
		f.hasFalseZeros = true
		f.store(sheet, cell, result)
	}
	return true
}

func (f *formulas) store(sheet string, cell *storedCell, result formula.Value) {
	if f.supplied[sheet] == nil {
		f.supplied[sheet] = map[formula.Position]bool{}
	}
	f.supplied[sheet][cell.Position] = true
	switch cell.valueType, cell.value = nil, strconv.AppendFloat(nil, result.Number+0, 'f', -1, 64); result.Kind {
	case formula.Logical:
		cell.valueType = []byte("b")
	case formula.Text, formula.Blank:
		cell.valueType, cell.value = []byte("str"), xmlscan.AppendEscaped(nil, []byte(result.Text))
	}
}

// addArray keeps the list short by joining the ranges that are beyond its length, which only rejects more.
func (f *formulas) addArray(sheet string, area worksheet.Area) {
	const most = 64
	list := f.arrays[sheet]
	if area.Left == area.Right && area.Top == area.Bottom || slices.Contains(list, area) {
		return
	}
	if len(list) == most {
		list, area = list[:most-1], area.Joined(list[most-1])
	}
	f.arrays[sheet] = append(list, area)
	f.hasArrays.Store(true)
}

// isInArray relies on a sheet's being read in order before it is read in batches.
func (f *formulas) isInArray(sheet string, at formula.Position) bool {
	if !f.hasArrays.Load() {
		return false
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.ContainsFunc(f.arrays[sheet], areaOf(at).Overlaps)
}

func areaOf(at formula.Position) worksheet.Area {
	return worksheet.Area{Left: at.Column, Top: at.Line, Right: at.Column, Bottom: at.Line}
}

// describe says what was done for a sheet, once it has been read through.
func (f *formulas) describe(sheet string) (notes, doubts []string) {
	if count := len(f.supplied[sheet]); count > 0 {
		notes = []string{fmt.Sprintf("formulas with no stored result were computed here: %d", count)}
	}
	if f.limit != nil {
		doubts = []string{f.limit.Error()}
	}
	return notes, doubts
}

// definedName holds on one sheet, by its position from 0, or on all if that is -1.
type definedName struct {
	sheet   int
	meaning string
}

// Meaning prefers the sheet's own name to the workbook's.
func (b *workbook) Meaning(name, sheet string) (meaning string) {
	position := slices.IndexFunc(b.SheetNames, func(own string) bool { return strings.EqualFold(own, sheet) })
	for _, defined := range b.names[strings.ToLower(name)] {
		if defined.sheet == position {
			return defined.meaning
		} else if defined.sheet < 0 {
			meaning = defined.meaning
		}
	}
	return meaning
}

var errNoSheet = errors.New("there is no such sheet")

// ReadSheet gives the calculator each cell's stored value, or else its formula.
func (b *workbook) ReadSheet(name string, add func(formula.Position, formula.Cell) error) error {
	at := slices.IndexFunc(b.sheets, func(s sheet) bool { return strings.EqualFold(s.name, name) })
	if at < 0 {
		return errNoSheet
	}
	content, err := b.openRows(b.sheets[at].part)
	if err != nil {
		return err
	}
	defer content.Close()
	loader := &cellLoader{sheetScanner: b.newScanner(name), shared: map[int]*formula.Formula{}}
	var batch schemas.Batch
	for err == nil {
		if err = content.Next(&batch, rows.BatchBytes); err == nil {
			err = loader.load(&batch, add)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

type cellLoader struct {
	*sheetScanner
	shared map[int]*formula.Formula
}

func (l *cellLoader) load(batch *schemas.Batch, add func(formula.Position, formula.Cell) error) error {
	l.Reset(batch)
	for column := 0; l.tag.Next(l.data); {
		if l.tag.Opens("row") {
			l.line, column = rowNumber(&l.tag, l.line), 0
		} else if l.tag.Opens("c") {
			var stored storedCell
			if err := l.readCell(&stored, column); err != nil {
				return err
			}
			column = stored.Column + 1
			if err := l.hand(&stored, add); err != nil {
				return err
			}
		}
	}
	return nil
}

// hand gives all of an array's cells as unknown, whether or not the sheet has them.
func (l *cellLoader) hand(stored *storedCell, add func(formula.Position, formula.Cell) error) (err error) {
	area, isArray := stored.array()
	if !isArray || !l.book.lacksResult(stored) {
		return add(stored.Position, l.cellOf(stored))
	}
	area = area.Joined(areaOf(stored.Position))
	for line := stored.Line; line <= area.Bottom && err == nil; line++ {
		for column := stored.Column; column <= area.Right && err == nil; column++ {
			err = add(formula.Position{Column: column, Line: line}, formula.Cell{Value: formula.Unknown})
		}
	}
	return err
}

func (l *cellLoader) cellOf(stored *storedCell) formula.Cell {
	written := &formula.Formula{Text: string(xmlscan.AppendText(nil, stored.formula)), Origin: stored.Position}
	if tag := stored.formulaTag(); tag.String("t") == "shared" && written.Text != "" {
		l.shared[tag.Int("si")] = written
	} else if tag.String("t") == "shared" {
		written = l.shared[tag.Int("si")]
	}
	_, isArray := stored.array()
	switch lacks := l.book.lacksResult(stored); {
	case lacks && written == nil:
		return formula.Cell{Value: formula.Unknown}
	case lacks, stored.hasZeroResult() && written != nil && !isArray:
		return formula.Cell{Formula: written}
	}
	return formula.Cell{Value: l.valueOf(stored)}
}

func (l *cellLoader) valueOf(stored *storedCell) formula.Value {
	kind := string(stored.valueType)
	switch number, err := strconv.ParseFloat(string(stored.value), 64); {
	case len(stored.value) == 0 && kind != "str":
		return formula.Value{}
	case kind == "e":
		return formula.Error
	case err == nil && kind == "b":
		return formula.Value{Kind: formula.Logical, Number: number}
	case err == nil && (kind == "" || kind == "n"):
		return formula.Value{Kind: formula.Number, Number: number}
	}
	var cell schemas.Cell
	l.decoded = l.decoded[:0]
	if isText := kind == "s" || kind == "str" || kind == "inlineStr"; !isText || !l.decode(&cell, stored) {
		return formula.Unknown
	}
	return formula.Value{Kind: formula.Text, Text: string(cell.Text)}
}
