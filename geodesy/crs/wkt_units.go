package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
)

// This file reads a definition's units and axes.

var unitKeywords = []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"}

const gradDegrees = 0.9

// isRounded reports a factor that is another's, written with nine digits or more.
func isRounded(factor, exact float64) bool { return math.Abs(factor/exact-1) < 2e-9 }

func factorOf(unit *wkt.Node, absent float64) (float64, error) {
	if unit == nil {
		return absent, nil
	} else if len(unit.Numbers) != 1 || unit.Numbers[0] <= 0 {
		return absent, fmt.Errorf("the unit %q needs one positive number, with a decimal point", unit.Name())
	}
	return unit.Numbers[0], nil
}

// inDegrees gives an angular unit that is so many radians. Definitions round those freely.
func inDegrees(radians float64) float64 {
	degrees := radians * 180 / math.Pi
	for _, exact := range []float64{1, gradDegrees, 1.0 / 3600} {
		if math.Abs(degrees/exact-1) < 1e-6 {
			return exact
		}
	}
	return degrees
}

// unitOfLength goes by the factor, since the names of feet are many and loose.
func unitOfLength(name string, metres float64) Unit {
	unit := Unit{fmt.Sprintf("%s of %g m", cmp.Or(name, "unit"), metres), metres}
	miss := math.Inf(1)
	for _, row := range lengthUnits() {
		if own := math.Abs(metres - row.Metres); isRounded(metres, row.Metres) && own < miss {
			unit, miss = Unit{row.Name, row.Metres}, own
		}
	}
	return unit
}

var lengthUnits = sync.OnceValue(epsg.Units.All)

// unitOfAxis returns the node for the axis at a position from 0. WKT 2 gives a unit to each axis, or one to all.
func unitOfAxis(system *wkt.Node, index int) *wkt.Node {
	if axes := system.All("AXIS"); index < len(axes) && axes[index].Child(unitKeywords...) != nil {
		return axes[index].Child(unitKeywords...)
	}
	return system.Child(unitKeywords...)
}

// factorOfPlane gives the unit that the first two axes share.
func factorOfPlane(system *wkt.Node) (float64, error) {
	first, err := factorOf(unitOfAxis(system, 0), 0)
	second, _ := factorOf(unitOfAxis(system, 1), first)
	switch {
	case err != nil:
	case first == 0:
		err = fmt.Errorf("%q has no unit", system.Name())
	case !isRounded(second, first):
		err = fmt.Errorf("the axes of %q have different units", system.Name())
	}
	return first, err
}

func lengthOf(unit *wkt.Node) (Unit, error) {
	if unit == nil {
		return metre, errors.New("its heights have no unit")
	}
	metres, err := factorOf(unit, 1)
	return unitOfLength(unit.Name(), metres), err
}

func directionsOf(system *wkt.Node) (directions []string) {
	for _, axis := range system.All("AXIS") {
		directions = append(directions, strings.ToLower(axis.Text(1)))
	}
	return directions
}

// readAxes takes the directions of a plane's axes. Their order is of no account, since columns have roles.
func readAxes(node *wkt.Node, system *CRS) error {
	directions := directionsOf(node)
	if len(directions) == 0 {
		return nil
	}
	plane := directions[:min(len(directions), 2)]
	has := func(direction string) bool { return slices.Contains(plane, direction) }
	// At a pole, both axes run north or south, along different meridians.
	isPolar := len(plane) == 2 && plane[0] == plane[1] && (has("north") || has("south")) && system.Kind != Geographic
	system.Westing, system.Southing = has("west"), has("south") && !isPolar
	isUpright := len(directions) == 2 || len(directions) == 3 && directions[2] == "up"
	isSquare := isPolar || (has("east") || has("west")) && (has("north") || has("south"))
	if !isUpright || !isSquare || system.Kind != Projected && (system.Westing || system.Southing) {
		return fmt.Errorf("axes that run %s are not supported", strings.Join(directions, " and "))
	}
	first := node.Child("AXIS").Name()
	system.northFirst = !isPolar && (plane[0] == "north" || plane[0] == "south")
	system.XNorth = system.northFirst && (first == "X" || strings.HasSuffix(strings.ToUpper(first), "(X)"))
	return nil
}
