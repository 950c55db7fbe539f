package cli

import (
	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) fitCommand() *cobra.Command {
	job := &schemas.FitJob{}
	command := &cobra.Command{
		Use:   "fit COMMON --method METHOD -o MODEL.json",
		Short: "Fit a transformation to points that are known in two systems",
		Long: `COMMON has each point in both systems, in columns such as from_easting and to_easting.
The summary says whether to trust the fit. Apply the model with convert --model.`,
		Example: `  trigpoint fit common.csv --method conformal -o site.json --residuals residuals.csv
  trigpoint fit stations.csv --method idw --from EPSG:4267 --to EPSG:4322 -o shifts.json`,
		Args: needs(1, 1, "one file of common points"),
		RunE: func(command *cobra.Command, inputs []string) error {
			job.Input = inputs
			return a.execute(&job.Options, func(env pipeline.Environment) (*schemas.Report, error) {
				return pipeline.Fit(command.Context(), job, env)
			})
		},
	}
	flags := command.Flags()
	flags.StringVar((*string)(&job.Method), "method", "", "the `METHOD`: conformal, affine, helmert3, helmert7 or idw")
	flags.IntVar(&job.Degree, "degree", 0, "the degree `N` of a conformal polynomial, from 1 (a similarity; the default) to 6")
	flags.StringVar((*string)(&job.Heights), "heights", "", "fit the heights too, beside a plane, by this `KIND` of change: shift or tilt")
	flags.StringVar(&job.From, "from", "", "the source `CRS` (default local)")
	flags.StringVar(&job.To, "to", "", "the target `CRS` (default local)")
	flags.StringVarP(&job.Output, "output", "o", "", "the model's `FILE`")
	flags.StringVar(&job.Residuals, "residuals", "", "write each point's residuals to this .csv or .xlsx `FILE`")
	flags.StringSliceVar((*[]string)(&job.Exclude), "exclude", nil, "leave the point with this `ID` out of the fit (repeatable)")
	flags.StringVar(&job.CheckLines, "check-lines", "", "a `FILE` of lines (from, to) to compare in the two datums")
	flags.StringVar(&job.CrossCovariance, "cross-covariance", "", "a `FILE` of covariance between the common points")
	flags.StringVar((*string)(&job.CrossCovarianceSide), "cross-covariance-side", "", "the `SIDE` that it is about, from or to (default: the one with sigmas, else the converted one, else to)")
	flags.BoolVar(&job.DryRun, "dry-run", false, "show the fit, and write nothing")
	addReportFlags(flags, &job.Options)
	addReadingFlags(flags, &job.Reading)
	addDecimalsFlag(flags, &job.Writing)
	return command
}
