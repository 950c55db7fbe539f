// Package nearby lists the systems that are in use at a place. It only offers them: it never picks one.
package nearby

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
)

// Place is a longitude and a latitude in degrees.
type Place [2]float64

// In reports whether the place is in an area.
func (p Place) In(area *crs.Area) bool {
	return area.Holds(geodesy.Degrees(p[0]), geodesy.Degrees(p[1]))
}

// Covers reports whether the registered system of that identifier is meant for the place.
func (p Place) Covers(id string) bool {
	area, isKnown := crs.AreaOf(id)
	return isKnown && p.In(&area)
}

var (
	grids      = sync.OnceValue(func() []*crs.CRS { return crs.Current(crs.Projected) })
	geographic = sync.OnceValue(func() []*crs.CRS { return crs.Current(crs.Geographic) })
	current    = sync.OnceValue(func() []crs.Entry {
		return slices.DeleteFunc(crs.Search(), func(e crs.Entry) bool { return e.Deprecated })
	})
)

const (
	mostGrids = 5
	// One zone comes on many datums and in both units, and would crowd out the rest.
	mostOfOneArea = 2
	wgs84         = "EPSG:4326"
)

// Targets lists systems that points at the place are often wanted in: the likeliest map grids, and then
// latitudes and longitudes on their own datum and on WGS 84. Their own system may be nil.
func (p Place) Targets(own *crs.CRS) []*crs.CRS {
	isOwn := func(c *crs.CRS) bool { return own != nil && c.ID == own.ID }
	sharesDatum := func(c *crs.CRS) bool { return own != nil && c.Datum.Is(&own.Datum) }
	// This is a sum of rough logarithms, which favours a usual datum and a small area.
	unlikeliness := func(c *crs.CRS) float64 {
		sum := 1.5*math.Log1p(c.Rarity()) + 0.6*math.Log(max(c.Area.Size(), 1))
		if sharesDatum(c) {
			sum--
		}
		if c.Rarity() < 1 {
			sum -= 3
		}
		return sum
	}
	targets := slices.DeleteFunc(slices.Clone(grids()), func(c *crs.CRS) bool { return !p.In(&c.Area) || isOwn(c) })
	slices.SortStableFunc(targets, func(a, b *crs.CRS) int { return cmp.Compare(unlikeliness(a), unlikeliness(b)) })
	targets = varied(targets)
	for _, isWanted := range []func(*crs.CRS) bool{sharesDatum, func(c *crs.CRS) bool { return c.ID == wgs84 }} {
		at := slices.IndexFunc(geographic(), isWanted)
		if at >= 0 && !isOwn(geographic()[at]) && !slices.Contains(targets, geographic()[at]) {
			targets = append(targets, geographic()[at])
		}
	}
	return targets
}

func varied(ranked []*crs.CRS) (first []*crs.CRS) {
	ofArea := map[string]int{}
	for _, system := range ranked {
		if len(first) == mostGrids {
			break
		}
		isRepeat := slices.ContainsFunc(first, func(other *crs.CRS) bool { return other.Restates(system) })
		if ofArea[system.Area.Name] < mostOfOneArea && !isRepeat {
			first = append(first, system)
			ofArea[system.Area.Name]++
		}
	}
	return first
}

// Vertical is a system of heights.
type Vertical struct {
	ID, Name string
	Area     crs.Area
}

// Verticals lists the current ones of every place, by name.
var Verticals = sync.OnceValue(func() (all []Vertical) {
	for _, entry := range current() {
		if entry.Kind == "vertical" {
			area, _ := crs.AreaOf(entry.ID)
			all = append(all, Vertical{entry.ID, entry.Name, area})
		}
	}
	slices.SortFunc(all, func(a, b Vertical) int { return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	return all
})

// Twin finds the identifier of the geographic system that has this one's name, and heights above the ellipsoid
// where this one has none, or the other way round. It is empty if there is no such system.
func Twin(system *crs.CRS) string {
	kind := map[geodesy.HeightKind]string{geodesy.NoHeight: "geographic 3D", geodesy.Ellipsoidal: "geographic 2D"}[system.Height]
	if system.Kind != crs.Geographic || !system.IsListed() {
		return ""
	}
	for _, entry := range current() {
		if entry.Name == system.Name && entry.Kind == kind {
			return entry.ID
		}
	}
	return ""
}
