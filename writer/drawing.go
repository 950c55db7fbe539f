package writer

import (
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/schemas"
)

// The drawing's size, in its own units.
const (
	drawingWidth, drawingHeight = 900.0, 600.0
	drawingMargin               = 56.0
	// labelled is the most marks that get their names.
	labelled = 40
)

// drawing is a plot laid out for SVG. Its numbers are rounded, to keep the page small.
type drawing struct {
	Title, Caption string
	Height         float64
	Figures        []figure
	DotRadius      float64
	// MapBar is the scale of positions, and SizeBar that of ellipses or vectors.
	MapBar, SizeBar scaleBar
	LargestTitle    string
	Largest         []ranked
	HasEllipses     bool
}

type figure struct {
	X, Y, FromX, FromY, TipX, TipY float64
	Major, Minor, Turn             float64
	Label, FromLabel               string
	IsLine, HasVector, Flagged     bool
	// Head is the three corners of a vector's arrowhead.
	Head string
}

type scaleBar struct {
	Length float64
	Label  string
}

type ranked struct {
	schemas.Mark
	Where, Size, Minor string
}

// canvas takes positions to the drawing, with north up and one scale for both axes.
type canvas struct {
	west, north, perMetre, left, top float64
	// metres are those in a unit of each coordinate.
	metres [2]float64
	// middle is the longitude that others are taken nearest to, so that the antimeridian cuts nothing.
	middle     float64
	geographic bool
}

func (c *canvas) plane(at [2]float64) (east, north float64) {
	if c.geographic {
		at[0] = math.Remainder(at[0]-c.middle, 360)
	}
	return at[0] * c.metres[0], at[1] * c.metres[1]
}

func (c *canvas) place(at [2]float64) (x, y float64) {
	east, north := c.plane(at)
	return tenths(c.left + (east-c.west)*c.perMetre), tenths(c.top + (c.north-north)*c.perMetre)
}

func tenths(value float64) float64 { return math.Round(value*10) / 10 }

func newCanvas(positions [][2]float64, geographic bool) (c *canvas, height float64) {
	c = &canvas{metres: [2]float64{1, 1}, geographic: geographic}
	if geographic {
		const metresPerDegree = 111.2e3
		var sin, cos, lat float64
		for _, at := range positions {
			sin, cos, lat = sin+math.Sin(at[0]*math.Pi/180), cos+math.Cos(at[0]*math.Pi/180), lat+at[1]/float64(len(positions))
		}
		c.middle, c.metres = math.Atan2(sin, cos)*180/math.Pi, [2]float64{metresPerDegree * max(math.Cos(lat*math.Pi/180), 0.01), metresPerDegree}
	}
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, at := range positions {
		x, y := c.plane(at)
		west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
	}
	c.west, c.north = west, north
	c.perMetre = 1 / max((east-west)/(drawingWidth-2*drawingMargin), (north-south)/(drawingHeight-2*drawingMargin), 1e-5)
	height = math.Ceil(max((north-south)*c.perMetre+2*drawingMargin, 260))
	c.left, c.top = (drawingWidth-(east-west)*c.perMetre)/2, (height-(north-south)*c.perMetre)/2
	return c, height
}

// bar is a round length of at most that many units of the drawing.
func bar(perMetre, most float64) scaleBar {
	decade := math.Pow10(int(math.Floor(math.Log10(most / perMetre))))
	for _, step := range []float64{5, 2, 1} {
		if step*decade*perMetre <= most || step == 1 {
			return scaleBar{tenths(step * decade * perMetre), length(step * decade)}
		}
	}
	return scaleBar{}
}

