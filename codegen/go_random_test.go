package codegen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// An author writes random models.
type author struct{ *rand.Rand }

func randomSamples(count int) (samples []sample) {
	for seed := range uint64(count) {
		a := author{rand.New(rand.NewPCG(seed, 1))}
		samples = append(samples,
			sample{path: fmt.Sprint("program", seed), source: a.queue(), moments: 2, noLaw: true},
			sample{path: fmt.Sprint("expressions", seed), source: a.expressions(), moments: 2})
	}
	return samples
}

// pick returns one of the forms, with each hole filled by a call of fill.
func (a author) pick(fill func(hole byte) string, forms ...string) string {
	var text strings.Builder
	form := forms[a.IntN(len(forms))]
	for i := range len(form) {
		if strings.IndexByte("$?@", form[i]) >= 0 {
			text.WriteString(fill(form[i]))
		} else {
			text.WriteByte(form[i])
		}
	}
	return text.String()
}

func (a author) queue() string {
	return fmt.Sprintf(`const n = %s
param lambda[k in 1..n] = 0.1 / n
param c = 0.2
param S[k in 1..n] ~ Discrete([0.25, 0.5], [0.5, 0.5])
param C[k in 1..n] ~ Exp(k / c)
queue priority k in 1..n {
arrivals lambda[k]
%s
%s
}
output T, rho, N
`, a.pick(nil, "2", "3", "10"), a.pick(nil, "", "", "resist max(1, k - 1)"), a.statements(2, "k"))
}

func (a author) statements(depth int, class string) string {
	fill := func(hole byte) string {
		if hole == '$' {
			return a.pick(nil, "S[k]", "C["+class+"]", "c", "0.1", "Exp(8 + "+class+")", "Uniform(0, c)")
		}
		by := fmt.Sprint("i", depth)
		return fmt.Sprintf("when preempted by %s { %s; yield; %s", by, a.statements(0, by), a.statements(depth-1, by))
	}
	forms := []string{"run $", "try $", "run $; yield"}
	if depth > 0 {
		forms = []string{"run $ @ }", "run $; run $ @ }; try $", "run $ @; restart }", "run S[k] @; replay }", "run $"}
	}
	return a.pick(fill, forms...)
}

func (a author) expressions() string {
	return fmt.Sprintf(`const n = %s
param p = 0.7
param q = p + 1
param x[k in 1..n] = k / 8
param S ~ Erlang(2, q)
let f(u, z) = u * z[1] + z[2]
let u[k in 1..n] = %s
let v[k in 1..n] = if k == %s then u[k] else %s
let total = sum(%s for k in 1..n)
dist X[k in 1..n](s) = S(s * (1 + abs(%s))) * exp(-s * v[k]^2)
output u, v, total, X
`, a.pick(nil, "2", "10"), a.number(3), a.pick(nil, "1", "n"), a.number(3), a.number(2), a.number(2))
}

// number returns an expression in k that has a value.
func (a author) number(depth int) string {
	if depth == 0 {
		return a.pick(nil, "p", "q", "x[k]", "k", "n", "2", "1/3", "E[S]", "S(p)", "x[<k]", "x[n + 1 - k]", "Var[S]")
	}
	return a.pick(func(hole byte) string {
		if hole == '?' {
			return a.pick(func(byte) string { return "(" + a.number(depth-1) + ")" },
				"k > 1", "$ < $", "k == 1 or k == 2", "k > 1 and x[k-1] <= $", "not ($ == $)", "n > 5")
		}
		return "(" + a.number(depth-1) + ")"
	},
		"$ + $", "$ - $", "$ * $", "-$", "$ / (1 + $^2)", "$^3", "exp(-abs($))", "min($, $)", "floor($)", "sqrt(1 + $^2)",
		"if ? then $ else $", "if ? then $ else $", "f($, [$, $])", "[$, $][min(k, 2)]",
		"sum(x[j] * $ for j in k..n)", "prod(1 + x[j] / 8 for j in 1..k)")
}
