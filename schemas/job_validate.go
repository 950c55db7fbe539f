package schemas

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// SettingError is a fault in one setting of a job, or in the flag of the same name.
type SettingError struct {
	Key string
	// Step counts from 1, and is 0 for a setting outside the steps.
	Step int
	Err  error
}

func (e *SettingError) Error() string { return e.Key + ": " + e.Err.Error() }

func (e *SettingError) Unwrap() error { return e.Err }

func setting(key string, err error) error {
	if err == nil {
		return nil
	}
	return &SettingError{Key: key, Err: err}
}

func require(key string, holds bool, format string, arguments ...any) error {
	if holds {
		return nil
	}
	return setting(key, fmt.Errorf(format, arguments...))
}

// oneOf accepts the empty value too: it stands for the default.
func oneOf[T ~string](value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	names := make([]string, len(allowed))
	for i, name := range allowed {
		names[i] = strconv.Quote(string(name))
	}
	return fmt.Errorf("%q is not one of %s", value, strings.Join(names, ", "))
}

// maxWorkers bounds the memory that batches in flight can take.
const maxWorkers = 256

// Validate checks what can be checked without opening a file or a coordinate system.
func (j *Job) Validate() error {
	own := j.Step
	own.Motion = Motion{}
	hasOwnMotion := func(s Step) bool { return s.Motion != Motion{} }
	err := cmp.Or(
		j.Options.Validate(),
		j.Motion.validate(),
		require("to_epoch", j.ToEpoch == 0 || !slices.ContainsFunc(j.Steps, hasOwnMotion), "give it for the job or for its steps, but not both"),
		require("steps", len(j.Steps) == 0 || reflect.ValueOf(own).IsZero(), "give either steps or the keys of one step, such as to, but not both"),
		require("from_ground", j.FromGround == "" || j.From != "", "it needs --from, the grid that the coordinates are scaled from"),
		require("accuracy", j.Accuracy >= 0 && j.Accuracy < math.Inf(1), "it must be a positive number of metres"),
		require("epoch", j.Epoch == 0 || j.Epoch >= FirstEpoch && j.Epoch <= LastEpoch, "it must be a decimal year, such as 2024.5"),
		require("cross_covariance", j.CrossCovariance == "" || j.OutCrossCovariance != "", "it needs --out-cross-covariance FILE for the result"),
		require("out_cross_covariance", j.OutCrossCovariance == "" || j.CrossCovariance != "" || j.Pairs != "",
			"it needs --pairs all, --pairs FILE or --cross-covariance FILE to list the pairs"),
		requirePairsOutput(j.Pairs, j.OutCrossCovariance),
		requireTolerance(j.Tolerance),
		require("tolerance", j.Tolerance == nil || j.Compare, "it has no effect without compare"),
	)
	if err != nil {
		return err
	}
	steps := j.AllSteps()
	var kept []string
	for i, step := range steps {
		err := cmp.Or(
			step.validate(),
			require("to", len(step.To) <= 1 || i == len(steps)-1, "only the last step can have several systems"),
			require("keep", step.Keep == "" || !slices.Contains(kept, step.Keep), "%q is used by an earlier step", step.Keep),
		)
		if fault := (*SettingError)(nil); errors.As(err, &fault) {
			fault.Step = min(i+1, len(j.Steps))
			return fault
		}
		kept = append(kept, step.Keep)
	}
	return nil
}

func requirePairsOutput(pairs, output string) error {
	return require("pairs", pairs == "" || output != "", "it needs --out-cross-covariance FILE, to write their covariance to")
}

func requireSigmas(key string, sigmas Numbers) error {
	areValid := !slices.ContainsFunc(sigmas, func(sigma float64) bool { return !(sigma >= 0 && sigma < 1e9) })
	return require(key, areValid && len(sigmas) != 1 && len(sigmas) <= 3, "give east, north and perhaps up, none negative, as in 0.01,0.01,0.02")
}

// The years that can be meant as an epoch.
const (
	FirstEpoch = 1800
	LastEpoch  = 2200
)

func (m *Motion) validate() error {
	const needsEpoch = "it needs --to-epoch YEAR, the epoch to move the points to"
	return cmp.Or(
		require("to_epoch", m.ToEpoch == 0 || m.ToEpoch >= FirstEpoch && m.ToEpoch <= LastEpoch, "it must be a decimal year, such as 2010"),
		require("velocity_grid", m.VelocityGrid == "" || m.ToEpoch != 0, needsEpoch),
		require("plate", m.Plate == "" || m.ToEpoch != 0, needsEpoch),
		require("plate", m.Plate == "" || m.VelocityGrid == "", "give a plate or a velocity grid, but not both"),
	)
}

