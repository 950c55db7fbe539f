package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/trigpoint/trigpoint/geodesy"
)

// covariance is that of all of a fit's observations, which are each point's first few axes in turn.
type covariance struct {
	axes    int
	own     []geodesy.Matrix
	between []couple
}

// couple is the block between two points, whose first has the rows.
type couple struct {
	first, second int
	block         geodesy.Matrix
}

func uniform(points, axes int, each geodesy.Matrix) covariance {
	return covariance{axes: axes, own: slices.Repeat([]geodesy.Matrix{each}, points)}
}

// each visits every term that is held, on both sides of the diagonal.
func (c covariance) each(visit func(row, column int, term float64)) {
	for a := range c.axes {
		for b := range c.axes {
			for i := range c.own {
				visit(c.axes*i+a, c.axes*i+b, c.own[i][a][b])
			}
			for i := range c.between {
				pair := &c.between[i]
				row, column := c.axes*pair.first+a, c.axes*pair.second+b
				visit(row, column, pair.block[a][b])
				visit(column, row, pair.block[a][b])
			}
		}
	}
}

// times returns C x.
func (c covariance) times(x *mat.Dense) *mat.Dense {
	rows, columns := x.Dims()
	product := mat.NewDense(rows, columns, nil)
	c.each(func(row, column int, term float64) {
		if term == 0 {
			return
		}
		sum := product.RawRowView(row)
		for k, value := range x.RawRowView(column) {
			sum[k] += term * value
		}
	})
	return product
}

// plus adds the same independent errors to every point.
func (c covariance) plus(each geodesy.Matrix) covariance {
	c.own = slices.Clone(c.own)
	for i := range c.own {
		c.own[i] = c.own[i].Add(each)
	}
	return c
}

// filled gives the points that have no covariance the mean of the others'.
func (c covariance) filled() covariance {
	var sum geodesy.Matrix
	count := 0.0
	for _, own := range c.own {
		if own != (geodesy.Matrix{}) {
			sum, count = sum.Add(own), count+1
		}
	}
	c.own = slices.Clone(c.own)
	for i, own := range c.own {
		if own == (geodesy.Matrix{}) {
			c.own[i] = sum.Scale(1 / max(count, 1))
		}
	}
	return c
}

// level leaves out the heights' errors.
func (c covariance) level() covariance {
	flatten := func(m geodesy.Matrix) geodesy.Matrix { return horizontalAxes.Mul(m).Mul(horizontalAxes) }
	c.own, c.between = slices.Clone(c.own), slices.Clone(c.between)
	for i := range c.own {
		c.own[i] = flatten(c.own[i])
	}
	for i := range c.between {
		c.between[i].block = flatten(c.between[i].block)
	}
	return c
}

// without leaves out a point.
func (c covariance) without(point int) covariance {
	rest := covariance{axes: c.axes, own: slices.Concat(c.own[:point], c.own[point+1:])}
	for _, pair := range c.between {
		if pair.first == point || pair.second == point {
			continue
		}
		if pair.first > point {
			pair.first--
		}
		if pair.second > point {
			pair.second--
		}
		rest.between = append(rest.between, pair)
	}
	return rest
}

// whitener is L⁻¹, where L Lᵀ is a covariance. It makes observations independent, and of unit variance.
type whitener interface {
	// whiten returns L⁻¹ x, and weigh L⁻ᵀ x.
	whiten(x *mat.Dense) *mat.Dense
	weigh(x *mat.Dense) *mat.Dense
	// weight is a point's own block of the inverse of the covariance.
	weight(point int) geodesy.Matrix
}

// leastVariance, that of a tenth of a millimetre, keeps a direction that is given as exact from taking all the weight.
const leastVariance = 1e-8

// ErrIndefinite is returned where the blocks between points do not go with the points' own covariance.
var ErrIndefinite = errors.New("the covariance between the points is more than their own allows")

func (c covariance) whitener() (whitener, error) {
	if len(c.between) == 0 {
		w := pointWhitener{covariance{axes: c.axes}, covariance{axes: c.axes}}
		for _, own := range c.own {
			inverse := inverseFactor(own, c.axes, leastVariance)
			w.lower.own, w.upper.own = append(w.lower.own, inverse), append(w.upper.own, inverse.Transpose())
		}
		return w, nil
	}
	size := c.axes * len(c.own)
	whole := mat.NewSymDense(size, nil)
	c.each(whole.SetSym)
	// A table has nine digits, and metres that are shared must cancel to leave millimetres.
	rounding := 1e-8 * math.Sqrt(float64(size))
	for i := range size {
		whole.SetSym(i, i, whole.At(i, i)*(1+rounding)+leastVariance)
	}
	var factor mat.Cholesky
	w := networkWhitener{c.axes, new(mat.TriDense)}
	if !factor.Factorize(whole) {
		return nil, ErrIndefinite
	}
	if w.upper.InverseTri(factor.RawU()) != nil {
		return nil, ErrIndefinite
	}
	return w, nil
}

// inverseFactor inverts the Cholesky factor of a matrix's first axes, none of whose pivots is let fall below the least.
func inverseFactor(m geodesy.Matrix, axes int, least float64) geodesy.Matrix {
	factor := geodesy.Identity()
	for i := range axes {
		for j := 0; j <= i; j++ {
			rest := m[i][j]
			for k := range j {
				rest -= factor[i][k] * factor[j][k]
			}
			if i == j {
				factor[i][i] = math.Sqrt(max(rest, least))
			} else {
				factor[i][j] = rest / factor[j][j]
			}
		}
	}
	return factor.Inverse()
}

// pointWhitener is for independent points, of which there may be any number.
type pointWhitener struct{ lower, upper covariance }

func (w pointWhitener) whiten(x *mat.Dense) *mat.Dense { return w.lower.times(x) }
func (w pointWhitener) weigh(x *mat.Dense) *mat.Dense  { return w.upper.times(x) }

func (w pointWhitener) weight(point int) geodesy.Matrix {
	return w.upper.own[point].Mul(w.lower.own[point])
}

// networkWhitener holds the whole of L⁻ᵀ.
type networkWhitener struct {
	axes  int
	upper *mat.TriDense
}

func (w networkWhitener) whiten(x *mat.Dense) *mat.Dense { return product(w.upper.T(), x) }
func (w networkWhitener) weigh(x *mat.Dense) *mat.Dense  { return product(w.upper, x) }

func (w networkWhitener) weight(point int) geodesy.Matrix {
	weight, first := geodesy.Identity(), w.axes*point
	size, _ := w.upper.Dims()
	for a := range w.axes {
		for b := range w.axes {
			weight[a][b] = 0
			for k := first; k < size; k++ {
				weight[a][b] += w.upper.At(first+a, k) * w.upper.At(first+b, k)
			}
		}
	}
	return weight
}

func product(a, b mat.Matrix) *mat.Dense {
	var result mat.Dense
	result.Mul(a, b)
	return &result
}
