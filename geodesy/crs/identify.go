package crs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file finds the registry's system that a definition equals. It goes by what the two do, since one grid can be defined in several ways.

// sameWithin is how far apart, in metres, two definitions of one grid may put a point. It allows for rounded parameters.
const sameWithin = 0.0005

// IsListed reports a system of the registry's, or a compound of two.
func (c *CRS) IsListed() bool { return c.definition == "" && strings.HasPrefix(c.ID, "EPSG:") }

// identify returns the registry's system, with the given one's remark, or else the given one. The stated code only settles ties.
func identify(given *CRS, stated int) *CRS {
	if given.Datum.Code == 0 || given.Datum.ToWGS84 != nil {
		return given
	}
	var equals, others []*CRS
	for _, row := range systemsOn(given.Datum.Code) {
		if !mayEqual(row, given) {
			continue
		}
		if listed, err := build(row); err == nil && listed.equals(given) {
			equals = append(equals, listed)
		} else if err == nil {
			others = append(others, listed)
		}
	}
	best := given
	if equals != nil {
		best = closest(equals, given.Name, stated)
	} else if ground := identifyGround(given, others, stated); ground != nil {
		ground.Remark = given.Remark
		return ground
	}
	best.Remark = given.Remark
	if listed, err := byCode(stated); err == nil && best.ID != listed.ID && !listed.sameCoordinates(given) {
		best.Doubt = fmt.Sprintf("it has the code of %s but differs from that, and is taken as it is written; if that is right, take the code out of it", listed)
	}
	return best
}

// byDatum keeps the rows that systemsOn has parsed.
var byDatum sync.Map

// systemsOn returns a list that the caller may change.
func systemsOn(datum int) []epsg.System {
	if rows, isParsed := byDatum.Load(datum); isParsed {
		return slices.Clone(rows.([]epsg.System))
	}
	field := "," + strconv.Itoa(datum) + ","
	rows := epsg.Systems.Where(func(line string) bool { return strings.Contains(line, field) })
	rows = slices.DeleteFunc(rows, func(row epsg.System) bool { return row.Datum != datum || datum == 0 })
	byDatum.Store(datum, rows)
	return slices.Clone(rows)
}

// mayEqual spares the building of a datum's other zones.
func mayEqual(row epsg.System, given *CRS) bool {
	if row.Kind != epsg.Projected || given.Projection == nil {
		return row.Kind != epsg.Projected && given.Projection == nil
	}
	conversion, _ := epsg.Conversions.Find(row.Conversion)
	apart := geodesy.Degrees(conversion.Lon0) + given.PrimeMeridian - given.Projection.Parameters().Lon0
	return apart.Signed().Abs() < geodesy.Degrees(1e-6)
}

func (c *CRS) equals(other *CRS) bool {
	return c.Height == other.Height && (c.Height == geodesy.NoHeight || c.HeightUnit == other.HeightUnit) &&
		c.PrimeMeridian == other.PrimeMeridian && c.sameCoordinates(other)
}

// sameCoordinates reports whether the other system gives the same plane coordinates throughout this one's area, datums apart.
func (c *CRS) sameCoordinates(other *CRS) bool {
	if c.Kind != other.Kind || c.Unit != other.Unit || c.Westing != other.Westing || c.Southing != other.Southing {
		return false
	} else if c.Projection == nil {
		return c.Grads == other.Grads && c.PrimeMeridian == other.PrimeMeridian
	}
	compared := 0
	for _, share := range [][2]float64{{0.5, 0.5}, {0.1, 0.1}, {0.9, 0.1}, {0.1, 0.9}, {0.9, 0.9}} {
		lon := geodesy.Degrees(c.Area.West + share[0]*c.Area.Width())
		lat := geodesy.Degrees(c.Area.South + share[1]*(c.Area.North-c.Area.South))
		x, y, _, err := c.Projection.Forward(lon, lat)
		otherX, otherY, _, otherErr := other.Projection.Forward(lon, lat)
		if (err == nil) != (otherErr == nil) || math.Hypot(x-otherX, y-otherY) > sameWithin {
			return false
		} else if err == nil {
			compared++
		}
	}
	return compared > 0
}

// closest picks among equal systems, which differ in their area, their order of axes or their standing.
func closest(equals []*CRS, name string, stated int) *CRS {
	return slices.MaxFunc(equals, func(a, b *CRS) int {
		return cmp.Or(
			compareTruths(a.ID == epsgID(stated), b.ID == epsgID(stated)),
			compareTruths(!a.Deprecated, !b.Deprecated),
			compareTruths(squash(a.Name) == squash(name), squash(b.Name) == squash(name)),
			cmp.Compare(likeness(a.Name, name), likeness(b.Name, name)),
			cmp.Compare(a.Area.Size(), b.Area.Size()),
		)
	})
}

func compareTruths(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), isNotLetterOrDigit)
}

func isNotLetterOrDigit(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// likeness is the share of a name's words that the other has too.
func likeness(name, other string) float64 {
	words, others := wordsOf(name), wordsOf(other)
	all := len(words)
	shared := slices.DeleteFunc(words, func(word string) bool { return !slices.Contains(others, word) })
	return float64(len(shared)+1) / float64(all+1)
}

// identifyCompound does as identify, for a system with heights whose horizontal part has been identified.
func identifyCompound(given, horizontal *CRS, stated, statedVertical int) *CRS {
	if given.Height == geodesy.Ellipsoidal {
		return identify(given, stated)
	} else if horizontal.Ground != nil {
		return identifyCompoundGround(given, horizontal, statedVertical)
	} else if !horizontal.IsListed() || given.Vertical.Datum == 0 {
		return given
	}
	rows := slices.DeleteFunc(systemsOn(given.Vertical.Datum), func(row epsg.System) bool {
		return row.Down != given.Vertical.Down || unitByCode(row.Unit) != given.HeightUnit
	})
	if len(rows) == 0 {
		return given
	}
	vertical := slices.MaxFunc(rows, func(a, b epsg.System) int {
		return cmp.Or(compareTruths(a.Code == statedVertical, b.Code == statedVertical), compareTruths(!a.Deprecated, !b.Deprecated))
	})
	best, _ := withVertical(horizontal, vertical.Code)
	code, _ := ParseCode(horizontal.ID)
	parts := fmt.Sprintf(",%d,%d,", code, vertical.Code)
	for _, row := range epsg.Systems.Where(func(line string) bool { return strings.Contains(line, parts) }) {
		if row.Horizontal == code && row.Vertical == vertical.Code && (row.Code == stated || !row.Deprecated) {
			best, _ = build(row)
		}
	}
	best.Remark, best.Doubt = given.Remark, given.Doubt
	return best
}
