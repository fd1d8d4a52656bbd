package problem

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

func TestTheDigestOfAnXDMFFileFollowsItsNumbers(t *testing.T) {
	dir := t.TempDir()
	digestWith := func(numbers string) string {
		for name, text := range map[string]string{"u.xdmf": `<Xdmf><DataItem Format="HDF">u.h5:/u</DataItem></Xdmf>`, "u.h5": numbers} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		return new(Digests).Source(&arrays.Source{Path: filepath.Join(dir, "u.xdmf")})
	}
	if first := digestWith("1"); first == digestWith("2") || first != digestWith("1") {
		t.Error("the digest does not follow the linked file")
	}
}
