package typeset

import (
	"slices"
	"strings"
)

// A setter turns Math into rows. What would be wider than room in one piece, it
// writes in another form that can break.
type setter struct {
	room   float64
	inline bool // in a script or in running text, where nothing is stacked
}

func (s setter) small() setter { return setter{room: s.room, inline: true} }

func (s setter) set(m *Math, need level) row {
	for m.kind == alternate {
		m = m.args[1]
	}
	if s.level(m) < need {
		return s.bare(m).enclosed("(", ")")
	}
	return s.bare(m)
}

func (s setter) level(m *Math) level {
	switch {
	case m.kind == sum, m.kind == product, m.kind == integral:
		return multiplicative
	case m.kind == builtin && (m.text == "exp" || m.text == "diff"):
		return power
	}
	return m.level()
}

func (s setter) bare(m *Math) row {
	args := m.args
	switch m.kind {
	case symbol, index, tilde, hat, primed:
		return s.decorated(m)
	case number:
		return inPieces(m.text, 20, func(piece string) box { return box{tex: piece, width: digitWidth * float64(len(piece))} })
	case quoted:
		return inPieces(m.text, 8, func(piece string) box { return word(`\mathtt`, piece) })
	case phrase:
		return s.phrase(m)
	case remark:
		gap := raw(`\quad `, 10).breakable(atRelation, "")
		return slices.Concat(s.set(args[0], loosest), gap, s.phrase(Phrase(strings.TrimLeft(strings.TrimPrefix(m.text, "%s"), ", "), args[1])))
	case add:
		return s.terms(args)
	case neg:
		return append(raw("-", 7.8), s.set(args[0], multiplicative)...)
	case mul:
		return s.factors(args)
	case frac:
		return s.fraction(args[0], args[1])
	case pow:
		return s.power(args[0], args[1])
	case root:
		if x := s.set(args[0], loosest).whole(); x.width < s.room-10 {
			return row{{tex: `\sqrt{` + x.tex + "}", width: x.width + 11, height: max(x.height, bracketed)}}
		}
		return s.power(args[0], Frac(Int(1), Int(2)))
	case call:
		return append(s.set(args[0], atomic), s.items(args[1:]).enclosed("(", ")")...)
	case builtin:
		return s.function(m.text, args)
	case side:
		return append(raw("{"+relationTeX(m.text)+"}", 8), s.set(args[0], additive)...)
	case measure:
		return s.measure(m.text, args[0])
	case infix:
		return s.relation(m.text, args)
	case not:
		return append(raw(`\lnot`, 7), s.set(args[0], atomic)...)
	case tuple:
		return s.items(args).enclosed("(", ")")
	case list:
		if len(args) > 1 && !slices.ContainsFunc(args, func(r *Math) bool { return r.kind != list || len(r.args) != len(args[0].args) }) {
			return s.matrix(args)
		}
		return s.items(args).enclosed("(", ")")
	case matrix:
		return s.matrix(args)
	case cases:
		return s.cases(args)
	}
	return s.binder(m)
}

func (s setter) relation(operator string, sides []*Math) row {
	sign := box{tex: " " + relationTeX(operator) + " ", width: 13.4, cost: atRelation}
	if operator == "and" || operator == "or" {
		sign.width = 26
	}
	r := s.set(sides[0], operandLevel(operator))
	for _, side := range sides[1:] {
		r = slices.Concat(r, row{sign}, s.set(side, operandLevel(operator)))
	}
	return r
}

// inPieces lets a long run of characters break.
func inPieces(text string, length int, set func(string) box) row {
	runes := []rune(text)
	if len(runes) <= 2*length {
		return row{set(text)}
	}
	var r row
	for piece := range slices.Chunk(runes, length) {
		r = append(r, row{set(string(piece))}.breakable(anywhere, "")...)
	}
	return r
}

