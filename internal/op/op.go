// Package op names the kinds of expression node, and gives each one's shape.
// It is internal so that nodes can change without breaking users of ast.
package op

// An Op is the kind of a node. Each comment lists the node's arguments, and
// what its whole-number attribute N means, if it has one.
type Op uint8

// Leaves.
const (
	Num       Op = iota // an exact rational
	Inf                 // +infinity; N is the order of the moment it stands for, or 0
	Undefined           // the result of dividing by 0; it absorbs arithmetic
	Missing             // the default of a member that has none
	True                // a condition that holds
	False               // one that does not
	Text                // a string, as an argument of Empirical
	Var                 // a bound variable, known by its name
	Unknown             // a coefficient that a recursion has yet to solve for; N tells them apart
	Ref                 // (indices...) a declared name, or a member of a family

	// Arithmetic. There is no subtraction, division or root.

	Add   // (terms...) with any number first
	Mul   // (factors...) with any number first
	Pow   // (base, exponent)
	Exp   // (x)
	Log   // (x)
	Abs   // (x)
	Floor // (x)
	Gamma // (x) Euler's function
	Min   // (a, b)
	Max   // (a, b)

	// Conditions.

	If     // (condition, then, else) of numbers, lists or distributions
	Less   // (a, b)
	LessEq // (a, b)
	Equal  // (a, b)
	Not    // (condition)
	And    // (a, b)
	Or     // (a, b)

	// Binders. Each binds its first argument in its last one.

	Sum    // (variable, low, high, body); N is 1 if only the low end moves
	Prod   // the same
	Each   // the same: the list [body for variable in low..high]
	Expect // (variable, distribution, body): E[body for variable ~ distribution]

	// Lists and functions.

	List // (items...)
	Item // (list, position from 1)
	Call // (Ref to a function or a count, arguments...); N is the number of primes

	// Distributions. A Ref to a dist, a count or a random param is one too.
	// A number used as one is written as the family Det.

	Family   // (arguments in the order of family.Spec); N is the family.ID
	Convolve // (parts...) an independent sum
	Scale    // (factor, distribution)
	Excess   // (distribution)
	Mix      // (list of distributions, list of numbers); N is 1 if they are weights to normalise
	Given    // (T or W of a soap queue, size)

	// Measures of a distribution.

	// Transform is (distribution, x0, ..., xk): k! times the divided difference
	// of the transform over the points. With one point it is the transform, and
	// with equal points its k-th derivative. Unlike a quotient of differences it
	// stays finite, and keeps its digits, as points meet.
	Transform
	Moment   // (distribution, order)
	Variance // (distribution)
	CDF      // (distribution, x): P[X <= x]
	Tail     // (distribution, x): P[X > x]
	Atom     // (distribution, x): P[X == x]
	Quantile // (distribution, probability)
	Slowdown // (T or W of a soap queue): E[T / size]
	Diff     // (expression, Ref to a numeric param)

	// Only in the rank of a soap queue.

	Remaining // (distribution, age)
	Gittins   // (distribution, age)

	// Named is (formula, label), and only in derived formulas. Its value is the
	// formula's. The label is what that stands for in the model's own terms,
	// such as rho[2], lambda[<3] or E[B^2].
	Named
)

// Binds reports whether o binds its first argument in its last one.
func (o Op) Binds() bool { return Sum <= o && o <= Expect }
