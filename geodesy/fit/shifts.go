package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// Shifts is Vincenty's model (NOAA Technical Memorandum NOS NGS-6, 1976): the mean
// of the stations' geocentric shifts, weighted by the inverse square of the straight
// distance. Point and stations are both taken at height 0, so it is exact at a station.
type Shifts struct {
	// Sigma is its accuracy along east, north and up.
	Sigma geodesy.Vector
	// Inverse runs it backward.
	Inverse bool

	ellipsoid    geodesy.Ellipsoid
	feet, shifts []geodesy.Vector
}

// NewShifts takes the stations, and the ellipsoid of their source datum.
func NewShifts(pairs []Pair, source geodesy.Ellipsoid) *Shifts {
	m := &Shifts{ellipsoid: source}
	for _, pair := range pairs {
		lon, lat, _ := source.Geodetic(pair.From)
		m.feet, m.shifts = append(m.feet, source.Geocentric(lon, lat, 0)), append(m.shifts, pair.To.Sub(pair.From))
	}
	return m
}

// Mean is the plain mean of the stations' shifts.
func (m *Shifts) Mean() geodesy.Vector { return centroid(m.shifts) }

// weight is that of a station at an offset. The tiny term keeps it finite at the station itself.
func weight(offset geodesy.Vector) float64 { return 1 / (offset.Dot(offset) + 1e-18) }

// at returns the shift at a source position, its Jacobian, and the local axes there.
func (m *Shifts) at(xyz geodesy.Vector) (shift geodesy.Vector, jacobian, local geodesy.Matrix) {
	lon, lat, height := m.ellipsoid.Geodetic(xyz)
	foot := m.ellipsoid.Geocentric(lon, lat, 0)
	var total float64
	for i, station := range m.feet {
		w := weight(foot.Sub(station))
		total, shift = total+w, shift.Add(m.shifts[i].Scale(w))
	}
	shift = shift.Scale(1 / total)
	for i, station := range m.feet {
		offset := foot.Sub(station)
		// Within a millimetre of a station the slope is nil, and its formula all rounding error.
		if w := weight(offset); w < 1e6 {
			jacobian = jacobian.Add(m.shifts[i].Sub(shift).Outer(offset.Scale(-2 * w * w / total)))
		}
	}
	local = geodesy.LocalFrame(lon, lat)
	east, north := m.ellipsoid.FootScale(lat, height)
	return shift, jacobian.Mul(local.Transpose().Propagate(geodesy.Diagonal(east, north, 0))).Add(geodesy.Identity()), local
}

var errShiftsFold = errors.New("the model cannot be reversed here: nearby stations' shifts differ by more than their distance apart")

// Move implements datum.Motion.
func (m *Shifts) Move(xyz geodesy.Vector, _ float64) (datum.Moved, error) {
	shift, jacobian, local := m.at(xyz)
	moved, sign := datum.Moved{Position: xyz.Add(shift), Jacobian: jacobian, ErrorCount: 3}, 1.0
	if m.Inverse {
		moved.Position, sign = xyz.Sub(shift), -1
		for round := 0; ; round++ {
			shift, jacobian, local = m.at(moved.Position)
			miss := xyz.Sub(moved.Position).Sub(shift)
			moved.Jacobian = jacobian.Inverse()
			if moved.Position = moved.Position.Add(moved.Jacobian.Apply(miss)); miss.Norm() < 1e-6 {
				break
			} else if round == 30 {
				return moved, errShiftsFold
			}
		}
	}
	for axis, sigma := range m.Sigma {
		moved.Errors[axis] = geodesy.Vector(local[axis]).Scale(sign * sigma)
	}
	return moved, nil
}

// InverseDistance is Common.InverseDistance for independent pairs that have heights.
func InverseDistance(pairs []Pair, source geodesy.Ellipsoid) (*Shifts, *Assessment, error) {
	return (&Common{Pairs: pairs, Source: source}).InverseDistance()
}

