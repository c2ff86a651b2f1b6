package typeset

import (
	"math/big"
	"strconv"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/memo"
	"github.com/lst-compiler/lstc/internal/op"
)

// A Bulk writes arithmetic as text straight from its nodes, in the order in
// which they stand. It is for output too large to be read, where making and
// sorting a Math tree would take several times as long as deriving it.
type Bulk struct {
	Layout *Layout
	Named  func(*ast.Expr) bool // whether the layout has a name for a node

	texts     memo.Table[string] // of what is not arithmetic, as a base
	out       []byte
	lineStart int
}

// Append appends e itself, and not its name, over as many lines as it needs.
func (b *Bulk) Append(out []byte, e *ast.Expr) []byte {
	b.out, b.lineStart = out, len(out)
	switch {
	case e.Op() == op.Add:
		b.sum(e.Args())
	case e.Op() == op.Mul:
		b.sum([]*ast.Expr{e})
	default:
		b.out = AppendText(b.out, b.Layout.Bare(e))
	}
	return b.out
}

func (b *Bulk) put(text string) { b.out = append(b.out, text...) }

func (b *Bulk) sum(terms []*ast.Expr) {
	for i, t := range terms {
		factors := terms[i : i+1]
		if t.Op() == op.Mul && (len(terms) == 1 || !b.Named(t)) {
			factors = t.Args()
		}
		number := factors[0].Rat()
		if number != nil {
			factors = factors[1:]
		}
		switch negative := number != nil && number.Sign() < 0; {
		case i == 0 && negative:
			b.put("-")
		case negative:
			b.operator(" -")
		case i > 0:
			b.operator(" +")
		}
		b.product(number, factors)
	}
}

func (b *Bulk) operator(text string) {
	if b.put(text); len(b.out)-b.lineStart > textWidthInBytes {
		b.lineStart = len(b.out)
		b.put(continuation)
	}
	b.put(" ")
}

// product leaves out the sign.
func (b *Bulk) product(number *big.Rat, factors []*ast.Expr) {
	separator := ""
	if number != nil && number.Num().BitLen() > 1 {
		b.digits(number.Num())
		separator = " * "
	}
	for _, f := range factors {
		if base, exponent := b.power(f); exponent > 0 {
			b.put(separator)
			b.factor(base, exponent)
			separator = " * "
		}
	}
	if separator == "" {
		b.put("1")
	}
	if number != nil && !number.IsInt() {
		b.put(" / ")
		b.digits(number.Denom())
	}
	for _, f := range factors {
		if base, exponent := b.power(f); exponent < 0 {
			b.put(" / ")
			b.factor(base, -exponent)
		}
	}
}

func (b *Bulk) digits(n *big.Int) {
	if n.IsInt64() && n.BitLen() < 63 {
		b.out = strconv.AppendInt(b.out, max(n.Int64(), -n.Int64()), 10)
	} else {
		b.out = new(big.Int).Abs(n).Append(b.out, 10)
	}
}

func (b *Bulk) power(e *ast.Expr) (base *ast.Expr, exponent int) {
	if e.Op() == op.Pow {
		if n, ok := e.Args()[1].Int(); ok {
			return e.Args()[0], n
		}
	}
	return e, 1
}

func (b *Bulk) factor(base *ast.Expr, exponent int) {
	switch text := b.texts.Get(base); {
	case text != "":
		b.put(text)
	case base.Op() == op.Add && !b.Named(base):
		b.put("(")
		b.sum(base.Args())
		b.put(")")
	default:
		w := writer{out: b.out}
		w.write(b.Layout.Expr(base), atomic)
		b.texts.Set(base, string(w.out[len(b.out):]))
		b.out = w.out
	}
	if exponent > 1 {
		b.out = strconv.AppendInt(append(b.out, '^'), int64(exponent), 10)
	}
}
