package crs

import (
	"math"
	"slices"
	"strings"
	"sync"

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

// listed is an entry with all that a search looks at.
type listed struct {
	Entry
	code                    int
	formerName, description string
	metres, size            float64
}

// where is the place in which the last of the words was found, from best to worst.
type where int

const (
	asNickname where = iota
	inName
	inArea
	inDescription
	// scattered is for words that are only strewn through a description, such as its counties, or stand within other words.
	scattered
	nowhere
)

// Search lists the systems whose identifier, name, kind or area hold all the words, or that people call by them.
// The one that most people mean comes first, and deprecated systems last.
func Search(words ...string) []Entry {
	type match struct {
		Entry
		where
		rank []int
	}
	q, meant := newQuery(words), nicknames[squash(strings.Join(words, ""))]
	var matches []match
	for _, l := range allListed() {
		if at := slices.Index(meant, l.code); at >= 0 {
			matches = append(matches, match{l.Entry, asNickname, []int{-1, at}})
		} else if found := q.findIn(&l); found != nowhere {
			matches = append(matches, match{l.Entry, found, q.rank(&l, found)})
		}
	}
	// Esri has grids of counties, which the registry has only in the descriptions of larger ones.
	var entries []Entry
	if !slices.ContainsFunc(matches, func(m match) bool { return m.where < inDescription }) {
		entries = searchEsri(words)
	}
	if slices.ContainsFunc(matches, func(m match) bool { return m.where < scattered }) {
		matches = slices.DeleteFunc(matches, func(m match) bool { return m.where == scattered })
	}
	if len(words) > 0 {
		slices.SortStableFunc(matches, func(a, b match) int { return slices.Compare(a.rank, b.rank) })
	}
	own := make([]Entry, len(matches))
	for i, m := range matches {
		own[i] = m.Entry
	}
	return append(own, slices.DeleteFunc(entries, func(e Entry) bool { return slices.Contains(own, e) })...)
}

// searchEsri goes by Esri's own names, which have such words as FIPS.
func searchEsri(words []string) (entries []Entry) {
	wanted := slices.DeleteFunc(wordsOf(strings.Join(words, " ")), func(word string) bool { return word == "county" && len(words) > 1 })
	holdsAll := func(text string) bool {
		return !slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(strings.ToLower(text), word) })
	}
	for _, row := range epsg.EsriSystems.Where(holdsAll) {
		own := tokensOf(row.Name)
		if slices.ContainsFunc(wanted, func(word string) bool { return !own.find(word, nil) }) {
			continue
		}
		if system, err := byEsriCode(row.Code); err == nil {
			entries = append(entries, Entry{ID: system.ID, Name: system.Name, Kind: string(row.Kind), Area: system.Area.Name, Deprecated: system.Deprecated})
		}
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return rarityOfDatum(a.Name) - rarityOfDatum(b.Name) })
	return entries
}

var allListed = sync.OnceValue(func() (all []listed) {
	for _, named := range namedSystems {
		entry := Entry{ID: named.id, Name: named.name, Kind: string(Projected), Area: named.area.Name}
		all = append(all, listed{Entry: entry, description: named.area.Description, metres: 1})
	}
	areas := map[int]Area{}
	for _, row := range epsg.Areas.All() {
		areas[row.Code] = areaOf(row)
	}
	unsupported := map[int]string{}
	for _, conversion := range epsg.Conversions.All() {
		if !projection.Method(conversion.Method).Supported() {
			unsupported[conversion.Code] = conversion.MethodName
		}
	}
	for _, row := range epsg.Systems.All() {
		area := areas[row.Area]
		entry := Entry{epsgID(row.Code), row.Name, string(row.Kind), area.Name, row.Deprecated, unsupported[row.Conversion]}
		all = append(all, listed{entry, row.Code, formerName(row.Code), area.Description, unitByCode(row.Unit).Metres, area.Size()})
	}
	return all
})

func (l *listed) isInFeet() bool {
	return math.Abs(l.metres-0.3048) < 1e-4 || l.metres == 0 && strings.Contains(l.Name, "(ft")
}

// isStatePlane goes by the area's name, which for a state of one zone is the state's alone.
func (l *listed) isStatePlane() bool {
	_, grid, _ := strings.Cut(l.Name, " / ")
	state, isOfUSA := strings.CutPrefix(l.Area, "USA - ")
	isZone := strings.Contains(l.Area, "SPCS") || isOfUSA && strings.HasPrefix(grid, state) || strings.HasPrefix(grid, "Alaska zone")
	return isZone && strings.HasPrefix(l.Name, "NAD") && grid != ""
}

func (q *query) findIn(l *listed) where {
	isOnGrid := l.Kind == string(epsg.Projected) || l.Kind == string(epsg.Compound) || l.Kind == string(epsg.Vertical)
	switch {
	case q.statePlane && !l.isStatePlane(), q.geographic && !strings.HasPrefix(l.Kind, string(Geographic)):
		return nowhere
	case q.feet && !l.isInFeet(), q.metres && (l.isInFeet() || !isOnGrid):
		return nowhere
	}
	parts := [3]string{l.ID + " " + l.formerName + " " + l.Name + " " + l.Kind, l.Area, l.description}
	whole := squash(plain(strings.Join(parts[:], " ")))
	if slices.ContainsFunc(q.words, func(word string) bool { return !strings.Contains(whole, word) }) {
		return nowhere
	}
	left := slices.Clone(q.words)
	for i, part := range parts {
		own, before := tokensOf(part), strings.Join(left, "")
		if left = slices.DeleteFunc(left, func(word string) bool { return own.find(word, nil) }); len(left) > 0 {
			continue
		} else if found := inName + where(i); found != inDescription || own.find(before, nil) {
			return found
		}
	}
	return scattered
}

var kindOrder = []epsg.SystemKind{epsg.Geographic2D, epsg.Projected, epsg.Geographic3D, epsg.Geocentric, epsg.Vertical, epsg.Compound}

// rank is lower for what is more likely meant.
func (q *query) rank(l *listed, found where) []int {
	datum, grid, _ := strings.Cut(l.Name, " / ")
	usual, extra, placing := rarityOfDatum(l.Name), q.unasked(grid), found
	isNational := slices.Contains(usualGrids, l.code)
	namesDatum := len(q.words) > 0 && q.unasked(datum) == 0
	switch {
	// Who names a country means its grid, whatever that is called.
	case isNational && (found > inName || q.unasked(l.Area) < len(tokensOf(l.Area))):
		usual, extra, placing = 0, 0, inName
	case namesDatum:
		usual = -1
	case grid == "":
		extra = 3
	case found > inName:
		extra = 2
	}
	return []int{
		oneIf(l.Deprecated || l.UnsupportedMethod != ""), int(placing), oneIf(l.Kind == string(epsg.Compound)), extra, usual, oneIf(!isNational), int(found),
		slices.Index(kindOrder, epsg.SystemKind(l.Kind)), oneIf(l.isInFeet()), -int(l.size / 20),
	}
}

func oneIf(condition bool) int { return compareTruths(condition, false) }
