package lines

import (
	"cmp"
	"math"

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

// close takes a row that turns an angle to a known point. Unless the row has no distance, only one that ends a traverse has a closing angle.
func (v *traverse) close(row *schemas.Row, s *shot, from, target *point, out *flow.Outcome) (closingAngle, error) {
	back, err := v.find(&v.backsight, row, out)
	if err != nil {
		return noClosingAngle, err
	}
	// The azimuth is carried to where the traverse put the station, or the linear misclosure would get into it.
	station := v.arrivals[arrival{back, from}]
	if station == nil && s.distance.given() {
		return noClosingAngle, nil
	}
	if station == nil {
		station = from
	}
	if v.observed == line.Terrain {
		if err := cmp.Or(needHeight(from, &v.from, row), needHeight(target, &v.to, row)); err != nil {
			return noClosingAngle, err
		}
	}
	instrument := from.Raised(s.instrument)
	carriedFrom := instrument
	carriedFrom.Position, carriedFrom.Easting, carriedFrom.Northing = station.Position, station.Easting, station.Northing
	carried, err := v.sight(row, &carriedFrom, out)
	if err != nil {
		return noClosingAngle, err
	}
	if coincide(&instrument, &target.Station) {
		return noClosingAngle, v.blame(row, line.ErrZeroLength)
	}
	known := v.frame.Inverse(v.observed, &instrument, new(target.Raised(s.target)))
	miss := (carried.azimuth.Angle() + geodesy.Angle(s.angle.value) - known.Azimuth.Angle()).Signed()
	if station.known&back.known&from.known&target.known&geodesy.KnownHorizontal == 0 {
		return closingAngle{float64(miss), math.NaN()}, nil
	}
	gradients := []gradient{
		{station.node, carried.azimuth.From}, {back.node, carried.azimuth.To},
		{from.node, known.Azimuth.From.Scale(-1)}, {target.node, known.Azimuth.To.Scale(-1)},
	}
	if v.observed == line.Terrain && from.hasDeflectionSigmas() {
		byKnown := from.ByDeflection(known.Azimuth.Angle(), known.Zenith.Angle()).Azimuth
		gradients = append(gradients, gradient{from.deflection, carried.byDeflection.Sub(byKnown)})
	}
	return closingAngle{float64(miss), results.Sigma(v.variance(gradients) + s.angle.sigma*s.angle.sigma)}, nil
}

// gradient is a quantity's change with the errors of one of the network's points.
type gradient struct {
	of line.Node
	by geodesy.Vector
}

func (v *traverse) variance(gradients []gradient) (sum float64) {
	for _, first := range gradients {
		for _, second := range gradients {
			sum += first.by.Dot(v.network.Between(first.of, second.of).Apply(second.by))
		}
	}
	return sum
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
