package codegen

import (
	"cmp"
	"slices"
	"strconv"

	ts "github.com/lst-compiler/lstc/internal/typeset"
)

// responseTime writes the moments and the transforms of the tagged job's times.
// Its response is the busy period that its backlog starts, and then a busy period
// for each slice of its own service.
func (p *soapPage) responseTime(o obstacles) {
	p.loads(o)
	p.say("The job waits for the work that it finds ahead, and is slowed by the work that passes it:")
	p.delays(o, "mean", ts.Mean, p.meanDelay, func(delay *ts.Math) *ts.Math {
		return plus(delay, p.alongAges(o.passing, nil, p.idle(o.passing)))
	})
	if p.moments > 1 {
		p.say("The variances follow from the moments %s and %s of the work that it finds ahead:", p.name("v1"), p.name("v2"))
		p.delays(o, "variance", ts.Variance, p.delayVariance, func(delay *ts.Math) *ts.Math {
			if square := o.passing.moment(2); square != nil {
				return plus(delay, p.alongAges(o.passing, square, toThe(p.idle(o.passing), 3)))
			}
			return delay
		})
	}
	p.transforms(o)
	if o.entry == nil {
		p.say("For %s, leave out the integrals, and put for %s the job's worst rank up to the moment that it is first served.",
			p.variable(p.model.Queue.W, p.class), p.worst(ts.Int(0)))
	}
	p.overall()
}

// delays writes a measure that adds up, for the wait and for the response time.
func (p *soapPage) delays(o obstacles, label string, measure func(*ts.Math) *ts.Math, of func(backlog) *ts.Math, whole func(delay *ts.Math) *ts.Math) {
	q := p.model.Queue
	delay, wait := of(o.backlog), given(measure, p.variable(q.W, p.class), p.size)
	if o.entry != nil {
		p.state("W-"+label+"-given", wait, orZero(of(*o.entry)))
	}
	if o.waits {
		delay = wait
	}
	p.state("T-"+label+"-given", given(measure, p.variable(q.T, p.class), p.size), orZero(whole(delay)))
}

func (p *soapPage) transforms(o obstacles) {
	q, s := p.model.Queue, p.name("s")
	p.say("The transforms give all further moments. Here %s is that of the work found ahead, "+
		"and any %s is the root of its equation that is at least %s:", p.name("V"), p.name("sigma"), s)
	delay, exponent := p.delayTransform(o.backlog, s), p.alongAges(o.passing, p.busy(o.passing, s), nil)
	if o.entry != nil {
		p.state("W-given", given(ts.Mean, decay(s, p.variable(q.W, p.class)), p.size), cmp.Or(p.delayTransform(*o.entry, s), ts.Int(1)))
	}
	p.state("T-given", given(ts.Mean, decay(s, p.variable(q.T, p.class)), p.size), times(delay, ts.Func("exp", ts.Neg(exponent))))
}

// loads names the loads before any formula uses them.
func (p *soapPage) loads(o obstacles) {
	p.say("The earlier jobs that start ahead of it, and the later jobs that pass it, bring the loads")
	before := len(p.lines)
	p.load("old", o.original)
	p.load("new", o.later)
	p.load("new", o.passing)
	if o.entry != nil {
		p.load("old", o.entry.original)
		p.load("new", o.entry.later)
	}
	if len(p.lines) == before {
		p.lines = p.lines[:before-1]
	}
}

// load returns the name of a stream's load, or nil for 0.
func (p *soapPage) load(kind string, s *stream) *ts.Math {
	if len(s.batches) == 0 {
		return nil
	}
	for class, c := range p.model.Queue.Classes {
		if alike(s.moment(1), ts.Mul(p.layout.Expr(c.Arrivals), ts.Mean(p.sizes[class]))) {
			rho := p.variable(p.model.Queue.Rho, class)
			if key := ts.Text(rho); p.defined[key] == nil {
				p.defined[key] = rho
				p.equate("load"+strconv.Itoa(class+1), rho, s.moment(1))
			}
			return rho
		}
	}
	name := p.name("rho_" + kind)
	whole, args := s.asFunction()
	return applied(p.define("load-"+kind, name, whole.args, func(*ts.Math) *ts.Math { return whole.moment(1) }), args)
}

