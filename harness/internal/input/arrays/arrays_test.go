package arrays

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rombench/rombench/fem"
)

// save returns a source that holds the data.
func save(t testing.TB, data []byte, variable string) Source {
	s := Source{filepath.Join(t.TempDir(), "f"), variable}
	if err := os.WriteFile(s.Path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return s
}

// holding returns files among which "f" has the data, which spares the many cases a disk.
func holding(data []byte) *Files {
	return &Files{containers: map[string]func() (container, error){"f": func() (container, error) {
		return identify("f", io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), true)
	}}}
}

func parse(data []byte, variable string) (*Matrix, error) {
	return holding(data).Read(Source{"f", variable})
}

func mtx(rest string) []byte { return []byte("%%MatrixMarket " + rest) }

func squeezed[W io.WriteCloser](open func(io.Writer) W, data []byte) []byte {
	var b bytes.Buffer
	w := open(&b)
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func pack[T any](order binary.ByteOrder, values ...T) []byte {
	data, _ := binary.Append(nil, order, values)
	return data
}

var le = binary.LittleEndian

func npy(descr, fortran, shape string, data []byte) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, fortran, shape)
	return slices.Concat([]byte(npyMagic+"\x01\x00"), pack(le, uint16(len(header))), []byte(header), data)
}

// npz stores its members uncompressed, so that mutations reach them.
func npz(members map[string][]byte) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		size := uint64(len(members[name]))
		w, _ := archive.CreateRaw(&zip.FileHeader{Name: name + ".npy", CompressedSize64: size, UncompressedSize64: size})
		_, _ = w.Write(members[name])
	}
	_ = archive.Close()
	return b.Bytes()
}

func ints(values ...int32) []byte {
	return npy("<i4", "False", fmt.Sprint(len(values), ","), pack(le, values...))
}

func sparseNPZ(format, shape string, data []float64, members map[string][]byte) []byte {
	members["format"] = npy("|S3", "False", "", []byte(format))
	members["shape"] = ints(2, 3)
	members["data"] = npy("<f8", "False", shape, pack(le, data...))
	return npz(members)
}

// A mat writes MAT-files in a byte order.
type mat struct{ binary.ByteOrder }

func (m mat) element(kind uint32, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	if len(data) > 0 && len(data) <= 4 {
		return slices.Concat(pack(m.ByteOrder, uint32(len(data))<<16|kind), data, make([]byte, 4-len(data)))
	}
	return slices.Concat(pack(m.ByteOrder, kind, uint32(len(data))), data, make([]byte, -len(data)&7))
}

func (m mat) ints(values ...int32) []byte      { return m.element(5, pack(m.ByteOrder, values...)) }
func (m mat) doubles(values ...float64) []byte { return m.element(9, pack(m.ByteOrder, values...)) }

func (m mat) array(flags uint32, name string, dims []byte, contents ...[]byte) []byte {
	return m.element(miMatrix, m.element(6, pack(m.ByteOrder, flags, 0)), dims, m.element(1, []byte(name)),
		slices.Concat(contents...))
}

func (m mat) compressed(array []byte) []byte {
	data := squeezed(zlib.NewWriter, array)
	return append(pack(m.ByteOrder, miCompressed, uint32(len(data))), data...)
}

func (m mat) file(variables ...[]byte) []byte {
	return slices.Concat(fmt.Appendf(nil, "%-124s", "MATLAB 5.0 MAT-file"), pack[uint16](m.ByteOrder, 0x100, 'M'<<8|'I'),
		slices.Concat(variables...))
}

func (m mat) sparse(name string) []byte {
	return m.array(mxSparse, name, m.ints(2, 3), m.ints(0, 1, 0, 0), m.ints(0, 1, 2, 3), m.doubles(1, 3, 2, 99))
}

