package solver

import (
	"embed"
	"io/fs"
)

//go:embed scaffold/solve.py scaffold/study.toml
var scaffold embed.FS

// Scaffold returns the files of a small solver and its study.
func Scaffold() (fs.FS, error) { return fs.Sub(scaffold, "scaffold") }
