package route

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file puts candidates in order.

// What is added to a route's stated accuracy for ranking it, in metres.
const (
	// stepCost keeps a route from going far round by operations that are stated to be exact.
	stepCost = 0.01
	// unknownEpochCost is about how far a point moves between the epochs of one datum's realisations.
	unknownEpochCost = 0.1
	// otherEpochCost is about how far a plate has moved since the epoch of a time-specific transformation.
	otherEpochCost = 1
)

// clearlyBetter is the ratio of two accuracies at which the difference is worth a change of route, or a word.
const clearlyBetter = 2

func costOf(o *operation) float64 {
	switch {
	case o.Kind == epsg.TimeSpecific:
		return o.accuracy() + otherEpochCost
	case o.inverse && isOneWay(&o.Operation):
		return unknownEpochCost
	}
	return o.accuracy()
}

// findCost has a detour win, and a published chain lose, only to what is clearly better. It keeps two digits,
// so that a centimetre does not decide between two provinces' grids.
func (c *candidate) findCost() (cost float64) {
	for i, o := range c.operations {
		cost += costOf(o)
		if i >= 2 && !c.isPublished {
			cost += stepCost
		}
	}
	switch {
	case c.isDetour:
		cost *= clearlyBetter
	case c.isPublished && len(c.operations) > 2:
		cost /= clearlyBetter
	}
	cost, _ = strconv.ParseFloat(strconv.FormatFloat(cost, 'e', 1, 64), 64)
	return cost
}

// strays reports a route between two global frames through one that moves with a plate, which would add that
// plate's motion; or a long one between two fixed datums through a global frame, which needs an epoch that they lack.
func (s *selector) strays(c *candidate) bool {
	switch fromGlobal, toGlobal := s.globalEnds(); {
	case fromGlobal && toGlobal:
		return slices.ContainsFunc(c.passes(), func(datum int) bool { return !isGlobal(datum) })
	case fromGlobal && s.sources[0] != wgs84Datum, toGlobal && s.targets[0] != wgs84Datum:
		return false
	}
	return len(c.operations) > 2 && c.uses((*operation).needsEpoch)
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// without puts first the candidate that has no operation which passes the test.
func without(test func(*operation) bool, a, b *candidate) int {
	return falseFirst(a.uses(test), b.uses(test))
}

// etrf2000 is the realisation of ETRS89 that most of Europe's agencies have adopted. Later ones are about 7 cm from it.
const etrf2000 = 1186

func (c *candidate) passesETRF2000() bool { return slices.Contains(c.passes(), etrf2000) }

// bestFirst is the order by today's registry.
func bestFirst(a, b *candidate) int {
	if order := cmp.Or(
		falseFirst(a.misfit, b.misfit),
		falseFirst(a.isOutdated, b.isOutdated),
		falseFirst(a.strays, b.strays),
		cmp.Compare(a.cost, b.cost),
	); order != 0 {
		return order
	}
	return cmp.Or(
		falseFirst(!a.isAvailable, !b.isAvailable),
		without(func(o *operation) bool { return !o.fetchable() }, a, b),
		without(func(o *operation) bool { return o.Superseded }, a, b),
		falseFirst(!a.isPublished, !b.isPublished),
		cmp.Compare(len(a.operations), len(b.operations)),
		cmp.Compare(a.accuracy, b.accuracy),
		falseFirst(!a.passesETRF2000(), !b.passesETRF2000()),
		falseFirst(isLocalOffset(b.last(), a.last()), isLocalOffset(a.last(), b.last())),
		cmp.Compare(b.size(), a.size()),
		cmp.Compare(b.count((*operation).isNull), a.count((*operation).isNull)),
		byAreaAndVersion(a, b),
	)
}

// establishedFirst is the order among established candidates. Users' results depend on it, so it must not change.
func establishedFirst(a, b *candidate) int {
	if order := cmp.Or(
		falseFirst(a.misfit, b.misfit),
		without(func(o *operation) bool { return o.LastResort }, a, b),
		without(func(o *operation) bool { return o.Kind == epsg.TimeSpecific }, a, b),
		cmp.Compare(a.accuracy, b.accuracy),
		falseFirst(!a.isAvailable, !b.isAvailable),
	); order != 0 {
		return order
	}
	return byAreaAndVersion(a, b)
}

// byAreaAndVersion breaks ties as PROJ does: the larger area, the simpler, the later version.
func byAreaAndVersion(a, b *candidate) int {
	return cmp.Or(
		cmp.Compare(b.size(), a.size()),
		without(func(o *operation) bool { return !o.isNull() }, a, b),
		cmp.Compare(len(b.versioned()), len(a.versioned())),
		strings.Compare(b.versioned(), a.versioned()),
	)
}

func (c *candidate) versioned() string { return c.operations[0].Name + c.last().Name }

func (c *candidate) size() float64 { return c.operations[0].area.Overlap(&c.last().area) }

// ranking has some candidates in the best order, and those of them that are established in their own.
type ranking struct{ all, established []*candidate }

// rank marks the candidates that are meant for other ground than the two systems, and sorts them.
func (s *selector) rank(candidates []*candidate) (r ranking) {
	var later []*candidate
	for _, c := range candidates {
		if c.isEstablished() {
			r.established = append(r.established, c)
		} else {
			later = append(later, c)
		}
	}
	s.markMisfits(r.established, r.established)
	// That a null shift to WGS 84 is named for a system's whole area says nothing against the agency's grid for a part of it.
	s.markMisfits(later, slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool { return c.isDetour }))
	slices.SortStableFunc(r.established, establishedFirst)
	r.all = slices.SortedStableFunc(slices.Values(candidates), bestFirst)
	return r
}

