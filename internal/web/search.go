package web

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/nearby"
	"github.com/trigpoint/trigpoint/schemas"
)

// offer is a system that can be picked.
type offer struct {
	// Value is as the setting takes it.
	Value, Name, Code, Detail string
	// Suggestion is its position among those of a review, if it is one: it may have settings of its own.
	Suggestion, Review int
	// Covers reports that it is meant for the place where the points are, and Unusable why it cannot be picked.
	Covers   bool
	Unusable string
}

func offerOf(system *crs.CRS, value string) offer {
	own := offer{Value: value, Name: system.Name, Detail: system.Area.Name}
	if system.ID != system.Name && len(system.ID) < 40 {
		own.Code = system.ID
	}
	if system.Kind == crs.Geographic {
		own.Detail = "Latitude and longitude; " + own.Detail
	}
	return own
}

func suggested(review, index int, s schemas.Suggestion) offer {
	own := offer{Value: s.CRS, Name: s.Name, Code: s.CRS, Suggestion: index, Review: review}
	if s.Where != "" {
		own.Detail = "Would put the points at " + s.Where
	}
	if s.Why != "" {
		own.Detail = strings.TrimPrefix(own.Detail+". "+capitalised(s.Why), ". ")
	}
	return own
}

// found is the answer to a search.
type found struct {
	Side   side
	Offers []offer
	More   int
	// Ignored are the words that had to be left out for anything to be found.
	Ignored string
	// Problem says why a definition that was typed cannot be used.
	Problem prose
}

// search takes words, a code or a whole definition. It opens no file. The place is nil unless the points' is known.
func search(on side, typed string, place *nearby.Place) found {
	const shown = 12
	result := found{Side: on}
	entries := systemsWith(strings.Fields(typed))
	system, err := crs.Parse(typed)
	_, isCode := crs.ParseCode(typed)
	switch {
	case err == nil && !strings.EqualFold(system.Name, typed) || err == nil && len(entries) == 0:
		result.Offers = []offer{offerOf(system, system.Definition())}
		entries = slices.DeleteFunc(entries, func(e crs.Entry) bool { return e.ID == system.ID })
	case err != nil && len(entries) == 0 && (isCode || strings.ContainsAny(typed, "[=")):
		result.Problem = proseOf(err.Error())
	case len(entries) == 0:
		entries, result.Ignored = systemsWithMost(strings.Fields(typed))
	}
	var elsewhere []offer
	for _, entry := range entries {
		own := offerOfEntry(entry)
		// Nobody is helped by being told that a system for the whole world covers the points.
		isNear := place != nil && place.Covers(entry.ID)
		own.Covers = isNear && entry.Area != "World"
		if isNear && !entry.Deprecated {
			result.Offers = append(result.Offers, own)
		} else {
			elsewhere = append(elsewhere, own)
		}
	}
	result.Offers = append(result.Offers, elsewhere...)
	result.Offers, result.More = result.Offers[:min(len(result.Offers), shown)], max(len(result.Offers)-shown, 0)
	return result
}

func systemsWith(words []string) []crs.Entry {
	return slices.DeleteFunc(crs.Search(words...), func(e crs.Entry) bool { return e.Kind == "vertical" })
}

// systemsWithMost leaves out one word, or two that stand together as a town's name may. It keeps those that most resemble a system's name.
func systemsWithMost(words []string) (entries []crs.Entry, ignored string) {
	const mostWords = 12
	best := -1
	for count := 1; count <= 2 && count < len(words) && len(words) <= mostWords; count++ {
		for at := range len(words) - count + 1 {
			kept := slices.Concat(words[:at], words[at+count:])
			own := systemsWith(kept)
			if len(own) == 0 {
				continue
			}
			isNotInName := func(word string) bool { return !strings.Contains(strings.ToLower(own[0].Name), strings.ToLower(word)) }
			if named := len(slices.DeleteFunc(kept, isNotInName)); named > best {
				entries, ignored, best = own, strings.Join(words[at:at+count], " "), named
			}
		}
	}
	return entries, ignored
}

var kindsInWords = [...]struct{ kind, words string }{
	{"geographic 2D", "Latitude and longitude"}, {"geographic 3D", "Latitude, longitude and ellipsoidal height"},
	{"projected", "Eastings and northings"}, {"geocentric", "X, Y and Z from the Earth's centre"}, {"compound", "With heights"},
}

func offerOfEntry(entry crs.Entry) offer {
	own := offer{Value: entry.ID, Name: entry.Name, Code: entry.ID, Detail: entry.Area}
	for _, known := range kindsInWords {
		if known.kind == entry.Kind {
			own.Detail = known.words + "; " + own.Detail
		}
	}
	if entry.Deprecated {
		own.Detail += "; withdrawn from the registry"
	}
	if entry.UnsupportedMethod != "" {
		own.Unusable = "Its projection, " + entry.UnsupportedMethod + ", is not supported"
	}
	return own
}
