package convert

import (
	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/schemas"
)

// A move to another epoch knows only the sigmas of a station's velocity. A network
// also knows how they are correlated: with each other, with the position, and between stations.

// byVelocity is the Jacobian of a traced point with respect to its own velocity. It is zero until the point is moved.
func byVelocity(p *geodesy.Point) geodesy.Matrix {
	var columns geodesy.Matrix
	for source, effects := range p.Trace.Errors() {
		if source != route.OwnVelocity {
			continue
		}
		for axis, effect := range effects {
			if sigma := p.Velocity.Sigma[axis]; sigma > 0 {
				columns[axis] = effect.Scale(1 / sigma)
			}
		}
	}
	return columns.Transpose()
}

// ofVelocities is what velocities add to the covariance between two results, given each one's two Jacobians.
func ofVelocities(joint *blocks.Joint, firstByPosition, firstByVelocity, secondByPosition, secondByVelocity geodesy.Matrix) geodesy.Matrix {
	withVelocity := firstByPosition.Mul(joint.PositionVelocity).Add(firstByVelocity.Mul(joint.Velocities))
	withPosition := firstByVelocity.Mul(joint.VelocityPosition)
	return withVelocity.Mul(secondByVelocity.Transpose()).Add(withPosition.Mul(secondByPosition.Transpose()))
}

// correlateVelocity adds to a traced point's covariance what its velocity's sigmas left out. It reports false if the point has not been moved.
func (t *table) correlateVelocity(row *schemas.Row, from *source, p *geodesy.Point) bool {
	moved := byVelocity(p)
	if moved == (geodesy.Matrix{}) {
		return false
	}
	station := t.opened.Network.Index(row)
	joint := blocks.JointOf(t.opened.Network, station, station, from.points.System.Datum.Ellipsoid)
	// The move has added the variances already.
	velocities := &joint.Velocities
	velocities[0][0], velocities[1][1], velocities[2][2] = 0, 0, 0
	p.Cov = p.Cov.Add(ofVelocities(&joint, p.Trace.Jacobian, moved, p.Trace.Jacobian, moved))
	return true
}

// movesNetwork reports a network whose stations are to be moved by their own velocities.
func (t *table) movesNetwork(from *source) bool {
	return t.opened.Network != nil && from.points.Velocity != nil
}
