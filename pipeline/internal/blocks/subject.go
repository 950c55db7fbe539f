package blocks

import (
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
)

// Subject is the points that a table of blocks is about.
type Subject struct {
	System *crs.CRS
	// AreTransformed reports results that have been through a datum change, or to another epoch.
	AreTransformed bool
	// IsMixed reports points that are each in a system of their own, of which System is only one.
	IsMixed bool
}

// About describes the points of one table.
func About(points *decode.Points) Subject {
	return Subject{System: points.System, AreTransformed: points.History != nil && len(points.History.Operations) > 0}
}

// check refuses blocks that say that they are in another system. Shared metres must cancel
// to leave millimetres, so even a map's scale factor would spoil them.
func (s Subject) check(name string) error {
	named, _ := crs.Parse(name)
	if named == nil || s.IsMixed || hasSameAxes(named, s.System) {
		return nil
	}
	return fmt.Errorf("the covariance is in %s, and the points are read in %s; use the points' columns in that system, "+
		"or write the pairs again in this one", named, s.System)
}

// hasSameAxes takes a local plane for any grid, since a model may have left it unnamed.
func hasSameAxes(a, b *crs.CRS) bool {
	switch {
	case a.Definition() == b.Definition() || a.Kind == crs.Local || b.Kind == crs.Local:
		return true
	case a.Kind == crs.Projected || b.Kind == crs.Projected:
		return a.Kind == b.Kind && a.SameGrid(b) && a.Unit == b.Unit
	}
	return a.Datum.Is(&b.Datum)
}
