package samples

import (
	"regexp"
	"strings"
	"sync"

	"golang.org/x/text/width"
)

// A numeral is the text of a number, and what that shows of the file's notation.
type numeral struct {
	text string // in Go's notation
	// decimal and grouping are the marks that it uses, '.' or ',', or 0.
	decimal, grouping byte
	// doubtful says that the decimal mark could group thousands instead, as in 1,234.
	doubtful bool
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func skipDigits(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func skipSign(text string, i int) int {
	if i < len(text) && (text[i] == '+' || text[i] == '-') {
		i++
	}
	return i
}

// readNumeral reads a decimal number with either decimal mark, and with or
// without an exponent or groups of thousands.
func readNumeral(cell string) (numeral, bool) {
	if n, ok := readPlain(cell); ok {
		return n, true
	}
	cell = width.Fold.String(cell) // East Asian keyboards type wide digits
	if cell == "" || !isDigit(cell[len(cell)-1]) {
		return numeral{}, false
	}
	// Spreadsheets mark text with an apostrophe, and typesetters have their own minus.
	cell = strings.TrimPrefix(cell, "'")
	cell = strings.ReplaceAll(strings.ReplaceAll(cell, "−", "-"), "–", "-")
	if n, ok := readPlain(cell); ok {
		return n, true
	}
	return readGrouped(cell)
}

func readPlain(cell string) (n numeral, ok bool) {
	start := skipSign(cell, 0)
	mark := skipDigits(cell, start)
	end, digits := mark, mark-start
	if mark < len(cell) && (cell[mark] == '.' || cell[mark] == ',') {
		n.decimal, end = cell[mark], skipDigits(cell, mark+1)
		n.doubtful = 1 <= digits && digits <= 3 && cell[start] != '0' && end == mark+4 && end == len(cell)
		digits += end - mark - 1
	}
	if end < len(cell) && (cell[end] == 'e' || cell[end] == 'E') {
		exponent := skipSign(cell, end+1)
		if end = skipDigits(cell, exponent); end == exponent {
			return n, false
		}
	}
	if digits == 0 || end < len(cell) {
		return n, false
	}
	if n.text = cell; n.decimal == ',' {
		n.text = cell[:mark] + "." + cell[mark+1:]
	}
	return n, true
}

var grouped = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[+-]?[1-9][0-9]{0,2}([.,'’ \x{a0}\x{202f}\x{2009}])[0-9]{3}`)
})

func readGrouped(cell string) (numeral, bool) {
	if first := skipSign(cell, 0); first == len(cell) || !isDigit(cell[first]) {
		return numeral{}, false
	}
	match := grouped().FindStringSubmatch(cell)
	if match == nil {
		return numeral{}, false
	}
	separator, rest := match[1], cell[len(match[0]):]
	for strings.HasPrefix(rest, separator) && skipDigits(rest, len(separator)) == len(separator)+3 {
		rest = rest[len(separator)+3:]
	}
	if rest != "" && (isDigit(rest[0]) || strings.Contains(rest, separator)) {
		return numeral{}, false
	}
	n, ok := readPlain(strings.ReplaceAll(cell, separator, ""))
	if n.doubtful = false; separator == "." || separator == "," {
		n.grouping = separator[0]
	}
	return n, ok
}

func isNumber(cell string) bool {
	_, ok := readNumeral(cell)
	return ok
}

// isMissing reports whether the cell is empty, or says that it has no value.
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "null", "none", "-", "–", "—":
		return true
	}
	return false
}

// isSpreadsheetError reports whether the cell is like #DIV/0! or #NAME?.
func isSpreadsheetError(cell string) bool {
	return strings.HasPrefix(cell, "#") && strings.ContainsAny(cell, "!?") && !strings.Contains(cell, " ") && cell == strings.ToUpper(cell)
}

// A sighting is the first cell of its kind.
type sighting struct {
	line int
	cell string
}

// A notation gathers what the cells of a column show about its marks.
// Each array has the point at 0 and the comma at 1.
type notation struct {
	decimal, grouping, doubtful [2]sighting
	unmarked                    bool // some number has neither mark
}

func markIndex(mark byte) int { return strings.IndexByte(".,", mark) }

func (t *notation) see(n numeral, line int, cell string) {
	note := func(first *[2]sighting, mark byte) {
		if i := markIndex(mark); first[i].line == 0 {
			first[i] = sighting{line, cell}
		}
	}
	switch {
	case n.doubtful:
		note(&t.doubtful, n.decimal)
	case n.decimal != 0:
		note(&t.decimal, n.decimal)
	case n.grouping == 0:
		t.unmarked = true
	}
	if n.grouping != 0 {
		note(&t.grouping, n.grouping)
	}
}

// settle reports, for each mark, whether it groups thousands in the doubtful cells.
func (t *notation) settle(separator byte) (groups [2]bool, err error) {
	for mark := range groups {
		other := 1 - mark
		for _, clash := range []sighting{t.decimal[other], t.grouping[mark]} {
			if first := t.decimal[mark]; first.line != 0 && clash.line != 0 {
				if first.line > clash.line {
					first, clash = clash, first
				}
				return groups, errorAt(clash.line, "%s and %s on line %d have different decimal marks; use one throughout",
					quoted(clash.cell), quoted(first.cell), first.line)
			}
		}
	}
	if point, comma := t.grouping[0], t.grouping[1]; point.line != 0 && comma.line != 0 {
		return groups, errorAt(point.line, "%s and %s on line %d mark thousands differently; write the numbers without such marks",
			quoted(point.cell), quoted(comma.cell), comma.line)
	}
	for mark, doubt := range t.doubtful {
		other := 1 - mark
		groups[mark] = t.grouping[mark].line != 0
		proven := groups[mark] || t.decimal[mark].line != 0 || t.grouping[other].line != 0
		// With nothing against it, a point is a decimal mark. Semicolons come with
		// decimal commas, but also with whole numbers in thousands.
		usual := mark == 0 && separator != ';' || separator == ';' && !t.unmarked
		contested := t.decimal[other].line != 0 || t.doubtful[other].line != 0
		if doubt.line != 0 && !proven && (contested || !usual) {
			digits := strings.TrimLeft(doubt.cell, "'+")
			return groups, errorAt(doubt.line, "%s could mean %s or %s; write it as %[2]s or %[3]s0", quoted(doubt.cell),
				strings.NewReplacer(".", "", ",", "").Replace(digits), strings.ReplaceAll(digits, ",", "."))
		}
	}
	return groups, nil
}
