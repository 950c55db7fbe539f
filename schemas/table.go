// Package schemas holds the shapes that the other packages agree on: jobs,
// column roles, rows and results, questions, reports and model files, with the
// JSON Schemas of those that users store.
package schemas

import (
	"archive/zip"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/trigpoint/trigpoint/internal/worksheet"
)

// Table describes a point file, as found from its first rows.
type Table struct {
	// Path is that of the file, if it is one.
	Path string
	// Header has one name for each column that any row was seen to use. For a
	// table with no header row the names are made up, and HeaderRow is nil.
	Header    []string
	HeaderRow *Row
	// Units is the row of units under the header, if there is one.
	Units []string
	// Groups is the row over the header, which may have headings for groups of columns.
	Groups []string
	// Sample holds the first rows of data.
	Sample []Row
	// Remarks are the titles and comments above the table, and any notes beneath it that are among the first rows.
	Remarks []Remark
	// LastRow is the number of the row in which the table ends, or 0 if it runs to the end of the file.
	LastRow int
	// Doubts are warnings about where the table starts and ends.
	Doubts []string
	// Beside has the columns of a sheet that may belong to a legend or to another table, with how gravely that is to be taken.
	Beside map[int]Severity

	Traits
	// Dialect is that of a text file. Workbook is for the writer that gives a workbook back.
	Dialect  Dialect
	Workbook *Workbook
}

// Remark is a row of text outside the table.
type Remark struct {
	Line  int
	Cells []string
}

// Traits are what a source declares about itself, so that nothing need ask which format it is.
// The zero value is delimited text.
type Traits struct {
	// Format is the one in which the table is given back, unless another is asked for.
	Format Format
	// Typed reports cells that have kinds of their own. Their rows' Raw is not delimited text.
	Typed bool
	// Sheet is the one that has the table, in a format that holds several. Sheets lists all.
	Sheet  string
	Sheets []string
	// Network is set by a source that has the covariance between its points.
	Network Network
	// Geometry is set by a layer of points.
	Geometry *Geometry
}

// Network is the covariance among the stations of a geocentric table, which are counted from 0.
type Network interface {
	Len() int
	// Index is that of a row's station.
	Index(row *Row) int
	Station(index int) (id string, position [3]float64)
	// Covariance has the first's errors as its rows: X, Y and Z in metres, and then their velocities in metres a year.
	Covariance(first, second int) [6][6]float64
}

// Dialect is the way a text file is written.
type Dialect struct {
	// Delimiter is a space for runs of spaces.
	Delimiter byte
	// Aligned reports that cells are two spaces or more apart, and so may have single ones inside.
	Aligned      bool
	DecimalComma bool
	Newline      string
	EncodingName string
	// Encoding is set when rows are translated to UTF-8 on reading, and must be
	// translated back. UTF-8 and Windows-1252 pass through as the bytes they are.
	Encoding      encoding.Encoding
	Windows1252   bool
	ByteOrderMark bool
}

// Workbook gives a writer what it needs to give a workbook back.
type Workbook struct {
	Archive *zip.Reader
	// SheetName is the sheet with the points, and SheetNames lists all of them.
	SheetName  string
	SheetNames []string
	// These are the names of parts in the archive. StylesPart may be empty.
	SheetPart, WorkbookPart, StylesPart string
	// Head and Tail are the sheet's XML before and after its rows.
	Head, Tail []byte
	// Contents passes from the reader to the writer, and is of no use to others.
	Contents *worksheet.Contents
}

// Batch is a run of whole rows, still as the bytes of the file.
type Batch struct {
	Data []byte
	// Line and Record count the lines and the rows that came before it.
	Line, Record int
	// Last reports that no rows follow.
	Last bool
}

// RowKind says what part a row plays.
type RowKind uint8

// The kinds of row. Titles, comments, units, rules and blank rows are all Passive.
const (
	Data RowKind = iota
	Header
	Passive
)

// Row is one row of a batch. Its slices are valid until the next row is scanned.
type Row struct {
	Kind RowKind
	// Line is the number by which a user finds the row. Record counts a row of several lines once.
	Line, Record int
	// Raw is the row as it stands in the file, without its line ending.
	Raw   []byte
	Cells []Cell
	// OpenQuote is the position, from 1, of a cell whose quote never closes.
	OpenQuote int
	// Slipped is the position, from 1, of the first cell that stands under another's heading.
	Slipped int
	// Footer marks a Passive row of totals, or of notes beneath the table.
	Footer bool
	// LeftOut marks a point straight after the row that a setting gives as the last.
	LeftOut bool
	// CutShort marks a last row that has no line end, and seems to have lost more than that.
	CutShort bool
	// Doubts are warnings about this row. Whatever reads its cells may add to them.
	Doubts []string
}

