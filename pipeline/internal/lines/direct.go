package lines

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// traverse solves direct problems in order, since each new point may be a later row's station.
type traverse struct {
	*table
	*observations
	observed   line.Surface
	way        line.Method
	output     *results.Point
	factors    *results.Factors
	withSigmas bool
	// pairs are those whose blocks are to be written, unless all are.
	pairs []blocks.Pair[string]
	// arrivals has where the traverse put each known point that a leg ended on.
	arrivals map[arrival]*point
	// columns counts the results before the closing angle's.
	columns int
	scratch geodesy.Point
	// linear and angular are for the summary.
	linear, angular closures
}

func (t *table) planDirect(ctx context.Context, task *flow.Task) (list results.List, err error) {
	v := &traverse{table: t, observed: surfaces[t.job.Observed], way: line.Method{On: line.Ellipsoid, Solver: t.solver}}
	v.observations, v.arrivals = observationsIn(t.binding), map[arrival]*point{}
	switch {
	case v.zenith.Present() && t.system.Kind == crs.Local:
		return nil, errors.New("a local plane has no vertical, so a zenith distance cannot be used on it; name the points' system with --crs, or leave the column out with --columns zenith=")
	case t.method == schemas.InSpace:
		v.way.On = line.Terrain
	case t.method == schemas.OnGrid:
		v.way.On = line.Grid
	}
	v.withSigmas = t.hasUncertainty || v.sdDistance.Present()
	v.noteAssumptions()
	v.output = results.NewPoint(v.system, v.zenith.Present(), v.withSigmas, &t.job.Writing)
	v.output.Covariance = v.output.Covariance || t.job.OutCrossCovariance != ""
	if v.output.Columns(&list); slices.Contains(t.job.Add, schemas.AddFactors) {
		v.factors = &results.Factors{Combined: v.zenith.Present(), Directional: !t.isConformal()}
		v.factors.Columns(&list)
	}
	v.misclosureColumns(&list)
	v.columns = len(list)
	v.closingColumns(&list)
	task.Sequential, task.NewWorker = true, func() flow.RowFunc { return v.next }
	task.Finish = v.stateClosures
	task.Layout.IDColumns = append(task.Layout.IDColumns, v.backsight.Index())
	if t.job.OutCrossCovariance != "" {
		err = v.planPairs(ctx, task)
	}
	return list, err
}

func (v *traverse) noteAssumptions() {
	if v.observed == line.Terrain {
		v.noteDeflections()
		v.note("new points have no deflection of the vertical, which counts as zero where they serve as stations")
	}
	if v.zenith.Present() && v.system.Height == geodesy.Orthometric {
		v.note("the geoid height at a new point is taken from its station's, along the slope that the station's deflection gives")
	}
	if v.withSigmas && v.observed == line.Terrain && v.zenith.Present() && !v.zenith.sigma.Present() {
		v.note("there is no sd_zenith, on which the reduced distance depends, so the new points' sigmas are unknown")
	}
	if v.sdDistance.Present() && !v.hasUncertainty {
		v.note("the points have no sigmas, so those of the new points are unknown; --default-sd 0,0,0 takes the points as exact")
	}
}

// next solves a row, and enters its point under its name unless that is taken.
func (v *traverse) next(row *schemas.Row, out *flow.Outcome) error {
	id := v.to.Name(row)
	if len(id) == 0 {
		return v.to.Fault(row, errNoID)
	}
	existing := v.byID[string(id)]
	if existing != nil && existing.fault != nil {
		if _, wasRejected := errors.AsType[rejectedError](existing.fault); !wasRejected {
			return v.to.Fault(row, existing.fault)
		}
		existing = nil
	}
	err := v.solveRow(row, existing, out)
	if err != nil && existing == nil {
		v.byID[string(id)] = &point{fault: rejectedError(row.Line)}
	}
	return err
}

