package cli

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// parsed is a flag whose text goes to a function.
type parsed struct {
	name string
	set  func(text string) error
}

func (p parsed) Set(text string) error { return p.set(text) }
func (p parsed) Type() string          { return p.name }
func (p parsed) String() string        { return "" }

func addReadingFlags(flags *pflag.FlagSet, o *schemas.Reading) {
	flags.Var(parsed{"ROLE=HEADER,...", o.Columns.Set}, "columns", "give roles their columns, by header, by position from 1, or by letter")
	flags.Var(parsed{"ROLE=WORDS,...", o.ReadAs.Set}, "read-as", "say how a role's values are given, whatever its header says: 0.1mm, 95%, west-positive, as-is, ...")
	flags.IntVar(&o.HeaderRow, "header-row", 0, "the header is in row `N`")
	flags.IntVar(&o.LastRow, "last-row", 0, "the table ends in row `N`; the rows beneath are kept and not converted")
	flags.StringVar(&o.Layout, "layout", "", "the `ORDER` of the columns of a file with no header, such as pnezd or penzd")
	flags.BoolVar(&o.NoHeader, "no-header", false, "the file has no header row; use --columns with positions")
	flags.StringVar(&o.Sheet, "sheet", "", "the `NAME` of the sheet or the layer that has the table")
	flags.StringVar(&o.Encoding, "encoding", "", "the `NAME` of an encoding other than UTF-8, UTF-16 or Windows-1252")
	flags.StringVar(&o.DecimalMark, "decimal-mark", "", "the decimal `MARK`, where the file does not show it: point or comma")
	flags.StringVar((*string)(&o.Angles), "angles", "", "the `FORM` of angles that are bare numbers: degrees, packed-dms, packed-dm, nmea, grads or radians")
	flags.BoolVar(&o.WestPositive, "west-positive", false, "longitudes are counted westward")
	flags.StringVar((*string)(&o.Unit), "unit", "", "the `UNIT` of lengths whose header names none, if not the system's: m, us-ft, int-ft, ...")
	flags.StringVar((*string)(&o.HeightUnit), "height-unit", "", "the `UNIT` of heights whose header names none")
	flags.StringVar(&o.Foot, "foot", "", "the `KIND` of foot that a bare ft means: us or international")
	flags.StringVar((*string)(&o.SDUnit), "sd-unit", "", "the `UNIT` of sigmas whose header names none: m, cm, mm, arcsec, ...")
	flags.Var(parsed{"E,N[,U]", o.DefaultSD.Set}, "default-sd", "sigmas for rows that have none")
	flags.Var(parsed{"E,N[,U]", o.ExtraSD.Set}, "extra-sd", "sigmas to add to every point's own, in quadrature")
	flags.BoolVar(&o.NoAreaCheck, "no-area-check", false, "do not warn or ask about points outside a system's area of use")
	flags.StringArrayVar((*[]string)(&o.For), "for", nil, "one of these settings for one file or sheet only, as `NAME:KEY=VALUE` (repeatable)")
}

// allowSheets makes the reading flags those of a command that can take several sheets.
func allowSheets(flags *pflag.FlagSet, o *schemas.Reading) {
	sheet := flags.Lookup("sheet")
	sheet.Usage += " (repeatable)"
	sheet.Value = parsed{"NAME", func(name string) error {
		if o.Sheets = append(o.SheetList(), name); len(o.Sheets) == 1 {
			o.Sheet, o.Sheets = name, nil
		} else {
			o.Sheet = ""
		}
		return nil
	}}
	flags.BoolVar(&o.AllSheets, "all-sheets", false, "take every visible sheet that has such a table")
}

func addWritingFlags(flags *pflag.FlagSet, o *schemas.Writing) {
	flags.StringVar((*string)(&o.Format), "format", "", "the output's `FORMAT`, where its name does not say: csv, xlsx, gpkg, geojson, kml or dxf")
	flags.StringVar(&o.Prefix, "prefix", "", "the `TEXT` that starts each result column's name (default out_)")
	flags.Float64Var(&o.Confidence, "confidence", 0, "the `PERCENT` level of error ellipses (default 95)")
	addDecimalsFlag(flags, o)
	flags.StringVar((*string)(&o.OutAngles), "out-angles", "", "the `FORM` in which angles are written: degrees, dms, dm or packed-dms")
	flags.BoolVar(&o.Verbatim, "verbatim", false, "put no apostrophe before CSV text that a spreadsheet would run")
}

func addDecimalsFlag(flags *pflag.FlagSet, o *schemas.Writing) {
	flags.Var(parsed{"N", func(text string) error {
		decimals, err := strconv.Atoi(text)
		o.Decimals = &decimals
		return err
	}}, "decimals", "decimals of lengths (default 4); the others move with it")
}

func addWorkersFlag(flags *pflag.FlagSet, o *schemas.Options) {
	flags.IntVar(&o.Workers, "workers", 0, "use `N` workers (default: all cores)")
}

func addReportFlags(flags *pflag.FlagSet, o *schemas.Options) {
	flags.StringArrayVar((*[]string)(&o.Report), "report", nil, "write a report to a .json or .html `FILE` (repeatable)")
	flags.BoolVarP(&o.Quiet, "quiet", "q", false, "show only failures, rejections and warnings about a whole file")
	flags.BoolVar(&o.Strict, "strict", false, "exit with 3 for warnings too")
}

