// Package models is the library of models that comes with lstc.
//
// Each is an ordinary model file, and takes the same path through the compiler
// as a user's own. Its name is the file's, without ".lst".
package models

import (
	"embed"
	"strings"
)

const extension = ".lst"

//go:embed *.lst
var files embed.FS

// Names returns the names of the library's models, in the order of their files' names.
func Names() []string {
	entries, _ := files.ReadDir(".") // embedded, so it cannot fail
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), extension)
	}
	return names
}

// Source returns the text of a model, and whether the library has one of that name.
func Source(name string) ([]byte, bool) {
	text, err := files.ReadFile(name + extension)
	return text, err == nil
}
