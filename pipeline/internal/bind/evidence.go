package bind

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// Evidence is what a table shows of the system of one set of coordinates.
type Evidence struct {
	Kind crs.Kind
	// Points are those of the first rows: angles in radians, and lengths as they stand, unless InMetres.
	Points []geodesy.Vector
	// InMetres reports lengths whose unit the table names. Unit is that one.
	InMetres bool
	Unit     float64
	// CouldBeSwapped reports headers that do not say which coordinate is east.
	CouldBeSwapped bool
	// Grid is set where the coordinates are its references.
	Grid *gridref.National
	// Reading has the settings that were assumed, for a table that cannot be read without some.
	Reading []schemas.Setting
	names   []heading.Word
	prose   []string
}

// Gather returns the evidence for each kind of coordinates that a table has. Where a question stands in the way, it tries each answer.
func Gather(table *schemas.Table, settings *schemas.Reading) (found []Evidence) {
	r := newRequest(table, settings, &Want{})
	bare, err := r.decide()
	if err != nil {
		return nil
	}
	for _, r.want = range bare.wants(nil, false) {
		if len(r.want.Points) != 1 {
			continue
		}
		r.want.Points[0].Height = HeightNever
		d, err := r.decide()
		if err == nil && d.Points[0] != nil {
			found = append(found, d.evidence())
		} else if err == nil && len(d.findings) > 0 {
			found = append(found, r.gatherAfter(d.findings[0].answers)...)
		}
	}
	return slices.DeleteFunc(found, func(e Evidence) bool { return len(e.Points) == 0 })
}

func (r request) gatherAfter(answers []schemas.Answer) (found []Evidence) {
	const most = 2
	for _, a := range answers[:min(len(answers), most)] {
		if d, err := r.with(a).decide(); err == nil && d.Points[0] != nil {
			own := d.evidence()
			own.Reading = a.Settings
			found = append(found, own)
		}
	}
	return found
}

func (d *decision) evidence() Evidence {
	const mostPoints = 25
	points, set := d.Points[0], d.chosen[0]
	e := Evidence{Kind: points.System.Kind, Grid: points.Reference.National, Unit: points.Axes[0].Unit, CouldBeSwapped: set.is(planeFamily) || set.is(sharedFamily)}
	if e.InMetres = set.columns[0].Unit != "" || d.settings.Unit != "" || e.Grid != nil; e.Unit == 0 || e.Grid != nil {
		e.Unit = 1
	}
	// Which foot it is moves no point out of its area.
	if schemas.Unit(set.columns[0].Unit) == schemas.Foot && d.settings.Foot == "" {
		e.Unit = decode.InternationalFoot
		points.Axes[0].Unit, points.Axes[1].Unit = e.Unit, e.Unit
	}
	for i := 0; i < len(d.sample); i += 1 + len(d.sample)/mostPoints {
		if p := new(geodesy.Point); points.ReadPosition(&d.sample[i], p) == nil {
			e.Points = append(e.Points, p.Coord)
		}
	}
	for _, c := range set.columns {
		e.names = append(e.names, c.Words...)
	}
	said := slices.Clone(d.remarks)
	for _, c := range d.columns {
		text := string(d.sample[0].Cell(c.index).UTF8())
		if c.role() == schemas.RoleZone {
			text = "zone " + text
		}
		if c.generation == set.generation() && c.role() != schemas.RoleID && (c.role() == schemas.RoleZone || !hasOnlyDigits(text)) {
			said = append(said, remark{Prose: heading.ReadStatement(c.header, text)})
		}
	}
	for _, r := range said {
		e.prose = append(e.prose, r.Text)
		for _, name := range r.Names {
			e.names = append(e.names, name.Word)
		}
	}
	return e
}

func hasOnlyDigits(text string) bool { return strings.Trim(text, "0123456789.,- ") == "" }

// Support weighs what the headers, titles and cells say for a system, less what they say against it, and lists the words that are for it.
func (e *Evidence) Support(system *crs.CRS) (weight int, words []string, isContradicted bool) {
	want := PointsWant{System: system}
	for _, name := range e.names {
		switch agreement := want.agreementWith(name); {
		case name.Kind == heading.VerticalDatum:
		case agreement == contradicts:
			weight, isContradicted = weight-int(fitsDatum), true
		case agreement > saysNothing && !slices.Contains(words, spellName(name)):
			weight, words = weight+int(agreement), append(words, spellName(name))
		}
	}
	_, grid, _ := strings.Cut(system.Name, " / ")
	grid, _, _ = strings.Cut(grid, " (")
	// A zone such as Texas Central has no word of its own in the vocabulary.
	isSaid := func(text string) bool { return strings.Contains(strings.ToLower(text), strings.ToLower(grid)) }
	if len(grid) > len("Ohio") && slices.ContainsFunc(e.prose, isSaid) {
		weight, words = weight+int(fitsWholly), append(words, grid)
	}
	return weight, words, isContradicted
}
