package arrays

import (
	"bufio"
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
	return identify(path, io.NewSectionReader(file, 0, info.Size()), plain)
}

// A container is an open file of some format.
type container interface {
	// array returns a variable. The name may be empty if there is only one.
	array(variable string) (*array, error)
}

// A stream is a file with one array, which may be packed by gzip.
type stream struct {
	path  string
	file  *io.SectionReader
	plain bool
}

func (s stream) array(variable string) (*array, error) {
	r, err := unzipped(io.NewSectionReader(s.file, 0, s.file.Size()))
	if err != nil {
		return nil, err
	}
	var a *array
	switch {
	case isNPY(r):
		a, err = readNPY(r)
	case isFoam(r):
		a, err = readFoam(r, s.path)
	default:
		a, err = readText(r, int(s.file.Size()), s.plain || variable != "")
	}
	switch {
	case err != nil || variable == "":
		return a, err
	case !a.isTable():
		return nil, errors.New("this file holds one array, and has no variables; name the file alone")
	case a.text.Ragged != nil:
		return nil, a.text.Ragged
	}
	return choice{rows: ":", cols: variable}.apply(a)
}

// unzipped returns what a file holds, whether or not it is packed by gzip.
func unzipped(file io.Reader) (*bufio.Reader, error) {
	r := bufio.NewReaderSize(file, headSize)
	if head, _ := r.Peek(2); string(head) != "\x1f\x8b" {
		return r, nil
	}
	unpacked, err := gzip.NewReader(r)
	if err != nil {
		return nil, err
	}
	return bufio.NewReaderSize(unpacked, headSize), nil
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
