package blocks

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// MaxAll is the most points that --pairs all takes. They make half a million pairs, and a table of 80 MB.
const MaxAll = 1000

// ErrTooMany is the error for more.
var ErrTooMany = fmt.Errorf("--pairs all takes at most %d points, and there are more; list the pairs that you need in a table of from and to, and give it to --pairs", MaxAll)

// All yields every two of the points, once.
func All[Point any](points []Point) iter.Seq2[Point, Point] {
	return func(yield func(Point, Point) bool) {
		for i, first := range points {
			for _, second := range points[i+1:] {
				if !yield(first, second) {
					return
				}
			}
		}
	}
}

// ReadPairs returns the ends of each line in a table. A pair that is listed again, either way round, is passed over.
func ReadPairs(ctx context.Context, path string, given *schemas.Reading) ([][2]string, error) {
	pairs, err := readPairs(ctx, path, &schemas.Reading{Encoding: given.Encoding})
	if err != nil {
		return nil, bind.InFile(path, err, "encoding")
	}
	return pairs, nil
}

var errPair = errors.New("a pair needs the names of two different points; correct the row")

func readPairs(ctx context.Context, path string, options *schemas.Reading) (pairs [][2]string, err error) {
	source, err := reader.Open(path, options)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	var unreported schemas.FileReport
	binding, err := bind.Into(&unreported, &source.Table, options, &bind.Want{Ends: true})
	if err != nil {
		return nil, err
	}
	seen := map[[2]string]bool{}
	err = flow.Each(ctx, source, &unreported, func(row *schemas.Row, fault error) error {
		from, to := string(binding.From.Name(row)), string(binding.To.Name(row))
		if fault == nil && (from == "" || to == "" || from == to) {
			fault = errPair
		}
		if fault != nil {
			return fmt.Errorf("row %d: %w", row.Line, fault)
		}
		if key := [2]string{min(from, to), max(from, to)}; !seen[key] {
			seen[key], pairs = true, append(pairs, [2]string{from, to})
		}
		return nil
	})
	if err == nil && pairs == nil {
		return nil, errors.New("it lists no pairs; give a row of from and to for each")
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
