package crs

import (
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// namedSystem is a published grid that the EPSG dataset lacks.
type namedSystem struct {
	id, name   string
	base       int
	area       Area
	conversion epsg.Conversion
}

const (
	nad27  = 4267
	etrs89 = 4258

	stereographic      = int(projection.ObliqueStereographic)
	transverseMercator = int(projection.TransverseMercator)
)

// The Maritime grids are those of Krakiwsky and others, "A Manual for Geodetic
// Coordinate Transformations in the Maritime Provinces" (1977). OSGRS80 is from
// the Ordnance Survey, "The ellipsoid and the Transverse Mercator projection" (1998).
var namedSystems = []namedSystem{
	{"NB1977", "NAD27 / New Brunswick double stereographic of 1977", nad27,
		Area{"Canada - New Brunswick", "Canada - New Brunswick.", -69.1, 44.5, -63.7, 48.1},
		epsg.Conversion{Method: stereographic, Lat0: 46.5, Lon0: -66.5, Scale: 0.999912, FalseEasting: 300000, FalseNorthing: 800000}},
	{"PEI1977", "NAD27 / Prince Edward Island double stereographic of 1977", nad27,
		Area{"Canada - Prince Edward Island", "Canada - Prince Edward Island.", -64.6, 45.9, -61.9, 47.1},
		epsg.Conversion{Method: stereographic, Lat0: 47.25, Lon0: -63, Scale: 0.999912, FalseEasting: 700000, FalseNorthing: 400000}},
	{"NS1977-4", "NAD27 / Nova Scotia 3-degree Transverse Mercator of 1977, zone 4", nad27,
		Area{"Canada - Nova Scotia - east of 63°W", "Canada - Nova Scotia - east of 63°W.", -63, 43.8, -59.6, 47.3},
		epsg.Conversion{Method: transverseMercator, Lon0: -61.5, Scale: 0.9999, FalseEasting: 4500000}},
	{"NS1977-5", "NAD27 / Nova Scotia 3-degree Transverse Mercator of 1977, zone 5", nad27,
		Area{"Canada - Nova Scotia - west of 63°W", "Canada - Nova Scotia - west of 63°W.", -66.5, 43.3, -63, 46.1},
		epsg.Conversion{Method: transverseMercator, Lon0: -64.5, Scale: 0.9999, FalseEasting: 5500000}},
	{"OSGRS80", "ETRS89 / Ordnance Survey GRS80 grid", etrs89,
		Area{"UK - Great Britain", "United Kingdom (UK) - Great Britain (England, Scotland, Wales); Isle of Man.", -9, 49.75, 2.01, 61.01},
		epsg.Conversion{Method: transverseMercator, Lat0: 49, Lon0: -2, Scale: 0.9996012717, FalseEasting: 400000, FalseNorthing: -100000}},
}

func (n namedSystem) build() (*CRS, error) {
	system, err := byCode(n.base)
	if err != nil {
		return nil, err
	}
	system.ID, system.Name, system.Area = n.id, n.name, n.area
	return system, system.project(n.conversion)
}