// InverseDistance fits Vincenty's model. Its Sigma is the root mean square, along
// each local axis, of the errors made in predicting each station from the others.
func (c *Common) InverseDistance() (*Shifts, *Assessment, error) {
	pairs := c.Pairs
	if err := checkCount(pairs, 1, "a fit of weighted shifts"); err != nil {
		return nil, nil, err
	}
	m := NewShifts(pairs, c.Source)
	feet := slices.Clone(pairs)
	for i := range feet {
		feet[i].From = m.feet[i]
	}
	if err := errors.Join(checkCount(feet, 1, ""), checkSpatialHandedness(pairs)); err != nil {
		return nil, nil, err
	}
	others, err := c.leaveEachOut(m, c.Progress)
	if err != nil {
		return nil, nil, err
	}
	assessment := &Assessment{Redundancy: 3 * (len(pairs) - 1)}
	if c.Heights == NoHeights {
		assessment.Redundancy = 2 * (len(pairs) - 1)
	}
	for i := range pairs {
		assessment.Checks = append(assessment.Checks, Check{LeftOut: others[i].frame.Transpose().Apply(others[i].miss(m.shifts[i]))})
	}
	g := findGroups(pairs)
	if assessment.Redundancy > 0 {
		assessment.Distortion = c.groupedDistortion(m.Sigma, g)
	}
	if g != nil {
		assessment.Groups = len(g.leaders)
	}
	m.flagOutliers(others, assessment.Checks)
	return m, assessment, nil
}

// leaveEachOut predicts each station from the others, and sets the model's Sigma.
func (c *Common) leaveEachOut(m *Shifts, progress func(done, total int64) error) ([]prediction, error) {
	pairs, observed := c.Pairs, geodesy.Identity()
	if c.Heights == NoHeights {
		observed = horizontalAxes
	}
	others := make([]prediction, len(pairs))
	for i := range pairs {
		if progress != nil && i%128 == 0 {
			if err := progress(int64(i)*int64(i), int64(len(pairs))*int64(len(pairs))); err != nil {
				return nil, err
			}
		}
		lon, lat, _ := c.Source.Geodetic(pairs[i].From)
		others[i].frame = observed.Mul(geodesy.LocalFrame(lon, lat))
		for j := range i {
			w := weight(m.feet[i].Sub(m.feet[j]))
			others[i].add(m.shifts[j], w)
			others[j].add(m.shifts[i], w)
		}
	}
	for i := range pairs {
		for axis, part := range others[i].miss(m.shifts[i]) {
			m.Sigma[axis] += part * part / float64(len(pairs))
		}
	}
	m.Sigma = geodesy.Vector{math.Sqrt(m.Sigma[0]), math.Sqrt(m.Sigma[1]), math.Sqrt(m.Sigma[2])}
	return others, nil
}

// reachPerSpacing is the reach of what weighted shifts leave, over their stations' RMS distance
// from their centre divided by the root of their number. It is calibrated as reachPerRadius is.
const reachPerSpacing = 2

// ShiftsDistortion is that of weighted shifts with those RMS leave-one-out errors. Its errors are of a geocentric translation.
//
// Nothing is Given, since a station's own error reaches the points around it.
func (c *Common) ShiftsDistortion(leftOut geodesy.Vector) *Distortion {
	return c.groupedDistortion(leftOut, findGroups(c.Pairs))
}

// groupedDistortion takes the stations' tight groups, or nil.
func (c *Common) groupedDistortion(leftOut geodesy.Vector, g *groups) *Distortion {
	d := c.ungroupedDistortion(leftOut)
	// The stations span their extent, so there are always two leaders or more.
	if g != nil {
		leaders := c.only(g.leaders)
		m := NewShifts(leaders.Pairs, c.Source)
		// With no progress to report, it cannot fail.
		_, _ = leaders.leaveEachOut(m, nil)
		among := leaders.ungroupedDistortion(m.Sigma)
		d.allowFor(g, among, len(c.Pairs))
		d.Reach = among.Reach
	}
	// Beside a station the model is no better than the station, however well they all agree.
	own := c.unsharedCovariance()
	d.Horizontal.Observed = max(d.Horizontal.Observed, math.Sqrt(max(own[0][0]+own[1][1], 0)/2))
	if c.Heights == WeightedHeights {
		d.Vertical.Observed = max(d.Vertical.Observed, math.Sqrt(max(own[2][2], 0)))
	}
	return d
}

