package plan

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
)

// This file answers the question "what is this height measured from?" at each step.

// UsesHeights reports that some step's result depends on them.
func (j *Job) UsesHeights() bool { return j.firstToNeedHeights() != nil }

func (j *Job) firstToNeedHeights() *step {
	if at := slices.IndexFunc(j.steps, func(s step) bool { return s.needsHeights() }); at >= 0 {
		return &j.steps[at]
	}
	return nil
}

func (s *step) needsHeights() bool {
	return s.axis() != geodesy.NoHeight || s.Geoid != "" || s.fitsHeights()
}

// ModelUsesHeights reports a model that is exact only with them, though it does without.
func (j *Job) ModelUsesHeights() bool {
	return slices.ContainsFunc(j.steps, func(s step) bool { return s.model != nil && s.model.usesHeights })
}

// Expects returns the surface of a height that does not say: the system's, or else the one that the first step to need it starts from.
func (j *Job) Expects(system *crs.CRS) route.Surface {
	first := j.firstToNeedHeights()
	model := j.steps[0].model
	onPlane := model != nil && model.planar
	switch {
	case system.Height != geodesy.NoHeight:
		return route.SurfaceOf(system)
	case first != nil && first.fitsHeights():
		return cmp.Or(first.model.fromSurface, ellipsoidal)
	case onPlane && model.fromSurface.Kind == geodesy.Orthometric:
		return model.fromSurface
	// A site's heights are those of the system that it is tied to.
	case onPlane && system.Kind == crs.Local && j.steps[0].axis() == geodesy.Orthometric:
		return route.SurfaceOf(j.steps[0].targets[0])
	case onPlane && system.Kind == crs.Local && model.toSurface.Kind == geodesy.Orthometric:
		return model.toSurface
	case first != nil && first.Geoid != "" && first.axis() == geodesy.Ellipsoidal:
		return first.aboveGeoid()
	}
	return ellipsoidal
}

func (s *step) aboveGeoid() route.Surface {
	return route.Surface{Kind: geodesy.Orthometric, Vertical: crs.Vertical{Name: "heights above " + filepath.Base(s.Geoid)}}
}

// isSameSurface never takes two unnamed surfaces for the same.
func isSameSurface(a, b route.Surface) bool {
	return a.Kind == b.Kind && (a.Kind != geodesy.Orthometric || a.Vertical.Datum == b.Vertical.Datum && a.Vertical.Datum != 0)
}

// surfaceBefore gives a geoid file the heights of another as unnamed, so that the way back is planned as the way there was.
func (s *step) surfaceBefore(in Height) route.Surface {
	if s.Geoid != "" && in.Geoid != "" {
		return s.aboveGeoid()
	}
	return in.Surface
}

// surfaceAfter checks that the step can take the height. It returns the key at fault with any error.
func (s *step) surfaceAfter(in Height, target *crs.CRS) (surface route.Surface, key string, err error) {
	isAboveGeoid := in.Kind == geodesy.Orthometric
	switch {
	case s.Geoid == "" && target.Height == geodesy.NoHeight:
		return surface, "", nil
	case s.Geoid == "" && isAboveGeoid && in.Vertical.Datum == 0:
		return surface, "to", fmt.Errorf("the points have %s, and nothing says how those lead to the heights of %s; "+
			"give this step the geoid, or name the vertical system where the heights are made", in.Vertical.Name, target)
	case s.Geoid == "":
	case target.Height == geodesy.Ellipsoidal && !isAboveGeoid:
		return surface, "geoid", fmt.Errorf("the heights are ellipsoidal already, as %s has them, so the geoid would be added twice; "+
			"drop the geoid, or name the vertical system that the heights are in", target.ID)
	case isAboveGeoid && in.Vertical.Datum != 0 && target.Height == geodesy.Orthometric && in.Vertical.Datum != target.Vertical.Datum:
		// The route checks that the file holds offsets, and not a geoid.
	case target.Height != geodesy.Ellipsoidal && isAboveGeoid:
		return surface, "geoid", fmt.Errorf("the heights are above a geoid already (%s), and this one would be taken from them again; "+
			"drop the geoid, or add a step to ellipsoidal heights first", in.Vertical.Name)
	case target.Height == geodesy.NoHeight:
		return s.aboveGeoid(), "", nil
	}
	return route.SurfaceOf(target), "", nil
}

// heightAfter follows the height along a route to that surface.
func (c *compiler) heightAfter(in State, s *step, target *crs.CRS, surface route.Surface, way *route.Route) (Height, error) {
	out := in.Height
	if surface.Kind != geodesy.NoHeight {
		out = Height{Surface: surface, IsAssumed: in.Height.IsAssumed}
	}
	if s.Geoid != "" && in.Height.Geoid != "" && !c.isSameFile(s.Geoid, in.Height.Geoid) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the heights were made with the geoid %s, and are undone with another, %s", in.Height.Geoid, s.Geoid))
	}
	if s.Geoid != "" && target.Height == geodesy.NoHeight {
		out.Geoid, out.Vertical.Datum = s.Geoid, way.GeoidVertical.Datum
	}
	if out.Kind != geodesy.Ellipsoidal {
		return out, nil
	}
	on := in.Height.Ellipsoid
	if on == nil || on.Is(&in.System.Datum) || on.Is(&target.Datum) {
		out.Ellipsoid = &target.Datum
		return out, nil
	}
	// Where the height may be on the target's ellipsoid after all, each row gets a warning.
	out.Ellipsoid = on
	if target.Height == geodesy.Ellipsoidal && !out.IsAssumed && !crs.SameEllipsoid(on.Ellipsoid, target.Datum.Ellipsoid) {
		return out, fmt.Errorf("a model on the plane has left the heights on the ellipsoid of %s, so they are not those of %s; "+
			"end in a system with no height, or use a model that was fitted with heights", on.Name, target)
	}
	return out, nil
}

func (j *Job) isSameFile(a, b string) bool {
	read := func(path string) ([]byte, error) {
		if content, err := os.ReadFile(path); !errors.Is(err, os.ErrNotExist) {
			return content, err
		}
		return os.ReadFile(j.grids.Find(filepath.Base(path)))
	}
	if a == b {
		return true
	}
	first, firstErr := read(a)
	second, secondErr := read(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

// leaveHeightOn marks a point whose position a plane model has taken to a system, and whose height it has left on a datum.
func leaveHeightOn(on *crs.Datum, system *crs.CRS) geodesy.Step {
	isBack := system.Kind != crs.Local && on.Is(&system.Datum)
	return stepFunc(func(p *geodesy.Point) error {
		switch {
		case p.HeightCarried && p.HeightDatum != on.Code:
			// The row's height was on yet another ellipsoid.
		case isBack:
			p.HeightCarried, p.HeightDatum = false, 0
		default:
			p.HeightCarried, p.HeightDatum = true, on.Code
		}
		return nil
	})
}
