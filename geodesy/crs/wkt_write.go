package crs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// WKT1 gives the system as OGC's WKT 1, which a .prj holds. It is empty where that has no words for it.
func (c *CRS) WKT1() string {
	hasThirdAxis := c.Height == geodesy.Ellipsoidal && c.Kind != Geocentric
	// Readers differ on the unit of a meridian beside grads, but for Paris.
	hasDoubtfulMeridian := c.Grads && c.PrimeMeridian != 0 && meridianName(c.PrimeMeridian) != "Paris"
	if hasThirdAxis || hasDoubtfulMeridian || c.Projection != nil && (c.wktMethod() == nil || c.wktMethod().wkt1 == "") {
		return ""
	}
	return wktWriter{c, false}.system()
}

// WKT2 gives the system as WKT 2 (ISO 19162:2019). It is empty for ground coordinates whose factor the projection has no place for.
func (c *CRS) WKT2() string {
	if c.Projection != nil && c.wktMethod() == nil {
		return ""
	}
	return wktWriter{c, true}.system()
}

// wktMethod has a scale if the system is on the ground, or else is nil.
func (c *CRS) wktMethod() *wktMethod {
	method, own := wktMethodOf(c.Projection.Method()), c.Projection.Parameters()
	hasScale := slices.ContainsFunc(method.parameters, func(p wktParameter) bool { return p.slot == scale })
	switch {
	// Programs differ on the sign of Krovak's false origin.
	case c.Ground != nil && slices.Contains(method.parameters, coneTilt) && math.Hypot(own.FalseEasting, own.FalseNorthing) > 0:
	case c.Ground == nil, hasScale && c.Projection.Conformal():
		return method
	case method.Method == projection.LambertConic2SP:
		return wktMethodOf(projection.LambertConicMichigan)
	}
	return nil
}

type wktWriter struct {
	*CRS
	isSecond bool
}

// either picks what WKT 1 has, or WKT 2.
func (w wktWriter) either(first, second string) string {
	if w.isSecond {
		return second
	}
	return first
}

func (w wktWriter) id(code int) string {
	if code == 0 {
		return ""
	}
	text := strconv.Itoa(code)
	return w.either(wkt.Element("AUTHORITY", `"EPSG"`, wkt.Quote(text)), wkt.Element("ID", `"EPSG"`, text))
}

// rows returns those of the registry's that the system is made of. Any that it lacks is zero.
func (c *CRS) rows() (whole, horizontal, vertical epsg.System) {
	first, second, _ := strings.Cut(c.ID, "+")
	find := func(text string) epsg.System {
		code, _ := ParseCode(text)
		row, _ := epsg.Systems.Find(code)
		return row
	}
	if c.IsListed() {
		horizontal, vertical = find(first), find(second)
	}
	if horizontal.Kind == epsg.Compound {
		return horizontal, find(strconv.Itoa(horizontal.Horizontal)), find(strconv.Itoa(horizontal.Vertical))
	}
	return whole, horizontal, vertical
}

func (w wktWriter) system() string {
	whole, horizontal, vertical := w.rows()
	name, suffix := w.Name, ""
	if w.Height == geodesy.Orthometric {
		name, _, _ = strings.Cut(cmp.Or(horizontal.Name, name), " + ")
	}
	if w.Ground != nil {
		suffix = " (ground)"
	}
	text := w.horizontal(wkt.Quote(name+suffix), horizontal)
	if w.isSecond && w.Datum.ToWGS84 != nil {
		text = w.bound(text)
	}
	if w.Height != geodesy.Orthometric {
		return text
	}
	return wkt.Element(w.either("COMPD_CS", "COMPOUNDCRS"), wkt.Quote(w.Name+suffix), text, w.vertical(vertical), w.id(whole.Code))
}

