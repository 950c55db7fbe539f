package crs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// RegistryVersion is the version and date of the embedded EPSG dataset.
func RegistryVersion() string {
	release := epsg.Releases.All()[0]
	return release.Version + " (" + release.Date + ")"
}

func byCode(code int) (*CRS, error) {
	if row, found := epsg.Systems.Find(code); found {
		return build(row)
	}
	if esri, isEsris := epsg.EsriSystems.Find(code); isEsris {
		return nil, fmt.Errorf("EPSG has no system %d, but Esri has, which is %s; if that is meant, give %s", code, esri.Name, esriID(code))
	}
	return nil, fmt.Errorf("EPSG:%d is not a coordinate system in the EPSG dataset %s; search with: trigpoint crs WORDS", code, RegistryVersion())
}

func epsgID(code int) string { return "EPSG:" + strconv.Itoa(code) }

func build(row epsg.System) (*CRS, error) {
	switch row.Kind {
	case epsg.Vertical:
		return nil, fmt.Errorf("EPSG:%d (%s) gives heights only; add it to a horizontal system, as in EPSG:4326+%d",
			row.Code, row.Name, row.Code)
	case epsg.Compound:
		return buildCompound(row)
	}
	system := &CRS{
		ID: epsgID(row.Code), Name: row.Name, Kind: Geographic, Area: AreaByCode(row.Area), Deprecated: row.Deprecated,
		Grads: row.Grads, Unit: unitByCode(row.Unit), Westing: row.West, Southing: row.South, XNorth: row.XNorth, northFirst: row.NorthFirst,
	}
	system.HeightUnit, system.FormerName = system.Unit, formerName(row.Code)
	var err error
	if system.Datum, system.PrimeMeridian, err = DatumByCode(row.Datum); err != nil {
		return nil, err
	}
	switch row.Kind {
	case epsg.Geographic3D:
		system.Height = geodesy.Ellipsoidal
	case epsg.Geocentric:
		system.Kind, system.Height = Geocentric, geodesy.Ellipsoidal
	case epsg.Projected:
		conversion, _ := epsg.Conversions.Find(row.Conversion)
		err = system.project(conversion)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", system, err)
	}
	return system, nil
}

func buildCompound(row epsg.System) (*CRS, error) {
	horizontal, err := byCode(row.Horizontal)
	if err != nil {
		return nil, err
	}
	system, err := withVertical(horizontal, row.Vertical)
	if err != nil {
		return nil, err
	}
	system.ID, system.Name, system.Deprecated = epsgID(row.Code), row.Name, row.Deprecated
	system.Area, system.FormerName = AreaByCode(row.Area), formerName(row.Code)
	return system, nil
}

func formerName(code int) string {
	row, _ := epsg.FormerNames.Find(code)
	return row.Name
}

// project makes the system a projected one. Its datum, prime meridian and axes must be set.
func (c *CRS) project(conversion epsg.Conversion) (err error) {
	method := projection.Method(conversion.Method)
	if !method.Supported() {
		return unsupportedMethod(conversion.MethodName)
	}
	// Esri turns a grid to face south by a negative scale.
	if method == projection.TransverseMercator && conversion.Scale < 0 && !c.Westing && !c.Southing {
		method, conversion.Scale, c.Westing, c.Southing = projection.TransverseMercatorSouth, -conversion.Scale, true, true
	}
	eastward, northward := originSigns(method)
	parameters := projection.Parameters{
		Lat0: geodesy.Degrees(conversion.Lat0), Lon0: geodesy.Degrees(conversion.Lon0) + c.PrimeMeridian,
		Lat1: geodesy.Degrees(conversion.Lat1), Lat2: geodesy.Degrees(conversion.Lat2),
		Azimuth: geodesy.Degrees(conversion.Azimuth), Skew: geodesy.Degrees(conversion.Skew),
		Scale: conversion.Scale, FalseEasting: eastward * conversion.FalseEasting, FalseNorthing: northward * conversion.FalseNorthing,
		Height: conversion.Height,
	}
	c.Kind = Projected
	c.Projection, err = projection.New(method, c.Datum.Ellipsoid, parameters)
	return err
}

func unsupportedMethod(name string) error {
	return fmt.Errorf("its projection method, %s, is not supported; docs/systems.md lists those that are", name)
}

// originSigns are -1 where a method gives its false origin as a westing or a southing.
func originSigns(method projection.Method) (eastward, northward float64) {
	switch method {
	case projection.LambertConicWest:
		return -1, 1
	case projection.TransverseMercatorSouth, projection.Krovak, projection.KrovakNorth, projection.ModifiedKrovak, projection.ModifiedKrovakNorth:
		return -1, -1
	}
	return 1, 1
}

// DatumByCode returns the EPSG datum with that code, and its prime meridian.
func DatumByCode(code int) (Datum, geodesy.Angle, error) {
	row, found := epsg.Datums.Find(code)
	if !found {
		return Datum{}, 0, fmt.Errorf("EPSG:%d is not a geodetic datum", code)
	}
	ellipsoid, err := newEllipsoid(row.Radius, row.InverseFlattening)
	return Datum{Code: code, Name: row.Name, Ellipsoid: ellipsoid}, geodesy.Degrees(row.PrimeMeridian), err
}

// newEllipsoid takes an inverse flattening of 0 for a sphere.
func newEllipsoid(radius, inverseFlattening float64) (geodesy.Ellipsoid, error) {
	if inverseFlattening == 0 {
		return geodesy.NewEllipsoid(radius, 0)
	}
	return geodesy.NewEllipsoid(radius, 1/inverseFlattening)
}

func unitByCode(code int) Unit {
	row, _ := epsg.Units.Find(code)
	return Unit{row.Name, row.Metres}
}

// geographic is the datum's system of latitudes and longitudes in degrees, if the registry has one.
func (d *Datum) geographic() epsg.System {
	rows := slices.DeleteFunc(systemsOn(d.Code), func(row epsg.System) bool { return row.Kind != epsg.Geographic2D || row.Grads })
	if len(rows) == 0 {
		return epsg.System{}
	}
	// Most datums' own system has their code less 2000.
	return slices.MaxFunc(rows, func(a, b epsg.System) int {
		return cmp.Or(compareTruths(!a.Deprecated, !b.Deprecated), compareTruths(a.Code == a.Datum-2000, b.Code == b.Datum-2000))
	})
}

// ShortName is that with which the registry starts the names of the datum's systems, such as NAD83. It may be empty.
func (d *Datum) ShortName() string { return d.geographic().Name }
