// Package lines applies the inverse problem, the direct problem and reductions to the rows of a table.
package lines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// Computer is a job with its system looked up.
type Computer struct {
	job    *schemas.LineJob
	system *crs.CRS
	frame  *line.Frame
	method schemas.LineMethod
	solver line.Solver
	// lineOptions and pointOptions divide the job's settings between the two kinds of table.
	lineOptions, pointOptions schemas.Reading
}

var surfaces = map[schemas.Surface]line.Surface{schemas.Terrain: line.Terrain, schemas.Ellipsoid: line.Ellipsoid, schemas.Grid: line.Grid}

// New checks everything about the job that needs no input file.
func New(job *schemas.LineJob) (*Computer, error) {
	system, err := crs.Load(job.CRS)
	if err != nil {
		return nil, &schemas.SettingError{Key: "crs", Err: err}
	}
	c := &Computer{job: job, system: system, frame: line.NewPlane()}
	c.method = cmp.Or(job.Method, map[schemas.Surface]schemas.LineMethod{schemas.Terrain: schemas.InSpace, schemas.Grid: schemas.OnGrid}[job.Observed], schemas.Geodesic)
	if system.Kind != crs.Local {
		c.frame = line.NewFrame(system.Datum.Ellipsoid, system.Projection)
	}
	c.solver = map[schemas.LineMethod]line.Solver{schemas.Puissant: line.Puissant{Ellipsoid: system.Datum.Ellipsoid}, schemas.Gauss: line.Gauss{Ellipsoid: system.Datum.Ellipsoid}}[c.method]
	if c.solver == nil {
		c.solver = c.frame.Geodesic()
	}
	c.divideOptions()
	if err := c.checkSystem(); err != nil {
		return nil, &schemas.SettingError{Key: "crs", Err: err}
	}
	return c, nil
}

func (c *Computer) checkSystem() error {
	job := c.job
	usesGrid := c.method == schemas.OnGrid || slices.Contains([]schemas.Surface{job.Observed, job.From, job.To}, schemas.Grid)
	onlyGrid := job.Command == schemas.Inverse && job.Method == "" || job.Observed == schemas.Grid && c.method == schemas.OnGrid
	switch {
	case c.system.Kind == crs.Local && !onlyGrid:
		return errors.New("a local plane has no ellipsoid, so it allows only inverse, and direct with --observed grid")
	case c.system.Kind == crs.Local:
	case usesGrid && c.system.Kind != crs.Projected:
		return fmt.Errorf("%s has no map grid; give a projected system", c.system)
	case usesGrid && !c.isConformal() && !onlyGrid:
		return fmt.Errorf("%s is not conformal, so angles cannot be reduced to it; use a conformal grid", c.system)
	case slices.Contains(job.Add, schemas.AddFactors) && c.system.Kind != crs.Projected:
		return fmt.Errorf("%s has no map grid, so there are no factors to add", c.system)
	}
	return nil
}

func (c *Computer) isConformal() bool {
	return c.system.Projection != nil && c.system.Projection.Conformal()
}

func (c *Computer) hasGrid() bool {
	return c.system.Kind == crs.Projected || c.system.Kind == crs.Local
}

var lineRoles = []schemas.Role{
	schemas.RoleFrom, schemas.RoleTo, schemas.RoleBacksight, schemas.RoleAzimuth, schemas.RoleDirection, schemas.RoleAngle,
	schemas.RoleZenith, schemas.RoleDistance, schemas.RoleInstrumentHeight, schemas.RoleTargetHeight,
}

// The names by which a setting is given to one kind of table.
const (
	OfLines  = "lines-table"
	OfPoints = "points-table"
)