// workspace has a text, an object, a struct with a cell array in it, and integers in place of doubles.
func (m mat) workspace() []byte {
	text := func(name string) []byte { return m.array(4, name, m.ints(1, 5), m.element(16, []byte("hello"))) }
	cells := m.array(mxCell, "", m.ints(2, 2), text(""), m.element(miMatrix), m.sparse(""), text(""))
	fields := slices.Concat(m.ints(6), m.element(1, []byte("note\x00\x00ops\x00\x00\x00")))
	return m.file(text("title"), m.compressed(m.array(mxOpaque, "table", nil, m.element(1, []byte("MCOS")))),
		m.compressed(m.array(mxStruct, "sys", m.ints(1, 1), fields, text(""), cells)),
		m.array(mxStruct, "both", m.ints(1, 2), fields, text(""), text(""), text(""), m.sparse("")),
		m.array(6, "small", m.ints(2, 3), m.element(2, []byte{1, 0, 0, 3, 2, 0})),
		m.array(6|complexFlag, "z", m.ints(1, 1), m.doubles(1), m.doubles(1)), m.array(9, "",
			m.ints(1, 1), m.element(2, []byte{1})))
}

var (
	little, big = mat{le}, mat{binary.BigEndian}
	general     = mtx("matrix coordinate real general\n2 3 3\n1 1 1\n2 2 3\n1 3 2\n")
)

const wide, square = "[[1 0 2] [0 3 0]]", "[[1 2] [2 3]]"

var readable = map[string]sample{
	"coordinate": {general, "", wide},
	"gzip":       {squeezed(gzip.NewWriter, general), "", wide},
	"free format": {
		[]byte("\ufeff %MatrixMarket  MATRIX Coordinate Real General\r\n%c\r\n\r\n 2\t3 5\r\n1 1 +1.0D0\r\n%\r\n2 2 1\r\n2 2 " +
			"2e0\r\n2 1 0\r\n1.0 3 2"), "", wide,
	},
	"carriage returns": {bytes.ReplaceAll(general, []byte("\n"), []byte("\r")), "", wide},
	"UTF-16":           {pack(le, utf16.Encode([]rune("\ufeff"+string(general)))...), "", wide},
	"array":            {mtx("matrix array integer general\n2 3\n1\n0\n0\n3\n2\n0\n"), "", wide},
	"symmetric":        {mtx("matrix coordinate real symmetric\n2 2 3\n1 1 1\n2 1 2\n2 2 3\n"), "", square},
	"upper triangle":   {mtx("matrix coordinate real symmetric\n2 2 3\n1 1 1\n1 2 2\n2 2 3\n"), "", square},
	"mixed triangles":  {mtx("matrix coordinate real symmetric\n3 3 2\n1 2 1\n3 1 2\n"), "", "[[0 1 2] [1 0 0] [2 0 0]]"},
	"symmetric array":  {mtx("matrix array real symmetric\n2 2\n1\n2\n3\n"), "", square},
	"skew array":       {mtx("matrix array real skew-symmetric\n3 3\n1\n2\n3\n"), "", "[[0 -1 -2] [1 0 -3] [2 3 0]]"},
	"pattern":          {mtx("matrix coordinate pattern general\n1 2 1\n1 2\n"), "", "[[0 1]]"},
	"vector":           {mtx("vector coordinate real general\n2 2\n2 1\n2 4\n"), "", "[[0] [5]]"},
	"npy":              {npy("<f8", "False", "2, 3", pack[float64](le, 1, 0, 2, 0, 3, 0)), "", wide},
	"npy by columns":   {npy(">f4", "True", "2, 3", pack[float32](big.ByteOrder, 1, 0, 0, 3, 2, 0)), "", wide},
	"npy vector":       {npy("<i2", "False", "2,", pack[int16](le, -1, 7)), "", "[[-1] [7]]"},
	"savez":            {npz(map[string][]byte{"K": ints(1), "M": ints(2)}), "M", "[[2]]"},
	"csr": {
		sparseNPZ("csr", "3,", []float64{2, 1, 3}, map[string][]byte{"indices": ints(2, 0, 1), "indptr": ints(0, 2, 3)}), "",
		wide,
	},
	"csc": {
		sparseNPZ("csc", "3,", []float64{1, 3, 2}, map[string][]byte{"indices": ints(0, 1, 0), "indptr": ints(0, 1, 2, 3)}), "",
		wide,
	},
	"coo": {
		sparseNPZ("coo", "3,", []float64{1, 3, 2}, map[string][]byte{"row": ints(0, 1, 0), "col": ints(0, 1, 2)}), "", wide,
	},
	"dia": {
		sparseNPZ("dia", "2, 3", []float64{1, 3, 9, 9, 9, 2}, map[string][]byte{"offsets": ints(0, 2)}), "", wide,
	},
	"bsr": {
		sparseNPZ("bsr", "1, 2, 3", []float64{1, 0, 2, 0, 3, 0}, map[string][]byte{"indices": ints(0), "indptr": ints(0, 1)}), "",
		wide,
	},
	"the only variable": {little.file(little.compressed(little.sparse("A"))), "", wide},
	"cell in struct":    {little.workspace(), "sys.ops{3}", wide},
	"big-endian":        {big.workspace(), "sys.ops{1, 2}", wide},
	"struct array":      {little.workspace(), "both(2).ops", wide},
	"packed doubles":    {little.workspace(), "small", wide},
}

