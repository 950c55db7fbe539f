package schemas

// JobVersion is the version of the job format that this program writes and reads.
const JobVersion = 1

// Job is a conversion: what to read, the steps to take, and what to write. Its
// keys are the command line's long flags. schemas/job.schema.json describes each.
type Job struct {
	Version int `json:"version" yaml:"version"`
	Options `yaml:",inline"`

	From string `json:"from,omitempty" yaml:"from,omitempty"`
	// FromGround says that the input has ground coordinates, scaled from those of From.
	FromGround Ground `json:"from_ground,omitempty" yaml:"from_ground,omitempty"`
	// Step is the one step of a job that has no Steps.
	Step  `yaml:",inline"`
	Steps []Step `json:"steps,omitempty" yaml:"steps,omitempty"`

	Routing `yaml:",inline"`
	Epoch   float64 `json:"epoch,omitempty" yaml:"epoch,omitempty"`
	Replace bool    `json:"replace,omitempty" yaml:"replace,omitempty"`

	CrossCovariance    string `json:"cross_covariance,omitempty" yaml:"cross_covariance,omitempty"`
	OutCrossCovariance string `json:"out_cross_covariance,omitempty" yaml:"out_cross_covariance,omitempty"`
	// Pairs is a table of those that OutCrossCovariance is to have, or AllPairs.
	Pairs         string `json:"pairs,omitempty" yaml:"pairs,omitempty"`
	SkipUnchanged bool   `json:"skip_unchanged,omitempty" yaml:"skip_unchanged,omitempty"`
	// Compare reports which points were added, removed or moved since the last output.
	Compare bool `json:"compare,omitempty" yaml:"compare,omitempty"`
	// Tolerance is as in a CompareJob.
	Tolerance *float64 `json:"tolerance,omitempty" yaml:"tolerance,omitempty"`

	// Path is the job's own file, if it has one.
	Path string `json:"-" yaml:"-"`
}

// AllPairs stands for every two points, in place of a table of pairs.
const AllPairs = "all"

// Step leads to a system, and may say how to get there.
type Step struct {
	// To lists several systems when each point goes to the first whose area holds it.
	To       List     `json:"to,omitempty" yaml:"to,omitempty"`
	ToGround Ground   `json:"to_ground,omitempty" yaml:"to_ground,omitempty"`
	Via      List     `json:"via,omitempty" yaml:"via,omitempty"`
	Helmert  *Helmert `json:"helmert,omitempty" yaml:"helmert,omitempty"`
	Grid     string   `json:"grid,omitempty" yaml:"grid,omitempty"`
	Geoid    string   `json:"geoid,omitempty" yaml:"geoid,omitempty"`
	Model    string   `json:"model,omitempty" yaml:"model,omitempty"`
	// Inverse runs the Helmert transformation, the grid or the model backward.
	Inverse bool `json:"inverse,omitempty" yaml:"inverse,omitempty"`
	// Motion may also stand beside a job's Steps, and then goes with the first that has the frame of its velocities.
	Motion `yaml:",inline"`
	// Keep is a prefix under which this step's results are written too.
	Keep string `json:"keep,omitempty" yaml:"keep,omitempty"`
}

// Motion takes points to another epoch: by their own velocities if they have any, and otherwise by a grid or a plate.
type Motion struct {
	ToEpoch      float64 `json:"to_epoch,omitempty" yaml:"to_epoch,omitempty"`
	VelocityGrid string  `json:"velocity_grid,omitempty" yaml:"velocity_grid,omitempty"`
	Plate        string  `json:"plate,omitempty" yaml:"plate,omitempty"`
}

// Routing governs the choice of datum transformations.
type Routing struct {
	GridDir        List    `json:"grid_dir,omitempty" yaml:"grid_dir,omitempty"`
	Accuracy       float64 `json:"accuracy,omitempty" yaml:"accuracy,omitempty"`
	InputErrorOnly bool    `json:"input_error_only,omitempty" yaml:"input_error_only,omitempty"`
}

// Options are common to every command that reads a table and writes one.
type Options struct {
	Input   List   `json:"input,omitempty" yaml:"input,omitempty"`
	Output  string `json:"output,omitempty" yaml:"output,omitempty"`
	Reading `yaml:",inline"`
	Writing `yaml:",inline"`

	Report      List   `json:"report,omitempty" yaml:"report,omitempty"`
	MaxRejected string `json:"max_rejected,omitempty" yaml:"max_rejected,omitempty"`
	Workers     int    `json:"workers,omitempty" yaml:"workers,omitempty"`
	Strict      bool   `json:"strict,omitempty" yaml:"strict,omitempty"`
	Quiet       bool   `json:"quiet,omitempty" yaml:"quiet,omitempty"`
	DryRun      bool   `json:"dry_run,omitempty" yaml:"dry_run,omitempty"`
}

