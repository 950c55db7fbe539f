package writer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// lead gives a report's headline and the sentences under it: a failure if there is one, and otherwise the command's answer.
func lead(report *schemas.Report, parts []part) (headline string, sentences []string) {
	answers := answersOf(report, parts)
	headline = countRows(report)
	if report.Verdict != schemas.Failed && report.Verdict != schemas.WithRejected && answers != nil && answers[0].isOfRun {
		var rest string
		headline, rest, _ = strings.Cut(answers[0].text, ": ")
		answers[0].text = rest
		if report.Verdict == schemas.WithWarnings {
			headline += "; see the warnings"
		}
	}
	for _, a := range answers {
		if a.text != "" {
			sentences = append(sentences, a.text)
		}
	}
	return headline, sentences
}

type answer struct {
	text string
	// isOfRun reports one that is about all the run's files.
	isOfRun bool
}

func answersOf(report *schemas.Report, parts []part) (answers []answer) {
	if total, compared := totalChanges(report); compared == 1 || compared > 1 && len(total.Points) == 0 {
		answers = append(answers, answer{countChanges(&total), true})
	} else if compared > 1 {
		answers = append(answers, answer{countChanges(&total) + fmt.Sprintf(": that is in the %d tables that were compared", compared), true})
	}
	for _, p := range parts {
		texts := slices.Clone(p.Findings)
		if p.Fit != nil {
			texts = append(texts, fitAnswer(p.Fit))
		}
		if p.Changes != nil {
			since := *p.Changes
			if p.Name != "" {
				// One sentence then serves for all that have the same rule.
				since.Since = "outputs"
			}
			texts = append(texts, qualifyChanges(&since)...)
		}
		for i, text := range texts {
			if p.Name != "" && (p.Changes == nil || i > 0) {
				text = "in " + p.Name + ", " + text
			}
			if !slices.ContainsFunc(answers, func(a answer) bool { return a.text == text }) {
				answers = append(answers, answer{text, p.Name == ""})
			}
		}
	}
	return answers
}

// totalChanges sums the counts, and has some of the points if any table has.
func totalChanges(report *schemas.Report) (total schemas.Changes, tables int) {
	for _, file := range report.Files {
		for _, own := range file.Parts() {
			if c := own.Changes; c != nil {
				total.Same, total.Moved, total.Added = total.Same+c.Same, total.Moved+c.Moved, total.Added+c.Added
				total.Removed, total.Uncompared = total.Removed+c.Removed, total.Uncompared+c.Uncompared
				total.Points, tables = append(total.Points, first(c.Points, 1)...), tables+1
			}
		}
	}
	return total, tables
}

func fitAnswer(fit *schemas.FitQuality) string {
	if fit.Redundancy == 0 || fit.LeaveOneOutRMS == nil {
		return fmt.Sprintf("the fit to %s has too few to check it", digits.CountOf(fit.Points, "point"))
	}
	return fmt.Sprintf("the fit predicts its %s to %s RMS: each is left out in turn", digits.CountOf(fit.Points, "point"), length(*fit.LeaveOneOutRMS))
}

func countRows(report *schemas.Report) string {
	failed, skipped := 0, 0
	for _, file := range report.Files {
		switch file.Verdict {
		case schemas.Failed:
			failed++
		case schemas.Skipped:
			skipped++
		}
	}
	rows, noun, done := report.Rows, "row", "converted"
	switch report.Command {
	case "fit", "compare":
		noun = "point"
	case "corners":
		noun = "corner"
	case string(schemas.Inverse), string(schemas.Direct), string(schemas.Reduce):
		noun, done = "line", "computed"
	}
	switch {
	case report.Verdict == schemas.Failed && (failed == 0 || len(report.Files) == 1):
		return "The run failed"
	case report.Verdict == schemas.Failed:
		return fmt.Sprintf("%d of %s failed", failed, digits.CountOf(len(report.Files), "file"))
	case report.Verdict == schemas.WithRejected:
		return fmt.Sprintf("%s of %s rejected", digits.Grouped(rows.Rejected), digits.CountOf(rows.Total(), noun))
	case skipped > 0 && skipped == len(report.Files):
		return fmt.Sprintf("Nothing has changed: %s skipped", digits.CountOf(skipped, "file"))
	case report.Verdict == schemas.WithWarnings:
		return fmt.Sprintf("%s %s, with warnings", digits.CountOf(rows.Total(), noun), done)
	}
	return fmt.Sprintf("All went well: %s %s", digits.CountOf(rows.Total(), noun), done)
}

// sentence starts our own words with a capital.
func sentence(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return clip(text)
	}
	return clip(strings.ToUpper(text[:1]) + text[1:])
}
