package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/family"
	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/uses"
	"github.com/lst-compiler/lstc/models"
)

// readModel returns the text of standard input, a file or a library model. A
// file hides a library model of its name, but a folder does not: compile makes one.
func (c *console) readModel(name string) ([]byte, error) {
	if name == "-" {
		return c.read(c.in, "standard input")
	}
	info, err := os.Stat(name)
	if err != nil || info.IsDir() {
		if source, ok := models.Source(name); ok {
			return source, nil
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, noSuchModel(name)
	case err == nil && info.IsDir():
		return nil, failf("%s is a folder", name).WithHint("Name a model file.")
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, failf("cannot read %s: %v", name, cause(err))
	}
	defer file.Close()
	return c.read(file, name)
}

// read stops at the limit, since a pipe or a device may have no end.
func (c *console) read(r io.Reader, name string) ([]byte, error) {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			c.inputs = append(c.inputs, info)
		}
	}
	source, err := io.ReadAll(io.LimitReader(r, limit.FileBytes+1))
	if err != nil {
		return nil, failf("cannot read %s: %v", name, cause(err))
	}
	if len(source) > limit.FileBytes {
		return nil, failf("%s is larger than the limit of %d bytes for a model", name, limit.FileBytes).
			WithHint("Write repeated declarations as a family, and keep samples in a file for Empirical.")
	}
	return source, nil
}

func noSuchModel(name string) error {
	if err := strayFlag(name); err != nil {
		return err
	}
	err := failf("no file or library model is named %s", name)
	candidates, _ := filepath.Glob(filepath.Join(filepath.Dir(name), "*.lst"))
	for _, candidate := range candidates {
		if candidate == filepath.Clean(name)+".lst" {
			return err.WithHint("Did you mean %s?", candidate)
		}
	}
	stem := strings.TrimSuffix(filepath.Base(name), ".lst")
	if _, ok := models.Source(stem); ok {
		return err.WithHint("Did you mean the library model %s?", stem)
	}
	if nearest := diag.Nearest(name, append(candidates, models.Names()...)); nearest != "" {
		return err.WithHint("Did you mean %s?", nearest)
	}
	return err.WithHint("The model comes before the queries. Run \"lstc models\" for the library.")
}

// protectSamples adds the files of samples that m or queries name to the inputs.
func (c *console) protectSamples(m *ast.Model, queries []ast.Query) {
	for e := range uses.All(m, queries) {
		if e.Op() != op.Family || family.ID(e.N()) != family.Empirical {
			continue
		}
		path := e.Args()[0].Text()
		if !filepath.IsAbs(path) {
			path = filepath.Join(m.Dir, path)
		}
		c.inputs.Add(path)
	}
}
