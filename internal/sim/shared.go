package sim

import (
	"math"

	"github.com/lst-compiler/lstc/internal/diag"
)

// checkedSpeeds is how many speeds are checked before a run needs them.
const checkedSpeeds = 1 << 16

// A pool describes a shared queue.
type pool struct {
	size  *law
	limit int
	speed *term
	paces []float64 // of one job, by the number that share
	pos   diag.Pos
}

func (r *reader) shared(p *plan) {
	q := r.queue
	jobs := q.Classes[0]
	shared := &pool{size: r.law(jobs.Size), limit: r.whole(q.Limit), speed: constant(1), paces: []float64{0}, pos: q.Pos}
	if q.Speed != nil {
		shared.speed = r.function(q.Speed, q.Sharing)
	}
	for j := 1; j <= min(shared.limit, checkedSpeeds); j++ {
		shared.paces = append(shared.paces, shared.pace(j))
	}
	p.rates, p.works = []float64{r.number(jobs.Arrivals)}, []work{{law: shared.size}}
	p.newServer = func(b *batch) server { return &poolServer{batch: b, pool: shared} }
}

func (p *pool) pace(sharing int) float64 {
	if sharing < len(p.paces) {
		return p.paces[sharing]
	}
	speed := p.speed.at([]float64{float64(sharing)})
	if !(speed > 0) || math.IsInf(speed, 1) {
		fail(diag.Errorf(p.pos, "the speed must be positive, but speed(%d) is %g", sharing, speed))
	}
	return speed / float64(sharing)
}

// A sharer is a job in the pool.
type sharer struct {
	finish  float64 // the service that each job of the pool will have had when it ends
	arrival float64
	size    float64
}

func (a sharer) before(b sharer) bool { return a.finish < b.finish }

// A poolServer shares itself equally among the oldest jobs.
type poolServer struct {
	*batch
	pool    *pool
	sharers heap[sharer]
	line    line
	service float64 // that a job would have had, had it been in the pool all along
	watched int     // jobs present that arrived within the window
}

func (s *poolServer) busyPeriod() {
	s.service = 0
	for s.arrive(); len(s.sharers) > 0; {
		s.step()
	}
}

// window measures a queue that hardly ever empties. It starts empty, and counts
// the jobs that arrive between two times, following each until it leaves.
func (s *poolServer) window(from, to float64) {
	s.from, s.to = from, to
	for s.now < to || s.watched > 0 {
		s.step()
	}
}

func (s *poolServer) step() {
	pace, end := 0.0, math.Inf(1)
	if len(s.sharers) > 0 {
		pace = s.pool.pace(len(s.sharers))
		end = s.now + max(0, s.sharers[0].finish-s.service)/pace
	}
	if s.next <= end {
		s.service, s.now = s.service+pace*(s.next-s.now), s.next
		if !math.IsInf(s.now, 1) {
			s.arrive()
		}
		return
	}
	job := s.sharers.pop()
	s.service, s.now = job.finish, end
	if s.watch(job.arrival) {
		s.watched--
	}
	s.observe(0, responseTime, s.now-job.arrival)
	s.observe(0, heldTime, job.size)
	if s.line.len() > 0 {
		s.join(s.line.pop())
	}
}

// watch reports whether the job that arrived at a time counts, and mutes the batch if not.
func (s *poolServer) watch(arrival float64) bool {
	s.muted = arrival < s.from || arrival >= s.to
	return !s.muted
}

func (s *poolServer) arrive() {
	s.admit()
	if s.watch(s.now) {
		s.watched++
	}
	s.observe(0, population, float64(len(s.sharers)+s.line.len()))
	if len(s.sharers) < s.pool.limit {
		s.join(s.now)
	} else {
		s.line.push(s.now)
	}
}

func (s *poolServer) join(arrival float64) {
	s.watch(arrival)
	s.observe(0, waitTime, s.now-arrival)
	size := s.pool.size.draw(s.random)
	s.sharers.push(sharer{s.service + size, arrival, size})
}
