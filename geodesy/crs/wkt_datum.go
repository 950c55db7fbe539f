package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
)

// This file finds a definition's datums in the registry. It goes by names and codes, and never by an ellipsoid alone.

var (
	datumKeywords         = []string{"DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"}
	verticalDatumKeywords = []string{"VERT_DATUM", "VDATUM", "VERTICALDATUM", "VRF", "ENSEMBLE"}
)

// spelling drops case, spaces and punctuation, but for the sign that tells CH1903+ from CH1903.
func spelling(name string) string { return squash(strings.ReplaceAll(name, "+", "plus")) }

// datumKey is the same for the spellings that the dialects have of a name.
func datumKey(name string) string {
	return strings.TrimSuffix(squash(strings.TrimPrefix(strings.ToLower(name), "d_")), "ensemble")
}

var datumsByKey = sync.OnceValue(func() map[string][]epsg.DatumName {
	byKey := map[string][]epsg.DatumName{}
	for _, row := range epsg.DatumNames.All() {
		byKey[datumKey(row.Name)] = append(byKey[datumKey(row.Name)], row)
	}
	return byKey
})

func datumsCalled(name string, isVertical bool) []epsg.DatumName {
	return slices.DeleteFunc(slices.Clone(datumsByKey()[datumKey(name)]), func(row epsg.DatumName) bool { return row.Vertical != isVertical })
}

func hasDatum(rows []epsg.DatumName, code int) bool {
	return slices.ContainsFunc(rows, func(row epsg.DatumName) bool { return row.Code == code })
}

// datumOfSystem is the datum of the system that a node gives the code of, or 0.
func datumOfSystem(node *wkt.Node) int {
	row, _ := epsg.Systems.Find(node.Code("EPSG"))
	return row.Datum
}

// chooseDatum picks among the datums that fit, by the name and then by the stated code. It returns 0 if there is none.
func chooseDatum(name string, stated int, isVertical bool, fits func(code int) bool) (int, error) {
	named := datumsCalled(name, isVertical)
	if stated != 0 && fits(stated) && (len(named) == 0 || hasDatum(named, stated) || slices.ContainsFunc(named, isMemberOf(stated))) {
		return stated, nil
	}
	named = slices.DeleteFunc(named, func(row epsg.DatumName) bool { return !fits(row.Code) })
	if len(named) == 0 {
		return 0, nil
	}
	isExact := func(row epsg.DatumName) bool { return spelling(row.Name) == spelling(name) }
	// NAD83 is an alias of its realisations too.
	isShortName := func(row epsg.DatumName) bool { return spelling((&Datum{Code: row.Code}).ShortName()) == spelling(name) }
	byClaim := func(a, b epsg.DatumName) int {
		claim := cmp.Or(compareTruths(isExact(a), isExact(b)), compareTruths(!a.Alias, !b.Alias), compareTruths(!a.Deprecated, !b.Deprecated))
		if claim != 0 || a.Code == b.Code {
			return claim
		}
		return compareTruths(isShortName(a), isShortName(b))
	}
	best := slices.MaxFunc(named, byClaim)
	for _, row := range named {
		if row.Code != best.Code && byClaim(row, best) == 0 {
			first, _ := epsg.DatumNames.Find(best.Code)
			second, _ := epsg.DatumNames.Find(row.Code)
			return 0, fmt.Errorf("the datum %q could be %q or %q; put the right one in its place, or name the system by its code", name, first.Name, second.Name)
		}
	}
	return best.Code, nil
}

// isMemberOf is for an ensemble, which WKT 1 calls by the name of its first member.
func isMemberOf(ensemble int) func(epsg.DatumName) bool {
	return func(named epsg.DatumName) bool {
		row, _ := epsg.Datums.Find(named.Code)
		return row.Generic == ensemble
	}
}

