package writer

import (
	"bytes"
	_ "embed"
	"html/template"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/schemas"
)

//go:embed templates/report.html.tmpl
var reportTemplate string

// Bounds that keep a page under 2 MB, whatever the run. The JSON report has everything.
const (
	pageFiles      = 200
	pageDetails    = 12
	pageGroups     = 12
	pageTableRows  = 50
	pageChangeRows = 4 * pageTableRows
	pageSteps      = 60
	pageFacts      = 40
	pageTextLength = 600
)

// page has each thing once: the answer at the top, then what needs attention, then the rest.
type page struct {
	*schemas.Report
	Headline, Tone string
	Lead           []string
	// MovesDrawing goes with the changes, and Drawing with the results.
	Drawing, MovesDrawing *drawing
	// Files has the worst first, and Parts those of the first few that are shown in full.
	Files     []schemas.FileReport
	Parts     []part
	MoreFiles int
}

// part is a file, or one of its sheets.
type part struct {
	schemas.FileReport
	// Name is empty where the run has no other.
	Name            string
	Facts, FitFacts []Fact
	ChangeTable     *schemas.TextTable
}

// HTML gives a report as one page that needs no network. Ellipses are drawn at that probability.
func HTML(report *schemas.Report, probability float64) ([]byte, error) {
	p := &page{Report: report, Tone: toneOf(report.Verdict), Files: slices.Clone(report.Files)}
	p.Drawing, p.MovesDrawing = newDrawing(&report.Plot, probability), newDrawing(&report.Moves, probability)
	slices.SortStableFunc(p.Files, func(a, b schemas.FileReport) int { return urgency(&b) - urgency(&a) })
	p.Files, p.MoreFiles = first(p.Files, pageFiles), max(len(p.Files)-pageFiles, 0)
	for _, file := range p.Files {
		for _, own := range file.Parts() {
			if len(p.Parts) < pageDetails {
				p.Parts = append(p.Parts, newPart(own, len(p.Files) > 1, report.CompareJob != nil))
			}
		}
	}
	p.Headline, p.Lead = lead(report, p.Parts)
	parsed, err := template.New("").Funcs(template.FuncMap{
		"count": digits.Grouped, "clip": clip, "tone": toneOf, "words": verdictWords, "sentence": sentence, "particulars": particulars,
		"steps":     func() []schemas.StepReport { return first(report.Steps, pageSteps) },
		"resources": func() []schemas.FileDigest { return first(report.Resources, pageSteps) },
		"grid":      newGrid,
		"add":       func(a, b float64) float64 { return a + b },
		"number":    func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) },
	}).Parse(reportTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = parsed.Execute(&out, p)
	return out.Bytes(), err
}

// urgency puts the worst verdict first, and within one a file whose points have changed.
func urgency(file *schemas.FileReport) int {
	verdicts := []schemas.Verdict{schemas.Skipped, schemas.Succeeded, schemas.WithWarnings, schemas.WithRejected, schemas.Failed}
	rank := 2 * slices.Index(verdicts, file.Verdict)
	if slices.ContainsFunc(file.Parts(), func(f schemas.FileReport) bool { return f.Changes != nil && len(f.Changes.Points) > 0 }) {
		rank++
	}
	return rank
}

// newPart is told where the points that could not be compared are the rejected rows, which are listed already.
func newPart(file schemas.FileReport, namesFile, rejectsUncompared bool) part {
	p := part{FileReport: file, FitFacts: fitFacts(file.Fit), ChangeTable: changeTable(file.Changes, !rejectsUncompared), Facts: first(readingFacts(&file, nil), pageFacts)}
	p.Rejections, p.Warned, p.Warnings = first(file.Rejections, pageGroups), first(file.Warned, pageGroups), first(file.Warnings, pageGroups)
	if namesFile {
		p.Name = filepath.Base(file.Input.Path)
	}
	if file.Sheet != "" {
		p.Name = strings.TrimPrefix(p.Name+", sheet "+strconv.Quote(file.Sheet), ", ")
	}
	return p
}

// particulars is what one row's note says beyond its group's cause: the cell and its value.
func particulars(example schemas.Example, cause string) string {
	column, reason, isOfCell := strings.Cut(cause, ": ")
	if example.Note == cause {
		return ""
	}
	if before, after, found := strings.Cut(example.Note, ": "+reason); found && isOfCell {
		return clip(strings.NewReplacer("(cell ", "cell ", `) "`, ` "`).Replace(strings.TrimSpace(strings.TrimPrefix(before, column))) + after)
	}
	return clip(example.Note)
}

// grid is a table for the page, with no column that is empty throughout.
type grid struct {
	Title, Subtitle string
	Rows            [][]gridCell
	MoreRows        int
}

type gridCell struct {
	Text     string
	IsNumber bool
}

// newGrid takes the name of the table's file, where the run has several.
func newGrid(table schemas.TextTable, file string) grid {
	rows := first(table.Rows, pageChangeRows+1)
	g := grid{Rows: make([][]gridCell, len(rows)), MoreRows: len(table.Rows) - len(rows)}
	if g.Title, g.Subtitle, _ = strings.Cut(table.Title, ": "); file != "" {
		g.Title += " in " + file
	}
	for column, name := range rows[0] {
		hasText, isNumber := false, !slices.Contains([]string{"id", "point", "from", "to"}, name)
		for _, row := range rows[1:] {
			hasText = hasText || row[column] != ""
			isNumber = isNumber && strings.Trim(row[column], "+-.0123456789eE NSW") == ""
		}
		for i := 0; hasText && i < len(rows); i++ {
			g.Rows[i] = append(g.Rows[i], gridCell{clip(rows[i][column]), isNumber})
		}
	}
	return g
}

func first[T any](list []T, most int) []T { return list[:min(len(list), most)] }

func clip(text string) string {
	if len(text) <= pageTextLength {
		return text
	}
	return strings.ToValidUTF8(text[:pageTextLength], "") + "…"
}

func toneOf(verdict schemas.Verdict) string {
	return map[schemas.Verdict]string{schemas.Failed: "bad", schemas.WithRejected: "doubt", schemas.WithWarnings: "doubt", schemas.Succeeded: "good", schemas.Skipped: "good"}[verdict]
}

func verdictWords(verdict schemas.Verdict) string {
	return map[schemas.Verdict]string{
		schemas.Failed: "failed", schemas.WithRejected: "rows rejected", schemas.WithWarnings: "warnings", schemas.Succeeded: "ok", schemas.Skipped: "unchanged, skipped",
	}[verdict]
}

// length writes metres in the unit that suits them.
func length(metres float64) string {
	digits := func(value float64) string {
		return strconv.FormatFloat(value, 'f', max(0, min(2-int(math.Floor(math.Log10(value))), 6)), 64)
	}
	trim := func(text string) string {
		if strings.Contains(text, ".") {
			return strings.TrimRight(strings.TrimRight(text, "0"), ".")
		}
		return text
	}
	switch {
	case !(metres > 0):
		return "0 m"
	case metres >= 1000:
		return trim(digits(metres/1000)) + " km"
	case metres >= 1:
		return trim(digits(metres)) + " m"
	}
	return trim(digits(metres*1000)) + " mm"
}
