package convert

import (
	"errors"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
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
