package main

import (
	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/internal/outfile"
)

type deriveCmd struct {
	queryFlags
	Format string `enum:"text,sympy,lst" default:"text" placeholder:"FORMAT" help:"text (the default), sympy (a Python file) or lst (a whole model)."`
}

func (*deriveCmd) Help() string {
	return `Params stay symbols, unless --set gives them a value. An undeclared name as an index asks for the formula for every class. For example:

	lstc derive mg1 'E[W^2]'
	lstc derive pause_resume 'E[T[k]]' --format sympy`
}

func (cmd *deriveCmd) Run(c *console) error {
	putOffCollection()
	preferHugePages()
	m, queries, err := cmd.load(c)
	if err != nil {
		return err
	}
	if err := checkValues(c, m); err != nil {
		return err
	}
	if len(queries) == 0 {
		return nothingToReport(m)
	}
	formats := map[string]codegen.Format{"text": codegen.Text, "sympy": codegen.SymPy, "lst": codegen.LST}
	text, err := codegen.Formulas(m, queries, formats[cmd.Format], cmd.Moments)
	if err != nil {
		return err
	}
	_, err = c.out.Write(text)
	return err
}

type latexCmd struct {
	queryFlags
	Standalone bool   `help:"Make a whole document, with a table of notation."`
	Output     string `short:"o" default:"-" placeholder:"FILE" help:"Write to this file, and not to standard output."`
}

func (*latexCmd) Help() string {
	return `Prints the transforms, the stability conditions and the formulas, as a fragment that a paper can \input. It needs amsmath and amssymb. For example:

	lstc latex mg1 --standalone -o mg1.tex`
}

func (cmd *latexCmd) Run(c *console) error {
	m, queries, err := cmd.load(c)
	if err != nil {
		return err
	}
	if err := checkValues(c, m); err != nil {
		return err
	}
	text, err := codegen.LaTeX(m, queries, codegen.LaTeXOptions{Moments: cmd.Moments, Standalone: cmd.Standalone})
	if err != nil {
		return err
	}
	if cmd.Output == "-" {
		_, err = c.out.Write(text)
		return err
	}
	c.protectSamples(m, queries)
	return outfile.Write(cmd.Output, text, c.inputs)
}
