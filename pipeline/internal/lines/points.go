package lines

import (
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/schemas"
)

// point is a named point, given or computed.
type point struct {
	line.Station
	id    string
	node  line.Node
	known geodesy.Known
	// deflectionSigmas are those of ξ and η, in radians. If there are any, deflection is their node.
	deflectionSigmas geodesy.Vector
	deflection       line.Node
	// origin is a new point's station, and swing that of the leg from there.
	origin *point
	swing  swing
	// travelled is the length of the legs to a new point from the last that was given. closesOnKnown reports that it is one such.
	travelled     float64
	closesOnKnown bool
	// isLinked reports a point that may be correlated with others.
	isLinked bool
	// isClosing reports a traverse's own result for a point that was known to it.
	isClosing bool
	// geoid is the height of the geoid, where the point's own height was given above that.
	geoid float64
	// epoch is 0 unless the point states one, and its coordinates depend on it.
	epoch float64
	// outside reports a point beyond the area of use.
	outside bool
	// fault says why the point cannot be used, and warning why it is doubtful.
	fault   error
	warning string
}

func (p *point) hasDeflectionSigmas() bool { return p.deflectionSigmas != geodesy.Vector{} }

// ofDeflection is the covariance of two quantities that depend on the point's deflection.
func (p *point) ofDeflection(first, second geodesy.Vector) (sum float64) {
	for axis, sigma := range p.deflectionSigmas {
		if sigma > 0 {
			sum += first[axis] * second[axis] * sigma * sigma
		}
	}
	return sum
}

// points are those that lines refer to.
type points struct {
	// tables are those that the points came from.
	tables  []bind.Member
	byID    map[string]*point
	inOrder []*point
	network line.Network
	// These describe the given points.
	count, withoutDeflection   int
	hasHeights, hasUncertainty bool
	// shareErrors reports results whose sigmas may hold the error of a datum change.
	shareErrors    bool
	areTransformed bool
}

// enter gives a point its name, in place of any other that has it.
func (p *points) enter(id string, named *point) {
	if earlier := p.byID[id]; earlier != nil {
		earlier.fault = errUnknownID
	}
	named.id, p.byID[id], p.inOrder = id, named, append(p.inOrder, named)
}

var (
	errUnknownID = errors.New("no point has that id; check its spelling and case, or add it to the points")
	errNoID      = errors.New("no point is named; fill in the cell")
)

func (p *points) find(field *decode.Field, row *schemas.Row, out *flow.Outcome) (*point, error) {
	id := field.Name(row)
	found := p.byID[string(id)]
	switch {
	case len(id) == 0:
		return nil, field.Fault(row, errNoID)
	case found == nil:
		return nil, field.Fault(row, errUnknownID)
	case found.fault != nil:
		return nil, field.Fault(row, found.fault)
	case found.warning != "" && !slices.Contains(out.Warnings, found.warning):
		out.Warnings = append(out.Warnings, found.warning)
	}
	out.OutsideArea = out.OutsideArea || found.outside
	return found, nil
}

// warnOfEpochs is for the two ends of a line.
func warnOfEpochs(from, to *point, out *flow.Outcome) {
	if plan.EpochsDiffer(from.epoch, to.epoch) {
		out.Warnings = append(out.Warnings, "the two points are at different epochs, so the line includes their plate's motion in between; "+
			"bring them to one with convert --to-epoch")
	}
}
