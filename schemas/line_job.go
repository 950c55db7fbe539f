package schemas

import (
	"cmp"
)

// LineCommand is one of the computations on a table of lines.
type LineCommand string

// The commands.
const (
	Inverse LineCommand = "inverse"
	Direct  LineCommand = "direct"
	Reduce  LineCommand = "reduce"
)

// Surface is where observations are made, or reduced to.
type Surface string

// The surfaces.
const (
	Terrain   Surface = "terrain"
	Ellipsoid Surface = "ellipsoid"
	Grid      Surface = "grid"
)

// LineMethod is a way to solve the direct or the inverse problem.
type LineMethod string

// The methods. InSpace and OnGrid are for the direct problem.
const (
	Geodesic LineMethod = "geodesic"
	Puissant LineMethod = "puissant"
	Gauss    LineMethod = "gauss"
	InSpace  LineMethod = "3d"
	OnGrid   LineMethod = "grid"
)

// LineJob is a computation on tables of lines between named points. Its keys are the commands' long flags.
type LineJob struct {
	Command LineCommand `json:"command"`
	Options

	Points          List   `json:"points"`
	PointsSheet     string `json:"points_sheet,omitempty"`
	PointsHeaderRow int    `json:"points_header_row,omitempty"`
	PointsLastRow   int    `json:"points_last_row,omitempty"`
	CRS             string `json:"crs"`
	CrossCovariance string `json:"cross_covariance,omitempty"`

	Method LineMethod `json:"method,omitempty"`
	// Observed, OutCrossCovariance and Pairs are for Direct, and From and To for Reduce.
	Observed           Surface `json:"observed,omitempty"`
	OutCrossCovariance string  `json:"out_cross_covariance,omitempty"`
	Pairs              string  `json:"pairs,omitempty"`
	From               Surface `json:"from,omitempty"`
	To                 Surface `json:"to,omitempty"`
}

// Validate checks what can be checked without opening a file or a coordinate system.
func (j *LineJob) Validate() error {
	const surfaces = "terrain, ellipsoid or grid"
	methods := []LineMethod{Geodesic, Puissant, Gauss}
	if j.Command == Direct {
		methods = append(methods, InSpace, OnGrid)
	}
	return cmp.Or(
		j.Options.Validate(),
		require("command", j.Command == Inverse || j.Command == Direct || j.Command == Reduce, "it must be inverse, direct or reduce"),
		require("points", len(j.Points) > 0, "a file of points with an id column is needed"),
		require("crs", j.CRS != "", "the points' coordinate system is needed, such as EPSG:27700"),
		requirePairsOutput(j.Pairs, j.OutCrossCovariance),
		setting("method", oneOf(j.Method, methods...)),
		require("observed", j.Command != Direct || j.Observed != "", "say where the observations were made: "+surfaces),
		require("from", j.Command != Reduce || j.From != "", "say where the observations are: "+surfaces),
		require("to", j.Command != Reduce || j.To != "" && j.To != j.From, "say which other surface to reduce them to: "+surfaces),
		setting("observed", oneOf(j.Observed, Terrain, Ellipsoid, Grid)),
		setting("from", oneOf(j.From, Terrain, Ellipsoid, Grid)),
		setting("to", oneOf(j.To, Terrain, Ellipsoid, Grid)),
	)
}
