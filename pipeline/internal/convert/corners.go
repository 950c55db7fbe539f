package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

const (
	// plottingLimit is the least shift that shows on a map, in millimetres.
	plottingLimit = 0.2
	maxCorners    = 1_000_000
)

// Graticule is the corners of map sheets over a box, and the conversion that moves them.
type Graticule struct {
	job       *schemas.CornersJob
	converter *Converter
	chain     *plan.Chain
	// heights is a second chain, since a height can move the position by a millimetre.
	heights    *plan.Chain
	lons, lats []float64

	// mutex guards the count of the corners beyond the plotting limit, and the largest shift in metres.
	mutex     sync.Mutex
	exceeding int
	largest   float64
}

// Graticule lays out the corners: the whole multiples of the interval that lie in the box.
func (c *Converter) Graticule(job *schemas.CornersJob) (*Graticule, error) {
	from := c.planner.From
	planned, err := c.planner.Compile(plan.Source{System: from, HasEpochs: true})
	if err != nil {
		return nil, err
	}
	if from.Kind == crs.Local || c.planner.AnyTarget(func(target *crs.CRS) bool { return target.Kind == crs.Local }) {
		return nil, &schemas.SettingError{Key: "from", Err: errors.New("a local plane has no latitudes and longitudes; name the model's two grids with --from and --to")}
	}
	west, south, east, north := job.BBox[0], job.BBox[1], job.BBox[2], job.BBox[3]
	if east < west {
		east += 360
	}
	if ((east-west)*60/job.Interval+1)*((north-south)*60/job.Interval+1) > maxCorners {
		return nil, &schemas.SettingError{Key: "interval", Err: fmt.Errorf("that makes more corners than the limit of %d; check that west comes first in --bbox, or use a larger interval", maxCorners)}
	}
	g := &Graticule{job: job, converter: c, chain: planned, lons: multiples(west, east, job.Interval), lats: multiples(south, north, job.Interval)}
	if !c.planner.HasPlaneModel() {
		// Where this cannot be planned, the change of height is only blank.
		g.heights, _ = c.planner.Compile(plan.Source{System: from, HasEpochs: true, KeepsHeights: true})
	}
	if len(g.lons) == 0 || len(g.lats) == 0 {
		return nil, &schemas.SettingError{Key: "bbox", Err: fmt.Errorf("it holds no corner of a %g-minute graticule; widen it, or use a smaller interval", job.Interval)}
	}
	return g, nil
}

func multiples(low, high, minutes float64) (degrees []float64) {
	// A bound typed as 45.3333 still holds the corner at 45°20′.
	const allowance = 1e-3
	for n := math.Ceil(low*60/minutes - allowance); n <= high*60/minutes+allowance; n++ {
		degrees = append(degrees, n*minutes/60)
	}
	return degrees
}

// Table gives the corners as CSV, so that they go the way of any other rows.
func (g *Graticule) Table() io.Reader {
	text := func(degrees float64) string {
		return strconv.FormatFloat(float64(int64(math.Round(degrees*1e10)))/1e10, 'f', -1, 64)
	}
	table := bytes.NewBufferString("lat,lon\n")
	for _, lat := range g.lats {
		for _, lon := range g.lons {
			if lon > 180 {
				lon -= 360
			}
			table.WriteString(text(lat) + "," + text(lon) + "\n")
		}
	}
	return table
}

