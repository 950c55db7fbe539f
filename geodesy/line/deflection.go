package line

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// ByDeflection has the change of what an instrument reads, per radian of its station's ξ and η.
// Those are each vector's first two parts. They follow from the position manual's equations 3-12 to 3-20.
type ByDeflection struct{ Azimuth, Direction, Zenith geodesy.Vector }

// ByDeflection takes the azimuth and the zenith distance of a sight from the station.
func (s *Station) ByDeflection(azimuth, zenith geodesy.Angle) ByDeflection {
	sin, cos := azimuth.Sincos()
	direction := geodesy.Vector{sin, -cos}.Scale(1 / math.Tan(float64(zenith)))
	laplace := geodesy.Vector{0, math.Tan(float64(s.Lat))}
	return ByDeflection{Azimuth: direction.Add(laplace), Direction: direction, Zenith: geodesy.Vector{-cos, -sin}}
}