// readDatum takes the datum and the prime meridian from a geodetic system whose angles are so many degrees.
func readDatum(node *wkt.Node, system *CRS, degrees float64) error {
	given := node.Child(datumKeywords...)
	ellipsoid, err := readEllipsoid(given.Child("SPHEROID", "ELLIPSOID"))
	if err != nil {
		return err
	}
	if system.PrimeMeridian, err = readMeridian(node.Child("PRIMEM", "PRIMEMERIDIAN"), degrees); err != nil {
		return err
	}
	if system.Datum, err = findDatum(given.Name(), cmp.Or(given.Code("EPSG"), datumOfSystem(node)), ellipsoid, system.PrimeMeridian); err != nil {
		return err
	}
	stated, meridian, err := DatumByCode(given.Code("EPSG"))
	if err == nil && meridian == system.PrimeMeridian && system.Datum.Code != 0 && system.Datum.Code != stated.Code {
		return fmt.Errorf("the datum is called %q, but has the code of %s; correct one of the two", given.Name(), stated.Name)
	}
	system.remarkOnGrids(given, "--grid")
	return system.readShift(given.Child("TOWGS84"))
}

// findDatum prefers one that counts from the same meridian, since Esri has one name for both forms of a datum.
func findDatum(name string, stated int, ellipsoid geodesy.Ellipsoid, meridian geodesy.Angle) (Datum, error) {
	choose := func(name string, anyMeridian bool) (int, error) {
		return chooseDatum(name, stated, false, func(code int) bool {
			listed, own, err := DatumByCode(code)
			return err == nil && SameEllipsoid(listed.Ellipsoid, ellipsoid) && (anyMeridian || own == meridian)
		})
	}
	code, err := choose(name, false)
	if code == 0 && err == nil {
		code, err = choose(name, true)
		row, _ := epsg.Datums.Find(code)
		sibling, _ := choose(row.Name+" "+meridianName(meridian), false)
		code = cmp.Or(sibling, code)
	}
	if code != 0 || err != nil {
		listed, _, _ := DatumByCode(code)
		return listed, err
	}
	if len(datumsCalled(name, false)) > 0 {
		name += " on another ellipsoid than its own"
	}
	return Datum{Name: cmp.Or(name, "unknown"), Ellipsoid: ellipsoid, Unlisted: true}, nil
}

func readEllipsoid(node *wkt.Node) (geodesy.Ellipsoid, error) {
	if node == nil || len(node.Numbers) != 2 {
		return geodesy.Ellipsoid{}, errors.New("it needs a datum with an ellipsoid, which has a radius and an inverse flattening")
	}
	metres, err := factorOf(node.Child(unitKeywords...), 1)
	if err != nil {
		return geodesy.Ellipsoid{}, err
	}
	return newEllipsoid(node.Numbers[0]*unitOfLength("", metres).Metres, node.Numbers[1])
}

// readMeridian snaps to the registry's value. In WKT 1, OGC has it in the system's unit, but GDAL and Esri in degrees.
func readMeridian(node *wkt.Node, degrees float64) (geodesy.Angle, error) {
	if node == nil {
		return 0, nil
	} else if len(node.Numbers) != 1 {
		return 0, fmt.Errorf("the prime meridian %q needs one number, with a decimal point", node.Name())
	}
	radians, err := factorOf(node.Child(unitKeywords...), 0)
	readings := []float64{node.Numbers[0] * cmp.Or(inDegrees(radians), 1), node.Numbers[0] * cmp.Or(inDegrees(radians), degrees)}
	for _, code := range projMeridians {
		// Paris has two values, 0.3 mm apart.
		_, listed, _ := DatumByCode(code)
		if slices.ContainsFunc(readings, func(reading float64) bool { return math.Abs(reading-listed.Degrees()) < 1e-8 }) {
			return listed, err
		}
	}
	if readings[0] != readings[1] && math.Abs(readings[0]-parisRGS) > 1e-8 {
		err = fmt.Errorf("the prime meridian %q could be in degrees or in the system's unit; give the definition as WKT 2", node.Name())
	}
	return geodesy.Degrees(readings[0]), err
}

func meridianName(meridian geodesy.Angle) string {
	for name, code := range projMeridians {
		if _, own, _ := DatumByCode(code); own == meridian {
			return strings.ToUpper(name[:1]) + name[1:]
		}
	}
	return "unknown"
}

// parisRGS is the meridian of Paris as the ATF has it, in degrees.
const parisRGS = 2 + 20/60.0 + 13.95/3600

func (c *CRS) readShift(node *wkt.Node) error {
	if node == nil {
		return nil
	} else if len(node.Numbers) != 3 && len(node.Numbers) != 7 || node.Texts != nil {
		return errors.New("TOWGS84 needs 3 or 7 numbers")
	}
	var shift datum.Parameters
	copy(shift[:], node.Numbers)
	c.bindToWGS84(shift)
	return nil
}

