package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// environment attaches the terminal. The bar must be cleared before anything is printed.
func (a *app) environment(quiet bool) (pipeline.Environment, *progress) {
	env := pipeline.Environment{Program: program(), Stdin: a.stdin, Stdout: a.stdout, Phrase: phrase}
	bar := &progress{out: a.stderr, started: time.Now()}
	if file, isFile := a.stderr.(*os.File); isFile && !quiet && term.IsTerminal(int(file.Fd())) {
		env.Progress = bar.show
	}
	return env, bar
}

// execute runs a command of the pipeline with the terminal attached, and sets the exit code.
func (a *app) execute(options *schemas.Options, run func(pipeline.Environment) (*schemas.Report, error)) error {
	env, bar := a.environment(options.Quiet)
	env.FileDone = func(steps []schemas.StepReport, file *schemas.FileReport) {
		bar.clear()
		a.summarise(steps, file, options)
	}
	report, err := run(env)
	if a.exitCode = report.ExitCode; len(report.Files) > 1 && !options.Quiet {
		verdicts := map[schemas.Verdict]int{}
		for _, file := range report.Files {
			verdicts[file.Verdict]++
		}
		fmt.Fprintf(a.stderr, "%d files: %d failed, %d skipped; rows: %d ok, %d warned, %d rejected\n", len(report.Files),
			verdicts[schemas.Failed], verdicts[schemas.Skipped], report.Rows.OK, report.Rows.Warned, report.Rows.Rejected)
	}
	return err
}

func (a *app) summarise(steps []schemas.StepReport, file *schemas.FileReport, options *schemas.Options) {
	input := file.Input.Path
	if input == "-" {
		input = "standard input"
	}
	if file.Verdict == schemas.Failed {
		fmt.Fprintf(a.stderr, "trigpoint: %s: %s\n", printable(input), printable(file.Error))
		if !options.DryRun || file.Form == "" {
			a.showDoubts(input, file)
			return
		}
	}
	var outputs []string
	for _, output := range file.Outputs {
		if outputs = append(outputs, output.Path); output.Path == "-" {
			outputs[len(outputs)-1] = "standard output"
		}
	}
	out, heading := a.stderr, strings.TrimSuffix(input+" -> "+strings.Join(outputs, ", "), " -> ")
	facts := writer.Summary(steps, file)
	switch {
	case options.DryRun:
		// What a dry run shows is its product, so it goes to standard output.
		out, heading, facts = a.stdout, input+": a dry run, so nothing is written", facts[:len(facts)-1]
	case options.Quiet:
		for _, fact := range facts {
			if fact.Topic == "Warning" || fact.Topic == "Rejected" {
				fmt.Fprintf(out, "trigpoint: %s: %s: %s\n", printable(input), strings.ToLower(fact.Topic), printable(fact.Text))
			}
		}
		return
	case file.Verdict == schemas.Skipped:
		heading, facts = input+": unchanged, so skipped", facts[len(facts)-1:]
	}
	fmt.Fprintln(out, printable(heading))
	for _, fact := range facts {
		fmt.Fprintf(out, "  %-10s %s\n", strings.ToLower(fact.Topic)+":", printable(fact.Text))
	}
	for _, table := range file.Tables {
		const shown = 31
		fmt.Fprintf(out, "\n%s:\n", table.Title)
		if printTable(out, table.Rows[:min(len(table.Rows), shown)]); len(table.Rows) > shown {
			fmt.Fprintf(out, "  and %d more, which --report FILE.json has\n", len(table.Rows)-shown)
		}
	}
}

// showDoubts gives, for a file that failed, what may explain that or would be asked next.
func (a *app) showDoubts(input string, file *schemas.FileReport) {
	if missing := file.MissingGrids; missing != nil && slices.Contains(file.Warnings, missing.String()) {
		fmt.Fprintf(a.stderr, "trigpoint: %s: %s\n", printable(input), missing)
	}
	for _, q := range file.Questions {
		if q.Severity == schemas.Doubt || q.Severity == schemas.Aside && q.Code == schemas.AskUnused {
			fmt.Fprintf(a.stderr, "trigpoint: %s: %s: %s\n", printable(input), q.Severity, printable(phrase(q)))
		}
	}
}

func printTable(out io.Writer, rows [][]string) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = strings.NewReplacer("\n", " ", "\t", " ").Replace(printable(cell))
		}
		fmt.Fprintln(table, "  "+strings.Join(cells, "\t"))
	}
	table.Flush()
}

// printable keeps a file's text from giving orders to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return '?'
		}
		return r
	}, text)
}

// progress is a bar that appears only once a run has lasted long enough to need one.
type progress struct {
	out     io.Writer
	started time.Time
	bar     *progressbar.ProgressBar
}

func (p *progress) show(input string, done, total int64) {
	const patience = 300 * time.Millisecond
	if p.bar == nil && time.Since(p.started) > patience {
		if total == 0 {
			total = -1
		}
		p.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(printable(filepath.Base(input))),
			progressbar.OptionShowBytes(true), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if p.bar != nil {
		_ = p.bar.Set64(done) // A bar that cannot be drawn is no reason to stop.
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
