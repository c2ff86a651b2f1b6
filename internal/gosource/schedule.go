package gosource

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
)

// A schedule puts the arrays of a program into as few loops as it can.
type schedule struct {
	*generator
	*loops
	program *program
	sites   [stages][]*site
	ofStep  map[*step]*site
	placed  []*array

	pending []member
	frozen  bool // no more members may be demanded
	scratch map[*ast.Expr]int
}

// A site is a loop over the shared index, or the place of a single value.
type site struct {
	over      span
	direction int // 1 up, -1 down, or 0 while either will do
	single    bool
	arrays    []*array
}

func (g *generator) newSchedule(l *loops, pr *program) *schedule {
	s := &schedule{generator: g, loops: l, program: pr, ofStep: map[*step]*site{}, scratch: map[*ast.Expr]int{}}
	var named [stages][]*array
	for stage, steps := range pr {
		for _, st := range steps {
			named[stage] = append(named[stage], s.demand(st)...)
			if len(st.indices) > 0 {
				s.ofStep[st] = &site{over: span{s.indexValue(st.indices[0].Low, nil), s.indexValue(st.indices[0].High, nil)}}
			}
		}
	}
	for stage := range named {
		for _, group := range cycles(named[stage]) {
			s.place(stage, group)
		}
	}
	for range 2 { // an array may read one that comes later in its loop
		for _, a := range s.placed {
			s.widen(a)
		}
	}
	s.findTemporaries()
	return s
}

// cycles returns the arrays that roots need and that have no site yet, in groups
// that depend on each other, each after those that it needs. It is Tarjan's algorithm.
func cycles(roots []*array) (groups [][]*array) {
	var stack []*array
	depth := map[*array]int{}
	const finished = 1 << 30
	var visit func(a *array) int
	visit = func(a *array) int {
		if a.site != nil {
			return finished
		}
		if known, seen := depth[a]; seen {
			return known
		}
		own := len(stack)
		depth[a], stack = own, append(stack, a)
		lowest := own
		for _, d := range a.needs {
			lowest = min(lowest, visit(d.on))
		}
		if lowest < own {
			return lowest
		}
		groups, stack = append(groups, slices.Clone(stack[own:])), stack[:own]
		for _, done := range groups[len(groups)-1] {
			depth[done] = finished
		}
		return finished
	}
	for _, a := range roots {
		visit(a)
	}
	return groups
}

// place puts a group in the first loop of its stage that can compute it, or in a new one.
func (s *schedule) place(stage int, group []*array) {
	first := 0
	for _, a := range group {
		for _, d := range a.needs {
			first = max(first, slices.Index(s.sites[stage], d.on.site))
		}
	}
	if !group[0].single && slices.ContainsFunc(s.sites[stage][first:], func(at *site) bool { return s.join(at, group) }) {
		return
	}
	at := &site{over: noSpan, single: group[0].single}
	if !s.join(at, group) {
		check(errNoLoops)
	}
	s.sites[stage] = append(s.sites[stage], at)
}

// join adds a group to a site, if some direction computes each member after those that it needs.
func (s *schedule) join(at *site, group []*array) bool {
	up, down := at.direction >= 0, at.direction <= 0
	for _, a := range group {
		for _, d := range a.needs {
			if d.on.site == at || slices.Contains(group, d.on) {
				up, down = up && d.offsets.high <= 0 && !a.single, down && d.offsets.low >= 0 && !a.single
			}
		}
		if a.single != at.single {
			return false
		}
	}
	ordered := withinMember(group)
	if !up && !down || ordered == nil {
		return false
	}
	if !up {
		at.direction = -1
	} else if !down {
		at.direction = 1
	}
	for _, a := range ordered {
		a.site, a.order, at.over = at, len(s.placed), at.over.join(a.computed)
		s.placed = append(s.placed, a)
	}
	return true
}

// withinMember orders a group by what each array needs at its own index. It
// returns nil if that is a cycle.
func withinMember(group []*array) (ordered []*array) {
	waiting := slices.Clone(group)
	for len(waiting) > 0 {
		ready := slices.IndexFunc(waiting, func(a *array) bool {
			return !slices.ContainsFunc(a.needs, func(d dependence) bool { return d.offsets.has(0) && slices.Contains(waiting, d.on) })
		})
		if ready < 0 {
			return nil
		}
		ordered, waiting = append(ordered, waiting[ready]), slices.Delete(waiting, ready, ready+1)
	}
	return ordered
}

