package arrays

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A foreign format is one that is not read. Any one of its signs tells it.
type foreign struct {
	name, cure string
	magics     []string
	text       *regexp.Regexp // in the head of the file
	endings    []string       // of the name of a binary file, where the contents do not tell
	member     string         // the end of a name in a zip archive
}

const (
	byParaView = "open it in ParaView, and save the data as .vtu or CSV"
	withNumPy  = "load it in Python, and save the array with numpy.save"
)

var zarr = foreign{name: "a Zarr store", cure: "convert it with numpy.save(NEW, zarr.open(FILE)[NAME][:])", member: ".zarray"}

var foreigners = []foreign{
	{name: "a Parquet file", cure: "convert it with pandas.read_parquet(FILE).to_csv(NEW)", magics: []string{"PAR1\x15"}},
	{
		name: "a Feather or Arrow file", cure: "convert it with pandas.read_feather(FILE).to_csv(NEW)",
		magics: []string{"ARROW1\x00", "FEA1\x00"}, endings: []string{".feather", ".arrow"},
	},
	{
		name: "an Excel workbook", cure: "save the sheet as CSV",
		magics: []string{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"}, member: "xl/workbook.xml", endings: []string{".xlsx", ".xlsb"},
	},
	{name: "an OpenDocument spreadsheet", cure: "save the sheet as CSV", member: "content.xml"},
	{
		name: "a PyTorch file", cure: "convert it with numpy.save(NEW, torch.load(FILE).numpy())",
		magics: []string{"\x80\x02\x8a\x0a\x6c\xfc\x9c\x46"}, member: "data.pkl",
	},
	{name: "a safetensors file", cure: withNumPy, endings: []string{".safetensors"}},
	{
		name: "a Python pickle", cure: "if you trust it, " + withNumPy,
		magics: []string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"}, endings: []string{".pkl", ".pickle", ".joblib"},
	},
	zarr,
	{name: "an Exodus file", cure: byParaView, endings: []string{".e", ".exo", ".ex2", ".exii"}},
	{name: "a CGNS file", cure: byParaView, magics: []string{"\xc0\xa8\xa3\xa9ADF"}, endings: []string{".cgns"}},
	{
		// Where each line has the values at one point, the file is a table below some titles.
		name: "a Tecplot file", cure: byParaView, magics: []string{"#!TDV", "#!SZPLT"},
		text: regexp.MustCompile(`ZONE\b(?is:.*\b(DATAPACKING|F|ZONETYPE)\s*=\s*(BLOCK|FE\w+)\b)`),
	},
	{name: "an EnSight file", cure: byParaView, magics: []string{"C Binary"}, text: regexp.MustCompile(`type:\s+ensight`)},
	{
		name: "a list of VTK files",
		cure: `name those files by a pattern such as "u_*.vtu:p", and merge the pieces of a parallel run in ParaView`,
		text: regexp.MustCompile(`<VTKFile[^>]*\stype=["'](Collection|vtkMulti|P[A-Z])`),
	},
	{name: "a Gmsh file", cure: "export the view from Gmsh as .vtk", magics: []string{"$MeshFormat"}},
	{
		name: "a GRIB file", cure: "convert it with grib_to_netcdf or cdo -f nc4 copy",
		magics: []string{"GRIB\x00", "GRIB\xff"}, endings: []string{".grib", ".grb", ".grib2", ".grb2"},
	},
	{name: "a NetCDF file of the kind CDF-5", cure: "convert it with nccopy -k nc4", magics: []string{"CDF\x05"}},
	{name: "an HDF4 file", cure: "convert it with h4toh5", magics: []string{"\x0e\x03\x13\x01"}},
	{
		name: "a JLD2 file", cure: "load it in Julia, and save the array with npzwrite of NPZ.jl",
		magics: []string{"HDF5-based Julia Data Format", "Julia data file"},
	},
	{
		name: "a file in Octave's own format", cure: "load it, and save it again with save('FILE.mat', '-v7')",
		magics: []string{"# Created by Octave", "Octave-1-"},
	},
	{name: "a file of R", cure: "load it in R, and save the table with write.csv", endings: []string{".rds", ".rdata", ".rda"}},
	{name: "an SQLite database", cure: "export the table as CSV", magics: []string{"SQLite format 3\x00"}},
	{name: "an Abaqus output database", cure: "export the field from Abaqus as CSV", endings: []string{".odb"}},
	{
		name: "a file packed by bzip2, xz, zstd or 7-Zip", cure: "unpack it",
		magics: []string{"BZh91AY", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf"},
	},
	{name: "a pointer of Git LFS", cure: "fetch the file with git lfs pull", magics: []string{"version https://git-lfs"}},
}

func (f foreign) refusal() error {
	return fmt.Errorf("this is %s, which cannot be read; %s", f.name, f.cure)
}

// refuseForeign returns an error that names the format of a file, if that is known and is not read.
func refuseForeign(path string, h head) error {
	ending := strings.ToLower(filepath.Ext(path))
	// A name counts for nothing against the contents of a text, or those of NumPy or PETSc.
	byName := bytes.IndexByte(h, 0) >= 0 && !h.starts(npyMagic, petscMagic, "MATLAB", "\xff\xfe", "\xfe\xff")
	for _, f := range foreigners {
		if h.starts(f.magics...) || f.text != nil && f.text.Match(h) || byName && slices.Contains(f.endings, ending) {
			return f.refusal()
		}
	}
	return nil
}

// refuseArchive returns the error for a zip archive that is not NumPy's.
func refuseArchive(archive *zip.Reader) error {
	for _, f := range foreigners {
		if f.member != "" && slices.ContainsFunc(archive.File, func(m *zip.File) bool { return strings.HasSuffix(m.Name, f.member) }) {
			return f.refusal()
		}
	}
	return errors.New("this archive has no NumPy array; unpack it")
}

// RefuseFolder returns the error for a folder that is named in the place of a file.
func RefuseFolder(path string) error {
	ending := strings.ToLower(filepath.Ext(path))
	has := func(name string) bool { return isFile(filepath.Join(path, name)) }
	switch {
	case ending == ".zarr", has(".zarray"), has(".zgroup"), has("zarr.json"):
		return zarr.refusal()
	case ending == ".bp":
		return foreign{name: "an ADIOS2 store", cure: byParaView}.refusal()
	}
	return errors.New(`this is a folder; name a file, or a pattern such as "FOLDER/*.npy"`)
}
