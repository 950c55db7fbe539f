// Package compare finds which points were added, removed or moved between two tables.
package compare

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// leastMove is in metres. Nothing less is a move unless a tolerance says so, since results are rounded to a tenth of it.
const leastMove = 1e-3

// Comparison is two tables and the rule by which a point has moved.
type Comparison struct {
	Old, New *Table
	// System is the one that results are given in. Tolerance is in metres, and nil to go by the sigmas.
	System    *crs.CRS
	Tolerance *float64
	// Rounding is the most that a point may seem to move where the two were rounded differently.
	Rounding float64
}

// outcome is what became of one point.
type outcome struct {
	// old or current is nil where that table has no such point.
	old, current *point
	// change is empty if the two could not be compared.
	change schemas.Change
	// shift is east, north and up, and distance is horizontal, all in metres. What is unknown is NaN.
	shift    geodesy.Vector
	distance float64
	note     string
	// bySigmas reports that the points' own uncertainty decided.
	bySigmas bool
}

func (o *outcome) latest() *point {
	if o.current != nil {
		return o.current
	}
	return o.old
}

// outcomes yields the new table's points in its order, and then those that are gone.
// Points that share a name are paired in the order in which they stand.
func (c *Comparison) outcomes() iter.Seq[*outcome] {
	return func(yield func(*outcome) bool) {
		old := c.Old.points
		// next links each old point to the following one with its name. Both it and first count from 1.
		first, next := make(map[string]int, len(old)), make([]int, len(old))
		isRepeated, isPaired := map[string]bool{}, make([]bool, len(old))
		for i := len(old) - 1; i >= 0; i-- {
			if next[i], first[old[i].id] = first[old[i].id], i+1; next[i] != 0 {
				isRepeated[old[i].id] = true
			}
		}
		for i := range c.New.points {
			current := &c.New.points[i]
			at, wasListed := first[current.id]
			var partner *point
			if at != 0 && current.id != "" {
				partner, isPaired[at-1], first[current.id] = &old[at-1], true, next[at-1]
			}
			if !yield(c.judge(partner, current, isRepeated[current.id] || wasListed && at == 0)) {
				return
			}
		}
		for i := range old {
			if !isPaired[i] && !yield(c.judge(&old[i], nil, isRepeated[old[i].id])) {
				return
			}
		}
		for i := range c.Old.gone {
			removed := c.judge(&c.Old.gone[i], nil, false)
			if removed.note = removed.old.remark; !yield(removed) {
				return
			}
		}
	}
}

func (c *Comparison) least() float64 { return max(leastMove, c.Rounding) }

func (c *Comparison) judge(old, current *point, isRepeated bool) *outcome {
	nan := math.NaN()
	o := &outcome{old: old, current: current, shift: geodesy.Vector{nan, nan, nan}, distance: nan}
	switch {
	case current != nil && current.system == nil:
		o.note = current.remark
		return o
	case old != nil && old.system == nil && (current != nil || old.id == ""):
		o.note = fmt.Sprintf("in row %d of the old file, %s", old.line, old.remark)
		return o
	case old == nil:
		o.change, o.note = schemas.Added, current.remark
	case current == nil:
		o.change = schemas.Removed
	default:
		o.note = current.remark
		if err := c.measure(o); err != nil {
			o.note = err.Error()
		}
	}
	if isRepeated && o.change != schemas.Same && o.change != "" {
		o.note = "several points have this name, and were paired in the order in which they stand"
	}
	return o
}

func isPlane(system *crs.CRS) bool { return system.Kind == crs.Projected || system.Kind == crs.Local }

var errOtherDatum = errors.New("it is on one datum in the old file, and on another in the new; check their crs columns, or convert one file first")

// measure finds the shift along grid axes where both points are on one grid, and otherwise along local ones.
func (c *Comparison) measure(o *outcome) error {
	from, to := o.old.expand(), o.current.expand()
	if system := o.old.system; isPlane(system) && system.Definition() == o.current.system.Definition() {
		o.shift = to.Coord.Sub(from.Coord)
		o.distance = math.Hypot(o.shift[0], o.shift[1])
	} else {
		if !system.Datum.Is(&o.current.system.Datum) || system.Kind == crs.Local || o.current.system.Kind == crs.Local {
			return errOtherDatum
		}
		if err := errors.Join(system.ToGeographic().Apply(from), o.current.system.ToGeographic().Apply(to)); err != nil {
			return err
		}
		ellipsoid := system.Datum.Ellipsoid
		chord := ellipsoid.Geocentric(to.Lon(), to.Lat(), 0).Sub(ellipsoid.Geocentric(from.Lon(), from.Lat(), 0))
		o.shift, o.distance = geodesy.LocalFrame(from.Lon(), from.Lat()).Apply(chord), chord.Norm()
	}
	o.shift[2] = to.Coord[2] - from.Coord[2]
	if from.Height != to.Height || from.Height == geodesy.NoHeight {
		o.shift[2] = math.NaN()
	}
	if from.Height != to.Height && from.Height != geodesy.NoHeight && to.Height != geodesy.NoHeight {
		o.note = "one height is above the ellipsoid and the other above the geoid, so they were not compared"
	}
	o.change = schemas.Same
	if c.hasMoved(o, from, to) {
		o.change = schemas.Moved
	}
	return nil
}

// The limits of the 95% ellipse and of the 95% interval, in sigmas.
var ellipseLimit, intervalLimit = geodesy.EllipseFactor(0.95), geodesy.IntervalFactor(0.95)

// sharesErrors reports that both tables' sigmas hold the error of a datum change. It cancels in the difference, and would hide real moves.
func (c *Comparison) sharesErrors() bool { return c.Old.sharesErrors && c.New.sharesErrors }

// hasMoved takes the two points' errors as independent, and tests the position and the height each by itself.
func (c *Comparison) hasMoved(o *outcome, from, to *geodesy.Point) bool {
	// rounding keeps a difference of exactly the tolerance, in decimal, from exceeding it in binary.
	const rounding = 1e-8
	tolerance, known := c.least(), from.Known&to.Known
	if c.Tolerance != nil {
		tolerance = *c.Tolerance
	}
	if c.Tolerance != nil || c.sharesErrors() {
		known = 0
	}
	east, north, up := o.shift[0], o.shift[1], math.Abs(o.shift[2])
	inPosition, inHeight := o.distance > tolerance+rounding, up > tolerance+rounding
	cov := from.Cov.Add(to.Cov)
	if known&geodesy.KnownHorizontal != 0 {
		// This is the shift's square in sigmas, times the determinant, which may be zero.
		size := cov[1][1]*east*east - 2*cov[0][1]*east*north + cov[0][0]*north*north
		determinant := cov[0][0]*cov[1][1] - cov[0][1]*cov[0][1]
		isBeyondMajorAxis := o.distance > ellipseLimit*geodesy.ErrorEllipse(&cov).SemiMajor
		inPosition, o.bySigmas = inPosition && (isBeyondMajorAxis || size > ellipseLimit*ellipseLimit*determinant), true
	}
	if known&geodesy.KnownVertical != 0 {
		inHeight = inHeight && up > intervalLimit*math.Sqrt(cov[2][2])
	}
	return inPosition || inHeight
}
