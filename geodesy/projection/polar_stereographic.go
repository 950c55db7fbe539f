package projection

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// polarStereographic is the conformal cone opened flat, with n = 1 in the north
// and -1 in the south. The formulas are closed and hold at the pole itself.
type polarStereographic struct {
	figure
	cone
	equatorRadius float64
}

func newPolarA(f figure, p Parameters) (mapping, error) {
	if !isPole(p.Lat0) {
		return nil, errors.New("the origin must be a pole")
	}
	p.Lat1 = p.Lat0
	return newPolarB(f, p)
}

func newPolarB(f figure, p Parameters) (mapping, error) {
	if p.Lat1 == 0 {
		return nil, errors.New("the standard parallel cannot be the equator")
	}
	sin, _, perMetre := f.conformal(p.Lat1.Abs())
	return &polarStereographic{f, cone{n: math.Copysign(1, float64(p.Lat1))}, p.Scale * (1 + sin) / perMetre}, nil
}

func (m *polarStereographic) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos, perMetre := m.conformal(lat)
	reach := m.equatorRadius / (1 + m.n*sin)
	return m.place(lon, m.n*reach*cos, reach*perMetre, reach*perMetre)
}

func (m *polarStereographic) inverse(x, y float64) (lon, lat geodesy.Angle) {
	lon, radius := m.locate(x, y)
	if radius == 0 {
		lon = 0
	}
	return lon, m.fromIsometric(m.n * math.Log(m.equatorRadius/math.Abs(radius)))
}
