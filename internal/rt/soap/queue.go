// Package soap solves the M/G/1 queue that always serves the job of least rank,
// where a rank is any function of a job's class, size and age.
//
// It follows the SOAP analysis of Scully, Harchol-Balter and Scheller-Wolf. A job
// is delayed by the work that goes before its worst future rank, so every result
// is a function of the ages at which other jobs' ranks lie below a level.
//
// Invariant: those ages come from the rank's expression, never from a grid. A
// sweep over sizes and ages cuts each rank into segments on which it is flat or
// strictly monotone. Linear pieces are cut exactly, and others by interval
// arithmetic. Every number carries its error, and its fraction while it has one,
// so one path gives both exact results and bounded ones.
//
// It is run-time code, so it imports only the standard library and other
// run-time packages.
package soap

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"sync"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A Class is a Poisson stream of jobs.
type Class struct {
	Name     string // or "" for the only class
	Arrivals float64
	Sizes    Sizes
	Rank     []*Rank // compared in order

	ExactArrivals *big.Rat // optional
}

// A Queue is safe for concurrent use.
type Queue struct {
	classes []Class

	mutex     sync.Mutex
	rounding  *solver
	rough     *solver // for tails, which take hundreds of transforms and need fewer digits
	exact     *solver
	inexact   bool // no exact solver can be made
	variables map[variableKey]*Variable
}

// New checks the queue's stability and its ranks.
func New(classes ...Class) (*Queue, error) {
	load := 0.0
	for _, c := range classes {
		if err := dist.Validate(c.Sizes.Law); err != nil {
			return nil, err
		}
		switch {
		case !(c.Arrivals >= 0):
			return nil, fmt.Errorf("%w: an arrival rate is %v", dist.ErrInvalid, c.Arrivals)
		case len(c.Rank) == 0 || len(c.Rank) != len(classes[0].Rank):
			return nil, fmt.Errorf("%w: the ranks of all classes must be tuples of one length", dist.ErrInvalid)
		case c.Arrivals > 0:
			load += c.Arrivals * c.Sizes.Law.Moment(1)
		}
	}
	if !(load < 1) {
		return nil, fmt.Errorf("%w: the load is %.6g", dist.ErrUnstable, load)
	}
	q := &Queue{classes: classes, variables: map[variableKey]*Variable{}}
	if err := attempt(func() { q.rounding = newSolver(classes, settings{order: 2, leftOut: fine, scanned: firstScanned}) }); err != nil {
		return nil, err
	}
	return q, nil
}

// A solver holds what all queries share, in one kind of arithmetic.
type solver struct {
	settings
	classes []*class

	load, arrivals, scale float64

	laws     []*sizeLaw
	indexes  map[indexKey]*index
	critical map[string][]num
	steps    []step // room for a course

	// The work at each level is kept only for transforms, which come back to it.
	keeping  bool
	kept     int
	newWorks map[string]*stream
	oldWorks map[string]*backlog

	effort   int  // what is left for the present query
	curved   bool // an index has turning points that were found numerically
	diverges bool // an integral or a moment was truly infinite
}

// The settings of a solver choose its arithmetic and its cutoffs.
type settings struct {
	exact   bool    // it gives up where a result would not be rational
	order   int     // of the moments for which the cutoffs are chosen
	leftOut float64 // the share of the next moment of the sizes that may lie above a cutoff
	scanned int     // from firstScanned to mostScanned
}

// The shares that solvers leave out.
const fine, rough = 1e-13, 1e-9

func newSolver(classes []Class, chosen settings) *solver {
	s := &solver{settings: chosen, indexes: map[indexKey]*index{}, critical: map[string][]num{}}
	s.begin()
	for _, spec := range classes {
		c := &class{Class: spec, solver: s, rate: s.input(measured(spec.Arrivals)), law: s.law(spec.Sizes)}
		if s.exact && spec.ExactArrivals != nil {
			c.rate = fraction(spec.ExactArrivals)
		}
		s.classes = append(s.classes, c)
		s.arrivals += spec.Arrivals
		s.load += spec.Arrivals * c.law.scale
	}
	if s.scale = s.load / s.arrivals; !(s.scale > 0) {
		s.scale = 1
	}
	for _, c := range s.classes {
		c.blaming(c.survey)
	}
	return s
}

