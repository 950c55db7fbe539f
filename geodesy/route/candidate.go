package route

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// candidate is one operation, or two that meet at an intermediate datum.
type candidate struct {
	operations []*operation
	// accuracy is the sum of the stated ones.
	accuracy float64
	// misfit is set when an operation is meant for another country or region than the systems are.
	misfit bool
	// rivals are later candidates that are meant for other ground, each with the warning that names both.
	rivals []rival
	chain  func() (geodesy.Chain, error)
	used   atomic.Bool
}

type rival struct {
	*candidate
	warning string
}

func newCandidate(operations ...*operation) *candidate {
	c := &candidate{operations: operations}
	for _, o := range operations {
		c.accuracy += o.accuracy()
	}
	// Rounding the sum lets --accuracy 0.3 permit 0.1 and 0.2.
	c.accuracy = math.Round(c.accuracy*1e6) / 1e6
	c.chain = sync.OnceValues(func() (chain geodesy.Chain, err error) {
		for _, o := range operations {
			change, err := o.change()
			if err != nil {
				return nil, err
			}
			chain = append(chain, change.Step, named(change.Description))
		}
		return chain, nil
	})
	return c
}

func (c *candidate) uses(test func(*operation) bool) bool {
	return slices.ContainsFunc(c.operations, test)
}

func (c *candidate) holds(p *geodesy.Point) bool {
	for _, o := range c.operations {
		if !o.area.Holds(p.Lon(), p.Lat()) {
			return false
		}
	}
	return true
}

func (c *candidate) available() bool {
	return !c.uses(func(o *operation) bool { return !o.available() })
}

func (c *candidate) String() string {
	names := make([]string, len(c.operations))
	for i, o := range c.operations {
		names[i] = o.String()
	}
	return strings.Join(names, " + ")
}

// withAccuracy names the candidate and says how good it is.
func (c *candidate) withAccuracy() string {
	if math.IsInf(c.accuracy, 0) {
		return c.String() + ", accuracy not stated"
	}
	return fmt.Sprintf("%s, accurate to %g m", c, c.accuracy)
}

// via gives the flags that select the candidate.
func (c *candidate) via() string {
	var flags []string
	for _, o := range c.operations {
		if o.Code != 0 {
			flags = append(flags, fmt.Sprint("--via EPSG:", o.Code))
		}
	}
	return strings.Join(flags, " ")
}

// apply leaves the point as it was when it fails.
func (c *candidate) apply(p *geodesy.Point) error {
	chain, err := c.chain()
	if err != nil {
		return err
	}
	if len(c.operations) > 1 && (c.operations[1].needsGrid() || c.operations[1].needsEpoch()) {
		// The second half could fail after the first has moved the point, so a bare copy goes ahead.
		if err := chain.Apply(&geodesy.Point{Coord: p.Coord, Height: p.Height, Epoch: p.Epoch}); err != nil {
			return err
		}
	}
	if err := chain.Apply(p); err != nil {
		return err
	}
	if !c.used.Load() {
		c.used.Store(true)
	}
	return nil
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// compare puts the better candidate first. After fit and accuracy it breaks ties
// as PROJ does: the one at hand, the larger area, the simpler, the later version.
func (c *candidate) compare(other *candidate) int {
	lacking := func(test func(*operation) bool) int { return falseFirst(c.uses(test), other.uses(test)) }
	if order := cmp.Or(
		falseFirst(c.misfit, other.misfit),
		lacking(func(o *operation) bool { return o.Superseded }),
		lacking(func(o *operation) bool { return o.Kind == epsg.TimeSpecific }),
		cmp.Compare(c.accuracy, other.accuracy),
	); order != 0 {
		return order
	}
	return cmp.Or(
		lacking(func(o *operation) bool { return !o.available() }),
		cmp.Compare(other.size(), c.size()),
		lacking(func(o *operation) bool { return !o.isNull() }),
		cmp.Compare(len(other.versioned()), len(c.versioned())),
		strings.Compare(other.versioned(), c.versioned()),
	)
}

func (c *candidate) versioned() string { return c.operations[0].Name + c.last().Name }

func (c *candidate) last() *operation { return c.operations[len(c.operations)-1] }

func (c *candidate) size() float64 { return c.operations[0].area.Overlap(&c.last().area) }
