package eval_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

func sharedResult(t *testing.T, model, text string, sets ...string) (float64, error) {
	source, _ := models.Source(model)
	m, err := parse.Model(model, source, sets...)
	require.NoError(t, err)
	query, err := parse.Query(m, text)
	require.NoError(t, err)
	results, err := eval.New(m).Results(2, query)
	if err != nil {
		return 0, err
	}
	return results[0].Value, nil
}

func TestSharedQueueValues(t *testing.T) {
	geometric := []string{"S=Exp(1)", "lambda=0.5", "slowed=1"}
	for _, c := range []struct {
		model, query string
		sets         []string
		want         float64
	}{
		// Reference values, computed with 50 digits.
		{"hyperbolic_slowdown", "E[N]", nil, 2.02647456381},
		{"hyperbolic_slowdown", "E[T^2]", nil, 39.9725710356},
		{"constant_slowdown", "E[T]", nil, 28.6730626064},
		{"constant_slowdown", "E[T^2]", nil, 27348.3382415},
		// Pollaczek and Khinchine's formula.
		{"hyperbolic_slowdown", "E[T]", []string{"level=1"}, 3.625},
		{"hyperbolic_slowdown", "E[W]", []string{"level=1", "S=Exp(2) + Exp(2)"}, 1.125},
		// As in M/M/1, N is geometric.
		{"constant_slowdown", "P[N > 2]", geometric, 0.125},
		{"constant_slowdown", "P[N == 0]", geometric, 0.5},
		{"constant_slowdown", "Var[N]", geometric, 2},
		{"constant_slowdown", "quantile(N, 0.99)", geometric, 6},
		{"constant_slowdown", "N(0.5)", geometric, 2.0 / 3},
		{"constant_slowdown", "E[min(n, 2) for n ~ N]", geometric, 0.75},
		{"constant_slowdown", "E[T + 1]", geometric, 3},
	} {
		got, err := sharedResult(t, c.model, c.query, c.sets...)
		if assert.NoError(t, err, c.query) {
			assert.InEpsilon(t, c.want, got, 1e-10, c.query)
		}
	}
}

func TestSharedQueueRefusals(t *testing.T) {
	for _, c := range []struct {
		query   string
		sets    []string
		message string
	}{
		{"P[T > 1]", nil, "simulate"},
		{"E[T^3]", nil, "simulate"},
		{"quantile(W, 0.9)", nil, "simulate"},
		{"T(1)", nil, "simulate"},
		{"E[T]", []string{"S=Det(1)"}, "Fit"},
		{"E[T]", []string{"S=Mix([Det(0), Exp(1)], [0.5, 0.5])"}, "Fit"},
		{"E[T]", []string{"level=25"}, "unstable"},
		{"E[T]", []string{"level=2.5"}, "whole number"},
		{"E[T]", []string{"b=-1"}, "speed"},
		{"E[T]", []string{"b=1e30", "level=1e9"}, "state space"},
		{"E[T]", []string{"b=1e9", "level=50", "S=Erlang(20, 20)"}, "state space"},
	} {
		_, err := sharedResult(t, "hyperbolic_slowdown", c.query, c.sets...)
		assert.ErrorContains(t, err, c.message, "%s with %v", c.query, c.sets)
	}
}
