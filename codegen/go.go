package codegen

import (
	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/gosource"
	"github.com/lst-compiler/lstc/internal/op"
)

// GoHeader is the first line of every file that [Go] returns.
const GoHeader = gosource.Header

// GoOptions says which package [Go] writes. The zero value gives the defaults.
type GoOptions struct {
	// Package is the package's name. By default it is the model's name in
	// lower-case ASCII letters and digits, or else "model".
	Package string
	// Moments is how many moments of each distribution Eval reports; 2 by default.
	Moments int
}

// A File is one file of a generated package.
type File struct {
	Name    string // without a folder
	Content []byte
}

// Go compiles a model to the files of a Go package. The same model and options
// always give the same bytes.
func Go(m *ast.Model, options GoOptions) ([]File, error) {
	if options.Package == "" {
		options.Package = gosource.PackageName(m.Name)
	}
	if options.Moments == 0 {
		options.Moments = 2
	}
	sources, err := gosource.Generate(m, gosource.Options{
		Package: options.Package,
		Moments: options.Moments,
		Queue:   goQueue(m, options.Moments),
	})
	if err != nil {
		return nil, err
	}
	files := make([]File, len(sources))
	for i, source := range sources {
		files[i] = File(source)
	}
	return files, nil
}

// goQueue returns the writer of a queue that is solved by numbers, or nil.
func goQueue(m *ast.Model, moments int) gosource.Queue {
	if m.Queue == nil {
		return nil
	}
	switch m.Queue.Discipline {
	case op.SOAP:
		return soapQueue(m)
	case op.Shared:
		return sharedWriter{m.Queue, m.Outputs, moments}
	}
	return nil
}
