package geodesy

import (
	"iter"
	"slices"
	"strings"
)

// Unshared starts the name of a source of error that is a point's own: the
// same each time that the point meets it, and shared with no other point.
const Unshared = "unshared "

// Trace follows each source of error through a chain. A source that is met
// twice is then correlated with itself, and two points' traces give their covariance.
type Trace struct {
	// Jacobian is that of all the steps so far. Start it at the identity.
	Jacobian Matrix
	sources  []tracedSource
}

// tracedSource holds the displacement that one sigma of each of a source's independent errors has caused so far.
type tracedSource struct {
	name     string
	effects  []Vector
	locality Locality
	// sigma is the first that Stated was given, if isStated.
	sigma    float64
	isStated bool
}

// Reset starts the trace afresh, and keeps its buffers.
func (t *Trace) Reset() { t.Jacobian, t.sources = Identity(), t.sources[:0] }

// Errors yields each source that the point has met, with its effects as Point.AddError takes them.
func (t *Trace) Errors() iter.Seq2[string, []Vector] {
	return func(yield func(string, []Vector) bool) {
		for _, source := range t.sources {
			if !yield(source.name, source.effects) {
				return
			}
		}
	}
}

// Stated returns the sigma that a source was first met with. One grid may be given
// different accuracies under different names, and yet its error is the same. A nil Trace returns the sigma given.
func (t *Trace) Stated(name string, sigma float64) float64 {
	if t == nil {
		return sigma
	}
	source := t.find(name)
	if !source.isStated {
		source.sigma, source.isStated = sigma, true
	}
	return source.sigma
}

func (t *Trace) propagate(jacobian Matrix) {
	t.Jacobian = jacobian.Mul(t.Jacobian)
	for _, source := range t.sources {
		for i, effect := range source.effects {
			source.effects[i] = jacobian.Apply(effect)
		}
	}
}

func (t *Trace) find(name string) *tracedSource {
	for i := range t.sources {
		if t.sources[i].name == name {
			return &t.sources[i]
		}
	}
	t.sources = slices.Grow(t.sources, 1)[:len(t.sources)+1]
	added := &t.sources[len(t.sources)-1]
	*added = tracedSource{name: name, effects: added.effects[:0]}
	return added
}

// undone is the part of an effect that counts as nothing when the way back leaves it. A stated accuracy
// is the same at both ends of its operation, whose scales and axes differ by up to a few parts in 10,000.
const undone = 1e-3

// add joins effects to those that their source has had already, and changes the covariance to match.
func (t *Trace) add(name string, effects []Vector, cov *Matrix) {
	source := t.find(name)
	for i, effect := range effects {
		if i == len(source.effects) {
			source.effects = append(source.effects, Vector{})
		}
		before := source.effects[i]
		after := before.Add(effect)
		if after.Dot(after) < undone*undone*before.Dot(before) {
			after = Vector{}
		}
		*cov = cov.Add(after.Outer(after).Add(before.Outer(before).Scale(-1)))
		source.effects[i] = after
	}
}

// Cross carries the covariance between this point (rows) and another (columns)
// through their chains, and adds what they share of the errors of the steps that both took.
func (t *Trace) Cross(other *Trace, before Matrix) Matrix {
	after := t.Jacobian.Mul(before).Mul(other.Jacobian.Transpose())
	for _, mine := range t.sources {
		for _, theirs := range other.sources {
			if mine.name != theirs.name || strings.HasPrefix(mine.name, Unshared) {
				continue
			}
			shared := mine.locality.correlation(theirs.locality)
			for i := range min(len(mine.effects), len(theirs.effects)) {
				after = after.Add(mine.effects[i].Scale(shared).Outer(theirs.effects[i]))
			}
		}
	}
	return after
}
