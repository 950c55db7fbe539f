// Package crs describes coordinate reference systems, and finds them by EPSG
// code, by name, or from WKT or a PROJ string.
package crs

import (
	"cmp"
	"math"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// Kind is the form of a system's coordinates.
type Kind string

// The kinds of system. A local system is a bare plane with no tie to the Earth.
const (
	Geographic Kind = "geographic"
	Projected  Kind = "projected"
	Geocentric Kind = "geocentric"
	Local      Kind = "local"
)

// Unit is a unit of length.
type Unit struct {
	Name   string
	Metres float64
}

const wgs84Code = 6326

var metre = Unit{"metre", 1}

// Datum ties an ellipsoid to the Earth.
type Datum struct {
	// Code is the EPSG code, or 0 for an unlisted datum and for a PROJ string that gives only an ellipsoid.
	Code      int
	Name      string
	Ellipsoid geodesy.Ellipsoid
	// ToWGS84 is the transformation that the definition gave, as with +towgs84.
	ToWGS84 *datum.Parameters
	// Unlisted reports a datum whose name the registry does not know. It is no other, whatever its ellipsoid.
	Unlisted bool
}

// IsWGS84 reports that datum as a whole, and not one of its realisations.
func (d *Datum) IsWGS84() bool { return d.Code == wgs84Code }

// Is reports two datums between which nothing is to be done.
func (d *Datum) Is(other *Datum) bool {
	if d.Unlisted != other.Unlisted || d.Unlisted && datumKey(d.Name) != datumKey(other.Name) {
		return false
	}
	return d.Code == other.Code && SameEllipsoid(d.Ellipsoid, other.Ellipsoid)
}

// Vertical is a system of heights above, or depths below, a level surface.
type Vertical struct {
	// Datum is the EPSG code of the vertical datum, or 0 when only a geoid file defines it.
	Datum int
	Name  string
	Down  bool
}

// CRS is a coordinate reference system. Treat it as immutable.
type CRS struct {
	// ID is the text that Parse accepts for this system, unless that is WKT: see Definition.
	ID, Name string
	// Source is the file, the WKT or Esri's code that the system was given as, if it was.
	Source string
	// Remark says what in that definition was set aside, and Doubt how it contradicts itself.
	Remark, Doubt string
	definition    string
	// FormerName is one that the registry has since changed. Parse accepts it still.
	FormerName string
	Kind       Kind
	Datum      Datum
	Area       Area
	Deprecated bool

	// PrimeMeridian is east of Greenwich. The system's longitudes count from it.
	PrimeMeridian geodesy.Angle
	// Grads reports that the registry gives this system's angles in grads.
	Grads      bool
	Projection *projection.Projection
	// Ground is set where the coordinates are scaled from a grid's. The Projection gives them so.
	Ground *Ground
	// Unit is that of eastings and northings, and of X, Y and Z.
	Unit Unit
	// Westing and Southing report a grid axis that runs the other way.
	Westing, Southing bool
	// XNorth reports a grid whose north-south axis the registry calls X, as in Japan and Germany.
	XNorth bool
	// northFirst reports that that axis comes first in its definition.
	northFirst bool

	// Height is the kind of the system's third axis; NoHeight in two dimensions.
	Height     geodesy.HeightKind
	HeightUnit Unit
	Vertical   Vertical
}

// String gives the identifier and the name, and says which definition is the registry's system.
func (c *CRS) String() string {
	text := c.ID
	if c.Name != c.ID && !strings.HasPrefix(c.ID, unnamedSource) {
		text = strings.TrimSpace(text + " (" + c.Name + ")")
	}
	if c.Source != "" && c.Grid().IsListed() {
		text += " from " + c.Source
	}
	return text
}

// Definition is a text that Parse accepts for this system, with no need of a file.
func (c *CRS) Definition() string { return cmp.Or(c.definition, c.ID) }

// IsNorthFirstInGIS reports a grid such as Krovak's. GDAL and the programs that use it put the easting first only where the axes run east and north.
func (c *CRS) IsNorthFirstInGIS() bool { return c.northFirst && (c.Westing || c.Southing) }

// Restates reports the same coordinates as another system's. This one may add what its heights are.
func (c *CRS) Restates(other *CRS) bool {
	hasSameHeights := other.Height == geodesy.NoHeight || c.Height == geodesy.NoHeight ||
		c.Height == other.Height && c.Vertical.Datum == other.Vertical.Datum && c.Vertical.Down == other.Vertical.Down && c.HeightUnit == other.HeightUnit
	return hasSameHeights && c.Datum.Is(&other.Datum) && c.sameCoordinates(other)
}

// Geographic returns the longitudes and latitudes from which a map grid is projected, with the grid's heights.
func (c *CRS) Geographic() *CRS {
	base := *c
	base.Kind, base.Projection, base.Ground, base.Unit = Geographic, nil, nil, metre
	base.Westing, base.Southing, base.XNorth = false, false, false
	return &base
}

// WithHeightsOf returns a system that has none with another's heights.
func (c *CRS) WithHeightsOf(other *CRS) *CRS {
	compound := identifyCompound(c.withHeights(other), c, 0, 0)
	if compound.ID == "" {
		compound.ID, compound.definition = c.ID, compound.WKT2()
	}
	return compound
}

// withHeights leaves it with no identifier.
func (c *CRS) withHeights(other *CRS) *CRS {
	compound := *c
	compound.ID, compound.definition, compound.Name = "", "", c.Name+" + "+other.Vertical.Name
	compound.Height, compound.HeightUnit, compound.Vertical = other.Height, other.HeightUnit, other.Vertical
	return &compound
}

// Horizontal returns a compound system without its vertical part.
func (c *CRS) Horizontal() *CRS {
	horizontal := *c
	horizontal.Height, horizontal.Vertical = geodesy.NoHeight, Vertical{}
	return &horizontal
}

// AxisSigns returns -1 for each axis that runs west, south or down, and 1 for the others.
func (c *CRS) AxisSigns() geodesy.Vector {
	signs := geodesy.Vector{1, 1, 1}
	for i, reversed := range [3]bool{c.Westing, c.Southing, c.Vertical.Down} {
		if reversed {
			signs[i] = -1
		}
	}
	return signs
}

// ToGeographic returns the steps from this system to longitude, latitude and height on its datum.
func (c *CRS) ToGeographic() geodesy.Chain {
	switch c.Kind {
	case Projected:
		return geodesy.Chain{projection.Unproject{Projection: c.Projection}}
	case Geocentric:
		return geodesy.Chain{geodesy.FromGeocentric{Ellipsoid: c.Datum.Ellipsoid}}
	}
	return nil
}

// FromGeographic returns the steps that undo ToGeographic.
func (c *CRS) FromGeographic() geodesy.Chain {
	switch c.Kind {
	case Projected:
		return geodesy.Chain{projection.Project{Projection: c.Projection}}
	case Geocentric:
		return geodesy.Chain{geodesy.ToGeocentric{Ellipsoid: c.Datum.Ellipsoid}}
	}
	return nil
}

// SameEllipsoid reports whether two ellipsoids' radii agree within a millimetre, as GRS 1980 and WGS 84 do.
func SameEllipsoid(a, b geodesy.Ellipsoid) bool {
	return math.Abs(a.A()-b.A()) < 1e-3 && math.Abs(a.B()-b.B()) < 1e-3
}

// SameGrid reports two projected systems whose eastings and northings mean the same, whatever their heights and units.
func (c *CRS) SameGrid(other *CRS) bool {
	return c.Projection != nil && other.Projection != nil && c.Datum.Is(&other.Datum) && c.Datum.Ellipsoid == other.Datum.Ellipsoid &&
		c.Projection.Method() == other.Projection.Method() && c.Projection.Parameters() == other.Projection.Parameters() &&
		c.Projection.Stretch() == other.Projection.Stretch()
}
