package main

import (
	"fmt"
	"math"
	"strconv"
)

// A pair is what lstc took, and what it is set against.
type pair struct {
	ours, theirs float64
	unit         unit
}

type unit uint8

const (
	seconds unit = iota
	bytes
)

func (u unit) show(x float64) string {
	scale, name := 1.0, "s"
	switch {
	case u == bytes:
		scale, name = 1e6, "MB"
	case x < 1e-6:
		scale, name = 1e-9, "ns"
	case x < 1:
		scale, name = 1e-3, "ms"
	}
	return threeDigits(x/scale) + " " + name
}

func threeDigits(x float64) string {
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(max(x, 1))))), 64)
}

// A goal is to be some times faster than the other side, or to take at most some times as much.
type goal struct{ faster, atMost float64 }

func (g goal) String() string {
	if g.faster > 0 {
		return fmt.Sprintf("%g times faster", g.faster)
	}
	return fmt.Sprintf("at most %g", g.atMost)
}

// judge returns the last four cells of a row.
func (g goal) judge(p pair) string {
	ratio := p.ours / p.theirs
	met := ratio <= g.atMost
	if g.faster > 0 {
		ratio = 1 / ratio
		met = ratio >= g.faster
	}
	verdict := "missed"
	if met {
		verdict = "met"
	}
	return fmt.Sprintf("%s / %s | %s | %s | %s", p.unit.show(p.ours), p.unit.show(p.theirs), threeDigits(ratio), g, verdict)
}
