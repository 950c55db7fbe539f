package lines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file reads the points that lines refer to.

func (c *Computer) loadPoints(ctx context.Context, file *schemas.FileReport) (*points, error) {
	loaded := &points{byID: map[string]*point{}}
	for _, path := range c.job.Points {
		err := c.readFile(ctx, path, loaded, file)
		if questions, isQuestions := errors.AsType[schemas.Questions](err); isQuestions {
			return nil, bind.AboutFile(path, questions, c.keyForPoints)
		} else if err != nil {
			return nil, fmt.Errorf("the points in %s: %w", path, err)
		}
	}
	if c.job.CrossCovariance == "" {
		return loaded, nil
	}
	return loaded, c.readBlocks(ctx, loaded, file)
}

// readFile takes the points of each sheet that the settings ask for.
func (c *Computer) readFile(ctx context.Context, path string, into *points, file *schemas.FileReport) error {
	sources, err := reader.OpenSheets(path, &c.pointOptions, false)
	if err != nil {
		return err
	}
	for _, source := range sources {
		defer source.Close()
	}
	for _, source := range sources {
		var own schemas.FileReport
		name, sheet := path, source.Table.Sheet
		binding, err := c.readPoints(ctx, source, into, &own)
		member := bind.Member{Binding: binding, File: path}
		if len(sources) > 1 {
			member.Sheet = sheet
			name = fmt.Sprintf("%s, sheet %q", path, sheet)
			own.Questions, err = schemas.Questions(own.Questions).InSheet(sheet), schemas.InSheet(sheet, err)
		}
		if err != nil {
			return err
		}
		into.tables = append(into.tables, member)
		var roles []string
		for _, column := range own.Columns {
			roles = append(roles, column.String())
		}
		file.Notes = append(append(file.Notes, fmt.Sprintf("points in %s: %s", name, strings.Join(roles, ", "))), own.Notes...)
		file.Questions = append(file.Questions, bind.AboutFile(path, own.Questions, c.keyForPoints)...)
		for _, warning := range own.Warnings {
			file.Warnings = append(file.Warnings, name+": "+warning)
		}
	}
	return nil
}

// keyForPoints changes only the key that has a flag of its own for one file. Any other answer will name its table.
func (c *Computer) keyForPoints(key string) string {
	if key == "sheet" && len(c.job.Points) == 1 {
		return "points_sheet"
	}
	return key
}

// pointReader reads one file of points.
type pointReader struct {
	*Computer
	binding     *bind.Binding
	id          decode.Field
	points      *decode.Points
	entry       plan.Entry
	xi, eta     decode.Number
	sdXi, sdEta decode.Number
	epoch       decode.Number
	outside     string
	scratch     geodesy.Point
}

func (c *Computer) readPoints(ctx context.Context, source *reader.Source, into *points, file *schemas.FileReport) (*bind.Binding, error) {
	path := source.Table.Path
	r, err := c.newPointReader(&source.Table, file)
	if err != nil {
		return nil, err
	}
	into.hasHeights = into.hasHeights || r.entry.Height == geodesy.Ellipsoidal && c.system.Kind != crs.Local
	into.hasUncertainty = into.hasUncertainty || r.points.HasUncertainty()
	var inNetwork []*point
	var stations []int
	err = flow.Each(ctx, source, file, func(row *schemas.Row, fault error) error {
		if r.points.History.IsClosingAngle(row) {
			return nil
		}
		read := &point{isClosing: r.points.History.IsClosing(row)}
		if fault == nil {
			fault = r.read(row, read, into)
		}
		if fault != nil {
			read.fault = fmt.Errorf("the point is faulty in row %d of %s: %s", row.Line, path, fault.Error())
		}
		for _, doubt := range row.Doubts {
			read.warning = strings.TrimPrefix(fmt.Sprintf("%s; in the points, %s", read.warning, doubt), "; ")
		}
		id := string(r.id.Name(row))
		switch earlier := into.byID[id]; {
		case earlier == nil || earlier.isClosing && !read.isClosing:
			into.enter(id, read)
		case read.isClosing && !earlier.isClosing:
		case earlier.fault != nil || read.fault != nil || !into.same(earlier, read):
			earlier.fault = fmt.Errorf("the id is ambiguous: row %d of %s has another point with it; rename one", row.Line, path)
		}
		if source.Table.Network != nil && into.byID[id] == read && fault == nil {
			inNetwork, stations = append(inNetwork, read), append(stations, source.Table.Network.Index(row))
		}
		return nil
	})
	if source.Table.Network != nil {
		c.correlateNetwork(source.Table.Network, stations, inNetwork, into)
	}
	into.areTransformed = into.areTransformed || blocks.About(r.points).AreTransformed
	into.shareErrors = into.shareErrors || r.points.SharesErrors()
	return r.binding, err
}

// same reports a point that is merely listed twice.
func (p *points) same(a, b *point) bool {
	first, second := a.Station, b.Station
	if !first.HasHeight() && !second.HasHeight() {
		first.Height, second.Height = 0, 0
	}
	return first == second && a.deflectionSigmas == b.deflectionSigmas && *p.network.Cov(a.node) == *p.network.Cov(b.node)
}

