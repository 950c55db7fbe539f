package convert

import (
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// supersededBy lists the columns of one way to read the table that results with that many coordinates take the place of.
func (t *table) supersededBy(count int, points *bind.Points) []int {
	columns := slices.Concat(points.AxisColumns[0], points.AxisColumns[1], points.UncertaintyColumns)
	columns = append(columns, points.Zone.Index(), points.Zone.Letter.Index())
	if t.outputs[len(t.outputs)-1].namesEpoch {
		columns = append(columns, points.Epoch.Index())
	}
	if count == 3 || points.System.Kind == crs.Geocentric {
		columns = slices.Concat(columns, points.AxisColumns[2], points.HeightSigmaColumns)
	}
	return columns
}

func (t *table) findReplaced(count int) {
	t.replaced = []int{t.crsColumn.Index()}
	for _, points := range t.possible {
		t.replaced = append(t.replaced, t.supersededBy(count, points)...)
	}
	for _, points := range t.possible {
		// A Z that could be some row's height stays with the heights.
		if count == 2 && points.System.Kind != crs.Geocentric {
			t.replaced = slices.DeleteFunc(t.replaced, func(i int) bool { return slices.Contains(points.AxisColumns[2], i) })
		}
	}
}

// leftmost is the first of some columns over all the ways to read the table, or -1.
func (t *table) leftmost(of func(*bind.Points) []int) int {
	var firsts []int
	for _, points := range t.possible {
		if columns := of(points); len(columns) > 0 {
			firsts = append(firsts, columns[0])
		}
	}
	if firsts == nil {
		return -1
	}
	return slices.Min(firsts)
}

// replace puts each coordinate where the input had the one along the same axis,
// and the uncertainty where the input's began. All else follows.
func (t *table) replace(layout *schemas.Layout, final *output) {
	count := final.point.Coordinates()
	t.findReplaced(count)
	if t.keepsHeight(t.first) && !t.crsColumn.Present() {
		t.note("%s", t.remarkOnHeight(t.first))
	}
	if t.opened.Units != nil {
		t.warn("the row of units under the header is kept as it was, so it may not be right for the results that stand in its columns")
	}
	axes := []int{0, 1, 2}[:count]
	if t.lastTargets()[0].Kind == crs.Geographic {
		axes[0], axes[1] = 1, 0
	}
	at := map[int][]int{}
	for i, axis := range axes {
		input := t.leftmost(func(p *bind.Points) []int { return p.AxisColumns[axis] })
		at[input] = append(at[input], final.first+i)
	}
	sigmas := t.leftmost(func(p *bind.Points) []int { return slices.Sorted(slices.Values(p.UncertaintyColumns)) })
	for i, column := range layout.Columns[final.first+count:] {
		if heading.Read(column.Name).Topic == heading.Uncertainty {
			at[sigmas] = append(at[sigmas], final.first+count+i)
		}
	}
	t.place(layout, at)
}

// place lays out the input's other columns, with the results that go at each, and then the rest.
func (t *table) place(layout *schemas.Layout, at map[int][]int) {
	placed := map[int]bool{}
	var kept []string
	for input, name := range t.header {
		for _, result := range at[input] {
			layout.Places, placed[result] = append(layout.Places, schemas.Place{IsResult: true, Index: result}), true
		}
		if !slices.Contains(t.replaced, input) {
			layout.Places, kept = append(layout.Places, schemas.Place{Index: input}), append(kept, name)
		}
	}
	for result := range layout.Columns {
		if !placed[result] {
			layout.Places = append(layout.Places, schemas.Place{IsResult: true, Index: result})
		}
		for name := &layout.Columns[result].Name; results.Taken(kept, *name); {
			*name = "out_" + *name
		}
	}
}

// keepsHeight reports a height that stays beside the new coordinates, though its unit or its datum is not theirs.
func (t *table) keepsHeight(from *source) bool {
	heights, system := from.points.AxisColumns[2], from.points.System
	isOther := system.HeightUnit != t.lastTargets()[0].HeightUnit || from.chain.HasOperation(len(from.chain.Legs))
	return heights != nil && !slices.Contains(t.replaced, heights[0]) && isOther
}

func (t *table) remarkOnHeight(from *source) string {
	system, target := from.points.System, t.lastTargets()[0]
	if system.HeightUnit != target.HeightUnit {
		return fmt.Sprintf("%s has no height axis, so the height keeps its own unit, the %s, and is as it was in %s", target.ID, system.HeightUnit.Name, system.ID)
	}
	return fmt.Sprintf("%s has no height axis, so the height is as it was in %s", target.ID, system.ID)
}

// leftovers is what a row of a mixed table must say for itself, once its system and the other systems' columns are gone.
type leftovers struct {
	// unread are replaced columns that the row's system makes no use of.
	unread          []int
	remark, warning string
}

func (t *table) leftoversOf(from *source) (l leftovers) {
	own := t.supersededBy(t.outputs[len(t.outputs)-1].point.Coordinates(), from.points)
	for i := range t.header {
		if slices.Contains(t.replaced, i) && !slices.Contains(own, i) && i != t.crsColumn.Index() {
			l.unread = append(l.unread, i)
		}
	}
	if z := from.points.AxisColumns[2]; from.points.System.Kind == crs.Geocentric && !slices.Contains(t.replaced, z[0]) {
		l.warning = t.header[z[0]] + " still holds the geocentric Z, which is no height"
	} else if t.keepsHeight(from) {
		l.remark = t.remarkOnHeight(from)
	}
	return l
}

func (l *leftovers) report(row *schemas.Row, out *flow.Outcome) {
	if l.warning != "" {
		out.Warnings = append(out.Warnings, l.warning)
	}
	out.Remark = l.remark
	for _, i := range l.unread {
		if !notation.IsBlank(row.Cell(i).Text) {
			out.Unread = append(out.Unread, i)
		}
	}
}
