package law

import "slices"

// A program is the part of a graph that one node needs, in an order to run it.
// It never changes, so goroutines may share it.
type program struct {
	steps  []step
	stages []stage    // the steps that depend on the variable
	start  []estimate // the values of those that do not
	sound  bool       // whether their fixed points converged
	root   int32
	widest int // the most unknowns in one stage
}

// A step is a node whose arguments are numbers of steps.
type step struct {
	op     operator
	a, b   int32
	points []int32
	leaf   *leaf
	mass   float64 // of an unknown; 0 if its equation is linear
}

// A stage is a run of steps. If it has unknowns, the steps lie on their cycles.
type stage struct {
	unknowns []int32
	steps    []int32
}

// A compiler orders nodes by Tarjan's algorithm, so that each set of unknowns
// that depend on one another is solved by itself.
type compiler struct {
	graph   *Graph
	program *program
	index   map[Node]int32
	low     []int32 // -1 once a step is placed
	stack   []Node
	fixed   []stage
	open    bool
}

// compile returns the program for root, or nil if that needs an unknown whose
// equation is still being recorded.
func (g *Graph) compile(root Node) *program {
	p := &program{}
	c := compiler{graph: g, program: p, index: map[Node]int32{}}
	if p.root = c.visit(root); c.open {
		return nil
	}
	m := newMachine(p)
	p.sound = m.run(c.fixed, true) == nil
	p.start = m.cells
	return p
}

func (c *compiler) visit(id Node) int32 {
	n, p := &c.graph.nodes[id], c.program
	self, base := int32(len(p.steps)), len(c.stack)
	c.index[id] = self
	c.low, c.stack = append(c.low, self), append(c.stack, id)
	p.steps, p.start = append(p.steps, step{}), append(p.start, n.estimate)

	s := step{op: n.op, leaf: n.leaf}
	switch n.op {
	case opConstant, opVariable:
	case opLeaf:
		s.points = make([]int32, len(n.points))
		for i, point := range n.points {
			s.points[i] = c.follow(self, point)
		}
	case opUnknown:
		if c.open = c.open || n.a == noNode; !c.open {
			s.a, s.mass = c.follow(self, n.a), real(n.value)
		}
	default:
		s.a, s.b = c.follow(self, n.a), c.follow(self, n.b)
	}
	p.steps[self] = s
	if c.low[self] == self {
		c.place(c.stack[base:])
		c.stack = c.stack[:base]
	}
	return self
}

func (c *compiler) follow(from int32, to Node) int32 {
	i, seen := c.index[to]
	if !seen {
		i = c.visit(to)
	}
	if c.low[i] >= 0 {
		c.low[from] = min(c.low[from], c.low[i])
	}
	return i
}

// place appends nodes that depend on one another to the stages.
func (c *compiler) place(component []Node) {
	slices.Sort(component)
	var unknowns []int32
	stages := &c.fixed
	for _, id := range component {
		c.low[c.index[id]] = -1
		if c.graph.nodes[id].uses != 0 {
			stages = &c.program.stages
		}
		if c.graph.nodes[id].op == opUnknown {
			unknowns = append(unknowns, c.index[id])
		}
	}
	if n := len(*stages); n == 0 || unknowns != nil || (*stages)[n-1].unknowns != nil {
		*stages = append(*stages, stage{unknowns: unknowns})
	}
	c.program.widest = max(c.program.widest, len(unknowns))
	last := &(*stages)[len(*stages)-1]
	for _, id := range component {
		if op := c.graph.nodes[id].op; op != opUnknown && op != opConstant {
			last.steps = append(last.steps, c.index[id])
		}
	}
}
