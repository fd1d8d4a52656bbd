package arrays

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
)

var (
	be = binary.BigEndian
	f  = Source{Path: "f"}
)

// expect checks a result as it prints, or a part of the error's message if want starts with "!".
func expect(t *testing.T, name string, got func() string, err error, want string) {
	t.Helper()
	_, isInput := errors.AsType[*input.Error](err)
	if refusal, refused := strings.CutPrefix(want, "!"); refused && (!isInput || !strings.Contains(err.Error(), refusal)) ||
		!refused && err != nil {
		t.Errorf("%.70q: got the error %v, want %s", name, err, want)
	} else if !refused && got() != want {
		t.Errorf("%.70q: got %s, want %s", name, got(), want)
	}
}

func petsc[I int32 | int64, S float32 | float64](integers []I, scalars ...S) []byte {
	return slices.Concat(pack(be, integers...), pack(be, scalars...))
}

var (
	petscWide = petsc([]int32{petscMatrix, 2, 3, 3, 2, 1, 0, 2, 1}, 1.0, 2, 3)
	petscPair = petsc([]int32{petscVector, 2}, 1.0, 2)
	csr       = func(prefix string) map[string][]byte {
		return map[string][]byte{
			prefix + "data":    ints(1, 2, 2, 3),
			prefix + "indices": ints(0, 1, 0, 1),
			prefix + "indptr":  ints(0, 2, 4),
		}
	}
)

type sample struct {
	data           []byte
	variable, want string
}

var more = []sample{
	{petscWide, "", wide},
	{petsc([]int64{petscMatrix, 2, 3, 3, 2, 1, 0, 2, 1}, 1.0, 2, 3), "", wide},
	{petsc[int32, float32]([]int32{petscMatrix, 2, 3, 3, 2, 1, 0, 2, 1}, 1, 2, 3), "", wide},
	{petsc([]int32{petscMatrix, 2, 3, -1}, 1.0, 0, 2, 0, 3, 0), "", wide},
	{petsc([]int64{petscVector, 2}, 1.0, 0, 2, 0), "", "[[1] [2]]"},
	{slices.Concat(petscWide, petscPair), "2", "[[1] [2]]"},
	{slices.Concat(petscPair, petscPair), "", "[[1 1] [2 2]]"},
	{slices.Concat(petscWide, petscPair), "", "!1 is 2 × 3, 2 is 2 × 1"},
	{petscWide[:len(petscWide)-8], "", "!truncated"},
	{petscWide[:len(petscWide)-12], "", "!truncated"},
	{petsc([]int32{petscVector, 4}, 0.1, 0.7), "", "!truncated"},
	{petsc[int32, float64]([]int32{petscVector, 90_000_000}), "", "!truncated"},
	{petsc[int64, float64]([]int64{petscMatrix, 1 << 40, 1 << 40, 1}), "", "!the header claims"},
	{petsc([]int32{petscMatrix, 2, 3, 3, 1, 1, 0, 2, 1}, 1.0, 2, 3), "", "!do not add up"},
	{npz(csr("")), "", square},
	{npz(csr("K_")), "K", square},
	{
		npz(map[string][]byte{
			"data":    ints(1, 3, 2),
			"indices": ints(0, 1, 0),
			"indptr":  ints(0, 1, 2, 3),
			"shape":   ints(2, 3),
		}), "", wide,
	},
	{npz(map[string][]byte{"data": ints(1, 2, 3), "indices": ints(0, 2, 1), "indptr": ints(0, 2, 3)}), "", "!save its shape too"},
	{npz(map[string][]byte{"data": ints(1, 3, 2), "row": ints(0, 1, 0), "col": ints(0, 1, 2), "shape": ints(2, 3)}), "", wide},
	{squeezed(gzip.NewWriter, ints(1, 2)), "", "[[1] [2]]"},
	{general, "(:,3)", "[[2] [0]]"},
	{general, "( 2 , : )", "[[0 3 0]]"},
	{general, "(:,2:end)", "[[0 2] [3 0]]"},
	{general, "(:,0)", "!count from 1"},
	{general, "(3,:)", "!out of range for a 2 × 3"},
	{general, "[:,1]", "!choose a column as (:,2)"},
	{little.workspace(), "small(1,:)", "[[1 0 2]]"},
	{little.workspace(), "both(2).ops(:,2)", "[[0] [3]]"},
	{mtx("matrix array real general\n3 1\n1.00e-02\n1.00e-02\n1.00e-0"), "", "!f:5: the file seems truncated"},
	{mtx("matrix coordinate real general\n1 1 1\n1 1 0.1-100\n"), "", "[[1e-101]]"},
}

