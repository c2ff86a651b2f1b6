// Lstc compiles models of queues: it turns a model file into exact formulas,
// numbers, plots, LaTeX or a Go package. Run "lstc --help" for its commands.
//
// This package holds flags, files and printing, and no mathematics. Results go to
// standard output, and everything else to standard error. The exit status is 1
// for a wrong model or value, and 2 for wrong usage.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/lst-compiler/lstc/internal/diag"
)

const version = "1.0.0"

func main() {
	tuneCollector()
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out one command line, and returns the exit status.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := newConsole(stdin, stdout, stderr)
	err := guarded(func() error { return dispatch(c, args) })
	// The writer keeps its first failure, which explains any that followed.
	if failure := c.flush(); failure != nil {
		err = failure
	}
	if err == nil {
		return 0
	}
	c.complain(err)
	if errors.Is(err, errUsage) {
		return 2
	}
	return 1
}

// guarded turns a panic into an error. Only with LSTC_TRACE set does it show where.
func guarded(f func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			if os.Getenv("LSTC_TRACE") != "" {
				fmt.Fprintf(os.Stderr, "%v\n%s", fault, debug.Stack())
			}
			err = failf("internal error: this is a fault in lstc, not in the model").
				WithHint("To report it, run the command again with LSTC_TRACE=1 in the environment.")
		}
	}()
	return f()
}

var errUsage = errors.New("wrong usage")

// failf returns an error that has no place in a model.
func failf(format string, args ...any) *diag.Error { return diag.Errorf(diag.Pos{}, format, args...) }

// usagef returns an error in the command line itself.
func usagef(format string, args ...any) *diag.Error { return failf(format, args...).Wrapping(errUsage) }
