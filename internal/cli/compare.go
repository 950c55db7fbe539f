package cli

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/trigpoint/trigpoint/internal/notation"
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
	addToleranceFlag(flags, &job.Tolerance)
	flags.StringVarP(&job.Output, "output", "o", "", "the .csv or .xlsx `FILE` to write (default standard output)")
	addReportFlags(flags, &job.Options)
	addReadingFlags(flags, &job.Reading)
	flags.Lookup("sheet").Value = parsed{"NAME", func(name string) error {
		// Given twice, it names the old file's and then the new one's.
		job.OldSheet, job.Sheet = cmp.Or(job.OldSheet, job.Sheet), name
		return nil
	}}
	flags.StringVar(&job.OldSheet, "old-sheet", "", "the `NAME` of the old file's sheet, if it is not the new one's")
	addDecimalsFlag(flags, &job.Writing)
	return command
}

func addToleranceFlag(flags *pflag.FlagSet, metres **float64) {
	flags.Var(parsed{"METRES", func(text string) error {
		length, unit, err := notation.ParseNumber([]byte(text), notation.UnknownMark)
		scale := map[schemas.Unit]float64{"": 1, schemas.Metre: 1, schemas.Centimetre: 0.01, schemas.Millimetre: 0.001}[unit]
		if err != nil || scale == 0 {
			return errors.New("give a length such as 0.02 or 20mm")
		}
		*metres = new(length * scale)
		return nil
	}}, "tolerance", "in a comparison, a point has moved if it is farther than this, whatever its sigmas")
}
