package main

import (
	"cmp"

	"github.com/lst-compiler/lstc/codegen"
	"github.com/lst-compiler/lstc/internal/gosource"
	"github.com/lst-compiler/lstc/internal/outfile"
)

type compileCmd struct {
	queryFlags
	Output  string `short:"o" placeholder:"DIR" help:"The folder to write to; by default ./NAME, after the model."`
	Package string `placeholder:"NAME" help:"The package's name; by default the model's, in lower-case ASCII letters and digits."`
}

func (*compileCmd) Help() string {
	return `The package has no go.mod, so it belongs to the module around it. A value given with --set becomes the default. Only files that lstc wrote are replaced. For example:

	lstc compile pause_resume --moments 3 -o internal/queue --package queue`
}

func (cmd *compileCmd) Run(c *console) error {
	if cmd.Package != "" && !gosource.ValidPackage(cmd.Package) {
		return usagef("--package %s is not a name that Go can import", cmd.Package).WithHint("Try --package %s.", gosource.PackageName(cmd.Package))
	}
	if cmd.Output == "-" {
		return usagef("a package cannot go to standard output").WithHint("Name a folder with -o.")
	}
	m, queries, err := cmd.load(c)
	if err != nil {
		return err
	}
	if err := checkValues(c, m); err != nil {
		return err
	}
	c.protectSamples(m, queries)
	m.Outputs = queries
	files, err := codegen.Go(m, codegen.GoOptions{Package: cmd.Package, Moments: cmd.Moments})
	if err != nil {
		return err
	}
	contents := map[string][]byte{}
	for _, file := range files {
		contents[file.Name] = file.Content
	}
	dir := cmp.Or(cmd.Output, folderName(m.Name))
	if err := outfile.WritePackage(dir, contents, c.inputs); err != nil {
		return err
	}
	if cmd.Output == "" {
		c.note("wrote package %s to ./%s", cmp.Or(cmd.Package, gosource.PackageName(m.Name)), dir)
	}
	return nil
}

// folderName returns the model's name if an import path may end in it.
func folderName(model string) string {
	for i, r := range model {
		letter := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
		if !letter && (i == 0 || r != '_' && r != '-') {
			return gosource.PackageName(model)
		}
	}
	return cmp.Or(model, gosource.PackageName(model))
}
