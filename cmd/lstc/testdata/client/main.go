// A program in another module, which uses both generated code and the Go API.
package main

import (
	"fmt"
	"log"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"

	"example.com/client/mm1"
)

//go:generate go tool lstc compile mm1.lst -o mm1

func main() {
	generated := must(mm1.Eval(mm1.Defaults()))
	fmt.Printf("generated %.9g\n", generated.T.Mean)

	m := must(parse.File("mm1.lst", "lambda=0.75"))
	for _, r := range must(eval.New(m).Results(2, must(parse.Query(m, "E[T]")))) {
		fmt.Printf("%s %.9g\n", r.Name, r.Value)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
