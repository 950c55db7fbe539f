package blocks

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
)

// MaxAll is the most points that --pairs all takes. They make half a million pairs, and a table of 80 MB.
const MaxAll = 1000

// ErrTooMany is the error for more.
var ErrTooMany = fmt.Errorf("--pairs all takes at most %d points, and there are more; list the pairs that you need in a table of from and to, and give it to --pairs", MaxAll)

// Pair is two points, or their names.
type Pair[Point any] struct{ From, To Point }

// Reversed is the same pair the other way round.
func (p Pair[Point]) Reversed() Pair[Point] { return Pair[Point]{p.To, p.From} }

// All yields every two of the points, once.
func All[Point any](points []Point) iter.Seq[Pair[Point]] {
	return func(yield func(Pair[Point]) bool) {
		for i, first := range points {
			for _, second := range points[i+1:] {
				if !yield(Pair[Point]{first, second}) {
					return
				}
			}
		}
	}
}

var (
	errPair    = errors.New("a pair needs the names of two different points; correct the row")
	errNoPairs = errors.New("it lists no pairs; give a row of from and to for each")
)

// ReadPairs returns the ends of each line in a table. A pair that is listed again, either way round, is passed over.
func ReadPairs(ctx context.Context, path string, given *schemas.Reading) (pairs []Pair[string], err error) {
	seen := map[Pair[string]]bool{}
	err = flow.EachLine(ctx, path, given, func(row *schemas.Row, ends [2]decode.Field) error {
		from, to := string(ends[0].Name(row)), string(ends[1].Name(row))
		if from == "" || to == "" || from == to {
			return errPair
		}
		if key := (Pair[string]{min(from, to), max(from, to)}); !seen[key] {
			seen[key], pairs = true, append(pairs, Pair[string]{from, to})
		}
		return nil
	})
	if err == nil && pairs == nil {
		return nil, bind.InFile(path, errNoPairs)
	}
	return pairs, err
}

// Faults counts the pairs that a table has no covariance for.
type Faults struct {
	written, blank int
	first          string
}

// Add takes a pair's fault, which is empty if it has none.
func (f *Faults) Add(fault string) {
	if fault == "" {
		f.written++
		return
	}
	if f.blank == 0 {
		f.first = fault
	}
	f.blank++
}

// Report says what was written.
func (f *Faults) Report(file *schemas.FileReport) {
	file.Notes = append(file.Notes, fmt.Sprintf("pairs of points whose covariance was written: %d", f.written))
	if f.blank > 0 {
		file.Warnings = append(file.Warnings, fmt.Sprintf("the covariance of %d pairs is blank; for the first, %s", f.blank, f.first))
	}
}
