package flow

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

const (
	maxExamples = 5
	// maxGroups keeps a file with a different fault in every row from filling memory.
	maxGroups   = 100
	otherCauses = "other causes"
)

// groups counts rows by cause, in the order in which causes first appear.
type groups []schemas.Group

func (g *groups) find(cause string) *schemas.Group {
	for i := range *g {
		if (*g)[i].Cause == cause {
			return &(*g)[i]
		}
	}
	if len(*g) >= maxGroups && cause != otherCauses {
		return g.find(otherCauses)
	}
	*g = append(*g, schemas.Group{Cause: cause})
	return &(*g)[len(*g)-1]
}

// add counts a row, and keeps it as an example if it is among the first.
func (g *groups) add(cause string, line int, id []byte, note string) {
	group := g.find(cause)
	if group.Count++; len(group.Examples) < maxExamples {
		group.Examples = append(group.Examples, schemas.Example{Row: line, ID: ShortID(id), Note: note})
	}
}

// Rejections counts the rejected rows, and perhaps the others, of a table that is read with Each.
type Rejections struct{ tally tally }

// Add counts a row.
func (r *Rejections) Add(line int, id string, fault error) {
	r.tally.rows.Rejected++
	r.tally.rejections.add(causeOf(fault), line, []byte(id), fault.Error())
}

// Warn counts a row that has a warning.
func (r *Rejections) Warn(line int, id, warning string) {
	r.tally.rows.Warned++
	r.tally.warnings.add(warning, line, []byte(id), warning)
}

// Pass counts a row that is sound.
func (r *Rejections) Pass() { r.tally.rows.OK++ }

// Report enters them in a file's report.
func (r *Rejections) Report(file *schemas.FileReport) { r.tally.report(file) }

// ShortID is a point's name, cut to a length that suits a report.
func ShortID(id []byte) string {
	const most = 80
	return strings.ToValidUTF8(string(id[:min(len(id), most)]), "")
}

func (g *groups) merge(more groups) {
	for _, other := range more {
		group := g.find(other.Cause)
		group.Count += other.Count
		group.Examples = append(group.Examples, other.Examples[:min(len(other.Examples), maxExamples-len(group.Examples))]...)
	}
}

func (g groups) commonestFirst() []schemas.Group {
	slices.SortStableFunc(g, func(a, b schemas.Group) int { return cmp.Compare(b.Count, a.Count) })
	return g
}

// tally is what became of some rows. Batches' tallies are merged in order, so it is the same on any number of workers.
type tally struct {
	rows                                      schemas.Counts
	rejections, warnings, operations, notices groups
	marks                                     []schemas.Mark
	noted                                     []schemas.NotedRow
	// outside counts the points beyond an area of use.
	outside int
	footer  footerRows
	// remarks are the comments and notes that the table's sample did not reach.
	remarks []schemas.Remark
	// listed has the rows of the task's listing, and cutShort is the line of a last row that may be incomplete, or 0.
	listed   [][]string
	cutShort int
}

// maxRemarks bounds those that are kept. Beyond it, those are the first and the last.
const maxRemarks = 200

func (t *tally) addPassive(row *schemas.Row, table *schemas.Table) {
	t.footer.see(row)
	isSampled := slices.ContainsFunc(table.Remarks, func(r schemas.Remark) bool { return r.Line >= row.Line })
	isBeyondTable := !row.Footer && table.LastRow != 0 && row.Line > table.LastRow
	if isSampled || isBeyondTable || len(table.Sample) == 0 || row.Line < table.Sample[0].Line {
		return
	}
	remark := schemas.Remark{Line: row.Line}
	for i := range row.Cells {
		if text := row.Cells[i].UTF8(); len(text) > 0 {
			remark.Cells = append(remark.Cells, string(text[:min(len(text), 1<<10)]))
		}
	}
	if remark.Cells != nil {
		t.addRemark(remark)
	}
}

func (t *tally) addRemark(remark schemas.Remark) {
	if len(t.remarks) == maxRemarks {
		t.remarks = slices.Delete(t.remarks, maxRemarks/2, maxRemarks/2+1)
	}
	t.remarks = append(t.remarks, remark)
}

