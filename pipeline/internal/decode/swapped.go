package decode

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/schemas"
)

// Site is where most of a table's first points lie, in their own coordinates. The zero Site is unknown.
type Site struct {
	Centre [2]float64
	// Far is the square of the distance beyond which a point is not of the site.
	Far float64
}

func (s *Site) squaredOffset(point *geodesy.Point) float64 {
	east, north := point.Coord[0]-s.Centre[0], point.Coord[1]-s.Centre[1]
	return east*east + north*north
}

// NewSite takes the middle of the points and their usual distance from it.
func NewSite(centre [2]float64, spread float64) Site {
	const spreads = 10
	return Site{centre, max(spreads*spread*spreads*spread, math.SmallestNonzeroFloat64)}
}

// checkOrder takes a row that is far from the site, or that could not be read, and tries its two cells the other way round.
// Many areas of use hold such a point either way.
func (p *Points) checkOrder(row *schemas.Row, east, north *schemas.Cell, point *geodesy.Point, fault error) error {
	const timesNearer = 10
	trial, swapped := *row, geodesy.Point{}
	trial.Doubts = nil
	if p.Lon.IsSplit() || p.Lat.IsSplit() || p.readPair(&trial, north, east, &swapped) != nil {
		return fault
	}
	names := fmt.Sprintf("%s and %s", p.Axes[0].Header, p.Axes[1].Header)
	switch {
	case p.Shared.Present():
		names = "the two coordinates"
	case p.Lat.Present():
		names = fmt.Sprintf("%s and %s", p.Lat.Header, p.Lon.Header)
	}
	inCell, _ := errors.AsType[*CellError](fault)
	offset := p.Site.squaredOffset(&swapped)
	switch {
	case inCell != nil && (p.Site.Far == 0 || offset <= p.Site.Far):
		inCell.Cause = fmt.Errorf("%w (%s may be swapped in this row)", inCell.Cause, names)
	case fault == nil && timesNearer*timesNearer*offset < p.Site.squaredOffset(point):
		// That explains whatever else is odd about the two numbers.
		row.Doubts = slices.DeleteFunc(row.Doubts, func(doubt string) bool { return strings.HasSuffix(doubt, fewerDigits) })
		row.Doubt(names + " seem to be swapped in this row: the other way round, it would lie with the other points")
	}
	return fault
}
