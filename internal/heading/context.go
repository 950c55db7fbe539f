package heading

import (
	"slices"
	"strings"
)

// Context is what a whole row of headers shows about the words that have two meanings.
// The zero Context is that of a header by itself.
type Context struct {
	// O is the hemisphere that the letter O stands for in the row's language: 'E', 'W', or 0 when that is unknown.
	O byte

	// hasMinutes makes the S of "Lat S" seconds rather than south.
	hasMinutes bool
	// ringIsDegree reports an o after a latitude, where it can only be a degree sign.
	ringIsDegree bool
	// estimates reports both X_est and Y_est, which cannot both be French for east.
	estimates bool
	// hasBothH reports an h and an H, which are the ellipsoidal and the orthometric height.
	hasBothH bool
	// hasInstrument reports a column HI.
	hasInstrument bool
	// hasVertical and hasEast report sigmas along those axes, which tell whether the H of another is horizontal or a height.
	hasVertical, hasEast bool
	// hasAxisSigma reports a sigma along one horizontal axis.
	hasAxisSigma bool
	// pairs gives the axis of each letter that is one only beside its partner, as R beside H.
	pairs map[string]axis
}

// NewContext looks over a row of headers.
func NewContext(headers []string) Context {
	l := vocabulary()
	c := Context{pairs: map[string]axis{}}
	subjects, estimated := map[string]bool{}, map[axis]bool{}
	var east, west bool
	cases := map[bool]bool{}
	for _, header := range headers {
		if len(header) > longestHeader {
			continue
		}
		words := l.split(header)
		subject := subjectOf(words)
		subjects[subject] = true
		if len(words) > 0 && words[0].text == "h" && subject == "h" {
			cases[strings.ContainsRune(header, 'H')] = true
		}
		has := func(test func(word) bool) bool { return slices.ContainsFunc(words, test) }
		isLatitude := has(func(w word) bool { return w.axis == "lat" })
		c.ringIsDegree = c.ringIsDegree || isLatitude && has(func(w word) bool { return w.text == "o" })
		c.hasMinutes = c.hasMinutes || isLatitude && has(func(w word) bool { return w.unit == "arcmin" || w.text == "m" || w.text == "mm" })
		if has(word.isOfUncertainty) {
			c.hasVertical = c.hasVertical || has(func(w word) bool { return w.mark == "vertical" || w.axis == "z" || w.axis == "u" && w.text != "h" })
			c.hasEast = c.hasEast || has(func(w word) bool { return w.axis == "e" || w.axis == "lon" || w.axis == "x" })
		}
		c.hasAxisSigma = c.hasAxisSigma || has(word.isOfUncertainty) && wordList("e x").has(strings.TrimSuffix(subject, measuredMark))
		east = east || has(func(w word) bool { return l.OIsEast.has(w.text) })
		west = west || has(func(w word) bool { return l.OIsWest.has(w.text) })
		if letter := slices.IndexFunc(words, func(w word) bool { return w.axis.isLetter() }); letter >= 0 {
			estimated[words[letter].axis] = estimated[words[letter].axis] || has(func(w word) bool { return w.text == "est" })
		}
	}
	c.hasBothH, c.hasInstrument = len(cases) == 2, subjects["hi"]
	c.estimates = estimated["x"] && estimated["y"]
	if east && !west {
		c.O = 'E'
	} else if west && !east {
		c.O = 'W'
	}
	for _, pair := range l.InPairs {
		for _, measured := range [...]string{"", measuredMark} {
			// Beside an N, an H is the height; beside an E, an O is not the east.
			hasRival := pair[1] == "h" && subjects["n"+measured] || pair[0] == "o" && subjects["e"+measured]
			if first, second := pair[0]+measured, pair[1]+measured; subjects[first] && subjects[second] && !hasRival {
				c.pairs[first], c.pairs[second] = axis(pair[2]), axis(pair[3])
			}
		}
	}
	return c
}

// measuredMark ends the subject of a header that is about an uncertainty.
const measuredMark = " ±"

// subjectOf is a header without its unit, its measure, its level and the system that it names.
func subjectOf(words []word) string {
	isMeasured := slices.ContainsFunc(words, word.isOfUncertainty)
	subject := join(slices.DeleteFunc(slices.Clone(words), func(w word) bool {
		return w.unit != "" || w.names != nil || isMeasured && (w.isOfUncertainty() || w.isNumber() || w.mark == "percent")
	}), " ")
	if isMeasured {
		return subject + measuredMark
	}
	return subject
}

