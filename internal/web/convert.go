package web

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

// mostListed bounds the rejected rows that the page lists, and the warned ones. The result's note column has them all.
const mostListed = 500

// outcome is a finished conversion.
type outcome struct {
	report *schemas.Report
	// outputs and reports are paths in the results folder. The first report is the page, and the second JSON.
	outputs, reports []string
	rejected, warned []schemas.NotedRow
}

func (o *outcome) note(row schemas.NotedRow) {
	list := &o.warned
	if row.Status == schemas.Rejected {
		list = &o.rejected
	}
	if len(*list) < mostListed {
		*list = append(*list, row)
	}
}

// stem starts the names of a job's own files.
func stem(job *schemas.Job) string {
	if len(job.Input) != 1 {
		return "trigpoint"
	}
	return strings.TrimSuffix(job.Input[0], filepath.Ext(job.Input[0]))
}

// startConversion runs the job that the review shows.
func (d *desk) startConversion() {
	reviewed := d.review
	job := *reviewed.job
	job.Output = resultsFolder + "/"
	for _, ending := range []string{".report.html", ".report.json"} {
		job.Report = append(job.Report, filepath.Join(resultsFolder, stem(&job)+ending))
	}
	if job.OutCrossCovariance != "" {
		job.OutCrossCovariance = filepath.Join(resultsFolder, bareName(job.OutCrossCovariance))
	}
	d.dropResults()
	d.start(converting, func(ctx context.Context, env pipeline.Environment) func() {
		result := &outcome{reports: job.Report}
		env.RowNoted = result.note
		var err error
		result.report, err = pipeline.Convert(ctx, &job, env)
		for _, file := range result.report.Files {
			for _, output := range file.Outputs {
				result.outputs = append(result.outputs, output.Path)
			}
		}
		isCancelled := ctx.Err() != nil
		return func() {
			switch {
			case isCancelled:
				d.dropResults()
				d.tell("the conversion was cancelled, and nothing was written")
			case err != nil:
				d.dropResults()
				d.fail("nothing was converted: " + err.Error())
			default:
				d.outcome = result
				d.recent.remember(append([]chosenSystem{reviewed.from}, reviewed.to...)...)
			}
		}
	})
}
