package plan

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// model is a fitted transformation, in the direction that its step takes.
type model struct {
	from, to            *crs.CRS
	planar, usesHeights bool
	// changesHeights reports a plane model that was fitted with them.
	changesHeights bool
	// changesUnit reports a plane model whose scale is far from 1.
	changesUnit bool
	// fromSurface and toSurface are those of the systems that it was fitted in, even if it leaves heights alone.
	fromSurface, toSurface route.Surface
	// step works on the plane, or else on geographic coordinates.
	step  geodesy.Step
	stage route.Stage
	// note says what it adds to the points' uncertainty, if that is worth saying.
	note string
}

// loadModel takes the probability with which the job's ellipses are to hold.
func loadModel(path string, inverse bool, probability float64) (*model, error) {
	stored, err := schemas.LoadModel(path)
	if err != nil {
		return nil, err
	}
	m, err := newModel(stored, filepath.Base(path), inverse, probability)
	if err != nil {
		return nil, fmt.Errorf("the model %s cannot be used: %w", path, err)
	}
	return m, nil
}

func newModel(stored *schemas.Model, name string, inverse bool, probability float64) (m *model, err error) {
	m = &model{planar: stored.Method.IsPlanar(), usesHeights: stored.UsesHeights}
	if m.from, m.fromSurface, err = storedSystem(stored.From, stored.FromUnit); err == nil {
		m.to, m.toSurface, err = storedSystem(stored.To, stored.ToUnit)
	}
	if err == nil {
		err = CheckModelSystems(stored.Method, m.from, m.to)
	}
	if err != nil {
		return nil, err
	}
	m.stage.Description = fmt.Sprintf("the %s model %s", stored.Method, name)
	for _, estimate := range stored.Quality.Estimates {
		m.stage.Parameters = append(m.stage.Parameters, crs.Parameter(estimate.Parameter))
	}
	if stored.Heights != nil {
		m.takeHeights(stored.Heights)
	}
	source := identityOfModel(stored)
	added, sign := errorsOf(stored, name, [2]*crs.CRS{m.from, m.to}, probability), 1.0
	m.note = added.note
	chain := geodesy.Chain{hullCheck(stored, m.from), nil}
	ellipsoid := m.from.Datum.Ellipsoid
	if inverse {
		m.from, m.to, m.stage.Description = m.to, m.from, m.stage.Description+inverseMark
		m.fromSurface, m.toSurface, sign = m.toSurface, m.fromSurface, -1
	}
	m.stage.Name, m.stage.Source = m.stage.Description, source
	if m.stage.Accuracy = stored.Quality.LeaveOneOutRMS; m.stage.Accuracy != nil {
		m.stage.Remark = "its RMS leave-one-out error"
	}
	if heights := stored.Heights; heights != nil && m.stage.Accuracy != nil {
		m.stage.Remark += " in the plane; that of its heights is " + InMetres(heights.LeaveOneOutRMS)
	}
	if m.planar {
		plane := storedPlane(stored, added.parameters)
		m.changesUnit = ChangesUnit(plane)
		chain[1] = stepFunc(func(p *geodesy.Point) error { return plane.Apply(p, inverse, source) })
	} else {
		chain[1] = datum.Spatial{From: m.from.Datum.Ellipsoid, To: m.to.Datum.Ellipsoid, Motion: storedMotion(stored, added.parameters, ellipsoid, source, inverse)}
	}
	if !m.planar && !m.usesHeights {
		chain[1] = horizontalOnly(chain[1], inverse)
	}
	if stored.Heights != nil {
		chain = slices.Insert(chain, 1, m.heightsStep(stored.Heights, name, source, sign, probability))
	}
	chain = append(chain, added.step(source, m.planar, sign))
	if inverse {
		slices.Reverse(chain)
	}
	if m.step = chain; len(stored.Errors) == 0 {
		m.step = append(chain, accuracyUnknown("the model "+name+" has no redundancy, so its accuracy is unknown and the sigmas are blank; --input-error-only gives those of the input alone"))
	}
	return m, nil
}

