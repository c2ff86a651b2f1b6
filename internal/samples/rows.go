package samples

import (
	"strings"
	"unicode"
)

// The separators that are not a character of their own.
const (
	noSeparator = '\n' // a line is one cell
	anySpace    = ' '  // any run of spaces
)

// A scanner splits text into rows of cells. It is not encoding/csv, whose strict
// mode refuses spaces around quotes and an inch mark in a cell, and whose lazy
// mode lets one stray quote swallow the rest of the file without a word.
type scanner struct {
	rest      string
	separator byte
	lines     int // read so far

	line    int      // where the row starts
	cells   []string // trimmed, and valid until the next row
	comment bool     // the row starts with #
	err     error
}

// next moves to the next row that has anything in it.
func (s *scanner) next() bool {
	for s.rest != "" && s.err == nil {
		s.lines++
		s.line, s.cells = s.lines, s.cells[:0]
		s.comment = s.rest[0] == '#'
		filled := false
		for more := true; more; {
			var cell string
			cell, more = s.cell()
			if cell != "" || s.separator != anySpace {
				s.cells = append(s.cells, cell)
			}
			filled = filled || cell != ""
		}
		if filled {
			return s.err == nil
		}
	}
	return false
}

// cell reads one cell, and reports whether the row goes on.
func (s *scanner) cell() (cell string, more bool) {
	start := 0
	for start < len(s.rest) && s.rest[start] == ' ' {
		start++
	}
	end := s.cellEnd(start)
	cell = s.rest[start:end]
	if strings.HasPrefix(cell, `"`) {
		if inner, after, ok := s.quotedCell(start); ok {
			cell, end = inner, after
		}
	}
	more = end < len(s.rest) && s.rest[end] != '\n'
	s.rest = s.rest[min(end+1, len(s.rest)):]
	return trim(cell), more
}

func (s *scanner) cellEnd(i int) int {
	for i < len(s.rest) && s.rest[i] != s.separator && s.rest[i] != '\n' {
		i++
	}
	return i
}

// quotedCell reads the cell whose quote opens at start. It reports false if
// the quotes are only a part of the cell's text.
func (s *scanner) quotedCell(start int) (cell string, end int, ok bool) {
	closing := start + 1
	for {
		i := strings.IndexByte(s.rest[closing:], '"')
		if i < 0 {
			s.err = errorAt(s.lines, "a quote opens here and never closes; close it or remove it")
			return "", 0, false
		}
		if closing += i; !strings.HasPrefix(s.rest[closing:], `""`) {
			break
		}
		closing += 2
	}
	cell, end = s.rest[start+1:closing], s.cellEnd(closing+1)
	breaks := strings.Count(cell, "\n")
	if trim(s.rest[closing+1:end]) != "" {
		if breaks > 0 {
			s.err = errorAt(s.lines, "a quote opens here and does not close at the end of a cell; close it or remove it")
		}
		return "", 0, false
	}
	s.lines += breaks
	return strings.ReplaceAll(cell, `""`, `"`), end, true
}

// trim removes spaces of every kind, and invisible marks, from both ends.
func trim(cell string) string {
	visible := func(b byte) bool { return ' ' < b && b < 0x7f }
	if cell == "" || visible(cell[0]) && visible(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}
