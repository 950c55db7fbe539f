package writer

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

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
	pageSteps      = 60
	pageFacts      = 40
	pageTextLength = 600
)

type page struct {
	*schemas.Report
	Headline, Tone string
	Drawing        *drawing
	// Files has the worst first. Details are of the first few.
	Files     []schemas.FileReport
	Details   []fileDetail
	MoreFiles int
}

type fileDetail struct {
	schemas.FileReport
	Facts, FitFacts []Fact
}

// HTML gives a report as one page that needs no network. Ellipses are drawn at that probability.
func HTML(report *schemas.Report, probability float64) ([]byte, error) {
	p := &page{Report: report, Drawing: newDrawing(&report.Plot, probability), Files: slices.Clone(report.Files)}
	p.Headline, p.Tone = headline(report)
	badness := []schemas.Verdict{schemas.Failed, schemas.WithRejected, schemas.WithWarnings, schemas.Succeeded, schemas.Skipped}
	slices.SortStableFunc(p.Files, func(a, b schemas.FileReport) int {
		return slices.Index(badness, a.Verdict) - slices.Index(badness, b.Verdict)
	})
	p.Files, p.MoreFiles = first(p.Files, pageFiles), max(len(p.Files)-pageFiles, 0)
	for _, file := range first(p.Files, pageDetails) {
		shown := file
		shown.Rejections, shown.Warned, shown.Warnings, shown.Fit = nil, nil, nil, nil
		facts := Summary(nil, &shown)
		file.Rejections, file.Warned, file.Warnings = first(file.Rejections, pageGroups), first(file.Warned, pageGroups), first(file.Warnings, pageGroups)
		p.Details = append(p.Details, fileDetail{file, first(facts[:len(facts)-1], pageFacts), fitFacts(file.Fit)})
	}
	parsed, err := template.New("").Funcs(template.FuncMap{
		"count": grouped, "clip": clip, "base": filepath.Base, "tone": toneOf, "words": verdictWords,
		"steps":     func() []schemas.StepReport { return first(report.Steps, pageSteps) },
		"resources": func() []schemas.FileDigest { return first(report.Resources, pageSteps) },
		"rows":      func(t schemas.TextTable) [][]string { return first(t.Rows[1:], pageTableRows) },
		"unshown":   func(t schemas.TextTable) int { return max(len(t.Rows)-1-pageTableRows, 0) },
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

func first[T any](list []T, most int) []T { return list[:min(len(list), most)] }

func clip(text string) string {
	if len(text) <= pageTextLength {
		return text
	}
	return strings.ToValidUTF8(text[:pageTextLength], "") + "…"
}

// grouped writes a count with its thousands separated.
func grouped(count int) string {
	if count < 1000 {
		return strconv.Itoa(count)
	}
	return fmt.Sprintf("%s,%03d", grouped(count/1000), count%1000)
}

func toneOf(verdict schemas.Verdict) string {
	return map[schemas.Verdict]string{schemas.Failed: "bad", schemas.WithRejected: "doubt", schemas.WithWarnings: "doubt", schemas.Succeeded: "good", schemas.Skipped: "good"}[verdict]
}

func verdictWords(verdict schemas.Verdict) string {
	return map[schemas.Verdict]string{
		schemas.Failed: "failed", schemas.WithRejected: "rows rejected", schemas.WithWarnings: "warnings", schemas.Succeeded: "ok", schemas.Skipped: "unchanged, skipped",
	}[verdict]
}

func headline(report *schemas.Report) (text, tone string) {
	failed := 0
	for _, file := range report.Files {
		if file.Verdict == schemas.Failed {
			failed++
		}
	}
	rows, noun := report.Rows, "row"
	done := "converted"
	switch report.Command {
	case "fit":
		noun, done = "point", "fitted"
	case "corners":
		noun, done = "corner", "computed"
	case string(schemas.Inverse), string(schemas.Direct), string(schemas.Reduce):
		noun, done = "line", "computed"
	}
	switch {
	case report.Verdict == schemas.Failed && (failed == 0 || len(report.Files) == 1):
		text = "The run failed"
	case report.Verdict == schemas.Failed:
		text = fmt.Sprintf("%d of %s failed", failed, countOf(len(report.Files), "file"))
	case report.Verdict == schemas.WithRejected:
		text = fmt.Sprintf("%s of %s rejected", grouped(rows.Rejected), countOf(rows.Total(), noun))
	case report.Verdict == schemas.WithWarnings:
		text = fmt.Sprintf("%s %s, with warnings", countOf(rows.Total(), noun), done)
	default:
		text = fmt.Sprintf("All went well: %s %s", countOf(rows.Total(), noun), done)
	}
	return text, toneOf(report.Verdict)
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