// storedSystem returns a compound system in two parts, since most models leave a height above the geoid alone.
func storedSystem(name string, unit schemas.Unit) (system *crs.CRS, surface route.Surface, err error) {
	system, err = crs.Parse(name)
	switch {
	case err != nil:
	case system.Kind == crs.Local:
		system, err = decode.InUnit(system, unit)
	case system.Height == geodesy.Orthometric:
		system, surface = system.Horizontal(), route.SurfaceOf(system)
	}
	return system, surface, err
}

// CheckModelSystems refuses systems that a method cannot work in.
func CheckModelSystems(method schemas.FitMethod, systems ...*crs.CRS) error {
	for _, system := range systems {
		switch onPlane := system.Kind == crs.Projected || system.Kind == crs.Local; {
		case method.IsPlanar() && !onPlane:
			return fmt.Errorf("%s works on a plane, and %s is %s; convert the points to a map grid first, or use helmert7 or idw", method, system, system.Kind)
		case !method.IsPlanar() && system.Kind == crs.Local:
			return fmt.Errorf("%s works on geocentric coordinates, which a local plane does not have; use conformal or affine", method)
		}
	}
	return nil
}

func storedPlane(stored *schemas.Model, parameterErrors [][]float64) *fit.Plane {
	plane := &fit.Plane{Affine: stored.Method == schemas.Affine, Centre: fit.Complex(stored.Centre)[0], Radius: stored.Radius, Coefficients: fit.Complex(stored.Parameters)}
	for _, errors := range parameterErrors {
		plane.Errors = append(plane.Errors, fit.Complex(errors))
	}
	return plane
}

func storedMotion(stored *schemas.Model, parameterErrors [][]float64, ellipsoid geodesy.Ellipsoid, source string, inverse bool) datum.Motion {
	if stored.Method != schemas.InverseDistance {
		helmert := &datum.Helmert{Parameters: datum.Parameters(stored.Parameters), Name: source, Inverse: inverse}
		for _, errors := range parameterErrors {
			helmert.Errors = append(helmert.Errors, datum.Parameters(errors))
		}
		return helmert
	}
	shifts := fit.NewShifts(storedPairs(stored), ellipsoid)
	shifts.Inverse = inverse
	return translatedShifts{shifts, parameterErrors, source}
}

// translatedShifts has the errors of a translation, which its stations share.
type translatedShifts struct {
	*fit.Shifts
	errors [][]float64
	source string
}

func (m translatedShifts) Move(xyz geodesy.Vector, epoch float64) (datum.Moved, error) {
	moved, err := m.Shifts.Move(xyz, epoch)
	moved.ErrorSource, moved.ErrorCount = m.source, len(m.errors)
	for i, vector := range m.errors {
		moved.Errors[i] = geodesy.Vector(vector)
		if m.Inverse {
			moved.Errors[i] = moved.Errors[i].Scale(-1)
		}
	}
	return moved, err
}

// identityOfModel names a model's errors by its numbers, whatever its file is called.
func identityOfModel(stored *schemas.Model) string {
	lists := append([][]float64{stored.Centre, {stored.Radius}, stored.Parameters}, stored.Errors...)
	if stored.Heights != nil {
		lists = append(lists, stored.Heights.Parameters)
	}
	for _, point := range stored.Points {
		lists = append(lists, point.From[:], point.To[:])
	}
	return identityOf(string(stored.Method), lists...)
}

// identityOf names a source of error by its kind and its numbers, among which -0 is 0.
func identityOf(kind string, lists ...[]float64) string {
	var text []byte
	for _, value := range slices.Concat(lists...) {
		text = fmt.Appendln(text, cmp.Or(value, 0))
	}
	return fmt.Sprintf("%s %x", kind, sha256.Sum256(text))
}

