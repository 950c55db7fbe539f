package bind

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file settles which way a latitude or a longitude counts.

// settleSign sets which way a latitude or a longitude counts.
func (s *scope) settleSign(c column, angle *decode.Angle) schemas.ColumnFact {
	format, isLongitude := &angle.Format, angle.Format.Quantity == schemas.Longitude
	forward, backward := signNames(format.Quantity)
	if isLongitude {
		language := cmp.Or(c.stated.o, s.context.O)
		format.OIsEast, angle.GuessesO = language == 'E', language == 0
		s.doubtLetterO(c, angle)
	}
	origin := c.signFrom
	switch {
	case isLongitude && settingFor(c, s.settings.WestPositive) && origin != schemas.FromUser:
		format.Negated, origin = true, schemas.FromUser
	case c.Counting == heading.Backward:
		format.Negated = true
	case c.Counting == heading.Lettered, c.Counting == heading.Ring:
		s.settleLetter(c, angle, forward, backward)
	}
	if format.Negated {
		return fact("sign", backward+" positive", origin)
	}
	return fact("sign", forward+" positive", origin)
}

// settleLetter reads a header such as "Longitude W". A value with no sign is always
// in that hemisphere; one with a minus sign is too, where most of them have it.
func (s *scope) settleLetter(c column, angle *decode.Angle, forward, backward string) {
	hasSign := func(sign float64) func([]byte) bool {
		return func(text []byte) bool {
			value, spelling, err := notation.ParseAngle(text, &notation.AngleFormat{Quantity: schemas.SignedAngle})
			return err == nil && spelling&notation.Lettered == 0 && sign*value > 0
		}
	}
	negative, positive := s.share(c, hasSign(-1)), s.share(c, hasSign(1))
	answers := signAnswers(c, forward, backward)
	angle.Letter, angle.Format.Negated = decode.LetterGivesSign, true
	switch {
	case negative > positive:
		angle.Letter, angle.Format.Negated = decode.LetterRepeatsSign, false
		extent := "mostly"
		if positive == 0 {
			extent = "all"
		}
		s.warn(schemas.AskSign, c, "the values are "+extent+" negative, so the minus sign and the header were taken to say the same thing", answers...)
	case negative > 0:
		s.warn(schemas.AskSign, c, "some values are negative, and were taken to be "+forward, answers...)
	case c.Counting == heading.Ring:
		s.warn(schemas.AskSign, c, "the O was taken for west, as in French; in German and Dutch it is east", answers...)
	}
}

func (s *scope) doubtLetterO(c column, angle *decode.Angle) {
	hasO := func(text []byte) bool {
		spelling, isAngle := notation.IsAngle(text)
		return isAngle && spelling&notation.LetterO != 0 || notation.HemisphereLetter(text) == 'O'
	}
	last := min(c.index+len(partSuffixes), len(s.columns)-1)
	if angle.GuessesO && slices.ContainsFunc(s.columns[c.index:last+1], func(near column) bool {
		return (near.isSame(c) || near.Role == "" && (near.header == "" || near.part >= heading.Hemisphere)) && s.share(near, hasO) > 0
	}) {
		s.warn(schemas.AskSign, c, "the letter O was taken for west, as in French; in German and Dutch it is east",
			answer("O is east", readAs(c, oIsEast)), answer("O is west", readAs(c, oIsWest)))
	}
}

// shareSpelled is the part of the first rows whose angle has any of those features.
func (s *scope) shareSpelled(c column, parts angleParts, features notation.Spelling) float64 {
	return s.shareOfAngles(c, parts, func(_ float64, spelling notation.Spelling) bool { return spelling&features != 0 })
}

func (s *scope) shareOfAngles(c column, parts angleParts, test func(degrees float64, spelling notation.Spelling) bool) float64 {
	format, count := notation.AngleFormat{Quantity: schemas.Longitude}, 0
	if c.role() == schemas.RoleLat {
		format.Quantity = schemas.Latitude
	}
	for i := range s.sample {
		var texts [2][]byte
		for k, part := range parts[:2] {
			if part.exists() {
				texts[k] = append([]byte{}, s.sample[i].Cell(part.index).Text...)
			}
		}
		degrees, spelling, err := notation.ParseSplitAngle(s.sample[i].Cell(c.index).Text, texts[0], texts[1], nil, &format)
		count += oneIf(err == nil && test(degrees, spelling))
	}
	return float64(count) / float64(max(len(s.sample), 1))
}

// doubtMissingLetters sees to the values with no hemisphere in a column where others are west or south.
func (s *scope) doubtMissingLetters(c column, parts angleParts, angle *decode.Angle) {
	backward := s.shareOfAngles(c, parts, func(degrees float64, spelling notation.Spelling) bool {
		return degrees < 0 && spelling&notation.Lettered != 0 && (spelling&notation.LetterO == 0 || !angle.Format.OIsEast)
	})
	switch {
	case backward >= 0.5:
		angle.Letter = decode.LetterInCells
	case backward > 0 && s.shareSpelled(c, parts, notation.Lettered) < 0.5 && s.shareSpelled(c, parts, notation.Minus) == 0:
		forward, backward := signNames(angle.Format.Quantity)
		s.warn(schemas.AskSign, c, fmt.Sprintf("some values are marked %s, and those with no hemisphere were taken to be %s", backward, forward),
			signAnswers(c, forward, backward)...)
	}
}

