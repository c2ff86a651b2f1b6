package law

import "math"

// A Graph records arithmetic on complex numbers. Its methods never fail: the
// first mistake is kept, and returned by whatever uses the graph.
type Graph struct {
	nodes     []node
	operators map[operatorKey]Node
	constants map[estimate]Node
	lists     map[[2]int32]int32
	leaves    map[any]*leaf
	calls     map[callKey]Node
	solving   map[callKey]Node // the unknown of each open Solve, or none yet
	active    map[*Definition]int
	rewritten map[rewriteKey]Node

	variables int  // how many are bound by open slopes
	depth     int  // of open calls
	centre    Node // where 0/0 is being cancelled
	infinite  bool // some constant is infinite
	rule      resolution
	averages  bool // some expectation was taken by quadrature
	err       error
}

// A Node is a number in one Graph. Equal nodes have equal values.
type Node int32

const (
	zeroNode Node = iota
	oneNode
	noNode Node = -1
)

const (
	maxNodes     = 1 << 22
	maxCallDepth = 10000
)

type operator uint8

const (
	opConstant operator = iota
	opVariable
	opAdd     // a + b
	opMul     // a * b
	opInverse // 1 / a
	opLeaf    // a leaf at points
	opAverage // a, by a quadrature whose error is at most its distance from b
	opUnknown // the solution of u = a; b is the transform's argument, or noNode if a is linear in u
)

// A node's arguments come before it, except for the equation of an unknown.
type node struct {
	op     operator
	a, b   Node
	uses   uint64 // one bit for each variable
	points []Node
	leaf   *leaf
	origin Node // the argument at which an unknown is its mass

	estimate // of a constant; an unknown keeps its mass here
}

// An estimate is a number and a bound on its rounding error.
type estimate struct {
	value complex128
	err   float64
}

type operatorKey struct {
	op   operator
	a, b Node
	leaf *leaf
}

func newGraph(rule resolution) *Graph {
	g := &Graph{
		nodes:     make([]node, 0, 128),
		operators: make(map[operatorKey]Node, 128),
		constants: map[estimate]Node{},
		lists:     map[[2]int32]int32{},
		leaves:    map[any]*leaf{},
		calls:     map[callKey]Node{},
		solving:   map[callKey]Node{},
		active:    map[*Definition]int{},
		rewritten: make(map[rewriteKey]Node, 128),
		rule:      rule,
	}
	g.Const(0)
	g.Const(1)
	return g
}

// Fail records an error, and returns a node to go on with.
func (g *Graph) Fail(err error) Node {
	if g.err == nil {
		g.err = err
	}
	return oneNode
}

// Const returns the number x, which may be off by one rounding unless it is whole.
func (g *Graph) Const(x float64) Node {
	e := estimate{value: complex(x, 0)}
	if !whole(e.value) {
		e.err = epsilon * math.Abs(x)
	}
	return g.constant(e)
}

func whole(z complex128) bool {
	return imag(z) == 0 && real(z) == math.Trunc(real(z)) && math.Abs(real(z)) < 1<<53
}

func (g *Graph) constant(e estimate) Node {
	g.infinite = g.infinite || math.IsInf(real(e.value), 0)
	n, ok := g.constants[e]
	if !ok {
		n = g.push(node{op: opConstant, estimate: e})
		g.constants[e] = n
	}
	return n
}

func (g *Graph) isConstant(n Node) bool { return g.nodes[n].op == opConstant }

// variable returns the variable that slopes bind at that depth.
func (g *Graph) variable(depth int) Node {
	return g.intern(operatorKey{op: opVariable, a: Node(depth)}, node{op: opVariable, uses: 1 << depth})
}

func (g *Graph) uses(n, variable Node) bool { return g.nodes[n].uses&g.nodes[variable].uses != 0 }

func (g *Graph) push(n node) Node {
	if len(g.nodes) >= maxNodes {
		return g.Fail(inaccurate("the transform takes more than %d operations", maxNodes))
	}
	g.nodes = append(g.nodes, n)
	return Node(len(g.nodes) - 1)
}

func (g *Graph) intern(key operatorKey, n node) Node {
	id, ok := g.operators[key]
	if !ok {
		id = g.push(n)
		g.operators[key] = id
	}
	return id
}

// list returns a number that only equal lists share.
func (g *Graph) list(items []Node) int32 {
	var id int32
	for _, item := range items {
		key := [2]int32{id, int32(item)}
		if id = g.lists[key]; id == 0 {
			id = int32(len(g.lists) + 1)
			g.lists[key] = id
		}
	}
	return id
}

