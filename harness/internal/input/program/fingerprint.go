package program

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/digest"
)

// Command is a program with all that decides what it computes.
type Command struct {
	Path    string // of the program, absolute
	Args    []string
	Dir     string   // the working folder
	Depends []string // further files and folders, absolute or relative to Dir
	// OneThread says that the program has asked for a thread count of 1.
	OneThread bool
}

// A Fingerprint identifies a Command by its words and by the contents of its files, wherever they lie.
type Fingerprint struct {
	// Hash covers the program, the arguments, and what Depends holds. An argument may name a file whole,
	// in part as in --mesh=wing.msh and in a line for the shell, or as a module after -m.
	Hash string
	// Plain covers only the program, the arguments, and the files that are whole arguments.
	Plain string
	// Script is Hash without the program, if that is an interpreter. Otherwise it is empty.
	Script string
	// Files has each file as it was when it was hashed, by its path.
	Files map[string]os.FileInfo

	dir string
	err error // the first in reading a file
}

// Fingerprint reads the command's files.
func (c Command) Fingerprint() (*Fingerprint, error) {
	f := &Fingerprint{Files: map[string]os.FileInfo{}, dir: c.Dir}
	plain := []string{f.digest(c.Path)}
	var further, words []string
	for _, arg := range c.Args {
		whole := f.digest(arg)
		plain = append(plain, cmp.Or(whole, arg))
		words = append(words, pieces(arg)...)
		if whole == "" {
			for _, name := range mentions(arg) {
				further = append(further, f.digest(name))
			}
		}
	}
	for _, name := range slices.Concat(modules(words, c.Dir), c.Depends) {
		further = append(further, f.tree(name, cmp.Or(c.Dir, "."))...)
	}
	f.Plain = plain[0]
	if len(c.Args) > 0 {
		f.Plain = digest.Of(plain...)
	}
	f.Hash = digest.Of(f.Plain, digest.Of(further...))
	if isInterpreter(c.Path) && len(c.Args) > 0 {
		f.Script = digest.Of(digest.Of(plain[1:]...), digest.Of(further...))
	}
	return f, f.err
}

// FirstFingerprint is the one by which the first format of a solver's cache is named. It sees no module and no linked folder.
func (c Command) FirstFingerprint() (*Fingerprint, error) {
	f := &Fingerprint{Files: map[string]os.FileInfo{}, dir: c.Dir}
	parts := []string{f.digest(c.Path)}
	for _, arg := range c.Args {
		if whole := f.digest(arg); whole != "" {
			parts = append(parts, whole)
			continue
		}
		parts = append(parts, arg)
		for _, name := range mentions(arg) {
			parts = append(parts, f.digest(name))
		}
	}
	for _, name := range c.Depends {
		parts = append(parts, f.tree(name, "")...)
	}
	f.Hash = digest.Of(parts...)
	return f, f.err
}

// digest returns that of a file, or "" if the name is not of one.
func (f *Fingerprint) digest(name string) string {
	path := locate(name, f.dir)
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}
	f.Files[path] = info
	digest, err := digest.File(path)
	f.err = cmp.Or(f.err, err)
	return digest
}

// tree returns the name and the digest of each file that filesIn lists.
func (f *Fingerprint) tree(root, study string) (parts []string) {
	names, err := filesIn(locate(root, f.dir), study)
	if err != nil {
		f.err = cmp.Or(f.err, fmt.Errorf("cannot depend on %s: %w", root, err))
		return nil
	}
	for _, name := range names {
		parts = append(parts, name, f.digest(filepath.Join(root, name)))
	}
	return parts
}

// Changed returns the path of a file that is no longer as it was, or "".
func (f *Fingerprint) Changed() string {
	for _, path := range slices.Sorted(maps.Keys(f.Files)) {
		then := f.Files[path]
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return path
		}
	}
	return ""
}

// mentions returns the parts of an argument that may name files.
func mentions(arg string) []string {
	_, value, _ := strings.Cut(arg, "=")
	return append([]string{value}, pieces(arg)...)
}

// pieces cuts an argument about where a shell would.
func pieces(arg string) []string {
	return strings.FieldsFunc(arg, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`=,;"'()<&|`, r) })
}

// modules returns the source files that Python may run for each -m NAME among the words.
// For a module of a package, they are those of the whole package.
func modules(words []string, dir string) (paths []string) {
	folders := append([]string{"."}, filepath.SplitList(os.Getenv("PYTHONPATH"))...)
	for i, word := range words {
		// Python lets -m follow other one-letter flags, and its name follow without a space, as in -Bmsolver.
		flags, name, found := strings.Cut(word, "m")
		if !found || strings.TrimRight(flags, "BEIOSbdqsuv") != "-" {
			continue
		}
		if name == "" && i+1 < len(words) {
			name = words[i+1]
		}
		top, _, _ := strings.Cut(name, ".")
		if top == "" || strings.Contains(top, "/") {
			continue
		}
		for _, folder := range folders {
			if sources := sourcesOf(filepath.Join(folder, top), dir); sources != nil {
				paths = append(paths, sources...)
				break
			}
		}
	}
	return paths
}

// sourcesOf returns the Python files of a module or a package. Other files are left out, since the program may write them.
func sourcesOf(module, dir string) (paths []string) {
	for _, root := range []string{module + ".py", module} {
		names, err := filesIn(locate(root, dir), cmp.Or(dir, "."))
		if err != nil {
			continue
		}
		for _, name := range names {
			if path := filepath.Join(root, name); filepath.Ext(path) == ".py" {
				paths = append(paths, path)
			}
		}
	}
	return paths
}
