package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// idleColumn is one that is not used, with the reason. It has a finding if it looks as though it mattered.
type idleColumn struct {
	column  column
	why     string
	finding *finding
}

// leave records why a column is not used, and what to tell the user, if anything.
func (d *decision) leave(c column, severity schemas.Severity, why string, answers ...schemas.Answer) {
	idle := idleColumn{column: c, why: why}
	if severity != "" {
		idle.finding = &finding{code: schemas.AskUnused, severity: severity, about: []column{c}, text: "not used: " + why, answers: answers}
	}
	d.idle[c.index] = idle
}

// explainIdle gives a reason for each column that is not used and has none yet.
func (d *decision) explainIdle() {
	for _, c := range d.columns {
		_, isExplained := d.idle[c.index]
		switch {
		case d.isUsed(c):
			delete(d.idle, c.index)
		case isExplained:
		case c.declined:
			d.leave(c, "", "the settings give its role to another column, or to none")
		case c.IsVelocity():
			d.leave(c, "", "no point is moved by it")
		case d.isCopiedName(c), c.generation > 0 && (c.Topic != heading.Coordinate || d.isChosen(c.generation)):
			d.leave(c, "", "it is an earlier result")
		case c.Role != "" && (c.Topic == "" || len(d.want.Points) == 0 && c.Topic != heading.Uncertainty):
			d.leave(c, "", "no result depends on it")
		case !d.holdsValues(c), d.table.HeaderRow == nil && c.Role == "":
			d.leave(c, "", "it is carried over as it is")
		// Whatever a header's words, no column of numbers is passed over in silence.
		case c.Topic == "":
			d.leave(c, schemas.Aside, "no role was recognised")
		case c.Topic == heading.Uncertainty:
			d.leaveUncertainty(c)
		case d.isInQuestion(c):
			d.leave(c, "", "it is in question")
		case c.Topic == heading.Coordinate && c.Role != "", c.role() == schemas.RoleZ && d.hasHeights():
			d.leave(c, schemas.Aside, "other coordinates were chosen")
		case c.role() == schemas.RoleGeoidHeight:
			d.leave(c, schemas.Aside, "no height is to be changed by it")
		case c.role() == schemas.RoleHeight && d.hasHeights():
			d.leave(c, schemas.Aside, "the height is taken from another column")
		case c.Topic == heading.Coordinate || c.Topic == heading.Height:
			d.leave(c, schemas.Aside, "taken to be something other than the point's own position or height")
		case c.Topic == heading.Zones && c.Role == "":
			d.leave(c, schemas.Aside, "not understood as the zone of the coordinates")
		case c.Topic == heading.Zones:
			d.leave(c, schemas.Aside, "the system has no numbered zones to choose from")
		default:
			d.leave(c, "", "no result depends on it")
		}
	}
}

func (d *decision) isChosen(generation int) bool {
	return slices.ContainsFunc(d.chosen, func(set coordinateSet) bool { return set.generation() == generation })
}

func (d *decision) isInQuestion(c column) bool {
	return slices.ContainsFunc(d.findings, func(f finding) bool { return f.severity == schemas.Blocking && slices.ContainsFunc(f.about, c.isSame) })
}

func (d *decision) hasHeights() bool {
	return slices.ContainsFunc(d.Points, func(p *Points) bool { return p != nil && p.HasHeight() })
}

func (d *decision) holdsValues(c column) bool {
	return slices.ContainsFunc(d.sample, func(row schemas.Row) bool {
		text := row.Cell(c.index).Text
		return notation.IsNumeric(text) || c.Topic == heading.Zones && !notation.IsBlank(text)
	})
}

func (d *decision) leaveUncertainty(c column) {
	hasUncertainty := slices.ContainsFunc(d.Points, func(p *Points) bool { return p != nil && p.HasUncertainty() })
	switch {
	case c.Role != "" && hasUncertainty:
		d.leave(c, schemas.Aside, "the uncertainty is taken from other columns")
	case c.Role != "":
		d.leave(c, schemas.Aside, "it does not make up an uncertainty of the coordinates that were chosen")
	case c.Likely == "" || hasUncertainty:
		d.leave(c, schemas.Aside, "not understood as a standard deviation of the coordinates")
	default:
		d.leave(c, schemas.Aside, "the header does not say how many sigmas it means, so the results have no uncertainty", d.takeAsSigmas()...)
	}
}

// takeAsSigmas offers columns such as "Horizontal accuracy" as standard deviations, if they would make up an uncertainty.
func (d *decision) takeAsSigmas() []schemas.Answer {
	var pairings []pairing
	var levels []string
	has := map[string]int{}
	isNegative := func(text []byte) bool { return notation.IsNumeric(text) && notation.Trim(text)[0] == '-' }
	for _, c := range d.columns {
		if schemas.Role(c.Likely).Valid() && c.Side == "" && has[c.Likely] == 0 && d.share(c, isNegative) == 0 {
			pairings, levels = append(pairings, pairing{schemas.Role(c.Likely), c.index}), append(levels, c.Likely+"=95%")
			has[c.Likely]++
		}
	}
	if cmp.Or(has["sd_horizontal"], has["sd_e"]*has["sd_n"], has["sd_x"]*has["sd_y"]) == 0 || has["sd_lat"] > 0 || len(d.want.Points) != 1 {
		return nil
	}
	columns := d.assign("", pairings...)
	return []schemas.Answer{
		answer("one sigma", columns),
		answer("95% confidence", columns, set("read_as", strings.Join(levels, ","))),
	}
}
