package crs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// wktProjection is a projection as a definition gives it. Each number is taken once, so that any left over is known to have had no effect.
type wktProjection struct {
	method *wktMethod
	// name is the definition's own for the method.
	name   string
	unused map[slot]givenNumber
}

// givenNumber is in degrees or metres.
type givenNumber struct {
	name  string
	value float64
}

// readProjection makes the system a projected one. Parameters with no unit of their own have the system's, and so many degrees.
func readProjection(node *wkt.Node, system *CRS, degrees float64) error {
	holder := cmp.Or(node.Child("CONVERSION"), node)
	p := &wktProjection{name: holder.Child("METHOD", "PROJECTION").Name(), unused: map[slot]givenNumber{}}
	if p.name == "" {
		return errors.New("it names no projection")
	} else if p.method = wktMethodCalled(p.name); p.method == nil {
		return unsupportedMethod(p.name)
	}
	for _, parameter := range holder.All("PARAMETER") {
		if err := p.add(parameter, system.Unit.Metres, degrees); err != nil {
			return err
		}
	}
	if err := cmp.Or(p.followExtension(node), p.followFigure(node, system), p.chooseVariant(node, system)); err != nil {
		return err
	}
	conversion, err := p.conversion()
	if err != nil {
		return err
	}
	return system.project(conversion)
}

func (p *wktProjection) add(parameter *wkt.Node, metres, degrees float64) error {
	name := parameter.Name()
	s, isKnown := p.method.slotCalled(name)
	if !isKnown {
		return fmt.Errorf("unknown parameter %q for %s; check its spelling, since leaving it out could move every point", name, p.name)
	} else if len(parameter.Numbers) != 1 || len(parameter.Texts) != 1 {
		return fmt.Errorf("the parameter %q needs one number, with a decimal point", name)
	}
	factor, err := factorOf(parameter.Child(unitKeywords...), 0)
	switch {
	case s.isAngle() || s == planeRotation:
		factor = cmp.Or(inDegrees(factor), degrees)
	case s.isLength():
		factor = cmp.Or(unitOfLength("", factor).Metres, metres)
	}
	value := parameter.Numbers[0] * cmp.Or(factor, 1)
	if earlier, isGiven := p.unused[s]; isGiven && earlier.value != value {
		return fmt.Errorf("the parameters %q and %q give one thing two values", earlier.name, name)
	}
	p.unused[s] = givenNumber{name, value}
	return err
}

func (p *wktProjection) has(s slot) bool {
	_, isGiven := p.unused[s]
	return isGiven
}

func (p *wktProjection) take(s slot, absent float64) float64 {
	given, isGiven := p.unused[s]
	delete(p.unused, s)
	if !isGiven {
		return absent
	}
	return given.value
}

// imply gives a number that a dialect leaves out.
func (p *wktProjection) imply(s slot, value float64) {
	if !p.has(s) {
		p.unused[s] = givenNumber{value: value}
	}
}

func (p *wktProjection) move(from, to slot) {
	if p.has(from) && (!p.has(to) || p.unused[to].value == p.unused[from].value) {
		p.unused[to] = p.unused[from]
		delete(p.unused, from)
	}
}

func (p *wktProjection) become(method projection.Method) { p.method = wktMethodOf(method) }

// followExtension is for the PROJ string that GDAL adds where WKT 1 cannot say what is meant.
func (p *wktProjection) followExtension(node *wkt.Node) error {
	for _, extension := range node.All("EXTENSION") {
		if !strings.EqualFold(extension.Name(), "PROJ4") {
			continue
		}
		meant, err := parseProj(extension.Text(1))
		if err != nil || meant.Projection == nil || meant.Projection.Method() != projection.WebMercator {
			return fmt.Errorf("its extension overrides the rest; give that PROJ string in its place: %s", extension.Text(1))
		}
		p.become(projection.WebMercator)
	}
	return nil
}

var (
	webNames = regexp.MustCompile(`pseudomercator|webmercator|popularvisuali[sz]ation|google|sphericalmercator|majorauxiliarysphere`)
	webCodes = []int{3857, 3785, 900913, 102100, 102113}
)

// followFigure recognises Web Mercator, which WKT 1 has no name for. Programs wrote a plain Mercator, on WGS 84 or on
// a sphere, and told the two apart by the system's name or code, or by giving the projection its own radii.
func (p *wktProjection) followFigure(node *wkt.Node, system *CRS) error {
	wgs84, _, _ := DatumByCode(wgs84Code)
	figure := system.Datum.Ellipsoid
	major, minor := p.take(semiMajor, figure.A()), p.take(semiMinor, figure.B())
	names := squash(node.Name() + node.Child(geodeticKeywords...).Child(datumKeywords...).Name())
	saysWeb := webNames.MatchString(names) || slices.Contains(webCodes, cmp.Or(node.Code("EPSG"), node.Code("ESRI"))) || system.Datum.IsWGS84() && minor == major
	isMercator := slices.Contains([]projection.Method{projection.MercatorA, projection.MercatorB, projection.WebMercator}, p.method.Method)
	switch {
	case saysWeb && isMercator && major == wgs84.Ellipsoid.A() && (system.Datum.IsWGS84() || figure.F() == 0):
		p.become(projection.WebMercator)
		system.Datum = wgs84
	case math.Abs(major-figure.A())+math.Abs(minor-figure.B()) > 1e-3:
		return fmt.Errorf("%s is given other radii than those of the datum's ellipsoid, which is not supported", p.name)
	}
	return nil
}