// Task computes each corner's shift.
func (g *Graticule) Task(_ context.Context, source *reader.Source, file *schemas.FileReport) (*flow.Task, error) {
	lat := decode.Angle{Field: decode.Field{Position: 1}, Format: notation.AngleFormat{Quantity: schemas.Latitude}}
	lon := decode.Angle{Field: decode.Field{Position: 2}, Format: notation.AngleFormat{Quantity: schemas.Longitude}}
	file.Form = fmt.Sprintf("%d by %d corners, %g minutes apart, on a map at 1:%g", len(g.lons), len(g.lats), g.job.Interval, g.job.Scale)
	file.Notes = append(file.Notes, g.chain.Notes...)
	file.Warnings = append(file.Warnings, g.chain.Warnings...)

	var list results.List
	list.Add(schemas.ArcSeconds, "shift_lat_arcsec", "shift_lon_arcsec")
	list.Add(schemas.Length, "shift_n", "shift_e", "shift", "shift_n_mm", "shift_e_mm", "shift_mm")
	list.Add(schemas.Label, "exceeds_plotting_limit")
	list.Add(schemas.Length, "shift_height")
	err := list.Finish(source.Table.Header, g.job.Prefix)
	return &flow.Task{
		Layout: schemas.Layout{Columns: list}, Plot: schemas.Plot{Kind: schemas.ShiftPlot, Geographic: true},
		Steps: g.chain.Describe, Stages: g.chain.Stages,
		Finish: func(file *schemas.FileReport) {
			file.Findings = append(file.Findings, g.finding(file.Rows.OK+file.Rows.Warned))
			epochs := plan.Epochs{First: g.job.Epoch, Last: g.job.Epoch}
			file.Notes = append(file.Notes, g.chain.Remarks(epochs, epochs)...)
			file.Questions = append(file.Questions, g.converter.idleRouting(g.chain.Stages())...)
		},
		NewWorker: func() flow.RowFunc {
			var p geodesy.Point
			return func(row *schemas.Row, out *flow.Outcome) error {
				// The table is our own, so its cells are sound.
				cornerLon, _ := lon.Require(row)
				cornerLat, _ := lat.Require(row)
				return g.shift(cornerLon, cornerLat, &p, out)
			}
		},
	}, err
}

func (g *Graticule) count(metres float64, exceeds bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.largest = max(g.largest, metres); exceeds {
		g.exceeding++
	}
}

func (g *Graticule) finding(corners int) string {
	return fmt.Sprintf("%s of %s corners exceed the plotting limit: the limit is %g mm at 1:%s, and the largest shift is %.3f mm, or %.3f m on the ground",
		digits.Grouped(g.exceeding), digits.Grouped(corners), plottingLimit, digits.Grouped(int(g.job.Scale)), g.largest*1000/g.job.Scale, g.largest)
}

// move takes a corner on the ellipsoid through a chain, to longitude and latitude on the target's datum.
func (g *Graticule) move(chain *plan.Chain, lon, lat geodesy.Angle, p *geodesy.Point) (*plan.State, error) {
	from := chain.Start.System
	p.Reset()
	p.Coord, p.Height, p.Epoch = geodesy.Vector{float64((lon + from.PrimeMeridian).Signed()), float64(lat), 0}, geodesy.Ellipsoidal, g.job.Epoch
	if chain.Start.Height.Kind == geodesy.Orthometric || chain.Legs[0].End().Height.Kind == geodesy.Orthometric {
		p.Height = geodesy.NoHeight
	}
	if err := from.FromGeographic().Apply(p); err != nil {
		return nil, err
	}
	end, err := chain.Apply(p)
	if err != nil {
		return nil, err
	}
	return end, end.System.ToGeographic().Apply(p)
}

// heightShift is Vincenty's change of height above the ellipsoid. It is NaN where the datum change is horizontal only.
func (g *Graticule) heightShift(lon, lat geodesy.Angle, p *geodesy.Point) float64 {
	if g.heights == nil {
		return math.NaN()
	}
	if _, err := g.move(g.heights, lon, lat, p); err != nil || p.Height != geodesy.Ellipsoidal || p.HeightCarried {
		return math.NaN()
	}
	return p.Coord[2]
}

func (g *Graticule) shift(lon, lat geodesy.Angle, p *geodesy.Point, out *flow.Outcome) error {
	height := g.heightShift(lon, lat, p)
	end, err := g.move(g.chain, lon, lat, p)
	if err != nil {
		return err
	}
	dLon, dLat := (p.Lon() - lon - g.chain.Start.System.PrimeMeridian).Signed(), p.Lat()-lat
	east, north := end.System.Datum.Ellipsoid.MetresPerRadian(lat, 0)
	east, north = east*float64(dLon), north*float64(dLat)
	length, onMap := math.Hypot(east, north), 1000/g.job.Scale
	out.Values.Numbers(dLat.ArcSeconds(), dLon.ArcSeconds(), north, east, length, north*onMap, east*onMap, length*onMap)
	exceeds := length*onMap > plottingLimit
	g.count(length, exceeds)
	out.Values.Text(map[bool]string{true: "yes", false: "no"}[exceeds])
	out.Values.Number(height)
	if out.Mark != nil {
		*out.Mark = schemas.Mark{At: [2]float64{lon.Degrees(), lat.Degrees()}, Vector: [2]float64{east, north}, Flagged: exceeds}
	}
	out.Warnings, out.Notices, out.Operation = append(out.Warnings, p.Warnings...), append(out.Notices, p.Notices...), strings.Join(p.Operations, " + ")
	return nil
}
