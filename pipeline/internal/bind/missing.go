package bind

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file asks about a table in which no coordinates were found, and offers the columns that could be them.

func familyOf(kind crs.Kind) family {
	switch kind {
	case crs.Geographic:
		return geographicFamily
	case crs.Geocentric:
		return geocentricFamily
	}
	return gridFamily
}

func (s *scope) askForCoordinates() {
	wanted := familyOf(s.System.Kind)
	f := s.missing(wanted.String(), wanted...)
	var kinds []crs.Kind
	for _, kind := range []crs.Kind{crs.Geographic, crs.Projected, crs.Geocentric} {
		if len(s.sets(familyOf(kind))) > 0 {
			kinds = append(kinds, kind)
		}
	}
	switch {
	case len(kinds) == 1:
		f.code = schemas.AskSystem
		f.text = fmt.Sprintf("it has %s columns, which are %s, but %s is %s; check the system", familyOf(kinds[0]), kinds[0], s.System, s.System.Kind)
		if kinds[0] == crs.Geocentric {
			f.text += nameGeocentricTwin(s.System)
		}
		if other := s.sets(familyOf(kinds[0]))[0]; len(other.columns) == len(wanted) {
			f.answers = s.ifPlaced(answer("the headers are wrong", s.assignSet(coordinateSet{family: wanted, columns: other.columns})))
		}
	case s.table.HeaderRow == nil && s.Side == "" && !slices.ContainsFunc(s.roles, func(c column) bool { return c.IsKey() }):
		f.code, f.text = schemas.AskLayout, "it has no header row, and the order of north and east is never guessed"
		f.answers = s.guesses(wanted, s.layoutAnswer)
	case s.Side == "":
		f.answers = s.guesses(wanted, s.byColumns)
	}
	s.raise(f)
}

// nameGeocentricTwin ends a sentence with the geocentric system of the same name, if the registry has one.
func nameGeocentricTwin(system *crs.CRS) string {
	if system.Name == "" {
		return ""
	}
	for _, entry := range crs.Search(system.Name, string(crs.Geocentric)) {
		if entry.Name == system.Name && entry.Kind == string(crs.Geocentric) && !entry.Deprecated {
			return ", whose X, Y and Z are " + entry.ID
		}
	}
	return ""
}

// guesses offers the columns that look like coordinates and put the points in their area.
func (s *scope) guesses(wanted family, offer func(coordinateSet) schemas.Answer) []schemas.Answer {
	const mostTrials = 24
	var answers []schemas.Answer
	if slices.Equal(wanted, geographicFamily) {
		answers = s.ifPlaced(s.splitAngleGuesses()...)
	}
	if answers != nil {
		return answers
	}
	runs := s.runsOfNumbers(len(wanted))
	for _, run := range runs[:min(len(runs), mostTrials)] {
		if len(run) == 2 {
			answers = append(answers, offer(coordinateSet{family: wanted, columns: []column{run[1], run[0]}}))
		}
		answers = append(answers, offer(coordinateSet{family: wanted, columns: run}))
	}
	for i, c := range s.columns {
		if s.share(c, func(text []byte) bool { return gridref.IsPlainlyReference(notation.Trim(text)) }) > 0.5 {
			answers = append(answers, s.byColumns(coordinateSet{family: referenceFamily, columns: s.columns[i : i+1]}))
		}
		if s.share(c, isPosition) > 0.5 && s.share(c, notation.IsNumeric) == 0 && len(answers) < 2*mostTrials {
			answers = append(answers, s.byColumns(coordinateSet{family: sharedFamily, columns: s.columns[i : i+1]}))
		}
	}
	placed := s.ifPlaced(answers...)
	if placed == nil && s.table.HeaderRow == nil {
		return answers[:min(len(answers), 2)]
	}
	return placed[:min(len(placed), mostAnswers)]
}

// runsOfNumbers lists neighbouring columns that could be coordinates. Whole numbers count only where no others do.
func (s *scope) runsOfNumbers(length int) (runs [][]column) {
	for _, test := range []func([]byte) bool{isMeasured, notation.IsNumeric} {
		isNot := func(c column) bool {
			return c.role() == schemas.RoleID || c.role() == schemas.RoleHeight || s.share(c, test) <= 0.5
		}
		for i := 0; i+length <= len(s.columns); i++ {
			run := s.columns[i : i+length]
			// A first column of whole numbers, with enough others after it, is the points' own.
			isNumbering := i == 0 && len(s.columns) > length && !isNot(s.columns[length]) && s.share(run[0], isMeasured) == 0
			if isNumbering || slices.ContainsFunc(run, isNot) {
				continue
			}
			runs = append(runs, run)
			// The next pair is not the second of these with the height.
			if after := s.columns[i+length:]; len(after) < length || isNot(after[1]) {
				i++
			}
			i += length - 1
		}
		if runs != nil {
			return runs
		}
	}
	return nil
}

// isMeasured reports a number that is no mere count: it has decimals, parts, or five digits.
func isMeasured(text []byte) bool {
	text = bytes.TrimPrefix(notation.Trim(text), []byte("-"))
	return notation.IsNumeric(text) && (len(text) >= 5 || len(bytes.Trim(text, "0123456789")) > 0)
}

// byColumns offers a set by the positions of its columns.
func (s *scope) byColumns(set coordinateSet) schemas.Answer {
	var parts []string
	for i, c := range set.columns {
		parts = append(parts, fmt.Sprintf("%s is the %s", placed(c), set.family[i]))
	}
	return answer(listed(parts), s.byPosition(s.assignSet(set))...)
}

func (s *scope) byPosition(columns schemas.Setting) []schemas.Setting {
	if s.table.HeaderRow == nil {
		return []schemas.Setting{set("no_header", "true"), columns}
	}
	return []schemas.Setting{columns}
}

// ifPlaced keeps the answers that put most of the first points in their area.
func (s *scope) ifPlaced(answers ...schemas.Answer) (kept []schemas.Answer) {
	for _, a := range answers {
		if !s.isTrial && s.placesAfter(a, len(s.Points)).mostlyInside(len(s.sample)) {
			kept = append(kept, a)
		}
	}
	return kept
}

// layoutAnswer spells a table with no header as a layout, where one can.
func (s *scope) layoutAnswer(guess coordinateSet) schemas.Answer {
	east, north := guess.columns[0], guess.columns[1]
	if guess.is(geocentricFamily) {
		return s.byColumns(guess)
	}
	letters := []byte(strings.Repeat("d", len(s.columns)))
	letters[0] = 'p'
	letters[east.index], letters[north.index] = 'e', 'n'
	names := [2]string{"easting", "northing"}
	if guess.is(geographicFamily) {
		names = [2]string{"longitude", "latitude"}
	}
	meaning := fmt.Sprintf("%s in column %d and %s in column %d", names[0], east.index+1, names[1], north.index+1)
	after := max(east.index, north.index) + 1
	if after < len(s.columns) && s.share(s.columns[after], isMeasured) > 0.5 {
		letters[after] = 'z'
		meaning += ", then the height"
	}
	return answer(meaning, set("layout", string(letters[:min(len(letters), after+2)])))
}
