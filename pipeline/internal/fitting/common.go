package fitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

var sideRoles = [2]schemas.Role{schemas.RoleFrom, schemas.RoleTo}

// commonPoint is a row of the table, whether or not it takes part in the fit.
type commonPoint struct {
	fit.Pair
	line     int
	fault    error
	excluded bool
	check    fit.Check
	// heights are read beside a plane, where they are to be fitted. heightCheck is set if they took part.
	heights     [2]sideHeight
	heightCheck *fit.Check
	// known says which sigmas each side has. axes is set where a table of blocks is read.
	known [2]geodesy.Known
	axes  *[2]blockAxes
}

// blockAxes take errors along those of a table of blocks to east, north and up, and on to those of the pair.
type blockAxes struct{ toLocal, toPair geodesy.Matrix }

// side reads one half of a row, and takes it to longitude and latitude.
type side struct {
	*decode.Points
	entry          plan.Entry
	sigmasNameUnit bool
	// toPlane is set where a grid's side is given as longitudes and latitudes.
	toPlane geodesy.Chain
}

func (f *Fitter) newSide(points *bind.Points, system *crs.CRS) side {
	entry := plan.Enter(points.Source())
	own := side{Points: points.Giving(entry.Height), entry: entry, sigmasNameUnit: points.SigmasNameUnit}
	if points.System.Kind != system.Kind {
		own.toPlane = system.FromGeographic()
		f.note("the latitudes and longitudes are taken to be on %s, and are projected to %s; if they are on another datum, convert them first", system.Datum.Name, system.ID)
	}
	return own
}

func (f *Fitter) anyUncertainty() bool {
	return slices.ContainsFunc(f.used, func(p *commonPoint) bool { return p.FromCov != geodesy.Matrix{} || p.ToCov != geodesy.Matrix{} })
}

func (f *Fitter) readCommon(ctx context.Context, source *reader.Source) error {
	binding, err := bind.Into(f.file, &source.Table, &f.job.Reading, f.want(&source.Table))
	if err != nil {
		return err
	}
	id, sides := binding.ID, [2]side{f.newSide(binding.Points[0], f.systems[0]), f.newSide(binding.Points[1], f.systems[1])}
	if f.job.Heights != "" {
		if err := f.learnHeights(binding.Points); err != nil {
			return err
		}
	}
	f.sides = sides
	f.learnSides(sides)
	f.file.Questions = append(f.file.Questions, bind.IdleSettings(binding)...)
	var rejections flow.Rejections
	var scratch geodesy.Point
	outside, warned := 0, map[string]bool{}
	err = flow.Each(ctx, source, f.file, func(row *schemas.Row, fault error) error {
		point := &commonPoint{line: row.Line, fault: fault}
		point.ID = cmp.Or(string(id.Name(row)), fmt.Sprint("row ", row.Line))
		if f.job.CrossCovariance != "" {
			point.axes = new([2]blockAxes)
		}
		if point.fault == nil {
			var errs [2]error
			point.From, point.FromCov, errs[0] = f.position(0, row, point, &scratch)
			point.To, point.ToCov, errs[1] = f.position(1, row, point, &scratch)
			point.fault = cmp.Or(errs[:]...)
		}
		switch f.rows = append(f.rows, point); {
		case slices.Contains(f.job.Exclude, point.ID):
			point.excluded, f.model.Quality.Excluded = true, append(f.model.Quality.Excluded, point.ID)
		case point.fault != nil:
			rejections.Add(row.Line, point.ID, point.fault)
		default:
			f.used = append(f.used, point)
			f.warnOfDoubts(row, warned)
			if !f.job.NoAreaCheck && (isOutside(sides[0], row) || isOutside(sides[1], row)) {
				outside++
			}
		}
		return nil
	})
	rejections.Report(f.file)
	f.file.Rows.OK = len(f.used)
	flow.WarnIfMostlyOutside(f.file, outside, len(f.used))
	for _, name := range f.job.Exclude {
		if !slices.Contains(f.model.Quality.Excluded, name) {
			err = cmp.Or(err, fmt.Errorf("--exclude %s: no common point has that id; check its spelling and case", name))
		}
	}
	if len(f.job.Exclude) > 0 {
		f.note("left out, as --exclude asks: %q", f.model.Quality.Excluded)
	}
	return err
}

// warnOfDoubts gives each kind of doubt about a row once, since a fit has no column of notes.
func (f *Fitter) warnOfDoubts(row *schemas.Row, warned map[string]bool) {
	const most = 20
	for _, doubt := range row.Doubts {
		if !warned[doubt] && len(warned) < most {
			warned[doubt] = true
			f.warn("row %d, and perhaps others: %s", row.Line, doubt)
		}
	}
}

