package crs

import (
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// identifyGround finds the grid of which a definition is the multiple. Programs write a project's factor into
// the unit, or into the scale and the false origin. It returns nil if there is none.
func identifyGround(given *CRS, grids []*CRS, stated int) *CRS {
	var equals []*CRS
	grounds := map[*CRS]*CRS{}
	for _, grid := range grids {
		if ground := grid.scaledLike(given); ground != nil {
			equals, grounds[grid] = append(equals, grid), ground
		}
	}
	if equals == nil {
		return nil
	}
	return grounds[closest(equals, given.Name, stated)]
}

// scaledLike returns the grid's ground system that has the other's numbers, or nil.
func (c *CRS) scaledLike(other *CRS) *CRS {
	// A grid in the other foot, with the same false origin in metres, would fit as well.
	isOtherUnit := c.Unit != other.Unit && slices.ContainsFunc(lengthUnits(), func(row epsg.Unit) bool { return row.Metres == other.Unit.Metres })
	if c.Projection == nil || isOtherUnit || c.Height != other.Height {
		return nil
	}
	inOwnUnit := *other
	inOwnUnit.Unit, inOwnUnit.Projection = c.Unit, other.Projection.Stretched(c.Unit.Metres/other.Unit.Metres, 0, 0)
	if ground := c.scaledAbout(0, 0, &inOwnUnit); ground != nil {
		return ground
	}
	// Another scale about the same false origin is a grid in its own right, unless it was got in by the unit or a method that has none.
	if own := c.Projection.Parameters(); c.Unit != other.Unit || c.Projection.Method() != other.Projection.Method() {
		return c.scaledAbout(own.FalseEasting, own.FalseNorthing, &inOwnUnit)
	}
	return nil
}

// scaledAbout takes the origin in metres east and north.
func (c *CRS) scaledAbout(east, north float64, other *CRS) *CRS {
	lon, lat := geodesy.Degrees(c.Area.West+0.9*c.Area.Width()), geodesy.Degrees(c.Area.North)
	x, y, _, err := c.Projection.Forward(lon, lat)
	otherX, otherY, _, otherErr := other.Projection.Forward(lon, lat)
	factor := math.Hypot(otherX-east, otherY-north) / math.Hypot(x-east, y-north)
	// Less than this is a rounded parameter, and no height's doing.
	const leastFactor = 5e-6
	if err != nil || otherErr != nil || !(math.Abs(factor-1) > leastFactor) {
		return nil
	}
	signs := c.AxisSigns()
	origin := fmt.Sprintf(",e0=%.4f,n0=%.4f", east*signs[0]/c.Unit.Metres, north*signs[1]/c.Unit.Metres)
	// The fewest digits that fit are those that the project has.
	for digits := 6; digits <= 12; digits++ {
		for _, text := range []string{fmt.Sprintf("surface=%.*f", digits, factor), fmt.Sprintf("combined=%.*f", digits, 1/factor)} {
			if ground, err := c.OnGround(text + origin); err == nil && ground.sameCoordinates(other) {
				return ground
			}
		}
	}
	return nil
}

// identifyCompoundGround is identifyCompound for heights over ground coordinates.
func identifyCompoundGround(given, horizontal *CRS, statedVertical int) *CRS {
	grid := horizontal.Grid()
	compound := identifyCompound(grid.withHeights(given), grid, 0, statedVertical)
	if !compound.IsListed() {
		return given
	}
	// It has taken this factor before.
	ground, _ := compound.OnGround(horizontal.Ground.spelled)
	return ground
}
