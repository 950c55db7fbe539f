package writer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// The drawing's size, in its own units.
const (
	drawingWidth, drawingHeight = 900.0, 600.0
	drawingMargin               = 72.0
	// labelled is the most marks that get their names.
	labelled = 40
)

// drawing is a plot laid out for SVG. Its numbers are rounded, to keep the page small.
type drawing struct {
	Title, Caption string
	Height         float64
	Figures        []figure
	Labels, Legend []label
	Across, Down   []tick
	// MapBar is the scale of positions, and SizeBar that of ellipses or vectors.
	MapBar, SizeBar scaleBar
	Largest         *schemas.TextTable
	HasEllipses     bool
}

// symbol is a point's sign. Its shape differs with its colour, so that a print in grey still tells them apart.
type symbol struct {
	X, Y, Radius float64
	Shape        string
}

// placed lets the template take a whole symbol, or its parts.
type placed struct {
	symbol
	Class string
}

// Symbol is for the template.
func (p placed) Symbol() symbol { return p.symbol }

type figure struct {
	placed
	From               symbol
	TipX, TipY         float64
	Major, Minor, Turn float64
	IsLine, HasVector  bool
	// Head is the three corners of a vector's arrowhead.
	Head string
}

type label struct {
	placed
	Text string
}

type scaleBar struct {
	Length float64
	Label  string
}

var roleLooks = map[schemas.MarkRole]struct{ shape, class, name string }{
	0:                     {"", "", "new point"},
	schemas.KnownMark:     {"known", "", "known point"},
	schemas.UnchangedMark: {"", "same", "the same"},
	schemas.MovedMark:     {"", "flag", "moved"},
	schemas.AddedMark:     {"square", "added", "added"},
	schemas.RemovedMark:   {"cross", "removed", "removed"},
}

// marksOf joins the sample with those that must be seen.
func marksOf(plot *schemas.Plot) []schemas.Mark {
	marks := slices.Clone(plot.Marks)
	for _, mark := range slices.Concat(plot.Changed, plot.Largest) {
		if !slices.ContainsFunc(marks, func(m schemas.Mark) bool { return m.Row == mark.Row && m.At == mark.At }) {
			marks = append(marks, mark)
		}
	}
	// Changes are drawn last, over the rest.
	slices.SortStableFunc(marks, func(a, b schemas.Mark) int { return int(a.Role/schemas.MovedMark) - int(b.Role/schemas.MovedMark) })
	return marks
}

