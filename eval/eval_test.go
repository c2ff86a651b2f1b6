package eval_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

const singleServer = `param lambda = 0.8; param mu = 1; param S ~ Exp(mu); param x = 0
	let rho = lambda * E[S]
	require rho < 1, "the queue is unstable"
	dist W(s) = (1 - rho) * s / (s - lambda + lambda * S(s))
	dist T ~ W + S
	dist B(s) = S(s + lambda * (1 - B(s)))
	count N(z) = T(lambda * (1 - z))
	`

const replayed = `param lambda[k in 1..2] = 0.2; param S ~ Exp(1)
	queue priority k in 1..2 { arrivals lambda[k]; run S when preempted { yield; replay } }`

// answer takes a query, then settings after each "@".
func answer(source, request string, prepare func(*eval.Evaluator)) (eval.Result, error) {
	parts := strings.Split(request, "@")
	m, err := parse.Model("m.lst", []byte(source), parts[1:]...)
	if err != nil {
		return eval.Result{}, err
	}
	q, err := parse.Query(m, parts[0])
	if err != nil {
		return eval.Result{}, err
	}
	ev := eval.New(m)
	prepare(ev)
	results, err := ev.Results(1, q)
	if err != nil {
		return eval.Result{}, err
	}
	return results[0], nil
}

// Every value is by hand. M/M/1 has T ~ Exp(mu - lambda), a geometric N, and
// B(s) = (a - sqrt(a^2 - 4 lambda mu)) / (2 lambda) with a = lambda + mu + s.
func TestValues(t *testing.T) {
	inf, root := math.Inf(1), math.Sqrt(2.3*2.3-3.2)
	for _, c := range []struct {
		source, request string
		want            float64
	}{
		{singleServer, "E[T^3]", 750},
		{singleServer, "Var[N]", 20},
		{singleServer, "E[T^100]", math.Gamma(101) * math.Pow(5, 100)},
		{singleServer, "N(0)", 0.2},
		{singleServer, "N'(0)", 0.16},
		{singleServer, "T''(0.3)", 2 * 0.2 / 0.125},
		{singleServer, "B'(0.5)", (1 - 2.3/root) / 1.6},
		{singleServer, "W(x)", 1},
		{singleServer, "(1 - W(1e-30)) * 1e30@S=Det(1)", 2},
		{singleServer, "E[T^30]@lambda=8e8@mu=1e9", math.Gamma(31) * math.Pow(5e-9, 30)},
		{singleServer, "E[T]@lambda=1 - 1e-15", 1e15},
		{singleServer, "E[excess(S)^2]@S=Uniform(0, 2)", 2.0 / 3},
		{singleServer, "E[(3 * S + 1)^2]", 25},
		{singleServer, "E[sqrt(v) for v ~ S]", math.Sqrt(math.Pi) / 2},
		{singleServer, "E[min(v, 2) for v ~ S]", 1 - math.Exp(-2)},
		{singleServer, "E[S^3]@S=PhaseType([1, 0], [[-4, 4], [0, -4]])", 24.0 / 64},
		{singleServer, "S(-0.5)", 2},
		{singleServer, "S(x)@x=-2", inf},

		{singleServer, "diff(E[T], lambda)", 25},
		{singleServer, "diff(E[T], mu)", -25},
		{singleServer, "diff(diff(E[T], lambda), lambda)", 250},
		{singleServer, "diff(B(0.5), lambda)", (1-0.3/root)/1.6 - (2.3-root)/1.28},
		{singleServer, "diff(E[W], x)@S=Det(1 + x)", 0.8/0.2 + 0.32/0.04},

		{singleServer, "E[T]@S=Pareto(1.5, 0.25)", inf},
		{singleServer, "Var[B]@S=Pareto(1.5, 0.25)", inf},
		{singleServer, "E[T] - E[W]@S=Pareto(1.5, 0.25)", 0.75},
		{singleServer, "E[T]@S=Pareto(1.5, 0.25)@lambda=0", 0.75},
		{singleServer, "exp(-E[T])@S=Pareto(1.5, 0.25)", 0},

		{"dist X(s) = 0.5 / (1 + s) + 0.5 * (1 + s / 1e8)^(-1e8)", "floor(1e4 * P[X > 0.5])", 8032}, // (1 + exp(-0.5)) / 2
		{"dist L(s) = exp(-sqrt(s))", "E[L]", inf},
		{"dist U(s) = if s == 0 then 1 else (1 - exp(-s)) / s", "E[U^2]", 1.0 / 3},
		{"let f(n) = if n == 0 then 1 else n * f(n - 1)", "f(10)", 3628800},
		{"const n = 50000; let h = sum(1 / i^2 for i in 1..n)", "h", math.Pi*math.Pi/6 - 1/50000.5},
		// Each job brings one more with chance 1/2, so the total is geometric.
		{"count K(z) = z * (1 + K(z)) / 2", "E[K^2]", 6},
		{"param A ~ Discrete([0, 2], [0.25, 0.75]); count K ~ A", "K(0) + K''(0)", 1.75},
		{"param A ~ Det(2); count X ~ A; count K(z) = (1 - X(z)) / (2 * (1 - z))", "K'(0)", 0.5},
		{"count A(z) = z^2; count P(z) = exp(z - 1); count K ~ A + P", "K''(0)", 2 / math.E},
		// X = S + X / 2 in distribution, whose variance is 1 / (1 - 1/4).
		{"dist X(s) = X(s / 2) / (1 + s)", "Var[X]", 4.0 / 3},
		// The recursion passes through 0/0. It is the busy period of Uniform(0, 1).
		{"dist B(s) = (1 - exp(-(s + 1 - B(s)))) / (s + 1 - B(s))", "E[B^2]", 8.0 / 3},

		// Under replay E[R] = E[exp(L S) - 1] / L, with L the rate of the better class.
		{replayed, "E[R[2]]", 1.25},
		{replayed, "E[R[2]]@S=Uniform(0, 1)", ((math.Exp(0.2)-1)/0.2 - 1) / 0.2},
		{replayed, "E[R[2]]@lambda[1]=1e-20", 1},
		{replayed, "E[T[2]]@lambda[1]=0", 1.25},
		{replayed, "E[R[2]^5]", inf},
		{singleServer, "E[T]@S=Exp(mean: x)", 0},
		{singleServer, "E[S^2]@S=Erlang(2, mean: x)@x=0.5", 0.375},
	} {
		for name, prepare := range map[string]func(*eval.Evaluator){"fast": (*eval.Evaluator).Fast, "exact": (*eval.Evaluator).Exact} {
			got, err := answer(c.source, c.request, prepare)
			if !assert.NoError(t, err, "%s, %s", c.request, name) {
				continue
			}
			if math.IsInf(c.want, 0) || c.want == 0 {
				assert.Equal(t, c.want, got.Value, "%s, %s", c.request, name)
			} else {
				assert.InEpsilon(t, c.want, got.Value, 1e-10, "%s, %s", c.request, name)
			}
		}
	}
}

