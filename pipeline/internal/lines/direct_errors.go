package lines

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
)

// propagate enters the new point in the network. An azimuth that comes from a
// backsight depends on the station too, and that correlation is kept.
func (v *traverse) propagate(found *point, by line.Sensitivity, s *shot, from *point, back backsight, others []line.Dependence) {
	found.known = from.known
	perObservation := by.Observations.Transpose()
	sources := []line.Dependence{{On: from.node, Jacobian: by.Station}}
	if back.point != nil {
		perAzimuth := geodesy.Vector(perObservation[0])
		sources[0].Jacobian = by.Station.Add(perAzimuth.Outer(back.azimuth.From))
		sources = append(sources, line.Dependence{On: back.node, Jacobian: perAzimuth.Outer(back.azimuth.To)})
		found.known &= back.known | geodesy.KnownVertical
	}
	// Off the terrain, a zenith distance gives only the height.
	if !s.zenith.given() || math.IsNaN(s.zenith.sigma) && v.observed != line.Terrain {
		s.zenith.sigma, found.known = 0, found.known&geodesy.KnownHorizontal
	}
	own := by.Observations.Propagate(geodesy.Diagonal(s.azimuth.sigma*s.azimuth.sigma, s.distance.sigma*s.distance.sigma, s.zenith.sigma*s.zenith.sigma))
	if found.known&geodesy.KnownHorizontal == 0 || math.IsNaN(own[0][0]+own[1][1]+own[2][2]) {
		found.node, found.known = v.network.Add(geodesy.Matrix{}), 0
		return
	}
	found.node = v.network.Derive(own, append(sources, others...)...)
}

// onDeflection is how a target depends on the deflection at its station, which all shots from there share.
func (v *traverse) onDeflection(by line.Sensitivity, from *point, instrument, target *line.Station, shot line.Shot, back backsight) []line.Dependence {
	if v.observed != line.Terrain || !from.hasDeflectionSigmas() {
		return nil
	}
	seen := v.frame.Inverse(line.Terrain, instrument, target)
	sight := from.ByDeflection(seen.Azimuth.Angle(), seen.Zenith.Angle())
	// The readings are held, so the target must move to undo what the deflection does to them.
	readings := geodesy.Matrix{back.byDeflection.Sub(sight.Azimuth)}
	if shot.HasZenith() {
		readings[2] = sight.Zenith.Scale(-1)
	}
	jacobian := by.Observations.Mul(readings)
	if v.system.Height == geodesy.Orthometric {
		// The geoid is carried along the same deflection, so the height above it does not change.
		jacobian[2] = [3]float64{}
	}
	return []line.Dependence{{On: from.deflection, Jacobian: jacobian}}
}
