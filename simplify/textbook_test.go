package simplify_test

import (
	"fmt"
	"hash/fnv"
	"maps"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/simplify"
)

// A world is a model's worth of names, as derivation for a general k leaves them.
type world struct {
	*ast.Pool
	*rand.Rand
	k, n, a, b, rho, load *ast.Expr
	families              []*ast.Decl // lambda, mu, r = lambda * mu, and then others at random
	made                  map[*ast.Expr][]*ast.Expr
}

func newWorld(seed uint64) *world {
	w := &world{Pool: &ast.Pool{}, Rand: rand.New(rand.NewPCG(seed, 1)), made: map[*ast.Expr][]*ast.Expr{}}
	w.k, w.n = w.Var("k"), w.Ref(&ast.Decl{Kind: op.Const, Name: "n", Body: w.num(3)})
	w.a, w.b = w.Ref(&ast.Decl{Kind: op.Param, Name: "a"}), w.Ref(&ast.Decl{Kind: op.Param, Name: "b"})
	w.rho = w.Make(op.Named, 0, w.Mul(w.a, w.b), w.Ref(&ast.Decl{Kind: op.Let, Name: "rho"}))
	lambda, mu := w.family(op.Param, "lambda", 1, nil), w.family(op.Param, "mu", 1, nil)
	w.load = w.family(op.Derived, "r", 1, w.Mul(lambda, mu))
	w.load.Decl().Label = w.Ref(&ast.Decl{Kind: op.Let, Name: "r", Indices: lambda.Decl().Indices}, w.k)
	return w
}

func (w *world) num(n int) *ast.Expr { return w.Pool.Int(n) }

func (w *world) family(kind op.Kind, name string, low int, body *ast.Expr) *ast.Expr {
	d := &ast.Decl{Kind: kind, Name: name, Body: body, Indices: []ast.Index{{Var: w.k, Low: w.num(low), High: w.n}}}
	w.families = append(w.families, d)
	return w.Ref(d, w.k)
}

func (w *world) simplified(e *ast.Expr) *ast.Expr {
	return simplify.Textbook(w.Pool, []*ast.Expr{e}, func() []*ast.Expr { return []*ast.Expr{w.rho, w.load} })[0]
}

func pick[T any](w *world, choices ...T) T { return choices[w.IntN(len(choices))] }

// random returns a formula in the index k, which often repeats its own parts so that they cancel.
func (w *world) random(depth int, k *ast.Expr) *ast.Expr {
	if len(w.made[k]) > 0 && w.IntN(4) == 0 {
		return pick(w, w.made[k]...)
	}
	if depth == 0 {
		member := w.Ref(pick(w, w.families...), pick(w, k, k, k, k, w.num(1), w.num(2)))
		return pick(w, member, member, member, w.a, w.b, w.rho, w.num(1), w.num(2), w.Sub(w.num(1), w.rho))
	}
	part := func() *ast.Expr { return w.random(w.IntN(depth), k) }
	var e *ast.Expr
	switch w.IntN(12) {
	case 0, 1:
		e = w.Add(part(), part(), part())
	case 2:
		e = w.Sub(part(), part())
	case 3, 4:
		e = w.Mul(part(), part())
	case 5:
		e = w.Div(part(), pick(w, part(), w.Sub(w.num(1), part())))
	case 6:
		e = w.Pow(part(), w.num(pick(w, 2, 3, -2)))
	case 7, 8:
		i := w.Var(k.Text() + "i")
		ends := pick(w, [2]*ast.Expr{w.num(1), k}, [2]*ast.Expr{w.num(1), w.Sub(k, w.num(1))}, [2]*ast.Expr{w.Add(k, w.num(1)), w.n},
			[2]*ast.Expr{k, w.n}, [2]*ast.Expr{w.num(1), w.n}, [2]*ast.Expr{w.num(2), w.Sub(k, w.num(1))}, [2]*ast.Expr{k, w.num(2)})
		term := w.random(w.IntN(min(depth, 2)), i)
		e = w.Make(op.Sum, 0, i, ends[0], ends[1], pick(w, term, term, w.Mul(term, part())))
	case 9:
		general := part()
		special := pick(w, w.num(0), w.num(1), w.Substitute(general, map[*ast.Expr]*ast.Expr{k: w.num(1)}))
		e = w.Make(op.If, 0, w.Make(op.Equal, 0, k, w.num(1)), special, general)
	case 10:
		name, low := fmt.Sprint("f", len(w.families)), pick(w, 1, 1, 2)
		e = w.Ref(w.family(op.Derived, name, low, w.random(depth-1, w.k)).Decl(), k)
	default:
		own, first := w.family(op.Derived, fmt.Sprint("g", len(w.families)), 1, nil), w.a
		w.families = w.families[:len(w.families)-1]
		step := w.Add(w.Ref(own.Decl(), w.Sub(w.k, w.num(1))), w.random(0, w.k))
		own.Decl().Body = w.Make(op.If, 0, w.Make(op.Equal, 0, w.k, w.num(1)), first, step)
		e = w.Ref(own.Decl(), k)
	}
	w.made[k] = append(w.made[k], e)
	return e
}

