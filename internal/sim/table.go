package sim

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

const (
	chordError = 1e-4 // how far a table may stray from a smooth function, relatively
	stillness  = 1e-7 // a relative change that is too small to tell from noise
)

// A table is remaining(S, age) or gittins(S, age), as straight pieces. It is
// exact for a discrete S.
type table struct {
	starts  []float64 // of the pieces, from 0
	values  []float64 // at each start
	slopes  []float64
	end     float64 // the function is undefined from here on
	inexact bool
}

type tableKey struct {
	function op.Op
	law      *law
}

func (t *table) add(start, value, slope float64) {
	t.starts, t.values, t.slopes = append(t.starts, start), append(t.values, value), append(t.slopes, slope)
}

func (t *table) at(age float64) float64 {
	if !(0 <= age && age < t.end) {
		return math.NaN()
	}
	i := countUpTo(t.starts, age) - 1
	return t.values[i] + t.slopes[i]*(age-t.starts[i])
}

func (r *reader) table(function op.Op, size *ast.Expr) *table {
	if len(size.Free()) > 0 {
		fail(r.errorf("the simulator cannot rank by %v, which varies from job to job", size))
	}
	key := tableKey{function, r.law(size)}
	if r.tables[key] == nil {
		r.tables[key] = newTable(function, r.curve(key.law, "the remaining size or the Gittins index"))
	}
	return r.tables[key]
}

func newTable(function op.Op, c *curve) *table {
	last := len(c.nodes) - 1
	t := &table{end: math.Inf(1)}
	if c.tails[last] == 0 {
		t.end = c.nodes[last]
	}
	switch p := c.law.phases; {
	case last == 0:
		t.add(0, 0, 0)
		t.end = math.SmallestNonzeroFloat64
	case p != nil && len(p.initial) == 1:
		t.add(0, 1/p.exit(0), 0)
	case c.law.atoms != nil && function == op.Remaining:
		for i := range last {
			t.add(c.nodes[i], c.beyond[i]/c.tails[i], -1)
		}
	case c.law.atoms != nil:
		t.addDiscreteGittins(c)
	case function == op.Remaining:
		t.addChords(c, func(age float64) float64 { return c.areaBeyond(age) / c.law.tail(age) })
	default:
		t.addChords(c, c.gittins)
	}
	return t
}

// addDiscreteGittins works from the last atom back. Aiming at each later atom
// gives a line in the age, and the rank is the least of them. A target that a
// later one beats at some age loses to it at all earlier ages, so it is dropped.
func (t *table) addDiscreteGittins(c *curve) {
	var targets []int
	for cell := len(c.areas) - 1; cell >= 0; cell-- {
		targets = append(targets, cell+1)
		start := c.nodes[cell]
		aim := func(target int) (value, slope float64) {
			finish := c.tails[cell] - c.tails[target]
			return (c.beyond[cell] - c.beyond[target]) / finish, -c.tails[cell] / finish
		}
		for until := c.nodes[cell+1]; ; targets = targets[:len(targets)-1] {
			value, slope := aim(targets[len(targets)-1])
			from := start
			if len(targets) > 1 {
				if laterValue, laterSlope := aim(targets[len(targets)-2]); laterValue < value {
					from += (value - laterValue) / (laterSlope - slope)
				}
			}
			if from < until {
				t.add(from, value+slope*(from-start), slope)
				until = from
			}
			if from == start {
				break
			}
		}
	}
	slices.Reverse(t.starts)
	slices.Reverse(t.values)
	slices.Reverse(t.slopes)
}

// gittins returns the least service per completion over all the ages at which to
// stop: right away, at a node, or never.
func (c *curve) gittins(age float64) float64 {
	tail, next := c.law.tail(age), countUpTo(c.nodes, age)
	soon := age + 1e-5*(age+c.scale/100)
	if i := countUpTo(c.law.kinks, age); i < len(c.law.kinks) {
		soon = min(soon, c.law.kinks[i])
	}
	least := c.areaBeyond(age) / tail
	try := func(service, finish float64) {
		if finish > 1e-11*tail {
			least = min(least, service/finish)
		}
	}
	try(c.area(age, soon), tail-c.law.tail(soon))
	service := c.area(age, c.nodes[next])
	for i := next; i < len(c.areas); i++ {
		if c.nodes[i] > soon {
			try(service, tail-c.tails[i])
		}
		service += c.areas[i]
	}
	return least
}

// addChords follows f up to an age that no run reaches.
func (t *table) addChords(c *curve, f func(age float64) float64) {
	const unreached = 1e-16
	t.inexact = true
	last := slices.IndexFunc(c.tails, func(tail float64) bool { return tail < unreached*c.tails[0] })
	if last < 0 {
		last = len(c.nodes) - 1
	}
	end := c.nodes[last]
	for from := 0.0; from < end; {
		to := min(end, 2*from+c.scale/4)
		if i := countUpTo(c.law.kinks, from); i < len(c.law.kinks) {
			to = min(to, c.law.kinks[i])
		}
		before := justBelow(to)
		if c.law.tail(before)-c.law.tail(to) < 1e-9*c.law.tail(before) && to < end {
			before = to
		}
		t.bisect(f, from, to, f(from), f(before), (from+c.scale)/1024)
		from = to
	}
	t.settle()
}

func (t *table) bisect(f func(float64) float64, from, to, first, last, shortest float64) {
	middle := (from + to) / 2
	value := f(middle)
	allowed := chordError * max(first, last)
	if to-from < 2*shortest || math.Abs(value-(first+last)/2) <= allowed && math.Abs(f((from+middle)/2)-(3*first+last)/4) <= allowed {
		t.add(from, first, (last-first)/(to-from))
		return
	}
	t.bisect(f, from, middle, first, value, shortest)
	t.bisect(f, middle, to, value, last, shortest)
}

// settle deals with the last pieces, where the function nears a limit. Noise
// there would decide whether jobs share the server, so the last trend goes on.
func (t *table) settle() {
	if !math.IsInf(t.end, 1) {
		return
	}
	first := len(t.starts) - 1
	limit := t.values[first]
	for first > 0 && math.Abs(t.values[first-1]-limit) < stillness*limit {
		first--
	}
	if first == len(t.starts)-1 {
		return
	}
	start, value, slope := t.starts[first], t.values[first], 0.0
	if first > 0 && t.slopes[first-1] > 0 && math.Abs(t.at(justBelow(start))-value) < stillness*value {
		slope = stillness * value / start
	}
	t.starts, t.values, t.slopes = t.starts[:first], t.values[:first], t.slopes[:first]
	t.add(start, value, slope)
}
