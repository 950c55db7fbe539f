package decode

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Points reads positions and their uncertainty from rows.
type Points struct {
	System *crs.CRS
	// Lon and Lat serve a geographic system, and the first two Axes any other. The third is the height or Z.
	Lon, Lat Angle
	Axes     [3]Number
	// Signs are the system's, which turn its axes east, north and up.
	Signs geodesy.Vector
	// Least is the size below which an easting or a northing is unlike the rest of the table's.
	Least [2]float64
	Site  Site
	// Shared is present when those all read parts of one cell.
	Shared SharedCell
	// Reference is present when a grid reference takes their place, or gives their square.
	Reference Reference
	// Check is present when one repeats them.
	Check Reference
	// IsGeometry reports coordinates that are a feature's point, and no cells that a user could correct.
	IsGeometry bool

	// HeightKind is that of the table's heights.
	HeightKind geodesy.HeightKind
	// appliesGeoid gives the points the other kind.
	appliesGeoid      bool
	Geoid, GeoidSigma Number
	Epoch             Number
	// Velocity is nil unless the points are to be moved by their own.
	Velocity *Velocity
	Zone     Zone
	// Statements are columns in which each row names its system or its unit.
	Statements []*Statement
	// History is nil unless the coordinates are this program's results.
	History *History
	// Uncertainty is nil when the table has none.
	Uncertainty *Uncertainty
}

// SharedCell is a column that holds both coordinates, and perhaps the height.
type SharedCell struct {
	Field
	// NorthFirst is the order of a bare pair.
	NorthFirst bool
	// HasHeight reports that the height is read from it too.
	HasHeight bool
	// Code is the system's in the EPSG registry, or 0.
	Code int
	// Zone is the system's, if it has one.
	Zone ZoneID
}

// checkZone rejects a position that starts with another zone than the system's. Its S may be a band or a hemisphere.
func (s *SharedCell) checkZone(row *schemas.Row, text []byte) error {
	number, letter, _ := SplitZone(text)
	if number == s.Zone.Number && (letter == 'S' || s.Zone.South == (letter < 'N')) {
		return nil
	}
	return s.Fault(row, errors.New("its zone is not the system's; check the system, or give the zone a column of its own"))
}

// HasHeight reports whether Read can give a height.
func (p *Points) HasHeight() bool { return p.HeightKind != geodesy.NoHeight }

// Giving returns a reader that applies the geoid heights, if that is needed to give that kind of height.
// It then gives geocentric points as geographic ones, since only those have a height.
func (p *Points) Giving(kind geodesy.HeightKind) *Points {
	own := *p
	own.appliesGeoid = p.Geoid.Present() && kind != p.HeightKind
	return &own
}

// HasUncertainty reports whether Read can give a covariance.
func (p *Points) HasUncertainty() bool { return p.Uncertainty != nil }

// Unit is that of the eastings, if it has a name and is not the metre.
func (p *Points) Unit() schemas.Unit { return nameOfUnit(p.Axes[0].Unit) }

// HeightUnit is the same for the heights.
func (p *Points) HeightUnit() schemas.Unit { return nameOfUnit(p.Axes[2].Unit) }

func nameOfUnit(metres float64) schemas.Unit {
	for name, unit := range LengthUnits {
		if unit.Metres == metres && name != schemas.Metre {
			return name
		}
	}
	return ""
}

// Read sets the point from a row, in the units and axes of package geodesy.
func (p *Points) Read(row *schemas.Row, point *geodesy.Point) (err error) {
	point.Reset()
	err = p.ReadPosition(row, point)
	switch {
	case err != nil && p.History != nil:
		return p.History.explain(row, err)
	case err != nil:
		return err
	case p.History != nil:
		if err := p.History.checkRow(row); err != nil {
			return err
		}
		p.History.read(row, p.System, point)
	}
	if p.Check.Present() {
		p.Check.check(row, point)
	}
	for _, statement := range p.Statements {
		statement.check(row)
	}
	if p.Epoch.Present() {
		if point.Epoch, err = p.Epoch.ReadEpoch(row); err != nil {
			return err
		}
	}
	if p.Velocity != nil {
		if err := p.Velocity.read(row, &point.Velocity); err != nil {
			return err
		}
	}
	if p.Uncertainty != nil {
		err = p.Uncertainty.read(row, p.System, point)
	}
	if err != nil || !p.appliesGeoid {
		return err
	}
	if p.System.Kind == crs.Geocentric {
		if err := p.System.ToGeographic().Apply(point); err != nil {
			return p.Blame(row, err)
		}
		err = p.applyGeoid(row, point)
	}
	if err != nil || !p.GeoidSigma.Present() {
		return err
	}
	return p.addGeoidSigma(row, point)
}

