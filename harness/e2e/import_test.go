package e2e

import (
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

// market returns a Matrix Market file of a matrix written as "1 2; 3 4", with its zeros stored.
func market(text string) string {
	rows := strings.Split(text, ";")
	entries := ""
	for i, row := range rows {
		for j, v := range strings.Fields(row) {
			entries += fmt.Sprintln(i+1, j+1, v)
		}
	}
	return fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n%s",
		len(rows), len(strings.Fields(rows[0])), strings.Count(entries, "\n"), entries)
}

// springs is two springs in a row, of stiffness 1 and y, with a unit force at the end, after the
// given changes. Unknown 1 is the fixed end, and the other end moves by 1 + 1/y.
func (u *user) springs(changes map[string]string) {
	files := map[string]string{
		"A0": "1 0 0; 0 1 0; 0 0 0", "A1": "0 0 0; 0 1 -1; 0 -1 1", "f": "0; 0; 1", "C": "0 0 1", "points": "0.5\n4\n",
		"terms": "{ matrix = 'A1', range = [0.1, 10], spacing = 'log' }", "keys": "constant = 'A0'",
	}
	maps.Copy(files, changes)
	for name, text := range files {
		if name != "points" && !strings.HasPrefix(text, "%") {
			text = market(text)
		}
		u.write("in/"+name, text)
	}
	u.write("in/study.toml", fmt.Sprintf("samples.file = 'points'\n[[problem]]\nkind = 'matrices'\nrhs = 'f'\noutputs = "+
		"'C'\nterms = [%s]\n%s\n", files["terms"], files["keys"]))
}

// outputs runs the truth solver, and returns the outputs of all samples.
func (u *user) outputs(study string) (values []float64) {
	u.Helper()
	u.rombench(0, "truth", study, "--out", "out")
	for _, line := range must(csv.NewReader(strings.NewReader(u.read("out/truth.csv"))).ReadAll())[1:] {
		for _, cell := range line[4:] {
			values = append(values, must(strconv.ParseFloat(cell, 64)))
		}
	}
	return values
}

func allNear(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return near.Relative(a, b, tolerance) })
}

