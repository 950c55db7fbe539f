package route

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/grid"
)

// selector is the step that chooses an operation for each point.
type selector struct {
	route *Route
	// title says what the candidates lead between.
	title string
	// looseFrame is the warning for a way through WGS 84, made once for all the points.
	looseFrame string
	// sources and targets each have the datum that was asked for, and then any realisations that may stand for it.
	sources, targets []int
	via              []int

	direct ranking
	// Few runs need more than the direct candidates, and the rest take time to find. indirect has the pairs and the longer ones.
	pairs                 func() ranking
	indirect              func() []*candidate
	hasPairs, hasIndirect atomic.Bool
	published             func() [][]*operation
	globalEnds            func() (from, to bool)
	// preferred holds the user's choices, which rule out all others.
	preferred []*candidate
	// isSideTrip reports that only heights depend on the choice. Its leader, if it has one, chooses for the position.
	isSideTrip bool
	leader     *selector
	// isForAnEpoch reports geoids that serve only the points at one.
	isForAnEpoch bool
}

// newSelector takes two geodetic datums, two vertical ones, or one of each.
func newSelector(r *Route, title string, from, to int, via []int) *selector {
	s := &selector{route: r, title: title, sources: family(from), targets: family(to)}
	s.looseFrame = "the transformation " + title + " goes through WGS 84, which knows nothing of the plates' motion; " +
		"the results may be off by a metre or more"
	for _, code := range via {
		if s.isOfHeights() == (len(GeoidsAmong([]int{code})) > 0) {
			s.via = append(s.via, code)
		}
	}
	s.published = sync.OnceValue(func() [][]*operation { return r.publishedChains(s.sources, s.targets) })
	s.globalEnds = sync.OnceValues(func() (bool, bool) { return isGlobal(from), isGlobal(to) })
	s.pairs = sync.OnceValue(func() ranking {
		defer s.hasPairs.Store(true)
		return s.rank(s.findPairs())
	})
	s.indirect = sync.OnceValue(func() []*candidate {
		defer s.hasIndirect.Store(true)
		return slices.SortedStableFunc(slices.Values(slices.Concat(s.pairs().all, s.findLonger())), bestFirst)
	})
	var direct []*candidate
	for _, o := range r.operationsBetween(s.sources, s.targets) {
		direct = append(direct, s.newCandidate(o))
	}
	s.direct = s.rank(direct)
	s.prefer()
	return s
}

func (s *selector) isOfHeights() bool { return isVertical(s.sources[0]) || isVertical(s.targets[0]) }

func (s *selector) isEmpty() bool {
	return len(s.direct.all) == 0 && len(s.pairs().all) == 0 && len(s.indirect()) == 0
}

// Apply implements geodesy.Step.
func (s *selector) Apply(p *geodesy.Point) (err error) {
	if s.preferred != nil {
		err = s.applyPreferred(p)
	} else {
		err = s.applyBest(p)
	}
	if err != nil && isUnusable(err) {
		err = cmp.Or(s.route.deadEnd(s, p), err)
	}
	return s.route.request.survey(err)
}

func (s *selector) applyBest(p *geodesy.Point) error {
	kept := s.established(p)
	if kept == nil && firstHolding(s.direct.all, p) == nil {
		// Unlike a formula, a grid shows for itself where it holds.
		if err := s.applyBeyondAreas(p); !errors.Is(err, grid.ErrOffGrid) {
			return err
		}
	}
	best, notice := s.choose(kept, p)
	if best == nil {
		return s.noneHolds()
	}
	limit := s.route.request.Accuracy
	var err error
	if best.isAvailable && (limit == 0 || best.accuracy <= limit && !best.lacksEpoch(p)) {
		if err = s.applyChosen(best, notice, p); !errors.Is(err, grid.ErrOffGrid) {
			return err
		}
	}
	alternatives := s.alternatives(best, p)
	for _, c := range permitted(alternatives, limit) {
		if err := s.applyChosen(c, best.lackingMethod(), p); !errors.Is(err, grid.ErrOffGrid) {
			return err
		}
	}
	if best.isAvailable && best.accuracy <= limit && best.lacksEpoch(p) {
		return best.try(p)
	}
	return s.refusal(best, err, alternatives, p)
}

