// Package memo holds what a pass has found out about each node of one pool.
package memo

import "github.com/lst-compiler/lstc/ast"

// A Table maps nodes to values, and any other node to the zero value. It is
// indexed by ID, which is several times faster than a map. The zero Table is empty.
type Table[T any] struct{ pages []*[pageSize]T }

// Pages keep a table small when a pass visits only a part of a large pool.
const pageSize = 256

// Get returns the value of e.
func (t *Table[T]) Get(e *ast.Expr) (value T) {
	if page := e.ID() / pageSize; page < len(t.pages) && t.pages[page] != nil {
		return t.pages[page][e.ID()%pageSize]
	}
	return value
}

// Set gives e a value.
func (t *Table[T]) Set(e *ast.Expr, value T) { *t.At(e) = value }

// At returns where the value of e is kept, which never moves.
func (t *Table[T]) At(e *ast.Expr) *T {
	page := e.ID() / pageSize
	for len(t.pages) <= page {
		t.pages = append(t.pages, nil)
	}
	if t.pages[page] == nil {
		t.pages[page] = new([pageSize]T)
	}
	return &t.pages[page][e.ID()%pageSize]
}

// Clear forgets every value, and keeps the memory.
func (t *Table[T]) Clear() {
	for _, page := range t.pages {
		if page != nil {
			clear(page[:])
		}
	}
}