func TestFormats(t *testing.T) {
	for name, c := range readable {
		if m, err := parse(c.data, c.variable); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := fmt.Sprint(m.Dense()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	zipped := squeezed(gzip.NewWriter, general)
	workspace := little.workspace()
	for _, c := range []struct {
		data           []byte
		variable, want string
	}{
		{[]byte("1 2 3\n"), "", "not a Matrix Market"},
		{general, "A", "name the file alone"},
		{general[:len(general)-6], "", "truncated: it has 2 of the 3"},
		{zipped[:len(zipped)-3], "", "truncated"},
		{append(slices.Clone(general), "1 2 1\n"...), "", "more than the 3"},
		{mtx("matrix coordinate complex general\n1 1 1\n1 1 1 2\n"), "", "complex"},
		{mtx("matrix coordinate real general\n1 1 1\n0 0 1\n"), "", "count from 1"},
		{mtx("matrix coordinate real general\n1 1 1\n1 1 nan\n"), "", "not finite"},
		{mtx("matrix coordinate real general\n1 1 1\n1 1 1e999\n"), "", "not finite"},
		{mtx("matrix coordinate real general\n1 1 1\n1 1 1,5\n"), "", "decimal point"},
		{mtx("matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n"), "", "has both"},
		{mtx("matrix array real general\n2 2\n1 2\n3 4\n"), "", "transposed"},
		{mtx("matrix coordinate real general\n9 9 99999999999999999999\n"), "", "the header claims"},
		{mtx("matrix array real general\n9999999 9999999\n"), "", "the header claims"},
		{npy("<f8", "False", "99999999, 99999999", nil), "", "the header claims"},
		{npy("<f8", "False", "400000000,", nil), "", "truncated"},
		{npy("<c16", "False", "1,", pack[float64](le, 0, 1)), "", "complex"},
		{npy("|O", "False", "", nil), "", "save_npz"},
		{npz(map[string][]byte{"K": ints(1), "M": ints(2)}), "", "K, M"},
		{[]byte("MATLAB 7.3 MAT-file, Platform: GLNXA64"), "A", "truncated"},
		{workspace, "syss", `did you mean "sys"? (valid: title, table, sys, both, small, z)`},
		{workspace, "sys.op", "(valid: note, ops)"},
		{workspace, "sys.ops", "2 × 2 cell array"},
		{workspace, "sys.ops{5}", "out of range"},
		{workspace, "both.ops", "(1).field"},
		{workspace, "title", "holds numbers"},
		{workspace, "z", "complex"},
		{workspace[:len(workspace)-100], "z", "truncated"},
	} {
		if _, err := parse(c.data, c.variable); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q %s: got %v, want %q", c.data, c.variable, err, c.want)
		}
	}
}

func TestWhatIsWrittenReadsBackExactly(t *testing.T) {
	rows := [][]float64{{math.Pi, 1e-300}, {1e-300, -1e21 / 3}}
	a := fem.NewSparse(2, []fem.Entry{
		{Row: 0, Col: 0, Value: math.Pi}, {Row: 0, Col: 1, Value: 1e-300}, {Row: 1, Col: 0, Value: 1e-300},
		{Row: 1, Col: 1, Value: -1e21 / 3},
	})
	var files [3]bytes.Buffer
	WriteSymmetric(&files[0], a)
	WriteColumns(&files[1], rows...)
	_ = WriteNPY(&files[2], rows)
	for _, file := range files {
		if m, err := parse(file.Bytes(), ""); err != nil || !slices.EqualFunc(m.Dense(), rows, slices.Equal) {
			t.Errorf("%q gives %v, %v", file.Bytes(), m, err)
		}
	}
}