func signNames(quantity schemas.Quantity) (forward, backward string) {
	if quantity == schemas.Longitude {
		return "east", "west"
	}
	return "north", "south"
}

func signAnswers(c column, forward, backward string) []schemas.Answer {
	return []schemas.Answer{
		answer(backward+" is positive", readAs(c, backward+"-positive")),
		answer(forward+" is positive", readAs(c, forward+"-positive")),
	}
}

func lettersOf(role schemas.Role) (own, others string) {
	if role == schemas.RoleLat {
		return "NS", "EWO"
	}
	return "EWO", "NS"
}

func isLetterIn(letters string) func([]byte) bool {
	return func(text []byte) bool { return strings.IndexByte(letters, notation.HemisphereLetter(text)) >= 0 }
}

// hemisphereOf finds the column of an angle's hemispheres, which is not the one that the other angle has taken.
func (s *scope) hemisphereOf(role schemas.Role, angle column, parts angleParts, taken column) column {
	own, others := lettersOf(role)
	if named := s.likeliest(role + "_hemisphere"); len(named) > 0 || s.isDeclined(angle, 2) {
		return s.only(role+"_hemisphere", slices.DeleteFunc(named, func(c column) bool { return len(named) > 1 && s.followsAnother(c, angle) }))
	}
	explicit := map[schemas.Role]heading.Part{schemas.RoleLat: heading.NorthSouth, schemas.RoleLon: heading.EastWest}[role]
	after := max(angle.index, parts[0].index, parts[1].index) + 1
	nearestFirst := slices.Clone(s.columns)
	slices.SortStableFunc(nearestFirst, func(a, b column) int {
		return 2*distance(a, column{index: after}) + oneIf(a.index < after) - 2*distance(b, column{index: after}) - oneIf(b.index < after)
	})
	for _, c := range nearestFirst {
		isBeside := c.index == after || c.index == angle.index-1
		isLoose := c.header == "" || c.part == heading.Hemisphere || c.part == heading.SecondsOrSouth
		// A header that says whose hemisphere it is may stand anywhere, if there is only one such angle.
		couldBe := isBeside && isLoose || c.part == explicit && (isBeside || s.set.turns+len(s.rivals) <= 1)
		isFree := !c.isAssigned() && !c.isSame(angle) && !c.isSame(taken) && !c.isSame(parts[0]) && !c.isSame(parts[1])
		if !isFree || !couldBe {
			continue
		}
		fitting := s.share(c, isLetterIn(own))
		switch {
		case c.part == explicit && (fitting > 0 || isBeside && strings.Contains(c.header, "/")):
			c.roleFrom = schemas.FromPartner
			return c
		case fitting >= 0.5 && s.share(c, isLetterIn(others)) == 0:
			c.roleFrom = schemas.FromValues
			return c
		case fitting > 0:
			s.ask(schemas.AskWhich, c, "some cells could be the hemisphere of "+quoted(angle)+", and some not",
				answer("it is the hemisphere", s.assign(s.Side, pairing{role + "_hemisphere", c.index})),
				answer("it is something else", s.assign(s.Side, pairing{role + "_hemisphere", -1})))
			return absent
		}
	}
	s.doubtStrayLetters(role, angle)
	return absent
}

// doubtStrayLetters warns of a column of W or S, under any header, beside an angle that has no signs.
func (s *scope) doubtStrayLetters(role schemas.Role, angle column) {
	own, _ := lettersOf(role)
	isUnsigned := func(text []byte) bool {
		spelling, isAngle := notation.IsAngle(text)
		return isAngle && spelling&(notation.Minus|notation.Lettered) == 0
	}
	if s.share(angle, isUnsigned) < 0.5 || angle.Counting != heading.Unstated {
		return
	}
	isQuadrant := func(text []byte) bool {
		return slices.Contains([]string{"NE", "NW", "SE", "SW"}, strings.ToUpper(strings.TrimSpace(string(text))))
	}
	for _, c := range s.columns {
		if c.Role == "" && !angle.stated.given && s.share(c, isQuadrant) > 0.9 && s.share(c, func(text []byte) bool { return bytes.ContainsAny(text, own[1:2]) }) > 0 {
			reversed := map[schemas.Role]string{schemas.RoleLat: "south", schemas.RoleLon: "west"}[role]
			s.warn(schemas.AskSign, angle, "no value has a sign, and "+quoted(c)+" could give the hemispheres",
				answer("every point is "+reversed, readAs(angle, reversed+"-positive")),
				answer("it is something else", readAs(angle, asIs)))
		}
		if !c.isAssigned() && c.role() != schemas.RoleID && s.share(c, isLetterIn(own)) > 0.9 && s.share(c, isLetterIn(own[1:])) > 0 {
			s.warn(schemas.AskSign, c, "it could hold the hemisphere of "+quoted(angle)+", and is not used",
				answer("it is the hemisphere", s.assign(s.Side, pairing{role + "_hemisphere", c.index})),
				answer("it is something else", s.assign(s.Side, pairing{role + "_hemisphere", -1})))
			return
		}
	}
}
