package grid

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// ErrOffGrid is returned, before the point is changed, where a grid has no value.
var ErrOffGrid = errors.New("the point is off the grid")

// Shift is the step that moves a geographic point by a horizontal grid. An
// ellipsoidal height goes with it where the grid has changes of height, as some of NADCON 5 do.
type Shift struct {
	Grid *Grid
	// From and To are the ellipsoids that the step leads from and to, whichever way the grid runs.
	From, To geodesy.Ellipsoid
	Inverse  bool
	// Sigma is the accuracy on each axis where the grid states none, in metres.
	Sigma float64
	// OpenEdges leaves the north and east edges out of the grid, as NADCON does.
	OpenEdges bool
}

// shift is a grid's value at one place.
type shift struct {
	lon, lat sample
	cell     cell
	place    place
	// The change of height and its sigma have the sign of the step's direction.
	movesHeight         bool
	height, heightSigma float64
}

func (s *Shift) lookUp(lon, lat geodesy.Angle, margin float64, found *shift) bool {
	if found.place = s.Grid.find(lon, lat, edgeCells); found.place.subgrid == nil {
		if found.place = s.Grid.find(lon, lat, margin); found.place.subgrid == nil {
			return false
		}
	}
	found.cell = found.place.cell()
	found.lon, found.lat = found.place.sample(&found.cell, lonShift), found.place.sample(&found.cell, latShift)
	return math.Abs(found.lon.value)+math.Abs(found.lat.value) < math.MaxFloat64
}

func (f *shift) angles() (lon, lat geodesy.Angle) {
	return geodesy.Angle(f.lon.value) * geodesy.ArcSecond, geodesy.Angle(f.lat.value) * geodesy.ArcSecond
}

// gradient is the Jacobian of the shifted longitude and latitude.
func (f *shift) gradient() (lonLon, lonLat, latLon, latLat float64) {
	const perArcSecond = 1.0 / 3600
	return 1 + f.lon.east*perArcSecond, f.lon.north * perArcSecond, f.lat.east * perArcSecond, 1 + f.lat.north*perArcSecond
}

// Bounds on the miss of an inverse, in radians: 0.1 µm, and 6 cm. The looser one serves
// in the seam between two subgrids, where a point may have no exact origin.
const converged, seam = 1.5e-14, 1e-8

// origin finds the position that the grid shifts to the given one, by Newton's method.
func (s *Shift) origin(p *geodesy.Point, found *shift) (lon, lat geodesy.Angle, err error) {
	// A point just off the grid may have come from just on it.
	const reach = 2
	lon, lat = p.Lon(), p.Lat()
	var miss geodesy.Angle
	for range 12 {
		if !s.lookUp(lon, lat, reach, found) {
			return 0, 0, ErrOffGrid
		}
		dLon, dLat := found.angles()
		dLon, dLat = lon+dLon-p.Lon(), lat+dLat-p.Lat()
		if miss = dLon.Abs() + dLat.Abs(); miss < converged {
			break
		}
		a, b, c, d := found.gradient()
		scale := 1 / (a*d - b*c)
		lon -= geodesy.Angle((d*float64(dLon) - b*float64(dLat)) * scale)
		lat -= geodesy.Angle((a*float64(dLat) - c*float64(dLon)) * scale)
	}
	if _, _, inside := found.place.locate(lon.Degrees(), lat.Degrees(), edgeCells); !inside || !(miss < seam) {
		return 0, 0, ErrOffGrid
	}
	if miss > seam/100 {
		p.Warn("the point lies in a seam of the grid, where its inverse is uncertain by up to 6 cm")
	}
	return lon, lat, nil
}

