package convert

import (
	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// describe lists the chain's operations in order, with those of the registry that rows have taken so far.
func (c *chain) describe() []schemas.StepReport {
	steps := []schemas.StepReport{DescribeSystem("from", c.legs[0].from)}
	for _, l := range c.legs {
		for _, t := range l.targets {
			var stages []route.Stage
			if t.route != nil {
				stages = t.route.Stages()
			} else if t.model != nil {
				stages = []route.Stage{t.model.stage}
			}
			for _, stage := range stages {
				steps = append(steps, describeStep("by "+stage.Description, stage.Parameters))
			}
			steps = append(steps, DescribeSystem("to", t.system))
		}
	}
	return steps
}

// DescribeSystem gives a system's name, after a preposition, and the numbers that define it.
func DescribeSystem(preposition string, system *crs.CRS) schemas.StepReport {
	description := preposition + " " + system.String()
	if system.Projection != nil {
		description += ", " + system.Projection.Method().String()
	}
	if system.Unit.Metres != 1 {
		description += ", in the " + system.Unit.Name
	}
	if system.Height == geodesy.Orthometric && system.Vertical.Datum == 0 {
		description += ", with " + system.Vertical.Name
	}
	return describeStep(description, system.Parameters())
}

func describeStep(description string, parameters []crs.Parameter) schemas.StepReport {
	step := schemas.StepReport{Description: description}
	for _, parameter := range parameters {
		step.Parameters = append(step.Parameters, schemas.Parameter(parameter))
	}
	return step
}
