package sim

import (
	"math"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
)

const (
	// maxPieces is how many pieces of its rank a job may pass, on average.
	maxPieces = 20_000
	// maxKeptPieces bounds the pieces kept of a rank that ignores the size.
	maxKeptPieces = 1 << 12
)

// A rankedClass is one class of a soap queue.
type rankedClass struct {
	size  *law
	rank  []*term
	blind bool // the rank ignores the size, so all jobs pass the same pieces
	scale float64
	pos   diag.Pos
}

func (r *reader) soap(p *plan) {
	var classes []rankedClass
	for k, c := range r.queue.Classes {
		r.pos = c.Pos
		class := rankedClass{size: r.law(c.Size), pos: c.Pos}
		class.rank = mapped(c.Rank, func(e *ast.Expr) *term { return r.function(e, r.queue.Age, r.queue.Size) })
		class.blind = !slices.ContainsFunc(class.rank, func(t *term) bool { return t.uses(sizeInput) })
		class.scale = class.size.typical()
		classes = append(classes, class)
		p.rates = append(p.rates, r.number(c.Arrivals))
		p.works = append(p.works, work{law: class.size, class: k})
	}
	p.newServer = func(b *batch) server {
		return &rankServer{batch: b, classes: classes, kept: make([][]*piece, len(classes))}
	}
}

// A piece is a stretch of ages over which a rank is straight. Its first age is a
// stop of its own: the rank there may differ from those on either side.
type piece struct {
	start, end float64
	rank       []germ
	moving     int // the first component that changes, or len(rank)
}

// A rankedJob is a job in a soap queue.
type rankedJob struct {
	class   int
	order   int64 // of arrival
	arrival float64
	size    float64
	age     float64
	started bool
	tagged  bool

	piece  *piece
	own    piece // holds the piece, unless the class keeps it
	passed int   // pieces before this one
	inside bool  // it has had some service in the piece, if only an instant
}

func (j *rankedJob) rank(i int) float64 {
	g := &j.piece.rank[i]
	if !j.inside {
		return g.point
	}
	return plus(g.value, g.slope*(j.age-j.piece.start))
}

// lean says to which side of its value an instant of service has moved a component.
func (j *rankedJob) lean(i int) float64 {
	if !j.inside || i != j.piece.moving {
		return 0
	}
	return math.Copysign(1, j.piece.rank[i].slope)
}

// order compares ranks. Two jobs that lean alike from one value are tied,
// whatever their later components.
func order(a, b *rankedJob) float64 {
	for i := range a.piece.rank {
		if x, y := a.rank(i), b.rank(i); !near(x, y) {
			return x - y
		}
		if x, y := a.lean(i), b.lean(i); x != 0 || y != 0 {
			return x - y
		}
	}
	return 0
}

func (j *rankedJob) before(other *rankedJob) bool {
	sign := order(j, other)
	return sign < 0 || sign == 0 && j.order < other.order
}

// A rankServer always serves the least rank.
type rankServer struct {
	*batch
	classes []rankedClass
	kept    [][]*piece // by class, if it is blind
	waiting heap[*rankedJob]
	serving []*rankedJob
	spare   []*rankedJob
	pieces  int64 // passed by all jobs
	tagged  bool  // a job that a probe follows is present
	twin    *rankServer
}

func (s *rankServer) busyPeriod() {
	for s.arrive(); len(s.waiting) > 0; {
		s.step()
	}
}

func (s *rankServer) arrive() {
	for _, p := range s.probes {
		if s.following == nil && s.probeRandom.Float64() < p.chance {
			s.probe(p)
		}
	}
	class := s.admit()
	s.enter(class, s.classes[class].size.draw(s.random))
}

func (s *rankServer) newJob() *rankedJob {
	if len(s.spare) == 0 {
		return new(rankedJob)
	}
	j := s.spare[len(s.spare)-1]
	s.spare = s.spare[:len(s.spare)-1]
	return j
}

func (s *rankServer) enter(class int, size float64) *rankedJob {
	j := s.newJob()
	*j = rankedJob{class: class, order: s.arrived, arrival: s.now, size: size, own: j.own}
	s.beginPiece(j)
	s.waiting.push(j)
	return j
}

// beginPiece puts j at the stop of the piece that starts at its age.
func (s *rankServer) beginPiece(j *rankedJob) {
	class, kept := &s.classes[j.class], s.kept[j.class]
	if s.pieces++; s.pieces > maxPieces*(s.arrived+1000) {
		fail(diag.Errorf(class.pos, "the rank changes course too often to simulate: more than %d times in a typical job", maxPieces))
	}
	j.inside = false
	switch {
	case j.passed < len(kept):
		j.piece = kept[j.passed]
	case class.blind && j.passed < maxKeptPieces:
		j.piece = new(piece)
		s.trace(j, math.Inf(1))
		s.kept[j.class] = append(kept, j.piece)
	default:
		j.piece = &j.own
		s.trace(j, j.size)
	}
}

