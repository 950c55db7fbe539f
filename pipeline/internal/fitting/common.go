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
	"github.com/trigpoint/trigpoint/pipeline/internal/columns"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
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
}

func (f *Fitter) anyUncertainty() bool {
	return slices.ContainsFunc(f.used, func(p *commonPoint) bool { return p.FromCov != geodesy.Matrix{} || p.ToCov != geodesy.Matrix{} })
}

func (f *Fitter) readCommon(ctx context.Context, source *reader.Source) error {
	binder, err := columns.New(&source.Table, &f.job.Reading, f.file)
	if err != nil {
		return err
	}
	id := binder.ID()
	sides, err := f.bindSides(binder)
	if err != nil {
		return err
	}
	var rejections flow.Rejections
	var scratch geodesy.Point
	err = flow.Each(ctx, source, func(row *schemas.Row, fault error) error {
		point := &commonPoint{line: row.Line, fault: fault}
		point.ID = cmp.Or(string(id.Text(row)), fmt.Sprint("row ", row.Line))
		if point.fault == nil {
			var errs [2]error
			point.From, point.FromCov, errs[0] = f.position(sides[0], row, &scratch)
			point.To, point.ToCov, errs[1] = f.position(sides[1], row, &scratch)
			point.fault = cmp.Or(errs[:]...)
		}
		switch f.rows = append(f.rows, point); {
		case slices.Contains(f.job.Exclude, point.ID):
			point.excluded, f.model.Quality.Excluded = true, append(f.model.Quality.Excluded, point.ID)
		case point.fault != nil:
			rejections.Add(row.Line, point.ID, point.fault)
		default:
			f.used = append(f.used, point)
		}
		return nil
	})
	rejections.Report(f.file)
	f.file.Rows.OK = len(f.used)
	for _, name := range f.job.Exclude {
		if !slices.Contains(f.model.Quality.Excluded, name) {
			err = cmp.Or(err, fmt.Errorf("--exclude %s: no common point has that id; check its spelling and case", name))
		}
	}
	if len(f.job.Exclude) > 0 {
		binder.Note("left out, as --exclude asks: %q", f.model.Quality.Excluded)
	}
	return err
}

func (f *Fitter) bindSides(binder *columns.Binder) (sides [2]*columns.Points, err error) {
	use := columns.HeightNeeded
	if f.planar {
		use = columns.HeightIgnored
	}
	for i, system := range f.systems {
		side := binder.Side(sideRoles[i])
		if f.planar {
			system = system.Horizontal()
		}
		if sides[i], err = side.Points(system, use, true); err == nil {
			err = side.CheckArea(sides[i], system.ID, func(p *geodesy.Point) columns.Placement { return columns.Place(&system.Area, p) }, nil)
		}
		if err != nil {
			return sides, err
		}
	}
	for i, unit := range [2]*schemas.Unit{&f.model.FromUnit, &f.model.ToUnit} {
		if f.systems[i].Kind == crs.Local {
			*unit = sides[i].Unit()
		}
	}
	f.model.UsesHeights = sides[0].HeightKind() == geodesy.Ellipsoidal && sides[1].HeightKind() == geodesy.Ellipsoidal
	if !f.planar && !f.model.UsesHeights {
		binder.Note("the points lack ellipsoidal heights in one system or both, so the model is good for horizontal positions only")
	}
	return sides, nil
}

var errNoHeight = errors.New("the point has no height, as the others do; fill it in, or leave the point out with --exclude")

// position reads one side of a row, on the plane or as geocentric coordinates. An unknown covariance is zero.
func (f *Fitter) position(side *columns.Points, row *schemas.Row, p *geodesy.Point) (at geodesy.Vector, cov geodesy.Matrix, err error) {
	if err := side.Read(row, p); err != nil {
		return at, cov, err
	}
	if !f.planar {
		if err := side.System.ToGeographic().Apply(p); err != nil {
			return at, cov, side.Blame(row, err)
		}
	}
	if p.Known&geodesy.KnownHorizontal != 0 {
		cov = p.Cov
	}
	switch {
	case f.planar:
		return geodesy.Vector{p.Coord[0], p.Coord[1], 0}, geodesy.Diagonal(1, 1, 0).Propagate(cov), nil
	case !f.model.UsesHeights:
		p.Coord[2] = 0
	case p.Height != geodesy.Ellipsoidal:
		return at, cov, side.Blame(row, errNoHeight)
	}
	if p.Known != geodesy.KnownAll || !f.model.UsesHeights {
		// A height with no sigma of its own is weighted as the position is.
		cov = geodesy.Diagonal(1, 1, 0).Propagate(cov).Add(geodesy.Diagonal(0, 0, (cov[0][0]+cov[1][1])/2))
	}
	return side.System.Datum.Ellipsoid.Geocentric(p.Lon(), p.Lat(), p.Coord[2]), geodesy.LocalFrame(p.Lon(), p.Lat()).Transpose().Propagate(cov), nil
}

// geographic returns a spatial fit's position on one side's ellipsoid.
func geographic(system *crs.CRS, xyz geodesy.Vector) (lon, lat geodesy.Angle, height float64) {
	return system.Datum.Ellipsoid.Geodetic(xyz)
}
