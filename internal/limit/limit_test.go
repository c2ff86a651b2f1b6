package limit

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheManualStatesEachLimit(t *testing.T) {
	page, err := os.ReadFile("../../docs/limits.md")
	require.NoError(t, err)
	text := strings.ReplaceAll(string(page), ",", "")
	for row, value := range map[string]int{
		"`--set`": FileBytes, "statements": Declarations, "priority queue": Classes, "conditions": Nesting, "family": Members, "list": Terms, "written out": AllTerms, "derivative": Order,
		"exact number": NumberBits, "itself": CallDepth, "model": Nodes, "file": Samples, "sweep": SweepPoints,
	} {
		assert.Regexp(t, row+` \| `+strconv.Itoa(value)+` `, text)
	}
}
