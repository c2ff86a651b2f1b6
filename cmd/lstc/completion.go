package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/lst-compiler/lstc/models"
)

// Each script asks lstc itself for candidates, so it never goes stale, and
// leaves file names to the shell.
const (
	bashScript = `_lstc() {
  mapfile -t COMPREPLY < <(lstc completion bash -- "${COMP_WORDS[@]:0:COMP_CWORD+1}")
  if [[ $COMP_CWORD == 2 && ${COMP_WORDS[1]} != @(models|completion|help) ]]; then
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "${COMP_WORDS[2]}")
    compopt -o filenames 2>/dev/null
  fi
}
complete -o default -F _lstc lstc
`
	zshScript = `#compdef lstc
_lstc() {
  compadd -- ${(f)"$(lstc completion zsh -- "${(@)words[1,CURRENT]}")"}
  (( CURRENT > 2 )) && _files
}
compdef _lstc lstc
`
	fishScript = `complete -c lstc -a '(lstc completion fish -- (commandline -opc) (commandline -ct))'
complete -c lstc -f -n 'string match -qr "^(lstc|--format|models|completion)\$" -- (commandline -opc)[-1]'
`
)

type completionCmd struct {
	Shell string   `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
	Words []string `arg:"" optional:"" name:"word" sep:"none" help:"A command line to complete, as the script passes it."`
}

func (*completionCmd) Help() string {
	return `Completes commands, flags, formats, library models and files. Put one of these in the shell's start-up file:

	source <(lstc completion bash)
	source <(lstc completion zsh)
	lstc completion fish | source`
}

func (cmd *completionCmd) Run(c *console) error {
	if len(cmd.Words) < 2 {
		scripts := map[string]string{"bash": bashScript, "zsh": zshScript, "fish": fishScript}
		_, err := io.WriteString(c.out, scripts[cmd.Shell])
		return err
	}
	last := len(cmd.Words) - 1
	for _, candidate := range candidates(newParser(c, commands()).Model.Children, cmd.Words[1:last], cmd.Words[last]) {
		if strings.HasPrefix(candidate, cmd.Words[last]) {
			fmt.Fprintln(c.out, candidate)
		}
	}
	return nil
}

// candidates returns what may stand in the place of word, after the words before it.
func candidates(commands []*kong.Node, before []string, word string) []string {
	var names []string
	if len(before) == 0 || before[0] == "help" {
		for _, command := range commands {
			names = append(names, command.Name)
		}
		return append(names, "--help", "--version")
	}
	at := slices.IndexFunc(commands, func(command *kong.Node) bool { return command.Name == before[0] })
	if at < 0 {
		return nil
	}
	command := commands[at]
	switch flag := flagNamed(command, before[len(before)-1]); {
	case flag != nil && flag.Enum != "":
		return flag.EnumSlice()
	case flag != nil && flag.Name == "versus":
		return models.Names()
	case flag != nil && !flag.IsBool():
		return nil
	case strings.HasPrefix(word, "-"):
		for _, flag := range command.Flags {
			names = append(names, "--"+flag.Name)
		}
		return append(names, "--help")
	case len(before) > 1:
		return nil
	case command.Positional[0].Enum != "":
		return command.Positional[0].EnumSlice()
	}
	return models.Names()
}