// Apply implements geodesy.Step.
func (s *Shift) Apply(p *geodesy.Point) (err error) {
	var found shift
	var lon, lat geodesy.Angle
	if s.Inverse {
		if lon, lat, err = s.origin(p, &found); err != nil {
			return err
		}
	} else if s.lookUp(p.Lon(), p.Lat(), edgeCells, &found) {
		lon, lat = found.angles()
		lon, lat = lon+p.Lon(), lat+p.Lat()
	} else {
		return ErrOffGrid
	}
	if at := found.place; s.OpenEdges && (at.x > float64(at.columns-1)-1e-9 || at.y > float64(at.rows-1)-1e-9) || lat.Abs() > geodesy.RightAngle {
		return ErrOffGrid
	}
	if s.Grid.heights != nil && p.Height == geodesy.Ellipsoidal {
		s.lookUpHeight(p, lon, lat, &found)
	}
	if p.Known != 0 || p.Trace != nil {
		s.propagate(p, lat, &found)
	}
	p.Coord = geodesy.Vector{float64(lon.Signed()), float64(lat), p.Coord[2] + found.height}
	p.HeightCarried = p.HeightCarried || !found.movesHeight
	return nil
}

// lookUpHeight takes the point before its shift, and its position after.
func (s *Shift) lookUpHeight(p *geodesy.Point, lon, lat geodesy.Angle, found *shift) {
	sign := -1.0
	if !s.Inverse {
		lon, lat, sign = p.Lon(), p.Lat(), 1
	}
	change, sigma, isThere := s.Grid.heights.valueAt(lon, lat)
	if isThere {
		found.movesHeight, found.height, found.heightSigma = true, sign*change.value, sign*statedOr(sigma, s.Sigma)
	}
}

// statedOr returns a grid's own sigma, if it has one.
func statedOr(own, otherwise float64) float64 {
	if math.IsNaN(own) {
		return otherwise
	}
	return own
}

func (s *Shift) propagate(p *geodesy.Point, lat geodesy.Angle, found *shift) {
	a, b, c, d := found.gradient()
	if s.Inverse {
		scale := 1 / (a*d - b*c)
		a, b, c, d = d*scale, -b*scale, -c*scale, a*scale
	}
	fromEast, fromNorth := s.From.MetresPerRadian(p.Lat(), p.EllipsoidalHeight())
	east, north := s.To.MetresPerRadian(lat, p.EllipsoidalHeight())
	jacobian := geodesy.Matrix{{east * a / fromEast, east * b / fromNorth, 0}, {north * c / fromEast, north * d / fromNorth, 0}, {0, 0, 1}}
	p.Propagate(&jacobian)

	sigmaEast, sigmaNorth := math.NaN(), math.NaN()
	if s.Grid.hasAccuracy && found.place.bands > latAccuracy {
		sigmaEast, sigmaNorth = found.cell.stated(lonAccuracy), found.cell.stated(latAccuracy)
	}
	source := s.Grid.ErrorSource(p)
	switch {
	case math.IsNaN(sigmaEast + sigmaNorth):
		// Two operations may share a grid and differ in accuracy, since one adds a datum's own.
		if first := p.Trace.Stated(source, s.Sigma); first == 0 || s.Sigma == 0 {
			sigmaEast, sigmaNorth = first, first
		} else {
			sigmaEast, sigmaNorth = s.Sigma, s.Sigma
		}
	case found.place.accuracyIsAngular:
		sigmaEast, sigmaNorth = sigmaEast*east*float64(geodesy.ArcSecond), sigmaNorth*north*float64(geodesy.ArcSecond)
	}
	if s.Inverse {
		sigmaEast, sigmaNorth = -sigmaEast, -sigmaNorth
	}
	effects := [3]geodesy.Vector{{sigmaEast, 0, 0}, {0, sigmaNorth, 0}, {0, 0, found.heightSigma}}
	stated := s.Sigma
	if s.Grid.hasAccuracy {
		// The operation's accuracy may be that of a datum, and says nothing of how far the grid's own errors reach.
		stated = 0
	}
	if found.movesHeight {
		addError(p, source, stated, effects[:]...)
	} else {
		addError(p, source, stated, effects[:2]...)
	}
}
