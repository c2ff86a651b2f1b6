package codegen

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rank"
	ts "github.com/lst-compiler/lstc/internal/typeset"
)

// A soapPage writes the formulas of a soap queue. They are the same for every
// policy, but for the work that goes before a job. That is written out if the
// ranks are steady, and is otherwise defined by the ranks.
type soapPage struct {
	*queuePage
	race    *rank.Race
	moments int

	size, age *ts.Math   // of the tagged job
	sizes     []*ts.Math // the name of each class's size
	class     int        // of the tagged job

	defined map[string]*ts.Math // the name for each formula
	counts  map[string]int      // how often each name has been given in the class
}

// soapFormulas returns the formulas of the model's soap queue.
func soapFormulas(m *ast.Model, moments int) ([]ts.Line, error) {
	p := &soapPage{queuePage: newQueuePage(m), moments: moments, defined: map[string]*ts.Math{}}
	p.race = &rank.Race{Model: m, Size: m.Pool.Var(p.freeName("x", "z")), Age: m.Pool.Var(p.freeName("a", "t")), Other: m.Pool.Var("#size")}
	p.size, p.age = p.layout.Expr(p.race.Size), p.layout.Expr(p.race.Age)
	d := deriv.New(m)
	d.Pin()
	for _, c := range m.Queue.Classes {
		parts, err := rank.Open(m, d, c)
		if err != nil {
			return nil, err
		}
		p.race.Ranks = append(p.race.Ranks, parts)
	}
	p.jobs()
	for p.class = range m.Queue.Classes {
		p.counts = map[string]int{}
		if p.race.Steady() {
			p.responseTime(p.derivedObstacles())
		} else {
			p.responseTime(p.definedObstacles())
		}
	}
	p.anyClass()
	return p.lines, nil
}

// of gives a name the index of a class, if the queue has classes, before any others.
func (p *soapPage) of(name *ts.Math, class int, indices ...*ts.Math) *ts.Math {
	if label := p.model.Queue.Classes[class].Name; label != "" {
		indices = append([]*ts.Math{ts.Upright(label)}, indices...)
	}
	return ts.Index(name, indices...)
}

// state writes an equation about the tagged job's class.
func (p *soapPage) state(label string, left, right *ts.Math) {
	if len(p.model.Queue.Classes) > 1 {
		label += "-class" + strconv.Itoa(p.class+1)
	}
	p.equate(label, left, right)
}

func (p *soapPage) tuple(parts []*ast.Expr) *ts.Math {
	if len(parts) == 1 {
		return p.layout.Expr(parts[0])
	}
	return ts.Tuple(p.layout.All(parts)...)
}

func (p *soapPage) rank(class int, size, age *ts.Math) *ts.Math {
	return ts.Call(p.of(p.name("r"), class), size, age)
}

// jobs states the ranks, and names each size that the model does not.
func (p *soapPage) jobs() {
	p.say("The job of least rank is served, and a tie goes to the earliest arrival. At size %s and age %s the rank is", p.size, p.age)
	for p.class = range p.model.Queue.Classes {
		p.state("rank", p.rank(p.class, p.size, p.age), p.tuple(p.race.At(p.class, p.race.Size, p.race.Age)))
	}
	for i, c := range p.model.Queue.Classes {
		name, law := p.of(p.name("S"), i), pinnedValue(c.Size)
		if c.Size.Op() == op.Ref {
			name = p.layout.Bare(c.Size)
		}
		if p.sizes = append(p.sizes, name); law.Op() != op.Ref {
			p.say("The size is %s.", ts.Infix(name, "~", p.layout.Expr(law)))
		}
	}
}

