package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/compare"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file compares a job's output with the one that it replaces. Both are read from their files, so that they are rounded alike.

// recalled is one table of an output. It has the table or the error.
type recalled struct {
	*flow.Readback
	table *compare.Table
	err   error
}

func (r *run) recall(path string, way *flow.Readback) recalled {
	table, err := unlessInterrupted(r.ctx, func() (*compare.Table, error) {
		source, err := reader.Open(path, &way.Reading)
		if err != nil {
			return nil, err
		}
		defer source.Close()
		return compare.Load(r.ctx, source, &compare.Way{Reading: way.Reading, System: way.System, IsOwnOutput: true}, new(schemas.FileReport))
	}, nil)
	return recalled{way, table, err}
}

// recallEarlier reads an output as its receipt says, since the job may have changed. With no receipt it goes by today's job.
func (r *run) recallEarlier(path string, today []*flow.Readback) (tables []recalled, hasReceipt bool) {
	made, hasReceipt := readReceipt(path)
	hasReceipt = hasReceipt && len(made.Readbacks) > 0 && !slices.Contains(made.Readbacks, nil)
	if !hasReceipt {
		made.Readbacks = today
	}
	for _, way := range made.Readbacks {
		var err error
		if way.CRS == today[0].CRS {
			way.System = today[0].System
		} else if way.System, err = crs.Parse(way.CRS); err != nil {
			tables = append(tables, recalled{Readback: way, err: err})
			continue
		}
		own := r.recall(path, way)
		if questions, isQuestions := errors.AsType[schemas.Questions](own.err); !isQuestions || questions[0].Code != schemas.AskSheet {
			tables = append(tables, own)
		}
	}
	return tables, hasReceipt
}

// comparableSheets returns the tables that can be compared, and says in the others' reports why they cannot.
func comparableSheets(t transfer, sheets []*sheetRun) (named []*sheetRun) {
	for _, s := range sheets {
		switch {
		case t.output == standardStream || t.format != schemas.CSV && t.format != schemas.XLSX && t.format != "":
			s.report.Warnings = append(s.report.Warnings, "there is no comparison: only a .csv or an .xlsx file can be read again")
		case s.readback == nil && s.task.ID.Present():
			s.report.Warnings = append(s.report.Warnings, "there is no comparison: the sheet has no header row, so its results have no names; add one")
		case s.readback == nil:
			s.report.Warnings = append(s.report.Warnings, "there is no comparison: the points have no names; give the column that has them the role id")
		case !isStored(t.output):
			s.report.Notes = append(s.report.Notes, "there is no earlier output to compare with")
		default:
			named = append(named, s)
		}
	}
	return named
}

func (r *run) publishComparing(t transfer, sheets []*sheetRun, publish func() error) error {
	if sheets = comparableSheets(t, sheets); sheets == nil {
		return publish()
	}
	var today []*flow.Readback
	for _, s := range sheets {
		today = append(today, s.readback)
	}
	earlier, hasReceipt := r.recallEarlier(t.output, today)
	if err := publish(); err != nil {
		return err
	}
	for i, old := range pairSheets(earlier, today) {
		s := sheets[i]
		current := r.recall(t.output, s.readback)
		if err := cmp.Or(old.err, current.err); err != nil {
			s.report.Warnings = append(s.report.Warnings, fmt.Sprintf("the output cannot be compared with the earlier one: %v", err))
			continue
		}
		comparison := compare.Comparison{Old: old.table, New: current.table, System: current.System, Tolerance: r.report.Job.Tolerance}
		if old.Step != current.Step || old.CRS != current.CRS {
			comparison.Rounding = max(old.Step, current.Step)
		}
		changes, plot := comparison.Summarise(t.output)
		if s.report.Changes = changes; !hasReceipt && changes.Moved+changes.Uncompared > 0 {
			r.report.Notes = append(r.report.Notes, "nothing records how the earlier "+t.output+" was made, so it was read as today's job would write it")
		}
		r.report.Moves.Merge(plot, s.name(t)+" against its last output")
	}
	return nil
}

// pairSheets gives the earlier table for each of today's: by its name, unless there is one of each. A new
// sheet gets an empty one, and the points of those that have gone are added to the first as removed.
func pairSheets(earlier []recalled, today []*flow.Readback) (paired []recalled) {
	if len(earlier) == 1 && len(today) == 1 {
		return earlier
	}
	for _, way := range today {
		own := recalled{Readback: way, table: new(compare.Table)}
		if at := slices.IndexFunc(earlier, func(old recalled) bool { return strings.EqualFold(old.Sheet, way.Sheet) }); at >= 0 {
			own = earlier[at]
			earlier = slices.Delete(earlier, at, at+1)
		}
		paired = append(paired, own)
	}
	for _, gone := range earlier {
		if first := &paired[0]; gone.err != nil || first.err != nil {
			first.err = errors.Join(first.err, gone.err)
		} else {
			first.table.AddGone(gone.table, fmt.Sprintf("it was on the sheet %q, which now has no results", gone.Sheet))
		}
	}
	return paired
}