func isOutside(side side, row *schemas.Row) bool {
	var p geodesy.Point
	if side.System.Kind == crs.Local || side.ReadPosition(row, &p) != nil {
		return false
	}
	return side.entry.Apply(&p) != nil || !side.System.Area.Holds(p.Lon(), p.Lat())
}

func (f *Fitter) want(table *schemas.Table) *bind.Want {
	want := &bind.Want{ID: bind.IDShown}
	for i, system := range f.systems {
		side := bind.PointsWant{System: system, SystemKey: string(sideRoles[i]), Side: sideRoles[i], Height: bind.HeightIfPresent}
		switch {
		case f.job.Heights != "":
			side.Height, side.TakesGeoid = bind.HeightAsGiven, func(route.Surface) bool { return false }
		case f.planar:
			side.Height = bind.HeightNever
		}
		if f.planar && system.Kind == crs.Projected && bind.HasOnlyAngles(table, &f.job.Reading, side.Side) {
			side.System, side.SystemKey = system.Geographic(), ""
		}
		want.Points = append(want.Points, side)
	}
	return want
}

// learnSides gives the model the units and the heights that the table has.
func (f *Fitter) learnSides(sides [2]side) {
	for i, unit := range [2]*schemas.Unit{&f.model.FromUnit, &f.model.ToUnit} {
		if f.systems[i].Kind == crs.Local {
			*unit = sides[i].Unit()
		}
	}
	f.model.UsesHeights = !f.planar && sides[0].entry.Height == geodesy.Ellipsoidal && sides[1].entry.Height == geodesy.Ellipsoidal
	if !f.planar && !f.model.UsesHeights {
		f.note("the points lack ellipsoidal heights in one system or both, so the model is good for horizontal positions only")
	}
}

var errNoHeight = errors.New("the point has no height, as the others do; fill it in, or leave the point out with --exclude")

// position reads one side of a row, on the plane or as geocentric coordinates. An unknown covariance is zero.
func (f *Fitter) position(index int, row *schemas.Row, point *commonPoint, p *geodesy.Point) (at geodesy.Vector, cov geodesy.Matrix, err error) {
	side := f.sides[index]
	if err := side.Read(row, p); err != nil {
		return at, cov, err
	}
	if point.axes != nil {
		p.Trace = &geodesy.Trace{Jacobian: blocks.Axes(side.System, p).Inverse()}
	}
	axes := geodesy.Diagonal(1, 1, 0)
	if f.planar {
		if err := side.toPlane.Apply(p); err != nil {
			return at, cov, side.Blame(row, err)
		}
		point.heights[index] = heightOf(p)
		at, p.Known = axes.Apply(p.Coord), p.Known&geodesy.KnownHorizontal
	} else {
		if at, err = f.geocentric(side, row, p); err != nil {
			return at, cov, side.Blame(row, err)
		}
		axes = geodesy.LocalFrame(p.Lon(), p.Lat()).Transpose()
	}
	if p.Known&geodesy.KnownHorizontal != 0 {
		point.known[index], cov = p.Known, weighed(p.Cov, p.Known)
	}
	if point.axes != nil {
		point.axes[index] = blockAxes{p.Trace.Jacobian, axes}
	}
	return at, axes.Propagate(cov), nil
}

// geocentric leaves the point as longitude and latitude, and returns its X, Y and Z.
func (f *Fitter) geocentric(side side, row *schemas.Row, p *geodesy.Point) (geodesy.Vector, error) {
	err := side.entry.Apply(p)
	switch {
	case err != nil:
		return geodesy.Vector{}, err
	case !f.model.UsesHeights:
		p.Coord[2], p.Known = 0, p.Known&geodesy.KnownHorizontal
	case p.Height != geodesy.Ellipsoidal:
		return geodesy.Vector{}, errNoHeight
	case p.HeightCarried:
		row.Doubt(decode.HeightElsewhere)
	}
	return side.System.Datum.Ellipsoid.Geocentric(p.Lon(), p.Lat(), p.Coord[2]), nil
}

// weighed gives a height that has no sigma of its own the weight of the position.
func weighed(cov geodesy.Matrix, known geodesy.Known) geodesy.Matrix {
	if known == geodesy.KnownAll {
		return cov
	}
	return geodesy.Matrix{{cov[0][0], cov[0][1], 0}, {cov[1][0], cov[1][1], 0}, {0, 0, (cov[0][0] + cov[1][1]) / 2}}
}

// geographic returns a spatial fit's position on one side's ellipsoid.
func geographic(system *crs.CRS, xyz geodesy.Vector) (lon, lat geodesy.Angle, height float64) {
	return system.Datum.Ellipsoid.Geodetic(xyz)
}
