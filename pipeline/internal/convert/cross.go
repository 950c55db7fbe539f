package convert

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// tracedPoints collects how errors reached the points whose pairs are to be written.
type tracedPoints struct {
	// takesAll reports that every point is wanted. If not, byID gains no keys once rows flow.
	takesAll bool
	mutex    sync.Mutex
	byID     map[string]*tracedPoint
	listed   []tracedPair
	// converted has the points that rows have reached.
	converted []*tracedPoint
	// given has the blocks of the input, which come before those of its own network.
	given     map[tracedPair]geodesy.Matrix
	network   schemas.Network
	ellipsoid geodesy.Ellipsoid

	faults       blocks.Faults
	uncorrelated int
}

type tracedPoint struct {
	id string
	// rows counts those that have the id, and line is the number of the first.
	rows, line int
	// station is its place in the input's network.
	station int
	trace   *geodesy.Trace
	// byVelocity is the Jacobian of its result with respect to the network's velocity.
	byVelocity geodesy.Matrix
	known      geodesy.Known
	// system is the result's.
	system string
}

type tracedPair = blocks.Pair[*tracedPoint]

func (t *table) addCrossCovariance(ctx context.Context, task *flow.Task) error {
	traced := &tracedPoints{
		takesAll: t.job.Pairs == schemas.AllPairs, byID: map[string]*tracedPoint{}, given: map[tracedPair]geodesy.Matrix{},
		network: t.opened.Network, ellipsoid: t.first.points.System.Datum.Ellipsoid,
	}
	t.traced, task.Companion = traced, traced.table
	if t.job.Pairs != "" && !traced.takesAll {
		pairs, err := blocks.ReadPairs(ctx, t.job.Pairs, &t.job.Reading)
		if err != nil {
			return err
		}
		for _, pair := range pairs {
			traced.listed = append(traced.listed, tracedPair{From: traced.named(pair.From), To: traced.named(pair.To)})
		}
	}
	if t.job.CrossCovariance == "" {
		return nil
	}
	return traced.readGiven(ctx, t)
}

func (t *tracedPoints) named(id string) *tracedPoint {
	if t.byID[id] == nil {
		t.byID[id] = &tracedPoint{id: id}
	}
	return t.byID[id]
}

// readGiven keeps the blocks of the pairs that are asked for. With no --pairs, those are the ones that it lists.
func (t *tracedPoints) readGiven(ctx context.Context, of *table) error {
	asked := map[tracedPair]bool{}
	for _, pair := range t.listed {
		asked[pair], asked[pair.Reversed()] = true, true
	}
	isListing := of.job.Pairs == ""
	subject := blocks.About(&of.first.points.Points)
	subject.IsMixed = of.crsColumn.Present() || of.first.points.Zone.Present()
	return blocks.Read(ctx, of.job.CrossCovariance, subject, &of.job.Reading, func(from, to []byte, block geodesy.Matrix) error {
		if !isListing && !t.takesAll && !asked[tracedPair{From: t.byID[string(from)], To: t.byID[string(to)]}] {
			return nil
		}
		pair := tracedPair{From: t.named(string(from)), To: t.named(string(to))}
		if earlier, isGiven := t.givenBlock(pair); isGiven && !blocks.Alike(earlier, block) {
			return blocks.GivenTwice(from, to)
		}
		t.given[pair] = block
		if isListing {
			t.listed = append(t.listed, pair)
		}
		return nil
	})
}

func (t *tracedPoints) givenBlock(pair tracedPair) (block geodesy.Matrix, isGiven bool) {
	if block, isGiven = t.given[pair]; isGiven {
		return block, true
	}
	block, isGiven = t.given[pair.Reversed()]
	return block.Transpose(), isGiven
}

