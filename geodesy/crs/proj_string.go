package crs

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// projParameters hands out each parameter of a PROJ string once, so that any
// left over is known to have had no effect. It keeps the first error.
type projParameters struct {
	unused map[string]string
	err    error
}

func (p *projParameters) fail(format string, arguments ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, arguments...)
	}
}

func (p *projParameters) has(key string) bool {
	_, given := p.unused[key]
	return given
}

func (p *projParameters) take(key string) (value string, given bool) {
	value, given = p.unused[key]
	delete(p.unused, key)
	return value, given
}

func (p *projParameters) parseNumber(key, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		p.fail("+%s needs a number, not %q", key, text)
	}
	return value
}

func (p *projParameters) number(key string, absent float64) float64 {
	if text, given := p.take(key); given {
		return p.parseNumber(key, text)
	}
	return absent
}

var projAngle = regexp.MustCompile(`^([-+]?)([\d.]+)[d°]?(?:([\d.]+)'?)?(?:([\d.]+)"?)?([NSEWnsew]?)$`)

// degrees reads decimal degrees or PROJ's 46d30'15"N.
func (p *projParameters) degrees(key string, absent float64) float64 {
	parts := projAngle.FindStringSubmatch(p.unused[key])
	if parts == nil {
		return p.number(key, absent)
	}
	p.take(key)
	var value float64
	for i, perDegree := range []float64{1, 60, 3600} {
		if parts[2+i] != "" {
			value += p.parseNumber(key, parts[2+i]) / perDegree
		}
	}
	if parts[1] == "-" || strings.ContainsAny(parts[5], "SWsw") {
		return -value
	}
	return value
}

func parseProj(text string) (*CRS, error) {
	p := &projParameters{unused: map[string]string{}}
	for field := range strings.FieldsSeq(text) {
		key, value, _ := strings.Cut(strings.TrimPrefix(field, "+"), "=")
		if p.has(key) {
			p.fail("+%s is given twice", key)
		}
		p.unused[key] = value
	}
	system, err := p.system(text)
	if err != nil {
		return nil, fmt.Errorf("PROJ string %q: %w", text, err)
	}
	return system, nil
}

func (p *projParameters) system(text string) (*CRS, error) {
	if p.has("init") {
		return nil, errors.New("+init is not supported; name the system itself, as in EPSG:27700")
	}
	for _, inert := range []string{"no_defs", "type", "wktext"} {
		p.take(inert)
	}
	system := &CRS{ID: text, Name: text, Kind: Geographic, Area: world, Unit: metre, HeightUnit: metre}
	name, _ := p.take("proj")
	if name == "merc" && p.unused["nadgrids"] == "@null" {
		name = p.webMercatorIdiom()
	}
	system.Datum, system.PrimeMeridian = p.datum(), p.primeMeridian()
	var conversion epsg.Conversion
	switch name {
	case "longlat", "latlong", "lonlat", "latlon":
	case "geocent", "cart":
		system.Kind, system.Height = Geocentric, geodesy.Ellipsoidal
		system.Unit = p.unit("units", "to_meter", metre)
		system.HeightUnit = system.Unit
		if system.PrimeMeridian != 0 {
			p.fail("+pm is not supported in a geocentric system")
		}
	default:
		conversion = p.conversion(name)
		p.checkFigure(name, system)
		system.Unit = p.unit("units", "to_meter", metre)
		p.axes(system)
	}
	if system.Kind != Geocentric {
		if p.has("vunits") || p.has("vto_meter") {
			system.Height = geodesy.Ellipsoidal
		}
		system.HeightUnit = p.unit("vunits", "vto_meter", system.Unit)
	}
	p.refuseUnused(name)
	if p.err != nil || conversion.Method == 0 {
		return system, p.err
	}
	return system, system.project(conversion)
}

func (p *projParameters) refuseUnused(name string) {
	for _, key := range slices.Sorted(maps.Keys(p.unused)) {
		switch key {
		case "nadgrids":
			p.fail("+nadgrids is not supported; give the file with --grid")
		case "geoidgrids":
			p.fail("+geoidgrids is not supported; give the file with --geoid")
		default:
			p.fail("unknown parameter +%s for +proj=%s; check its spelling, or remove it", key, name)
		}
	}
}

// webMercatorIdiom recognises the spherical Mercator that PROJ writes for EPSG:3857.
func (p *projParameters) webMercatorIdiom() string {
	const radius = 6378137
	sphere := p.number("R", 0)
	if p.number("a", sphere) != radius || p.number("b", sphere) != radius || p.degrees("lat_ts", 0) != 0 || p.scale() != 1 {
		return "merc"
	}
	p.take("nadgrids")
	p.unused["datum"] = "WGS84"
	return "webmerc"
}

func (p *projParameters) scale() float64 {
	if p.has("k_0") {
		return p.number("k_0", 1)
	}
	return p.number("k", 1)
}