func relationTeX(operator string) string {
	switch operator {
	case "==":
		return "="
	case "!=":
		return `\ne`
	case "<=":
		return `\le`
	case ">=":
		return `\ge`
	case "~":
		return `\sim`
	case "|":
		return `\mid`
	case "and", "or":
		return `\text{ ` + operator + ` }`
	}
	return operator
}

func (s setter) phrase(m *Math) row {
	var r row
	words := func(text string) {
		for piece := range strings.SplitAfterSeq(text, " ") {
			if piece != "" {
				r = append(r, box{tex: `\text{` + Escape(piece) + "}", width: textWidth(piece), cost: atFactor})
			}
		}
	}
	pattern := m.text
	for _, a := range m.args {
		before, after, _ := strings.Cut(pattern, "%s")
		words(before)
		r, pattern = append(r, s.set(a, loosest)...), after
	}
	if words(pattern); r == nil {
		return raw("", 0)
	}
	r[0].cost = 0
	return r
}

func (s setter) terms(terms []*Math) row {
	r := s.set(terms[0], additive)
	for _, t := range terms[1:] {
		sign := " + "
		if t.kind == neg {
			sign = " - "
		}
		r = append(r, box{tex: sign, width: 12.3, cost: atTerm})
		r = append(r, s.set(unsigned(t), multiplicative)...)
	}
	return r
}

func (s setter) factors(factors []*Math) row {
	var r row
	for i, f := range factors {
		need := multiplicative
		if isLargeOperator(f) && i < len(factors)-1 || f.kind == frac && s.inline {
			need = power
		}
		next := s.set(f, need)
		switch {
		case i == 0:
		case startsWithDigit(f):
			r = append(r, box{tex: ` \cdot `, width: 7.3, cost: atFactor})
		case factors[i-1].kind == number || next[0].height > flat && f.kind == add && factors[i-1].kind == add:
			r = append(r, box{cost: anywhere, resume: `\times `})
		default:
			r = append(r, box{tex: `\,`, width: 1.7, cost: atFactor, resume: `\times `})
		}
		r = append(r, next...)
	}
	return r
}

func isLargeOperator(m *Math) bool {
	return m.kind == sum || m.kind == product || m.kind == integral || m.kind == mul && isLargeOperator(m.args[len(m.args)-1])
}

func startsWithDigit(m *Math) bool {
	return m.kind == number || (m.kind == pow || m.kind == mul || m.kind == frac) && startsWithDigit(m.args[0])
}

func (s setter) fraction(top, bottom *Math) row {
	if s.inline {
		need := multiplicative
		if isLargeOperator(top) {
			need = power
		}
		return slices.Concat(s.set(top, need), raw("/", 5).breakable(atFactor, ""), s.set(bottom, power))
	}
	over, under := s.stacked(top), s.stacked(bottom)
	stack := func(over box) row {
		return row{{tex: `\frac{` + over.tex + "}{" + under.tex + "}", width: max(over.width, under.width) + 2.5, height: tall}}
	}
	times := box{tex: `\,`, width: 1.7, cost: atFactor, resume: `\times `}
	switch {
	case under.width > s.room:
		return slices.Concat(s.set(top, power), row{times}, s.power(bottom, Int(-1)))
	case over.width > s.room || hasKind(top, cases) || top.size > 12 && hasKind(top, frac):
		factors := factorsOf(top)
		short := slices.IndexFunc(factors, func(f *Math) bool { return rank(f) > 3 })
		if lead := s.stacked(Mul(factors[:max(short, 0)]...)); short > 0 && lead.width < s.room/2 {
			return slices.Concat(stack(lead), row{times}, s.set(Mul(factors[short:]...), multiplicative))
		}
		return slices.Concat(stack(box{tex: "1"}), row{times}, s.set(top, multiplicative))
	}
	return stack(over)
}

// stacked sets one half of a fraction.
func (s setter) stacked(m *Math) box { return s.small().set(m, loosest).whole() }

