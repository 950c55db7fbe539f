package bind

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file finds the columns in which each row says something about itself: its
// system, its zone, a unit, a level. Their headers are too various to list, so any
// unused column counts whose cells say such things. A row that says otherwise than
// it was read is warned, and if most do, so is the file.

func (s *scope) bindStatements(points *Points) {
	for _, c := range s.columns {
		hasOtherRole := c.Role != "" && c.role() != schemas.RoleCRS && c.role() != schemas.RoleZone && (c.Topic == "" || s.holdsValues(c))
		isOtherResult := c.generation > 0 && (c.generation != s.set.generation() || c.role() != schemas.RoleCRS)
		isRecord := s.wasReplaced() && (strings.HasSuffix(c.header, "operation") || strings.HasSuffix(c.header, "note"))
		if s.isUsed(c) || c.declined || hasOtherRole || isOtherResult || isRecord || !s.couldState(c) {
			continue
		}
		mixesGround := s.share(c, func(text []byte) bool { return strings.EqualFold(string(notation.Trim(text)), asGrid) }) > 0
		object := func(text string) []objection { return s.objectToCell(c, strings.TrimSpace(text), mixesGround) }
		if _, isExplained := s.idle[c.index]; !isExplained {
			s.leave(c, "", "each row is checked against what it says")
		}
		s.weighCells(c, object)
		points.Statements = append(points.Statements, &decode.Statement{Field: s.field(c), Judge: func(text string) string {
			if found := object(text); found != nil {
				return fmt.Sprintf("%q under %s %s", decode.Shorten(text), c.name(), found[0].text)
			}
			return ""
		}})
	}
}

// couldState reports a column whose header or whose cells say that it is about the others.
func (s *scope) couldState(c column) bool {
	if c.IsAttribute || strings.EqualFold(c.header, "datum") && !s.holdsValues(c) || c.role() == schemas.RoleCRS || c.Topic == heading.Meridian {
		return !c.IsForeign
	}
	// A few rows are enough to tell, and reading words is slow.
	const rows, longest = 20, 100
	isRead := map[string]bool{}
	for i, row := range s.sample[:min(len(s.sample), rows)] {
		text := strings.TrimSpace(string(row.Cell(c.index).UTF8()))
		if isRead[text] || len(text) > longest || i > 0 && isNumber([]byte(text)) {
			continue
		}
		said := heading.ReadStatement(c.header, text)
		if _, zone := otherNamedZone(said.Text, s.System); !said.IsSilent() || zone != "" || said.Text == asGrid {
			return true
		}
		isRead[text] = true
	}
	return false
}

func (s *scope) weighCells(c column, object func(string) []objection) {
	found := map[string][]objection{}
	var first string
	share := s.share(c, func(cell []byte) bool {
		text := string(cell)
		if _, isJudged := found[text]; !isJudged {
			found[text] = object(text)
		}
		if found[text] != nil && first == "" {
			first = text
		}
		return found[text] != nil
	})
	if share <= 0.5 {
		return
	}
	for _, o := range found[first] {
		s.raiseObjection(fmt.Sprintf("%q under %s", decode.Shorten(first), quoted(c)), schemas.Doubt, o)
	}
}

// objectToCell is called by the rows too, from any goroutine, once the decision is made and no longer changes.
func (s *scope) objectToCell(c column, text string, mixesGround bool) []objection {
	if c.role() == schemas.RoleCRS && c.generation == s.set.generation() && !s.unnamed {
		if named, err := crs.Parse(text); err == nil && (named.Ground != nil || named.Source != "" || s.System.Ground != nil) {
			return s.objectToDefinition(named)
		}
	}
	said := heading.ReadStatement(c.header, text)
	said.Ground = said.Ground || mixesGround && said.Text == "ground"
	isEachRowsOwn := func(name heading.Name) bool {
		return (name.Kind == heading.Zone || name.Kind == heading.System) && slices.ContainsFunc(s.own, isZoneUse)
	}
	found := s.objectToUses(&said)
	if c.generation == s.set.generation() {
		found = append(found, s.objectToSystem(&said, isEachRowsOwn), s.objectToGround(&said))
		found = append(found, s.objectToMeridian(c, text), s.objectToOtherDatum(c, &said))
	}
	if found = slices.DeleteFunc(found, func(o objection) bool { return o.text == "" }); len(found) == 0 {
		return nil
	}
	return found
}

// objectToDefinition is for a system that words alone do not describe.
func (s *scope) objectToDefinition(named *crs.CRS) []objection {
	if s.isVouchedFor() || s.System.Restates(named) || named.Ground == nil && s.System.Grid().Restates(named) && s.set.generation() == 0 {
		return nil
	}
	o := objection{code: schemas.AskSystem, text: fmt.Sprintf("is not %s, in which the points are read", s.System.ID)}
	if s.SystemKey != "" {
		o.answers = append(o.answers, answer("the cell is right", set(s.SystemKey, named.Definition())))
	}
	o.answers = append(o.answers, s.vouchForSet(doesNotApply, asIs))
	return []objection{o}
}

func isZoneUse(u use) bool { return u.role == schemas.RoleZone }

func (s *scope) objectToMeridian(c column, text string) objection {
	if c.Topic != heading.Meridian || s.System.Projection == nil || s.isVouchedFor() || slices.ContainsFunc(s.own, isZoneUse) {
		return objection{}
	}
	own := s.System.Projection.Parameters().Lon0.Degrees()
	degrees, _, err := notation.ParseAngle([]byte(text), &notation.AngleFormat{Quantity: schemas.Longitude})
	if err != nil || math.Abs(math.Abs(degrees)-math.Abs(own)) <= 0.01 {
		return objection{}
	}
	return objection{
		code: schemas.AskSystem, text: fmt.Sprintf("is not the central meridian of %s, which is %.6g", s.System.ID, own),
		answers: []schemas.Answer{s.vouchForSet(doesNotApply, asIs)},
	}
}

// objectToOtherDatum looks up a name under "Datum" in the registry, which has hundreds more than the vocabulary.
func (s *scope) objectToOtherDatum(c column, said *heading.Prose) objection {
	const shortestName = 4
	header := strings.ToLower(c.header)
	isOfHeights := c.Topic == heading.Height || strings.HasPrefix(header, "v")
	isName := len(said.Text) >= shortestName && unicode.IsLetter(rune(said.Text[0]))
	if !strings.Contains(header, "datum") || isOfHeights || !isName || said.Names != nil || s.System.Datum.Code == 0 || s.isVouchedFor() {
		return objection{}
	}
	var named *crs.CRS
	for _, entry := range crs.Search(append(strings.Fields(said.Text), "geographic")...) {
		system, err := crs.Parse(entry.ID)
		switch {
		case err != nil || !strings.HasPrefix(heading.ReadProse(entry.Name).Text+" ", said.Text+" "):
		case system.Datum.Code == s.System.Datum.Code:
			return objection{}
		default:
			named = system
		}
	}
	if named == nil {
		return objection{}
	}
	return objection{
		code: schemas.AskSystem, text: "names another datum, but the points are read in " + s.System.String(),
		answers: []schemas.Answer{s.vouchForSet(doesNotApply, asIs)},
	}
}
