package geodesy

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy/internal/distortion"
)

// Locality is where a point met an error that only its neighbours share. The zero value is for one that all points share.
type Locality struct {
	// Place is a longitude and a latitude in radians or, if OnPlane, an easting and a northing.
	Place   [2]float64
	OnPlane bool
	// Reach is the distance at which the correlation has fallen to 1/e, in metres.
	Reach float64
}

// meanRadius is the Earth's, in metres.
const meanRadius = 6371e3

func (l Locality) correlation(other Locality) float64 {
	if l.Reach == 0 || other.Reach == 0 {
		return 1
	}
	east, north := other.Place[0]-l.Place[0], other.Place[1]-l.Place[1]
	if !l.OnPlane {
		// These two make up the chord, by the haversine formula.
		east = 2 * meanRadius * math.Sin(east/2) * math.Sqrt(max(math.Cos(l.Place[1])*math.Cos(other.Place[1]), 0))
		north = 2 * meanRadius * math.Sin(north/2)
	}
	return distortion.Correlation(math.Hypot(east, north), min(l.Reach, other.Reach))
}

// Around is the Locality of an error that a geographic point meets.
func (p *Point) Around(reach float64) Locality {
	return Locality{Place: [2]float64{p.Coord[0], p.Coord[1]}, Reach: reach}
}

// AddLocalError is AddError for a source whose correlation between points falls with their distance.
func (p *Point) AddLocalError(source string, where Locality, effects ...Vector) {
	if p.Trace != nil && source != "" && p.Known != 0 {
		p.Trace.find(source).locality = where
	}
	p.AddError(source, effects...)
}

// Locality returns that of a source that the point has met.
func (t *Trace) Locality(source string) Locality { return t.find(source).locality }
