package decode

import (
	"cmp"
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

var (
	errCorrelation = errors.New("a correlation must be from -1 to 1; correct the cell")
	errAxesOrder   = errors.New("the semi-minor axis is longer than the semi-major; check that the columns are not swapped")
	errIndefinite  = errors.New("these terms are not a covariance (it is not positive semi-definite); check their columns and units")
)

// given is a row's covariance as it is being read.
type given struct {
	cov geodesy.Matrix
	// from is the column that gave each term, if one did.
	from   [6]*Term
	values [6]float64
	known  [3]bool
}

// read sets the covariance of a point whose position is set.
func (u *Uncertainty) read(row *schemas.Row, system *crs.CRS, point *geodesy.Point) error {
	var g given
	if err := u.readTerms(row, &g); err != nil {
		return err
	}
	if u.Major.Present() && (g.from[0] == nil || g.from[1] == nil || g.from[3] == nil) {
		if err := u.readEllipse(row, &g); err != nil {
			return err
		}
	}
	if u.Radial.Position != 0 && !g.known[0] && !g.known[1] {
		if err := u.readRadial(row, &g); err != nil {
			return err
		}
	}
	if u.AnyAngular {
		if err := g.toMetres(system, point); err != nil {
			return err
		}
	}
	for axis := range 3 {
		if g.from[axis] != nil {
			g.cov[axis][axis] = g.values[axis]
		}
	}
	if g.known[0] != g.known[1] {
		point.Warn("only one of the two horizontal sigmas is given, so the uncertainty is unknown")
		g.known[0], g.known[1] = false, false
	} else if !g.known[0] && u.Defaults[0] >= 0 {
		g.cov[0][0], g.cov[1][1], g.known[0], g.known[1] = u.Defaults[0], u.Defaults[1], true, true
	}
	if !g.known[2] && u.Defaults[2] >= 0 {
		g.cov[2][2], g.known[2] = u.Defaults[2], true
	}
	if g.from[3] != nil || g.from[4] != nil || g.from[5] != nil {
		if err := g.correlate(row); err != nil {
			return err
		}
	}
	point.Cov = g.cov
	if g.known[0] {
		point.Known = geodesy.KnownHorizontal
	}
	if g.known[2] && point.Height != geodesy.NoHeight {
		point.Known |= geodesy.KnownVertical
	}
	err := u.toOwnAxes(system, point, g.known[0] && g.known[2])
	if u.Extra != (geodesy.Vector{}) {
		u.addExtra(system, point)
	}
	return err
}

func (u *Uncertainty) addExtra(system *crs.CRS, point *geodesy.Point) {
	axes := geodesy.Identity()
	if system.Kind == crs.Geocentric {
		lon, lat, _ := system.Datum.Ellipsoid.Geodetic(point.Coord)
		axes = geodesy.LocalFrame(lon, lat)
	}
	for axis, sigma := range u.Extra {
		effect := geodesy.Vector(axes[axis]).Scale(sigma)
		point.Cov = point.Cov.Add(effect.Outer(effect))
	}
}

func (u *Uncertainty) readTerms(row *schemas.Row, g *given) error {
	for t := range u.Terms {
		for i := range u.Terms[t] {
			source := &u.Terms[t][i]
			value, known, err := source.Read(row)
			switch {
			case err != nil:
				return err
			case !known:
				continue
			case t < 3 && value < 0:
				return source.Fault(row, errNegative)
			case source.Form == AsCorrelation && math.Abs(value) > 1:
				return source.Fault(row, errCorrelation)
			case source.Form == AsSigma || source.Form == AsSignedRoot:
				value *= math.Abs(value)
			}
			if g.from[t], g.values[t] = source, value; t < 3 {
				g.known[t] = true
			}
			break
		}
	}
	return nil
}

// readEllipse prefers an ellipse to sigmas that lack their correlation.
func (u *Uncertainty) readEllipse(row *schemas.Row, g *given) error {
	major, known, err := u.Major.ReadSigma(row)
	if !known {
		return err
	}
	minor, known, err := u.Minor.ReadSigma(row)
	if !known {
		return cmp.Or(err, u.Minor.Fault(row, notation.ErrBlank))
	}
	if minor > major {
		return u.Minor.Fault(row, errAxesOrder)
	}
	azimuth, err := u.Azimuth.Require(row)
	if err != nil && minor != major {
		return err
	}
	if u.AzimuthFromEast {
		azimuth = geodesy.RightAngle - azimuth
	}
	// The azimuth is clockwise on the map, which a westing and a northing mirror.
	if u.Axes == OwnAxes && u.Signs[0]*u.Signs[1] < 0 {
		azimuth = -azimuth
	}
	g.cov = geodesy.Ellipse{SemiMajor: major, SemiMinor: minor, Azimuth: azimuth}.Covariance()
	g.from[0], g.from[1], g.from[3], g.known[0], g.known[1] = nil, nil, nil, true, true
	return nil
}

// readRadial takes the error to be the same in every direction.
func (u *Uncertainty) readRadial(row *schemas.Row, g *given) error {
	sigma, known, err := u.Radial.ReadSigma(row)
	if known {
		g.cov[0][0], g.cov[1][1], g.known[0], g.known[1] = sigma*sigma, sigma*sigma, true, true
	}
	return err
}

// toMetres converts the terms that are in arc-seconds.
func (g *given) toMetres(system *crs.CRS, point *geodesy.Point) error {
	var perArcSecond [2]float64
	for t, source := range g.from {
		if source == nil {
			continue
		}
		for side, axis := range TermAxes[t] {
			if !source.Angular[side] {
				continue
			}
			if perArcSecond[1] == 0 {
				at, err := geographic(system, point)
				if err != nil {
					return err
				}
				east, north := system.Datum.Ellipsoid.MetresPerRadian(at.Lat(), at.EllipsoidalHeight())
				perArcSecond = [2]float64{east * float64(geodesy.ArcSecond), north * float64(geodesy.ArcSecond)}
			}
			g.values[t] *= perArcSecond[axis]
		}
	}
	return nil
}

func geographic(system *crs.CRS, point *geodesy.Point) (*geodesy.Point, error) {
	if system.Kind == crs.Geographic {
		return point, nil
	}
	at := &geodesy.Point{Coord: point.Coord, Height: point.Height}
	return at, system.ToGeographic().Apply(at)
}

// correlate fills in the covariances, and checks that the whole is one.
func (g *given) correlate(row *schemas.Row) error {
	var last *Term
	for t := 3; t < 6; t++ {
		i, j := TermAxes[t][0], TermAxes[t][1]
		if g.from[t] == nil || !g.known[i] || !g.known[j] {
			continue
		}
		value := g.values[t]
		if last = g.from[t]; last.Form == AsCorrelation {
			value *= math.Sqrt(g.cov[i][i] * g.cov[j][j])
		}
		g.cov[i][j], g.cov[j][i] = value, value
	}
	if isSemiDefinite(g.cov) || last == nil {
		return nil
	}
	if !isSemiDefinite(g.loosened(row)) {
		return last.Fault(row, errIndefinite)
	}
	// Rounding alone is at fault. Weaken the correlations until they are possible.
	for keep := 1 - 1e-9; !isSemiDefinite(g.cov); keep *= keep {
		diagonal := geodesy.Diagonal(g.cov[0][0], g.cov[1][1], g.cov[2][2])
		g.cov = g.cov.Scale(keep).Add(diagonal.Scale(1 - keep))
	}
	return nil
}

// loosened adds to each variance all that the rounding of the printed terms could have taken from it.
func (g *given) loosened(row *schemas.Row) geodesy.Matrix {
	var slack [6]float64
	for t, source := range g.from {
		if source == nil {
			continue
		}
		// Just under half a digit, so that 1, 2, 1 is not excused as 1.5, 1.5, 1.5.
		rounding := 0.49 * notation.Resolution(source.Text(row)) * source.Unit * source.Level
		printed, _, _ := source.Read(row)
		i, j := TermAxes[t][0], TermAxes[t][1]
		switch printed = math.Abs(printed); {
		case source.Form == AsCorrelation:
			slack[t] = rounding * math.Sqrt(g.cov[i][i]*g.cov[j][j])
		case printed == 0 && t >= 3:
			// A bare 0 means "none", however few its digits.
		case printed == 0 && source.Form == AsCovariance:
			slack[t] = rounding
		case printed == 0:
			slack[t] = rounding * rounding
		case source.Form == AsCovariance:
			slack[t] = math.Abs(g.cov[i][j]) * rounding / printed
		default:
			slack[t] = math.Abs(g.cov[i][j]) * 2 * rounding / printed
		}
	}
	loose := g.cov.Add(geodesy.Diagonal(slack[0], slack[1], slack[2]))
	spread := geodesy.Vector{math.Sqrt(loose[0][0]), math.Sqrt(loose[1][1]), math.Sqrt(loose[2][2])}
	for t := 3; t < 6; t++ {
		if i, j := TermAxes[t][0], TermAxes[t][1]; spread[i]*spread[j] > 0 {
			loose[i][i] += slack[t] * spread[i] / spread[j]
			loose[j][j] += slack[t] * spread[j] / spread[i]
		}
	}
	return loose
}

// isSemiDefinite allows for the rounding of float64 only.
func isSemiDefinite(c geodesy.Matrix) bool {
	const allowance = 1e-12
	for _, pair := range TermAxes[3:] {
		if i, j := pair[0], pair[1]; c[i][j]*c[i][j] > c[i][i]*c[j][j]*(1+allowance) {
			return false
		}
	}
	return c[2][2] == 0 || c.Determinant() >= -allowance*c[0][0]*c[1][1]*c[2][2]
}

// toOwnAxes turns the covariance to the axes in which the point is held.
func (u *Uncertainty) toOwnAxes(system *crs.CRS, point *geodesy.Point, complete bool) error {
	isGeocentric := system.Kind == crs.Geocentric
	if !complete && (isGeocentric || u.Axes == GeocentricAxes) {
		if point.Known != 0 {
			point.Warn("a geocentric covariance needs sigmas on all three axes, so the uncertainty is unknown")
		}
		point.Known = 0
		return nil
	}
	if u.Axes == OwnAxes {
		if signs := u.Signs; signs[0] < 0 || signs[1] < 0 || signs[2] < 0 {
			point.Cov = geodesy.Diagonal(signs[0], signs[1], signs[2]).Propagate(point.Cov)
		}
		return nil
	}
	at, err := geographic(system, point)
	if err != nil {
		return err
	}
	local := geodesy.Point{Coord: at.Coord, Height: at.Height, Cov: point.Cov, Known: geodesy.KnownAll}
	if u.Axes == GeocentricAxes {
		local.Cov = geodesy.LocalFrame(at.Lon(), at.Lat()).Propagate(local.Cov)
	}
	err = system.FromGeographic().Apply(&local)
	point.Cov = local.Cov
	return err
}