func (p *Points) addGeoidSigma(row *schemas.Row, point *geodesy.Point) error {
	sigma, known, err := p.GeoidSigma.ReadSigma(row)
	switch {
	case point.Known&geodesy.KnownVertical == 0:
	case known:
		point.Cov[2][2] += sigma * sigma
	default:
		point.Warn("the geoid height has no sigma, so the height's leaves it out")
	}
	return err
}

// ReadPosition sets the coordinates of an empty point.
func (p *Points) ReadPosition(row *schemas.Row, point *geodesy.Point) error {
	if p.Zone.Present() {
		if err := p.Zone.check(row); err != nil {
			return err
		}
	}
	if p.IsGeometry {
		if err := p.lacksPoint(row); err != nil {
			return err
		}
	}
	switch {
	case p.Shared.Present():
		return p.readShared(row, point)
	case p.Reference.Present():
		return p.readReferenced(row, point)
	case p.Lat.Present():
		return p.readCells(row, p.Lon.cell(row), p.Lat.cell(row), p.Axes[2].cell(row), point)
	}
	return p.readCells(row, p.Axes[0].cell(row), p.Axes[1].cell(row), p.Axes[2].cell(row), point)
}

var errNoPoint = errors.New("the feature has no single point to convert; give it one in a GIS")

// lacksPoint goes by the first coordinate, which says what else the geometry is.
func (p *Points) lacksPoint(row *schemas.Row) error {
	first := cmp.Or(p.Lon.Field, p.Axes[0].Field)
	if cell := first.cell(row); cell.Kind != schemas.Number {
		return &CellError{Column: "geometry", Value: string(cell.Text), Cause: errNoPoint}
	}
	return nil
}

var errNoPosition = errors.New("not a position; write both coordinates, as in 46.5, -66.5 or POINT (-66.5 46.5)")

func (p *Points) readShared(row *schemas.Row, point *geodesy.Point) error {
	text := p.Shared.cell(row).Text
	position, isPosition := notation.SplitPosition(text)
	switch {
	case notation.IsBlank(text):
		return p.Shared.Fault(row, notation.ErrBlank)
	case !isPosition:
		return p.Shared.Fault(row, errNoPosition)
	case position.SRID != 0 && p.Shared.Code != 0 && position.SRID != p.Shared.Code:
		row.Doubt(fmt.Sprintf("%s says EPSG:%d, but the point was read in %s", p.Shared.Header, position.SRID, p.System.ID))
	}
	if position.Zone != nil {
		if err := p.Shared.checkZone(row, position.Zone); err != nil {
			return err
		}
	}
	east, north := schemas.Cell{Text: position.Parts[0]}, schemas.Cell{Text: position.Parts[1]}
	if position.Order == notation.NorthFirst || position.Order == notation.BarePair && p.Shared.NorthFirst {
		east, north = north, east
	}
	if p.Shared.HasHeight {
		return p.readCells(row, &east, &north, &schemas.Cell{Text: position.Parts[2]}, point)
	}
	return p.readCells(row, &east, &north, p.Axes[2].cell(row), point)
}

func (p *Points) readCells(row *schemas.Row, east, north, up *schemas.Cell, point *geodesy.Point) error {
	err := p.readPair(row, east, north, point)
	if err != nil && p.Lat.Present() || err == nil && p.Site.Far != 0 && p.Site.squaredOffset(point) > p.Site.Far {
		err = p.checkOrder(row, east, north, point, err)
	}
	if err != nil || p.HeightKind == geodesy.NoHeight {
		return err
	}
	return p.readHeight(row, up, point)
}

const fewerDigits = " has fewer digits than in the other rows; check that the row is a point, is whole, and has not moved along"

