package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// environment attaches the terminal. The caller ends the progress bar.
func (a *app) environment(quiet bool) (pipeline.Environment, *progress) {
	env := pipeline.Environment{Program: program(), Stdin: a.stdin, Stdout: a.stdout, Phrase: phrase}
	bar := startProgress(a.stderr, quiet)
	if bar != nil {
		env.Progress = bar.set
	}
	return env, bar
}

// execute runs a command of the pipeline with the terminal attached, and sets the exit code.
func (a *app) execute(options *schemas.Options, run func(pipeline.Environment) (*schemas.Report, error)) error {
	env, bar := a.environment(options.Quiet)
	env.FileDone = func(steps []schemas.StepReport, file *schemas.FileReport) {
		bar.aside(func() { a.summarise(steps, file, options) })
	}
	report, err := run(env)
	bar.end()
	for _, note := range report.Notes {
		fmt.Fprintf(a.stderr, "trigpoint: note: %s\n", printable(note))
	}
	if a.exitCode = report.ExitCode; len(report.Files) > 1 && !options.Quiet {
		verdicts := map[schemas.Verdict]int{}
		for _, file := range report.Files {
			verdicts[file.Verdict]++
		}
		fmt.Fprintf(a.stderr, "%d files: %d failed, %d skipped; rows: %d ok, %d warned, %d rejected\n", len(report.Files),
			verdicts[schemas.Failed], verdicts[schemas.Skipped], report.Rows.OK, report.Rows.Warned, report.Rows.Rejected)
	}
	if errors.Is(err, errInterrupted) && slices.ContainsFunc(report.Files, func(file schemas.FileReport) bool { return file.Error == err.Error() }) {
		// The file's summary has said it.
		return nil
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
			for _, part := range file.Parts() {
				a.showDoubts(partName(input, &part), &part)
			}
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
	switch {
	case options.DryRun:
		// What a dry run shows is its product, so it goes to standard output.
		out, heading = a.stdout, input+": a dry run, so nothing is written"
	case options.Quiet:
		a.showWhatNeedsAttention(input, file)
		return
	case file.Verdict == schemas.Skipped:
		facts := writer.Summary(nil, file)
		fmt.Fprintln(out, printable(input+": unchanged, so skipped"))
		printFacts(out, facts[len(facts)-1:])
		return
	}
	fmt.Fprintln(out, printable(heading))
	for _, part := range file.Parts() {
		if part.Sheet != "" {
			fmt.Fprintln(out)
			steps = nil
		}
		facts := writer.Summary(steps, &part)
		if options.DryRun {
			facts = facts[:len(facts)-1]
		}
		printFacts(out, facts)
		printTables(out, part.Tables)
	}
}

func partName(input string, part *schemas.FileReport) string {
	if part.Sheet == "" {
		return input
	}
	return fmt.Sprintf("%s: sheet %q", input, part.Sheet)
}

func (a *app) showWhatNeedsAttention(input string, file *schemas.FileReport) {
	for _, part := range file.Parts() {
		topics := []string{"Warning", "Rejected", "Changes", "Moved", "Added", "Removed"}
		if part.Findings != nil {
			// Where a command has one answer, such as a misclosure, a warned row puts that in doubt.
			topics = append(topics, "Warned")
		}
		for _, fact := range writer.Summary(nil, &part) {
			if slices.Contains(topics, fact.Topic) {
				fmt.Fprintf(a.stderr, "trigpoint: %s: %s: %s\n", printable(partName(input, &part)), strings.ToLower(fact.Topic), printable(fact.Text))
			}
		}
	}
}

func printFacts(out io.Writer, facts []writer.Fact) {
	for _, fact := range facts {
		fmt.Fprintf(out, "  %-10s %s\n", strings.ToLower(fact.Topic)+":", printable(fact.Text))
	}
}

func printTables(out io.Writer, tables []schemas.TextTable) {
	const shown = 31
	for _, table := range tables {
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
