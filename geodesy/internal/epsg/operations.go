package epsg

import (
	_ "embed"
	"strconv"
	"strings"
)

//go:embed tables/operations.csv
var operations string

// Operations lists the current transformations between datums.
var Operations = newTable[Operation](operations)

// OperationKind is how an operation is applied. Any other value is the name of a method that is not supported.
type OperationKind string

// The kinds of operation between geodetic datums.
const (
	Helmert OperationKind = "helmert"
	// TimeSpecific is a Helmert transformation that holds at its epoch only.
	TimeSpecific OperationKind = "time-specific"
	// LargeRotation is one whose rotations are beyond the formula for small angles.
	LargeRotation OperationKind = "large-rotation"
	// Offset has longitude and latitude as its parameters, in degrees.
	Offset         OperationKind = "offset"
	Grid           OperationKind = "grid"
	NADCON         OperationKind = "nadcon"
	GeocentricGrid OperationKind = "geocentric-grid"
	// EpochChange moves points by a grid of velocities. Its parameters are the epochs of its two datums.
	EpochChange OperationKind = "epoch-change"
)

// The kinds of operation that change only heights.
const (
	// Geoid leads from ellipsoidal heights to those of a vertical datum. The others lead between vertical datums.
	Geoid OperationKind = "geoid"
	// HeightOffset has as its parameters the metres to add, the slopes toward north and east
	// in arc-seconds, and the longitude and latitude that those start from.
	HeightOffset OperationKind = "height-offset"
	// HeightGrid has values to be added, and GeoidDifference values to be taken away.
	HeightGrid      OperationKind = "height-grid"
	GeoidDifference OperationKind = "geoid-difference"
	// HeightEpochChange is as EpochChange.
	HeightEpochChange OperationKind = "height-epoch-change"
)

// The kinds of record that are no step of a route.
const (
	// Chain is a concatenated operation. Its parameters are the codes of its steps, in any order.
	Chain OperationKind = "chain"
	// Velocities is a datum's own grid of them.
	Velocities OperationKind = "velocities"
)

// Operation is a transformation from one datum to another.
type Operation struct {
	// Code is negative for a record of PROJ's own.
	Code   int           `csv:"code"`
	Source int           `csv:"source"`
	Target int           `csv:"target"`
	Name   string        `csv:"name"`
	Kind   OperationKind `csv:"kind"`
	// Accuracy is in metres, and nil when it is not stated.
	Accuracy   *float64 `csv:"accuracy,omitempty"`
	Area       int      `csv:"area"`
	Superseded bool     `csv:"superseded"`
	// StandsIn reports a superseded grid that serves in place of a successor which cannot be fetched.
	StandsIn bool `csv:"stands_in"`
	// Established reports one that a release could choose by itself.
	Established bool `csv:"established"`
	// LastResort reports one that was superseded already at that release.
	LastResort bool `csv:"last_resort"`
	// Parameters are as in package datum, unless the kind says otherwise.
	Parameters Numbers `csv:"parameters"`
	Rates      Numbers `csv:"rates"`
	Pivot      Numbers `csv:"pivot"`
	Epoch      float64 `csv:"epoch"`
	// Grid is the agency's name for the file. ProjInverse reports that PROJ's files run the other way.
	Grid        string `csv:"grid"`
	ProjGrid    string `csv:"proj_grid"`
	OldProjGrid string `csv:"old_proj_grid"`
	ProjInverse bool   `csv:"proj_inverse"`
}

// Numbers is a list with spaces between, padded with zeros.
type Numbers [7]float64

// UnmarshalCSV implements gocsv.TypeUnmarshaller.
func (n *Numbers) UnmarshalCSV(text string) (err error) {
	for i, field := range strings.Fields(text) {
		if n[i], err = strconv.ParseFloat(field, 64); err != nil {
			return err
		}
	}
	return nil
}

// Ends reads the code, the source and the target from a line of Operations, without parsing the rest.
func Ends(line string) (code, source, target int) {
	var numbers [3]int
	for i := range numbers {
		var field string
		field, line, _ = strings.Cut(line, ",")
		numbers[i], _ = strconv.Atoi(field)
	}
	return numbers[0], numbers[1], numbers[2]
}
