package bind

import (
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file holds tables against each other where their values meet in one result: lines with their points, and old points with new.

// Member is one of several such tables. File and Sheet are as a question about it has them.
type Member struct {
	*Binding
	File, Sheet string
}

// Disagreements warns of what was assumed for one table, where another states something else.
func Disagreements(members []Member) (warnings []schemas.Question) {
	for i, member := range members {
		var found decision
		for _, u := range member.uses {
			for k, other := range members {
				if k != i && (found.doubtUnitBeside(u, other) || found.doubtHeightBeside(u, other, k < i)) {
					break
				}
			}
		}
		own := schemas.Questions(found.questions())
		if member.Sheet != "" {
			own = own.InSheet(member.Sheet)
		}
		for _, q := range own {
			q.File = member.File
			warnings = append(warnings, q)
		}
	}
	return warnings
}

func (m Member) describe(c column) string {
	return fmt.Sprintf("%s in %s", quoted(c), m.madeFor.table.Path)
}

// doubtUnitBeside leaves coordinates alone: the system gives their unit, and its area checks it.
func (d *decision) doubtUnitBeside(u use, other Member) bool {
	c := u.column
	if !u.isDefault || u.length.Metres == 0 || c.isResult || c.stated.given || c.Topic == heading.Coordinate {
		return false
	}
	at := slices.IndexFunc(other.uses, func(stated use) bool {
		isLike := stated.role == u.role || u.role == schemas.RoleDistance && stated.column.Topic == heading.Coordinate
		return isLike && !stated.isDefault && stated.length.Metres != 0 && stated.length.Metres != u.length.Metres
	})
	if at < 0 {
		return false
	}
	stated := other.uses[at]
	text := fmt.Sprintf("no unit is given, so the %s was taken, although that of %s is the %s", u.length.Name, other.describe(stated.column), stated.length.Name)
	d.warn(schemas.AskUnit, c, text,
		answer("the unit is the "+stated.length.Name, readAs(c, string(nameOfUnit(stated.length)))),
		answer("that is right", readAs(c, asIs)))
	return true
}

// doubtHeightBeside speaks of two named datums only for the later table, so that it is said once.
func (d *decision) doubtHeightBeside(u use, other Member, isLater bool) bool {
	at := slices.IndexFunc(other.uses, func(stated use) bool { return stated.role == schemas.RoleHeight })
	c := u.column
	if u.role != schemas.RoleHeight || at < 0 || c.stated.given {
		return false
	}
	stated := other.uses[at].column
	own, others := c.WordsOf(heading.VerticalDatum), stated.WordsOf(heading.VerticalDatum)
	if len(own) > 0 && len(others) > 0 && own[0].Name != others[0].Name && isLater && !stated.stated.given {
		d.warn(schemas.AskHeight, c, "it names another vertical datum than "+other.describe(stated)+", so the heights differ by that too; convert one first",
			answer("they are on one datum", readAs(c, asIs)))
		return true
	}
	isAssumed := u.isTakenAsEllipsoidal && !c.isResult && !isMereHeight(c)
	isKnown := !stated.isResult && (stated.Surface == heading.Ellipsoidal || other.Points[0].Geoid.Present())
	if isAssumed && isKnown {
		d.warn(schemas.AskHeight, c, "it was taken as the ellipsoidal height, to go with "+other.describe(stated)+
			", but such a header often means a height above the geoid; if so, add a geoid_height column", answer("it is ellipsoidal", readAs(c, "ellipsoidal")))
	}
	return isAssumed && isKnown
}
