package route

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/distortion"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file turns each kind of the registry's operations into a step.

func (o *operation) build(request *Request) (change Change, err error) {
	switch {
	case o.needsGrid():
		change, err = o.withGrid(request)
	case o.Kind == epsg.Offset:
		change.Step = geodesy.Chain{o.offset(), o.stated()}
		change.Parameters = []crs.Parameter{
			{Name: "longitude offset", Value: o.Parameters[0], Unit: "degree"},
			{Name: "latitude offset", Value: o.Parameters[1], Unit: "degree"},
		}
	case o.Kind == epsg.HeightOffset:
		change = o.heightOffset()
	default:
		change = o.helmert(request)
	}
	if err != nil {
		return change, err
	}
	if epoch := PublishedEpoch(o.Source); o.isMembership() && !o.inverse && epoch != 0 && hasVelocities(o.Source) {
		change.Step = geodesy.Chain{change.Step, impliedEpoch(epoch)}
	}
	change.Description = o.String()
	if o.needsGrid() {
		change.Description += " with " + filepath.Base(o.path)
	}
	if o.Accuracy != nil {
		change.Parameters = append(change.Parameters, crs.Parameter{Name: "stated accuracy", Value: *o.Accuracy, Unit: "m"})
	}
	if o.isNull() && o.accuracy() > 0 {
		change.Remark = "null shift"
	}
	change.Name, change.Source, change.Accuracy = change.Description, o.stated().name, o.Accuracy
	change.HeightsOnly, change.Timed = changesHeights(&o.Operation), o.dependsOnEpoch()
	if !change.HeightsOnly {
		from, to := o.ends()
		change.Step = newDatumChange(change.Step, from, to)
	}
	return change, nil
}

// sign is that of the operation's direction.
func (o *operation) sign() float64 {
	if o.inverse {
		return -1
	}
	return 1
}

// offset allows for the prime meridians, since points are held in longitudes from Greenwich.
func (o *operation) offset() datum.Offset {
	_, sourceMeridian, _ := crs.DatumByCode(o.Source)
	_, targetMeridian, _ := crs.DatumByCode(o.Target)
	lon, lat := geodesy.Degrees(o.Parameters[0])-sourceMeridian+targetMeridian, geodesy.Degrees(o.Parameters[1])
	from, to := o.ellipsoids()
	return datum.Offset{From: from, To: to, Lon: lon * geodesy.Angle(o.sign()), Lat: lat * geodesy.Angle(o.sign())}
}

func (o *operation) helmert(request *Request) Change {
	from, to := o.ellipsoids()
	change := Helmert(o.String(), from, to, datum.Helmert{
		Parameters: datum.Parameters(o.Parameters), Rates: datum.Parameters(o.Rates), Epoch: o.Epoch,
		Pivot: geodesy.Vector(o.Pivot[:3]), Inverse: o.inverse,
	})
	chain := geodesy.Chain{request.atHeight(change.Step), o.stated()}
	switch {
	case o.isNull() && crs.SameEllipsoid(from, to):
		// As in PROJ, the 0.1 mm between the GRS 1980 and WGS 84 ellipsoids is no reason to move a point.
		chain = chain[1:]
	case o.Kind == epsg.TimeSpecific:
		chain = append(chain, onlyAtEpoch{o.Epoch, fmt.Sprintf("%s holds only for coordinates at epoch %g", o, o.Epoch)})
	case o.Kind == epsg.LargeRotation:
		chain[0] = request.atHeight(datum.Spatial{From: from, To: to, Motion: newSimilarity(datum.Parameters(o.Parameters), o.inverse)})
	}
	change.Step = chain
	return change
}

// similarity is a Helmert transformation with the full matrix of its rotations (EPSG method 1133).
type similarity struct {
	linear      geodesy.Matrix
	translation geodesy.Vector
}

