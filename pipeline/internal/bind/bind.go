// Package bind decides what a table's columns mean. Bind is a pure function of
// the headers, the first rows and the settings.
//
// Headers decide structure. Values may confirm it or raise a question; only
// package decode lets a cell change a result, and then only its own row's. What
// is not understood becomes a question, never a default.
package bind

import (
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/schemas"
)

// Want is what a command needs from a table.
type Want struct {
	ID IDUse
	// CRS asks for any column that gives each row's system. From is the job's own system, if it has one.
	CRS    bool
	From   *crs.CRS
	Points []PointsWant
	// Ends asks for the two ends of a line.
	Ends bool
	// Measures are other columns of numbers. Their lengths are in Unit, unless something says otherwise.
	Measures []schemas.Role
	Unit     crs.Unit
	// Needs are what the table must have among the Measures.
	Needs []Need
	// Rows, if set, picks the rows whose values have a say.
	Rows func(*schemas.Row) bool
}

// IDUse says what a command does with the points' names.
type IDUse uint8

// The uses.
const (
	NoID IDUse = iota
	// IDShown only names rows in messages, so any likely column will do.
	IDShown
	// IDNeeded is for a command that finds points by name.
	IDNeeded
	// IDOrEnd is IDNeeded in a table that may be a traverse's results, which name their points under "to".
	IDOrEnd
)

// Need is a column that must be there, in any one of some roles.
type Need struct {
	What  string
	Roles []schemas.Role
}

// PointsWant asks for the position and the uncertainty of a point in one system.
type PointsWant struct {
	System *crs.CRS
	// SystemKey is the setting that gave the system, if one did.
	SystemKey string
	// Side is from or to for the two halves of a fit's table.
	Side schemas.Role

	Height HeightUse
	// ComparesHeights makes a column that may be the height, and is passed over, a cause for a warning.
	ComparesHeights bool
	// Expects is the surface of a height that does not say, in a system with no third axis. By default it is the ellipsoid.
	Expects route.Surface
	// TakesGeoid says whether geoid heights would serve heights on a surface. By default they serve to make them ellipsoidal.
	TakesGeoid func(route.Surface) bool
	// PublishedGeoid, if set, names one that could do their work.
	PublishedGeoid func(route.Surface) string
	// GeoidVertical names the vertical system that they would lead to from the ellipsoid.
	GeoidVertical string
	// NeedsEpoch, if set, says whether these points need their epochs.
	NeedsEpoch func(*Points) bool
	// Velocities asks for the points' own, if the table has any.
	Velocities bool
	// Targets has, for each step, the systems in whose areas the points should lie: any one will do.
	Targets [][]*crs.CRS

	// unnamed marks a System that is only a kind, standing in for one that was not given.
	unnamed bool
	// generation, if set, is the only one to choose from.
	generation *int
}

// HeightUse says what a command does with the heights of a system that has no height axis.
type HeightUse int8

// The uses.
const (
	// HeightNever leaves the column unread, even in a system that has a third axis.
	HeightNever HeightUse = iota - 1
	// HeightIgnored leaves the column unread.
	HeightIgnored
	// HeightIfPossible goes without a height that is orthometric and has no geoid height.
	HeightIfPossible
	// HeightIfPresent asks about such a height.
	HeightIfPresent
	// HeightRequired asks about a table that has none, too.
	HeightRequired
	// HeightAsGiven reads a height of either kind.
	HeightAsGiven
)

// Binding is what was decided. Nothing changes it afterward.
type Binding struct {
	ID, CRS, From, To, Backsight decode.Field
	// Points has one for each that was wanted. It is nil where a question stands in the way.
	Points  []*Points
	Angles  map[schemas.Role]decode.Angle
	Numbers map[schemas.Role]decode.Number

	// Header is the table's, with the roles' names where it has no header row.
	Header []string
	// DecimalComma reports text whose numbers have decimal commas.
	DecimalComma bool

	Questions []schemas.Question
	// uses explains each column that is used, in the order of binding. idle has the others, by position from 0.
	uses  []use
	idle  map[int]idleColumn
	names []string
	// isBarren reports that none of the first rows gives a point.
	isBarren bool
	madeFor  request
}

// Points reads a point, and lists the columns that results can replace.
type Points struct {
	decode.Points
	// AreResults reports a set that this program appended to the table.
	AreResults bool
	// SigmasNameUnit reports horizontal sigmas whose unit a header or a setting gives.
	SigmasNameUnit bool
	// HeightNamesUnit reports the same of the heights.
	HeightNamesUnit bool
	// surface is what the heights are measured from. isAssumed reports that neither the system nor the table says.
	surface   route.Surface
	isAssumed bool
	// AxisColumns has the columns of each coordinate, east or X first, with the main one first in each.
	AxisColumns [3][]int
	// UncertaintyColumns leaves out the height's own sigma, which is in HeightSigmaColumns.
	UncertaintyColumns, HeightSigmaColumns []int
}

