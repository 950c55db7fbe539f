package cli

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) compareCommand() *cobra.Command {
	job := &schemas.CompareJob{}
	command := &cobra.Command{
		Use:   "compare OLD NEW --crs CRS",
		Short: "List the points that were added, removed or moved between two files",
		Long: `Match two files' points by id, and give each one's change: same, moved, added or removed.
A point has moved if it is beyond the 95% ellipse of the difference, or its height beyond the 95%
interval. Without sigmas the limit is 1 mm. --tolerance sets one limit for all, in place of those.`,
		Example: `  trigpoint compare 2025.csv 2026.csv --crs EPSG:27700 --report moves.html
  trigpoint compare design.xlsx as-built.xlsx --crs local --tolerance 0.02 -o changes.xlsx`,
		Args: needs(2, 2, "an old and a new file of points"),
		RunE: func(command *cobra.Command, files []string) error {
			job.Old, job.Input = files[0], files[1:]
			return a.execute(&job.Options, func(env pipeline.Environment) (*schemas.Report, error) {
				return pipeline.Compare(command.Context(), job, env)
			})
		},
	}
	flags := command.Flags()
	flags.StringVar(&job.CRS, "crs", "", "the points' `CRS`")
	flags.Var(parsed{"METRES", func(text string) error {
		metres, err := strconv.ParseFloat(text, 64)
		job.Tolerance = &metres
		return err
	}}, "tolerance", "a point has moved if it is farther than this, whatever its sigmas")
	flags.StringVarP(&job.Output, "output", "o", "", "the .csv or .xlsx `FILE` to write (default standard output)")
	addReportFlags(flags, &job.Options)
	addReadingFlags(flags, &job.Reading)
	addDecimalsFlag(flags, &job.Writing)
	return command
}
