// Package limit holds the limits on a model. docs/limits.md states them.
package limit

const (
	// FileBytes is the size of a model file.
	FileBytes = 4 << 20
	// Declarations is the number of declarations and statements in a model.
	Declarations = 50_000
	// Nesting is the depth of brackets and operators in one expression.
	Nesting = 200
	// Members is the number of members in one family.
	Members = 100_000
	// Classes is the number of classes in a priority queue.
	Classes = 10_000
	// Terms is the number of terms in one sum, product or list.
	Terms = 100_000
	// AllTerms is the number of terms in all the sums and products of a model, written out.
	AllTerms = 2_000_000
	// Order is the order of a moment or a derivative.
	Order = 100
	// NumberBits is the size of an exact number's numerator or denominator.
	NumberBits = 1 << 16
	// CallDepth is how deep a function may call itself.
	CallDepth = 5_000
	// Nodes is the number of distinct subexpressions in all formulas of a model.
	Nodes = 8_000_000
	// Samples is the number of samples in a file.
	Samples = 20_000_000
	// SweepPoints is the number of points in a sweep.
	SweepPoints = 10_000_000
)