func (t *tracedPoints) wants(id decode.Field, row *schemas.Row) bool {
	switch {
	case t == nil:
		return false
	case !t.takesAll:
		return t.byID[string(id.Name(row))] != nil
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	// One more than the limit shows that it was passed.
	return len(id.Name(row)) > 0 && len(t.converted) <= blocks.MaxAll
}

// add takes a converted point, whose trace began in the table's axes and is to end in them.
func (t *tracedPoints) add(id decode.Field, row *schemas.Row, end *plan.State, p *geodesy.Point) {
	known := p.Known
	if !end.HasHeightColumn() {
		known &^= geodesy.KnownVertical
	}
	p.Propagate(new(blocks.Axes(end.System, p)))
	t.mutex.Lock()
	defer t.mutex.Unlock()
	point := t.named(string(id.Name(row)))
	if point.rows == 0 {
		point.line, t.converted = row.Line, append(t.converted, point)
	}
	point.rows, point.line, point.trace, point.known = point.rows+1, min(point.line, row.Line), p.Trace, known
	point.system = end.System.Definition()
	if t.network != nil {
		point.station, point.byVelocity = t.network.Index(row), byVelocity(p)
	}
}

func faultOf(pair tracedPair) string {
	for _, end := range [2]*tracedPoint{pair.From, pair.To} {
		switch {
		case end.rows == 0:
			return fmt.Sprintf("the point %q is not in the input, or was rejected", end.id)
		case end.rows > 1:
			return fmt.Sprintf("more than one point is called %q", end.id)
		case end.known == 0:
			return fmt.Sprintf("the point %q has no uncertainty of its own", end.id)
		}
	}
	return ""
}

func (t *tracedPoints) pairs() iter.Seq[tracedPair] {
	if t.takesAll {
		slices.SortFunc(t.converted, func(a, b *tracedPoint) int { return cmp.Compare(a.line, b.line) })
		return blocks.All(t.converted)
	}
	return slices.Values(t.listed)
}

func (t *tracedPoints) table() (*results.Table, error) {
	if t.takesAll && len(t.converted) > blocks.MaxAll {
		return nil, blocks.ErrTooMany
	}
	return &results.Table{Columns: blocks.Columns(), Rows: t.rows}, nil
}

func (t *tracedPoints) rows(yield func([]schemas.Value) bool) {
	for pair := range t.pairs() {
		from, to := pair.From, pair.To
		var block geodesy.Matrix
		var known [2]geodesy.Known
		fault := faultOf(pair)
		if fault == "" {
			block, known = t.between(from, to), [2]geodesy.Known{from.known, to.known}
		}
		system := from.system
		if system != to.system {
			system = ""
		}
		t.faults.Add(fault)
		if !yield(blocks.Row(from.id, to.id, block, known, system, fault)) {
			return
		}
	}
}

func (t *tracedPoints) between(from, to *tracedPoint) geodesy.Matrix {
	given, isGiven := t.givenBlock(tracedPair{From: from, To: to})
	if t.network == nil {
		if !isGiven {
			t.uncorrelated++
		}
		return from.trace.Cross(to.trace, given)
	}
	joint := blocks.JointOf(t.network, from.station, to.station, t.ellipsoid)
	if !isGiven {
		given = joint.Positions
	}
	moved := ofVelocities(&joint, from.trace.Jacobian, from.byVelocity, to.trace.Jacobian, to.byVelocity)
	return from.trace.Cross(to.trace, given).Add(moved)
}

// reportPairs follows the writing of the pairs.
func (t *table) reportPairs() {
	if t.traced == nil {
		return
	}
	t.traced.faults.Report(t.file)
	switch count := t.traced.uncorrelated; {
	case count == 0:
	case slices.ContainsFunc(t.goodSources(), func(s *source) bool { return s.points.SharesErrors() }):
		t.warn("the points have been through a datum change before, whose error they share, but %d pairs have no covariance in the input; "+
			"give the earlier run's with --cross-covariance, or convert the first coordinates in one job", count)
	default:
		t.note("%d pairs have no covariance in the input, so their own errors were taken as independent", count)
	}
}
