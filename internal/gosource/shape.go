package gosource

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/limit"
)

// mostElements bounds an array, which has room for a family's absent members too.
const mostElements = 10 * limit.Members

// A shape is the array that holds a family.
type shape struct {
	members    [][]int
	dimensions []dimension
}

// A dimension is an array whose first element has the index first, or a struct
// with a field for each named class.
type dimension struct {
	first, size int
	fields      []string
}

func (g *generator) shapeOf(name string, indices []ast.Index, pos diag.Pos) shape {
	members, err := g.expanded.Members(indices)
	check(err)
	s, elements := shape{members: members}, 1
	for i, index := range indices {
		d := dimension{first: 1}
		if len(members) > 0 {
			byIndex := func(a, b []int) int { return a[i] - b[i] }
			low, high := slices.MinFunc(members, byIndex)[i], slices.MaxFunc(members, byIndex)[i]
			if low < 1 || high > limit.Members {
				d.first = low
			}
			d.size = high - d.first + 1
		}
		fields := newNamer(nil)
		for _, class := range index.Names {
			d.fields = append(d.fields, fields.fresh(exported(class)))
		}
		if elements *= d.size; elements > mostElements {
			check(diag.Errorf(pos, "%s needs an array of more than %d elements, which is the limit", name, mostElements).
				WithHint("Start its indices at 1, and leave fewer members absent."))
		}
		s.dimensions = append(s.dimensions, d)
	}
	return s
}

// goType returns the type that holds a member of type element for each index.
func (s shape) goType(element string) string {
	for _, d := range slices.Backward(s.dimensions) {
		if d.fields != nil {
			element = "struct{ " + strings.Join(d.fields, ", ") + " " + element + " }"
		} else {
			element = fmt.Sprintf("[%d]%s", d.size, element)
		}
	}
	return element
}

// literal returns the members whose indices start with prefix, from their values
// by the text of their indices.
func (s shape) literal(values map[string]string, absent string, prefix []int) string {
	if len(prefix) == len(s.dimensions) {
		return cmp.Or(values[fmt.Sprint(prefix)], absent)
	}
	d := s.dimensions[len(prefix)]
	items := make([]string, d.size)
	for i := range items {
		items[i] = s.literal(values, absent, append(slices.Clip(prefix), d.first+i))
	}
	return "{" + listed(items) + "}"
}

func (s shape) hasFields() bool {
	return slices.ContainsFunc(s.dimensions, func(d dimension) bool { return d.fields != nil })
}

// note says where members are, if that is not the rule for all families.
func (s shape) note() string {
	for _, d := range s.dimensions {
		if d.first != 1 {
			return fmt.Sprintf("Index %d is at position 0.", d.first)
		}
	}
	return ""
}

// element returns the selectors of one member, such as "[k-1]" or ".Robot".
func (f *function) element(s shape, indices []*ast.Expr) string {
	var path strings.Builder
	for i, d := range s.dimensions {
		position := f.pool.Add(indices[i], f.pool.Int(-d.first))
		if len(position.Free()) > 0 {
			path.WriteString("[" + f.text(position, integer) + "]")
			continue
		}
		switch at := f.constantInt(position); {
		case at < 0 || at >= d.size:
			// Only a branch that is never taken can name it, but Go refuses a constant index out of range.
			fmt.Fprintf(&path, "[%s]", f.define("absent", fmt.Sprint(at)))
		case d.fields != nil:
			path.WriteString("." + d.fields[at])
		case f.arrays != nil:
			path.WriteString("[" + f.size(at) + "]")
		default:
			fmt.Fprintf(&path, "[%d]", at)
		}
	}
	return path.String()
}

// literals returns the indices of a member as expressions.
func (g *generator) literals(member []int) []*ast.Expr {
	indices := make([]*ast.Expr, len(member))
	for i, index := range member {
		indices[i] = g.pool.Int(index)
	}
	return indices
}

func variables(indices []ast.Index) []*ast.Expr {
	vars := make([]*ast.Expr, len(indices))
	for i, index := range indices {
		vars[i] = index.Var
	}
	return vars
}

// at returns e for one member of a family.
func (g *generator) at(e *ast.Expr, indices []ast.Index, member []*ast.Expr) *ast.Expr {
	values := make(map[*ast.Expr]*ast.Expr, len(indices))
	for i, index := range indices {
		values[index.Var] = member[i]
	}
	return g.pool.Substitute(e, values)
}

// eachMember writes body for every member of a family, in loops where it can.
func (f *function) eachMember(s shape, indices []ast.Index, body func(member []*ast.Expr)) {
	if s.hasFields() || len(s.members) < 2 || !f.hasIntRanges(indices) {
		for _, member := range s.members {
			body(f.literals(member))
		}
		return
	}
	f.loops(indices, func() { body(variables(indices)) })
}

func (f *function) hasIntRanges(indices []ast.Index) (ok bool) {
	f.inner(func() {
		ok = !slices.ContainsFunc(indices, func(index ast.Index) bool {
			defer f.bind(index.Var, integer)
			return !f.isInt(index.Low) || !f.isInt(index.High)
		})
	})
	return ok
}

func (f *function) loops(indices []ast.Index, body func()) {
	if len(indices) == 0 {
		body()
		return
	}
	f.loop(indices[0].Var, indices[0].Low, indices[0].High, func() { f.loops(indices[1:], body) })
}
