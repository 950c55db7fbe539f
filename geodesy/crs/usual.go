package crs

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file has what the registry does not say: which systems people use most, and what they call them. It only orders lists.

// usualDatums starts the names of their systems, with the commonest first.
var usualDatums = []string{
	"WGS 84", "NAD83", "ETRS89", "NAD83(2011)", "NAD83(CSRS)", "GDA2020", "GDA94", "SIRGAS 2000", "OSGB36", "NZGD2000", "JGD2011", "ITRF2020",
	"China Geodetic Coordinate System 2000", "CGCS2000", "NAD83(HARN)", "NAD27", "ED50", "ITRF2014", "DHDN",
}

// usualGrids are each the one in which a country works today, with the commonest first.
var usualGrids = []int{
	27700, 2157, 29903, 2154, 25832, 25833, 25830, 28992, 31370, 3812, 2056, 3006, 3067, 2180, 5514, 23700, 3763, 2100, 3844, 3765, 3794, 3301, 3346, 3059,
	2193, 3414, 2326, 3826, 5186, 2039, 2953, 9377,
}

// nicknames has the codes that a whole query means, with the likeliest first. The keys are squashed.
var nicknames = map[string][]int{
	"gps": {4326, 4979}, "gnss": {4326, 4979}, "latlong": {4326}, "latlon": {4326}, "latlng": {4326}, "longlat": {4326}, "lonlat": {4326},
	"latitudelongitude": {4326}, "latitudeandlongitude": {4326}, "degrees": {4326}, "decimaldegrees": {4326}, "geographic": {4326},
	"googleearth": {4326}, "google": {4326, 3857}, "googlemaps": {4326, 3857}, "kml": {4326}, "gpx": {4326}, "geojson": {4326}, "mgrs": {4326},
	"webmercator": {3857}, "openstreetmap": {4326, 3857}, "osm": {4326, 3857}, "ecef": {4978}, "xyz": {4978},
	"bng": {27700}, "osgb": {27700, 4277}, "osgb36": {27700, 4277}, "ordnancesurvey": {27700}, "nationalgrid": {27700}, "osgrid": {27700}, "uk": {27700},
	"itm": {2157, 2039}, "irishgrid": {29903, 29902}, "rd": {28992}, "l93": {2154}, "nztm": {2193}, "swissgrid": {2056, 21781}, "swiss": {2056, 21781},
	"spain": {25830, 25829, 25831}, "norway": {25833, 25832, 25835}, "germany": {25832, 25833}, "gk2": {31466}, "gk3": {31467}, "gk4": {31468}, "gk5": {31469},
}

// Rarity is from 0 to 1 for the countries' own grids, and greater for other systems. It is a rough guide, for ordering a list.
func (c *CRS) Rarity() float64 {
	code, _ := ParseCode(c.ID)
	if at := slices.Index(usualGrids, code); at >= 0 {
		return float64(at) / float64(len(usualGrids))
	}
	return float64(rarityOfDatum(c.Name))
}

// rarityOfDatum takes a system's name, and counts from 1.
func rarityOfDatum(name string) int {
	datum, _, _ := strings.Cut(name, " / ")
	datum, _, _ = strings.Cut(datum, " + ")
	if at := slices.Index(usualDatums, datum); at >= 0 {
		return 1 + at
	}
	return 1 + len(usualDatums)
}

// Current lists the systems of one kind that can be used and are not deprecated, without their compounds and 3D forms.
func Current(kind Kind) (systems []*CRS) {
	wanted := map[Kind]epsg.SystemKind{Geographic: epsg.Geographic2D, Projected: epsg.Projected, Geocentric: epsg.Geocentric}[kind]
	rows := slices.DeleteFunc(epsg.Systems.All(), func(row epsg.System) bool { return row.Kind != wanted || row.Deprecated })
	var conversions, areas, datums []int
	for _, row := range rows {
		conversions, areas, datums = append(conversions, row.Conversion), append(areas, row.Area), append(datums, row.Datum)
	}
	// Parsing them together is many times as fast.
	distinct := func(codes []int) []int { return slices.Compact(slices.Sorted(slices.Values(codes))) }
	epsg.Conversions.FindAll(distinct(conversions)...)
	epsg.Areas.FindAll(distinct(areas)...)
	epsg.Datums.FindAll(distinct(datums)...)
	for _, row := range rows {
		if system, err := build(row); err == nil {
			systems = append(systems, system)
		}
	}
	if kind != Projected {
		return systems
	}
	for _, named := range namedSystems {
		if system, err := named.build(); err == nil {
			systems = append(systems, system)
		}
	}
	return systems
}
