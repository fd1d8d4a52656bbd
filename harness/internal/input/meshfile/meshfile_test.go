package meshfile

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/internal/near"
)

var plates = []string{"plate-msh22.msh", "plate-msh22-bin.msh", "plate-msh41.msh", "plate-msh41-bin.msh"}

func sample(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustRead(t *testing.T, path string) (*mesh.Mesh, string) {
	t.Helper()
	m, notices, err := Read(path)
	if err == nil {
		err = m.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	return m, strings.Join(notices, "\n")
}

// measure returns the count of a group's points, its length or its area.
func measure(m *mesh.Mesh, g mesh.Group) (total float64) {
	for _, e := range g.Elements {
		a, b := m.Points[e.Vertices[0]], m.Points[e.Vertices[1]]
		if e.Shape == mesh.Vertex {
			total++
		} else {
			total += math.Hypot(a[0]-b[0], a[1]-b[1])
		}
	}
	for _, c := range g.Cells {
		corners := m.Cells[c].Corners()
		area := 0.0
		for k, v := range corners {
			a, b := m.Points[v], m.Points[corners[(k+1)%len(corners)]]
			area += (a[0]*b[1] - a[1]*b[0]) / 2
		}
		total += math.Abs(area)
	}
	return total
}

func checkPlate(t *testing.T, m *mesh.Mesh) {
	t.Helper()
	want := []struct {
		name              string
		number, dimension int
		measure           float64
	}{{"corner", 1, 0, 1}, {"long side", 1, 1, 2}, {"7", 7, 1, 3}, {"left half", 1, 2, 1}, {"all", 2, 2, 2}}
	if m.Dimension != 2 || len(m.Groups) != len(want) {
		t.Fatalf("got %d groups in %d dimensions", len(m.Groups), m.Dimension)
	}
	for k, g := range m.Groups {
		w := want[k]
		if g.Name != w.name || g.Number != w.number || g.Dimension != w.dimension || !near.Absolute(measure(m, g), w.measure, 1e-12) {
			t.Errorf("got the group %+v of measure %v, want %v", g, measure(m, g), w)
		}
	}
	if whole := measure(m, mesh.Group{Cells: m.AllCells()}); !near.Absolute(whole, 2, 1e-12) {
		t.Errorf("the cells have the area %v, want 2", whole)
	}
}

func TestEveryFormatGivesTheSameMesh(t *testing.T) {
	first, _ := mustRead(t, filepath.Join("testdata", plates[0]))
	for _, name := range plates {
		m, notices := mustRead(t, filepath.Join("testdata", name))
		checkPlate(t, m)
		if notices != "" || !slices.Equal(m.Cells, first.Cells) {
			t.Errorf("%s has other cells, or the notices %q", name, notices)
		}
	}
}

func TestAFileAsUsersSaveItGivesTheSameMesh(t *testing.T) {
	for _, name := range []string{"plate-msh22.msh", "plate-msh41.msh"} {
		clean := sample(t, name)
		want, _ := mustRead(t, filepath.Join("testdata", name))
		for what, text := range map[string]string{
			"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":               strings.ReplaceAll(clean, "\n", "\r"),
			"a mark":           "\ufeff" + clean,
			"UTF-16":           strings.Join(strings.Split(clean, ""), "\x00") + "\x00",
			"blanks":           strings.ReplaceAll(clean, "\n", " \t\n\n  "),
			"no last break":    strings.TrimSpace(clean),
			"comments first":   "$Comments\n$Nodes\n$EndComments\n" + clean,
			"unknown sections": strings.Replace(clean, "$Nodes", "$Mine\n\x00$$End\n$EndMine\n$Nodes", 1) + "$NodeData\n1\n$EndNodeData",
		} {
			if got, _ := mustRead(t, write(t, "plate.msh", text)); !reflect.DeepEqual(got, want) {
				t.Errorf("%s with %s is another mesh", name, what)
			}
		}
	}
}

// square has gaps in its tags, an unused node and no groups.
const square = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
10 0 0 0
7 9 9 9
30 1 0 0
2000000000 1 1 0
4 0 1 0
$EndNodes
$Elements
2
1 2 0 10 30 2000000000
5 2 2 0 1 10 4 2000000000
$EndElements
`

func TestUnusedNodesAndGapsInTagsAreDropped(t *testing.T) {
	got, notices := mustRead(t, write(t, "square.txt", square))
	want := &mesh.Mesh{
		Dimension: 2,
		Points:    []mesh.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}},
		Cells:     []mesh.Element{{Shape: mesh.Triangle, Vertices: [8]int32{0, 1, 2}}, {Shape: mesh.Triangle, Vertices: [8]int32{0, 3, 2}}},
	}
	if !reflect.DeepEqual(got, want) || notices != "" {
		t.Errorf("got %+v and the notices %q", got, notices)
	}
}

func TestWhatIsLeftOutGetsANotice(t *testing.T) {
	for want, edits := range map[string][]string{
		"lies at z = 3":                {"0 0 0\n", "0 0 3\n", "1 0 0\n", "1 0 3\n", "1 1 0\n", "1 1 3\n", "0 1 0\n", "0 1 3\n"},
		"left out of the groups 8":     {"$Elements\n2\n", "$Elements\n3\n9 15 1 8 7\n"},
		"groups wall have no elements": {"$Nodes", "$PhysicalNames\n1\n1 1 \"wall\"\n$EndPhysicalNames\n$Nodes"},
		"not joined at 1 points":       {"7 9 9 9", "7 0 0 0", "1 10 4", "1 7 4"},
		"curved":                       {"1 2 0 10 30 2000000000", "1 9 0 10 30 2000000000 7 7 7"},
	} {
		m, notices := mustRead(t, write(t, "a.msh", strings.NewReplacer(edits...).Replace(square)))
		if !strings.Contains(notices, want) || strings.Contains(notices, "\n") || len(m.Cells) != 2 || len(m.Groups) != 0 {
			t.Errorf("got %+v and the notices %q, want %q", m, notices, want)
		}
	}
}

func TestAFaultGetsItsPlaceAndItsCure(t *testing.T) {
	text41 := sample(t, "plate-msh41.msh")
	for _, c := range []struct{ text, old, new, want string }{
		{square, "2.2 0", "4 0", `a.msh:2: the format is version "4"`},
		{square, "2.2 0", "2.2 1", "a.msh:2: the file says that it is binary"},
		{square, "$MeshFormat", "$NOD", "a.msh:1: the file does not start with $MeshFormat"},
		{square, square, "", "a.msh: this is no Gmsh mesh"},
		{square, square, "version https://git-lfs.github.com/spec/v1", "git lfs pull"},
		{square, "$Nodes\n5", "$Nodes\n6", "a.msh:11: $Nodes ends here, and has fewer entries"},
		{square, "$Nodes\n5", "$Nodes\n4", "a.msh:10: $EndNodes should stand in place of"},
		{square, "$Nodes\n5", "$Nodes\n999999999999", "a.msh:5: the file announces 999999999999 nodes, and the limit is 20000000"},
		{square, "7 9 9 9", "10 9 9 9", "a.msh:7: node 10 is listed twice"},
		{square, "7 9 9 9", "7 9 nan 9", "a.msh:7: a node has the coordinate NaN"},
		{square, "7 9 9 9", "7 9 9,5 9", `a.msh:7: "9,5" should be a number`},
		{square, "7 9 9 9", "7 9 9", "a.msh:7: a number is missing"},
		{square, "7 9 9 9", "7 9 9 9 9", "a.msh:7: the line should end"},
		{square, "7 9 9 9", strings.Repeat("7", maxLine+1), "a.msh:7: a line is longer than the limit"},
		{square, "1 10 4", "1 10 5", "a.msh:15: element 5 has the node 5, which $Nodes does not list"},
		{square, "5 2 2", "5 6 2", "a.msh:15: the mesh has prisms"},
		{square, "5 2 2", "5 7 2", "a.msh:15: the mesh has pyramids"},
		{square, "5 2 2", "5 21 2", "a.msh:15: elements of type 21 are not supported"},
		{square, "4 0 1 0", "4 2 2 0", "a.msh:15: the triangle at [1 1] (element 5) is flat or folded"},
		{square, "1 2 0 10 30 2000000000", "1 3 0 10 30 4 2000000000", "a.msh:14: the quadrilateral at [0.5 0.5] (element 1) is flat or"},
		{square, "4 0 1 0", "4 0 1 0.001", "a.msh: the mesh is a surface in space"},
		{square, "1 2 0 10 30 2000000000\n5 2 2 0 1 10", "1 1 0 10 4\n5 1 0", "put it in a Physical Surface"},
		{square, "2\n1 2 0 10 30 2000000000\n5 2 2 0 1 10 4 2000000000", "0", "a.msh: the file has no cells"},
		{text41, "$Nodes", "$PartitionedEntities", "the mesh is partitioned"},
		{text41, "$Nodes\n15 ", "$Nodes\n15 1", "and its blocks have"},
	} {
		_, _, err := Read(write(t, "a.msh", strings.Replace(c.text, c.old, c.new, 1)))
		if _, isInput := errors.AsType[*input.Error](err); !isInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if _, _, err := Read("testdata/plate.geo"); err == nil || !strings.Contains(err.Error(), "this is a geometry") {
		t.Errorf("got %v for a geometry", err)
	}
}

func TestAFileThatIsCutAnywhereIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	for _, name := range plates {
		text := strings.TrimSpace(sample(t, name))
		for n := len("$MeshFormat\n"); n < len(text); n++ {
			_, _, err := readGmsh(name, strings.NewReader(text[:n]))
			if err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Fatalf("%s, cut after %d bytes, gives %v", name, n, err)
			}
		}
	}
}

func FuzzGmsh(f *testing.F) {
	f.Add(square)
	for _, name := range plates {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, _, err := readGmsh("a.msh", strings.NewReader(text))
		if err == nil {
			err = m.Check()
		}
		if _, isInput := errors.AsType[*input.Error](err); err != nil && !isInput {
			t.Fatal(err)
		}
	})
}