// footerRows are the totals and notes in and beneath a table, as the first few runs of lines.
type footerRows struct {
	runs  [6]struct{ first, last int }
	count int
	// leftOut is the line of a point that follows the table's given end, or 0.
	leftOut int
}

// see takes the rows in order. Those that a blank row parts count as one run.
func (f *footerRows) see(row *schemas.Row) {
	if row.Footer {
		f.addRun(row.Line, row.Line)
	}
	if row.LeftOut {
		f.leftOut = row.Line
	}
}

func (f *footerRows) addRun(first, last int) {
	const gap = 2
	if f.count == 0 || f.count < len(f.runs) && first > f.runs[f.count-1].last+gap {
		f.runs[f.count].first = first
		f.count++
	}
	f.runs[f.count-1].last = last
}

func (f *footerRows) report(file *schemas.FileReport) {
	if f.leftOut != 0 {
		file.Warnings = append(file.Warnings, fmt.Sprintf(
			"the settings end the table in row %d, but the points go on in row %d and are not converted; if rows were added, raise last_row", f.leftOut-1, f.leftOut))
	}
	var runs []string
	for i, run := range f.runs[:f.count] {
		switch {
		case run.first == run.last:
			runs = append(runs, fmt.Sprint(run.first))
		case i == len(f.runs)-1:
			runs = append(runs, fmt.Sprintf("some of %d to %d", run.first, run.last))
		default:
			runs = append(runs, fmt.Sprintf("%d to %d", run.first, run.last))
		}
	}
	switch {
	case f.count == 0:
	case f.count == 1 && f.runs[0].first == f.runs[0].last:
		file.Notes = append(file.Notes, fmt.Sprintf("row %s was taken for a total or a note beneath the table, and is not converted", runs[0]))
	default:
		file.Notes = append(file.Notes, fmt.Sprintf("rows %s were taken for totals or notes beneath the table, and are not converted", strings.Join(runs, ", ")))
	}
}

// warnOfCut is about the whole file, since more rows may have followed that one.
func warnOfCut(file *schemas.FileReport, line int) {
	file.Warnings = append(file.Warnings, fmt.Sprintf("it may have been cut short in row %d, and have lost any rows after that; check that it was saved or copied whole", line))
}

// WarnIfMostlyOutside makes a doubt about the whole file of what is otherwise one about each row.
func WarnIfMostlyOutside(file *schemas.FileReport, outside, rows int) {
	if 2*outside > rows {
		file.Warnings = append(file.Warnings, fmt.Sprintf("%d of %d rows lie outside the area of use; check the systems, and the order and unit of the coordinates", outside, rows))
	}
}

func (t *tally) reset() {
	t.rows, t.rejections, t.warnings, t.operations, t.notices = schemas.Counts{}, t.rejections[:0], t.warnings[:0], t.operations[:0], t.notices[:0]
	t.marks, t.outside, t.footer, t.remarks = t.marks[:0], 0, footerRows{}, t.remarks[:0]
	t.listed, t.cutShort, t.noted = nil, 0, t.noted[:0]
}

func (t *tally) merge(more *tally) {
	t.rows.Add(more.rows)
	t.rejections.merge(more.rejections)
	t.warnings.merge(more.warnings)
	t.operations.merge(more.operations)
	t.notices.merge(more.notices)
	t.outside += more.outside
	for _, remark := range more.remarks {
		t.addRemark(remark)
	}
	t.footer.leftOut = max(t.footer.leftOut, more.footer.leftOut)
	for _, run := range more.footer.runs[:more.footer.count] {
		t.footer.addRun(run.first, run.last)
	}
	t.listed, t.cutShort = append(t.listed, more.listed...), max(t.cutShort, more.cutShort)
}

func (t *tally) report(file *schemas.FileReport) {
	file.Rows = t.rows
	file.Rejections, file.Warned, file.Operations = t.rejections.commonestFirst(), t.warnings.commonestFirst(), t.operations.commonestFirst()
	t.footer.report(file)
	if t.cutShort != 0 {
		warnOfCut(file, t.cutShort)
	}
	WarnIfMostlyOutside(file, t.outside, t.rows.OK+t.rows.Warned)
	for _, notice := range t.notices {
		file.Warnings = append(file.Warnings, notice.Cause)
	}
}
