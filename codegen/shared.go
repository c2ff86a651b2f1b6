package codegen

import (
	"github.com/lst-compiler/lstc/ast"
	ts "github.com/lst-compiler/lstc/internal/typeset"
)

// A sharedPage writes the matrix equations of a shared queue.
type sharedPage struct {
	*queuePage

	arrivals, limit *ts.Math
	lastFree        *ts.Math // the highest level with a free place
}

// sharedFormulas returns the formulas of the model's shared queue.
func sharedFormulas(m *ast.Model, moments int) ([]ts.Line, error) {
	p := &sharedPage{queuePage: newQueuePage(m)}
	p.arrivals, p.limit = p.layout.Expr(m.Queue.Classes[0].Arrivals), p.layout.Expr(m.Queue.Limit)
	p.lastFree = p.layout.Expr(m.Pool.Add(pinnedValue(m.Queue.Limit), m.Pool.Int(-1)))
	p.chain()
	p.steadyState()
	p.means()
	if moments > 1 {
		p.squares()
	}
	return p.lines, nil
}

// primed names the tagged job's version of a matrix.
func (p *sharedPage) primed(name string) *ts.Math { return ts.Symbol(name+"'", name+"'") }

func (p *sharedPage) at(name string, indices ...*ts.Math) *ts.Math {
	return ts.Index(p.name(name), indices...)
}

func (p *sharedPage) inverse(m *ts.Math) *ts.Math { return ts.Pow(m, ts.Int(-1)) }

func (p *sharedPage) power(name string, k int) *ts.Math { return ts.Pow(p.name(name), ts.Int(k)) }

func (p *sharedPage) offset(m *ts.Math, by int) *ts.Math { return ts.Add(m, ts.Int(by)) }

func (p *sharedPage) moment(d *ast.Decl, k int) *ts.Math {
	if k == 1 {
		return ts.Mean(ts.Name(d.Name))
	}
	return ts.Mean(ts.Pow(ts.Name(d.Name), ts.Int(k)))
}

func (p *sharedPage) chain() {
	q, n, i, j := p.model.Queue, p.name("n"), p.name("i"), p.name("j")
	p.say("The size %s is phase-type, with start vector %s, generator %s and exit rates %s, where %s is a column of ones.",
		p.layout.Expr(q.Classes[0].Size), p.name("alpha"), p.name("Q"),
		ts.Equation(p.name("t"), ts.Neg(ts.Mul(p.name("Q"), p.name("e")))), p.name("e"))
	p.phases()
	sharing, speed := n, ts.Int(1)
	if q.Speed != nil {
		sharing, speed = p.layout.Expr(q.Sharing), p.layout.Expr(q.Speed)
	}
	p.say("While %s jobs share the server, each is served at the pace", sharing)
	p.equate("pace", p.at("v", sharing), ts.Frac(speed, sharing))

	c, pace := p.name("c"), p.at("v", n)
	plus, minus := func(k *ts.Math) *ts.Math { return p.at("u", k) }, ts.Neg(p.at("u", i))
	block := func(name string, to ...*ts.Math) *ts.Math { return ts.Call(p.at(name, n), c, ts.Add(to...)) }
	p.say("The level %s is the number of jobs present. A state %s counts the sharing jobs in each phase, and %s is one job in phase %s. "+
		"Up to the limit, these are the rates up, within a level and down. The diagonal of %s makes each state's rates sum to 0.",
		n, c, plus(i), i, p.at("A", n))
	p.equate("up", block("U", c, plus(j)), ts.Mul(p.arrivals, p.at("alpha", j)))
	p.equate("within", block("A", c, minus, plus(j)), ts.Mul(pace, p.at("c", i), p.at("Q", i, j)))
	p.equate("down", block("D", c, minus), ts.Mul(pace, p.at("c", i), p.at("t", i)))
	p.say("Above the limit, an arrival leaves the state as it is, and each departure admits a job that waits:")
	p.equate("full-within", p.name("A"), p.at("A", p.limit))
	p.equate("full-down", p.name("D"), ts.Frac(ts.Mul(p.at("D", p.limit), p.at("U", p.lastFree)), p.arrivals))
}

// passage returns the left side of the equation for the first passage to the level below.
func (p *sharedPage) passage(name func(string) *ts.Math) *ts.Math {
	return ts.Add(name("D"), ts.Mul(name("A"), name("G")), ts.Mul(p.arrivals, name("G"), name("G")))
}

