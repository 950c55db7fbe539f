// Package convert applies a job's planned steps to the rows of a table.
package convert

import (
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/pipeline/internal/plan"
	"github.com/trigpoint/trigpoint/schemas"
)

// Converter is a job with its systems looked up. It serves any number of files.
type Converter struct {
	job     *schemas.Job
	planner *plan.Job
	// targets has the systems that each step may end in.
	targets [][]*crs.CRS
	// usual is the chain from the job's own system, if it has one that needs nothing of a table.
	usual *plan.Chain
	// locates is set in one that only finds where the points lie.
	locates bool
}

// New checks everything about the job that needs no input file.
func New(job *schemas.Job, grids *grid.Library) (*Converter, error) {
	planner, err := plan.New(job, grids)
	if err != nil {
		return nil, err
	}
	c := &Converter{job: job, planner: planner, targets: planner.Targets()}
	if err := c.checkResults(); err != nil {
		return nil, err
	}
	c.usual, err = planner.Check()
	return c, err
}

// UsageError is a fault in the job that only a table could show.
type UsageError struct{ error }

func (e UsageError) Unwrap() error { return e.error }

func (c *Converter) lastTargets() []*crs.CRS { return c.targets[len(c.targets)-1] }

func (c *Converter) adds(group string) bool { return slices.Contains(c.job.Add, group) }

func isProjected(system *crs.CRS) bool { return system.Kind == crs.Projected }

func (c *Converter) checkResults() error {
	writesGeographic, from := false, c.planner.From
	for i, s := range c.job.AllSteps() {
		isWritten := s.Keep != "" || i == len(c.targets)-1
		writesGeographic = writesGeographic || isWritten && c.targets[i][0].Kind == crs.Geographic
	}
	switch {
	case c.adds(schemas.AddArcSeconds) && !writesGeographic:
		return &schemas.SettingError{Key: "add", Err: errors.New("arcsec needs a geographic target; covariance gives square metres for any")}
	case c.adds(schemas.AddFactors) && from != nil && !isProjected(from) && !c.planner.AnyTarget(isProjected):
		return &schemas.SettingError{Key: "add", Err: errors.New("factors are those of a map grid, and none of these systems is one")}
	}
	return c.checkReferences()
}

// GivesWGS84 reports whether the last step leads to the longitudes and latitudes that GeoJSON holds.
func (c *Converter) GivesWGS84() bool {
	return !slices.ContainsFunc(c.lastTargets(), func(target *crs.CRS) bool {
		return target.Kind != crs.Geographic || !target.Datum.IsWGS84() || target.PrimeMeridian != 0
	})
}

// Steps describes the chain from the job's own source, if it has one.
func (c *Converter) Steps() []schemas.StepReport {
	if c.usual == nil {
		return nil
	}
	return c.usual.Describe()
}
