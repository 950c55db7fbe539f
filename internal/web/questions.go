package web

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

type question struct {
	schemas.Question
	table tableName
	// sharesSystem reports that another system would settle it, but would be that of the other tables too.
	sharesSystem bool
}

func isBlocking(q schemas.Question) bool { return q.Severity == schemas.Blocking }

// isAboutSystems reports one that depends on which systems were chosen.
func (q *question) isAboutSystems() bool {
	return q.Code == schemas.AskArea || q.Code == schemas.AskSystem || q.Code == schemas.AskZone
}

// isLike reports the same question about another table.
func (q *question) isLike(other *question) bool {
	isSame := func(a, b schemas.Answer) bool { return slices.Equal(a.Settings, b.Settings) }
	return q.table != other.table && q.Text == other.Text && slices.EqualFunc(q.Answers, other.Answers, isSame)
}

// gatherQuestions takes the rehearsal's where there was one: only that knows which columns the target needs.
func (r *review) gatherQuestions() {
	for _, t := range r.tables {
		asked := t.Questions
		if t.rehearsed != nil {
			asked = r.askedOf(t)
		}
		for _, q := range asked {
			// The others are about whichever sheet comes first.
			if t.awaitsSheet() && q.Code != schemas.AskSheet {
				continue
			}
			q.Text = strings.TrimPrefix(q.Text, schemas.Questions{{}}.InSheet(q.Sheet)[0].Text)
			own := &question{Question: q, table: t.name}
			// The factor is the job's, so once is enough.
			if !own.isAboutFactor() || r.countAlike(own) == 0 {
				r.questions = append(r.questions, own)
			}
		}
	}
	r.withholdSharedAnswers()
}

// askedOf lists a table's own, and those that stopped its file and are about it.
func (r *review) askedOf(t *table) []schemas.Question {
	if t.rehearsed.Sheet == "" {
		return t.rehearsed.Questions
	}
	at := slices.IndexFunc(r.rehearsal.Files, func(f schemas.FileReport) bool { return f.Input.Path == t.name.File })
	stopping := slices.DeleteFunc(slices.Clone(r.rehearsal.Files[at].Questions), func(q schemas.Question) bool { return q.Sheet != t.rehearsed.Sheet })
	return slices.Concat(stopping, t.rehearsed.Questions)
}

// withholdSharedAnswers leaves out each that would change the system of tables which did not ask for that.
func (r *review) withholdSharedAnswers() {
	setsSystem := func(a schemas.Answer) bool {
		return slices.ContainsFunc(a.Settings, func(s schemas.Setting) bool { return s.Key == string(fromSide) })
	}
	for _, q := range r.questions {
		q.sharesSystem = slices.ContainsFunc(q.Answers, setsSystem) && 1+r.countAlike(q) < len(r.tables)
	}
	for _, q := range r.questions {
		if q.sharesSystem {
			q.Answers = slices.DeleteFunc(slices.Clone(q.Answers), setsSystem)
		}
	}
}

func (r *review) countAlike(q *question) (count int) {
	for _, other := range r.questions {
		if len(q.Answers) > 0 && q.isLike(other) {
			count++
		}
	}
	return count
}

func (r *review) openQuestions() (count int) {
	for _, q := range r.questions {
		if isBlocking(q.Question) {
			count++
		}
	}
	return count
}

// isAboutFactor reports one about a ground factor that has been given.
func (q *question) isAboutFactor() bool {
	return q.Code == schemas.AskGround && len(q.Answers) > 0 && !q.Answers[0].Settings[0].IsForReading()
}
