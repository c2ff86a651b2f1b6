package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestTheInterfaceOnlyGrows holds the commands, flags and JSON fields against their record.
func TestTheInterfaceOnlyGrows(t *testing.T) {
	holdAgainstRecord(t, "testdata/interface.txt", slices.Concat(commandLines(), jsonFields(t)))
}

// Programs rely on each line of a record, so -update only adds lines.
func holdAgainstRecord(t *testing.T, path string, present []string) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	for _, line := range recorded {
		assert.True(t, slices.Contains(present, line), "removed: %s", line)
	}
	if *update {
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(recorded, present))))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666))
		return
	}
	for _, line := range present {
		assert.True(t, slices.Contains(recorded, line), "new, so record it with -update: %s", line)
	}
}

func commandLines() (lines []string) {
	root := newParser(newConsole(nil, io.Discard, io.Discard), commands()).Model.Node
	for _, node := range append(root.Children, root) {
		lines = append(lines, node.Name)
		for _, argument := range node.Positional {
			lines = append(lines, fmt.Sprintf("%s <%s>", node.Name, argument.Name))
		}
		for _, flag := range node.Flags {
			lines = append(lines, fmt.Sprintf("%s --%s", node.Name, flag.Name))
			if flag.Short != 0 {
				lines = append(lines, fmt.Sprintf("%s -%c", node.Name, flag.Short))
			}
			for _, choice := range flag.EnumSlice() {
				if choice != "" {
					lines = append(lines, fmt.Sprintf("%s --%s %s", node.Name, flag.Name, choice))
				}
			}
		}
	}
	return lines
}

func jsonFields(t *testing.T) (lines []string) {
	for _, line := range []string{
		"eval testdata/acceptance/tails/mg1.lst 'E[T]' 'E[T] + exp(1)' 'P[B > 1]' --exact",
		"eval testdata/acceptance/tails/mg1.lst 'E[W^2]' --set 'S=Pareto(2.5, 0.1)'",
		"sweep testdata/acceptance/tails/mg1.lst --over lambda=0.5,2 'P[B > 1]' --exact",
		"optimize testdata/acceptance/tails/mg1.lst --over lambda=0.1,0.5 --minimize 'P[B > 1]' --exact",
		"simulate testdata/acceptance/jobs/preemption.lst 'E[T[1]]' --jobs 20000",
	} {
		args := append(words(line), "--format", "json")
		got := lstc(args...)
		require.Zero(t, got.status, "%s: %s", line, got.stderr)
		var document any
		require.NoError(t, json.Unmarshal([]byte(got.stdout), &document))
		lines = append(lines, fields(args[0]+" json ", document)...)
	}
	return slices.Compact(slices.Sorted(slices.Values(lines)))
}

// fields lists the path to each leaf of a JSON value, with the leaf's type.
func fields(path string, value any) (lines []string) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			lines = append(lines, fields(path+"."+name, field)...)
		}
	case []any:
		for _, item := range value {
			lines = append(lines, fields(path+"[]", item)...)
		}
	default:
		lines = append(lines, fmt.Sprintf("%s %T", path, value))
	}
	return lines
}
