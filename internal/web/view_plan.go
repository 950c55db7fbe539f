package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/gridsite"
	"github.com/trigpoint/trigpoint/schemas"
)

// planView is the fourth step: what the rehearsal did.
type planView struct {
	// IsKnown reports that there has been one, and that rows got through it.
	IsKnown bool
	Steps   []string
	Routes  []schemas.Group
	// IsExact reports that no row changes datum.
	IsExact bool
	// LeavesHeights reports heights that are only kept.
	LeavesHeights bool
	Rows          schemas.Counts
	First         *schemas.TextTable

	// Problems stop a file or the whole job.
	Problems         []message
	Warnings, Notes  []message
	Rejected, Warned []causeView
	Questions        []questionView

	Absent  []string
	Missing schemas.MissingGrids
	Site    string
	// Lacking says why files fail without those grids, and what would serve instead.
	Lacking []message

	Groups []groupView
}

// message is about a table, if it names one.
type message struct {
	Table string
	Text  prose
}

// causeView is one that several rows share, with the first of them.
type causeView struct {
	message
	Count, Row int
}

// mostCauses are shown of each kind before the conversion.
const mostCauses = 5

func (d *desk) planView() planView {
	r := d.review
	v := planView{Missing: r.missing, Site: gridsite.New().String(), Questions: r.questionsIn(withPlan)}
	for _, f := range r.faults {
		v.Problems = append(v.Problems, f.message(r))
	}
	if r.faults != nil && r.missing.Published == nil {
		v.Absent = r.absent
	}
	for _, f := range r.failures {
		own := message{r.nameAmongOthers(tableName{File: f.file}), proseOf(f.text)}
		if f.lacksGrids {
			v.Lacking = append(v.Lacking, own)
		} else if !f.isUnread {
			v.Problems = append(v.Problems, own)
		}
	}
	if r.rehearsal != nil {
		v.describe(r)
	}
	if shown := d.shownTable(); v.IsKnown && shown != nil && shown.rehearsed != nil && shown.rehearsed.Tables != nil {
		v.First = &shown.rehearsed.Tables[0]
	}
	for i := range planGroups {
		own := d.groupView(&planGroups[i], tableName{})
		own.IsOpen = own.IsOpen || v.mentions(&planGroups[i])
		v.Groups = append(v.Groups, own)
	}
	return v
}

// nameAmongOthers is as much of a table's name as tells it from the others, which may be none of it.
func (r *review) nameAmongOthers(name tableName) string {
	switch {
	case len(r.job.Input) > 1:
		return name.String()
	case len(r.tables) == 1 && r.tables[0].name == name:
		return ""
	}
	return name.Sheet
}

func (f fault) message(r *review) message {
	own := message{Table: r.nameAmongOthers(f.table), Text: proseOf(f.text)}
	if link, isKnown := pieceFor(f.key, ""); isKnown {
		own.Text = append(prose{{Text: "Check "}, link, {Text: ". "}}, own.Text...)
	} else if f.key != "" {
		own.Text = proseOf(f.key + ": " + f.text)
	}
	return own
}

func (v *planView) describe(r *review) {
	for _, file := range r.rehearsal.Files {
		if file.Verdict != schemas.Failed {
			v.Rows.Add(file.Rows)
		}
	}
	v.IsKnown = v.Rows.Total() > 0
	for _, step := range r.rehearsal.Steps {
		v.Steps = append(v.Steps, capitalised(step.Description))
	}
	for _, note := range r.rehearsal.Notes {
		v.Warnings = append(v.Warnings, message{Text: proseOf(note)})
	}
	for _, t := range r.tables {
		if t.rehearsed != nil {
			v.describeTable(r.nameAmongOthers(t.name), t.rehearsed)
		}
	}
	v.IsExact = v.Routes == nil
	v.LeavesHeights = r.job.Steps == nil && r.job.Model == "" && !r.convertsHeights() &&
		slices.ContainsFunc(r.tables, func(t *table) bool { return t.hasRole(schemas.RoleHeight) })
}

func (v *planView) describeTable(name string, file *schemas.FileReport) {
	for _, route := range file.Operations {
		if at := slices.IndexFunc(v.Routes, func(other schemas.Group) bool { return other.Cause == route.Cause }); at >= 0 {
			v.Routes[at].Count += route.Count
		} else {
			v.Routes = append(v.Routes, route)
		}
	}
	// The questions and the missing grids have places of their own.
	isShown := func(text string) bool {
		return slices.ContainsFunc(file.Questions, func(q schemas.Question) bool { return q.Text == text }) ||
			file.MissingGrids != nil && text == file.MissingGrids.String()
	}
	messages := func(texts []string) (list []message) {
		for _, text := range texts {
			if !isShown(text) {
				list = append(list, message{name, proseOf(text)})
			}
		}
		return list
	}
	v.Warnings, v.Notes = append(v.Warnings, messages(file.Warnings)...), append(v.Notes, messages(file.Notes)...)
	if file.Verdict != schemas.Failed {
		v.Rejected, v.Warned = withCauses(v.Rejected, name, file.Rejections), withCauses(v.Warned, name, file.Warned)
	}
}

func withCauses(list []causeView, table string, groups []schemas.Group) []causeView {
	for _, group := range groups[:min(len(groups), mostCauses-len(list))] {
		first := group.Examples[0]
		list = append(list, causeView{message{table, proseOf(cmp.Or(first.Note, group.Cause))}, group.Count, first.Row})
	}
	return list
}

func (v *planView) obstacles() []message {
	messages := slices.Concat(v.Problems, v.Lacking)
	for _, cause := range v.Rejected {
		messages = append(messages, cause.message)
	}
	return messages
}

// mentions reports that something which stands in the way names one of a group's fields.
func (v *planView) mentions(g *group) bool {
	messages := v.obstacles()
	return slices.ContainsFunc(g.fields, func(f field) bool {
		return slices.ContainsFunc(messages, func(m message) bool { return m.Text.mentions(f.key) })
	})
}

// Alternative is the button that a message about missing grids has for a coarser route, if one has.
func (v planView) Alternative() *piece {
	for _, m := range v.obstacles() {
		if at := slices.IndexFunc(m.Text, func(p piece) bool { return p.Action == setAction("accuracy") }); at >= 0 {
			return &m.Text[at]
		}
	}
	return nil
}

// Accuracy gives a route's, to stand under that word.
func (planView) Accuracy(route schemas.Group) string {
	words := strings.NewReplacer("accuracy of heights", "heights to", "accuracy", "positions to").Replace(route.Accuracy)
	return sentence(strings.ReplaceAll(words, " to not stated", ": not stated"))
}
