package lower

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A priority holds what the transforms of a priority queue share.
type priority struct {
	*builder
	k, first, last *ast.Expr // the class, and its range
	rank           *ast.Expr // only classes below this can preempt class k
	byClass        bool      // some handler depends on the class that preempts
	s, x           *ast.Expr

	beta, y, eta *ast.Decl
}

func (b *builder) priority() {
	q := b.queue
	p := &priority{
		builder: b,
		k:       q.Index.Var, first: q.Index.Low, last: q.Index.High,
		rank:    q.Index.Var,
		byClass: anyStatement(q.Program, usesPreemptingClass),
		s:       q.R.Args[0], x: b.variable("x"),
	}
	if q.Resist != nil {
		p.rank = q.Resist
	}
	p.defineJob()
	p.defineBusyPeriods()
	p.defineResponseTime()
	p.addConditions()
}

// defineJob defines what concerns one job alone: J, R and the load.
func (p *priority) defineJob() {
	q := p.queue
	s, z := q.J.Args[0], q.J.Args[1]
	unmarked := func(i *ast.Expr) *ast.Expr {
		return p.Mul(p.rate(i), p.Make(op.Item, 0, z, p.Add(i, p.oneMinus(p.first))))
	}
	marks := p.over(op.Sum, p.first, p.last, func(i *ast.Expr) *ast.Expr { return p.Sub(p.rate(i), unmarked(i)) })
	q.J.Body = p.wholeJob(p.pointOf(p.Add(s, marks), unmarked))
	q.R.Body = p.wholeJob(p.pointOf(p.s, p.rate))
	q.Rho.Body = p.Mul(p.rate(p.k), p.mean(p.Ref(q.R, p.k)))
}

// defineBusyPeriods defines beta and eta. Since beta[i] is one function for all
// worse classes, each class has one scalar fixed point, not a system.
func (p *priority) defineBusyPeriods() {
	q, k := p.queue, p.k
	beyond := []ast.Index{{Var: k, Low: p.first, High: p.plus(p.last, 1)}}
	p.beta = p.helper(op.Let, "beta", "chance that a job's own time holds no mark, at a total rate of marks", q.T.Indices, p.x)
	p.y = p.helper(op.Let, "y", "rate of arrivals of the better classes that are not marks", beyond, p.x)
	busy := p.helper(op.Let, "u", "rate of the better classes times the transform of their busy period", beyond, p.s)
	p.eta = p.helper(op.Let, "eta", "total rate of marks when each better arrival brings its busy period", beyond, p.s)

	p.y.Body = p.below(k, func(i *ast.Expr) *ast.Expr { return p.surviving(i, p.x) })
	p.beta.Body = p.wholeJob(p.busyPoint(p.x))
	busy.Mass = p.below(k, p.rate)
	busy.Body = p.call(p.y, k, p.call(p.eta, k, p.s))
	p.eta.Body = p.Add(p.s, busy.Mass, p.Neg(p.call(busy, k, p.s)))
	q.B.Body = p.Div(p.call(busy, p.plus(p.last, 1), p.s), p.over(op.Sum, p.first, p.last, p.rate))
}

// defineResponseTime sees the system from class k as a queue with vacations.
func (p *priority) defineResponseTime() {
	q, k, x := p.queue, p.k, p.x
	blocking := p.blocking()
	ahead := p.helper(op.Dist, "V", "work that stands before an arriving job", q.T.Indices, x)
	idle := p.oneMinus(p.load())
	ownAndBetter := p.Sub(p.over(op.Sum, p.first, k, p.rate), p.call(p.y, p.plus(k, 1), x))
	ahead.Body = p.Div(p.Add(p.Mul(idle, x), blocking), p.Sub(x, ownAndBetter))
	eta := p.call(p.eta, k, p.s)
	q.W.Body = p.Make(op.Transform, 0, p.Ref(ahead, k), eta)

	residence := p.helper(op.Dist, "Res", "residence time: from first service to departure", q.T.Indices, p.s)
	residence.Body = p.residence(eta)
	q.T.Body = p.Make(op.Convolve, 0, p.Ref(q.W, k), p.Ref(residence, k))
	q.N.Body = p.Make(op.Transform, 0, p.Ref(q.T, k), p.Mul(p.rate(k), p.oneMinus(q.N.Args[0])))
	times := p.over(op.Each, p.first, p.last, func(i *ast.Expr) *ast.Expr { return p.Ref(q.T, i) })
	q.All.Body = p.Make(op.Mix, 1, times, p.over(op.Each, p.first, p.last, p.rate))
}

// residence is the job's own busy period, except that arrivals in its last
// segment are served after it leaves.
func (p *priority) residence(eta *ast.Expr) *ast.Expr {
	program := p.queue.Program
	w := p.newWalk(p.busyPoint(eta), p.pointOf(p.s, p.rate))
	if w.aligned = p.queue.Resist == nil; w.aligned {
		w.u.quiet = w.v.quiet
	}
	if n := len(program); n > 0 && (program[n-1].Action == op.Yield || w.aligned && program[n-1].Handler != nil) {
		return p.call(p.beta, p.k, eta) // nobody waits when the job leaves
	}
	return p.unlessUnpreempted(func(program []ast.Statement) *ast.Expr { return w.job(program).c.total })
}

