package formula

import (
	"errors"
	"fmt"
	"math"
	"testing"
)

// column is a workbook whose every sheet has these formulas in column A, and the number 2 beside each.
type column []string

func (c column) Meaning(string, string) string { return "Sheet!$B$1" }

func (c column) ReadSheet(_ string, add func(Position, Cell) error) (err error) {
	for i, text := range c {
		at := Position{0, i + 1}
		err = errors.Join(err, add(at, Cell{Formula: &Formula{Text: text, Origin: at}}), add(Position{1, i + 1}, Cell{Value: number(2)}))
	}
	return err
}

func TestALongChainIsRefusedOnlyWhereItIsTooDeep(t *testing.T) {
	const length = 2 * maxDepth
	down, up := column{"1"}, column{}
	for line := 1; line < length; line++ {
		down, up = append(down, fmt.Sprintf("A%d+1", line)), append(up, fmt.Sprintf("A%d+1", line+1))
	}
	calculator := New(down)
	for line := 1; line <= length; line++ {
		if value, err := calculator.Result("Sheet", Position{0, line}); err != nil || value.Number != float64(line) {
			t.Fatalf("line %d is %v, %v", line, value, err)
		}
	}
	if value, err := New(up).Result("Sheet", Position{0, 1}); err == nil {
		t.Errorf("it gave %v", value)
	}
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{`-B1^2%&"a"`, `IF(A2="",SUM(B:B),INDEX(A1:B2,2,2))`, `VLOOKUP(2,'a b'!B1:B2,1)`, `TEXT(MID("46°30",4,2),"0.0")`, "{1,2}", "))", "Name", `"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := New(column{text, "B1*3"}).Result("Sheet", Position{0, 1})
		if (err != nil) != (value.Kind == failed) || math.IsNaN(value.Number) || math.IsInf(value.Number, 0) {
			t.Errorf("%q gives %v, %v", text, value, err)
		}
	})
}