func newDrawing(plot *schemas.Plot, probability float64) *drawing {
	marks := slices.Clone(plot.Marks)
	for _, large := range plot.Largest {
		if !slices.ContainsFunc(marks, func(m schemas.Mark) bool { return m.Row == large.Row && m.At == large.At }) {
			marks = append(marks, large)
		}
	}
	if len(marks) == 0 {
		return nil
	}
	var positions [][2]float64
	var sizes []float64
	for _, mark := range marks {
		if positions = append(positions, mark.At); plot.Kind == schemas.LinePlot {
			positions = append(positions, mark.From)
		}
		if mark.Size() > 0 {
			sizes = append(sizes, math.Sqrt(mark.Size()))
		}
	}
	d := &drawing{HasEllipses: plot.Kind == schemas.PointPlot || plot.Kind == schemas.LinePlot, DotRadius: 2.5}
	c, height := newCanvas(positions, plot.Geographic)
	d.Height, d.MapBar = height, bar(c.perMetre, 200)
	if len(marks) > 300 {
		d.DotRadius = 1
	}
	factor := 1.0
	if d.HasEllipses {
		factor = math.Sqrt(-2 * math.Log1p(-probability))
	}
	var magnified float64
	if slices.Sort(sizes); len(sizes) > 0 {
		// Most symbols stay clear of their neighbours, and the largest stays within the margin.
		room := max(5, min(0.35*math.Sqrt(drawingWidth*height/float64(len(marks))), 40))
		magnified = min(room/sizes[len(sizes)*9/10], (drawingMargin-6)/sizes[len(sizes)-1])
		d.SizeBar = bar(magnified/factor, 60)
	}
	for _, mark := range marks {
		d.Figures = append(d.Figures, newFigure(&mark, c, magnified, plot.Kind, len(marks) <= labelled))
	}
	d.describe(plot, len(marks), probability, factor)
	return d
}

func newFigure(mark *schemas.Mark, c *canvas, magnified float64, kind schemas.PlotKind, named bool) figure {
	f := figure{Major: tenths(mark.SemiMajor * magnified), Minor: max(tenths(mark.SemiMinor*magnified), 0.1), Turn: math.Round(mark.Azimuth), Flagged: mark.Flagged}
	if f.X, f.Y = c.place(mark.At); kind == schemas.LinePlot {
		f.FromX, f.FromY = c.place(mark.From)
		f.IsLine = true
	}
	east, south := mark.Vector[0]*magnified, -mark.Vector[1]*magnified
	if reach := math.Hypot(east, south); reach > 0.2 {
		f.HasVector, f.TipX, f.TipY = true, tenths(f.X+east), tenths(f.Y+south)
		back := min(7, reach/2.5) / reach
		east, south = east*back, south*back
		f.Head = fmt.Sprintf("%.1f,%.1f %.1f,%.1f %.1f,%.1f", f.TipX, f.TipY, f.TipX-east-south/2.5, f.TipY-south+east/2.5, f.TipX-east+south/2.5, f.TipY-south-east/2.5)
	}
	if named || mark.Flagged && kind == schemas.ResidualPlot {
		f.Label, f.FromLabel = mark.ID, mark.FromID
	}
	return f
}

func (d *drawing) describe(plot *schemas.Plot, shown int, probability, factor float64) {
	ellipses := fmt.Sprintf("Error ellipses are at %.4g%% confidence, magnified to their own scale. ", 100*probability)
	if d.SizeBar.Length == 0 {
		ellipses = "The points have no uncertainty to show. "
	}
	d.LargestTitle = "Largest uncertainties"
	switch plot.Kind {
	case schemas.PointPlot:
		d.Title, d.Caption = "The network", ellipses+"Orange marks a row with a warning."
	case schemas.LinePlot:
		d.Title, d.Caption = "The lines", ellipses+"Each is that of a line's far end. Orange marks a row with a warning."
	case schemas.ResidualPlot:
		d.Title, d.LargestTitle = "Residual vectors", "Largest horizontal residuals"
		d.Caption = "Each arrow leads from the fitted position to the given one, magnified; for weighted shifts, the fit leaves that station out. Orange marks an outlier."
	case schemas.ShiftPlot:
		d.Title, d.LargestTitle = "The shift field", "Largest shifts"
		d.Caption = "Each arrow is a corner's shift, magnified. Orange marks one beyond the plotting limit of 0.2 mm."
	}
	if shown < plot.Total {
		d.Caption += fmt.Sprintf(" This is a sample of %s of the %s, with the largest.", grouped(shown), grouped(plot.Total))
	}
	for _, mark := range plot.Largest {
		where := fmt.Sprintf("E %.1f m, N %.1f m", mark.At[0], mark.At[1])
		if plot.Geographic {
			where = fmt.Sprintf("%.5f°, %.5f°", mark.At[1], mark.At[0])
		}
		d.Largest = append(d.Largest, ranked{mark, where, length(factor * math.Sqrt(mark.Size())), length(factor * mark.SemiMinor)})
	}
}
