package ast

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/op"
)

// A sample is a node with the value that plain arithmetic gives it.
type sample struct {
	node  *Expr
	value *big.Rat
}

func samples(p *Pool, seed uint64) (all []sample, variables map[*Expr]*Expr) {
	random := rand.New(rand.NewPCG(seed, 1))
	variables = map[*Expr]*Expr{}
	for i, name := range []string{"a", "b", "c"} {
		value := big.NewRat(int64(101+6*i), 97)
		variables[p.Var(name)] = p.Num(value)
		all = append(all, sample{p.Var(name), value}, sample{p.Int(i - 1), big.NewRat(int64(i-1), 1)})
	}
	for len(all) < 60 {
		x, y, r := all[random.IntN(len(all))], all[random.IntN(len(all))], new(big.Rat)
		switch random.IntN(4) {
		case 0:
			all = append(all, sample{p.Add(x.node, y.node), r.Add(x.value, y.value)})
		case 1:
			all = append(all, sample{p.Sub(x.node, y.node), r.Sub(x.value, y.value)})
		case 2:
			all = append(all, sample{p.Mul(x.node, y.node), r.Mul(x.value, y.value)})
		case 3:
			if y.value.Sign() != 0 {
				all = append(all, sample{p.Div(x.node, y.node), r.Quo(x.value, y.value)})
			}
		}
	}
	return all, variables
}

func TestCanonicalFormsKeepTheValue(t *testing.T) {
	for seed := range uint64(200) {
		p := new(Pool)
		all, variables := samples(p, seed)
		for _, s := range all {
			require.Equal(t, p.Num(s.value), p.Substitute(s.node, variables), "seed %d: %s", seed, s.node)
		}
	}
}

func TestOrderOfOperandsDoesNotMatter(t *testing.T) {
	for seed := range uint64(50) {
		p := new(Pool)
		all, _ := samples(p, seed)
		for i := 3; i < len(all); i++ {
			operands := []*Expr{all[i].node, all[i-1].node, all[i/2].node, all[i-3].node}
			sum, product := p.Add(operands...), p.Mul(operands...)
			slices.Reverse(operands)
			require.Same(t, sum, p.Add(operands...))
			require.Same(t, product, p.Mul(operands...))
		}
	}
}

func TestANodeWithManyUsersIsStillShared(t *testing.T) {
	p := new(Pool)
	var numbers, sums []*Expr
	for i := range 1000 {
		numbers = append(numbers, p.Int(i+1))
	}
	x := p.Var("x")
	for _, n := range numbers {
		sums = append(sums, p.Add(n, x))
	}
	for i, n := range numbers {
		require.Same(t, sums[i], p.Add(x, n))
	}
}

func TestSubstituteDoesNotCapture(t *testing.T) {
	p := new(Pool)
	i, k := p.Var("i"), p.Var("k")
	sum := p.Make(op.Sum, 0, i, p.Int(1), p.Int(3), p.Mul(i, k))
	result := p.Substitute(sum, map[*Expr]*Expr{k: i})
	assert.Equal(t, []*Expr{i}, result.Free())
	assert.NotSame(t, i, result.Args()[0])
}
