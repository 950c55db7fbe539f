package pipeline

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/suggest"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// inspectedRows is how many rows of data an inspection shows.
const inspectedRows = 10

// Inspect says how a file is understood, and converts nothing. It reads only the first rows.
// The job's From may be empty. Questions are no error: they are in the inspection.
func Inspect(ctx context.Context, job *schemas.InspectJob, env Environment) (*schemas.Inspection, error) {
	inspections, err := inspect(ctx, job, env, false)
	if err != nil {
		return nil, err
	}
	return inspections[0], nil
}

// InspectSheets is Inspect for each sheet that Convert would read with the same settings, taken as a table of points.
// Where a question leaves open which those are, it returns one inspection, as Inspect does.
func InspectSheets(ctx context.Context, job *schemas.InspectJob, env Environment) ([]*schemas.Inspection, error) {
	return inspect(ctx, job, env, true)
}

// inspector looks into one file.
type inspector struct {
	*run
	job *schemas.InspectJob
	// system is the job's, or nil.
	system *crs.CRS
	// Both are set to look as Convert would, but only one sheet is taken while it is open which are meant.
	takesSheets, asPoints bool
	// asked has the questions about which table is meant.
	asked []schemas.Question
}

func inspect(ctx context.Context, job *schemas.InspectJob, env Environment, asConvert bool) (inspections []*schemas.Inspection, err error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	in := &inspector{run: newRun(ctx, "inspect", &schemas.Options{Reading: job.Reading}, env), job: job, takesSheets: asConvert, asPoints: asConvert}
	if job.From != "" {
		if in.system, err = crs.Load(job.From); err != nil {
			return nil, &schemas.SettingError{Key: "from", Err: err}
		}
	}
	err = flow.Guard(func() (err error) {
		inspections, err = in.tables()
		return err
	})
	return inspections, err
}

func (in *inspector) openTables() ([]*reader.Source, func(), error) {
	if in.takesSheets {
		return in.openSheets(in.job.Input, new(schemas.FileReport))
	}
	source, closeSource, err := in.open(in.job.Input, new(schemas.FileReport))
	return []*reader.Source{source}, closeSource, err
}

func (in *inspector) tables() (inspections []*schemas.Inspection, err error) {
	sources, closeSources, err := in.openTables()
	if questions, isQuestions := errors.AsType[schemas.Questions](err); isQuestions {
		return in.firstAnswer(questions)
	} else if err != nil {
		return nil, err
	}
	defer closeSources()
	for _, source := range sources {
		inspection, err := in.table(source)
		if err != nil {
			return nil, err
		}
		inspections = append(inspections, inspection)
	}
	return inspections, nil
}

func (in *inspector) newInspection() *schemas.Inspection {
	inspection := &schemas.Inspection{
		Version: schemas.InspectionVersion, Program: in.env.Program, Input: in.job.Input,
		Columns: []schemas.ColumnUse{}, Questions: append([]schemas.Question{}, in.asked...), Rows: [][]string{},
	}
	if in.system != nil {
		inspection.From = in.system.ID
	}
	return inspection
}

func (in *inspector) table(source *reader.Source) (inspection *schemas.Inspection, err error) {
	inspection = in.newInspection()
	table, system := &source.Table, in.system
	if system == nil {
		if system, err = bind.DeclaredSystem(table, in.reading); err != nil {
			inspection.Remarks = []string{err.Error()}
		} else if system != nil {
			inspection.From = system.ID
		}
	}
	inspection.Form, inspection.Sheet, inspection.Sheets = source.Form, table.Sheet, table.Sheets
	if table.HeaderRow != nil {
		inspection.HeaderRow = table.HeaderRow.Line
	}
	inspection.Rows = firstRows(table)
	err = bind.Inspect(table, in.reading, system, in.asPoints, inspection)
	namesSystems := slices.ContainsFunc(inspection.Columns, func(c schemas.ColumnUse) bool { return c.Used && c.Role == schemas.RoleCRS })
	if system == nil && !namesSystems || in.job.Near != nil {
		suggestions, remarks := suggest.Systems(table, in.reading, in.job.Near)
		inspection.Suggestions, inspection.Remarks = suggestions, append(inspection.Remarks, remarks...)
	}
	if table.Dialect.DecimalComma {
		inspection.Form += "; decimal commas"
	}
	questions, isQuestions := errors.AsType[schemas.Questions](err)
	if !isQuestions {
		return inspection, err
	}
	inspection.Questions = append(inspection.Questions, questions...)
	for index, header := range table.Header {
		inspection.Columns = append(inspection.Columns, schemas.ColumnUse{Position: index + 1, Header: header, Why: bind.Unsettled})
	}
	return inspection, nil
}

func firstRows(table *schemas.Table) [][]string {
	rows := [][]string{}
	for _, row := range table.Sample[:min(len(table.Sample), inspectedRows)] {
		texts := make([]string, len(row.Cells))
		for i := range row.Cells {
			texts[i] = asShown(&row.Cells[i])
		}
		rows = append(rows, texts)
	}
	return rows
}

// asShown leaves out the digits of a workbook's number that its spreadsheet would not show, as in 664.1799999999999.
func asShown(cell *schemas.Cell) string {
	const spreadsheetDigits = 15
	value, err := strconv.ParseFloat(string(cell.Text), 64)
	if cell.Kind != schemas.Number || err != nil || !bytes.ContainsRune(cell.Text, '.') || len(cell.Text) <= spreadsheetDigits {
		return string(cell.UTF8())
	}
	return strconv.FormatFloat(value, 'g', spreadsheetDigits, 64)
}

// firstAnswer shows the first of the sheets or tables that are in question, beside that question.
func (in *inspector) firstAnswer(questions schemas.Questions) ([]*schemas.Inspection, error) {
	isRepeated := slices.ContainsFunc(in.asked, func(q schemas.Question) bool { return q.Code == questions[0].Code })
	in.asked = append(in.asked, questions...)
	if isRepeated || len(questions[0].Answers) == 0 || in.job.Input == standardStream {
		return []*schemas.Inspection{in.newInspection()}, nil
	}
	for _, setting := range questions[0].Answers[0].Settings {
		if err := in.reading.Apply(setting); err != nil {
			return nil, err
		}
	}
	in.takesSheets = false
	return in.tables()
}
