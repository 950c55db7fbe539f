package pipeline

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// receipt is kept beside an output, and says what it was made from and how it can be read. It is only
// a cache: one that is missing, damaged or of another version means converting again.
type receipt struct {
	Version int `json:"version"`
	// Fingerprint covers the program, the job, the input and the models.
	Fingerprint string `json:"fingerprint"`
	// Lookups has each search for a grid, since a better grid that has arrived since would change the result.
	Lookups []lookup             `json:"lookups"`
	Grids   []schemas.FileDigest `json:"grids"`
	Steps   []schemas.StepReport `json:"steps"`
	File    schemas.FileReport   `json:"file"`
	// Readbacks has one for each table that has names.
	Readbacks []*flow.Readback `json:"readbacks"`
}

type lookup struct {
	Names []string `json:"names"`
	Found string   `json:"found"`
}

const (
	receiptVersion  = 1
	maxReceiptBytes = 16 << 20
)

func receiptPath(output string) string {
	return filepath.Join(filepath.Dir(output), "."+filepath.Base(output)+".trigpoint")
}

func readReceipt(output string) (earlier receipt, isValid bool) {
	text, err := schemas.ReadLimited(receiptPath(output), maxReceiptBytes)
	isValid = err == nil && json.Unmarshal(text, &earlier) == nil && earlier.Version == receiptVersion
	return earlier, isValid
}

func (r *run) keepsReceipts() bool { return r.skipUnchanged || r.compares }

func (r *run) maySkip(t transfer, file *schemas.FileReport) bool {
	// A database that is open keeps its latest changes in another file.
	return r.skipUnchanged && !gpkg.IsInUse(t.input) && !r.options.DryRun && t.output != standardStream && file.Input.SHA256 != "" && build() != ""
}

// build tells any two builds apart, which their versions do not. It is empty if the program cannot read itself.
var build = sync.OnceValue(func() string {
	path, _ := os.Executable()
	return readDigest(path)
})

// fingerprint leaves out the settings that cannot change an output. It has
// files by their content, so that it does not depend on the working directory.
func (r *run) fingerprint(file *schemas.FileReport) string {
	job := *r.report.Job
	job.ChangeSystemFiles(r.digest)
	job.Input, job.Output, job.Report, job.Workers, job.Quiet, job.Strict, job.GridDir = nil, "", nil, 0, false, false, nil
	job.Steps, job.Step, job.OutCrossCovariance = slices.Clone(job.AllSteps()), schemas.Step{}, filepath.Base(job.OutCrossCovariance)
	job.CrossCovariance, job.Compare, job.Tolerance = r.digest(job.CrossCovariance), false, nil
	if pairsFile(job.Pairs) != "" {
		job.Pairs = r.digest(job.Pairs)
	}
	for i := range job.Steps {
		for _, path := range []*string{&job.Steps[i].Grid, &job.Steps[i].Geoid, &job.Steps[i].Model, &job.Steps[i].VelocityGrid} {
			*path = filepath.Base(*path) + r.digest(*path)
		}
	}
	job.Motion = r.report.Job.Motion
	job.VelocityGrid = filepath.Base(job.VelocityGrid) + r.digest(job.VelocityGrid)
	settings, _ := json.Marshal(job)
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendln(settings, build(), r.report.Program, r.report.EPSGVersion, file.Input.SHA256)))
}

// skip reports whether the output is already what this run would make. If so, the file's report is the earlier one.
func (r *run) skip(t transfer, file *schemas.FileReport) (steps []schemas.StepReport, skipped bool) {
	if !r.maySkip(t, file) {
		return nil, false
	}
	earlier, isValid := readReceipt(t.output)
	if !isValid || earlier.Fingerprint != r.fingerprint(file) {
		return nil, false
	}
	outputs := slices.DeleteFunc([]string{t.output, r.companion}, func(path string) bool { return path == "" })
	intact := slices.EqualFunc(earlier.File.Outputs, outputs, func(was schemas.FileDigest, path string) bool { return r.digestOf(path) == was.SHA256 })
	if !intact ||
		slices.ContainsFunc(earlier.Lookups, func(l lookup) bool { return identity(r.grids.Find(l.Names...)) != l.Found }) ||
		slices.ContainsFunc(earlier.Grids, func(g schemas.FileDigest) bool { return r.digest(g.Path) != g.SHA256 }) {
		return nil, false
	}
	for _, grid := range earlier.Grids {
		r.resources = append(r.resources, grid.Path)
	}
	earlier.File.Input, earlier.File.Verdict = file.Input, schemas.Skipped
	for i, path := range outputs {
		earlier.File.Outputs[i].Path = path
	}
	// Those changes were the earlier run's.
	earlier.File.Changes = nil
	for i := range earlier.File.Sheets {
		earlier.File.Sheets[i].Changes, earlier.File.Sheets[i].Input = nil, file.Input
	}
	*file = earlier.File
	return earlier.Steps, true
}

// wasEdited reports an output that is no longer as its receipt says.
func (r *run) wasEdited(output string) bool {
	made, isValid := readReceipt(output)
	return isValid && isStored(output) && len(made.File.Outputs) > 0 && made.File.Outputs[0].SHA256 != r.digestOf(output)
}

// remember writes the receipt for an output that was just published.
func (r *run) remember(t transfer, steps []schemas.StepReport, file *schemas.FileReport, sheets []*sheetRun) {
	maySkip := r.maySkip(t, file)
	wasStored := !r.options.DryRun && isStored(t.output)
	if isWanted := maySkip || r.compares && wasStored; !isWanted {
		if wasStored {
			// An earlier run's would now be untrue.
			os.Remove(receiptPath(t.output))
		}
		return
	}
	made := receipt{Version: receiptVersion, Steps: steps, File: *file}
	if maySkip {
		made.Fingerprint = r.fingerprint(file)
	}
	for _, s := range sheets {
		if s.readback != nil {
			made.Readbacks = append(made.Readbacks, s.readback)
		}
	}
	sought, opened := r.grids.History()
	for _, names := range sought {
		made.Lookups = append(made.Lookups, lookup{names, identity(r.grids.Find(names...))})
	}
	for _, path := range opened {
		made.Grids = append(made.Grids, schemas.FileDigest{Path: identity(path), SHA256: r.digest(path)})
	}
	text, err := json.Marshal(made)
	if err == nil {
		err = writer.WriteFile(receiptPath(t.output), text)
	}
	if err != nil {
		file.Warnings = append(file.Warnings, "the next run will convert this file again: "+err.Error())
	}
}
