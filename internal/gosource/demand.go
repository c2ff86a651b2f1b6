package gosource

import (
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
)

// The sizes of families are known when compiling, so the indices of a program
// with loops are simply tried. That finds which members of each array are needed
// and how far each reaches, and proves that no index is out of range.

// An access is a reference, with the loops and conditions on indices around it.
type access struct {
	ref    *ast.Expr
	frames []frame
}

// A frame is a loop over an index, or else a condition with the value that it must have.
type frame struct {
	index     ast.Index
	condition *ast.Expr
	holds     bool
}

// A dependence says that member k of one array needs members k + offsets of another.
type dependence struct {
	on      *array
	offsets span
}

// A reader is an array or a step whose code names an array.
type reader struct {
	array *array
	step  *step
	own   bool // it names just the member for its own index
}

// accesses lists the references to arrays and families in some formulas.
func (s *schedule) accesses(frames []frame, formulas ...*ast.Expr) (found []access) {
	seen := map[*ast.Expr]bool{}
	var visit func(e *ast.Expr)
	within := func(inner frame, e *ast.Expr) {
		found = append(found, s.accesses(append(slices.Clip(frames), inner), e)...)
	}
	visit = func(e *ast.Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		args := e.Args()
		switch e.Op() {
		case op.Ref:
			if len(args) > 0 || s.arrays[e.Decl()] != nil {
				found = append(found, access{e, frames})
			}
		case op.If:
			within(frame{condition: args[0], holds: true}, args[1])
			within(frame{condition: args[0]}, args[2])
			args = args[:1]
		case op.And, op.Or:
			within(frame{condition: args[0], holds: e.Op() == op.And}, args[1])
			args = args[:1]
		case op.Sum, op.Prod, op.Each:
			within(frame{index: ast.Index{Var: args[0], Low: args[1], High: args[2]}}, args[3])
			args = args[1:3]
		case op.Item:
			if args[0].Op() == op.List {
				for i, item := range args[0].Args() {
					within(frame{condition: s.pool.Make(op.Equal, 0, args[1], s.pool.Int(i+1)), holds: true}, item)
				}
				args = args[1:]
			}
		}
		for _, a := range args {
			visit(a)
		}
	}
	for _, e := range formulas {
		visit(e)
	}
	return found
}

// A member is one member of an array.
type member struct {
	array *array
	index int
}

// demand marks all that a step needs, and returns the arrays that it names itself.
func (s *schedule) demand(st *step) (named []*array) {
	frames := make([]frame, len(st.indices))
	for i, index := range st.indices {
		frames[i].index = index
	}
	for _, read := range s.accesses(frames, st.formulas...) {
		s.try(read.ref, read.frames, map[*ast.Expr]int{}, func(on member) {
			if !slices.Contains(named, on.array) {
				named = append(named, on.array)
			}
		})
		s.noteReader(read, reader{step: st})
	}
	for len(s.pending) > 0 {
		next := s.pending[0]
		s.pending = s.pending[1:]
		s.demandOf(next)
	}
	return named
}

func (s *schedule) demandOf(m member) {
	a := m.array
	if a.reads == nil {
		a.reads = s.accesses(nil, a.body)
		for _, read := range a.reads {
			s.noteReader(read, reader{array: a})
		}
	}
	values := map[*ast.Expr]int{s.index: m.index}
	for _, read := range a.reads {
		s.try(read.ref, read.frames, values, func(on member) {
			at := slices.IndexFunc(a.needs, func(d dependence) bool { return d.on == on.array })
			if at < 0 {
				at, a.needs = len(a.needs), append(a.needs, dependence{on.array, noSpan})
			}
			a.needs[at].offsets = a.needs[at].offsets.with(on.index - m.index)
		})
	}
}

func (s *schedule) noteReader(read access, r reader) {
	if a := s.arrays[read.ref.Decl()]; a != nil {
		r.own = !a.single && read.ref.Args()[0] == s.index
		a.readers = append(a.readers, r)
	}
}

