package schemas

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// ReportVersion is the version of the report format that this program writes.
const ReportVersion = 1

// Verdict is how a run, or one file of it, ended.
type Verdict string

// The verdicts, from best to worst. Only a file can be Skipped.
const (
	Skipped      Verdict = "skipped"
	Succeeded    Verdict = "ok"
	WithWarnings Verdict = "warnings"
	WithRejected Verdict = "rows_rejected"
	Failed       Verdict = "failed"
)

// The program's exit codes.
const (
	ExitOK       = 0
	ExitFailed   = 1
	ExitUsage    = 2
	ExitRejected = 3
)

// Report records a run. schemas/report.schema.json describes it.
type Report struct {
	Version     int       `json:"version"`
	Program     string    `json:"program"`
	EPSGVersion string    `json:"epsg_version"`
	Command     string    `json:"command"`
	Verdict     Verdict   `json:"verdict"`
	ExitCode    int       `json:"exit_code"`
	Error       string    `json:"error,omitempty"`
	Started     time.Time `json:"started"`
	Seconds     float64   `json:"seconds"`

	// One of the jobs is set, as the command has it.
	Job        *Job        `json:"job,omitempty"`
	LineJob    *LineJob    `json:"line_job,omitempty"`
	FitJob     *FitJob     `json:"fit_job,omitempty"`
	CornersJob *CornersJob `json:"corners_job,omitempty"`
	CompareJob *CompareJob `json:"compare_job,omitempty"`

	Steps []StepReport `json:"steps"`
	// Resources are the grids, models and point lists that the run read.
	Resources []FileDigest `json:"resources"`
	Rows      Counts       `json:"rows"`
	Files     []FileReport `json:"files"`
	// Notes are about no one input.
	Notes []string `json:"notes,omitempty"`

	// Plot is gathered only for an HTML report, and Moves for a comparison.
	Plot  Plot `json:"-"`
	Moves Plot `json:"-"`
}

// StepReport is one operation of the chain.
type StepReport struct {
	Description string      `json:"description"`
	Parameters  []Parameter `json:"parameters,omitempty"`
}

// Parameter is a named number that defines a step.
type Parameter struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit,omitempty"`
}

// FileDigest identifies a file's content.
type FileDigest struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256,omitempty"`
}

// Counts are rows of data by their status.
type Counts struct {
	OK       int `json:"ok"`
	Warned   int `json:"warned"`
	Rejected int `json:"rejected"`
}

// Total is the number of rows of data.
func (c Counts) Total() int { return c.OK + c.Warned + c.Rejected }

// Add counts more rows.
func (c *Counts) Add(more Counts) {
	c.OK, c.Warned, c.Rejected = c.OK+more.OK, c.Warned+more.Warned, c.Rejected+more.Rejected
}

// FileReport records one input.
type FileReport struct {
	Input   FileDigest   `json:"input"`
	Outputs []FileDigest `json:"outputs,omitempty"`
	Verdict Verdict      `json:"verdict"`
	Error   string       `json:"error,omitempty"`
	Seconds float64      `json:"seconds"`

	// Form says how the file is written: its sheet or dialect, and its header row.
	Form    string         `json:"form,omitempty"`
	Columns []ColumnReport `json:"columns,omitempty"`
	// Notes say how the file was understood. Warnings are doubts about the whole of it.
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Questions has, as data, the error, the warnings and the notes that a setting can settle.
	Questions []Question `json:"questions,omitempty"`

	Rows Counts `json:"rows"`
	// Operations counts rows by the datum change that they got.
	Operations []Group `json:"operations,omitempty"`
	Rejections []Group `json:"rejections,omitempty"`
	Warned     []Group `json:"warned,omitempty"`
	// MissingGrids is set if rows were rejected for want of any.
	MissingGrids *MissingGrids `json:"missing_grids,omitempty"`
	// Guarded counts the cells that got an apostrophe so that no spreadsheet runs them.
	Guarded int `json:"guarded_cells,omitempty"`

	// Findings are the command's answer in words, the chief one first. Before any colon, each can stand alone.
	Findings []string `json:"findings,omitempty"`
	// Results has the first rows' chief results, for a table of lines.
	Results *TextTable `json:"results,omitempty"`
	// Changes is set for a comparison.
	Changes *Changes `json:"changes,omitempty"`

	// Sheets is set where several of a workbook get results. Each has its Sheet's name and all that is said of it; Rows is their sum.
	Sheets []FileReport `json:"sheets,omitempty"`
	Sheet  string       `json:"sheet,omitempty"`

	// Fit is set for a fit.
	Fit *FitQuality `json:"fit,omitempty"`
	// Tables hold a fit's details, or a dry run's first results.
	Tables []TextTable `json:"tables,omitempty"`
}

// Parts lists the file's report, and then any that its sheets have.
func (f *FileReport) Parts() []FileReport { return append([]FileReport{*f}, f.Sheets...) }

// MissingGrids are files by their names, in order.
type MissingGrids struct {
	// Published are those that trigpoint grids fetch can get, and Others those that only their agencies have.
	Published []string `json:"published,omitempty"`
	Others    []string `json:"others,omitempty"`
}

// Add takes in more.
func (m *MissingGrids) Add(more MissingGrids) {
	merge := func(names, more []string) []string {
		for _, name := range more {
			if at, found := slices.BinarySearch(names, name); !found {
				names = slices.Insert(names, at, name)
			}
		}
		return names
	}
	m.Published, m.Others = merge(m.Published, more.Published), merge(m.Others, more.Others)
}

// String says how to get them.
func (m *MissingGrids) String() string {
	var ways []string
	if m.Published != nil {
		ways = append(ways, `run "trigpoint grids fetch `+strings.Join(m.Published, " ")+`"`)
	}
	if m.Others != nil {
		ways = append(ways, "get "+strings.Join(m.Others, ", ")+" from the geodetic agency")
	}
	return "for all the grids that the rows lack, " + strings.Join(ways, ", and ")
}

// TextTable is a small table for people to read. Its first row is the header.
type TextTable struct {
	Title string     `json:"title"`
	Rows  [][]string `json:"rows"`
}

// ColumnReport says how one input column was read.
type ColumnReport struct {
	Role     Role   `json:"role"`
	Header   string `json:"header"`
	Position int    `json:"position"`
	Unit     string `json:"unit,omitempty"`
}

func (c ColumnReport) String() string {
	text := string(c.Role)
	if c.Header != text {
		text += " = " + strconv.Quote(c.Header)
	}
	if c.Unit != "" {
		text += " [" + c.Unit + "]"
	}
	return text
}

// Group counts the rows that have something in common, and gives the first few.
type Group struct {
	Cause    string    `json:"cause"`
	Count    int       `json:"count"`
	Examples []Example `json:"examples,omitempty"`
	// Accuracy says how good a route is. AccuracyMetres is that of the position, and nil if it is not stated.
	Accuracy       string   `json:"accuracy,omitempty"`
	AccuracyMetres *float64 `json:"accuracy_metres,omitempty"`
}

// Example is one row of a Group.
type Example struct {
	Row  int    `json:"row"`
	ID   string `json:"id,omitempty"`
	Note string `json:"note"`
}

// NotedRow is a row that was warned about or rejected. Sheet is empty in a format that has none.
type NotedRow struct {
	Input, Sheet string
	Status       Status
	Example
}
