package plan

import (
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// onGround returns the system as it is where no factor is given.
func onGround(system *crs.CRS, ground schemas.Ground) (*crs.CRS, error) {
	if ground == "" {
		return system, nil
	}
	return system.OnGround(string(ground))
}

// InvertedFactor is the warning of checkFactor, for a ground system.
func InvertedFactor(system *crs.CRS) string {
	return fmt.Sprintf("the grid's scale here and any height on land give no combined factor near %.7f, but could give its inverse; "+
		"check whether combined and surface are the right way round", system.Ground.Combined)
}

// checkFactor warns of a ground system's factor that fits the place only when it is turned over. It takes geographic points.
func checkFactor(system *crs.CRS) geodesy.Chain {
	if system.Ground == nil {
		return nil
	}
	// A height's own factor lies between these, from 250 m below the ellipsoid to 4,500 m above it.
	const ofLowest, ofHighest = 1.00004, 0.9993
	combined, grid := system.Ground.Combined, system.Ground.Grid.Projection
	warning := InvertedFactor(system)
	return geodesy.Chain{stepFunc(func(p *geodesy.Point) error {
		_, _, jacobian, err := grid.Forward(p.Lon(), p.Lat())
		scale := jacobian.MeridianScale()
		fits := func(factor float64) bool { return factor <= scale*ofLowest && factor >= scale*ofHighest }
		if err == nil && !fits(combined) && fits(1/combined) {
			p.Warn(warning)
		}
		return nil
	})}
}

// checkPlace is for a geographic point that comes from a system or goes to it.
func (j *Job) checkPlace(system *crs.CRS) geodesy.Chain {
	if j.settings.NoAreaCheck {
		return nil
	}
	return slices.Concat(checkArea(system), checkFactor(system))
}
