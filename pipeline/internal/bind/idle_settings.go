package bind

import (
	"fmt"
	"maps"
	"slices"

	"github.com/trigpoint/trigpoint/schemas"
)

// NoEffect is the note on a setting that changed nothing.
func NoEffect(key, why string) schemas.Question {
	return schemas.Question{Code: schemas.AskNoEffect, Severity: schemas.Aside, Text: fmt.Sprintf("the setting %s had no effect: %s", key, why)}
}

// IdleSettings notes those for reading that bear on none of a table's bindings: with another value, each column would be read the same.
func IdleSettings(bindings ...*Binding) (notes []schemas.Question) {
	given := bindings[0].madeFor.settings
	otherUnit := func(unit schemas.Unit) string {
		if unit == "mm" {
			return "cm"
		}
		return "mm"
	}
	otherForm := string(schemas.Radians)
	if given.Angles == schemas.Radians {
		otherForm = string(schemas.Grads)
	}
	for _, setting := range []struct {
		isGiven bool
		other   schemas.Setting
		subject string
	}{
		{given.Unit != "", set("unit", otherUnit(given.Unit)), "length"},
		{given.HeightUnit != "", set("height_unit", otherUnit(given.HeightUnit)), "height"},
		{given.SDUnit != "", set("sd_unit", otherUnit(given.SDUnit)), "sigma"},
		{given.Angles != "", set("angles", otherForm), "angle"},
		{given.WestPositive, set("west_positive", "false"), "longitude"},
	} {
		bearsOn := func(b *Binding) bool { return b.isChangedBy(setting.other) }
		if setting.isGiven && !slices.ContainsFunc(bindings, bearsOn) {
			notes = append(notes, NoEffect(setting.other.Key, "no "+setting.subject+" is read, or none whose header leaves that open"))
		}
	}
	for _, role := range slices.Sorted(maps.Keys(given.ReadAs)) {
		hasRole := func(b *Binding) bool {
			return slices.ContainsFunc(b.uses, func(u use) bool { return u.column.key() == role })
		}
		if !slices.ContainsFunc(bindings, hasRole) {
			notes = append(notes, NoEffect("read_as", "no column is read as the "+string(role)))
		}
	}
	if len(given.SheetList()) > 0 && bindings[0].madeFor.table.Sheet == "" {
		notes = append(notes, NoEffect("sheet", "the file has no sheets"))
	}
	return notes
}

func (b *Binding) isChangedBy(setting schemas.Setting) bool {
	other, err := b.madeFor.with(answer("", setting)).decide()
	// A unit is also that of any default or extra sigmas.
	hasDefaults := len(b.madeFor.settings.DefaultSD)+len(b.madeFor.settings.ExtraSD) > 0 && setting.Key != "angles" && setting.Key != "west_positive"
	return err != nil || hasDefaults || !slices.EqualFunc(b.uses, other.uses, func(x, y use) bool { return x.role == y.role && x.unit == y.unit })
}
