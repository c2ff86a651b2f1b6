// Package parse turns the text of a model, or of a query, into checked expressions.
//
// Invariant: in a model that it returns every name is resolved, every expression
// is well typed, and no expression assumes silently that two variables are
// independent. Otherwise it returns every mistake that it found, each once and
// with its place.
//
// Text is cut into lines, and each line is parsed alone, so that a mistake in
// one hides none in another. All names are then declared before any definition
// is checked, since declarations may stand in any order. What needs other
// definitions, such as the value of a const, is checked last.
package parse

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/lower"
	"github.com/lst-compiler/lstc/internal/textfile"
)

// File reads and parses a model file, as Model does.
func File(path string, sets ...string) (*ast.Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	src, err := io.ReadAll(io.LimitReader(file, limit.FileBytes+1))
	if err != nil {
		return nil, err
	}
	return Model(path, src, sets...)
}

// Model parses and checks a model. The name is its file's: it appears in
// messages, and files of samples are relative to its folder. Each of sets gives
// a param or a const a new value, as "n=10", "S=Det(1)" and "D[3]=Exp(2)" do.
func Model(name string, src []byte, sets ...string) (*ast.Model, error) {
	source, err := decode(name, src)
	if err != nil {
		return nil, err
	}
	m := &ast.Model{Name: stem(name), Dir: filepath.Dir(name), Source: source, Pool: &ast.Pool{}}
	c := newChecker(m)
	c.file(sets)
	if err := c.finish(); err != nil {
		return nil, err
	}
	if m.Queue != nil {
		lower.Define(m)
		addUsualOutputs(m)
	}
	return m, nil
}

// addUsualOutputs gives a queue with no outputs its response time and its load.
func addUsualOutputs(m *ast.Model) {
	if len(m.Outputs) > 0 {
		return
	}
	for _, name := range []string{"T", "rho"} {
		if query, err := Query(m, name); err == nil {
			query.Pos = m.Queue.Pos
			m.Outputs = append(m.Outputs, query)
		}
	}
}

// Query parses a number or a distribution in a model's names. A family without
// its index, or an undeclared name as an index, asks for every member.
func Query(m *ast.Model, text string) (ast.Query, error) {
	return ask(m, text, "A query is one expression, such as E[T] or P[T > 10].", (*checker).result)
}

// Condition parses a condition in a model's names, such as "E[T] < 5". It takes
// families as Query does.
func Condition(m *ast.Model, text string) (ast.Query, error) {
	return ask(m, text, "A condition compares numbers, as in E[T] < 5.", (*checker).condition)
}

func ask(m *ast.Model, text, form string, check func(*checker, *node) *ast.Expr) (ast.Query, error) {
	c := newChecker(m)
	var query ast.Query
	if f := parseText[formula](c, querySource, text, form); f != nil {
		query = c.query(c.tree(f), strings.TrimSpace(text), check)
	}
	if err := c.finish(); err != nil {
		return ast.Query{}, err
	}
	return query, nil
}

func decode(name string, src []byte) (*diag.Source, error) {
	if name == "-" {
		name = "stdin"
	}
	if len(src) > limit.FileBytes {
		return nil, tooLong(name)
	}
	text, err := textfile.Decode(src)
	if err != nil {
		return nil, diag.Errorf(diag.Pos{}, "%s: %v", diag.Harmless(name), err).WithHint("Save the model as plain text, in UTF-8.")
	}
	return &diag.Source{Name: name, Text: text}, nil
}

func tooLong(name string) *diag.Error {
	return diag.Errorf(diag.Pos{}, "%s: the text is larger than the limit of %d bytes", diag.Harmless(name), limit.FileBytes).
		WithHint("Write many like declarations as one family, and keep samples in a file that Empirical reads.")
}

// stem returns the name of a model that gives itself none.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if name == "" || name == "-" || name == "." {
		return "model"
	}
	return name
}
