// Package series sums the trigonometric series on which the projections and the geodesic are built.
package series

// Sines holds the coefficients of sin 2z to sin 12z.
type Sines [6]float64

// Table gives each coefficient as a polynomial in a small number x. Row j starts at x^(j+1).
type Table [6][]float64

// At evaluates the coefficients.
func (t *Table) At(x float64) (s Sines) {
	power := 1.0
	for j, row := range t {
		power *= x
		for k := len(row) - 1; k >= 0; k-- {
			s[j] = s[j]*x + row[k]
		}
		s[j] *= power
	}
	return s
}

// Sum evaluates the series at a real angle by Clenshaw's recurrence.
func (s *Sines) Sum(sin, cos float64) float64 {
	twiceCos := 2 * (cos - sin) * (cos + sin)
	var b1, b2 float64
	for j := len(s) - 1; j >= 0; j-- {
		b1, b2 = s[j]+twiceCos*b1-b2, b1
	}
	return 2 * sin * cos * b1
}

// ComplexSum evaluates the series and its derivative at z, from sin 2z and cos 2z.
func (s *Sines) ComplexSum(sin2, cos2 complex128) (sum, derivative complex128) {
	twiceCos := cos2 + cos2
	var b1, b2, d1, d2 complex128
	for j := len(s) - 1; j >= 0; j-- {
		b1, b2 = complex(s[j], 0)-b2+twiceCos*b1, b1
		d1, d2 = complex(float64(2*j+2)*s[j], 0)-d2+twiceCos*d1, d1
	}
	return sin2 * b1, cos2*d1 - d2
}
