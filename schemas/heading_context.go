package schemas

import "slices"

// This file reads the cells around a header: a row of units under it, and group headings over it.

// Qualifies reports a cell that names no axis, and says only how values are given: their unit,
// level or hemisphere. Such cells stand in a row under the header.
func Qualifies(text string) bool {
	if len(text) > longestHeader {
		return false
	}
	words := vocabulary().split(text)
	qualifies := false
	for _, w := range words {
		_, isNumber := w.number()
		if !w.known && !isNumber && w.text != "o" || w.axis != "" && !w.short {
			return false
		}
		isHemisphere := w.mark == "west" || w.mark == "south" || w.text == "o" || w.text == "n" || w.text == "e"
		qualifies = qualifies || w.unit != "" || w.mark == "percent" || w.measure != "" || isHemisphere && len(words) == 1
	}
	return qualifies
}

// NamesGroup reports a heading such as "Std dev (mm)": a subject with its unit or level.
// A title's value, such as "20 mm" or the initials "CM", is not one.
func NamesGroup(text string) bool {
	if len(text) > longestHeader {
		return false
	}
	var h Heading
	words := vocabulary().split(text)
	rest, what := h.takeUncertainty(words)
	isSubject := func(w word) bool {
		return w.measure != "" || w.mark == "quality" || w.axis != "" && !w.short || w.mark == "frame" || w.mark == "filler" && len(w.text) > 4
	}
	return !slices.ContainsFunc(rest, func(w word) bool { return !w.known }) && slices.ContainsFunc(words, isSubject) &&
		(what != "" || slices.ContainsFunc(rest, func(w word) bool { return w.unit != "" }))
}

// Qualify adds what such a cell says to what the header does, which comes first.
func (h *Heading) Qualify(header, cell string) {
	both := Classify(header + " (" + cell + ")")
	if h.Unit == "" || h.UnitImplied && both.Unit != "" {
		h.Unit = both.Unit
	}
	if both.Role != h.Role {
		return
	}
	if h.Sigmas == 0 && h.Probability == 0 {
		h.Sigmas, h.Probability = both.Sigmas, both.Probability
	}
	if !h.Ellipsoidal && !h.Orthometric {
		h.Ellipsoidal, h.Orthometric = both.Ellipsoidal, both.Orthometric
	}
	h.Negated, h.Backward, h.Ring = h.Negated || both.Negated, h.Backward || both.Backward, h.Ring || both.Ring
}
