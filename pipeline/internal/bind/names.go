package bind

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
)

// This file compares the systems that a file names with the one that it is read in.

var nameKinds = []heading.WordKind{heading.Datum, heading.VerticalDatum, heading.System, heading.Zone, heading.Projection}

// agreement is how well a name fits the system, from worst to best.
type agreement int

const (
	contradicts agreement = iota - 1
	saysNothing
	fitsInPart
	fitsDatum
	fitsWholly
)

// agreementOf is the worst that the columns' headers show if any contradicts, and otherwise the best.
func (s *scope) agreementOf(columns ...column) agreement {
	best := saysNothing
	for _, c := range columns {
		for _, word := range c.Words {
			found := s.agreementWith(word)
			if found == contradicts {
				return found
			}
			best = max(best, found)
		}
	}
	return best
}

func (w *PointsWant) agreementWith(word heading.Word) agreement {
	system := w.System
	if system == nil || w.unnamed || system.Kind == crs.Local {
		return saysNothing
	}
	switch word.Kind {
	case heading.Datum:
		if system.FormerName != "" {
			return max(byRelation(word.Name, datumName(system)), byRelation(word.Name, datumPart(system.FormerName)))
		}
		return byRelation(word.Name, datumName(system))
	case heading.VerticalDatum:
		if system.Vertical.Datum != 0 {
			return byRelation(word.Name, system.Vertical.Name)
		}
	case heading.System:
		return agreementWithCode(word.Number, system)
	case heading.Number:
		return agreementWithNumber(word.Text, system)
	case heading.Zone:
		return agreementWithZone(word, system)
	case heading.Projection:
		return agreementWithProjection(word.Name, system)
	}
	return saysNothing
}

func byRelation(named, registered string) agreement {
	if registered == "" {
		return saysNothing
	}
	return [...]agreement{heading.Unrelated: contradicts, heading.Kin: fitsInPart, heading.Same: fitsDatum}[heading.Relate(named, registered)]
}

// isUsersOwn reports a system whose name, if it has one, is not the registry's.
func isUsersOwn(system *crs.CRS) bool {
	return strings.Contains(system.ID, "proj=") || isNamedByDefinition(system)
}

func isNamedByDefinition(system *crs.CRS) bool {
	return system.Source != "" && !system.Grid().IsListed()
}

// datumName is the short name of a system's datum, with which the registry starts the system's own. It may be empty.
func datumName(system *crs.CRS) string {
	if isUsersOwn(system) {
		return system.Datum.ShortName()
	}
	return datumPart(system.Name)
}

func datumPart(name string) string {
	name, _, _ = strings.Cut(name, " / ")
	name, _, _ = strings.Cut(name, " + ")
	return name
}

func agreementWithCode(code int, system *crs.CRS) agreement {
	named, err := crs.Parse(strconv.Itoa(code))
	switch {
	case err != nil || system.Datum.Code == 0:
		return saysNothing
	case named.Kind == crs.Projected && system.Kind == crs.Projected:
		if named.SameGrid(system.Grid()) && named.Unit == system.Unit {
			return fitsWholly
		}
		return contradicts
	case named.Datum.Code != system.Datum.Code:
		return contradicts
	case named.Kind == system.Kind:
		return fitsWholly
	}
	return fitsInPart
}

// agreementWithNumber reads the 83 of "Lat83" as a datum's year, and the 2154 of "X_2154" as a code.
func agreementWithNumber(text string, system *crs.CRS) agreement {
	number, err := strconv.Atoi(text)
	switch {
	case err != nil || len(text) < 2:
		return saysNothing
	case strings.HasSuffix(system.Grid().ID, ":"+text):
		return fitsWholly
	case isDatumYear(text, system):
		return fitsDatum
	case len(text) >= 4 && !isYear(number):
		return agreementWithCode(number, system)
	}
	return saysNothing
}

var digits = regexp.MustCompile(`\d+`)

func isDatumYear(text string, system *crs.CRS) bool {
	return len(text) >= 2 && slices.ContainsFunc(digits.FindAllString(datumName(system), -1), func(year string) bool { return strings.HasSuffix(year, text) })
}

// isYear takes in the years in which a survey can have been made or be planned. EPSG's codes begin among them, at 2000.
func isYear(number int) bool { return number >= 1900 && number <= 2040 }

func agreementWithZone(word heading.Word, system *crs.CRS) agreement {
	own, hasZone := zoneOf(system)
	switch {
	// UTM83 is more likely NAD83 than a zone.
	case !hasZone || word.Number != own.Number && isDatumYear(strconv.Itoa(word.Number), system):
		return saysNothing
	case word.Number != own.Number, word.Name == "n" && own.South, word.Name == "s" && !own.South:
		return contradicts
	}
	return fitsWholly
}

func agreementWithProjection(family string, system *crs.CRS) agreement {
	if system.Kind != crs.Projected {
		return saysNothing
	}
	// UTM has this scale on its central meridians, and this false easting after any zone's number.
	parameters := system.Projection.Parameters()
	isUTM := parameters.Scale == 0.9996 && int(parameters.FalseEasting)%1000000 == 500000 && parameters.Lat0 == 0
	switch {
	case family == "utm" && isUTM, family != "utm" && strings.Contains(strings.ToLower(system.Name), family):
		return fitsInPart
	case family == "utm", isUTM:
		return contradicts
	}
	return saysNothing
}

// spellName gives a name as people write it.
func spellName(word heading.Word) string {
	switch word.Kind {
	case heading.System:
		return fmt.Sprint("EPSG:", word.Number)
	case heading.Zone:
		return fmt.Sprint("zone ", word.Number, strings.ToUpper(word.Name))
	case heading.Projection:
		return strings.ToUpper(strings.Fields(word.Text)[0])
	}
	return strings.ToUpper(strings.ReplaceAll(word.Text, " ", ""))
}
