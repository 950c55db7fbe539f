package epsg

import (
	_ "embed"
	"strconv"
	"strings"
)

//go:embed tables/operations.csv
var operations string

// Operations lists the current transformations between datums.
var Operations = Table[Operation]{operations}

// OperationKind is how an operation is applied. Any other value is the name of a method that is not supported.
type OperationKind string

// The kinds of operation.
const (
	Helmert OperationKind = "helmert"
	// TimeSpecific is a Helmert transformation that holds at its epoch only.
	TimeSpecific OperationKind = "time-specific"
	Offset       OperationKind = "offset"
	Grid         OperationKind = "grid"
	NADCON       OperationKind = "nadcon"
	// Geoid leads from ellipsoidal heights to those of a vertical datum.
	Geoid OperationKind = "geoid"
)

// Operation is a transformation from one datum to another.
type Operation struct {
	Code   int           `csv:"code"`
	Source int           `csv:"source"`
	Target int           `csv:"target"`
	Name   string        `csv:"name"`
	Kind   OperationKind `csv:"kind"`
	// Accuracy is in metres, and nil when it is not stated.
	Accuracy   *float64 `csv:"accuracy,omitempty"`
	Area       int      `csv:"area"`
	Superseded bool     `csv:"superseded"`
	// Parameters are as in package datum, or for an Offset longitude and latitude in degrees.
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

// Ends reads the source and the target from a line of Operations, without parsing the rest.
func Ends(line string) (source, target int) {
	_, line, _ = strings.Cut(line, ",")
	first, line, _ := strings.Cut(line, ",")
	second, _, _ := strings.Cut(line, ",")
	source, _ = strconv.Atoi(first)
	target, _ = strconv.Atoi(second)
	return source, target
}
