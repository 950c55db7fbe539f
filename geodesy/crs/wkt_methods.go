package crs

import (
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// This file has the names that WKT gives to projections and their parameters. It serves reading and writing alike.

// slot is one of a projection's numbers, whatever a method calls it.
type slot int

const (
	lat0 slot = iota
	lon0
	lat1
	lat2
	azimuth
	skew
	scale
	falseEasting
	falseNorthing
	planeHeight
	// These are Esri's, and choose between methods.
	xScale
	yScale
	planeRotation
	sphereType
	// These repeat the ellipsoid.
	semiMajor
	semiMinor
)

func (s slot) isAngle() bool  { return s <= skew }
func (s slot) isLength() bool { return s >= falseEasting && s <= planeHeight }

func (s slot) in(c *epsg.Conversion) *float64 {
	return [...]*float64{&c.Lat0, &c.Lon0, &c.Lat1, &c.Lat2, &c.Azimuth, &c.Skew, &c.Scale, &c.FalseEasting, &c.FalseNorthing, &c.Height}[s]
}

// wktParameter has EPSG's code and name, which WKT 2 uses, and the name in OGC's WKT 1.
type wktParameter struct {
	slot
	code       int
	name, wkt1 string
}

func (p wktParameter) called(wkt1 string) wktParameter {
	p.wkt1 = wkt1
	return p
}

func (p wktParameter) at(s slot) wktParameter {
	p.slot = s
	return p
}

var (
	naturalLat     = wktParameter{lat0, 8801, "Latitude of natural origin", "latitude_of_origin"}
	naturalLon     = wktParameter{lon0, 8802, "Longitude of natural origin", "central_meridian"}
	naturalScale   = wktParameter{scale, 8805, "Scale factor at natural origin", "scale_factor"}
	easting        = wktParameter{falseEasting, 8806, "False easting", "false_easting"}
	northing       = wktParameter{falseNorthing, 8807, "False northing", "false_northing"}
	centreLat      = wktParameter{lat0, 8811, "Latitude of projection centre", "latitude_of_center"}
	centreLon      = wktParameter{lon0, 8812, "Longitude of projection centre", "longitude_of_center"}
	centreAzimuth  = wktParameter{azimuth, 8813, "Azimuth at projection centre", "azimuth"}
	skewAngle      = wktParameter{skew, 8814, "Angle from Rectified to Skew Grid", "rectified_grid_angle"}
	centreScale    = wktParameter{scale, 8815, "Scale factor at projection centre", "scale_factor"}
	centreEasting  = wktParameter{falseEasting, 8816, "Easting at projection centre", "false_easting"}
	centreNorthing = wktParameter{falseNorthing, 8817, "Northing at projection centre", "false_northing"}
	pseudoParallel = wktParameter{lat1, 8818, "Latitude of pseudo standard parallel", "pseudo_standard_parallel_1"}
	pseudoScale    = wktParameter{scale, 8819, "Scale factor on pseudo standard parallel", "scale_factor"}
	originLat      = wktParameter{lat0, 8821, "Latitude of false origin", "latitude_of_origin"}
	originLon      = wktParameter{lon0, 8822, "Longitude of false origin", "central_meridian"}
	firstParallel  = wktParameter{lat1, 8823, "Latitude of 1st standard parallel", "standard_parallel_1"}
	secondParallel = wktParameter{lat2, 8824, "Latitude of 2nd standard parallel", "standard_parallel_2"}
	originEasting  = wktParameter{falseEasting, 8826, "Easting at false origin", "false_easting"}
	originNorthing = wktParameter{falseNorthing, 8827, "Northing at false origin", "false_northing"}
	polarParallel  = wktParameter{lat1, 8832, "Latitude of standard parallel", "latitude_of_origin"}
	polarLon       = wktParameter{lon0, 8833, "Longitude of origin", "central_meridian"}
	coneTilt       = wktParameter{azimuth, 1036, "Co-latitude of cone axis", "azimuth"}
	ellipsoidScale = wktParameter{scale, 1038, "Ellipsoid scaling factor", "scale_factor"}
	originHeight   = wktParameter{planeHeight, 1039, "Projection plane origin height", "height"}

	byOrigin      = []wktParameter{naturalLat, naturalLon, easting, northing}
	byOriginScale = []wktParameter{naturalLat, naturalLon, naturalScale, easting, northing}
	byParallels   = []wktParameter{originLat, originLon, firstParallel, secondParallel, originEasting, originNorthing}
	ofKrovak      = []wktParameter{centreLat, polarLon.called(centreLon.wkt1), coneTilt, pseudoParallel, pseudoScale, easting, northing}
)

// otherParameterNames are Esri's, and those that EPSG has since changed.
var otherParameterNames = map[string]slot{
	"Azimuth of initial line": azimuth, "Scale factor on initial line": scale, "Longitude_Of_Origin": lon0, "Central_Parallel": lat0,
	"X_Scale": xScale, "Y_Scale": yScale, "XY_Plane_Rotation": planeRotation, "Auxiliary_Sphere_Type": sphereType,
	"semi_major": semiMajor, "semi_minor": semiMinor,
}

// wktMethod has EPSG's name, and the name in OGC's WKT 1 if that has one.
type wktMethod struct {
	projection.Method
	name, wkt1 string
	parameters []wktParameter
}

// Where methods share a name in WKT 1, the first is found, and chooseVariant tells them apart.
var wktMethods = []wktMethod{
	{projection.TransverseMercator, "Transverse Mercator", "Transverse_Mercator", byOriginScale},
	{projection.TransverseMercatorSouth, "Transverse Mercator (South Orientated)", "Transverse_Mercator_South_Orientated", byOriginScale},
	{projection.ObliqueStereographic, "Oblique Stereographic", "Oblique_Stereographic", byOriginScale},
	{projection.LambertConic1SP, "Lambert Conic Conformal (1SP)", "Lambert_Conformal_Conic_1SP", byOriginScale},
	{projection.LambertConicWest, "Lambert Conic Conformal (West Orientated)", "", byOriginScale},
	{projection.LambertConic1SPB, "Lambert Conic Conformal (1SP variant B)", "",
		[]wktParameter{naturalLat.at(lat1), naturalScale, originLat, originLon, originEasting, originNorthing}},
	{projection.LambertConic2SP, "Lambert Conic Conformal (2SP)", "Lambert_Conformal_Conic_2SP", byParallels},
	{projection.LambertConicBelgium, "Lambert Conic Conformal (2SP Belgium)", "Lambert_Conformal_Conic_2SP_Belgium", byParallels},
	{projection.LambertConicMichigan, "Lambert Conic Conformal (2SP Michigan)", "",
		[]wktParameter{originLat, originLon, firstParallel, secondParallel, originEasting, originNorthing, ellipsoidScale}},
	{projection.HotineA, "Hotine Oblique Mercator (variant A)", "Hotine_Oblique_Mercator",
		[]wktParameter{centreLat, centreLon, centreAzimuth, skewAngle, centreScale, easting, northing}},
	{projection.HotineB, "Hotine Oblique Mercator (variant B)", "Hotine_Oblique_Mercator_Azimuth_Center",
		[]wktParameter{centreLat, centreLon, centreAzimuth, skewAngle, centreScale, centreEasting, centreNorthing}},
	{projection.MercatorA, "Mercator (variant A)", "Mercator_1SP", byOriginScale},
	{projection.MercatorB, "Mercator (variant B)", "Mercator_2SP", []wktParameter{firstParallel, naturalLon, easting, northing}},
	{projection.WebMercator, "Popular Visualisation Pseudo Mercator", "", byOrigin},
	{projection.PolarStereographicA, "Polar Stereographic (variant A)", "Polar_Stereographic", byOriginScale},
	{projection.PolarStereographicB, "Polar Stereographic (variant B)", "Polar_Stereographic", []wktParameter{polarParallel, polarLon, easting, northing}},
	{projection.Albers, "Albers Equal Area", "Albers_Conic_Equal_Area",
		[]wktParameter{originLat.called(centreLat.wkt1), originLon.called(centreLon.wkt1), firstParallel, secondParallel, originEasting, originNorthing}},
	{projection.LambertAzimuthal, "Lambert Azimuthal Equal Area", "Lambert_Azimuthal_Equal_Area",
		[]wktParameter{naturalLat.called(centreLat.wkt1), naturalLon.called(centreLon.wkt1), easting, northing}},
	{projection.Cassini, "Cassini-Soldner", "Cassini_Soldner", byOrigin},
	{projection.Polyconic, "American Polyconic", "Polyconic", byOrigin},
	{projection.Krovak, "Krovak", "Krovak", ofKrovak},
	{projection.KrovakNorth, "Krovak (North Orientated)", "Krovak", ofKrovak},
	{projection.ModifiedKrovak, "Krovak Modified", "", ofKrovak},
	{projection.ModifiedKrovakNorth, "Krovak Modified (North Orientated)", "", ofKrovak},
	{projection.NewZealandMapGrid, "New Zealand Map Grid", "New_Zealand_Map_Grid", byOrigin},
	{projection.ColombiaUrban, "Colombia Urban", "", []wktParameter{naturalLat, naturalLon, easting, northing, originHeight}},
}

// esriMethods has Esri's names, where they are not OGC's.
var esriMethods = map[string]projection.Method{
	"Gauss_Kruger": projection.TransverseMercator, "Transverse_Mercator_Complex": projection.TransverseMercator,
	"Double_Stereographic": projection.ObliqueStereographic, "Lambert_Conformal_Conic": projection.LambertConic2SP,
	"Hotine_Oblique_Mercator_Azimuth_Natural_Origin": projection.HotineA, "Rectified_Skew_Orthomorphic_Natural_Origin": projection.HotineA,
	"Rectified_Skew_Orthomorphic_Center": projection.HotineB,
	"Mercator":                           projection.MercatorB, "Mercator_Auxiliary_Sphere": projection.WebMercator,
	"Stereographic":            projection.PolarStereographicA,
	"Stereographic_North_Pole": projection.PolarStereographicB, "Stereographic_South_Pole": projection.PolarStereographicB,
	"Albers": projection.Albers, "Cassini": projection.Cassini, "IGAC_Plano_Cartesiano": projection.ColombiaUrban,
}

func wktMethodOf(method projection.Method) *wktMethod {
	for i := range wktMethods {
		if wktMethods[i].Method == method {
			return &wktMethods[i]
		}
	}
	return nil
}

func wktMethodCalled(name string) *wktMethod {
	wanted := squash(name)
	for i, method := range wktMethods {
		if wanted != "" && (wanted == squash(method.name) || wanted == squash(method.wkt1)) {
			return &wktMethods[i]
		}
	}
	for esriName, method := range esriMethods {
		if wanted == squash(esriName) {
			return wktMethodOf(method)
		}
	}
	return nil
}

// slotCalled takes a name as the method has it, or else as any other method does.
func (m *wktMethod) slotCalled(name string) (_ slot, isKnown bool) {
	wanted := squash(name)
	for _, method := range append([]wktMethod{*m}, wktMethods...) {
		for _, parameter := range method.parameters {
			if wanted == squash(parameter.name) || wanted == squash(parameter.wkt1) {
				return parameter.slot, true
			}
		}
	}
	for other, s := range otherParameterNames {
		if wanted == squash(other) {
			return s, true
		}
	}
	return 0, false
}
