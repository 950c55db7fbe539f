package crs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// Entry is a system as a search lists it.
type Entry struct {
	ID, Name, Kind, Area string
	Deprecated           bool
	// UnsupportedMethod names the projection method when Parse would refuse it.
	UnsupportedMethod string
}

// Search lists the systems whose identifier, name, kind or area hold all the
// words. Matches by name come first, and deprecated systems last. Words that are only
// scattered through an area's description, such as its counties, count if nothing else matches.
func Search(words ...string) []Entry {
	type match struct {
		Entry
		rank int
	}
	var matches, scattered []match
	phrase := squash(strings.Join(words, " "))
	consider := func(entry Entry, formerName, description string) {
		text := entry.ID + " " + formerName
		for rank, more := range []string{entry.Name + " " + entry.Kind, entry.Area, description} {
			if text += " " + more; holdsAll(text, words) {
				into := &matches
				if rank == 2 && !strings.Contains(squash(description), phrase) {
					into = &scattered
				}
				if entry.Deprecated {
					rank += 3
				}
				*into = append(*into, match{entry, rank})
				return
			}
		}
	}
	for _, named := range namedSystems {
		consider(Entry{ID: named.id, Name: named.name, Kind: string(Projected), Area: named.area.Name}, "", named.area.Description)
	}
	areas := map[int]epsg.Area{}
	for _, area := range epsg.Areas.All() {
		areas[area.Code] = area
	}
	unsupported := map[int]string{}
	for _, conversion := range epsg.Conversions.All() {
		if !projection.Method(conversion.Method).Supported() {
			unsupported[conversion.Code] = conversion.MethodName
		}
	}
	for _, row := range epsg.Systems.All() {
		area := areas[row.Area]
		consider(Entry{epsgID(row.Code), row.Name, string(row.Kind), area.Name, row.Deprecated, unsupported[row.Conversion]}, formerName(row.Code), area.Description)
	}
	if matches == nil {
		matches = scattered
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.rank, b.rank) })
	entries := make([]Entry, len(matches))
	for i, m := range matches {
		entries[i] = m.Entry
	}
	return entries
}

func holdsAll(text string, words []string) bool {
	text = squash(text)
	for _, phrase := range words {
		for word := range strings.FieldsSeq(phrase) {
			if !strings.Contains(text, squash(word)) {
				return false
			}
		}
	}
	return true
}
