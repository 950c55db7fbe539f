package schemas

import (
	"cmp"
	"math"
)

// InspectionVersion is the version of the inspection format that this program writes.
const InspectionVersion = 1

// Inspection says how a file is understood. schemas/inspection.schema.json describes it.
type Inspection struct {
	Version int    `json:"version"`
	Program string `json:"program"`
	Input   string `json:"input"`
	// From is the system that the file was read in, if one was given or the file declares one.
	From string `json:"from,omitempty"`

	// Form says in words how the file is written.
	Form   string   `json:"form"`
	Sheet  string   `json:"sheet,omitempty"`
	Sheets []string `json:"sheets,omitempty"`
	// HeaderRow is 0 when there is none.
	HeaderRow int `json:"header_row"`

	Columns []ColumnUse `json:"columns"`
	// Names are the systems, datums and zones that the headers and titles name.
	Names []string `json:"names,omitempty"`
	// Suggestions are the systems that fit the numbers, best first, where none is given or a place is. Remarks say what those leave open.
	Suggestions []Suggestion `json:"suggestions,omitempty"`
	Remarks     []string     `json:"remarks,omitempty"`
	Questions   []Question   `json:"questions"`
	// Rows are the first rows of data.
	Rows [][]string `json:"rows"`
}

// Suggestion is a system that a file could be in.
type Suggestion struct {
	// CRS is as the setting "from" takes it. Settings are any others that it needs.
	CRS      string    `json:"crs"`
	Settings []Setting `json:"settings,omitempty"`
	Name     string    `json:"name"`
	// At is the latitude and the longitude that it gives one of the first points, and Where says that in words.
	At    Numbers `json:"at,omitempty"`
	Where string  `json:"where,omitempty"`
	// Why is what speaks for it, besides the numbers.
	Why string `json:"why,omitempty"`
	// Alike are the systems that put the points in the same place, but for the difference between their datums.
	Alike []string `json:"alike,omitempty"`
}

// ColumnUse says what became of one column, and why.
type ColumnUse struct {
	// Position counts from 1.
	Position int    `json:"position"`
	Header   string `json:"header"`
	// Role is the one that the column has or, if it is not used, the one that its header suggests.
	Role Role `json:"role,omitempty"`
	Used bool `json:"used"`
	// Why is a sentence: the reason for the role, or for the column's not being used.
	Why string `json:"why"`
	// Facts are the role, unit, sign and level of a column that is used.
	Facts []ColumnFact `json:"facts,omitempty"`
}

// ColumnFact is one thing that is held about a column, with where it came from.
type ColumnFact struct {
	// Topic is "role", "unit", "sign" or "level".
	Topic  string `json:"topic"`
	Value  string `json:"value"`
	Origin Origin `json:"origin"`
}

// Origin is where a fact about a column came from.
type Origin string

// The origins. A partner is the other column of a pair, and a default is the system's or the program's own.
const (
	FromUser     Origin = "user"
	FromHeader   Origin = "header"
	FromUnitsRow Origin = "units_row"
	FromGroup    Origin = "group_heading"
	FromPartner  Origin = "partner"
	FromValues   Origin = "values"
	FromGeometry Origin = "geometry"
	FromDefault  Origin = "default"
)

// InspectJob asks how one file is understood. Its keys are the command's long flags.
type InspectJob struct {
	Input string `json:"input"`
	From  string `json:"from,omitempty"`
	// Near is the latitude and the longitude of a place near the points.
	Near Numbers `json:"near,omitempty"`
	Reading
}

// Validate checks what can be checked without opening a file or a coordinate system.
func (j *InspectJob) Validate() error {
	isPlace := len(j.Near) == 2 && math.Abs(j.Near[0]) <= 90 && math.Abs(j.Near[1]) <= 180
	return cmp.Or(
		(&Options{Reading: j.Reading}).Validate(),
		require("near", j.Near == nil || isPlace, "give a latitude and then a longitude in decimal degrees, negative to the south and west, as in 45.96,-66.64"),
	)
}
