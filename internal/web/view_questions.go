package web

import "github.com/trigpoint/trigpoint/schemas"

// questionView is a sentence with buttons.
type questionView struct {
	// ID stays the same for as long as the question is open, so that the keyboard's focus does.
	ID            string
	Review, Index int
	Severity      schemas.Severity
	// Table is empty where there is no other.
	Table   string
	Text    prose
	Answers []string
	// Lead is an answer that is given at another control, if there is one.
	Lead piece
	// Hint says what else can be done, and Alike counts the other tables that ask the same.
	Hint  prose
	Alike int
}

// place is the step of the page in which a question is shown.
type place int

const (
	withRows place = iota
	withMap
	withPlan
	nowhere
)

func (q *question) place() place {
	switch {
	// The second step is that question. The table says which columns are not used.
	case q.Code == schemas.AskSource, q.Code == schemas.AskUnused && q.Severity == schemas.Aside && q.Answers == nil:
		return nowhere
	case q.Code == schemas.AskArea || q.Code == schemas.AskSystem:
		return withMap
	case q.Code == schemas.AskNoEffect, q.isAboutFactor():
		return withPlan
	}
	return withRows
}

// mostQuestions bounds those in one step. The rest follow as these are answered.
const mostQuestions = 30

// questionsIn lists the gravest first.
func (r *review) questionsIn(step place) (views []questionView) {
	for _, severity := range []schemas.Severity{schemas.Blocking, schemas.Doubt, schemas.Aside} {
		for i, q := range r.questions {
			if q.Severity == severity && q.place() == step && len(views) < mostQuestions {
				views = append(views, r.questionView(i))
			}
		}
	}
	return views
}

func (r *review) questionView(index int) questionView {
	q := r.questions[index]
	v := questionView{ID: idOf("question", q.table.String(), q.Text), Review: r.id, Index: index, Severity: q.Severity, Text: proseOf(q.Text), Hint: q.hint()}
	v.Table = r.nameAmongOthers(q.table)
	for _, answer := range q.Answers {
		v.Answers = append(v.Answers, capitalised(answer.Meaning))
	}
	if q.Code == schemas.AskGround && !q.isAboutFactor() {
		v.Lead = piece{Text: "They are ground or surface coordinates: give the factor…", Control: controlID("from_ground")}
		if r.job.FromGround != "" {
			v.Lead.Text = "They are grid coordinates: remove the factor…"
		}
	}
	v.Alike = r.countAlike(q)
	return v
}

func (q *question) hint() prose {
	leadTo := func(before, words, control string) prose {
		return prose{{Text: before}, {Text: words, Control: control}, {Text: "."}}
	}
	switch {
	case q.sharesSystem:
		return prose{{Text: "One system serves every table on the page. If this one is in another, remove it or untick it, and convert it by itself afterward."}}
	case !isBlocking(q.Question):
		return nil
	case q.Code == schemas.AskArea || q.Code == schemas.AskSystem:
		return leadTo("Or a system may be the wrong one: ", "check the two systems", "systems")
	case q.Code == schemas.AskSheet:
		return prose{{Text: "Or tick the sheets that you want, under the file's name."}}
	case q.Code == schemas.AskLayout:
		return leadTo("Or choose what each column is, in the lists above them. If it does have headings, ", "give their row", controlID("header_row"))
	case q.Roles != nil:
		return leadTo("You can also choose what each column is, in ", "the lists above the columns", "rows")
	}
	return nil
}