// define returns a call that stands for a formula, and states it if it is new.
// The formula may use the call.
func (p *soapPage) define(label string, name *ts.Math, args []*ts.Math, formula func(call *ts.Math) *ts.Math) *ts.Math {
	key := ts.Text(formula(ts.Name("#")))
	if p.defined[key] == nil {
		p.defined[key] = p.of(name, p.class)
		if p.counts[label]++; p.counts[label] > 1 {
			count := ts.Int(p.counts[label])
			p.defined[key], label = p.of(name, p.class, count), label+"-"+ts.Text(count)
		}
		p.state(label, applied(p.defined[key], args), formula(applied(p.defined[key], args)))
	}
	return p.defined[key]
}

func applied(f *ts.Math, args []*ts.Math) *ts.Math {
	if len(args) == 0 {
		return f
	}
	return ts.Call(f, args...)
}

// given returns the measure of a variable for the jobs of one size.
func given(measure func(*ts.Math) *ts.Math, variable, size *ts.Math) *ts.Math {
	return measure(ts.Infix(variable, "|", ts.Equation(ts.Upright("size"), size)))
}

func (p *soapPage) variable(d *ast.Decl, class int) *ts.Math { return p.of(ts.NameOf(d), class) }

// overall averages over the size of the tagged job.
func (p *soapPage) overall() {
	size := p.sizes[p.class]
	p.say("Over all sizes, with the mean slowdown:")
	for _, d := range []*ast.Decl{p.model.Queue.W, p.model.Queue.T} {
		x := p.variable(d, p.class)
		mean := given(ts.Mean, x, size)
		p.state(d.Name+"-mean", ts.Mean(x), ts.Mean(mean))
		if p.moments > 1 {
			p.state(d.Name+"-square", ts.Mean(toThe(x, 2)), ts.Mean(ts.Add(given(ts.Variance, x, size), toThe(mean, 2))))
		}
	}
	x := p.variable(p.model.Queue.T, p.class)
	p.state("slowdown", ts.Mean(ts.Frac(x, ts.Upright("size"))), ts.Mean(ts.Frac(given(ts.Mean, x, size), size)))
	s := p.name("s")
	p.state("T", ts.Transform(x, s), ts.Mean(given(ts.Mean, decay(s, x), size)))
}

// anyClass mixes the classes.
func (p *soapPage) anyClass() {
	q := p.model.Queue
	if len(q.Classes) == 1 {
		return
	}
	p.say("A job of any class:")
	for k := 1; k <= min(p.moments, 2); k++ {
		var rates, terms []*ts.Math
		for i, c := range q.Classes {
			rates = append(rates, p.layout.Expr(c.Arrivals))
			terms = append(terms, ts.Mul(rates[i], ts.Mean(toThe(p.variable(q.T, i), k))))
		}
		p.equate("all-"+strconv.Itoa(k), ts.Mean(toThe(ts.NameOf(q.All), k)), ts.Frac(ts.Add(terms...), ts.Add(rates...)))
	}
}

// In these functions nil stands for 0 in a sum, and for 1 in a product or a denominator.

func plus(terms ...*ts.Math) *ts.Math {
	if terms = present(terms); len(terms) == 0 {
		return nil
	}
	return ts.Add(terms...)
}

func times(factors ...*ts.Math) *ts.Math {
	if factors = present(factors); len(factors) == 0 {
		return nil
	}
	return ts.Mul(factors...)
}

func present(all []*ts.Math) []*ts.Math {
	return slices.DeleteFunc(all, func(m *ts.Math) bool { return m == nil })
}

func orZero(m *ts.Math) *ts.Math { return cmp.Or(m, ts.Int(0)) }

// ratio is 0 if its top is.
func ratio(top *ts.Math, bottom ...*ts.Math) *ts.Math {
	if below := times(bottom...); top != nil && below != nil {
		return ts.Frac(top, below)
	}
	return top
}

func toThe(m *ts.Math, k int) *ts.Math {
	if m == nil || k == 1 {
		return m
	}
	return ts.Pow(m, ts.Int(k))
}

func decay(s, x *ts.Math) *ts.Math { return ts.Func("exp", ts.Neg(ts.Mul(s, x))) }

func alike(a, b *ts.Math) bool { return ts.Text(orZero(a)) == ts.Text(orZero(b)) }
