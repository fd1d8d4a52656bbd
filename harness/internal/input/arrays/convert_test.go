package arrays

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/python"
)

// written returns the folder with the files of testdata/write.py, and sets the Python that could write them.
func written(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is slow")
	}
	dir := t.TempDir()
	script, err := filepath.Abs("testdata/write.py")
	if err != nil {
		t.Fatal(err)
	}
	var printed []byte
	for _, interpreter := range []string{cmp.Or(os.Getenv(python.Variable), "python3"), "/usr/bin/python3"} {
		cmd := exec.Command(interpreter, script)
		cmd.Dir = dir
		if printed, err = cmd.CombinedOutput(); err == nil {
			// This Python notes each start, and prints as a wrapper might.
			wrapper := fmt.Sprintf("#!/bin/sh\necho started | tee -a '%s/starts'\nexec '%s' \"$@\"\n", dir, interpreter)
			t.Setenv(python.Variable, put(t, dir, "python", wrapper))
			return dir
		}
	}
	if os.Getenv("ROMBENCH_TEST_NO_SKIP") != "" || len(printed) > 0 && !strings.Contains(string(printed), "No module named") {
		t.Fatalf("%v: %s", err, printed)
	}
	t.Skip("this test needs Python with h5py, netCDF4, meshio and scipy")
	return ""
}

