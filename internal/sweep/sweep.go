package sweep

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Sweep is a table with a row for each point of a grid. A row holds the
// variables, then the results of each model. A result with no value is NaN.
type Sweep struct {
	*study
	ladders []ladder
	moments int
	columns []column
	places  map[place]int // of each column
	blank   []eval.Result // a row with its names and no values
}

// maxCells bounds a sweep whose families grow with a const.
const maxCells = 1_000_000_000

// A place identifies a column.
type place struct {
	subject *subject
	query   string
}

type column struct {
	place
	isProbability bool
}

// New prepares a sweep that reports a distribution by that many moments.
func New(plan Plan, spacing Spacing, moments int) (*Sweep, error) {
	study, err := newStudy(plan)
	if err != nil {
		return nil, err
	}
	s := &Sweep{study: study, moments: moments, places: map[place]int{}}
	if s.ladders, err = spacing.ladders(s.variables); err != nil {
		return nil, err
	}
	for _, v := range s.variables {
		s.blank = append(s.blank, eval.Result{Name: v.name})
	}
	for _, u := range s.subjects {
		if err := s.addColumns(u); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Points returns the number of rows.
func (s *Sweep) Points() int { return size(s.ladders) }

// addColumns adds a column for each number that u reports at any point. A family
// may have more members at some values of a const than at others.
func (s *Sweep) addColumns(u *subject) error {
	widest, err := u.first.expand(s.moments)
	if err != nil {
		return err
	}
	consts := slices.Clone(s.ladders)
	for i := range consts {
		if !u.roles[i].isConst || !slices.ContainsFunc(u.first.queries, func(q ast.Query) bool { return len(q.Indices) > 0 }) {
			consts[i].count = 1
		}
	}
	for n := size(consts) - 1; n > 0; n-- { // the last is the likeliest to pass a limit
		point := pointAt(consts, n)
		p, err := u.parse(point)
		if err != nil {
			return s.failureAt(point, u, err)
		}
		scalars, err := p.expand(s.moments)
		if err != nil {
			return s.failureAt(point, u, err)
		}
		if widest = merged(widest, scalars); float64(len(widest))*float64(s.Points()) > maxCells {
			return errorf("the sweep has more cells than the limit of %d", maxCells).WithHint("Take fewer points, or ask for one member, as in E[T[n]].")
		}
	}
	for _, query := range widest {
		c := column{place{u, query.Text}, slices.Contains([]op.Op{op.CDF, op.Tail, op.Atom}, query.Expr.Op())}
		if _, repeated := s.places[c.place]; !repeated {
			s.places[c.place] = len(s.blank)
			s.columns = append(s.columns, c)
			s.blank = append(s.blank, eval.Result{Name: u.prefix() + c.query, Value: math.NaN()})
		}
	}
	return nil
}

// merged returns the longer list, then what only the shorter one has.
func merged(a, b []ast.Query) []ast.Query {
	if len(a) < len(b) {
		a, b = b, a
	}
	known := map[string]bool{}
	for _, query := range a {
		known[query.Text] = true
	}
	return append(a, slices.DeleteFunc(b, func(query ast.Query) bool { return known[query.Text] })...)
}

// label tells a model from the others of its study.
func (u *subject) label() string {
	if slices.ContainsFunc(u.subjects, func(other *subject) bool { return other != u && other.plain.Name == u.plain.Name }) {
		return u.name
	}
	return u.plain.Name
}

func (u *subject) prefix() string {
	if len(u.subjects) == 1 {
		return ""
	}
	return u.label() + ": "
}

// failureAt adds to err the point at which it arose.
func (s *study) failureAt(point []*big.Rat, u *subject, err error) error {
	return errors.Join(errorf("%sno value at %s", u.prefix(), s.where(point)), err)
}

// A row is the outcome at one point.
type row struct {
	cells    []eval.Result
	failures []error // nil, or one for each subject
}

func (s *Sweep) blankRow(point []*big.Rat) []eval.Result {
	cells := slices.Clone(s.blank)
	for i, value := range point {
		cells[i].Value, cells[i].Exact = float(value), value
	}
	return cells
}

func (s *Sweep) evaluate(stocks []*stock, n int) row {
	point := pointAt(s.ladders, n)
	r := row{cells: s.blankRow(point)}
	for i, stock := range stocks {
		if err := s.fill(r.cells, stock, point); err != nil {
			if r.failures == nil {
				r.failures = make([]error, len(stocks))
			}
			r.failures[i] = err
		}
	}
	return r
}

// fill puts in those of a model's cells that have a value, and returns the
// reason that any has none.
func (s *Sweep) fill(cells []eval.Result, stock *stock, point []*big.Rat) error {
	in, err := stock.at(point)
	if err != nil {
		return err
	}
	if in.scalars == nil {
		if in.scalars, err = in.expand(s.moments); err != nil {
			return err
		}
		for _, query := range in.scalars {
			in.columns = append(in.columns, s.places[place{stock.subject, query.Text}])
		}
	}
	keep := func(columns []int, results []eval.Result) {
		for i, result := range results {
			result.Name = cells[columns[i]].Name
			cells[columns[i]] = result
		}
	}
	results, err := in.Results(s.moments, in.scalars...)
	switch {
	case err == nil:
		keep(in.columns, results)
	case len(in.scalars) > 1 && !errors.Is(err, eval.ErrUnstable) && in.Check() == nil:
		for i, query := range in.scalars {
			if results, err := in.Results(s.moments, query); err == nil {
				keep(in.columns[i:], results)
			}
		}
	}
	return err
}