// solveRow takes the point that has the row's name already, or nil.
func (v *traverse) solveRow(row *schemas.Row, existing *point, out *flow.Outcome) error {
	from, err := v.find(&v.from, row, out)
	if err != nil {
		return err
	}
	s, err := v.read(row)
	if err != nil {
		return err
	}
	closing := noClosingAngle
	turnsToKnown := existing != nil && existing != from && s.angle.given() && !s.azimuth.given()
	if turnsToKnown {
		// The linear misclosure can do without the heights that a closing angle needs.
		if closing, err = v.close(row, &s, from, existing, out); err != nil && !s.distance.given() {
			return err
		}
	}
	if turnsToKnown && !s.distance.given() {
		v.mark(row, out, from, existing)
		out.Values.Blanks(v.columns)
	} else if err := v.solveLeg(row, &s, from, existing, out); err != nil {
		return err
	}
	if !math.IsNaN(closing.value) {
		v.noteClosingAngle(closing, row)
	}
	v.writeClosing(closing, out)
	return nil
}

func (v *traverse) solveLeg(row *schemas.Row, s *shot, from, existing *point, out *flow.Outcome) error {
	found, err := v.solve(row, *s, from, existing, out)
	if err != nil {
		return err
	}
	found.travelled, found.closesOnKnown = from.travelled+s.distance.value, existing != nil && existing.origin == nil
	v.mark(row, out, from, found)
	if err := v.write(found, existing, out); err != nil {
		return err
	}
	from.isLinked, found.isLinked = true, true
	if existing != nil {
		v.arrivals[arrival{from, existing}] = found
		return nil
	}
	v.enter(string(v.to.Name(row)), found)
	if v.job.OutCrossCovariance != "" && v.job.Pairs == "" {
		v.pairs = append(v.pairs, blocks.Pair[string]{From: from.id, To: found.id})
	}
	return nil
}

// rejectedError is the fault of a point whose own row, at that line, was rejected.
type rejectedError int

func (e rejectedError) Error() string {
	return fmt.Sprintf("this row depends on that point, whose own row (%d) was rejected", int(e))
}

var (
	errNoDistance   = errors.New("no value is given; only a closing angle, from a backsight to a known point, can go without a distance")
	errNoDirection  = errors.New("give an azimuth, or a backsight and an angle")
	errTwoDirection = errors.New("both an azimuth and an angle are given; keep one of them")
	errNeedsZenith  = errors.New("the method needs the new point's height; give a zenith distance, or use --observed ellipsoid for a distance that is already reduced")
)

func (v *traverse) solve(row *schemas.Row, s shot, from, existing *point, out *flow.Outcome) (found *point, err error) {
	if err := v.check(row, &s, from, existing); err != nil {
		return nil, err
	}
	instrument := from.Raised(s.instrument)
	shot := line.Shot{On: v.observed, Azimuth: geodesy.Angle(s.azimuth.value), Distance: s.distance.value, Zenith: geodesy.Angle(s.zenith.value), Height: math.NaN()}
	var back backsight
	if s.angle.given() {
		if back, err = v.sight(row, &instrument, out); err != nil {
			return nil, err
		}
		shot.Azimuth, s.azimuth.sigma = back.azimuth.Angle()+geodesy.Angle(s.angle.value), s.angle.sigma
	}
	var heightFrom *point
	if !shot.HasZenith() && v.needsHeights() {
		shot.Height, heightFrom = existing.Height+s.target, existing
	}
	target, err := v.frame.Direct(&instrument, shot, v.way)
	if err != nil {
		return nil, v.blame(row, err)
	}
	if v.way.On == line.Ellipsoid && v.method != schemas.Geodesic {
		arc := v.solver.Inverse(from.Position, target.Position)
		v.checkRange(from.Position, target.Position, arc.Azimuth, arc.Distance, out)
	}
	found = &point{Station: target.Raised(-s.target), geoid: v.geoidAt(&target, from), origin: from}
	if back.point != nil {
		found.swing = v.swingOf(from, back.point)
	}
	if !shot.HasZenith() {
		found.Height = math.NaN()
	}
	if v.withSigmas {
		by := v.frame.Sensitivity(&instrument, &target, shot)
		sources := v.onDeflection(by, from, &instrument, &target, shot, back)
		if heightFrom != nil {
			perHeight := geodesy.Vector(by.Observations.Transpose()[2])
			sources = append(sources, line.Dependence{On: heightFrom.node, Jacobian: perHeight.Outer(geodesy.Vector{0, 0, 1})})
		}
		v.propagate(found, by, &s, from, back, sources)
	}
	return found, nil
}

