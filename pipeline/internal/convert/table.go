package convert

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// table is the conversion of one file.
type table struct {
	*Converter
	// from is the job's system, or else the one that the table declares. It is nil when each row names its own.
	from      *crs.CRS
	header    []string
	id        decode.Field
	crsColumn decode.Field
	// first is the source of the first good row. Where all rows share it but for their zone, it serves for all.
	first *source
	// possible has every way in which a row could be read. It settles the result columns.
	possible []*bind.Points
	outputs  []*output
	// replaced are the columns that results take the place of.
	replaced []int
	// changedDatum is the one that the first step's own parameters or grid lead from, if that is known.
	changedDatum *crs.Datum
	// traced, if set, takes each converted point for the covariance between points.
	traced *tracedPoints
	// tookEpoch reports that some row had no epoch but the job's.
	tookEpoch atomic.Bool

	// mutex guards the report and the sources, which rows that name a new system add to.
	mutex   sync.Mutex
	opened  *schemas.Table
	file    *schemas.FileReport
	sources map[string]sourceOrError
	// bindings has that of each source so far.
	bindings []*bind.Binding
	workers  []*worker
}

// source is the way from one system: its columns and its chain.
type source struct {
	points *bind.Points
	start  plan.Source
	chain  *plan.Chain
	// reader gives the points as the chain takes them.
	reader *decode.Points
	// needsTrace reports points with sigmas that could meet one source of error twice.
	needsTrace bool
}

type sourceOrError struct {
	*source
	err error
}

var errNoSource = UsageError{errors.New("the source system is not given; use --from, as in --from EPSG:4326, or add a crs column")}

func (t *table) reading() *schemas.Reading { return t.job.Of(t.opened.Path, t.opened.Sheet) }

// Task binds a table's columns and chooses those of its results.
func (c *Converter) Task(ctx context.Context, opened *reader.Source, file *schemas.FileReport) (*flow.Task, error) {
	t, err := c.newTable(opened, file)
	if err != nil {
		return nil, err
	}
	t.possible = []*bind.Points{t.first.points}
	if t.crsColumn.Present() {
		t.possible = append(t.possible, bind.Possible(t.opened, &c.job.Reading, t.wantNames(), t.heightUse())...)
	}
	task := &flow.Task{ID: t.id, NewWorker: t.newWorker, Steps: t.describe, Stages: t.stages, Finish: t.finish, Lacks: t.lacks}
	task.Bindings = func() []*bind.Binding { return t.bindings }
	task.Plot = results.NewPlot(schemas.PointPlot, t.lastTargets()[0], t.plotsGeographic())
	task.Map = func(use schemas.MapUse) *schemas.Map {
		return t.describeMap(t.outputs[len(t.outputs)-1], use)
	}
	task.Readback = func(inWorkbook, amongSheets bool) *flow.Readback {
		return t.readback(&task.Layout, inWorkbook, amongSheets)
	}
	if task.Layout, err = t.layout(); err != nil {
		return nil, err
	}
	if c.job.OutCrossCovariance != "" {
		return task, t.addCrossCovariance(ctx, task)
	}
	return task, nil
}

// newTable binds the columns as far as the first rows' source.
func (c *Converter) newTable(opened *reader.Source, file *schemas.FileReport) (t *table, err error) {
	t = &table{Converter: c, from: c.planner.From, opened: &opened.Table, file: file, sources: map[string]sourceOrError{}}
	if t.from == nil {
		if t.from, err = bind.DeclaredSystem(t.opened, &c.job.Reading); err != nil {
			return nil, err
		}
	}
	names, err := bind.Bind(t.opened, &c.job.Reading, t.wantNames())
	if err != nil {
		return nil, err
	}
	t.header, t.id, t.crsColumn = names.Header, names.ID, names.CRS
	return t, t.bindFirstSource(names)
}

func (t *table) wantNames() *bind.Want {
	want := &bind.Want{ID: bind.IDShown, CRS: true, From: t.from}
	if t.job.OutCrossCovariance != "" {
		want.ID = bind.IDNeeded
	}
	return want
}

