package bind

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// zoneWidth is the place of a zone's number in an easting that starts with it, in metres.
const zoneWidth = 1e6

// zoneInName finds the zone in a registry name or a PROJ string, with its hemisphere where the name has one.
var zoneInName = regexp.MustCompile(`((?:UTM|MGA|AMG|MTM|Gauss-Kruger) zone |\+zone=)(\d+)([NS]\b)?`)

func zoneOf(system *crs.CRS) (zone decode.ZoneID, hasZone bool) {
	found := zoneInName.FindStringSubmatch(system.Name)
	// A name that a definition gives itself says nothing of its other zones.
	if found == nil || system.Kind != crs.Projected || isNamedByDefinition(system) {
		return zone, false
	}
	number, _ := strconv.Atoi(found[2])
	// A southern zone of UTM has a false northing of 10,000 km.
	return decode.ZoneID{Number: number, South: system.Grid().Projection.Parameters().FalseNorthing == 1e7}, true
}

// InZone returns the same reader for another zone of its system.
func (p *Points) InZone(zone decode.ZoneID) (*Points, error) {
	if zone == p.Zone.Own {
		return p, nil
	}
	if p.System.Ground != nil {
		return nil, fmt.Errorf("the factor of the ground coordinates is for zone %d; convert such rows apart", p.Zone.Own.Number)
	}
	name, _, _ := strings.Cut(p.System.Name, " + ")
	found := zoneInName.FindStringSubmatch(name)
	letter := map[bool]string{false: "N", true: "S"}[zone.South]
	renamed := found[1] + strconv.Itoa(zone.Number)
	if found[3] != "" {
		renamed += letter
	} else if isUsersOwn(p.System) {
		name = strings.ReplaceAll(name, " +south", "")
		if zone.South {
			renamed += " +south"
		}
	}
	horizontal, err := crs.Parse(strings.Replace(name, found[0], renamed, 1))
	if err == nil {
		if own, _ := zoneOf(horizontal); own == zone {
			return p.inSystem(horizontal, zone), nil
		}
	}
	return nil, fmt.Errorf("the registry has no zone %d%s like %s; correct the cell, or give such rows their system in a crs column", zone.Number, letter, p.System)
}

// inSystem changes the grid alone. The reader has the heights' surface, unit and sign already.
func (p *Points) inSystem(horizontal *crs.CRS, zone decode.ZoneID) *Points {
	moved := *p
	moved.System, moved.Zone.Own = horizontal, zone
	// An easting that starts with its zone's number starts with the row's own.
	if moved.Axes[0].Offset != 0 {
		moved.Axes[0].Offset = -float64(zone.Number) * zoneWidth
	}
	return &moved
}

// zoneFacts is what the first rows of a column of zones hold.
type zoneFacts struct {
	// others counts the rows in another zone than the system's, farthest is how far off one is, and text counts the cells that are no zone.
	others, farthest, text int
	hasBands, hasS, hasN   bool
}

func (s *scope) bindZone(points *Points) {
	own, hasZones := zoneOf(s.System)
	found := s.zoneColumns()
	if s.unnamed && s.System.Kind == crs.Projected && len(found) == 1 {
		s.use(schemas.RoleZone, found[0], "")
	}
	if !hasZones {
		s.refuseZones(found)
		return
	}
	c := s.only(schemas.RoleZone, found)
	if !c.exists() {
		return
	}
	zone := decode.Zone{Field: s.field(c), Given: own, Own: own, Lenient: !c.isAssigned() && !c.Has(heading.Projection) && c.Rank == 0}
	letters := s.zoneLetters()
	if letters.exists() {
		zone.Letter = s.field(letters)
	}
	facts := s.surveyZones(&zone)
	zone.SIsBand = facts.hasBands || !facts.hasN && !own.South && !c.stated.given
	answers := []schemas.Answer{
		answer("it gives each row's zone", s.assign(s.Side, pairing{schemas.RoleZone, c.index})),
		answer("it is something else", s.assign(s.Side, pairing{schemas.RoleZone, -1})),
	}
	// A bare "Zone" may be one of parking or planning. A survey seldom reaches more than a few zones from its own.
	const neighbouring = 3
	switch {
	case zone.Lenient && facts.others > 0 && (facts.text > 0 || facts.farthest > neighbouring):
		s.ask(schemas.AskZone, c, fmt.Sprintf("it could give each row's zone, in place of the zone %d of %s", own.Number, s.System.ID), answers...)
	case zone.Lenient && facts.others > 0:
		s.warn(schemas.AskZone, c, fmt.Sprintf("it was taken to give each row's zone, in place of the zone %d of %s", own.Number, s.System.ID), answers...)
	case facts.others > 0:
		s.note(schemas.AskZone, "each row is in the zone that %s gives, on the datum of %s", quoted(c), s.System.ID)
	}
	// Where rows name other zones, a blank cell cannot be trusted to mean the system's.
	zone.Lenient = zone.Lenient && facts.others == 0
	if facts.hasS && !facts.hasBands && !c.stated.given {
		s.doubtLetterS(c, zone.SIsBand, own)
	}
	if c.signFrom == schemas.FromUser {
		zone.SIsBand = c.Counting == heading.Forward
	}
	s.use(schemas.RoleZone, c, "")
	letters.roleFrom = schemas.FromHeader
	s.use("zone_letter", letters, "")
	points.Zone = zone
}

