package route

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
)

// Areas are only boxes, and the box of the conterminous United States covers New
// Brunswick. Their names, as in "Canada - Nova Scotia - east of 63°W", and their
// descriptions, which list countries and provinces, say what the boxes cannot.

func countryAndRegion(area *crs.Area) (country, region string) {
	country, region, _ = strings.Cut(area.Name, " - ")
	if region, _, _ = strings.Cut(region, " - "); strings.HasPrefix(area.Description, country+" including") {
		// "Australia - GDA" is all of it.
		region = ""
	}
	return country, region
}

// abroad reports areas of different countries, neither of which includes the other's.
func abroad(a, b *crs.Area) bool {
	first, _ := countryAndRegion(a)
	second, _ := countryAndRegion(b)
	return first != second && !strings.HasPrefix(first, "World") && !strings.HasPrefix(second, "World") && !mentions(a, second) && !mentions(b, first) && !shareCountry(a, b)
}

// homeOf reports an area in the same country as one system, when the other is only a zone of a continent.
// Such a zone lists some of its countries, but is used in more.
func homeOf(area, system, zone *crs.Area) bool {
	country, _ := countryAndRegion(area)
	own, _ := countryAndRegion(system)
	continent, _ := countryAndRegion(zone)
	return country == own && slices.Contains([]string{"Africa", "Asia", "Europe", "North America", "South America"}, continent)
}

func mentions(area *crs.Area, place string) bool { return strings.Contains(area.Description, place) }

// shareCountry looks at areas that are named for a continent, or for several countries.
func shareCountry(a, b *crs.Area) bool {
	for _, pair := range [2][2]*crs.Area{{a, b}, {b, a}} {
		for sentence := range strings.SplitSeq(pair[0].Description, ". ") {
			country, _, _ := strings.Cut(strings.TrimSuffix(sentence, "."), " - ")
			if mentions(pair[1], country) {
				return true
			}
		}
	}
	return false
}

// neighbours reports different regions of one country, neither of which includes the other.
func neighbours(a, b *crs.Area) bool {
	firstCountry, first := countryAndRegion(a)
	secondCountry, second := countryAndRegion(b)
	return firstCountry == secondCountry && first != "" && second != "" && first != second && !mentions(a, second) && !mentions(b, first)
}

// sameRegion reports areas that are named for the same part of the same country.
func sameRegion(a, b *crs.Area) bool {
	firstCountry, first := countryAndRegion(a)
	secondCountry, second := countryAndRegion(b)
	return firstCountry == secondCountry && first == second && first != ""
}

// compete reports areas that overlap as boxes, but are meant for different ground.
func compete(a, b *crs.Area) bool {
	return a.Overlap(b) > 0 && (abroad(a, b) || neighbours(a, b) && !within(a, b) && !within(b, a))
}

func within(inner, outer *crs.Area) bool { return inner.Overlap(outer) > inner.Size()*(1-1e-9) }

// leavesOut reports an area whose name excludes another that its box takes in, as "Japan excluding northern main province" does "Japan - northern Honshu".
func leavesOut(whole, part *crs.Area) bool {
	_, excluded, _ := strings.Cut(whole.Name, " excluding ")
	country, region := countryAndRegion(part)
	word, _, _ := strings.Cut(excluded, " ")
	return word != "" && strings.HasPrefix(whole.Name, country) && strings.HasPrefix(region, word)
}

// isPartOf goes by the names: "Portugal - mainland - nearshore - Tagus estuary" is one of "Portugal - mainland - nearshore".
func isPartOf(part, whole *crs.Area) bool { return strings.HasPrefix(part.Name, whole.Name+" - ") }
