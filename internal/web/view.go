package web

import (
	"embed"
	"fmt"
	"html/template"
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
)

//go:embed templates
var templateFiles embed.FS

var templates = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{
		"count": digits.Grouped, "countOf": digits.CountOf, "size": sizeInWords, "prose": proseOf, "capitalised": capitalised,
		"roleGroups": func() []roleGroup { return roleGroups },
	}
	return template.Must(template.New("").Funcs(functions).ParseFS(templateFiles, "templates/*.html"))
})

// view is the desk as the templates take it, step by step. It shares nothing that can change.
type view struct {
	Version           int
	Program, Registry string
	Review            int
	MaxFileBytes      int
	Notices           []notice
	// Task is nil if none runs. IsLocked reports one that a change would cancel.
	Task     *task
	IsLocked bool

	Files   filesView
	Systems systemsView
	Map     mapView
	Plan    planView
	Convert convertView
	// Command is empty until there is a job worth saving.
	Command  string
	HasSteps bool
}

// view is called with the mutex held.
func (d *desk) view() *view {
	r := d.review
	v := &view{Version: d.version, Program: d.program, Registry: crs.RegistryVersion(), Review: r.id, MaxFileBytes: maxFileBytes, Notices: slices.Clone(d.notices)}
	if d.task != nil {
		v.Task, v.IsLocked = new(*d.task), d.task.Kind != reviewing
	}
	v.Files, v.Systems, v.Map, v.Plan, v.Convert = d.filesView(), d.systemsView(), d.mapView(), d.planView(), d.convertView()
	if r.isSettled() {
		v.Command, v.HasSteps = command(r.job), r.job.Steps != nil
	}
	return v
}

func sizeInWords(bytes int64) string {
	switch {
	case bytes < 1<<10:
		return digits.CountOf(int(bytes), "byte")
	case bytes < 1<<20:
		return fmt.Sprintf("%.0f KB", float64(bytes)/(1<<10))
	}
	return fmt.Sprintf("%.1f MB", float64(bytes)/(1<<20))
}
