package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/lst-compiler/lstc/internal/diag"
)

const description = `lstc turns a model of a queue into exact formulas, numbers, plots, LaTeX or a Go package.

MODEL is a file, the name of a library model, or - for standard input. For example:

	lstc eval mg1 'E[T]' 'quantile(T, 0.99)' --set lambda=0.9`

// A runner is the flags of a command, with what it does.
type runner interface {
	kong.HelpProvider
	Run(c *console) error
}

type command struct {
	name, summary string
	flags         runner
}

func commands() []command {
	return []command{
		{"eval", "Print numbers.", new(evalCmd)},
		{"derive", "Print formulas.", new(deriveCmd)},
		{"latex", "Print the transforms and formulas as LaTeX.", new(latexCmd)},
		{"compile", "Write a Go package.", new(compileCmd)},
		{"sweep", "Print numbers over a range of values, and plot them.", new(sweepCmd)},
		{"optimize", "Find the best values in a range.", new(optimizeCmd)},
		{"check", "Report every mistake in a model, and print its stability conditions.", new(checkCmd)},
		{"simulate", "Simulate the queue, and set the estimates beside the analysis.", new(simulateCmd)},
		{"models", "List the library of models, or print one.", new(modelsCmd)},
		{"completion", "Print a script that completes lstc's arguments in a shell.", new(completionCmd)},
	}
}

// globalFlags are valid with any command. Kong's own help flag ends the process.
type globalFlags struct {
	Help    bool `short:"h" help:"Show this help."`
	Version bool `help:"Show the version."`
}

// newParser builds a parser by reflection, at a cost for each command.
func newParser(c *console, commands []command) *kong.Kong {
	options := []kong.Option{
		kong.Name("lstc"), kong.Description(description), kong.Writers(c.out, c.err), kong.NoDefaultHelp(),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true, WrapUpperBound: 100}),
	}
	for _, command := range commands {
		options = append(options, kong.DynamicCommand(command.name, command.summary, "", command.flags))
	}
	return kong.Must(new(globalFlags), options...)
}

func dispatch(c *console, args []string) error {
	if len(args) == 0 {
		return usagef("no command given").WithHint("Try: lstc eval mg1\nRun \"lstc --help\" for the commands.")
	}
	flags := args
	if end := slices.Index(args, "--"); end >= 0 {
		flags = args[:end]
	}
	switch {
	case slices.Contains(flags, "--version") || args[0] == "version":
		_, err := fmt.Fprintln(c.out, "lstc", version)
		return err
	case slices.Contains(flags, "--help") || slices.Contains(flags, "-h") || args[0] == "help":
		return printHelp(c, flags)
	}
	command, err := commandNamed(args[0])
	if err != nil {
		return err
	}
	parser := newParser(c, command)
	if _, err := parser.Parse(shieldMinus(args, parser.Model.Children[0])); err != nil {
		return usagef("%s", strings.TrimPrefix(err.Error(), args[0]+": ")).WithHint("Run \"lstc %s --help\" for its usage.", args[0])
	}
	return command[0].flags.Run(c)
}

// commandNamed returns a list of the one command, for a parser of it alone.
func commandNamed(name string) ([]command, error) {
	all := commands()
	var names []string
	for i, command := range all {
		if command.name == name {
			return all[i : i+1], nil
		}
		names = append(names, command.name)
	}
	err := usagef("unknown command %q", name)
	if nearest := diag.Nearest(name, names); nearest != "" {
		return nil, err.WithHint("Did you mean %s?", nearest)
	}
	return nil, err.WithHint("The command comes first, and is one of: %s.", strings.Join(names, ", "))
}

// printHelp describes the command that args name, or lstc if they name none.
func printHelp(c *console, args []string) error {
	topic := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "help" || strings.HasPrefix(arg, "-") })
	if len(topic) > 0 {
		topic = topic[:1]
		if _, err := commandNamed(topic[0]); err != nil {
			return err
		}
	}
	context, err := kong.Trace(newParser(c, commands()), topic)
	if err != nil {
		return err
	}
	return context.PrintUsage(false)
}

// shieldMinus keeps kong from taking a value that begins with a minus for a
// flag. It joins the value of a flag to the flag, and puts a space before a query.
func shieldMinus(args []string, command *kong.Node) []string {
	var shielded []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		flag := flagNamed(command, arg)
		switch {
		case arg == "--":
			return append(shielded, args[i:]...)
		case flag != nil && !flag.IsBool() && i+1 < len(args) && !strings.HasPrefix(args[i+1], "--"):
			i++
			arg = "--" + flag.Name + "=" + args[i]
		case len(arg) < 2 || arg[0] != '-' || arg[1] == '-' || flag != nil:
		case flagNamed(command, arg[:2]) != nil:
			arg = arg[:2] + strings.TrimPrefix(arg[2:], "=")
		default:
			arg = " " + arg
		}
		shielded = append(shielded, arg)
	}
	return shielded
}

func flagNamed(command *kong.Node, arg string) *kong.Flag {
	for _, flag := range command.Flags {
		if arg == "--"+flag.Name || flag.Short != 0 && arg == "-"+string(flag.Short) {
			return flag
		}
	}
	return nil
}

// strayFlag returns an error if arg, which made no sense as what it stood for,
// was shielded but looks like a flag.
func strayFlag(arg string) error {
	name, shielded := strings.CutPrefix(arg, " -")
	if !shielded || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz-") != "" {
		return nil
	}
	return usagef("unknown flag -%s", name).WithHint("A long flag takes two dashes, and the model has no name %s.", name)
}
