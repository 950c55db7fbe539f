package bind

import (
	"cmp"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Unsettled is why a column is not used while a question is open.
const Unsettled = "a question must be answered first"

// unitOfUnnamed is that of a system that was not given.
var unitOfUnnamed = crs.Unit{Name: "unit of the system", Metres: 1}

// Inspect binds all that a table seems to hold, and explains each column. The system may be nil.
// With asPoints it is taken as a conversion would take it, even if it looks like lines or a fit's two sides.
func Inspect(table *schemas.Table, settings *schemas.Reading, system *crs.CRS, asPoints bool, into *schemas.Inspection) error {
	r := newRequest(table, settings, &Want{})
	bare, err := r.decide()
	if err != nil {
		return err
	}
	var bindings []*Binding
	for _, want := range bare.wants(system, asPoints) {
		r.want = want
		binding, err := r.bind(followUpDepth)
		if err != nil {
			return err
		}
		bindings = append(bindings, binding)
	}
	table.Dialect.DecimalComma = bindings[0].DecimalComma
	into.Names, into.Questions = bindings[0].names, append(into.Questions, questionsOf(bindings)...)
	if len(bindings) > 1 {
		into.Questions = append(into.Questions, schemas.Question{
			Code: schemas.AskWhich, Severity: schemas.Aside, Text: "it has coordinates of more than one kind; the system will decide which are read",
		})
	}
	for index, header := range bindings[0].Header {
		into.Columns = append(into.Columns, explain(index, header, bindings))
	}
	return nil
}

func explain(index int, header string, bindings []*Binding) schemas.ColumnUse {
	explained := schemas.ColumnUse{Position: index + 1, Header: header}
	for _, b := range bindings {
		if at := slices.IndexFunc(b.uses, func(u use) bool { return u.column.index == index }); at >= 0 {
			u := b.uses[at]
			explained.Role, explained.Used, explained.Why, explained.Facts = u.role, true, u.why, u.facts
			return explained
		}
	}
	idle := bindings[len(bindings)-1].idle[index]
	explained.Role, explained.Why = schemas.Role(cmp.Or(idle.column.Role, idle.column.Likely)), idle.why
	for _, b := range bindings {
		isOpen := func(q schemas.Question) bool { return slices.Contains(q.Columns, index+1) }
		if slices.ContainsFunc(b.Blocking(), isOpen) || slices.Contains(b.Points, nil) && explained.Role != "" {
			explained.Why = Unsettled
		}
	}
	if explained.Role != "" {
		explained.Role = sided(schemas.Role(idle.column.Side), explained.Role)
	}
	return explained
}

// wants lists what a command could want of the table: lines, a fit's two sides, or points of each kind that it has.
func (d *decision) wants(system *crs.CRS, asPoints bool) (wants []*Want) {
	whole := d.whole()
	pointsOf := func(side schemas.Role, kind crs.Kind) PointsWant {
		want := PointsWant{System: system, SystemKey: "from", Side: side, Height: HeightAsGiven}
		want.NeedsEpoch = func(*Points) bool { return true }
		if system == nil || side == schemas.RoleTo {
			want.System, want.SystemKey, want.unnamed = unnamedSystem(kind), "", true
		}
		return want
	}
	from, to := d.kindsOn(schemas.RoleFrom), d.kindsOn(schemas.RoleTo)
	kinds := d.kindsOn("")
	switch {
	case from != nil && to != nil && !asPoints:
		return []*Want{{ID: IDShown, Points: []PointsWant{pointsOf(schemas.RoleFrom, from[0]), pointsOf(schemas.RoleTo, to[0])}}}
	case kinds == nil && whole.has(schemas.RoleTo) && !asPoints:
		want := &Want{Ends: true, Unit: unitOfUnnamed, Measures: []schemas.Role{schemas.RoleInstrumentHeight, schemas.RoleTargetHeight}}
		for _, role := range append(slices.Clone(observedAngles), schemas.RoleDistance) {
			want.Measures = append(want.Measures, role, role.Sigma())
		}
		return []*Want{want}
	case system != nil:
		kinds = []crs.Kind{system.Kind}
	case kinds == nil:
		kinds = []crs.Kind{d.kindByValues()}
	}
	for _, kind := range kinds {
		wants = append(wants, &Want{ID: IDShown, CRS: true, From: system, Points: []PointsWant{pointsOf("", kind)}})
	}
	return wants
}

func unnamedSystem(kind crs.Kind) *crs.CRS {
	system := &crs.CRS{ID: "a " + string(kind) + " system", Kind: kind, Unit: unitOfUnnamed, HeightUnit: unitOfUnnamed}
	system.Name = system.ID
	if kind != crs.Projected {
		system.Unit = crs.Unit{Name: "metre", Metres: 1}
		system.HeightUnit = system.Unit
	}
	if kind == crs.Geocentric {
		system.Height = geodesy.Ellipsoidal
	}
	return system
}

// HasOnlyAngles reports a side of a fit's table that has latitudes and longitudes, and no other coordinates.
func HasOnlyAngles(table *schemas.Table, settings *schemas.Reading, side schemas.Role) bool {
	bare, err := newRequest(table, settings, &Want{}).decide()
	if err != nil {
		return false
	}
	s := &scope{decision: bare, PointsWant: &PointsWant{Side: side}}
	return s.sets(geographicFamily) != nil && s.sets(gridFamily) == nil && s.sets(planeFamily) == nil
}

// kindsOn lists the kinds of system that the sets on one side could be in.
func (d *decision) kindsOn(side schemas.Role) (kinds []crs.Kind) {
	s := &scope{decision: d, PointsWant: &PointsWant{Side: side}}
	if s.sets(geographicFamily) != nil {
		kinds = append(kinds, crs.Geographic)
	}
	for _, set := range slices.Concat(s.sets(gridFamily), s.sets(planeFamily)) {
		switch {
		case set.is(planeFamily) && s.looksGeocentric(set):
			kinds = appendOnce(kinds, crs.Geocentric)
		case (set.is(planeFamily) || s.settings.Layout != "") && s.mostRows(set.columns, couldBeDegrees):
			kinds = appendOnce(kinds, crs.Geographic)
		default:
			kinds = appendOnce(kinds, crs.Projected)
		}
	}
	if references := s.referenceSets(nil); kinds == nil && len(references) > 0 && s.nationalGridOf(references[0].columns[0]) != nil {
		return []crs.Kind{crs.Projected}
	}
	return kinds
}

// kindByValues is for a table in which no two headers name coordinates: a grid's are too large to be degrees.
func (d *decision) kindByValues() crs.Kind {
	isOfGrid := func(text []byte) bool {
		if position, isPosition := notation.SplitPosition(text); isPosition {
			text = position.Parts[0]
		}
		value, _, err := notation.ParseNumber(text, d.mark)
		return err == nil && max(value, -value) > 360
	}
	count := 0
	for _, c := range d.columns {
		if d.share(c, isOfGrid) > 0.5 {
			count += 1 + oneIf(d.share(c, isPosition) > 0.5)
		}
	}
	if count >= 2 {
		return crs.Projected
	}
	return crs.Geographic
}
