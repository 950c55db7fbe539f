package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) gridsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "grids",
		Short: "List the grids that a file or a job needs, and download them",
		Long: `List or download the grids of national agencies, as PROJ publishes them. Only fetch uses the network.
It honours PROJ_NETWORK_ENDPOINT, HTTPS_PROXY, HTTP_PROXY and NO_PROXY.`,
		Example: `  trigpoint grids list points.csv --from EPSG:4937 --to EPSG:7405
  trigpoint grids fetch --job nightly.yaml
  trigpoint grids fetch uk_os_OSGM15_GB.tif`,
		Args: needs(0, 0, "list or fetch"),
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(
		gridsSubcommand("list [WORD... | --job JOB.yaml | FILE... --from CRS --to CRS]",
			"Show which grids are at hand and which are missing; a WORD searches the published ones", a.listGrids),
		gridsSubcommand("fetch [NAME... | --job JOB.yaml | FILE... --from CRS --to CRS]",
			"Download grids into PROJ's folder for the user, and verify them", a.fetchGrids),
	)
	return command
}

// gridsWanted is what one of the two commands is about: a job if there is one, and otherwise names.
type gridsWanted struct {
	job   *schemas.Job
	names []string
	dirs  []string
}

func gridsSubcommand(use, short string, run func(context.Context, gridsWanted) error) *cobra.Command {
	given := &schemas.Job{Version: schemas.JobVersion}
	var jobPath string
	command := &cobra.Command{Use: use, Short: short}
	command.RunE = func(command *cobra.Command, arguments []string) error {
		wanted := gridsWanted{dirs: given.GridDir}
		hasSystems := given.From != "" || given.To != nil || given.Model != ""
		switch {
		case jobPath != "" && hasSystems:
			return errors.New("give --job, or --from and --to, but not both")
		case jobPath != "":
			file, err := schemas.LoadJob(jobPath)
			if err != nil {
				return err
			}
			wanted.job = override(&file.Job, &schemas.Job{Routing: given.Routing}, arguments)
		case hasSystems && len(arguments) == 0:
			return errors.New("which grids are needed depends on where the points are, so name their file too; trigpoint explain lists all that could be")
		case hasSystems:
			given.Input, wanted.job = arguments, given
		default:
			wanted.names = arguments
		}
		return run(command.Context(), wanted)
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&jobPath, "job", "", "the grids that this job `FILE` needs for its inputs")
	addSystemFlags(flags, given)
	addStepFlags(flags, given)
	addReadingFlags(flags, &given.Reading)
	addCompletions(command)
	return command
}

// needsOf returns what it has found even with an error, which it gives the exit code of a failed file.
func (a *app) needsOf(ctx context.Context, job *schemas.Job) (pipeline.GridNeeds, error) {
	env, bar := a.environment(false)
	defer bar.end()
	needs, err := pipeline.Grids(ctx, job, env)
	if _, isUsage := errors.AsType[*schemas.SettingError](err); err != nil && !isUsage {
		a.exitCode = schemas.ExitFailed
	}
	return needs, err
}

func (a *app) listGrids(ctx context.Context, wanted gridsWanted) error {
	if wanted.job == nil {
		return a.listPublished(wanted)
	}
	needs, err := a.needsOf(ctx, wanted.job)
	var rows [][]string
	for _, path := range needs.AtHand {
		rows = append(rows, []string{filepath.Base(path), "at hand: " + path})
	}
	for _, name := range needs.Missing.Published {
		rows = append(rows, []string{name, "missing"})
	}
	for _, name := range needs.Missing.Others {
		rows = append(rows, []string{name, "missing; only its agency publishes it, and convert says which"})
	}
	printTable(a.stdout, rows)
	switch {
	case needs.IsPartial:
		fmt.Fprintln(a.stdout, "The rows may need more, which cannot be told without that grid. The same command with fetch gets them all.")
	case needs.Missing.Published != nil:
		fmt.Fprintf(a.stdout, "The same command with fetch downloads the missing ones into %s.\n", grid.UserFolder())
	case rows == nil && err == nil:
		fmt.Fprintln(a.stdout, "No grid is needed.")
	}
	return err
}

// listPublished shows those that have any of the words, or with no words those that are at hand.
func (a *app) listPublished(wanted gridsWanted) error {
	library, published := grid.NewLibrary(wanted.dirs...), route.PublishedGrids()
	var rows [][]string
	for _, g := range published {
		text, path := strings.ToLower(strings.Join(g.Names, " ")+" "+g.Serves), library.Find(g.Names...)
		isIn := func(word string) bool { return strings.Contains(text, strings.ToLower(word)) }
		if !slices.ContainsFunc(wanted.names, isIn) && (len(wanted.names) > 0 || path == "") {
			continue
		}
		state := "missing"
		if path != "" {
			state = "at hand: " + path
		}
		rows = append(rows, []string{g.Names[0], g.Serves, state})
	}
	if rows == nil && len(wanted.names) > 0 {
		return fmt.Errorf("no published grid has %s in its name or its purpose; for the grids that a file needs, add --from and --to", strings.Join(wanted.names, " or "))
	}
	printTable(a.stdout, rows)
	if len(wanted.names) == 0 {
		fmt.Fprintf(a.stdout, "%d of the registry's %d published grids are at hand. Downloads go into %s.\n", len(rows), len(published), grid.UserFolder())
	}
	return nil
}
