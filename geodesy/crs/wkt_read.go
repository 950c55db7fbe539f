package crs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
)

// This file reads a system from WKT 1, as OGC and Esri write it, and from WKT 2.

var (
	geodeticKeywords  = []string{"GEOGCS", "GEOCCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"}
	projectedKeywords = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	verticalKeywords  = []string{"VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"}
	compoundKeywords  = []string{"COMPD_CS", "COMPOUNDCRS"}
	localKeywords     = []string{"LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"}
	systemKeywords    = slices.Concat(geodeticKeywords, projectedKeywords, verticalKeywords, compoundKeywords, localKeywords, []string{"BOUNDCRS"})

	// innerKeywords are all others that may stand in a system. One that is not known might change its coordinates.
	innerKeywords = strings.Fields(`DATUM GEODETICDATUM TRF ENSEMBLE MEMBER ENSEMBLEACCURACY DYNAMIC FRAMEEPOCH MODEL VELOCITYGRID ANCHOR ANCHOREPOCH
		SPHEROID ELLIPSOID TOWGS84 PRIMEM PRIMEMERIDIAN VERT_DATUM VDATUM VERTICALDATUM VRF GEOIDMODEL LOCAL_DATUM EDATUM ENGINEERINGDATUM
		CONVERSION METHOD PROJECTION PARAMETER CS AXIS ORDER MERIDIAN AXISMINVALUE AXISMAXVALUE RANGEMEANING UNIT LINUNIT LENGTHUNIT ANGLEUNIT SCALEUNIT
		SOURCECRS TARGETCRS ABRIDGEDTRANSFORMATION PARAMETERFILE VERSION OPERATIONACCURACY DEFININGTRANSFORMATION
		ID AUTHORITY CITATION URI EXTENSION USAGE SCOPE AREA BBOX VERTICALEXTENT TIMEEXTENT REMARK METADATA`)

	// homes has, for each keyword that bears on the coordinates, the only elements in which it is read.
	homes = []struct{ keywords, parents []string }{
		{[]string{"PARAMETER"}, slices.Concat(projectedKeywords, verticalKeywords, []string{"CONVERSION", "ABRIDGEDTRANSFORMATION"})},
		{[]string{"PROJECTION", "CONVERSION"}, projectedKeywords},
		{[]string{"TOWGS84"}, datumKeywords},
		{[]string{"DATUM", "PRIMEM"}, slices.Concat(geodeticKeywords, verticalKeywords)},
		{[]string{"AXIS"}, systemKeywords},
		{geodeticKeywords, slices.Concat(projectedKeywords, holderKeywords)},
		{slices.Concat(projectedKeywords, verticalKeywords, compoundKeywords, localKeywords, []string{"BOUNDCRS"}), holderKeywords},
	}
	holderKeywords = slices.Concat(compoundKeywords, []string{"SOURCECRS", "TARGETCRS"})

	// repeatable are the keywords that one element may have several of.
	repeatable = strings.Fields("PARAMETER AXIS MEMBER USAGE ID AUTHORITY EXTENSION GEOIDMODEL DEFININGTRANSFORMATION")
)

// parseWKT returns the registry's system where the definition equals one. The source says where it came from.
func parseWKT(text, source string) (*CRS, error) {
	nodes, err := wkt.Parse(text)
	if err != nil {
		return nil, err
	}
	root := nodes[0]
	// Files of point clouds have the vertical system inside the horizontal one.
	if inner := root.All(verticalKeywords...); len(inner) > 0 && (root.Is(projectedKeywords...) || root.Is(geodeticKeywords...)) {
		root.Children = slices.DeleteFunc(root.Children, func(child *wkt.Node) bool { return child.Is(verticalKeywords...) })
		nodes = append(nodes, inner...)
	}
	if len(nodes) > 1 {
		root = &wkt.Node{Keyword: "COMPD_CS", Children: nodes}
	}
	if err := checkKeywords(root); err != nil {
		return nil, err
	}
	system, err := readSystem(root)
	if err != nil {
		return nil, err
	}
	system.Source = source
	if system.ID != "" {
		return system, nil
	}
	if system.ID, system.definition = source, strings.TrimSpace(text); source == unnamedSource {
		system.ID = fmt.Sprintf("%s %q", source, system.Name)
	}
	return system, nil
}

// unnamedSource is that of a definition which is given as text.
const unnamedSource = "WKT"

