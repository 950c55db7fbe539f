package route

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/geodesy"
)

// candidate is one operation, or several that meet at other datums.
type candidate struct {
	operations []*operation
	// accuracy is the sum of the stated ones, and cost what the candidate is ranked by.
	accuracy, cost float64
	// misfit is set when an operation is meant for another country or region than the systems are.
	misfit bool
	// isPublished reports a concatenated operation of the registry's.
	isPublished bool
	// isDetour reports a route through WGS 84, which stands for any frame within metres of it.
	isDetour bool
	// strays reports a route through frames of another kind than its ends: see selector.strays.
	strays bool
	// skipsEpochs reports a route that takes realisations at two epochs for one, though the ground has moved between them.
	skipsEpochs                           bool
	isAvailable, isObtainable, isOutdated bool

	// rivals are operations that are meant for other ground than one of these, and newer the candidates that would be chosen but for this one.
	rivals func() []rival
	newer  func() []*candidate
	chain  func() (geodesy.Chain, error)
	// used and passedOver say what has become of the candidate so far.
	used, passedOver atomic.Bool
}

type rival struct {
	*candidate
	warning string
}

func (s *selector) newCandidate(operations ...*operation) *candidate {
	c := &candidate{operations: operations}
	for _, o := range operations {
		c.accuracy += o.accuracy()
	}
	// Rounding the sum lets --accuracy 0.3 permit 0.1 and 0.2.
	c.accuracy = math.Round(c.accuracy*1e6) / 1e6
	c.isAvailable, c.isObtainable = c.all((*operation).available), c.all((*operation).obtainable)
	c.isOutdated = c.uses((*operation).isOutdated)
	if len(operations) > 1 {
		c.isPublished = slices.ContainsFunc(s.published(), func(steps []*operation) bool { return sameSteps(steps, operations) })
		c.isDetour, c.strays = slices.Contains(c.passes(), wgs84Datum), s.strays(c)
	}
	c.cost = c.findCost()
	if c.skipsEpochs = differInEpoch(s.sources[0], s.targets[0]) && !c.uses((*operation).dependsOnEpoch); c.skipsEpochs {
		c.accuracy, c.cost = max(c.accuracy, unknownEpochCost), max(c.cost, unknownEpochCost)
	}
	c.rivals = sync.OnceValue(func() []rival { return s.rivalsOf(c) })
	c.newer = sync.OnceValue(func() []*candidate { return s.newerThan(c) })
	c.chain = sync.OnceValues(c.build)
	return c
}

func (c *candidate) build() (chain geodesy.Chain, err error) {
	for _, o := range c.operations {
		change, err := o.change()
		if err != nil {
			return nil, err
		}
		chain = append(chain, change.Step, named(change.Description))
	}
	return chain, nil
}

// passes lists the datums between its ends.
func (c *candidate) passes() (datums []int) {
	for _, o := range c.operations[1:] {
		from, _ := o.ends()
		datums = append(datums, from)
	}
	return datums
}

func (c *candidate) uses(test func(*operation) bool) bool {
	return slices.ContainsFunc(c.operations, test)
}

func (c *candidate) count(test func(*operation) bool) (count int) {
	for _, o := range c.operations {
		if test(o) {
			count++
		}
	}
	return count
}

func (c *candidate) all(test func(*operation) bool) bool {
	return !c.uses(func(o *operation) bool { return !test(o) })
}

func (c *candidate) isEstablished() bool {
	// Between a global frame and WGS 84, a plate's datum only adds its own offset.
	isWrong := c.skipsEpochs || c.strays && c.uses(func(o *operation) bool { return o.Source == wgs84Datum || o.Target == wgs84Datum })
	return len(c.operations) <= 2 && !isWrong && c.all(func(o *operation) bool { return o.Established })
}

func (c *candidate) holds(p *geodesy.Point) bool {
	for _, o := range c.operations {
		if !o.area.Holds(p.Lon(), p.Lat()) || o.foreign != nil && o.foreign.holds(p.Lon(), p.Lat()) {
			return false
		}
	}
	return true
}

func (c *candidate) lacksEpoch(p *geodesy.Point) bool {
	return p.Epoch == 0 && c.uses((*operation).needsEpoch)
}

func (c *candidate) String() string {
	names := make([]string, len(c.operations))
	for i, o := range c.operations {
		names[i] = o.String()
	}
	return strings.Join(names, separator)
}

// withAccuracy names the candidate and says how good it is.
func (c *candidate) withAccuracy() string {
	if math.IsInf(c.accuracy, 0) {
		return c.String() + ", accuracy not stated"
	}
	return fmt.Sprintf("%s, accurate to %g m", c, c.accuracy)
}

// via gives the flags that select the candidate. A geoid that has no EPSG code is named by its file.
func (c *candidate) via() string {
	var flags []string
	for _, o := range c.operations {
		switch {
		case o.Code > 0:
			flags = append(flags, fmt.Sprint("--via EPSG:", o.Code))
		case o.needsGrid():
			flags = append(flags, "--geoid "+o.ProjGrid)
		}
	}
	return strings.Join(flags, " ")
}

// try takes a bare copy of the point through the candidate.
func (c *candidate) try(p *geodesy.Point) error {
	chain, err := c.chain()
	if err != nil {
		return err
	}
	return chain.Apply(&geodesy.Point{Coord: p.Coord, Height: p.Height, Epoch: p.Epoch})
}

// apply leaves the point as it was when it is off a grid, so that another candidate can be tried.
func (c *candidate) apply(p *geodesy.Point) error {
	chain, err := c.chain()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(c.operations[1:], (*operation).needsGrid) {
		if err := c.try(p); err != nil {
			return err
		}
	}
	if err := chain.Apply(p); err != nil {
		return err
	}
	mark(&c.used)
	return nil
}

// mark sets a flag. Storing it for every point would have the workers fight over it.
func mark(flag *atomic.Bool) {
	if !flag.Load() {
		flag.Store(true)
	}
}

func (c *candidate) last() *operation { return c.operations[len(c.operations)-1] }
