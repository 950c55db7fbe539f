package web

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/schemas"
)

// idOf makes an element's id of any texts.
func idOf(kind string, texts ...string) string {
	return fmt.Sprintf("%s-%.6x", kind, sha256.Sum256([]byte(strings.Join(texts, "\x00"))))
}

// filesView is the first step: the files, the rows of one, and what they leave open.
type filesView struct {
	Files []fileView
	// Tabs is nil where there is only one table.
	Tabs      []tabView
	Table     *tableView
	Doubts    doubts
	Questions []questionView
	Answers   []answerView
}

type fileView struct {
	dropped
	ID string
	// Purpose says what a file that is no table serves for. Failure says why one cannot be read.
	Purpose string
	Failure prose
	// AwaitsSide marks a definition that is not yet either system.
	AwaitsSide bool
	Sheets     []sheetView
}

type sheetView struct {
	ID, Name string
	IsTaken  bool
}

type tabView struct {
	tableName
	ID, Label        string
	IsShown, IsAsked bool
}

type tableView struct {
	tableName
	ID, Form string
	Columns  []columnView
	Rows     [][]string
	// MoreColumns counts those that are left off the page.
	MoreColumns int
	Reading     groupView
}

type columnView struct {
	Index          int
	Letter, Header string
	// Role is empty for a column that is only kept. Label is then what the list shows.
	Role  schemas.Role
	Label string
	// IsListed reports a role that the list has anyway, IsIdle one that this conversion has no need of, and IsAsked a column in question.
	IsListed, IsIdle, IsAsked bool
	Detail, Why               string
}

// answerView is a choice that can be undone.
type answerView struct {
	ID           int
	Label, About string
	IsFaulty     bool
}

func (d *desk) filesView() filesView {
	r := d.review
	v := filesView{Doubts: r.doubtsAbout(false), Questions: r.questionsIn(withRows)}
	for _, file := range d.files {
		v.Files = append(v.Files, d.fileView(file))
	}
	shown := d.shownTable()
	for _, t := range r.tables {
		isAsked := slices.ContainsFunc(r.questions, func(q *question) bool { return q.table == t.name && isBlocking(q.Question) })
		if len(r.tables) > 1 {
			v.Tabs = append(v.Tabs, tabView{t.name, idOf("tab", t.name.String()), r.nameAmongOthers(t.name), t == shown, isAsked})
		}
	}
	if shown != nil && !shown.awaitsSheet() && d.fileAt(shown.name.File) >= 0 {
		v.Table = d.tableView(shown)
	} else if at := slices.IndexFunc(r.failures, func(f failure) bool { return f.isUnread }); at >= 0 && shown == nil {
		// A setting may be what makes it readable, or what keeps it from being so.
		name := tableName{File: r.failures[at].file}
		v.Table = &tableView{tableName: name, ID: idOf("table", name.String()), Reading: d.groupView(&readingGroup, name)}
	}
	for _, made := range d.choices.list {
		// A file that cannot be read has no controls, and one of its settings may be the cause.
		if made.label == "" && r.isUnread(made.table.File) {
			made.label = inWords(made.settings[0])
		}
		if made.label != "" {
			v.Answers = append(v.Answers, r.answerView(&made))
		}
	}
	return v
}

func (r *review) answerView(made *choice) answerView {
	v := answerView{ID: made.id, Label: capitalised(made.label), About: sentence(made.question)}
	if name := r.nameAmongOthers(made.table); name != "" {
		v.About = strings.TrimSuffix(name+": "+v.About, ": ")
	}
	v.IsFaulty = slices.ContainsFunc(r.faults, func(f fault) bool { return f.table == made.table && made.sets(f.key) })
	return v
}

func (d *desk) fileView(file dropped) fileView {
	r := d.review
	v := fileView{dropped: file, ID: idOf("file", file.Name)}
	for _, f := range r.failures {
		if f.file == file.Name && f.isUnread {
			v.Failure = proseOf(f.text)
		}
	}
	if at := slices.IndexFunc(r.tables, func(t *table) bool { return t.name.File == file.Name }); at >= 0 && len(r.tables[at].Sheets) > 1 {
		taken := r.sheetsTaken(file.Name)
		for _, name := range r.tables[at].Sheets {
			v.Sheets = append(v.Sheets, sheetView{idOf("sheet", file.Name, name), name, slices.Contains(taken, name)})
		}
	}
	isNamed := false
	new(*r.job).ChangePaths(func(name string) string {
		isNamed = isNamed || name == file.Name
		return name
	})
	switch {
	case file.Use == filekind.System:
		v.Purpose, v.AwaitsSide = "A coordinate system", !isNamed
	case file.Use == filekind.Grid && isNamed:
		v.Purpose = "A grid, which you have chosen"
	case file.Use == filekind.Grid:
		v.Purpose = "A grid. It is used if a transformation calls for one of this name, or if you choose it in step 4"
	case file.Use == filekind.Model && isNamed:
		v.Purpose = "A fitted model, which you have chosen"
	case file.Use == filekind.Model:
		v.Purpose = "Taken for a fitted model, which you can choose in step 4. Points cannot be read from JSON"
	}
	return v
}

const (
	// mostColumns are shown of those that have no role, and mostLetters of a cell.
	mostColumns = 80
	mostLetters = 120
)

func clipped(text string) string {
	if len(text) <= mostLetters {
		return text
	}
	return strings.ToValidUTF8(text[:mostLetters], "") + "…"
}

func (d *desk) tableView(t *table) *tableView {
	v := &tableView{tableName: t.name, ID: idOf("table", t.name.String()), Form: t.Form, Reading: d.groupView(&readingGroup, t.name)}
	for i, column := range t.Columns {
		if own := d.review.columnView(t, i); i < mostColumns || column.Role != "" || own.Role != "" {
			v.Columns = append(v.Columns, own)
		}
	}
	v.MoreColumns = len(t.Columns) - len(v.Columns)
	for _, row := range t.Rows {
		cells := make([]string, len(v.Columns))
		for i, column := range v.Columns {
			if column.Index < len(row) {
				cells[i] = clipped(row[column.Index])
			}
		}
		v.Rows = append(v.Rows, cells)
	}
	return v
}

func (r *review) columnView(t *table, index int) columnView {
	column := t.Columns[index]
	v := columnView{Index: index, Letter: schemas.ColumnLetters(index), Why: sentence(column.Why), Label: "Not used"}
	if t.HeaderRow != 0 || t.Sheet != "" && !strings.HasPrefix(column.Header, "column_") {
		v.Header = clipped(column.Header)
	}
	v.IsAsked = slices.ContainsFunc(r.questions, func(q *question) bool {
		return q.table == t.name && q.Severity != schemas.Aside && slices.Contains(q.Columns, column.Position)
	})
	role, read := t.roleOf(column)
	isStopped := slices.ContainsFunc(r.questions, func(q *question) bool { return q.table == t.name && isBlocking(q.Question) })
	switch v.Role = role; {
	case read != nil:
		v.Detail = read.Unit
	case role != "" && t.rehearsed != nil && t.rehearsed.Columns != nil && !isStopped:
		v.IsIdle, v.Detail = true, "kept, but not converted"
	case role != "":
		if at := slices.IndexFunc(column.Facts, func(f schemas.ColumnFact) bool { return f.Topic == "unit" }); at >= 0 {
			v.Detail = column.Facts[at].Value
		}
	case column.Role != "" && isStopped:
		label, _ := labelOfRole(column.Role)
		v.Label = label + "?"
	}
	if role != "" {
		_, v.IsListed = labelOfRole(role)
	}
	return v
}
