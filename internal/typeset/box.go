package typeset

import (
	"slices"
	"strings"
)

// Widths are in points of a 10-point font.
const (
	digitWidth  = 5.0
	scriptScale = 0.8
)

// A height says how large the brackets around something must be.
type height uint8

const (
	flat      height = iota
	bracketed        // it holds brackets or accents of its own
	tall             // it holds a fraction or a large operator
)

// A box is LaTeX that stays on one line.
type box struct {
	tex    string
	width  float64
	height height

	cost   int    // of breaking the line before the box; 0 where it may not break
	resume string // what a line that starts with the box opens with
}

// The costs of a break. Each level of brackets adds nestingCost or more.
const (
	atRelation = 1
	atTerm     = 2
	atComma    = 3
	atFactor   = 9
	anywhere   = 60

	nestingCost = 6
)

// A row is a formula with the places at which it may break. Its brackets have
// fixed sizes, so that a line may end inside them.
type row []box

func raw(tex string, width float64) row { return row{{tex: tex, width: width}} }

func (r row) width() float64 {
	width := 0.0
	for _, b := range r {
		width += b.width
	}
	return width
}

func (r row) height() height {
	h := flat
	for _, b := range r {
		h = max(h, b.height)
	}
	return h
}

func (r row) tex() string {
	var out strings.Builder
	for i, b := range r {
		if i > 0 && endsInCommand(r[i-1].tex) && b.tex != "" && isLetter(b.tex[0]) {
			out.WriteByte(' ')
		}
		out.WriteString(b.tex)
	}
	return out.String()
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func endsInCommand(tex string) bool {
	stem := strings.TrimRightFunc(tex, func(r rune) bool { return r < 128 && isLetter(byte(r)) })
	return stem != tex && strings.HasSuffix(stem, `\`)
}

// whole joins a row into one box.
func (r row) whole() box { return box{tex: r.tex(), width: r.width(), height: r.height()} }

// breakable allows a break before r.
func (r row) breakable(cost int, resume string) row {
	r[0].cost, r[0].resume = cost, resume
	return r
}

// nested makes the breaks inside r dearer than those around it.
// A short part is read at a glance, so a break in it costs the most.
func (r row) nested() row {
	const glance = 2400 // the cost of a break, times the width of the part
	extra := max(nestingCost, min(int(glance/(r.width()+1)), anywhere/2))
	for i := range r {
		if r[i].cost > 0 {
			r[i].cost += extra
		}
	}
	return r
}

func (r row) enclosed(open, close string) row {
	h := r.height()
	size := [...]string{flat: "", bracketed: `\big`, tall: `\bigg`}[h]
	width := [...]float64{flat: 4, bracketed: 4.8, tall: 7.4}[h]
	if size != "" {
		open, close = size+"l"+open, size+"r"+close
	}
	h = max(h, bracketed)
	return slices.Concat(row{{tex: open, width: width, height: h}}, r.nested(), row{{tex: close, width: width, height: h}})
}

// lines breaks r into lines no wider than width, at the least total cost.
func (r row) lines(width float64) []row {
	const perLine, overfull, indent = 4, 10_000, 22
	starts := []int{0}
	for i := 1; i < len(r); i++ {
		if r[i].cost > 0 {
			starts = append(starts, i)
		}
	}
	starts = append(starts, len(r))
	last := len(starts) - 1
	best, next := make([]float64, last+1), make([]int, last+1)
	for i := last - 1; i >= 0; i-- {
		used := 0.0
		if i > 0 {
			used = indent
		}
		for j := i + 1; j <= last; j++ {
			if used += r[starts[j-1]:starts[j]].width(); used > width && j > i+1 {
				break
			}
			slack := 1 - used/width
			cost := best[j] + perLine + slack*slack
			if used > width {
				cost += overfull
			}
			if j < last {
				cost += float64(r[starts[j]].cost)
			}
			if j == i+1 || cost <= best[i] {
				best[i], next[i] = cost, j
			}
		}
	}
	var lines []row
	for i := 0; i < last; i = next[i] {
		lines = append(lines, r[starts[i]:starts[next[i]]])
	}
	return lines
}
