package digest

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAFileIsHashedAgainOnlyIfItMayHaveChanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	now := time.Now()
	hash := func(text string, offset time.Duration) string {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Chtimes(path, now, now.Add(offset)); err != nil {
			t.Fatal(err)
		}
		digest, err := File(path)
		if err != nil {
			t.Fatal(err)
		}
		return digest
	}
	if hash("a", time.Hour) == hash("b", time.Hour) || hash("a", -time.Hour) == hash("b", -time.Minute) {
		t.Error("a change was missed")
	}
	if hash("a", -time.Hour) != hash("c", -time.Hour) {
		t.Error("a file with the same size and an old date was read again")
	}
}
