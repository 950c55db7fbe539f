package pipeline

import (
	"context"
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/suggest"
	"github.com/trigpoint/trigpoint/schemas"
)

// inspectedRows is how many rows of data an inspection shows.
const inspectedRows = 10

// Inspect says how a file is understood, and converts nothing. It reads only the first rows.
// The job's From may be empty. Questions are no error: they are in the inspection.
func Inspect(ctx context.Context, job *schemas.InspectJob, env Environment) (*schemas.Inspection, error) {
	options := &schemas.Options{Reading: job.Reading}
	if err := job.Validate(); err != nil {
		return nil, err
	}
	r := newRun(ctx, "inspect", options, env)
	inspection := &schemas.Inspection{
		Version: schemas.InspectionVersion, Program: r.env.Program, Input: job.Input,
		Columns: []schemas.ColumnUse{}, Questions: []schemas.Question{}, Rows: [][]string{},
	}
	var system *crs.CRS
	if job.From != "" {
		var err error
		if system, err = crs.Load(job.From); err != nil {
			return nil, &schemas.SettingError{Key: "from", Err: err}
		}
		inspection.From = system.ID
	}
	if err := flow.Guard(func() error { return r.inspect(system, job.Near, inspection) }); err != nil {
		return nil, err
	}
	return inspection, nil
}

func (r *run) inspect(system *crs.CRS, near schemas.Numbers, inspection *schemas.Inspection) error {
	source, closeSource, err := r.open(inspection.Input, new(schemas.FileReport))
	if questions, isQuestions := errors.AsType[schemas.Questions](err); isQuestions {
		return r.inspectFirstAnswer(questions, system, near, inspection)
	} else if err != nil {
		return err
	}
	defer closeSource()
	table := &source.Table
	if system == nil {
		if system, err = bind.DeclaredSystem(table, r.reading); err != nil {
			inspection.Remarks = []string{err.Error()}
		} else if system != nil {
			inspection.From = system.ID
		}
	}
	inspection.Form, inspection.Sheet, inspection.Sheets = source.Form, table.Sheet, table.Sheets
	if table.HeaderRow != nil {
		inspection.HeaderRow = table.HeaderRow.Line
	}
	for _, row := range table.Sample[:min(len(table.Sample), inspectedRows)] {
		texts := make([]string, len(row.Cells))
		for i := range row.Cells {
			texts[i] = string(row.Cells[i].UTF8())
		}
		inspection.Rows = append(inspection.Rows, texts)
	}
	err = bind.Inspect(table, r.reading, system, inspection)
	namesSystems := slices.ContainsFunc(inspection.Columns, func(c schemas.ColumnUse) bool { return c.Used && c.Role == schemas.RoleCRS })
	if system == nil && !namesSystems || near != nil {
		suggestions, remarks := suggest.Systems(table, r.reading, near)
		inspection.Suggestions, inspection.Remarks = suggestions, append(inspection.Remarks, remarks...)
	}
	if table.Dialect.DecimalComma {
		inspection.Form += "; decimal commas"
	}
	if questions, isQuestions := errors.AsType[schemas.Questions](err); isQuestions {
		inspection.Questions = append(inspection.Questions, questions...)
		return nil
	}
	return err
}

// inspectFirstAnswer shows the first of the sheets or tables that are in question, beside that question.
func (r *run) inspectFirstAnswer(questions schemas.Questions, system *crs.CRS, near schemas.Numbers, inspection *schemas.Inspection) error {
	isRepeated := slices.ContainsFunc(inspection.Questions, func(q schemas.Question) bool { return q.Code == questions[0].Code })
	inspection.Questions = append(inspection.Questions, questions...)
	if isRepeated || len(questions[0].Answers) == 0 || inspection.Input == standardStream {
		return nil
	}
	for _, setting := range questions[0].Answers[0].Settings {
		if err := r.reading.Apply(setting); err != nil {
			return err
		}
	}
	return r.inspect(system, near, inspection)
}
