package writer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

// Fact is one line of a summary.
type Fact struct{ Topic, Text string }

// shownGroups is how many causes of each kind a summary lists. A report has them all.
const shownGroups = 5

// Summary says what was done to a file or to one of its sheets, for the terminal and for a workbook's added sheet.
// The command's answer comes first, and the count of rows last.
func Summary(steps []schemas.StepReport, file *schemas.FileReport) []Fact {
	return slices.Concat(
		factsOn("Answer", file.Findings...),
		changeFacts(file.Changes),
		readingFacts(file, steps),
		fitFacts(file.Fit),
		factsOn("Warning", file.Warnings...),
		factsOn("Warned", describeGroups(file.Warned)...),
		factsOn("Rejected", describeGroups(file.Rejections)...),
		factsOn("Rows", fmt.Sprintf("%d ok, %d warned, %d rejected", file.Rows.OK, file.Rows.Warned, file.Rows.Rejected)),
	)
}

func factsOn(topic string, texts ...string) (facts []Fact) {
	for _, text := range texts {
		if text != "" {
			facts = append(facts, Fact{topic, text})
		}
	}
	return facts
}

// readingFacts say how a file was understood, and which way its rows went.
func readingFacts(file *schemas.FileReport, steps []schemas.StepReport) []Fact {
	var columns []string
	for _, column := range file.Columns {
		columns = append(columns, column.String())
	}
	facts := append(factsOn("Form", file.Form), factsOn("Columns", strings.Join(columns, ", "))...)
	for _, step := range steps {
		facts = append(facts, Fact{"Step", step.Description})
	}
	for _, group := range file.Operations {
		facts = append(facts, Fact{"Operation", strings.TrimSuffix(fmt.Sprintf("%s: %s; %s", digits.CountOf(group.Count, "row"), group.Cause, group.Accuracy), "; ")})
	}
	facts = append(facts, factsOn("Note", file.Notes...)...)
	if file.Guarded > 0 {
		facts = append(facts, Fact{"Note", digits.CountOf(file.Guarded, "cell") + " that a spreadsheet would run as a formula got a leading apostrophe; --verbatim turns that off"})
	}
	return facts
}

func fitFacts(fit *schemas.FitQuality) []Fact {
	if fit == nil {
		return nil
	}
	figures := []string{digits.CountOf(fit.Points, "point"), fmt.Sprint("redundancy ", fit.Redundancy)}
	if fit.RMS != nil {
		figures = append(figures, fmt.Sprintf("RMS residual %.4f m", *fit.RMS))
	}
	if fit.LeaveOneOutRMS != nil {
		figures = append(figures, fmt.Sprintf("RMS leave-one-out error %.4f m", *fit.LeaveOneOutRMS))
	}
	if fit.VarianceFactor != nil && fit.Weighted {
		figures = append(figures, fmt.Sprintf("variance factor %.3g", *fit.VarianceFactor))
	} else if fit.VarianceFactor != nil {
		figures = append(figures, fmt.Sprintf("variance factor %.3g m2 (equal weights)", *fit.VarianceFactor))
	}
	facts := []Fact{{"Fit", strings.Join(figures, ", ")}}
	for _, estimate := range fit.Estimates {
		text := fmt.Sprintf("%s = %.10g %s", estimate.Name, estimate.Value, estimate.Unit)
		if text = strings.TrimSpace(text); estimate.Sigma != nil {
			text += fmt.Sprintf(", sigma %.2g", *estimate.Sigma)
		}
		facts = append(facts, Fact{"Estimate", text})
	}
	return facts
}

func describeGroups(groups []schemas.Group) (lines []string) {
	for _, group := range first(groups, shownGroups) {
		line := fmt.Sprintf("row %d: %s", group.Examples[0].Row, group.Examples[0].Note)
		if group.Count > 1 {
			line += fmt.Sprintf(" (and %s like it)", digits.CountOf(group.Count-1, "more row"))
		}
		lines = append(lines, line)
	}
	if len(groups) > shownGroups {
		lines = append(lines, digits.CountOf(len(groups)-shownGroups, "more cause")+"; see the note column")
	}
	return lines
}