// asFunction returns the stream to define a function by, and the arguments to call that with.
func (s *stream) asFunction() (whole *stream, args []*ts.Math) {
	if s.general == nil {
		return s, s.args
	}
	return s.general, append(slices.Clone(s.general.args[:len(s.general.args)-1]), ts.Int(0))
}

// idle returns 1 less the load, or nil for 1. The load has its name already.
func (p *soapPage) idle(s *stream) *ts.Math {
	if len(s.batches) == 0 {
		return nil
	}
	return ts.Sub(ts.Int(1), p.load("new", s))
}

// alongAges integrates a quotient over the tagged job's ages. A nil part is 1.
func (p *soapPage) alongAges(s *stream, top, bottom *ts.Math) *ts.Math {
	if s.ages {
		return ts.Integral(p.age, ts.Int(0), p.size, ratio(cmp.Or(top, ts.Int(1)), bottom))
	}
	return ratio(times(p.size, top), bottom)
}

func (p *soapPage) meanDelay(b backlog) *ts.Math {
	old, later := p.idle(b.original), p.idle(b.later)
	if alike(old, later) {
		old, later = toThe(old, 2), nil
	}
	return ratio(b.old.moment(2), ts.Int(2), old, later)
}

// sizeArgs returns the arguments of a function of the backlog.
func (b backlog) sizeArgs() []*ts.Math {
	if len(b.original.args) > 0 {
		return b.original.args
	}
	return b.recycled.args
}

func (p *soapPage) delayVariance(b backlog) *ts.Math {
	if len(b.old.batches) == 0 {
		return nil
	}
	old, later, args := p.idle(b.original), p.idle(b.later), b.sizeArgs()
	moment := func(name string, formula *ts.Math) *ts.Math {
		return applied(p.define(name, p.name(name), args, func(*ts.Math) *ts.Math { return formula }), args)
	}
	first := moment("v1", ratio(b.old.moment(2), ts.Int(2), old))
	spread := func(s *stream, idle *ts.Math) *ts.Math {
		if len(s.batches) == 0 {
			return nil
		}
		return ratio(ts.Mul(first, s.moment(2)), idle)
	}
	second := moment("v2", plus(ratio(b.old.moment(3), ts.Int(3), old), spread(b.original, old)))
	return plus(ratio(ts.Sub(second, toThe(first, 2)), toThe(later, 2)), spread(b.later, toThe(later, 3)))
}

// busy returns the exponent of the busy period that a unit of service starts.
func (p *soapPage) busy(later *stream, s *ts.Math) *ts.Math {
	if len(later.batches) == 0 {
		return s
	}
	whole, args := later.asFunction()
	f := p.define("sigma", p.name("sigma"), append(slices.Clip(whole.args), s), func(sigma *ts.Math) *ts.Math {
		return ts.Add(append([]*ts.Math{s}, whole.loss(sigma)...)...)
	})
	return ts.Call(f, append(slices.Clip(args), s)...)
}

// delayTransform returns that of the busy period that a backlog starts, or nil for 1.
func (p *soapPage) delayTransform(b backlog, s *ts.Math) *ts.Math {
	if len(b.old.batches) == 0 {
		return nil
	}
	u, args, load := p.name("u"), slices.Clip(b.sizeArgs()), b.old.moment(1)
	if len(b.recycled.batches) == 0 {
		load = p.load("old", b.original)
	}
	f := p.define("V", p.name("V"), append(args, u), func(*ts.Math) *ts.Math {
		top, bottom := append([]*ts.Math{ts.Mul(ts.Sub(ts.Int(1), load), u)}, b.recycled.loss(u)...), []*ts.Math{u}
		for _, term := range b.original.loss(u) {
			bottom = append(bottom, ts.Neg(term))
		}
		return ts.Frac(ts.Add(top...), ts.Add(bottom...))
	})
	return ts.Call(f, append(args, p.busy(b.later, s))...)
}
