package columns

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// HeightUse says what a command does with the heights of a system that has no height axis.
type HeightUse uint8

// The uses. Each needs the height to be ellipsoidal.
const (
	// HeightIgnored leaves the column unread.
	HeightIgnored HeightUse = iota
	// HeightIfPossible goes without a height that is orthometric and has no geoid height.
	HeightIfPossible
	// HeightNeeded asks about such a height.
	HeightNeeded
)

// Points reads positions and their uncertainty from rows. It is safe for concurrent use.
type Points struct {
	// System is the one given, less its vertical system where geoid heights in the table stand in for that.
	System *crs.CRS

	lon, lat       Angle
	axes           [3]Number
	geoid, epoch   Number
	signs          geodesy.Vector
	heightKind     geodesy.HeightKind
	heightColumn   int
	heightOnGeoid  bool
	uncertainty    *uncertainty
	hasUncertainty bool
}

// Points binds the columns of a point in the system. With needsEllipsoidal, a
// geoid_height column makes the heights of a compound system ellipsoidal.
func (b *Binder) Points(system *crs.CRS, use HeightUse, needsEllipsoidal bool) (*Points, error) {
	set, err := b.chooseCoordinates(system)
	if err != nil {
		return nil, err
	}
	p := &Points{System: system, signs: system.AxisSigns(), heightColumn: -1}
	if system.Kind == crs.Geographic {
		err = p.bindAngles(b, set)
	} else {
		for axis, c := range set {
			var axisErr error
			p.axes[axis], axisErr = b.length(c.Role, c, b.options.Unit, system.Unit)
			err = cmp.Or(err, axisErr)
		}
	}
	if system.Kind == crs.Geocentric {
		p.heightKind = geodesy.Ellipsoidal
	} else if err == nil {
		err = p.bindHeight(b, use, needsEllipsoidal)
	}
	if err == nil {
		p.uncertainty, err = b.uncertainty(system, set, p.heightKind != geodesy.NoHeight)
	}
	if err != nil {
		return nil, err
	}
	p.hasUncertainty = p.uncertainty.present()
	return p, nil
}

func (p *Points) bindAngles(b *Binder, set coordinates) error {
	var latErr, lonErr error
	b.adoptAngleParts(set[1], set[0])
	p.lat, latErr = b.coordinateAngle(schemas.RoleLat, set[1], schemas.Latitude)
	p.lon, lonErr = b.coordinateAngle(schemas.RoleLon, set[0], schemas.Longitude)
	if b.warnIfPacked(&p.lat, &p.lon); p.System.Grads && p.lat.format.Form == "" {
		b.Note("the registry gives %s in grads, but the angles were read as degrees; if they are grads, use --angles grads", p.System.ID)
	}
	return cmp.Or(latErr, lonErr)
}

func (p *Points) bindHeight(b *Binder, use HeightUse, needsEllipsoidal bool) error {
	system := p.System
	c, err := b.chooseHeight(system)
	if p.heightColumn = c.index; use == HeightIgnored && system.Height == geodesy.NoHeight {
		return nil
	}
	if err != nil || c.index < 0 {
		return err
	}
	hasGeoid := b.Has(schemas.RoleGeoidHeight)
	p.heightKind = geodesy.Ellipsoidal
	switch {
	case system.Height == geodesy.Orthometric && c.Ellipsoidal:
		return fmt.Errorf("%s is an ellipsoidal height, but %s has heights above the geoid; give --from a system with no vertical part, or choose another column with --columns height=HEADER", b.describe(c), system)
	case system.Height == geodesy.Orthometric && (!hasGeoid || !needsEllipsoidal):
		if p.heightKind = geodesy.Orthometric; hasGeoid && use != HeightIgnored {
			b.Note("the geoid_height column is not used, since the results have heights above the geoid too")
		}
	case hasGeoid && !c.Ellipsoidal && (c.Orthometric || system.Height != geodesy.Ellipsoidal):
		p.heightOnGeoid = true
		b.Note("the ellipsoidal height is taken as %q plus the geoid height", b.table.Header[c.index])
	case c.Orthometric && use == HeightNeeded:
		return fmt.Errorf("%s is a height above the geoid, but an ellipsoidal height is needed; add a geoid_height column, "+
			"give --geoid FILE, or name the vertical system too, as in EPSG:27700+5701", b.describe(c))
	case c.Orthometric:
		p.heightKind = geodesy.NoHeight
		if use == HeightIfPossible {
			b.Note("%q is a height above the geoid and there is no geoid_height column, so results that need an ellipsoidal height are blank", b.table.Header[c.index])
		}
		return nil
	case system.Height == geodesy.NoHeight && system.Kind != crs.Local:
		b.Note("%s has no height axis, so %q is taken as the ellipsoidal height", system.ID, b.table.Header[c.index])
	}
	if p.axes[2], err = b.length(schemas.RoleHeight, c, b.heightUnit(), system.HeightUnit); err != nil || !p.heightOnGeoid {
		return err
	}
	if system.Height == geodesy.Orthometric {
		p.System = system.Horizontal()
	}
	if c, err = b.find(schemas.RoleGeoidHeight); err == nil {
		p.geoid, err = b.length(schemas.RoleGeoidHeight, c, b.heightUnit(), system.HeightUnit)
	}
	return err
}

