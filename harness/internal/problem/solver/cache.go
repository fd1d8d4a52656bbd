package solver

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sys/unix"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/shared/wire"
)

// A cache is the folder of one solver's solutions, which several processes may share.
//
// Each point has a file of float64s: a checksum of the rest, the seconds that the solve took, and the
// solution. It appears whole, by renaming; one that a crash of the machine has damaged counts as absent.
type cache struct {
	dir   string
	locks int   // a descriptor that stays open, since closing any would free all of the process's locks on the file
	err   error // why the folder can only be read, if so
}

const entrySuffix = ".f64"

func openCache(studyDir, key, about string) *cache {
	root, err := filepath.Abs(cmp.Or(os.Getenv("ROMBENCH_CACHE"), filepath.Join(studyDir, "rombench-cache")))
	c := &cache{dir: filepath.Join(root, key)}
	if err = cmp.Or(err, os.MkdirAll(c.dir, 0o777)); err == nil {
		// Both files are only a courtesy.
		_ = os.WriteFile(filepath.Join(c.dir, ".gitignore"), []byte("*\n"), 0o666)
		_ = os.WriteFile(filepath.Join(c.dir, "about.txt"), []byte(about), 0o666)
		c.locks, err = unix.Open(filepath.Join(c.dir, "locks"), unix.O_RDWR|unix.O_CREAT|unix.O_CLOEXEC, 0o666)
	}
	c.err = c.explain(err)
	return c
}

func (c *cache) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot keep solutions in %s: %w; make room, or set ROMBENCH_CACHE to another folder", c.dir, err)
}

func (c *cache) errCleared() error {
	return fmt.Errorf("the cache %s was cleared while in use; run the study again", c.dir)
}

// id identifies a point to the last bit.
func id(y []float64) string { return record.Hash(string(wire.Bytes(y))) }

func (c *cache) path(y []float64) string { return filepath.Join(c.dir, id(y)+entrySuffix) }

func checksum(numbers []float64) float64 { return float64(crc32.ChecksumIEEE(wire.Bytes(numbers))) }

// load returns the solution at y and the time that it took, or nil.
func (c *cache) load(y []float64) ([]float64, time.Duration) { return loadEntry(c.path(y)) }

func loadEntry(path string) ([]float64, time.Duration) {
	data, err := os.ReadFile(path)
	entry := make([]float64, len(data)/8)
	if copy(wire.Bytes(entry), data); err != nil || len(entry) < 3 || entry[0] != checksum(entry[1:]) {
		return nil, 0
	}
	return entry[2:], time.Duration(entry[1] * float64(time.Second))
}

// missing returns the points that have no solution yet.
func (c *cache) missing(points [][]float64) [][]float64 {
	return slices.DeleteFunc(slices.Clone(points), func(y []float64) bool { u, _ := c.load(y); return u != nil })
}

// length returns that of the solutions, or 0 if there is none.
func (c *cache) length() int {
	entries, _ := os.ReadDir(c.dir) // a folder that cannot be read has none
	for _, e := range entries {
		if filepath.Ext(e.Name()) == entrySuffix {
			if u, _ := loadEntry(filepath.Join(c.dir, e.Name())); u != nil {
				return len(u)
			}
		}
	}
	return 0
}

// store keeps a solution. It writes it in scratch first, a folder of the cache that is the caller's alone.
func (c *cache) store(scratch string, y, u []float64, took time.Duration) error {
	entry, temporary := slices.Concat([]float64{0, took.Seconds()}, u), filepath.Join(scratch, ".entry")
	entry[0] = checksum(entry[1:])
	if err := os.WriteFile(temporary, wire.Bytes(entry), 0o666); err != nil {
		return c.explain(err)
	}
	return c.explain(os.Rename(temporary, c.path(y)))
}

func (c *cache) forget(points [][]float64) {
	for _, y := range points {
		_ = os.Remove(c.path(y)) // it is this process's own
	}
}

// claim parts the points into those that are this process's to solve, until it releases them or
// ends, and those that another is solving. Without locks in the file system, all are its own.
func (c *cache) claim(points [][]float64) (own, others [][]float64) {
	for _, y := range points {
		if err := c.lock(id(y), true); errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
			others = append(others, y)
		} else {
			own = append(own, y)
		}
	}
	return own, others
}

func (c *cache) release(points [][]float64) {
	for _, y := range points {
		_ = c.lock(id(y), false) // it fails only if locking did
	}
}

// lock takes or frees the byte that stands for the point with that id. Such locks reach other machines over NFS.
func (c *cache) lock(id string, take bool) error {
	offset, err := strconv.ParseInt(id[:min(len(id), 15)], 16, 64)
	if err != nil {
		return err
	}
	lock := unix.Flock_t{Type: unix.F_UNLCK, Whence: io.SeekStart, Start: offset, Len: 1}
	if take {
		lock.Type = unix.F_WRLCK
	}
	return unix.FcntlFlock(uintptr(c.locks), unix.F_SETLK, &lock)
}
