package solver

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/program"
)

// A folder is where a solver's solutions are kept. Its name identifies all that a solution depends on, but for its point.
//
// The first format of the cache named folders by less: not by the names of the command's files, nor by modules or
// linked folders. A solver inherits such a folder where it can be its own, and leaves its key there as the heir.
type folder struct {
	path string
	key  string
	// script is the key without the interpreter. It is empty for a program that is run without one.
	script    string
	inherited bool
	notices   []string
}

const aboutFile, heirFile, scriptFile = "about.txt", "heir.txt", "script.txt"

// findFolder chooses the solver's folder, once, and writes nothing.
func (d *definition) findFolder() error {
	if d.folder.path != "" {
		return nil
	}
	if err := d.command.resolve(); err != nil {
		return err
	}
	if err := d.loadTimes(); err != nil {
		return err
	}
	root, err := filepath.Abs(cmp.Or(os.Getenv("ROMBENCH_CACHE"), filepath.Join(d.command.Dir, "rombench-cache")))
	if err != nil {
		return err
	}
	first, err := d.command.FirstFingerprint()
	if err != nil {
		return d.command.Errorf("%v", err)
	}
	key := digest.Of(d.command.fingerprint.Hash, digest.Of(d.command.portableWords()...), digest.Of(d.names...))
	if !d.times.Steady() {
		// The solver may read the file of times, without naming it.
		key = digest.Of(key, fmt.Sprint(d.times.Stored))
	}
	d.folder = folder{path: filepath.Join(root, key), key: key}
	if script := d.command.fingerprint.Script; script != "" {
		d.folder.script = digest.Of(script, digest.Of(d.command.portableWords()[1:]...), digest.Of(d.names...),
			fmt.Sprint(d.times.Stored))
	}
	if !d.times.Steady() {
		return nil // The first format knew nothing of time.
	}

	old := filepath.Join(root, digest.Of(append([]string{first.Hash}, d.names...)...))
	heir, _ := os.ReadFile(filepath.Join(old, heirFile)) // there may be none yet
	if len(heir) > 0 && string(heir) != key || len(entryPaths(old)) == 0 {
		return nil
	}
	if doubt := d.doubt(old, first); doubt != "" && len(heir) == 0 {
		d.folder.notices = []string{fmt.Sprintf(
			"the solutions that an earlier rombench kept in %s are not used, since %s. If they are this solver's, "+
				"delete %s there",
			old, doubt, aboutFile)}
		return nil
	}
	d.folder = folder{path: old, key: key, script: d.folder.script, inherited: true, notices: []string{fmt.Sprintf(
		"the cache %s was written by an earlier rombench, which could keep solutions under the wrong points: if the solver, "+
			"writing row by row, skipped a point or wrote a row too long. It also mixed up commands whose files have "+
			"equal contents. If either may have happened, delete that folder", old)}}
	return nil
}

// doubt says why a folder of the first format may not hold the solutions of the solver as it is now, or returns "".
func (d *definition) doubt(old string, first *program.Fingerprint) string {
	path := filepath.Join(old, aboutFile)
	about, unread := os.ReadFile(path)
	lastUse, absent := os.Stat(path)
	if unread != nil || absent != nil {
		return ""
	}
	if !strings.Contains(string(about), fmt.Sprintf(" of %q, ", d.command.words)) {
		return "they are of a command with other words"
	}
	files := d.command.fingerprint.Files
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if first.Files[name] == nil && files[name].ModTime().After(lastUse.ModTime()) {
			return name + " is newer than they are"
		}
	}
	return ""
}

// heading returns the first line of the folder's aboutFile, which is all of it that earlier versions wrote alike.
func (d *definition) heading() string {
	return fmt.Sprintf("rombench keeps here the solutions of %q, for the parameters %q.\n", d.command.words, d.names)
}

// about returns the text of the folder's aboutFile.
func (d *definition) about() string {
	text := d.heading()
	if !d.times.Steady() {
		text += fmt.Sprintf("Each has the states at the times %v.\n", d.times.Stored)
	}
	return text + "Delete the folder to have them solved again.\n"
}

// mark says in the folder whose it is. Solutions can be read without that, so a failure is no error.
func (d *definition) mark() {
	name := aboutFile
	text := d.about()
	if d.folder.inherited {
		name = heirFile
		text = d.folder.key
	}
	_ = os.WriteFile(filepath.Join(d.folder.path, ".gitignore"), []byte("*\n"), 0o666)
	_ = writeWhole(filepath.Join(d.folder.path, name), []byte(text), os.Rename)
	_ = writeWhole(filepath.Join(d.folder.path, scriptFile), []byte(d.folder.script), os.Rename)
}
