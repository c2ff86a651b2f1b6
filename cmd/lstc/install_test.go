package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/lst-compiler/lstc"

// TestInstallation takes each route of docs/install.md. It builds everything
// several times over, so it runs only with LSTC_SLOW set.
func TestInstallation(t *testing.T) {
	if os.Getenv("LSTC_SLOW") == "" {
		t.Skip("set LSTC_SLOW=1 to run this")
	}
	root, err := filepath.Abs(checkout)
	require.NoError(t, err)

	t.Run("go install", func(t *testing.T) { installAndCompile(t, root) })

	t.Run("clone", func(t *testing.T) {
		if exec.Command("git", "-C", root, "rev-parse", "HEAD").Run() != nil {
			t.Skip("this copy is not a git repository")
		}
		dir := t.TempDir()
		shell(t, dir, nil, "git", "clone", "--quiet", "file://"+filepath.ToSlash(root), "a clone")
		installAndCompile(t, filepath.Join(dir, "a clone"))
	})

	t.Run("another module", func(t *testing.T) {
		dir := t.TempDir()
		require.NoError(t, os.CopyFS(dir, os.DirFS("testdata/client")))
		sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "go.sum"), sums, 0o666))
		shell(t, dir, nil, "go", "mod", "init", "example.com/client")
		shell(t, dir, nil, "go", "mod", "edit", "-replace", module+"="+root, "-require", module+"@v0.0.0", "-tool", module+"/cmd/lstc")
		shell(t, dir, nil, "go", "mod", "tidy", "-e") // the generated package is still missing
		shell(t, dir, nil, "go", "generate", "main.go")
		// M/M/1 with mean size 1: E[T] = 1 / (1 - lambda), at 0.5 and at 0.75.
		assert.Equal(t, "generated 2\nE[T] 4\n", shell(t, dir, nil, "go", "run", "."))
	})

	for _, target := range []string{"darwin/arm64", "windows/amd64"} {
		t.Run(target, func(t *testing.T) {
			system, architecture, _ := strings.Cut(target, "/")
			binary := filepath.Join(t.TempDir(), "lstc")
			shell(t, root, []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + architecture}, "go", "build", "-o", binary, "./cmd/lstc")
			assert.FileExists(t, binary)
		})
	}
}

// installAndCompile does the main job outside the checkout, with an installed binary.
func installAndCompile(t *testing.T, root string) {
	bin, work := t.TempDir(), t.TempDir()
	shell(t, root, []string{"GOBIN=" + bin}, "go", "install", "./cmd/lstc")
	binary := filepath.Join(bin, "lstc")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	shell(t, work, nil, binary, "compile", "pause_resume")
	shell(t, work, nil, "go", "mod", "init", "example.com/work")
	shell(t, work, nil, "go", "vet", "./pause_resume")
	assert.Equal(t, "E[T]  2\n", shell(t, work, nil, binary, "eval", "mg1", "E[T]", "--set", "lambda=0.5", "--set", "S=Exp(1)"))
}

// shell runs a program that must succeed, and returns its standard output.
func shell(t testing.TB, dir string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(append(cmd.Environ(), "GOWORK=off"), env...)
	output, err := cmd.Output()
	require.NoError(t, err, "%s\n%s", cmd, &stderr)
	return string(output)
}