// BindEpoch makes Read take each point's epoch from its column, if the table has one.
func (p *Points) BindEpoch(b *Binder) error {
	c, err := b.find(schemas.RoleEpoch)
	if err == nil {
		p.epoch, err = b.number(schemas.RoleEpoch, c, plain, crs.Unit{Name: "year", Metres: 1})
	}
	return err
}

// HasHeight reports whether Read can give a height.
func (p *Points) HasHeight() bool { return p.heightKind != geodesy.NoHeight }

// Unit is that of the eastings, if it has a name and is not the metre.
func (p *Points) Unit() schemas.Unit {
	for name, unit := range lengthUnits {
		if unit.Metres == p.axes[0].unit && name != schemas.Metre {
			return name
		}
	}
	return ""
}

// HeightKind is the kind of the heights that Read gives.
func (p *Points) HeightKind() geodesy.HeightKind { return p.heightKind }

// HasUncertainty reports whether Read can give a covariance.
func (p *Points) HasUncertainty() bool { return p.hasUncertainty }

// Read sets the point from a row, in the units and axes of package geodesy.
func (p *Points) Read(row *schemas.Row, point *geodesy.Point) (err error) {
	point.Reset()
	if err := p.readPosition(row, point); err != nil {
		return err
	}
	if p.epoch.Present() {
		if point.Epoch, err = p.epoch.readEpoch(row); err != nil {
			return err
		}
	}
	if p.hasUncertainty {
		return p.uncertainty.read(row, point)
	}
	return nil
}

func (p *Points) readPosition(row *schemas.Row, point *geodesy.Point) error {
	if p.lat.Present() {
		lat, err := p.lat.Require(row)
		if err != nil {
			return err
		}
		lon, err := p.lon.Require(row)
		if err != nil {
			return err
		}
		point.Coord[0], point.Coord[1] = float64((lon + p.System.PrimeMeridian).Signed()), float64(lat)
	} else {
		for axis := range 2 {
			value, err := p.axes[axis].Require(row)
			if err != nil {
				return err
			}
			point.Coord[axis] = value * p.signs[axis]
		}
	}
	if p.heightKind == geodesy.NoHeight {
		return nil
	}
	return p.readHeight(row, point)
}

var errHeightRange = errors.New("no surveyed height is that far from the Earth's surface; check the cell and its unit")

// The deepest that a height can be, and the highest: beyond a geostationary orbit.
const lowestHeight, highestHeight = -1e6, 1e8

func (p *Points) readHeight(row *schemas.Row, point *geodesy.Point) (err error) {
	if p.System.Kind == crs.Geocentric {
		point.Height = geodesy.Ellipsoidal
		point.Coord[2], err = p.axes[2].Require(row)
		return err
	}
	height, known, err := p.axes[2].Read(row)
	if !known {
		return err
	}
	if height *= p.signs[2]; height < lowestHeight || height > highestHeight {
		return p.axes[2].Fault(row, errHeightRange)
	}
	if p.heightOnGeoid {
		geoid, known, err := p.geoid.Read(row)
		if !known {
			point.Warn("the geoid height is blank, so the ellipsoidal height is unknown")
			return err
		}
		height += geoid
	}
	point.Coord[2], point.Height = height, p.heightKind
	return nil
}

// GeoidHeight is what Read added to the row's height, in metres.
func (p *Points) GeoidHeight(row *schemas.Row) float64 {
	// Read has reported any fault in the cell.
	geoid, _, _ := p.geoid.Read(row)
	return geoid
}

// Blame names the row's coordinates in an error that a step found.
func (p *Points) Blame(row *schemas.Row, cause error) error {
	fault := &CellError{Cause: cause}
	for _, field := range []Field{p.lat.Field, p.lon.Field, p.axes[0].Field, p.axes[1].Field} {
		if !field.Present() {
			continue
		}
		if fault.Column != "" {
			fault.Column, fault.Value = fault.Column+", ", fault.Value+", "
		}
		fault.Column, fault.Value = fault.Column+field.header, fault.Value+shorten(string(field.Text(row)))
	}
	return fault
}

// Sources lists the columns that results can replace.
type Sources struct {
	// Axes has the columns of each coordinate, east or X first, with the main one first in each.
	Axes [3][]int
	// Uncertainty leaves out the height's own sigma, which is in HeightSigma.
	Uncertainty, HeightSigma []int
}

// Sources returns the columns from which points are read.
func (p *Points) Sources() (sources Sources) {
	for axis, fields := range [][]Field{append(p.lon.fields(), p.axes[0].Field), append(p.lat.fields(), p.axes[1].Field), {p.axes[2].Field}} {
		for _, field := range fields {
			if field.Present() {
				sources.Axes[axis] = append(sources.Axes[axis], field.Index())
			}
		}
	}
	if sources.Axes[2] == nil && p.heightColumn >= 0 {
		sources.Axes[2] = []int{p.heightColumn}
	}
	sources.Uncertainty, sources.HeightSigma = p.uncertainty.columns, p.uncertainty.heightColumns
	return sources
}