// findTemporaries makes a plain variable of each array that only one loop reads,
// and only at its own index.
func (s *schedule) findTemporaries() {
	for _, a := range slices.Backward(s.placed) {
		siteOf := func(r reader) *site {
			switch {
			case !r.own || r.array != nil && r.array.order <= a.order:
				return nil
			case r.array != nil:
				return r.array.site
			}
			return s.ofStep[r.step]
		}
		at := siteOf(a.readers[0])
		if at != nil && at.over == a.computed && a.stored == a.computed &&
			!slices.ContainsFunc(a.readers, func(r reader) bool { return siteOf(r) != at }) {
			a.site, a.temporary = at, true
		}
	}
	for _, a := range s.placed {
		a.site.arrays = append(a.site.arrays, a)
	}
}

// writeLoops writes a program as loops.
func (f *function) writeLoops(s *schedule) {
	f.arrays = s.arrays
	f.count(s.program.formulas()...)
	for _, a := range s.inOrder {
		if !a.computed.empty() {
			f.count(a.body)
		}
		if !a.single && !a.temporary && !a.stored.empty() {
			a.name = f.name(labelName(a.label))
			f.line("var %s [%s]%s%s", a.name, f.size(a.shape().dimensions[0].size), f.goType(number), f.remark(a.label, ""))
		}
	}
	for stage, steps := range s.program {
		if stage == resultStage {
			f.endOfChecks()
		}
		for _, at := range s.sites[stage] {
			f.site(at, func() {})
		}
		for _, st := range steps {
			if at := s.ofStep[st]; at != nil {
				f.site(at, func() { f.loops(st.indices[1:], func() { st.write(f, st.formulas) }) })
			} else {
				f.step(st)
			}
		}
	}
}

func (f *function) site(at *site, then func()) {
	if at.single {
		f.computeArray(at.arrays[0])
		return
	}
	var k string
	statements := f.inner(func() {
		k = f.bind(f.index, integer)
		for rest := at.arrays; len(rest) > 0; {
			alike := 1
			for alike < len(rest) && rest[alike].computed == rest[0].computed {
				alike++
			}
			f.computeWithin(at.over, k, rest[:alike])
			rest = rest[alike:]
		}
		then()
	})
	low, high := f.size(at.over.low), f.size(at.over.high)
	switch {
	case statements == "":
	case at.direction < 0:
		f.line("for %[1]s := %s; %[1]s >= %[3]s; %[1]s-- {\n%[4]s}", k, high, low, statements)
	default:
		f.line("for %[1]s := %s; %[1]s <= %[3]s; %[1]s++ {\n%[4]s}", k, low, high, statements)
	}
}

// computeWithin computes arrays that have the same members, in a loop that may have more.
func (f *function) computeWithin(over span, k string, arrays []*array) {
	compute := func() {
		for _, a := range arrays {
			f.computeArray(a)
		}
	}
	var tests []string
	if own := arrays[0].computed; own.low > over.low {
		tests = append(tests, k+" >= "+f.size(own.low))
	}
	if own := arrays[0].computed; own.high < over.high {
		tests = append(tests, k+" <= "+f.size(own.high))
	}
	if tests == nil {
		compute()
		return
	}
	f.line("if %s {\n%s}", strings.Join(tests, " && "), f.inner(compute))
}

func (f *function) computeArray(a *array) {
	switch stem := labelName(a.label); {
	case a.single:
		f.block.values[typed{f.pool.Ref(a.decl), number}] = f.variable(a.label, a.body, stem)
	case a.temporary:
		f.block.values[typed{f.pool.Ref(a.decl, f.index), number}] = f.variable(a.label, a.body, stem)
	default:
		value := f.standingFor(a.label, f.whole(a.body, number, ""))
		f.line("%s%s = %s", a.name, f.element(a.shape(), []*ast.Expr{f.index}), value.text)
	}
}

// size writes a number in terms of the const that sizes the model's families, if it is near that.
func (f *function) size(value int) string {
	for _, decl := range f.model.Decls {
		for _, index := range decl.Indices {
			c := f.constants[index.High.Decl()]
			if c == nil || len(index.High.Args()) > 0 {
				continue
			}
			if distance := value - f.constantInt(index.High); value > mostUnrolled && max(distance, -distance) <= 2 {
				c.used = true
				return strings.TrimSuffix(fmt.Sprintf("%s%+d", c.name, distance), "+0")
			}
		}
	}
	return strconv.Itoa(value)
}
