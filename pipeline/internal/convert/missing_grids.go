package convert

import (
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/schemas"
)

// survey finds all the grids that one worker's rows lack, where a row's own error stops at the first step that lacks any.
type survey struct {
	chains  map[*source]*plan.Chain
	missing schemas.MissingGrids
}

func (s *survey) add(lack *route.MissingError) {
	s.missing.Add(schemas.MissingGrids{Published: lack.Published, Others: lack.Others})
}

// surveyAfter takes a row that failed for want of a grid through the rest of its chain.
func (w *worker) surveyAfter(failure error, from *source, row *schemas.Row) {
	lack, lacksGrids := errors.AsType[*route.MissingError](failure)
	if !lacksGrids {
		return
	}
	w.survey.add(lack)
	if w.survey.chains == nil {
		w.survey.chains = map[*source]*plan.Chain{}
	}
	if w.survey.chains[from] == nil {
		// The same source has been compiled once already.
		w.survey.chains[from], _ = w.planner.Surveying(w.survey.add).Compile(from.start)
	}
	var p geodesy.Point
	doubts := slices.Clone(row.Doubts)
	if w.read(from.reader, false, row, &p, nil) == nil {
		// The row is rejected already, whatever else is wrong with it.
		_, _ = w.survey.chains[from].Apply(&p)
	}
	row.Doubts = doubts
}

func (t *table) lacks() (missing schemas.MissingGrids) {
	for _, w := range t.workers {
		missing.Add(w.survey.missing)
	}
	return missing
}