func (p *projParameters) conversion(name string) epsg.Conversion {
	switch name {
	case "utm":
		return p.utm()
	case "krovak":
		return p.krovak(projection.KrovakNorth)
	case "mod_krovak":
		return p.krovak(projection.ModifiedKrovakNorth)
	case "nzmg":
		return p.newZealand()
	}
	c := epsg.Conversion{
		Lat0: p.degrees("lat_0", math.NaN()), Scale: 1,
		FalseEasting: p.number("x_0", 0), FalseNorthing: p.number("y_0", 0),
	}
	var method projection.Method
	switch name {
	case "tmerc", "etmerc":
		method, c.Scale = projection.TransverseMercator, p.scale()
	case "sterea":
		method, c.Scale = projection.ObliqueStereographic, p.scale()
	case "lcc":
		method, c.Scale, c.Lat1 = projection.LambertConic2SP, p.scale(), p.degrees("lat_1", 0)
		if math.IsNaN(c.Lat0) && !p.has("lat_2") {
			c.Lat0 = c.Lat1
		}
		c.Lat2 = p.degrees("lat_2", c.Lat1)
	case "aea":
		method, c.Lat1, c.Lat2 = projection.Albers, p.degrees("lat_1", 0), p.degrees("lat_2", 0)
	case "omerc":
		method = p.obliqueMercator(&c)
	case "somerc":
		method, c.Scale, c.Azimuth, c.Skew = projection.HotineB, p.scale(), 90, 90
	case "merc":
		method = p.scaleOrParallel(&c, projection.MercatorA, projection.MercatorB)
	case "stere":
		if math.Abs(c.Lat0) != 90 {
			p.fail("+proj=stere is supported at the poles only; the double stereographic is +proj=sterea")
		}
		method = p.scaleOrParallel(&c, projection.PolarStereographicA, projection.PolarStereographicB)
		c.Lat1 = math.Copysign(c.Lat1, c.Lat0)
	case "webmerc":
		method = projection.WebMercator
		if c.Lat0 != 0 && !math.IsNaN(c.Lat0) {
			p.fail("+lat_0 must be 0 for +proj=webmerc")
		}
	case "laea":
		method = projection.LambertAzimuthal
	case "cass":
		method = projection.Cassini
	case "col_urban":
		method, c.Height = projection.ColombiaUrban, p.number("h_0", 0)
	case "poly":
		method = projection.Polyconic
	default:
		p.fail("the projection method +proj=%s is not supported; docs/systems.md lists those that are", name)
	}
	if name != "omerc" {
		c.Lon0 = p.degrees("lon_0", 0)
	}
	if math.IsNaN(c.Lat0) {
		c.Lat0 = 0
	}
	c.Method = int(method)
	return c
}

func (p *projParameters) utm() epsg.Conversion {
	zone := p.number("zone", 0)
	if zone != math.Trunc(zone) || zone < 1 || zone > 60 {
		p.fail("+proj=utm needs +zone, from 1 to 60")
	}
	c := epsg.Conversion{Method: transverseMercator, Lon0: 6*zone - 183, Scale: 0.9996, FalseEasting: 500e3}
	if _, south := p.take("south"); south {
		c.FalseNorthing = 10000e3
	}
	return c
}

func (p *projParameters) obliqueMercator(c *epsg.Conversion) projection.Method {
	if !p.has("alpha") {
		p.fail("+proj=omerc needs +alpha; the two-point form is not supported")
	}
	c.Scale, c.Lon0, c.Azimuth = p.scale(), p.degrees("lonc", 0), p.degrees("alpha", 0)
	c.Skew = p.degrees("gamma", c.Azimuth)
	_, noUOffset := p.take("no_uoff")
	if _, noOffset := p.take("no_off"); noOffset || noUOffset {
		return projection.HotineA
	}
	return projection.HotineB
}

// scaleOrParallel chooses between a method's variant with a scale factor and that with a standard parallel.
func (p *projParameters) scaleOrParallel(c *epsg.Conversion, byScale, byParallel projection.Method) projection.Method {
	c.Scale = p.scale()
	if !p.has("lat_ts") {
		return byScale
	}
	c.Lat1 = p.degrees("lat_ts", 0)
	if c.Scale != 1 && c.Lat1 != c.Lat0 && c.Lat1 != 0 {
		p.fail("give +lat_ts or +k, not both")
	}
	return byParallel
}

func (p *projParameters) axes(system *CRS) {
	switch axis, given := p.take("axis"); {
	case !given, axis == "enu", axis == "neu":
	case axis == "wsu", axis == "swu":
		system.Westing, system.Southing = true, true
	default:
		p.fail("+axis=%s is not supported; use enu or wsu", axis)
	}
}

func (p *projParameters) unit(nameKey, factorKey string, absent Unit) Unit {
	if name, given := p.take(nameKey); given {
		for _, row := range epsg.Units.All() {
			if row.Proj == name && name != "" {
				return Unit{row.Name, row.Metres}
			}
		}
		p.fail("unknown unit +%s=%s; use m, ft, us-ft, or +%s", nameKey, name, factorKey)
	}
	if !p.has(factorKey) {
		return absent
	}
	metres := p.number(factorKey, 1)
	if metres <= 0 {
		p.fail("+%s must be positive", factorKey)
	}
	return Unit{fmt.Sprintf("unit of %g m", metres), metres}
}