// settle gives the words that have two meanings the one that the row shows.
func (c Context) settle(words []word) []word {
	subject := subjectOf(words)
	for i := range words {
		w := &words[i]
		switch {
		case w.text == strings.TrimSuffix(subject, measuredMark) && c.pairs[subject] != "":
			w.meaning = meaning{known: true, axis: c.pairs[subject], short: true}
		case w.text == "est" && c.estimates && slices.ContainsFunc(words, func(other word) bool { return other.axis.isLetter() }):
			w.meaning = meaning{known: true, mark: "label"}
		// An error beside an estimate is a residual.
		case w.text == "error" && c.estimates:
			words[i].mark = "veto"
		// Beside X_est, photogrammetry's X_var may as well be a standard deviation as its square.
		case w.text == "var" && c.estimates:
			w.meaning = meaning{known: true, mark: "quality"}
		case w.text == "h" && c.isHorizontal(words):
			w.meaning = meaning{known: true, mark: "horizontal"}
		// Beside HI, the height of the instrument, HT is that of the target.
		case subject == "ht" && c.hasInstrument:
			w.meaning = meaning{known: true, mark: "veto"}
		case w.text == "plural" && c.hasMinutes:
			w.text, w.meaning = "s", vocabulary().meanings["s"]
		case w.text == "plural":
			w.mark = "filler"
		// Grad is a degree in German, where the grad is called Gon.
		case w.text == "grad" && c.O == 'E':
			w.unit = "deg"
		}
	}
	return words
}

// isHorizontal reports that the H among those words is not the height.
func (c Context) isHorizontal(words []word) bool {
	isOtherAxis := func(w word) bool { return w.axis != "" && w.text != "h" || w.measure == "cov" || w.measure == "corr" }
	if c.pairs == nil || !slices.ContainsFunc(words, word.isOfUncertainty) || slices.ContainsFunc(words, isOtherAxis) {
		return false
	}
	return c.hasVertical || !c.hasEast && subjectOf(words) == "h"+measuredMark && strings.HasPrefix(join(words, ""), "hrms")
}

func (w word) isOfUncertainty() bool { return w.measure != "" || w.mark == "quality" }

// ring says what a lone o after an angle means.
func (c Context) ring(angle axis) Counting {
	switch {
	case angle == "lat" || c.ringIsDegree:
		return Unstated
	case c.O == 'E':
		return Forward
	case c.O == 'W':
		return Lettered
	}
	return Ring
}

// ReadRow reads each header of a row in the light of the others.
func ReadRow(headers []string) []Reading {
	context := NewContext(headers)
	readings := make([]Reading, len(headers))
	for i, header := range headers {
		readings[i] = context.Read(header)
	}
	return readings
}

// Part is what a header with no axis can be to the angle beside it.
type Part uint8

// The parts. NorthSouth and EastWest are hemispheres that say whose they are.
const (
	NoPart Part = iota
	Minutes
	Seconds
	Hemisphere
	NorthSouth
	EastWest
	// SecondsOrSouth is a bare S.
	SecondsOrSouth
)

// ReadPart reads a header such as "Min", "″", "N/S" or "Hemisphere".
func ReadPart(header string) Part {
	switch strings.TrimSpace(header) {
	case "'", "’":
		return Minutes
	case `"`, "''", "”":
		return Seconds
	}
	if len(header) > longestHeader {
		return NoPart
	}
	// Programs number the headers that repeat: Min.1, Min_2.
	words := slices.DeleteFunc(vocabulary().split(header), func(w word) bool { return w.isNumber() || w.mark == "filler" || w.text == "or" })
	text := join(words, "")
	switch {
	case len(words) == 0:
		return NoPart
	case len(words) == 1 && (words[0].unit == "arcmin" || text == "m" || text == "mm"):
		return Minutes
	case len(words) == 1 && words[0].unit == "arcsec":
		return Seconds
	case text == "s":
		return SecondsOrSouth
	}
	var north, east bool
	for _, w := range words {
		isNorth := w.mark == "south" || w.axis == "n" && w.short || w.text == "ns" || w.text == "z" || w.axis == "lat"
		isEast := w.mark == "west" || w.axis == "e" && w.short || wordList("ew we o ow eo l").has(w.text) || w.axis == "lon"
		if !isNorth && !isEast && w.mark != "hemisphere" && w.text != "ref" && w.text != "direction" && w.text != "indicator" {
			return NoPart
		}
		north, east = north || isNorth, east || isEast
	}
	switch {
	case len(words) == 1 && words[0].axis != "":
		return Hemisphere
	case north && !east:
		return NorthSouth
	case east && !north:
		return EastWest
	}
	return Hemisphere
}

