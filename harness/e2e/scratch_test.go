package e2e

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
)

func TestSolutionsOnDiskGiveTheSameFiguresAndLeaveNoFile(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := "[samples]\ncount = 300\n[[problem]]\ns = 4\nmesh = 16\n" + strategy("greedy", "") + strategy("piecewise",
		"cells = 3")
	inMemory := u.run(0, study)
	folder := t.TempDir()
	u.env = append(u.env, "ROMBENCH_SCRATCH="+folder)
	_, stderr := u.rombench(0, "run", "study.toml", "--out", "disk")
	u.contains(stderr, "kept in "+folder)
	onDisk := u.load("disk")
	if !slices.Equal(figures(inMemory), figures(onDisk)) {
		t.Errorf("in memory:\n%v\non disk:\n%v", figures(inMemory), figures(onDisk))
	}
	for i, a := range inMemory.Rows {
		b := onDisk.Rows[i]
		if a.OutputError != b.OutputError || !slices.Equal(a.Curve, b.Curve) || !reflect.DeepEqual(a.Fields, b.Fields) ||
			a.Diagnostics.StressError != b.Diagnostics.StressError || a.Diagnostics.Floor != b.Diagnostics.Floor {
			t.Errorf("%s: the output error, curve, pictures or diagnostics differ", a.Strategy)
		}
	}
	if left := must(os.ReadDir(folder)); len(left) > 0 {
		t.Errorf("%s was left behind", left[0].Name())
	}
}

func TestScratchFolderThatCannotServe(t *testing.T) {
	u := newUser(t)
	u.write("study.toml", "[samples]\ncount = 1000\n[[problem]]\nmesh = 16\n"+strategy("greedy", ""))
	u.env = append(u.env, "ROMBENCH_SCRATCH="+u.dir)
	// A limit on the size of files stands in for a disk that fills up.
	_, stderr := u.start("sh", "-c", `ulimit -f 200 && exec "$0" run study.toml`, filepath.Join(binDir(), "rombench")).wait(1)
	u.contains(stderr, "the disk of "+u.dir+" is too full for 1.7 MiB of truth solutions", "ROMBENCH_SCRATCH")

	u.env = append(u.env, "ROMBENCH_SCRATCH=absent")
	_, stderr = u.rombench(2, "run", "study.toml", "--out", "other")
	u.contains(stderr, "absent is no folder that you can write to")
}
