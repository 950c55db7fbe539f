package crs

import (
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// Area is an area of use: a box in degrees from Greenwich, and the words that
// say which part of the box is meant. West exceeds East across the antimeridian.
type Area struct {
	Name, Description        string
	West, South, East, North float64
}

var world = Area{Name: "World", Description: "World.", West: -180, South: -90, East: 180, North: 90}

// edgeAllowance keeps a point on a boundary inside after a projection's rounding: 1 cm, in degrees.
const edgeAllowance = 1e-7

// AreaByCode returns the EPSG area with that code, or the world when there is none.
func AreaByCode(code int) Area {
	row, found := epsg.Areas.Find(code)
	if !found {
		return world
	}
	return areaOf(row)
}

// AreaOf returns the area of use of the EPSG system with that identifier, which may be a vertical one.
func AreaOf(id string) (area Area, isKnown bool) {
	code, _ := ParseCode(id)
	row, isKnown := epsg.Systems.Find(code)
	return AreaByCode(row.Area), isKnown
}

func areaOf(row epsg.Area) Area {
	return Area{row.Name, row.Description, row.West, row.South, row.East, row.North}
}

// Holds reports whether a position is in the box.
func (a *Area) Holds(lon, lat geodesy.Angle) bool {
	x, y := lon.Degrees()-a.West, lat.Degrees()
	if x < -edgeAllowance {
		x += 360
	} else if x > 360-edgeAllowance {
		x -= 360
	}
	return y >= a.South-edgeAllowance && y <= a.North+edgeAllowance && x <= a.Width()+edgeAllowance
}

// Width is the box's span of longitude in degrees.
func (a *Area) Width() float64 {
	if a.East < a.West {
		return a.East - a.West + 360
	}
	return a.East - a.West
}

// Size is the box's extent in square degrees.
func (a *Area) Size() float64 { return a.Width() * (a.North - a.South) }

// Overlap is the extent that two boxes share, in square degrees.
func (a *Area) Overlap(b *Area) float64 {
	var width float64
	for _, turn := range [3]float64{-360, 0, 360} {
		width += max(0, min(a.West+a.Width(), b.West+turn+b.Width())-max(a.West, b.West+turn))
	}
	return width * max(0, min(a.North, b.North)-max(a.South, b.South))
}

// Box gives the bounds in words.
func (a *Area) Box() string {
	return fmt.Sprintf("latitude %g to %g, longitude %g to %g", a.South, a.North, a.West, a.East)
}
