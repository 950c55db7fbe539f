package route

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file finds the routes of more than one step. Those of two are all listed. Of the
// longer ones there are too many, so one is dropped when another beats it in every way.

const (
	// mostSteps is one more than the longest of NADCON 5's chains, from Puerto Rico's datum to an ITRF.
	mostSteps = 8
	// mostStepsFromWGS84 bounds the search beyond the one datum that nearly every other is joined to.
	mostStepsFromWGS84 = 3
)

// search is one, from any of the sources to any of the targets.
type search struct {
	*selector
	// stepsLeft is the fewest from each datum to a target, without WGS 84.
	stepsLeft map[int]int
	// onward remembers the operations between two datums that the systems' areas have a use for.
	onward map[[2]int][]onward
	// best has the trails to each datum that no other beats.
	best map[int][]*trail
}

// onward is an operation with what it adds to a trail.
type onward struct {
	*operation
	flaws flaws
}

// trail is a route in the making.
type trail struct {
	operations []*operation
	at         int
	box        crs.Area
	cost       float64
	flaws      flaws
	// named has the user's operations that it takes.
	named []int
}

// flaws are the ways in which a route may not serve, though it is more accurate than another.
type flaws uint16

const (
	needsAGrid flaws = 1 << iota
	lacksAGrid
	cannotBeFetched
	dependsOnTime
	passesWGS84
	isOutdated
	isForElsewhere
)

// mayPass reports whether a route can go through a datum: geodetic ones for positions, and vertical ones for heights.
func (s *selector) mayPass(datum int) bool {
	return isVertical(datum) == s.isOfHeights() && !slices.Contains(s.sources, datum) && !slices.Contains(s.targets, datum)
}

// findPairs lists every route through one other datum.
func (s *selector) findPairs() (pairs []*candidate) {
	nearTargets := neighboursOf(s.targets...)
	for _, middle := range neighboursOf(s.sources...) {
		if !s.mayPass(middle) || !slices.Contains(nearTargets, middle) {
			continue
		}
		seconds := s.route.operationsBetween([]int{middle}, s.targets)
		for _, first := range s.route.operationsBetween(s.sources, []int{middle}) {
			onward := seconds
			if first.accuracy() >= coarse {
				onward = slices.Concat(seconds, s.route.intoRealisation(middle, s.targets[0]))
			}
			for _, second := range onward {
				if first.area.Overlap(&second.area) > 0 && mayFollow([]*operation{first}, second) {
					pairs = append(pairs, s.newCandidate(first, second))
				}
			}
		}
	}
	return slices.DeleteFunc(pairs, s.mixesEpochs)
}

// mayFollow keeps a change of frame at the point's own epoch apart from a change between two fixed epochs.
func mayFollow(earlier []*operation, next *operation) bool {
	return !slices.ContainsFunc(earlier, func(o *operation) bool {
		return o.dependsOnEpoch() && next.dependsOnEpoch() && (o.Kind == epsg.EpochChange || next.Kind == epsg.EpochChange)
	})
}

// countsPlateTwice reports a route that takes WGS 84 for one plate's datum, and then leaves that for another
// by way of a global frame. The metres between the first and the global frame would be added, though they were never taken away.
func countsPlateTwice(operations []*operation) bool {
	plates, hasWGS84 := 0, false
	for _, o := range operations {
		hasWGS84 = hasWGS84 || o.Source == wgs84Datum || o.Target == wgs84Datum
		if o.needsEpoch() && isGlobal(o.Source) != isGlobal(o.Target) {
			plates++
		}
	}
	return hasWGS84 && plates > 1
}

