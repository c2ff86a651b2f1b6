// Package diag holds messages about a model: where, what, and what to do.
//
// A printed message is safe for a terminal and is a few short lines, whatever
// the model holds.
package diag

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Shown is the number of mistakes that a List prints before it only counts.
const Shown = 50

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

// Line returns the line number, from 1, or 0 for nowhere.
func (p Pos) Line() int {
	if p.Source == nil {
		return 0
	}
	return strings.Count(p.Source.Text[:p.offset()], "\n") + 1
}

// String returns file:line:column, where a column is a character.
func (p Pos) String() string {
	if p.Source == nil {
		return ""
	}
	before, _ := p.split()
	return fmt.Sprintf("%s:%d:%d", Harmless(p.Source.Name), p.Line(), utf8.RuneCountInString(before)+1)
}

func (p Pos) offset() int { return max(0, min(p.Offset, len(p.Source.Text))) }

// split returns the parts of p's line before p and from p on.
func (p Pos) split() (before, after string) {
	before, after = p.Source.Text[:p.offset()], p.Source.Text[p.offset():]
	after, _, _ = strings.Cut(after, "\n")
	return before[strings.LastIndexByte(before, '\n')+1:], after
}

// An Error is one mistake.
type Error struct {
	Pos   Pos
	Msg   string
	Hint  string // what to do; it may have several lines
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

// Error returns "file:line:column: what", then the line with a caret, then the
// hint. It has no final newline.
func (e *Error) Error() string {
	text := indented(e.Msg)
	if e.Pos.Source != nil {
		text = e.Pos.String() + ": " + text + "\n" + excerpt(e.Pos.split())
	}
	if e.Hint != "" {
		text += "\n" + indent + indented(e.Hint)
	}
	return text
}

// A List is every mistake found in one run.
type List []*Error

// Err returns the list in order of place and without repeats, or nil if it is empty.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	type mistake struct {
		pos Pos
		msg string
	}
	var distinct List
	seen, rank := map[mistake]bool{}, map[*Source]int{}
	for _, e := range l {
		if rank[e.Pos.Source] == 0 {
			rank[e.Pos.Source] = len(rank) + 1
		}
		if key := (mistake{e.Pos, e.Msg}); !seen[key] {
			seen[key] = true
			distinct = append(distinct, e)
		}
	}
	slices.SortStableFunc(distinct, func(a, b *Error) int {
		return cmp.Or(rank[a.Pos.Source]-rank[b.Pos.Source], a.Pos.Offset-b.Pos.Offset)
	})
	return distinct
}

func (l List) Error() string {
	var messages []string
	for _, e := range l[:min(len(l), Shown)] {
		messages = append(messages, e.Error())
	}
	if len(l) > Shown {
		messages = append(messages, fmt.Sprintf("and %d more", len(l)-Shown))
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
