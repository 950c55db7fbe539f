// Package suggest finds the systems that a table's numbers could be in. It never picks one.
package suggest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/schemas"
)

const (
	mostShown = 8
	// samePlace is more than any two datums of one place differ by, and nearby is how far from a named place its points may lie, in metres.
	samePlace, nearby = 2e3, 150e3
)

// candidate is a system that puts the points in its own area.
type candidate struct {
	system *crs.CRS
	// file is the definition's, for one that lies beside the table. isNamesake reports that it has the table's name.
	file           string
	isNamesake     bool
	evidence       *bind.Evidence
	isSwapped      bool
	lon, lat       geodesy.Angle
	isPlaced       bool
	support        int
	words          []string
	isContradicted bool
	// inside has the longitudes and latitudes of all the first points that land in its area.
	inside [][2]geodesy.Angle
	// distance is that of the nearest of them from the place that the user named, or 0.
	distance float64
	// alike are the rest that put the points in the same place.
	alike []*candidate
}

// Systems returns the suggestions, best first, and what must be said beside them. Near is a latitude and a longitude, or empty.
func Systems(table *schemas.Table, settings *schemas.Reading, near schemas.Numbers) (suggestions []schemas.Suggestion, remarks []string) {
	evidence := bind.Gather(table, settings)
	candidates, remarks := beside(table.Path, evidence)
	for i := range evidence {
		for _, system := range crs.Current(evidence[i].Kind) {
			isOffered := func(c *candidate) bool { return c.file != "" && c.system.ID == system.ID }
			if c := try(system, &evidence[i]); c != nil && !slices.ContainsFunc(candidates, isOffered) {
				candidates = append(candidates, c)
			}
		}
	}
	if len(near) == 2 {
		var remark string
		if candidates, remark = keepNear(candidates, geodesy.Degrees(near[1]), geodesy.Degrees(near[0])); remark != "" {
			remarks = append(remarks, remark)
		}
	}
	slices.SortStableFunc(candidates, compare)
	if len(candidates) > 0 && candidates[0].support > 0 && !candidates[0].isContradicted {
		candidates = slices.DeleteFunc(candidates, func(c *candidate) bool { return c.isContradicted && !c.isNamesake })
	}
	places := byPlace(candidates)
	for _, c := range shown(places) {
		suggestions = append(suggestions, c.suggestion(len(near) == 2))
	}
	return suggestions, append(remarks, remarksOn(places, len(evidence) > 0, len(near) == 2)...)
}

// try returns nil unless most of the points land in the system's area, in either order if that is open.
func try(system *crs.CRS, e *bind.Evidence) *candidate {
	if system.Kind != e.Kind || e.Grid != nil && gridref.NationalOf(system) != e.Grid {
		return nil
	}
	// Each grid in feet has its twin in metres, so the one that the table names is enough.
	if e.InMetres && e.Kind == crs.Projected && (e.Unit > 0.3 && e.Unit < 0.31) != (system.Unit.Metres < 0.31) {
		return nil
	}
	for _, isSwapped := range []bool{false, true} {
		c := &candidate{system: system, evidence: e, isSwapped: isSwapped}
		if (!isSwapped || e.CouldBeSwapped && e.Kind == crs.Projected) && c.place() {
			c.support, c.words, c.isContradicted = e.Support(system)
			return c
		}
	}
	return nil
}

// place finds where the first point that lands in the area lies, and reports whether most do.
func (c *candidate) place() bool {
	const share = 0.7
	points, outside := c.evidence.Points, 0
	for _, numbers := range points {
		p := geodesy.Point{Coord: numbers}
		if c.isSwapped {
			p.Coord[0], p.Coord[1] = numbers[1], numbers[0]
		}
		signs, metres := c.system.AxisSigns(), c.system.Unit.Metres
		if c.evidence.InMetres {
			metres = 1
		}
		if c.system.Kind == crs.Geographic {
			p.Coord[0] = float64((p.Lon() + c.system.PrimeMeridian).Signed())
		} else {
			p.Coord = geodesy.Vector{p.Coord[0] * signs[0], p.Coord[1] * signs[1], p.Coord[2]}.Scale(metres)
		}
		isOnEarth := c.system.ToGeographic().Apply(&p) == nil && len(p.Warnings) == 0
		isInside := isOnEarth && c.system.Area.Holds(p.Lon(), p.Lat())
		if isOnEarth && !c.isPlaced && (isInside || c.file != "") {
			c.lon, c.lat, c.isPlaced = p.Lon(), p.Lat(), true
		}
		if isInside {
			c.inside = append(c.inside, [2]geodesy.Angle{p.Lon(), p.Lat()})
		}
		if outside += oneIf(!isInside); float64(outside) > (1-share)*float64(len(points)) {
			return false
		}
	}
	return true
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// distance is along a sphere, in metres, between two longitudes and latitudes.
func distance(a, b [2]geodesy.Angle) float64 {
	const radius = 6371e3
	haversine := func(angle geodesy.Angle) float64 { return (1 - math.Cos(float64(angle))) / 2 }
	return 2 * radius * math.Asin(math.Sqrt(min(haversine(a[1]-b[1])+math.Cos(float64(a[1]))*math.Cos(float64(b[1]))*haversine(a[0]-b[0]), 1)))
}

func (c *candidate) distanceTo(lon, lat geodesy.Angle) float64 {
	return distance([2]geodesy.Angle{c.lon, c.lat}, [2]geodesy.Angle{lon, lat})
}

func keepNear(candidates []*candidate, lon, lat geodesy.Angle) (kept []*candidate, remark string) {
	for _, c := range candidates {
		c.distance = c.distanceTo(lon, lat)
		for _, point := range c.inside {
			c.distance = min(c.distance, distance(point, [2]geodesy.Angle{lon, lat}))
		}
	}
	kept = slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool { return c.distance > nearby && !c.isNamesake })
	if len(candidates) > 0 && !slices.ContainsFunc(kept, func(c *candidate) bool { return c.distance <= nearby }) {
		return candidates, fmt.Sprintf("no system puts the points within %.0f km of that place; they may be on a site's own grid, or have their axes or a sign the wrong way", nearby/1e3)
	}
	return kept, ""
}

