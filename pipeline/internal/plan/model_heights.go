package plan

import (
	"cmp"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file is for a model on the plane that was fitted with heights.

// takeHeights gives the model the surfaces and units of its heights, in the direction of the fit.
// A surface of no kind is one that the common points did not name.
func (m *model) takeHeights(stored *schemas.HeightModel) {
	m.changesHeights = true
	for i, kind := range [2]schemas.HeightSurface{stored.From, stored.To} {
		system, surface := [2]**crs.CRS{&m.from, &m.to}[i], [2]*route.Surface{&m.fromSurface, &m.toSurface}[i]
		switch {
		case surface.Kind != geodesy.NoHeight:
		case kind == schemas.AboveEllipsoid:
			*surface = ellipsoidal
		case kind == schemas.AboveGeoid:
			*surface = asFitted
		}
		if (*system).Kind == crs.Local {
			*system = new(**system)
			(*system).HeightUnit = decode.LengthUnits[cmp.Or(stored.Units[i], schemas.Metre)]
		}
	}
}

// asFitted is the surface of heights of which only the common points say what they are.
var asFitted = route.Surface{Kind: geodesy.Orthometric, Vertical: crs.Vertical{Name: "heights like those of the model's common points"}}

// heightsStep works on the source's plane. The sign is negative on the way back.
func (m *model) heightsStep(stored *schemas.HeightModel, name, source string, sign, probability float64) geodesy.Step {
	heights, d := &fit.HeightChange{Centre: stored.Centre, Parameters: stored.Parameters}, storedDistortion(stored.Distortion)
	var distortion, reach float64
	if d != nil {
		_, distortion = d.Widened(probability)
		heights.Errors, reach = d.Errors(0, distortion), d.Reach
	}
	source += " heights"
	ofDistortion := source + " distortion"
	unknown := "the heights of the model " + name + " have no redundancy, so their sigmas are blank; --input-error-only gives those of the input alone"
	return stepFunc(func(p *geodesy.Point) error {
		if p.Height == geodesy.NoHeight {
			return nil
		}
		heights.Apply(p, sign, source)
		where := p.Around(reach)
		where.OnPlane = true
		if d != nil {
			p.AddLocalError(ofDistortion, where, geodesy.Vector{2: sign * distortion})
		} else if p.Known&geodesy.KnownVertical != 0 && !p.InputErrorOnly {
			p.Known, p.Notices = p.Known&geodesy.KnownHorizontal, append(p.Notices, unknown)
		}
		return nil
	})
}

// heightAfter checks that the heights are of the kind that was fitted, and says what they become.
func (m *model) heightAfter(in Height, target *crs.CRS) (Height, error) {
	wanted := m.fromSurface
	namesOther := wanted.Vertical.Datum != 0 && in.Vertical.Datum != 0 && wanted.Vertical.Datum != in.Vertical.Datum
	if wanted.Kind != geodesy.NoHeight && in.Kind != wanted.Kind || namesOther {
		return in, fmt.Errorf("%s was fitted from %s, and the points have %s", m.stage.Description, nameOfSurface(wanted), nameOfSurface(in.Surface))
	}
	out := Height{Surface: m.toSurface, IsFitted: true}
	switch own := route.SurfaceOf(target); {
	case own.Kind == geodesy.NoHeight && out.Kind == geodesy.NoHeight:
		out.Surface = asFitted
	case own.Kind == geodesy.NoHeight, isSameSurface(own, out.Surface):
	case out.Kind == geodesy.NoHeight, out.Kind == own.Kind && out.Vertical.Datum == 0:
		// The job names what the common points left unnamed.
		out.Surface = own
	default:
		return in, fmt.Errorf("%s gives %s, not those of %s; add a step for the change", m.stage.Description, nameOfSurface(out.Surface), target)
	}
	if out.Kind == geodesy.Ellipsoidal && target.Kind != crs.Local {
		out.Ellipsoid = &target.Datum
	}
	return out, nil
}

func nameOfSurface(surface route.Surface) string {
	if surface.Kind == geodesy.Ellipsoidal {
		return "ellipsoidal heights"
	} else if surface == asFitted {
		return "heights above the geoid"
	}
	return surface.Vertical.Name
}

func becomeHeight(kind geodesy.HeightKind) geodesy.Step {
	return stepFunc(func(p *geodesy.Point) error {
		if p.Height != geodesy.NoHeight {
			p.Height, p.HeightCarried, p.HeightDatum = kind, false, 0
		}
		return nil
	})
}

func (s *step) fitsHeights() bool { return s.model != nil && s.model.changesHeights }

// TakesAnyHeight reports that the heights go first to a model whose common points did not say what theirs were.
func (j *Job) TakesAnyHeight() bool {
	first := j.firstToNeedHeights()
	return first != nil && first.fitsHeights() && first.model.fromSurface.Kind == geodesy.NoHeight
}

// InMetres gives a figure that may be unknown.
func InMetres(value *float64) string {
	if value == nil {
		return "unknown"
	}
	return fmt.Sprintf("%.4f m", *value)
}