func (s *rankServer) trace(j *rankedJob, limit float64) {
	class, p := &s.classes[j.class], j.piece
	if limit == 0 {
		limit = math.Inf(1)
	}
	tr := tracer{age: j.age, size: j.size, until: math.Inf(1), scale: class.scale, limit: limit}
	p.rank, p.moving = p.rank[:0], len(class.rank)
	for i, t := range class.rank {
		g := tr.trace(t)
		if math.IsNaN(g.point) || math.IsNaN(g.value) || !finite(g.slope) {
			fail(diag.Errorf(class.pos, "the rank is undefined at age %.6g, for a job of size %.6g", j.age, j.size))
		}
		if g.slope != 0 {
			p.moving = min(p.moving, i)
		}
		p.rank = append(p.rank, g)
	}
	// Where a rank jumps up just after an age, that age takes the new value.
	if i := slices.IndexFunc(p.rank, func(g germ) bool { return !near(g.point, g.value) }); i >= 0 && p.rank[i].point < p.rank[i].value {
		for i := range p.rank {
			p.rank[i].point = p.rank[i].value
		}
	}
	p.start, p.end = j.age, tr.until
	s.inexact = s.inexact || tr.inexact
}

// step serves the least rank up to the next event.
func (s *rankServer) step() {
	j := s.waiting[0]
	switch moving := j.piece.moving; {
	case j.size == 0:
		s.start(j)
		s.waiting.pop()
		s.leave(j)
	case !j.inside:
		j.inside = true
		s.waiting.sink()
	case len(s.waiting) > 1 && moving < len(j.piece.rank) && j.lean(moving) > 0:
		s.share(moving)
	default:
		s.serveAlone(j)
	}
}

// serveAlone serves a job that nothing present can overtake within its piece.
func (s *rankServer) serveAlone(j *rankedJob) {
	s.start(j)
	goal := min(j.size, j.piece.end)
	if s.now+(goal-j.age) > s.next {
		j.age, s.now = j.age+(s.next-s.now), s.next
		s.arrive()
		return
	}
	j.age, s.now = goal, s.now+(goal-j.age)
	if s.moveOn(j) {
		s.waiting.sink()
	} else {
		s.waiting.pop()
	}
}

// share serves the jobs that are tied and rising in one component, so that they
// stay tied, until one ends its piece or they reach the next job's rank.
func (s *rankServer) share(component int) {
	first := s.waiting.pop()
	group := append(s.serving[:0], first)
	for len(s.waiting) > 0 && order(first, s.waiting[0]) == 0 {
		group = append(group, s.waiting.pop())
	}
	level := s.ceiling(first, component)
	for _, j := range group {
		level = min(level, j.levelAtGoal(component))
	}
	needed := 0.0
	for _, j := range group {
		s.start(j)
		needed += j.ageAt(component, level) - j.age
	}
	part, interrupted := 1.0, s.now+needed > s.next
	if interrupted {
		part = (s.next - s.now) / needed
	}
	s.now = min(s.now+needed, s.next)
	for _, j := range group {
		if age := j.ageAt(component, level); interrupted {
			j.age += part * (age - j.age)
		} else {
			j.age = age
		}
		if s.moveOn(j) {
			s.waiting.push(j)
		}
	}
	if s.serving = group; interrupted {
		s.arrive()
	}
}

// ceiling returns the value of a rising component at which j meets the best job that waits.
func (s *rankServer) ceiling(j *rankedJob, component int) float64 {
	if len(s.waiting) == 0 {
		return math.Inf(1)
	}
	for i := range component {
		if rival := s.waiting[0]; !near(j.rank(i), rival.rank(i)) || rival.lean(i) != 0 {
			return math.Inf(1)
		}
	}
	return s.waiting[0].rank(component)
}

// levelAtGoal returns a component's value when j ends, or ends its piece.
func (j *rankedJob) levelAtGoal(component int) float64 {
	g := &j.piece.rank[component]
	return plus(g.value, g.slope*(min(j.size, j.piece.end)-j.piece.start))
}

func (j *rankedJob) ageAt(component int, level float64) float64 {
	g, goal := &j.piece.rank[component], min(j.size, j.piece.end)
	if near(level, j.levelAtGoal(component)) {
		return goal
	}
	// Where the rank is steep, a level may lie between two neighbouring ages.
	return min(goal, max(math.Nextafter(j.age, goal), j.piece.start+(level-g.value)/g.slope))
}

// moveOn deals with a job that may have reached its goal, and reports whether it stays.
func (s *rankServer) moveOn(j *rankedJob) bool {
	switch {
	case j.age >= j.size*(1-10*rounding): // before a rank can take what is left for 0
		s.leave(j)
		return false
	case j.age >= j.piece.end:
		j.age = j.piece.end
		j.passed++
		s.beginPiece(j)
	}
	return true
}

func (s *rankServer) start(j *rankedJob) {
	if !j.started {
		j.started = true
		s.record(j, waitTime)
	}
}

func (s *rankServer) leave(j *rankedJob) {
	s.record(j, responseTime)
	s.observe(j.class, heldTime, j.size)
	s.tagged = s.tagged && !j.tagged
	s.spare = append(s.spare, j)
}

func (s *rankServer) record(j *rankedJob, q quantity) {
	if j.tagged {
		s.feed(s.following.streams[q], s.now-j.arrival, j.size)
	} else {
		s.observeSized(j.class, q, s.now-j.arrival, j.size)
	}
}