func newSimilarity(p datum.Parameters, inverse bool) *similarity {
	linear := geodesy.Identity().Scale(1 + p[6]*1e-6)
	// The point turns about X, then Y, then Z.
	for axis := range 3 {
		sin, cos := (geodesy.Angle(p[3+axis]) * geodesy.ArcSecond).Sincos()
		next, last, turn := (axis+1)%3, (axis+2)%3, geodesy.Identity()
		turn[next][next], turn[next][last], turn[last][next], turn[last][last] = cos, -sin, sin, cos
		linear = turn.Mul(linear)
	}
	translation := geodesy.Vector(p[:3])
	if inverse {
		linear = linear.Inverse()
		translation = linear.Apply(translation).Scale(-1)
	}
	return &similarity{linear, translation}
}

func (s *similarity) Move(xyz geodesy.Vector, _ float64) (datum.Moved, error) {
	return datum.Moved{Position: s.linear.Apply(xyz).Add(s.translation), Jacobian: s.linear}, nil
}

// tiltedOffset adds an inclined plane to heights (EPSG method 1046).
type tiltedOffset struct {
	offset   float64
	lon, lat geodesy.Angle
	// The slopes are in radians, and the radii of curvature are those at the origin.
	northSlope, eastSlope, meridian, primeVertical float64
}

func (o *operation) heightOffset() (change Change) {
	p, perArcSecond := o.Parameters, o.sign()*float64(geodesy.ArcSecond)
	step := &tiltedOffset{
		offset: o.sign() * p[0], northSlope: p[1] * perArcSecond, eastSlope: p[2] * perArcSecond,
		lon: geodesy.Degrees(p[3]), lat: geodesy.Degrees(p[4]),
	}
	ellipsoid, _ := o.ellipsoids()
	step.meridian, step.primeVertical = ellipsoid.Radii(math.Sin(float64(step.lat)))
	change.Step = geodesy.Chain{step, o.stated()}
	change.Parameters = []crs.Parameter{{Name: "height offset", Value: p[0], Unit: "m"}}
	if p[1] != 0 || p[2] != 0 {
		change.Parameters = append(change.Parameters,
			crs.Parameter{Name: "slope to the north", Value: p[1], Unit: "arcsec"}, crs.Parameter{Name: "slope to the east", Value: p[2], Unit: "arcsec"},
			crs.Parameter{Name: "longitude of origin", Value: p[3], Unit: "degree"}, crs.Parameter{Name: "latitude of origin", Value: p[4], Unit: "degree"})
	}
	return change
}

func (s *tiltedOffset) Apply(p *geodesy.Point) error {
	if p.Height != geodesy.Orthometric {
		return nil
	}
	north := s.meridian * float64(p.Lat()-s.lat)
	east := s.primeVertical * float64((p.Lon() - s.lon).Signed()) * math.Cos(float64(p.Lat()))
	p.Coord[2] += s.offset + s.northSlope*north + s.eastSlope*east
	p.Propagate(&geodesy.Matrix{{1, 0, 0}, {0, 1, 0}, {s.eastSlope, s.northSlope, 1}})
	return nil
}

// gridKinds lists what an operation's file may be. GTX has no metadata, and reads as a geoid whatever it holds.
func gridKinds(kind epsg.OperationKind) []grid.Kind {
	switch kind {
	case epsg.Geoid:
		return []grid.Kind{grid.Geoid, grid.VerticalOffset}
	case epsg.HeightGrid, epsg.GeoidDifference:
		return []grid.Kind{grid.VerticalOffset, grid.Geoid}
	case epsg.GeocentricGrid:
		return []grid.Kind{grid.Geocentric}
	case epsg.EpochChange, epsg.HeightEpochChange, epsg.Velocities:
		return []grid.Kind{grid.Velocity}
	}
	return []grid.Kind{grid.Horizontal}
}

