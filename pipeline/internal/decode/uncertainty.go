package decode

import "github.com/trigpoint/trigpoint/geodesy"

// Axes are those along which a table gives its uncertainty.
type Axes uint8

// The axes. OwnAxes are the system's, and LocalAxes are east, north and up.
const (
	OwnAxes Axes = iota
	LocalAxes
	GeocentricAxes
)

// TermForm is how a cell gives its term of the covariance.
type TermForm uint8

// The forms.
const (
	AsCovariance TermForm = iota
	AsSigma
	AsCorrelation
	AsSignedRoot
)

// Term is a column that gives one term of the covariance.
type Term struct {
	Number
	Form TermForm
	// Angular marks each of the term's two axes that is in arc-seconds.
	Angular [2]bool
}

// TermAxes lists the six terms: the variances, then the covariances.
var TermAxes = [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}

// Uncertainty holds the columns of every form that a table has. In each row, the first that is filled gives the term.
type Uncertainty struct {
	Axes Axes
	// Signs turn the table's own axes east, north and up.
	Signs      geodesy.Vector
	Terms      [6][]Term
	AnyAngular bool

	Major, Minor Number
	Azimuth      Angle
	// AzimuthFromEast reports that it counts anticlockwise from east.
	AzimuthFromEast bool
	// Radial is a horizontal error, read as the sigma along each axis.
	Radial Number
	// Defaults are variances for rows that have none; negative where there is no default.
	Defaults [3]float64
	// Extra has sigmas east, north and up, in metres, that every point gains.
	Extra geodesy.Vector
}
