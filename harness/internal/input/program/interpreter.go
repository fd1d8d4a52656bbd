package program

import (
	"path/filepath"
	"regexp"
)

// interpreters matches the names of the programs that are known only to run a script, with or without a version.
// Any other program may hold the mathematics itself, whatever files it is given.
var interpreters = regexp.MustCompile(`^(python|pypy|julia|Rscript|octave|octave-cli|matlab|node|perl|ruby|sh|bash|dash|zsh)[-.\d]*$`)

func isInterpreter(path string) bool { return interpreters.MatchString(filepath.Base(path)) }