func (p *Points) readPair(row *schemas.Row, east, north *schemas.Cell, point *geodesy.Point) error {
	if p.Lat.Present() {
		return p.readAngles(row, east, north, point)
	}
	for axis, cell := range [2]*schemas.Cell{east, north} {
		value, known, err := p.Axes[axis].parse(row, cell)
		if !known {
			return p.Axes[axis].required(row, err)
		}
		if math.Abs(value) < p.Least[axis] {
			row.Doubt(p.Axes[axis].Header + fewerDigits)
		}
		point.Coord[axis] = value * p.Signs[axis]
	}
	return nil
}

var errUnlikeAngles = errors.New("only one of the two has its degrees and minutes run together, and lost leading " +
	"zeros are never guessed; put spaces between the parts, or say that the angles are NMEA's")

func (p *Points) readAngles(row *schemas.Row, east, north *schemas.Cell, point *geodesy.Point) error {
	lat, latSpelling, known, err := p.Lat.parse(row, north)
	if !known {
		return p.Lat.required(row, err)
	}
	lon, lonSpelling, known, err := p.Lon.parse(row, east)
	if !known {
		return p.Lon.required(row, err)
	}
	if (latSpelling^lonSpelling)&notation.RunMinutes != 0 && (latSpelling|lonSpelling)&notation.Parted == 0 {
		return p.Blame(row, errUnlikeAngles)
	}
	point.Coord[0], point.Coord[1] = float64((lon + p.System.PrimeMeridian).Signed()), float64(lat)
	return nil
}

var errHeightRange = errors.New("no surveyed height is that far from the Earth's surface; check the cell and its unit")

// The deepest that a height can be, and the highest: beyond a geostationary orbit.
const lowestHeight, highestHeight = -1e6, 1e8

func (p *Points) readHeight(row *schemas.Row, cell *schemas.Cell, point *geodesy.Point) error {
	height, known, err := p.Axes[2].parse(row, cell)
	switch {
	case p.System.Kind == crs.Geocentric && !known:
		return p.Axes[2].required(row, err)
	case p.System.Kind == crs.Geocentric:
		point.Coord[2], point.Height = height, geodesy.Ellipsoidal
		return nil
	case !known:
		return err
	}
	height *= p.Signs[2]
	if height < lowestHeight || height > highestHeight {
		return p.Axes[2].Fault(row, errHeightRange)
	}
	point.Coord[2], point.Height = height, p.HeightKind
	if p.appliesGeoid {
		return p.applyGeoid(row, point)
	}
	return nil
}

func (p *Points) applyGeoid(row *schemas.Row, point *geodesy.Point) error {
	geoid, known, err := p.Geoid.Read(row)
	switch {
	case !known && point.Height == geodesy.Ellipsoidal:
		point.Warn("the geoid height is blank, so the height above the geoid is unknown")
	case !known:
		point.Warn("the geoid height is blank, so the ellipsoidal height is unknown")
	case point.Height == geodesy.Ellipsoidal:
		point.Coord[2], point.Height = point.Coord[2]-geoid, geodesy.Orthometric
	default:
		point.Coord[2], point.Height = point.Coord[2]+geoid, geodesy.Ellipsoidal
	}
	if !known {
		point.Coord[2], point.Height, point.Known = 0, geodesy.NoHeight, point.Known&geodesy.KnownHorizontal
	}
	return err
}

// GeoidHeight is the row's, in metres. Where the row is good but that cell is not, it is unknown.
func (p *Points) GeoidHeight(row *schemas.Row) (metres float64, known bool) {
	metres, known, _ = p.Geoid.Read(row)
	return metres, known
}

// Blame names the row's coordinates in an error that a step found.
func (p *Points) Blame(row *schemas.Row, cause error) error {
	fault := &CellError{Cause: cause}
	for _, field := range slices.Compact([]Field{p.Lat.Field, p.Lon.Field, p.Reference.Field, p.Axes[0].Field, p.Axes[1].Field}) {
		if !field.Present() {
			continue
		}
		if fault.Column != "" {
			fault.Column, fault.Value = fault.Column+", ", fault.Value+", "
		}
		fault.Column, fault.Value = fault.Column+field.Header, fault.Value+Shorten(string(field.Text(row)))
	}
	return fault
}
