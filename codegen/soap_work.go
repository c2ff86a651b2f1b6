package codegen

import (
	"slices"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/rank"
	ts "github.com/lst-compiler/lstc/internal/typeset"
)

// A stream is work that arrives in Poisson batches.
type stream struct {
	batches []batch
	args    []*ts.Math // the tagged job's size and age, as far as it depends on them
	ages    bool       // it depends on the age
	general *stream    // or nil; the stream is that one at age 0
}

// A batch is the work of one class in one case.
type batch struct {
	rate, length *ts.Math
	condition    *ts.Math // or nil
	fixed        bool     // the length is not random
	index        *ts.Math // or nil; the batch is a sum over this, from first on
	first        int
}

// A backlog is the work that a job finds ahead of it, and the later work that
// passes it until that is done.
type backlog struct{ original, recycled, old, later *stream }

// The obstacles of a job are all the work that goes before it.
type obstacles struct {
	backlog          // at its worst rank
	passing *stream  // once it has an age
	entry   *backlog // up to its first service, or nil if that is not written out
	waits   bool     // its worst rank is its first, so it is not served until the backlog is gone
}

// sum returns the rate at which a function of the lengths arrives, as a term for each class.
func (s *stream) sum(f func(length *ts.Math) *ts.Math) (terms []*ts.Math) {
	for i := 0; i < len(s.batches); {
		rate := s.batches[i].rate
		var means []*ts.Math
		for ; i < len(s.batches) && s.batches[i].rate == rate; i++ {
			means = append(means, s.batches[i].mean(f))
		}
		terms = append(terms, ts.Mul(rate, ts.Add(means...)))
	}
	return terms
}

// moment returns nil for 0.
func (s *stream) moment(k int) *ts.Math {
	return plus(s.sum(func(length *ts.Math) *ts.Math { return toThe(length, k) })...)
}

func (s *stream) loss(u *ts.Math) []*ts.Math {
	return s.sum(func(length *ts.Math) *ts.Math { return ts.Sub(ts.Int(1), decay(u, length)) })
}

func (b batch) mean(f func(*ts.Math) *ts.Math) *ts.Math {
	value := f(b.length)
	switch {
	case b.index != nil:
		return ts.Sum(b.index, ts.Int(b.first), ts.Infinity(), ts.Mean(value))
	case b.condition == nil && b.fixed:
		return value
	case b.condition == nil:
		return ts.Mean(value)
	case b.fixed:
		return ts.Mul(value, ts.Probability(b.condition))
	}
	indicator := ts.Call(ts.Symbol("1", `\mathbf{1}`), b.condition)
	return ts.Mean(ts.Either(ts.Phrase("%s; %s", value, b.condition), ts.Mul(value, indicator)))
}

// derivedObstacles writes out the work that goes before a job with a steady rank.
func (p *soapPage) derivedObstacles() obstacles {
	race, start := p.race, p.model.Pool.Int(0)
	worst := race.Worst(p.class, race.Age)
	if worst.Side == 0 {
		p.say("Follow a job of size %s%s. Its rank never rises, so its worst rank from age %s on is", p.size, p.ofClass(), p.age)
	} else {
		p.say("Follow a job of size %s%s. From any age %s on, its rank rises towards this bound, and never reaches it:", p.size, p.ofClass(), p.age)
	}
	p.state("worst", p.worst(p.age), p.tuple(worst.Parts))

	o := obstacles{backlog: p.backlogAt(race.Worst(p.class, start)), passing: p.stream(race.Later(worst), race.Age), waits: worst.Side == 0}
	if o.entry = &o.backlog; !o.waits {
		o.entry = new(p.backlogAt(race.Entry(p.class)))
	}
	if o.passing.ages && alike(p.stream(race.Later(worst), start).moment(1), o.later.moment(1)) {
		o.later.general = o.passing
	}
	return o
}

func (p *soapPage) ofClass() *ts.Math {
	if name := p.model.Queue.Classes[p.class].Name; name != "" {
		return ts.Words(" in class " + name)
	}
	return ts.Words("")
}

func (p *soapPage) worst(age *ts.Math) *ts.Math {
	return ts.Call(p.of(p.name("w"), p.class), p.size, age)
}

func (p *soapPage) backlogAt(l rank.Level) backlog {
	original, recycled := p.race.Earlier(l)
	old := slices.Concat(original, recycled)
	slices.SortStableFunc(old, func(a, b rank.Work) int { return a.Class - b.Class })
	write := func(works []rank.Work) *stream { return p.stream(works, p.race.Age) }
	return backlog{write(original), write(recycled), write(rank.Merged(old)), write(p.race.Later(l))}
}