// The 99th percentile of M/M/1 is ln(100) / (mu - lambda).
func TestNumericalSensitivityIsWithinItsBound(t *testing.T) {
	for _, c := range []struct {
		request string
		want    float64
	}{
		{"diff(quantile(T, 0.99), lambda)", math.Log(100) / 0.04},
		{"diff(quantile(T, 0.99), mu)@lambda=0.999", -math.Log(100) * 1e6},
		{"diff(P[T > 2], lambda)@lambda=0", 2 * math.Exp(-2)},
	} {
		got, err := answer(singleServer, c.request, func(*eval.Evaluator) {})
		require.NoError(t, err, c.request)
		assert.True(t, got.Approximate)
		assert.InDelta(t, c.want, got.Value, got.Bound, c.request)
		assert.Less(t, got.Bound, 1e-3*math.Abs(c.want), c.request)
	}
}

// The best class is an M/G/1 queue. Below the least size, P[W <= t] is (1 - rho) exp(lambda t).
func TestReplayLeavesTheBestClassAlone(t *testing.T) {
	for request, want := range map[string]float64{"P[T[1] <= 0.5]": 0, "P[T[1] <= 1]": 0.8 * (math.Exp(0.1) - 1) / 0.2} {
		got, err := answer(replayed, request+"@S=Uniform(0.5, 1.5)", func(*eval.Evaluator) {})
		require.NoError(t, err, request)
		assert.InDelta(t, want, got.Value, 1e-8, request)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		source, request string
		kind            error
		text            string
	}{
		{singleServer, "mu@lambda=1.25", eval.ErrUnstable, "m.lst:3:2: the queue is unstable: rho is 1.25"},
		{"dist B(s) = 1 / (3 + s - 2 * B(s))", "E[B]", eval.ErrUnstable, "recursion for B is 2"},
		{replayed, "E[T[1]]@S=Exp(0.2)@lambda=[0.2,0.001]", eval.ErrUnstable, "the load is inf"},
		{replayed, "E[T[1]]@S=LogNormal(0, 0.1)", eval.ErrUnstable, "only its overhead"},
		{singleServer, "E[T]@mu=-1", eval.ErrInvalid, "rate"},
		{singleServer, "E[Mix([S, 1], [0.5, 0.6])]", eval.ErrInvalid, "their sum is 1.1"},
		{singleServer, "(x * S)(1)@x=-1", eval.ErrInvalid, "negative"},
		{singleServer, "T(-1)", eval.ErrInvalid, "at least 0"},
		{singleServer, "N(2)", eval.ErrInvalid, "from -1 to 1"},
		{singleServer, "1 / x", eval.ErrInvalid, "divides by zero"},
		{singleServer, "sqrt(x - 1)", eval.ErrInvalid, "negative"},
		{singleServer, "E[B^100]", eval.ErrInvalid, "overflows"},
		{singleServer, "E[T] / E[W]@S=Pareto(1.5, 0.25)", eval.ErrInvalid, "infinite values"},
		{singleServer, "E[S^101]", nil, "limit"},
		{"dist X(s) = 0.9 / (1 + s)", "1", eval.ErrInvalid, "the limit is 0.9"},
		{"dist X(s) = 1 / (1 - s)", "1", eval.ErrInvalid, "E[X] is -1"},
		{"dist X(s) = 1 / (1 + s + 2 * s^2)", "E[X^2]", eval.ErrInvalid, "E[X^2] is -2"},
		{"let a = sum(i * j for i in 1..30000 for j in 1..30000)", "a", nil, "terms in all"},
		{"count N ~ Exp(1)", "1", eval.ErrInvalid, "Exp is continuous"},
		{"count X ~ Det(2); count N ~ excess(X)", "1", eval.ErrInvalid, "the discrete one"},
		{"param X ~ Discrete([1, 1.5], [0.5, 0.5]); count N ~ X + 1", "1", eval.ErrInvalid, "must be whole"},
		{"param p = 1; dist G(s) = (1 - p + p * G(s)) / (1 + s); require E[G] < 9, \"unstable\"", "1", eval.ErrUnstable, "recursion for G"},
		{"param a; param b = 2 * a", "b", eval.ErrUnset, "a has no value"},
		{"let f(x) = 1 + f(x + 1)", "f(0)", nil, "calls itself"},
		{"let a[k in 1..2] = a[3 - k]", "a[1]", nil, "defined by itself"},
		{"dist X(s) = 1 / (1 + s * (1 + E[X]) / 2)", "E[X]", nil, "needs E[X]"},
	} {
		_, err := answer(c.source, c.request, func(*eval.Evaluator) {})
		assert.ErrorContains(t, err, c.text, c.request)
		if c.kind != nil {
			assert.ErrorIs(t, err, c.kind, c.request)
		}
	}
}

func TestSetMovesDefaultsThatUseTheParam(t *testing.T) {
	m, err := parse.Model("m.lst", []byte(singleServer))
	require.NoError(t, err)
	mu, err := parse.Query(m, "mu")
	require.NoError(t, err)
	mean, err := parse.Query(m, "E[T]")
	require.NoError(t, err)
	ev := eval.New(m)
	for rate, want := range map[int64]string{1: "5", 2: "5/6", 4: "5/16"} {
		ev.Set(mu.Expr, big.NewRat(rate, 1))
		results, err := ev.Results(0, mean)
		require.NoError(t, err)
		assert.Equal(t, want, results[0].Exact.RatString())
	}
	ev.Set(mu.Expr, big.NewRat(4, 5))
	assert.ErrorIs(t, ev.Check(), eval.ErrUnstable)
}