func TestPETScTypesOfTheSameSize(t *testing.T) {
	const n = 40
	var singlePairs, singleReals, singleImaginary []float32
	var doubles, promoted, whole, pairs []float64
	var quads []uint64
	for k := range n {
		v := math.Sin(float64(k+1)) / 7
		singlePairs = append(singlePairs, float32(v), float32(v*v))
		singleReals = append(singleReals, float32(v), 0)
		singleImaginary = append(singleImaginary, 0, float32(v))
		doubles = append(doubles, v)
		promoted = append(promoted, float64(float32(v)))
		whole = append(whole, float64(1e6+k))
		pairs = append(pairs, v, 0)
		bits := math.Float64bits(math.Abs(v))
		quads = append(quads, bits>>4+(16383-1023)<<48, bits<<60)
	}
	head := []int32{petscVector, n}
	for k, c := range []struct {
		data []byte
		want error
	}{
		{petsc(head, singlePairs...), errSingleComplex}, {petsc(head, singleReals...), errSingleComplex},
		{petsc(head, singleImaginary...), errSingleComplex},
		{slices.Concat(pack(be, head...), pack(be, quads...)), errQuad}, {petsc(head, slices.Concat(pairs, pairs)...), errQuad},
		{petsc(head, doubles...), nil}, {petsc(head, promoted...), nil}, {petsc(head, whole...), nil},
		{petsc(head, pairs...), nil},
	} {
		if _, err := parse(c.data, ""); (err == nil) != (c.want == nil) ||
			err != nil && !strings.Contains(err.Error(), c.want.Error()) {
			t.Errorf("case %d: got %v, want %v", k, err, c.want)
		}
	}
}

func TestMoreFormatsAndParts(t *testing.T) {
	for _, c := range more {
		m, err := parse(c.data, c.variable)
		expect(t, string(c.data)+c.variable, func() string { return fmt.Sprint(m.Dense()) }, err, c.want)
	}
}

const hermitian = "[[1 2] [2 3]] [[0 -4] [4 0]]"

var complexes = []sample{
	{mtx("matrix coordinate complex hermitian\n2 2 3\n1 1 1 0\n2 1 2 4\n2 2 3 0\n"), "", hermitian},
	{mtx("matrix array complex hermitian\n2 2\n1 0\n2 4\n3 0\n"), "", hermitian},
	{mtx("matrix array complex general\n2 2\n1 0\n2 4\n2 -4\n3 0\n"), "", hermitian},
	{mtx("matrix coordinate complex symmetric\n2 2 1\n2 1 2 4\n"), "", "[[0 2] [2 0]] [[0 4] [4 0]]"},
	{mtx("matrix coordinate complex skew-symmetric\n2 2 1\n2 1 2 4\n"), "", "[[0 -2] [2 0]] [[0 -4] [4 0]]"},
	{npy("<c16", "False", "2, 2", pack[float64](le, 1, 0, 2, -4, 2, 4, 3, 0)), "", hermitian},
	{npy(">c8", "True", "2, 2", pack[float32](be, 1, 0, 2, 4, 2, -4, 3, 0)), "", hermitian},
	{
		npz(map[string][]byte{
			"data":    npy("<c16", "False", "4,", pack[float64](le, 1, 0, 2, -4, 2, 4, 3, 0)),
			"indices": ints(0, 1, 0, 1),
			"indptr":  ints(0, 2, 4),
		}), "", hermitian,
	},
	{
		little.file(little.array(6|complexFlag, "z", little.ints(2, 2), little.doubles(1, 2, 2, 3), little.doubles(0, 4, -4, 0))),
		"", hermitian,
	},
	{
		big.file(big.array(mxSparse|complexFlag, "z", big.ints(2, 2), big.ints(0, 1, 0, 1), big.ints(0, 2, 4),
			big.doubles(1, 2, 2, 3), big.doubles(0, 4, -4, 0))), "", hermitian,
	},
	{petsc([]int32{petscMatrix, 2, 2, 4, 2, 2, 0, 1, 0, 1}, 1.0, 0, 2, -4, 2, 4, 3, 0), "", hermitian},
	{[]byte("1 1 1 0\n1 2 2 -4\n2 1 2 4\n2 2 3 0\n2 2 0 0\n"), "", hermitian},
	{[]byte(" (1.0e+00+0.0e+00j)  (2.0e+00+-4.0e+00j)\n (2+4j)  (3+0j)\n"), "", hermitian},
	{[]byte("1+0i,2-4i\n2+4i,3+0i\n"), "", hermitian},
}

