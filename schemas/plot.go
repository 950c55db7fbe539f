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
	MovePlot     PlotKind = "moves"
)

// MarkRole tells the kinds of point in one drawing apart. The zero value is a result, or a new point.
type MarkRole uint8

// The roles.
const (
	KnownMark MarkRole = iota + 1
	UnchangedMark
	MovedMark
	AddedMark
	RemovedMark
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
	// Role is that of the point, and FromRole that of a line's start.
	Role, FromRole MarkRole
}

// Plot keeps an even sample of any number of marks, and the largest of them all.
type Plot struct {
	Kind       PlotKind
	Geographic bool
	Total      int
	Marks      []Mark
	// Largest has the greatest ellipses or vectors first.
	Largest []Mark
	// Changed has the first of those that were added, removed or moved, whatever the sample.
	Changed []Mark
	// PerMetre gives a plane's own units in a metre east and north, with their signs, and Unit names them. Zero is the metre.
	PerMetre [2]float64
	Unit     string
	// Files are those whose marks were merged.
	Files []string
	// thinning is how many times the sample has been halved.
	thinning int
}

const (
	plotMarks   = 2000
	plotLargest = 10
	plotChanged = 300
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
	if mark.Role >= MovedMark && len(p.Changed) < plotChanged {
		p.Changed = append(p.Changed, *mark)
	}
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
	p.PerMetre, p.Unit, p.Files = other.PerMetre, other.Unit, append(p.Files, file)
	p.Changed = append(p.Changed, other.Changed[:min(len(other.Changed), plotChanged-len(p.Changed))]...)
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
