package cli

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) convertCommand() *cobra.Command {
	job := &schemas.Job{Version: schemas.JobVersion}
	command := &cobra.Command{
		Use:   "convert INPUT... --from CRS --to CRS",
		Short: "Convert point files to another coordinate system",
		Long: `Convert CSV, XLSX, GeoPackage or SINEX point files. Every row and cell is kept, and the results are appended.

An INPUT is a file, a folder, a pattern, or - for standard input. A CRS is an EPSG code
(EPSG:27700, or EPSG:27700+5701 with heights), a registry name, a .prj file, WKT,
ESRI:102685, a PROJ string, "local", or one of NB1977, PEI1977, NS1977-4, NS1977-5 and OSGRS80.`,
		Example: `  trigpoint convert points.csv --from EPSG:4326 --to EPSG:32620
  trigpoint convert control.xlsx --from EPSG:2200 --to EPSG:2953 --grid-dir grids --add factors
  trigpoint convert old.csv --from NB1977 --to EPSG:4269 --helmert tx=-22,ty=157,tz=176 -o new.xlsx
  trigpoint convert survey.txt --layout pnezd --from EPSG:2263 --to EPSG:4269 --dry-run`,
		Args: needs(1, math.MaxInt, "one or more input files"),
		RunE: func(command *cobra.Command, inputs []string) error {
			job.Input = inputs
			return a.execute(&job.Options, func(env pipeline.Environment) (*schemas.Report, error) {
				return pipeline.Convert(command.Context(), job, env)
			})
		},
	}
	flags := command.Flags()
	addSystemFlags(flags, job)
	flags.StringSliceVar((*[]string)(&job.Add), "add", nil, "more `RESULTS`: covariance, arcsec, factors, mgrs, grid-ref")
	flags.BoolVar(&job.Replace, "replace", false, "write results in place of the input's coordinates, for import into CAD")
	addRunningFlags(flags, &job.Options)
	flags.BoolVar(&job.SkipUnchanged, "skip-unchanged", false, "skip a file whose output is already what this run would make")
	addCompareFlag(flags, job)

	addStepFlags(flags, job)
	flags.BoolVar(&job.InputErrorOnly, "input-error-only", false, "leave the transformation's own uncertainty out of the sigmas")
	flags.StringVar(&job.CrossCovariance, "cross-covariance", "", "a `FILE` of covariance between points, to transform with them")
	flags.StringVar(&job.OutCrossCovariance, "out-cross-covariance", "", "write the covariance between the results to this `FILE`")
	flags.StringVar(&job.Pairs, "pairs", "", "the `PAIRS` to write: all, or a file of from and to (default: those of --cross-covariance)")
	addReadingFlags(flags, &job.Reading)
	allowSheets(flags, &job.Reading)
	addWritingFlags(flags, &job.Writing)
	return command
}
