package lines

import (
	"cmp"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// arrival is a leg that ended on a known point.
type arrival struct{ from, known *point }

// closingAngle is the azimuth that the traverse's angles give to a known point, less the one that the coordinates give.
// Either part is NaN where it is unknown.
type closingAngle reading

var noClosingAngle = closingAngle{math.NaN(), math.NaN()}

// swing is the azimuth that a traverse's angles give to a leg, less the one that its ends give. It is zero until the traverse
// goes on from a known point: the leg that reached it then turns to end there, by as much as it misclosed.
type swing struct {
	angle geodesy.Angle
	// gradients has none or one, however long the traverse is.
	gradients []gradient
	// lacksSigma reports a point on the way that has none.
	lacksSigma bool
}

// swingOf is that of the line from a station to its backsight, and so of every sight that is turned from it.
func (v *traverse) swingOf(from, back *point) swing {
	arrived := v.arrivals[arrival{back, from}]
	switch {
	case from.origin == back && arrived == nil:
		return from.swing
	case arrived == nil:
		return swing{}
	}
	// Heights play no part in so small a turn.
	surface := max(v.observed, line.Ellipsoid)
	observed := v.frame.Inverse(surface, &arrived.Station, &back.Station).Azimuth
	used := v.frame.Inverse(surface, &from.Station, &back.Station).Azimuth
	gradients := []gradient{{arrived.node, observed.From}, {from.node, used.From.Scale(-1)}, {back.node, observed.To.Sub(used.To)}}
	return swing{
		angle:      arrived.swing.angle + (observed.Angle() - used.Angle()).Signed(),
		gradients:  []gradient{{v.derive(append(gradients, arrived.swing.gradients...)), geodesy.Vector{1, 0, 0}}},
		lacksSigma: arrived.swing.lacksSigma || arrived.known&from.known&geodesy.KnownHorizontal == 0,
	}
}

// close takes a row that turns an angle to a known point. Unless the row has no distance, only one that ends a traverse has a closing angle.
func (v *traverse) close(row *schemas.Row, s *shot, from, target *point, out *flow.Outcome) (closingAngle, error) {
	instrument := from.Raised(s.instrument)
	back, err := v.sight(row, &instrument, out)
	if err == nil && v.observed == line.Terrain {
		err = cmp.Or(needHeight(from, &v.from, row), needHeight(target, &v.to, row))
	}
	if err == nil && coincide(&instrument, &target.Station) {
		err = v.blame(row, line.ErrZeroLength)
	}
	if err != nil || s.distance.given() && v.arrivals[arrival{back.point, from}] == nil {
		return noClosingAngle, err
	}
	known, swung := v.frame.Inverse(v.observed, &instrument, new(target.Raised(s.target))), v.swingOf(from, back.point)
	miss := (back.azimuth.Angle() + swung.angle + geodesy.Angle(s.angle.value) - known.Azimuth.Angle()).Signed()
	if swung.lacksSigma || back.known&from.known&target.known&geodesy.KnownHorizontal == 0 {
		return closingAngle{float64(miss), math.NaN()}, nil
	}
	gradients := slices.Concat(swung.gradients, []gradient{
		{from.node, back.azimuth.From.Sub(known.Azimuth.From)}, {back.node, back.azimuth.To}, {target.node, known.Azimuth.To.Scale(-1)},
	})
	if v.observed == line.Terrain && from.hasDeflectionSigmas() {
		byKnown := from.ByDeflection(known.Azimuth.Angle(), known.Zenith.Angle()).Azimuth
		gradients = append(gradients, gradient{from.deflection, back.byDeflection.Sub(byKnown)})
	}
	variance := v.network.Cov(v.derive(gradients))[0][0]
	return closingAngle{float64(miss), results.Sigma(variance + s.angle.sigma*s.angle.sigma)}, nil
}

// gradient is a quantity's change with the errors of one of the network's points.
type gradient struct {
	of line.Node
	by geodesy.Vector
}

// derive enters a quantity in the network, as the first axis of a node.
func (v *traverse) derive(gradients []gradient) line.Node {
	var sources []line.Dependence
	for _, g := range gradients {
		sources = append(sources, line.Dependence{On: g.of, Jacobian: geodesy.Matrix{g.by}})
	}
	return v.network.Derive(geodesy.Matrix{}, sources...)
}

func (v *traverse) closingColumns(list *results.List) {
	if !v.angle.Present() {
		return
	}
	list.Add(schemas.ArcSeconds, "angular_misclosure")
	if v.withSigmas {
		list.Add(schemas.ArcSeconds, "sd_angular_misclosure")
	}
}

// grossAngle is a misclosure that no traverse has by chance, whatever its sigmas.
const grossAngle = 0.1 * geodesy.Degree

func (v *traverse) writeClosing(angle closingAngle, out *flow.Outcome) {
	if !v.angle.Present() {
		return
	}
	out.Values.Number(geodesy.Angle(angle.value).ArcSeconds())
	if v.withSigmas {
		out.Values.Number(geodesy.Angle(angle.sigma).ArcSeconds())
	}
	switch size := math.Abs(angle.value); {
	case size > intervalLimit*angle.sigma:
		out.Warnings = append(out.Warnings, "the angular misclosure is larger than the sigmas allow, at 99.9%; look for a blunder")
	case math.IsNaN(angle.sigma) && size > float64(grossAngle):
		out.Warnings = append(out.Warnings, "the angular misclosure is over a tenth of a degree; look for a blunder")
	}
}
