package line

import (
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Shot is what was observed from an instrument to a target, on one surface.
type Shot struct {
	On       Surface
	Azimuth  geodesy.Angle
	Distance float64
	// Zenith is NaN when none was observed. Height, the target's, is then used; it may be NaN except on the Terrain.
	Zenith geodesy.Angle
	Height float64
}

// HasZenith reports whether a zenith distance was observed.
func (s *Shot) HasZenith() bool { return !math.IsNaN(float64(s.Zenith)) }

// Method is where the direct problem is solved. The Ellipsoid needs a Solver.
type Method struct {
	On     Surface
	Solver Solver
}

var (
	errNeedsHeights = errors.New("the method needs the heights of both ends, or the station's height and a zenith distance")
	errNoSolution   = errors.New("the observations lead to no point; check the distance and the zenith distance")
)

// Direct finds the target of a shot. Observations on another surface than the method's are
// reduced to it. The reduction depends on the target, so the two are found in turn until they agree.
func (f *Frame) Direct(from *Station, shot Shot, method Method) (Station, error) {
	needsHeights := shot.On == Terrain || method.On == Terrain
	if !from.HasHeight() && (needsHeights || shot.HasZenith()) || needsHeights && !shot.HasZenith() && math.IsNaN(shot.Height) {
		return Station{}, errNeedsHeights
	}
	to, err := f.solve(from, shot, Method{shot.On, f.geodesic})
	if err != nil || shot.On == method.On && shot.On != Ellipsoid {
		return to, err
	}
	for range 20 {
		reduced, err := f.reduceShot(from, &to, shot, method.On)
		if err != nil {
			return to, err
		}
		next, err := f.solve(from, reduced, method)
		if err != nil || f.geocentricFoot(&next).Sub(f.geocentricFoot(&to)).Norm() < 1e-7 {
			return next, err
		}
		to = next
	}
	return to, errNoSolution
}

func (f *Frame) geocentricFoot(s *Station) geodesy.Vector {
	return f.ellipsoid.Geocentric(s.Lon, s.Lat, 0)
}

// reduceShot carries the target's height over as it is, which spares reducing the zenith distance.
func (f *Frame) reduceShot(from, to *Station, shot Shot, onto Surface) (Shot, error) {
	if shot.On == onto {
		return shot, nil
	}
	r, err := f.Reduce(shot.On, onto, from, to, shot.Zenith)
	if err != nil {
		return shot, err
	}
	distance, _, err := r.Distance(shot.Distance, shot.On, onto)
	correction := r.Azimuth()
	if shot.On > onto {
		correction = -correction
	}
	return Shot{onto, shot.Azimuth + correction, distance.Value, geodesy.Angle(math.NaN()), to.Height}, err
}

// solve takes a shot that is on the method's own surface.
func (f *Frame) solve(from *Station, shot Shot, method Method) (to Station, err error) {
	switch method.On {
	case Terrain:
		return f.solveInSpace(from, shot)
	case Ellipsoid:
		position := method.Solver.Direct(from.Position, shot.Azimuth, shot.Distance)
		if !(position.Lat.Abs() <= geodesy.RightAngle) || math.IsNaN(float64(position.Lon)) {
			return to, errNoSolution
		}
		to, err = f.At(position, shot.Height)
	default:
		sin, cos := shot.Azimuth.Sincos()
		to, err = f.OnGrid(from.Easting+shot.Distance*sin, from.Northing+shot.Distance*cos, shot.Height)
	}
	if err == nil && shot.HasZenith() {
		to.Height, err = f.heightAt(from, &to, shot.Zenith)
	}
	return to, err
}

func (f *Frame) solveInSpace(from *Station, shot Shot) (Station, error) {
	start, toGeocentric := f.geocentric(from), from.plumbFrame().Transpose()
	along, _ := axesOf(shot.Azimuth)
	var to Position
	var height float64
	reach := func(level, rise float64) {
		to.Lon, to.Lat, height = f.ellipsoid.Geodetic(start.Add(toGeocentric.Apply(along.Scale(level).Add(geodesy.Vector{0, 0, rise}))))
	}
	if shot.HasZenith() {
		sin, cos := shot.Zenith.Sincos()
		if reach(shot.Distance*sin, shot.Distance*cos); !(math.Abs(height) < f.ellipsoid.A()/2) {
			return Station{}, errTooLong
		}
		return f.At(to, height)
	}
	rise := shot.Height - from.Height
	for range 30 {
		if !(math.Abs(rise) < shot.Distance) {
			return Station{}, ErrTooSteep
		}
		if reach(math.Sqrt((shot.Distance-rise)*(shot.Distance+rise)), rise); math.Abs(height-shot.Height) < 1e-8 {
			return f.At(to, shot.Height)
		}
		rise += shot.Height - height
	}
	return Station{}, errNoSolution
}

// heightAt finds where a zenith distance from the first station's normal meets the second's normal.
func (f *Frame) heightAt(from, to *Station, zenith geodesy.Angle) (float64, error) {
	instrument, target := *from, *to
	instrument.Xi, instrument.Eta, target.Height = 0, 0, from.Height
	for range 30 {
		// The cotangent is nearly linear in the height, so Newton's method on it converges from afar.
		seen := f.inSpace(&instrument, &target).Zenith
		sin, cos := math.Sincos(seen.Value)
		step := (cos/sin - 1/math.Tan(float64(zenith))) * sin * sin / seen.To[2]
		if target.Height += step; math.Abs(step) < 1e-7 && math.Abs(target.Height) < f.ellipsoid.A()/2 {
			return target.Height, nil
		}
	}
	return 0, errNoSolution
}

// Sensitivity says how a direct problem's target moves, in its local axes.
type Sensitivity struct {
	// Station is the movement per metre of the station's errors, with the observations held.
	Station geodesy.Matrix
	// Observations has a column each for the azimuth, the distance, and the zenith distance or else the height.
	Observations geodesy.Matrix
}

// Sensitivity inverts the gradients of the inverse problem on the shot's
// surface, so the two problems give each other's covariance back exactly.
func (f *Frame) Sensitivity(from, to *Station, shot Shot) Sensitivity {
	m, third := f.Inverse(shot.On, from, to), Quantity{To: geodesy.Vector{0, 0, 1}}
	if shot.HasZenith() && shot.On == Terrain {
		third = m.Zenith
	} else if shot.HasZenith() {
		onNormal := *from
		onNormal.Xi, onNormal.Eta = 0, 0
		third = f.inSpace(&onNormal, to).Zenith
	}
	observations := geodesy.Matrix{m.Azimuth.To, m.Distance.To, third.To}.Inverse()
	return Sensitivity{observations.Mul(geodesy.Matrix{m.Azimuth.From, m.Distance.From, third.From}).Scale(-1), observations}
}
