// Package projection maps the ellipsoid to a plane and back, with the Jacobian
// of the mapping. Formulas follow IOGP Guidance Note 7-2 unless a file says otherwise.
package projection

import (
	"errors"
	"fmt"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Method is the EPSG code of a projection method.
type Method int

// The supported methods.
const (
	TransverseMercator      Method = 9807
	TransverseMercatorSouth Method = 9808
	ObliqueStereographic    Method = 9809
	LambertConic1SP         Method = 9801
	LambertConic2SP         Method = 9802
	HotineA                 Method = 9812
	HotineB                 Method = 9815
	MercatorA               Method = 9804
	MercatorB               Method = 9805
	WebMercator             Method = 1024
	PolarStereographicA     Method = 9810
	PolarStereographicB     Method = 9829
	Albers                  Method = 9822
	LambertAzimuthal        Method = 9820
	Cassini                 Method = 9806
	Polyconic               Method = 9818

	LambertConic1SPB     Method = 1102
	LambertConicBelgium  Method = 9803
	LambertConicMichigan Method = 1051
	LambertConicWest     Method = 9826
	Krovak               Method = 9819
	KrovakNorth          Method = 1041
	ModifiedKrovak       Method = 1042
	ModifiedKrovakNorth  Method = 1043
	NewZealandMapGrid    Method = 9811
	ColombiaUrban        Method = 1052
)

var methods = map[Method]struct {
	name      string
	conformal bool
	build     func(figure, Parameters) (mapping, error)
}{
	TransverseMercator:      {"Transverse Mercator", true, newTransverseMercator},
	TransverseMercatorSouth: {"Transverse Mercator (south orientated)", true, newTransverseMercator},
	ObliqueStereographic:    {"double stereographic", true, newStereographic},
	LambertConic1SP:         {"Lambert conformal conic (1SP)", true, newLambertConic1SP},
	LambertConic2SP:         {"Lambert conformal conic (2SP)", true, newLambertConic},
	HotineA:                 {"Hotine oblique Mercator (A)", true, newHotineA},
	HotineB:                 {"Hotine oblique Mercator (B)", true, newHotineB},
	MercatorA:               {"Mercator (A)", true, newMercator},
	MercatorB:               {"Mercator (B)", true, newMercator},
	WebMercator:             {"Web Mercator", false, newWebMercator},
	PolarStereographicA:     {"polar stereographic (A)", true, newPolarA},
	PolarStereographicB:     {"polar stereographic (B)", true, newPolarB},
	Albers:                  {"Albers equal area", false, newAlbers},
	LambertAzimuthal:        {"Lambert azimuthal equal area", false, newLambertAzimuthal},
	Cassini:                 {"Cassini-Soldner", false, newCassini},
	Polyconic:               {"American polyconic", false, newPolyconic},
	LambertConic1SPB:        {"Lambert conformal conic (1SP, variant B)", true, newLambertConic1SPB},
	LambertConicBelgium:     {"Lambert conformal conic (2SP, Belgium)", true, newLambertConicBelgium},
	LambertConicMichigan:    {"Lambert conformal conic (2SP, Michigan)", true, newLambertConic},
	LambertConicWest:        {"Lambert conformal conic (west orientated)", true, newLambertConic1SP},
	Krovak:                  {"Krovak", true, newKrovak},
	KrovakNorth:             {"Krovak (north orientated)", true, newKrovak},
	ModifiedKrovak:          {"modified Krovak", false, newModifiedKrovak},
	ModifiedKrovakNorth:     {"modified Krovak (north orientated)", false, newModifiedKrovak},
	NewZealandMapGrid:       {"New Zealand Map Grid", true, newNewZealandMapGrid},
	ColombiaUrban:           {"Colombia Urban", false, newColombiaUrban},
}

// Supported reports whether New accepts the method.
func (m Method) Supported() bool { return methods[m].build != nil }

func (m Method) String() string { return methods[m].name }

// Parameters define a projection. A method ignores those that it does not have.
type Parameters struct {
	// Lat0 and Lon0 are the origin or centre, with longitude east of Greenwich.
	Lat0, Lon0 geodesy.Angle
	// Lat1 and Lat2 are standard parallels.
	Lat1, Lat2 geodesy.Angle
	// Azimuth is that of Hotine's initial line, and Skew the angle from the rectified to the skew grid.
	// For Krovak, Azimuth is the co-latitude of the cone's axis.
	Azimuth, Skew geodesy.Angle
	// Scale is the scale factor at the origin; 1 for a method that has none.
	Scale float64
	// FalseEasting and FalseNorthing are in metres, toward east and north.
	FalseEasting, FalseNorthing float64
	// Height is that of a plane which is raised above the ellipsoid, in metres.
	Height float64
}

// mapping is a method's own formulas: longitude from Lon0, metres from the origin.
type mapping interface {
	forward(lon, lat geodesy.Angle) (x, y float64, j Jacobian)
	inverse(x, y float64) (lon, lat geodesy.Angle)
}

// Projection is an immutable map projection.
type Projection struct {
	method     Method
	parameters Parameters
	ellipsoid  geodesy.Ellipsoid
	mapping    mapping
	stretch    float64
}

// New validates the parameters and precomputes the projection's constants.
func New(method Method, ellipsoid geodesy.Ellipsoid, p Parameters) (*Projection, error) {
	if !method.Supported() {
		return nil, fmt.Errorf("projection method EPSG:%d is not supported", int(method))
	}
	if !(p.Scale > 0) {
		return nil, fmt.Errorf("%s: the scale factor must be positive, not %g", method, p.Scale)
	}
	if !(max(p.Lat0.Abs(), p.Lat1.Abs(), p.Lat2.Abs()) <= geodesy.RightAngle+angleRounding) {
		return nil, fmt.Errorf("%s: a latitude parameter is beyond 90 degrees", method)
	}
	built, err := methods[method].build(newFigure(ellipsoid), p)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", method, err)
	}
	return &Projection{method: method, parameters: p, ellipsoid: ellipsoid, mapping: built}, nil
}

