package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/internal/settings"
	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) inspectCommand() *cobra.Command {
	job := &schemas.InspectJob{}
	var asJSON bool
	command := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how a file is understood, and what it leaves open",
		Long: `Show a file's sheets and header row, each column's role and the reason for it, the columns
that are not used, and the questions that converting it would raise. It suggests systems
that fit the numbers; with --from, it checks the file against one. Nothing is written.`,
		Example: `  trigpoint inspect control.xlsx
  trigpoint inspect old.csv --near 45.96,-66.64
  trigpoint inspect survey.txt --from EPSG:25832 --json`,
		Args: needs(1, 1, "one file"),
		RunE: func(command *cobra.Command, inputs []string) error {
			job.Input = inputs[0]
			inspection, err := pipeline.Inspect(command.Context(), job, pipeline.Environment{Program: program(), Stdin: a.stdin})
			if _, isSetting := errors.AsType[*schemas.SettingError](err); isSetting {
				return err
			} else if err != nil {
				a.exitCode = schemas.ExitFailed
				return fmt.Errorf("%s: %w", job.Input, err)
			}
			if !asJSON {
				a.showInspection(inspection, job.Near != nil)
				return nil
			}
			encoder := json.NewEncoder(a.stdout)
			encoder.SetIndent("", "  ")
			return encoder.Encode(inspection)
		},
	}
	flags := command.Flags()
	flags.StringVar(&job.From, "from", "", "the file's `CRS`, if it is known")
	flags.Var(parsed{"LAT,LON", job.Near.Set}, "near", "a place near the points, to narrow the systems that are suggested")
	flags.BoolVar(&asJSON, "json", false, "write JSON, as schemas/inspection.schema.json describes")
	addReadingFlags(flags, &job.Reading)
	return command
}

func (a *app) showInspection(inspection *schemas.Inspection, hasNear bool) {
	show := func(topic, text string) {
		if text != "" {
			fmt.Fprintf(a.stdout, "  %-10s %s\n", topic+":", printable(text))
		}
	}
	fmt.Fprintln(a.stdout, printable(inspection.Input))
	var sheets []string
	for _, name := range inspection.Sheets {
		sheets = append(sheets, strconv.Quote(name))
	}
	show("sheets", strings.Join(sheets, ", "))
	show("form", inspection.Form)
	show("system", inspection.From)
	show("names", strings.Join(inspection.Names, ", "))
	if len(inspection.Columns) > 0 {
		fmt.Fprintln(a.stdout)
		printTable(a.stdout, columnTable(inspection.Columns))
	}
	if len(inspection.Suggestions) > 0 {
		fmt.Fprintln(a.stdout)
		printTable(a.stdout, suggestionTable(inspection.Suggestions))
	}
	fmt.Fprintln(a.stdout)
	for _, remark := range inspection.Remarks {
		show("systems", remark)
	}
	if len(inspection.Suggestions) > 1 && !hasNear && !slices.Equal(inspection.Suggestions[0].At, inspection.Suggestions[1].At) {
		show("systems", "--near LAT,LON keeps those that put the points near a place")
	}
	topics := map[schemas.Severity]string{schemas.Blocking: "question", schemas.Doubt: "warning", schemas.Aside: "note"}
	for _, severity := range []schemas.Severity{schemas.Blocking, schemas.Doubt, schemas.Aside} {
		count := 0
		for _, q := range inspection.Questions {
			// The table above says which columns are not used.
			if q.Severity == severity && (q.Code != schemas.AskUnused || len(q.Answers) > 0) {
				show(topics[severity], strings.ReplaceAll(phrase(q), "\n", "\n        "))
				count++
			}
		}
		if count == 0 && severity == schemas.Blocking {
			show("questions", "none")
		}
	}
}

func suggestionTable(suggestions []schemas.Suggestion) [][]string {
	rows := [][]string{{"could be", "name", "puts the points at"}}
	for _, s := range suggestions {
		where := s.Where
		if s.Why != "" {
			where = strings.TrimSpace(where + " (" + s.Why + ")")
		}
		rows = append(rows, []string{strings.TrimSpace(s.CRS + " " + settings.AsFlags(s.Settings...)), s.Name, where})
	}
	return rows
}

var origins = map[schemas.Origin]string{
	schemas.FromUser: "as given", schemas.FromHeader: "by the header", schemas.FromUnitsRow: "by the units row",
	schemas.FromGroup: "by the heading above", schemas.FromPartner: "as its partner", schemas.FromValues: "by the values",
	schemas.FromGeometry: "by the layer", schemas.FromDefault: "by default",
}

func columnTable(columns []schemas.ColumnUse) [][]string {
	rows := [][]string{{"column", "header", "role", "why"}}
	for _, c := range columns {
		role, why := string(c.Role), c.Why
		if !c.Used {
			role = "-"
		}
		for _, fact := range c.Facts {
			if fact.Topic != "role" {
				why += fmt.Sprintf("; %s %s", fact.Value, origins[fact.Origin])
			}
		}
		if c.Used || c.Header != "" {
			rows = append(rows, []string{strconv.Itoa(c.Position), c.Header, role, why})
		}
	}
	return rows
}
