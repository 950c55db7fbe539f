package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/trigpoint/trigpoint/internal/nearfile"
	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) runCommand() *cobra.Command {
	var given schemas.Job
	var reading []schemas.Setting
	command := &cobra.Command{
		Use:   "run JOB.yaml [INPUT...]",
		Short: "Run a job file: a chain of steps over files, folders or patterns",
		Long:  "Run a job file. Any INPUT replaces the job's own, and flags override its settings.\nMake a job with trigpoint init.",
		Example: `  trigpoint run nightly.yaml
  trigpoint run nightly.yaml late-arrival.xlsx --report late.html`,
		Args: needs(1, math.MaxInt, "a job file, and perhaps input files"),
		RunE: func(command *cobra.Command, arguments []string) error {
			file, err := schemas.LoadJob(arguments[0])
			if errors.Is(err, fs.ErrNotExist) {
				err = fmt.Errorf("the job %s does not exist; %s", arguments[0], cmp.Or(nearfile.Suggestion(arguments[0]), "check its name, or make it with trigpoint init"))
			}
			job := &given
			if err == nil {
				job = override(&file.Job, &given, arguments[1:])
				for _, setting := range reading {
					err = cmp.Or(err, job.Apply(setting))
				}
			} else if len(job.Report) == 0 {
				job.Report = schemas.JobReports(arguments[0])
			}
			return a.execute(&job.Options, func(env pipeline.Environment) (*schemas.Report, error) {
				if err != nil {
					return pipeline.Refuse(err, &job.Options, env)
				}
				report, err := pipeline.Convert(command.Context(), job, env)
				return report, file.Locate(err)
			})
		},
	}
	addRunningFlags(command.Flags(), &given.Options)
	addGridDirFlag(command.Flags(), &given.GridDir)
	command.Flags().StringVar(&given.From, "from", "", "the input's `CRS`")
	addRecordedReadingFlags(command.Flags(), &reading)
	allowSheets(command.Flags(), &given.Reading)
	addCompareFlag(command.Flags(), &given)
	return command
}

// recorded is a flag that notes each value that it is given.
type recorded struct {
	pflag.Value
	key      string
	settings *[]schemas.Setting
}

func (r recorded) Set(text string) error {
	*r.settings = append(*r.settings, schemas.Setting{Key: r.key, Value: text})
	return r.Value.Set(text)
}

// addRecordedReadingFlags lets the answer to a question be tried on a job before it is written into it.
func addRecordedReadingFlags(flags *pflag.FlagSet, settings *[]schemas.Setting) {
	reading := pflag.NewFlagSet("", pflag.ContinueOnError)
	reading.SortFlags = false
	addReadingFlags(reading, new(schemas.Reading))
	reading.VisitAll(func(flag *pflag.Flag) {
		flag.Value = recorded{flag.Value, strings.ReplaceAll(flag.Name, "-", "_"), settings}
		flags.AddFlag(flag)
	})
}

func override(job, given *schemas.Job, inputs []string) *schemas.Job {
	if len(inputs) > 0 {
		// A dropped file may name its sheet otherwise than the job's own do.
		job.Input, job.SheetIsHint = inputs, true
	}
	if given.AllSheets || given.SheetList() != nil {
		job.Sheet, job.Sheets, job.AllSheets, job.SheetIsHint = given.Sheet, given.Sheets, given.AllSheets, false
	}
	job.Compare, job.Tolerance = job.Compare || given.Compare, cmp.Or(given.Tolerance, job.Tolerance)
	if len(given.Report) > 0 {
		job.Report = given.Report
	}
	job.Output, job.MaxRejected, job.Workers = cmp.Or(given.Output, job.Output), cmp.Or(given.MaxRejected, job.MaxRejected), cmp.Or(given.Workers, job.Workers)
	job.From = cmp.Or(given.From, job.From)
	job.Quiet, job.Strict, job.DryRun = job.Quiet || given.Quiet, job.Strict || given.Strict, job.DryRun || given.DryRun
	job.GridDir = slices.Concat(given.GridDir, job.GridDir)
	return job
}
