package geodesy

// Trace follows errors through a chain, which gives the covariance between two points.
type Trace struct {
	// Jacobian is that of all the steps so far. Start it at the identity.
	Jacobian Matrix
	shared   []sharedError
}

type sharedError struct {
	source  string
	effects []Vector
}

func (t *Trace) propagate(jacobian Matrix) {
	t.Jacobian = jacobian.Mul(t.Jacobian)
	for _, shared := range t.shared {
		for i, effect := range shared.effects {
			shared.effects[i] = jacobian.Apply(effect)
		}
	}
}

// Cross carries the covariance between this point (rows) and another (columns)
// through their chains, and adds the errors of the steps that both took.
func (t *Trace) Cross(other *Trace, before Matrix) Matrix {
	after := t.Jacobian.Mul(before).Mul(other.Jacobian.Transpose())
	for _, mine := range t.shared {
		for _, theirs := range other.shared {
			if mine.source != theirs.source {
				continue
			}
			for i := range min(len(mine.effects), len(theirs.effects)) {
				after = after.Add(mine.effects[i].Outer(theirs.effects[i]))
			}
		}
	}
	return after
}
