package sim

import (
	"maps"
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// maxSteps bounds the job programs, written out for each class and each class that preempts.
const maxSteps = 1 << 21

// A step is a statement for one class.
type step struct {
	action   op.Action
	work     *law
	draws    int      // its place among the plan's works
	handlers [][]step // one for each class that preempts, or one for all
	progress op.Progress
}

// A program is what the jobs of one class do.
type program struct {
	steps      []step
	preemptors int // the classes below this can preempt
}

// A programReader writes out the job program of one class.
type programReader struct {
	*reader
	plan              *plan
	class, preemptors int
	first             int // the number of class 0 in the model
	steps             *int
}

func (r *reader) priority(p *plan) {
	q := r.queue
	first, last := r.whole(q.Index.Low), r.whole(q.Index.High)
	for k := first; k <= last; k++ {
		p.rates = append(p.rates, r.number(r.with(q.Classes[0].Arrivals, q.Index.Var, k)))
	}
	programs, steps := make([]program, len(p.rates)), 0
	for k := range programs {
		pr := programReader{reader: r, plan: p, class: k, preemptors: k, first: first, steps: &steps}
		if q.Resist != nil {
			pr.preemptors = r.whole(r.with(q.Resist, q.Index.Var, first+k)) - first
		}
		if p.rates[k] > 0 {
			programs[k] = program{pr.block(q.Program, map[*ast.Expr]*ast.Expr{q.Index.Var: r.Int(first + k)}), pr.preemptors}
		}
	}
	p.newServer = func(b *batch) server {
		n := len(programs)
		return &priorityServer{batch: b, programs: programs, lines: make([]line, n), present: make([]int, n), best: n}
	}
}

func (r programReader) block(statements []ast.Statement, values map[*ast.Expr]*ast.Expr) []step {
	if *r.steps += len(statements); *r.steps > maxSteps {
		fail(r.errorf("the job programs of all classes have more than %d steps, which is too many to simulate", maxSteps))
	}
	return mapped(statements, func(st ast.Statement) step { return r.statement(st, values) })
}

func (r programReader) statement(st ast.Statement, values map[*ast.Expr]*ast.Expr) step {
	s := step{action: st.Action, progress: st.Progress}
	if st.Action == op.Yield {
		return s
	}
	r.pos = st.Pos
	s.work, s.draws = r.law(r.Substitute(st.Work, values)), len(r.plan.works)
	w, threat := work{law: s.work, class: r.class, counted: true}, 0.0
	if st.Handler != nil || st.Action == op.Try {
		for _, rate := range r.plan.rates[:r.preemptors] {
			threat += rate
		}
		w.unfelt = r.preemptors
	}
	if threat > 0 && (st.Action == op.Try || st.Progress == op.Restart) {
		w.cutRate = threat
	} else if st.Progress == op.Replay {
		w.replayRate = threat
	}
	r.plan.works = append(r.plan.works, w)
	switch {
	case st.Handler == nil || threat == 0:
	case st.By == nil || !usesVariable(st.Handler, st.By):
		s.handlers = [][]step{r.block(st.Handler, values)}
	default:
		s.handlers = make([][]step, r.preemptors)
		for i := range s.handlers {
			inner := maps.Clone(values)
			if inner[st.By] = r.Int(r.first + i); r.plan.rates[i] > 0 {
				s.handlers[i] = r.block(st.Handler, inner)
			}
		}
	}
	return s
}

func usesVariable(statements []ast.Statement, v *ast.Expr) bool {
	return slices.ContainsFunc(statements, func(st ast.Statement) bool {
		return st.Work != nil && st.Work.Uses(v) || usesVariable(st.Handler, v)
	})
}

// A priorityServer runs job programs. A job that yields stays on Go's stack
// while the better ones run.
type priorityServer struct {
	*batch
	programs []program
	lines    []line // by class, the jobs that have not started
	present  []int
	waiting  int
	best     int // the best class that waits, or the number of classes
}

// A holder is a job that has started.
type holder struct {
	class, preemptors int
	held              float64
}

func (s *priorityServer) busyPeriod() {
	s.arrive()
	s.serveBelow(len(s.programs))
}

func (s *priorityServer) arrive() {
	time := s.next
	class := s.admit()
	s.observe(class, population, float64(s.present[class]))
	s.lines[class].push(time)
	s.present[class]++
	s.waiting++
	s.best = min(s.best, class)
}

// serveBelow runs the jobs of all better classes until none is left.
func (s *priorityServer) serveBelow(bound int) {
	for s.best < bound {
		class := s.best
		arrival := s.lines[class].pop()
		if s.waiting--; s.waiting == 0 {
			s.best = len(s.lines)
		}
		for s.best < len(s.lines) && s.lines[s.best].len() == 0 {
			s.best++
		}
		s.observe(class, waitTime, s.now-arrival)
		job := holder{class: class, preemptors: s.programs[class].preemptors}
		s.execute(s.programs[class].steps, &job)
		s.present[class]--
		s.observe(class, responseTime, s.now-arrival)
		s.observe(class, heldTime, job.held)
	}
}

func (s *priorityServer) execute(steps []step, job *holder) {
	for i := range steps {
		switch st := &steps[i]; {
		case st.action == op.Yield:
			s.serveBelow(job.class)
		case st.action == op.Try:
			s.hold(job, s.draw(st), job.preemptors)
		case st.handlers == nil:
			s.hold(job, s.draw(st), 0)
		default:
			s.runPreemptibly(st, job)
		}
	}
}

func (s *priorityServer) draw(st *step) float64 {
	s.draws[st.draws]++
	return st.work.draw(s.random)
}

// hold serves some work until it ends or a class below preemptors waits, and
// returns what is left of it.
func (s *priorityServer) hold(job *holder, work float64, preemptors int) (left float64) {
	start, end := s.now, s.now+work
	for s.best >= preemptors {
		if s.next >= end {
			s.now, job.held = end, job.held+work
			return 0
		}
		s.now = s.next
		s.arrive()
	}
	job.held += s.now - start
	return end - s.now
}

func (s *priorityServer) runPreemptibly(st *step, job *holder) {
	size := s.draw(st)
	for left := size; ; {
		left = s.hold(job, left, job.preemptors)
		if s.best >= job.preemptors {
			return
		}
		s.execute(st.handlers[s.firstInLine(len(st.handlers))], job)
		switch st.progress {
		case op.Restart:
			left = s.draw(st)
		case op.Replay:
			left = size
		}
	}
}

// firstInLine returns which of the best classes has waited longest, or 0 if none waits.
func (s *priorityServer) firstInLine(classes int) int {
	first, earliest := 0, math.Inf(1)
	for class := s.best; class < classes; class++ {
		if l := &s.lines[class]; l.len() > 0 && l.first() < earliest {
			first, earliest = class, l.first()
		}
	}
	return first
}
