package schemas

// JobVersion is the version of the job format that this program writes and reads.
const JobVersion = 1

// Job is a conversion: what to read, the steps to take, and what to write. Its
// keys are the command line's long flags. schemas/job.schema.json describes each.
type Job struct {
	Version int `json:"version" yaml:"version"`
	Options `yaml:",inline"`

	From string `json:"from,omitempty" yaml:"from"`
	// Step is the one step of a job that has no Steps.
	Step  `yaml:",inline"`
	Steps []Step `json:"steps,omitempty" yaml:"steps"`

	Routing `yaml:",inline"`
	Epoch   float64 `json:"epoch,omitempty" yaml:"epoch"`
	Replace bool    `json:"replace,omitempty" yaml:"replace"`

	CrossCovariance    string `json:"cross_covariance,omitempty" yaml:"cross_covariance"`
	OutCrossCovariance string `json:"out_cross_covariance,omitempty" yaml:"out_cross_covariance"`
	SkipUnchanged      bool   `json:"skip_unchanged,omitempty" yaml:"skip_unchanged"`

	// Path is the job's own file, if it has one.
	Path string `json:"-" yaml:"-"`
}

// Step leads to a system, and may say how to get there.
type Step struct {
	// To lists several systems when each point goes to the first whose area holds it.
	To      List     `json:"to,omitempty" yaml:"to"`
	Via     List     `json:"via,omitempty" yaml:"via"`
	Helmert *Helmert `json:"helmert,omitempty" yaml:"helmert"`
	Grid    string   `json:"grid,omitempty" yaml:"grid"`
	Geoid   string   `json:"geoid,omitempty" yaml:"geoid"`
	Model   string   `json:"model,omitempty" yaml:"model"`
	// Inverse runs the Helmert transformation, the grid or the model backward.
	Inverse bool `json:"inverse,omitempty" yaml:"inverse"`
	// Keep is a prefix under which this step's results are written too.
	Keep string `json:"keep,omitempty" yaml:"keep"`
}

// Routing governs the choice of datum transformations.
type Routing struct {
	GridDir        List    `json:"grid_dir,omitempty" yaml:"grid_dir"`
	Accuracy       float64 `json:"accuracy,omitempty" yaml:"accuracy"`
	InputErrorOnly bool    `json:"input_error_only,omitempty" yaml:"input_error_only"`
}

// Options are common to every command that reads a table and writes one.
type Options struct {
	Input   List   `json:"input,omitempty" yaml:"input"`
	Output  string `json:"output,omitempty" yaml:"output"`
	Reading `yaml:",inline"`
	Writing `yaml:",inline"`

	Report      List   `json:"report,omitempty" yaml:"report"`
	MaxRejected string `json:"max_rejected,omitempty" yaml:"max_rejected"`
	Workers     int    `json:"workers,omitempty" yaml:"workers"`
	Strict      bool   `json:"strict,omitempty" yaml:"strict"`
	Quiet       bool   `json:"quiet,omitempty" yaml:"quiet"`
	DryRun      bool   `json:"dry_run,omitempty" yaml:"dry_run"`
}

// Reading settles what a file does not say about itself.
type Reading struct {
	Columns      ColumnMap `json:"columns,omitempty" yaml:"columns"`
	Layout       string    `json:"layout,omitempty" yaml:"layout"`
	NoHeader     bool      `json:"no_header,omitempty" yaml:"no_header"`
	Sheet        string    `json:"sheet,omitempty" yaml:"sheet"`
	Encoding     string    `json:"encoding,omitempty" yaml:"encoding"`
	DecimalMark  string    `json:"decimal_mark,omitempty" yaml:"decimal_mark"`
	Angles       AngleForm `json:"angles,omitempty" yaml:"angles"`
	WestPositive bool      `json:"west_positive,omitempty" yaml:"west_positive"`
	Unit         Unit      `json:"unit,omitempty" yaml:"unit"`
	HeightUnit   Unit      `json:"height_unit,omitempty" yaml:"height_unit"`
	Foot         string    `json:"foot,omitempty" yaml:"foot"`
	SDUnit       Unit      `json:"sd_unit,omitempty" yaml:"sd_unit"`
	DefaultSD    Numbers   `json:"default_sd,omitempty" yaml:"default_sd"`
	NoAreaCheck  bool      `json:"no_area_check,omitempty" yaml:"no_area_check"`
}

// Writing shapes the results.
type Writing struct {
	Format     Format    `json:"format,omitempty" yaml:"format"`
	Prefix     string    `json:"prefix,omitempty" yaml:"prefix"`
	Add        List      `json:"add,omitempty" yaml:"add"`
	Confidence float64   `json:"confidence,omitempty" yaml:"confidence"`
	Decimals   *int      `json:"decimals,omitempty" yaml:"decimals"`
	OutAngles  AngleForm `json:"out_angles,omitempty" yaml:"out_angles"`
	Verbatim   bool      `json:"verbatim,omitempty" yaml:"verbatim"`
}

// AngleForm is a way of writing an angle.
type AngleForm string

// The forms. A packed angle is DD.MMSSsss or DD.MMmmm.
const (
	DecimalDegrees AngleForm = "degrees"
	DMS            AngleForm = "dms"
	DM             AngleForm = "dm"
	PackedDMS      AngleForm = "packed-dms"
	PackedDM       AngleForm = "packed-dm"
	Grads          AngleForm = "grads"
	Radians        AngleForm = "radians"
)

// Format is a kind of output file.
type Format string

// The formats.
const (
	CSV     Format = "csv"
	XLSX    Format = "xlsx"
	GeoJSON Format = "geojson"
)

// The groups of results that Writing.Add may name.
const (
	AddCovariance = "covariance"
	AddArcSeconds = "arcsec"
	AddFactors    = "factors"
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