func addRunningFlags(flags *pflag.FlagSet, o *schemas.Options) {
	flags.StringVarP(&o.Output, "output", "o", "", "the output's `PATH`: a file, a folder, or - (default NAME.out.EXT beside the input)")
	addReportFlags(flags, o)
	flags.BoolVar(&o.DryRun, "dry-run", false, "show how the file is understood and its first results, and write nothing")
	flags.StringVar(&o.MaxRejected, "max-rejected", "", "fail a file with more rejected rows than this `LIMIT`, such as 10 or 2%")
	addWorkersFlag(flags, o)
}

func addCompareFlag(flags *pflag.FlagSet, job *schemas.Job) {
	flags.BoolVar(&job.Compare, "compare", false, "say which points were added, removed or moved since the last output")
	addToleranceFlag(flags, &job.Tolerance)
}

func addGridDirFlag(flags *pflag.FlagSet, dirs *schemas.List) {
	flags.StringArrayVar((*[]string)(dirs), "grid-dir", nil, "look for grid files in this `FOLDER` first (repeatable)")
}

// addDatumFlags adds those that say how a step gets to its target.
func addDatumFlags(flags *pflag.FlagSet, job *schemas.Job) {
	flags.StringSliceVar((*[]string)(&job.Via), "via", nil, "use this `EPSG:CODE` transformation (repeatable, in order of preference)")
	flags.Float64Var(&job.Accuracy, "accuracy", 0, "permit the best available transformation stated to be at least this good, in `METRES`")
	addGridDirFlag(flags, &job.GridDir)
	flags.Var(parsed{"KEY=VALUE,...", func(text string) error {
		if job.Helmert == nil {
			job.Helmert = new(schemas.Helmert)
		}
		return job.Helmert.Set(text)
	}}, "helmert", "change datum by these parameters: tx ty tz (m), rx ry rz (arc-seconds), s (ppm), convention, sd_tx, ...")
	flags.StringVar(&job.Grid, "grid", "", "change datum by this NTv2 or GeoTIFF `FILE`")
	flags.StringVar(&job.Model, "model", "", "apply the model `FILE` that trigpoint fit made")
	flags.BoolVar(&job.Inverse, "inverse", false, "run the Helmert transformation, the grid or the model backward")
	flags.Float64Var(&job.Epoch, "epoch", 0, "the decimal `YEAR` of coordinates that have no epoch column")
}

func addSystemFlags(flags *pflag.FlagSet, job *schemas.Job) {
	flags.StringVar(&job.From, "from", "", "the input's `CRS`, unless it has a crs column or is a GeoPackage")
	flags.StringArrayVar((*[]string)(&job.To), "to", nil, "the target `CRS`; if repeated, each point goes to the first whose area holds it")
	flags.StringVar((*string)(&job.FromGround), "from-ground", "",
		"the input has ground coordinates, by this `FACTOR`: combined=K (grid over ground) or surface=K (its inverse), with any origin e0, n0 and offsets de, dn")
	flags.StringVar((*string)(&job.ToGround), "to-ground", "", "give ground coordinates, by this `FACTOR`, as for --from-ground")
}

// addStepFlags adds those for the datum, the heights and the epoch.
func addStepFlags(flags *pflag.FlagSet, job *schemas.Job) {
	addDatumFlags(flags, job)
	flags.StringVar(&job.Geoid, "geoid", "", "change heights by this GTX or GeoTIFF `FILE`: a geoid, or offsets between two vertical datums")
	flags.Float64Var(&job.ToEpoch, "to-epoch", 0, "move the points to this decimal `YEAR`, by their own velocities, a grid or a plate")
	flags.StringVar(&job.VelocityGrid, "velocity-grid", "", "the GeoTIFF `FILE` of velocities for --to-epoch (default: the datum's own, if it has one)")
	flags.StringVar(&job.Plate, "plate", "", "the `NAME` of the plate whose motion serves for --to-epoch: NOAM, EURA, AUST, ...")
}

var flagChoices = map[string]string{
	"plate":  strings.Join(route.Plates(), " "),
	"angles": "degrees packed-dms packed-dm nmea grads radians", "out-angles": "degrees dms dm packed-dms", "format": "csv xlsx gpkg geojson kml dxf",
	"add": "covariance arcsec factors mgrs grid-ref", "decimal-mark": "point comma", "foot": "us international", "layout": "pnezd penzd pnez penz",
	"unit": "m us-ft int-ft", "height-unit": "m us-ft int-ft", "sd-unit": "m cm mm arcsec", "heights": "shift tilt", "observed": "terrain ellipsoid grid",
}

// addCompletions offers the values of flags that have a few, and the registry's systems.
func addCompletions(command *cobra.Command) {
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		var complete cobra.CompletionFunc
		if choices := flagChoices[flag.Name]; choices != "" {
			complete = cobra.FixedCompletions(strings.Fields(choices), cobra.ShellCompDirectiveNoFileComp)
		} else if strings.Contains(flag.Usage, "`CRS`") {
			complete = completeSystem
		}
		if complete != nil {
			// It fails only for a flag that is unknown or has a completion already.
			_ = command.RegisterFlagCompletionFunc(flag.Name, complete)
		}
	})
}

func completeSystem(_ *cobra.Command, _ []string, typed string) (matches []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, entry := range crs.Search() {
		if strings.HasPrefix(strings.ToUpper(entry.ID), strings.ToUpper(typed)) && !entry.Deprecated && entry.UnsupportedMethod == "" {
			matches = append(matches, cobra.CompletionWithDesc(entry.ID, entry.Name))
		}
	}
	if matches == nil {
		return []cobra.Completion{"prj", "wkt"}, cobra.ShellCompDirectiveFilterFileExt
	}
	return matches, cobra.ShellCompDirectiveNoFileComp
}
