package projection

import (
	"errors"
	"math"
	"math/cmplx"

	"github.com/trigpoint/trigpoint/geodesy"
)

// krovak is a conformal cone about an oblique axis of the Gauss sphere, in closed formulas.
// Its origin is the cone's apex. Azimuth is the axis's distance from the pole, and Lat1 the
// standard parallel as counted from that axis.
type krovak struct {
	gaussSphere
	cone
	sinTilt, cosTilt float64
	equatorRadius    float64
}

func newKrovak(f figure, p Parameters) (mapping, error) {
	if !(p.Lat1 > 0) || isPole(p.Lat1) {
		return nil, errors.New("the pseudo standard parallel must lie between 0 and 90 degrees")
	}
	sphere, err := newGaussSphere(f, p)
	sin, cos := p.Lat1.Sincos()
	m := &krovak{gaussSphere: sphere, cone: cone{n: sin}}
	m.sinTilt, m.cosTilt = p.Azimuth.Sincos()
	m.equatorRadius = sphere.radius * cos / sin * math.Exp(sin*math.Atanh(sin))
	return m, err
}

func (m *krovak) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos, scale := m.toSphere(lat)
	sinLon, cosLon := (lon * geodesy.Angle(m.stretch)).Sincos()
	sinOblique := cos*cosLon*m.sinTilt + sin*m.cosTilt
	along, across := cos*cosLon*m.cosTilt-sin*m.sinTilt, cos*sinLon
	cosOblique := math.Hypot(along, across)

	radius := m.equatorRadius * math.Exp(-m.n*math.Asinh(sinOblique/cosOblique))
	scale *= m.n * radius / (m.radius * cosOblique)
	obliqueLon := geodesy.Atan2(across, along)
	x, y, _ = m.place(obliqueLon, radius, scale, scale)

	// The convergence is the cone's own, and the azimuth of its axis.
	toAxis := geodesy.Atan2(-m.sinTilt*sinLon, m.cosTilt*cos-m.sinTilt*sin*cosLon)
	sinTurn, cosTurn := (obliqueLon*geodesy.Angle(m.n) + toAxis).Sincos()
	return x, y, conformalJacobian(scale*cosTurn, scale*sinTurn)
}

func (m *krovak) inverse(x, y float64) (lon, lat geodesy.Angle) {
	obliqueLon, radius := m.locate(x, y)
	sin, cos := gudermannian(math.Log(m.equatorRadius/radius) / m.n)
	sinLon, cosLon := obliqueLon.Sincos()
	along := cos * cosLon
	return m.fromSphere(along*m.cosTilt+sin*m.sinTilt, cos*sinLon, sin*m.cosTilt-along*m.sinTilt, 0)
}

// modifiedKrovak takes from Krovak's coordinates the polynomial that fits S-JTSK/05 to the old Czech network.
// Its last term is not conformal, and changes the scale by under 1 ppm in the country.
type modifiedKrovak struct{ plain mapping }

// EPSG's evaluation point and its coefficients C1 to C10, in pairs. Each number is a southing and i times a westing.
const (
	krovakCentre = 1089000 + 654000i

	krovakConstant  = 2.946529277e-2 + 2.515965696e-2i
	krovakLinear    = 1.193845912e-7 - 4.668270147e-7i
	krovakQuadratic = 9.233980362e-12 + 1.523735715e-12i
	krovakCubic     = 1.696780024e-18 + 4.408314235e-18i
	krovakQuartic   = -3.689471323e-24 - 8.331083518e-24i
)

func newModifiedKrovak(f figure, p Parameters) (mapping, error) {
	plain, err := newKrovak(f, p)
	return modifiedKrovak{plain}, err
}

// krovakCorrection returns the polynomial, and its derivatives by the position and by its conjugate.
func krovakCorrection(x, y float64) (value, slope, conjugateSlope complex128) {
	w := complex(-y, -x) - krovakCentre
	cube := cmplx.Conj(w * w * w)
	value = krovakConstant + w*(krovakLinear+w*(krovakQuadratic+w*krovakCubic)) + krovakQuartic*cube*cmplx.Conj(w)
	return value, krovakLinear + w*(2*krovakQuadratic+3*w*krovakCubic), 4 * krovakQuartic * cube
}

func (m modifiedKrovak) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	x, y, j = m.plain.forward(lon, lat)
	value, slope, conjugateSlope := krovakCorrection(x, y)
	corrected := func(east, north float64) (float64, float64) {
		step := complex(north, east)
		step -= slope*step + conjugateSlope*cmplx.Conj(step)
		return imag(step), real(step)
	}
	j.EE, j.NE = corrected(j.EE, j.NE)
	j.EN, j.NN = corrected(j.EN, j.NN)
	return x + imag(value), y + real(value), j
}

func (m modifiedKrovak) inverse(x, y float64) (lon, lat geodesy.Angle) {
	plainX, plainY := x, y
	// Each round gains four digits or more within 1,000 km of the country.
	for range 3 {
		value, _, _ := krovakCorrection(plainX, plainY)
		plainX, plainY = x-imag(value), y-real(value)
	}
	return m.plain.inverse(plainX, plainY)
}
