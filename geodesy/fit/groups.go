package fit

import (
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/distortion"
)

// Points in a tight group, such as a station and its reference marks or the control of one town, share their distortion. They agree with
// each other whatever it is, so it is measured on one point of each group as well, and the larger figure is taken.

// groups are those of a fit's points.
type groups struct {
	// leaders has the first point of each.
	leaders []int
	// width is the farthest that any point is from its leader, and extent from the centre of all.
	width, extent float64
}

// findGroups returns the widest groups that are set well apart, or nil. Halving the distance that joins such
// groups leaves about as many, where among points that are spread evenly, or along a line, it would leave twice as many or more.
func findGroups(pairs []Pair) *groups {
	// The last scale is a sixty-fourth of the points' extent.
	const scales, stepsPerHalving, aboutAsMany = 11, 2, 1.25
	_, targets := sides(pairs)
	middle, extent := centroid(targets), 0.0
	for _, target := range targets {
		extent = max(extent, target.Sub(middle).Norm())
	}
	if extent == 0 {
		return nil
	}
	// Stations with reference marks show at a scale far below their spacing, however many they are.
	points := float64(len(pairs))
	stations := gather(targets, extent, 0.03/math.Sqrt(points))
	var coarser []*groups
	for step := range scales {
		found := gather(targets, extent, 0.5*math.Exp2(-float64(step)/stepsPerHalving))
		coarser = append(coarser, found)
		areApart := step >= stepsPerHalving && found.count() <= aboutAsMany*coarser[step-stepsPerHalving].count()
		if areApart && found.areBeyondChance(points, stations.count()) {
			return found
		}
	}
	if stations.areBeyondChance(points, stations.count()) {
		return stations
	}
	return nil
}

func (g *groups) count() float64 { return float64(len(g.leaders)) }

// areBeyondChance asks more of wider groups, since a few stations at random often have two near each other.
func (g *groups) areBeyondChance(points, stations float64) bool {
	switch width := g.width / g.extent; {
	case width <= 0.05/math.Sqrt(g.count()):
		return g.count() <= 0.8*points
	case width <= 0.1:
		return g.count() <= 0.5*points
	}
	return g.count() <= 0.5*stations
}

// gather puts each point with a leader that is within a part of the extent, or makes it one.
func gather(points []geodesy.Vector, extent, part float64) *groups {
	// Up to this many leaders, measuring to each is quicker than looking in the 27 cells around a point.
	const few = 64
	within := part * extent
	found, cells := &groups{extent: extent}, map[geodesy.Vector][]geodesy.Vector{}
	for i, point := range points {
		cell := geodesy.Vector{math.Floor(point[0] / within), math.Floor(point[1] / within), math.Floor(point[2] / within)}
		nearest := math.Inf(1)
		if len(found.leaders) <= few {
			for _, leader := range found.leaders {
				nearest = min(nearest, points[leader].Sub(point).Norm())
			}
		} else {
			for k := range 27 {
				for _, leader := range cells[cell.Add(geodesy.Vector{float64(k%3 - 1), float64(k/3%3 - 1), float64(k/9 - 1)})] {
					nearest = min(nearest, leader.Sub(point).Norm())
				}
			}
		}
		if nearest <= within {
			found.width = max(found.width, nearest)
		} else {
			found.leaders, cells[cell] = append(found.leaders, i), append(cells[cell], point)
		}
	}
	return found
}

// only returns some of the points, whose places are given in order.
func (c *Common) only(places []int) *Common {
	some := &Common{Heights: c.Heights, Source: c.Source, Target: c.Target}
	for _, place := range places {
		some.Pairs = append(some.Pairs, c.Pairs[place])
	}
	for _, block := range c.Between {
		var hasFirst, hasSecond bool
		block.First, hasFirst = slices.BinarySearch(places, block.First)
		block.Second, hasSecond = slices.BinarySearch(places, block.Second)
		if hasFirst && hasSecond {
			some.Between = append(some.Between, block)
		}
	}
	return some
}

// allowFor takes the distortion among the groups' leaders, which is nil if they are too few to show any.
func (d *Distortion) allowFor(g *groups, among *Distortion, points int) {
	own := [2]*Scatter{&d.Horizontal, &d.Vertical}
	if among == nil {
		// All that is known is how much the distortion changes across a group. It may go on changing so between them.
		seen := math.Sqrt(1 - distortion.Correlation(g.width, g.extent))
		for _, s := range own {
			s.Observed = math.Hypot(s.Given, s.Sigma()/max(seen, 1e-6))
		}
	} else {
		horizontal, vertical := d.Widened(0.95)
		theirHorizontal, theirVertical := among.Widened(0.95)
		if theirHorizontal > horizontal {
			d.Horizontal.takeFigures(among.Horizontal)
		}
		if theirVertical > vertical {
			d.Vertical.takeFigures(among.Vertical)
		}
	}
	// The parameters average the distortion over groups, and not over points.
	scale := math.Sqrt(float64(points) / float64(len(g.leaders)))
	for _, vector := range slices.Concat(d.Horizontal.Errors, d.Vertical.Errors) {
		for i := range vector {
			vector[i] *= scale
		}
	}
}

func (s *Scatter) takeFigures(other Scatter) {
	s.Observed, s.Given, s.Freedom = other.Observed, other.Given, other.Freedom
}
