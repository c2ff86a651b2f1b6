package parse_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/models"
	"github.com/lst-compiler/lstc/parse"
)

const names = `
const n = 3
param a = 1; param b = 2; param c = 3
param lambda[k in 1..n] = 0.1
param m[k in 1..n, i in 1..k] = 1
param S ~ Exp(1); param C ~ Det(1); param D[k in 2..n] ~ Exp(k)
let f(x) = x^2
let dot(z) = sum(z[i] for i in 1..n)
let v = [a, b, c]
count N(z) = z
queue soap {
  class human { arrivals a; size S; rank age }
  class robot { arrivals b; size C; rank size }
}
`

func mustParse(t testing.TB, text string, sets ...string) *ast.Model {
	m, err := parse.Model("m.lst", []byte(text), sets...)
	require.NoError(t, err)
	return m
}

func find(m *ast.Model, name string) *ast.Decl {
	return m.Decls[slices.IndexFunc(m.Decls, func(d *ast.Decl) bool { return d.Name == name })]
}

// The right-hand sides are worked out by hand.
func TestSpellingsOfOneExpression(t *testing.T) {
	m := mustParse(t, names)
	for _, pair := range [][2]string{
		{"-2^2", "-4"},
		{"2^3^2", "512"},
		{"2^-1 * 4", "2"},
		{"1/2/3 + 0.1", "4/15"},
		{"8 - 2 - 1", "5"},
		{"a / b * c", "(a * c) / b"},
		{"1.5e−3 + .5", "0.5015"},
		{"λ[1] × a² − b⁻¹ · c", "lambda[1] * a^2 - c / b"},
		{"𝜆[1]", "lambda[1]"},
		{"if not a < b and b ≤ c or a ≥ c then 1 else 2 + 3", "if ((not (a < b)) and (b <= c)) or (c <= a) then 1 else 5"},
		{"lambda[<3]", "sum(lambda[j] for j in 1..2)"},
		{"lambda[>1] + lambda[<=2]", "lambda[>=2] + lambda[<3]"},
		{"m[<=n, >=1]", "sum(m[i, j] for i in 1..n for j in 1..i)"},
		{"sum(a for i in 1..0) + prod(a for i in 1..0)", "1"},
		{"dot(lambda)", "dot([lambda[i] for i in 1..n])"},
		{"S″(0)", "slope(S, 0, 0, 0)"},
		{"log''(a) + sqrt'(4)", "1/4 - 1 / a^2"},
		{"Exp(mean: 2)", "Exp(0.5)"},
		{"Erlang(mean: 2, shape: 4)", "Erlang(4, 2)"},
		{"Gamma(3, scale: 2)", "Gamma(3, 0.5)"},
		{"Uniform(high: 2, low: 1)", "Uniform(1, 2)"},
		{"S / 2 + 1", "0.5 * S + Det(1)"},
		{"Mix([0, S], [a, b])", "Mix([Det(0), S], probs: [a, b])"},
		{"E[a * S + C / 2 - 1]", "a * E[S] + E[C] / 2 - 1"},
		{"E[(-2 * S)^3]", "-8 * E[S^3]"},
		{"E[(S - a)^2]", "E[S^2] - 2 * a * E[S] + a^2"},
		{"E[N * (N - 1)]", "E[N^2] - E[N]"},
		{"E[min(S, 2)]", "E[min(x, 2) for x ~ S]"},
		{"E[S^-0.5]", "E[x^-0.5 for x ~ S]"},
		{"E[sum(D[i] for i in 2..n)]", "sum(E[D[i]] for i in 2..n)"},
		{"E[if a < b then S else 1]", "if a < b then E[S] else 1"},
		{"SD[S]", "sqrt(Var[S])"},
		{"P[2 < S]", "P[S > 2]"},
		{"P[N >= 2]", "P[N > 2] + P[N == 2]"},
		{"P[N < 2]", "P[N <= 2] - P[N == 2]"},
		{"P[N != 2]", "1 - P[N == 2]"},
		{"E[T[robot]]", "E[T[2]]"},
		{"E[T[robot]^2 | size = 2]", "E[(T[robot] | size = 2)^2]"},
		{"E[T[robot] / size | size = 2]", "E[T[robot] | size = 2] / 2"},
	} {
		left, err := parse.Query(m, pair[0])
		require.NoError(t, err)
		right, err := parse.Query(m, pair[1])
		require.NoError(t, err)
		assert.True(t, left.Expr == right.Expr, "%s is %s, but %s is %s", pair[0], left.Expr, pair[1], right.Expr)
	}
}

