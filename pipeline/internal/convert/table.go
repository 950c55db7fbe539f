package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/columns"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// table is the conversion of one file.
type table struct {
	*Converter
	header    []string
	id        columns.Field
	crsColumn columns.Field
	// first is the source of the first row, which settles the result columns.
	first   *source
	outputs []*output
	// carriesHeight is set when some step's result depends on the height.
	carriesHeight bool
	// modelUsesHeights is set when a model is exact only with them, though it does without.
	modelUsesHeights bool
	// changedDatum is the one that the first step's own parameters or grid lead from, if that is known.
	changedDatum *crs.Datum
	// traced, if set, takes each converted point for the covariance between points.
	traced *tracedPoints

	// mutex guards the binder and the sources, which rows that name a new system add to.
	mutex   sync.Mutex
	binder  *columns.Binder
	sources map[string]sourceOrError
}

// source is the way from one system: its columns and its chain.
type source struct {
	points *columns.Points
	*chain
}

type sourceOrError struct {
	*source
	err error
}

// ErrNoSource is returned for a table with no crs column in a job with no source.
var ErrNoSource = errors.New("the source system is not given; use --from, as in --from EPSG:4326, or add a crs column")

// Task binds a table's columns and chooses those of its results.
func (c *Converter) Task(ctx context.Context, opened *reader.Source, file *schemas.FileReport) (*flow.Task, error) {
	binder, err := columns.New(&opened.Table, &c.job.Reading, file)
	if err != nil {
		return nil, err
	}
	t := &table{Converter: c, header: opened.Table.Header, binder: binder, id: binder.ID(), sources: map[string]sourceOrError{}}
	t.carriesHeight = c.anyTarget(func(system *crs.CRS) bool { return system.Height != geodesy.NoHeight }) ||
		slices.ContainsFunc(c.steps, func(s step) bool { return s.Geoid != "" })
	t.modelUsesHeights = slices.ContainsFunc(c.steps, func(s step) bool { return s.model != nil && s.model.usesHeights })
	if err := t.bindFirstSource(&opened.Table); err != nil {
		return nil, err
	}
	task := &flow.Task{ID: t.id, NewWorker: t.newWorker, Steps: t.describe}
	task.Plot = schemas.Plot{Kind: schemas.PointPlot, Geographic: t.plotsGeographic()}
	if task.Layout, err = t.layout(); err != nil {
		return nil, err
	}
	if c.job.CrossCovariance != "" {
		return task, t.addCrossCovariance(ctx, task)
	}
	return task, nil
}

func (t *table) bindFirstSource(opened *schemas.Table) (err error) {
	if t.from != nil {
		t.changedDatum = &t.from.Datum
		if t.first, err = t.bind(t.from); err != nil && !t.binder.Has(schemas.RoleCRS) {
			return err
		}
		t.sources[""] = sourceOrError{t.first, err}
	}
	if t.crsColumn, err = t.binder.Text(schemas.RoleCRS); err != nil {
		return err
	}
	if !t.crsColumn.Present() {
		if t.from == nil {
			return ErrNoSource
		}
		return t.binder.CheckArea(t.first.points, t.first.areas(), t.first.place, nil)
	}
	if t.from != nil {
		t.binder.Note("each row's system is the one in its crs column; %s serves where that is blank", t.from.ID)
	}
	if err := t.findChangedDatum(opened.Sample); err != nil {
		return err
	}
	var firstErr error
	checked := map[*source]bool{}
	for i := range opened.Sample {
		found, err := t.sourceOf(&opened.Sample[i])
		if firstErr = cmp.Or(firstErr, err); err != nil || checked[found] {
			continue
		}
		if len(checked) == 0 {
			t.first = found
		}
		checked[found] = true
		if err := t.binder.CheckArea(found.points, found.areas(), found.place, func(row *schemas.Row) bool {
			other, _ := t.sourceOf(row)
			return other == found
		}); err != nil {
			return err
		}
	}
	if t.first == nil {
		return firstErr
	}
	return nil
}

// maxSources keeps a column that holds something other than systems from filling memory.
const maxSources = 1000

var errNoSystem = errors.New("no system is given; fill in the cell, or give --from for such rows")

// sourceOf returns the source that a row's crs cell names.
func (t *table) sourceOf(row *schemas.Row) (*source, error) {
	name := string(t.crsColumn.Text(row))
	if reader.IsBlank([]byte(name)) {
		name = ""
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	found, known := t.sources[name]
	switch {
	case known:
	case name == "":
		found.err = errNoSystem
	case len(t.sources) >= maxSources:
		found.err = fmt.Errorf("the column names more systems than the limit of %d; if it is not a column of systems, use --columns crs=", maxSources)
	default:
		var system *crs.CRS
		if system, found.err = crs.Parse(name); found.err == nil {
			found.source, found.err = t.bind(system)
		}
		t.sources[name] = found
	}
	if fault := (*schemas.SettingError)(nil); errors.As(found.err, &fault) {
		found.err = fault.Err
	}
	if found.err != nil {
		return nil, t.crsColumn.Fault(row, found.err)
	}
	return found.source, nil
}

func (t *table) bind(system *crs.CRS) (*source, error) {
	arrived, err := t.hasArrived(system)
	if err != nil {
		return nil, err
	}
	use := columns.HeightIgnored
	if t.carriesHeight {
		use = columns.HeightNeeded
	} else if t.adds(schemas.AddFactors) || t.modelUsesHeights {
		use = columns.HeightIfPossible
	}
	first := t.steps[0]
	if first.Geoid != "" {
		system, _ = withGeoid(system, first.targets, first.geoidName())
	}
	toGeoid := t.anyTarget(func(target *crs.CRS) bool { return target.Height == geodesy.Orthometric })
	points, err := t.binder.Points(system, use, use != columns.HeightIgnored && !toGeoid && first.Geoid == "")
	if err != nil {
		return nil, err
	}
	planned, err := t.chainFrom(points.System, arrived)
	if err != nil {
		return nil, err
	}
	if unit := points.Unit(); first.model != nil && first.model.from.Kind == crs.Local && first.model.from.Unit.Metres == 1 && unit != "" {
		t.binder.Warn("the model was fitted to numbers with no unit, and these points were brought from %s to metres first; if those numbers were in %[1]s too, fit it again with --unit", unit)
	}
	if !points.HasHeight() && t.anyTarget(func(target *crs.CRS) bool { return target.Kind == crs.Geocentric }) {
		return nil, t.binder.Missing("the height, which geocentric coordinates need", schemas.RoleHeight)
	}
	if planned.changesDatum(len(planned.legs)) {
		if err := points.BindEpoch(t.binder); err != nil {
			return nil, err
		}
		if points.HasUncertainty() && t.job.InputErrorOnly {
			t.binder.Note("the sigmas leave out the transformation's own uncertainty, as --input-error-only asks")
		}
	}
	for _, note := range planned.notes {
		t.binder.Note("%s", note)
	}
	return &source{points, planned}, nil
}

func (t *table) describe() (steps []schemas.StepReport) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, name := range slices.Sorted(maps.Keys(t.sources)) {
		if found := t.sources[name]; found.err == nil {
			steps = append(steps, found.describe()...)
		}
	}
	return steps
}