func compare(a, b *candidate) int {
	return cmp.Or(
		cmp.Compare(oneIf(b.isNamesake), oneIf(a.isNamesake)),
		cmp.Compare(b.support, a.support),
		cmp.Compare(oneIf(b.file != ""), oneIf(a.file != "")),
		cmp.Compare(a.unlikeliness(), b.unlikeliness()),
	)
}

// unlikeliness is a sum of rough logarithms. It only orders the list.
func (c *candidate) unlikeliness() float64 {
	const townSize = 10e3
	sum := 1.5*math.Log1p(c.system.Rarity()) + 2*math.Log1p(c.distance/townSize)
	if c.isSwapped != (c.system.XNorth && c.evidence.CouldBeSwapped) {
		sum += 2
	}
	// That numbers fall in a small area says more than that they fall in a zone which takes any. Few work in the very smallest.
	if c.system.Kind == crs.Projected {
		sum += 0.6 * math.Log(max(c.system.Area.Size(), 100))
	}
	return sum
}

// byPlace returns the best candidate of each place, with the others there as its alike.
func byPlace(candidates []*candidate) (places []*candidate) {
	for _, c := range candidates {
		at := slices.IndexFunc(places, func(first *candidate) bool {
			return first.isPlaced && c.isPlaced && (first.lat-c.lat).Abs() < geodesy.Degree && first.distanceTo(c.lon, c.lat) < samePlace
		})
		if at < 0 {
			places = append(places, c)
		} else {
			places[at].alike = append(places[at].alike, c)
		}
	}
	return places
}

// shown gives room to the best place's other datums where there are few places.
func shown(places []*candidate) (list []*candidate) {
	if len(places) == 0 {
		return nil
	}
	const mostAlike = 4
	room := max(0, min(mostShown-len(places), mostAlike, len(places[0].alike)))
	return slices.Concat(places[:1], places[0].alike[:room], places[1:min(len(places), mostShown)])
}

func (c *candidate) suggestion(isNearGiven bool) schemas.Suggestion {
	s := schemas.Suggestion{CRS: cmp.Or(c.file, c.system.ID), Name: c.system.Name}
	var reasons []string
	if c.file != "" {
		reasons = append(reasons, "its definition lies beside the file")
	}
	if c.file != "" && c.system.IsListed() {
		s.Name += " (" + c.system.ID + ")"
	}
	if c.words != nil {
		reasons = append(reasons, "the file says "+strings.Join(c.words, ", "))
	}
	if c.isSwapped {
		reasons = append(reasons, "the first coordinate would be north")
	}
	s.Why = strings.Join(reasons, "; ")
	for _, other := range c.alike {
		s.Alike = append(s.Alike, other.system.ID)
	}
	if !c.isPlaced {
		return s
	}
	round := func(angle geodesy.Angle) float64 { return math.Round(angle.Degrees()*1e4) / 1e4 }
	s.Settings, s.At = c.evidence.Reading, schemas.Numbers{round(c.lat), round(c.lon)}
	s.Where = fmt.Sprintf("%.3f°%c %.3f°%c", c.lat.Abs().Degrees(), "NS"[oneIf(c.lat < 0)], c.lon.Abs().Degrees(), "EW"[oneIf(c.lon < 0)])
	switch area := &c.system.Area; {
	case !area.Holds(c.lon, c.lat):
		s.Where += ", outside its area"
	case isNearGiven:
		s.Where += fmt.Sprintf(", %.0f km from the place given", c.distance/1e3)
	case area.Size() < 360*180:
		s.Where += ", in " + area.Name
	}
	return s
}

func remarksOn(places []*candidate, hasNumbers, isNearGiven bool) (remarks []string) {
	switch {
	case len(places) == 0 && hasNumbers:
		return []string{"no registered system has these numbers in its area; they may be on a site's own grid, which is called local"}
	case len(places) == 0:
		return nil
	}
	best := places[0]
	if len(places) > 1 && !isNearGiven && !best.isNamesake {
		remarks = append(remarks, fmt.Sprintf("the numbers fit %d different places, so check where each system would put the points", len(places)))
	}
	datums := []string{best.system.Datum.Name}
	names := []string{cmp.Or(best.system.Datum.ShortName(), best.system.Datum.Name)}
	for _, other := range best.alike {
		if !slices.Contains(datums, other.system.Datum.Name) {
			if datums = append(datums, other.system.Datum.Name); len(names) < 4 {
				names = append(names, other.system.Datum.ShortName())
			}
		}
	}
	if len(datums) > len(names) {
		names = append(names, fmt.Sprint(len(datums)-len(names), " more"))
	}
	if len(datums) > 1 && !best.isNamesake {
		remarks = append(remarks, fmt.Sprintf("the numbers cannot tell datums apart: %s fit alike, and datums differ by centimetres to hundreds of metres; "+
			"only whoever made the file knows which", strings.Join(names, ", ")))
	}
	return remarks
}
