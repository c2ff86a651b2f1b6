package law

import (
	"cmp"
	"math"
	"slices"
)

// A term is weight * exp(-delay s). In the row for 1/s^k of a transform it is an
// atom if k is 0, and a jump of the density if k is 1.
type term struct{ delay, weight float64 }

func byDelay(a, b term) int { return cmp.Compare(a.delay, b.delay) }

// sameTime is the relative distance within which two times are one. It lets
// 0.1 + 0.2 meet 0.3.
const sameTime = 4e-14

// exactly is the known order of a series that has no remainder.
const exactly = 1 << 20

// A series describes a function as s goes to infinity along a vertical line.
// Terms whose delays are past a horizon are left out. Series share their rows.
type series struct {
	low   int      // rows[i] multiplies 1/s^(low+i)
	rows  [][]term // each in order of delay; the first is not empty
	known int      // the remainder is smaller than 1/s^known
	start float64  // and is delayed by at least this
}

func monomial(weight float64, power int, delay float64) series {
	s := series{known: exactly, start: math.Inf(1)}
	if weight != 0 {
		s.low, s.rows = power, [][]term{{{delay, weight}}}
	}
	return s
}

func number(x float64) series { return monomial(x, 0, 0) }

func (s series) row(power int) []term {
	if i := power - s.low; 0 <= i && i < len(s.rows) {
		return s.rows[i]
	}
	return nil
}

// order returns a power k such that s is at most of the size of 1/s^k.
func (s series) order() int {
	if len(s.rows) == 0 {
		return s.known
	}
	return s.low
}

// first returns the least delay in s.
func (s series) first() float64 {
	first := s.start
	for _, row := range s.rows {
		if len(row) > 0 {
			first = min(first, row[0].delay)
		}
	}
	return first
}

// prompt returns the weight of the term of that power that has no delay.
func (s series) prompt(power int) float64 {
	if row := s.row(power); len(row) > 0 && row[0].delay == 0 {
		return row[0].weight
	}
	return 0
}

func (s series) isOne() bool {
	return s.known == exactly && len(s.rows) == 1 && len(s.rows[0]) == 1 && s.prompt(0) == 1
}

func weightOf(row []term) float64 {
	sum := 0.0
	for _, t := range row {
		sum += math.Abs(t.weight)
	}
	return sum
}

// An algebra does arithmetic on series, within a budget. Once it has failed, all
// that it returns is meaningless.
type algebra struct {
	horizon float64
	top     int // the last power that is kept
	budget  int // steps of merging that are left
	longest int // the most terms in a row
	failed  bool
	spare   []term
}

// merge adds by times row to sum, in place.
func (e *algebra) merge(sum, row []term, by term) []term {
	if len(row) == 0 || e.failed {
		return sum
	}
	if len(sum) == 0 {
		sum = make([]term, 0, len(between(row, 0, e.horizon-by.delay))+1)
	}
	from, _ := slices.BinarySearchFunc(sum, term{delay: (row[0].delay + by.delay) * (1 - sameTime)}, byDelay)
	e.spare = append(e.spare[:0], sum[from:]...)
	old := e.spare
	sum = sum[:from]
	for _, t := range row {
		t = term{t.delay + by.delay, t.weight * by.weight}
		if t.delay > e.horizon {
			break
		}
		for len(old) > 0 && old[0].delay < t.delay*(1-sameTime) {
			sum, old = append(sum, old[0]), old[1:]
		}
		if len(old) > 0 && old[0].delay <= t.delay*(1+sameTime) {
			size := math.Abs(t.weight)
			t, old = term{old[0].delay, old[0].weight + t.weight}, old[1:]
			if math.Abs(t.weight) <= 1e-14*size {
				continue
			}
		}
		sum = append(sum, t)
	}
	sum = append(sum, old...)
	e.budget -= 8 + len(sum) - from
	e.failed = e.budget < 0 || len(sum) > e.longest
	return sum
}

