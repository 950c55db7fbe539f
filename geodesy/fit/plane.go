package fit

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/trigpoint/trigpoint/geodesy"
)

// maxDegree is that of the highest conformal polynomial.
const maxDegree = 6

// Plane is a transformation of the plane. With u = (E + iN - Centre) / Radius,
// it gives E' + iN' = c₀ + c₁u + c₂u² + ..., which is conformal; or, if it is
// affine, c₀ + c₁u + c₂ū.
type Plane struct {
	Affine       bool
	Centre       complex128
	Radius       float64
	Coefficients []complex128
	// Errors lists independent one-sigma errors of the coefficients. It is nil when the accuracy is unknown.
	Errors [][]complex128
}

// Conformal is Common.Conformal for independent pairs.
func Conformal(pairs []Pair, degree int) (*Plane, *Assessment, error) {
	return (&Common{Pairs: pairs}).Conformal(degree)
}

// Affine is Common.Affine for independent pairs.
func Affine(pairs []Pair) (*Plane, *Assessment, error) { return (&Common{Pairs: pairs}).Affine() }

// Conformal fits a complex polynomial. With degree + 1 pairs it is Lauf's interpolation.
func (c *Common) Conformal(degree int) (*Plane, *Assessment, error) {
	if degree < 1 || degree > maxDegree {
		return nil, nil, fmt.Errorf("the degree must be from 1 to %d", maxDegree)
	}
	if err := checkCount(c.Pairs, degree+1, fmt.Sprint("a conformal fit of degree ", degree)); err != nil {
		return nil, nil, err
	}
	return c.fitPlane(&Plane{Coefficients: make([]complex128, degree+1)})
}

// Affine fits a transformation with a scale and a rotation for each axis.
func (c *Common) Affine() (*Plane, *Assessment, error) {
	if err := checkCount(c.Pairs, 3, "an affine fit"); err != nil {
		return nil, nil, err
	}
	return c.fitPlane(&Plane{Affine: true, Coefficients: make([]complex128, 3)})
}

func (c *Common) fitPlane(m *Plane) (*Plane, *Assessment, error) {
	sources, targets := sides(c.Pairs)
	from, to := flatten(sources, onPlane), flatten(targets, onPlane)
	if err := checkHandedness(from, to); err != nil {
		return nil, nil, err
	}
	if m.Affine && (checkBreadth(from) != nil || checkBreadth(to) != nil) {
		return nil, nil, errCollinear
	}
	m.Centre = mean(from)
	for _, z := range from {
		m.Radius = max(m.Radius, cmplx.Abs(z-m.Centre))
	}
	toCentre := mean(to)
	s, err := (&problem{
		Common: c, axes: 2, parameters: 2 * len(m.Coefficients),
		frame: func(*Pair) geodesy.Matrix { return geodesy.Identity() },
		design: func(pair *Pair, effects []geodesy.Vector) {
			for k, term := range m.terms(onPlane(pair.From))[:len(m.Coefficients)] {
				effects[2*k], effects[2*k+1] = vectorOf(term), vectorOf(1i*term)
			}
		},
		observed: func(pair *Pair) geodesy.Vector { return vectorOf(onPlane(pair.To) - toCentre) },
		jacobian: func(parameters []float64, pair *Pair) geodesy.Matrix {
			m.Coefficients = Complex(parameters)
			return m.jacobian(onPlane(pair.From))
		},
	}).fit()
	if err != nil {
		return nil, nil, err
	}
	m.Coefficients = Complex(s.parameters)
	m.Coefficients[0] += toCentre
	for _, vector := range s.Distortion.estimatedErrors() {
		m.Errors = append(m.Errors, Complex(vector))
	}
	if m.jacobian(m.Centre).Determinant() <= 0 {
		return nil, nil, errMirrored
	}
	return m, &s.Assessment, nil
}

