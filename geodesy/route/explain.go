package route

import (
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
)

// Choice is one place in a route where the registry offers operations.
type Choice struct {
	// Title says what they lead between.
	Title string
	// Candidates are in the order in which they are tried for a point.
	Candidates []Candidate
}

// Candidate is one way to make a Choice.
type Candidate struct {
	Operations []Operation
	// Accuracy is the sum of the stated ones, in metres; infinite when one is not stated.
	Accuracy float64
	// Misfit reports an operation that is meant for another country or region than the two systems.
	Misfit bool
	// Outside reports a candidate whose area misses that of one of the systems altogether.
	Outside bool
}

// Operation is one transformation of a Candidate.
type Operation struct {
	Name, Method string
	Area         crs.Area
	Superseded   bool
	NeedsEpoch   bool
	// GridPath is the grid that was found. Lack says why the operation cannot be used, if it cannot.
	GridPath, Lack string
	Parameters     []crs.Parameter
}

// Choices lists every candidate that the route has.
func (r *Route) Choices() (choices []Choice) {
	for _, s := range r.selectors {
		if s.isForAnEpoch {
			continue
		}
		choice, candidates := Choice{Title: s.title}, s.preferred
		if candidates == nil {
			candidates = s.inOrder()
		}
		for _, c := range candidates {
			listed := Candidate{Accuracy: c.accuracy, Misfit: c.misfit, Outside: c.uses(func(o *operation) bool {
				return o.area.Overlap(&r.request.From.Area) == 0 || o.area.Overlap(&r.request.To.Area) == 0
			})}
			for _, o := range c.operations {
				listed.Operations = append(listed.Operations, o.describe())
			}
			choice.Candidates = append(choice.Candidates, listed)
		}
		choices = append(choices, choice)
	}
	return choices
}

// inOrder puts first the established candidates that stay the default, and then the others, direct ones first.
func (s *selector) inOrder() (candidates []*candidate) {
	rest := slices.Concat(s.direct.all, s.indirect())
	established := slices.Concat(s.direct.established, s.pairs().established)
	for i, c := range established {
		// Where an earlier one holds and lacks its grid, this one is not reached.
		isHidden := slices.ContainsFunc(established[:i], func(earlier *candidate) bool { return !earlier.isAvailable && earlier.overlaps(c) })
		isBehindDirect := len(c.operations) > 1 && len(s.direct.established) > 0
		isDisplaced := c.isDetour && !s.isSideTrip && slices.ContainsFunc(rest, func(other *candidate) bool {
			return other.overlaps(c) && other.displaces(c, &geodesy.Point{Epoch: 1})
		})
		if c.isAvailable && !c.misfit && !isHidden && !isBehindDirect && !isDisplaced {
			candidates = append(candidates, c)
		}
	}
	return append(candidates, slices.DeleteFunc(rest, func(c *candidate) bool { return slices.Contains(candidates, c) })...)
}

func (c *candidate) overlaps(other *candidate) bool {
	return c.narrowest().Overlap(other.narrowest()) > 0
}

func (o *operation) describe() Operation {
	described := Operation{
		Name: o.String(), Method: string(o.Kind), Area: o.area, Superseded: o.Superseded,
		NeedsEpoch: o.needsEpoch(), GridPath: o.path,
	}
	if !o.available() {
		described.Lack = lackOf(o)
	} else if !o.needsGrid() {
		change, _ := o.change()
		described.Parameters = change.Parameters
	}
	return described
}
