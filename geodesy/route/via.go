package route

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/grid"
)

// This file follows the operations that the user names.

// prefer finds the candidates that the user named, in the user's order.
func (s *selector) prefer() {
	for _, code := range s.via {
		s.preferred = append(s.preferred, s.through(code)...)
	}
}

// through lists the routes that take an operation: itself, or those of which every step is named, or else the shortest that have it.
func (s *selector) through(code int) []*candidate {
	having := func(lists ...[]*candidate) (found []*candidate) {
		for _, c := range slices.Concat(lists...) {
			if c.uses(func(o *operation) bool { return o.Code == code }) && !slices.Contains(found, c) {
				found = append(found, c)
			}
		}
		return found
	}
	whole := func(candidates []*candidate) []*candidate {
		return slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool { return s.namedSteps(c) < len(c.operations) })
	}
	if direct := having(s.direct.all); direct != nil {
		return direct
	}
	pairs := having(s.pairs().established, s.pairs().all)
	if len(whole(pairs)) > 0 {
		return whole(pairs)
	}
	if pairs != nil && len(s.via) == 1 {
		return pairs
	}
	all := having(pairs, s.indirect())
	most := 0
	for _, c := range all {
		most = max(most, s.namedSteps(c))
	}
	if pairs != nil && most == 1 {
		return pairs
	}
	return slices.DeleteFunc(all, func(c *candidate) bool { return s.namedSteps(c) < most })
}

func (s *selector) namedSteps(c *candidate) int {
	return c.count(func(o *operation) bool { return slices.Contains(s.via, o.Code) })
}

// usedVia lists the user's codes that have found a place.
func (s *selector) usedVia() []int {
	return slices.DeleteFunc(slices.Clone(s.via), func(code int) bool {
		return !slices.ContainsFunc(s.preferred, func(c *candidate) bool {
			return c.uses(func(o *operation) bool { return o.Code == code })
		})
	})
}

// applyPreferred takes the first of the user's choices that holds the point, or else the first that works at all.
func (s *selector) applyPreferred(p *geodesy.Point) error {
	var first error
	for _, wantHolding := range [2]bool{true, false} {
		for _, c := range s.preferred {
			if c.holds(p) != wantHolding {
				continue
			}
			err := c.tryNamed(p, s.route.request.Accuracy)
			if isUnusable(err) || errors.Is(err, grid.ErrOffGrid) {
				first = cmp.Or(first, err)
				continue
			}
			switch {
			case err != nil:
			case !wantHolding:
				p.Warn(beyondArea)
			case first != nil:
				p.Notices = append(p.Notices, "some points took a later --via, because "+first.Error())
			}
			return err
		}
		if isUnusable(first) {
			// A missing grid is no reason to take an operation outside its area.
			break
		}
	}
	return first
}

// isUnusable reports the error of a candidate that cannot be tried at all.
func isUnusable(err error) bool {
	_, lacksGrids := errors.AsType[*MissingError](err)
	_, isOtherwise := errors.AsType[*unusableError](err)
	return lacksGrids || isOtherwise
}

func (c *candidate) tryNamed(p *geodesy.Point, limit float64) error {
	if !c.isAvailable {
		return refuse(c.String()+" cannot be used: "+lackOf(c.operations...), c.operations...)
	}
	if limit > 0 && c.accuracy > limit {
		return &unusableError{fmt.Sprintf("%s, is not as good as --accuracy %g", c.withAccuracy(), limit)}
	}
	return c.apply(p)
}
