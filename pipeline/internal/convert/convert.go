// Package convert plans a job's chain of steps, and applies it to the rows of a table.
package convert

import (
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// Converter is a job with its systems looked up. It serves any number of files.
type Converter struct {
	job   *schemas.Job
	grids *grid.Library
	// from is nil when each row names its own system.
	from   *crs.CRS
	steps  []step
	chains chainCache
}

// step is one of the job's.
type step struct {
	schemas.Step
	targets []*crs.CRS
	via     []int
	model   *model
}

// New checks everything about the job that needs no input file.
func New(job *schemas.Job, grids *grid.Library) (*Converter, error) {
	c := &Converter{job: job, grids: grids}
	var err error
	if job.From != "" {
		if c.from, err = crs.Parse(job.From); err != nil {
			return nil, &schemas.SettingError{Key: "from", Err: err}
		}
	}
	for i, given := range job.AllSteps() {
		s, key, err := newStep(given)
		if err != nil {
			return nil, c.stepError(i, key, err)
		}
		c.steps = append(c.steps, s)
	}
	if first := c.steps[0].model; first != nil && (c.from == nil || c.from.Kind == crs.Local && first.from.Kind == crs.Local) {
		c.from = first.from
	}
	if err := c.checkResults(); err != nil || c.from == nil {
		return c, err
	}
	_, err = c.chainFrom(c.from, false)
	if _, isHeights := errors.AsType[*route.HeightError](err); isHeights && c.from.Height == geodesy.Orthometric {
		// A file's own geoid heights may yet stand in for a geoid.
		_, err = c.chainFrom(c.from.Horizontal(), false)
	}
	return c, err
}

func (c *Converter) stepError(index int, key string, err error) error {
	if _, inFile := errors.AsType[*route.FileError](err); inFile {
		return err
	}
	return &schemas.SettingError{Key: key, Step: min(index+1, len(c.job.Steps)), Err: err}
}

// newStep returns the key at fault with any error.
func newStep(given schemas.Step) (s step, key string, err error) {
	s.Step = given
	for _, name := range given.To {
		target, err := crs.Parse(name)
		if err != nil {
			return s, "to", err
		}
		if s.targets = append(s.targets, target); target.Kind != s.targets[0].Kind || target.Height != s.targets[0].Height {
			return s, "to", fmt.Errorf("%s and %s would need different columns; give systems of one kind", s.targets[0], target)
		}
	}
	for _, text := range given.Via {
		code, isCode := crs.ParseCode(text)
		if !isCode {
			return s, "via", fmt.Errorf("%q is not an EPSG operation, such as EPSG:1314", text)
		}
		s.via = append(s.via, code)
	}
	if given.Model != "" {
		if s.model, err = loadModel(given.Model, given.Inverse); err != nil {
			return s, "model", err
		}
		if len(s.targets) == 0 || s.targets[0].Kind == crs.Local && s.model.to.Kind == crs.Local {
			s.targets = []*crs.CRS{s.model.to}
		}
	}
	return s, "", nil
}

// anyTarget reports whether some step leads to a system that passes the test.
func (c *Converter) anyTarget(test func(*crs.CRS) bool) bool {
	return slices.ContainsFunc(c.steps, func(s step) bool { return slices.ContainsFunc(s.targets, test) })
}

func (c *Converter) adds(group string) bool { return slices.Contains(c.job.Add, group) }

func isProjected(system *crs.CRS) bool { return system.Kind == crs.Projected }

func (c *Converter) checkResults() error {
	writesGeographic := false
	for i, s := range c.steps {
		writesGeographic = writesGeographic || (s.Keep != "" || i == len(c.steps)-1) && s.targets[0].Kind == crs.Geographic
	}
	switch {
	case c.adds(schemas.AddArcSeconds) && !writesGeographic:
		return &schemas.SettingError{Key: "add", Err: errors.New("arcsec needs a geographic target; covariance gives square metres for any")}
	case c.adds(schemas.AddFactors) && c.from != nil && !isProjected(c.from) && !c.anyTarget(isProjected):
		return &schemas.SettingError{Key: "add", Err: errors.New("factors are those of a map grid, and none of these systems is one")}
	}
	return nil
}

// GivesWGS84 reports whether the last step leads to the longitudes and latitudes that GeoJSON holds.
func (c *Converter) GivesWGS84() bool {
	const wgs84 = 6326
	return !slices.ContainsFunc(c.steps[len(c.steps)-1].targets, func(target *crs.CRS) bool {
		return target.Kind != crs.Geographic || target.Datum.Code != wgs84 || target.PrimeMeridian != 0
	})
}

// Steps describes the chain from the job's own source, if it has one.
func (c *Converter) Steps() []schemas.StepReport {
	if c.from == nil {
		return nil
	}
	planned, err := c.chainFrom(c.from, false)
	if err != nil {
		return nil
	}
	return planned.describe()
}
