package e2e

import (
	"strings"
	"testing"
)

func TestProblemListFitsATerminal(t *testing.T) {
	u := newUser(t)
	stdout, _ := u.rombench(0, "problem", "list")
	u.contains(stdout, "checkerboard", "thermal-block", "advection", "helmholtz", "beam", "matrices", "  mesh ",
		"a multiple of 3 (96)")
	for line := range strings.SplitSeq(stdout, "\n") {
		if len([]rune(line)) > 80 {
			t.Errorf("too long: %s", line)
		}
	}
}

func TestTruthOfRealAndComplexProblems(t *testing.T) {
	u := newUser(t)
	u.write("study.toml", "[samples]\ncount = 2\n[[problem]]\nkind = 'advection'\nmesh = [4, "+
		"16]\n[[problem]]\nkind = 'helmholtz'\nmesh = 16\n")
	stdout, _ := u.rombench(0, "truth", "study.toml", "--out", "out", "--fields")
	u.contains(stdout, "advection mesh=4 ", "direct, LU", "289 complex")
	u.contains(u.read("out/truth.csv"), "residual,output_1,output_1_im\n", ",0.327885172", ",0.016248835", ",0.039569536")
	u.contains(u.read("out/fields/3/solutions.vtk"), "DIMENSIONS 17 17 1", "SCALARS u_1_im ", "CELL_DATA 256")
}
