package web

import (
	"net/url"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/nearby"
)

// groupView is a fold. It is open where it applies.
type groupView struct {
	ID, Title, About string
	IsOpen           bool
	// Set counts its fields that have values, so that none can be forgotten in a closed fold.
	Set    int
	Fields []fieldView
}

type fieldView struct {
	ID, Label, Hint string
	Kind            fieldKind
	// Action is the address that its value goes to.
	Action, Value string
	Options       []option
	// Others follow the options, under a title of their own.
	Others []option
	Parts  []fieldView
	Fault  prose
}

func (d *desk) groupView(g *group, name tableName) groupView {
	r := d.review
	v := groupView{ID: "group-" + g.id, Title: g.title, About: g.about}
	if g.id == heightsID {
		v.About, v.Fields = r.heightsView()
		v.IsOpen = r.convertsHeights()
	}
	for i := range g.fields {
		if !g.fields[i].isOfStep || r.job.Steps == nil {
			v.Fields = append(v.Fields, d.fieldView(&g.fields[i], name))
		}
	}
	for _, own := range v.Fields {
		if own.Value != "" {
			v.Set++
		}
		v.IsOpen = v.IsOpen || own.Fault != nil
	}
	// Answers fill the fields for reading, and are listed anyway.
	v.IsOpen = v.IsOpen || v.Set > 0 && name.File == ""
	v.IsOpen = v.IsOpen || r.hasTarget() && slices.ContainsFunc(r.tables, func(t *table) bool { return t.hasRole(g.roles...) })
	return v
}

func (d *desk) fieldView(f *field, table tableName) fieldView {
	v := fieldView{ID: controlID(f.key), Label: f.label, Hint: f.hint, Kind: f.kind, Action: setAction(f.key), Value: d.choices.value(table, f.key)}
	if f.isOfTable {
		v.Action += "&" + url.Values{"file": {table.File}, "sheet": {table.Sheet}}.Encode()
	}
	for _, own := range d.review.faults {
		if own.key == f.key && (own.table == table || !f.isOfTable) {
			v.Fault = proseOf(own.text)
		}
	}
	switch f.kind {
	case entryField:
		v.Value = ""
	case tickField:
		if v.Value != "true" {
			v.Value = ""
		}
	case listField:
		v.Options = f.options
		if f.picks != "" {
			v.Options = d.fileOptions(f)
		}
		v.Options = including(v.Options, v.Value)
	case pairsField, ticksField:
		for _, part := range f.options {
			v.Parts = append(v.Parts, v.part(part))
		}
	}
	return v
}

func (v *fieldView) part(part option) fieldView {
	own := fieldView{ID: v.ID + "-" + part.Value, Label: part.Label, Kind: textField, Action: v.Action + "&part=" + part.Value, Options: part.options}
	switch {
	case v.Kind == ticksField:
		own.Kind = tickField
		if slices.Contains(strings.Split(v.Value, ","), part.Value) {
			own.Value = "true"
		}
		return own
	case part.options != nil:
		own.Kind = listField
	}
	own.Value = pairValue(v.Value, part.Value)
	return own
}

// including adds a value that the list lacks, as an opened job's may be. A list must never show another than the one in force.
func including(options []option, value string) []option {
	if slices.ContainsFunc(options, func(o option) bool { return o.Value == value }) {
		return options
	}
	return append(slices.Clip(options), option{Value: value, Label: value})
}

func (d *desk) fileOptions(f *field) []option {
	names := namesOf(d.files, f.picks)
	if names == nil {
		return optionsOf("", "None (drop the file on this page first)")
	}
	options := optionsOf("", "None")
	for _, name := range names {
		options = append(options, option{Value: name, Label: name})
	}
	return options
}

// convertsHeights reports that the results have heights, or are made from them.
func (r *review) convertsHeights() bool {
	return r.job.Geoid != "" || len(r.to) > 0 && r.to[0].system != nil && r.to[0].system.Height != geodesy.NoHeight
}

// heightsView has a list for each system whose heights can be chosen.
func (r *review) heightsView() (about string, fields []fieldView) {
	about = "Choose the two systems first."
	if r.from.heights.flat != "" {
		fields = append(fields, r.heightsField(fromSide, &r.from, "The file's heights are", "Not said"))
	}
	if len(r.to) == 1 && r.to[0].heights.flat != "" {
		fields = append(fields, r.heightsField(toSide, &r.to[0], "Convert the heights to", "Do not convert them"))
	}
	switch {
	case r.job.Steps != nil || r.job.Geoid != "" || r.job.Model != "":
		about = ""
	case len(r.to) == 0 || r.to[0].system == nil:
	case r.to[0].system.Height == geodesy.NoHeight:
		about = "To convert heights, say what the file's are measured from, and what you want."
	case r.to[0].system.Kind == crs.Geocentric:
		about = "The heights go into X, Y and Z, so it matters what they are measured from."
	default:
		about = "The results get heights too, so it matters what the file's are measured from. If neither you nor the heading says, they are taken to be above the ellipsoid."
	}
	return about, fields
}

func (r *review) heightsField(on side, chosen *chosenSystem, label, none string) fieldView {
	v := fieldView{
		ID: controlID(on.heightsKey()), Label: label, Kind: listField, Action: "do/heights?side=" + string(on),
		Value: chosen.heights.chosen, Options: optionsOf("", none),
	}
	if chosen.heights.ellipsoidal != "" {
		v.Options = append(v.Options, option{Value: ellipsoidal, Label: "Above the ellipsoid"})
	}
	for _, vertical := range nearby.Verticals() {
		own := option{Value: strings.TrimPrefix(vertical.ID, "EPSG:"), Label: vertical.Name}
		if r.points != nil && r.points.Middle.In(&vertical.Area) {
			v.Options = append(v.Options, own)
		} else {
			v.Others = append(v.Others, own)
		}
	}
	if !slices.ContainsFunc(v.Others, func(o option) bool { return o.Value == v.Value }) {
		v.Options = including(v.Options, v.Value)
	}
	return v
}
