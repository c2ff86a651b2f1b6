package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// A workshop is a scratch folder, with lstc built from the checkout and the peers beside it.
type workshop struct {
	dir      string
	cProgram string // once it is built
}

func newWorkshop(dir string) (*workshop, error) {
	w := &workshop{dir: dir}
	if err := os.CopyFS(dir, peers); err != nil {
		return nil, err
	}
	build := command{args: []string{"go", "build", "-o", w.binary(), "github.com/lst-compiler/lstc/cmd/lstc"}}
	_, err := build.output()
	return w, err
}

func (w *workshop) binary() string { return filepath.Join(w.dir, "lstc.exe") }

func (w *workshop) command(args ...string) command { return command{dir: w.dir, args: args} }

func (w *workshop) lstc(verb string, args ...string) command {
	return w.command(append([]string{w.binary(), verb}, args...)...)
}

// value returns the first result of an eval.
func (w *workshop) value(args ...string) (float64, error) {
	out, err := w.lstc("eval", append(args, "--format", "json")...).output()
	if err != nil {
		return 0, err
	}
	var answer struct{ Results []struct{ Value float64 } }
	if err := json.Unmarshal([]byte(out), &answer); err != nil || len(answer.Results) == 0 {
		return 0, fmt.Errorf("eval printed %q", out)
	}
	return answer.Results[0].Value, nil
}

// printedValue derives a query as a model, and evaluates what was printed.
func (w *workshop) printedValue(args ...string) (float64, error) {
	printed, err := w.lstc("derive", append(args, "--format", "lst")...).output()
	if err == nil {
		err = os.WriteFile(filepath.Join(w.dir, "printed.lst"), []byte(printed), 0o666)
	}
	if err != nil {
		return 0, err
	}
	return w.value("printed.lst")
}

// agree checks a value against the one that a program's output gives after the word "value".
func agree(value float64, output string) error {
	other, err := number(output, `value\s+(\S+)`)
	if err == nil && !(math.Abs(value-other) <= 1e-7*math.Abs(other)) {
		err = fmt.Errorf("the values differ: %v and %v", value, other)
	}
	return err
}

// number returns the last number that the group of a pattern finds.
func number(output, pattern string) (float64, error) {
	found := regexp.MustCompile(pattern).FindAllStringSubmatch(output, -1)
	if found == nil {
		return 0, errors.New("no figure in this output:\n" + output)
	}
	return strconv.ParseFloat(found[len(found)-1][1], 64)
}
