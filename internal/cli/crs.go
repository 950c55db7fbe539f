package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) crsCommand() *cobra.Command {
	var all bool
	var form string
	command := &cobra.Command{
		Use:   "crs WORDS...",
		Short: "Search for a coordinate system, or describe one",
		Example: `  trigpoint crs new brunswick
  trigpoint crs state plane texas central feet
  trigpoint crs site.prj
  trigpoint crs EPSG:2953 --wkt > site.prj`,
		Args: needs(1, math.MaxInt, "words to search for, or one system's code"),
		RunE: func(_ *cobra.Command, words []string) error {
			text := strings.Join(words, " ")
			system, err := crs.Load(text)
			_, isCode := crs.ParseCode(text)
			file, _ := filekind.SystemFile(text)
			isDefinition := file != "" || strings.ContainsAny(text, "[=") || strings.HasPrefix(strings.ToLower(text), "esri:")
			switch {
			case err == nil && form != "":
				return a.writeWKT(system, form)
			case err == nil && (isCode || isDefinition || system.Source != "" || strings.EqualFold(system.ID, text) || strings.Contains(text, "+") && system.Name != text):
				a.describeSystem(system)
				return nil
			case err != nil && (isDefinition || form != ""):
				a.exitCode = schemas.ExitUsage
				return err
			}
			entries := crs.Search(words...)
			isVertical := len(entries) > 0 && entries[0].Kind == "vertical"
			if err != nil && isCode && !isVertical {
				a.exitCode = schemas.ExitUsage
				return err
			}
			if len(entries) == 0 {
				a.exitCode = schemas.ExitFailed
				return fmt.Errorf("no coordinate system matches %q; try fewer or other words", text)
			}
			a.listSystems(entries, all)
			return nil
		},
	}
	command.Flags().BoolVar(&all, "all", false, "list every match, not only the first")
	command.Flags().StringVar(&form, "wkt", "", "write the system as WKT for a .prj file; --wkt=2 gives `VERSION` 2")
	command.Flags().Lookup("wkt").NoOptDefVal = "1"
	return command
}

// writeWKT falls back on the second version, where the first has no words for the system.
func (a *app) writeWKT(system *crs.CRS, version string) error {
	text := system.WKT2()
	switch {
	case version != "1" && version != "2":
		return &schemas.SettingError{Key: "wkt", Err: errors.New("the version is 1 or 2")}
	case text == "":
		a.exitCode = schemas.ExitFailed
		return fmt.Errorf("WKT cannot describe %s, since its projection has no place for that factor", system)
	case version == "1" && system.WKT1() == "":
		fmt.Fprintln(a.stderr, "WKT 1 cannot describe this system, so this is WKT 2, which older programs do not read")
	case version == "1":
		text = system.WKT1()
	}
	_, err := fmt.Fprintln(a.stdout, text)
	return err
}

func (a *app) listSystems(entries []crs.Entry, all bool) {
	const firstFew = 60
	shown := entries
	if !all {
		shown = entries[:min(len(entries), firstFew)]
	}
	var rows [][]string
	for _, entry := range shown {
		remark := ""
		if entry.UnsupportedMethod != "" {
			remark = " (not supported: " + entry.UnsupportedMethod + ")"
		} else if entry.Deprecated {
			remark = " (deprecated)"
		}
		rows = append(rows, []string{entry.ID, entry.Name, entry.Kind, entry.Area + remark})
	}
	if printTable(a.stdout, rows); len(shown) < len(entries) {
		fmt.Fprintf(a.stderr, "%d more match; add words, or use --all\n", len(entries)-len(shown))
	}
}

func (a *app) describeSystem(system *crs.CRS) {
	fmt.Fprintln(a.stdout, printable(system.String()))
	rows := [][]string{{"kind", string(system.Kind)}}
	add := func(name, value string) { rows = append(rows, []string{name, value}) }
	if system.Deprecated {
		add("status", "deprecated")
	}
	if system.Source != "" && !system.Grid().IsListed() && system.Kind != crs.Local {
		add("status", "no system of the registry's equals it")
	}
	if system.Datum.Unlisted {
		add("datum", system.Datum.Name+", which the registry lacks")
	} else if system.Kind != crs.Local {
		add("datum", system.Datum.Name)
	}
	if system.Projection != nil {
		add("projection", system.Projection.Method().String())
	}
	for _, parameter := range system.Parameters() {
		add(parameter.Name, describeValue(parameter))
	}
	if system.Kind != crs.Geographic {
		add("unit", system.Unit.Name)
	}
	switch {
	case system.Westing && system.Southing:
		add("axes", "the easting column counts westward, and the northing column southward")
	case system.Westing:
		add("axes", "the easting column counts westward")
	}
	switch system.Height {
	case geodesy.Ellipsoidal:
		add("heights", "ellipsoidal ("+system.HeightUnit.Name+")")
	case geodesy.Orthometric:
		add("heights", system.Vertical.Name+" ("+system.HeightUnit.Name+")")
	}
	if system.Remark != "" {
		add("note", system.Remark)
	}
	if system.Doubt != "" {
		add("warning", system.Doubt)
	}
	add("area of use", system.Area.Name+": "+system.Area.Box())
	printTable(a.stdout, rows)
}

func describeValue(parameter crs.Parameter) string {
	return strings.TrimSpace(strconv.FormatFloat(parameter.Value, 'f', -1, 64) + " " + parameter.Unit)
}