func (s *selector) noneHolds() error {
	advice := "or choose one with --via from those that trigpoint explain lists"
	if s.isOfHeights() {
		advice += ", or give a file with --geoid"
	}
	return fmt.Errorf("no transformation %s has an area of use that holds the point; check the coordinates, %s", s.title, advice)
}

func firstHolding(candidates []*candidate, p *geodesy.Point) *candidate {
	for _, c := range candidates {
		if c.holds(p) {
			return c
		}
	}
	return nil
}

// established returns the route that releases have given this point, if there is one.
func (s *selector) established(p *geodesy.Point) *candidate {
	if kept := firstHolding(s.direct.established, p); kept != nil {
		return kept
	}
	return firstHolding(s.pairs().established, p)
}

// choose returns the point's route, which may not be available, and any warning that goes with it.
func (s *selector) choose(kept *candidate, p *geodesy.Point) (best *candidate, notice string) {
	if part := s.partOfLeaders(p); part != nil {
		return part, ""
	}
	isKept := kept != nil && kept.isAvailable
	if isKept && (!kept.isDetour || s.isSideTrip) {
		if newer := firstHolding(kept.newer(), p); newer != nil {
			mark(&newer.passedOver)
		}
		return kept, ""
	}
	ideal, best := s.firstObtainable(p)
	switch {
	case isKept && !best.displaces(kept, p):
		if ideal.cost*clearlyBetter <= kept.accuracy && !ideal.isDetour && !ideal.strays {
			mark(&ideal.passedOver)
		}
		return kept, s.looseFrameWarning(kept, p)
	case best == nil:
		return ideal, ""
	case best == ideal:
		return best, s.looseFrameWarning(best, p)
	case best.accuracy <= ideal.accuracy*clearlyBetter:
		return best, ""
	case isKept, ideal.lackingMethod() != "" && !best.isDetour:
		return best, ideal.lackingMethod()
	}
	return ideal, ""
}

// partOfLeaders returns the route that lies along the position's, so that the height goes the same way.
// It is nil if there is none, or if the position's is established, and so the height's is too.
func (s *selector) partOfLeaders(p *geodesy.Point) *candidate {
	if s.leader == nil {
		return nil
	}
	whole := firstHolding(s.leader.preferred, p)
	if s.leader.preferred == nil {
		whole, _ = s.leader.choose(s.leader.established(p), p)
	}
	if whole == nil || whole.isEstablished() || !whole.isAvailable || whole.lacksEpoch(p) {
		return nil
	}
	isAlong := func(o *operation) bool {
		return o.isMembership() || whole.uses(func(other *operation) bool { return other.Code == o.Code })
	}
	for _, list := range [2][]*candidate{s.direct.all, s.indirect()} {
		if at := slices.IndexFunc(list, func(c *candidate) bool { return c.all(isAlong) }); at >= 0 {
			return list[at]
		}
	}
	return nil
}

// looseFrameWarning is for a precise global frame that reaches a datum only through WGS 84.
func (s *selector) looseFrameWarning(c *candidate, p *geodesy.Point) string {
	if fromGlobal, toGlobal := s.globalEnds(); !c.isDetour || s.isSideTrip || fromGlobal == toGlobal || c.isEstablished() && p.Epoch == 0 {
		return ""
	}
	return s.looseFrame
}

// firstObtainable returns the first candidate that holds the point, and the first of them that a user could make available.
func (s *selector) firstObtainable(p *geodesy.Point) (ideal, best *candidate) {
	find := func(candidates []*candidate) {
		for i := 0; i < len(candidates) && best == nil; i++ {
			if c := candidates[i]; c.holds(p) {
				ideal = cmp.Or(ideal, c)
				if c.isObtainable {
					best = c
				}
			}
		}
	}
	find(s.direct.all)
	if best == nil {
		find(s.indirect())
	}
	return ideal, best
}

// displaces reports a route that makes an established detour through WGS 84 a wrong one.
func (c *candidate) displaces(detour *candidate, p *geodesy.Point) bool {
	if c.isDetour || c.strays || c.misfit && !detour.misfit || c.lacksEpoch(p) || !c.all((*operation).fetchable) {
		return false
	}
	return c.isPublished && c.accuracy < detour.accuracy || c.cost*clearlyBetter <= detour.accuracy
}

// lackingMethod is the warning for a point that has to do without this candidate, if its method is not supported.
func (c *candidate) lackingMethod() string {
	for _, o := range c.operations {
		if !o.supported() {
			return o.notSupported()
		}
	}
	return ""
}

