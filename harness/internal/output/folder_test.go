package output

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// Another machine sees only the lock on a file that is open for writing, and the first release only that on the folder.
func TestEachLockExcludesARunAndIsHeldByOne(t *testing.T) {
	for name, flags := range map[string]int{".": os.O_RDONLY, lockFile: os.O_RDWR | os.O_CREATE} {
		dir := t.TempDir()
		other, err := os.OpenFile(filepath.Join(dir, name), flags, 0o644)
		if err != nil {
			t.Fatal(err)
		}
		defer other.Close()
		take := func() error { return unix.Flock(int(other.Fd()), unix.LOCK_EX|unix.LOCK_NB) }
		folder, err := Open(dir)
		if err != nil || take() == nil {
			t.Fatalf("%s is not locked: %v", name, err)
		}
		folder.Close()
		if take() != nil {
			t.Fatalf("%s stays locked", name)
		}
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "another rombench") {
			t.Errorf("with %s locked: %v", name, err)
		}
	}
}