// findLonger lists the routes of three steps or more: those that are published, and the best of the rest.
func (s *selector) findLonger() (longer []*candidate) {
	found := search{selector: s, onward: map[[2]int][]onward{}, best: map[int][]*trail{}}
	found.countSteps()
	for _, steps := range slices.Concat(s.published(), found.run()) {
		isListed := func(c *candidate) bool { return sameSteps(c.operations, steps) }
		if len(steps) > 2 && !slices.ContainsFunc(longer, isListed) {
			longer = append(longer, s.newCandidate(steps...))
		}
	}
	for _, c := range longer {
		c.misfit = c.uses(found.isForElsewhere)
		c.isOutdated = c.isOutdated || !c.isPublished && c.uses((*operation).isShortCut)
	}
	return slices.DeleteFunc(longer, s.mixesEpochs)
}

// isShortCut reports a step that has no place in a long route, since the agency has a
// chain for it: a grid that NADCON 5 has replaced, or a null shift beside a published chain.
func (o *operation) isShortCut() bool {
	if !o.isNull() || o.isMembership() || o.Source == wgs84Datum || o.Target == wgs84Datum {
		return o.Kind == epsg.NADCON
	}
	return slices.ContainsFunc(rowsBetween([]int{o.Source}, []int{o.Target}), func(row epsg.Operation) bool { return row.Kind == epsg.Chain })
}

func sameSteps(a, b []*operation) bool {
	return slices.EqualFunc(a, b, func(x, y *operation) bool { return x.Code == y.Code && x.Name == y.Name })
}

func (s *search) countSteps() {
	s.stepsLeft = map[int]int{}
	for steps, ring := 0, s.targets; len(ring) > 0; steps++ {
		for _, datum := range ring {
			s.stepsLeft[datum] = steps
		}
		ring = slices.DeleteFunc(neighboursOf(ring...), func(datum int) bool {
			_, isCounted := s.stepsLeft[datum]
			return isCounted || datum == wgs84Datum || !s.mayPass(datum)
		})
	}
}

// run extends all trails a step at a time, so that a short one is there to beat a long one.
func (s *search) run() (routes [][]*operation) {
	var trails []*trail
	for _, source := range s.sources {
		trails = append(trails, &trail{at: source, box: crs.AreaByCode(0)})
	}
	for range mostSteps {
		var longer []*trail
		for _, t := range trails {
			for _, next := range s.extend(t) {
				if slices.Contains(s.targets, next.at) {
					routes = append(routes, next.operations)
				} else {
					longer = append(longer, next)
				}
			}
		}
		trails = longer
	}
	return routes
}

func (s *search) extend(t *trail) (trails []*trail) {
	for _, datum := range neighboursOf(t.at) {
		if !s.mayGo(t, datum) {
			continue
		}
		for _, step := range s.stepsFrom(t, datum) {
			next := t.then(step, s.via)
			if s.overlapsSystems(&next.box) && mayFollow(t.operations, step.operation) && !countsPlateTwice(next.operations) && !s.isBeaten(next) {
				s.best[datum], trails = append(s.best[datum], next), append(trails, next)
			}
		}
	}
	return trails
}

func (s *search) mayGo(t *trail, datum int) bool {
	left, canArrive := s.stepsLeft[datum]
	hasBeen := slices.ContainsFunc(t.operations, func(o *operation) bool { return o.Source == datum || o.Target == datum })
	switch {
	case slices.Contains(s.targets, datum):
		return true
	case hasBeen || !s.mayPass(datum):
		return false
	case t.at == wgs84Datum:
		return canArrive && left < mostStepsFromWGS84
	case t.flaws&passesWGS84 != 0 || s.sources[0] == wgs84Datum:
		return canArrive && left < s.stepsLeft[t.at]
	}
	return true
}

func (s *search) stepsFrom(t *trail, datum int) []onward {
	key := [2]int{t.at, datum}
	steps, isKnown := s.onward[key]
	if !isKnown {
		for _, o := range slices.Concat(s.route.operationsBetween(key[:1], key[1:]), s.route.intoRealisation(t.at, datum)) {
			if s.overlapsSystems(&o.area) {
				steps = append(steps, onward{o, s.flawsOf(o)})
			}
		}
		s.onward[key] = steps
	}
	// A generic datum leads to a realisation only at the end of a coarse route, which did not come by another of them.
	if genericOf(datum) == t.at {
		cameByRealisation := len(t.operations) == 0 || t.operations[len(t.operations)-1].isMembership()
		if t.cost < coarse || datum != s.targets[0] || cameByRealisation {
			return nil
		}
	}
	return steps
}

