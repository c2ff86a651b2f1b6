package ast

import (
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Model is a checked model file: every name is resolved, every expression is
// well typed, and a priority queue has been lowered to transforms.
type Model struct {
	Name     string
	Comment  string // the comment at the head of the file
	Dir      string // the folder that files of samples are relative to
	Source   *diag.Source
	Pool     *Pool
	Decls    []*Decl // in the order of the file, then what its queue defines
	Requires []Require
	Outputs  []Query
	Queue    *Queue // or nil
}

// A Decl declares a name, or a family of them.
type Decl struct {
	Kind    op.Kind
	Name    string
	Indices []Index
	Args    []*Expr // the variables of a function, a transform or a generating function

	// Body is the definition, or the default of a param, in terms of Indices and
	// Args. A list of members is an Item of that list. Body is nil for a param
	// with no default, and for what a soap or shared queue defines.
	Body *Expr

	// Pinned is the condition on Indices under which a member of a param was
	// given a value from outside the file, or nil if none was.
	Pinned *Expr

	// Mass makes a function of one argument a recursive transform of a measure of
	// this total weight, as a dist is of weight 1. Only lowering sets it.
	Mass *Expr

	// Label says what a Derived family stands for, in terms of Indices.
	Label *Expr

	Whole  bool // a param that stands where a whole number must
	Hidden bool // made by a queue, and not to be named in the model or a query

	Comment string
	Symbol  string // its LaTeX, if the model gives it
	Pos     diag.Pos
	Places  map[*Expr]diag.Pos // where the references and families in Body first stand
}

// An Index ranges over Low..High, which may use the indices before it.
type Index struct {
	Var, Low, High *Expr
	Names          []string // of the values from 1, for the classes of a soap queue
}

// A Require is a condition that must hold for every value of its indices.
type Require struct {
	Indices   []Index
	Condition *Expr
	Message   string
	Details   []Query // values that explain a failure, each named by its Text
	Pos       diag.Pos
}

// A Query is a number or a distribution to report, or a family of them.
type Query struct {
	Text    string
	Indices []Index // the free variables of Expr
	Expr    *Expr
	Pos     diag.Pos
}

// A Queue says what happens to jobs.
type Queue struct {
	Discipline op.Discipline
	Pos        diag.Pos

	// Classes has one entry for each class of a soap queue, and otherwise one.
	Classes []Class

	// Of a priority queue. Its expressions may use Index.Var.
	Index   Index
	Resist  *Expr // or nil
	Program []Statement

	// Of a soap queue: the variables that ranks use.
	Age, Size *Expr

	// Of a shared queue: Speed, which may be nil, is in terms of Sharing.
	Limit, Sharing, Speed *Expr

	// What the queue defines, or nil. All is T[all].
	T, W, Rho, R, N, J, B, All *Decl
}

// A Class is a stream of jobs.
type Class struct {
	Name     string
	Arrivals *Expr
	Size     *Expr   // nil in a priority queue
	Rank     []*Expr // in a soap queue
	Pos      diag.Pos
}

// A Statement is one step of a job program.
type Statement struct {
	Action   op.Action
	Work     *Expr       // the distribution to run or try
	Handler  []Statement // what to do when preempted, without a last restart or replay
	By       *Expr       // the variable for the preempting class, or nil
	Progress op.Progress
	Pos      diag.Pos
}
