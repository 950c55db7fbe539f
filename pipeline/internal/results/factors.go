package results

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// Factors writes a grid's scale and convergence at a point.
type Factors struct {
	// Directional adds the two scales of a projection that is not conformal, and so has no single one.
	Directional bool
	// Combined adds the product of the scale and the height's own factor.
	Combined bool
}

// Columns adds the factors' columns.
func (f Factors) Columns(list *List) {
	list.Add(schemas.Scale, "scale")
	if list.Add(schemas.SignedAngle, "convergence"); f.Combined {
		list.Add(schemas.Scale, "combined_scale")
	}
	if f.Directional {
		list.Add(schemas.Scale, "scale_meridian", "scale_parallel")
	}
}

// Append adds the factors at an easting, a northing and an ellipsoidal height, which
// is NaN when it is unknown. They are blank for a point that was on no grid.
func (f Factors) Append(row *Row, grid *crs.CRS, at geodesy.Vector) error {
	if grid == nil {
		var list List
		f.Columns(&list)
		row.Blanks(len(list))
		return nil
	}
	_, lat, jacobian, err := grid.Projection.Inverse(at[0], at[1])
	if ground := grid.Ground; ground != nil {
		// The factors are those of the grid beneath.
		jacobian = jacobian.Times(ground.Combined)
	}
	scale := math.NaN()
	if grid.Projection.Conformal() {
		scale = jacobian.MeridianScale()
	}
	if row.Numbers(scale, jacobian.Convergence().Degrees()); f.Combined {
		radius := grid.Datum.Ellipsoid.MeanRadius(lat)
		row.Number(scale * radius / (radius + at[2]))
	}
	if f.Directional {
		row.Numbers(jacobian.MeridianScale(), jacobian.ParallelScale())
	}
	return err
}
