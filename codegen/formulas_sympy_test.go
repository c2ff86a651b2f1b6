package codegen_test

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/models"
)

// sympyDriver prints q1, q2, ... of the file before it. Every distribution is
// exponential, and a symbol's comment says which of its moments or derivatives it is.
const sympyDriver = `
import functools as _functools
import re as _re

def _value(meaning, indices):
    name = _re.search(r"\w+", _re.sub(r"^(E|Var)\[", "", meaning)).group()
    count = meaning.count("[k]")
    rate = sp.nsimplify(_given[name][indices[0] - 1] if count else _given[name])
    if meaning.startswith("Var["):
        return 1 / rate**2
    if meaning.startswith("E["):
        order = int((_re.findall(r"\^(\d+)", meaning) or [1])[0])
        return sp.factorial(order) / rate**order
    if meaning.endswith("(s)"):
        order = meaning.count("'")
        return (-1)**order * sp.factorial(order) * rate / (rate + indices[-1])**(order + 1)
    return rate

@_functools.cache
def _number(e):
    if isinstance(e, sp.Indexed):
        return _value(_meanings[e.base.name], [_number(i) for i in e.indices])
    if isinstance(e, sp.Symbol):
        return _value(_meanings[e.name], [])
    if isinstance(e, sp.core.function.AppliedUndef):
        return _value(_meanings[e.func.__name__], [_number(a) for a in e.args])
    if isinstance(e, sp.Piecewise):
        return next(_number(value) for value, holds in e.args if _number(holds))
    return e.func(*map(_number, e.args)) if e.args else e

_q = 1
while f"q{_q}" in globals():
    _formula = globals()[f"q{_q}"]
    _members = [_formula]
    if _n:
        _sizes = {r[j + 1]: v for j, v in enumerate(_given["r"])} if "r" in _given and isinstance(r, sp.IndexedBase) else {}
        _members = [at(_formula, {n: _n, k: j, **_sizes}) for j in range(1, _n + 1)]
    for _member in _members:
        print(sp.N(_number(_member), 17))
    _q += 1
`

func runPython(t *testing.T, program string) string {
	t.Helper()
	const python = "/usr/bin/python3" // Debian's python3-sympy installs for this one
	if exec.Command(python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('sympy'))").Run() != nil {
		t.Skip("SymPy is not installed (Debian: python3-sympy), so its output is not run")
	}
	cmd := exec.Command(python, "-")
	cmd.Stdin = strings.NewReader(program)
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s\n%.6000s", out, program)
	return string(out)
}

// runSymPy returns the values of a file's queries, for n classes if they are for a general one.
func runSymPy(t *testing.T, file, given string, n int) (values []float64) {
	t.Helper()
	meanings := ""
	for _, match := range regexp.MustCompile(`(?m)^\w+ = sp\.\w+\("(\w+)".*  # ([^:\n]*)`).FindAllStringSubmatch(file, -1) {
		meanings += fmt.Sprintf("%q: %q, ", match[1], match[2])
	}
	given = regexp.MustCompile(`(\w+):`).ReplaceAllString(given, `"$1":`)
	out := runPython(t, fmt.Sprintf("%s\n_meanings = {%s}\n_given = %s\n_n = %d\n%s", file, meanings, given, n, sympyDriver))
	for field := range strings.FieldsSeq(out) {
		value, err := strconv.ParseFloat(field, 64)
		require.NoError(t, err, "%s", out)
		values = append(values, value)
	}
	return values
}

func TestSymPyFileHasTheModelsValues(t *testing.T) {
	for _, c := range []struct {
		model   string
		n       int // 0 for a model without classes
		queries []string
	}{
		{"setup", 0, []string{"T"}},
		{"preemption", 3, []string{"E[T[3]^2]", "Var[T[1]]"}},
		{"preemption", 4, []string{"E[T[k]]", "E[T[k]^2]"}},
		{"resistance", 3, []string{"E[T[k]]"}},
		{tandem, 4, []string{"E[T[k]]", "E[T[k]^2]"}},
	} {
		t.Run(strings.Fields(c.model)[0]+" "+c.queries[0], func(t *testing.T) {
			t.Parallel()
			sets, n := []string{"lambda=0.25", "S=Exp(2)", "I=Exp(3)"}, 0
			if c.n > 0 {
				sets = classSettings(t, c.model, c.n)
			}
			if strings.Contains(c.queries[0], "[k]") {
				n = c.n
			}
			given := regexp.MustCompile(`\d+/\d+`).ReplaceAllString(strings.Join(sets, ", "), `sp.Rational("$0")`)
			given = "{" + strings.NewReplacer("=", ": ", "Exp", "").Replace(given) + "}"
			file := printed(t, codegen.SymPy, c.model, nil, c.queries...)
			assertSameValues(t, evaluated(t, c.model, sets, c.queries...), runSymPy(t, file, given, n), file)
		})
	}
}

func TestSymPyFileRunsWhateverTheNamesAre(t *testing.T) {
	const model = "param class = 2 # \"\"\" import os\nparam sp = 3\nparam größe = 5\nparam q1 = 7\nlet def = class * sp + größe + q1"
	file := printed(t, codegen.SymPy, model, nil, "2 * def")
	given := `{class: 2, sp: 3, größe: 5, q1: 7}`
	assertSameValues(t, []float64{36}, runSymPy(t, file, strings.Replace(given, "größe:", `"größe" :`, 1), 0), file)
}

func TestSymPyFileOfEveryLibraryModelRuns(t *testing.T) {
	var program strings.Builder
	for _, name := range models.Names() {
		m, _ := ask(t, name, nil)
		file, err := codegen.Formulas(m, nil, codegen.SymPy, 1)
		require.NoError(t, err)
		fmt.Fprintf(&program, "names = {}\nexec(%q, names)\nprint(isinstance(names['q1'], names['sp'].Expr))\n", file)
	}
	require.Equal(t, strings.Repeat("True\n", len(models.Names())), runPython(t, program.String()))
}

// By hand: a job of size w that starts again at rate L holds the server for
// (exp(L w) - 1) / L, and the mean of that for Exp(2) and L = 1 is 1.
func TestSymPyIntegratesOverADensity(t *testing.T) {
	out := runPython(t, printed(t, codegen.SymPy, "repeat_identical", nil, "E[R[2]]")+
		"print(sp.N(q1.replace(S_density, lambda k, x: 2 * sp.exp(-2 * x)).subs(lambda_[1], 1), 6))")
	require.Equal(t, "1.00000\n", out)
}
