package bind

import (
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// mistake is another way to read the same columns.
type mistake struct {
	schemas.Answer
	// fix ends the sentence "but they lie inside it".
	fix      string
	isOfUnit bool
	// isLastResort marks one that is offered only where no likelier one explains the points.
	isLastResort bool
}

func (s *scope) mistakes(points *Points) []mistake {
	if s.set.is(referenceFamily) {
		return nil
	}
	swap := mistake{Answer: s.swapped(points)}
	switch s.System.Kind {
	case crs.Geographic:
		return s.mistakesInAngles(points, swap)
	case crs.Geocentric:
		return s.mistakesInUnit(points)
	}
	swap.fix = "with easting and northing swapped"
	return slices.Concat([]mistake{swap}, s.mistakesInZone(points), s.mistakesInUnit(points))
}

func (s *scope) mistakesInAngles(points *Points, swap mistake) []mistake {
	lon, lat := s.set.columns[0], s.set.columns[len(s.set.columns)-1]
	swap.fix = "with latitude and longitude swapped"
	negate := mistake{Answer: answer("the longitudes are positive west", set("west_positive", "true")), fix: "with the sign of longitude changed"}
	switch {
	case points.Lon.Format.Negated && lon.Counting == heading.Unstated:
		negate.Answer = answer("the longitudes are positive east", set("west_positive", "false"))
	case points.Lon.Format.Negated:
		negate.Answer = answer("the longitudes are positive east", readAs(lon, eastPositive))
	}
	both := mistake{
		Answer: answer(swap.Meaning+", and "+negate.Meaning, mergeSettings(swap.Settings, negate.Settings)...),
		fix:    "with latitude and longitude swapped and the sign of longitude changed", isLastResort: true,
	}
	mistakes := []mistake{negate, swap, both}
	if points.Lat.Format.Form == "" {
		mistakes = append(mistakes, mistake{Answer: nmeaAnswer, fix: "as degrees and minutes run together", isLastResort: true})
	}
	if !s.set.is(sharedFamily) && !points.Lat.Format.Negated {
		south := answer("the latitudes are positive south", readAs(lat, "south-positive"))
		southWest := answer("they are positive south and west", mergeSettings(south.Settings, negate.Settings)...)
		mistakes = append(mistakes,
			mistake{Answer: south, fix: "with the sign of latitude changed", isLastResort: true},
			mistake{Answer: southWest, fix: "with both signs changed", isLastResort: true})
	}
	return mistakes
}

// swapped gives each coordinate the other's column, or the other's place in a shared cell.
func (s *scope) swapped(points *Points) schemas.Answer {
	const meaning = "they are the other way round"
	first := s.set.columns[0]
	switch {
	case s.set.is(sharedFamily) && points.Shared.NorthFirst:
		return answer("the east coordinate comes first", readAs(first, eastFirst))
	case s.set.is(sharedFamily):
		return answer("the north coordinate comes first", readAs(first, northFirst))
	case s.settings.Layout != "" && len(s.settings.Columns) == 0:
		return answer(meaning, set("layout", strings.NewReplacer("n", "e", "e", "n", "b", "l", "l", "b").Replace(strings.ToLower(s.settings.Layout))))
	}
	roles := familyOf(s.System.Kind)
	crossed := s.assignSet(coordinateSet{family: roles[:2], columns: []column{s.set.columns[1], first}})
	if s.set.is(planeFamily) {
		return answer("X is north", crossed)
	}
	return answer(meaning, crossed)
}

func isBarePair(text []byte) bool {
	position, isPosition := notation.SplitPosition(text)
	return isPosition && position.Order == notation.BarePair
}

func (s *scope) mistakesInUnit(points *Points) (mistakes []mistake) {
	units, fix := []schemas.Unit{schemas.USFoot, schemas.InternationalFoot}, "if the coordinates are feet, not metres"
	if isSomeFoot(points.Axes[0].Unit) {
		units, fix = []schemas.Unit{schemas.Metre}, "if the coordinates are metres, not feet"
	}
	names := map[schemas.Unit]string{schemas.USFoot: "US survey feet", schemas.InternationalFoot: "international feet", schemas.Metre: "metres"}
	for _, unit := range units {
		a := answer("they are "+names[unit], set("unit", string(unit)))
		// The setting is only for the columns whose headers name no unit.
		if s.set.columns[0].Unit != "" {
			a = s.vouchForSet(a.Meaning, string(unit))
		}
		mistakes = append(mistakes, mistake{Answer: a, fix: fix, isOfUnit: true})
	}
	return mistakes
}

// mistakesInZone looks for eastings that start with a zone's number which the system does not expect, or lack one that it does.
func (s *scope) mistakesInZone(points *Points) []mistake {
	own := s.System.Projection.Parameters()
	_, hasZone := zoneOf(s.System)
	if !hasZone || s.set.is(sharedFamily) {
		return nil
	}
	fix := "if the eastings start with the zone's number"
	if own.FalseEasting > zoneWidth {
		fix = "if the eastings start with another zone's number, or with none"
	}
	var mistakes []mistake
	prefix := s.commonestPrefix(points)
	for _, system := range s.systemsWithPrefix(prefix) {
		other := system.Projection.Parameters()
		isSameZone := other.Lon0 == own.Lon0 && other.FalseNorthing == own.FalseNorthing
		if other.Scale == own.Scale && system.Unit == s.System.Unit && (isSameZone || own.FalseEasting > zoneWidth && prefix > 0) && len(mistakes) < 2 {
			mistakes = append(mistakes, mistake{Answer: answer("they are in "+system.Name, set(s.SystemKey, system.ID)), fix: fix})
		}
	}
	if mistakes == nil && own.FalseEasting < zoneWidth {
		mistakes = []mistake{{Answer: answer("they start with the zone's number", readAs(s.set.columns[0], zonePrefix)), fix: fix}}
	}
	return mistakes
}

// commonestPrefix is the number of millions that most of the first eastings have.
func (s *scope) commonestPrefix(points *Points) (commonest int) {
	counts := map[int]int{}
	for _, row := range s.sample {
		if easting, known, _ := points.Axes[0].Read(&row); known {
			prefix := int(math.Min(math.Abs(easting)/zoneWidth, math.MaxInt16))
			if counts[prefix]++; counts[prefix] > counts[commonest] {
				commonest = prefix
			}
		}
	}
	return commonest
}

// systemsWithPrefix lists the other grids on the datum whose false easting has that many millions.
func (s *scope) systemsWithPrefix(prefix int) (systems []*crs.CRS) {
	own := s.System
	if s.SystemKey == "" || own.Height != geodesy.NoHeight || prefix == int(own.Projection.Parameters().FalseEasting/zoneWidth) {
		return nil
	}
	for _, entry := range crs.Search(datumName(own), "projected") {
		if entry.Deprecated || !strings.HasPrefix(entry.Name, datumName(own)+" / ") || !strings.Contains(entry.Name, "zone") && !strings.Contains(entry.Name, " CM ") {
			continue
		}
		if system, err := crs.Parse(entry.ID); err == nil && int(system.Projection.Parameters().FalseEasting/zoneWidth) == prefix {
			systems = append(systems, system)
		}
	}
	return systems
}