// geoidAt carries the geoid height from a station. The geoid falls toward the side that the vertical leans to.
func (v *traverse) geoidAt(target *line.Station, from *point) float64 {
	if v.system.Height != geodesy.Orthometric {
		return 0
	}
	arc := v.frame.Inverse(line.Ellipsoid, &from.Station, target)
	sin, cos := arc.Azimuth.Angle().Sincos()
	return from.geoid - (float64(from.Xi)*cos+float64(from.Eta)*sin)*arc.Distance.Value
}

func (v *traverse) needsHeights() bool { return v.observed == line.Terrain || v.way.On == line.Terrain }

func (v *traverse) check(row *schemas.Row, s *shot, from, existing *point) error {
	switch {
	case !s.distance.given():
		return v.distance.Fault(row, errNoDistance)
	case s.azimuth.given() && s.angle.given():
		return v.blame(row, errTwoDirection)
	case !s.azimuth.given() && !s.angle.given():
		return v.blame(row, errNoDirection)
	case from == existing:
		return v.blame(row, line.ErrZeroLength)
	case v.needsHeights() && !s.zenith.given() && (existing == nil || !existing.HasHeight()):
		return v.blame(row, errNeedsZenith)
	case v.needsHeights() || s.zenith.given() || v.system.Kind == crs.Geocentric:
		return needHeight(from, &v.from, row)
	}
	return nil
}

// backsight is the point that an angle is turned from, and its azimuth on the surface of the observations.
type backsight struct {
	*point
	azimuth line.Quantity
	// byDeflection is the azimuth's change with the deflection at the station.
	byDeflection geodesy.Vector
}

func (v *traverse) sight(row *schemas.Row, instrument *line.Station, out *flow.Outcome) (backsight, error) {
	back, err := v.find(&v.backsight, row, out)
	if err == nil && v.observed == line.Terrain {
		err = needHeight(back, &v.backsight, row)
	}
	if err != nil {
		return backsight{}, err
	}
	if coincide(instrument, &back.Station) {
		return backsight{}, v.backsight.Fault(row, line.ErrZeroLength)
	}
	back.isLinked = true
	seen := v.frame.Inverse(v.observed, instrument, &back.Station)
	found := backsight{point: back, azimuth: seen.Azimuth}
	if v.observed == line.Terrain {
		found.byDeflection = instrument.ByDeflection(seen.Azimuth.Angle(), seen.Zenith.Angle()).Azimuth
	}
	return found, nil
}

func coincide(a, b *line.Station) bool {
	return a.Position == b.Position && a.Easting == b.Easting && a.Northing == b.Northing
}

func (v *traverse) write(found, existing *point, out *flow.Outcome) error {
	p := &v.scratch
	p.Reset()
	p.Coord, p.Known = geodesy.Vector{float64(found.Lon), float64(found.Lat)}, found.known
	if found.HasHeight() {
		p.Coord[2], p.Height = found.Height, geodesy.Ellipsoidal
	}
	if found.known != 0 {
		p.Cov = *v.network.Cov(found.node)
	}
	if v.hasGrid() {
		p.Coord[0], p.Coord[1] = found.Easting, found.Northing
		p.Propagate(new(v.frame.ToGrid(&found.Station)))
	} else if err := v.system.FromGeographic().Apply(p); err != nil {
		return err
	}
	if !v.job.NoAreaCheck && !v.system.Area.Holds(found.Lon, found.Lat) {
		found.warning = v.outsideArea()
	}
	for _, warning := range append(p.Warnings, found.warning) {
		if warning != "" && !slices.Contains(out.Warnings, warning) {
			out.Warnings = append(out.Warnings, warning)
		}
	}
	if found.HasHeight() && v.system.Height == geodesy.Orthometric {
		p.Coord[2], p.Height = found.Height-found.geoid, geodesy.Orthometric
	}
	v.output.Append(&out.Values, v.system, p)
	if v.factors != nil {
		if err := v.factors.Append(&out.Values, v.system, geodesy.Vector{found.Easting, found.Northing, found.Height}); err != nil {
			return err
		}
	}
	v.writeMisclosure(found, existing, out)
	return nil
}
