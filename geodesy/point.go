package geodesy

import (
	"errors"
	"math"
	"slices"
)

// HeightKind says what a point's third coordinate is measured from.
type HeightKind uint8

// The kinds of height. Only an ellipsoidal height takes part in a datum change.
const (
	NoHeight HeightKind = iota
	Ellipsoidal
	Orthometric
)

// Known says which parts of a covariance are known. The rest holds zeros that mean nothing.
type Known uint8

// The parts of a covariance.
const (
	KnownHorizontal Known = 1 << iota
	KnownVertical
	KnownAll = KnownHorizontal | KnownVertical
)

// Velocity is how fast a place moves, in metres a year.
type Velocity struct {
	Known bool
	// Geocentric reports axes X, Y and Z, in place of east, north and up.
	Geocentric bool
	// Each Sigma is NaN where it is unknown, and so is the Rate upward.
	Rate, Sigma Vector
}

// Point is a position on its way through a chain of steps.
type Point struct {
	// Coord is longitude east of Greenwich and latitude in radians, then height;
	// or easting, northing and height; or X, Y and Z. Lengths are metres.
	Coord  Vector
	Height HeightKind
	// HeightCarried reports a height that a horizontal-only datum change left as it was.
	HeightCarried bool
	// HeightDatum is the EPSG code of the datum on whose ellipsoid a carried height stands, or 0 if that is unknown.
	HeightDatum int
	// Epoch is a decimal year, or 0 when it is unknown.
	Epoch float64
	// Velocity is the station's own, in the datum that the point started on.
	Velocity Velocity

	// Cov is in square metres along local east, north and up for a geographic
	// position, so that it stays finite at a pole; otherwise along Coord's axes.
	Cov   Matrix
	Known Known
	// InputErrorOnly leaves the steps' own uncertainty out of Cov.
	InputErrorOnly bool
	// Trace, when set, records how errors reached this point.
	Trace *Trace

	// Operations names the datum changes applied, in order.
	Operations []string
	// Warnings concern this point. Notices concern every point that took the
	// same way, and need saying only once.
	Warnings, Notices []string
}

// Step is one coordinate operation. It moves the point, hands its Jacobian to
// Point.Propagate, and hands any uncertainty of its own to Point.AddError.
// Steps are safe for concurrent use.
type Step interface {
	Apply(p *Point) error
}

// Chain is a Step that applies other steps in order.
type Chain []Step

var errNoResult = errors.New("the transformation gives no position for this point; check its parameters and the coordinates")

// Apply implements Step. A position that is not finite is an error.
func (c Chain) Apply(p *Point) error {
	for _, step := range c {
		if err := step.Apply(p); err != nil {
			return err
		}
	}
	if !(math.Abs(p.Coord[0]+p.Coord[1]+p.Coord[2]) <= math.MaxFloat64) {
		return errNoResult
	}
	return nil
}

// Lon is the longitude of a geographic point.
func (p *Point) Lon() Angle { return Angle(p.Coord[0]) }

// Lat is the latitude of a geographic point.
func (p *Point) Lat() Angle { return Angle(p.Coord[1]) }

// EllipsoidalHeight is the height above the ellipsoid. A point that has none lies on it.
func (p *Point) EllipsoidalHeight() float64 {
	if p.Height == Ellipsoidal {
		return p.Coord[2]
	}
	return 0
}

// Reset empties the point and keeps its buffers, so that one Point can serve a whole file.
func (p *Point) Reset() {
	p.Coord, p.Height, p.HeightCarried, p.Epoch, p.Cov, p.Known = Vector{}, NoHeight, false, 0, Matrix{}, 0
	p.Operations, p.Warnings, p.Notices = p.Operations[:0], p.Warnings[:0], p.Notices[:0]
	p.Trace, p.HeightDatum, p.Velocity.Known = nil, 0, false
}

// Warn records a doubt about this point, once.
func (p *Point) Warn(warning string) {
	if !slices.Contains(p.Warnings, warning) {
		p.Warnings = append(p.Warnings, warning)
	}
}

// WarnIfHeightCarried is for whatever relies on the height being above the present ellipsoid.
func (p *Point) WarnIfHeightCarried() {
	if p.HeightCarried && p.Height == Ellipsoidal {
		p.Warn("the datum change is horizontal only, so the ellipsoidal height was carried over unchanged; it is right only if it was already on the target's ellipsoid")
	}
}

// Propagate carries the covariance through a step's Jacobian: C' = J C Jᵀ.
func (p *Point) Propagate(jacobian *Matrix) {
	if p.Known != 0 {
		propagate(jacobian, &p.Cov)
	}
	if p.Trace != nil {
		p.Trace.propagate(*jacobian)
	}
}

// AddError adds a step's own uncertainty. Each effect is the displacement that
// one sigma of an independent error causes, so Q is the sum of their squares.
// With a Trace, effects that name the same source come from the same errors, in
// one point and between points; the way back must negate them. "" names none.
func (p *Point) AddError(source string, effects ...Vector) {
	if p.InputErrorOnly || p.Known == 0 {
		return
	}
	if p.Trace != nil && source != "" {
		p.Trace.add(source, effects, &p.Cov)
		return
	}
	for _, effect := range effects {
		for i := range effect {
			p.Cov[i][0] += effect[i] * effect[0]
			p.Cov[i][1] += effect[i] * effect[1]
			p.Cov[i][2] += effect[i] * effect[2]
		}
	}
}
