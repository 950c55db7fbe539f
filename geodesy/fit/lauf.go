package fit

import (
	"math/cmplx"
	"slices"
)

// DividedDifferences returns Lauf's table (Bulletin Géodésique, 1961): the
// differences of the first order, then of the second, and so on to a single one.
func DividedDifferences(pairs []Pair) (table [][]complex128) {
	_, targets := sides(pairs)
	for order, column := 1, flatten(targets, onPlane); order < len(pairs); order++ {
		next := make([]complex128, len(column)-1)
		for i := range next {
			next[i] = (column[i+1] - column[i]) / onPlane(pairs[i+order].From.Sub(pairs[i].From))
		}
		table, column = append(table, next), next
	}
	return table
}

// interpolate works down from the top of the table.
func interpolate(pairs []Pair, z complex128) complex128 {
	sum, product := onPlane(pairs[0].To), complex128(1)
	for order, column := range DividedDifferences(pairs) {
		product *= z - onPlane(pairs[order].From)
		sum += product * column[0]
	}
	return sum
}

// LaufCheck interpolates from the top of the table and from the bottom, midway between
// each two pairs, and returns the most that either differs from the other or from the model.
func LaufCheck(pairs []Pair, model *Plane) (largest float64) {
	reversed := slices.Clone(pairs)
	slices.Reverse(reversed)
	for i := range pairs[1:] {
		z := onPlane(pairs[i].From.Add(pairs[i+1].From).Scale(0.5))
		down, up := interpolate(pairs, z), interpolate(reversed, z)
		largest = max(largest, cmplx.Abs(down-up), cmplx.Abs(down-model.At(z)))
	}
	return largest
}
