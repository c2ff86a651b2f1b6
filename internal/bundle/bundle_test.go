package bundle

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const shapes = `package shape

import (
	"math"
	"strings"
)

// A Shape has an area.
type Shape interface{ Area() float64 }

// A Circle is round.
type Circle struct{ Radius float64 }

func (c Circle) Area() float64 { return math.Pi * square(c.Radius) }

func (c Circle) Shout() string { return strings.ToUpper("circle") }

// TotalArea adds areas.
func TotalArea(shapes ...Shape) (total float64) {
	for _, s := range shapes {
		total += s.Area()
	}
	return total
}

func square(x float64) float64 { return x * x }

func Unused() {}

func New() Circle { return Circle{Radius: 1} }
`

const solids = `package solid

import "example.com/rt/shape"

type Cylinder struct {
	shape.Circle
	square float64
}

func New() Cylinder { return Cylinder{Circle: shape.New(), square: square(2)} }

func (c Cylinder) Volume() float64 { return c.Circle.Area() * c.square }

type Stand struct{ Cylinder Cylinder }

type Lamp struct{ Cylinder }

type base struct{ side float64 }

type prism struct{ *base }

type stack struct{ base base }

func Side() float64 { return prism{base: &base{1}}.base.side + stack{base: base{2}}.base.side }

func square(x float64) float64 { return x * x }
`

// link returns the linked files by name, after checking that they form a package.
func link(t *testing.T, decls string, offered ...string) map[string]string {
	t.Helper()
	files, err := Link(Request{
		Header:  "// Header.",
		Package: "linked",
		Parts:   []Part{{Name: "main.go", Doc: "// Package linked is a test.\n", Decls: decls}},
		Runtime: fstest.MapFS{
			"shape/shape.go":      {Data: []byte(shapes)},
			"shape/shape_test.go": {Data: []byte("not Go")},
			"solid/solid.go":      {Data: []byte(solids)},
		},
		RuntimePath: "example.com/rt",
		Offered:     offered,
	})
	require.NoError(t, err)
	set, texts := token.NewFileSet(), map[string]string{}
	var parsed []*ast.File
	for _, f := range files {
		syntax, err := parser.ParseFile(set, f.Name, f.Content, 0)
		require.NoError(t, err)
		parsed, texts[f.Name] = append(parsed, syntax), string(f.Content)
	}
	_, err = (&types.Config{Importer: importer.Default()}).Check("linked", set, parsed, nil)
	require.NoError(t, err)
	return texts
}

func TestOnlyWhatIsNeededIsCopied(t *testing.T) {
	files := link(t, "func Area() float64 { return shape.TotalArea(shape.Circle{Radius: 2}) }")
	assert.Len(t, files, 2)
	copied := files["rt_shape.go"]
	assert.Contains(t, copied, "// totalArea adds areas.\nfunc totalArea(")
	assert.Contains(t, copied, "func (c circle) Area()")
	assert.NotContains(t, copied, "Shout")
	assert.NotContains(t, copied, "strings")
	assert.NotContains(t, copied, "nused")
}

func TestOfferedNamesStayExportedWithTheirMethods(t *testing.T) {
	copied := link(t, "", "shape.Circle")["rt_shape.go"]
	assert.Contains(t, copied, "func (c Circle) Shout()")
}

func TestNamesThatMeetAreKeptApart(t *testing.T) {
	files := link(t, `
func New() float64 { return solid.New().Volume() + square() }

func square() float64 {
	circle := shape.Circle{}
	return circle.Radius + shape.Circle{}.Area()
}`)
	assert.Contains(t, files["main.go"], "func New() float64")
	assert.Contains(t, files["main.go"], "circle := shapeCircle{}")
	assert.Contains(t, files["rt_solid.go"], "square: solidSquare(2)")
}

func TestAnEmbeddedTypeIsRenamedWithFieldsOfItsName(t *testing.T) {
	files := link(t, "func base() float64 { return solid.Side() }")
	assert.Contains(t, files["rt_solid.go"], "prism{solidBase: &solidBase{1}}")
	files = link(t, "var _, _ = solid.Stand{Cylinder: solid.New()}, solid.Lamp{}")
	assert.Contains(t, files["main.go"], "stand{cylinder: ")
}

func TestCommentsOfGeneratedCodeAreLeftAlone(t *testing.T) {
	files := link(t, "// TotalArea and shape.Circle are the model's words.\nvar _ = shape.TotalArea(shape.Circle{})")
	assert.Contains(t, files["main.go"], "// TotalArea and shape.Circle are the model's words.")
}

func TestLowerFirst(t *testing.T) {
	for name, want := range map[string]string{"CDFOf": "cdfOf", "Law": "law", "T": "t", "ES2": "es2", "Ωmega": "ωmega"} {
		assert.Equal(t, want, LowerFirst(name))
	}
}