func checkKeywords(node *wkt.Node) error {
	if !node.Is(systemKeywords...) && !node.Is(innerKeywords...) {
		return fmt.Errorf("%.40s is not supported; docs/systems.md lists what is", node.Keyword)
	}
	for _, child := range node.Children {
		for _, home := range homes {
			if child.Is(home.keywords...) && !node.Is(home.parents...) {
				return fmt.Errorf("%s stands within %s, where it has no place; check the brackets", child.Keyword, node.Keyword)
			}
		}
		if node.Child(child.Keyword) != child && !child.Is(repeatable...) {
			return fmt.Errorf("%s has %.40s twice", node.Keyword, child.Keyword)
		} else if err := checkKeywords(child); err != nil {
			return err
		}
	}
	return nil
}

func readSystem(node *wkt.Node) (system *CRS, err error) {
	switch {
	case node.Is(compoundKeywords...):
		return readCompound(node)
	case node.Is("BOUNDCRS"):
		if system, err = readSystem(node.Child("SOURCECRS").Child(systemKeywords...)); err != nil {
			return nil, err
		}
		err = system.readBinding(node)
		return system.unlessShifted(), err
	case node.Is(verticalKeywords...):
		return nil, fmt.Errorf("%q gives heights only; add its code to a horizontal system, as in EPSG:4326+5703", node.Name())
	case node.Is(localKeywords...):
		return readLocal(node)
	case node.Is(geodeticKeywords...):
		system, _, err = readGeodetic(node)
	case node.Is(projectedKeywords...):
		system, err = readProjected(node)
	default:
		return nil, errors.New("it holds no coordinate system")
	}
	if err != nil {
		return nil, err
	}
	system.Name, system.Area = cmp.Or(node.Name(), "unnamed"), readArea(node)
	return identify(system, node.Code("EPSG")), nil
}

// unlessShifted takes its code from a system that has been given its own way to WGS 84.
func (c *CRS) unlessShifted() *CRS {
	if c.Datum.ToWGS84 != nil {
		c.ID, c.definition = "", ""
	}
	return c
}

// readGeodetic also returns the degrees in the system's unit of angle.
func readGeodetic(node *wkt.Node) (system *CRS, degrees float64, err error) {
	system, degrees = &CRS{Kind: Geographic, Unit: metre, HeightUnit: metre}, 1
	if node == nil {
		return nil, 0, errors.New("it has no geographic system beneath its projection")
	}
	if node.Is("GEOCCS") || strings.EqualFold(node.Child("CS").Name(), "Cartesian") {
		return system, 1, readGeocentric(node, system)
	}
	if space := node.Child("CS").Name(); space != "" && !strings.EqualFold(space, "ellipsoidal") {
		return nil, 0, fmt.Errorf("%s coordinates are not supported", space)
	}
	// The base of a projection in WKT 2 may go without a unit, as every parameter has its own.
	if unitOfAxis(node, 0) != nil || !strings.HasPrefix(node.Keyword, "BASE") {
		radians, err := factorOfPlane(node)
		if degrees = inDegrees(radians); err == nil && degrees != 1 && degrees != gradDegrees {
			err = fmt.Errorf("angles in the unit %q are not supported; use a system in degrees, with --angles", unitOfAxis(node, 0).Name())
		}
		if err != nil {
			return nil, 0, err
		}
	}
	system.Grads = degrees == gradDegrees
	return system, degrees, cmp.Or(readDatum(node, system, degrees), readAxes(node, system), readThirdAxis(node, system))
}

func readGeocentric(node *wkt.Node, system *CRS) error {
	metres, err := factorOfPlane(node)
	system.Kind, system.Height, system.Unit = Geocentric, geodesy.Ellipsoidal, unitOfLength(unitOfAxis(node, 0).Name(), metres)
	system.HeightUnit = system.Unit
	if err = cmp.Or(err, readDatum(node, system, 1)); err == nil && system.PrimeMeridian != 0 {
		return errors.New("a geocentric system with another prime meridian than Greenwich is not supported")
	}
	return err
}

// readThirdAxis is for ellipsoidal heights, which Esri marks with a unit of their own.
func readThirdAxis(node *wkt.Node, system *CRS) (err error) {
	if unit := node.Child("LINUNIT"); unit != nil || len(node.All("AXIS")) == 3 {
		system.Height = geodesy.Ellipsoidal
		system.HeightUnit, err = lengthOf(cmp.Or(unit, unitOfAxis(node, 2)))
	}
	return err
}

func readProjected(node *wkt.Node) (*CRS, error) {
	base, degrees, err := readGeodetic(node.Child(geodeticKeywords...))
	if err != nil {
		return nil, err
	} else if base.Kind != Geographic {
		return nil, errors.New("it has a geocentric system beneath its projection")
	}
	metres, err := factorOfPlane(node)
	if err != nil {
		return nil, err
	}
	unit := unitOfLength(unitOfAxis(node, 0).Name(), metres)
	system := &CRS{Kind: Projected, Datum: base.Datum, PrimeMeridian: base.PrimeMeridian, Remark: base.Remark, Unit: unit, HeightUnit: unit}
	if err := cmp.Or(readAxes(node, system), readThirdAxis(node, system)); err != nil {
		return nil, err
	}
	return system, readProjection(node, system, degrees)
}

