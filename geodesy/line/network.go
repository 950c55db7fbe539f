package line

import "github.com/trigpoint/trigpoint/geodesy"

// Network keeps the covariance between given points and the points computed from
// them, without ever forming the whole matrix: each new point remembers only how
// it depends on its station and its backsight. Time and memory grow linearly along a traverse.
//
// Between is safe for concurrent use while no point has been derived.
type Network struct {
	nodes []*node
	// between holds blocks by their two points, the later first: those given, and those worked out so far.
	between map[pair]*geodesy.Matrix
}

// Node is a point of a Network.
type Node int32

type pair struct{ later, earlier Node }

type node struct {
	cov     geodesy.Matrix
	sources []Dependence
	// reach is the first point with which this one can be correlated, among those after it.
	reach Node
	// group, if set, has its covariance with the other members, among which it has that place.
	group *group
	place int
}

type group struct {
	between func(first, second int) geodesy.Matrix
}

const unreached = Node(1<<31 - 1)

// Dependence is how a new point's errors follow from those of an earlier one.
type Dependence struct {
	On       Node
	Jacobian geodesy.Matrix
}

// Add enters a given point.
func (n *Network) Add(cov geodesy.Matrix) Node {
	n.nodes = append(n.nodes, &node{cov: cov, reach: unreached})
	return Node(len(n.nodes) - 1)
}

// Correlate gives the covariance between two given points: the first's errors are its rows.
func (n *Network) Correlate(a, b Node, block geodesy.Matrix) {
	n.store(a, b, block)
	n.nodes[a].reach, n.nodes[b].reach = 0, 0
}

// CorrelateAll gives the covariance among given points, by their places in the list. No block is kept.
func (n *Network) CorrelateAll(nodes []Node, between func(first, second int) geodesy.Matrix) {
	all := &group{between}
	for place, member := range nodes {
		n.nodes[member].group, n.nodes[member].place, n.nodes[member].reach = all, place, 0
	}
}

func (n *Network) shareGroup(a, b Node) bool {
	return n.nodes[a].group != nil && n.nodes[a].group == n.nodes[b].group
}

func (n *Network) store(a, b Node, block geodesy.Matrix) {
	if n.between == nil {
		n.between = map[pair]*geodesy.Matrix{}
	}
	if a < b {
		a, b, block = b, a, block.Transpose()
	}
	n.between[pair{a, b}] = &block
}

// Correlated reports whether two given points have been correlated.
func (n *Network) Correlated(a, b Node) bool {
	return n.between[pair{max(a, b), min(a, b)}] != nil || n.shareGroup(a, b)
}

// Derive enters a point that depends on earlier ones, and has the given covariance of its own besides.
func (n *Network) Derive(own geodesy.Matrix, sources ...Dependence) Node {
	for _, first := range sources {
		for _, second := range sources {
			own = own.Add(first.Jacobian.Mul(n.Between(first.On, second.On)).Mul(second.Jacobian.Transpose()))
		}
	}
	derived := n.Add(own.Add(own.Transpose()).Scale(0.5))
	n.nodes[derived].sources = sources
	for _, source := range sources {
		n.nodes[source.On].reach = min(n.nodes[source.On].reach, derived)
	}
	return derived
}

// Cov returns a point's own covariance.
func (n *Network) Cov(a Node) *geodesy.Matrix { return &n.nodes[a].cov }

// known returns a block that needs no working out.
func (n *Network) known(a, b Node) (block geodesy.Matrix, found bool) {
	later, earlier := n.nodes[max(a, b)], n.nodes[min(a, b)]
	stored := n.between[pair{max(a, b), min(a, b)}]
	switch {
	case a == b:
		return later.cov, true
	case stored != nil && a < b:
		return stored.Transpose(), true
	case stored != nil:
		return *stored, true
	case n.shareGroup(a, b):
		return later.group.between(n.nodes[a].place, n.nodes[b].place), true
	}
	return block, later.sources == nil || earlier.sources == nil && earlier.reach > max(a, b)
}

// Between returns the covariance of two points: the first's errors are its rows.
func (n *Network) Between(a, b Node) geodesy.Matrix {
	block, found := n.known(a, b)
	if found {
		return block
	}
	// A stack of our own, since the first point of a long traverse lies as deep as it is long.
	for stack := []pair{{max(a, b), min(a, b)}}; len(stack) > 0; {
		top, depth := stack[len(stack)-1], len(stack)
		var sum geodesy.Matrix
		for _, source := range n.nodes[top.later].sources {
			if part, found := n.known(source.On, top.earlier); found {
				sum = sum.Add(source.Jacobian.Mul(part))
			} else {
				stack = append(stack, pair{max(source.On, top.earlier), min(source.On, top.earlier)})
				break
			}
		}
		if len(stack) == depth {
			n.store(top.later, top.earlier, sum)
			stack = stack[:depth-1]
		}
	}
	block, _ = n.known(a, b)
	return block
}
