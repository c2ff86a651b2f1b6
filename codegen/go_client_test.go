package codegen

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/parse"
)

// TestGoServesACaller vets whole packages, and runs a caller's tests on them
// under the race detector.
func TestGoServesACaller(t *testing.T) {
	m := newModule(t)
	packages := []string{"vet"}
	for name, path := range map[string]string{
		"mg1":        "../models/mg1.lst",
		"preemption": "../models/preemption.lst",
		"client":     "testdata/go/client.lst",
		"names":      "testdata/go/names.lst",
		"robots":     acceptance + "policies/robots.lst",
		"shared":     acceptance + "policies/shared.lst",
	} {
		model, err := parse.File(path)
		require.NoError(t, err)
		require.NoError(t, m.add(name, model, map[string]int{"mg1": 3}[name]))
		packages = append(packages, "./"+name)
	}
	m.goCommand(packages...)

	caller, err := os.ReadFile("testdata/go/client_test.go.txt")
	require.NoError(t, err)
	m.write("caller_test.go", string(caller))
	race := "-race=false"
	if strings.TrimSpace(m.goCommand("env", "CGO_ENABLED")) == "1" {
		race = "-race"
	}
	m.goCommand("test", race, "-vet=off", "-timeout=2m", unoptimized, ".")
}
