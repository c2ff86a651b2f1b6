package sim

// A probe measures T or W given a size, which a run may never draw. At some
// arrivals it copies the queue, and follows a job of that size through the copy.
type probe struct {
	class   int
	size    float64
	chance  float64 // of probing at an arrival
	streams [quantities][]*stream
}

func (s *rankServer) probe(p *probe) {
	if s.twin == nil {
		aside := &batch{plan: s.plan, random: s.probeRandom, probeRandom: s.probeRandom, totals: s.totals, pending: s.pending, muted: true}
		s.twin = &rankServer{batch: aside, classes: s.classes, kept: s.kept}
	}
	twin := s.twin
	twin.following, twin.now, twin.next = p, s.now, s.now
	twin.arrived, twin.limit, twin.pieces = s.arrived, s.arrived+s.limit, 0
	twin.spare, twin.waiting = append(twin.spare, twin.waiting...), twin.waiting[:0]
	for _, j := range s.waiting {
		twin.waiting = append(twin.waiting, j.copyTo(twin.newJob()))
	}
	twin.admit()
	twin.enter(p.class, p.size).tagged = true
	for twin.tagged = true; twin.tagged; {
		twin.step()
	}
	s.cut, s.inexact = s.cut || twin.cut, s.inexact || twin.inexact
}

func (j *rankedJob) copyTo(double *rankedJob) *rankedJob {
	rank := append(double.own.rank[:0], j.own.rank...)
	*double = *j
	if double.own.rank = rank; j.piece == &j.own {
		double.piece = &double.own
	}
	return double
}