// Source is what these points give a plan to start from.
func (p *Points) Source() plan.Source {
	return plan.Source{
		System: p.System, Surface: p.surface, HeightIsAssumed: p.isAssumed,
		HasGeoidHeights: p.Geoid.Present(), HasEpochs: p.Epoch.Present(), HasVelocities: p.Velocity != nil,
	}
}

// Bind decides how a table is read. The error is for settings that do not fit the table at all.
func Bind(table *schemas.Table, settings *schemas.Reading, want *Want) (*Binding, error) {
	return newRequest(table, settings, want).bind(followUpDepth)
}

// Blocking returns the questions that must be answered before a row is read, or nil.
func (b *Binding) Blocking() (blocking schemas.Questions) {
	for _, q := range b.Questions {
		if q.Severity == schemas.Blocking {
			blocking = append(blocking, q)
		}
	}
	return blocking
}

// PassedOverHeights returns the warnings about columns that may be the height, and are not used.
func (b *Binding) PassedOverHeights() []schemas.Question {
	var warnings decision
	for index := range b.Header {
		if idle := b.idle[index]; idle.column.Topic == heading.Height && idle.finding != nil && idle.finding.severity == schemas.Doubt {
			warnings.raise(*idle.finding)
		}
	}
	return warnings.questions()
}

// Reconsider returns the warnings that follow from remarks beyond the first rows.
func (b *Binding) Reconsider(remarks []schemas.Remark) (warnings []schemas.Question) {
	if len(remarks) == 0 {
		return nil
	}
	r, later := b.madeFor, *b.madeFor.sheet
	later.remarks = slices.Clone(later.remarks)
	later.addRemarks(remarks)
	r.sheet = &later
	// The settings fitted the table before, and remarks do not bear on that.
	again, _ := r.bind(0)
	for _, q := range again.Questions {
		if !slices.ContainsFunc(b.Questions, func(asked schemas.Question) bool { return asked.Text == q.Text }) {
			q.Severity = schemas.Doubt
			warnings = append(warnings, q)
		}
	}
	return warnings
}

// request is all that a decision depends on. Deciding again with other settings shows what an answer would do.
type request struct {
	*sheet
	settings schemas.Reading
	want     *Want
	// isTrial marks a request that only shows what an answer would do, and so tries no answers of its own.
	isTrial bool
}

func newRequest(table *schemas.Table, settings *schemas.Reading, want *Want) request {
	return request{sheet: readSheet(table), settings: *settings.Of(table.Path, table.Sheet), want: want}
}

// decision is one Binding in the making. Its columns are fixed; it gathers only uses and findings.
type decision struct {
	request
	*Binding
	// columns has one for each of the table's. A column that the user gave several roles is in roles once for each.
	columns, roles []column
	sample         []schemas.Row
	mark           notation.DecimalMark
	findings       []finding
	// chosen has the coordinates of each of the Points.
	chosen []coordinateSet
}

// decide binds the columns. It leaves out the checks that need other decisions to compare with.
func (r request) decide() (*decision, error) {
	d := &decision{request: r, Binding: &Binding{
		Angles: map[schemas.Role]decode.Angle{}, Numbers: map[schemas.Role]decode.Number{}, idle: map[int]idleColumn{},
	}}
	var err error
	if d.columns, d.roles, err = r.describe(); err != nil {
		return nil, err
	}
	for _, row := range r.table.Sample {
		// The copy keeps a trial's doubts off the table's own row.
		row.Doubts = nil
		if r.want.Rows == nil || r.want.Rows(&row) {
			d.sample = append(d.sample, row)
		}
	}
	d.mark = d.fileMark()
	d.Header = d.headerWithRoles()
	d.DecimalComma = d.mark == notation.CommaMark && !r.table.Typed
	d.bindNames()
	for i := range r.want.Points {
		points, set := d.bindPoints(&r.want.Points[i])
		d.Points, d.chosen = append(d.Points, points), append(d.chosen, set)
	}
	d.bindMeasures()
	return d, nil
}

// bind decides, checks, and makes sure that each answer on offer leads to a result.
func (r request) bind(depth int) (*Binding, error) {
	d, err := r.decide()
	if err != nil {
		return nil, err
	}
	for i, points := range d.Points {
		if points != nil {
			d.checkPlaces(i)
		}
	}
	for _, doubt := range r.table.Doubts {
		d.raise(finding{code: schemas.AskTable, severity: schemas.Doubt, text: doubt})
	}
	d.doubtBeside()
	d.doubtOtherBlocks()
	d.doubtSecondHeader()
	d.explainIdle()
	d.madeFor, d.names = r, r.namedSystems()
	d.Questions = r.completeAnswers(d.questions(), depth)
	return d.Binding, nil
}