// Qualifies reports a cell that names no axis, and says only how values are given: their unit,
// level or hemisphere. Such cells stand in a row under the header.
func Qualifies(text string) bool {
	if len(text) > longestHeader {
		return false
	}
	words := vocabulary().split(text)
	qualifies := false
	for _, w := range words {
		isKnown := w.known && !w.ofName || w.isNumber() || wordList("o k * / ^ -").has(w.text)
		if !isKnown || w.axis != "" && !w.short {
			return false
		}
		isHemisphere := w.mark == "west" || w.mark == "south" || wordList("o n e").has(w.text)
		isSurface := w.mark == "ellipsoidal" || w.mark == "orthometric"
		qualifies = qualifies || w.unit != "" || w.mark == "percent" || w.measure != "" || w.names != nil ||
			isSurface || isHemisphere && len(words) == 1
	}
	return qualifies
}

// NamesGroup reports a heading over several columns, such as "Std dev (mm)" or "NAD27": a subject
// with its unit, level or system. A title's value, such as "20 mm" or the initials "CM", is not one.
func NamesGroup(text string) bool {
	if len(text) > longestHeader {
		return false
	}
	p := parser{lexicon: vocabulary()}
	words := p.split(text)
	rest := p.takeUncertainty(words)
	has := func(words []word, test func(word) bool) bool { return slices.ContainsFunc(words, test) }
	hasSubject := has(words, func(w word) bool {
		isNoun := w.mark == "label" || w.mark == "attribute" || w.mark == "filler" && len(w.text) > 4
		return w.isOfUncertainty() || w.axis != "" && !w.short || isNoun
	})
	if has(words, func(w word) bool { return w.names != nil || w.mark == "ground" }) {
		return true
	}
	isAllKnown := !p.Has(Scaling) && !has(rest, func(w word) bool { return !w.known })
	return isAllKnown && hasSubject && (p.measure != "" || p.vague || has(rest, func(w word) bool { return w.unit != "" }))
}

// NamesStation reports a header that, in a table of observations, can only mean where the instrument stood.
func NamesStation(header string) bool {
	return wordList("station stn estacion estacao").has(join(vocabulary().split(header), ""))
}

// Keys is how many of a table's coordinates a header could name, in any row: 0, 1, or 2 for a position.
func Keys(header string) int {
	l, reading := vocabulary(), Read(header)
	switch {
	// A garbled angle such as 52?39'N is a value.
	case startsWithDigit(strings.TrimPrefix(header, "-")) && len(header)-len(strings.TrimRight(header, "NSEWnsew")) == 1:
		return 0
	case reading.Role == "position", reading.Role == "grid_ref":
		return 2
	case reading.IsKey():
		return 1
	case len(header) > longestHeader:
		return 0
	}
	subject := subjectOf(l.split(header))
	if slices.ContainsFunc(l.InPairs, func(pair [4]string) bool { return pair[0] == subject || pair[1] == subject }) {
		return 1
	}
	return 0
}

// NamesConfidence reports a header such as "Confidence level".
func NamesConfidence(header string) bool {
	l := vocabulary()
	return len(header) <= longestHeader && slices.ContainsFunc(l.split(header), func(w word) bool { return l.Confidence.has(w.text) || w.text == "conf" })
}

// NamesTurnFromEast reports the header of an angle that counts as in mathematics, not as an azimuth does.
func NamesTurnFromEast(header string) bool {
	if len(header) > longestHeader {
		return false
	}
	return slices.ContainsFunc(vocabulary().split(header), func(w word) bool {
		return w.axis == "e" && w.text != "e" || w.axis == "x" || wordList("ccw anticlockwise counterclockwise").has(w.text)
	})
}