// Complex pairs up real and imaginary parts.
func Complex(parts []float64) []complex128 {
	numbers := make([]complex128, len(parts)/2)
	for k := range numbers {
		numbers[k] = complex(parts[2*k], parts[2*k+1])
	}
	return numbers
}

// terms are what the coefficients multiply.
func (m *Plane) terms(z complex128) *[maxDegree + 1]complex128 {
	u := (z - m.Centre) * complex(1/m.Radius, 0)
	terms := [maxDegree + 1]complex128{1, u, cmplx.Conj(u)}
	for k := 2; k < len(m.Coefficients) && !m.Affine; k++ {
		terms[k] = terms[k-1] * u
	}
	return &terms
}

func combine(coefficients []complex128, terms *[maxDegree + 1]complex128) (sum complex128) {
	for k, coefficient := range coefficients {
		sum += coefficient * terms[k]
	}
	return sum
}

// At transforms a position.
func (m *Plane) At(z complex128) complex128 { return combine(m.Coefficients, m.terms(z)) }

func (m *Plane) jacobian(z complex128) geodesy.Matrix {
	slope, shear := m.Coefficients[1], complex128(0)
	if m.Affine {
		shear = m.Coefficients[2]
	} else {
		terms := m.terms(z)
		for k := 2; k < len(m.Coefficients); k++ {
			slope += complex(float64(k), 0) * m.Coefficients[k] * terms[k-1]
		}
	}
	byEast, byNorth := (slope+shear)*complex(1/m.Radius, 0), (slope-shear)*complex(0, 1/m.Radius)
	return geodesy.Matrix{{real(byEast), real(byNorth), 0}, {imag(byEast), imag(byNorth), 0}, {0, 0, 1}}
}

var errNoInverse = errors.New("the point is too far from the common points for the model to be reversed there")

// Apply transforms a point's easting and northing, or undoes that by Newton's
// method. The source names the model's errors, as for geodesy.Point.AddError.
func (m *Plane) Apply(p *geodesy.Point, inverse bool, source string) error {
	given := onPlane(p.Coord)
	z, result := given, m.At(given)
	if inverse {
		z = m.Centre
		for round := 0; ; round++ {
			miss := given - m.At(z)
			z += onPlane(m.jacobian(z).Inverse().Apply(vectorOf(miss)))
			if result = z; squared(miss) < 1e-12 {
				break
			} else if round == 50 {
				return errNoInverse
			}
		}
	}
	jacobian, carry := m.jacobian(z), geodesy.Identity()
	if inverse {
		jacobian = jacobian.Inverse()
		carry = jacobian.Scale(-1)
	}
	if !(squared(result) < math.MaxFloat64) {
		return errNoInverse
	}
	p.Coord[0], p.Coord[1] = real(result), imag(result)
	if p.Propagate(&jacobian); p.Known == 0 {
		return nil
	}
	var effects [2 * (maxDegree + 1)]geodesy.Vector
	terms := m.terms(z)
	for k, errors := range m.Errors {
		effects[k] = carry.Apply(vectorOf(combine(errors, terms)))
	}
	p.AddError(source, effects[:len(m.Errors)]...)
	return nil
}

// Estimate is a value with its standard deviation, which is NaN when it is unknown.
type Estimate struct{ Value, Sigma float64 }

// Estimate evaluates a function of the coefficients, and propagates their errors to it.
func (m *Plane) Estimate(of func(coefficients []complex128) float64) Estimate {
	// A fraction of a sigma keeps the difference linear.
	const part = 1e-2
	value, variance := of(m.Coefficients), 0.0
	for _, errors := range m.Errors {
		moved := make([]complex128, len(errors))
		for k := range moved {
			moved[k] = m.Coefficients[k] + part*errors[k]
		}
		variance += math.Pow((of(moved)-value)/part, 2)
	}
	if m.Errors == nil {
		variance = math.NaN()
	}
	return Estimate{value, math.Sqrt(variance)}
}
