package convert

import (
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/suggest"
	"github.com/trigpoint/trigpoint/schemas"
)

// askForSystem offers the systems that fit a table whose own is not given.
func (t *table) askForSystem() error {
	suggestions, remarks := suggest.Systems(t.opened, &t.job.Reading, nil)
	if len(suggestions) == 0 && len(remarks) == 0 {
		return errNoSource
	}
	q := schemas.Question{Code: schemas.AskSource, Severity: schemas.Blocking}
	q.Text = strings.Join(append([]string{"the source system is not given, and is never guessed"}, remarks...), "; ")
	for _, s := range suggestions {
		meaning := s.Name
		for _, more := range []string{s.Where, s.Why} {
			if more != "" {
				meaning += "; " + more
			}
		}
		q.Answers = append(q.Answers, schemas.Answer{Meaning: meaning, Settings: append([]schemas.Setting{{Key: "from", Value: s.CRS}}, s.Settings...)})
	}
	return schemas.Questions{q}
}

// doubtNamesake warns where the .prj that has the table's name is not the job's system.
func (t *table) doubtNamesake() {
	file := suggest.Namesake(t.opened.Path)
	if file == "" || t.opened.Geometry != nil || t.first.points.AreResults {
		return
	}
	if beside, err := crs.Load(file); err == nil && beside.Kind != crs.Local && !t.from.Restates(beside) && !t.from.Grid().Restates(beside) {
		t.askOnce(schemas.Question{
			Code: schemas.AskSystem, Severity: schemas.Doubt,
			Text:    fmt.Sprintf("the definition beside it is %s, but the points are read in %s; if that file does not apply, rename it", beside, t.from),
			Answers: []schemas.Answer{{Meaning: "the definition is right", Settings: []schemas.Setting{{Key: "from", Value: file}}}},
		})
	}
}
