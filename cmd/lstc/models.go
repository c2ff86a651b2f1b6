package main

import (
	"strings"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/report"
	"github.com/lst-compiler/lstc/models"
)

type modelsCmd struct {
	Name string `arg:"" optional:"" help:"The model to print."`
}

func (*modelsCmd) Help() string {
	return `The name of a library model works wherever a file does. To start a model of your own from one:

	lstc models mg1 > mine.lst`
}

func (cmd *modelsCmd) Run(c *console) error {
	if cmd.Name == "" {
		var rows [][]string
		for _, name := range models.Names() {
			source, _ := models.Source(name)
			rows = append(rows, []string{name, firstSentence(string(source))})
		}
		return report.WriteTable(c.out, rows)
	}
	name := strings.TrimSuffix(cmd.Name, ".lst")
	if source, ok := models.Source(name); ok {
		_, err := c.out.Write(source)
		return err
	}
	err := failf("the library has no model named %s", strings.TrimSpace(name))
	if nearest := diag.Nearest(name, models.Names()); nearest != "" {
		return err.WithHint("Did you mean %s?", nearest)
	}
	return err.WithHint("Run \"lstc models\" for the list.")
}

// firstSentence returns the start of the comment at the head of a model.
func firstSentence(source string) string {
	var words []string
	for line := range strings.Lines(source) {
		text, isComment := strings.CutPrefix(line, "#")
		if !isComment || strings.TrimSpace(text) == "" {
			break
		}
		words = append(words, strings.Fields(text)...)
	}
	sentence, _, _ := strings.Cut(strings.Join(words, " ")+" ", ". ")
	return sentence
}
