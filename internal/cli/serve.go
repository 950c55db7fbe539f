package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/inconshreveable/mousetrap"
	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/trigpoint/trigpoint/internal/web"
	"github.com/trigpoint/trigpoint/schemas"
)

func (a *app) serveCommand() *cobra.Command {
	options := web.Options{Program: program()}
	var noBrowser bool
	command := &cobra.Command{
		Use:   "serve [FILE...]",
		Short: "Convert files on a page in the browser",
		Long: `Serve the page on this computer alone, print its address, and open it in the browser. Any FILE is put on the page.
The address has a secret in it. Files that are dropped on the page go to a private folder, which is removed at the end.`,
		Example: `  trigpoint serve
  trigpoint serve control.xlsx
  trigpoint serve --port 8123 --no-browser`,
		RunE: func(command *cobra.Command, files []string) error {
			switch {
			case options.Port < 0 || options.Port > math.MaxUint16:
				return &schemas.SettingError{Key: "port", Err: fmt.Errorf("it must be from 1 to %d", math.MaxUint16)}
			case options.ExitAfter < 0:
				return &schemas.SettingError{Key: "exit_after", Err: errors.New("it must be a length of time, such as 5m")}
			}
			options.Files = files
			options.Ready = func(address, once string) {
				a.announce(address, &options)
				if !noBrowser {
					go a.openBrowser(once)
				}
			}
			ctx, stop := untilHangUp(command.Context())
			defer stop()
			err := web.Serve(ctx, options)
			if err != nil {
				a.exitCode = schemas.ExitFailed
			}
			return err
		},
	}
	flags := command.Flags()
	flags.IntVar(&options.Port, "port", 0, "listen on port `N` of 127.0.0.1 (default: any that is free)")
	flags.BoolVar(&noBrowser, "no-browser", false, "only print the address")
	flags.DurationVar(&options.ExitAfter, "exit-after", 0, "end when no page has been open for this `TIME`, such as 5m (default: never)")
	return command
}

func (a *app) announce(address string, options *web.Options) {
	fmt.Fprintln(a.stdout, address)
	fmt.Fprintln(a.stderr, "Trigpoint's page is at that address, on this computer only. If it does not open by itself, copy the address into a browser.")
	if options.ExitAfter > 0 {
		fmt.Fprintln(a.stderr, "Leave this window open while you work. Trigpoint ends by itself some time after you close the page.")
	} else {
		fmt.Fprintln(a.stderr, "Press Ctrl+C to end it.")
	}
}

func (a *app) openBrowser(address string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if browser.OpenURL(address) != nil {
		fmt.Fprintln(a.stderr, "trigpoint: no browser could be opened; copy the address into one")
	}
}

// Cobra would otherwise tell whoever starts the program from Explorer to use a terminal.
func init() { cobra.MousetrapHelpText = "" }

// desktopArguments turns a double-click, or files dropped on the program, into the command that shows the page.
// A shortcut that names a command keeps it.
func desktopArguments(root *cobra.Command, arguments []string) []string {
	isCommand := func(c *cobra.Command) bool { return c.Name() == arguments[0] }
	isNoFile := func(argument string) bool { return strings.HasPrefix(argument, "-") || !exists(argument) }
	if len(arguments) > 0 && slices.ContainsFunc(root.Commands(), isCommand) || slices.ContainsFunc(arguments, isNoFile) || !mousetrap.StartedByExplorer() {
		return arguments
	}
	return append([]string{"serve", "--exit-after", "5m", "--"}, arguments...)
}
