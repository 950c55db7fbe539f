package output

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/schemas"
)

// This file has what the formats share that hold features, not rows.

// ErrNoMap is for results that are not points in one system.
var ErrNoMap = errors.New("this format holds converted points in one system; give convert one target, or write .csv or .xlsx")

// FieldNames gives each place a name of its own. Those that are the same by the test are numbered.
func (s *Shape) FieldNames(places []schemas.Place, key func(string) string) (names []string) {
	taken := map[string]bool{}
	for i, place := range places {
		name := s.Name(place)
		for name == "" || taken[key(name)] {
			name = fmt.Sprintf("%s_%d", name, i+1)
		}
		taken[key(name)] = true
		names = append(names, name)
	}
	return names
}

// AsItIs is the key for names that differ if anything in them does.
func AsItIs(name string) string { return name }

// Label is the point's name, or else its number in its layer, or its row's.
func (s *Shape) Label(dst []byte, row *schemas.Row) []byte {
	columns := s.Layout.IDColumns
	if s.Table.Geometry != nil {
		columns = append(slices.Clip(columns), s.Table.Geometry.Key)
	}
	for _, column := range columns {
		if cell := row.Cell(column); len(cell.Text) > 0 {
			return AppendCell(dst, cell)
		}
	}
	return fmt.Appendf(dst, "row %d", row.Line)
}

// AppendCell gives an input's cell as UTF-8.
func AppendCell(dst []byte, cell *schemas.Cell) []byte {
	if cell.Kind == schemas.Number {
		return AppendStoredNumber(dst, cell.Text)
	}
	return append(dst, cell.UTF8()...)
}

// Position gives the two coordinates that are drawn and the third, which is NaN if there is none. It reports false for a rejected row.
func (s *Shape) Position(row *schemas.Row, result *schemas.Result) (position [3]float64, isPlaced bool) {
	position[2] = math.NaN()
	if result.Status == schemas.Rejected {
		return position, false
	}
	for axis, column := range s.Layout.Map.Columns {
		position[axis] = result.Values[column].Number
	}
	if height := s.Layout.Map.Height; height != nil {
		if value, known := height(row); known {
			position[2] = value
		}
	}
	return position, true
}

// Ellipse gives the axes and the azimuth in degrees of a row's, if it has one that can be drawn.
func (s *Shape) Ellipse(result *schemas.Result) (major, minor, azimuth float64, isKnown bool) {
	columns := s.Layout.Map.Ellipse
	if columns == nil {
		return 0, 0, 0, false
	}
	major, minor, azimuth = result.Values[columns[0]].Number, result.Values[columns[1]].Number, result.Values[columns[2]].Number
	return major, minor, azimuth, major > 0 && !math.IsNaN(minor+azimuth)
}

// Level is that of the ellipses, as in "95%".
func (s *Shape) Level() string { return fmt.Sprintf("%.10g%%", 100*s.Options.Probability()) }

// Omissions counts the rows of text that such a format has no place for. It is safe for concurrent use.
type Omissions struct{ rows atomic.Int64 }

// Skips reports a row that is not data, and counts it if it says anything.
func (o *Omissions) Skips(row *schemas.Row) bool {
	hasText := func(cell schemas.Cell) bool { return strings.TrimSpace(string(cell.Text)) != "" }
	if row.Kind == schemas.Passive && slices.ContainsFunc(row.Cells, hasText) {
		o.rows.Add(1)
	}
	return row.Kind != schemas.Data
}

// Report adds the note, if there were any.
func (o *Omissions) Report(file *schemas.FileReport) {
	if count := o.rows.Load(); count > 0 {
		file.Notes = append(file.Notes, fmt.Sprintf("the output holds only points, so it leaves out the rows of titles, units, notes or totals: %d", count))
	}
}
