package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// transverseMercator is Krüger's series to sixth order (Karney 2011): within
// 5 nm up to 3900 km from the central meridian, and 0.1 mm up to maxTanhEta.
type transverseMercator struct {
	figure
	radius, originNorthing float64
}

// maxTanhEta is 60° of arc from the central meridian. The series soon diverges beyond it.
const maxTanhEta = 0.866

func newTransverseMercator(f figure, p Parameters) (mapping, error) {
	return &transverseMercator{f, p.Scale * f.rectifyingRadius, p.Scale * f.meridianArc(p.Lat0)}, nil
}

func (m *transverseMercator) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sinChi, cosChi, perMetre := m.conformal(lat)
	sinLon, cosLon := lon.Sincos()
	tanhEta, along := cosChi*sinLon, cosChi*cosLon
	if math.Abs(tanhEta) > maxTanhEta {
		return math.NaN(), math.NaN(), j
	}
	// The double angles follow from the sphere by algebra, which saves four library calls.
	cosh2 := 1 / (1 - tanhEta*tanhEta)
	sum, derivative := m.toRectifying.ComplexSum(complexSincos(
		2*sinChi*along*cosh2, (along-sinChi)*(along+sinChi)*cosh2, 2*tanhEta*cosh2, 2*cosh2-1))
	xi, eta := math.Atan2(sinChi, along), math.Log((1+tanhEta)*(1+tanhEta)*cosh2)/2
	size := m.radius * perMetre * cosh2
	slope := (1 + derivative) * complex(size*cosLon, -size*sinChi*sinLon)
	return m.radius * (eta + imag(sum)), m.radius*(xi+real(sum)) - m.originNorthing, conformalJacobian(real(slope), -imag(slope))
}

func (m *transverseMercator) inverse(x, y float64) (lon, lat geodesy.Angle) {
	xi, eta := (y+m.originNorthing)/m.radius, x/m.radius
	sin, cos := math.Sincos(2 * xi)
	exp := math.Exp(2 * eta)
	sum, _ := m.fromRectifying.ComplexSum(complexSincos(sin, cos, (exp-1/exp)/2, (exp+1/exp)/2))
	sin, cos = math.Sincos(xi + real(sum))
	tanh, sech := gudermannian(eta + imag(sum))
	along := cos * sech
	return geodesy.Atan2(tanh, along), m.fromConformal(sin*sech, math.Sqrt(tanh*tanh+along*along))
}

// complexSincos returns the sine and cosine of a + ib, from sin a, cos a, sinh b and cosh b.
func complexSincos(sin, cos, sinh, cosh float64) (complex128, complex128) {
	return complex(sin*cosh, cos*sinh), complex(cos*cosh, -sin*sinh)
}
