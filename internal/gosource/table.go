package gosource

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/rt/careful"
)

// A table holds formulas that are too large to write out, as data. The Go
// compiler reads data quickly, and slows sharply on long functions.
type table struct {
	*function
	slots        map[*ast.Expr]int
	size         int
	instructions []string
	flushed      int // how many instructions the statements have run
	statements   []string
}

// statementsInPart is the length of each function that runs a table.
const statementsInPart = 100

// tableSource writes the method solve for a program with no loops.
func (g *generator) tableSource(pr *program) string {
	t := &table{function: g.newFunction(carefully), slots: map[*ast.Expr]int{}}
	t.count(pr.formulas()...)
	var parts, calls strings.Builder
	for stage, steps := range pr {
		if stage == resultStage {
			calls.WriteString(t.inner(t.endOfChecks))
		}
		for _, s := range steps {
			t.fill(s.formulas...)
		}
		t.flush()
		for _, s := range steps {
			t.statement(func() { t.step(s) })
		}
		for statements := range slices.Chunk(t.statements, statementsInPart) {
			name := g.members.fresh("solvePart")
			fmt.Fprintf(&calls, "if err := m.%s(v, r); err != nil {\nreturn err\n}\n", name)
			fmt.Fprintf(&parts, "func (m *model) %s(v []careful.Number, r *Results) error {\n%sreturn nil\n}\n\n", name, strings.Join(statements, ""))
		}
		t.statements = nil
	}
	return fmt.Sprintf(`%sfunc (m *model) solve(r *Results) error {
	v := make([]careful.Number, %d)
	%sreturn m.Err()
}

%s// instructions holds the arithmetic of the formulas, for [careful.Run].
var instructions = []int32{%s}
`, solveDoc, t.size, &calls, &parts, listed(t.instructions))
}

func (t *table) statement(write func()) {
	text := t.inner(write)
	if strings.Contains(text, ":=") || strings.Contains(text, "var ") {
		text = "{\n" + text + "}\n" // its names are its own
	}
	t.statements = append(t.statements, text)
}

// flush runs the instructions that have not been run.
func (t *table) flush() {
	if t.flushed < len(t.instructions) {
		t.statements = append(t.statements, fmt.Sprintf("careful.Run(v, instructions[%d:%d])\n", t.flushed, len(t.instructions)))
		t.flushed = len(t.instructions)
	}
}

// fill gives a slot to each largest number within some expressions, and reports whether there is any.
func (t *table) fill(list ...*ast.Expr) (found bool) {
	for _, e := range list {
		switch {
		case len(e.Free()) == 0 && (isArithmetic(e) || e.Op() == opLabelled):
			t.slot(e)
			found = true
		case e.Op() != op.Diff: // what it holds is computed for other values
			found = t.fill(e.Args()...) || found
		}
	}
	return found
}

func (t *table) slot(e *ast.Expr) int {
	at, done := t.slots[e]
	if !done {
		at = t.compute(e)
		t.slots[e] = at
		if !isAtom(e) {
			t.block.values[typed{e, number}] = operand("v[" + strconv.Itoa(at) + "]")
		}
	}
	return at
}

func (t *table) compute(e *ast.Expr) int {
	switch e.Op() {
	case opLabelled:
		at := t.slot(e.Args()[0])
		if isMoment(t.labels[e.N()]) {
			return t.instruction(careful.MarkMoment, at, at)
		}
		return at
	case op.Add:
		added, subtracted := t.terms(e)
		return t.fold(careful.Add, careful.Subtract, added, subtracted, 0)
	case op.Mul, op.Pow:
		if above, below := t.factors(e); e.Op() == op.Mul || len(below) > 0 {
			return t.fold(careful.Multiply, careful.Divide, above, below, 1)
		}
		if halves := t.halves(e); halves != nil {
			return t.fold(careful.Multiply, careful.Divide, halves, nil, 1)
		}
	}
	if e.Op() != op.Diff && t.fill(t.operands(e)...) {
		t.flush()
	}
	at := t.size
	t.size++
	t.statement(func() { t.line("v[%d] = %s", at, t.translate(e, number, "").text) })
	return at
}

func (t *table) fold(join, inverse careful.Operation, kept, removed []*ast.Expr, identity int) int {
	if len(kept) == 0 {
		kept = []*ast.Expr{t.pool.Int(identity)}
	}
	at := t.slot(kept[0])
	for _, e := range kept[1:] {
		at = t.instruction(join, at, t.slot(e))
	}
	for _, e := range removed {
		at = t.instruction(inverse, at, t.slot(e))
	}
	return at
}

func (t *table) instruction(operation careful.Operation, a, b int) int {
	t.instructions = append(t.instructions, strconv.Itoa(int(operation)), strconv.Itoa(t.size), strconv.Itoa(a), strconv.Itoa(b))
	t.size++
	return t.size - 1
}