// Reading settles what a file does not say about itself.
type Reading struct {
	Columns      ColumnMap  `json:"columns,omitempty" yaml:"columns,omitempty"`
	ReadAs       Statements `json:"read_as,omitempty" yaml:"read_as,omitempty"`
	HeaderRow    int        `json:"header_row,omitempty" yaml:"header_row,omitempty"`
	LastRow      int        `json:"last_row,omitempty" yaml:"last_row,omitempty"`
	Layout       string     `json:"layout,omitempty" yaml:"layout,omitempty"`
	NoHeader     bool       `json:"no_header,omitempty" yaml:"no_header,omitempty"`
	Sheet        string     `json:"sheet,omitempty" yaml:"sheet,omitempty"`
	Encoding     string     `json:"encoding,omitempty" yaml:"encoding,omitempty"`
	DecimalMark  string     `json:"decimal_mark,omitempty" yaml:"decimal_mark,omitempty"`
	Angles       AngleForm  `json:"angles,omitempty" yaml:"angles,omitempty"`
	WestPositive bool       `json:"west_positive,omitempty" yaml:"west_positive,omitempty"`
	Unit         Unit       `json:"unit,omitempty" yaml:"unit,omitempty"`
	HeightUnit   Unit       `json:"height_unit,omitempty" yaml:"height_unit,omitempty"`
	Foot         string     `json:"foot,omitempty" yaml:"foot,omitempty"`
	SDUnit       Unit       `json:"sd_unit,omitempty" yaml:"sd_unit,omitempty"`
	DefaultSD    Numbers    `json:"default_sd,omitempty" yaml:"default_sd,omitempty"`
	ExtraSD      Numbers    `json:"extra_sd,omitempty" yaml:"extra_sd,omitempty"`
	NoAreaCheck  bool       `json:"no_area_check,omitempty" yaml:"no_area_check,omitempty"`

	// Sheets stands in for Sheet where there are several. A job may also give that key a list.
	Sheets    List `json:"sheets,omitempty" yaml:"sheets,omitempty"`
	AllSheets bool `json:"all_sheets,omitempty" yaml:"all_sheets,omitempty"`
	// For has the settings that hold for some files or sheets only. Of applies them.
	For Exceptions `json:"for,omitempty" yaml:"for,omitempty"`
	// SheetIsHint lets a workbook that lacks the named sheets be read as if none were named.
	SheetIsHint bool `json:"-" yaml:"-"`
}

// SheetList returns the sheets that are named, whichever way they were given.
func (r *Reading) SheetList() List {
	if r.Sheet != "" {
		return append(List{r.Sheet}, r.Sheets...)
	}
	return r.Sheets
}

// Writing shapes the results.
type Writing struct {
	Format     Format    `json:"format,omitempty" yaml:"format,omitempty"`
	Prefix     string    `json:"prefix,omitempty" yaml:"prefix,omitempty"`
	Add        List      `json:"add,omitempty" yaml:"add,omitempty"`
	Confidence float64   `json:"confidence,omitempty" yaml:"confidence,omitempty"`
	Decimals   *int      `json:"decimals,omitempty" yaml:"decimals,omitempty"`
	OutAngles  AngleForm `json:"out_angles,omitempty" yaml:"out_angles,omitempty"`
	Verbatim   bool      `json:"verbatim,omitempty" yaml:"verbatim,omitempty"`
}

// AngleForm is a way of writing an angle.
type AngleForm string

// The forms. A packed angle is DD.MMSSsss or DD.MMmmm, and NMEA's is DDMM.mmm.
const (
	DecimalDegrees AngleForm = "degrees"
	DMS            AngleForm = "dms"
	DM             AngleForm = "dm"
	PackedDMS      AngleForm = "packed-dms"
	PackedDM       AngleForm = "packed-dm"
	NMEA           AngleForm = "nmea"
	Grads          AngleForm = "grads"
	Radians        AngleForm = "radians"
)

// Format is a kind of output file.
type Format string

// The formats.
const (
	CSV        Format = "csv"
	XLSX       Format = "xlsx"
	GeoJSON    Format = "geojson"
	GeoPackage Format = "gpkg"
	KML        Format = "kml"
	DXF        Format = "dxf"
)

// The groups of results that Writing.Add may name.
const (
	AddCovariance = "covariance"
	AddArcSeconds = "arcsec"
	AddFactors    = "factors"
	AddMGRS       = "mgrs"
	AddGridRef    = "grid-ref"
)

// AllSteps returns the job's steps, whichever way they were given.
func (j *Job) AllSteps() []Step {
	if len(j.Steps) > 0 {
		return j.Steps
	}
	return []Step{j.Step}
}

// Probability is the confidence level of error ellipses, as a fraction.
func (w *Writing) Probability() float64 {
	switch {
	case w.Confidence == 0:
		return 0.95
	case w.Confidence < 1:
		return w.Confidence
	}
	return w.Confidence / 100
}