// stream lays out work at an age of the tagged job.
func (p *soapPage) stream(works []rank.Work, age *ast.Expr) *stream {
	s, race, sized := new(stream), p.race, false
	rates := map[int]*ts.Math{}
	for _, w := range works {
		// Each class has a layout of its own, in which the other job's size has its name.
		layout := &ts.Layout{Decimals: true, Special: func(e *ast.Expr) *ts.Math {
			if e == race.Other {
				return p.sizes[w.Class]
			}
			return p.layout.Special(e)
		}}
		write := func(e *ast.Expr) *ts.Math {
			e = p.model.Pool.Substitute(e, map[*ast.Expr]*ast.Expr{race.Age: age})
			sized, s.ages = sized || e.Uses(race.Size), s.ages || e.Uses(race.Age)
			return layout.Expr(e)
		}
		if rates[w.Class] == nil {
			rates[w.Class] = write(p.model.Queue.Classes[w.Class].Arrivals)
		}
		b := batch{rate: rates[w.Class], length: write(w.Length), fixed: !w.Length.Uses(race.Other)}
		for _, c := range w.Conditions {
			relation := ts.Infix(write(c.Left), relationOf(c.Signs), write(c.Right))
			if b.condition != nil {
				relation = ts.Infix(b.condition, "and", relation)
			}
			b.condition = relation
		}
		s.batches = append(s.batches, b)
	}
	if sized {
		s.args = append(s.args, p.size)
	}
	if s.ages {
		s.args = append(s.args, p.age)
	}
	return s
}

func relationOf(signs rank.Signs) string {
	return [...]string{
		rank.Negative: "<", rank.Zero: "==", rank.Positive: ">",
		rank.Negative | rank.Zero: "<=", rank.Zero | rank.Positive: ">=", rank.Negative | rank.Positive: "!=",
	}[signs]
}

// definedObstacles defines the work that goes before a job by the ranks, whatever they are.
func (p *soapPage) definedObstacles() obstacles {
	b, i, start := p.name("b"), p.name("i"), ts.Int(0)
	extreme := func(name string, value, condition *ts.Math) *ts.Math {
		return ts.Func(name, ts.Either(ts.Phrase("%s for %s", value, condition), ts.Infix(value, "|", condition)))
	}
	future := ts.Infix(ts.Infix(p.age, "<=", b), "and", ts.Infix(b, "<", p.size))
	p.say("Follow a job of size %s%s. Its worst rank from age %s on is", p.size, p.ofClass(), p.age)
	p.state("worst", p.worst(p.age), extreme("sup", p.rank(p.class, p.size, b), future))

	// Work has the class of the followed job, and then that of the other job.
	work := func(name string, class int, indices ...*ts.Math) *ts.Math {
		if label := p.model.Queue.Classes[class].Name; label != "" {
			indices = append([]*ts.Math{ts.Upright(label)}, indices...)
		}
		return p.of(p.name(name), p.class, indices...)
	}
	later := func(class int, age *ts.Math) *ts.Math { return ts.Call(work("N", class), p.size, age) }
	earlier := func(class int, n *ts.Math) *ts.Math {
		return ts.Call(work("X", class, n), p.size)
	}
	ending := ":"
	if len(p.model.Queue.Classes) > 1 {
		ending = ". The second index is that job's class:"
	}
	p.say("A later job passes it for %s, and an earlier job is ahead of it at first for %s"+ending, later(0, p.age), earlier(0, start))
	o := obstacles{backlog: backlog{new(stream), new(stream), new(stream), new(stream)}, passing: new(stream)}
	for class, c := range p.model.Queue.Classes {
		size, rate, suffix := p.sizes[class], p.layout.Expr(c.Arrivals), strconv.Itoa(class+1)
		until := func(relation string, age *ts.Math) *ts.Math {
			return ts.Func("min", size, extreme("inf", b, ts.Infix(p.rank(class, size, b), relation, p.worst(age))))
		}
		p.state("new"+suffix, later(class, p.age), until(">=", p.age))
		p.state("old"+suffix, earlier(class, start), until(">", start))
		o.passing.batches = append(o.passing.batches, batch{rate: rate, length: later(class, p.age)})
		o.later.batches = append(o.later.batches, batch{rate: rate, length: later(class, start)})
		o.original.batches = append(o.original.batches, batch{rate: rate, length: earlier(class, start)})
		o.recycled.batches = append(o.recycled.batches, batch{rate: rate, length: earlier(class, i), index: i, first: 1})
		o.old.batches = append(o.old.batches, batch{rate: rate, length: earlier(class, i), index: i})
	}
	p.say("For %s, %s is the service of an earlier job in further range number %s of the ages at which its rank is at most %s. "+
		"A single age of higher rank ends a range. If the followed job never takes its worst rank, an earlier job too must be below that.",
		ts.Infix(i, ">=", ts.Int(1)), earlier(0, i), i, p.worst(start))
	for _, s := range []*stream{o.original, o.recycled, o.old, o.later} {
		s.args = []*ts.Math{p.size}
	}
	o.passing.args, o.passing.ages, o.later.general = []*ts.Math{p.size, p.age}, true, o.passing
	return o
}
