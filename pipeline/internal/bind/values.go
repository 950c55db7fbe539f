package bind

import (
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file has the tests that are made on the values in the first rows.

// share is the part of a column's first filled cells that pass the test.
func (d *decision) share(c column, test func(text []byte) bool) float64 {
	filled, passed := 0, 0
	for i := range d.sample {
		if text := d.sample[i].Cell(c.index).Text; !notation.IsBlank(text) {
			filled, passed = filled+1, passed+oneIf(test(text))
		}
	}
	return float64(passed) / float64(max(filled, 1))
}

// mostRows reports whether most of the first rows that have numbers in those columns pass the test.
func (d *decision) mostRows(columns []column, test func(geodesy.Vector) bool) bool {
	lead := 0
	for i := range d.sample {
		var values geodesy.Vector
		isNumbers := true
		for axis, c := range columns {
			value, _, err := notation.ParseNumber(d.sample[i].Cell(c.index).Text, d.mark)
			values[axis], isNumbers = value, isNumbers && err == nil
		}
		if isNumbers {
			lead += 2*oneIf(test(values)) - 1
		}
	}
	return lead > 0
}

// couldBeDegrees takes the two in either order.
func couldBeDegrees(v geodesy.Vector) bool {
	return max(math.Abs(v[0]), math.Abs(v[1])) <= 360 && min(math.Abs(v[0]), math.Abs(v[1])) <= 90
}

// isOnTheEarth reports geocentric metres. A Z that could be a height leaves the question open.
func isOnTheEarth(v geodesy.Vector) bool {
	const leastRadius, greatestRadius, highestGround = 6.34e6, 6.40e6, 30e3
	return v.Norm() > leastRadius && v.Norm() < greatestRadius && math.Abs(v[2]) > highestGround
}

func (s *scope) looksGeocentric(set coordinateSet) bool {
	return slices.ContainsFunc(s.candidates(schemas.RoleZ), func(z column) bool {
		return s.mostRows([]column{set.columns[0], set.columns[1], z}, isOnTheEarth)
	})
}

// isOfAnotherKind reports a set whose values cannot be in the system.
func (s *scope) isOfAnotherKind(set coordinateSet) bool {
	switch {
	case len(set.columns) == 1, set.is(geographicFamily), s.System.Kind == crs.Local:
		return false
	case s.System.Kind == crs.Geocentric:
		return s.mostRows(set.columns, func(v geodesy.Vector) bool { return v.Norm() < 6e6 })
	case s.System.Kind == crs.Geographic:
		return s.mostRows(set.columns, func(v geodesy.Vector) bool { return !couldBeDegrees(v) })
	}
	return s.mostRows(set.columns, couldBeDegrees)
}
