// Package datum holds the steps that change a geographic position from one
// datum to another, each with its Jacobian and its own uncertainty.
package datum

import (
	"errors"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Parameters are the seven of a Helmert transformation: three translations in
// metres, three rotations in arc-seconds by the position vector convention, and
// a scale difference in parts per million.
type Parameters [7]float64

// Units are those of the Parameters, in words.
var Units = [7]string{"m", "m", "m", rotationUnit, rotationUnit, rotationUnit, "ppm"}

const rotationUnit = "arcsec (position vector)"

// CoordinateFrame converts parameters between the two rotation conventions.
func (p Parameters) CoordinateFrame() Parameters {
	p[3], p[4], p[5] = -p[3], -p[4], -p[5]
	return p
}

const (
	radiansPerArcSecond = float64(geodesy.ArcSecond)
	partsPerMillion     = 1e-6
)

// linear returns the scaled rotation, in the small-angle form that EPSG defines.
func (p Parameters) linear() geodesy.Matrix {
	x, y, z := p[3]*radiansPerArcSecond, p[4]*radiansPerArcSecond, p[5]*radiansPerArcSecond
	return geodesy.Matrix{{1, -z, y}, {z, 1, -x}, {-y, x, 1}}.Scale(1 + p[6]*partsPerMillion)
}

// Design returns the displacement that one unit of each parameter causes at an offset from the pivot.
func Design(offset geodesy.Vector) [7]geodesy.Vector {
	r := offset.Scale(radiansPerArcSecond)
	return [7]geodesy.Vector{
		{1, 0, 0}, {0, 1, 0}, {0, 0, 1},
		{0, -r[2], r[1]}, {r[2], 0, -r[0]}, {-r[1], r[0], 0},
		offset.Scale(partsPerMillion),
	}
}

// Helmert is a similarity transformation of geocentric coordinates (IOGP
// Guidance Note 7-2), with an optional pivot (Molodensky-Badekas) and yearly rates.
type Helmert struct {
	Parameters, Rates Parameters
	// Epoch is the decimal year at which Parameters hold when there are Rates.
	Epoch float64
	Pivot geodesy.Vector
	// Errors lists up to seven independent one-sigma errors of the parameters.
	Errors []Parameters
	// Name identifies those errors, which all points share.
	Name string
	// Inverse runs the transformation backward, exactly: not by negated parameters.
	Inverse bool
}

// ErrNeedsEpoch is returned for a point with no epoch in a time-dependent transformation.
var ErrNeedsEpoch = errors.New("the transformation changes with time, and the point has no epoch; add an epoch column or --epoch YEAR")

// Move implements Motion.
func (h *Helmert) Move(xyz geodesy.Vector, epoch float64) (Moved, error) {
	now := h.Parameters
	if h.Rates != (Parameters{}) {
		if epoch == 0 {
			return Moved{}, ErrNeedsEpoch
		}
		for i, rate := range h.Rates {
			now[i] += rate * (epoch - h.Epoch)
		}
	}
	translation, offset := geodesy.Vector{now[0], now[1], now[2]}, xyz.Sub(h.Pivot)
	moved := Moved{Jacobian: now.linear(), ErrorCount: len(h.Errors), ErrorSource: h.Name}
	if h.Inverse {
		moved.Jacobian = moved.Jacobian.Inverse()
		offset = moved.Jacobian.Apply(offset.Sub(translation))
		moved.Position = offset.Add(h.Pivot)
	} else {
		moved.Position = moved.Jacobian.Apply(offset).Add(translation).Add(h.Pivot)
	}
	design := Design(offset)
	for k, sigma := range h.Errors {
		for i, amount := range sigma {
			moved.Errors[k] = moved.Errors[k].Add(design[i].Scale(amount))
		}
		if h.Inverse {
			moved.Errors[k] = moved.Jacobian.Apply(moved.Errors[k]).Scale(-1)
		}
	}
	return moved, nil
}
