package convert

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/schemas"
)

// doubtFactors makes a question, with its answer, of a ground factor that rows have found to be upside down.
func (t *table) doubtFactors() {
	t.doubtFactor("from_ground", t.job.FromGround, t.from)
	t.doubtFactor("to_ground", t.job.ToGround, t.lastTargets()[0])
}

func (t *table) doubtFactor(key string, given schemas.Ground, system *crs.CRS) {
	isAboutIt := func(rows schemas.Group) bool { return strings.Contains(rows.Cause, plan.InvertedFactor(system)) }
	if given == "" || !slices.ContainsFunc(t.file.Warned, isAboutIt) {
		return
	}
	said, likely := "combined", "surface"
	text := strings.ToLower(string(given))
	if strings.Contains(text, likely) {
		said, likely = likely, said
	}
	t.askOnce(schemas.Question{
		Code: schemas.AskGround, Severity: schemas.Doubt,
		Text: "the factor is given as a " + said + " factor, but fits this place only as a " + likely + " factor; the wrong kind moves every point",
		Answers: []schemas.Answer{{
			Meaning:  "it is a " + likely + " factor",
			Settings: []schemas.Setting{{Key: key, Value: strings.Replace(text, said, likely, 1)}},
		}},
	})
}
