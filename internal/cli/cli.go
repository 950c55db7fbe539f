// Package cli is the command line: it turns flags into jobs, and reports into a summary and an exit code.
package cli

import (
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// version is set when a release is built.
var version string

// program is the name and the version.
func program() string {
	if info, found := debug.ReadBuildInfo(); found && version == "" && info.Main.Version != "(devel)" && info.Main.Version != "" {
		return "trigpoint " + info.Main.Version
	} else if version == "" {
		return "trigpoint (development build)"
	}
	return "trigpoint " + version
}

// app is one invocation.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	exitCode       int
}

// Main runs the command line and returns the exit code.
func Main(arguments []string, stdin io.Reader, stdout, stderr io.Writer) (exitCode int) {
	stderr = outlasting(stderr)
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(stderr, "trigpoint: internal error (%v); this is a fault in Trigpoint: please report it\n", cause)
			exitCode = schemas.ExitFailed
		}
	}()
	ctx, stop := untilInterrupted(stderr)
	defer stop()

	a := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	arguments = desktopArguments(root, arguments)
	if slip := findSlip(root, arguments); slip != nil {
		fmt.Fprintf(stderr, "trigpoint: %s\n", printable(slip.Error()))
		return schemas.ExitUsage
	}
	defer func() {
		if exitCode == schemas.ExitUsage || exitCode == schemas.ExitFailed {
			fmt.Fprint(stderr, typographyHint(arguments))
		}
	}()
	root.SetArgs(append([]string{}, arguments...))
	if command, err := root.ExecuteContextC(ctx); err != nil {
		fmt.Fprintf(stderr, "trigpoint: %s\n", printable(strings.TrimSpace(asFlagError(err).Error())))
		if a.exitCode == schemas.ExitOK {
			fmt.Fprintf(stderr, "See: %s --help\n", command.CommandPath())
			return schemas.ExitUsage
		}
	}
	return a.exitCode
}

// asFlagError names a setting as the flag that it was. One from a job file has been wrapped with its line.
func asFlagError(err error) error {
	if fault, isSetting := err.(*schemas.SettingError); isSetting { //nolint:errorlint // A wrapped one must not match.
		return fmt.Errorf("--%s: %w", strings.ReplaceAll(fault.Key, "_", "-"), fault.Err)
	}
	return err
}

// The dataset's version is looked up only if it is asked for.
func init() { cobra.AddTemplateFunc("registryVersion", crs.RegistryVersion) }

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "trigpoint",
		Short: "Convert survey point files between coordinate systems, with their uncertainty",
		Long: `Trigpoint converts CSV and XLSX point files between coordinate systems, carries
each point's covariance along, and writes the file back with the results appended.

Exit codes: 0 every row converted, warnings allowed; 1 a file failed and nothing was
written for it; 2 wrong usage or an invalid job; 3 written, but some rows were rejected.`,
		Example: `  trigpoint serve
  trigpoint crs new brunswick
  trigpoint convert points.csv --from EPSG:4326 --to EPSG:32620
  trigpoint run nightly.yaml`,
		Version:       strings.TrimPrefix(program(), "trigpoint "),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.SetVersionTemplate("trigpoint {{.Version}}\nEPSG Geodetic Parameter Dataset {{registryVersion}}, owned by IOGP\n")
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(a.serveCommand(), a.convertCommand(), a.inspectCommand(), a.runCommand(), a.crsCommand(), a.explainCommand(), a.gridsCommand(),
		a.inverseCommand(), a.directCommand(), a.reduceCommand(), a.fitCommand(), a.cornersCommand(), a.compareCommand(), a.initCommand())
	for _, command := range root.Commands() {
		command.Flags().SortFlags = false
		addCompletions(command)
	}
	return root
}

// needs checks the count of a command's arguments, and says what they are.
func needs(least, most int, what string) cobra.PositionalArgs {
	return func(command *cobra.Command, arguments []string) error {
		if len(arguments) < least || len(arguments) > most {
			return fmt.Errorf("%s takes %s", command.Name(), what)
		}
		return nil
	}
}