func (w wktWriter) horizontal(name string, row epsg.System) string {
	length := w.length(w.Unit)
	switch w.Kind {
	case Local:
		datum := w.either(`LOCAL_DATUM["unknown",32767]`, `EDATUM["unknown"]`)
		return wkt.Element(w.either("LOCAL_CS", "ENGCRS"), name, datum, w.axes("Cartesian", length, w.planeAxes()))
	case Geocentric:
		axes := []wktAxis{{"Geocentric X", w.either("other", "geocentricX")}, {"Geocentric Y", w.either("other", "geocentricY")}, {"Geocentric Z", w.either("north", "geocentricZ")}}
		return wkt.Element(w.either("GEOCCS", "GEODCRS"), name, w.datum(), w.axes("Cartesian", length, axes), w.id(row.Code))
	case Geographic:
		axes := []wktAxis{{"Latitude", "north"}, {"Longitude", "east"}}
		return wkt.Element(w.either("GEOGCS", "GEOGCRS"), name, w.datum(), w.axes("ellipsoidal", w.angle(w.Grads), axes), w.id(row.Code))
	}
	base := w.Datum.geographic()
	if _, meridian, _ := DatumByCode(w.Datum.Code); meridian != w.PrimeMeridian {
		base = epsg.System{}
	}
	baseText := wkt.Element(w.either("GEOGCS", "BASEGEOGCRS"), wkt.Quote(cmp.Or(base.Name, w.Datum.Name)), w.datum(), w.either(w.angle(false), ""), w.id(base.Code))
	return wkt.Element(w.either("PROJCS", "PROJCRS"), name, baseText, w.projection(), w.axes("Cartesian", length, w.planeAxes()), w.id(row.Code))
}

// datum comes with the prime meridian.
func (w wktWriter) datum() string {
	row, _ := epsg.Datums.Find(w.Datum.Code)
	figure, inverseFlattening := w.Datum.Ellipsoid, 0.0
	if figure.F() != 0 {
		inverseFlattening = 1 / figure.F()
	}
	ellipsoid := wkt.Element(w.either("SPHEROID", "ELLIPSOID"), wkt.Quote(cmp.Or(row.Ellipsoid, "unknown")), wkt.Number(figure.A()), wkt.Number(inverseFlattening))
	name, shift := strings.TrimSuffix(w.Datum.Name, " ensemble"), ""
	if !w.isSecond && w.Datum.Code != 0 {
		name = strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r != '+' && isNotLetterOrDigit(r) }), "_")
	}
	if !w.isSecond && w.Datum.ToWGS84 != nil {
		var numbers []string
		for _, value := range w.Datum.ToWGS84 {
			numbers = append(numbers, wkt.Number(value))
		}
		shift = wkt.Element("TOWGS84", numbers...)
	}
	return wkt.Element("DATUM", wkt.Quote(name), ellipsoid, shift, w.either(w.id(w.Datum.Code), "")) + "," + w.meridian()
}

func (w wktWriter) meridian() string {
	return wkt.Element("PRIMEM", wkt.Quote(meridianName(w.PrimeMeridian)), wkt.Number(w.PrimeMeridian.Degrees()), w.either("", w.angle(false)))
}

func (w wktWriter) bound(source string) string {
	parts := []string{`"to WGS 84"`, `METHOD["Position Vector transformation (geog2D domain)",ID["EPSG",9606]]`}
	for i, value := range w.Datum.ToWGS84 {
		if i == len(boundSlots)-1 {
			value = 1 + value/1e6
		}
		parts = append(parts, wkt.Element("PARAMETER", wkt.Quote(boundSlots[i]), wkt.Number(value), w.id(firstBoundCode+i)))
	}
	hub, _ := byCode(4326)
	return wkt.Element("BOUNDCRS", wkt.Element("SOURCECRS", source), wkt.Element("TARGETCRS", hub.WKT2()), wkt.Element("ABRIDGEDTRANSFORMATION", parts...))
}

func (w wktWriter) length(unit Unit) string {
	return wkt.Element(w.either("UNIT", "LENGTHUNIT"), wkt.Quote(unit.Name), wkt.Number(unit.Metres))
}

func (w wktWriter) angle(isInGrads bool) string {
	name, radians := "degree", math.Pi/180
	if isInGrads {
		name, radians = "grad", math.Pi/200
	}
	return wkt.Element(w.either("UNIT", "ANGLEUNIT"), wkt.Quote(name), wkt.Number(radians))
}

