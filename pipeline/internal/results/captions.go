package results

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// Caption names the systems that some result columns are in, and their units.
func Caption(systems []*crs.CRS, columns List, options *schemas.Writing) string {
	has := func(quantities ...schemas.Quantity) bool {
		return slices.ContainsFunc(columns, func(c schemas.Column) bool { return slices.Contains(quantities, c.Quantity) })
	}
	system := systems[0]
	name := system.Name
	switch {
	case len(systems) > 1:
		return "each in the system that its crs column names, and in that system's unit"
	case system.Name != system.ID:
		name += fmt.Sprintf(" (%s)", system.ID)
	}
	var units []string
	if has(schemas.Latitude, schemas.Azimuth) {
		units = append(units, angleForms[options.OutAngles])
	}
	if has(schemas.ArcSeconds) && has(schemas.SignedAngle) {
		units = append(units, "small angles but the convergence in arc-seconds")
	} else if has(schemas.ArcSeconds) {
		units = append(units, "small angles in arc-seconds")
	}
	if has(schemas.Length, schemas.Sigma) {
		units = append(units, "lengths in "+Plural(system.Unit))
	}
	if system.Height != geodesy.NoHeight && system.HeightUnit.Metres != system.Unit.Metres {
		units = append(units, "heights in "+Plural(system.HeightUnit))
	}
	return strings.Join(append([]string{name}, units...), "; ")
}

var angleForms = map[schemas.AngleForm]string{
	"": "degrees", schemas.DecimalDegrees: "degrees", schemas.DMS: "degrees, minutes and seconds",
	schemas.DM: "degrees and minutes", schemas.PackedDMS: "angles as DD.MMSS",
}

// Plural names a unit for several of it.
func Plural(unit crs.Unit) string {
	switch {
	case unit.Name == "foot":
		return "international feet"
	case strings.Contains(unit.Name, "foot"):
		return strings.Replace(unit.Name, "foot", "feet", 1)
	case strings.HasSuffix(unit.Name, "metre"):
		return unit.Name + "s"
	}
	return "units of one " + unit.Name
}

// NewPlot starts a drawing of points on a system's plane, or else by longitude and latitude.
func NewPlot(kind schemas.PlotKind, system *crs.CRS, isGeographic bool) schemas.Plot {
	plot := schemas.Plot{Kind: kind, Geographic: isGeographic}
	if !isGeographic {
		perMetre := PerMetre(system)
		plot.PerMetre, plot.Unit = [2]float64(perMetre[:2]), Plural(system.Unit)
	}
	return plot
}
