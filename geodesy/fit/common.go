package fit

import (
	"github.com/trigpoint/trigpoint/geodesy"
)

// Common is all that is known about the points of a fit.
type Common struct {
	Pairs []Pair
	// Between lists the pairs whose errors are correlated, each couple once.
	Between []Block
	// Heights and the two ellipsoids are for a fit of geocentric coordinates.
	Heights        Heights
	Source, Target geodesy.Ellipsoid
	// Progress, if set, is called while weighted shifts are checked, which takes the square of their number. An error ends the fit.
	Progress func(done, total int64) error
}

// Block is the covariance between two pairs' positions, in each system. The first's errors are its rows.
type Block struct {
	First, Second  int
	FromCov, ToCov geodesy.Matrix
}

// Heights says what the heights of geocentric points are worth.
type Heights uint8

// What they can be worth.
const (
	// WeightedHeights are as good as the covariances say.
	WeightedHeights Heights = iota
	// UnweightedHeights have no sigmas: what the covariances say of them is only a weight.
	UnweightedHeights
	// NoHeights are put at 0. They keep a fit level, and are not observations.
	NoHeights
)

// onEarth is for callers that name no ellipsoid. It serves only to tell up from level, for which any of the Earth's will do.
func onEarth(pairs []Pair) *Common {
	grs80, _ := geodesy.NewEllipsoid(6378137, 1/298.257222101)
	return &Common{Pairs: pairs, Source: grs80, Target: grs80}
}

// frame turns geocentric axes to east, north and up at a pair.
func (c *Common) frame(pair *Pair) geodesy.Matrix {
	lon, lat, _ := c.Target.Geodetic(pair.To)
	return geodesy.LocalFrame(lon, lat)
}

// isWeighted reports that every pair has a covariance.
func (c *Common) isWeighted() bool {
	for _, pair := range c.Pairs {
		if pair.FromCov == (geodesy.Matrix{}) && pair.ToCov == (geodesy.Matrix{}) {
			return false
		}
	}
	return true
}
