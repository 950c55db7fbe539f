package crs

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// This file reads the PROJ strings of projections that serve one country. PROJ
// overrides some of their parameters in silence; here another value is an error.

// krovakTilt is the co-latitude of the cone's axis, in degrees.
const krovakTilt = 30 + 17.0/60 + 17.30311/3600

// fixed takes a parameter that can have only one value, to the digits that people write.
func (p *projParameters) fixed(key string, value float64) float64 {
	if given := p.degrees(key, value); math.Abs(given-value) > 1e-5 {
		p.fail("+%s can only be %.12g in this projection", key, value)
	}
	return value
}

func (p *projParameters) krovak(method projection.Method) epsg.Conversion {
	c := epsg.Conversion{
		Method: int(method), Lat0: p.degrees("lat_0", 49.5), Lon0: p.degrees("lon_0", 24+50.0/60), Lat1: p.fixed("lat_ts", 78.5),
		Azimuth: p.fixed("alpha", krovakTilt), Scale: 0.9999,
		FalseEasting: p.number("x_0", 0), FalseNorthing: p.number("y_0", 0),
	}
	if p.has("k") || p.has("k_0") {
		c.Scale = p.scale()
	}
	if method == projection.KrovakNorth && (c.FalseEasting != 0 || c.FalseNorthing != 0) {
		p.fail("versions of PROJ differ on the sign of +x_0 and +y_0 for +proj=krovak; name the system by its EPSG code")
	}
	return c
}

func (p *projParameters) newZealand() epsg.Conversion {
	return epsg.Conversion{
		Method: int(projection.NewZealandMapGrid), Lat0: p.fixed("lat_0", -41), Lon0: p.fixed("lon_0", 173), Scale: 1,
		FalseEasting: p.fixed("x_0", 2510000), FalseNorthing: p.fixed("y_0", 6023150),
	}
}

// checkFigure holds such a projection to its own ellipsoid, and takes Krovak's word for axes that run west and south.
func (p *projParameters) checkFigure(name string, system *CRS) {
	const besselRadius, internationalRadius = 6377397.155, 6378388
	switch radius := system.Datum.Ellipsoid.A(); name {
	case "krovak", "mod_krovak":
		if radius != besselRadius {
			p.fail("+proj=%s needs +ellps=bessel", name)
		}
		if _, isCzech := p.take("czech"); isCzech {
			system.Westing, system.Southing = true, true
		}
	case "nzmg":
		if radius != internationalRadius {
			p.fail("+proj=nzmg needs +ellps=intl or +datum=nzgd49")
		}
	}
}
