// Package rt holds the source of the run-time packages in its folders, which
// generated packages carry a copy of.
package rt

import "embed"

// Source has one folder for each run-time package.
//
//go:embed */*.go
var Source embed.FS