func parts(m *Matrix) string {
	return fmt.Sprint(m.Dense(), (&Matrix{Rows: m.Rows, Cols: m.Cols, Entries: m.Imag}).Dense())
}

func TestComplexOnlyWhenAskedFor(t *testing.T) {
	for _, c := range complexes {
		files := holding(c.data)
		if _, err := files.ReadSquare(f, 2); !errors.Is(err, ErrComplex) {
			t.Errorf("%q: got %v", c.data, err)
		}
		files.Complex = true
		m, err := files.ReadSquare(f, 2)
		expect(t, string(c.data), func() string { return parts(m) }, err, c.want)
	}
	if m, err := parse(mtx("matrix array complex general\n1 1\n2 0\n"), ""); err != nil || m.Imag != nil {
		t.Errorf("with no imaginary part: got %v, %v", m, err)
	}
}

func TestComplexAndUnsymmetricReadBack(t *testing.T) {
	re := fem.NewSparse(2, []fem.Entry{{Row: 0, Col: 1, Value: 2}, {Row: 1, Col: 1, Value: 0.1}})
	im := fem.NewSparse(2, []fem.Entry{{Value: 5}, {Row: 0, Col: 1, Value: -1}})
	var written [3]bytes.Buffer
	WriteGeneral(&written[0], re, im)
	WriteComplexColumns(&written[1], [][]float64{{0, 0}, {2, 0.1}}, [][]float64{{5, 0}, {-1, 0}})
	WriteGeneral(&written[2], re, nil)
	for k, imag := range []string{"[[5 -1] [0 0]]", "[[5 -1] [0 0]]", "[[0 0] [0 0]]"} {
		files := holding(written[k].Bytes())
		files.Complex = true
		m, err := files.Read(f)
		expect(t, written[k].String(), func() string { return parts(m) }, err, "[[0 2] [0 0.1]] "+imag)
	}
}

func TestRounding(t *testing.T) {
	thirds := []float64{8.0 / 3, -1.0 / 3, -1.0 / 3, 4.0 / 3, -1.0 / 6, 1}
	singles := slices.Clone(thirds)
	for k, v := range singles {
		singles[k] = float64(float32(v))
	}
	printed := func(format string, numbers ...float64) (text []byte) {
		for _, v := range numbers {
			text = fmt.Appendf(text, format+"\n", v)
		}
		return text
	}
	doubles := func(numbers ...float64) []byte {
		return npy("<f8", "False", fmt.Sprint(len(numbers), ","), pack(le, numbers...))
	}
	for want, files := range map[float64][][]byte{
		double: {
			doubles(thirds...), printed("%v", thirds...), printed("%.16e", thirds...), printed("%v",
				2, -1, 0.5, 0.1, 1e30, 1.0/4096, 12345), printed("%.3e", 2, -1),
			doubles(2, -1, -1.00001, 2), printed("%v", 2, -1, -1.00001, 2), printed("%.16e", 2, -1, -1, -1, -1.000001, 2),
			printed("%v", 0.123, 4.56),
		},
		single: {
			doubles(singles...), printed("%.18e", singles...), printed("%.9g", singles...), printed("%.8g",
				singles...), doubles(4, -1, -1, -1, float64(float32(-1.0000001))),
			[]byte("2.6666667\n-0.33333334\n0.027777778\n0.104166664\n"),
		},
		5e-7: {printed("%.6e", thirds...), doubles(2.666667, -0.3333333, 1), printed("%.7g", 4, -1, -1, -1, -0.9999999)},
		5e-6: {printed("%.6g", thirds...), printed("%.5e", 2, -1, -1, -1, -1.00001)},
		5e-4: {printed("%.3e", thirds...)},
	} {
		for _, data := range files {
			d, err := holding(data).ReadDense(f)
			expect(t, string(data), func() string { return fmt.Sprintf("%.2g", d.Rounding) }, err, fmt.Sprintf("%.2g", want))
		}
	}
}