// put writes a file, and returns its path.
func put(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// expectStack reads what a text names as a data set does. An array prints as its shape and its numbers, row by row.
func expectStack(t *testing.T, dir, text, want string) {
	t.Helper()
	files := Files{Complex: true}
	defer files.Close()
	source, _ := Locate(text, dir)
	stack, err := files.OpenStack(source, &Shelf{Room: 1 << 30})
	expect(t, text, func() string {
		re, im := numbersOf(t, stack)
		if stack.Complex {
			return fmt.Sprint(stack.Shape, re, im)
		}
		return fmt.Sprint(stack.Shape, re)
	}, err, want)
}

func numbersOf(t *testing.T, stack *Stack) (re, im []float64) {
	t.Helper()
	re = make([]float64, Product(stack.Shape))
	im = slices.Clone(re)
	if err := stack.Read(0, []int{0, 1, 2}[:len(stack.Shape)], re, im); err != nil {
		t.Fatal(err)
	}
	return re, im
}

func TestFormatsThatPythonReads(t *testing.T) {
	dir := written(t)
	const (
		u    = "[2 3] [1 0 2 0 3 0]"
		z    = u + " [2 0 4 0 6 0]"
		cube = "[2 3 2] [0 1 2 3 4 5 6 7 8 9 10 11]"
	)
	cases := map[string]string{
		"data.h5:u": u, "data.h5:/run/big endian": u, "data.h5:run/half": u, "data.h5:z": z, "data.h5:cube": cube, "lone.h5": u,
		"data.h5:u(:,[3 1])": "[2 2] [2 1 0 0]",
		"data.h5:runs/*/u":   "[3 2] [1 -1 2 -2 10 -10]",
		"data.h5":            "!(valid: cube, run/big endian, run/half, runs/1/u,",
		"data.h5:cub":        `!did you mean "cube"?`,
		"data.h5:unwritten":  "!no number was written",
		"data.h5:uneven/*":   "!array 2 has (2,)",
		"cut.h5:u":           "!truncated",

		"v73.mat:U": u, "v73.mat:cube": cube, "v73.mat:s.z": z, "v73.mat:c{2}": u, "v73.mat:t(2).K": u, "v73.mat:K": u,
		"v73.mat": "!(valid: K, U, c{1}, c{2}, cube, s.z, t(1).K, t(2).K)",

		"5.nc:part": "!nccopy", "cut.vti:b": "!truncated", "series.xdmf": u,
		"raw.vti:b": "[3 1] [0 3 0]", "zlib.vti:a": "[3 1] [1 0 2]", "zlib.vti:b": "[3 1] [0 3 0]",
	}
	for _, file := range []string{"3.nc", "4.nc"} {
		cases[file+":packed"] = "[2 3] [1 0 2 0 NaN 0]"
		cases[file+":part"] = "[2 3] [NaN NaN NaN 1 0 2]"
		cases[file+":marked"] = "[3 1] [1 NaN 2]"
		cases[file+":x"] = `!there is no variable "x"`
	}
	for _, file := range strings.Fields("text.vtk binary.vtk text.vtu plain.vtu zlib.vtu lzma.vtu linked.xdmf inline.xdmf") {
		cases[file+":point/p"] = "[3 1] [1 2 3]"
		cases[file+":cell/p"] = "[2 1] [4 5]"
		cases[file+":v(:,1:2)"] = "[3 2] [0 0 2 0 0 2]"
		cases[file+":p"] = "!cell/p"
	}
	for text, want := range cases {
		expectStack(t, dir, text, want)
	}
	// A busy machine may pause for so long that a Python ends.
	if starts, _ := os.ReadFile(filepath.Join(dir, "starts")); len(starts) == 0 || strings.Count(string(starts), "\n") > len(cases)/10 {
		t.Errorf("for %d arrays, Python has %s", len(cases), starts)
	}
	if got := Companions(filepath.Join(dir, "linked.xdmf")); !slices.Equal(got, []string{filepath.Join(dir, "linked.h5")}) {
		t.Errorf("the companions are %v", got)
	}

	t.Run("in blocks to a disk", func(t *testing.T) {
		var files Files
		shelf := &Shelf{Scratch: func(int64) (*os.File, error) { return os.Create(filepath.Join(dir, "scratch")) }}
		stack, err := files.OpenStack(Source{Path: filepath.Join(dir, "long.h5")}, shelf)
		if err != nil {
			t.Fatal(err)
		}
		re, _ := numbersOf(t, stack)
		for k, v := range re {
			if v != float64(k) {
				t.Fatalf("number %d is %v", k, v)
			}
		}
	})
}

func TestWithoutThePackageTheRefusalNamesItAndTheFormat(t *testing.T) {
	dir := t.TempDir()
	t.Setenv(python.Variable, filepath.Join(dir, "absent"))
	const signature = "\x89HDF\r\n\x1a\n"
	for contents, want := range map[string]string{
		signature: "HDF5 or NetCDF 4 needs the Python package h5py",
		fmt.Sprintf("%-512s", "MATLAB 7.3") + signature: "v7.3 (unlike one saved with -v7) needs the Python package h5py",
		"CDF\x01":                    "NetCDF 3 needs the Python package scipy",
		"# vtk DataFile Version 2.0": "VTK needs the Python package meshio",
		"<!-- a > b -->\n<VTKFile>":  "python3-meshio",
		"<?xml?><!DOCTYPE x><Xdmf>":  "XDMF needs the Python package h5py",
	} {
		put(t, dir, "f", contents)
		expectStack(t, dir, "f:u", "!"+want)
	}
}

func TestAFormatThatIsNotReadIsNamed(t *testing.T) {
	dir := t.TempDir()
	for name, c := range map[string]struct{ contents, want string }{
		"a":      {"PAR1\x15\x04", "!Parquet file, which cannot be read; convert it with pandas.read_parquet"},
		"b":      {"\x80\x04\x95", "!pickle"},
		"c":      {"\x80\x02\x8a\x0a\x6c\xfc\x9c\x46", "!PyTorch"},
		"d":      {string(zipped(t, "model/data.pkl")), "!PyTorch"},
		"e":      {string(zipped(t, "xl/workbook.xml")), "!Excel"},
		"f":      {"TITLE = \"a\"\nZONE I=2, DATAPACKING=BLOCK\n1 2\n", "!Tecplot"},
		"g":      {"TITLE = \"a\"\nZONE I=2, F=POINT\n1 2\n", "[1 2] [1 2]"},
		"h":      {`<VTKFile type="Collection">`, "!list of VTK files"},
		"i.exo":  {"CDF\x02\x00", "!Exodus"},
		"j.cgns": {"\x89HDF\r\n\x1a\n\x00", "!CGNS"},
		"k.e":    {"1 2\n", "[1 2] [1 2]"},
		"l":      {"# Created by Octave\n1 2\n", "!-v7"},
	} {
		put(t, dir, name, c.contents)
		expectStack(t, dir, name, c.want)
	}
	if err := RefuseFolder(filepath.Dir(put(t, dir, "store/.zarray", ""))); !strings.Contains(err.Error(), "Zarr") {
		t.Error(err)
	}
}

func zipped(t *testing.T, member string) []byte {
	t.Helper()
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	if _, err := w.Create(member); err != nil || w.Close() != nil {
		t.Fatal("the archive cannot be written")
	}
	return data.Bytes()
}
