package parse_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/parse"
)

// mistakeCases returns the models in testdata/mistakes. A file holds a prelude
// and then cases, with "---" between them.
func mistakeCases(t testing.TB) map[string]string {
	paths, err := filepath.Glob("testdata/mistakes/*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	cases := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		chunks := strings.Split(string(text), "---\n")
		for i, chunk := range chunks[1:] {
			cases[fmt.Sprint(filepath.Base(path), "-", i+1)] = chunks[0] + chunk
		}
	}
	return cases
}

func mistakesIn(t *testing.T, err error) diag.List {
	var list diag.List
	require.ErrorAs(t, err, &list)
	return list
}

// TestMistakes checks that each line has just the mistakes that are written on
// it, as "### text at the caret ## part of the message ## part of the hint".
func TestMistakes(t *testing.T) {
	for name, text := range mistakeCases(t) {
		t.Run(name, func(t *testing.T) {
			_, err := parse.Model(name, []byte(text))
			found := mistakesIn(t, err)
			for i, line := range strings.Split(text, "\n") {
				for _, want := range strings.Split(line, "### ")[1:] {
					parts := strings.Split(strings.TrimRight(want, " "), " ## ")
					at := slices.IndexFunc(found, func(e *diag.Error) bool {
						return e.Pos.Line() == i+1 && strings.HasPrefix(text[e.Pos.Offset:], parts[0]) &&
							strings.Contains(e.Msg, parts[1]) && strings.Contains(e.Hint, parts[2])
					})
					if assert.GreaterOrEqual(t, at, 0, "not reported: %s", line) {
						found = slices.Delete(found, at, at+1)
					}
				}
			}
			assert.NoError(t, found.Err())
		})
	}
}

func TestMessageShowsPlaceLineCaretAndHint(t *testing.T) {
	_, err := parse.Model("m.lst", []byte("param λ = 1\nlet ρ = λ × lamda\n"))
	assert.EqualError(t, err, `m.lst:2:13: lamda is not declared
    let ρ = λ × lamda
                ^
  Did you mean lambda?`)
}

func TestLimitsAreNamedInAFewLines(t *testing.T) {
	const count = 300_000
	var unknown, chain strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&unknown, "let a%d = b%d\n", i, i)
		fmt.Fprintf(&chain, "let a%d = a%d\n", i, (i+1)%2000)
	}
	for name, c := range map[string]struct{ text, want string }{
		"file":     {strings.Repeat("#", limit.FileBytes+1), "limit of 4194304 bytes"},
		"lines":    {strings.Repeat("let x = 1\n", count), "limit of 50000"},
		"classes":  {"queue priority k in 1..10001 { arrivals 0; run 1 }", "limit of 10000"},
		"brackets": {"let x = " + strings.Repeat("(", count) + "1" + strings.Repeat(")", count), "limit of 200"},
		"signs":    {"let x = " + strings.Repeat("-", count) + "1", "limit of 200"},
		"powers":   {"let x = " + strings.Repeat("1^", count) + "1", "limit of 200"},
		"ifs":      {"let x = " + strings.Repeat("if ", count), "limit of 200"},
		"suffixes": {"let x = y" + strings.Repeat("[1]", count), "limit of 200"},
		"blocks":   {"queue soap " + strings.Repeat("{", count), "limit of 200"},
		"terms":    {"let x = " + strings.Repeat("1+", count) + "1", "limit of 100000"},
		"digits":   {"let x = " + strings.Repeat("9", count), "limit of 65536 bits"},
		"product":  {"let x = " + strings.Repeat("9^9999*", 1000) + "1", "limit of 65536 bits"},
		"primes":   {"let x = Exp(1)" + strings.Repeat("'", 101) + "(0)", "limit of order 100"},
		"cycle":    {chain.String(), "defined by each other"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := parse.Model("m.lst", []byte(c.text))
			require.ErrorContains(t, err, c.want)
			assert.Less(t, len(err.Error()), 600)
		})
	}
	_, err := parse.Model("m.lst", []byte(unknown.String()))
	assert.ErrorContains(t, err, "and 1950 more")
}
