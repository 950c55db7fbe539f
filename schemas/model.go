package schemas

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"slices"
)

// The versions of the model format. This program reads both, and writes the second, which adds the Distortion and the Heights.
const (
	ModelVersion       = 1
	LatestModelVersion = 2
)

// maxModelBytes holds about 200,000 common points.
const maxModelBytes = 48 << 20

// FitMethod is a kind of fitted transformation.
type FitMethod string

// The methods. The first two work on the plane, and the rest on geocentric coordinates.
const (
	Conformal       FitMethod = "conformal"
	Affine          FitMethod = "affine"
	Helmert3        FitMethod = "helmert3"
	Helmert7        FitMethod = "helmert7"
	InverseDistance FitMethod = "idw"
)

// IsPlanar reports a method that works on eastings and northings.
func (m FitMethod) IsPlanar() bool { return m == Conformal || m == Affine }

func (m FitMethod) validate() error {
	return oneOf(cmp.Or(m, "?"), Conformal, Affine, Helmert3, Helmert7, InverseDistance)
}

// Model is a fitted transformation as it is stored. schemas/model.schema.json describes it. Lengths are metres.
type Model struct {
	Version int       `json:"version"`
	Program string    `json:"program"`
	Method  FitMethod `json:"method"`
	From    string    `json:"from"`
	To      string    `json:"to"`
	// FromUnit and ToUnit are those of a local system's columns, if they were not metres.
	FromUnit Unit `json:"from_unit,omitempty"`
	ToUnit   Unit `json:"to_unit,omitempty"`
	// UsesHeights reports a geocentric fit whose points had heights.
	UsesHeights bool `json:"uses_heights,omitempty"`

	// Centre and Radius scale a planar model's argument.
	Centre []float64 `json:"centre,omitempty"`
	Radius float64   `json:"radius,omitempty"`
	// Parameters are a planar model's coefficients, each as its real and its imaginary
	// part; or tx ty tz rx ry rz s, by the position vector convention. Weighted shifts have none.
	Parameters []float64 `json:"parameters,omitempty"`
	// Errors are independent one-sigma errors of the parameters, whose squares sum to
	// their covariance; for weighted shifts, one list of sigmas east, north and up. With none, the accuracy is unknown.
	Errors [][]float64 `json:"errors,omitempty"`
	// Distortion, where there is one, takes the place of Errors when the model is applied.
	Distortion *Distortion `json:"distortion,omitempty"`

	// Heights is set where a planar model changes them.
	Heights *HeightModel `json:"heights,omitempty"`

	Quality FitQuality   `json:"quality"`
	Points  []ModelPoint `json:"points"`
}

// Distortion is what the residuals show of the truth that a model lacks. Its errors
// are lists like the model's own; for weighted shifts, they are of a geocentric translation.
type Distortion struct {
	// Horizontal is zero in a fit of heights.
	Horizontal Scatter  `json:"horizontal,omitzero"`
	Vertical   *Scatter `json:"vertical,omitempty"`
	// GivenErrors are those that the common points' own covariance causes.
	GivenErrors [][]float64 `json:"given_errors,omitempty"`
	// Reach is the distance at which the correlation between two points' distortions has fallen to 1/e.
	Reach float64 `json:"reach"`
}

// Scatter is that of the residuals along the two level axes, or along the vertical.
type Scatter struct {
	// Observed is the sigma of one coordinate, and Given the part of it that the points' own sigmas explain.
	Observed float64 `json:"observed"`
	Given    float64 `json:"given"`
	Freedom  float64 `json:"degrees_of_freedom"`
	// Errors are those that one metre of distortion at the common points causes.
	Errors [][]float64 `json:"errors,omitempty"`
}

