// Package diag holds messages about a model: where, what, and what to do.
package diag

import (
	"fmt"
	"strings"
)

// A Source is a text that messages can point into: a model, a query or a --set.
type Source struct {
	Name string
	Text string
}

// A Pos is a byte offset in a source. The zero Pos is nowhere.
type Pos struct {
	Source *Source
	Offset int
}

// An Error is one mistake.
type Error struct {
	Pos   Pos
	Msg   string
	Hint  string // what to do
	Cause error  // for errors.Is; not printed
}

// Errorf returns an error at pos.
func Errorf(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

// WithHint sets what to do, and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Wrapping sets the cause, and returns e.
func (e *Error) Wrapping(cause error) *Error {
	e.Cause = cause
	return e
}

func (e *Error) Unwrap() error { return e.Cause }

func (e *Error) Error() string {
	if e.Pos.Source == nil {
		return e.Msg + "\n" + e.Hint
	}
	before := e.Pos.Source.Text[:e.Pos.Offset]
	return fmt.Sprintf("%s:%d: %s\n%s", e.Pos.Source.Name, strings.Count(before, "\n")+1, e.Msg, e.Hint)
}

// A List is every mistake found in one run.
type List []*Error

// Err returns the list as an error, or nil if it is empty.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l
}

func (l List) Error() string {
	messages := make([]string, len(l))
	for i, e := range l {
		messages[i] = e.Error()
	}
	return strings.Join(messages, "\n")
}

func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, e := range l {
		errs[i] = e
	}
	return errs
}
