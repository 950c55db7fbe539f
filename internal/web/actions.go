package web

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// form is what a control sends: the rest of its address, and its value.
type form struct{ url.Values }

func (f form) table() tableName { return tableName{f.Get("file"), f.Get("sheet")} }

func (f form) value() string { return strings.TrimSpace(f.Get("value")) }

func (f form) number(name string) int {
	number, err := strconv.Atoi(f.Get(name))
	if err != nil {
		return -1
	}
	return number
}

// isOf reports a control that was drawn for that review. What another's counts and positions meant is no longer known.
func (f form) isOf(r *review) bool { return f.number("review") == r.id }

// isFor reports one of the choices that the form names.
func (f form) isFor(c *choice) bool { return slices.Contains(f.Values["choice"], strconv.Itoa(c.id)) }

// item returns the one at the position that the form gives under that name.
func item[T any](f form, name string, list []T) (found T, exists bool) {
	if at := f.number(name); at >= 0 && at < len(list) {
		return list[at], true
	}
	return found, false
}

// actions are all that the page can do, besides dropping a file.
var actions = map[string]func(*desk, form){
	"set":        revising(setField),
	"role":       revising(setRole),
	"sheet":      revising(toggleSheet),
	"answer":     revising(answerQuestion),
	"system":     revising(pickSystem),
	"heights":    revising(func(d *desk, f form) { d.choices.setHeights(sideCalled(f.Get("side")), f.value()) }),
	"undo":       revising(func(d *desk, f form) { d.choices.drop(f.isFor) }),
	"keep":       revising(func(d *desk, f form) { d.choices.confirm(f.isFor) }),
	"extend":     revising(func(d *desk, f form) { d.choices.extend(d.review, f.isFor, f.value() != "") }),
	"adopt":      revising(func(d *desk, f form) { d.choices.adopt(f.isFor, f.table()) }),
	"remove":     revising(func(d *desk, f form) { d.remove(f.Get("file")) }),
	"clear":      revising(func(d *desk, _ form) { d.clear() }),
	"near":       revising(setNear),
	"show":       func(d *desk, f form) { d.update(func() { d.shown = f.table() }) },
	"dismiss":    func(*desk, form) {},
	"cancel":     func(d *desk, _ form) { d.look(d.cancel) },
	"convert":    starting((*review).canConvert, (*desk).startConversion),
	"fetchgrids": starting(func(r *review) bool { return r.missing.Published != nil }, (*desk).startFetching),
}

func revising(change func(*desk, form)) func(*desk, form) {
	return func(d *desk, f form) { d.revise(func() { change(d, f) }) }
}

// starting begins a task only on what the user has seen: not while a later choice is still being checked.
func starting(isPossible func(*review) bool, start func(*desk)) func(*desk, form) {
	return func(d *desk, f form) {
		d.turn.Lock()
		defer d.turn.Unlock()
		d.update(func() {
			switch {
			case d.task != nil && d.task.Kind != reviewing:
			case d.task != nil || !f.isOf(d.review):
				d.tell("a choice had just changed; look at what will be done now, and press the button again")
			case isPossible(d.review):
				start(d)
			}
		})
	}
}

func (d *desk) cancel() {
	if d.task != nil && d.task.Kind != reviewing {
		d.task.cancel()
	}
}

func setField(d *desk, f form) {
	own := fieldOf(f.Get("key"))
	if own == nil {
		return
	}
	var table tableName
	if own.isOfTable {
		if table = f.table(); d.fileAt(table.File) < 0 {
			return
		}
	}
	if own.isOfTable && own.kind != entryField && f.value() == "" {
		d.choices.unshare(own.key, d.review.tableNames())
	}
	switch {
	case own.kind != entryField:
		d.choices.set(table, own.key, own.changed(d.choices.value(table, own.key), f.Get("part"), f.value()), own.with...)
	case f.value() != "":
		d.choices.add(choice{table: table, settings: []schemas.Setting{{Key: own.key, Value: f.value()}}, label: f.value()})
	}
}

func (d *desk) shownTable() *table {
	if shown := d.review.table(d.shown); shown != nil || len(d.review.tables) == 0 {
		return shown
	}
	// A workbook's sheets may have changed since it was picked.
	at := slices.IndexFunc(d.review.tables, func(t *table) bool { return t.name.File == d.shown.File })
	return d.review.tables[max(at, 0)]
}

func setRole(d *desk, f form) {
	t, role := d.review.table(f.table()), schemas.Role(f.value())
	if t == nil || role != "" && !role.Valid() {
		return
	}
	column, exists := item(f, "column", t.Columns)
	if !exists {
		return
	}
	if former, _ := t.roleOf(column); former != "" {
		d.choices.setRole(t.name, former, "", "no column")
	}
	if role != "" {
		name, words := t.nameOf(column), "column "+schemas.ColumnLetters(column.Position-1)
		if name == column.Header {
			words = strconv.Quote(name)
		}
		d.choices.setRole(t.name, role, name, words)
	}
}

func toggleSheet(d *desk, f form) {
	wanted := f.table()
	if d.fileAt(wanted.File) < 0 {
		return
	}
	taken := d.choices.sheetsOf(wanted.File)
	if taken == nil {
		taken = d.review.sheetsTaken(wanted.File)
	}
	taken = slices.DeleteFunc(taken, func(name string) bool { return name == wanted.Sheet })
	if f.value() != "" {
		taken, d.shown = append(taken, wanted.Sheet), wanted
	}
	if len(taken) == 0 {
		d.tell("at least one sheet must be converted, so tick the one that you want first")
		return
	}
	d.choices.setSheets(wanted.File, taken)
}

func answerQuestion(d *desk, f form) {
	q, exists := item(f, "question", d.review.questions)
	if !exists || !f.isOf(d.review) {
		return
	}
	a, exists := item(f, "answer", q.Answers)
	for _, other := range d.review.questions {
		if exists && (other == q || f.Has("alike") && q.isLike(other)) {
			d.choices.answer(other, d.review.table(other.table).byHeaders(a))
		}
	}
}

func pickSystem(d *desk, f form) {
	on, t := sideCalled(f.Get("side")), d.shownTable()
	if on == "" {
		return
	}
	d.setSystem(on, f.value())
	if t == nil || !f.isOf(d.review) {
		return
	}
	if s, exists := item(f, "suggestion", t.Suggestions); exists && s.CRS == f.value() && s.Settings != nil {
		d.choices.add(choice{table: t.name, settings: s.Settings, label: "the columns are read as that system needs them", restsOnSystems: true})
	}
}

func setNear(d *desk, f form) {
	job := schemas.InspectJob{}
	if d.near = nil; job.Near.Set(f.value()) == nil && job.Validate() == nil {
		d.near = job.Near
	}
}
