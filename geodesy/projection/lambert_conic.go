package projection

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// cone is the plane geometry of a conic projection: parallels are arcs about
// the apex. Radii carry the sign of the cone constant n.
type cone struct{ n, originRadius float64 }

// tangentCone is how close two standard parallels are when they count as one, in radians.
const tangentCone = 1e-9

func checkCone(p Parameters) error {
	if (p.Lat1+p.Lat2).Abs() < tangentCone || isPole(p.Lat1) && isPole(p.Lat2) {
		return errors.New("these standard parallels make a cylinder or a plane, not a cone")
	}
	return nil
}

// place returns the position on a parallel of that radius, with the given scales along it and across.
func (c cone) place(lon geodesy.Angle, radius, parallelScale, meridianScale float64) (x, y float64, j Jacobian) {
	sin, cos := (lon * geodesy.Angle(c.n)).Sincos()
	return radius * sin, c.originRadius - radius*cos, conformalJacobian(cos, sin).scaled(parallelScale, meridianScale)
}

func (c cone) locate(x, y float64) (lon geodesy.Angle, radius float64) {
	sign := math.Copysign(1, c.n)
	y = c.originRadius - y
	return geodesy.Atan2(sign*x, sign*y) / geodesy.Angle(c.n), sign * math.Sqrt(x*x+y*y)
}

// lambertConic is Lambert's conformal conic projection, in closed formulas.
type lambertConic struct {
	figure
	cone
	equatorRadius float64
	// meridian is the longitude that runs along grid north.
	meridian geodesy.Angle
}

func newLambertConic1SP(f figure, p Parameters) (mapping, error) {
	p.Lat1, p.Lat2 = p.Lat0, p.Lat0
	return newLambertConic(f, p)
}

// newLambertConic1SPB has its origin away from its standard parallel.
func newLambertConic1SPB(f figure, p Parameters) (mapping, error) {
	p.Lat2 = p.Lat1
	return newLambertConic(f, p)
}

// belgianTurn is the rotation about the apex that kept Belgium's grid in place when its meridian was redetermined in 1972.
const belgianTurn = 29.2985 * geodesy.ArcSecond

func newLambertConicBelgium(f figure, p Parameters) (mapping, error) {
	m, err := newCone(f, p)
	if err != nil {
		return nil, err
	}
	m.meridian = belgianTurn / geodesy.Angle(m.n)
	return m, nil
}

func newLambertConic(f figure, p Parameters) (mapping, error) { return newCone(f, p) }

func newCone(f figure, p Parameters) (*lambertConic, error) {
	psi1, radius1 := f.isometric(p.Lat1)
	psi2, radius2 := f.isometric(p.Lat2)
	m := &lambertConic{figure: f, cone: cone{n: math.Sin(float64(p.Lat1))}}
	if (p.Lat1 - p.Lat2).Abs() > tangentCone {
		m.n = math.Log(radius1/radius2) / (psi2 - psi1)
	}
	m.equatorRadius = p.Scale * radius1 / m.n * math.Exp(m.n*psi1)
	if !isPole(p.Lat0) {
		psi0, _ := f.isometric(p.Lat0)
		m.originRadius = m.equatorRadius * math.Exp(-m.n*psi0)
	} else if float64(p.Lat0)*m.n < 0 {
		return nil, errors.New("the origin cannot be the pole that the cone opens toward")
	}
	return m, checkCone(p)
}

func (m *lambertConic) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	psi, parallelRadius := m.isometric(lat)
	radius := m.equatorRadius * math.Exp(-m.n*psi)
	scale := m.n * radius / parallelRadius
	return m.place(lon-m.meridian, radius, scale, scale)
}

func (m *lambertConic) inverse(x, y float64) (lon, lat geodesy.Angle) {
	lon, radius := m.locate(x, y)
	return lon + m.meridian, m.fromIsometric(math.Log(m.equatorRadius/radius) / m.n)
}
