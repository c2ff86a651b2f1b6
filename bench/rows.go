package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// A row is one line of the table.
type row struct {
	name, work, against string
	goal                goal
	measure             func(*workshop) (pair, error)
}

var rows = []row{
	{"ginac", "`derive` 8 moments of 100 classes, printed", "GiNaC", goal{faster: 2}, derivation(8, (*workshop).ginac)},
	{"maxima", "the same with 4 moments", "Maxima", goal{faster: 50}, derivation(4, (*workshop).maxima)},
	{"sympy", "the same with 4 moments", "SymPy", goal{faster: 50}, derivation(4, (*workshop).sympy)},
	{"busy", "`derive mg1 'E[B^30]'`", "SymPy", goal{faster: 10}, busyPeriod},
	{"p99", "`eval` of the p99 of class 3", "mpmath, Talbot", goal{faster: 50}, percentile},
	{"formulas", "generated formulas, 2 moments of 3 classes", "C from SymPy", goal{atMost: 1}, generatedCall("Formulas")},
	{"call", "the whole generated `Eval`, with no allocation", "the same C", goal{atMost: 3}, generatedCall("Eval")},
	{"eval-time", "`eval` of 4 moments of 1,000 classes", "100 classes", goal{atMost: 12}, growth("eval", seconds)},
	{"eval-memory", "its memory", "100 classes", goal{atMost: 12}, growth("eval", bytes)},
	{"compile-time", "`compile` of the same", "100 classes", goal{atMost: 12}, growth("compile", seconds)},
	{"compile-memory", "its memory", "100 classes", goal{atMost: 12}, growth("compile", bytes)},
	{"by-hand-10", "`eval` of 4 moments of `pause_resume`, 10 classes", "3 classes", goal{atMost: 11}, byHand(10, 3, seconds)},
	{"by-hand-100", "the same for 100 classes", "10 classes", goal{atMost: 100}, byHand(100, 10, seconds)},
	{"by-hand-memory", "its memory", "10 classes", goal{atMost: 100}, byHand(100, 10, bytes)},
	{"build", "`go build` of the package for 100 classes", "3 classes", goal{atMost: 5}, buildTime},
	{"startup", "`lstc eval mg1`", "an empty Go program", goal{atMost: 8}, startUp},
}

// classes returns the arguments for all moments of the pause-and-resume job program.
func classes(n, moments int) []string {
	return []string{"preemption", "T", "--set", "n=" + strconv.Itoa(n), "--moments", strconv.Itoa(moments)}
}

func derivation(moments int, peer func(w *workshop, n, moments int) (command, error)) func(*workshop) (pair, error) {
	const n = 100
	return func(w *workshop) (pair, error) {
		theirs, err := peer(w, n, moments)
		if err != nil {
			return pair{}, err
		}
		value, err := w.printedValue("preemption", fmt.Sprintf("E[T[%d]^%d]", n, moments), "--set", "n="+strconv.Itoa(n))
		if err != nil {
			return pair{}, err
		}
		return against(w.lstc("derive", classes(n, moments)...), theirs, value)
	}
}

func busyPeriod(w *workshop) (pair, error) {
	theirs, err := w.python("sympy", "busy.py", "30")
	if err != nil {
		return pair{}, err
	}
	value, err := w.printedValue("mg1", "E[B^30]", "--set", "lambda=0.6")
	if err != nil {
		return pair{}, err
	}
	return against(w.lstc("derive", "mg1", "E[B^30]"), theirs, value)
}

func percentile(w *workshop) (pair, error) {
	theirs, err := w.python("mpmath", "numeric.py", "quantile", "talbot", "15")
	if err != nil {
		return pair{}, err
	}
	const query = "quantile(T[3], 0.99)"
	value, err := w.value("preemption", query)
	if err != nil {
		return pair{}, err
	}
	return against(w.lstc("eval", "preemption", query), theirs, value)
}

// against times two commands, once the peer's value has agreed with ours.
func against(ours, theirs command, value float64) (pair, error) {
	out, err := theirs.output()
	if err == nil {
		err = agree(value, out)
	}
	if err != nil {
		return pair{}, err
	}
	return inTurn(ours, theirs, seconds)
}

func growth(verb string, u unit) func(*workshop) (pair, error) {
	return func(w *workshop) (pair, error) {
		return inTurn(w.lstc(verb, classes(1000, 4)...), w.lstc(verb, classes(100, 4)...), u)
	}
}

// byHand measures the growth of the same queue, written as transforms.
func byHand(more, fewer int, u unit) func(*workshop) (pair, error) {
	return func(w *workshop) (pair, error) {
		of := func(n int) command { return w.lstc("eval", append([]string{"pause_resume"}, classes(n, 4)[1:]...)...) }
		return inTurn(of(more), of(fewer), u)
	}
}

func startUp(w *workshop) (pair, error) {
	if err := os.WriteFile(filepath.Join(w.dir, "empty.go"), []byte("package main\n\nfunc main() {}\n"), 0o666); err != nil {
		return pair{}, err
	}
	empty := filepath.Join(w.dir, "empty.exe")
	if _, err := w.command("go", "build", "-o", empty, "empty.go").output(); err != nil {
		return pair{}, err
	}
	return inTurn(w.lstc("eval", "mg1"), w.command(empty), seconds)
}
