package arrays

import (
	"bytes"
	"io"
	"regexp"
	"slices"
)

// headSize is how many of a file's first bytes tell its format.
const headSize = 8192

// A head is the first bytes of a file.
type head []byte

func headOf(file io.ReaderAt) head {
	h := make(head, headSize)
	n, _ := file.ReadAt(h, 0) // a file may be shorter, and a later read meets any other error
	return h[:n]
}

func (h head) starts(magics ...string) bool {
	return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(h, []byte(magic)) })
}

// isHDF5 looks for the signature, which may follow a block of the writer's own.
func (h head) isHDF5() bool {
	for at := 0; at < len(h); at = max(512, 2*at) {
		if h[at:].starts("\x89HDF\r\n\x1a\n") {
			return true
		}
	}
	return false
}

var xmlRoot = regexp.MustCompile(`(?s)^\x{feff}?\s*(?:<[?!].*?>\s*)*<(\w+)`)

// isXML reports whether the file is XML with the given outermost element.
func (h head) isXML(root string) bool {
	parts := xmlRoot.FindSubmatch(h)
	return parts != nil && string(parts[1]) == root
}

// identify opens a file by its first bytes.
func identify(path string, file *io.SectionReader, plain bool) (container, error) {
	h := headOf(file)
	first := h[:min(len(h), matlabHeader)]
	if err := refuseForeign(path, h); err != nil {
		return nil, err
	}
	switch {
	case h.starts("PK\x03\x04", "PK\x05\x06"):
		return openNPZ(file)
	case h.starts("MATLAB") && h.isHDF5():
		return matlab73.open(path)
	case h.starts("MATLAB 5.0 MAT", "MATLAB 7.3 MAT"), isMATLAB(first):
		return openMATLAB(file, first)
	case h.starts(petscMagic, "\x00\x00\x00\x00"+petscMagic):
		return openPETSc(file, first)
	case h.isHDF5():
		return hdf5.open(path)
	case h.starts("CDF\x01", "CDF\x02"):
		return netCDF3.open(path)
	case h.starts("# vtk DataFile"):
		return legacyVTK.open(path)
	case h.isXML("VTKFile"):
		return xmlVTK.open(path)
	case h.isXML("Xdmf"):
		return xdmf.open(path)
	}
	return stream{path, file, plain}, nil
}
