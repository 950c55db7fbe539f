package web

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/schemas"
)

// systemsView is the second step.
type systemsView struct {
	From, To pickerView
	Doubts   doubts
}

// pickerView is one side: what is chosen, or else the ways to choose.
type pickerView struct {
	Side   side
	Title  string
	Chosen []systemView
	// Given says where the system comes from if it need not be chosen.
	Given   string
	Lists   []offerList
	Remarks []prose
	// CanPoint offers to point out the place, and IsNear reports that it has been.
	CanPoint, IsNear bool
}

type offerList struct {
	Side   side
	Title  string
	Offers []offer
}

type systemView struct {
	offer
	Facts    []string
	Warnings []prose
	Failure  prose
}

func (c chosenSystem) view(ground schemas.Ground) systemView {
	if c.system == nil {
		return systemView{offer: offer{Name: clipped(c.text)}, Failure: proseOf(c.err.Error())}
	}
	system := c.system
	v := systemView{offer: offerOf(system, c.text)}
	if path, _ := filekind.SystemFile(c.text); path != "" {
		v.Facts = append(v.Facts, "From "+path)
	}
	switch system.Kind {
	case crs.Geographic:
		v.Facts = append(v.Facts, "Latitude and longitude")
	case crs.Geocentric:
		v.Facts = append(v.Facts, "X, Y and Z from the Earth's centre")
	case crs.Local:
		v.Facts = append(v.Facts, "A site's own plane, with no tie to the Earth")
	default:
		on := "on the grid"
		if ground != "" {
			on = "on the ground (" + string(ground) + ")"
		} else if system.Ground != nil {
			on = "on the ground"
		}
		v.Facts = append(v.Facts, "Eastings and northings "+on, "Unit: "+system.Unit.Name)
	}
	if system.Height == geodesy.Ellipsoidal && system.Kind == crs.Geographic {
		v.Facts = append(v.Facts, "Heights above the ellipsoid")
	}
	if system.Kind != crs.Local {
		v.Facts = append(v.Facts, "Datum: "+system.Datum.Name, "Meant for: "+system.Area.Name)
	}
	for _, text := range []string{system.Doubt, system.Remark} {
		if text != "" {
			v.Warnings = append(v.Warnings, proseOf(text))
		}
	}
	if system.Deprecated {
		v.Warnings = append(v.Warnings, proseOf("the registry has withdrawn this system; check that it is the one meant"))
	}
	return v
}

func (d *desk) systemsView() systemsView {
	v := systemsView{From: d.sourcePicker(), To: d.targetPicker(), Doubts: d.review.doubtsAbout(true)}
	var own []offer
	for _, name := range namesOf(d.files, filekind.System) {
		own = append(own, offer{Value: name, Name: name, Detail: "The definition that you dropped"})
	}
	for _, picker := range []*pickerView{&v.From, &v.To} {
		lists := []offerList{{Title: "Your files", Offers: own}, {Title: "Used recently", Offers: d.recent.offers}}
		picker.Lists = slices.DeleteFunc(append(lists, picker.Lists...), func(list offerList) bool { return len(list.Offers) == 0 })
		for i := range picker.Lists {
			picker.Lists[i].Side = picker.Side
		}
	}
	return v
}

func (d *desk) sourcePicker() pickerView {
	r := d.review
	v := pickerView{Side: fromSide, Title: "The points are in", IsNear: d.near != nil}
	shown := d.shownTable()
	switch {
	case r.from.text != "":
		v.Chosen = []systemView{r.from.view(r.job.FromGround)}
	case shown == nil:
	case r.job.AllSteps()[0].Model != "":
		v.Given = "The model says which system it starts from."
	case !r.needsSource() && shown.namesSystems():
		v.Given = "Each row names its own system. One that you choose here serves for the rows that name none."
	case !r.needsSource():
		name := shown.From
		if system, err := crs.Parse(name); err == nil {
			name = system.String()
		}
		v.Given = "The file itself says: " + name + ". Choose another only if that is wrong."
	default:
		list := offerList{Title: "The numbers would fit"}
		for i, s := range shown.Suggestions {
			list.Offers = append(list.Offers, suggested(r.id, i, s))
		}
		for _, remark := range shown.Remarks {
			v.Remarks = append(v.Remarks, proseOf(remark))
		}
		v.Lists, v.CanPoint = []offerList{list}, len(shown.Suggestions) > 1
	}
	return v
}

func (d *desk) targetPicker() pickerView {
	r := d.review
	v := pickerView{Side: toSide, Title: "Convert them to"}
	for _, chosen := range r.to {
		v.Chosen = append(v.Chosen, chosen.view(r.job.ToGround))
	}
	switch {
	case r.job.Steps != nil:
		steps := systemView{offer: offer{Name: "The job's " + digits.CountOf(len(r.job.Steps), "step")}}
		for _, step := range r.job.Steps {
			steps.Facts = append(steps.Facts, describeStep(step))
		}
		v.Chosen = []systemView{steps}
	case r.to == nil && r.job.Model != "":
		v.Given = "The model says which system it leads to."
	case r.to == nil:
		v.Lists = []offerList{{Title: "Often wanted where these points are", Offers: r.targets}}
	}
	return v
}

func describeStep(step schemas.Step) string {
	if step.To == nil {
		return "By the model " + step.Model
	}
	return "To " + clipped(strings.Join(step.To, ", or "))
}
