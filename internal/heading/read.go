package heading

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// longestHeader keeps prose from being searched for roles, in bytes.
const longestHeader = 120

var resultPrefix = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)^(out\d*)_`) })

// Read reads one header by itself.
func Read(header string) Reading { return Context{}.Read(header) }

// Read reads a header, in any case, with or without word breaks.
func (c Context) Read(header string) Reading {
	if header == "" || len(header) > longestHeader {
		return Reading{}
	}
	p := parser{lexicon: vocabulary(), context: c}
	if prefix := resultPrefix().FindStringSubmatch(header); prefix != nil {
		p.keep(Result, strings.ToLower(prefix[1]))
		header = header[len(prefix[0]):]
	}
	if reading, isVelocity := c.readVelocity(header); isVelocity {
		reading.Words = append(p.Words, reading.Words...)
		return reading
	}
	name, _, _ := strings.Cut(strings.ToLower(header), "(")
	isCompact := strings.HasPrefix(name, "sd") && !strings.Contains(strings.TrimSpace(name), " ")
	p.couldBeSignedRoot = isCompact && (c.pairs == nil || c.hasAxisSigma)
	// A header may start with the mark of a comment.
	all := c.settle(p.split(strings.TrimLeft(header, "% ")))
	words := p.takeSide(all)
	if !p.takeName(words) {
		p.takeAxes(p.takeFactors(p.takeUncertainty(words)))
	}
	if c.hasBothH && p.Role == "height" && subjectOf(all) == "h" && p.Surface == NoSurface {
		p.Surface = Ellipsoidal
		if strings.ContainsRune(header, 'H') {
			p.Surface = Orthometric
		}
	}
	if p.Role == "" && p.Topic == "" {
		p.Topic = p.resemblance(words)
	}
	if p.InMetres.has(join(all, "")) {
		p.Unit, p.UnitImplied = "m", true
	}
	return p.Reading
}

// parser builds one Reading. Each of its steps takes the words that it can explain, and passes on the rest.
type parser struct {
	*lexicon
	Reading
	context Context
	// measure is the kind of uncertainty, if the header names one.
	measure measure
	// vague reports a word such as "accuracy", which does not say how many sigmas it means.
	vague bool
	// loose reports "uncertainty", which along one axis is a sigma, but as a radius is often at 95%.
	loose bool
	// couldBeSignedRoot reports a header like RTKLIB's sdne. Any other sigma of two axes is a horizontal one.
	couldBeSignedRoot bool
}

func (p *parser) keep(kind WordKind, text string) {
	p.Words = append(p.Words, Word{Kind: kind, Text: text})
}

func (p *parser) takeSide(words []word) []word {
	first := at(words, 0)
	if len(words) < 2 || first.mark != "from" && first.mark != "to" {
		return words
	}
	if _, isName := p.names[join(words, "")]; isName {
		return words
	}
	p.Side = string(first.mark)
	return words[1:]
}

// takeUnit reports whether the word is one. A second unit of the same kind is a doubt.
func (p *parser) takeUnit(w word) bool {
	switch {
	case w.unit == "":
		return false
	case w.multiple != 0:
		p.Multiple = w.multiple
		p.keep(Scaling, w.text)
	case p.Unit != w.unit && p.Unit.isLength() && w.unit.isLength():
		if p.Unit != "ft" || !strings.HasSuffix(string(w.unit), "-ft") {
			p.keep(Scaling, string(p.Unit)+" and "+w.text)
		}
	case w.unit == "deg" && (p.Unit == "dms" || p.Unit == "nmea" || p.Unit == "grad"):
		return true
	}
	p.Unit, p.UnitInDoubt = w.unit, w.text == "grad" && w.unit == "grad" || w.text == "gra"
	return true
}

func (u Unit) isLength() bool {
	return slices.Contains([]Unit{"m", "cm", "mm", "km", "ft", "us-ft", "int-ft", "inch", "yard", "link", "chain"}, u)
}

// takeOther explains a word that says nothing about the axis or the unit, or keeps it for the caller.
func (p *parser) takeOther(w word, afterSubject bool) {
	switch {
	case w.names != nil:
		p.Words = append(p.Words, w.names...)
		if w.names[0].Kind == VerticalDatum {
			p.Surface = Orthometric
		}
	case w.mark == "filler", w.mark == "above", w.mark == "standard", w.mark == "percent":
	case w.mark == "squared":
		if p.measure == "sd" && p.Sigmas+p.Probability == 0 {
			p.measure = "var"
		} else if p.measure != "var" && p.measure != "cov" {
			p.keep(Scaling, "²")
		}
	case w.mark == "label", w.mark == "attribute", w.mark == "unit":
		p.keep(Label, w.text)
	case w.mark == "preliminary":
		p.keep(Preliminary, w.text)
	case w.mark == "ground":
		p.keep(Ground, w.text)
	case w.mark == "scaling":
		p.keep(Scaling, w.text)
	case w.isNumber():
		p.keep(Number, w.text)
	case afterSubject || w.bracketed:
		p.keep(Afterword, w.text)
	default:
		p.keep(Unknown, w.text)
	}
}

// resemblance is the topic of a header that gives no role, but has a telling word in it, whole or run together with others.
func (l *lexicon) resemblance(words []word) Topic {
	if l.Levels.has(strings.ReplaceAll(subjectOf(words), " ", "")) {
		return Height
	}
	for _, topic := range [...]Topic{Uncertainty, Height, Zones, Coordinate} {
		for _, stem := range l.Stems[topic].words() {
			if slices.ContainsFunc(words, func(w word) bool { return strings.Contains(w.text, stem) && !l.Whole.has(w.text) }) {
				return topic
			}
		}
	}
	return ""
}