func (s *Step) validate() error {
	ways := 0
	for _, given := range []bool{len(s.Via) > 0, s.Helmert != nil, s.Grid != "", s.Model != ""} {
		if given {
			ways++
		}
	}
	err := cmp.Or(
		s.Motion.validate(),
		require("to", len(s.To) > 0 || s.Model != "", "a target system is needed, such as EPSG:4326; find one with: trigpoint crs WORDS"),
		require("to_ground", s.ToGround == "" || len(s.To) == 1, "it needs one --to, the grid that the coordinates are scaled from"),
		require("to", ways <= 1, "a step takes only one of via, helmert, grid and model"),
		require("inverse", !s.Inverse || ways == 1 && len(s.Via) == 0, "it needs a helmert, a grid or a model to reverse"),
	)
	if err == nil && s.Helmert != nil {
		return setting("helmert", s.Helmert.validate())
	}
	return err
}

var lengthUnits = []Unit{Metre, Centimetre, Millimetre, Kilometre, Foot, USFoot, InternationalFoot}

// Validate checks each option's value.
func (o *Options) Validate() error {
	_, layoutErr := LayoutRoles(o.Layout)
	_, limitErr := o.RejectionLimit(0)
	checks := []error{
		setting("layout", layoutErr),
		setting("max_rejected", limitErr),
		setting("decimal_mark", oneOf(o.DecimalMark, ".", ",", "point", "dot", "comma")),
		setting("angles", oneOf(o.Angles, DecimalDegrees, PackedDMS, PackedDM, NMEA, Grads, Radians)),
		setting("out_angles", oneOf(o.OutAngles, DecimalDegrees, DMS, DM, PackedDMS)),
		setting("unit", oneOf(o.Unit, lengthUnits...)),
		setting("height_unit", oneOf(o.HeightUnit, lengthUnits...)),
		setting("sd_unit", oneOf(o.SDUnit, append(lengthUnits, ArcSecond)...)),
		setting("foot", oneOf(o.Foot, "us", "international")),
		setting("format", oneOf(o.Format, CSV, XLSX, GeoJSON, GeoPackage, KML, DXF)),
		require("no_header", !o.NoHeader || len(o.Columns) > 0 || o.Layout != "", "it needs --columns with positions, as in id=1,lat=2,lon=3, or --layout"),
		require("all_sheets", !o.AllSheets || len(o.SheetList()) == 0, "give it or the names of sheets, but not both"),
		require("header_row", o.HeaderRow >= 0, "it must be a row's number, from 1"),
		require("header_row", o.HeaderRow == 0 || !o.NoHeader, "it cannot go with --no-header"),
		require("last_row", o.LastRow == 0 || o.LastRow > max(o.HeaderRow, 0), "it must be the number of a row beneath the header"),
		requireSigmas("default_sd", o.DefaultSD),
		requireSigmas("extra_sd", o.ExtraSD),
		require("confidence", o.Confidence >= 0 && o.Confidence < 100 && o.Confidence != 1, "it must be a percentage below 100, such as 95"),
		require("decimals", o.Decimals == nil || *o.Decimals >= 0 && *o.Decimals <= 9, "it must be from 0 to 9"),
		require("workers", o.Workers >= 0 && o.Workers <= maxWorkers, "it must be from 1 to %d", maxWorkers),
	}
	checks = append(checks, setting(forKey, o.validateExceptions()))
	for _, group := range o.Add {
		checks = append(checks, setting("add", oneOf(group, AddCovariance, AddArcSeconds, AddFactors, AddMGRS, AddGridRef)))
	}
	for _, report := range o.Report {
		extension := strings.ToLower(filepath.Ext(report))
		checks = append(checks, require("report", extension == ".json" || extension == ".html", "%s must end in .json or .html", report))
	}
	return cmp.Or(checks...)
}

// RejectionLimit is the most rejected rows that a file of that many rows may have.
func (o *Options) RejectionLimit(rows int) (int, error) {
	if o.MaxRejected == "" {
		return rows, nil
	}
	text, isPercentage := strings.CutSuffix(strings.TrimSpace(o.MaxRejected), "%")
	limit, err := finiteNumber(text)
	switch {
	case err != nil || limit < 0 || isPercentage && limit > 100 || !isPercentage && limit != math.Trunc(limit):
		return 0, fmt.Errorf("%q is neither a count, such as 10, nor a percentage, such as 2%%", o.MaxRejected)
	case isPercentage:
		// The allowance keeps 29% of 100 from being 28.999999999999996.
		return int(limit*float64(rows)/100 + 1e-9), nil
	}
	return int(min(limit, float64(rows))), nil
}