func ranges(indices []ast.Index) string {
	var parts []string
	for _, index := range indices {
		parts = append(parts, index.Var.String()+" in "+index.Low.String()+".."+index.High.String())
	}
	return strings.Join(parts, ", ")
}

func TestFreeIndices(t *testing.T) {
	m := mustParse(t, names)
	for text, want := range map[string]string{
		"lambda[2]":           "",
		"lambda":              "k in 1..n",
		"E[D]":                "k in 2..n",
		"j * lambda[<j]":      "j in 1..n",
		"lambda[j] * E[D[j]]": "j in 2..n",
		"m[j, l]":             "j in 1..n, l in 1..j",
		"m[2, l]":             "l in 1..2",
		"E[T[k]]":             "k in 1..2",
	} {
		query, err := parse.Query(m, text)
		require.NoError(t, err)
		assert.Equal(t, want, ranges(query.Indices), text)
		assert.Len(t, query.Expr.Free(), len(query.Indices), text)
	}
}

func TestQueryMistakes(t *testing.T) {
	m := mustParse(t, names)
	for text, want := range map[string]string{
		"":                              "this is empty",
		"a; b":                          "this should end here",
		"a < b":                         "a condition, but a number",
		"lambda[k + 1]":                 "k is not declared",
		"sum(m[i, j] for i in 1..n)":    "j is not declared",
		"sum(lambda * k for k in 1..n)": "takes 1 index",
		"E[T[robto]]":                   "Did you mean robot?",
		"zzz":                           "The model has: n, a, b",
		"E[D[1]]":                       "no member at index 1",
		"E[S] E[C]":                     "operator is missing",
	} {
		_, err := parse.Query(m, text)
		assert.ErrorContains(t, err, want, text)
		assert.Len(t, mistakesIn(t, err), 1, text)
	}
	_, err := parse.Condition(m, "E[S]")
	assert.ErrorContains(t, err, "a condition is needed")
	condition, err := parse.Condition(m, "E[S] <= a")
	require.NoError(t, err)
	assert.Equal(t, "E[S] <= a", condition.Expr.String())
}

func TestSet(t *testing.T) {
	for _, c := range []struct{ sets, name, body, pinned string }{
		{"n=10", "n", "10", "0 == 0"},
		{"S=2", "S", "Det(2)", "0 == 0"},
		{"S ~ Det(a)", "S", "Det(a)", "0 == 0"},
		{"λ=a / k", "lambda", "a / k", "0 == 0"},
		{"lambda=[0.2,0.1]&n=2", "lambda", "[0.2, 0.1][k]", "0 == 0"},
		{"D=[1, C]", "D", "[Det(1), C][k - 1]", "0 == 0"},
		{"D[3]=Det(k)", "D", "if k == 3 then Det(3) else Exp(k)", "k == 3"},
		{"D=any&D[n]=S", "D", "if k == n then S else any", "k == n"},
		{"m[2,1]=5&m[3,3]=6", "m", "if k == 3 and i == 3 then 6 else if k == 2 and i == 1 then 5 else 1", "k == 2 and i == 1 or k == 3 and i == 3"},
	} {
		d := find(mustParse(t, names, strings.Split(c.sets, "&")...), c.name)
		assert.Equal(t, c.body, d.Body.String(), c.sets)
		assert.Equal(t, c.pinned, d.Pinned.String(), c.sets)
	}
}

func TestSetMistakes(t *testing.T) {
	for set, want := range map[string]string{
		"lamda=1":        "Did you mean lambda?",
		"zzz=1":          "are: n, a, b",
		"f=1":            "f is derived",
		"a":              "NAME=VALUE",
		"a=0,5":          "decimal with a point",
		"a=2*a":          "defined by itself",
		"a=Exp(1)":       "a is a number",
		"n=2.5":          "whole number",
		"n=10^9":         "limit of 100000",
		"lambda=[1,2]":   "has 2 items, but lambda needs 3",
		"lambda=1,2,3":   "list in brackets",
		"lambda[4]=1":    "no member at index 4",
		"lambda[1]=[1]":  "a list of numbers",
		"S=Det(unknown)": "unknown is not declared",
	} {
		_, err := parse.Model("m.lst", []byte(names), set)
		assert.ErrorContains(t, err, want, set)
	}
}

func TestChangingASizeSparesTheFilesOwnLists(t *testing.T) {
	const text = "const n = 3\nparam x[k in 1..n] = [1, 2, 3]\nlet last = x[3]"
	mustParse(t, text, "n=2")
	mustParse(t, text, "n=10")
}