func (s *selector) applyChosen(c *candidate, notice string, p *geodesy.Point) error {
	doubt := ""
	if c.misfit {
		doubt = fmt.Sprintf("%s was used because its box holds the points, but it is meant for %s; check that they lie there", c, c.narrowest().Name)
	} else if at := slices.IndexFunc(c.rivals(), func(r rival) bool { return r.holds(p) }); at >= 0 {
		doubt = c.rivals()[at].warning
	}
	if err := c.apply(p); err != nil {
		return err
	}
	for _, text := range [2]string{notice, doubt} {
		if text != "" {
			p.Notices = append(p.Notices, text)
		}
	}
	return nil
}

// alternatives lists the other candidates that could serve the point now, most accurate first.
func (s *selector) alternatives(best *candidate, p *geodesy.Point) (found []*candidate) {
	fromGlobal, toGlobal := s.globalEnds()
	for _, list := range [...][]*candidate{s.direct.established, s.pairs().established, s.direct.all, s.indirect()} {
		for _, c := range list {
			addsPlateMotion := c.strays && fromGlobal && toGlobal && !c.isEstablished()
			fits := c != best && c.isAvailable && (best.misfit || !c.misfit) && !addsPlateMotion
			if fits && c.holds(p) && !c.lacksEpoch(p) && !competeAnywhere(best, c) && !slices.Contains(found, c) {
				found = append(found, c)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *candidate) int { return cmp.Compare(a.accuracy, b.accuracy) })
	return found
}

// permitted lists the alternatives that are as good as the limit. An established one keeps its place ahead of later ones.
func permitted(alternatives []*candidate, limit float64) []*candidate {
	within := slices.DeleteFunc(slices.Clone(alternatives), func(c *candidate) bool { return c.accuracy > limit || limit == 0 })
	isKept := func(c *candidate) bool {
		return c.isEstablished() && (!c.isDetour || c.accuracy < within[0].accuracy*clearlyBetter)
	}
	return slices.SortedStableFunc(slices.Values(within), func(a, b *candidate) int { return falseFirst(!isKept(a), !isKept(b)) })
}

// competeAnywhere reports a candidate that would take another province's grid by a longer way.
func competeAnywhere(best, other *candidate) bool {
	return len(other.operations) > 1 && other.uses(func(theirs *operation) bool {
		return theirs.needsGrid() && best.uses(func(mine *operation) bool { return mine.needsGrid() && compete(&theirs.area, &mine.area) })
	})
}

// refusal says why the best candidate did not serve, and what would.
func (s *selector) refusal(best *candidate, offGrid error, alternatives []*candidate, p *geodesy.Point) error {
	cause := fmt.Sprintf("that is not as good as --accuracy %g", s.route.request.Accuracy)
	switch {
	case offGrid != nil:
		cause = offGrid.Error()
	case !best.isAvailable:
		cause = lackOf(best.operations...)
	}
	advice := "there is no usable alternative"
	if at := slices.IndexFunc(alternatives, func(c *candidate) bool { return c.try(p) == nil }); at >= 0 {
		c := alternatives[at]
		flag := c.via()
		if !math.IsInf(c.accuracy, 0) {
			flag = fmt.Sprintf("--accuracy %g", max(c.accuracy, 1e-3))
		}
		advice = fmt.Sprintf("an alternative is %s, which %s permits", c.withAccuracy(), flag)
	}
	return refuse(fmt.Sprintf("the best transformation is %s, but %s; %s", best.withAccuracy(), cause, advice), best.operations...)
}

const beyondArea = "the point is outside the area of use of the transformation"

// applyBeyondAreas tries the direct grids. The error is grid.ErrOffGrid if none covers the point.
func (s *selector) applyBeyondAreas(p *geodesy.Point) error {
	limit := cmp.Or(s.route.request.Accuracy, math.Inf(1))
	for _, list := range [2][]*candidate{s.direct.established, s.direct.all} {
		for _, c := range list {
			o := c.last()
			if !o.needsGrid() || !c.isAvailable || o.isOutdated() && (o.LastResort || !o.Established) || c.accuracy > limit {
				continue
			}
			if err := c.apply(p); !errors.Is(err, grid.ErrOffGrid) {
				p.Warn(beyondArea + ", though on its grid")
				return err
			}
		}
	}
	return grid.ErrOffGrid
}
