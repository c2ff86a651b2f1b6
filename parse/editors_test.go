package parse

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEditorsAndTheReferenceKnowEveryWord(t *testing.T) {
	words := slices.Concat(declarationKeywords[:], statementKeywords[:], disciplines[:], builtinNames(),
		strings.Fields("if then else and or not for in when preempted by any all inf age"))
	for _, path := range []string{"../editors/vscode/syntaxes/lstc.tmLanguage.json", "../editors/vim/syntax/lstc.vim", "../docs/language.md"} {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		known := regexp.MustCompile(`[A-Za-z]+`).FindAllString(strings.ReplaceAll(string(text), `\\b`, " "), -1)
		for _, word := range words {
			assert.True(t, slices.Contains(known, word), "%s lacks %s", path, word)
		}
	}
}

func TestTheExtensionPointsAtItsFiles(t *testing.T) {
	const folder = "../editors/vscode/"
	text, err := os.ReadFile(folder + "package.json")
	require.NoError(t, err)
	var manifest struct {
		Contributes struct {
			Languages []struct{ Configuration string }
			Grammars  []struct{ Path string }
		}
	}
	require.NoError(t, json.Unmarshal(text, &manifest))
	for _, path := range []string{manifest.Contributes.Languages[0].Configuration, manifest.Contributes.Grammars[0].Path} {
		text, err := os.ReadFile(folder + path)
		require.NoError(t, err)
		assert.True(t, json.Valid(text), path)
	}
}