func TestSources(t *testing.T) {
	for text, want := range map[string]Source{
		"a.mtx": {"a.mtx", ""}, "d/m.mat: s.K{2}": {"d/m.mat", "s.K{2}"}, "m.mat:B(:,2)": {"m.mat", "B(:,2)"},
		"m.mat:s(1,2).B(2, :)": {"m.mat", "s(1,2).B(2, :)"},
		"B.mtx(:,2:3)":         {"B.mtx", "(:,2:3)"}, "B.mtx:(2,:)": {"B.mtx", "(2,:)"}, `C:\d\a (1).mtx`: {`C:\d\a (1).mtx`, ""},
		"10:30/m.mat:B": {"10:30/m.mat", "B"}, "m.npz:B[:,1]": {"m.npz", "B[:,1]"},
	} {
		if got := ParseSource(text); got != want || ParseSource(got.String()) != want {
			t.Errorf("%s: got %#v", text, got)
		}
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "at 10:30"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for text, variable := range map[string]string{"at 10:30": "", "at 10:30(:,1)": "(:,1)", `.\at 10:30:B`: "B"} {
		if s, found := Locate(text, dir); !found || s.Variable != variable {
			t.Errorf("%s: got %#v, %v", text, s, found)
		}
	}
}

func TestAFileIsOpenedOnce(t *testing.T) {
	for _, c := range []struct {
		data      []byte
		variables []string
	}{
		{little.workspace(), []string{"small", "sys.ops{3}", "sys.ops{1,2}", "small"}},
		{npz(map[string][]byte{"K": ints(1), "M": ints(2)}), []string{"K", "M"}},
		{[]byte("1 2\n3 4\n"), []string{"(:,1)", "(:,2)", "(:,1)"}},
	} {
		var files Files
		s := save(t, c.data, "")
		for _, s.Variable = range c.variables {
			if _, err := files.ReadDense(s); err != nil {
				t.Error(err)
			}
			_ = os.Remove(s.Path) // it is there only the first time
		}
		files.Close()
	}
}

func TestDenseKeepsWhatIsFiniteAndTakesLittleMemory(t *testing.T) {
	for _, data := range [][]byte{[]byte("1 2 3\n4 5 -nan\n"), npy("<f8", "True", "2, 3", pack(le, 1, 4, 2, 5, 3, math.NaN()))} {
		d, err := holding(data).ReadDense(f)
		if e, ok := errors.AsType[*NotFiniteError](err); !ok || e.Row != 1 || e.Col != 2 ||
			fmt.Sprint(d.Real()) != "[[1 2 3] [4 5 NaN]]" {
			t.Errorf("%q: got %v, %v", data, d, err)
		}
	}
	allocated := func(data []byte) (uint64, error) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := holding(data).ReadDense(f)
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc, err
	}
	if size, err := allocated(npy("<f4", "False", "1000, 1000", make([]byte, 4e6))); err != nil || size > 10e6 {
		t.Errorf("a million numbers take %d bytes: %v", size, err)
	}
	for _, data := range [][]byte{
		npy("<c16", "False", "20000, 20000", nil), mtx("matrix array real general\n20000 20000\n1\n"),
		mtx("matrix coordinate real general\n20000 20000 1\n1 1 1\n"),
		mtx("matrix coordinate real general\n9 9 400000000\n1 1 1\n"), petsc[int32, float64]([]int32{petscMatrix, 9e7, 9e7, 4e8}),
		npy("<f8", "False", "99999999, 0", nil),
	} {
		if size, err := allocated(data); err == nil || size > 1e6 {
			t.Errorf("%q takes %d bytes: %v", data, size, err)
		}
	}
}
