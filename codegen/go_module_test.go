package codegen

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/gosource"
)

const (
	modulePath = "github.com/lst-compiler/lstc/codegen/generated"

	// unoptimized is for code that runs too little to be worth the compiler's time.
	unoptimized = "-gcflags=" + modulePath + "/...=-N -l -dwarf=false"
)

// A module is a Go module of its own, for generated packages.
type module struct {
	t   *testing.T
	dir string
}

// newModule starts one that asks for Go 1.24, and requires only gonum.
func newModule(t *testing.T) module {
	if testing.Short() {
		t.Skip("builds Go packages")
	}
	m := module{t, t.TempDir()}
	requirements, err := os.ReadFile("../go.mod")
	require.NoError(t, err)
	sums, err := os.ReadFile("../go.sum")
	require.NoError(t, err)
	gonum := regexp.MustCompile(`gonum.org/v1/gonum v\S+`).Find(requirements)
	m.write("go.mod", "module "+modulePath+"\n\ngo 1.24.0\n\nrequire "+string(gonum)+"\n")
	m.write("go.sum", string(sums))
	return m
}

func (m module) write(path, content string) {
	path = filepath.Join(m.dir, path)
	require.NoError(m.t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(m.t, os.WriteFile(path, []byte(content), 0o644))
}

// add writes a package as lstc compile does.
func (m module) add(name string, model *ast.Model, moments int) error {
	files, err := Go(model, GoOptions{Package: name, Moments: moments})
	for _, f := range files {
		m.write(name+"/"+f.Name, string(f.Content))
	}
	return err
}

// addUnlinked writes a package that imports the run-time instead of carrying
// it, so that a hundred packages build in the time of a few.
func (m module) addUnlinked(name string, model *ast.Model, moments int) error {
	parts, err := gosource.Parts(model, gosource.Options{Package: name, Moments: moments, Queue: goQueue(model, moments)})
	if err != nil {
		return err
	}
	var source, imports string
	for _, part := range parts {
		source += part.Decls
	}
	code := regexp.MustCompile(`(?m)"(\\.|[^"\\\n])*"|//.*$`).ReplaceAllString(source, "")
	for _, path := range strings.Fields("math sync rt/careful rt/dist rt/law rt/shared rt/soap") {
		if regexp.MustCompile(`[^.\w]` + filepath.Base(path) + `\.[A-Z]`).MatchString(code) {
			imports += `import "` + strings.Replace(path, "rt/", "github.com/lst-compiler/lstc/internal/rt/", 1) + "\"\n"
		}
	}
	m.write(name+"/all.go", "package "+name+"\n"+imports+source)
	return nil
}

// runInCheckout runs the module's program as if it stood in this folder, where
// the run-time is built already.
func (m module) runInCheckout() string {
	here, err := filepath.Abs(".")
	require.NoError(m.t, err)
	places := map[string]string{}
	require.NoError(m.t, fs.WalkDir(os.DirFS(m.dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") {
			places[filepath.Join(here, "generated", path)] = filepath.Join(m.dir, path)
		}
		return err
	}))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": places})
	require.NoError(m.t, err)
	m.write("overlay.json", string(overlay))
	return module{m.t, here}.goCommand("run", "-overlay", filepath.Join(m.dir, "overlay.json"), unoptimized, modulePath)
}

// goCommand runs the go command in the module, and returns its standard output.
func (m module) goCommand(args ...string) string {
	var messages strings.Builder
	command := exec.CommandContext(m.t.Context(), "go", args...)
	command.Dir, command.Stderr = m.dir, &messages
	command.Env = append(os.Environ(), "GOWORK=off")
	output, err := command.Output()
	require.NoError(m.t, err, "go %s\n%s%s", args[0], output, &messages)
	return string(output)
}
