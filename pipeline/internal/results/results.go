// Package results names the columns that describe a point in a system, and fills them.
package results

import (
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// List collects result columns.
type List []schemas.Column

// Add appends columns of one quantity.
func (l *List) Add(quantity schemas.Quantity, names ...string) {
	for _, name := range names {
		*l = append(*l, schemas.Column{Name: name, Quantity: quantity})
	}
}

// Row collects the values of a row's results, in the order of its columns.
type Row []schemas.Value

// Number appends a value. NaN is written as a blank.
func (r *Row) Number(value float64) { r.next().Number = value }

// next makes room for a value. A label's Number and a number's Text are never read, so only one is set.
func (r *Row) next() *schemas.Value {
	*r = slices.Grow(*r, 1)[:len(*r)+1]
	return &(*r)[len(*r)-1]
}

// Text appends a label.
func (r *Row) Text(text string) { r.next().Text = text }

// Blanks appends values that are unknown.
func (r *Row) Blanks(count int) {
	for range count {
		*r = append(*r, schemas.Blank)
	}
}

// Table is a table of results that has no input beside them.
type Table struct {
	Columns List
	Rows    iter.Seq[[]schemas.Value]
}

// Ellipses writes error ellipses at one level of confidence.
type Ellipses struct {
	level  string
	factor float64
}

// NewEllipses takes the level from the options.
func NewEllipses(options *schemas.Writing) Ellipses {
	probability := options.Probability()
	return Ellipses{strconv.FormatFloat(100*probability, 'g', 10, 64), geodesy.EllipseFactor(probability)}
}

// Columns adds the three columns of an ellipse.
func (e Ellipses) Columns(list *List) {
	list.Add(schemas.Sigma, "semi_major_"+e.level, "semi_minor_"+e.level)
	list.Add(schemas.Axis, "major_azimuth")
}

// Append adds the ellipse of a covariance in square metres.
func (e Ellipses) Append(row *Row, cov *geodesy.Matrix, unitsPerMetre float64) {
	ellipse := geodesy.ErrorEllipse(cov)
	row.Numbers(ellipse.SemiMajor*e.factor*unitsPerMetre, ellipse.SemiMinor*e.factor*unitsPerMetre, ellipse.Azimuth.Degrees())
}

// MarkEllipse gives a mark the ellipse of a covariance whose first two axes are east and north.
func MarkEllipse(mark *schemas.Mark, cov *geodesy.Matrix) {
	ellipse := geodesy.ErrorEllipse(cov)
	mark.SemiMajor, mark.SemiMinor, mark.Azimuth = ellipse.SemiMajor, ellipse.SemiMinor, ellipse.Azimuth.Degrees()
}

// Point writes a point in systems of one kind.
type Point struct {
	// Covariance must go with blocks between points: sigmas have too few digits to be set against those.
	Covariance bool

	kind crs.Kind
	// perMetre is that of the usual system, which spares working it out for each row.
	usual               *crs.CRS
	perMetre            geodesy.Vector
	height, uncertainty bool
	arcSeconds          bool
	ellipses            Ellipses
	// correlationUnits is 10 to the power of a correlation's usual decimals.
	correlationUnits float64
}

// NewPoint chooses the columns for that system, and others of its kind.
func NewPoint(system *crs.CRS, withHeight, withUncertainty bool, options *schemas.Writing) *Point {
	kind := system.Kind
	return &Point{
		usual: system, perMetre: PerMetre(system),
		kind: kind, height: withHeight || kind == crs.Geocentric, uncertainty: withUncertainty, ellipses: NewEllipses(options),
		correlationUnits: math.Pow10(digits.Of(schemas.Correlation, options)),
		Covariance:       slices.Contains(options.Add, schemas.AddCovariance),
		arcSeconds:       slices.Contains(options.Add, schemas.AddArcSeconds) && kind == crs.Geographic,
	}
}

// Coordinates is the number of columns, at the start, that hold the position.
func (w *Point) Coordinates() int {
	if w.height {
		return 3
	}
	return 2
}

// Columns adds the point's columns.
func (w *Point) Columns(list *List) {
	switch w.kind {
	case crs.Geocentric:
		w.geocentricColumns(list)
		return
	case crs.Geographic:
		list.Add(schemas.Latitude, "lat")
		list.Add(schemas.Longitude, "lon")
	default:
		list.Add(schemas.Length, "easting", "northing")
	}
	ifHeight := func(quantity schemas.Quantity, names ...string) {
		if w.height {
			list.Add(quantity, names...)
		}
	}
	if ifHeight(schemas.Length, "height"); w.uncertainty {
		list.Add(schemas.Sigma, "sd_e", "sd_n")
		list.Add(schemas.Correlation, "corr_en")
		ifHeight(schemas.Sigma, "sd_u")
		ifHeight(schemas.Correlation, "corr_eu", "corr_nu")
		w.ellipses.Columns(list)
	}
	if w.Covariance {
		list.Add(schemas.Covariance, "cov_ee", "cov_en", "cov_nn")
		ifHeight(schemas.Covariance, "cov_eu", "cov_nu", "cov_uu")
	}
	if w.arcSeconds {
		list.Add(schemas.Covariance, "var_lat_arcsec2", "var_lon_arcsec2", "cov_lat_lon_arcsec2")
		ifHeight(schemas.Covariance, "var_height", "cov_lat_height", "cov_lon_height")
	}
}

func (w *Point) geocentricColumns(list *List) {
	if list.Add(schemas.Length, "x", "y", "z"); w.uncertainty {
		list.Add(schemas.Sigma, "sd_x", "sd_y", "sd_z")
		list.Add(schemas.Correlation, "corr_xy", "corr_xz", "corr_yz")
	}
	if w.Covariance {
		list.Add(schemas.Covariance, "cov_xx", "cov_xy", "cov_xz", "cov_yy", "cov_yz", "cov_zz")
	}
}

// PerMetre gives the system's units in a metre along each of its axes, with their signs.
func PerMetre(system *crs.CRS) geodesy.Vector {
	signs := system.AxisSigns()
	return geodesy.Vector{signs[0] / system.Unit.Metres, signs[1] / system.Unit.Metres, signs[2] / system.HeightUnit.Metres}
}

// Append adds the point's values, in the system's own units.
func (w *Point) Append(row *Row, system *crs.CRS, p *geodesy.Point) {
	scale := w.perMetre
	if system != w.usual {
		scale = PerMetre(system)
	}
	if w.kind == crs.Geographic {
		row.Number(p.Lat().Degrees())
		row.Number((p.Lon() - system.PrimeMeridian).Signed().Degrees())
	} else {
		row.Numbers(p.Coord[0]*scale[0], p.Coord[1]*scale[1])
	}
	// An unknown part is NaN, and so is everything computed from it.
	if p.Height == geodesy.NoHeight {
		scale[2] = math.NaN()
	}
	if w.height {
		row.Number(p.Coord[2] * scale[2])
	}
	if p.Known&geodesy.KnownHorizontal == 0 {
		scale[0], scale[1] = math.NaN(), math.NaN()
	}
	if p.Known&geodesy.KnownVertical == 0 {
		scale[2] = math.NaN()
	}
	var cov geodesy.Matrix
	for i := range w.Coordinates() {
		for j := i; j < w.Coordinates(); j++ {
			cov[i][j] = p.Cov[i][j] * scale[i] * scale[j]
		}
	}
	if w.kind == crs.Geocentric {
		w.appendGeocentric(row, &cov)
	} else {
		w.appendLocal(row, &cov, scale[0]*scale[1] < 0)
	}
	if w.arcSeconds {
		w.appendArcSeconds(row, &cov, system.Datum.Ellipsoid, p)
	}
}

// Sigma is the root of a variance that rounding may have left just below zero.
func Sigma(variance float64) float64 {
	if variance < 0 {
		return 0
	}
	return math.Sqrt(variance)
}

func correlation(covariance, sigmas float64) float64 {
	if sigmas == 0 {
		return 0
	}
	return covariance / sigmas
}

// correlations returns those of the first two axes, of the first and third, and of the last two. They are rounded to
// their usual decimals unless one direction is so much stronger than another that it would be lost.
func (w *Point) correlations(cov *geodesy.Matrix, sigmas geodesy.Vector) (xy, xz, yz float64) {
	xy, xz, yz = correlation(cov[0][1], sigmas[0]*sigmas[1]), correlation(cov[0][2], sigmas[0]*sigmas[2]), correlation(cov[1][2], sigmas[1]*sigmas[2])
	// This is the least eigenvalue of the correlation matrix, to a factor of 3.
	least := 1 - xy*xy
	if mixed := xz*xz + yz*yz; mixed > 0 {
		least = (least - mixed + 2*xy*xz*yz) / (2 + least - mixed)
	}
	// Above this, six decimals keep any variance to a thousandth of itself.
	const safe = 5e-4
	if !(least > safe) {
		return xy, xz, yz
	}
	round := func(value float64) float64 { return math.RoundToEven(value*w.correlationUnits) / w.correlationUnits }
	return round(xy), round(xz), round(yz)
}

func (w *Point) appendGeocentric(row *Row, cov *geodesy.Matrix) {
	if w.uncertainty {
		sigmas := geodesy.Vector{Sigma(cov[0][0]), Sigma(cov[1][1]), Sigma(cov[2][2])}
		xy, xz, yz := w.correlations(cov, sigmas)
		row.Numbers(sigmas[0], sigmas[1], sigmas[2], xy, xz, yz)
	}
	if w.Covariance {
		row.Numbers(cov[0][0], cov[0][1], cov[0][2], cov[1][1], cov[1][2], cov[2][2])
	}
}

// appendLocal is told of axes that mirror the map, as a westing and a northing do. An azimuth still counts clockwise on it.
func (w *Point) appendLocal(row *Row, cov *geodesy.Matrix, isMirrored bool) {
	if w.uncertainty {
		east, north, up := Sigma(cov[0][0]), Sigma(cov[1][1]), Sigma(cov[2][2])
		en, eu, nu := w.correlations(cov, geodesy.Vector{east, north, up})
		row.Numbers(east, north, en)
		if w.height {
			row.Numbers(up, eu, nu)
		}
		switch {
		case math.IsNaN(east):
			row.Blanks(3)
		case isMirrored:
			onMap := *cov
			onMap[0][1] = -cov[0][1]
			w.ellipses.Append(row, &onMap, 1)
		default:
			w.ellipses.Append(row, cov, 1)
		}
	}
	if w.Covariance {
		if row.Numbers(cov[0][0], cov[0][1], cov[1][1]); w.height {
			row.Numbers(cov[0][2], cov[1][2], cov[2][2])
		}
	}
}

func (w *Point) appendArcSeconds(row *Row, cov *geodesy.Matrix, ellipsoid geodesy.Ellipsoid, p *geodesy.Point) {
	east, north := ellipsoid.MetresPerRadian(p.Lat(), p.EllipsoidalHeight())
	lon, lat := 1/(east*float64(geodesy.ArcSecond)), 1/(north*float64(geodesy.ArcSecond))
	if east < 1e-6 {
		lon = math.NaN() // A pole has no longitude.
	}
	if row.Numbers(cov[1][1]*lat*lat, cov[0][0]*lon*lon, cov[0][1]*lat*lon); w.height {
		row.Numbers(cov[2][2], cov[1][2]*lat, cov[0][2]*lon)
	}
}

// Numbers appends several values.
func (r *Row) Numbers(values ...float64) {
	*r = slices.Grow(*r, len(values))[:len(*r)+len(values)]
	added := (*r)[len(*r)-len(values):]
	for i, value := range values {
		added[i].Number = value
	}
}
