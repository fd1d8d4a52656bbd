package solver

import (
	"context"
	"crypto/rand"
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

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/shared/wire"
)

// A cache is the folder of one solver's solutions, which several processes may share.
//
// Each point has a file of float64s: a checksum of the rest, its share of the seconds of its call or 0 if that is unknown,
// and the solution. It appears whole, by renaming; one that a crash of the machine has damaged counts as absent.
// A time that the solver stated is in a text file beside it.
type cache struct {
	dir   string
	locks int   // a descriptor that stays open, since closing any would free all of the process's locks on the file
	err   error // why the folder can only be read, if so
}

const entrySuffix, statedSuffix = ".f64", ".seconds"

func openCache(dir string) *cache {
	c := &cache{dir: dir}
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		c.locks, err = unix.Open(filepath.Join(dir, "locks"), unix.O_RDWR|unix.O_CREAT|unix.O_CLOEXEC, 0o666)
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
func id(y []float64) string { return digest.Of(string(wire.Bytes(y))) }

func (c *cache) path(y []float64) string { return filepath.Join(c.dir, id(y)+entrySuffix) }

func checksum(numbers []float64) float64 { return float64(crc32.ChecksumIEEE(wire.Bytes(numbers))) }

// load returns the solution at y, or nil.
func (c *cache) load(y []float64) []float64 { return loadEntry(c.path(y)) }

func loadEntry(path string) []float64 {
	data, err := os.ReadFile(path)
	entry := make([]float64, len(data)/8)
	copy(wire.Bytes(entry), data)
	if err != nil || len(entry) < 3 || entry[0] != checksum(entry[1:]) {
		return nil
	}
	return entry[2:]
}

// loadShare returns the seconds in an entry, or 0, without reading its solution.
func loadShare(path string) float64 {
	file, err := os.Open(path)
	if err != nil {
		return 0
	}
	defer file.Close()
	head := make([]float64, 2)
	if _, err := io.ReadFull(file, wire.Bytes(head)); err != nil {
		return 0
	}
	return head[1]
}

// loadStated returns the seconds that the solver stated for an entry, if it did.
func loadStated(path string) (float64, bool) {
	text, _ := os.ReadFile(path + statedSuffix) // no text is no number
	seconds, err := strconv.ParseFloat(string(text), 64)
	return seconds, err == nil
}

// entryPaths lists the entries in a folder.
func entryPaths(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has none
	for _, e := range entries {
		if filepath.Ext(e.Name()) == entrySuffix {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}

// calls returns the entries that each call has made, by their share of its seconds.
// A share is exact to the nanosecond, so only the entries of one call have the same.
func (c *cache) calls() map[float64][]string {
	calls := map[float64][]string{}
	for _, path := range entryPaths(c.dir) {
		if share := loadShare(path); 0 < share && share <= longestSolve.Seconds() {
			calls[share] = append(calls[share], path)
		}
	}
	return calls
}

// missing returns the points that have no solution yet.
func (c *cache) missing(points [][]float64) [][]float64 {
	return slices.DeleteFunc(slices.Clone(points), func(y []float64) bool { return c.load(y) != nil })
}

// length returns that of the solutions, or 0 if there is none.
func (c *cache) length() int {
	for _, path := range entryPaths(c.dir) {
		if u := loadEntry(path); u != nil {
			return len(u)
		}
	}
	return 0
}

// store keeps a solution.
func (c *cache) store(y, u []float64, share time.Duration) error {
	return c.explain(storeEntry(c.path(y), u, share))
}

func storeEntry(path string, u []float64, share time.Duration) error {
	entry := slices.Concat([]float64{0, share.Seconds()}, u)
	entry[0] = checksum(entry[1:])
	return writeWhole(path, wire.Bytes(entry), os.Rename)
}

// storeStated keeps the seconds that the solver stated for a point.
func (c *cache) storeStated(y []float64, seconds float64) error {
	text := strconv.FormatFloat(seconds, 'g', -1, 64)
	return c.explain(writeWhole(c.path(y)+statedSuffix, []byte(text), os.Rename))
}

// writeWhole writes a file under another name, and has place give it its own, so that nobody sees a part of it.
func writeWhole(path string, data []byte, place func(from, to string) error) error {
	temporary := filepath.Join(filepath.Dir(path), ".new-"+rand.Text())
	defer func() { _ = os.Remove(temporary) }() // it is gone if it was renamed
	if err := os.WriteFile(temporary, data, 0o666); err != nil {
		return err
	}
	return place(temporary, path)
}

// claimPause is the time between tries to claim a point that another process has.
const claimPause = 100 * time.Millisecond

// awaitClaim returns when a point is this process's.
func (c *cache) awaitClaim(ctx context.Context, y []float64) error {
	for {
		if own, _ := c.claim([][]float64{y}); own != nil {
			return nil
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(claimPause):
		}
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
