package route

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// geoidByEpoch chooses among a vertical datum's geoids by each point's epoch. Where the ground rises,
// a geoid that was fitted to its benchmarks holds for the ellipsoidal heights of one epoch only.
type geoidByEpoch struct {
	// usual serves the points that have no epoch, and, with the notice, those at one that no geoid is for.
	usual  *selector
	notice string
	fitted []fittedGeoid
}

type fittedGeoid struct {
	epoch float64
	*selector
}

// byEpoch returns the usual selector itself for a datum whose realisations do not differ by their epoch.
func (g *geoidPlan) byEpoch(usual *selector, datum int) geodesy.Step {
	if !hasVelocities(datum) || len(GeoidsAmong(g.request.Via)) > 0 {
		return usual
	}
	step := &geoidByEpoch{usual: usual, notice: fmt.Sprintf("no geoid for %s is made for ellipsoidal heights at the points' epoch, "+
		"so the heights include the ground's rise or fall since the geoid's own", g.vertical.Name)}
	homes := slices.Clone(g.homes)
	slices.Reverse(homes)
	slices.SortStableFunc(homes, func(a, b epsg.Operation) int {
		return cmp.Or(falseFirst(a.Source != datum, b.Source != datum), falseFirst(!a.Established, !b.Established))
	})
	for _, home := range homes {
		if epoch := PublishedEpoch(home.Source); genericOf(home.Source) == genericOf(datum) && epoch != 0 && step.at(epoch) == nil {
			s := g.selectorOn(home.Source)
			s.isForAnEpoch = true
			g.use(s)
			step.fitted = append(step.fitted, fittedGeoid{epoch, s})
		}
	}
	return step
}

func (s *geoidByEpoch) at(epoch float64) *selector {
	for _, geoid := range s.fitted {
		if math.Abs(geoid.epoch-epoch) <= sameEpoch {
			return geoid.selector
		}
	}
	return nil
}

func (s *geoidByEpoch) Apply(p *geodesy.Point) error {
	if fitted := s.at(p.Epoch); fitted != nil {
		return fitted.Apply(p)
	}
	if p.Epoch != 0 && s.fitted != nil {
		p.Notices = append(p.Notices, s.notice)
	}
	return s.usual.Apply(p)
}

// mixesEpochs reports a chain that takes a geoid for one epoch to heights that are defined at another. Only a change of
// epoch between the vertical datums makes that good, and only where the geodetic datum has said which epoch it starts from.
func (s *selector) mixesEpochs(c *candidate) bool {
	geodetic, vertical := s.sources[0], s.targets[0]
	if isVertical(geodetic) {
		geodetic, vertical = vertical, geodetic
	}
	if isVertical(geodetic) || !isVertical(vertical) {
		return false
	}
	if PublishedEpoch(geodetic) != 0 && c.uses(func(o *operation) bool { return o.Kind == epsg.HeightEpochChange }) {
		return false
	}
	epoch := epochOfHeights(vertical)
	return epoch != 0 && c.uses(func(o *operation) bool { return o.Kind == epsg.Geoid && PublishedEpoch(o.Source) != epoch })
}

// epochOfHeights is 0 unless the registry leads from the vertical datum to one at another epoch.
func epochOfHeights(vertical int) float64 {
	own := []int{vertical}
	for _, row := range rowsBetween(own, neighboursOf(own...)) {
		switch {
		case row.Kind != epsg.HeightEpochChange:
		case row.Source == vertical:
			return row.Parameters[0]
		default:
			return row.Parameters[1]
		}
	}
	return 0
}

// impliedEpoch gives a point the epoch of the realisation that it leaves, since the generic datum does not show it.
type impliedEpoch float64

func (epoch impliedEpoch) Apply(p *geodesy.Point) error {
	p.Epoch = cmp.Or(p.Epoch, float64(epoch))
	return nil
}
