package codegen

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/internal/op"
	"github.com/lst-compiler/lstc/internal/outline"
)

// partNames numbers the lines that have no label: a1, a2, ... Each call takes
// a letter that neither the model nor an earlier call has.
func (s *sheet) partNames(lines []*outline.Line) map[*outline.Line]string {
	const letters = "abcfgh"
	stem := ""
	for taken := true; taken; s.letters++ {
		stem, taken = strings.Repeat(string(letters[s.letters%len(letters)]), 1+s.letters/len(letters)), false
		for name := range s.declared {
			taken = taken || strings.TrimRight(name, "_0123456789") == stem
		}
	}
	names := map[*outline.Line]string{}
	for _, line := range lines {
		if line.Label == nil && !line.Asked {
			names[line] = stem + strconv.Itoa(len(names)+1)
		}
	}
	return names
}

// wordFor turns a label into letters, digits and underscores: ET2_3 for E[T[3]^2].
// It returns "" for any other expression.
func wordFor(label *ast.Expr) string {
	args := label.Args()
	around := func(before string, ref *ast.Expr, after string) string {
		if ref.Op() != op.Ref {
			return ""
		}
		word := before + strings.NewReplacer("[", "_", "]", "").Replace(ref.Decl().Name) + after
		for _, index := range ref.Args() {
			if n, ok := index.Int(); ok {
				word += "_" + strings.Replace(strconv.Itoa(n), "-", "m", 1)
			}
		}
		return word
	}
	derivative := func(order int) string {
		if order == 0 {
			return "_at"
		}
		return "_d" + strconv.Itoa(order)
	}
	switch {
	case label.Op() == op.Moment:
		if order, ok := args[1].Int(); order == 1 {
			return around("E", args[0], "")
		} else if ok && order > 1 {
			return around("E", args[0], strconv.Itoa(order))
		}
	case label.Op() == op.Variance:
		return around("Var", args[0], "")
	case label.Op() == op.Call:
		return around("", args[0], derivative(label.N()))
	case label.Op() == op.Transform:
		return around("", args[0], derivative(len(args)-2))
	case outline.IsPartialSum(label):
		low, _ := args[1].Int()
		if high, ok := args[2].Int(); ok && low >= 0 {
			return around("", args[3], "_"+strconv.Itoa(low)+"to"+strconv.Itoa(high))
		}
		return around("", args[3], "_sum")
	}
	return around("", label, "")
}

// A wordSet hands out words that differ from each other.
type wordSet map[string]bool

func (taken wordSet) claim(word string) string {
	free := word
	for n := 2; taken[free]; n++ {
		free = word + "_" + strconv.Itoa(n)
	}
	taken[free] = true
	return free
}

// asciiWord keeps letters, digits and underscores, and spells out any other character.
func asciiWord(name string) string {
	var word strings.Builder
	for _, r := range name {
		if r == '_' || r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			word.WriteRune(r)
		} else {
			word.WriteString("u" + strconv.FormatInt(int64(r), 16))
		}
	}
	return word.String()
}

// lineWords gives each line a name that is not taken: q1, q2, ... for the queries.
func (s *sheet) lineWords(taken wordSet, spell func(string) string) map[*outline.Line]string {
	words := s.partNames(s.Lines)
	for i := range s.queries {
		words[s.Results[i]] = taken.claim("q" + strconv.Itoa(i+1))
	}
	for _, line := range s.Lines {
		word, isNameless := words[line]
		switch {
		case line.Asked:
			continue
		case !isNameless:
			word = spell(wordFor(line.Label))
		}
		if word == "" {
			word = "part"
		}
		words[line] = taken.claim(word)
	}
	return words
}