func (s *search) overlapsSystems(box *crs.Area) bool {
	request := &s.route.request
	return box.Overlap(&request.From.Area) > 0 && box.Overlap(&request.To.Area) > 0
}

// isForElsewhere applies the rule on regions to one step, beside the others between the same two datums.
func (s *search) isForElsewhere(o *operation) bool {
	from, to := o.ends()
	var areas []*crs.Area
	for _, row := range s.siblings(genericOf(from), genericOf(to)) {
		areas = append(areas, &row.area)
	}
	return s.isMisfit(o, s.ownRegions(areas)) || s.isNamesake(o)
}

// isNamesake reports an operation that seems to be for a system's country only because its area has "New Mexico" or "Gulf of Mexico".
func (s *search) isNamesake(o *operation) bool {
	for _, system := range s.systemAreas() {
		country, _ := countryAndRegion(system)
		area := o.area
		for _, prefix := range [2]string{"New ", "Gulf of "} {
			area.Description = strings.ReplaceAll(area.Description, prefix+country, "")
		}
		if area.Description != o.area.Description && abroad(&area, system) {
			return true
		}
	}
	return false
}

func (s *search) siblings(from, to int) []onward {
	// The negative codes keep these apart from the steps between the generic datums themselves.
	key := [2]int{-from, -to}
	if _, isKnown := s.onward[key]; !isKnown {
		s.onward[key] = nil
		for _, o := range s.route.operationsBetween(family(from), family(to)) {
			s.onward[key] = append(s.onward[key], onward{operation: o})
		}
	}
	return s.onward[key]
}

func (s *search) flawsOf(o *operation) (all flaws) {
	_, to := o.ends()
	for flaw, has := range map[flaws]bool{
		needsAGrid: o.needsGrid(), lacksAGrid: !o.available(), cannotBeFetched: !o.fetchable(),
		dependsOnTime: o.dependsOnEpoch(), passesWGS84: to == wgs84Datum && s.mayPass(to),
		isOutdated: o.isOutdated() || o.isShortCut(), isForElsewhere: s.isForElsewhere(o),
	} {
		if has {
			all |= flaw
		}
	}
	return all
}

func (t *trail) then(step onward, via []int) *trail {
	next := &trail{
		operations: append(slices.Clip(t.operations), step.operation), box: intersection(&t.box, &step.area),
		cost: t.cost + costOf(step.operation) + stepCost, flaws: t.flaws | step.flaws, named: t.named,
	}
	if slices.Contains(via, step.Code) {
		next.named = append(slices.Clip(t.named), step.Code)
	}
	_, next.at = step.ends()
	return next
}

// isBeaten looks at the other trails to the same datum, and at those that have arrived.
func (s *search) isBeaten(t *trail) bool {
	beats := func(other *trail) bool {
		return other.cost <= t.cost && other.flaws&^t.flaws == 0 && within(&t.box, &other.box) && slices.Equal(other.named, t.named)
	}
	if slices.ContainsFunc(s.best[t.at], beats) {
		return true
	}
	return s.via == nil && slices.ContainsFunc(s.targets, func(target int) bool { return slices.ContainsFunc(s.best[target], beats) })
}

// intersection is a box with no name. Where two boxes meet at both their ends, it is the wider part.
func intersection(a, b *crs.Area) crs.Area {
	switch {
	case within(a, b):
		return *a
	case within(b, a):
		return *b
	}
	box := crs.Area{South: max(a.South, b.South), North: min(a.North, b.North)}
	for _, turn := range [3]float64{-360, 0, 360} {
		west, east := max(a.West, b.West+turn), min(a.West+a.Width(), b.West+turn+b.Width())
		if east-west > box.East-box.West {
			box.West, box.East = west, east
		}
	}
	return box
}
