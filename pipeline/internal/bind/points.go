package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// bindPoints returns nil if it is not known which columns hold the coordinates.
func (d *decision) bindPoints(want *PointsWant) (*Points, coordinateSet) {
	s, earlier := &scope{decision: d, PointsWant: d.asDeclared(want)}, len(d.uses)
	reason, isChosen := s.chooseCoordinates()
	if !isChosen {
		return nil, coordinateSet{}
	}
	points := &Points{Points: decode.Points{System: s.System, Signs: s.System.AxisSigns()}}
	points.AreResults = s.set.generation() > 0
	if s.set.is(sharedFamily) {
		s.bindSharedCell(points)
	}
	switch {
	case s.set.is(referenceFamily):
		s.bindReferences(points)
	case s.System.Kind == crs.Geographic:
		s.bindAngles(points)
	default:
		s.bindAxes(points)
	}
	s.doubtPositions()
	s.doubtGrid()
	s.checkDeclared()
	s.doubtOtherPositions()
	if reason != "" {
		s.note(schemas.AskWhich, "the coordinates are taken from %s, since %s", quoted(s.set.columns...), reason)
		for _, c := range s.set.columns {
			s.because(c, "%s", reason)
		}
	}
	points.Site = s.siteOf(points)
	if !s.set.is(referenceFamily) {
		s.bindZone(points)
	}
	s.bindHistory(points)
	height := absent
	if s.System.Kind == crs.Geocentric {
		points.HeightKind = geodesy.Ellipsoidal
		if s.has(schemas.RoleGeoidHeight) && s.takesGeoid(points.HeightKind) && !s.yieldsToPublished(points.HeightKind) {
			s.bindGeoid(points, absent)
		}
	} else {
		height = s.bindHeight(points)
	}
	s.bindGeometry(points, height)
	points.surface = s.surfaceFor(points.HeightKind)
	s.bindUncertainty(points, height)
	if points.IsGeometry {
		s.doubtMoved(points, height)
	}
	if s.Velocities {
		points.Velocity = s.bindVelocity()
	}
	if s.NeedsEpoch != nil && s.has(schemas.RoleEpoch) && s.NeedsEpoch(points) {
		points.Epoch = s.number(schemas.RoleEpoch, s.find(schemas.RoleEpoch), decode.Plain, crs.Unit{Name: "year", Metres: 1}, "")
	}
	s.own = slices.Clone(s.uses[earlier:])
	s.doubtUnlikeSigmas(height)
	s.doubtMingled(points)
	s.checkRemarks()
	for i := earlier; i < len(s.uses); i++ {
		if u := &s.uses[i]; u.column.Side == "" {
			u.role = sided(s.Side, u.role)
		}
	}
	if s.Side != schemas.RoleFrom {
		s.bindStatements(points)
	}
	return points, s.set
}

// doubtPositions warns where settings that count columns give them the opposite coordinates to their headers.
// Such settings were often made for a file with another order.
func (s *scope) doubtPositions() {
	columns := s.set.columns
	if len(columns) != 2 || !columns[0].isAssigned() || columns[0].ownRole != columns[1].Role {
		return
	}
	setting := "layout"
	if given, isGiven := s.settings.Columns[columns[0].key()]; isGiven {
		if strings.EqualFold(given, columns[0].header) || columns[0].Letter != "" || columns[0].stated.given {
			return
		}
		setting = "numbering of the columns"
	}
	s.raise(finding{
		code: schemas.AskAxisOrder, severity: schemas.Doubt, about: columns,
		text: fmt.Sprintf("the %s and the header give these in opposite orders, and the %[1]s was followed", setting),
		answers: []schemas.Answer{
			answer("the header is right", s.assignSet(coordinateSet{family: s.set.family, columns: []column{columns[1], columns[0]}})),
			answer("the "+setting+" is right", s.assignSet(s.set)),
		},
	})
}

// bindSharedCell takes a bare pair as latitude first, or easting first, unless the header says. checkPlaces looks into that.
func (s *scope) bindSharedCell(points *Points) {
	c := s.set.columns[0]
	points.Shared = decode.SharedCell{Field: s.field(c), NorthFirst: c.Order == "ne" || c.Order == "" && s.System.Kind == crs.Geographic}
	if !s.unnamed && s.System.Height == geodesy.NoHeight {
		points.Shared.Code, _ = crs.ParseCode(s.System.ID)
	}
	points.Shared.Zone, _ = zoneOf(s.System)
	points.Shared.HasHeight = s.System.Kind == crs.Geocentric
}

// bindAxes binds eastings and northings, or X, Y and Z.
func (s *scope) bindAxes(points *Points) {
	columns := s.set.columns
	if s.set.is(sharedFamily) {
		columns = slices.Repeat(columns, len(familyOf(s.System.Kind)))
	}
	for axis, c := range columns {
		c = s.likePartner(c, columns[oneIf(axis == 0)], s.settings.Unit, s.System.Unit)
		points.Axes[axis] = s.length(c.role(), c, s.settings.Unit, s.System.Unit)
		points.AxisColumns[axis] = []int{c.index}
		s.checkDirection(c, axis, points)
		if s.System.Kind != crs.Geocentric && points.Signs[axis] > 0 && c.Counting != heading.Backward {
			points.Axes[axis].Directed = [...]schemas.Unit{notation.MetresEast, notation.MetresNorth}[axis]
		}
	}
	if s.System.Kind != crs.Projected || s.unnamed {
		return
	}
	if !s.settings.NoAreaCheck && !s.set.is(sharedFamily) {
		points.Least = [2]float64{s.leastLike(&points.Axes[0]), s.leastLike(&points.Axes[1])}
	}
	if zone, hasZone := zoneOf(s.System); columns[0].stated.hasZonePrefix && hasZone && s.System.Projection.Parameters().FalseEasting < zoneWidth {
		points.Axes[0].Offset = -float64(zone.Number) * zoneWidth
	}
	if !s.set.is(sharedFamily) {
		s.bindSquare(points)
	}
}

// checkDirection follows the user's word on which way an axis counts, and warns of a header that differs from the system.
func (s *scope) checkDirection(c column, axis int, points *Points) {
	switch {
	case c.signFrom == schemas.FromUser:
		points.Signs[axis] = float64(1 - 2*oneIf(c.Counting == heading.Backward))
	case axis == 2 && points.Signs[axis] < 0 && c.Counting != heading.Backward && c.generation == 0 && c.header != c.Role && !c.stated.given:
		s.warn(schemas.AskSign, c, "it was read as a depth, as the system counts", answer("it counts up", readAs(c, "up-positive")),
			answer("that is right", readAs(c, "down-positive")))
	case c.Counting == heading.Backward && points.Signs[axis] > 0 && !c.stated.given && !s.unnamed:
		backward := [3]string{"west", "south", "down"}[axis]
		s.warn(schemas.AskSign, c, "the header says that it counts "+backward+", but it was read as the system counts, the other way",
			answer("it counts "+backward, readAs(c, backward+"-positive")), answer("that is right", readAs(c, asIs)))
	}
}