// operate returns a node of arithmetic, folded where its arguments decide it.
// An inverse has its one argument twice.
func (g *Graph) operate(op operator, a, b Node) Node {
	if a > b && op != opAverage {
		a, b = b, a
	}
	x, y := &g.nodes[a], &g.nodes[b]
	switch {
	case op == opAdd && a == zeroNode, op == opMul && a == oneNode, op == opAverage && a == b:
		return b
	case x.op == opConstant && y.op == opConstant:
		e := arithmetic(op, x.estimate, y.estimate)
		if x.err == 0 && y.err == 0 && op != opAverage && whole(x.value) && whole(y.value) && whole(e.value) {
			e.err = 0
		}
		return g.constant(e)
	case op == opMul && a == zeroNode:
		return a
	}
	return g.intern(operatorKey{op: op, a: a, b: b}, node{op: op, a: a, b: b, uses: x.uses | y.uses})
}

// arithmetic applies op, and bounds the error of the result.
func arithmetic(op operator, a, b estimate) estimate {
	switch op {
	case opAdd:
		v := a.value + b.value
		return estimate{v, a.err + b.err + epsilon*size(v)}
	case opMul:
		v := a.value * b.value
		return estimate{v, a.err*(size(b.value)+b.err) + b.err*size(a.value) + 2*epsilon*size(v)}
	case opInverse:
		v := reciprocal(a.value)
		relative := a.err * size(v)
		if relative > 0.5 {
			return estimate{v, math.Inf(1)}
		}
		return estimate{v, size(v) * (relative/(1-relative) + 3*epsilon)}
	}
	return estimate{a.value, a.err + size(a.value-b.value)}
}

func reciprocal(z complex128) complex128 {
	if norm := real(z)*real(z) + imag(z)*imag(z); 1e-290 < norm && norm < 1e290 {
		return complex(real(z)/norm, -imag(z)/norm)
	}
	return 1 / z
}

// Add returns the sum of the terms.
func (g *Graph) Add(terms ...Node) Node {
	return g.Sum(0, len(terms)-1, func(i int) Node { return terms[i] })
}

// Mul returns the product of the factors.
func (g *Graph) Mul(factors ...Node) Node {
	return g.Prod(0, len(factors)-1, func(i int) Node { return factors[i] })
}

// Sum adds term(i) for i from low to high. Sums from one low end share their nodes.
func (g *Graph) Sum(low, high int, term func(i int) Node) Node {
	sum := zeroNode
	for i := low; i <= high && g.err == nil; i++ {
		sum = g.operate(opAdd, sum, term(i))
	}
	return sum
}

// Prod multiplies factor(i) for i from low to high.
func (g *Graph) Prod(low, high int, factor func(i int) Node) Node {
	product := oneNode
	for i := low; i <= high && g.err == nil; i++ {
		product = g.operate(opMul, product, factor(i))
	}
	return product
}

// Neg returns -a.
func (g *Graph) Neg(a Node) Node { return g.Mul(g.Const(-1), a) }

// Sub returns a - b.
func (g *Graph) Sub(a, b Node) Node { return g.Add(a, g.Neg(b)) }

// Div returns a / b.
func (g *Graph) Div(a, b Node) Node { return g.Mul(a, g.inverse(b)) }

func (g *Graph) inverse(a Node) Node { return g.operate(opInverse, a, a) }

// Pow returns the principal value of base to the power of exponent.
func (g *Graph) Pow(base, exponent Node) Node {
	e := g.nodes[exponent].value
	switch p := real(e); {
	case !g.isConstant(exponent) || imag(e) != 0:
		return g.Exp(g.Mul(exponent, g.Log(base)))
	case whole(e) && p < 0:
		return g.power(g.inverse(base), int(-p))
	case whole(e):
		return g.power(base, int(p))
	default:
		return g.at(g.elementary(powerFunction{p}), base)
	}
}

func (g *Graph) power(base Node, k int) Node {
	result := oneNode
	for ; k > 0; k /= 2 {
		if k%2 == 1 {
			result = g.Mul(result, base)
		}
		if k > 1 {
			base = g.Mul(base, base)
		}
	}
	return result
}

// Exp returns the exponential of x.
func (g *Graph) Exp(x Node) Node { return g.at(g.unitDelay(), g.Neg(x)) }

// Log returns the principal value of the logarithm of x.
func (g *Graph) Log(x Node) Node { return g.at(g.elementary(powerFunction{}), x) }

// Real returns the value of n, if that is real and depends on no variable. It
// serves for a condition, min, max, abs or floor of a function's argument.
func (g *Graph) Real(n Node) (float64, bool) {
	e, ok := g.evaluate(n)
	return real(e.value), ok && imag(e.value) == 0
}

// evaluate returns the finite value of a node that depends on no variable.
func (g *Graph) evaluate(n Node) (estimate, bool) {
	if g.isConstant(n) {
		return g.nodes[n].estimate, finite(g.nodes[n].value)
	}
	if g.nodes[n].uses != 0 || g.err != nil {
		return estimate{}, false
	}
	p := g.compile(n)
	if p == nil {
		return estimate{}, false
	}
	return p.start[p.root], p.sound && finite(p.start[p.root].value)
}