// chooseVariant settles which of EPSG's methods is meant by a name that WKT 1 gives to several.
func (p *wktProjection) chooseVariant(node *wkt.Node, system *CRS) error {
	isEPSGName := p.name == p.method.name && node.Child("CONVERSION") != nil
	hasAxes := node.Child("AXIS") != nil
	switch method := p.method.Method; {
	case isEPSGName:
	case method == projection.TransverseMercatorSouth && !hasAxes:
		system.Westing, system.Southing = true, true
	case method == projection.LambertConicWest && !hasAxes:
		system.Westing = true
	case method == projection.LambertConic1SP:
		p.move(lat1, lat0)
	case method == projection.LambertConic2SP:
		p.chooseCone()
	case method == projection.HotineA || method == projection.HotineB:
		p.move(planeRotation, skew)
		p.imply(skew, p.unused[azimuth].value)
		// The Swiss and Hungarian grids had this name before the variants were told apart.
		if squash(p.name) == squash(p.method.wkt1) && p.unused[azimuth].value == 90 && p.unused[skew].value == 90 {
			p.become(projection.HotineB)
		}
	case method == projection.MercatorA || method == projection.WebMercator:
		p.imply(lat0, 0)
	case method == projection.PolarStereographicA:
		return p.choosePolar()
	case method == projection.PolarStereographicB:
		return p.checkPole()
	case method == projection.Krovak:
		return p.chooseKrovak(system, hasAxes)
	}
	return nil
}

// chooseCone is for Esri's one Lambert, which may have a scale as well as one or two parallels.
func (p *wktProjection) chooseCone() {
	if !p.has(lat2) {
		p.imply(scale, 1)
		p.imply(lat1, p.unused[lat0].value)
		p.move(lat1, lat0)
	}
	switch {
	case !p.has(lat1):
		p.become(projection.LambertConic1SP)
	case !p.has(lat2):
		p.become(projection.LambertConic1SPB)
	case p.has(scale) && p.unused[scale].value != 1:
		p.become(projection.LambertConicMichigan)
	}
}

func (p *wktProjection) choosePolar() error {
	isAtPole := math.Abs(math.Abs(p.unused[lat0].value)-90) < 1e-9
	switch {
	case isAtPole:
		p.imply(scale, 1)
	case squash(p.name) == squash(p.method.wkt1):
		p.move(lat0, lat1)
		p.become(projection.PolarStereographicB)
	default:
		return fmt.Errorf("%s is supported at the poles only; elsewhere it differs from the double (oblique) stereographic", p.name)
	}
	return nil
}

func (p *wktProjection) checkPole() error {
	name, parallel := squash(p.name), p.unused[lat1].value
	if strings.Contains(name, "north") && parallel < 0 || strings.Contains(name, "south") && parallel > 0 {
		return fmt.Errorf("the standard parallel %g is not on the side of the pole of %s", parallel, p.name)
	}
	return nil
}

// chooseKrovak follows the axes, or Esri's turn of the plane. With neither, they run south and west.
func (p *wktProjection) chooseKrovak(system *CRS, hasAxes bool) error {
	switch turn := [3]float64{p.take(xScale, 1), p.take(yScale, 1), p.take(planeRotation, 0)}; {
	case turn == [3]float64{-1, 1, 90}, turn == [3]float64{1, 1, 0} && hasAxes && !system.Westing:
		p.become(projection.KrovakNorth)
	case turn == [3]float64{1, 1, 0}:
		system.Westing, system.Southing, system.northFirst = true, true, system.northFirst || !hasAxes
	default:
		return errors.New("this turn of Krovak's plane is not supported")
	}
	return nil
}

// conversion takes the method's own parameters. Any other must have the value at which it does nothing.
func (p *wktProjection) conversion() (epsg.Conversion, error) {
	c := epsg.Conversion{Method: int(p.method.Method), Scale: 1}
	for _, parameter := range p.method.parameters {
		if !p.has(parameter.slot) {
			return c, fmt.Errorf("%s needs the parameter %q", p.name, parameter.wkt1)
		}
		*parameter.in(&c) = p.take(parameter.slot, 0)
	}
	if slices.Contains(p.method.parameters, coneTilt) && math.Abs(c.Azimuth-krovakTilt) < 1e-7 {
		// It is often rounded, by 3 mm on the ground. PROJ too takes the exact value.
		c.Azimuth = krovakTilt
	}
	if p.method.Method == projection.WebMercator && c.Lat0 != 0 {
		return c, fmt.Errorf("%s must have its origin on the equator", p.name)
	}
	for _, s := range slices.Sorted(maps.Keys(p.unused)) {
		idle := 0.0
		if s == scale || s == xScale || s == yScale {
			idle = 1
		}
		if given := p.unused[s]; given.value != idle {
			return c, fmt.Errorf("%s has no parameter %q, and leaving it out could move every point", p.name, given.name)
		}
	}
	return c, nil
}
