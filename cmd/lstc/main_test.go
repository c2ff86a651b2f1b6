package main

import (
	"errors"
	"flag"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
)

var update = flag.Bool("update", false, "rewrite the expected output in transcripts and in the docs")

// TestMain puts lstc on the path.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"lstc": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", UpdateScripts: *update,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is "exits STATUS PROGRAM ARGS...": exec, for a given exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want := "exit status " + args[0]
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != want {
		ts.Fatalf("want %s, got %v", want, err)
	}
}

// An outcome is what a command line gave.
type outcome struct {
	status         int
	stdout, stderr string
}

// lstc runs a command line in this process.
func lstc(args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(args, strings.NewReader(""), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// words splits a command line at the spaces outside quotes.
func words(line string) []string {
	var all []string
	var word strings.Builder
	var quote rune
	for _, r := range line + " " {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '\'' || r == '"'):
			quote = r
		case quote != 0 || r != ' ':
			word.WriteRune(r)
		case word.Len() > 0:
			all = append(all, word.String())
			word.Reset()
		}
	}
	return all
}

func TestTheExamplesInTheHelpRun(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, command := range commands() {
		help := lstc(command.name, "--help")
		assert.Zero(t, help.status)
		examples := 0
		for line := range strings.Lines(help.stdout) {
			_, example, found := strings.Cut(line, "    lstc ")
			if !found {
				continue
			}
			args := words(strings.TrimSpace(example))
			if at := slices.IndexFunc(args, func(word string) bool { return word == ">" || word == "|" }); at >= 0 {
				args = args[:at]
			}
			got := lstc(args...)
			assert.Zero(t, got.status, "lstc %s\n%s", example, got.stderr)
			examples++
		}
		assert.NotZero(t, examples, "the help of %s has no example", command.name)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left on device") }

func TestAFullDiskEndsInOneLine(t *testing.T) {
	for _, line := range []string{"eval mg1", "derive mg1", "models", "sweep mg1 --over lambda=0..0.9 --steps 1000000"} {
		var stderr strings.Builder
		assert.Equal(t, 1, run(words(line), nil, fullDisk{}, &stderr))
		assert.Equal(t, "lstc: cannot write the output: no space left on device\n", stderr.String())
	}
}

type faultyReader struct{}

func (faultyReader) Read([]byte) (int, error) { panic("a fault") }

func TestAPanicShowsNoStackTrace(t *testing.T) {
	t.Setenv("LSTC_TRACE", "")
	var stderr strings.Builder
	assert.Equal(t, 1, run([]string{"eval", "-"}, faultyReader{}, io.Discard, &stderr))
	assert.Contains(t, stderr.String(), "internal error")
	assert.NotContains(t, stderr.String(), "goroutine")
}