func (s *scope) doubtLetterS(c column, isBand bool, own decode.ZoneID) {
	answers := []schemas.Answer{answer("S is south", readAs(c, "south-positive")), answer("S is the band", readAs(c, "north-positive"))}
	if isBand {
		s.warn(schemas.AskZone, c, "the letter S was taken for the band from 32 to 40 degrees north, since "+s.System.ID+" is northern", answers...)
	} else if !own.South {
		s.warn(schemas.AskZone, c, "the letter S was taken for south, not for the band from 32 to 40 degrees north", answers...)
	}
}

// zoneColumns prefers "UTM zone" to a bare "Zone".
func (s *scope) zoneColumns() []column {
	found := s.candidates(schemas.RoleZone)
	isZone := func(text []byte) bool { _, _, isZone := decode.SplitZone(text); return isZone }
	for _, c := range s.columns {
		// Under "UTM" or "UTM_Z", zones can be told from heights by their look.
		isLoose := c.Role == "" || c.role() == schemas.RoleZ && !s.set.is(planeFamily)
		isNamed := c.Has(heading.Projection) || c.Role == "" && strings.HasPrefix(strings.ToLower(c.header), "utm")
		if len(found) == 0 && isLoose && isNamed && !c.declined && !c.isAssigned() && !s.isDeclinedRole(schemas.RoleZone) && s.share(c, isZone) > 0.5 {
			c.Role, c.roleFrom, c.Words = string(schemas.RoleZone), schemas.FromValues, nil
			found = append(found, c)
		}
	}
	found = slices.DeleteFunc(found, func(c column) bool { return !c.isAssigned() && s.set.generation() > 0 })
	found = unlessAll(found, func(c column) bool { return !c.Has(heading.Projection) })
	return slices.DeleteFunc(found, func(c column) bool { return !c.isAssigned() && s.agreementOf(c) == contradicts })
}

func (s *scope) isDeclinedRole(role schemas.Role) bool {
	_, isGiven := s.settings.Columns[sided(s.Side, role)]
	return isGiven
}

func (s *scope) zoneLetters() column {
	isLetter := func(text []byte) bool {
		_, _, isZone := decode.SplitZone(append([]byte("1"), notation.Trim(text)...))
		return isZone && !isNumber(text)
	}
	for _, c := range s.columns {
		isNamed := c.Topic == heading.Band || c.Role == "" && (c.part == heading.NorthSouth || c.part == heading.Hemisphere)
		if isNamed && s.share(c, isLetter) > 0 {
			return c
		}
	}
	return absent
}

func (s *scope) surveyZones(zone *decode.Zone) (facts zoneFacts) {
	for i := range s.sample {
		row := &s.sample[i]
		number, letter, isZone := zone.Parts(row)
		switch {
		case isZone:
			facts.others += oneIf(number != zone.Own.Number)
			facts.farthest = max(facts.farthest, number-zone.Own.Number, zone.Own.Number-number)
			facts.hasS, facts.hasN = facts.hasS || letter == 'S', facts.hasN || letter == 'N'
			facts.hasBands = facts.hasBands || letter >= 'C' && letter != 'N' && letter != 'S'
		case !notation.IsBlank(zone.Text(row)):
			facts.text++
		}
	}
	return facts
}

// refuseZones asks about a column that the user called the zone, where the system has none.
func (s *scope) refuseZones(found []column) {
	for _, c := range found {
		if s.System.Kind == crs.Projected && !s.unnamed && c.isAssigned() {
			s.ask(schemas.AskZone, c, s.System.String()+" has no numbered zones to choose from; give each row its system in a crs column",
				answer("do without it", s.assign(s.Side, pairing{schemas.RoleZone, -1})))
		}
	}
}

// zoneCache gives each row the reader for its zone.
type zoneCache struct {
	points *Points
	byZone map[decode.ZoneID]*Points
}

func newZoneCache(points *Points) zoneCache { return zoneCache{points, map[decode.ZoneID]*Points{}} }

// of returns nil for a row whose zone is faulty.
func (z zoneCache) of(row *schemas.Row) *Points {
	if !z.points.Zone.Present() {
		return z.points
	}
	zone, err := z.points.Zone.Of(row)
	if _, isKnown := z.byZone[zone]; err == nil && !isKnown {
		z.byZone[zone], _ = z.points.InZone(zone)
	}
	return z.byZone[zone]
}
