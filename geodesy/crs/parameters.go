package crs

import (
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// Parameter is a named number that defines a system or a transformation.
type Parameter struct {
	Name  string
	Value float64
	Unit  string
}

// Parameters lists the numbers that define the system, but for those that are zero.
func (c *CRS) Parameters() (parameters []Parameter) {
	add := func(name string, value float64, unit string) {
		// Further digits are noise from the conversion to radians or to a flattening, and back.
		if value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64); value != 0 {
			parameters = append(parameters, Parameter{name, value, unit})
		}
	}
	addAngle := func(name string, angle geodesy.Angle) { add(name, angle.Degrees(), "degree") }
	if add("semi-major axis", c.Datum.Ellipsoid.A(), "m"); c.Datum.Ellipsoid.F() > 0 {
		add("inverse flattening", 1/c.Datum.Ellipsoid.F(), "")
	}
	addAngle("prime meridian", c.PrimeMeridian)
	if c.Projection != nil {
		p := c.Projection.Parameters()
		addAngle("latitude of origin", p.Lat0)
		addAngle("longitude of origin", p.Lon0)
		addAngle("first standard parallel", p.Lat1)
		addAngle("second standard parallel", p.Lat2)
		addAngle(azimuthName(c.Projection.Method()), p.Azimuth)
		addAngle("angle from rectified to skew grid", p.Skew)
		add("scale factor", p.Scale, "")
		add("false easting", p.FalseEasting, "m")
		add("false northing", p.FalseNorthing, "m")
		add("height of the plane", p.Height, "m")
	}
	if c.Ground != nil {
		add("combined factor (grid over ground)", c.Ground.Combined, "")
	}
	if c.Unit.Metres != 1 {
		add("length of the unit", c.Unit.Metres, "m")
	}
	return parameters
}

func azimuthName(method projection.Method) string {
	if method == projection.HotineA || method == projection.HotineB {
		return "azimuth of initial line"
	}
	return "co-latitude of the cone's axis"
}
