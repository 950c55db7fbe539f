package crs

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

var esriPattern = regexp.MustCompile(`(?i)^esri\s*:*\s*(\d{1,9})$`)

func esriID(code int) string { return "ESRI:" + strconv.Itoa(code) }

// byEsriCode returns the registry's system where Esri's equals one. Esri uses EPSG's codes as well as its own.
func byEsriCode(code int) (*CRS, error) {
	if slices.Contains(webCodes, code) {
		// The oldest is defined on a sphere, but stands for WGS 84 like the rest.
		return byCode(webCodes[0])
	}
	row, isEsris := epsg.EsriSystems.Find(code)
	if _, isEPSGs := epsg.Systems.Find(code); !isEsris && isEPSGs {
		return byCode(code)
	} else if !isEsris {
		return nil, fmt.Errorf("%s is not one of Esri's geographic or projected systems on the Earth; give its .prj, or search with: trigpoint crs WORDS", esriID(code))
	}
	system, err := buildEsri(row)
	if err != nil {
		return nil, fmt.Errorf("%s (%s): %w", esriID(code), row.Name, err)
	}
	if system.Source = esriID(code); !system.Grid().IsListed() {
		system.ID, system.definition = system.Source, ""
		system.Area = Area{row.Area, row.Area, row.West, row.South, row.East, row.North}
	}
	return system, nil
}

func buildEsri(row epsg.EsriSystem) (system *CRS, err error) {
	if row.WKT != "" {
		return parseWKT(row.WKT, unnamedSource)
	}
	system = &CRS{Name: row.Name, Kind: Geographic, PrimeMeridian: geodesy.Degrees(row.PrimeMeridian), Grads: row.Grads}
	system.Unit = unitOfLength("", row.Metres)
	system.HeightUnit = system.Unit
	system.Datum, err = esriDatum(row)
	switch row.Kind {
	case epsg.Geographic3D:
		system.Height = geodesy.Ellipsoidal
	case epsg.Projected:
		err = cmp.Or(err, system.project(row.Conversion))
	}
	if err != nil {
		return nil, err
	}
	return identify(system, 0), nil
}

// esriDatum finds one that EPSG has listed since, as a definition's would be found.
func esriDatum(row epsg.EsriSystem) (Datum, error) {
	if row.Datum != 0 {
		listed, _, err := DatumByCode(row.Datum)
		return listed, err
	}
	ellipsoid, err := newEllipsoid(row.Radius, row.InverseFlattening)
	if err != nil {
		return Datum{}, err
	}
	return findDatum(row.DatumName, 0, ellipsoid, geodesy.Degrees(row.PrimeMeridian))
}
