package samples

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lst-compiler/lstc/internal/diag"
)

// headRows is the number of rows from which the layout is worked out.
const headRows = 500

// A layout says where in a file the samples are.
type layout struct {
	separator byte
	after     int    // the line of the header or the last title, or 0
	index     int    // of the column
	width     int    // the most cells in a row
	name      string // the column's heading, or ""
	hashed    bool   // every row starts with #, as "#12" does, so that is no comment
	notes     []string
}

type row struct {
	line    int
	cells   []string
	comment bool
}

func (r row) hasNumber() bool { return !r.comment && slices.ContainsFunc(r.cells, isNumber) }

func (r row) at(index int) string {
	if index < len(r.cells) {
		return r.cells[index]
	}
	return ""
}

// A table is the first rows of a file, split at one separator.
type table struct {
	separator byte
	rows      []row
	err       error
}

func readHead(text string, separator byte) table {
	t, s := table{separator: separator}, scanner{rest: text, separator: separator}
	for len(t.rows) < headRows && s.next() {
		t.rows = append(t.rows, row{s.line, slices.Clone(s.cells), s.comment})
	}
	t.err = s.err
	return t
}

// splits reports whether the separator divides at least half of the rows, from
// the first that has a number.
func (t table) splits() bool {
	rows := t.rows[max(0, t.firstData()):]
	divided := 0
	for _, r := range rows {
		if len(r.cells) > 1 {
			divided++
		}
	}
	return divided > 0 && 2*divided >= len(rows)
}

func findLayout(text, column string) (layout, error) {
	var tables []table
	for _, separator := range []byte{'\t', ';', '|', ',', anySpace} {
		if t := readHead(text, separator); t.splits() {
			tables = append(tables, t)
		}
	}
	lines := readHead(text, noSeparator)
	if column = trim(column); column != "" {
		for _, t := range append(tables, lines) {
			if l, found, err := t.findHeading(column); found && (l.width > 1 || t.separator == noSeparator) {
				return l, err
			}
		}
	}
	if len(tables) == 0 {
		return lines.findUnnamed(column)
	}
	t := tables[0]
	position, _ := strconv.Atoi(column)
	if t.separator != ',' && t.separator != anySpace || position > 1 || !lines.isOneColumn(t) {
		return t.findUnnamed(column)
	}
	l, err := lines.findUnnamed(column)
	if err != nil || l.name != "" {
		return l, err
	}
	if first := lines.rows[t.firstData()]; t.looksLikePairs() {
		return l, errorAt(first.line, "%s could be one number or two columns; add a line of column names above it", quoted(first.cells[0]))
	}
	if t.separator == ',' {
		l.notes = append(l.notes, "each line was read as one number with a comma in it, and not as two columns")
	}
	return l, nil
}

// sameHeading ignores letter case, spacing, the # of a comment and how accents are composed.
func sameHeading(a, b string) bool {
	plain := func(heading string) string {
		return strings.Join(strings.Fields(norm.NFKC.String(strings.TrimLeft(heading, "#"))), " ")
	}
	return strings.EqualFold(plain(a), plain(b))
}

// findHeading looks for the last row before the numbers that has a cell named column.
func (t table) findHeading(column string) (l layout, found bool, err error) {
	position, notPosition := strconv.Atoi(column)
	first := t.firstData()
	for i, r := range t.rows {
		// A number can be a heading only in the first row that has one, beside a word.
		if notPosition == nil && i > 0 && position <= len(r.cells) && len(t.rows[i-1].cells) == len(r.cells) && !t.rows[i-1].comment {
			break // and not under a header
		}
		if found && !r.comment && isNumber(r.at(l.index)) || notPosition == nil && (i > first || !slices.ContainsFunc(r.cells, isWord)) {
			break
		}
		cells := r.cells
		if t.separator == anySpace && cells[0] == "#" {
			cells = cells[1:]
		}
		matches := indicesOf(cells, func(cell string) bool { return cell == column })
		if len(matches) == 0 {
			matches = indicesOf(cells, func(cell string) bool { return sameHeading(cell, column) })
		}
		if len(matches) == 0 {
			continue
		}
		if notPosition == nil && 1 <= position && position <= len(cells) && t.isLikeNext(i) {
			return layout{width: len(cells)}, true, errorAt(r.line, "%s could be a heading on this line, or the number of a column; give the columns names with letters", quoted(column))
		}
		isData := func(r row) bool { return isNumber(r.at(matches[0])) && !slices.ContainsFunc(r.cells, isWord) }
		if slices.ContainsFunc(t.rows[:i], isData) {
			return l, true, errorAt(r.line, "the heading %s has numbers above it; move the header to the top, or remove them", quoted(column))
		}
		l, found, err = layout{separator: t.separator, after: r.line, index: matches[0], width: len(cells), name: column}, true, nil
		l.hashed = !slices.ContainsFunc(t.rows[i+1:], row.hasNumber)
		if len(matches) > 1 {
			err = errorAt(r.line, "columns %d and %d are both named %s; rename one, or give its number", matches[0]+1, matches[1]+1, quoted(column))
		}
	}
	return l, found, err
}

// isLikeNext reports whether row i has its words where the next row has them.
func (t table) isLikeNext(i int) bool {
	alike := func(a, b string) bool { return isWord(a) == isWord(b) }
	return i+1 < len(t.rows) && slices.EqualFunc(t.rows[i].cells, t.rows[i+1].cells, alike)
}

func isWord(cell string) bool { return !isNumber(cell) && !isMissing(cell) }