func (d *Distortion) validate(errorLength int) error {
	if d == nil {
		return nil
	}
	isSound := d.Reach > 0
	lists := d.GivenErrors
	scatters := []*Scatter{&d.Horizontal, d.Vertical}
	if d.Vertical != nil && reflect.ValueOf(d.Horizontal).IsZero() {
		scatters = scatters[1:]
	}
	for _, s := range scatters {
		if s != nil {
			isSound = isSound && min(s.Observed, s.Given) >= 0 && s.Freedom >= 1 && !isTooLarge(max(s.Observed, s.Given)) && s.Freedom < 1e9
			lists = slices.Concat(lists, s.Errors)
		}
	}
	isFaulty := func(list []float64) bool { return len(list) != errorLength || slices.ContainsFunc(list, isTooLarge) }
	return require("distortion", isSound && len(lists) <= 3*errorLength && !slices.ContainsFunc(lists, isFaulty), "its figures are not those of a fit")
}

func isTooLarge(value float64) bool { return math.Abs(value) > 1e30 }

// ModelPoint is a common point: easting, northing and 0, or X, Y and Z.
type ModelPoint struct {
	ID   string     `json:"id"`
	From [3]float64 `json:"from"`
	To   [3]float64 `json:"to"`
}

// FitQuality says whether to trust a fit. A figure that is unknown is left out.
type FitQuality struct {
	Points     int  `json:"points"`
	Redundancy int  `json:"redundancy"`
	Weighted   bool `json:"weighted"`
	// RMS and LeaveOneOutRMS are of the lengths of the misfits, in metres.
	RMS            *float64   `json:"rms,omitempty"`
	LeaveOneOutRMS *float64   `json:"leave_one_out_rms,omitempty"`
	VarianceFactor *float64   `json:"variance_factor,omitempty"`
	Estimates      []Estimate `json:"estimates,omitempty"`
	Outliers       []string   `json:"outliers,omitempty"`
	Excluded       []string   `json:"excluded,omitempty"`
}

// Estimate is a fitted quantity with its standard deviation.
type Estimate struct {
	Parameter
	Sigma *float64 `json:"sigma,omitempty"`
}

// LoadModel reads and validates a model file.
func LoadModel(path string) (*Model, error) {
	text, err := ReadLimited(path, maxModelBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the model %s does not exist; check its name, or make it with trigpoint fit", path)
	} else if err != nil {
		return nil, err
	}
	model, err := ParseModel(text)
	if err != nil {
		return nil, fmt.Errorf("the model %s cannot be used: %w", path, err)
	}
	return model, nil
}

// ParseModel reads and validates a model.
func ParseModel(text []byte) (*Model, error) {
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	var header struct {
		Version int `json:"version"`
	}
	if err := json.Unmarshal(text, &header); err != nil || header.Version == 0 {
		return nil, errors.New("it is not a model file, or is damaged; make it again with trigpoint fit")
	} else if header.Version < ModelVersion || header.Version > LatestModelVersion {
		return nil, fmt.Errorf("model version %d is not one that this program reads (up to %d); a newer Trigpoint may", header.Version, LatestModelVersion)
	}
	model, decoder := new(Model), json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	// Empty objects would cost twenty times their size in memory.
	if len(text) > maxModelBytes || bytes.Count(text, []byte(",")) > maxModelBytes/24 {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB, or has more entries than would fill that", maxModelBytes>>20)
	}
	if err := cmp.Or(decoder.Decode(model), model.validate()); err != nil {
		return nil, fmt.Errorf("%w; make it again with trigpoint fit", err)
	}
	return model, nil
}

func (m *Model) validate() error {
	count := len(m.Parameters)
	counts := map[FitMethod][]int{Conformal: {4, 6, 8, 10, 12, 14}, Affine: {6}, Helmert3: {7}, Helmert7: {7}, InverseDistance: {0}}
	errorLength, mostErrors := count, count
	if m.Method == InverseDistance {
		errorLength, mostErrors = 3, 1
	}
	numbers := slices.Concat(m.Centre, m.Parameters, slices.Concat(m.Errors...))
	for _, point := range m.Points {
		numbers = append(append(numbers, point.From[:]...), point.To[:]...)
	}
	return cmp.Or(
		setting("method", m.Method.validate()),
		require("from", m.From != "" && m.To != "", "both systems must be named"),
		require("parameters", slices.Contains(counts[m.Method], count), "%d are too many or too few for %s", count, m.Method),
		require("centre", !m.Method.IsPlanar() || len(m.Centre) == 2 && m.Radius > 0, "a planar model needs a centre and a radius"),
		require("errors", len(m.Errors) <= mostErrors && !slices.ContainsFunc(m.Errors, func(list []float64) bool { return len(list) != errorLength }), "they do not match the parameters"),
		require("points", len(m.Points) > 0, "there are none"),
		require("parameters", !slices.ContainsFunc(numbers, isTooLarge), "a number is too large"),
		m.Distortion.validate(errorLength),
		require("heights", m.Heights == nil || m.Method.IsPlanar(), "only a planar model has them"),
		m.Heights.validate(),
	)
}

