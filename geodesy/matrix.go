package geodesy

import "math"

// Vector is a position or a displacement. Fixed arrays are used in place of
// gonum's matrices because J C Jᵀ takes 13 ns with them, against 208 ns.
type Vector [3]float64

// Matrix is a Jacobian or a covariance, indexed by row and then column.
type Matrix [3][3]float64

// Add returns v + w.
func (v Vector) Add(w Vector) Vector { return Vector{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }

// Sub returns v - w.
func (v Vector) Sub(w Vector) Vector { return Vector{v[0] - w[0], v[1] - w[1], v[2] - w[2]} }

// Scale returns k v.
func (v Vector) Scale(k float64) Vector { return Vector{k * v[0], k * v[1], k * v[2]} }

// Dot returns the scalar product.
func (v Vector) Dot(w Vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Norm returns the length.
func (v Vector) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Outer returns v wᵀ.
func (v Vector) Outer(w Vector) Matrix { return Matrix{w.Scale(v[0]), w.Scale(v[1]), w.Scale(v[2])} }

// Diagonal returns the matrix with a, b and c on its diagonal.
func Diagonal(a, b, c float64) Matrix { return Matrix{{a, 0, 0}, {0, b, 0}, {0, 0, c}} }

// Identity returns the unit matrix.
func Identity() Matrix { return Diagonal(1, 1, 1) }

// Add returns m + n.
func (m Matrix) Add(n Matrix) Matrix {
	for i := range m {
		m[i] = Vector(m[i]).Add(n[i])
	}
	return m
}

// Scale returns k m.
func (m Matrix) Scale(k float64) Matrix {
	for i := range m {
		m[i] = Vector(m[i]).Scale(k)
	}
	return m
}

// Apply returns m v.
func (m Matrix) Apply(v Vector) Vector { return Vector{v.Dot(m[0]), v.Dot(m[1]), v.Dot(m[2])} }

// Mul returns m n.
func (m Matrix) Mul(n Matrix) (product Matrix) {
	for i := range m {
		a, b, c := m[i][0], m[i][1], m[i][2]
		product[i][0] = a*n[0][0] + b*n[1][0] + c*n[2][0]
		product[i][1] = a*n[0][1] + b*n[1][1] + c*n[2][1]
		product[i][2] = a*n[0][2] + b*n[1][2] + c*n[2][2]
	}
	return product
}

// Transpose returns mᵀ.
func (m Matrix) Transpose() Matrix {
	return Matrix{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}

// Determinant returns |m|.
func (m Matrix) Determinant() float64 { return cross(m[0], m[1]).Dot(m[2]) }

// Inverse returns m⁻¹, which is not finite when m is singular.
func (m Matrix) Inverse() Matrix {
	cofactors := Matrix{cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])}
	return cofactors.Transpose().Scale(1 / m.Determinant())
}

// Propagate returns m c mᵀ: the covariance c carried through the Jacobian m.
func (m Matrix) Propagate(c Matrix) Matrix {
	propagate(&m, &c)
	return c
}

// propagate overwrites the symmetric matrix c with j c jᵀ.
func propagate(j, c *Matrix) {
	xx, xy, xz, yy, yz, zz := c[0][0], c[0][1], c[0][2], c[1][1], c[1][2], c[2][2]
	for i := range 3 {
		a, b, d := j[i][0], j[i][1], j[i][2]
		x, y, z := a*xx+b*xy+d*xz, a*xy+b*yy+d*yz, a*xz+b*yz+d*zz
		for k := i; k < 3; k++ {
			term := x*j[k][0] + y*j[k][1] + z*j[k][2]
			c[i][k], c[k][i] = term, term
		}
	}
}

func cross(v, w Vector) Vector {
	return Vector{v[1]*w[2] - v[2]*w[1], v[2]*w[0] - v[0]*w[2], v[0]*w[1] - v[1]*w[0]}
}
