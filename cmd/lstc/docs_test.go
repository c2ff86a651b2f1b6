package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const checkout = "../.."

// TestDocs runs the examples of each page, in order, in a folder of its own that
// holds a copy of models/ and docs/.
//
// A fenced block whose first line is "# file: NAME" is written to that file. In
// a console block, the shell runs each line that begins with "$ ", and the lines
// after it are its output and messages. A line of "..." stands for any lines.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	pages, err := filepath.Glob(checkout + "/docs/*.md")
	require.NoError(t, err)
	readme, err := filepath.Glob(checkout + "/README.md")
	require.NoError(t, err)
	for _, page := range append(pages, readme...) {
		t.Run(strings.TrimSuffix(filepath.Base(page), ".md"), func(t *testing.T) {
			t.Parallel()
			runPage(t, page)
		})
	}
}

func runPage(t *testing.T, page string) {
	text, err := os.ReadFile(page)
	require.NoError(t, err)
	dir := t.TempDir()
	for _, folder := range []string{"models", "docs"} {
		require.NoError(t, os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(checkout, folder))))
	}
	fenced := regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	fresh := fenced.ReplaceAllStringFunc(string(text), func(block string) string {
		parts := fenced.FindStringSubmatch(block)
		language, body := parts[1], parts[2]
		if language == "console" {
			return "```console\n" + runTranscript(t, dir, body) + "```"
		}
		head, rest, _ := strings.Cut(body, "\n")
		if name, found := strings.CutPrefix(head, "# file: "); found {
			if language != "lst" { // where that line is no comment
				body = rest
			}
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(body), 0o666))
		}
		return block
	})
	if *update && fresh != string(text) {
		require.NoError(t, os.WriteFile(page, []byte(fresh), 0o666))
	}
}

// runTranscript returns the transcript with what each command printed.
func runTranscript(t *testing.T, dir, transcript string) string {
	var fresh strings.Builder
	step := regexp.MustCompile(`(?s)^((?:[^\n]*\\\n)*[^\n]*)\n(.*)$`)
	steps := strings.Split("\n"+transcript, "\n$ ")
	require.Empty(t, steps[0], "a console block begins with a command")
	for i, text := range steps[1:] {
		if i < len(steps)-2 {
			text += "\n"
		}
		parts := step.FindStringSubmatch(text)
		command, want := parts[1], parts[2]
		shell := exec.Command("sh", "-c", command)
		shell.Dir = dir
		output, err := shell.CombinedOutput()
		got := string(output)
		switch {
		case shows(want, got, err == nil), !*update && agree(want, got):
			got = want
		case !*update:
			assert.Equal(t, want, got, "$ %s", command)
		}
		fresh.WriteString("$ " + command + "\n" + got)
	}
	return fresh.String()
}

// shows reports whether want is a fair picture of got. A failure is shown in full.
func shows(want, got string, succeeded bool) bool {
	pattern := regexp.QuoteMeta(strings.TrimRight(want, "\n"))
	if succeeded {
		pattern = regexp.MustCompile(`(?m)^ *\\\.\\\.\\\.$`).ReplaceAllString(pattern, ".*")
	}
	return (succeeded || got != "") && regexp.MustCompile(`(?s)^`+pattern+`\n*$`).MatchString(got)
}

// agree reports whether two outputs differ only within their stated error bounds,
// whose last digits depend on how the processor rounds.
func agree(want, got string) bool {
	bounded := regexp.MustCompile(`([-\d.e+]+)(?: +± |, "error_bound": )([-\d.e+]+) *`)
	a, b := bounded.FindAllStringSubmatch(want, -1), bounded.FindAllStringSubmatch(got, -1)
	if len(a) == 0 || !slices.Equal(strings.Fields(bounded.ReplaceAllString(want, "±")), strings.Fields(bounded.ReplaceAllString(got, "±"))) {
		return false
	}
	number := func(text string) float64 {
		x, _ := strconv.ParseFloat(text, 64)
		return x
	}
	return slices.EqualFunc(a, b, func(a, b []string) bool {
		stated, present := number(a[2]), number(b[2])
		return math.Abs(number(a[1])-number(b[1])) <= stated+present && present <= 100*stated
	})
}
