package bind

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file accounts for the words of a used column's header that say nothing of its role, unit, sign or level.

func (s *scope) weighWords(c column) {
	if c.stated.given {
		return
	}
	standing := answer("the values are right as they stand", readAs(c, asIs))
	// The user has said what a column is whose whole header is unknown.
	isUnread := c.isAssigned() && c.ownRole == ""
	for _, word := range c.Words {
		agreement := s.agreementWith(word)
		switch {
		case word.Kind == heading.Scaling:
			s.askAboutScale(c, word, standing)
		case word.Kind == heading.Ground:
			s.askAboutGround(c)
		case agreement == contradicts && (word.Kind != heading.Zone || !s.has(schemas.RoleZone)):
			text := fmt.Sprintf("the header says %s, but the points are read in %s", spellName(word), s.System)
			s.warn(schemas.AskSystem, c, text, append(s.switchTo(word), answer("the header is wrong", readAs(c, asIs)))...)
		case agreement > saysNothing || isUnread:
		case word.Kind == heading.Deviation && !c.isAssigned():
			s.warn(schemas.AskWords, c, fmt.Sprintf("%q was taken for a standard deviation, but may mean a residual", word.Text),
				answer("standard deviations", readAs(c, asIs)), answer("residuals", s.assign("", pairing{c.key(), -1})))
		case word.Kind == heading.Afterword && !c.isAssigned(), word.Kind == heading.Number && !isCount(word.Text) && !s.unnamed:
			s.warn(schemas.AskWords, c, notUnderstood(word), standing)
		case word.Kind == heading.Afterword, word.Kind == heading.Unknown, word.Kind == heading.Number:
			s.raise(finding{code: schemas.AskWords, severity: schemas.Aside, about: []column{c}, text: notUnderstood(word)})
		}
	}
}

func notUnderstood(word heading.Word) string {
	return fmt.Sprintf("%q was not understood, and is taken to change no value", word.Text)
}

// isCount reports a number that most likely tells columns apart: a digit or a year.
func isCount(text string) bool {
	value, err := strconv.ParseFloat(text, 64)
	return len(text) == 1 || err == nil && isYear(int(value))
}

// switchTo offers the system that a name stands for, or that it makes of the one given.
func (s *scope) switchTo(word heading.Word) []schemas.Answer {
	switch word.Kind {
	case heading.System:
		return s.offerSystem(strconv.Itoa(word.Number))
	case heading.Number:
		return s.offerSystem(word.Text)
	case heading.Datum:
		// The registry gives some years in full and some without their century.
		if found := s.switchToName(datumName(s.System), spellName(word)); found != nil {
			return found
		}
		return s.switchToName(datumName(s.System), word.Name)
	case heading.Zone:
		if own := zoneInName.FindStringSubmatch(s.System.Name); own != nil {
			letter := own[3]
			if letter != "" && (word.Name == "n" || word.Name == "s") {
				letter = strings.ToUpper(word.Name)
			}
			return s.switchToName(own[0], own[1]+strconv.Itoa(word.Number)+letter)
		}
	}
	return nil
}

// switchToName offers the system whose name differs from that of the one given in one part.
func (s *scope) switchToName(own, other string) []schemas.Answer {
	if own == "" || isUsersOwn(s.System) {
		return nil
	}
	return s.offerSystem(strings.Replace(s.System.Name, own, other, 1))
}

// offerSystem offers one that is of the kind that the columns fit.
func (s *scope) offerSystem(name string) []schemas.Answer {
	return s.offerSystemIf(name, func(named *crs.CRS) bool { return named.Kind == s.System.Kind && named.Height == s.System.Height })
}

func (s *scope) offerSystemIf(name string, fits func(*crs.CRS) bool) []schemas.Answer {
	named, err := crs.Parse(name)
	if err != nil || s.SystemKey == "" || !fits(named) {
		return nil
	}
	return []schemas.Answer{answer("they are in "+named.Name, set(s.SystemKey, named.ID))}
}

