package compare

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

func (o *outcome) status() schemas.Status {
	switch {
	case o.change == "":
		return schemas.Rejected
	case o.note != "":
		return schemas.Warning
	}
	return schemas.OK
}

// Results has a row for each point, with its lengths in the system's units.
func (c *Comparison) Results(prefix string) (*results.Table, error) {
	var list results.List
	list.Add(schemas.Label, "change")
	list.Add(schemas.Length, "de", "dn", "du", "distance")
	err := list.Finish([]string{"id"}, prefix)
	along, up := c.System.Unit.Metres, c.System.HeightUnit.Metres
	return &results.Table{Columns: append(results.List{{Name: "id"}}, list...), Rows: func(yield func([]schemas.Value) bool) {
		var row results.Row
		for o := range c.outcomes() {
			row = row[:0]
			row.Text(o.latest().id)
			row.Text(string(o.change))
			row.Numbers(o.shift[0]/along, o.shift[1]/along, o.shift[2]/up, o.distance/along)
			row.Text(string(o.status()))
			row.Text(o.note)
			if !yield(row) {
				return
			}
		}
	}}, err
}

// Count enters the rows of Results in a report.
func (c *Comparison) Count(file *schemas.FileReport) {
	var rows flow.Rejections
	for o := range c.outcomes() {
		switch p := o.latest(); o.status() {
		case schemas.Rejected:
			rows.Add(p.line, p.id, errors.New(o.note))
		case schemas.Warning:
			rows.Warn(p.line, p.id, o.note)
		default:
			rows.Pass()
		}
	}
	rows.Report(file)
}

// listed is the most points of each kind that a report names.
const listed = 1000

// Summarise counts the changes, and draws them.
func (c *Comparison) Summarise(since string) (*schemas.Changes, *schemas.Plot) {
	changes, plot := &schemas.Changes{Since: since}, results.NewPlot(schemas.MovePlot, c.System, !c.isOnOnePlane())
	counts := map[schemas.Change]*int{
		schemas.Same: &changes.Same, schemas.Moved: &changes.Moved, schemas.Added: &changes.Added, schemas.Removed: &changes.Removed, "": &changes.Uncompared,
	}
	lists, bySigmas, inHeight := map[schemas.Change][]schemas.PointChange{}, false, false
	for o := range c.outcomes() {
		// A row that had no position before, and has none now, is no news.
		if o.change == "" && (o.latest().id == "" || o.old != nil && o.current != nil && o.old.system == nil && o.current.system == nil) {
			continue
		}
		*counts[o.change]++
		bySigmas, inHeight = bySigmas || o.bySigmas, inHeight || !math.IsNaN(o.shift[2])
		if size := sizeOf(o.distance, o.shift[2]); o.change == schemas.Same && size > c.least() {
			changes.Nudged, changes.LargestNudge = changes.Nudged+1, max(changes.LargestNudge, size)
		}
		if o.change != schemas.Same {
			lists[o.change] = append(lists[o.change], o.inReport())
		}
		if len(lists[o.change]) == 2*listed {
			lists[o.change] = largestFirst(lists[o.change])
		}
		o.draw(&plot)
	}
	for _, kind := range []schemas.Change{schemas.Moved, schemas.Added, schemas.Removed, ""} {
		changes.Points = append(changes.Points, largestFirst(lists[kind])...)
	}
	if changes.Rule = c.rule(bySigmas); inHeight {
		changes.Rule += "; a height is tested likewise"
	} else {
		changes.Rule += "; heights were not compared"
	}
	return changes, &plot
}

func (c *Comparison) rule(bySigmas bool) string {
	least := fmt.Sprintf("one of more than %.4g mm", c.least()*1e3)
	switch {
	case c.Tolerance != nil:
		return fmt.Sprintf("a move is one of more than %g m", *c.Tolerance)
	case c.sharesErrors():
		return "a move is " + least + ", since both files' sigmas hold the error of a datum change, which would hide real ones"
	case bySigmas:
		return "a move is one beyond the 95% ellipse of the difference, or without sigmas " + least
	}
	return "a move is " + least + ", since no point has sigmas in both files"
}

// sizeOf is the length of a move in space, whose height may be unknown.
func sizeOf(distance, up float64) float64 {
	if math.IsNaN(up) {
		return distance
	}
	return math.Hypot(distance, up)
}

func largestFirst(points []schemas.PointChange) []schemas.PointChange {
	size := func(p schemas.PointChange) float64 {
		return sizeOf(*cmp.Or(p.Distance, new(0.0)), *cmp.Or(p.Up, new(0.0)))
	}
	slices.SortStableFunc(points, func(a, b schemas.PointChange) int { return cmp.Compare(size(b), size(a)) })
	return points[:min(len(points), listed)]
}

func (o *outcome) inReport() schemas.PointChange {
	ifKnown := func(metres float64) *float64 {
		if math.IsNaN(metres) || math.IsInf(metres, 0) {
			return nil
		}
		// Adding zero makes a negative one plain.
		return new(math.Round(metres*1e5)/1e5 + 0)
	}
	return schemas.PointChange{
		ID: flow.ShortID([]byte(o.latest().id)), Change: o.change, Note: o.note,
		East: ifKnown(o.shift[0]), North: ifKnown(o.shift[1]), Up: ifKnown(o.shift[2]), Distance: ifKnown(o.distance),
	}
}

func (c *Comparison) isOnOnePlane() bool {
	isElsewhere := func(p point) bool { return p.system != nil && p.system.Definition() != c.System.Definition() }
	return isPlane(c.System) && !slices.ContainsFunc(c.Old.points, isElsewhere) && !slices.ContainsFunc(c.New.points, isElsewhere)
}

var roles = map[schemas.Change]schemas.MarkRole{
	schemas.Same: schemas.UnchangedMark, schemas.Moved: schemas.MovedMark, schemas.Added: schemas.AddedMark, schemas.Removed: schemas.RemovedMark,
}

// draw puts a point where it was, with an arrow if it has moved.
func (o *outcome) draw(plot *schemas.Plot) {
	at := cmp.Or(o.old, o.current)
	if o.change == "" || at.system == nil {
		return
	}
	mark := schemas.Mark{ID: flow.ShortID([]byte(at.id)), Row: o.latest().line, At: [2]float64(at.coord[:2]), Role: roles[o.change]}
	if o.change == schemas.Moved {
		mark.Vector = [2]float64(o.shift[:2])
	}
	if plot.Geographic {
		p := at.expand()
		if at.system.Kind == crs.Local || at.system.ToGeographic().Apply(p) != nil {
			return
		}
		mark.At = [2]float64{p.Lon().Degrees(), p.Lat().Degrees()}
	}
	plot.Add(&mark)
}