// CellKind is the type that a workbook gives a cell. Every cell of a text file is Text.
type CellKind uint8

// The kinds of cell. A Date is written as in ISO 8601, and a Time as hours:minutes:seconds.
const (
	Text CellKind = iota
	Number
	Date
	Time
	UncomputedFormula
)

// DateOrigin is the day from which a spreadsheet counts its dates.
var DateOrigin = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

// Cell is one value, without quotes or escapes.
type Cell struct {
	Text []byte
	// Start and End locate the cell in its row's Raw.
	Start, End int32
	Kind       CellKind
	// Shows is the unit that a number's format puts beside it.
	Shows ShownUnit
}

// ShownUnit is a unit of length in one byte, since cells are many. Zero is none.
type ShownUnit uint8

// ShowsMore is for a format with words that are not understood.
const ShowsMore ShownUnit = 255

var shownUnits = [...]Unit{"", Metre, Centimetre, Millimetre, Kilometre, Foot, USFoot, InternationalFoot}

// Shown gives a unit in that form.
func (u Unit) Shown() ShownUnit { return ShownUnit(max(slices.Index(shownUnits[:], u), 0)) }

// Unit gives it back.
func (s ShownUnit) Unit() Unit { return shownUnits[int(s)%len(shownUnits)] }

var absentCell Cell

// Cell returns the cell at a position from 0, which is empty when the row is shorter.
func (r *Row) Cell(column int) *Cell {
	if uint(column) < uint(len(r.Cells)) {
		return &r.Cells[column]
	}
	return &absentCell
}

// Doubt adds a warning about the row, once.
func (r *Row) Doubt(warning string) {
	if !slices.Contains(r.Doubts, warning) {
		r.Doubts = append(r.Doubts, warning)
	}
}

// UTF8 returns the cell's text, reading it as Windows-1252 if it is not valid UTF-8.
func (c *Cell) UTF8() []byte {
	if utf8.Valid(c.Text) {
		return c.Text
	}
	text := make([]byte, 0, 2*len(c.Text))
	for _, b := range c.Text {
		text = utf8.AppendRune(text, charmap.Windows1252.DecodeByte(b))
	}
	return text
}

// ColumnLetters gives a worksheet's name for the column at a position from 0.
func ColumnLetters(column int) string { return worksheet.ColumnLetters(column) }

// CellName gives a worksheet's name for a cell, such as C5.
func CellName(column, line int) string { return ColumnLetters(column) + strconv.Itoa(line) }

// Status is the outcome for one row.
type Status string

// The outcomes, as the status column has them.
const (
	OK       Status = "ok"
	Warning  Status = "warning"
	Rejected Status = "error"
)

// Quantity says how a result column is written.
type Quantity uint8

// The quantities. Angles are given in degrees.
const (
	Label Quantity = iota
	Length
	Sigma
	Correlation
	Covariance
	Scale
	ArcSeconds
	Latitude
	Longitude
	SignedAngle
	// Azimuth repeats after 360 degrees, and Axis after 180.
	Azimuth
	Axis
	// Year is a decimal one.
	Year
)

// Column is a result column.
type Column struct {
	Name     string
	Quantity Quantity
}

// Value is one result: Text for a Label, otherwise Number.
type Value struct {
	Number float64
	Text   string
}

// Blank is the value of a result that is unknown.
var Blank = Value{Number: math.NaN()}

// Result holds what was computed for a row. Its last two values are the status and the note.
type Result struct {
	Status Status
	Values []Value
}

// Layout says where results go in the output.
type Layout struct {
	// Columns ends with the status and the note.
	Columns []Column
	// Places lists the output's columns when results replace some of the input's.
	// When it is nil, results follow the input's columns.
	Places []Place
	// IDColumns are the input's that name points, which must stay text.
	IDColumns []int
	// Geometry gives the positions in Columns of longitude, latitude and any ellipsoidal height.
	Geometry []int
	// Map is set for a format that draws the results, if they are points in one system.
	Map *Map
	// Captions say what the results are, for a format that has room for that.
	Captions []Caption
}

// Caption names the system and the units of the results from one position in Columns on.
type Caption struct {
	Column int
	Text   string
}

// Place is one column of the output: the input's or the results', by its position there.
type Place struct {
	IsResult bool
	Index    int
}