// Method returns the projection's method.
func (p *Projection) Method() Method { return p.method }

// Parameters returns the values that define the projection.
func (p *Projection) Parameters() Parameters { return p.parameters }

// Conformal reports whether the scale at a point is the same in every direction.
func (p *Projection) Conformal() bool { return methods[p.method].conformal }

var (
	errCannotProject = errors.New("the point lies where the projection is not defined or not accurate; check the coordinates and the system")
	errOffMap        = errors.New("no place on Earth has this easting and northing; check the coordinates, their unit and the system")
)

const (
	// angleRounding is the error that a conversion from degrees may leave, in radians.
	angleRounding = 1e-14
	// maxScale marks a singular point, such as the pole of a Mercator map.
	maxScale = 1e6
	// inverseTolerance is how closely an inverse must project back, in metres.
	// Good inverses close to nanometres, and points off the map miss by kilometres.
	inverseTolerance = 1e-4
)

// Forward projects a position to easting and northing in metres.
func (p *Projection) Forward(lon, lat geodesy.Angle) (easting, northing float64, j Jacobian, err error) {
	x, y, j := p.mapping.forward((lon - p.parameters.Lon0).Signed(), lat)
	size := j.EE*j.EE + j.EN*j.EN + j.NE*j.NE + j.NN*j.NN
	if !(size < maxScale*maxScale) || math.IsNaN(x+y) {
		return 0, 0, j, errCannotProject
	}
	return x + p.parameters.FalseEasting, y + p.parameters.FalseNorthing, j, nil
}

// Inverse finds the position of an easting and a northing, and the Jacobian of
// Forward there. It projects its answer back, because inverse formulas return
// plausible angles for points that are off the map.
func (p *Projection) Inverse(easting, northing float64) (lon, lat geodesy.Angle, j Jacobian, err error) {
	lon, lat = p.mapping.inverse(easting-p.parameters.FalseEasting, northing-p.parameters.FalseNorthing)
	lon = (lon + p.parameters.Lon0).Signed()
	x, y, j, err := p.Forward(lon, lat)
	if err != nil || lat.Abs() > geodesy.RightAngle+angleRounding || math.Abs(x-easting)+math.Abs(y-northing) > inverseTolerance {
		return 0, 0, j, errOffMap
	}
	return lon, lat, j, nil
}