func newDrawing(plot *schemas.Plot, probability float64) *drawing {
	marks := marksOf(plot)
	if len(marks) == 0 || plot.Kind == schemas.MovePlot && len(plot.Changed) == 0 {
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
	d := &drawing{HasEllipses: plot.Kind == schemas.PointPlot || plot.Kind == schemas.LinePlot}
	c, height := newCanvas(positions, plot.Geographic)
	d.Height, d.MapBar = height, bar(c.perMetre, 200)
	d.Across, d.Down = c.ticks(plot, height)
	factor := 1.0
	if d.HasEllipses {
		factor = math.Sqrt(-2 * math.Log1p(-probability))
	}
	var magnified float64
	if slices.Sort(sizes); len(sizes) > 0 {
		// Most symbols stay clear of their neighbours, and the largest stays within the margin.
		room := max(5, min(0.35*math.Sqrt(drawingWidth*height/float64(len(sizes))), 50))
		magnified = min(room/sizes[len(sizes)*9/10], (drawingMargin-6)/sizes[len(sizes)-1])
		d.SizeBar = bar(magnified/factor, 60)
	}
	for _, mark := range marks {
		f := newFigure(&mark, c, magnified, plot.Kind == schemas.LinePlot, len(marks))
		d.Figures = append(d.Figures, f)
		standsOut := mark.Flagged && plot.Kind == schemas.ResidualPlot || mark.Role >= schemas.MovedMark && len(plot.Changed) <= labelled
		if len(marks) <= labelled && mark.Role != schemas.UnchangedMark || standsOut {
			d.name(f.symbol, mark.ID)
			d.name(f.From, mark.FromID)
		}
	}
	d.addLegend(marks)
	d.describe(plot, len(marks), probability)
	d.rank(plot, factor)
	return d
}

func newFigure(mark *schemas.Mark, c *canvas, magnified float64, isLine bool, count int) figure {
	f := figure{Major: tenths(mark.SemiMajor * magnified), Minor: max(tenths(mark.SemiMinor*magnified), 0.1), Turn: math.Round(mark.Azimuth), IsLine: isLine}
	f.Radius, f.Shape, f.Class = 2.5, roleLooks[mark.Role].shape, roleLooks[mark.Role].class
	if count > 300 && mark.Role != schemas.MovedMark {
		f.Radius = 1
	}
	if mark.Flagged {
		f.Class = "flag"
	}
	if f.X, f.Y = c.place(mark.At); isLine {
		f.From = symbol{Radius: f.Radius, Shape: roleLooks[mark.FromRole].shape}
		f.From.X, f.From.Y = c.place(mark.From)
	}
	east, south := mark.Vector[0]*magnified, -mark.Vector[1]*magnified
	if reach := math.Hypot(east, south); reach > 0.2 {
		f.HasVector, f.TipX, f.TipY = true, tenths(f.X+east), tenths(f.Y+south)
		back := min(7, reach/2.5) / reach
		east, south = east*back, south*back
		f.Head = fmt.Sprintf("%.1f,%.1f %.1f,%.1f %.1f,%.1f", f.TipX, f.TipY, f.TipX-east-south/2.5, f.TipY-south+east/2.5, f.TipX-east+south/2.5, f.TipY-south-east/2.5)
	}
	return f
}

// name labels a point once, however many lines end on it.
func (d *drawing) name(at symbol, id string) {
	isThere := slices.ContainsFunc(d.Labels, func(l label) bool { return l.Text == id && math.Hypot(l.X-at.X, l.Y-at.Y) < 10 })
	if id != "" && !isThere {
		d.Labels = append(d.Labels, label{placed{symbol: at}, id})
	}
}

// addLegend explains the roles, where the marks have any.
func (d *drawing) addLegend(marks []schemas.Mark) {
	const left, spacing = 30, 130
	var roles []schemas.MarkRole
	for _, mark := range marks {
		if roles = append(roles, mark.Role); mark.FromRole != 0 {
			roles = append(roles, mark.FromRole)
		}
	}
	slices.Sort(roles)
	if roles = slices.Compact(roles); roles[len(roles)-1] == 0 {
		return
	}
	for i, role := range roles {
		look := roleLooks[role]
		d.Legend = append(d.Legend, label{placed{symbol{float64(left + spacing*i), d.Height + 44, 2.5, look.shape}, look.class}, look.name})
	}
}

func (d *drawing) describe(plot *schemas.Plot, shown int, probability float64) {
	var symbols string
	if d.SizeBar.Length > 0 {
		symbols = fmt.Sprintf("Error ellipses are at %.4g%% confidence, magnified to their own scale. ", 100*probability)
	}
	flag := "a row with a warning"
	switch plot.Kind {
	case schemas.PointPlot:
		d.Title = "The network"
	case schemas.LinePlot:
		d.Title = "Plan of the lines"
		if symbols != "" {
			symbols += "Each is that of a line's far end. "
		}
	case schemas.ResidualPlot:
		d.Title, flag = "Residual vectors", "an outlier"
		symbols = "Each arrow leads from the fitted position to the given one, magnified; for weighted shifts, the fit leaves that station out. "
	case schemas.ShiftPlot:
		d.Title, symbols, flag = "The shift field", "Each arrow is a corner's shift, magnified. ", "one beyond the plotting limit"
	case schemas.MovePlot:
		d.Title, symbols = "The moves", "Each arrow is a point's horizontal move, magnified. "
	}
	d.Caption = describeFiles(plot) + symbols
	if slices.ContainsFunc(marksOf(plot), func(m schemas.Mark) bool { return m.Flagged }) {
		d.Caption += "Orange marks " + flag + ". "
	}
	if plot.Unit != "" {
		d.Caption += "Coordinates are in " + plot.Unit + ". "
	}
	if shown < plot.Total {
		d.Caption += fmt.Sprintf("This is a sample of %s of the %s, with the largest.", digits.Grouped(shown), digits.Grouped(plot.Total))
	}
}

func describeFiles(plot *schemas.Plot) string {
	const shown = 12
	var names []string
	for _, path := range first(plot.Files, shown) {
		names = append(names, clip(shortName(path)))
	}
	if len(plot.Files) > shown {
		names = append(names, digits.CountOf(len(plot.Files)-shown, "more file"))
	}
	if names == nil {
		return ""
	}
	return "It shows " + strings.Join(names, "; ") + ". "
}

func shortName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return filepath.Base(path)
}

// rank lists the largest marks, unless the page has them in another table.
func (d *drawing) rank(plot *schemas.Plot, factor float64) {
	table := &schemas.TextTable{Title: "Largest uncertainties", Rows: [][]string{{"point", "row", "file", "position", "semi-major", "semi-minor", "azimuth"}}}
	switch {
	case len(plot.Largest) == 0:
		return
	case plot.Kind == schemas.ShiftPlot:
		table.Title, table.Rows[0][4] = "Largest shifts", "length"
	case plot.Kind != schemas.PointPlot && (plot.Kind != schemas.LinePlot || plot.Total <= pageTableRows):
		return
	}
	for _, mark := range plot.Largest {
		row := []string{mark.ID, fmt.Sprint(mark.Row), "", fmt.Sprintf("%.5f°, %.5f°", mark.At[1], mark.At[0]), length(factor * math.Sqrt(mark.Size())), "", ""}
		if plot.Kind == schemas.ShiftPlot {
			row[1] = ""
		}
		if len(plot.Files) > 1 {
			row[2] = shortName(mark.File)
		}
		if !plot.Geographic {
			row[3] = fmt.Sprintf("E %.1f, N %.1f", mark.At[0]*cmp.Or(plot.PerMetre[0], 1), mark.At[1]*cmp.Or(plot.PerMetre[1], 1))
		}
		if d.HasEllipses {
			row[5], row[6] = length(factor*mark.SemiMinor), fmt.Sprintf("%.0f°", mark.Azimuth)
		}
		table.Rows = append(table.Rows, row)
	}
	d.Largest = table
}
