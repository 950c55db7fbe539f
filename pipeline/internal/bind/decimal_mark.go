package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// markVotes counts the cells that show each decimal mark beyond doubt.
type markVotes struct{ points, commas int }

func (v markVotes) winner() notation.DecimalMark {
	switch {
	case v.commas > v.points:
		return notation.CommaMark
	case v.points > 0:
		return notation.PointMark
	}
	return notation.UnknownMark
}

func (d *decision) votes(include func(column) bool) (votes markVotes) {
	for _, c := range d.columns {
		if !include(c) {
			continue
		}
		// An angle has no thousands, so its mark is never in doubt.
		shownBy := notation.MarkShown
		if c.Topic == heading.Coordinate && strings.HasPrefix(c.Role, "l") || slices.Contains(observedAngles, c.role()) {
			shownBy = notation.MarkInAngle
		}
		for i := range d.table.Sample {
			if cell := d.table.Sample[i].Cell(c.index); cell.Kind == schemas.Text {
				shown := shownBy(cell.Text)
				votes.points, votes.commas = votes.points+oneIf(shown == notation.PointMark), votes.commas+oneIf(shown == notation.CommaMark)
			}
		}
	}
	return votes
}

func (d *decision) requestedMark() notation.DecimalMark {
	switch d.settings.DecimalMark {
	case "":
		return notation.UnknownMark
	case ",", "comma":
		return notation.CommaMark
	}
	return notation.PointMark
}

var textRoles = []schemas.Role{
	schemas.RoleID, schemas.RoleCRS, schemas.RoleZone, schemas.RolePosition, schemas.RoleGridRef, schemas.RoleFrom, schemas.RoleTo, schemas.RoleBacksight,
}

// fileMark is the mark of the columns that are measured or, if they show none, of the others.
func (d *decision) fileMark() notation.DecimalMark {
	measured := d.votes(func(c column) bool { return c.Role != "" && !slices.Contains(textRoles, c.role()) })
	if mark := cmp.Or(d.requestedMark(), measured.winner()); mark != notation.UnknownMark {
		return mark
	}
	return d.votes(func(c column) bool { return c.Role == "" }).winner()
}

var markAnswers = []schemas.Answer{
	answer("the point is the decimal mark", set("decimal_mark", "point")),
	answer("the comma is the decimal mark", set("decimal_mark", "comma")),
}

// columnMark is the mark that the column shows, or else the file. It asks when the value of a cell hangs on the answer.
func (d *decision) columnMark(c column) notation.DecimalMark {
	if requested := d.requestedMark(); requested != notation.UnknownMark || c.role() == schemas.RolePosition {
		return requested
	}
	votes := d.votes(c.isSame)
	if votes.points > 0 && votes.commas > 0 {
		text := fmt.Sprintf("some cells have a decimal point and some a decimal comma; those without the %q are rejected", string(votes.winner()))
		d.warn(schemas.AskDecimalMark, c, text, markAnswers...)
	}
	if own := votes.winner(); own != notation.UnknownMark || d.mark == notation.PointMark {
		return cmp.Or(own, d.mark)
	}
	// 1,234 needs a file that shows its mark. 1.234 is doubtful only among decimal commas.
	doubtful := notation.CommaMark
	if d.mark == notation.CommaMark {
		doubtful = notation.PointMark
	}
	isAsked := slices.ContainsFunc(d.findings, func(f finding) bool { return f.code == schemas.AskDecimalMark && f.severity == schemas.Blocking })
	for _, row := range d.table.Sample {
		cell := row.Cell(c.index)
		if isAsked || cell.Kind != schemas.Text || notation.HangsOnMark(cell.Text) != doubtful {
			continue
		}
		asPoint, _, _ := notation.ParseNumber(cell.Text, notation.PointMark)
		asComma, _, _ := notation.ParseNumber(cell.Text, notation.CommaMark)
		text := fmt.Sprintf("%q in row %d could be %v or %v", cell.UTF8(), row.Line, asPoint, asComma)
		d.ask(schemas.AskDecimalMark, c, text, markAnswers...)
		break
	}
	return d.mark
}