// FitJob asks for a model. Its keys are the command's long flags; Output is the model's file.
type FitJob struct {
	Options
	Method     FitMethod    `json:"method"`
	Degree     int          `json:"degree,omitempty"`
	Heights    HeightMethod `json:"heights,omitempty"`
	From       string       `json:"from,omitempty"`
	To         string       `json:"to,omitempty"`
	Exclude    List         `json:"exclude,omitempty"`
	Residuals  string       `json:"residuals,omitempty"`
	CheckLines string       `json:"check_lines,omitempty"`
	// CrossCovariance is a table of that between the common points, on the side that CrossCovarianceSide names: from or to.
	CrossCovariance     string `json:"cross_covariance,omitempty"`
	CrossCovarianceSide Role   `json:"cross_covariance_side,omitempty"`
}

// Validate checks what can be checked without opening a file or a coordinate system.
func (j *FitJob) Validate() error {
	return cmp.Or(
		j.Options.Validate(),
		require("method", j.Method != "", "choose conformal, affine, helmert3, helmert7 or idw"),
		setting("method", j.Method.validate()),
		require("input", len(j.Input) == 1, "a fit takes one file of common points"),
		require("degree", j.Degree >= 0 && j.Degree <= 6, "it must be from 1 to 6"),
		require("degree", j.Degree == 0 || j.Method == Conformal, "only a conformal fit has one"),
		setting("heights", oneOf(j.Heights, HeightShift, HeightTilt)),
		require("heights", j.Heights == "" || j.Method.IsPlanar(), "it goes with conformal or affine; %s takes ellipsoidal heights by itself", j.Method),
		require("from", j.Method.IsPlanar() || j.From != "" && j.To != "", "%s works on geocentric coordinates, so it needs both --from and --to", j.Method),
		setting("cross_covariance_side", oneOf(j.CrossCovarianceSide, RoleFrom, RoleTo)),
		require("cross_covariance_side", j.CrossCovarianceSide == "" || j.CrossCovariance != "", "it needs --cross-covariance FILE"),
		require("check_lines", j.CheckLines == "" || !j.Method.IsPlanar(), "it compares two datums, so it needs helmert3, helmert7 or idw"),
	)
}

// CornersJob asks how far a conversion moves the corners of map sheets. Its Job has one step, and no input.
type CornersJob struct {
	Job
	// BBox is west, south, east and north in degrees, and Interval the sheets' size in minutes.
	BBox     Numbers `json:"bbox"`
	Interval float64 `json:"interval"`
	// Scale is the denominator of the map's.
	Scale float64 `json:"scale"`
}

// Validate checks what can be checked without opening a file or a coordinate system.
func (j *CornersJob) Validate() error {
	box := j.BBox
	return cmp.Or(
		require("bbox", len(box) == 4 && box[1] <= box[3] && box[1] >= -90 && box[3] <= 90 && math.Abs(box[0]) <= 180 && math.Abs(box[2]) <= 180,
			"give west,south,east,north in degrees, with longitudes positive east, as in -67,45,-66,46"),
		require("interval", j.Interval > 0 && j.Interval <= 360*60, "give the spacing of the corners in minutes, such as 7.5"),
		require("scale", j.Scale >= 1 && j.Scale < 1e12, "give the map's scale, such as 24000 for 1:24,000"),
		require("from", j.From != "" || j.Model != "", "give --model FILE, or --from and --to"),
		j.Job.Validate(),
	)
}
