package rank

import (
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Race works out, in symbols, which work goes before a tagged job. It does so
// for steady ranks: those whose first part that has the age is linear in it, with
// a number for its slope. Such a rank never turns, so a job is ahead of any level
// for one range of ages.
type Race struct {
	Model     *ast.Model
	Ranks     [][]*ast.Expr // opened, by class
	Size, Age *ast.Expr     // variables for the tagged job's, with 0 < Age < Size
	Other     *ast.Expr     // a variable for the size of another job
}

// A Level is a place in the order of ranks. With Side 0 it is a whole rank, and
// otherwise just below (-1) or just above (1) all ranks that begin with its parts.
type Level struct {
	Parts []*ast.Expr
	Side  int
}

// A Work is the service that a job of a class gets while it is ahead, if its
// size meets all the conditions.
type Work struct {
	Class      int
	Length     *ast.Expr
	Conditions []Condition
}

// Steady reports whether all the ranks are. The other methods need that.
func (r *Race) Steady() bool {
	for class := range r.Ranks {
		if _, pace := r.moving(class); pace == nil {
			return false
		}
	}
	return true
}

// moving returns the first part of a rank that changes with age, and its slope:
// 0 if there is no such part, and nil if it is not a number.
func (r *Race) moving(class int) (part int, pace *big.Rat) {
	for i, e := range r.Ranks[class] {
		if pace, linear := slope(r.Model.Pool, e, r.Model.Queue.Age); !linear || pace.Sign() != 0 {
			return i, pace
		}
	}
	return len(r.Ranks[class]), new(big.Rat)
}

// At returns the rank of a job of that class, size and age.
func (r *Race) At(class int, size, age *ast.Expr) []*ast.Expr {
	values := map[*ast.Expr]*ast.Expr{r.Model.Queue.Size: size, r.Model.Queue.Age: age}
	parts := slices.Clone(r.Ranks[class])
	for i := range parts {
		parts[i] = r.Model.Pool.Substitute(parts[i], values)
	}
	return parts
}

// Worst returns the supremum of the tagged job's ranks from an age on.
func (r *Race) Worst(class int, age *ast.Expr) Level {
	if i, pace := r.moving(class); pace.Sign() > 0 {
		return Level{r.At(class, r.Size, r.Size)[:i+1], -1}
	}
	return Level{r.At(class, r.Size, age), 0}
}

// Entry returns the tagged job's worst rank up to the moment that it is first served.
func (r *Race) Entry(class int) Level {
	parts := r.At(class, r.Size, r.Model.Pool.Int(0))
	if i, pace := r.moving(class); pace.Sign() > 0 {
		return Level{parts[:i+1], 1}
	}
	return Level{parts, 0}
}

// Later returns the work that goes before a level, of a job that loses ties.
func (r *Race) Later(l Level) []Work { return r.run(l, false).original }

// Earlier returns the work that goes before a level, of a job that wins ties: that
// which it brings at age 0, and that which is recycled when it falls to the level.
func (r *Race) Earlier(l Level) (original, recycled []Work) {
	h := r.run(l, true)
	return h.original, h.recycled
}

// A heat compares the jobs of each class in turn with one level.
type heat struct {
	*Race
	level    Level
	winsTies bool

	class              int
	original, recycled []Work
}

func (r *Race) run(l Level, winsTies bool) *heat {
	h := &heat{Race: r, level: l, winsTies: winsTies}
	for h.class = range r.Ranks {
		h.compare(0, nil)
	}
	h.original, h.recycled = Merged(h.original), Merged(h.recycled)
	return h
}

// compare goes through the cases for part i of the rank of a job of age 0, whose
// earlier parts equal the level's.
func (h *heat) compare(i int, given []Condition) {
	p := h.Model.Pool
	moving, pace := h.moving(h.class)
	// A job that is behind only by a later part is ahead as soon as it has started.
	behind := func(given []Condition) {
		if i > moving {
			h.recycled = append(h.recycled, Work{h.class, h.Other, given})
		}
	}
	ahead := func(given []Condition) { h.original = append(h.original, Work{h.class, h.Other, given}) }
	if i == len(h.level.Parts) {
		if h.level.Side > 0 || h.level.Side == 0 && h.winsTies {
			ahead(given)
		} else {
			behind(given)
		}
		return
	}
	gap := difference(p, h.At(h.class, h.Other, p.Int(0))[i], h.level.Parts[i])
	if i == moving {
		crossing := scaled(p, new(big.Rat).Inv(new(big.Rat).Neg(pace)), gap)
		if pace.Sign() > 0 {
			h.when(gap, Negative, given, func(given []Condition) { h.addRise(crossing, given) })
			return
		}
		behind = func(given []Condition) { h.addFall(crossing, given) }
	}
	h.when(gap, Negative, given, ahead)
	h.when(gap, Zero, given, func(given []Condition) { h.compare(i+1, given) })
	h.when(gap, Positive, given, behind)
}

// addRise adds a job that is ahead until an age.
func (h *heat) addRise(until *ast.Expr, given []Condition) {
	p := h.Model.Pool
	length := p.Make(op.Min, 0, h.Other, until)
	switch h.signs(difference(p, until, h.Other)) {
	case Negative:
		length = until
	case Zero, Positive:
		length = h.Other
	}
	h.original = append(h.original, Work{h.class, length, given})
}

// addFall adds a job that is ahead from an age on.
func (h *heat) addFall(from *ast.Expr, given []Condition) {
	length := difference(h.Model.Pool, h.Other, from)
	h.when(length, Positive, given, func(given []Condition) {
		h.recycled = append(h.recycled, Work{h.class, length, given})
	})
}

// when goes on with the case that e has a sign, unless that cannot be.
func (h *heat) when(e *ast.Expr, sign Signs, given []Condition, then func([]Condition)) {
	switch possible := h.signs(e); {
	case possible&sign == 0:
	case possible == sign:
		then(given)
	default:
		c := h.condition(e, sign)
		if i := slices.IndexFunc(given, c.comparesAs); i < 0 {
			then(append(slices.Clip(given), c))
		} else if given[i].Signs == c.Signs {
			then(given)
		}
	}
}

// Merged joins the cases that have one length, and differ in one comparison.
// The cases of a class must exclude each other.
func Merged(works []Work) []Work {
	for i := range works {
		for j := range i {
			if both, ok := join(works[j], works[i]); ok {
				works = slices.Delete(slices.Clone(works), i, i+1)
				works[j] = both
				return Merged(works)
			}
		}
	}
	return works
}

func join(a, b Work) (both Work, ok bool) {
	if a.Class != b.Class || a.Length != b.Length || !slices.EqualFunc(a.Conditions, b.Conditions, Condition.comparesAs) {
		return a, false
	}
	both, differences := Work{Class: a.Class, Length: a.Length}, 0
	for i, c := range a.Conditions {
		if c.Signs != b.Conditions[i].Signs {
			differences++
		}
		if c.Signs |= b.Conditions[i].Signs; c.Signs != anySign {
			both.Conditions = append(both.Conditions, c)
		}
	}
	return both, differences == 1
}
