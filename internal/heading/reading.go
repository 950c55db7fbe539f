// Package heading turns the words of a table's headers and titles into what
// they say about its columns. It never sees a value, and it accounts for every
// word: what it cannot explain comes back in Reading.Words.
//
// The vocabulary is in vocabulary.json.
package heading

import (
	"slices"
	"strings"
)

// Unit is a unit's short name, such as "mm", "us-ft" or "arcsec".
type Unit string

// Surface is what a height is said to be measured from.
type Surface uint8

// The surfaces. A Levelled height has a name, such as RL, that is almost never given to an ellipsoidal one.
const (
	NoSurface Surface = iota
	Ellipsoidal
	Orthometric
	Levelled
)

// Counting is what a header says about the way that its values count.
type Counting uint8

// The ways.
const (
	Unstated Counting = iota
	// Forward is east or north: "(+E/-W)", "(N)".
	Forward
	// Lettered is a bare W or S, which may name the place as well as the sign.
	Lettered
	// Backward is west, south or down in as many words: "positive west", "Westing", "Depth".
	Backward
	// Ring is a lone O in no known language: a degree sign, west in French, or east in German.
	Ring
)

// Topic is what a column is about, whether or not it has a role.
type Topic string

// The topics.
const (
	Coordinate  Topic = "coordinate"
	Height      Topic = "height"
	Uncertainty Topic = "uncertainty"
	Zones       Topic = "zone"
	Band        Topic = "band"
	Meridian    Topic = "meridian"
	GridSquare  Topic = "grid square"
)

// WordKind says what is known about a word that is neither an axis, a measure, a unit nor a level.
type WordKind uint8

// The kinds of word.
const (
	// Label tells columns apart, and changes no value: "adjusted", "collar".
	Label WordKind = iota
	// Preliminary is a label for values that others supersede: "approx".
	Preliminary
	// Result is the prefix of this program's own columns.
	Result
	// Unknown is in no list. An Afterword is one that stands where a unit would.
	Unknown
	Afterword
	// Number has no explanation here. It may be a year, a count or an EPSG code.
	Number
	// Scaling could change a value: "x1000", "0.1 mm", "expanded", a second unit.
	Scaling
	// Deviation is a word for a sigma that may as well mean a residual.
	Deviation
	// Ground is "ground" or "surface".
	Ground
	// Datum and VerticalDatum have the name in a standard spelling.
	Datum
	VerticalDatum
	// System has an EPSG code as its Number, and Zone a zone's.
	System
	Zone
	// Projection is a family of grids, such as "utm".
	Projection
)

// Word is a word or a phrase that the caller must weigh.
type Word struct {
	Kind WordKind
	// Text is as the header has it, in lower case and with spaces between its parts.
	Text string
	// Name is the standard spelling of a datum or a projection, or a zone's hemisphere letter.
	Name   string
	Number int
}

// Reading is what a header says about its column.
type Reading struct {
	// Role is empty when the header gives none. The degrees of a split angle have the angle's role.
	Role string
	// Likely is the role that a header with none may have: sd_e for "Easting accuracy".
	Likely string
	Topic  Topic
	// IsAttribute reports a column that says something about others of its topic, as "Elevation units" does.
	IsAttribute bool
	// IsForeign reports a column about something other than the point, as "Antenna height" is.
	IsForeign bool
	// CouldBeSize reports a word for the height that also means how tall a thing is.
	CouldBeSize bool
	// CouldBeResidual reports a velocity that is named by a bare v, as in vx.
	CouldBeResidual bool
	// Side is "from" or "to" for a fit's columns.
	Side string
	// Rank orders headers that have the same role: the lowest is the likeliest.
	Rank int
	// Letter is the x, y or z in the header, as in "Easting (Y)".
	Letter string
	// Order is "ne" or "en" for a position whose header says which coordinate comes first.
	Order string

	Unit Unit
	// UnitImplied reports a Unit that the header's usual source has, but that it does not state.
	UnitImplied bool
	// UnitInDoubt reports a word such as "grad" or "g", which is the grad in some languages and the degree in others.
	UnitInDoubt bool
	// Multiple is a number that seems to multiply the unit, or 0. It comes with a Scaling word.
	Multiple float64
	// An uncertainty is stated at this many sigmas, or at this probability; 0 when it does not say.
	Sigmas, Probability float64
	Surface             Surface
	Counting            Counting
	// Transposed reports a term whose axes came in the other order, as in cov_ne.
	Transposed bool
	// SignedRoot reports a covariance given as its signed square root, as RTKLIB does.
	SignedRoot bool

	// Words are those that the fields above do not account for.
	Words []Word
}

// keyRoles mark a row as a table's header: the horizontal coordinates, and a line's ends.
var keyRoles = []string{"lat", "lon", "easting", "northing", "x", "y", "position", "grid_ref", "from", "to"}

// IsKey reports a role without which a row is no point or line.
func (r *Reading) IsKey() bool { return slices.Contains(keyRoles, r.Role) }

// Has reports whether any of the words is of one of those kinds.
func (r *Reading) Has(kinds ...WordKind) bool { return len(r.WordsOf(kinds...)) > 0 }

// WordsOf returns the words of those kinds.
func (r *Reading) WordsOf(kinds ...WordKind) (found []Word) {
	for _, w := range r.Words {
		if slices.Contains(kinds, w.Kind) {
			found = append(found, w)
		}
	}
	return found
}

// Set is the same for the columns that belong together, such as "NAD27 lat" and "NAD27 lon".
func (r *Reading) Set() string {
	var texts []string
	for _, w := range r.Words {
		if w.Kind != Scaling && w.Kind != Deviation && w.Kind != VerticalDatum {
			texts = append(texts, w.Text)
		}
	}
	return strings.Join(texts, " ")
}
