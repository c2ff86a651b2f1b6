package typeset

import (
	"slices"
	"strings"
)

// This file holds the field's notation for what is not arithmetic.

func (s setter) measure(name string, x *Math) row {
	head := raw(`\mathbb{`+name+"}", 6.7)
	if name == "Var" {
		head = raw(`\operatorname{Var}`, 16)
	}
	if x.kind == drawn {
		law := s.small().set(Infix(x.args[0], "~", x.args[1]), loosest).whole()
		if law.width > s.room/2 {
			return append(head, s.set(Phrase("%s for %s", x.args[2], Infix(x.args[0], "~", x.args[1])), loosest).enclosed("[", "]")...)
		}
		head, x = append(head, box{tex: "_{" + law.tex + "}", width: law.width * scriptScale}), x.args[2]
	} else if x.kind == frac {
		s = s.small()
	}
	return append(head, s.set(x, loosest).enclosed("[", "]")...)
}

func (s setter) function(name string, args []*Math) row {
	const widestExponent = 60
	switch name {
	case "abs":
		return s.items(args).enclosed(`\lvert`, `\rvert`)
	case "floor":
		return s.items(args).enclosed(`\lfloor`, `\rfloor`)
	case "gamma":
		return append(raw(`\Gamma`, 6.5), s.items(args).enclosed("(", ")")...)
	case "excess":
		return append(s.set(args[0], atomic).braced(), box{tex: `_{\mathrm{e}}`, width: 4.5})
	case "diff":
		by := s.stacked(args[1])
		operator := box{tex: `\frac{\partial}{\partial ` + by.tex + "}", width: by.width + 9, height: tall}
		return append(row{operator}, s.set(args[0], power)...)
	case "exp":
		if s.stacked(args[0]).width < widestExponent {
			return s.power(Name("e"), args[0])
		}
	}
	operator := word(`\mathrm`, name)
	operator.tex = strings.Replace(operator.tex, `\mathrm`, `\operatorname`, 1)
	operator.width += 2
	if len(args) == 0 {
		return row{operator}
	}
	return append(row{operator}, s.items(args).enclosed("(", ")")...)
}

// braced lets another subscript follow r.
func (r row) braced() row {
	if strings.HasPrefix(r[len(r)-1].tex, "_") {
		return r.enclosed("(", ")")
	}
	return r
}

func (s setter) binder(m *Math) row {
	script := func(m *Math) box { return s.small().set(m, loosest).whole() }
	if m.kind == drawn {
		return s.measure("E", m)
	}
	variable, from, low, high, body := m.args[0], script(Equation(m.args[0], m.args[1])), script(m.args[1]), script(m.args[2]), m.args[3]
	limits := func(low box) string { return "_{" + low.tex + "}^{" + high.tex + "} " }
	switch m.kind {
	case each:
		return append(s.set(body, loosest).enclosed("(", ")"), box{tex: limits(from), width: max(from.width, high.width) * scriptScale})
	case integral:
		sign := box{tex: `\int` + limits(low), width: 13 + max(low.width, high.width)*scriptScale, height: s.largeHeight()}
		return slices.Concat(row{sign}, s.set(body, multiplicative).nested(), raw(`\,\mathrm{d}`, 7.3), s.set(variable, atomic))
	}
	sign := box{tex: `\sum` + limits(from), width: max(from.width, high.width) * scriptScale, height: s.largeHeight()}
	if m.kind == product {
		sign.tex = `\prod` + limits(from)
	}
	if sign.width = max(sign.width, 14.5) + 3.4; s.inline {
		sign.width += 8 // the limits stand beside the sign
	}
	return append(row{sign}, s.set(body, multiplicative).nested()...)
}

func (s setter) largeHeight() height {
	if s.inline {
		return bracketed
	}
	return tall
}

func (s setter) cases(args []*Math) row {
	var rows []string
	var valueWidth, conditionWidth float64
	var running []*Math
	for pair := range slices.Chunk(args, 2) {
		value, condition := pair[len(pair)-1], Words("otherwise")
		if len(pair) == 2 {
			condition = Phrase("if %s", pair[0])
		}
		running = append(running, Phrase("%s %s", value, condition))
		v, c := s.set(value, loosest).whole(), s.stacked(condition)
		if v.height == tall {
			v.tex = `\displaystyle ` + v.tex
		}
		rows = append(rows, "{"+v.tex+"} & "+c.tex)
		valueWidth, conditionWidth = max(valueWidth, v.width), max(conditionWidth, c.width)
	}
	width := valueWidth + conditionWidth + 22
	if s.inline || width > s.room || len(rows) > mostRows {
		return s.items(running).enclosed(`\{`, `\}`)
	}
	return row{{tex: `\begin{cases} ` + strings.Join(rows, ` \\[1ex] `) + ` \end{cases}`, width: width, height: tall}}
}

// mostRows is how many rows of cases or of a matrix still fit a page, and
// mostColumns is the limit of amsmath.
const mostRows, mostColumns = 20, 10

func (s setter) matrix(rows []*Math) row {
	var widths []float64
	var lines []string
	for _, r := range rows {
		var cells []string
		for j, entry := range r.args {
			cell := s.stacked(entry)
			if j == len(widths) {
				widths = append(widths, 0)
			}
			cells, widths[j] = append(cells, "{"+cell.tex+"}"), max(widths[j], cell.width)
		}
		lines = append(lines, strings.Join(cells, " & "))
	}
	width := 10.0
	for _, w := range widths {
		width += w + 10
	}
	if width > s.room || len(widths) > mostColumns || len(rows) > mostRows {
		return s.small().items(rows).enclosed("(", ")")
	}
	return row{{tex: `\begin{pmatrix} ` + strings.Join(lines, ` \\ `) + ` \end{pmatrix}`, width: width, height: tall}}
}