// PlaneError is for a local plane that is not in metres. Its unit belongs to the columns, since a model may have one of its own.
type PlaneError struct{ Unit Unit }

func (e *PlaneError) Error() string {
	return fmt.Sprintf("it is a plane with no tie to the Earth; give local as the system, and its unit, the %s, with --unit", e.Unit.Name)
}

func readLocal(node *wkt.Node) (*CRS, error) {
	metres, err := factorOfPlane(node)
	system := localPlane()
	if unit := unitOfLength(unitOfAxis(node, 0).Name(), metres); err == nil && unit != metre {
		err = &PlaneError{unit}
	}
	return system, cmp.Or(err, readAxes(node, system))
}

func readArea(node *wkt.Node) Area {
	usage := cmp.Or(node.Child("USAGE"), node)
	box := usage.Child("BBOX")
	if box == nil || len(box.Numbers) != 4 {
		return world
	}
	name := cmp.Or(usage.Child("AREA").Name(), "the definition's own box")
	return Area{Name: strings.TrimSuffix(name, "."), Description: name, South: box.Numbers[0], West: box.Numbers[1], North: box.Numbers[2], East: box.Numbers[3]}
}

func readCompound(node *wkt.Node) (*CRS, error) {
	parts := node.All(systemKeywords...)
	if len(parts) != 2 || !parts[1].Is(verticalKeywords...) {
		return nil, errors.New("it is not one horizontal system followed by one vertical system")
	}
	horizontal, err := readSystem(parts[0])
	if err != nil {
		return nil, err
	} else if err := horizontal.Grid().checkTakesVertical(); err != nil {
		return nil, err
	}
	heights, err := readVertical(parts[1], horizontal)
	if err != nil {
		return nil, err
	}
	heights.Name = cmp.Or(node.Name(), heights.Name)
	return identifyCompound(heights, horizontal, node.Code("EPSG"), parts[1].Code("EPSG")), nil
}

// readVertical returns the horizontal system with those heights, and with no identifier.
func readVertical(node *wkt.Node, horizontal *CRS) (system *CRS, err error) {
	system = new(*horizontal)
	system.ID, system.definition, system.Name = "", "", horizontal.Name+" + "+node.Name()
	if system.HeightUnit, err = lengthOf(unitOfAxis(node, 0)); err != nil {
		return nil, err
	}
	isDown := slices.Contains(directionsOf(node), "down")
	for _, parameter := range node.All("PARAMETER") {
		switch name := squash(parameter.Name()); {
		case name == "direction" && slices.Equal(parameter.Numbers, []float64{-1}):
			isDown = true
		case name == "direction" && slices.Equal(parameter.Numbers, []float64{1}):
		case name == "verticalshift" && slices.Equal(parameter.Numbers, []float64{0}):
		default:
			return nil, fmt.Errorf("the parameter %q of its heights is not supported, and leaving it out would change them", parameter.Name())
		}
	}
	given := node.Child(verticalDatumKeywords...)
	// OGC's type 2002 is for ellipsoidal heights. Esri gives those a geodetic datum.
	if on := node.Child("DATUM"); on != nil || given != nil && slices.Equal(given.Numbers, []float64{2002}) {
		system.Height = geodesy.Ellipsoidal
		isOwn := on == nil || datumKey(on.Name()) == datumKey(system.Datum.Name) || hasDatum(datumsCalled(on.Name(), false), system.Datum.Code)
		if !isOwn || isDown {
			err = fmt.Errorf("its heights are not up from the ellipsoid of its own datum, %s, which is not supported", system.Datum.Name)
		}
		return system, err
	}
	isVertical := func(code int) bool {
		row, _ := epsg.DatumNames.Find(code)
		return row.Vertical
	}
	code, err := chooseDatum(given.Name(), cmp.Or(given.Code("EPSG"), datumOfSystem(node)), true, isVertical)
	system.Height, system.Vertical = geodesy.Orthometric, Vertical{Datum: code, Name: node.Name(), Down: isDown}
	if code == 0 {
		system.Vertical.Name = fmt.Sprintf("heights on %s, a datum that the registry lacks", cmp.Or(given.Name(), node.Name()))
	}
	system.remarkOnGrids(given, "--geoid")
	return system, err
}
