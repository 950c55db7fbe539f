package cli

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

var (
	//go:embed templates/job.yaml.tmpl
	jobTemplate string
	//go:embed templates/drop.bat.tmpl
	batchTemplate string
)

func (a *app) initCommand() *cobra.Command {
	job := &schemas.Job{Version: schemas.JobVersion}
	var path string
	var withBatch bool
	command := &cobra.Command{
		Use:   "init FILE --from CRS --to CRS",
		Short: "Write a commented job for a point file",
		Long:  "Check that the file can be converted, and write a job that does it. Nothing is converted yet.",
		Example: `  trigpoint init control.xlsx --from EPSG:2200 --to EPSG:2953 --grid-dir grids
  trigpoint init control.xlsx --from EPSG:4326 --to EPSG:32620 -o utm.yaml --bat`,
		Args: needs(1, 1, "one point file, as an example of those to convert"),
		RunE: func(command *cobra.Command, inputs []string) error {
			if inputs[0] == "-" {
				return errors.New("init needs a file, not standard input")
			}
			job.Input = inputs
			return a.writeJob(command.Context(), job, cmp.Or(path, strings.TrimSuffix(inputs[0], filepath.Ext(inputs[0]))+".yaml"), withBatch)
		},
	}
	flags := command.Flags()
	flags.StringVar(&job.From, "from", "", "the file's `CRS`, unless it has a crs column")
	flags.StringArrayVar((*[]string)(&job.To), "to", nil, "the target `CRS` (repeatable)")
	flags.StringVarP(&path, "output", "o", "", "the job's `FILE` (default NAME.yaml beside the input)")
	flags.BoolVar(&withBatch, "bat", false, "also write a Windows .bat file onto which spreadsheets can be dropped")
	addDatumFlags(flags, job)
	addReadingFlags(flags, &job.Reading)
	allowSheets(flags, &job.Reading)
	return command
}

// starter is what the templates show.
type starter struct {
	Name, Input, Summary string
	// Settings are the lines of the keys that were given.
	Settings string
	Given    map[string]bool
}

func (a *app) writeJob(ctx context.Context, job *schemas.Job, path string, withBatch bool) error {
	files := map[string]string{path: jobTemplate}
	if withBatch {
		files[strings.TrimSuffix(path, filepath.Ext(path))+".bat"] = strings.ReplaceAll(batchTemplate, "\n", "\r\n")
	}
	for name := range files {
		if _, err := os.Stat(name); err == nil {
			return fmt.Errorf("%s already exists; remove it, or choose another name with -o", name)
		}
	}
	data := starter{Name: filepath.Base(path)}
	// Dropped workbooks name their sheets as they please.
	job.AllSheets = job.AllSheets || withBatch && job.SheetList() == nil
	if err := a.tryJob(ctx, *job, &data); err != nil {
		return err
	}
	if withBatch && !job.AllSheets {
		a.untieFromSheets(ctx, job)
	}
	settings, err := job.MarshalRelativeTo(filepath.Dir(path))
	if err != nil {
		return err
	}
	data.Settings, data.Given = string(settings), map[string]bool{}
	for _, key := range regexp.MustCompile(`(?m)^(\w+):`).FindAllStringSubmatch(data.Settings, -1) {
		data.Given[key[1]] = true
	}
	a.exitCode = schemas.ExitFailed
	for _, name := range slices.Sorted(maps.Keys(files)) {
		var text strings.Builder
		functions := template.FuncMap{"forBatch": strings.NewReplacer("%", "%%").Replace}
		if err := template.Must(template.New("").Funcs(functions).Parse(files[name])).Execute(&text, data); err != nil {
			return err
		}
		if err := writer.WriteFile(name, []byte(text.String())); err != nil {
			return err
		}
		fmt.Fprintln(a.stderr, "wrote", name)
	}
	fmt.Fprintf(a.stderr, "run it with: trigpoint run %q\n", path)
	a.exitCode = schemas.ExitOK
	return nil
}

// untieFromSheets makes a job for dropped files take every sheet of points, unless the example's other sheets do not suit it.
func (a *app) untieFromSheets(ctx context.Context, job *schemas.Job) {
	trial := *job
	trial.Sheet, trial.Sheets, trial.AllSheets, trial.DryRun = "", nil, true, true
	report, err := pipeline.Convert(ctx, &trial, pipeline.Environment{})
	if err != nil || report.Verdict == schemas.Failed || report.Files[0].Sheets != nil && report.Verdict != schemas.Succeeded {
		fmt.Fprintln(a.stderr, "trigpoint: note: the other sheets do not suit this job, so it keeps the name; a dropped workbook without that sheet may have one of any name")
		return
	}
	job.Sheet, job.Sheets, job.AllSheets = "", nil, true
	fmt.Fprintln(a.stderr, "trigpoint: note: the job converts every sheet that has points, whatever its name; to keep to one, change all_sheets in it to sheet: NAME")
}

// tryJob makes a dry run. Rows that fail do not stop the job from being written: their grid may be yet to come.
func (a *app) tryJob(ctx context.Context, job schemas.Job, data *starter) error {
	job.DryRun = true
	report, err := pipeline.Convert(ctx, &job, pipeline.Environment{Program: program(), Phrase: phrase})
	if a.exitCode = report.ExitCode; err != nil {
		return err
	}
	file := report.Files[0]
	if file.Error != "" && file.Rows.Total() == 0 {
		return fmt.Errorf("%s: %s", file.Input.Path, file.Error)
	} else if file.Error != "" {
		fmt.Fprintf(a.stderr, "trigpoint: warning: %s: %s\n", printable(file.Input.Path), printable(file.Error))
	}
	data.Input = strings.Join(strings.Fields(printable(filepath.Base(file.Input.Path))), " ")
	for _, part := range file.Parts() {
		for _, warning := range part.Warnings {
			fmt.Fprintf(a.stderr, "trigpoint: warning: %s: %s\n", printable(partName(file.Input.Path, &part)), printable(warning))
		}
		data.Summary += "#   " + printable(part.Form) + "\n"
		for _, column := range part.Columns {
			data.Summary += "#   " + column.String() + "\n"
		}
	}
	return nil
}
