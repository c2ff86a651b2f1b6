package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestAcceptance checks the reference values written in models, which were
// computed apart from lstc. A line "#> ARGS => EXPECTED" gives the arguments of
// eval and its one result, as one of:
//
//	2.5               to a relative 1e-9
//	2.5 within 1e-4   to that relative error
//	exactly 5/2
//	inf
//	error WORD...     exit status 1, with each word in the message
func TestAcceptance(t *testing.T) {
	models, err := filepath.Glob("testdata/acceptance/*/*.lst")
	require.NoError(t, err)
	require.NotEmpty(t, models)
	for _, model := range models {
		t.Run(filepath.Base(filepath.Dir(model))+"/"+filepath.Base(model), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(model)
			require.NoError(t, err)
			for i, line := range strings.Split(string(text), "\n") {
				if line, found := strings.CutPrefix(line, "#> "); found {
					at := strings.LastIndex(line, " => ")
					t.Run(fmt.Sprint("line", i+1), func(t *testing.T) {
						expect(t, model, words(line[:at]), strings.Fields(line[at+len(" => "):]))
					})
				}
			}
		})
	}
}

func expect(t *testing.T, model string, args, want []string) {
	got := lstc(append([]string{"eval", model, "--format", "json"}, args...)...)
	if want[0] == "error" {
		require.Equal(t, 1, got.status, got.stdout)
		for _, word := range want[1:] {
			assert.Contains(t, strings.ToLower(strings.ReplaceAll(got.stderr, model, "")), strings.ToLower(word))
		}
		return
	}
	require.Zero(t, got.status, got.stderr)
	var document struct {
		Results []struct {
			Value json.RawMessage
			Exact string
		}
	}
	require.NoError(t, json.Unmarshal([]byte(got.stdout), &document))
	require.Len(t, document.Results, 1)
	switch result := document.Results[0]; want[0] {
	case "exactly":
		assert.Equal(t, want[1], result.Exact)
	case "inf":
		assert.Equal(t, `"inf"`, string(result.Value))
	default:
		value, tolerance := number(t, want[0]), 1e-9
		if len(want) > 1 {
			tolerance = number(t, want[2])
		}
		assert.InDelta(t, value, number(t, string(result.Value)), tolerance*math.Abs(value))
	}
}

func number(t *testing.T, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return x
}
