package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

func TestPODAndGreedyReduceTheTypedExamples(t *testing.T) {
	slow(t)
	for _, name := range []string{"fin", "plate", "channel"} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			rows := u.example(name+"/study.toml", "count = 30", "tolerance = 1e-3\ndiagnostics = false")
			if len(rows) != 2 {
				t.Fatalf("got %d rows", len(rows))
			}
			for _, row := range rows {
				if !(row.MaxError <= 1e-3) || row.Dimension > 100 {
					t.Errorf("%s has the error %v at dimension %d", row.Strategy, row.MaxError, row.Dimension)
				}
				if row.Fields == nil || row.Fields.Solution.Missing == nil {
					t.Errorf("%s has no picture with the outline of the body", row.Strategy)
				}
			}
		})
	}
}

func TestTheTutorialForTypedProblems(t *testing.T) {
	slow(t)
	u := newUser(t)
	_, err := exec.LookPath("gmsh")
	need(t, err == nil, "Gmsh")
	page := string(must(os.ReadFile(filepath.Join(checkout, "docs/typing.md"))))
	_, stderr := u.start("sh", "-ec", typed("docs/typing.md", "")).wait(0)
	found, _, _ := strings.Cut(stderr, ";")
	u.contains(page, "    "+found+"\n")
	u.contains(u.read("pipe/truth/fields/1/solutions.vtk"), "UNSTRUCTURED_GRID", "SCALARS u_0 ", "SCALARS a_0 ")
	u.contains(u.read("pipe/results/study/report.html"), "coefficient at sample")
	rows := u.load("pipe/results/study").Rows
	if len(rows) != 2 || rows[0].Status != record.OK || rows[1].Status != record.OK {
		t.Errorf("got %+v", rows)
	}

	u.edit("pipe/study.toml", `inflow = \{ top`, "inflow = { lid")
	_, stderr = u.rombench(2, "truth", "pipe/study.toml")
	_, message, _ := strings.Cut(strings.TrimSpace(stderr), "study.toml:")
	u.contains(page, "study.toml:"+message+"\n")
}

// In a straight channel of length L the flow is Poiseuille's, which the elements hold exactly. Both outputs are then 12 L.
func TestTheStraightChannelHasPoiseuillesFlow(t *testing.T) {
	u := newUser(t)
	if err := os.CopyFS(u.dir, os.DirFS(filepath.Join(checkout, "examples/channel"))); err != nil {
		t.Fatal(err)
	}
	u.write("straight.csv", "span,rise\n1.5,0\n")
	u.edit("study.toml", "count = .*", `file = "straight.csv"`)
	u.rombench(0, "truth", "study.toml", "--out", "out")
	cells := strings.Split(strings.Fields(u.read("out/truth.csv"))[1], ",")
	for _, cell := range cells[len(cells)-2:] {
		if got := must(strconv.ParseFloat(cell, 64)); !near.Absolute(got, 12*3.5, 1e-8) {
			t.Errorf("an output is %v, want 42", got)
		}
	}
}

// readBack checks the VTK file of a solid whose solution is (1 + mu)(x² - yz).
// The nodes between the corners are listed by the corners of which they are the mean, in the order of VTK's manual.
const readBack = `
import sys, meshio, numpy as np
mesh = meshio.read("out/fields/1/solutions.vtk")
x, y, z = mesh.points.T
mu = np.load("out/fields/1/samples.npy")[0, 0]
assert np.abs(mesh.point_data["u_0"].ravel() - (1 + mu) * (x * x - y * z)).max() < 1e-9
[block] = mesh.cells
assert block.type == sys.argv[1], block.type
spans = {
    "tetra10": "01 12 02 03 13 23",
    "hexahedron27": "01 12 23 03 45 56 67 47 04 15 26 37 0347 1256 0145 2367 0123 4567 01234567",
}[block.type].split()
nodes = mesh.points[block.data]
for node, span in enumerate(spans, -len(spans)):
    assert np.allclose(nodes[:, node], nodes[:, [int(corner) for corner in span]].mean(axis=1)), span
assert len(np.unique(mesh.points.round(9), axis=0)) == len(mesh.points) == 125
`

func TestMeshioReadsTheVTKFileOfASolidOfDegree2(t *testing.T) {
	slow(t)
	for shape, recombine := range map[string]string{"tetra10": "", "hexahedron27": "Recombine;"} {
		t.Run(shape, func(t *testing.T) {
			u := newUser(t)
			_, err := exec.LookPath("gmsh")
			need(t, err == nil && pythonHas("meshio"), "Gmsh, and Python with meshio")
			u.write("cube.geo", `Point(1) = {0, 0, 0};
line() = Extrude{1, 0, 0}{Point{1}; Layers{2};};
face() = Extrude{0, 1, 0}{Curve{line(1)}; Layers{2}; `+recombine+`};
Extrude{0, 0, 1}{Surface{face(1)}; Layers{2}; `+recombine+`}
`)
			u.write("study.toml", `samples = { count = 1 }
[[problem]]
kind = "pde"
mesh = "cube.msh"
parameters = [{ name = "mu", range = [1, 2] }]
[[problem.field]]
name = "u"
degree = 2
flux = ["-u_x", "-u_y", "-u_z"]
source = "-2*(1 + mu)"
fixed = { boundary = "(1 + mu)*(x^2 - y*z)" }
`)
			u.start("gmsh", "-3", "cube.geo").wait(0)
			u.rombench(0, "truth", "study.toml", "--fields", "--out", "out")
			u.start(findPython(), "-c", readBack, shape).wait(0)
		})
	}
}
