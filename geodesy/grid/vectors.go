package grid

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// This file applies the grids that have three values at each node.

// vectorAt also gives the sigmas, which are NaN where the grid states none.
func (g *Grid) vectorAt(lon, lat geodesy.Angle, margin float64) (values [3]sample, sigmas geodesy.Vector, err error) {
	at := g.find(lon, lat, margin)
	if at.subgrid == nil || at.bands < len(values) {
		return values, sigmas, ErrOffGrid
	}
	around := at.cell()
	for axis := range values {
		values[axis], sigmas[axis] = at.sample(&around, axis), math.NaN()
		if at.bands > len(values) {
			sigmas[axis] = around.stated(len(values) + axis)
		}
		if !(math.Abs(values[axis].value) < math.MaxFloat64) {
			return values, sigmas, ErrOffGrid
		}
	}
	return values, sigmas, nil
}

func valuesOf(samples [3]sample) geodesy.Vector {
	return geodesy.Vector{samples[0].value, samples[1].value, samples[2].value}
}

// VelocityAt reads a grid of velocities.
func (g *Grid) VelocityAt(lon, lat geodesy.Angle) (geodesy.Velocity, error) {
	rates, sigmas, err := g.vectorAt(lon, lat, edgeCells)
	return geodesy.Velocity{Known: err == nil, Rate: valuesOf(rates), Sigma: sigmas}, err
}

// Translation is the datum.Motion of a grid of geocentric translations. As IGN defines it
// (NT/G 88), the grid is laid out on the datum that it leads to, so only the way back needs no iteration.
type Translation struct {
	Grid *Grid
	// Ellipsoid is that of the grid's own target, whichever way the motion runs.
	Ellipsoid geodesy.Ellipsoid
	Inverse   bool
}

// Move implements datum.Motion.
func (t *Translation) Move(xyz geodesy.Vector, _ float64) (datum.Moved, error) {
	onTarget := xyz
	// A translation changes by under 1 m in 10 km, so each round gains four digits. The first may start just off the grid.
	for round := 0; round < 2 && !t.Inverse; round++ {
		const reach = 2
		lon, lat, _ := t.Ellipsoid.Geodetic(onTarget)
		shift, _, err := t.Grid.vectorAt(lon, lat, reach)
		if err != nil {
			return datum.Moved{}, err
		}
		onTarget = xyz.Add(valuesOf(shift))
	}
	lon, lat, _ := t.Ellipsoid.Geodetic(onTarget)
	shift, _, err := t.Grid.vectorAt(lon, lat, edgeCells)
	if err != nil {
		return datum.Moved{}, err
	}
	var slopes geodesy.Matrix
	for axis, s := range shift {
		slopes[axis][0], slopes[axis][1] = s.slopes(t.Ellipsoid, lat)
	}
	back := geodesy.Identity().Add(slopes.Mul(geodesy.LocalFrame(lon, lat)).Scale(-1))
	if t.Inverse {
		return datum.Moved{Position: xyz.Sub(valuesOf(shift)), Jacobian: back}, nil
	}
	return datum.Moved{Position: xyz.Add(valuesOf(shift)), Jacobian: back.Inverse()}, nil
}
