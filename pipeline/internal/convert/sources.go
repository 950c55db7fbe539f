package convert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file finds the source of each row, in a table with a column of systems or of zones.

// bindSampledSources binds the systems of the first rows. Rows whose system has an open question
// are rejected, but one about where the points land stops the file, as it does with one system.
func (t *table) bindSampledSources() error {
	if from := t.from; from != nil {
		t.note("each row's system is the one in its crs column; %s serves where that is blank", from.ID)
	}
	if err := t.findChangedDatum(t.opened.Sample); err != nil {
		return err
	}
	var firstErr error
	for i := range t.opened.Sample {
		found, err := t.sourceOf(&t.opened.Sample[i])
		questions, _ := errors.AsType[schemas.Questions](err)
		if slices.ContainsFunc(questions, func(q schemas.Question) bool { return q.Code == schemas.AskArea }) {
			return questions
		}
		t.first, firstErr = cmp.Or(t.first, found), cmp.Or(firstErr, err)
	}
	if t.first == nil && t.from != nil {
		t.first, _ = t.sourceOf(&schemas.Row{})
	}
	if t.first == nil {
		return cmp.Or(firstErr, error(errNoSource))
	}
	t.reportSources()
	return nil
}

func (t *table) reportSources() { t.reportBindings("for the rows of one system, ") }

// reportBindings enters those so far in the report. What blocks only one of them is a warning about the file, which starts with those words.
func (t *table) reportBindings(start string) {
	// One that came late may use a column that the first ones left.
	t.file.Questions = slices.DeleteFunc(t.file.Questions, func(q schemas.Question) bool { return q.Code == schemas.AskUnused })
	blocking, _ := errors.AsType[schemas.Questions](bind.Report(t.opened, t.file, t.bindings...))
	for _, q := range blocking {
		q.Severity, q.Text = schemas.Doubt, start+q.Text
		t.askOnce(q)
	}
}

// maxSources keeps a column that holds something other than systems from filling memory.
const maxSources = 1000

var errNoSystem = errors.New("no system is given; fill in the cell, or give --from for such rows")

func (t *table) systemNamedIn(row *schemas.Row) string {
	if name := t.crsColumn.Text(row); !notation.IsBlank(name) {
		return string(name)
	}
	return ""
}

// sourceOf returns the source that a row's crs cell names.
func (t *table) sourceOf(row *schemas.Row) (*source, error) {
	name := t.systemNamedIn(row)
	isSameSystem := func(other *schemas.Row) bool { return t.systemNamedIn(other) == name }
	t.mutex.Lock()
	defer t.mutex.Unlock()
	found, known := t.sources[name]
	switch {
	case known:
	case name == "" && t.from == nil:
		found.err = errNoSystem
	case name == "":
		found.source, found.err = t.bind(t.from, "from", isSameSystem)
		t.sources[name] = found
	case len(t.sources) >= maxSources:
		found.err = fmt.Errorf("the column names more systems than the limit of %d; if it is not a column of systems, use --columns crs=", maxSources)
	default:
		var system *crs.CRS
		if system, found.err = t.systemCalled(name); found.err == nil {
			found.source, found.err = t.bind(system, "", isSameSystem)
		}
		t.sources[name] = found
	}
	if found.err != nil {
		return nil, t.crsColumn.Fault(row, withoutKey(found.err))
	}
	return found.source, nil
}

// systemCalled refuses a grid's own name where the job gives a factor: the row could be on the grid or on the ground.
func (t *table) systemCalled(name string) (*crs.CRS, error) {
	system, err := crs.Parse(name)
	if err != nil || t.job.FromGround == "" || system.Ground != nil {
		return system, err
	}
	return nil, fmt.Errorf("it names no ground system, but the job gives a factor; if every row is on that ground, use --columns crs= to pass over "+
		"the column; if only the blank ones are, give --from %q and no factor", t.from.Definition())
}

// withoutKey leaves out the setting that an error blames, where the fault is a row's.
func withoutKey(err error) error {
	if fault, isSetting := errors.AsType[*schemas.SettingError](err); isSetting {
		return fault.Err
	}
	return err
}

// sourceInZone returns the source for the rows of one zone.
func (t *table) sourceInZone(row *schemas.Row, zone decode.ZoneID) (*source, error) {
	if zone == t.first.points.Zone.Own {
		return t.first, nil
	}
	name := fmt.Sprintf("zone %2d %v", zone.Number, zone.South)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	found, known := t.sources[name]
	if !known {
		var points *bind.Points
		if points, found.err = t.first.points.InZone(zone); found.err == nil {
			found.source, found.err = t.newSource(points, false)
		}
		t.sources[name] = found
	}
	if found.err != nil {
		return nil, t.first.points.Zone.Fault(row, withoutKey(found.err))
	}
	return found.source, nil
}
