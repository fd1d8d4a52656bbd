package truth_test

import (
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestStoreLendsWhatWasSolvedFromAFileWithoutAName(t *testing.T) {
	p := must(checkerboard.Board{S: 2, AMin: 0.1, Mesh: 16, Degree: 1}.Problem())
	source := must(truth.NewSystem(p, nil, truth.Form{}))
	points := sampling.NumPy(1).Draw(100, p.Box, nil)
	want := dense.New(len(points), p.Unknowns())
	disk := t.TempDir()
	must(source.Snapshots(t.Context(), want, points))
	for _, folder := range []string{"", disk} {
		store := must(truth.Keep(t.Context(), source, points, folder, func([]fem.Snapshot, [][]float64) {}))
		if named := must(os.ReadDir(disk)); len(named) > 0 {
			t.Errorf("a kill would leave %s behind", named[0].Name())
		}
		indices := []int{99, 0, 41, 0}
		_ = store.Copy(indices, func(u [][]float64) error { clear(u[0]); return nil })
		_ = store.ViewBesideZeros(indices, func(u, zeros [][]float64) error {
			for k, i := range indices {
				if !slices.Equal(u[k], want[i]) || !slices.Equal(zeros[k], make([]float64, len(u[k]))) {
					t.Errorf("folder %q: solution %d is not beside zeros", folder, i)
				}
				zeros[k][0] = 1
			}
			return nil
		})
		err := store.View(indices, func(u [][]float64) error {
			for k, i := range indices {
				if !slices.Equal(u[k], want[i]) {
					t.Errorf("folder %q: solution %d has changed", folder, i)
				}
			}
			return nil
		})
		store.Close()
		if err != nil {
			t.Error(err)
		}
	}
}

func TestScratchFolderNeedsRoomOnADisk(t *testing.T) {
	t.Setenv(truth.ScratchVariable, "")
	if _, err := truth.ScratchFolder(math.MaxInt64); err == nil || !strings.Contains(err.Error(), "need 8.0 EiB on a disk") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat("/dev/shm"); err != nil || runtime.GOOS != "linux" {
		t.Skip("the rest needs a folder in memory")
	}
	t.Setenv("TMPDIR", "/dev/shm")
	if folder, _ := truth.ScratchFolder(1); folder == "/dev/shm" {
		t.Error("a folder in memory was chosen")
	}
}