func TestMatricesAsPeopleExportThem(t *testing.T) {
	for name, changes := range map[string]map[string]string{
		"clean":            nil,
		"cleared row":      {"A0": "1 0 0; -1 1 0; 0 0 0"},
		"empty row":        {"A0": "0 0 0; -1 1 0; 0 0 0"},
		"cleared in terms": {"A0": "1 0 0; -1 1 0; 0 0 0", "A1": "-7 0 0; 0 1 -1; 0 -1 1"},
		"boundary value":   {"A0": "2 0 0; -1 1 0; 0 0 0", "f": "10; -5; 1"},
		"lifted in terms":  {"A1": "0 0 0; 1 1 -1; -1 -1 1", "f": "2; 0; 1", "C": "-1 0 1"},
		"negated": {
			"A0":   "1 0 0; 1 -1 0; 0 0 0",
			"A1":   "0 0 0; 0 -1 1; 0 1 -1",
			"X":    "1 0 0; 1 -2 1; 0 1 -1",
			"keys": "constant = 'A0'\nscale = -1\ninner = 'X'",
		},
		"transposed": {"f": "0 0 1", "C": "0; 0; 1"},
		"rounding":   {"A1": "0 0 0; 1e-17 1 -1; 0 -1.0000000000000002 1"},
		"penalty":    {"A0": "1e30 -1 0; -1 1 0; 0 0 0"},
		"badly scaled": {
			"A0": "1 0 0; 0 1e24 0; 0 0 0",
			"A1": "0 0 0; 0 1e24 -1e3; 0 -1e3 1e-18",
			"f":  "0; 0; 1e-9",
			"C":  "0 0 1e-9",
		},
		"spreadsheet": {"points": "\ufeffStiffness;;\r\n\r\n0,5;\r\n4;\r\n;\r\n"},
		"no constant": {
			"keys":   "",
			"terms":  "{ matrix = 'A0', range = [0.5, 2] }, { matrix = 'A1', range = [0.1, 10] }",
			"points": "1,0.5\n1,4\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.springs(changes)
			if got := u.outputs("in/study.toml"); !allNear(got, []float64{3, 1.25}, 1e-11) {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestProblemsThatCannotBeSolved(t *testing.T) {
	for want, changes := range map[string]map[string]string{
		"in/A1: the matrix is not symmetric: entry (2, 3)": {"A1": "0 0 0; 0 1 -1; 0 -0.999 1"},
		"in/A1: the size is 2 × 2":                         {"A1": "1 0; 0 1"},
		"in/f: the size is 2 × 1":                          {"f": "0; 1"},
		"in/f: the load is zero":                           {"f": "0; 0; 0"},
		"in/A0:7: entry (2, 2) is NaN":                     {"A0": "1 0 0; 0 NaN 0; 0 0 0"},
		"claims 90000000 unknowns": {
			"keys": "",
			"A1":   "%%MatrixMarket matrix coordinate real general\n90000000 90000000 1\n1 1 1\n",
		},
		"set scale = -1":                              {"A0": "1 0 0; 0 -1 0; 0 0 0", "A1": "0 0 0; 0 -1 1; 0 1 -1"},
		"at the corner y = [-0.001]":                  {"terms": "{ matrix = 'A1', range = [-0.001, 10] }"},
		"boundary condition missing":                  {"keys": ""},
		"in/A1: the matrix of the inner product":      {"keys": "constant = 'A0'\ninner = 'A1'"},
		"in/points:3: this sample is outside the box": {"points": "0.5\n\n11\n"},
		"in/study.toml:6: spacing = \"log\" needs":    {"terms": "{ matrix = 'A1', range = [0, 1], spacing = 'log' }"},
		"in/study.toml:7: constant: there is no file": {"keys": "constant = 'gone.mat:A0'"},
	} {
		t.Run(want, func(t *testing.T) {
			u := newUser(t)
			u.springs(changes)
			_, stderr := u.rombench(2, "truth", "in/study.toml")
			u.contains(stderr, want)
		})
	}
}

var everyStrategy = paperStrategies + strategy("pod", "") + strategy("piecewise", "partition = 'adaptive', local = 'pod'")

func TestEveryStrategyRunsAtHighContrast(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.springs(map[string]string{"terms": "{ matrix = 'A1', range = [1e-3, 1e3], spacing = 'log' }"})
	study := strings.Replace(u.read("in/study.toml"), "samples.file = 'points'", "max_dimension = 30", 1)
	u.write("in/study.toml", study+everyStrategy+"[estimate]\nfunctionals = ['C', 'A1']\n")
	stdout, _ := u.rombench(0, "run", "in/study.toml", "--out", "out")
	u.contains(stdout, "output error")
	for _, row := range u.load("out").Rows {
		// u = (0, 1, 1 + 1/y) spans two dimensions, and has a pole next to the box.
		taylor := strings.HasPrefix(row.Strategy, "taylor") || row.Strategy == "piecewise"
		if taylor != (row.Status == record.NotReached) || taylor != (row.OutputError > 1e-4) || !row.OutputError.Known() ||
			row.Violations() > 0 || row.Diagnostics.Floor != 2 {
			t.Errorf("%s: %s, output error %g, %+v, %+v", row.Strategy, row.Status, row.OutputError, row.Diagnostics,
				row.Diagnostics.Effectivity)
		}
	}
	u.rombench(0, "estimate", "in/study.toml", "--out", "out")
	for _, row := range u.estimation().Rows {
		if row.Sensors != 2 || !(row.MaxError <= 1e-6) { // two independent sensors see everything
			t.Errorf("got %+v", row)
		}
	}
}

func TestTheCheckerboardExportedAndReadBack(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("mine/plugin", "exec rombench-greedy\n")
	u.write("mine/study.toml", "diagnostics = false\n[samples]\ncount = 100\n[[problem]]\nname = 'a \"b\\\" é'\ns = 3\nmesh "+
		"= 16\ndegree = [1, 2]\n"+sized(strategy("piecewise", ""), paperStrategies)+
		"[[strategy]]\nname = 'wrapped'\ncommand = ['sh', 'plugin']\noptions.training = [8]\n")
	u.rombench(0, "run", "mine/study.toml", "--out", "before")
	u.rombench(0, "export", "mine/study.toml", "--out", "exported")
	u.rombench(0, "run", "exported/study.toml", "--out", "after")
	before := u.load("before").Rows
	after := u.load("after").Rows
	if !slices.EqualFunc(before, after, func(a, b record.Row) bool {
		return a.Problem == b.Problem && a.Strategy == b.Strategy && a.Dimension == b.Dimension &&
			near.Relative(float64(a.MaxError), float64(b.MaxError), 1e-6)
	}) {
		t.Errorf("before:\n%v\nafter:\n%v", figures(u.load("before")), figures(u.load("after")))
	}
	here, _ := u.rombench(0, "truth", "exported/study.toml", "--out", "after")
	u.contains(here, " 385 ") // the skeleton of 961 unknowns: the structure is found again
}

func TestFieldsHoldTheSolutions(t *testing.T) {
	u := newUser(t)
	u.write("study.toml", "samples.count = 150\n[[problem]]\nmesh = 16\n")
	integrals := u.outputs("study.toml")
	u.rombench(0, "truth", "study.toml", "--fields", "--out", "fields")
	var sums []float64
	for _, solution := range must(arrays.Read(arrays.Source{Path: u.path("fields/fields/1/solutions.npy")})).Dense() {
		sums = append(sums, 0)
		for _, v := range solution {
			sums[len(sums)-1] += v / (16 * 16)
		}
	}
	u.write("again.toml", "samples.file = 'fields/fields/1/samples.npy'\n[[problem]]\nmesh = 16\n")
	if !allNear(sums, integrals, 1e-13) || !slices.Equal(u.outputs("again.toml"), integrals) {
		t.Error("the fields are not those of truth.csv")
	}
	vtk := u.read("fields/fields/1/solutions.vtk")
	u.contains(vtk, "DIMENSIONS 17 17 1", "POINT_DATA 289\nSCALARS u_0", "CELL_DATA 256\nSCALARS a_0")
	if lines := strings.Count(vtk, "\n"); lines != 9+8*(4+289+256) {
		t.Errorf("the VTK file has %d lines", lines)
	}
}

// The script saves one matrix in every way that SciPy has, and prints each name.
const scipyWrites = `
import gzip, numpy as np, scipy.io as io, scipy.sparse as sp
a = np.array([[4., 0, 1, 0], [0, 3, 0, -2], [1, 0, 5, 0], [0, 7, 0, 6]])
for kind in "csr csc coo dia".split():
    sp.save_npz(kind, sp.coo_matrix(a).asformat(kind)); print(kind + ".npz")
sp.save_npz("bsr", sp.bsr_matrix(a, blocksize=(2, 2)), compressed=False); print("bsr.npz")
np.save("c", a); np.save("f", np.asfortranarray(a, dtype=">f4")); np.savez_compressed("z", x=1, a=a); print("c.npy f.npy z.npz:a")
io.mmwrite("dense", a); io.mmwrite("sparse", sp.coo_matrix(a)); print("dense.mtx sparse.mtx")
cell = np.empty(2, dtype=object); cell[:] = ["text", sp.csc_matrix(a)]
for name, packed in ("v6", False), ("v7", True):
    io.savemat(name + ".mat", {"title": "é", "z": 1j, "s": {"b": {"c": cell}, "n": a.astype("i2")}, "a": a}, do_compression=packed)
    print(*(name + ".mat:" + v for v in ["s.b.c{2}", "s.n", "a"]))
`

func TestFilesThatSciPyWrites(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPython()
	names, _ := u.start(findPython(), "-c", scipyWrites).wait(0)
	for name := range strings.FieldsSeq(names) {
		file, variable, _ := strings.Cut(name, ":")
		if m, err := arrays.Read(arrays.Source{Path: u.path(file), Variable: variable}); err != nil ||
			fmt.Sprint(m.Dense()) != "[[4 0 1 0] [0 3 0 -2] [1 0 5 0] [0 7 0 6]]" {
			t.Errorf("%s: got %v, %v", name, m, err)
		}
	}
	u.write("study.toml", tiny)
	u.rombench(0, "truth", "study.toml", "--fields", "--out", ".")
	shape, _ := u.start(findPython(), "-c", "import numpy; print(numpy.load('fields/1/solutions.npy').shape)").wait(0)
	u.contains(names+shape, "v7.mat:a", "(40, 225)")
}

// outside returns a file of other people's, which is not part of the project.
func outside(t *testing.T, name string) string {
	path := filepath.Join(os.Getenv("ROMBENCH_TEST_DATA"), name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("this test needs %s in the folder that ROMBENCH_TEST_DATA names", name)
	}
	return path
}

func TestTheThermalBlock(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := string(must(os.ReadFile(filepath.Join(checkout, "examples/thermal-block/study.toml"))))
	u.write("study.toml", "samples.file = 'mu.csv'\n"+strings.ReplaceAll(study, `"ABCE.mat`,
		`"`+outside(t, "thermal-block/ABCE.mat")))
	u.write("mu.csv", "0.2,0.4,0.6,0.8\n1e-6,100,1,0.01\n")
	// From a direct solve in SciPy.
	want := []float64{
		0.7739813179, 0.3188996680, 0.3241770900, 0.7662314146, 0.7041690148, 0.2643713090, 0.2732414027, 0.7235985485,
	}
	if got := u.outputs("study.toml"); !allNear(got, want, 1e-9) {
		t.Errorf("got %v", got)
	}
}
