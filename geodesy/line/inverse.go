package line

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Measures is the solution of the inverse problem on one surface.
type Measures struct {
	Azimuth, Distance Quantity
	// Zenith is set on the Terrain, and BackAzimuth on the Ellipsoid.
	Zenith, BackAzimuth Quantity
}

// Inverse solves the inverse problem on a surface. The Terrain needs both heights.
func (f *Frame) Inverse(on Surface, from, to *Station) Measures {
	switch on {
	case Terrain:
		return f.inSpace(from, to)
	case Ellipsoid:
		return f.onEllipsoid(from, to)
	}
	return f.onGrid(from, to)
}

// plumbFrame is the rotation from geocentric axes to those of the station's plumb line.
func (s *Station) plumbFrame() geodesy.Matrix {
	return geodesy.LocalFrame(s.Lon+s.Eta/geodesy.Angle(math.Cos(float64(s.Lat))), s.Lat+s.Xi)
}

func (f *Frame) geocentric(s *Station) geodesy.Vector {
	return f.ellipsoid.Geocentric(s.Lon, s.Lat, s.Height)
}

func (f *Frame) inSpace(from, to *Station) Measures {
	plumb := from.plumbFrame()
	d := plumb.Apply(f.geocentric(to).Sub(f.geocentric(from)))
	level2 := d[0]*d[0] + d[1]*d[1]
	level, slope := math.Sqrt(level2), d.Norm()

	// Moving the station moves the line's start, and also turns the axes in which the line is seen.
	east, north := f.ellipsoid.MetresPerRadian(from.Lat, from.Height)
	sin, cos := (from.Lat + from.Xi).Sincos()
	perLon, perLat := geodesy.Vector{sin*d[1] - cos*d[2], -sin * d[0], cos * d[0]}, geodesy.Vector{0, -d[2], d[1]}
	perLat = perLat.Add(perLon.Scale(float64(from.Eta) * sin / (cos * cos)))
	turning := geodesy.Matrix{perLon.Scale(1 / east), perLat.Scale(1 / north)}.Transpose()
	byFrom := turning.Add(plumb.Mul(geodesy.LocalFrame(from.Lon, from.Lat).Transpose()).Scale(-1))
	byTo := plumb.Mul(geodesy.LocalFrame(to.Lon, to.Lat).Transpose())
	quantity := func(value float64, gradient geodesy.Vector) Quantity {
		return Quantity{value, gradient, gradient}.through(byFrom, byTo)
	}
	return Measures{
		Azimuth:  quantity(float64(geodesy.Atan2(d[0], d[1]).Positive()), geodesy.Vector{d[1] / level2, -d[0] / level2, 0}),
		Distance: quantity(slope, d.Scale(1/slope)),
		Zenith:   quantity(math.Atan2(level, d[2]), geodesy.Vector{d[0] * d[2] / level, d[1] * d[2] / level, -level}.Scale(1/(slope*slope))),
	}
}

// axesOf returns the unit vectors along an azimuth and to the right of it.
func axesOf(azimuth geodesy.Angle) (along, right geodesy.Vector) {
	sin, cos := azimuth.Sincos()
	return geodesy.Vector{sin, cos, 0}, geodesy.Vector{cos, -sin, 0}
}

// northTurn is how much any azimuth grows per metre east, as the meridians converge.
func (f *Frame) northTurn(s *Station) geodesy.Vector {
	east, _ := f.ellipsoid.MetresPerRadian(s.Lat, 0)
	return geodesy.Vector{math.Sin(float64(s.Lat)) / east, 0, 0}
}

func (f *Frame) onEllipsoid(from, to *Station) Measures {
	arc := f.geodesic.Inverse(from.Position, to.Position)
	alongFrom, rightFrom := axesOf(arc.Azimuth)
	alongTo, rightTo := axesOf(arc.BackAzimuth + geodesy.HalfTurn)
	rightFrom, rightTo = rightFrom.Scale(-1/arc.reducedLength), rightTo.Scale(1/arc.reducedLength)
	footFrom, footTo := f.toFoot(from), f.toFoot(to)
	return Measures{
		Distance:    Quantity{arc.Distance, alongFrom.Scale(-1), alongTo}.through(footFrom, footTo),
		Azimuth:     Quantity{float64(arc.Azimuth), rightFrom.Scale(arc.scale).Add(f.northTurn(from)), rightTo}.through(footFrom, footTo),
		BackAzimuth: Quantity{float64(arc.BackAzimuth), rightFrom, rightTo.Scale(arc.backScale).Add(f.northTurn(to))}.through(footFrom, footTo),
	}
}

func (f *Frame) onGrid(from, to *Station) Measures {
	east, north := to.Easting-from.Easting, to.Northing-from.Northing
	length, bearing := math.Hypot(east, north), geodesy.Atan2(east, north).Positive()
	along, right := axesOf(bearing)
	gridFrom, gridTo := f.ToGrid(from), f.ToGrid(to)
	return Measures{
		Distance: Quantity{length, along.Scale(-1), along}.through(gridFrom, gridTo),
		Azimuth:  Quantity{float64(bearing), right.Scale(-1 / length), right.Scale(1 / length)}.through(gridFrom, gridTo),
	}
}

// Relative returns the covariance of the second station less the first: along the
// grid's axes if the frame has them, and otherwise along the first station's.
func (f *Frame) Relative(from, to *Station, covFrom, covTo, between *geodesy.Matrix) geodesy.Matrix {
	first, second := geodesy.Identity(), geodesy.Identity()
	if f.grid != nil {
		first, second = f.ToGrid(from), f.ToGrid(to)
	} else if f.geodesic != nil {
		arc := f.geodesic.Inverse(from.Position, to.Position)
		sin, cos := (arc.BackAzimuth + geodesy.HalfTurn - arc.Azimuth).Sincos()
		second = geodesy.Matrix{{cos, -sin, 0}, {sin, cos, 0}, {0, 0, 1}}
	}
	shared := first.Mul(*between).Mul(second.Transpose())
	return first.Propagate(*covFrom).Add(second.Propagate(*covTo)).Add(shared.Add(shared.Transpose()).Scale(-1))
}

// Offset returns the second station less the first, along the same axes as Relative. It is for stations close together.
func (f *Frame) Offset(from, to *Station) geodesy.Vector {
	if f.grid != nil || f.geodesic == nil {
		return geodesy.Vector{to.Easting - from.Easting, to.Northing - from.Northing, to.Height - from.Height}
	}
	arc := f.geodesic.Inverse(from.Position, to.Position)
	along, _ := axesOf(arc.Azimuth)
	return along.Scale(arc.Distance).Add(geodesy.Vector{0, 0, to.Height - from.Height})
}
