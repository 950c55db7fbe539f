// Package line solves the direct and the inverse problem between two points, in
// space, on the ellipsoid and on a map grid, with covariance, and reduces
// observations from one of these surfaces to another.
//
// Azimuths run clockwise from north. Lengths are metres. A station's errors are
// metres along its local east, north and up.
package line

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// Position is a place on the ellipsoid.
type Position struct{ Lon, Lat geodesy.Angle }

// Arc is a line on the ellipsoid.
type Arc struct {
	Distance float64
	// BackAzimuth is that from the far end toward the near one.
	Azimuth, BackAzimuth geodesy.Angle
	// These say how neighbouring geodesics spread. Only Geodesic gives them.
	reducedLength, scale, backScale float64
}

// Solver solves the two problems on the ellipsoid.
type Solver interface {
	Direct(from Position, azimuth geodesy.Angle, distance float64) Position
	Inverse(from, to Position) Arc
}

// Station is an end of a line. Make one with Frame.At or Frame.OnGrid.
type Station struct {
	Position
	// Height is ellipsoidal, and NaN when it is unknown.
	Height float64
	// Xi and Eta are the deflection of the vertical: Φ - φ and (Λ - λ) cos φ.
	Xi, Eta geodesy.Angle
	// Easting, Northing and Grid are set in a frame that has a map grid.
	Easting, Northing float64
	Grid              projection.Jacobian
}

// HasHeight reports whether the height is known.
func (s *Station) HasHeight() bool { return !math.IsNaN(s.Height) }

// Raised returns the place of an instrument or a target above the station.
func (s Station) Raised(by float64) Station {
	s.Height += by
	return s
}

// Frame is an ellipsoid with perhaps a map grid on it, or a bare plane. It is immutable.
type Frame struct {
	ellipsoid geodesy.Ellipsoid
	geodesic  *Geodesic
	grid      *projection.Projection
}

// NewFrame takes a nil grid when there is none.
func NewFrame(ellipsoid geodesy.Ellipsoid, grid *projection.Projection) *Frame {
	return &Frame{ellipsoid, NewGeodesic(ellipsoid), grid}
}

// NewPlane returns the frame of a bare plane, in which only the Grid surface exists.
func NewPlane() *Frame { return &Frame{} }

// Geodesic is the frame's exact Solver.
func (f *Frame) Geodesic() *Geodesic { return f.geodesic }

// At returns the station at a position.
func (f *Frame) At(position Position, height float64) (s Station, err error) {
	if s = (Station{Position: position, Height: height}); f.grid != nil {
		s.Easting, s.Northing, s.Grid, err = f.grid.Forward(position.Lon, position.Lat)
	}
	return s, err
}

// OnGrid returns the station at an easting and a northing.
func (f *Frame) OnGrid(easting, northing, height float64) (s Station, err error) {
	if s = (Station{Easting: easting, Northing: northing, Height: height, Grid: projection.Jacobian{EE: 1, NN: 1}}); f.grid != nil {
		s.Lon, s.Lat, s.Grid, err = f.grid.Inverse(easting, northing)
	}
	return s, err
}

// toFoot takes a station's errors to those of its foot on the ellipsoid.
func (f *Frame) toFoot(s *Station) geodesy.Matrix {
	if f.geodesic == nil || !s.HasHeight() {
		return geodesy.Identity()
	}
	east, north := f.ellipsoid.FootScale(s.Lat, s.Height)
	return geodesy.Diagonal(east, north, 1)
}

// ToGrid takes a station's errors to the grid's axes.
func (f *Frame) ToGrid(s *Station) geodesy.Matrix { return s.Grid.Matrix().Mul(f.toFoot(s)) }

// Quantity is something measured along a line, with its change per metre of each end's errors.
type Quantity struct {
	// Value is in metres or radians.
	Value    float64
	From, To geodesy.Vector
}

// Angle is the value of an angular quantity.
func (q *Quantity) Angle() geodesy.Angle { return geodesy.Angle(q.Value) }

// Variance takes each end's covariance, and that between the first (rows) and the second (columns).
func (q *Quantity) Variance(from, to, between *geodesy.Matrix) float64 {
	return q.From.Dot(from.Apply(q.From)) + q.To.Dot(to.Apply(q.To)) + 2*q.From.Dot(between.Apply(q.To))
}

// Covariance is that with another quantity of the same line. It takes what Variance does.
func (q *Quantity) Covariance(other *Quantity, from, to, between *geodesy.Matrix) float64 {
	own := q.From.Dot(from.Apply(other.From)) + q.To.Dot(to.Apply(other.To))
	return own + q.From.Dot(between.Apply(other.To)) + other.From.Dot(between.Apply(q.To))
}

// through refers a quantity's gradients to the errors that the two matrices act on.
func (q Quantity) through(from, to geodesy.Matrix) Quantity {
	return Quantity{q.Value, from.Transpose().Apply(q.From), to.Transpose().Apply(q.To)}
}

// Surface is where a line's quantities are measured.
type Surface uint8

// The surfaces, in the order in which observations are reduced.
const (
	// Terrain has astronomic azimuths and zenith distances, and slope distances.
	Terrain Surface = iota
	// Ellipsoid has the geodesic's azimuth and length, and zenith distances from the normal.
	Ellipsoid
	// Grid has the chord's bearing and length.
	Grid
)