func (s *solver) law(sizes Sizes) *sizeLaw {
	for _, z := range s.laws {
		if sameLaw(z.Law, sizes.Law) {
			return z
		}
	}
	if err := dist.Validate(sizes.Law); err != nil {
		panic(failure{err})
	}
	s.laws = append(s.laws, newSizeLaw(s, sizes))
	return s.laws[len(s.laws)-1]
}

// sameLaw compares by content, so that equal indexes tie even where their values
// are lost in rounding.
func sameLaw(a, b dist.Distribution) bool {
	if reflect.ValueOf(a).Comparable() && reflect.ValueOf(b).Comparable() && a == b {
		return true
	}
	return reflect.DeepEqual(a, b)
}

// truncated reports whether any class has a cutoff.
func (s *solver) truncated() bool {
	return slices.ContainsFunc(s.classes, func(c *class) bool { return !c.cutoff.infinite() })
}

// enough returns how much a solver must scan for the error from its cutoffs to fall
// to a share of what it is, or 0 if that is too much.
func (s *solver) enough(order int, share float64) int {
	for scanned := 2 * s.scanned; scanned <= mostScanned; scanned *= 2 {
		left := 0.0
		for _, c := range s.classes {
			if c.blind == nil && !c.cutoff.infinite() {
				// With checkpoints, the strips grow as the cutoff, and the segments as its square.
				further := c.cutoff.v * math.Cbrt(float64(scanned)/float64(s.scanned))
				left = max(left, c.law.shape.Partial(order, further, math.Inf(1))/c.beyondCutoff(order)[order])
			}
		}
		if 0 < left && left <= share {
			return scanned
		}
	}
	return 0
}

// allowance is the steps that a query may take, each of about 100 nanoseconds.
const allowance = 600_000_000

// begin gives a query its allowance, and room for the work that it keeps.
func (s *solver) begin() {
	if s.kept > mostKept || s.newWorks == nil {
		s.kept, s.newWorks, s.oldWorks = 0, map[string]*stream{}, map[string]*backlog{}
	}
	if s.effort = allowance; s.exact {
		s.effort = 3_000_000
	}
}

func (s *solver) spend(steps int) {
	if s.effort -= steps; s.effort < 0 {
		fail(errAccuracy, "the ranks and sizes have so many pieces that it would take too long; use fewer distinct sizes or fewer steps in the rank, or simulate")
	}
}

// approximate marks a step that has no exact result.
func (s *solver) approximate() {
	if s.exact {
		panic(failure{errors.ErrUnsupported})
	}
}

// A failure unwinds the solver to the exported function that called it.
type failure struct{ err error }

// A fault is a kind of failure.
type fault string

const (
	errUndefined     fault = "the rank is undefined"
	errOutsideTheory fault = "the rank is outside the theory"
	errUnbounded     fault = "the rank cannot be analysed"
	errEndless       fault = "the rank cannot be analysed, as it has endlessly many steps"
	errShapeless     fault = "this rank needs the density of the size"
	errNoSlowdown    fault = "the slowdown is undefined"
	errNoJobs        fault = "there is no such job"
	errAccuracy      fault = "the result cannot be bounded"
)

func (f fault) Error() string { return string(f) }

// Is makes every fault an invalid value.
func (f fault) Is(target error) bool { return target == dist.ErrInvalid }

func fail(kind fault, format string, args ...any) {
	panic(failure{fmt.Errorf("%w: %s", kind, fmt.Sprintf(format, args...))})
}

func attempt(do func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.err
		default:
			panic(r)
		}
	}()
	do()
	return nil
}

// A ClassError is a fault in the rank of one class.
type ClassError struct {
	Class int // from 0
	Name  string
	Err   error
}

func (e *ClassError) Error() string {
	if e.Name == "" {
		return e.Err.Error()
	}
	return fmt.Sprintf("class %s: %v", e.Name, e.Err)
}

func (e *ClassError) Unwrap() error { return e.Err }

// blaming names the class in any failure of do.
func (c *class) blaming(do func()) {
	if err := attempt(do); err != nil {
		if _, named := err.(*ClassError); !named {
			err = &ClassError{slices.Index(c.solver.classes, c), c.Name, err}
		}
		panic(failure{err})
	}
}
