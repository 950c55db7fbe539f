package schemas

import (
	"cmp"
	"math"
)

// CompareJob sets two tables of points side by side, by their ids. Its keys are the command's long flags.
type CompareJob struct {
	// Options has the newer table as its one input.
	Options
	Old string `json:"old"`
	// OldSheet is the old file's, if that is not the new one's.
	OldSheet string `json:"old_sheet,omitempty"`
	CRS      string `json:"crs"`
	// Tolerance is in metres. If it is given, it stands in for the points' sigmas.
	Tolerance *float64 `json:"tolerance,omitempty"`
}

// Validate checks what can be checked without opening a file or a coordinate system.
func (j *CompareJob) Validate() error {
	return cmp.Or(
		j.Options.Validate(),
		require("input", len(j.Input) == 1 && j.Old != "", "an old and a new file of points are needed"),
		require("crs", j.CRS != "", "the points' coordinate system is needed, such as EPSG:27700"),
		requireTolerance(j.Tolerance),
	)
}

func requireTolerance(metres *float64) error {
	return require("tolerance", metres == nil || *metres >= 0 && *metres < math.Inf(1), "it must be a number of metres, not negative")
}

// Change is what became of a point.
type Change string

// The changes, as the column has them.
const (
	Same    Change = "same"
	Moved   Change = "moved"
	Added   Change = "added"
	Removed Change = "removed"
)

// Changes is the outcome of a comparison.
type Changes struct {
	// Since is the path of the older table.
	Since string `json:"since"`
	// Rule says in words what counts as moved.
	Rule string `json:"rule"`

	Same    int `json:"same"`
	Moved   int `json:"moved"`
	Added   int `json:"added"`
	Removed int `json:"removed"`
	// Uncompared counts the points that lack a position in one of the tables, and did not lack it in both.
	Uncompared int `json:"uncompared,omitempty"`
	// Nudged counts those of the Same that differ by over a millimetre, and LargestNudge is the most that one does, in metres.
	Nudged       int     `json:"nudged,omitempty"`
	LargestNudge float64 `json:"largest_nudge,omitempty"`

	// Points lists those that are not the same: the largest moves first, and at most 1,000 of each kind.
	Points []PointChange `json:"points,omitempty"`
}

// PointChange is one point of a comparison. Its lengths are in metres, new less old.
type PointChange struct {
	ID string `json:"id"`
	// Change is empty for a point that could not be compared.
	Change   Change   `json:"change,omitempty"`
	East     *float64 `json:"de,omitempty"`
	North    *float64 `json:"dn,omitempty"`
	Up       *float64 `json:"du,omitempty"`
	Distance *float64 `json:"distance,omitempty"`
	Note     string   `json:"note,omitempty"`
}