// divideOptions gives what is said of each role to the table that has such a role.
func (c *Computer) divideOptions() {
	lines, points := c.job.Reading, c.job.Reading
	lines.Columns, points.Columns = divide(c.job.Columns)
	lines.ReadAs, points.ReadAs = divide(c.job.ReadAs)
	lines.Layout, lines.NoHeader = "", lines.NoHeader && len(lines.Columns) > 0
	points.NoHeader = points.NoHeader && len(points.Columns) > 0
	points.Sheet, points.HeaderRow, points.LastRow = c.job.PointsSheet, c.job.PointsHeaderRow, c.job.PointsLastRow
	points.Sheets, points.AllSheets = nil, false
	c.lineOptions, c.pointOptions = *lines.Of(OfLines, ""), *points.Of(OfPoints, "")
}

// Reading returns the settings for a table of lines.
func (c *Computer) Reading() *schemas.Reading { return &c.lineOptions }

// Steps says what is done to each line.
func (c *Computer) Steps() []schemas.StepReport {
	by := map[schemas.LineMethod]string{
		schemas.Geodesic: "on the ellipsoid, by the exact geodesic", schemas.Puissant: "on the ellipsoid, by Puissant's formulas",
		schemas.Gauss: "on the ellipsoid, by Gauss's mid-latitude formulas", schemas.InSpace: "in three dimensions", schemas.OnGrid: "on the grid",
	}[c.method]
	if c.system.Kind == crs.Local {
		by = "on the plane"
	}
	description := map[schemas.LineCommand]string{
		schemas.Inverse: "the inverse problem, " + by,
		schemas.Direct:  fmt.Sprintf("the direct problem for observations on the %s, solved %s", c.job.Observed, by),
		schemas.Reduce:  fmt.Sprintf("the reduction of observations from the %s to the %s", c.job.From, c.job.To),
	}[c.job.Command]
	return []schemas.StepReport{plan.DescribeSystem("points in", c.system), {Description: description}}
}

// table is the computation on one file of lines.
type table struct {
	*Computer
	*points
	binding  *bind.Binding
	file     *schemas.FileReport
	from, to decode.Field
	// perMetre converts lengths to the system's unit.
	perMetre float64
}

// Task reads the points afresh, since a traverse adds to them, and binds a table of lines.
func (c *Computer) Task(ctx context.Context, source *reader.Source, file *schemas.FileReport) (*flow.Task, error) {
	t := &table{Computer: c, file: file, perMetre: 1 / c.system.Unit.Metres}
	var linesErr, pointsErr error
	t.binding, linesErr = bind.Into(file, &source.Table, &c.lineOptions, c.wantLines())
	t.points, pointsErr = c.loadPoints(ctx, file)
	aboutLines, _ := errors.AsType[schemas.Questions](linesErr)
	aboutPoints, _ := errors.AsType[schemas.Questions](pointsErr)
	if aboutLines != nil && aboutPoints != nil {
		return nil, slices.Concat(aboutLines, aboutPoints)
	}
	if err := cmp.Or(linesErr, pointsErr); err != nil {
		return nil, err
	}
	file.Questions = append(file.Questions, bind.Disagreements(append([]bind.Member{{Binding: t.binding}}, t.tables...))...)
	t.from, t.to = t.binding.From, t.binding.To
	task := &flow.Task{ID: t.to, Steps: c.Steps, Plot: results.NewPlot(schemas.LinePlot, c.system, !c.hasGrid())}
	task.Bindings = func() []*bind.Binding { return []*bind.Binding{t.binding} }
	task.Layout.IDColumns = []int{t.from.Index(), t.to.Index()}
	var list results.List
	var err error
	switch c.job.Command {
	case schemas.Inverse:
		list = t.planInverse(task)
	case schemas.Direct:
		list, err = t.planDirect(ctx, task)
	case schemas.Reduce:
		list = t.planReduce(task)
	}
	caption := results.Caption([]*crs.CRS{c.system}, list, &c.job.Writing)
	task.Layout.Captions = []schemas.Caption{{Text: caption}}
	title := map[schemas.LineCommand]string{schemas.Inverse: "The lines", schemas.Direct: "The new points", schemas.Reduce: "The reduced observations"}[c.job.Command]
	task.Listing = &flow.Listing{Title: title + ": " + caption, From: t.from, To: t.to, Results: listed(c.job.Command, list)}
	if err == nil {
		err = list.Finish(source.Table.Header, c.job.Prefix)
	}
	task.Layout.Columns = list
	return task, err
}

