package projection

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// hotine is the oblique Mercator projection of the Gauss sphere, with u along
// the initial line and v across it. It is written with atan2 throughout, so an
// azimuth of 90° (Switzerland, Hungary) needs no special case.
type hotine struct {
	gaussSphere
	// The initial line crosses the sphere's equator at nodeLon, with this azimuth.
	nodeLon          geodesy.Angle
	sinNode, cosNode float64
	sinSkew, cosSkew float64
	// centre is the arc from the node to the centre; originU is where u is counted from.
	centre  geodesy.Angle
	originU float64
}

func newHotineA(f figure, p Parameters) (mapping, error) { return newHotine(f, p) }

func newHotineB(f figure, p Parameters) (mapping, error) {
	m, err := newHotine(f, p)
	m.originU = m.radius * float64(m.centre)
	return m, err
}

func newHotine(f figure, p Parameters) (*hotine, error) {
	sphere, err := newGaussSphere(f, p)
	sin, cos := p.Azimuth.Sincos()
	cos = math.Abs(cos) // EPSG takes the line northward.
	m := &hotine{gaussSphere: sphere, sinNode: sin * sphere.cosOrigin}
	m.cosNode = math.Hypot(cos, sin*sphere.sinOrigin)
	m.nodeLon = -geodesy.Atan2(sin*sphere.sinOrigin, cos)
	m.centre = geodesy.Atan2(sphere.sinOrigin, sphere.cosOrigin*cos)
	m.sinSkew, m.cosSkew = p.Skew.Sincos()
	return m, err
}

func (m *hotine) forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian) {
	sin, cos, scale := m.toSphere(lat)
	sinLon, cosLon := (lon*geodesy.Angle(m.stretch) - m.nodeLon).Sincos()
	across := cos*sinLon*m.cosNode - sin*m.sinNode
	along := geodesy.Atan2(sin*m.cosNode+cos*sinLon*m.sinNode, cos*cosLon)
	u, v := m.radius*float64(along)-m.originU, m.radius*math.Atanh(across)

	scale /= 1 - across*across
	kCos, kSin := scale*cosLon*m.cosNode, scale*(sin*sinLon*m.cosNode+cos*m.sinNode)
	j = conformalJacobian(kCos*m.cosSkew+kSin*m.sinSkew, kSin*m.cosSkew-kCos*m.sinSkew)
	return v*m.cosSkew + u*m.sinSkew, u*m.cosSkew - v*m.sinSkew, j
}

func (m *hotine) inverse(x, y float64) (lon, lat geodesy.Angle) {
	across, cos := gudermannian((x*m.cosSkew - y*m.sinSkew) / m.radius)
	sinU, cosU := math.Sincos((y*m.cosSkew + x*m.sinSkew + m.originU) / m.radius)
	along := cos * sinU
	return m.fromSphere(cos*cosU, along*m.sinNode+across*m.cosNode, along*m.cosNode-across*m.sinNode, m.nodeLon)
}
