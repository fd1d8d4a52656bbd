// Package output keeps the folder that a command writes to: it locks it, and replaces its files atomically.
package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/rombench/rombench/harness/internal/input"
)

// Folder is a folder of results that this process alone is writing to.
type Folder struct {
	Path  string
	locks []*os.File
}

// lockFile stays in the folder: to remove it would let two runs lock two different files.
const lockFile = ".lock"

// Open makes the folder if need be, and locks it.
func Open(path string) (*Folder, error) {
	place := input.Place{File: path}
	if err := os.MkdirAll(path, 0o755); err != nil {
		if errors.Is(err, unix.ENOSPC) {
			return nil, explainWrite(path, err)
		}
		return nil, place.Errorf("cannot make the folder (%v); choose another with --out", errors.Unwrap(err))
	}
	dir, err := os.Open(path)
	if err != nil {
		return nil, place.Errorf("cannot open the folder (%v); choose another with --out", errors.Unwrap(err))
	}
	// Over NFS only a lock on a file that is open for writing reaches other machines. The first release locks the folder.
	f := &Folder{path, []*os.File{dir}}
	if file, err := os.OpenFile(filepath.Join(path, lockFile), os.O_RDWR|os.O_CREATE, 0o644); err == nil {
		f.locks = append(f.locks, file)
		if info, err := dir.Stat(); err == nil {
			_ = file.Chmod(info.Mode() & 0o666) // whoever may write to the folder must be able to lock it
		}
	}
	for _, lock := range f.locks {
		// Other errors come from cluster file systems that have no locks.
		if err := unix.Flock(int(lock.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
			f.Close()
			return nil, place.Errorf("another rombench is writing to this folder; wait for it, or choose another with --out")
		}
	}
	return f, nil
}

// Close releases the folder.
func (f *Folder) Close() {
	for _, lock := range f.locks {
		_ = lock.Close()
	}
}

// Has reports whether the folder holds a file of that name.
func (f *Folder) Has(name string) bool {
	_, err := os.Lstat(filepath.Join(f.Path, name))
	return !errors.Is(err, fs.ErrNotExist)
}

// SetAside moves those of the named files that exist to a new subfolder,
// earlier-N, and returns its path, or "" if there was nothing to move.
func (f *Folder) SetAside(names ...string) (string, error) {
	aside := ""
	for _, name := range names {
		if !f.Has(name) {
			continue
		}
		for n := 1; aside == ""; n++ {
			if candidate := fmt.Sprint("earlier-", n); !f.Has(candidate) {
				aside = filepath.Join(f.Path, candidate)
			}
		}
		if err := os.MkdirAll(aside, 0o755); err != nil {
			return "", explainWrite(aside, err)
		}
		if err := os.Rename(filepath.Join(f.Path, name), filepath.Join(aside, name)); err != nil {
			return "", explainWrite(aside, err)
		}
	}
	return aside, nil
}

// Write replaces a file atomically: a reader, or a crash, sees either the old one or the new.
func (f *Folder) Write(name string, write func(w io.Writer) error) error {
	return f.replace(name, false, buffered(write))
}

// WriteDurably is WriteBytes for a file that cannot be made again from the others. It waits until the disk has it.
func (f *Folder) WriteDurably(name string, data []byte) error {
	return f.replace(name, true, buffered(writing(data)))
}

func writing(data []byte) func(w io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// Delegate is WriteDurably for a file that another process writes. That is given the path of an empty file.
func (f *Folder) Delegate(name string, write func(path string) error) error {
	return f.replace(name, true, func(file *os.File) error { return write(file.Name()) })
}

func buffered(write func(w io.Writer) error) func(*os.File) error {
	return func(file *os.File) error {
		w := bufio.NewWriter(file)
		if err := write(w); err != nil {
			return err
		}
		return w.Flush()
	}
}

func (f *Folder) replace(name string, durable bool, write func(*os.File) error) error {
	path := filepath.Join(f.Path, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return explainWrite(path, err)
	}
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".partial")
	file, err := os.Create(temporary)
	if err != nil {
		return explainWrite(path, err)
	}
	err = write(file)
	if err == nil && durable {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
		return explainWrite(path, err)
	}
	return nil
}

// WriteBytes is Write for contents that are at hand.
func (f *Folder) WriteBytes(name string, data []byte) error {
	return f.Write(name, writing(data))
}

func explainWrite(path string, err error) error {
	if errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) {
		return fmt.Errorf("cannot write %s: the disk is full (no space left); what was saved before is intact, "+
			"so free some space and go on with --resume, or choose another --out", path)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
