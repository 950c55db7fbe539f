// Package plan compiles a job into chains of steps. It does so over an explicit
// State: the table gives the first, and each stage checks the one that it gets and
// returns the next. What cannot be done is therefore an error before any row is read.
package plan

import (
	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
)

// State is what a point's numbers mean at one place in a chain.
type State struct {
	// System is as the job names it. Its third axis says how a height is written, and Height what the point has.
	System *crs.CRS
	// Form is that of the coordinates: the system's own, unless a step only passes through it.
	Form   crs.Kind
	Height Height
	Epoch  Epoch
}

// Height says what a height is measured from.
type Height struct {
	route.Surface
	// Ellipsoid is the datum that an ellipsoidal height stands on, which need not be the position's.
	// It is nil on a plane that has not yet been tied to the Earth.
	Ellipsoid *crs.Datum
	// Geoid is the file that gave the height to a system which has no third axis.
	Geoid string
	// IsFitted reports that a model on the plane gave it.
	IsFitted bool
	// IsAssumed reports that neither the system nor the table said what the height was.
	IsAssumed bool
}

// Epoch says when the coordinates hold.
type Epoch struct {
	// Year is the job's, or 0. It serves the rows that give none.
	Year   float64
	InRows bool
	// IsMoved reports points that have been taken to the Year, and HasVelocities points whose own are in the present datum.
	IsMoved, HasVelocities bool
}

func (e Epoch) isKnown() bool { return e.Year != 0 || e.InRows }

// HasHeightColumn reports whether a result in this state has a height.
func (s *State) HasHeightColumn() bool {
	return s.System.Height != geodesy.NoHeight || s.Height.Geoid != "" || s.Height.IsFitted
}

// Source is what a table has to start a chain with.
type Source struct {
	System *crs.CRS
	// Surface is that of the table's heights. It is zero if there are none.
	Surface         route.Surface
	HeightIsAssumed bool
	// HasGeoidHeights reports that the table can give its heights above the geoid or above the ellipsoid.
	HasGeoidHeights          bool
	HasEpochs, HasVelocities bool
	// IsOnTargetDatum reports rows that the first step's own datum change is not meant for.
	IsOnTargetDatum bool
	// KeepsHeights takes the heights through steps whose results have none.
	KeepsHeights bool
}

var ellipsoidal = route.Surface{Kind: geodesy.Ellipsoidal}

// state is the source's, with its heights taken on that surface.
func (s *Source) state(surface route.Surface, year float64) State {
	state := State{System: s.System, Form: s.System.Kind, Epoch: Epoch{Year: year, InRows: s.HasEpochs, HasVelocities: s.HasVelocities}}
	state.Height = Height{Surface: surface, IsAssumed: s.HeightIsAssumed}
	if surface.Kind == geodesy.Orthometric && state.Form == crs.Geocentric {
		state.Form = crs.Geographic
	}
	if surface.Kind == geodesy.Ellipsoidal && s.System.Kind != crs.Local {
		state.Height.Ellipsoid = &s.System.Datum
	}
	return state
}

// toGeographic leads from the state to longitude and latitude on its datum.
func (s *State) toGeographic() geodesy.Chain {
	if s.Form == crs.Geographic {
		return nil
	}
	return s.System.ToGeographic()
}

// Entry is the chain of a command that computes on its points' own datum.
type Entry struct {
	// Height is the kind that the table is to give: ellipsoidal if it can.
	Height geodesy.HeightKind
	// Chain leads to longitude and latitude. It leaves a point on a local plane as it is.
	geodesy.Chain
}

// Enter plans it.
func Enter(source Source) Entry {
	surface := source.Surface
	if source.HasGeoidHeights {
		surface = ellipsoidal
	}
	state := source.state(surface, 0)
	return Entry{state.Height.Kind, state.toGeographic()}
}