// bindToWGS84 sets aside what programs copy from the registry into every definition: it is seldom the best route, and states no accuracy.
func (c *CRS) bindToWGS84(shift datum.Parameters) {
	switch {
	case c.Datum.Code == 0:
		c.Datum.ToWGS84 = &shift
	case shift == datum.Parameters{}:
	case isListedShift(c.Datum.Code, shift):
		c.remark("its shift to WGS 84 is one of the registry's, so the registry's best route is taken instead; --via names another")
	default:
		c.Datum.ToWGS84 = &shift
		c.remark("its shift to WGS 84 is not one of the registry's, and is applied as it stands; name the system by its code for the registry's route")
	}
}

func isListedShift(code int, shift datum.Parameters) bool {
	// The translations tell operations apart. Definitions round them, and datums that differ by a meridian share them.
	isSame := func(row epsg.Operation) bool {
		return row.Kind == epsg.Helmert && math.Abs(row.Parameters[0]-shift[0])+math.Abs(row.Parameters[1]-shift[1])+math.Abs(row.Parameters[2]-shift[2]) < 0.1
	}
	family := []int{code}
	for range 2 {
		rows := epsg.Operations.Where(func(line string) bool {
			_, source, _ := epsg.Ends(line)
			return slices.Contains(family, source)
		})
		if slices.ContainsFunc(rows, isSame) {
			return true
		}
		for _, row := range rows {
			if row.Accuracy != nil && *row.Accuracy == 0 {
				family = append(family, row.Target)
			}
		}
	}
	return false
}

// remarkOnGrids is for GDAL's extension that names a datum's grid file.
func (c *CRS) remarkOnGrids(given *wkt.Node, flag string) {
	if extension := given.Child("EXTENSION"); extension != nil {
		c.remark("the file that it names, " + strconv.Quote(extension.Text(1)) + ", is not read; " + flag + " gives one")
	}
}

func (c *CRS) remark(text string) {
	if c.Remark != "" {
		c.Remark += "; "
	}
	c.Remark += text
}

const firstBoundCode = 8605

// boundSlots has EPSG's names for datum.Parameters, whose codes follow one another.
var boundSlots = []string{"X-axis translation", "Y-axis translation", "Z-axis translation", "X-axis rotation", "Y-axis rotation", "Z-axis rotation", "Scale difference"}

// readBinding takes the shift of a BOUNDCRS, which is WKT 2's form of TOWGS84.
func (c *CRS) readBinding(node *wkt.Node) error {
	operation := node.Child("ABRIDGEDTRANSFORMATION")
	method := strings.ToLower(operation.Child("METHOD").Name())
	isKnown := slices.ContainsFunc([]string{"geocentric translations", "position vector transformation", "coordinate frame rotation"},
		func(start string) bool { return strings.HasPrefix(method, start) })
	hub, err := readSystem(node.Child("TARGETCRS").Child(systemKeywords...))
	if err != nil || !hub.Datum.IsWGS84() || !isKnown || c.Kind == Local {
		return errors.New("it is bound by something other than Helmert's parameters to WGS 84; give its SOURCECRS alone")
	}
	var shift datum.Parameters
	for _, parameter := range operation.All("PARAMETER") {
		at := slices.IndexFunc(boundSlots, func(name string) bool { return squash(name) == squash(parameter.Name()) })
		if at < 0 || len(parameter.Numbers) != 1 || parameter.Child(unitKeywords...) != nil {
			return fmt.Errorf("the parameter %q of its shift to WGS 84 is not understood", parameter.Name())
		}
		switch shift[at] = parameter.Numbers[0]; {
		case at == len(shift)-1:
			// An abridged transformation has the ratio, not the difference.
			shift[at] = (shift[at] - 1) * 1e6
		case at >= 3 && strings.HasPrefix(method, "coordinate frame"):
			shift[at] = -shift[at]
		}
	}
	if math.Abs(shift[len(shift)-1]) > 1e4 {
		return errors.New("the scale difference of its shift to WGS 84 must be a ratio near 1")
	}
	c.bindToWGS84(shift)
	return nil
}