// tidy moves the rows that are too small to keep or to know into the remainder,
// and drops terms that are negligible in their row.
func (e *algebra) tidy(s series) series {
	if s.start > e.horizon {
		s.known, s.start = exactly, math.Inf(1)
	}
	for len(s.rows) > 0 {
		last := len(s.rows) - 1
		if row := s.rows[last]; len(row) > 0 {
			if s.low+last <= min(s.known, e.top) {
				break
			}
			s.known, s.start = min(s.known, s.low+last-1), min(s.start, row[0].delay)
		}
		s.rows = s.rows[:last]
	}
	for i, row := range s.rows {
		weight := weightOf(row)
		e.failed = e.failed || !(weight <= math.MaxFloat64)
		const first = 64 // these stay, since they say where the support starts
		negligible := func(t term) bool { return math.Abs(t.weight) < 1e-40*weight }
		if len(row) > first && slices.ContainsFunc(row[first:], negligible) {
			row = slices.Clone(row)
			s.rows[i] = row[:first+len(slices.DeleteFunc(row[first:], negligible))]
		}
	}
	for len(s.rows) > 0 && len(s.rows[0]) == 0 {
		s.low, s.rows = s.low+1, s.rows[1:]
	}
	if len(s.rows) == 0 {
		s.low = 0 // or a high power would make a sum walk through all the rows below it
	}
	return s
}

// add returns a + factor b.
func (e *algebra) add(a, b series, factor float64) series {
	if factor == 0 {
		return a
	}
	sum := series{low: min(a.low, b.low), known: min(a.known, b.known), start: min(a.start, b.start)}
	for k := sum.low; k < max(a.low+len(a.rows), b.low+len(b.rows)); k++ {
		row, other := a.row(k), b.row(k)
		if len(row) == 0 && factor == 1 {
			row = other
		} else if len(other) > 0 && k <= min(e.top, sum.known) {
			row = e.merge(append(make([]term, 0, len(row)+len(other)), row...), other, term{0, factor})
		} else if len(other) > 0 && (len(row) == 0 || other[0].delay < row[0].delay) {
			row = other // only its first delay will be kept
		}
		sum.rows = append(sum.rows, row)
	}
	return e.tidy(sum)
}

func (e *algebra) mul(a, b series) series {
	if b.isOne() {
		a, b = b, a
	}
	if a.isOne() {
		b.rows = slices.Clone(b.rows)
		return e.tidy(b)
	}
	product := series{low: a.low + b.low, known: exactly, start: math.Inf(1)}
	leaveOut := func(known int, start float64) {
		if start <= e.horizon {
			product.known, product.start = min(product.known, known), min(product.start, start)
		}
	}
	leaveOut(a.known+b.order(), a.start+b.first())
	leaveOut(b.known+a.order(), b.start+a.first())
	product.rows = make([][]term, max(0, len(a.rows)+len(b.rows)-1))
	for i, x := range a.rows {
		for j, y := range b.rows {
			few, many := x, y
			if len(few) > len(many) {
				few, many = many, few
			}
			if power := product.low + i + j; len(few) > 0 && power > min(e.top, product.known) {
				leaveOut(power-1, few[0].delay+many[0].delay)
				continue
			}
			for _, t := range few {
				if t.delay+many[0].delay > e.horizon {
					break
				}
				product.rows[i+j] = e.merge(product.rows[i+j], many, t)
			}
		}
	}
	return e.tidy(product)
}

// split writes a as lead/s^power times 1 + rest, where rest is delayed or small.
func (e *algebra) split(a series) (lead float64, power int, rest series) {
	if lead = a.prompt(a.low); lead == 0 {
		e.failed = true
		return 1, 0, number(0)
	}
	return lead, a.low, e.add(e.mul(a, monomial(1/lead, -a.low, 0)), number(1), -1)
}

func (e *algebra) inverse(a series) series {
	extra := a.order()
	if len(a.rows) > 0 {
		e.top += extra
	}
	lead, power, rest := e.split(a)
	// 1/(1 - x) is (1 + x)(1 + x^2)(1 + x^4)...
	result, x := number(1), e.add(number(0), rest, -1)
	for !e.failed {
		result = e.mul(result, e.add(number(1), x, 1))
		if len(x.rows) == 0 {
			break
		}
		x = e.mul(x, x)
	}
	if len(a.rows) > 0 {
		e.top -= extra
	}
	return e.mul(result, monomial(1/lead, -power, 0))
}

// alike reports whether a and b agree to rounding.
func alike(a, b series) bool {
	near := func(x, y float64) bool { return x == y || math.Abs(x-y) <= 2e-13*math.Abs(x) }
	return a.known == b.known && near(a.start, b.start) && a.order() == b.order() &&
		slices.EqualFunc(a.rows, b.rows, func(x, y []term) bool {
			return slices.EqualFunc(x, y, func(s, t term) bool {
				return near(s.delay, t.delay) && (near(s.weight, t.weight) || math.Abs(s.weight-t.weight) < 1e-19*math.Abs(x[0].weight))
			})
		})
}
