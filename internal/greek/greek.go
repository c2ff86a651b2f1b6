// Package greek names the Greek letters. Each name is both the model language's
// spelling of the letter and its LaTeX command.
package greek

import (
	"slices"
	"strings"
)

// Those that look like Latin letters are left out, as they are in LaTeX.
const letters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"

var names = [...]string{
	"alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
	"pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
	"Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega",
}

// Name returns the name of a Greek letter, or "" for any other character.
func Name(r rune) string {
	if i := strings.IndexRune(letters, r); i >= 0 {
		return names[i/len("α")]
	}
	return ""
}

// IsName reports whether name is that of a Greek letter.
func IsName(name string) bool { return slices.Contains(names[:], name) }
