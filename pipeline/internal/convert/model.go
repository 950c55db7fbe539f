package convert

import (
	"errors"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/columns"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/schemas"
)

type model struct {
	from, to *crs.CRS
	planar   bool
	step     geodesy.Step
	stage    route.Stage
}

func loadModel(string, bool) (*model, error)     { return nil, errors.New("models are not supported yet") }
func (m *model) fits(*crs.CRS, []*crs.CRS) error { return nil }
func (m *model) Apply(p *geodesy.Point) error    { return m.step.Apply(p) }

type tracedPoints struct{}

func (t *tracedPoints) wants(columns.Field, *schemas.Row) bool                              { return false }
func (t *tracedPoints) add(columns.Field, *schemas.Row, *crs.CRS, *crs.CRS, *geodesy.Point) {}
func (t *table) addCrossCovariance(*flow.Task) error {
	return errors.New("covariance between points is not supported yet")
}
