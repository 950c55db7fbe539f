package heading

import (
	"regexp"
	"strings"
	"sync"
)

// This file reads the velocities of stations. With the words for speed and for the year taken out, such a header is a coordinate's or a sigma's.

type velocityPatterns struct{ word, letter, perYear, perOther *regexp.Regexp }

var velocityWords = sync.OnceValue(func() velocityPatterns {
	return velocityPatterns{
		word:     regexp.MustCompile(`(?i)(^|[^a-z]|sd|sig|sigma|\b[enuxyz])(velocity|vel|vitesse|geschwindigkeit|velocidad|velocidade|rate)($|[^a-z]|[enuxyz]\b|[enuxyz]_)`),
		letter:   regexp.MustCompile(`(?i)^(?:(s|sd|sig|sigma|σ)[ _]?)?v[ _]?([enuxyz])($|[^a-z0-9])`),
		perYear:  regexp.MustCompile(`(?i)(\s*/\s*|[ _](per|a)[ _]|[ _·])(years?|yrs?|año|ano|jahr|an)(\^?-1|⁻¹)?\b|\s*/\s*[ay]\b`),
		perOther: regexp.MustCompile(`(?i)/|\bper\b|_per_|[^a-z](mps|kph|kmh|mph|knots?)\b`),
	}
})

var velocityRoles = map[string]string{
	"easting": "vel_e", "northing": "vel_n", "height": "vel_u", "x": "vel_x", "y": "vel_y", "z": "vel_z",
	"sd_e": "sd_vel_e", "sd_n": "sd_vel_n", "sd_u": "sd_vel_u", "sd_x": "sd_vel_x", "sd_y": "sd_vel_y", "sd_z": "sd_vel_z",
}

// IsVelocity reports the role of a velocity or of its sigma.
func (r *Reading) IsVelocity() bool { return strings.Contains(r.Role, "vel_") }

func (c Context) readVelocity(header string) (reading Reading, isVelocity bool) {
	if !strings.ContainsAny(header, "vV/") && !strings.Contains(strings.ToLower(header), "rate") && !strings.Contains(header, "eschwindigkeit") {
		return reading, false
	}
	patterns := velocityWords()
	rest := patterns.perYear.ReplaceAllString(header, "")
	isYearly := rest != header
	isNamed := patterns.word.MatchString(rest)
	switch letter := patterns.letter.FindStringSubmatch(rest); {
	case patterns.perOther.MatchString(rest):
		return reading, false
	case isNamed:
		rest = patterns.word.ReplaceAllString(rest, "$1 $3")
	case letter != nil && letter[1] != "":
		rest = "sd " + letter[2] + " " + letter[3] + rest[len(letter[0]):]
	case letter != nil:
		rest = letter[2] + " " + letter[3] + rest[len(letter[0]):]
	case !isYearly || !strings.Contains(header, "/"):
		return reading, false
	}
	reading = Context{}.Read(strings.Trim(rest, " _"))
	if reading.Role == "" && strings.Contains(strings.ToLower(rest), "vert") {
		reading = Context{}.Read(strings.NewReplacer("vertical", "up", "vert", "up").Replace(strings.ToLower(strings.Trim(rest, " _"))))
	}
	if reading.Role = velocityRoles[reading.Role]; reading.Topic != Uncertainty {
		reading.Topic = ""
	}
	reading.Letter, reading.Surface, reading.CouldBeResidual = "", NoSurface, !isNamed && !isYearly
	return reading, reading.Role != ""
}
