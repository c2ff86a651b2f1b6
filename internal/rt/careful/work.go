package careful

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/lst-compiler/lstc/internal/rt/dist"
	"github.com/lst-compiler/lstc/internal/rt/law"
)

// Work holds what has been computed for one set of parameters, and the first
// failure that a plain Go value could not carry. It is safe for concurrent use.
type Work struct {
	mutex   sync.Mutex
	values  map[any]any
	moments map[string][]Number
	failure error
}

// A Worker is a Work, or a model that embeds one.
type Worker interface{ ownWork() *Work }

func (w *Work) ownWork() *Work { return w }

// Err returns the first failure.
func (w *Work) Err() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.failure
}

func (w *Work) fail(err error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.failure = cmp.Or(w.failure, err)
}

// Once returns the value for a key, which it computes the first time. Two
// goroutines may both compute it, but they return the same one.
func Once[T any](worker Worker, key any, compute func() T) T {
	w := worker.ownWork()
	w.mutex.Lock()
	value, found := w.values[key]
	w.mutex.Unlock()
	if !found {
		value = compute() // not under the lock, since it needs other values
		w.mutex.Lock()
		if first, found := w.values[key]; found {
			value = first
		} else if w.values == nil {
			w.values = map[any]any{key: value}
		} else {
			w.values[key] = value
		}
		w.mutex.Unlock()
	}
	result, _ := value.(T)
	return result
}

// failed returns why a cannot be used as a plain value, or nil if it can.
func (a Number) failed() error {
	if a.err == nil && math.IsNaN(a.value) {
		return invalid("inf - inf and inf / inf have no value")
	}
	return a.err
}

// Float returns the value of a, or records that it has none.
func (w *Work) Float(a Number) float64 {
	if err := a.failed(); err != nil {
		w.fail(err)
		return math.NaN()
	}
	return a.value
}

// Int returns the value of a, or records that it is not a whole number.
func (w *Work) Int(a Number) int {
	x := w.Float(a)
	if nearest := math.Round(x); math.Abs(x-nearest) <= a.bound && math.Abs(nearest) <= math.MaxInt32 {
		return int(nearest)
	}
	w.fail(invalid(Detail("a number that must be whole", a)))
	return 0
}

// Equal reports whether a and b differ by no more than their errors, as 0.1 + 0.2 and 0.3 do.
func (w *Work) Equal(a, b Number) bool {
	x, y := w.Float(a), w.Float(b)
	return x == y || math.Abs(x-y) <= a.bound+b.bound
}

// Less reports whether a < b by more than their errors.
func (w *Work) Less(a, b Number) bool { return !w.Equal(a, b) && a.value < b.value }

// AtMost reports whether a <= b, as far as their errors can tell.
func (w *Work) AtMost(a, b Number) bool { return w.Equal(a, b) || a.value < b.value }

// Valid returns an error unless d is a distribution.
func (w *Work) Valid(d dist.Distribution) error { return cmp.Or(w.Err(), dist.Validate(d)) }

// Refuse returns the error for a failed check, unless the check failed for want of a value.
func (w *Work) Refuse(cause error, message string, details ...string) error {
	if details = slices.DeleteFunc(details, func(text string) bool { return text == "" }); len(details) > 0 {
		message += ": " + strings.Join(details, "; ")
	}
	return cmp.Or(w.Err(), error(&refusal{message, []error{cause}}))
}

// NotNegative records a failure if a moment is negative. One that has no value
// is left to the result that needs it.
func (w *Work) NotNegative(moment Number, name, message string) {
	if moment.err == nil && moment.value < -moment.bound {
		w.fail(w.Refuse(dist.ErrInvalid, message, Detail(name, moment)))
	}
}

// Checked returns a, unless something has failed.
func (w *Work) Checked(a Number) Number {
	if err := w.Err(); err != nil {
		return Failed(err)
	}
	return a
}

// Result returns the value of an output, or records that it has none.
func (w *Work) Result(name string, a Number) float64 {
	if err := a.failed(); err != nil {
		w.fail(Blame(name, err))
	}
	return a.value + 0 // not -0
}

// ResultMoment returns moment k of an output.
func (w *Work) ResultMoment(name string, k int, a Number) float64 {
	if k == 1 {
		return w.notNegative("E["+name+"]", a)
	}
	return w.notNegative("E["+name+"^"+strconv.Itoa(k)+"]", a)
}

// ResultVariance returns the variance of an output.
func (w *Work) ResultVariance(name string, a Number) float64 {
	return w.notNegative("Var["+name+"]", a)
}

func (w *Work) notNegative(name string, a Number) float64 {
	value := w.Result(name, a.AsMoment())
	w.NotNegative(a.AsMoment(), name, "a moment is negative")
	return max(value, 0)
}

// Know gives the first moments of a distribution that is defined by its transform.
func (w *Work) Know(name string, moments ...Number) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.moments == nil {
		w.moments = map[string][]Number{}
	}
	w.moments[name] = moments
}

func (w *Work) known(name string, k int) (float64, bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if moments := w.moments[name]; 1 <= k && k <= len(moments) && moments[k-1].err == nil {
		return max(moments[k-1].AsMoment().value, 0), true
	}
	return 0, false
}

// A transform builds the graph of a transform or a generating function.
type transform = func(g *law.Graph, variable law.Node) law.Node

// Define returns the one distribution of that name, which has that transform.
func (w *Work) Define(name string, build transform) dist.Distribution {
	return w.define(law.Defined, name, build)
}

// DefineCount returns the one count of that name, which has that generating function.
func (w *Work) DefineCount(name string, build transform) dist.Distribution {
	return w.define(law.Count, name, build)
}

func (w *Work) define(as func(string, transform) *law.Definition, name string, build transform) dist.Distribution {
	type definitionKey string
	return Once(w, definitionKey(name), func() *law.Definition {
		return as(name, func(g *law.Graph, variable law.Node) law.Node {
			node := build(g, variable)
			if err := w.Err(); err != nil {
				return g.Fail(err)
			}
			return node
		}).WithMoments(func(k int) (float64, bool) { return w.known(name, k) })
	})
}