func TestARangeMayUseLaterDeclarations(t *testing.T) {
	m := mustParse(t, "param x[i in 1..total]\nlet total = r[<=2]\nconst r[k in 0..2] = k")
	assert.Equal(t, "r[<=2]", find(m, "total").Body.String())
	_, err := parse.Query(m, "x[4]")
	assert.ErrorContains(t, err, "runs from 1 to 3")
}

func TestComments(t *testing.T) {
	m := mustParse(t, `
# About the model,
# in two rows.
param a = 1   # beside
# above
param b = 1
# far away

param c = 1
# the whole
let d = a +  # a part
  b`)
	assert.Equal(t, "About the model,\nin two rows.", m.Comment)
	assert.Equal(t, "m", m.Name)
	for name, want := range map[string]string{"a": "beside", "b": "above", "c": "", "d": "the whole"} {
		assert.Equal(t, want, find(m, name).Comment)
	}
}

func TestWholeParamsAndPlaces(t *testing.T) {
	m := mustParse(t, `param phases = 2; param spare = 1; param rate = 1; param later = 1
let level = spare + 1
param S ~ Erlang(phases, rate)
queue shared { arrivals rate / 9; size S; limit level }`)
	_, err := parse.Query(m, "E[Erlang(later, 1)]")
	require.NoError(t, err)
	for name, want := range map[string]bool{"phases": true, "spare": true, "later": true, "rate": false} {
		assert.Equal(t, want, find(m, name).Whole, name)
	}
	size := find(m, "S")
	assert.Equal(t, "m.lst:3:11", size.Places[size.Body].String())
	assert.Equal(t, "m.lst:3:26", size.Places[size.Body.Args()[1]].String())
}

func TestOwnNamesHideBuiltInOnes(t *testing.T) {
	m := mustParse(t, "param Exp = 2; let exp(x) = x; param run = 1; param any = 3; let let = exp(Exp) + run + any")
	assert.Equal(t, "exp(Exp) + run + any", find(m, "let").Body.String())
}

func TestSymbols(t *testing.T) {
	for written, want := range map[string]string{
		`x_H`: `x_H`, `λ_{\text{in}}`: `\lambda _{\mathrm{in}}`, `\\hat{S}^{(1)}_k`: `\hat{S}^{(1)}_k`, `\mathcal J'`: `\mathcal J'`,
	} {
		assert.Equal(t, want, find(mustParse(t, `param x; symbol x = "`+written+`"`), "x").Symbol)
	}
}

// outline returns what a model declares, as text.
func outline(m *ast.Model) string {
	var text strings.Builder
	for _, d := range m.Decls {
		if m.Queue != nil && d.Pos == m.Queue.Pos {
			continue
		}
		text.WriteString(d.Name + "[" + ranges(d.Indices) + "]")
		if d.Body != nil {
			text.WriteString(" = " + d.Body.String())
		}
		text.WriteString(" # " + d.Comment + "\n")
	}
	for _, query := range m.Outputs {
		text.WriteString("output " + query.Text + ": " + query.Expr.String() + "\n")
	}
	return text.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "# Café\nparam mu = 2 # débit\nlet x = 3 * mu - mu^2\nrequire x > 0, \"négatif\"\noutput x\n"
	pasted := strings.NewReplacer(" = ", "\u00a0=\u00a0", "mu", "µ", "*", "×", "-", "–", "^2", "²", `"n`, "“n", `f"`, "f”").Replace(clean)
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	want := mustParse(t, clean)
	for name, text := range map[string]string{
		"byte-order mark":     "\ufeff" + clean,
		"CRLF":                strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":                strings.ReplaceAll(clean, " ", "\t"),
		"no last newline":     strings.TrimSpace(clean),
		"zero-width spaces":   strings.ReplaceAll(clean, "mu", "\u200bm\u00adu"),
		"pasted":              pasted,
		"Windows-1252":        encode(charmap.Windows1252, pasted),
		"UTF-16":              encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), pasted),
		"UTF-16 with no mark": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), pasted),
	} {
		path := filepath.Join(t.TempDir(), "mon modèle.lst")
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		m, err := parse.File(path)
		require.NoError(t, err, name)
		assert.Equal(t, outline(want), outline(m), name)
		assert.Equal(t, []string{"mon modèle", filepath.Dir(path), "Café", "négatif"}, []string{m.Name, m.Dir, m.Comment, m.Requires[0].Message}, name)
	}
	_, err := parse.Model("m.lst", []byte("\x7fELF\x02\x01\x01\x00\x00"))
	assert.ErrorContains(t, err, "not a text file")
}

func BenchmarkModel(b *testing.B) {
	for _, name := range []string{"mg1", "preemption"} {
		source, _ := models.Source(name)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustParse(b, string(source))
			}
		})
	}
}