// exactValue evaluates a formula in fractions, or returns nil where it has no value.
func exactValue(e *ast.Expr, n int64, at map[*ast.Expr]*big.Rat) *big.Rat {
	args := e.Args()
	switch e.Op() {
	case op.Num:
		return e.Rat()
	case op.Var:
		return at[e]
	case op.Undefined:
		return nil
	case op.Named:
		return exactValue(args[0], n, at)
	case op.If:
		if sides := args[0].Args(); exactValue(sides[0], n, at).Cmp(exactValue(sides[1], n, at)) == 0 {
			return exactValue(args[1], n, at)
		}
		return exactValue(args[2], n, at)
	case op.Sum:
		total, inner := new(big.Rat), maps.Clone(at)
		for i := exactValue(args[1], n, at).Num().Int64(); i <= exactValue(args[2], n, at).Num().Int64(); i++ {
			inner[args[0]] = big.NewRat(i, 1)
			term := exactValue(args[3], n, inner)
			if term == nil {
				return nil
			}
			total.Add(total, term)
		}
		return total
	}
	values := make([]*big.Rat, len(args))
	for i, a := range args {
		if values[i] = exactValue(a, n, at); values[i] == nil {
			return nil
		}
	}
	if e.Op() == op.Ref {
		return memberValue(e.Decl(), values, n)
	}
	result := new(big.Rat).Set(values[0])
	for _, v := range values[1:] {
		switch power := new(big.Int).Abs(v.Num()); {
		case e.Op() == op.Add:
			result.Add(result, v)
		case e.Op() == op.Mul:
			result.Mul(result, v)
		case v.Sign() < 0 && result.Sign() == 0:
			return nil
		case v.Sign() < 0:
			result.Inv(result)
			fallthrough
		default:
			result.SetFrac(new(big.Int).Exp(result.Num(), power, nil), new(big.Int).Exp(result.Denom(), power, nil))
		}
	}
	return result
}

func memberValue(d *ast.Decl, indices []*big.Rat, n int64) *big.Rat {
	switch {
	case d.Kind == op.Const:
		return big.NewRat(n, 1)
	case len(indices) > 0 && (indices[0].Cmp(d.Indices[0].Low.Rat()) < 0 || indices[0].Cmp(big.NewRat(n, 1)) > 0):
		return nil
	case d.Kind == op.Derived:
		return exactValue(d.Body, n, map[*ast.Expr]*big.Rat{d.Indices[0].Var: indices[0]})
	}
	h := fnv.New32()
	fmt.Fprint(h, d.Name, indices)
	return big.NewRat(int64(h.Sum32()%9973)+1, 1009)
}

func TestSimplifyingKeepsTheValueWhereverThereIsOne(t *testing.T) {
	compared := 0
	for seed := range uint64(3000) {
		w := newWorld(seed)
		raw := w.random(5, w.k)
		written := w.simplified(raw)
		for _, size := range [][2]int64{{1, 1}, {3, 1}, {3, 2}, {3, 3}} {
			at := map[*ast.Expr]*big.Rat{w.k: big.NewRat(size[1], 1)}
			if want := exactValue(raw, size[0], at); want != nil {
				compared++
				if got := exactValue(written, size[0], at); got == nil || got.Cmp(want) != 0 {
					assert.Failf(t, "the value changed", "seed %d, n and k %v: %s\nbecame %s", seed, size, raw, written)
				}
			}
		}
	}
	assert.Greater(t, compared, 6000)
}

func TestRules(t *testing.T) {
	w := newWorld(0)
	one, a, b, k, i := w.num(1), w.a, w.b, w.k, w.Var("i")
	idle := w.Sub(one, w.Mul(a, b))
	lambda, mu := w.families[0], w.families[1]
	sum := func(low, high, term *ast.Expr) *ast.Expr { return w.Make(op.Sum, 0, i, low, high, term) }
	better := sum(one, w.Sub(k, one), w.Mul(w.Ref(lambda, i), w.Ref(mu, i)))
	for want, raw := range map[string]*ast.Expr{
		"a * rho":                 w.Mul(a, a, b),
		"b":                       w.Div(w.rho, a),
		"1 / (1 - rho)":           w.Add(one, w.Div(w.Mul(a, b), idle)),
		"-a / (1 - rho)":          w.Div(a, w.Sub(w.Mul(a, b), one)),
		"1 / (1 - rho)^2":         w.Add(one, w.Div(w.Mul(w.num(2), w.rho), idle), w.Pow(w.Div(w.rho, idle), w.num(2))),
		"a":                       w.Div(w.Add(w.Mul(a, a), w.Mul(a, b, b)), w.Add(a, w.Mul(b, b))),
		"0":                       w.Sub(w.Pow(w.Add(a, b), w.num(2)), w.Add(w.Mul(a, a), w.Mul(b, b), w.Mul(w.num(2), a, b))),
		"r[<=k]":                  w.Add(better, w.Mul(w.Ref(lambda, k), w.Ref(mu, k))),
		"a * lambda[<=n]":         w.Add(sum(one, k, w.Mul(a, w.Ref(lambda, i))), w.Mul(a, sum(w.Add(k, one), w.n, w.Ref(lambda, i)))),
		"1 / (1 - r[<k])":         w.Make(op.If, 0, w.Make(op.Equal, 0, k, one), one, w.Div(one, w.Sub(one, better))),
		"exp(a - b)":              w.Div(w.Make(op.Exp, 0, a), w.Make(op.Exp, 0, b)),
		"2305843009213693951 * a": w.Sub(w.Mul(w.num(1<<61), a), a),
	} {
		assert.Equal(t, want, w.simplified(raw).String())
	}
}

func TestHugeFormulaIsLeftAsItIs(t *testing.T) {
	w := newWorld(0)
	e := w.a
	for i := range 20_000 {
		e = w.Mul(w.Add(e, w.num(i)), w.b)
	}
	assert.Same(t, e, w.simplified(e))
}
