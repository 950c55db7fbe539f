package lines

import (
	"cmp"
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

type reducer struct {
	*table
	*observations
	source, destination line.Surface
	// sign is 1 going down from the terrain toward the grid, and -1 going up.
	sign              geodesy.Angle
	byTerrain, byGrid bool
	hasHorizontal     bool
	// shown lists the result columns, each with the way to its value.
	shown []func(*reduced) float64
}

// reduced is one row's work.
type reduced struct {
	shot
	fore, back line.Reduction
	// reducedDistance is on the other surface. Where one of the two is the terrain, geodesic is that on the ellipsoid.
	reducedDistance reading
	geodesic        float64
	// foreBy and backBy say how the two sights depend on the deflection at the station, where that has sigmas.
	station        *point
	foreBy, backBy line.ByDeflection
}

func (t *table) planReduce(task *flow.Task) (list results.List) {
	r := &reducer{table: t, source: surfaces[t.job.From], destination: surfaces[t.job.To], sign: 1}
	r.observations = observationsIn(t.binding)
	if r.source > r.destination {
		r.sign = -1
	}
	r.byTerrain, r.byGrid = min(r.source, r.destination) == line.Terrain, max(r.source, r.destination) == line.Grid
	r.hasHorizontal = r.azimuth.Present() || r.direction.Present() || r.angle.Present()
	if r.byTerrain && (r.hasHorizontal || r.zenith.Present()) {
		t.noteDeflections()
	}
	task.NewWorker = func() flow.RowFunc {
		var work reduced
		return func(row *schemas.Row, out *flow.Outcome) error { return r.reduce(row, &work, out) }
	}
	task.Layout.IDColumns = append(task.Layout.IDColumns, r.backsight.Index())
	show := func(applies bool, quantity schemas.Quantity, name string, value func(*reduced) float64) {
		if applies {
			list.Add(quantity, name)
			r.shown = append(r.shown, value)
		}
	}
	r.showObservations(show)
	r.showCorrections(show)
	return list
}

type showFunc func(applies bool, quantity schemas.Quantity, name string, value func(*reduced) float64)

func (r *reducer) showObservations(show showFunc) {
	// Of the corrections' own errors, only the deflection's comes near that of any angle.
	angle := func(column *observedAngle, reduce func(*reduced) (observed reading, correction geodesy.Angle, byDeflection geodesy.Vector)) {
		show(column.Present(), schemas.Azimuth, string(column.role), func(w *reduced) float64 {
			observed, correction, _ := reduce(w)
			return (geodesy.Angle(observed.value) + r.sign*correction).Positive().Degrees()
		})
		show(column.sigma.Present(), schemas.ArcSeconds, string(column.role.Sigma()), func(w *reduced) float64 {
			observed, _, by := reduce(w)
			return geodesy.Angle(math.Hypot(observed.sigma, math.Sqrt(w.station.ofDeflection(by, by)))).ArcSeconds()
		})
	}
	angle(&r.azimuth, func(w *reduced) (reading, geodesy.Angle, geodesy.Vector) {
		return w.azimuth, w.fore.Azimuth(), w.foreBy.Azimuth
	})
	angle(&r.direction, func(w *reduced) (reading, geodesy.Angle, geodesy.Vector) {
		return w.direction, w.fore.Direction(), w.foreBy.Direction
	})
	angle(&r.angle, func(w *reduced) (reading, geodesy.Angle, geodesy.Vector) {
		return w.angle, w.fore.Direction() - w.back.Direction(), w.foreBy.Direction.Sub(w.backBy.Direction)
	})
	angle(&r.zenith, func(w *reduced) (reading, geodesy.Angle, geodesy.Vector) {
		return w.zenith, w.fore.Zenith, w.foreBy.Zenith
	})
	show(r.distance.Present(), schemas.Length, "distance", func(w *reduced) float64 { return w.reducedDistance.value * r.perMetre })
	show(r.sdDistance.Present(), schemas.Sigma, "sd_distance", func(w *reduced) float64 { return w.reducedDistance.sigma * r.perMetre })
}

// showCorrections gives each as for going down, whichever way the reduction goes, so that a column means one thing.
func (r *reducer) showCorrections(show showFunc) {
	seconds := func(applies bool, name string, of func(*line.Reduction) geodesy.Angle) {
		show(applies, schemas.ArcSeconds, name, func(w *reduced) float64 { return of(&w.fore).ArcSeconds() })
	}
	perSight := func(applies bool, name string, of func(*line.Reduction) geodesy.Angle) {
		seconds(applies && r.hasHorizontal, name, of)
		show(applies && r.angle.Present(), schemas.ArcSeconds, "backsight_"+name, func(w *reduced) float64 { return orNaN(of(&w.back).ArcSeconds(), w.angle.given()) })
	}
	seconds(r.byTerrain && r.azimuth.Present(), "laplace", func(c *line.Reduction) geodesy.Angle { return c.Laplace })
	perSight(r.byTerrain, "deflection", func(c *line.Reduction) geodesy.Angle { return c.Deflection })
	perSight(r.byTerrain, "skew_normal", func(c *line.Reduction) geodesy.Angle { return c.SkewNormal })
	perSight(r.byTerrain, "normal_section", func(c *line.Reduction) geodesy.Angle { return c.NormalSection })
	seconds(r.byTerrain && r.zenith.Present(), "zenith_deflection", func(c *line.Reduction) geodesy.Angle { return c.Zenith })
	show(r.byTerrain && r.distance.Present(), schemas.Length, "slope_to_ellipsoid", func(w *reduced) float64 {
		if r.source == line.Terrain {
			return (w.geodesic - w.distance.value) * r.perMetre
		}
		return (w.geodesic - w.reducedDistance.value) * r.perMetre
	})
	show(r.byGrid && r.azimuth.Present(), schemas.SignedAngle, "convergence", func(w *reduced) float64 { return w.fore.Convergence.Degrees() })
	perSight(r.byGrid, "arc_to_chord", func(c *line.Reduction) geodesy.Angle { return c.ArcToChord })
	show(r.byGrid && r.distance.Present(), schemas.Scale, "line_scale", func(w *reduced) float64 { return w.fore.LineScale })
}

var errNothingObserved = errors.New("the row has no observation; fill one in, or remove the row")

func (r *reducer) reduce(row *schemas.Row, w *reduced, out *flow.Outcome) (err error) {
	from, to, err := r.ends(row, out)
	if err != nil {
		return err
	}
	if w.shot, err = r.read(row); err != nil {
		return err
	}
	horizontal := w.azimuth.given() || w.direction.given() || w.angle.given()
	if !horizontal && !w.zenith.given() && !w.distance.given() {
		return r.blame(row, errNothingObserved)
	}
	if r.byTerrain && (horizontal || w.distance.given()) {
		if err := cmp.Or(needHeight(from, &r.from, row), needHeight(to, &r.to, row)); err != nil {
			return err
		}
	}
	instrument, target := from.Raised(w.instrument), to.Raised(w.target)
	if w.fore, err = r.frame.Reduce(r.source, r.destination, &instrument, &target, geodesy.Angle(w.zenith.value)); err != nil {
		return r.blame(row, err)
	}
	w.station = from
	w.foreBy, w.backBy = r.byDeflection(from, &instrument, &target, w.zenith), line.ByDeflection{}
	if w.angle.given() {
		if err = r.reduceBacksight(row, w, &instrument, out); err != nil {
			return err
		}
	}
	if w.reducedDistance, w.geodesic = w.distance, math.NaN(); w.distance.given() {
		if err := r.reduceDistance(w, from, to, out); err != nil {
			return r.distance.Fault(row, err)
		}
	}
	for _, value := range r.shown {
		out.Values.Number(value(w))
	}
	return nil
}

// byDeflection is zero where the deflection has no sigmas, or plays no part.
func (r *reducer) byDeflection(station *point, instrument, target *line.Station, zenith reading) line.ByDeflection {
	if !r.byTerrain || !station.hasDeflectionSigmas() {
		return line.ByDeflection{}
	}
	if !zenith.given() {
		zenith.value = r.frame.Inverse(line.Terrain, instrument, target).Zenith.Value
	}
	azimuth := r.frame.Inverse(line.Ellipsoid, instrument, target).Azimuth
	return instrument.ByDeflection(azimuth.Angle(), geodesy.Angle(zenith.value))
}

func (r *reducer) reduceBacksight(row *schemas.Row, w *reduced, instrument *line.Station, out *flow.Outcome) error {
	back, err := r.find(&r.backsight, row, out)
	if err == nil && r.byTerrain {
		err = needHeight(back, &r.backsight, row)
	}
	if err != nil {
		return err
	}
	w.back, err = r.frame.Reduce(r.source, r.destination, instrument, &back.Station, geodesy.Angle(math.NaN()))
	if err != nil {
		return r.backsight.Fault(row, err)
	}
	w.backBy = r.byDeflection(w.station, instrument, &back.Station, reading{value: math.NaN()})
	return nil
}

// longestReduced is where the reduction of a slope distance begins to err by more than a millimetre, in metres.
const longestReduced = 150e3

func (r *reducer) reduceDistance(w *reduced, from, to *point, out *flow.Outcome) error {
	distance, rate, err := w.fore.Distance(w.distance.value, r.source, r.destination)
	variance := rate * rate * w.distance.sigma * w.distance.sigma
	if r.byTerrain && !math.IsNaN(variance) {
		between := r.network.Between(from.node, to.node)
		if variance += distance.Variance(r.network.Cov(from.node), r.network.Cov(to.node), &between); from.known&to.known&geodesy.KnownVertical == 0 {
			out.Notices = append(out.Notices, "some points' heights have no sigma (sd_u), so sd_distance leaves out their share")
		}
	}
	if r.byTerrain && w.distance.value > longestReduced {
		out.Warnings = append(out.Warnings, "the line is longer than 150 km, where the reduction can err by more than a millimetre")
	}
	w.reducedDistance = reading{distance.Value, results.Sigma(variance)}
	if w.geodesic = w.distance.value / w.fore.LineScale; r.source == line.Terrain {
		w.geodesic = distance.Value / w.fore.LineScale
	}
	return err
}
