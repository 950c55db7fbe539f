package cli

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

// lineCommand completes a command on tables of lines, after its own flags.
func (a *app) lineCommand(command *cobra.Command, job *schemas.LineJob, own func()) *cobra.Command {
	command.Args = needs(1, math.MaxInt, "one or more files of lines")
	command.RunE = func(command *cobra.Command, inputs []string) error {
		job.Input = inputs
		return a.execute(&job.Options, func(env pipeline.Environment) (*schemas.Report, error) {
			return pipeline.Lines(command.Context(), job, env)
		})
	}
	flags := command.Flags()
	flags.StringArrayVar((*[]string)(&job.Points), "points", nil, "a `FILE` of points with an id column (repeatable)")
	flags.StringVar(&job.CRS, "crs", "", "the points' `CRS`")
	own()
	flags.StringVar(&job.CrossCovariance, "cross-covariance", "", "a `FILE` of covariance between the points")
	flags.StringVar(&job.PointsSheet, "points-sheet", "", "the `NAME` of the sheet that has the points")
	flags.IntVar(&job.PointsHeaderRow, "points-header-row", 0, "the points' header is in row `N`")
	flags.IntVar(&job.PointsLastRow, "points-last-row", 0, "the table of points ends in row `N`")
	addRunningFlags(flags, &job.Options)
	addReadingFlags(flags, &job.Reading)
	allowSheets(flags, &job.Reading)
	addWritingFlags(flags, &job.Writing)
	return command
}

func (a *app) inverseCommand() *cobra.Command {
	job := &schemas.LineJob{Command: schemas.Inverse}
	command := &cobra.Command{
		Use:   "inverse LINES --points POINTS --crs CRS",
		Short: "Compute the distance and azimuth between named points",
		Long: `For each row's "from" and "to", compute the line on the ellipsoid, on the grid if the
system has one, and in space if the points have heights, with sigmas and the relative ellipse.`,
		Example: "  trigpoint inverse lines.csv --points control.csv --crs EPSG:27700 --out-angles dms",
	}
	return a.lineCommand(command, job, func() {
		command.Flags().StringVar((*string)(&job.Method), "method", "", "the `METHOD` on the ellipsoid: geodesic (default), puissant or gauss")
		command.Flags().StringSliceVar((*[]string)(&job.Add), "add", nil, "more `RESULTS`: covariance, among each line's distance and angles")
	})
}

func (a *app) directCommand() *cobra.Command {
	job := &schemas.LineJob{Command: schemas.Direct}
	command := &cobra.Command{
		Use:   "direct OBSERVATIONS --points POINTS --crs CRS --observed SURFACE",
		Short: "Compute new points from azimuths or angles and distances, or run a traverse",
		Long: `Each row has "from", "to", "distance", and "azimuth" or else "backsight" and "angle". It may have
"zenith", "instrument_height", "target_height" and sigmas. A new point may be a later row's station.
Where a row ends on a known point, the misclosure is given beside its expected size. A row with
an angle to a known point, and no distance, gives the angular misclosure.`,
		Example: "  trigpoint direct traverse.csv --points control.csv --crs NB1977 --observed terrain",
	}
	return a.lineCommand(command, job, func() {
		flags := command.Flags()
		flags.StringVar((*string)(&job.Observed), "observed", "", "the `SURFACE` of the observations: terrain, ellipsoid or grid")
		flags.StringVar((*string)(&job.Method), "method", "", "the `METHOD`: 3d, geodesic, puissant, gauss or grid (default: that of the observations' surface)")
		flags.StringSliceVar((*[]string)(&job.Add), "add", nil, "more `RESULTS`: covariance, arcsec, factors")
		flags.StringVar(&job.OutCrossCovariance, "out-cross-covariance", "", "write the covariance between points to this `FILE`")
		flags.StringVar(&job.Pairs, "pairs", "", "the `PAIRS` to write: all, or a file of from and to (default: each station and its new point)")
	})
}

func (a *app) reduceCommand() *cobra.Command {
	job := &schemas.LineJob{Command: schemas.Reduce}
	command := &cobra.Command{
		Use:   "reduce OBSERVATIONS --points POINTS --crs CRS --from SURFACE --to SURFACE",
		Short: "Reduce observations between the terrain, the ellipsoid and the grid",
		Long: `Each row has "from", "to", and any of "azimuth", "direction", "backsight" and "angle", "zenith" and
"distance". They are given on the other surface, with each correction in a column of its own.`,
		Example: `  trigpoint reduce observed.csv --points control.csv --crs NB1977 --from terrain --to grid
  trigpoint reduce design.csv --points control.csv --crs NB1977 --from grid --to terrain`,
	}
	return a.lineCommand(command, job, func() {
		command.Flags().StringVar((*string)(&job.From), "from", "", "the `SURFACE` of the observations: terrain, ellipsoid or grid")
		command.Flags().StringVar((*string)(&job.To), "to", "", "the `SURFACE` to reduce them to")
	})
}
