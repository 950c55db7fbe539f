package decode

import (
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Angle is a column of angles, perhaps with further columns for their parts.
type Angle struct {
	Field
	Minutes, Seconds, Hemisphere Field
	Format                       notation.AngleFormat
	// Letter says how a bare W or S in the header goes with the values' own signs.
	Letter LetterRule
	// GuessesO reports that nothing shows the language in which the letter O is meant.
	GuessesO bool
}

// LetterRule is how the values under a header such as "Longitude W" are signed.
type LetterRule uint8

// The rules. Under each, a value with the other sign is doubtful.
const (
	NoLetter LetterRule = iota
	// LetterGivesSign has positive values, which Format negates.
	LetterGivesSign
	// LetterRepeatsSign has negative values.
	LetterRepeatsSign
	// LetterInCells has no letter in its header, but a W or an S in most of its cells.
	LetterInCells
)

// IsSplit reports an angle that has more than one column.
func (a *Angle) IsSplit() bool { return a.Minutes.Position|a.Hemisphere.Position != 0 }

// Read returns the cell's angle. It is not known when the cell is blank.
func (a *Angle) Read(row *schemas.Row) (angle geodesy.Angle, known bool, err error) {
	angle, _, known, err = a.parse(row, a.cell(row))
	return angle, known, err
}

// parse reads the column's cell, or a part of it.
func (a *Angle) parse(row *schemas.Row, cell *schemas.Cell) (angle geodesy.Angle, spelling notation.Spelling, known bool, err error) {
	var degrees float64
	if a.IsSplit() {
		degrees, spelling, err = notation.ParseSplitAngle(cell.Text, a.Minutes.part(row), a.Seconds.part(row), a.Hemisphere.part(row), &a.Format)
	} else {
		degrees, spelling, err = notation.ParseAngle(cell.Text, &a.Format)
	}
	if err == nil && cell.Kind != schemas.Date {
		if cell.Shows == schemas.ShowsMore && a.Format.Form == "" {
			a.doubtFormat(row)
		}
		if a.Letter != NoLetter || a.Hemisphere.Position != 0 || spelling&notation.LetterO != 0 {
			degrees = a.checkSign(row, degrees, spelling)
		}
		return geodesy.Degrees(degrees), spelling, true, nil
	}
	known, err = a.outcome(row, err)
	if fault, isFault := errors.AsType[*CellError](err); isFault {
		for _, part := range a.Fields()[1:] {
			if part.cell(row) == &uncomputed {
				return 0, 0, false, part.Fault(row, nil)
			}
			fault.Value += " " + Shorten(string(part.Text(row)))
		}
	}
	return 0, 0, known, err
}

// checkSign marks a row whose hemisphere is not beyond doubt.
func (a *Angle) checkSign(row *schemas.Row, degrees float64, spelling notation.Spelling) float64 {
	isNegative := spelling&notation.Minus != 0
	switch {
	case spelling&notation.LetterO != 0 && a.GuessesO:
		row.Doubt(a.Header + ": the letter O was taken for west, as in French; in German and Dutch it is east")
	case spelling&notation.Lettered != 0 || degrees == 0:
	case a.Letter == LetterGivesSign && isNegative:
		row.Doubt(a.Header + ": the minus sign was taken to cancel the header's hemisphere")
	case a.Letter == LetterRepeatsSign && !isNegative:
		row.Doubt(a.Header + ": the value has no minus sign as the others do, and was taken to be in the header's hemisphere")
		return -degrees
	case a.Letter == LetterInCells && !isNegative:
		row.Doubt(a.Header + ": the value has no hemisphere as the others do, and was taken as it stands")
	case a.Hemisphere.Present() && !isNegative:
		row.Doubt(a.Hemisphere.Header + ": no hemisphere is given, so the value was taken as it stands")
	}
	return degrees
}

// part is nil only for a column that is absent.
func (f *Field) part(row *schemas.Row) []byte {
	if text := f.cell(row).Text; text != nil || !f.Present() {
		return text
	}
	return []byte{}
}

// Require returns the cell's angle, which must not be blank.
func (a *Angle) Require(row *schemas.Row) (geodesy.Angle, error) {
	angle, known, err := a.Read(row)
	if !known {
		return 0, a.required(row, err)
	}
	return angle, nil
}

// Fields lists the angle's columns, the main one first.
func (a *Angle) Fields() []Field {
	return slices.DeleteFunc([]Field{a.Field, a.Minutes, a.Seconds, a.Hemisphere}, func(f Field) bool { return !f.Present() })
}
