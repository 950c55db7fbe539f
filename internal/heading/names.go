package heading

import (
	"slices"
	"strings"
)

// This file reads the headers that are not an axis: an id, a zone, an ellipse's part, an observation.

// rolesWithSigmas are the named roles that have a role for their standard deviation.
var rolesWithSigmas = []string{"azimuth", "direction", "angle", "zenith", "distance", "geoid_height", "xi", "eta"}

// rolesWithLabels may have any other words in their headers, as in "Geoid height (EGM96)".
var rolesWithLabels = []string{"geoid_height", "semi_major", "semi_minor", "major_azimuth", "zone", "position", "grid_ref"}

// takeName reports whether the words are a role's name, with perhaps a measure, a level, a unit and labels.
func (p *parser) takeName(words []word) bool {
	if named, found := p.names[join(words, "")]; found {
		p.setName(named, words)
		return true
	}
	if p.Topic = p.topics[join(words, "")]; p.Topic != "" {
		return true
	}
	trial := *p
	trial.Words = slices.Clone(p.Words)
	rest := trial.takeFactors(trial.takeUncertainty(words))
	start, end, named := trial.longestName(rest)
	if named.role == "" || !trial.takeAround(named.role, rest[:start], rest[end:]) {
		return false
	}
	isEllipse := strings.HasPrefix(named.role, "semi_")
	switch {
	case isEllipse || trial.measure == "" && !trial.vague:
	case trial.measure == "sd" && slices.Contains(rolesWithSigmas, named.role):
		named.role = "sd_" + named.role
	default:
		return false
	}
	*p = trial
	p.setName(named, rest[start:end])
	return true
}

// longestName finds the most words in a row that are a name.
func (p *parser) longestName(words []word) (start, end int, named namedRole) {
	for length := len(words); length > 0; length-- {
		for start = 0; start+length <= len(words); start++ {
			if named, found := p.names[join(words[start:start+length], "")]; found {
				return start, start + length, named
			}
		}
	}
	return 0, 0, namedRole{}
}

// takeAround reports whether the words on either side of a name leave it that name.
func (p *parser) takeAround(role string, before, after []word) bool {
	for i, w := range slices.Concat(before, after) {
		follows := i >= len(before)
		switch {
		case follows && (p.takeUnit(w) || w.text == "decimal"):
		case role == "geoid_height" && w.text == "n":
		// "Coordinate system" is about the position, and does not hold it.
		case role == "position" && follows && w.mark == "attribute" && !w.bracketed:
			return false
		case w.axis != "", w.mark == "veto", !slices.Contains(rolesWithLabels, role):
			return false
		default:
			p.takeOther(w, follows)
		}
	}
	// "Time zone" and "Sample location" are something else.
	return role != "zone" && role != "position" && role != "grid_ref" || !p.Has(Unknown, Afterword)
}

func (p *parser) setName(named namedRole, words []word) {
	p.Role, p.Rank = named.role, named.rank
	switch {
	case p.Role == "height":
		p.Topic, p.Rank, p.Surface = Height, 0, Levelled
		switch words[0].mark {
		case "ellipsoidal":
			p.Surface = Ellipsoidal
		case "orthometric":
			p.Surface = Orthometric
		}
	case p.Role == "geoid_height":
		p.Topic, p.Surface = Height, NoSurface
	case p.Role == "zone":
		p.Topic = Zones
	case strings.HasPrefix(p.Role, "sd_"), strings.HasPrefix(p.Role, "semi_"), p.Role == "major_azimuth":
		p.Topic = Uncertainty
	}
}