func hasKind(m *Math, k kind) bool {
	return m.kind == k || slices.ContainsFunc(m.args, func(a *Math) bool { return hasKind(a, k) })
}

func (s setter) power(base, exponent *Math) row {
	r := s.set(base, atomic)
	if isPrimed := base.kind == primed || strings.ContainsAny(base.tex, "^'"); isPrimed {
		r = row{r.whole()}
		r[0].tex = "{" + r[0].tex + "}"
	}
	script := s.small().set(exponent, loosest).whole()
	if script.width*scriptScale > s.room {
		return s.function("pow", []*Math{base, exponent})
	}
	return append(r, box{tex: "^{" + script.tex + "}", width: script.width*scriptScale + 0.5})
}

func (s setter) items(items []*Math) row {
	r := raw("", 0)
	for i, item := range items {
		next := s.set(item, loosest)
		if i > 0 {
			r = append(r, box{tex: ", ", width: 4.5})
			next = next.breakable(atComma, "")
		}
		r = append(r, next...)
	}
	return r
}

// decorated sets a name with its accent, primes and subscripts.
func (s setter) decorated(m *Math) row {
	var accent, marks string
	var indices []*Math
	for ; m.kind == index || m.kind == tilde || m.kind == hat || m.kind == primed; m = m.args[0] {
		switch m.kind {
		case index:
			indices = slices.Concat(m.args[1:], indices)
		case tilde:
			accent = `\widetilde`
		case hat:
			accent = `\widehat`
		default:
			marks = m.text
		}
	}
	base, script := s.letter(m, accent)
	if len(indices) > 0 {
		if script != nil {
			script = append(script, box{tex: ",", width: 3})
		}
		script = append(script, s.small().items(indices)...)
	}
	if len(marks) > 3 {
		base = append(base, box{tex: "^{(" + Int(len(marks)).text + ")}", width: 14})
	} else if marks != "" {
		base = append(base, box{tex: marks, width: 2.8 * float64(len(marks))})
	}
	if script != nil {
		base = append(base, box{tex: "_{" + script.tex() + "}", width: script.width()*scriptScale + 0.5})
	}
	return base
}

// letter returns what carries the scripts, and any subscript that its name gives it.
func (s setter) letter(m *Math, accent string) (base, script row) {
	const longestName = 30
	switch {
	case m.kind != symbol && accent != "":
		return append(raw(`\mathcal{L}`, 7), s.set(m, loosest).enclosed(`\{`, `\}`)...), nil
	case m.kind != symbol:
		return s.set(m, atomic), nil
	case m.tex != "":
		stem, sub, _ := strings.Cut(m.tex, "_")
		if len(stem) == 0 || len(sub) != 1 || strings.ContainsAny(stem, "{^'") {
			stem, sub = m.tex, ""
		}
		if strings.ContainsAny(stem, "_^'") {
			stem = "{" + stem + "}"
		}
		if base = raw(stem, symbolWidth(stem)); sub != "" {
			script = raw(sub, 7)
		}
	case textWidth(m.text) > longestName*digitWidth:
		return inPieces(m.text, 2, func(piece string) box { return word(`\mathit`, piece) }), nil
	default:
		name, sub := nameTeX(m.text)
		if base = (row{name}); sub.tex != "" {
			script = row{sub}
		}
	}
	if accent != "" {
		base[0].tex = accent + "{" + base[0].tex + "}"
	}
	return base, script
}

// symbolWidth counts each letter and each command that takes no argument.
func symbolWidth(tex string) float64 {
	width := 0.0
	for i := 0; i < len(tex); i++ {
		switch c := tex[i]; {
		case c == '\\':
			for i+1 < len(tex) && isLetter(tex[i+1]) {
				i++
			}
			if i+1 == len(tex) || tex[i+1] != '{' {
				width += 8
			}
		case !strings.ContainsRune("{}_^ ", rune(c)):
			width += textWidth(string(c)) + 0.5
		}
	}
	return width
}