func (p *sharedPage) steadyState() {
	n, j, below := p.name("n"), p.name("j"), p.offset(p.name("n"), -1)
	full := p.at("p", p.limit)
	p.say("The row %s holds the probabilities of level %s. The matrix %s is the least nonnegative solution of its equation, and %s runs from 1 to %s.",
		p.at("p", n), n, p.name("G"), n, p.limit)
	p.equate("G", ts.Int(0), p.passage(p.name))
	p.equate("M-full", p.at("M", p.limit), ts.Add(p.name("A"), ts.Mul(p.arrivals, p.name("G"))))
	p.equate("R", p.name("R"), ts.Mul(p.arrivals, p.inverse(ts.Neg(p.at("M", p.limit)))))
	p.equate("Z", p.name("Z"), p.inverse(ts.Sub(p.name("I"), p.name("R"))))
	p.equate("R-level", p.at("R", n), ts.Mul(p.at("U", below), p.inverse(ts.Neg(p.at("M", n)))))
	p.equate("M-level", p.at("M", below), ts.Add(p.at("A", below), ts.Mul(p.at("R", n), p.at("D", n))))
	p.equate("p-level", p.at("p", n), ts.Mul(p.at("p", below), p.at("R", n)))
	p.equate("p-waiting", p.at("p", ts.Add(p.limit, j)), ts.Mul(full, ts.Pow(p.name("R"), j)))
	p.equate("p-total", ts.Int(1), ts.Add(p.belowLimit(), ts.Mul(full, p.name("Z"), p.name("e"))))
}

// belowLimit returns the sum, over the levels with a free place, of their probabilities times the factors.
func (p *sharedPage) belowLimit(factors ...*ts.Math) *ts.Math {
	n := p.name("n")
	return ts.Sum(n, ts.Int(0), p.lastFree, ts.Mul(append(factors, p.at("p", n), p.name("e"))...))
}

func (p *sharedPage) means() {
	q, n, full, ones := p.model.Queue, p.name("n"), p.at("p", p.limit), p.name("e")
	waiting := ts.Mul(full, p.name("R"), p.power("Z", 2), ones)
	p.say("The distribution of the number of jobs follows, and the mean times by Little's law:")
	p.equate("N", ts.Probability(ts.Infix(ts.Name(q.N.Name), "==", n)), ts.Mul(p.at("p", n), ones))
	p.equate("N-mean", p.moment(q.N, 1), ts.Add(p.belowLimit(n), ts.Mul(p.limit, full, p.name("Z"), ones), waiting))
	p.equate("W-mean", p.moment(q.W, 1), ts.Frac(waiting, p.arrivals))
	p.equate("T-mean", p.moment(q.T, 1), ts.Frac(p.moment(q.N, 1), p.arrivals))
}

func (p *sharedPage) squares() {
	q, n, j, full := p.model.Queue, p.name("n"), p.name("j"), p.at("p", p.limit)
	stay, square := p.name("B"), ts.Pow(p.arrivals, ts.Int(2))
	tagged := func(name string, level *ts.Math) *ts.Math {
		return ts.Mul(ts.Index(p.primed(name), n), p.at("h", level))
	}
	p.say("The response time is the wait and then the time %s spent sharing. Follow one sharing job: its phase joins the state, "+
		"its own departure ends the chain, and the blocks become %s, %s and %s. The column %s holds its mean time left. "+
		"The matrix %s tags each sharing job in turn, and %s holds the rates at which a departure admits the tagged job.",
		stay, ts.Index(p.primed("U"), n), ts.Index(p.primed("A"), n), ts.Index(p.primed("D"), n),
		p.at("h", n), p.at("C", n), p.name("J"))
	p.equate("h-level", ts.Int(0), ts.Add(p.name("e"), tagged("D", p.offset(n, -1)), tagged("A", n), tagged("U", p.offset(n, 1))))
	p.equate("G-tagged", ts.Int(0), p.passage(p.primed))
	p.equate("h-far", p.name("f"), ts.Mul(p.inverse(ts.Neg(ts.Add(p.primed("A"), ts.Mul(p.arrivals, p.name("I")), p.primed("D")))), p.name("e")))
	waiting := p.at("h", ts.Add(p.limit, j))
	p.equate("h-waiting", waiting, ts.Add(p.name("f"), ts.Mul(ts.Pow(ts.Tuple(p.primed("G")), j), ts.Sub(p.at("h", p.limit), p.name("f")))))

	staySquare, product := ts.Mean(ts.Pow(stay, ts.Int(2))), ts.Mean(ts.Mul(ts.Name(q.W.Name), stay))
	p.equate("B-square", staySquare,
		ts.Mul(ts.Frac(ts.Int(2), p.arrivals), ts.Sum(n, ts.Int(1), ts.Infinity(), ts.Mul(p.at("p", n), p.at("C", n), p.at("h", n)))))
	p.equate("WB", product, ts.Mul(ts.Frac(ts.Int(1), square),
		ts.Sum(j, ts.Int(0), ts.Infinity(), ts.Mul(p.offset(j, 1), full, ts.Pow(p.name("R"), p.offset(j, 2)), p.name("J"), waiting))))
	p.equate("W-square", p.moment(q.W, 2), ts.Frac(ts.Mul(ts.Int(2), full, p.power("R", 2), p.power("Z", 3), p.name("e")), square))
	p.equate("T-square", p.moment(q.T, 2), ts.Add(p.moment(q.W, 2), ts.Mul(ts.Int(2), product), staySquare))
}