func (s *schedule) indexValue(e *ast.Expr, values map[*ast.Expr]int) int {
	value, ok := s.evaluate(e, values)
	if !ok {
		check(errNoLoops)
	}
	return value
}

// try makes an access for every value of the indices around it.
func (s *schedule) try(ref *ast.Expr, frames []frame, values map[*ast.Expr]int, found func(member)) {
	if len(frames) == 0 {
		s.touch(ref, values, found)
		return
	}
	outer, rest := frames[0], frames[1:]
	if outer.condition != nil {
		if holds, known := s.truth(outer.condition, values); !known || holds == outer.holds {
			s.try(ref, rest, values, found)
		}
		return
	}
	variable := outer.index.Var
	low, high := s.indexValue(outer.index.Low, values), s.indexValue(outer.index.High, values)
	if high-low >= limit.Terms {
		check(errNoLoops)
	}
	stride := 1
	if len(rest) == 0 && isStraight(ref, variable) {
		stride = max(1, high-low) // the ends settle it
	}
	hidden, hides := values[variable]
	for i := low; i <= high; i += stride {
		values[variable] = i
		s.try(ref, rest, values, found)
	}
	if delete(values, variable); hides {
		values[variable] = hidden
	}
}

// isStraight reports whether a variable occurs in the indices of ref only as a whole index.
func isStraight(ref, variable *ast.Expr) bool {
	return !slices.ContainsFunc(ref.Args(), func(index *ast.Expr) bool { return index != variable && index.Uses(variable) })
}

func (s *schedule) touch(ref *ast.Expr, values map[*ast.Expr]int, found func(member)) {
	a := s.arrays[ref.Decl()]
	if a == nil {
		s.requireMember(ref, values)
		return
	}
	index := 0
	if !a.single {
		index = s.indexValue(ref.Args()[0], values)
	}
	if s.frozen && !a.stored.has(index) || !a.defined.has(index) && !a.zeroElse || max(index, -index) > mostElements {
		check(errNoLoops)
	}
	a.stored = a.stored.with(index)
	if !a.defined.has(index) {
		return
	}
	found(member{a, index})
	if a.computed.empty() {
		a.computed = span{index, index - 1}
	}
	for ; a.computed.high < index; a.computed.high++ {
		s.pending = append(s.pending, member{a, a.computed.high + 1})
	}
	for ; a.computed.low > index; a.computed.low-- {
		s.pending = append(s.pending, member{a, a.computed.low - 1})
	}
}

// widen computes an array at the ends of its loop too, where that needs nothing
// new. Those members are not used, but the loop is spared a test of its index.
func (s *schedule) widen(a *array) {
	s.frozen = true
	for _, index := range []int{a.computed.low - 1, a.computed.high + 1} {
		if a.single || !a.site.over.has(index) || !a.defined.has(index) {
			continue
		}
		asUsual := func(on member) {
			if !slices.ContainsFunc(a.needs, func(d dependence) bool { return d.on == on.array && d.offsets.has(on.index-index) }) {
				check(errNoLoops)
			}
		}
		err := attempt(func() {
			for _, read := range a.reads {
				s.try(read.ref, read.frames, map[*ast.Expr]int{s.index: index}, asUsual)
			}
		})
		if err == nil {
			a.computed, a.stored = a.computed.with(index), a.stored.with(index)
		}
	}
}

// requireMember makes sure that a member of one of the model's families exists.
func (s *schedule) requireMember(ref *ast.Expr, values map[*ast.Expr]int) {
	clear(s.scratch)
	for i, index := range ref.Decl().Indices {
		at := s.indexValue(ref.Args()[i], values)
		if at < s.indexValue(index.Low, s.scratch) || at > s.indexValue(index.High, s.scratch) {
			check(errNoLoops)
		}
		s.scratch[index.Var] = at
	}
}