func (w wktWriter) projection() string {
	method, conversion := w.wktMethod(), w.conversion()
	parts := []string{w.either(wkt.Element("PROJECTION", wkt.Quote(method.wkt1)), wkt.Element("METHOD", wkt.Quote(method.name), w.id(int(method.Method))))}
	for _, parameter := range method.parameters {
		value, unit := *parameter.in(&conversion), `SCALEUNIT["unity",1]`
		if parameter.isAngle() {
			unit = w.angle(false)
		} else if parameter.isLength() {
			value, unit = value/w.Unit.Metres, w.length(w.Unit)
		}
		parts = append(parts, w.either(
			wkt.Element("PARAMETER", wkt.Quote(parameter.wkt1), wkt.Number(value)),
			wkt.Element("PARAMETER", wkt.Quote(parameter.name), wkt.Number(value), unit, w.id(parameter.code))))
	}
	list := strings.Join(parts, ",")
	return w.either(list, wkt.Element("CONVERSION", wkt.Quote(method.name), list))
}

// conversion undoes project. It rounds away the noise of the way through radians.
func (c *CRS) conversion() epsg.Conversion {
	p := c.Projection.Parameters()
	degrees := func(angle geodesy.Angle) float64 { return math.Round(angle.Degrees()*1e13) / 1e13 }
	eastward, northward := originSigns(c.Projection.Method())
	return epsg.Conversion{
		Lat0: degrees(p.Lat0), Lon0: degrees(p.Lon0 - c.PrimeMeridian), Lat1: degrees(p.Lat1), Lat2: degrees(p.Lat2),
		Azimuth: degrees(p.Azimuth), Skew: degrees(p.Skew), Scale: p.Scale * c.Projection.Stretch(),
		FalseEasting: eastward * p.FalseEasting, FalseNorthing: northward * p.FalseNorthing, Height: p.Height,
	}
}

type wktAxis struct{ name, direction string }

func (w wktWriter) planeAxes() []wktAxis {
	across, along := wktAxis{"Easting", "east"}, wktAxis{"Northing", "north"}
	if w.Westing {
		across = wktAxis{"Westing", "west"}
	}
	if w.Southing {
		along = wktAxis{"Southing", "south"}
	}
	if w.XNorth {
		across.name, along.name = across.name+" (Y)", along.name+" (X)"
	}
	if w.northFirst {
		return []wktAxis{along, across}
	}
	return []wktAxis{across, along}
}

// axes come with their unit, and with the ellipsoidal height of a system that has one.
func (w wktWriter) axes(space, unit string, axes []wktAxis) string {
	var parts []string
	for _, axis := range axes {
		parts = append(parts, wkt.Element("AXIS", wkt.Quote(axis.name), w.either(strings.ToUpper(axis.direction), axis.direction), w.either("", unit)))
	}
	if w.Height == geodesy.Ellipsoidal && w.Kind != Geocentric {
		parts = append(parts, wkt.Element("AXIS", `"Ellipsoidal height"`, "up", w.length(w.HeightUnit)))
	}
	return w.either(unit, wkt.Element("CS", space, strconv.Itoa(len(parts)))) + "," + strings.Join(parts, ",")
}

func (w wktWriter) vertical(row epsg.System) string {
	datumName := "unknown"
	if listed, isListed := epsg.DatumNames.Find(w.Vertical.Datum); isListed {
		datumName = listed.Name
	}
	const orthometricType = "2005"
	datum := wkt.Element(w.either("VERT_DATUM", "VDATUM"), wkt.Quote(datumName), w.either(orthometricType, ""), w.either(w.id(w.Vertical.Datum), ""))
	axis := wktAxis{"Gravity-related height", "up"}
	if w.Vertical.Down {
		axis = wktAxis{"Depth", "down"}
	}
	return wkt.Element(w.either("VERT_CS", "VERTCRS"), wkt.Quote(w.Vertical.Name), datum, w.axes("vertical", w.length(w.HeightUnit), []wktAxis{axis}), w.id(row.Code))
}
