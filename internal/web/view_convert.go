package web

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// convertView is the fifth step.
type convertView struct {
	IsReady bool
	// Label is the button's. Obstacle says what is still to be done, or which files will be left out.
	Label    string
	Obstacle prose
	Output   groupView
	Outcome  *outcomeView
}

type outcomeView struct {
	Headline string
	// Tone is good, doubt or bad.
	Tone             string
	Outputs, Reports []downloadView
	Failures         []message
	// Warnings are about whole tables, and Notes what only writing the output showed.
	Warnings, Notes []message
	Rows            []rowView
	// Unlisted counts the warned and rejected rows that are not among them.
	Unlisted    int
	NamesTables bool
}

type downloadView struct {
	Name, Address string
	Size          int64
}

type rowView struct {
	schemas.NotedRow
	Table      string
	IsRejected bool
}

func (d *desk) convertView() convertView {
	r := d.review
	v := convertView{IsReady: r.canConvert(), Label: "Convert", Obstacle: r.obstacle(), Output: d.groupView(&outputGroup, tableName{})}
	v.Output.Fields = slices.DeleteFunc(v.Output.Fields, func(f fieldView) bool {
		return f.ID == controlID("out_angles") && f.Value == "" && !r.givesAngles()
	})
	if files := len(r.job.Input) - len(r.failures); v.IsReady && len(r.job.Input) > 1 {
		v.Label += " " + digits.CountOf(files, "file")
	}
	if d.outcome != nil {
		v.Outcome = d.outcome.view(r)
	}
	return v
}

func (r *review) givesAngles() bool {
	isGeographic := func(target chosenSystem) bool { return target.system != nil && target.system.Kind == crs.Geographic }
	return r.job.Steps != nil || r.job.Model != "" || slices.Contains(r.job.Add, schemas.AddFactors) || slices.ContainsFunc(r.to, isGeographic)
}

func (r *review) obstacle() prose {
	first := func(words, control string) prose {
		return prose{{Text: "First "}, {Text: words, Control: control}, {Text: "."}}
	}
	open := slices.IndexFunc(r.questions, func(q *question) bool { return isBlocking(q.Question) && q.place() != nowhere })
	switch {
	case len(r.tables) == 0:
		return first("add a file of points", "files")
	case r.doubts != nil:
		return first("say whether an earlier choice still holds", fmt.Sprint("doubt-", r.doubts[0].ID))
	case open >= 0:
		return first("answer "+digits.CountOf(r.openQuestions(), "question"), r.questionView(open).ID)
	case r.needsSource() || r.openQuestions() > 0:
		return first("choose the system that the points are in", "from")
	case !r.hasTarget():
		return first("choose the system that you want", "to")
	case !r.canConvert() && r.missing.Published != nil:
		return first("get the missing grid", "plan")
	case !r.canConvert():
		return first("see what stands in the way", "plan")
	}
	var cautions prose
	if r.failures != nil {
		cautions = prose{{Text: digits.CountOf(len(r.failures), "file") + " cannot be converted, and will be left out. "}}
	}
	isDoubt := func(q *question) bool { return q.Severity == schemas.Doubt }
	if at := slices.IndexFunc(r.questions, isDoubt); at >= 0 {
		cautions = append(cautions, piece{Text: "There is "}, piece{Text: "something to check", Control: r.questionView(at).ID}, piece{Text: " first."})
	}
	return cautions
}

func (o *outcome) view(r *review) *outcomeView {
	v := &outcomeView{NamesTables: len(r.tables) > 1, Tone: "good"}
	var rows schemas.Counts
	var failed []string
	for _, file := range o.report.Files {
		if file.Verdict == schemas.Failed {
			failed, v.Failures = append(failed, file.Input.Path), append(v.Failures, message{file.Input.Path, proseOf(file.Error)})
		} else {
			rows.Add(file.Rows)
			v.takeRemarks(r, &file)
		}
	}
	for _, row := range slices.Concat(o.rejected, o.warned) {
		if !slices.Contains(failed, row.Input) {
			v.Rows = append(v.Rows, rowView{row, r.nameAmongOthers(tableName{row.Input, row.Sheet}), row.Status == schemas.Rejected})
		}
	}
	v.Unlisted = rows.Warned + rows.Rejected - len(v.Rows)
	v.Headline = headline(rows, len(failed))
	if failed != nil {
		v.Tone = "bad"
	} else if o.report.Verdict != schemas.Succeeded {
		v.Tone = "doubt"
	}
	for i, path := range slices.Concat(o.outputs, o.reports) {
		own := downloadView{Name: filepath.Base(path), Address: fmt.Sprintf("results/%d/%s", i, url.PathEscape(filepath.Base(path)))}
		if info, err := os.Stat(path); err == nil {
			own.Size = info.Size()
		}
		if i < len(o.outputs) {
			v.Outputs = append(v.Outputs, own)
		} else {
			v.Reports = append(v.Reports, own)
		}
	}
	return v
}

func (v *outcomeView) takeRemarks(r *review, file *schemas.FileReport) {
	for _, part := range file.Parts() {
		at := slices.IndexFunc(r.tables, func(t *table) bool { return t.name.File == file.Input.Path && t.rehearsed.Sheet == part.Sheet })
		if at < 0 {
			continue
		}
		name := r.nameAmongOthers(r.tables[at].name)
		for _, text := range part.Warnings {
			v.Warnings = append(v.Warnings, message{name, proseOf(text)})
		}
		for _, text := range part.Notes {
			if !slices.Contains(r.tables[at].rehearsed.Notes, text) {
				v.Notes = append(v.Notes, message{name, proseOf(text)})
			}
		}
	}
}

func headline(rows schemas.Counts, failedFiles int) string {
	text := digits.CountOf(rows.OK+rows.Warned, "point") + " converted"
	if rows.Warned > 0 {
		text += ", " + digits.Grouped(rows.Warned) + " with a warning"
	}
	if rows.Rejected > 0 {
		text += "; " + digits.CountOf(rows.Rejected, "row") + " rejected"
	}
	if failedFiles > 0 {
		text += "; " + digits.CountOf(failedFiles, "file") + " not converted"
	}
	return text
}
