package soap

// A stream is work that arrives in Poisson batches: lumps of a fixed length, and
// spreads whose length depends on the size of the job.
type stream struct {
	lumps   []lump
	spreads []spread
	unseen  []*class // whose jobs above their cutoff might add to it

	// varied is false if the stream is the same at all the levels between the
	// two nearest critical ones.
	varied bool
}

type lump struct {
	rate, length num
	crossed      bool // the length depends on the level
}

type spread struct {
	slice
	rate   num
	length form

	wave *wave // built when a transform needs it
}

func (s *stream) addLump(rate, length num, crossed bool) {
	if rate.isZero() || length.sign() <= 0 {
		return
	}
	if last := len(s.lumps) - 1; last >= 0 && s.lumps[last].crossed == crossed && sameNumber(s.lumps[last].length, length) {
		s.lumps[last].rate = s.lumps[last].rate.add(rate)
		return
	}
	s.lumps = append(s.lumps, lump{rate, length, crossed})
}

func (s *stream) addSpread(rate num, sizes slice, length form) {
	if sizes.first < sizes.last || sizes.hasDensity() {
		s.spreads = append(s.spreads, spread{slice: sizes, rate: rate, length: length})
	}
}

// A backlog is the work of earlier jobs that goes before a level: that which
// they bring at age 0, and that which is recycled as they fall back to the level.
type backlog struct {
	original, recycled stream
	idle               num // set when it is first needed
}

// A visit is a maximal interval of ages in which a job goes before a level.
type visit struct {
	from, to form
	original bool // it begins at age 0
	crossed  bool // an end depends on the level
}

// A scan finds the visits of profiles. A job that arrives later loses a tie, and
// only its original visit counts. One that arrived earlier wins a tie.
type scan struct {
	*class
	level level
	later bool
	into  func(original bool) *stream
}

func (s *scan) visits(sizes *sweep, segments []segment, emit func(v *visit)) {
	var v visit
	open := false
	end := func(age *form) {
		if open {
			v.to, open = *age, false
			emit(&v)
		}
	}
	unchanged := func(b *block) bool {
		if open {
			return sizes.order(*b.top, s.level) < 0
		}
		return sizes.order(*b.bottom, s.level) > 0
	}
	for i := 0; i < len(segments); i++ {
		g := &segments[i]
		s.solver.spend(1)
		if length := s.relief.stride(i, 0, unchanged); length > 0 {
			i += length - 1
			continue
		}
		switch order := sizes.order(g.top, s.level); {
		case order < 0 || order == 0 && (g.direction != 0 || !s.later):
			if !open {
				v, open = visit{from: g.from, original: i == 0}, true
			}
		case g.direction == 0 || sizes.order(g.bottom, s.level) >= 0 || g.direction < 0 && s.later:
			end(&g.from)
		case g.direction > 0:
			if !open {
				v, open = visit{from: g.from}, true
			}
			age := g.crossing(s.level, s.far(g))
			v.crossed = true
			end(&age)
		default:
			end(&g.from)
			v, open = visit{from: g.crossing(s.level, s.far(g)), crossed: true}, true
		}
		if s.later && !open {
			return
		}
	}
	end(&segments[len(segments)-1].to)
}

func (s *scan) streamOf(v *visit) *stream {
	into := s.into(v.original)
	into.varied = into.varied || v.crossed
	return into
}

func (s *scan) run() {
	if s.blind != nil {
		s.runBlind()
		return
	}
	if !s.cutoff.infinite() {
		s.markUnseen(true)
		s.markUnseen(false)
	}
	for i := range s.law.values {
		if !s.bulk {
			s.runAtom(i, s.singles[i])
		}
	}
	for i := range s.strips {
		s.runStrip(&s.strips[i])
	}
	if i, ok := s.law.atom(s.law.high); ok && s.bulk {
		s.runAtom(i, s.singles[i])
	}
}

func (s *scan) markUnseen(original bool) {
	if original || !s.later {
		into := s.into(original)
		into.unseen = append(into.unseen, s.class)
	}
}

func (s *scan) runBlind() {
	law, reachesEnd := s.law, false
	s.visits(&sweep{}, s.blind, func(v *visit) {
		from, to := v.from.base, v.to.base
		if from.compare(to) >= 0 {
			return
		}
		into := s.streamOf(v)
		into.addSpread(s.rate, law.above(from, to), form{base: from.neg(), size: whole(1)})
		if to.compare(law.high) < 0 {
			into.addLump(s.rate.mul(law.above(to, infinity()).mass()), to.sub(from), v.crossed)
		}
		reachesEnd = reachesEnd || v.original && sameNumber(to, s.cutoff)
	})
	if !s.cutoff.infinite() {
		if s.markUnseen(false); reachesEnd {
			s.markUnseen(true)
		}
	}
}

func (s *scan) runAtom(i int, segments []segment) {
	if segments == nil {
		segments = s.profileOf(s.law.values[i])
	}
	s.visits(&sweep{}, segments, func(v *visit) {
		s.streamOf(v).addLump(s.rate.mul(s.law.probs[i]), v.to.base.sub(v.from.base), v.crossed)
	})
}

// runStrip cuts a strip into ranges of sizes whose visits follow the same curves.
func (s *scan) runStrip(strip *strip) {
	var visits []visit
	for from := strip.lo; from.compare(strip.hi) < 0; {
		if i, ok := s.law.atom(from); ok && s.bulk {
			s.runAtom(i, s.singles[i])
		}
		sizes := sweep{from: from, until: strip.hi, law: s.law}
		visits = visits[:0]
		s.visits(&sizes, strip.segments, func(v *visit) { visits = append(visits, *v) })
		if sizes.varied && s.law.continuous {
			s.into(true).varied = true
		}
		s.addVisits(visits, s.law.inside(from, sizes.until, s.bulk))
		from = sizes.until
	}
}

func (s *scan) addVisits(visits []visit, sizes slice) {
	var rate num
	for i := range visits {
		v := &visits[i]
		length, into := v.to.minus(v.from), s.streamOf(v)
		s.solver.spend(3)
		switch {
		case !length.isConstant():
			into.addSpread(s.rate, sizes, length)
		case length.base.sign() > 0:
			if rate.isZero() {
				rate = s.rate.mul(sizes.mass())
			}
			into.addLump(rate, length.base, v.crossed)
		}
	}
}

// newWork returns the work of later jobs that goes before a level.
func (s *solver) newWork(l level) *stream {
	work := new(stream)
	s.scanAll(l, true, func(bool) *stream { return work })
	return work
}

// oldWork returns the work of earlier jobs that goes before a level.
func (s *solver) oldWork(l level) *backlog {
	work := new(backlog)
	s.scanAll(l, false, func(original bool) *stream {
		if original {
			return &work.original
		}
		return &work.recycled
	})
	return work
}

func (s *solver) scanAll(l level, later bool, into func(bool) *stream) {
	for _, c := range s.classes {
		if c.rate.sign() > 0 {
			(&scan{c, l, later, into}).run()
		}
	}
}