func (t *table) note(format string, arguments ...any) {
	t.file.Notes = append(t.file.Notes, fmt.Sprintf(format, arguments...))
}

// ends finds both points of a row.
func (t *table) ends(row *schemas.Row, out *flow.Outcome) (from, to *point, err error) {
	if from, err = t.find(&t.from, row, out); err == nil {
		to, err = t.find(&t.to, row, out)
	}
	if err == nil {
		t.mark(row, out, from, to)
		warnOfEpochs(from, to, out)
	}
	return from, to, err
}

// mark draws a line, with the ellipse of its far end.
func (t *table) mark(row *schemas.Row, out *flow.Outcome, from, to *point) {
	if out.Mark == nil {
		return
	}
	out.Mark.From, out.Mark.At = [2]float64{from.Lon.Degrees(), from.Lat.Degrees()}, [2]float64{to.Lon.Degrees(), to.Lat.Degrees()}
	out.Mark.FromID = flow.ShortID(t.from.Name(row))
	if t.job.Command == schemas.Direct && from.origin == nil {
		out.Mark.FromRole = schemas.KnownMark
	}
	if t.job.Command == schemas.Direct && (to.origin == nil || to.closesOnKnown) {
		out.Mark.Role = schemas.KnownMark
	}
	axes := geodesy.Identity()
	if t.hasGrid() {
		out.Mark.From, out.Mark.At, axes = [2]float64{from.Easting, from.Northing}, [2]float64{to.Easting, to.Northing}, t.frame.ToGrid(&to.Station)
	}
	if to.known&geodesy.KnownHorizontal != 0 {
		results.MarkEllipse(out.Mark, new(axes.Propagate(*t.network.Cov(to.node))))
	}
}

// blame names the line in an error that is not one cell's.
func (t *table) blame(row *schemas.Row, cause error) error {
	return &decode.CellError{Column: "from, to", Value: string(t.from.Name(row)) + ", " + string(t.to.Name(row)), Cause: cause}
}

// checkRange warns where a classical method is out of its range, or is found to be well off the geodesic.
func (t *table) checkRange(from, to line.Position, azimuth geodesy.Angle, distance float64, out *flow.Outcome) {
	var longest, ppm float64
	var warning string
	switch t.method {
	case schemas.Puissant:
		longest, ppm, warning = 100e3, 1, "outside the range of Puissant's formulas (1 ppm to 100 km, away from the poles); use --method geodesic"
	case schemas.Gauss:
		longest, ppm, warning = 40e3, 2, "outside the range of Gauss's mid-latitude formulas (2 ppm to 40 km, below latitude 80); use --method geodesic"
	default:
		return
	}
	exact := t.frame.Geodesic().Inverse(from, to)
	miss := math.Hypot(exact.Distance-distance, float64((exact.Azimuth-azimuth).Signed())*distance)
	if distance > longest || max(from.Lat.Abs(), to.Lat.Abs()) > 80*geodesy.Degree || !(miss <= 5e-6*ppm*distance+1e-3) {
		out.Warnings = append(out.Warnings, warning)
	}
}

func (t *table) noteDeflections() {
	if t.withoutDeflection > 0 {
		t.note("%d of the %d points have no deflection of the vertical (xi, eta), which counts as zero", t.withoutDeflection, t.count)
	}
}

func divide[M ~map[schemas.Role]string](all M) (ofLines, ofPoints M) {
	isOfLines := func(role schemas.Role, _ string) bool {
		return slices.Contains(lineRoles, schemas.Role(strings.TrimPrefix(string(role), "sd_")))
	}
	ofLines, ofPoints = maps.Clone(all), maps.Clone(all)
	maps.DeleteFunc(ofLines, func(role schemas.Role, name string) bool { return !isOfLines(role, name) })
	maps.DeleteFunc(ofPoints, isOfLines)
	return ofLines, ofPoints
}
