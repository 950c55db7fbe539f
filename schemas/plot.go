package schemas

import (
	"cmp"
	"math/bits"
	"slices"
)

// PlotKind is what a report's drawing shows.
type PlotKind string

// The kinds of drawing.
const (
	PointPlot    PlotKind = "points"
	LinePlot     PlotKind = "lines"
	ResidualPlot PlotKind = "residuals"
	ShiftPlot    PlotKind = "shifts"
)

// Mark is one row in a drawing.
type Mark struct {
	// FromID names the start of a line.
	File, ID, FromID string
	Row              int
	// At is easting and northing in metres, or longitude and latitude in degrees. A line starts at From.
	At, From [2]float64
	// Vector is a residual or a shift, east and north, in metres.
	Vector [2]float64
	// SemiMajor and SemiMinor are the one-sigma error ellipse's, in metres, and Azimuth is in degrees.
	SemiMajor, SemiMinor, Azimuth float64
	// Flagged marks a warning, an outlier or a shift beyond the plotting limit.
	Flagged bool
}

// Plot keeps an even sample of any number of marks, and the largest of them all.
type Plot struct {
	Kind       PlotKind
	Geographic bool
	Total      int
	Marks      []Mark
	// Largest has the greatest ellipses or vectors first.
	Largest []Mark
	// thinning is how many times the sample has been halved.
	thinning int
}

const (
	plotMarks   = 2000
	plotLargest = 10
)

// Size is the square of the mark's ellipse or vector, whichever it has.
func (m *Mark) Size() float64 {
	return m.SemiMajor*m.SemiMajor + m.Vector[0]*m.Vector[0] + m.Vector[1]*m.Vector[1]
}

// survives is how many halvings the mark outlasts. It comes from a hash of the
// row, since every n-th row of a gridded file would make stripes.
func (m *Mark) survives() int {
	hash := uint64(m.Row)*0x9E3779B97F4A7C15 + uint64(int64(m.At[0]*1e3))
	hash = (hash ^ hash>>31) * 0xBF58476D1CE4E5B9
	return bits.LeadingZeros64((hash ^ hash>>29) * 0x94D049BB133111EB)
}

// Add enters a mark.
func (p *Plot) Add(mark *Mark) {
	p.Total++
	p.sample(mark)
	p.rank(mark)
}

func (p *Plot) sample(mark *Mark) {
	if mark.survives() >= p.thinning {
		p.Marks = append(p.Marks, *mark)
	}
	for len(p.Marks) > plotMarks {
		p.thin(p.thinning + 1)
	}
}

func (p *Plot) thin(thinning int) {
	p.thinning = thinning
	p.Marks = slices.DeleteFunc(p.Marks, func(m Mark) bool { return m.survives() < thinning })
}

func (p *Plot) rank(mark *Mark) {
	if size := mark.Size(); size > 0 && (len(p.Largest) < plotLargest || size > p.Largest[plotLargest-1].Size()) {
		p.Largest = append(p.Largest, *mark)
		slices.SortStableFunc(p.Largest, func(a, b Mark) int { return cmp.Compare(b.Size(), a.Size()) })
		p.Largest = p.Largest[:min(len(p.Largest), plotLargest)]
	}
}

// Merge adds the marks of another plot, and names their file if they have none.
func (p *Plot) Merge(other *Plot, file string) {
	p.Kind, p.Geographic, p.Total = other.Kind, other.Geographic, p.Total+other.Total
	if other.thinning > p.thinning {
		p.thin(other.thinning)
	}
	for _, mark := range other.Marks {
		p.sample(&mark)
	}
	for _, mark := range other.Largest {
		mark.File = cmp.Or(mark.File, file)
		p.rank(&mark)
	}
}
