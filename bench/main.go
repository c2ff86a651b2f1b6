// Bench measures lstc against its goals for speed, and prints the table of
// docs/performance.md. Run it in the checkout, with the names of some rows or with none:
//
//	go run ./bench
//	go run ./bench ginac startup
//
// Each figure is a ratio of two programs that run in turn on the same work.
// The peers, in bench/peers, are algorithms derived by hand for one model.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
)

const peerPackages = "g++ libginac-dev maxima python3-sympy python3-mpmath"

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "lstc-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	w, err := newWorkshop(dir)
	if err != nil {
		return err
	}
	fmt.Printf("%s, %s/%s, %d cores. The peers need these Debian packages: %s\n\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), peerPackages)
	fmt.Println("| row | work | against | measured | ratio | goal | |\n|---|---|---|---|---|---|---|")
	var failures []error
	for _, r := range chosen {
		p, err := r.measure(w)
		outcome := r.goal.judge(p)
		if missing, ok := errors.AsType[missingPeer](err); ok {
			outcome = fmt.Sprintf("| | %s | not run: %v", r.goal, missing)
		} else if err != nil {
			outcome = fmt.Sprintf("| | %s | failed", r.goal)
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
		}
		fmt.Printf("| %s | %s | %s | %s |\n", r.name, r.work, r.against, outcome)
	}
	return errors.Join(failures...)
}

func choose(names []string) ([]row, error) {
	var all []string
	for _, r := range rows {
		all = append(all, r.name)
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			return nil, fmt.Errorf("there is no row %q; the rows are %s", name, strings.Join(all, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return len(names) > 0 && !slices.Contains(names, r.name) }), nil
}