func (o *operation) withGrid(request *Request) (change Change, err error) {
	file, err := request.Grids.OpenAny(o.path, gridKinds(o.Kind)...)
	if err != nil {
		return change, err
	}
	from, to := o.ellipsoids()
	sigma := 0.0
	if o.Accuracy != nil {
		sigma = *o.Accuracy
	}
	// A step that takes no sigma is followed by the stated accuracy, and so is one that has none.
	var step geodesy.Step
	takesSigma := o.Accuracy != nil
	switch o.Kind {
	case epsg.Geoid:
		step = &grid.Heights{Grid: file, Ellipsoid: from, To: geodesy.Orthometric, Sigma: sigma}
		if o.inverse {
			step = &grid.Heights{Grid: file, Ellipsoid: to, To: geodesy.Ellipsoidal, Sigma: sigma}
		}
	case epsg.HeightGrid, epsg.GeoidDifference:
		step = &grid.Offsets{Grid: file, Ellipsoid: from, Subtract: o.inverse != (o.Kind == epsg.GeoidDifference), Sigma: sigma}
	case epsg.GeocentricGrid:
		step, takesSigma = request.atHeight(translationBy(file, from, to, o.inverse)), false
	case epsg.EpochChange, epsg.HeightEpochChange:
		step, takesSigma = o.epochChange(file, request), false
	default:
		inverse := o.inverse != runsBackward(&o.Operation, file.Name)
		step = &grid.Shift{Grid: file, From: from, To: to, Inverse: inverse, Sigma: sigma, OpenEdges: o.Kind == epsg.NADCON}
		change.Remark = remarkOnGrid(file)
	}
	change.Step = onGrid{step, offGrid(file.Name)}
	if !takesSigma {
		change.Step = geodesy.Chain{change.Step, o.stated()}
	}
	return change, nil
}

func translationBy(file *grid.Grid, from, to geodesy.Ellipsoid, inverse bool) geodesy.Step {
	motion := &grid.Translation{Grid: file, Ellipsoid: to, Inverse: inverse}
	if inverse {
		motion.Ellipsoid = from
	}
	return datum.Spatial{From: from, To: to, Motion: motion}
}

// remarkOnGrid says that a grid's own accuracy goes into the sigmas, if it has one.
func remarkOnGrid(g *grid.Grid) string {
	if g.HasAccuracy() {
		return "the grid gives each point its own"
	}
	return ""
}

// statedAccuracy adds the registry's accuracy as one sigma on each axis that the operation affects.
type statedAccuracy struct {
	name string
	// sigma is negative on the way back.
	sigma                float64
	reach                float64
	spatial, heightsOnly bool
}

func (o *operation) stated() statedAccuracy {
	reach := distortion.Reach(o.accuracy())
	if o.dependsOnEpoch() {
		reach = distortion.FrameReach
	}
	return statedAccuracy{
		name: fmt.Sprint(o.Code, " ", o.Name), sigma: o.sign() * o.accuracy(), reach: reach,
		spatial: o.Kind != epsg.Offset, heightsOnly: changesHeights(&o.Operation),
	}
}

func (s statedAccuracy) Apply(p *geodesy.Point) error {
	switch {
	case p.Known == 0 || p.InputErrorOnly || s.sigma == 0:
	case s.heightsOnly && math.IsInf(s.sigma, 0):
		if p.Known&geodesy.KnownVertical != 0 {
			p.Warn("the change of height states no accuracy, so the height's uncertainty is unknown; --input-error-only gives that of the input alone")
		}
		p.Known &= geodesy.KnownHorizontal
	case s.heightsOnly:
		p.AddLocalError(s.name, p.Around(s.reach), geodesy.Vector{0, 0, s.sigma})
	case math.IsInf(s.sigma, 0):
		p.Known = 0
		p.Warn("the transformation states no accuracy, so the uncertainty is unknown; --input-error-only gives that of the input alone")
	case s.spatial && p.Height == geodesy.Ellipsoidal:
		p.AddLocalError(s.name, p.Around(s.reach), geodesy.Vector{s.sigma, 0, 0}, geodesy.Vector{0, s.sigma, 0}, geodesy.Vector{0, 0, s.sigma})
	default:
		p.AddLocalError(s.name, p.Around(s.reach), geodesy.Vector{s.sigma, 0, 0}, geodesy.Vector{0, s.sigma, 0})
	}
	return nil
}

// sameEpoch is how close two epochs are when they count as one, in years: under a centimetre on the fastest plate.
const sameEpoch = 0.1

type onlyAtEpoch struct {
	epoch   float64
	warning string
}

func (s onlyAtEpoch) Apply(p *geodesy.Point) error {
	if math.Abs(p.Epoch-s.epoch) > sameEpoch {
		p.Warn(s.warning)
	}
	return nil
}
