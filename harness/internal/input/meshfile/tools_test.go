package meshfile

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input/python"
)

// need skips a slow test for want of a program. In CI, where all is installed, it fails instead.
func need(t *testing.T, what string, have func() bool) {
	t.Helper()
	switch {
	case testing.Short():
		t.Skip("this test is slow")
	case have():
	case os.Getenv("ROMBENCH_TEST_NO_SKIP") != "":
		t.Fatalf("this test needs %s", what)
	default:
		t.Skipf("this test needs %s", what)
	}
}

func withMeshio(t *testing.T) {
	t.Helper()
	need(t, "Python with meshio", func() bool {
		return slices.ContainsFunc([]string{cmp.Or(os.Getenv(python.Variable), "python3"), "/usr/bin/python3"}, func(name string) bool {
			t.Setenv(python.Variable, name)
			return exec.Command(name, "-c", "import meshio").Run() == nil
		})
	})
}

// gmsh meshes a geometry, and returns the paths of the files that the commands after it save.
func gmsh(t *testing.T, geometry string, saves map[string]string) map[string]string {
	t.Helper()
	need(t, "Gmsh", func() bool {
		_, err := exec.LookPath("gmsh")
		return err == nil
	})
	paths := map[string]string{}
	for name, options := range saves {
		paths[name] = filepath.Join(t.TempDir(), name)
		geometry += fmt.Sprintf("\n%s Save %q;\n", options, paths[name])
	}
	if output, err := exec.Command("gmsh", write(t, "body.geo", geometry), "-parse_and_exit").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return paths
}

// cube has 2 × 2 × 2 bricks, unless they are cut into six tetrahedra each.
const cube = `Point(1) = {0, 0, 0};
line() = Extrude{1, 0, 0}{Point{1}; Layers{2};};
face() = Extrude{0, 1, 0}{Curve{line(1)}; Layers{2}; RECOMBINE};
body() = Extrude{0, 0, 1}{Surface{face(1)}; Layers{2}; RECOMBINE};
Physical Surface("floor", 1) = {face(1)};
Physical Volume("body", 2) = {body(1)};
`

func TestGmshsSolidsAreReadByTheirCorners(t *testing.T) {
	for _, c := range []struct {
		recombine, order string
		shape            mesh.Shape
		cells, floor     int
	}{
		{"", "1", mesh.Tetrahedron, 48, 8},
		{"", "2", mesh.Tetrahedron, 48, 8},
		{"Recombine;", "1", mesh.Hexahedron, 8, 4},
		{"Recombine;", "2", mesh.Hexahedron, 8, 4},
		{"Recombine;", "2; Mesh.SecondOrderIncomplete = 1", mesh.Hexahedron, 8, 4},
	} {
		geometry := strings.ReplaceAll(cube, "RECOMBINE", c.recombine) + "Mesh.ElementOrder = " + c.order + "; Mesh 3;"
		for name, path := range gmsh(t, geometry, map[string]string{
			"2.2.msh":        "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1; Mesh.SaveAll = 0; Mesh.SaveParametric = 0;",
			"all.msh":        "Mesh.MshFileVersion = 4.1; Mesh.Binary = 0; Mesh.SaveAll = 1; Mesh.SaveParametric = 1;",
			"parametric.msh": "Mesh.MshFileVersion = 4.1; Mesh.Binary = 1; Mesh.SaveAll = 0; Mesh.SaveParametric = 1;",
		}) {
			m, notices := mustRead(t, path)
			hasGroups := len(m.Groups) == 2 && len(m.Groups[0].Elements) == c.floor && len(m.Groups[1].Cells) == c.cells
			if len(m.Points) != 27 || len(m.Cells) != c.cells || m.Cells[0].Shape != c.shape || !hasGroups || notices != "" {
				t.Errorf("%s of %v has %d points, %d cells, the groups %v and the notices %q",
					name, c, len(m.Points), len(m.Cells), m.Groups, notices)
			}
		}
	}
}

func TestMeshioReadsOtherFormatsWithTheirGroups(t *testing.T) {
	withMeshio(t)
	geometry := strings.ReplaceAll(cube, "RECOMBINE", "Recombine;")
	meshing := map[string]string{"cube.vtk": "Mesh.ElementOrder = 2; Mesh 3;", "cube.inp": "Mesh 3;"}
	for name, groups := range map[string][2]string{"cube.vtk": {"1", "2"}, "cube.inp": {"floor", "body"}} {
		m, notices := mustRead(t, gmsh(t, geometry, map[string]string{name: meshing[name]})[name])
		hasFloor := slices.ContainsFunc(m.Groups, func(g mesh.Group) bool { return g.Name == groups[0] && len(g.Elements) == 4 })
		hasBody := slices.ContainsFunc(m.Groups, func(g mesh.Group) bool { return g.Name == groups[1] && len(g.Cells) == 8 })
		if len(m.Points) != 27 || len(m.Cells) != 8 || !hasFloor || !hasBody || notices != "" {
			t.Errorf("%s has %d points, %d cells, the groups %v and the notices %q", name, len(m.Points), len(m.Cells), m.Groups, notices)
		}
	}
}

func TestWhatMeshioCannotReadIsRefused(t *testing.T) {
	withMeshio(t)
	const flat = "*NODE\n1, 0, 0\n2, 1, 1\n3, 2, 2\n*ELEMENT, TYPE=CPS3\n1, 1, 2, 3\n"
	for path, want := range map[string]string{
		write(t, "a.vtu", "<VTKFile"): "a.vtu: meshio cannot read the file",
		write(t, "a.inp", flat):       "a.inp: the triangle at [1 1]",
	} {
		if _, _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWithoutMeshioTheRefusalNamesTheFormatAndThePackage(t *testing.T) {
	lacking := write(t, "python", "#!/bin/sh\necho \"No module named 'meshio'\" >&2\nexit 3\n")
	if err := os.Chmod(lacking, 0o700); err != nil {
		t.Fatal(err)
	}
	for interpreter, cause := range map[string]string{lacking: "No module named", lacking + "-absent": "cannot be started"} {
		t.Setenv(python.Variable, interpreter)
		_, _, err := Read(write(t, "a.xdmf", "<Xdmf/>"))
		for _, want := range []string{"a.xdmf: reading the XDMF format", "python3-meshio", "ROMBENCH_PYTHON", cause} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

// TetGen keeps the nodes in a file of their own.
func TestTheDigestSeesAChangeInASecondFile(t *testing.T) {
	withMeshio(t)
	path := write(t, "a.ele", "1 4 0\n0 0 1 2 3\n")
	digestWithTip := func(height int) string {
		nodes := fmt.Appendf(nil, "4 3 0 0\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 %d\n", height)
		if err := os.WriteFile(strings.TrimSuffix(path, "ele")+"node", nodes, 0o600); err != nil {
			t.Fatal(err)
		}
		digest, err := Digest(path)
		if err != nil {
			t.Fatal(err)
		}
		return digest
	}
	if first := digestWithTip(1); first == digestWithTip(2) || first != digestWithTip(1) {
		t.Error("the digest does not follow the nodes")
	}
}