// blocking returns the rate of the segments of worse classes that hold a mark.
func (p *priority) blocking() *ast.Expr {
	q, k, x := p.queue, p.k, p.x
	const comment = "rate of a class's segments of service that hold a mark"
	unmarked := p.pointOf(p.Int(0), p.rate)
	j := p.variable("j")

	// Where the tagged class can preempt, so can every mark.
	indices, member := q.T.Indices, []*ast.Expr{j}
	if p.byClass {
		indices, member = []ast.Index{q.Index, {Var: p.taggedClass(), Low: p.first, High: p.plus(k, -1)}}, []*ast.Expr{j, k}
	}
	open := p.helper(op.Let, "H", comment, indices, x)
	w := p.newWalk(unmarked, p.taggedPoint(unmarked))
	w.aligned = true
	open.Body = p.Mul(p.rate(k), w.job(q.Program).h)
	term := p.Make(op.Call, 0, p.Ref(open, member...), x)

	if q.Resist != nil {
		resisted := p.helper(op.Let, "G", comment+", seen by a class that it resists", q.T.Indices, x)
		resisted.Body = p.Mul(p.rate(k), p.newWalk(unmarked, p.busyPoint(x)).job(q.Program).h)
		term = p.Make(op.If, 0, p.Make(op.Less, 0, k, p.with(p.rank, k, j)), term, p.call(resisted, j, x))
	}
	return p.Make(op.Sum, 0, j, p.plus(k, 1), p.last, term)
}

func (p *priority) addConditions() {
	q := p.queue
	p.requireRate(q.T.Indices, p.rate(p.k))
	if q.Resist != nil {
		p.require(ast.Require{
			Indices:   q.T.Indices,
			Condition: p.Make(op.And, 0, p.Make(op.LessEq, 0, p.first, q.Resist), p.Make(op.LessEq, 0, q.Resist, p.k)),
			Message:   "a resistance must be from 1 to the job's own class",
			Details:   []ast.Query{{Text: "the resistance", Expr: q.Resist}},
		})
	}
	if !anyStatement(q.Program, hasOverhead) {
		p.requireStable(p.load(), p.Int(1))
		return
	}
	var sizes []*ast.Expr
	for _, st := range q.Program {
		if st.Action == op.Run {
			sizes = append(sizes, p.mean(st.Work))
		}
	}
	bare := p.over(op.Sum, p.first, p.last, func(i *ast.Expr) *ast.Expr {
		return p.with(p.Mul(p.rate(p.k), p.Add(sizes...)), p.k, i)
	})
	p.requireStable(p.load(), p.Int(1),
		ast.Query{Text: "the load without overhead", Expr: bare},
		ast.Query{Text: "only its overhead makes it so", Expr: p.Make(op.Less, 0, bare, p.Int(1))})
}

func (p *priority) rate(class *ast.Expr) *ast.Expr {
	return p.with(p.queue.Classes[0].Arrivals, p.k, class)
}

// surviving returns the rate of a class's arrivals whose own time holds no mark.
func (p *priority) surviving(class, x *ast.Expr) *ast.Expr {
	return p.Mul(p.rate(class), p.call(p.beta, class, x))
}

func (p *priority) below(class *ast.Expr, term func(i *ast.Expr) *ast.Expr) *ast.Expr {
	return p.over(op.Sum, p.first, p.plus(class, -1), term)
}

func (p *priority) load() *ast.Expr {
	return p.over(op.Sum, p.first, p.last, func(i *ast.Expr) *ast.Expr { return p.Ref(p.queue.Rho, i) })
}

func (p *priority) wholeJob(at point) *ast.Expr {
	return p.unlessUnpreempted(func(program []ast.Statement) *ast.Expr { return p.newWalk(at, at).job(program).a.total })
}

// taggedClass returns a variable that no handler binds.
func (p *priority) taggedClass() *ast.Expr { return p.unbound("l") }

func (p *priority) unbound(stem string) *ast.Expr {
	v := p.variable(stem)
	if anyStatement(p.queue.Program, func(st ast.Statement) bool { return st.By == v }) {
		return p.unbound(stem + stem[:1])
	}
	return v
}

func anyStatement(program []ast.Statement, holds func(ast.Statement) bool) bool {
	return slices.ContainsFunc(program, func(st ast.Statement) bool { return holds(st) || anyStatement(st.Handler, holds) })
}

func usesPreemptingClass(st ast.Statement) bool {
	return st.By != nil && anyStatement(st.Handler, func(inner ast.Statement) bool { return inner.Work != nil && inner.Work.Uses(st.By) })
}

func hasOverhead(st ast.Statement) bool {
	return st.Progress != op.Kept || anyStatement(st.Handler, func(inner ast.Statement) bool { return inner.Work != nil })
}