// hullCheck warns about a point, on the model's source side, that the common points do not surround.
func hullCheck(stored *schemas.Model, source *crs.CRS) geodesy.Step {
	spatial, ellipsoid := !stored.Method.IsPlanar(), source.Datum.Ellipsoid
	corners := make([]geodesy.Vector, len(stored.Points))
	for i, point := range stored.Points {
		if corners[i] = point.From; spatial {
			lon, lat, _ := ellipsoid.Geodetic(point.From)
			corners[i] = ellipsoid.Geocentric(lon, lat, 0)
		}
	}
	hull := fit.NewHull(corners, spatial)
	return stepFunc(func(p *geodesy.Point) error {
		at := p.Coord
		if spatial {
			at = ellipsoid.Geocentric(p.Lon(), p.Lat(), 0)
		}
		if !hull.Holds(at) {
			p.Warn("outside the hull of the model's common points, so the result is extrapolated")
		}
		return nil
	})
}

// horizontalOnly keeps a model that was fitted without heights from changing any.
func horizontalOnly(step geodesy.Step, inverse bool) geodesy.Step {
	return stepFunc(func(p *geodesy.Point) error {
		kind, start := p.Height, p.Coord
		p.Height = geodesy.NoHeight
		err := step.Apply(p)
		p.Height, p.HeightCarried = kind, true
		// The way forward starts on the ellipsoid, so the exact way back starts at the height that ends on it.
		for height, round := 0.0, 0; inverse && err == nil && round < 2; round++ {
			trial := geodesy.Point{Coord: geodesy.Vector{start[0], start[1], height}, Height: geodesy.Ellipsoidal}
			err = step.Apply(&trial)
			p.Coord[0], p.Coord[1], height = trial.Coord[0], trial.Coord[1], height-trial.Coord[2]
		}
		return err
	})
}

func accuracyUnknown(notice string) geodesy.Step {
	return stepFunc(func(p *geodesy.Point) error {
		if p.Known != 0 && !p.InputErrorOnly {
			p.Known, p.Notices = 0, append(p.Notices, notice)
		}
		return nil
	})
}

// fits checks the systems that a step leads between against the model's own, and says what it assumes.
func (m *model) fits(from *crs.CRS, targets []*crs.CRS) (notes []string, err error) {
	if m.planar && len(targets) > 1 {
		return nil, fmt.Errorf("%s leads to one system, not to several", m.stage.Description)
	}
	for i, actual := range append([]*crs.CRS{from}, targets...) {
		own, end := m.to, "to"
		if i == 0 {
			own, end = m.from, "from"
		}
		switch {
		case own.Definition() == actual.Definition():
		case !m.planar && own.Datum.Is(&actual.Datum) && actual.Kind != crs.Local:
		case m.planar && own.Kind == crs.Local && actual.Kind == crs.Projected:
			notes = append(notes, fmt.Sprintf("%s was fitted %s an unnamed plane, which is taken to be %s", m.stage.Description, end, actual.ID))
		case m.planar && own.SameGrid(actual):
		default:
			return nil, fmt.Errorf("%s leads %s %s, not %s; add a step between the two, or check whether inverse is needed", m.stage.Description, end, own, actual)
		}
	}
	return notes, nil
}

// onPlane returns a planar model's steps. An unnamed plane has the numbers of the
// file that was fitted, so where a grid stands for one, those are in the grid's own unit and axes.
func (m *model) onPlane(from, to *crs.CRS) (chain geodesy.Chain) {
	rescale := func(own, actual *crs.CRS, toFile bool) {
		scale := results.PerMetre(actual)
		if own.Unit.Metres != 1 || actual.Kind == crs.Local {
			// The unit was named, so the model is in true metres.
			scale = actual.AxisSigns()
		}
		jacobian := geodesy.Diagonal(scale[0], scale[1], 1)
		if !toFile {
			jacobian = jacobian.Inverse()
		}
		if own.Kind == crs.Local && jacobian != geodesy.Identity() {
			chain = append(chain, stepFunc(func(p *geodesy.Point) error {
				p.Coord = jacobian.Apply(p.Coord)
				p.Propagate(&jacobian)
				return nil
			}))
		}
	}
	rescale(m.from, from, true)
	chain = append(chain, m.step, stepFunc(func(p *geodesy.Point) error {
		p.Operations = append(p.Operations, m.stage.Description)
		return nil
	}))
	rescale(m.to, to, false)
	return chain
}
