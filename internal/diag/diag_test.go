package diag

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCaretStandsUnderWideCharacters(t *testing.T) {
	source := &Source{Name: "m.lst", Text: "first\n\tlet 負荷 = x\nlast"}
	e := Errorf(Pos{source, strings.Index(source.Text, "x")}, "what").WithHint("do")
	assert.Equal(t, "m.lst:2:11: what\n    let 負荷 = x\n               ^\n  do", e.Error())
}

func TestLongLinesAreClippedAroundTheCaret(t *testing.T) {
	source := &Source{Name: "m", Text: strings.Repeat("a", 5000) + "X" + strings.Repeat("b", 5000)}
	rows := strings.Split(Errorf(Pos{source, 5000}, "what").Error(), "\n")
	assert.Less(t, len(rows[1]), 120)
	assert.Equal(t, strings.Index(rows[1], "X"), strings.Index(rows[2], "^"))
}

func TestModelTextCannotControlTheTerminal(t *testing.T) {
	source := &Source{Name: "a\nb\x1b[2J", Text: "\x1b]0;title\a\u202e"}
	text := Errorf(Pos{source, 0}, "%s", "\x1b[31m\nfake.lst:1:1: message").Error()
	assert.False(t, strings.ContainsAny(text, "\x1b\a\u202e"))
	assert.NotContains(t, text, "\nfake")
}

func TestListIsSortedAndHasNoRepeats(t *testing.T) {
	source, cause := &Source{Name: "m", Text: "ab"}, errors.New("cause")
	late, early := Errorf(Pos{source, 1}, "late"), Errorf(Pos{source, 0}, "early").Wrapping(cause)
	err := List{late, early, Errorf(late.Pos, "late")}.Err()
	assert.Equal(t, List{early, late}, err)
	assert.ErrorIs(t, err, cause)
	assert.NoError(t, List{}.Err())
}

func TestNearest(t *testing.T) {
	for name, want := range map[string]string{"lamda": "lambda", "RHO": "rho", "roh": "rho", "t": "T", "x": "", "speed": ""} {
		assert.Equal(t, want, Nearest(name, []string{"lambda", "rho", "T"}), name)
	}
}
