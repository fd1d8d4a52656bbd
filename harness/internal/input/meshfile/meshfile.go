// Package meshfile reads meshes: Gmsh's formats 2.2 and 4.1 by itself, and others through the Python package meshio.
//
// No count in a file is trusted: memory grows only with data that have arrived.
package meshfile

import (
	"bufio"
	"bytes"
	_ "embed" // for the script
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/python"
)

// MaxEntries is the limit on the nodes of a file, and on its elements.
const MaxEntries = 20_000_000

//go:embed convert.py
var script string

var meshio = python.Converter{Source: script}

// formats names the commoner formats of meshio, by their endings.
var formats = map[string]string{
	".vtk": "VTK", ".vtu": "VTU", ".xdmf": "XDMF", ".xmf": "XDMF", ".xml": "DOLFIN XML", ".inp": "Abaqus", ".med": "MED",
	".mesh": "Medit", ".meshb": "Medit", ".e": "Exodus", ".exo": "Exodus", ".bdf": "Nastran", ".nas": "Nastran",
	".vol": "Netgen", ".su2": "SU2", ".cgns": "CGNS",
}

// geometries are the endings of files that Gmsh can make a mesh of.
var geometries = []string{".geo", ".step", ".stp", ".iges", ".igs", ".brep"}

// Read returns the mesh in a file, which passes its Check, and notices of what was assumed or left out.
//
// The cells are the elements of the highest dimension, and the points are their corners, both in the order of the file.
// Each physical group with members is a group of the mesh. One that has no name is named by its number.
func Read(path string) (m *mesh.Mesh, notices []string, err error) {
	file, err := input.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()

	head := make([]byte, 512)
	n, _ := io.ReadFull(file, head) // a lasting fault shows again in what follows
	head = head[:n]
	ending := strings.ToLower(filepath.Ext(path))
	switch {
	case bytes.HasPrefix(head, []byte("version https://git-lfs")):
		return nil, nil, input.Place{File: path}.Errorf("this is a pointer of Git LFS; fetch the mesh with git lfs pull")
	case bytes.Contains(head, []byte("$MeshFormat")) || hasGmshEnding(path):
		return readGmsh(path, io.MultiReader(bytes.NewReader(head), file))
	case slices.Contains(geometries, ending):
		return nil, nil, input.Place{File: path}.Errorf("this is a geometry; mesh it with gmsh -2 or gmsh -3, and name the .msh file")
	}
	return readOther(path, ending)
}

// Digest identifies a mesh by what its file holds.
// Formats such as XDMF keep their data in a second file, so for those it is the mesh itself that counts.
func Digest(path string) (string, error) {
	if hasGmshEnding(path) {
		return digest.File(path)
	}
	m, _, err := Read(path)
	if err != nil {
		return "", err
	}
	return digest.Of(fmt.Sprint(*m)), nil
}

func hasGmshEnding(path string) bool {
	return strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".msh")
}

func readGmsh(path string, r io.Reader) (*mesh.Mesh, []string, error) {
	p, err := parse(path, r)
	if err != nil {
		return nil, nil, err
	}
	b := builder{listing: &p.listing, file: input.Place{File: path}, errorAt: p.errorAt}
	return b.build()
}

func readOther(path, ending string) (m *mesh.Mesh, notices []string, err error) {
	format := "a mesh that is not in Gmsh's format"
	if name, known := formats[ending]; known {
		format = "the " + name + " format"
	}
	converted, err := meshio.Convert(path, python.Format{Name: format, Module: "meshio"})
	if err != nil {
		return nil, nil, err
	}
	defer converted.Close()
	r := bufio.NewReader(converted)
	if _, err := r.Peek(1); err != nil { // the script's refusal
		return nil, nil, err
	}
	m, notices, err = readGmsh(path, r)
	// A line of the converted file would mean nothing to the user.
	if fault, placed := errors.AsType[*input.Error](err); placed {
		fault.Line = 0
	}
	return m, notices, err
}
