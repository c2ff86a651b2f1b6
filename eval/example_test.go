package eval_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

const example = `
param lambda = 0.8
param S ~ Exp(1)
let rho = lambda * E[S]
require rho < 1, "the queue is unstable"
dist W(s) = (1 - rho) * s / (s - lambda + lambda * S(s))
output W
`

// Parse a model, and evaluate its outputs.
func Example() {
	m, err := parse.Model("wait.lst", []byte(example), "S=Det(1)")
	if err != nil {
		log.Fatal(err)
	}
	results, err := eval.New(m).Results(2, m.Outputs...)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Println(r.Name, "=", r.Exact.RatString())
	}
	// Output:
	// E[W] = 2
	// E[W^2] = 28/3
	// Var[W] = 16/3
}

// Ask a question of your own. An approximate answer comes with a bound.
func Example_quantile() {
	m, err := parse.Model("wait.lst", []byte(example))
	if err != nil {
		log.Fatal(err)
	}
	q, err := parse.Query(m, "quantile(W, 0.99)")
	if err != nil {
		log.Fatal(err)
	}
	results, err := eval.New(m).Results(0, q)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f %v\n", results[0].Value, results[0].Bound < 1e-4)
	// Output: 21.9101 true
}

// Derive a formula in place of a number.
func Example_formula() {
	m, err := parse.Model("wait.lst", []byte(strings.Replace(example, "output W", "output E[W]", 1)))
	if err != nil {
		log.Fatal(err)
	}
	text, err := codegen.Formulas(m, m.Outputs, codegen.Text, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(text))
	// Output:
	// E[W] = lambda * E[S^2] / (2 * (1 - rho))
	// where
	//   rho = lambda * E[S]
}
