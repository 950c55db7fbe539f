package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) explainCommand() *cobra.Command {
	var from, to string
	var via, dirs schemas.List
	var all bool
	command := &cobra.Command{
		Use:   "explain --from CRS --to CRS",
		Short: "List the transformations between two systems, with their accuracy, area and grids",
		Long: `List the candidate routes between two systems, in the order in which they are tried.
Each point gets the first whose area holds it. If that one's grid is missing, the point is
rejected, unless convert is given --accuracy or --via.`,
		Example: "  trigpoint explain --from EPSG:2200 --to EPSG:2953 --grid-dir grids",
		Args:    needs(0, 0, "only flags: --from CRS --to CRS"),
		RunE: func(*cobra.Command, []string) (err error) {
			request := route.Request{Grids: grid.NewLibrary(dirs...)}
			if request.From, err = crs.Load(from); err != nil {
				return &schemas.SettingError{Key: "from", Err: err}
			}
			if request.To, err = crs.Load(to); err != nil {
				return &schemas.SettingError{Key: "to", Err: err}
			}
			for _, text := range via {
				code, isCode := crs.ParseCode(text)
				if request.Via = append(request.Via, code); !isCode {
					return &schemas.SettingError{Key: "via", Err: errors.New("give an EPSG operation, such as EPSG:1314")}
				}
			}
			way, err := route.Plan(request)
			if err != nil {
				a.exitCode = schemas.ExitUsage
				return err
			}
			a.explain(request, way, all)
			return nil
		},
	}
	flags := command.Flags()
	flags.StringVar(&from, "from", "", "the source `CRS`")
	flags.StringVar(&to, "to", "", "the target `CRS`")
	flags.StringSliceVar((*[]string)(&via), "via", nil, "show only the routes by this `EPSG:CODE` transformation (repeatable)")
	addGridDirFlag(flags, &dirs)
	flags.BoolVar(&all, "all", false, "also list every route through another datum, and those outside the systems' areas")
	return command
}

func (a *app) explain(request route.Request, way *route.Route, all bool) {
	const fewIndirect = 10
	fmt.Fprintf(a.stdout, "from %s\nto   %s\n", request.From, request.To)
	if len(way.Chain) == 0 {
		fmt.Fprintln(a.stdout, "\nBoth are on the same datum, so the conversion is exact and needs no transformation.")
	}
	for _, stage := range way.Stages() {
		fmt.Fprintln(a.stdout, "by  ", stage.Description)
	}
	for _, note := range way.Notes {
		fmt.Fprintln(a.stdout, "note:", note)
	}
	for _, choice := range way.Choices() {
		fmt.Fprintf(a.stdout, "\nTransformations %s, in the order tried:\n", choice.Title)
		indirect := 0
		shown := slices.DeleteFunc(slices.Clone(choice.Candidates), func(c route.Candidate) bool {
			if len(c.Operations) > 1 && !c.Outside {
				indirect++
			}
			return !all && len(c.Operations) > 1 && (c.Outside || indirect > fewIndirect)
		})
		for i, candidate := range shown {
			a.explainCandidate(i+1, candidate)
		}
		if more := len(choice.Candidates) - len(shown); more > 0 {
			fmt.Fprintf(a.stdout, "\n%d more lead through another datum; --all lists them.\n", more)
		}
	}
}

func (a *app) explainCandidate(number int, candidate route.Candidate) {
	remarks := []string{fmt.Sprintf("accuracy %g m", candidate.Accuracy)}
	if math.IsInf(candidate.Accuracy, 0) {
		remarks[0] = "accuracy not stated"
	}
	if len(candidate.Operations) > 1 {
		remarks = append(remarks, "through another datum")
	}
	if candidate.Outside || candidate.Misfit {
		remarks = append(remarks, "meant for another region than these systems")
	}
	fmt.Fprintf(a.stdout, "\n%2d. %s\n", number, strings.Join(remarks, "; "))
	for _, operation := range candidate.Operations {
		fmt.Fprintf(a.stdout, "    %s\n", operation.Name)
		detail := func(applies bool, topic, text string) {
			if applies {
				fmt.Fprintf(a.stdout, "      %-9s %s\n", topic+":", text)
			}
		}
		var parameters []string
		for _, parameter := range operation.Parameters {
			parameters = append(parameters, parameter.Name+" "+describeValue(parameter))
		}
		detail(true, "area", operation.Area.Name+" ("+operation.Area.Box()+")")
		detail(parameters != nil, operation.Method, strings.Join(parameters, ", "))
		detail(operation.GridPath != "", "grid", "found: "+operation.GridPath)
		detail(operation.Lack != "", "unusable", operation.Lack)
		detail(operation.NeedsEpoch, "needs", "each point's epoch")
		detail(operation.Superseded, "status", "superseded")
	}
}
