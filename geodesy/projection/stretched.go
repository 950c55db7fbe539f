package projection

import (
	"cmp"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Stretched returns a projection whose coordinates are this one's times a factor, plus some metres east and north.
// Its Parameters have the false origin that results, and the scale of this one.
func (p *Projection) Stretched(factor, east, north float64) *Projection {
	own := *p
	own.stretch, own.mapping = p.Stretch()*factor, stretched{p.mapping, factor}
	own.parameters.FalseEasting = p.parameters.FalseEasting*factor + east
	own.parameters.FalseNorthing = p.parameters.FalseNorthing*factor + north
	return &own
}

// Stretch is the factor that Stretched has applied, or 1.
func (p *Projection) Stretch() float64 { return cmp.Or(p.stretch, 1) }

type stretched struct {
	plain  mapping
	factor float64
}

func (s stretched) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	x, y, j = s.plain.forward(lon, lat)
	return x * s.factor, y * s.factor, j.Times(s.factor)
}

func (s stretched) inverse(x, y float64) (lon, lat geodesy.Angle) {
	return s.plain.inverse(x/s.factor, y/s.factor)
}
