package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
)

// Chain is a job's steps, planned from one source.
type Chain struct {
	// Reads is the kind of height that the table is to give.
	Reads geodesy.HeightKind
	Start State
	// Legs has one for each step.
	Legs []Leg
	// Notes say what was assumed, and Warnings what is in doubt.
	Notes, Warnings []string
}

// Leg is one step: into geographic coordinates, across to a target's datum, and out into the target.
type Leg struct {
	entry geodesy.Chain
	Ways  []Way
	// Own, if set, gives this step's kept results, since the chain takes its heights past it on another surface.
	Own *Chain
}

// Way leads to one of a step's targets.
type Way struct {
	End   State
	steps geodesy.Chain
	// route is nil on the plane, where there may be a model.
	route *route.Route
	model *model
}

// End is the state after the leg. Its other targets differ only in their system.
func (l *Leg) End() *State { return &l.Ways[0].End }

var errNoTarget = errors.New("the point is in the area of none of the target systems; check it, or add a --to that holds it")

// Apply takes the point through the leg, and returns the state that it ends in.
func (l *Leg) Apply(p *geodesy.Point) (*State, error) {
	if err := l.entry.Apply(p); err != nil {
		return nil, err
	}
	for i := range l.Ways {
		if way := &l.Ways[i]; len(l.Ways) == 1 || way.End.System.Area.Holds(p.Lon(), p.Lat()) {
			return &way.End, way.steps.Apply(p)
		}
	}
	return nil, errNoTarget
}

// Apply takes the point through every leg.
func (c *Chain) Apply(p *geodesy.Point) (end *State, err error) {
	for i := 0; i < len(c.Legs) && err == nil; i++ {
		end, err = c.Legs[i].Apply(p)
	}
	return end, err
}

func (l *Leg) hasOperation() bool {
	return slices.ContainsFunc(l.Ways, func(w Way) bool { return w.model != nil || w.route != nil && len(w.route.Chain) > 0 })
}

// HasOperation reports whether any of the first legs can record an operation.
func (c *Chain) HasOperation(legs int) bool {
	return slices.ContainsFunc(c.Legs[:legs], func(l Leg) bool { return l.hasOperation() })
}

// NeedsTrace reports that a point could meet one source of error twice.
func (c *Chain) NeedsTrace() bool {
	first := slices.IndexFunc(c.Legs, func(l Leg) bool { return l.hasOperation() })
	return first >= 0 && slices.ContainsFunc(c.Legs[first+1:], func(l Leg) bool { return l.hasOperation() })
}

// OutsideWarning starts the warning about a point outside a system's area of use.
const OutsideWarning = "outside the area of use of"

type areaCheck struct {
	area    *crs.Area
	warning string
}

func checkArea(system *crs.CRS) geodesy.Chain {
	if system.Area.Size() >= 360*180 {
		return nil
	}
	return geodesy.Chain{areaCheck{&system.Area, fmt.Sprintf("%s %s (%s)", OutsideWarning, system.ID, system.Area.Name)}}
}

func (s areaCheck) Apply(p *geodesy.Point) error {
	if !s.area.Holds(p.Lon(), p.Lat()) {
		p.Warn(s.warning)
	}
	return nil
}

// stepFunc makes a step of a function.
type stepFunc func(p *geodesy.Point) error

func (f stepFunc) Apply(p *geodesy.Point) error { return f(p) }