func (c *Computer) newPointReader(table *schemas.Table, file *schemas.FileReport) (*pointReader, error) {
	points := bind.PointsWant{System: c.system, SystemKey: "crs", Height: bind.HeightIfPossible}
	if c.job.Observed == schemas.Terrain || c.job.From == schemas.Terrain || c.job.To == schemas.Terrain {
		points.Height = bind.HeightIfPresent
	}
	points.NeedsEpoch = func(*bind.Points) bool { return route.Drifts(c.system.Datum.Code) }
	want := &bind.Want{ID: bind.IDOrEnd, Points: []bind.PointsWant{points}}
	want.Measures = []schemas.Role{schemas.RoleXi, schemas.RoleEta, schemas.RoleXi.Sigma(), schemas.RoleEta.Sigma()}
	binding, err := bind.Into(file, table, &c.pointOptions, want)
	if err != nil {
		return nil, err
	}
	r := &pointReader{Computer: c, binding: binding, id: binding.ID, xi: binding.Numbers[schemas.RoleXi], eta: binding.Numbers[schemas.RoleEta]}
	r.sdXi, r.sdEta = binding.Numbers[schemas.RoleXi.Sigma()], binding.Numbers[schemas.RoleEta.Sigma()]
	r.entry = plan.Enter(binding.Points[0].Source())
	r.points = binding.Points[0].Giving(r.entry.Height)
	// No result depends on the epoch, so one that cannot be read does not spoil its point.
	r.epoch, r.points.Epoch = r.points.Epoch, decode.Number{}
	if r.entry.Height == geodesy.Orthometric {
		file.Notes = append(file.Notes, "the heights are above the geoid and there is no geoid_height column, so the points count as having no ellipsoidal height")
	}
	if !c.job.NoAreaCheck {
		r.outside = c.outsideArea()
	}
	return r, nil
}

func (c *Computer) outsideArea() string {
	return fmt.Sprintf("a point is outside the area of use of %s (%s)", c.system.ID, c.system.Area.Name)
}

var errDeflection = errors.New("a deflection of the vertical is in arc-seconds, and none on Earth is that large; check the cell")

func (r *pointReader) read(row *schemas.Row, read *point, into *points) (err error) {
	p := &r.scratch
	if err := r.points.Read(row, p); err != nil {
		return err
	}
	if p.Height != geodesy.Ellipsoidal {
		p.Height, p.Known = geodesy.NoHeight, p.Known&geodesy.KnownHorizontal
	}
	onGrid := p.Coord
	if err := r.entry.Apply(p); err != nil {
		return r.points.Blame(row, err)
	}
	height := math.NaN()
	if p.Height == geodesy.Ellipsoidal && r.system.Kind != crs.Local {
		height = p.Coord[2]
		read.geoid, _ = r.points.GeoidHeight(row)
	}
	if p.HeightCarried && p.Height == geodesy.Ellipsoidal {
		row.Doubt(decode.HeightElsewhere)
	}
	if r.hasGrid() {
		read.Station, err = r.frame.OnGrid(onGrid[0], onGrid[1], height)
	} else {
		read.Station, err = r.frame.At(line.Position{Lon: p.Lon(), Lat: p.Lat()}, height)
	}
	xi, hasXi, xiErr := readDeflection(&r.xi, row)
	eta, hasEta, etaErr := readDeflection(&r.eta, row)
	read.Xi, read.Eta = xi, eta
	read.epoch, _ = r.epoch.ReadEpoch(row)
	if into.count++; !hasXi || !hasEta {
		into.withoutDeflection++
	}
	if !r.system.Area.Holds(read.Lon, read.Lat) {
		read.warning, read.outside = r.outside, r.outside != ""
	}
	read.node, read.known = into.network.Add(p.Cov), p.Known
	return cmp.Or(err, xiErr, etaErr, r.readDeflectionSigmas(row, read, into))
}

func (r *pointReader) readDeflectionSigmas(row *schemas.Row, read *point, into *points) error {
	xi, _, xiErr := r.sdXi.ReadSigma(row)
	eta, _, etaErr := r.sdEta.ReadSigma(row)
	sigmas := geodesy.Vector{xi, eta}.Scale(float64(geodesy.ArcSecond))
	if read.deflectionSigmas = sigmas; read.hasDeflectionSigmas() {
		read.deflection = into.network.Add(geodesy.Diagonal(sigmas[0]*sigmas[0], sigmas[1]*sigmas[1], 0))
	}
	return cmp.Or(xiErr, etaErr)
}

func readDeflection(column *decode.Number, row *schemas.Row) (angle geodesy.Angle, known bool, err error) {
	const largest = 600
	seconds, known, err := column.Read(row)
	if math.Abs(seconds) > largest {
		err = column.Fault(row, errDeflection)
	}
	return geodesy.Angle(seconds) * geodesy.ArcSecond, known, err
}
