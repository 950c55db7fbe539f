package convert

import (
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// Locator reads points as a conversion would, and only marks where they lie.
type Locator struct{ converter *Converter }

// NewLocator takes no more of the job than how its tables are read, their system, and any model in its first step.
func NewLocator(job *schemas.Job, grids *grid.Library) (*Locator, error) {
	own := &schemas.Job{From: job.From, FromGround: job.FromGround, Options: schemas.Options{Reading: job.Reading}}
	// A point that lands in the wrong place is the one to show.
	own.NoAreaCheck = true
	// A job needs a target, though no point goes there.
	own.To = schemas.List{"EPSG:4326"}
	if first := job.AllSteps()[0]; first.Model != "" {
		own.Step = schemas.Step{Model: first.Model, Inverse: first.Inverse}
	}
	planner, err := plan.New(own, grids)
	if err != nil {
		return nil, err
	}
	return &Locator{&Converter{job: own, planner: planner, targets: planner.Targets(), locates: true}}, nil
}

// Task gives each row a mark, and no results.
func (l *Locator) Task(opened *reader.Source) (*flow.Task, error) {
	t, err := l.converter.newTable(opened, new(schemas.FileReport))
	if err != nil {
		return nil, err
	}
	return &flow.Task{
		ID: t.id, Layout: schemas.Layout{Columns: []schemas.Column{{Name: "status"}, {Name: "note"}}},
		NewWorker: func() flow.RowFunc { return t.addWorker().locate },
	}, nil
}

// locatesDespite reports a binding whose only open questions are those that seeing the points helps to answer.
func (t *table) locatesDespite(binding *bind.Binding) bool {
	changesNumbers := func(q schemas.Question) bool {
		return !slices.Contains([]schemas.QuestionCode{schemas.AskArea, schemas.AskSystem, schemas.AskGround}, q.Code)
	}
	return t.locates && binding.Points[0] != nil && !slices.ContainsFunc(binding.Blocking(), changesNumbers)
}

var errOnPlane = errors.New("a local plane has no tie to the Earth")

func (w *worker) locate(row *schemas.Row, out *flow.Outcome) error {
	from, err := w.source(row)
	if err != nil {
		return err
	}
	p, system := &w.point, from.points.System
	p.InputErrorOnly = true
	if err := from.reader.Read(row, p); err != nil {
		return err
	}
	if from.chain != nil {
		end, err := from.chain.Apply(p)
		if err != nil {
			return err
		}
		system = end.System
	}
	if system.Kind == crs.Local {
		return errOnPlane
	}
	if err := system.ToGeographic().Apply(p); err != nil {
		return err
	}
	// Only the area is to flag a mark.
	row.Doubts = nil
	out.Mark.At, out.Mark.Flagged = [2]float64{p.Lon().Signed().Degrees(), p.Lat().Degrees()}, !system.Area.Holds(p.Lon(), p.Lat())
	if p.Known&geodesy.KnownHorizontal != 0 {
		results.MarkEllipse(out.Mark, &p.Cov)
	}
	return nil
}
