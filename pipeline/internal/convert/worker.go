package convert

import (
	"math"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// worker converts rows on one goroutine.
type worker struct {
	*table
	point geodesy.Point
	trace geodesy.Trace
	// leftovers has those of each source, in a mixed table whose coordinates are replaced.
	leftovers map[*source]*leftovers
	// bySystem and byZone spare the table's lock for the systems that this worker has met.
	bySystem map[string]*source
	byZone   map[decode.ZoneID]*source
	// grid is the latest map grid that the point was on, and onGrid its place there.
	grid   *crs.CRS
	onGrid geodesy.Vector
	// lettered is kept only where grid references are written.
	lettered      onLettered
	writesGridRef bool
	// operations and joined remember the last row's, so that most rows need no new string.
	operations []string
	joined     string
	// startEpochs and endEpochs are those of the good rows, before and after.
	startEpochs, endEpochs plan.Epochs
	survey                 survey
	_                      cpu.CacheLinePad // Two workers must not share a line.
}

func (t *table) newWorker() flow.RowFunc { return t.addWorker().convert }

func (t *table) addWorker() *worker {
	w := &worker{table: t, bySystem: map[string]*source{}, byZone: map[decode.ZoneID]*source{}}
	w.point.InputErrorOnly, w.writesGridRef = t.job.InputErrorOnly, t.adds(schemas.AddGridRef)
	if t.job.Replace && t.crsColumn.Present() {
		w.leftovers = map[*source]*leftovers{}
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.workers = append(t.workers, w)
	return w
}

func (w *worker) source(row *schemas.Row) (*source, error) {
	switch {
	case w.crsColumn.Present():
		name := w.crsColumn.Text(row)
		if found := w.bySystem[string(name)]; found != nil {
			return found, nil
		}
		found, err := w.sourceOf(row)
		if err == nil {
			w.bySystem[string(name)] = found
		}
		return found, err
	case w.first.points.Zone.Present():
		zone, err := w.first.points.Zone.Of(row)
		if err == nil && w.byZone[zone] == nil {
			w.byZone[zone], err = w.sourceInZone(row, zone)
		}
		return w.byZone[zone], err
	}
	return w.first, nil
}

func (w *worker) convert(row *schemas.Row, out *flow.Outcome) error {
	from, err := w.source(row)
	if err != nil {
		return err
	}
	p := &w.point
	if err := w.read(from.reader, from.needsTrace, row, p, &w.trace); err != nil {
		return err
	}
	isPaired := w.traced.wants(w.id, row)
	lacksCorrelations := w.movesNetwork(from)
	if isPaired || lacksCorrelations {
		traceFromTable(from.chain, p)
	}
	w.startFactors(from, row)
	var end *plan.State
	startEpoch := p.Epoch
	for i := range from.chain.Legs {
		end, err = from.chain.Legs[i].Apply(p)
		if err == nil && lacksCorrelations {
			lacksCorrelations = !w.correlateVelocity(row, from, p)
		}
		if err == nil {
			err = w.writeLeg(from, i, end, row, out)
		}
		if err != nil {
			w.surveyAfter(err, from, row)
			return from.points.Blame(row, err)
		}
	}
	w.startEpochs.Add(startEpoch)
	w.endEpochs.Add(p.Epoch)
	if out.Mark != nil {
		w.mark(out.Mark, end.System)
	}
	if isPaired {
		w.traced.add(w.id, row, end, p)
	}
	out.OutsideArea = slices.ContainsFunc(p.Warnings, func(warning string) bool { return strings.HasPrefix(warning, plan.OutsideWarning) })
	out.Warnings, out.Notices, out.Operation = append(out.Warnings, p.Warnings...), append(out.Notices, p.Notices...), w.operation(p)
	if w.leftovers != nil {
		if w.leftovers[from] == nil {
			w.leftovers[from] = new(w.leftoversOf(from))
		}
		w.leftovers[from].report(row, out)
	}
	return nil
}

func (w *worker) read(reader *decode.Points, needsTrace bool, row *schemas.Row, p *geodesy.Point, trace *geodesy.Trace) error {
	if err := reader.Read(row, p); err != nil {
		return err
	}
	if p.Epoch == 0 && w.job.Epoch != 0 {
		p.Epoch = w.job.Epoch
		// Storing it for every row would have the workers fight over it.
		if !w.tookEpoch.Load() {
			w.tookEpoch.Store(true)
		}
	}
	if needsTrace {
		trace.Reset()
		p.Trace = trace
	}
	return nil
}

// traceFromTable starts a point's trace in the axes of a table of blocks.
func traceFromTable(chain *plan.Chain, p *geodesy.Point) {
	p.Trace = &geodesy.Trace{Jacobian: geodesy.Identity()}
	// A geocentric table's blocks are along local axes, which a point that was read as geographic has already.
	if start := &chain.Start; start.Form == start.System.Kind {
		p.Trace.Jacobian = blocks.Axes(start.System, p).Inverse()
	}
}

// writeLeg writes any results of the step that the point has just taken.
func (w *worker) writeLeg(from *source, index int, end *plan.State, row *schemas.Row, out *flow.Outcome) error {
	leg, o := &from.chain.Legs[index], w.outputs[index]
	w.noteGrid(end.System)
	switch {
	case o == nil:
		return nil
	case leg.Own != nil:
		return w.writeApart(o, from, leg.Own, row, out)
	}
	for range o.copies {
		if err := w.write(o, end, &w.point, out); err != nil {
			return err
		}
	}
	return nil
}

// writeApart writes the results of a step that has a chain of its own.
func (w *worker) writeApart(o *output, from *source, chain *plan.Chain, row *schemas.Row, out *flow.Outcome) error {
	p, doubts := &geodesy.Point{InputErrorOnly: w.job.InputErrorOnly}, len(row.Doubts)
	err := w.read(from.points.Giving(chain.Reads), from.needsTrace, row, p, new(geodesy.Trace))
	// The first reading has raised the same doubts.
	row.Doubts = row.Doubts[:doubts]
	if err != nil {
		return err
	}
	if w.movesNetwork(from) {
		traceFromTable(chain, p)
	}
	end, err := chain.Apply(p)
	if err == nil && w.movesNetwork(from) {
		w.correlateVelocity(row, from, p)
	}
	if err == nil {
		err = w.write(o, end, p, out)
	}
	for _, warning := range p.Warnings {
		w.point.Warn(warning)
	}
	return err
}

func (w *worker) startFactors(from *source, row *schemas.Row) {
	w.grid, w.onGrid[2], w.lettered.grid = nil, math.NaN(), nil
	w.noteGrid(from.points.System)
	if w.point.Height == geodesy.Orthometric && from.points.Geoid.Present() {
		if geoid, known := from.points.GeoidHeight(row); known {
			w.onGrid[2] = w.point.Coord[2] + geoid
		}
	}
}

// noteGrid keeps the point's place on a map grid, and its latest ellipsoidal height, for the factors.
func (w *worker) noteGrid(system *crs.CRS) {
	switch p := &w.point; system.Kind {
	case crs.Projected:
		w.grid, w.onGrid[0], w.onGrid[1] = system, p.Coord[0], p.Coord[1]
		if w.writesGridRef {
			w.lettered.note(system, p)
		}
		fallthrough
	case crs.Geographic:
		if p.Height == geodesy.Ellipsoidal {
			w.onGrid[2] = p.Coord[2]
		}
	}
}

func (w *worker) write(o *output, end *plan.State, p *geodesy.Point, out *flow.Outcome) error {
	if end.HasHeightColumn() {
		p.WarnIfHeightCarried()
	}
	o.point.Append(&out.Values, end.System, p)
	if o.factors != nil {
		if err := o.factors.Append(&out.Values, w.grid, w.onGrid); err != nil {
			return err
		}
	}
	if err := o.references.append(&out.Values, end.System, p, w.lettered); err != nil {
		return err
	}
	if o.namesEpoch && p.Epoch == 0 {
		out.Values.Blanks(1)
	} else if o.namesEpoch {
		out.Values.Number(p.Epoch)
	}
	if o.namesSystem {
		out.Values.Text(end.System.Definition())
	}
	if o.namesOperation {
		out.Values.Text(w.operation(p))
	}
	return nil
}

// plotsGeographic reports that the results are not all on one plane.
func (t *table) plotsGeographic() bool {
	targets := t.lastTargets()
	return len(targets) > 1 || targets[0].Kind == crs.Geographic || targets[0].Kind == crs.Geocentric
}

func (w *worker) mark(mark *schemas.Mark, system *crs.CRS) {
	p := &w.point
	if mark.At = [2]float64(p.Coord[:2]); w.plotsGeographic() {
		p = &geodesy.Point{Coord: p.Coord, Height: p.Height, Cov: p.Cov, Known: p.Known}
		// The point has just come from geographic coordinates, so it can go back.
		_ = system.ToGeographic().Apply(p)
		mark.At = [2]float64{p.Lon().Degrees(), p.Lat().Degrees()}
	}
	if p.Known&geodesy.KnownHorizontal != 0 {
		results.MarkEllipse(mark, &p.Cov)
	}
}

func (w *worker) operation(p *geodesy.Point) string {
	if !slices.Equal(w.operations, p.Operations) {
		w.operations, w.joined = append(w.operations[:0], p.Operations...), strings.Join(p.Operations, " + ")
	}
	return w.joined
}
