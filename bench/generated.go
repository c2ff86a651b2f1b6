package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

//go:embed testdata/speed_test.go.txt
var speedTest []byte

// generate compiles the job program into a module of its own.
func (w *workshop) generate(n, moments int) (dir string, err error) {
	dir = filepath.Join(w.dir, fmt.Sprintf("generated-%d-%d", n, moments))
	if _, err := w.lstc("compile", append(classes(n, moments), "-o", dir)...).output(); err != nil {
		return "", err
	}
	return dir, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module preemption\n\ngo 1.24\n"), 0o666)
}

// generatedCall sets one benchmark of speedTest against the C.
func generatedCall(benchmark string) func(*workshop) (pair, error) {
	return func(w *workshop) (pair, error) {
		theirs, err := w.c()
		if err != nil {
			return pair{}, err
		}
		ours, err := w.speedTest(benchmark)
		if err != nil {
			return pair{}, err
		}
		value, err := w.value("preemption", "E[T[3]^2]")
		if err != nil {
			return pair{}, err
		}
		return least(seconds, perCall(ours, value), perCall(theirs, value))
	}
}

func (w *workshop) speedTest(benchmark string) (command, error) {
	dir, err := w.generate(3, 2)
	if err != nil {
		return command{}, err
	}
	if err := os.WriteFile(filepath.Join(dir, "speed_test.go"), speedTest, 0o666); err != nil {
		return command{}, err
	}
	program := filepath.Join(dir, "speed.exe")
	_, err = command{dir: dir, args: []string{"go", "test", "-c", "-o", program}}.output()
	return w.command(program, "-test.bench", benchmark, "-test.benchmem", "-test.benchtime", "10000000x"), err
}

// perCall runs a program that prints its time for a call, and a value to check.
func perCall(c command, value float64) func() (float64, error) {
	return func() (float64, error) {
		out, err := c.output()
		if err != nil {
			return 0, err
		}
		if allocations, err := number(out, `(\S+) allocs/op`); err == nil && allocations > 0 {
			return 0, errors.New("the call allocates")
		}
		nanoseconds, err := number(out, `(\S+) ns`)
		return nanoseconds / 1e9, errors.Join(err, agree(value, out))
	}
}

func buildTime(w *workshop) (pair, error) {
	var builds [2]command
	for i, n := range []int{100, 3} {
		dir, err := w.generate(n, 4)
		if err != nil {
			return pair{}, err
		}
		builds[i] = command{dir: dir, args: []string{"go", "build", "."}, prepare: outdate(dir)}
	}
	return inTurn(builds[0], builds[1], seconds)
}

// outdate changes a package a little, so that Go's cache holds its imports but not itself.
func outdate(dir string) func() error {
	round := 0
	return func() error {
		round++
		source := fmt.Appendf(nil, "package preemption\n\nconst benchmarkRound = %q\n", fmt.Sprint(dir, round))
		return os.WriteFile(filepath.Join(dir, "round.go"), source, 0o666)
	}
}
