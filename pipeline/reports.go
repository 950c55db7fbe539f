package pipeline

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

func (r *run) drawsPlot() bool {
	return slices.ContainsFunc(r.options.Report, func(path string) bool { return extension(path) == ".html" })
}

func (r *run) writeReports() error {
	paths := r.resources
	if r.grids != nil {
		_, opened := r.grids.History()
		paths = slices.Concat(paths, opened)
	}
	read := map[string]bool{"": true}
	for _, path := range paths {
		if !read[identity(path)] {
			read[identity(path)] = true
			r.report.Resources = append(r.report.Resources, schemas.FileDigest{Path: path, SHA256: r.digest(path)})
		}
	}
	// A run that failed early has not yet checked its reports' names.
	for _, input := range r.options.Input {
		read[identity(input)] = true
	}
	var errs []error
	for _, path := range r.options.Report {
		var content []byte
		var err error
		switch {
		case read[identity(path)], !mayHoldReport(path):
			continue
		case extension(path) == ".json":
			content, err = json.MarshalIndent(r.report, "", "  ")
		default:
			content, err = writer.HTML(r.report, r.options.Probability())
		}
		if err == nil {
			err = writer.WriteFile(path, append(content, '\n'))
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// mayHoldReport keeps a run that was refused for a slip from replacing the file that the slip named.
func mayHoldReport(path string) bool { return extension(path) == ".json" || extension(path) == ".html" }
