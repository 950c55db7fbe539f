package pipeline

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// noteOrphans mentions each output that is named after an input which the job's folders and patterns no longer have.
// It is left where it is, and could pass for tonight's.
func (r *run) noteOrphans() {
	const shown = 20
	if r.options.Output != "" && !r.outputIsFolder() {
		return
	}
	var orphans, inputs []string
	for _, given := range r.options.Input {
		matches, _ := expand(given)
		inputs = append(inputs, matches...)
	}
	stems := map[string]bool{}
	for _, input := range inputs {
		stems[strings.ToLower(stemOf(input))] = true
	}
	for _, given := range r.options.Input {
		folders, pattern := []string{given}, "*"
		if isPattern(given) {
			folders, pattern = glob(filepath.Dir(given)), stemOf(given)
		} else if !isFolder(given) {
			continue
		}
		if r.options.Output != "" {
			folders = []string{r.options.Output}
		}
		for _, folder := range folders {
			for _, output := range matchIn(folder, pattern+outputMark+".*") {
				stem := strings.TrimSuffix(stemOf(output), outputMark)
				isOutput := stem != stemOf(output) && !strings.HasPrefix(stem, ".") && !strings.HasPrefix(stem, "~$")
				if isOutput && !stems[strings.ToLower(stem)] && !hasNamesake(output, stem) {
					orphans = append(orphans, output)
				}
			}
		}
	}
	slices.Sort(orphans)
	orphans = slices.Compact(orphans)
	for _, output := range orphans[:min(len(orphans), shown)] {
		r.report.Notes = append(r.report.Notes, fmt.Sprintf("%s is from an earlier run, and its input has gone; delete it if it is no longer wanted", output))
	}
	if len(orphans) > shown {
		r.report.Notes = append(r.report.Notes, fmt.Sprintf("%d more outputs have lost their inputs", len(orphans)-shown))
	}
}

func stemOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// hasNamesake reports an output whose input stands beside it, though it is not one of this job's.
func hasNamesake(output, stem string) bool {
	_, err := os.Stat(filepath.Join(filepath.Dir(output), stem+filepath.Ext(output)))
	return err == nil
}
