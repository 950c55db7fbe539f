package convert

import (
	"errors"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file adds grid references to the last step's results.

func isLettered(system *crs.CRS) bool { return gridref.NationalOf(system) != nil }

func (c *Converter) checkReferences() error {
	var cause string
	switch from := c.planner.From; {
	case c.adds(schemas.AddMGRS) && c.lastTargets()[0].Kind == crs.Local:
		cause = "mgrs needs a target that is tied to the Earth"
	case c.adds(schemas.AddGridRef) && from != nil && !isLettered(from) && !c.planner.AnyTarget(isLettered):
		cause = "grid-ref is for the British National Grid (EPSG:27700) or the Irish Grid (EPSG:29903), and none of these systems is one; mgrs serves anywhere"
	default:
		return nil
	}
	return &schemas.SettingError{Key: "add", Err: errors.New(cause)}
}

// references writes those that the job asks for.
type references struct {
	// military has one for each target.
	military map[*crs.CRS]*gridref.Military
	national bool
}

func (t *table) newReferences() (r references) {
	r.national = t.adds(schemas.AddGridRef)
	if !t.adds(schemas.AddMGRS) {
		return r
	}
	r.military = map[*crs.CRS]*gridref.Military{}
	for _, target := range t.lastTargets() {
		// The ellipsoid of a system is a sound one.
		r.military[target], _ = gridref.NewMilitary(target.Datum.Ellipsoid)
		if !target.Datum.IsWGS84() {
			t.note("the MGRS references that are written are on %s, as the other results are", target.Datum.Name)
		}
	}
	return r
}

func (r *references) columns(list *results.List) {
	if r.military != nil {
		list.Add(schemas.Label, "mgrs")
	}
	if r.national {
		list.Add(schemas.Label, "grid_ref")
	}
}

// onLettered is a point's latest place on a grid that has references.
type onLettered struct {
	grid              *gridref.National
	easting, northing float64
}

func (l *onLettered) note(system *crs.CRS, p *geodesy.Point) {
	if grid := gridref.NationalOf(system); grid != nil {
		*l = onLettered{grid, p.Coord[0], p.Coord[1]}
	}
}

func (r *references) append(row *results.Row, system *crs.CRS, p *geodesy.Point, lettered onLettered) error {
	if r.military != nil {
		place := geodesy.Point{Coord: p.Coord, Height: p.Height}
		if err := system.ToGeographic().Apply(&place); err != nil {
			return err
		}
		row.Text(r.military[system].Format(place.Lon(), place.Lat()))
	}
	if r.national && lettered.grid == nil {
		row.Text("")
	} else if r.national {
		row.Text(lettered.grid.Format(lettered.easting, lettered.northing))
	}
	return nil
}
