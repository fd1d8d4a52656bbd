package arrays

import (
	"compress/gzip"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func foam(format, class, field string) string {
	return fmt.Sprintf(`/*---------*- C++ -*---------*\
| an internalField 2 / 3      |
\*---------------------------*/
FoamFile
{
    format      %s;
    class       vol%sField;
    location    "a/100";
}
// * * * * * * * * * * * * * * //
dimensions      [0 2 -2 0 0 0 0];
internalField   %s;
boundaryField { wall { value nonuniform List<scalar> 1(9); } }
`, format, class, field)
}

func TestFieldsOfOpenFOAM(t *testing.T) {
	for _, c := range []struct{ class, field, want string }{
		{"Scalar", "nonuniform List<scalar> \r\n3\r\n(\r\n1\r\n-2e-05 // a remark\r\n3\r\n)\r\n", "[3 1] [1 -2e-05 3]"},
		{"Vector", "nonuniform List<vector> 2((1 2 3) (4 5 6))", "[2 3] [1 2 3 4 5 6]"},
		{"SymmTensor", "nonuniform List<symmTensor> 1((1 2 3 4 5 6))", "[1 6] [1 2 3 4 5 6]"},
		{"Scalar", "nonuniform List<scalar> 2{7}", "[2 1] [7 7]"},
		{"Scalar", "nonuniform List<scalar> 3(1\n2)", "!p:13: the list has fewer values"},
		{"Scalar", "nonuniform List<scalar> 1(1 2)", "!does not fit its count"},
		{"Scalar", "nonuniform List<scalar> 2000000000{1}", "!limits"},
		{"Vector", "nonuniform List<vector> 2((1 2 3) (4 5))", "!2 components"},
		{"Scalar", "uniform $start", "!no macros"},
		{"Scalar", "uniform 0", "!number of cells"},
	} {
		dir := t.TempDir()
		text := foam("ascii", c.class, c.field)
		put(t, dir, "case/1/p", text)
		expectStack(t, dir, "case/1/p", c.want)
		put(t, dir, "case/1/p", string(squeezed(gzip.NewWriter, []byte(text))))
		expectStack(t, dir, "case/1/p", c.want)
	}
	dir := t.TempDir()
	put(t, dir, "binary", foam("binary", "Scalar", "nonuniform List<scalar> 1(\x00)"))
	expectStack(t, dir, "binary", "!foamFormatConvert")
	cut, _, _ := strings.Cut(foam("ascii", "Scalar", "nonuniform List<scalar> 2(1 2.5)"), ".5)")
	put(t, dir, "cut", cut)
	expectStack(t, dir, "cut", "!truncated")
}

func TestAUniformFieldHasTheLengthOfThoseBesideIt(t *testing.T) {
	other := foam("ascii", "Vector", "nonuniform List<vector> 2((0 0 0) (1 1 1))")
	for name, text := range map[string]string{
		"a/constant/polyMesh/owner": `FoamFile { note "nPoints:12  nCells:2  nFaces:11"; }`,
		"a/0.5/U":                   other,
		"b/0/U":                     other,
	} {
		dir := t.TempDir()
		beside := put(t, dir, name, text)
		put(t, dir, "a/0/U", foam("ascii", "Vector", "uniform (1 0 2)"))
		expectStack(t, dir, "a/0/U", "[2 3] [1 0 2 1 0 2]")
		if got := Companions(filepath.Join(dir, "a/0/U")); !slices.Equal(got, []string{beside}) {
			t.Errorf("the companions are %v, and not %s", got, beside)
		}
	}
}