func (t *table) bindFirstSource(names *bind.Binding) (err error) {
	from := t.from
	if from != nil {
		t.changedDatum = &from.Datum
	}
	switch {
	case t.crsColumn.Present():
		return t.bindSampledSources()
	case from == nil && names.Blocking() != nil:
		return names.Blocking()
	case from == nil && t.locates:
		return errNoSource
	case from == nil:
		return t.askForSystem()
	}
	t.first, err = t.bind(from, "from", nil)
	t.sources[""] = sourceOrError{t.first, err}
	if len(t.bindings) > 0 {
		// Its questions are in err already.
		_ = bind.Report(t.opened, t.file, t.bindings...)
	}
	if err == nil {
		t.doubtNamesake()
	}
	if setting, isSetting := errors.AsType[*schemas.SettingError](err); isSetting && setting.Key == "to_epoch" {
		return UsageError{setting.Err}
	}
	if _, lacksGeoid := errors.AsType[*route.HeightError](err); lacksGeoid && from.Height != geodesy.Orthometric {
		return UsageError{err}
	}
	return err
}

func (t *table) note(format string, arguments ...any) {
	t.file.Notes = appendOnce(t.file.Notes, fmt.Sprintf(format, arguments...))
}

func (t *table) warn(format string, arguments ...any) {
	t.file.Warnings = appendOnce(t.file.Warnings, fmt.Sprintf(format, arguments...))
}

func (t *table) askOnce(q schemas.Question) {
	if !slices.ContainsFunc(t.file.Questions, func(asked schemas.Question) bool { return asked.Text == q.Text }) {
		t.file.Questions = append(t.file.Questions, q)
	}
}

func appendOnce(texts []string, text string) []string {
	if slices.Contains(texts, text) {
		return texts
	}
	return append(texts, text)
}

func (t *table) heightUse() bind.HeightUse {
	switch {
	case t.planner.AnyTarget(func(target *crs.CRS) bool { return target.Kind == crs.Geocentric }):
		return bind.HeightRequired
	case t.planner.TakesAnyHeight():
		return bind.HeightAsGiven
	case t.planner.UsesHeights():
		return bind.HeightIfPresent
	case t.adds(schemas.AddFactors) || t.planner.ModelUsesHeights():
		return bind.HeightIfPossible
	}
	return bind.HeightIgnored
}

// wantPoints says what the job needs of the points in one system.
func (t *table) wantPoints(system *crs.CRS, isOnTargetDatum bool) bind.PointsWant {
	return bind.PointsWant{
		System: system, Targets: t.targets, Height: t.heightUse(), Expects: t.planner.Expects(system),
		TakesGeoid: t.planner.TakesGeoidHeights, GeoidVertical: t.planner.GeoidHeightsVertical(),
		PublishedGeoid: func(surface route.Surface) string {
			return t.planner.PublishedGeoid(plan.Source{System: system, Surface: surface, IsOnTargetDatum: isOnTargetDatum})
		},
		Velocities: t.planner.UsesVelocities(system),
		NeedsEpoch: func(points *bind.Points) bool {
			start := points.Source()
			start.HasEpochs, start.IsOnTargetDatum = true, isOnTargetDatum
			chain, err := t.planner.Compile(start)
			return err == nil && chain.HasOperation(len(chain.Legs))
		},
	}
}

// bind finds the columns and the chain for the rows that are in one system. The key is the setting that gave it, if one did.
func (t *table) bind(system *crs.CRS, key string, rows func(*schemas.Row) bool) (*source, error) {
	isOnTargetDatum, err := t.isOnTargetDatum(system)
	if err != nil {
		return nil, err
	}
	want := t.wantNames()
	want.Rows, want.Points = rows, []bind.PointsWant{t.wantPoints(system, isOnTargetDatum)}
	want.Points[0].SystemKey = key
	binding, err := bind.Bind(t.opened, &t.job.Reading, want)
	if err != nil {
		return nil, err
	}
	t.bindings = append(t.bindings, binding)
	if questions := binding.Blocking(); questions != nil && !t.locatesDespite(binding) {
		return nil, questions
	}
	return t.newSource(binding.Points[0], isOnTargetDatum)
}

