package crs

import (
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// projDatums gives the EPSG datum for each of PROJ's datum names.
var projDatums = map[string]int{
	"WGS84": 6326, "NAD83": 6269, "NAD27": 6267, "OSGB36": 6277, "GGRS87": 6121,
	"potsdam": 6314, "carthage": 6223, "hermannskogel": 6312, "ire65": 6299, "nzgd49": 6272,
}

// projEllipsoids gives the radius and inverse flattening for PROJ's ellipsoid names.
var projEllipsoids = map[string][2]float64{
	"WGS84": {6378137, 298.257223563}, "GRS80": {6378137, 298.257222101}, "GRS67": {6378160, 298.247167427},
	"WGS72": {6378135, 298.26}, "WGS66": {6378145, 298.25}, "NWL9D": {6378145, 298.25}, "WGS60": {6378165, 298.3},
	"airy": {6377563.396, 299.3249646}, "mod_airy": {6377340.189, 299.3249646}, "aust_SA": {6378160, 298.25},
	"bessel": {6377397.155, 299.1528128}, "bess_nam": {6377483.865, 299.1528128},
	"clrk66": {6378206.4, 294.9786982138982}, "clrk80": {6378249.145, 293.4663}, "clrk80ign": {6378249.2, 293.4660212936269},
	"evrst30": {6377276.345, 300.8017}, "evrst48": {6377304.063, 300.8017}, "evrst56": {6377301.243, 300.8017},
	"evrst69": {6377295.664, 300.8017}, "evrstSS": {6377298.556, 300.8017}, "fschr60m": {6378155, 298.3},
	"helmert": {6378200, 298.3}, "hough": {6378270, 297}, "intl": {6378388, 297}, "krass": {6378245, 298.3},
	"IAU76": {6378140, 298.257}, "GSK2011": {6378136.5, 298.2564151}, "PZ90": {6378136, 298.25784},
	"danish": {6377019.2563, 300}, "sphere": {6370997, 0},
}

// projMeridians gives an EPSG datum on each of PROJ's named prime meridians.
var projMeridians = map[string]int{
	"greenwich": 6326, "lisbon": 6803, "paris": 6807, "bogota": 6802, "madrid": 6903, "rome": 6806, "bern": 6801,
	"jakarta": 6813, "ferro": 6805, "brussels": 6809, "stockholm": 6814, "athens": 6815, "oslo": 6817,
}

func (p *projParameters) datum() Datum {
	ellipsoid, hasEllipsoid := p.ellipsoid()
	result := Datum{Name: fmt.Sprintf("an unnamed datum (a = %.3f m, b = %.3f m)", ellipsoid.A(), ellipsoid.B()), Ellipsoid: ellipsoid}
	if name, given := p.take("datum"); given {
		named, _, err := DatumByCode(projDatums[name])
		if err != nil {
			p.fail("unknown datum +datum=%s; use an EPSG code, or +ellps", name)
		} else if hasEllipsoid && !SameEllipsoid(named.Ellipsoid, ellipsoid) {
			p.fail("the ellipsoid given is not that of +datum=%s; give one or the other", name)
		}
		result = named
	} else if !hasEllipsoid {
		p.fail("it names no ellipsoid; add +datum or +ellps")
	}
	if list, given := p.take("towgs84"); given {
		values := strings.Split(list, ",")
		if len(values) != 3 && len(values) != 7 {
			p.fail("+towgs84 needs 3 or 7 numbers")
			return result
		}
		result.ToWGS84 = new(datum.Parameters)
		for i, text := range values {
			result.ToWGS84[i] = p.parseNumber("towgs84", text)
		}
	}
	return result
}

func (p *projParameters) ellipsoid() (ellipsoid geodesy.Ellipsoid, given bool) {
	var radius, inverseFlattening float64
	switch {
	case p.has("ellps"):
		name, _ := p.take("ellps")
		shape, known := projEllipsoids[name]
		if !known {
			p.fail("unknown ellipsoid +ellps=%s; give +a and +rf", name)
		}
		radius, inverseFlattening = shape[0], shape[1]
	case p.has("R"):
		radius = p.number("R", 0)
	case p.has("a"):
		radius = p.number("a", 0)
		switch {
		case p.has("rf"):
			inverseFlattening = p.number("rf", 0)
		case p.has("f"):
			inverseFlattening = 1 / p.number("f", 0)
		default:
			inverseFlattening = radius / (radius - p.number("b", radius))
		}
	default:
		return ellipsoid, false
	}
	ellipsoid, err := newEllipsoid(radius, inverseFlattening)
	if err != nil {
		p.fail("%v", err)
	}
	return ellipsoid, true
}

func (p *projParameters) primeMeridian() geodesy.Angle {
	if _, meridian, err := DatumByCode(projMeridians[p.unused["pm"]]); err == nil {
		p.take("pm")
		return meridian
	}
	return geodesy.Degrees(p.degrees("pm", 0))
}
