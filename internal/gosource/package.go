package gosource

import (
	"go/token"
	"strings"
)

// PackageName returns the name of the package for a model of that name.
func PackageName(model string) string {
	name := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(model))
	if !ValidPackage(name) {
		return "model"
	}
	return name
}

// ValidPackage reports whether a package of that name can be built and imported.
func ValidPackage(name string) bool {
	return token.IsIdentifier(name) && name != "_" && name != "main" && name != "init" && name != "documentation"
}
