package arrays

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/rombench/rombench/harness/internal/input"
)

// Files reads matrices, and knows each format by the contents of the file, not by its name. A file with
// variables is opened and unpacked once, and so is a matrix of which parts are chosen; Close lets go of them.
// The zero value is ready, and goroutines may share it. Every error is an *input.Error.
type Files struct {
	Complex bool // allows imaginary parts, which are otherwise refused with ErrComplex

	mu         sync.Mutex
	handles    []*os.File
	containers map[string]func() (container, error)
	wholes     map[Source]func() (*array, error)
}

// Close closes the files. They are opened again if need be.
func (f *Files) Close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, file := range f.handles {
		_ = file.Close() // it was only read
	}
	f.handles = nil
	f.containers = nil
	f.wholes = nil
}

// once returns what load gives, and calls it only for the first of a key.
func once[K comparable, V any](mu *sync.Mutex, cache *map[K]func() (V, error), key K, load func() (V, error)) (V, error) {
	mu.Lock()
	if *cache == nil {
		*cache = map[K]func() (V, error){}
	}
	if (*cache)[key] == nil {
		(*cache)[key] = sync.OnceValues(load)
	}
	get := (*cache)[key]
	mu.Unlock()
	return get()
}

// load returns the array of a source before any choice. One that is chosen from is shared, and must not be changed.
func (f *Files) load(s Source, plain bool) (*array, error) {
	if name, chosen := cutChoice(s.Variable); chosen != nil {
		whole := Source{s.Path, name}
		return once(&f.mu, &f.wholes, whole, func() (*array, error) { return f.decode(whole, true) })
	}
	return f.decode(s, plain)
}

// decode reads a variable of a file, or the file itself. It reads plain text only if that is wanted.
func (f *Files) decode(s Source, plain bool) (*array, error) {
	f.mu.Lock()
	known := f.containers[s.Path] != nil
	f.mu.Unlock()
	if s.Variable == "" && !known { // there may be thousands of such files, each of which is read once
		f = new(Files)
		defer f.Close()
	}
	c, err := once(&f.mu, &f.containers, s.Path, func() (container, error) { return f.open(s.Path, plain) })
	if err != nil {
		return nil, err
	}
	return c.array(s.Variable)
}

func (f *Files) open(path string, plain bool) (container, error) {
	file, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	f.mu.Lock()
	f.handles = append(f.handles, file)
	f.mu.Unlock()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return identify(io.NewSectionReader(file, 0, info.Size()), plain)
}

// A container is an open file of some format.
type container interface {
	// array returns a variable. The name may be empty if there is only one.
	array(variable string) (*array, error)
}

// identify opens a file by its first bytes.
func identify(file *io.SectionReader, plain bool) (container, error) {
	head := make([]byte, matlabHeader)
	n, _ := file.ReadAt(head, 0) // a file may be shorter, and a later read meets any other error
	head = head[:n]
	starts := func(magics ...string) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
	}
	switch {
	case starts("PK\x03\x04", "PK\x05\x06"):
		return openNPZ(file)
	case starts("MATLAB 5.0 MAT", "MATLAB 7.3 MAT", "\x89HDF", "# Created by Octave", "Octave-1-"), isMATLAB(head):
		return openMATLAB(file, head)
	case starts(petscMagic, "\x00\x00\x00\x00"+petscMagic):
		return openPETSc(file, head)
	}
	return stream{file, plain}, nil
}

// A stream is a file with one array, which may be packed by gzip.
type stream struct {
	file  *io.SectionReader
	plain bool
}

func (s stream) array(variable string) (*array, error) {
	if variable != "" {
		return nil, errors.New("only MATLAB (v5 to v7), PETSc and .npz files have variables; name the file alone, " +
			"or save it again with -v7")
	}
	r := bufio.NewReader(io.NewSectionReader(s.file, 0, s.file.Size()))
	if head, _ := r.Peek(2); string(head) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(r)
		if err != nil {
			return nil, err
		}
		r = bufio.NewReader(unzipped)
	}
	if head, _ := r.Peek(len(npyMagic)); string(head) == npyMagic {
		return readNPY(r)
	}
	return readText(r, int(s.file.Size()), s.plain)
}

// blame makes an *input.Error of what went wrong with a source.
func blame(s Source, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*input.Error](err); ok {
		return &input.Error{Place: input.Place{File: s.Path, Line: e.Line}, Message: e.Message, Cause: e.Cause}
	}
	origin, _, _ := strings.Cut(err.Error(), ":")
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		err = errTruncated
	case slices.Contains([]string{"gzip", "zlib", "zip", "flate"}, origin):
		err = damaged("or truncated: " + err.Error())
	}
	return &input.Error{Place: input.Place{File: s.String()}, Message: err.Error(), Cause: err}
}
