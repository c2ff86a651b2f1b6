package gosource

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Queue writes the code for a queue that a run-time package solves.
//
// Its code names that package's exports as a client would, such as soap.New or
// dist.Distribution. The names are rewritten when the package is bundled.
type Queue interface {
	// Build returns the Go type of the solved queue, and an expression that
	// gives a value of that type and an error. It runs after the model's own
	// conditions have been checked.
	Build(s Scope) (goType, call string)

	// Distribution returns an expression for v as a dist.Distribution, given one
	// for the solved queue.
	Distribution(queue string, v Variable) string

	// Measure returns a method call that gives a value, its error bound and an
	// error. The kind is Moment (with an int argument), Variance, Slowdown, or
	// CDF, Tail, Atom, Quantile or Transform (with a float64 argument). If it
	// returns "", the measure is taken from the Distribution.
	Measure(queue string, v Variable, kind op.Op, argument string) string
}

// A Variable is a random variable that a queue defines.
type Variable struct {
	Decl  *ast.Decl // the queue's T, W, N or All
	Class string    // an int expression that counts from 0, or "" if Decl has no index
	Size  string    // a float64 expression for the size that is given, or ""
}

// A Scope translates the expressions of a model, as they were parsed, into Go
// expressions. It writes any statements that they need, and keeps any error.
type Scope interface {
	// Number returns a float64 expression, which may be an untyped constant.
	Number(e *ast.Expr) string
	// Int returns an int expression.
	Int(e *ast.Expr) string
	// Distribution returns a dist.Distribution expression.
	Distribution(e *ast.Expr) string
	// Func returns a func(float64) float64 that gives e for a value of v.
	Func(v, e *ast.Expr) string
	// Define writes a statement that gives a value a name near to the one
	// suggested, and returns the name.
	Define(name, value string) string
	// Fail refuses the model.
	Fail(err error)
}
