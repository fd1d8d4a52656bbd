package truth

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"golang.org/x/sys/unix"
)

// ScratchVariable may name a folder in which to keep all solutions, whatever their size.
const ScratchVariable = "ROMBENCH_SCRATCH"

const scratchCure = "set " + ScratchVariable + " to a folder on a disk with more room, or use fewer samples"

// ScratchFolder returns a folder that can take a scratch file of so many bytes. That is the one in
// ScratchVariable if it is set, and otherwise the first of the usual ones that is on a disk and has the room.
func ScratchFolder(size uint64) (string, error) {
	chosen := os.Getenv(ScratchVariable)
	folders := []string{chosen}
	if chosen == "" {
		folders = slices.Compact([]string{os.TempDir(), "/var/tmp"})
	}
	var reasons []string
	for _, folder := range folders {
		var system unix.Statfs_t
		err := unix.Statfs(folder, &system)
		switch free := system.Bavail * uint64(system.Bsize); {
		case cmp.Or(err, unix.Access(folder, unix.W_OK)) != nil:
			reasons = append(reasons, folder+" is no folder that you can write to")
		case chosen == "" && inMemory(int64(system.Type)): //nolint:unconvert // the type varies with the system
			reasons = append(reasons, folder+" is in memory")
		case free < size:
			reasons = append(reasons, fmt.Sprintf("%s has %s free", folder, humanize.IBytes(free)))
		default:
			return folder, nil
		}
	}
	return "", fmt.Errorf("the truth solutions need %s on a disk, but %s; %s",
		humanize.IBytes(size), strings.Join(reasons, ", and "), scratchCure)
}

// inMemory reports whether a type of file system is Linux's tmpfs or ramfs.
func inMemory(magic int64) bool { return magic == 0x01021994 || magic == 0x858458f6 }

// CreateScratch returns a file that has no name, so that the system removes it however the process ends.
func CreateScratch(folder string) (*os.File, error) {
	file, err := os.CreateTemp(folder, "rombench-truth")
	if err != nil {
		return nil, fmt.Errorf("cannot keep the truth solutions in %s (%w); %s", folder, errors.Unwrap(err), scratchCure)
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// explain words a failure of the file.
func (s *Store) explain(err error) error {
	folder := filepath.Dir(s.file.Name())
	switch {
	case err == nil:
		return nil
	case errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) || errors.Is(err, unix.EFBIG):
		return fmt.Errorf("the disk of %s is too full for %s of truth solutions (%w); %s",
			folder, humanize.IBytes(uint64(s.offset(len(s.rows)*s.frames))), errors.Unwrap(err), scratchCure)
	default:
		return fmt.Errorf("the scratch file of truth solutions in %s failed (%w); set %s to a folder on another disk",
			folder, cmp.Or(errors.Unwrap(err), err), ScratchVariable)
	}
}
