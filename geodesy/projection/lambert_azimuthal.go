package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// lambertAzimuthal is the equal-area azimuthal projection of the authalic
// sphere, in any aspect. It holds everywhere but opposite the origin.
type lambertAzimuthal struct {
	figure
	radius               float64
	sinOrigin, cosOrigin float64
	// stretch makes the scale 1 in every direction at the origin.
	stretch float64
}

func newLambertAzimuthal(f figure, p Parameters) (mapping, error) {
	radius := f.A() * math.Sqrt(f.polarQ()/2)
	sin, cos, parallelRadius := f.authalic(p.Lat0)
	return &lambertAzimuthal{f, radius, sin, cos, 1 / eastScale(radius, cos, parallelRadius)}, nil
}

// eastScale is the scale along a parallel from the ellipsoid to the authalic sphere.
func eastScale(radius, cosBeta, parallelRadius float64) float64 {
	if parallelRadius == 0 {
		return 1
	}
	return radius * cosBeta / parallelRadius
}

func (m *lambertAzimuthal) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos, parallelRadius := m.authalic(lat)
	sinLon, cosLon := lon.Sincos()
	// toOrigin turns a vector into the axes east, north and up at the origin.
	toOrigin := geodesy.Matrix{{0, 1, 0}, {-m.sinOrigin, 0, m.cosOrigin}, {m.cosOrigin, 0, m.sinOrigin}}
	at := toOrigin.Apply(geodesy.Vector{cos * cosLon, cos * sinLon, sin})
	east := toOrigin.Apply(geodesy.Vector{-sinLon, cosLon, 0})
	north := toOrigin.Apply(geodesy.Vector{-sin * cosLon, -sin * sinLon, cos})

	k := math.Sqrt(2 / (1 + at[2]))
	east = east.Sub(at.Scale(east[2] * k * k / 4))
	north = north.Sub(at.Scale(north[2] * k * k / 4))
	kx, ky, scale := k*m.stretch, k/m.stretch, eastScale(m.radius, cos, parallelRadius)
	j = Jacobian{kx * east[0], kx * north[0], ky * east[1], ky * north[1]}.scaled(scale, 1/scale)
	return m.radius * kx * at[0], m.radius * ky * at[1], j
}

func (m *lambertAzimuthal) inverse(x, y float64) (lon, lat geodesy.Angle) {
	x, y = x/(m.radius*m.stretch), y*m.stretch/m.radius
	chord2 := x*x + y*y
	k := math.Sqrt(1 - chord2/4)
	east, north, up := k*x, k*y, 1-chord2/2
	along := up*m.cosOrigin - north*m.sinOrigin
	return geodesy.Atan2(east, along), m.fromAuthalic(geodesy.Atan2(up*m.sinOrigin+north*m.cosOrigin, math.Hypot(east, along)))
}