// markMisfits judges some candidates beside others, one of which may be for a system's own region.
func (s *selector) markMisfits(candidates, others []*candidate) {
	var areas []*crs.Area
	for _, c := range others {
		for _, o := range c.operations {
			areas = append(areas, &o.area)
		}
	}
	hasOwn, verdicts := s.ownRegions(areas), map[*operation]bool{}
	for _, c := range candidates {
		c.misfit = c.uses(func(o *operation) bool {
			if _, isJudged := verdicts[o]; !isJudged {
				verdicts[o] = s.isMisfit(o, hasOwn)
			}
			return verdicts[o]
		})
	}
}

func (s *selector) systemAreas() [2]*crs.Area {
	return [2]*crs.Area{&s.route.request.From.Area, &s.route.request.To.Area}
}

// ownRegions reports, for each of the two systems, whether any of the areas is named for its own region.
func (s *selector) ownRegions(areas []*crs.Area) (hasOwn [2]bool) {
	for i, system := range s.systemAreas() {
		hasOwn[i] = slices.ContainsFunc(areas, func(area *crs.Area) bool { return sameRegion(area, system) })
	}
	return hasOwn
}

func (s *selector) isMisfit(o *operation, hasOwn [2]bool) bool {
	systems := s.systemAreas()
	for i, system := range systems {
		isAbroad := abroad(&o.area, system) && !homeOf(&o.area, systems[1-i], system)
		if isAbroad || hasOwn[i] && neighbours(&o.area, system) && !within(&o.area, system) {
			return true
		}
	}
	return false
}

// rivalsOf finds, for each step of a candidate, the others between the same two datums that are meant for other ground.
func (s *selector) rivalsOf(c *candidate) (rivals []rival) {
	others := s.direct.all
	switch {
	case len(c.operations) == 2 && c.isEstablished():
		others = s.pairs().all
	case len(c.operations) > 1:
		others = s.indirect()
	case strings.Contains(c.last().area.Name, " excluding "):
		others = slices.Concat(others, s.pairs().all)
	}
	for _, mine := range c.operations {
		var met []*operation
		for _, other := range others {
			at := slices.IndexFunc(other.operations, func(theirs *operation) bool { return isRival(mine, theirs) })
			if at < 0 || other.misfit != c.misfit || slices.Contains(met, other.operations[at]) {
				continue
			}
			theirs := other.operations[at]
			met = append(met, theirs)
			rivals = append(rivals, rival{other, fmt.Sprintf(
				"two regional transformations cover some points: %s, for %s, was used, and not %s, for %s; if the points lie there, use %s",
				mine, mine.area.Name, theirs, theirs.area.Name, other.via())})
		}
	}
	return rivals
}

func isRival(mine, theirs *operation) bool {
	myFrom, myTo := mine.ends()
	theirFrom, theirTo := theirs.ends()
	switch {
	case theirs.Superseded || !theirs.supported() || mine.Area == theirs.Area:
		return false
	case leavesOut(&mine.area, &theirs.area):
		return true
	case genericOf(myFrom) != genericOf(theirFrom) || genericOf(myTo) != genericOf(theirTo):
		return false
	}
	return compete(&mine.area, &theirs.area) || isLocalOffset(mine, theirs)
}

// isLocalOffset reports a constant between two vertical datums that is defined for a part of another's area, in place of it.
func isLocalOffset(local, general *operation) bool {
	return changesHeights(&local.Operation) && !local.needsGrid() && isPartOf(&local.area, &general.area)
}

// newerThan lists the direct candidates that are clearly better than an established one, or have superseded it.
func (s *selector) newerThan(kept *candidate) (newer []*candidate) {
	isSuperseded := kept.uses(func(o *operation) bool { return o.Superseded })
	others := s.direct.all
	if isSuperseded && len(s.published()) > 0 {
		others = slices.Concat(others, slices.DeleteFunc(slices.Clone(s.pairs().all), func(c *candidate) bool { return !c.isPublished }))
	}
	for _, c := range others {
		const centimetre = 0.01
		isFiner := c.accuracy*clearlyBetter <= kept.accuracy && c.accuracy+centimetre < kept.accuracy
		isBetter := isFiner || isSuperseded && c.accuracy <= kept.accuracy
		if isBetter && c != kept && !c.misfit && !c.isOutdated && (len(c.operations) > 1 || !c.isEstablished()) {
			newer = append(newer, c)
		}
	}
	if len(kept.operations) == 2 && kept.uses((*operation).needsEpoch) && kept.uses((*operation).isMembership) && !kept.passesETRF2000() {
		newer = append(newer, slices.DeleteFunc(slices.Clone(s.pairs().all), func(c *candidate) bool { return !c.passesETRF2000() })...)
	}
	return newer
}