func (s *scope) askAboutScale(c column, word heading.Word, standing schemas.Answer) {
	var answers []schemas.Answer
	multiples := []float64{c.Multiple}
	if c.Multiple == 0 {
		multiples = eitherWay(word.Text)
	}
	for _, multiple := range multiples {
		amount := strconv.FormatFloat(multiple, 'g', -1, 64) + string(c.Unit)
		meaning := "each value counts units of " + amount
		if c.Unit == "" {
			meaning = "each value is to be multiplied by " + amount
		}
		answers = append(answers, answer(meaning, readAs(c, amount)))
	}
	// "Expanded" is the usual word for two sigmas, and 0.95 a probability.
	if share, _ := strconv.ParseFloat(word.Text, 64); c.Topic == heading.Uncertainty && share > 0.5 && share < 1 {
		level := fmt.Sprintf("%.4g%%", 100*share)
		answers = append([]schemas.Answer{answer(level, readAs(c, level))}, answers...)
	} else if c.Topic == heading.Uncertainty && word.Text == "expanded" {
		answers = append(answers, answer("two sigmas", readAs(c, "2-sigma")))
	}
	if units := strings.Split(word.Text, " and "); len(units) == 2 {
		answers = nil
		for _, unit := range units {
			answers = append(answers, answer("the unit is "+unit, readAs(c, unit)))
		}
	} else {
		if c.Unit != "" {
			standing.Meaning = "the values are plain " + string(c.Unit)
		}
		answers = append(answers, standing)
	}
	s.ask(schemas.AskWords, c, fmt.Sprintf("%q in the header could change the values", word.Text), answers...)
}

// eitherWay returns a factor such as "x 1000" and its inverse: headers mean the one as often as the other.
func eitherWay(text string) []float64 {
	fields := slices.DeleteFunc(strings.Fields(text), func(field string) bool { return field == "x" || field == "*" || field == "/" })
	if len(fields) > 1 && fields[0] == "1" {
		fields = fields[1:]
	}
	if len(fields) > 2 && fields[0] == "10" && fields[1] == "^" {
		fields = []string{"1e" + strings.Join(slices.DeleteFunc(fields[2:], func(f string) bool { return f[0] > '9' }), "")}
	}
	if len(fields) == 0 {
		return nil
	}
	factor, err := strconv.ParseFloat(fields[0], 64)
	if err != nil || !(factor > 0) || factor == 1 {
		return nil
	}
	return []float64{min(factor, 1/factor), max(factor, 1/factor)}
}

const groundText = "these may be ground or surface coordinates, which are scaled from the grid's and would land in the wrong place"

func (s *scope) askAboutGround(c column) {
	if s.set.any(func(own *column) bool { return own.isSame(c) }) && s.readsGrid() {
		s.ask(schemas.AskGround, c, groundText, answer("they are grid coordinates", readAs(c, asGrid)))
	}
}

// readsGrid reports coordinates that are taken for a map grid's own, with no factor to the ground.
func (w *PointsWant) readsGrid() bool {
	return w.System != nil && w.System.Kind == crs.Projected && w.System.Ground == nil
}

// doubtGrid asks about coordinates that call themselves the grid's, and are read as the ground's.
func (s *scope) doubtGrid() {
	var source string
	switch {
	case s.System.Ground == nil:
		return
	case s.SystemKey != "" && slices.ContainsFunc(s.set.columns, func(c column) bool { return c.stated.isGrid }):
		source = "the settings say"
	case saysGrid(s.set) && !s.isVouchedFor():
		source = "the header says"
	default:
		return
	}
	s.raise(finding{
		code: schemas.AskWords, severity: schemas.Blocking, about: s.set.columns,
		text:    source + " grid, but the job gives a factor for ground coordinates; if they are the grid's, convert this table with no factor",
		answers: []schemas.Answer{s.vouchForSet("they are ground coordinates", asIs)},
	})
}

func saysGrid(set coordinateSet) bool {
	return strings.Contains(set.label(), asGrid) && !set.has(heading.Ground)
}