func (t *table) newSource(points *bind.Points, isOnTargetDatum bool) (*source, error) {
	start := points.Source()
	start.IsOnTargetDatum = isOnTargetDatum
	if t.locates && points.System.Kind != crs.Local {
		return &source{points: points, reader: &points.Points}, nil
	}
	chain, err := t.planner.Compile(start)
	if err != nil {
		return nil, err
	}
	t.noteChain(points, chain)
	needsTrace := chain.NeedsTrace() && points.HasUncertainty() && !t.job.InputErrorOnly
	return &source{points, start, chain, points.Giving(chain.Reads), needsTrace}, nil
}

func (t *table) noteChain(points *bind.Points, chain *plan.Chain) {
	if unit := points.Unit(); t.planner.ModelLacksUnit() && unit != "" {
		t.warn("the model was fitted to numbers with no unit, and these points were "+
			"brought from %s to metres first; if those numbers were in %[1]s too, fit it again with --unit", unit)
	}
	if t.planner.ModelChangesUnit() && points.SigmasNameUnit {
		t.warn("%s", plan.SigmasScaled)
	}
	if t.planner.ModelChangesUnit() && t.planner.UsesHeights() && points.HasHeight() && points.Axes[2].Unit == 1 && t.reading().HeightUnit == "" {
		t.warn("the model's scale shows that the plane is not in metres, but the heights were read as metres; say which they are with --height-unit")
	}
	if chain.HasOperation(len(chain.Legs)) && points.HasUncertainty() && t.job.InputErrorOnly {
		t.note("the sigmas leave out the transformation's own uncertainty, as --input-error-only asks")
	}
	if points.HasUncertainty() && !t.job.InputErrorOnly {
		for _, note := range t.planner.Distortions() {
			t.note("%s", note)
		}
	}
	for _, note := range chain.Notes {
		t.note("%s", note)
	}
	for _, warning := range chain.Warnings {
		t.warn("%s", warning)
	}
}

func (t *table) finish(file *schemas.FileReport) {
	if t.crsColumn.Present() {
		t.reportSources()
	}
	t.reportPairs()
	t.noteRoutes()
	t.doubtFactors()
	t.warnOfRepeatedErrors()
	file.Questions = append(file.Questions, t.idleSettings()...)
}

// noteRoutes says what the rows passed over, and which epoch their results are at.
func (t *table) noteRoutes() {
	var start, end plan.Epochs
	for _, w := range t.workers {
		start.Add(w.startEpochs.First)
		start.Add(w.startEpochs.Last)
		end.Add(w.endEpochs.First)
		end.Add(w.endEpochs.Last)
	}
	for _, s := range t.goodSources() {
		for _, remark := range s.chain.Remarks(start, end) {
			t.note("%s", remark)
		}
	}
}

// warnOfRepeatedErrors is for results that are read again, and meet an operation that they have been through.
func (t *table) warnOfRepeatedErrors() {
	for _, s := range t.goodSources() {
		if s.points.History == nil || !s.points.HasUncertainty() || t.job.InputErrorOnly {
			continue
		}
		for _, stage := range s.chain.Stages() {
			addsError := stage.Accuracy != nil && *stage.Accuracy > 0 || stage.Remark != ""
			if addsError && s.points.History.Includes(stage.Name) {
				t.warn("the points have been through %s before, and a file cannot show that the two errors are one, so the sigmas "+
					"count them as independent; for the true sigmas, convert the first coordinates in one job", stage.Name)
			}
		}
	}
}

// goodSources lists those so far, in the order of their names.
func (t *table) goodSources() (sources []*source) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, name := range slices.Sorted(maps.Keys(t.sources)) {
		if found := t.sources[name]; found.err == nil {
			sources = append(sources, found.source)
		}
	}
	return sources
}

func (t *table) describe() (steps []schemas.StepReport) {
	for _, s := range t.goodSources() {
		steps = append(steps, s.chain.Describe()...)
	}
	return steps
}

func (t *table) stages() (stages []route.Stage) {
	for _, s := range t.goodSources() {
		stages = append(stages, s.chain.Stages()...)
	}
	return stages
}