func indicesOf(cells []string, match func(string) bool) []int {
	var indices []int
	for i, cell := range cells {
		if match(cell) {
			indices = append(indices, i)
		}
	}
	return indices
}

// isOneColumn reports whether these whole lines are better read as numbers such
// as 0,5 than as the rows of the table split.
func (t table) isOneColumn(split table) bool {
	first := t.firstData()
	if first < 0 || len(t.rows) != len(split.rows) {
		return false
	}
	data := split.firstData()
	if data != first {
		return false
	}
	width := len(split.rows[data].cells)
	hasHeader := data > 0 && split.separator == ',' && width > 1 && len(split.rows[data-1].cells) == width
	others := 0
	for _, r := range t.rows[first:] {
		if !r.comment && isWord(r.cells[0]) {
			others++
		}
	}
	return !hasHeader && 4*others < len(t.rows)-first
}

// looksLikePairs reports whether every row has two whole numbers, of which the
// first rises as a counter or a clock does, or a space between them.
func (t table) looksLikePairs() bool {
	previous := -1
	for _, r := range t.rows[t.firstData():] {
		first, err := strconv.Atoi(r.at(0))
		second := r.at(1)
		switch {
		case r.comment:
		case len(r.cells) < 2, len(second) > 1 && second[0] == '0' && isDigit(second[1]):
			return false
		case t.separator == ',' && (err != nil || first <= previous):
			return false
		}
		previous = first
	}
	return true
}

// firstData returns the index of the first row that has a number, or -1.
func (t table) firstData() int { return slices.IndexFunc(t.rows, row.hasNumber) }

// findUnnamed finds the layout when no heading matches: the column is a number,
// or the only one that holds numbers.
func (t table) findUnnamed(column string) (layout, error) {
	first := t.firstData()
	if first < 0 {
		if t.err != nil {
			return layout{}, t.err
		}
		return layout{}, t.noNumbers()
	}
	l := layout{separator: t.separator, width: len(t.rows[first].cells)}
	var header row
	for _, r := range t.rows[:first] {
		if slices.ContainsFunc(r.cells, isWord) {
			if l.after = r.line; !r.comment {
				header = r
			}
		}
	}
	l.width = max(l.width, len(header.cells))
	numeric := t.numericColumns(first, l.width)
	position, err := strconv.Atoi(column)
	switch {
	case err == nil && (position < 1 || position > l.width):
		return l, fmt.Errorf("there is no column %d; the columns are numbered from 1 to %d", position, l.width)
	case err == nil:
		l.index = position - 1
	case column != "" && header.line != 0:
		return l, errorAt(header.line, "there is no column %s; %s", quoted(column), offer(column, header.cells))
	case len(numeric) > 1 && header.line != 0:
		return l, errorAt(header.line, "several columns hold numbers, so name one as the second argument of Empirical; %s", offer("", header.cells))
	case len(numeric) > 1:
		return l, errorAt(t.rows[first].line, `several columns hold numbers and none has a name; add a line of names, or give the column's number, as in "%d"`, numeric[1]+1)
	default:
		if l.index = numeric[0]; column != "" {
			l.notes = append(l.notes, fmt.Sprintf("there is no header, so the only column of numbers was taken for %s", quoted(column)))
		}
	}
	for _, r := range t.rows[:first] {
		if cell := r.at(l.index); !r.comment && looksLikeSample(cell) || isSpreadsheetError(cell) {
			return l, notNumber(r.line, cell)
		}
	}
	if l.name = header.at(l.index); strings.ContainsAny(l.name, "0123456789") {
		l.notes = append(l.notes, fmt.Sprintf("%s on line %d was taken for a heading, and not a sample", quoted(l.name), header.line))
	}
	return l, nil
}

// numericColumns returns the columns that have a number in some row from first on.
func (t table) numericColumns(first, width int) []int {
	numeric := make([]bool, width)
	for _, r := range t.rows[first:] {
		for i, cell := range r.cells[:min(width, len(r.cells))] {
			numeric[i] = numeric[i] || !r.comment && isNumber(cell)
		}
	}
	var indices []int
	for i, holds := range numeric {
		if holds {
			indices = append(indices, i)
		}
	}
	return indices
}

// looksLikeSample reports whether a word is more likely a spoilt number than a heading.
func looksLikeSample(cell string) bool {
	switch strings.ToLower(strings.TrimLeft(cell, "+-")) {
	case "nan", "inf", "infinity":
		return true
	}
	const longestUnit = 3
	rest := strings.TrimLeft(cell, "+-<>~$€£.,")
	if rest == "" || !isDigit(rest[0]) || strings.Count(rest, "-")+strings.Count(rest, "/") == 2 { // that is a date
		return false
	}
	return len(strings.TrimLeft(rest, "0123456789.,: ")) <= longestUnit
}

func (t table) noNumbers() error {
	for _, r := range t.rows {
		if i := slices.IndexFunc(r.cells, looksLikeSample); i >= 0 && !r.comment {
			return notNumber(r.line, r.cells[i])
		}
	}
	return errNoSamples
}

var errNoSamples = errors.New("there are no samples in it; write one number a line, or a table with a header")

// offer suggests the nearest heading, or lists them.
func offer(column string, headings []string) string {
	if nearest := diag.Nearest(column, headings); column != "" && nearest != "" {
		return "did you mean " + quoted(nearest) + "?"
	}
	const most = 10
	var shown []string
	for _, heading := range headings[:min(len(headings), most)] {
		shown = append(shown, quoted(heading))
	}
	if len(headings) > most {
		shown = append(shown, "...")
	}
	return "the header has " + strings.Join(shown, ", ")
}
