package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) cornersCommand() *cobra.Command {
	job := &schemas.CornersJob{Job: schemas.Job{Version: schemas.JobVersion}}
	command := &cobra.Command{
		Use:   "corners --model MODEL.json --bbox W,S,E,N --interval MINUTES --scale N",
		Short: "Compute how far a datum change moves the corners of map sheets",
		Long: `For each corner of a graticule, give the shift in arc-seconds, in metres, and in millimetres
on the map, and whether it exceeds the plotting limit of 0.2 mm. Give a model, or --from and --to.`,
		Example: `  trigpoint corners --model shifts.json --bbox -68,45,-66,47 --interval 15 --scale 50000
  trigpoint corners --from EPSG:4267 --to EPSG:4269 --bbox -99,38,-98,39 --interval 7.5 --scale 24000`,
		Args: needs(0, 0, "only flags"),
		RunE: func(command *cobra.Command, _ []string) error {
			return a.execute(&job.Options, func(env pipeline.Environment) (*schemas.Report, error) {
				return pipeline.Corners(command.Context(), job, env)
			})
		},
	}
	flags := command.Flags()
	flags.Var(parsed{"W,S,E,N", job.BBox.Set}, "bbox", "the box, in degrees on the source datum")
	flags.Float64Var(&job.Interval, "interval", 0, "the spacing of the corners, in `MINUTES`")
	flags.Var(parsed{"N", func(text string) (err error) {
		var denominator schemas.Numbers
		if err = denominator.Set(strings.ReplaceAll(strings.TrimPrefix(text, "1:"), ",", "")); err == nil {
			job.Scale = denominator[0]
		}
		return err
	}}, "scale", "the map's scale, such as 24000 for 1:24,000")
	flags.StringVar(&job.From, "from", "", "the source `CRS`")
	flags.StringArrayVar((*[]string)(&job.To), "to", nil, "the target `CRS`")
	addDatumFlags(flags, &job.Job)
	flags.BoolVar(&job.NoAreaCheck, "no-area-check", false, "do not warn about corners outside a system's area of use")
	flags.StringVarP(&job.Output, "output", "o", "", "the .csv or .xlsx `FILE` to write (default standard output)")
	addReportFlags(flags, &job.Options)
	addWorkersFlag(flags, &job.Options)
	addDecimalsFlag(flags, &job.Writing)
	return command
}