// unsharedCovariance is the mean over the stations that have any, along east, north and up.
func (c *Common) unsharedCovariance() (mean geodesy.Matrix) {
	shared, count := c.meanBlock().Scale(-1), 0.0
	for _, pair := range c.Pairs {
		if own := pair.FromCov.Add(pair.ToCov); own != (geodesy.Matrix{}) {
			lon, lat, _ := c.Source.Geodetic(pair.From)
			mean, count = mean.Add(geodesy.LocalFrame(lon, lat).Propagate(own.Add(shared))), count+1
		}
	}
	return mean.Scale(1 / max(count, 1))
}

func (c *Common) ungroupedDistortion(leftOut geodesy.Vector) *Distortion {
	count := float64(len(c.Pairs))
	// Neighbours predict each other and share their distortion, so several errors are much the same figure.
	freedom := max(1, count/5)
	d := &Distortion{
		Horizontal:  Scatter{Observed: math.Hypot(leftOut[0], leftOut[1]) / math.Sqrt2, Freedom: 2 * freedom},
		GivenErrors: c.sharedErrors(),
	}
	d.setReach(reachPerSpacing * radius(c.Pairs) / math.Sqrt(count))
	if c.Heights != NoHeights {
		d.Vertical = Scatter{Observed: leftOut[2], Freedom: freedom}
	}
	return d
}

// meanBlock is the covariance that the stations share, which leaving one out cannot show.
func (c *Common) meanBlock() geodesy.Matrix {
	var sum geodesy.Matrix
	for _, block := range c.Between {
		sum = sum.Add(block.FromCov).Add(block.ToCov)
	}
	count := float64(len(c.Pairs))
	return sum.Add(sum.Transpose()).Scale(1 / max(count*(count-1), 1))
}

func (c *Common) sharedErrors() [][]float64 {
	mean := c.meanBlock()
	return independentErrors(slices.Concat(mean[0][:], mean[1][:], mean[2][:]), mat.NewDiagDense(3, []float64{1, 1, 1}))
}

// prediction is the weighted sum of other stations' shifts.
type prediction struct {
	sum    geodesy.Vector
	weight float64
	// frame turns geocentric axes to those of the station that were observed.
	frame geodesy.Matrix
}

func (p *prediction) add(shift geodesy.Vector, w float64) {
	p.sum, p.weight = p.sum.Add(shift.Scale(w)), p.weight+w
}

func (p *prediction) miss(shift geodesy.Vector) geodesy.Vector {
	return p.frame.Apply(shift.Sub(p.sum.Scale(1 / p.weight)))
}

// flagOutliers flags a station that is predicted six times worse than the median
// one, and looks again without it, since it spoils its neighbours' predictions.
func (m *Shifts) flagOutliers(others []prediction, checks []Check) {
	const times, fewest = 6, 6
	for round := 0; round < maxRefits && len(others)-round >= fewest; round++ {
		var misses []float64
		worst, worstMiss := 0, 0.0
		for i := range others {
			if miss := others[i].miss(m.shifts[i]).Norm(); !checks[i].Outlier {
				if misses = append(misses, miss); miss > worstMiss {
					worst, worstMiss = i, miss
				}
			}
		}
		if slices.Sort(misses); worstMiss <= max(times*misses[len(misses)/2], negligible) {
			return
		}
		checks[worst].Outlier = true
		for i := range others {
			if i != worst {
				others[i].add(m.shifts[worst], -weight(m.feet[i].Sub(m.feet[worst])))
			}
		}
	}
}
