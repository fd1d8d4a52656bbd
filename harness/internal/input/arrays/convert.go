package arrays

import (
	"bufio"
	"bytes"
	_ "embed" // for the script
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/python"
)

//go:embed convert.py
var script string

var converter = python.Converter{Source: script}

// A scripted format is one that convert.py reads.
type scripted struct {
	python.Format
	reader string // its key in the script
}

var (
	hdf5      = scripted{python.Format{Name: "HDF5 or NetCDF 4", Module: "h5py"}, "hdf5"}
	matlab73  = scripted{python.Format{Name: "a MAT-file of v7.3 (unlike one saved with -v7)", Module: "h5py"}, "matlab"}
	netCDF3   = scripted{python.Format{Name: "NetCDF 3", Module: "scipy"}, "netcdf3"}
	legacyVTK = scripted{python.Format{Name: "VTK", Module: "meshio"}, "vtk"}
	xmlVTK    = scripted{python.Format{Name: "VTK", Module: "meshio"}, "vtk-xml"}
	xdmf      = scripted{python.Format{Name: "XDMF", Module: "h5py"}, "xdmf"}
)

// A converted file is one whose arrays the script hands over.
type converted struct {
	path   string
	format scripted
	names  []string
}

func (s scripted) open(path string) (container, error) {
	list, err := converter.Convert(path, s.Format, s.reader, "list")
	if err != nil {
		return nil, err
	}
	defer list.Close()
	c := &converted{path: path, format: s}
	if err := json.NewDecoder(list).Decode(&c.names); err != nil {
		return nil, err
	}
	if len(c.names) == 0 {
		return nil, errors.New("the file has no array of numbers; check that this is the right one")
	}
	return c, nil
}

// copyOf returns a variable as an .npy file, or a sparse one as an .npz file.
// A variable with wildcards stands for all that match, along a new axis in the order of their numbers.
func (c *converted) copyOf(variable string) (io.ReadCloser, error) {
	variable = strings.TrimPrefix(variable, "/")
	if variable == "" && len(c.names) == 1 {
		variable = c.names[0]
	}
	if slices.Contains(c.names, variable) {
		return converter.Convert(c.path, c.format.Format, c.format.reader, "read", variable)
	}
	matches := matching(variable, c.names)
	if len(matches) == 0 {
		return nil, noVariable(variable, c.names)
	}
	return converter.Convert(c.path, c.format.Format, append([]string{c.format.reader, "stack"}, matches...)...)
}

func (c *converted) array(variable string) (*array, error) {
	copied, err := c.copyOf(variable)
	if err != nil {
		return nil, err
	}
	defer copied.Close()
	r := bufio.NewReader(copied)
	if isNPY(r) {
		return readNPY(r)
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	sparse, err := openNPZ(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil {
		return nil, err
	}
	return sparse.array("")
}

func (c *converted) numpy(variable string) (io.Reader, error) {
	copied, err := c.copyOf(variable)
	if err != nil {
		return nil, err
	}
	r := bufio.NewReader(copied)
	if !isNPY(r) {
		return nil, copied.Close()
	}
	return struct {
		io.Reader
		io.Closer
	}{r, copied}, nil
}
