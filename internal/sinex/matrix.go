package sinex

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// form is what a matrix holds.
type form string

const (
	covariance form = "COVA"
	// correlation has standard deviations on its diagonal.
	correlation form = "CORR"
	// information is the inverse of the covariance.
	information form = "INFO"
)

// These keep a file's matrices under 150 MB. Of a larger covariance, only each station's own terms are kept.
const maxWhole, maxInverted = 6000, 2500

// matrix is symmetric, and its indexes count from 1. Terms that were not given are 0.
type matrix struct {
	form form
	size int
	// lower has the whole lower triangle, row by row. If it is nil, own has the terms within stations.
	lower []float64
	own   map[[2]int]float64
}

func newMatrix(kind form, size int) *matrix {
	if size > maxWhole {
		return &matrix{form: kind, size: size, own: map[[2]int]float64{}}
	}
	return &matrix{form: kind, size: size, lower: make([]float64, size*(size+1)/2)}
}

func (m *matrix) at(i, j int) float64 {
	i, j = max(i, j), min(i, j)
	if m.lower == nil {
		return m.own[[2]int{i, j}]
	}
	return m.lower[i*(i-1)/2+j-1]
}

func (m *matrix) set(i, j int, value float64) {
	i, j = max(i, j), min(i, j)
	if m.lower == nil {
		m.own[[2]int{i, j}] = value
		return
	}
	m.lower[i*(i-1)/2+j-1] = value
}

// change replaces each term that is held.
func (m *matrix) change(to func(i, j int, term float64) float64) {
	for place, term := range m.own {
		m.own[place] = to(place[0], place[1], term)
	}
	for i := 1; i <= m.size && m.lower != nil; i++ {
		for j := 1; j <= i; j++ {
			m.set(i, j, to(i, j, m.at(i, j)))
		}
	}
}

func (f *file) startMatrix(into **matrix, name string) (func(line string) error, error) {
	kind := form(strings.ToUpper(name))
	switch {
	case kind != covariance && kind != correlation && kind != information:
		return nil, errors.New("a matrix's title must end with L or U, and then COVA, CORR or INFO")
	case f.highest == 0:
		return nil, errors.New("a matrix comes before its estimates")
	case *into != nil:
		return nil, errors.New("the matrix is given twice")
	case kind == information && f.highest > maxInverted:
		f.doubt("its normal matrix has more parameters than the limit of %d, so the stations have their sigmas alone; export the covariance (COVA)", maxInverted)
		return nil, nil
	}
	m := newMatrix(kind, f.highest)
	*into = m
	return func(line string) error { return f.readTerms(m, line) }, nil
}

// readTerms takes a row's index, a column's, and up to three terms from there on. Either triangle goes to the same place.
func (f *file) readTerms(m *matrix, line string) error {
	fields := strings.Fields(line)
	if len(fields) < 3 || len(fields) > 5 {
		return errors.New("a line of a matrix has two indexes, and one to three numbers")
	}
	row, rowErr := strconv.Atoi(fields[0])
	first, columnErr := strconv.Atoi(fields[1])
	if rowErr != nil || columnErr != nil {
		return fmt.Errorf("%q and %q are not two parameters' indexes", fields[0], fields[1])
	}
	for k, text := range fields[2:] {
		value, err := parseNumber(text)
		column := first + k
		switch {
		case err != nil:
			return err
		case value == 0:
			// Some programs fill a line with zeros, beyond the diagonal or the edge.
		case f.parameters[row] == nil || f.parameters[column] == nil || max(row, column) > m.size:
			return fmt.Errorf("there is no estimate for the term %d, %d", row, column)
		case row == column && value < 0:
			return fmt.Errorf("the diagonal term %s is negative", text)
		case m.form == correlation && row != column && math.Abs(value) > 1+1e-9:
			return fmt.Errorf("%s is not a correlation", text)
		case m.lower != nil || f.parameters[row].station != nil && f.parameters[row].station == f.parameters[column].station:
			m.set(row, column, value)
		}
	}
	return nil
}

// fromCorrelation takes the sigma of a parameter whose diagonal term is that.
func (m *matrix) fromCorrelation(sigmaOf func(index int, diagonal float64) float64) {
	sigmas := make([]float64, m.size+1)
	for i := 1; i <= m.size; i++ {
		sigmas[i] = sigmaOf(i, m.at(i, i))
		m.set(i, i, 1)
	}
	m.change(func(i, j int, term float64) float64 { return term * sigmas[i] * sigmas[j] })
	m.form = covariance
}

// invert reports false for a matrix that is singular. A parameter with nothing on the diagonal takes no part.
func (m *matrix) invert() bool {
	// Parameters come in very different units, so the diagonal is scaled to 1 first.
	scales := make([]float64, m.size+1)
	scaled := mat.NewSymDense(m.size, nil)
	for i := 1; i <= m.size; i++ {
		if m.at(i, i) > 0 {
			scales[i] = 1 / math.Sqrt(m.at(i, i))
		}
		for j := 1; j < i; j++ {
			scaled.SetSym(i-1, j-1, m.at(i, j)*scales[i]*scales[j])
		}
		scaled.SetSym(i-1, i-1, 1)
	}
	// Beyond this condition, the 14 digits of a file's terms leave none in the inverse.
	const worst = 1e13
	var factor mat.Cholesky
	if !factor.Factorize(scaled) || factor.Cond() > worst || factor.InverseTo(scaled) != nil {
		return false
	}
	m.change(func(i, j int, _ float64) float64 { return scaled.At(i-1, j-1) * scales[i] * scales[j] })
	return true
}
