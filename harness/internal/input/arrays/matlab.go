package arrays

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/rombench/rombench/harness/internal/input"
)

// This file finds a variable in a MAT-file of level 5, which is what -v6 and -v7 write too.
// It streams past all others, so they may be of any kind and size.

const matlabHeader = 128

func isMATLAB(head []byte) bool {
	return len(head) == matlabHeader &&
		(bytes.HasSuffix(head, []byte("\x00\x01IM")) || bytes.HasSuffix(head, []byte("\x01\x00MI")))
}

var variableName = regexp.MustCompile(`^\w*`)

// A workspace is an open MAT-file.
type workspace struct {
	order     binary.ByteOrder
	names     []string
	variables map[string]func() (io.Reader, error) // each starts its variable anew
	broken    error                                // what ended the list before the file's end
}

func openMATLAB(file *io.SectionReader, head []byte) (container, error) {
	if len(head) < matlabHeader {
		return nil, errTruncated
	}
	if !isMATLAB(head) {
		return nil, damaged("the header is not that of a MAT-file")
	}
	w := &workspace{order: binary.LittleEndian, variables: map[string]func() (io.Reader, error){}}
	if head[matlabHeader-1] == 'I' {
		w.order = binary.BigEndian
	}
	for at := int64(matlabHeader); at < file.Size() && w.broken == nil; {
		kind, whole, err := (&elements{io.NewSectionReader(file, at, 8), w.order, 0}).tag()
		start := at
		at += 8 + whole.N
		if err != nil || at > file.Size() {
			w.broken = errTruncated
			break
		}
		w.broken = w.list(kind == miCompressed, io.NewSectionReader(file, start, at-start))
	}
	return w, nil
}

// maxUnpacked is the size of the largest struct or cell array that is kept in memory between reads of its parts.
const maxUnpacked = 1 << 30

// list enters a variable by its name.
func (w *workspace) list(compressed bool, element *io.SectionReader) error {
	stream := func() (io.Reader, error) {
		if compressed {
			return zlib.NewReader(bufio.NewReader(io.NewSectionReader(element, 8, element.Size()-8)))
		}
		return io.NewSectionReader(element, 0, element.Size()), nil
	}
	r, err := stream()
	if err != nil {
		return err
	}
	a, err := (&elements{r, w.order, 0}).array()
	if err != nil || a.name == "" || w.variables[a.name] != nil { // MATLAB's own workspace for objects has no name
		return err
	}
	w.names = append(w.names, a.name)
	w.variables[a.name] = stream
	if compressed && (a.class == mxStruct || a.class == mxCell) && a.size <= maxUnpacked {
		unpack := sync.OnceValues(func() ([]byte, error) {
			r, err := stream()
			if err != nil {
				return nil, err
			}
			return io.ReadAll(io.LimitReader(r, 2*maxUnpacked))
		})
		w.variables[a.name] = func() (io.Reader, error) {
			data, err := unpack()
			return bytes.NewReader(data), err
		}
	}
	return nil
}

func (w *workspace) array(variable string) (*array, error) {
	if variable == "" && len(w.names) == 1 && w.broken == nil {
		variable = w.names[0]
	}
	name := variableName.FindString(variable)
	if w.variables[name] == nil {
		return nil, cmp.Or(w.broken, noVariable(name, w.names))
	}
	r, err := w.variables[name]()
	if err != nil {
		return nil, err
	}
	a, err := (&elements{r, w.order, 0}).array()
	if err != nil {
		return nil, err
	}
	m, err := a.follow(variable[len(name):])
	if _, packed := r.(io.Closer); packed {
		err = cmp.Or(drain(r), err)
	}
	return m, err
}

var selector = regexp.MustCompile(`^\s*(?:\.(\w+)|\{\s*(\d+)\s*(?:,\s*(\d+)\s*)?\}|\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)\.(\w+))`)

// follow returns the matrix that a path of fields and cells leads to.
func (a *mxArray) follow(path string) (*array, error) {
	for path != "" {
		if path == "{*}" && a.class == mxCell && a.count() > 0 {
			return together(int(min(a.count(), MaxEntries)), func(int) (*array, error) { return a.nextMatrix() }, true)
		}
		step := selector.FindStringSubmatch(path)
		if step == nil {
			return nil, fmt.Errorf("cannot read %q; select with .field, {cell}, (element).field, (:,column) or (row,:), "+
				"counting from 1", input.Shorten(path))
		}
		position, err := a.position(step[2]+step[4], step[3]+step[5])
		field := step[1] + step[6]
		switch {
		case field != "" && a.class != mxStruct || field == "" && a.class != mxCell:
			return nil, fmt.Errorf("%s cannot be applied to %s", step[0], a.describe())
		case err != nil:
			return nil, err
		case field != "" && !slices.Contains(a.fields, field):
			return nil, fmt.Errorf("there is no field %q; %s", input.Shorten(field), input.Suggest(field, a.fields))
		case field != "":
			position = position*len(a.fields) + slices.Index(a.fields, field)
		}
		for range position {
			if err := a.skip(); err != nil {
				return nil, err
			}
		}
		if a, err = a.array(); err != nil {
			return nil, err
		}
		path = path[len(step[0]):]
	}
	return a.matrix()
}

// nextMatrix reads the next cell of a cell array.
func (a *mxArray) nextMatrix() (*array, error) {
	cell, err := a.array()
	if err != nil {
		return nil, err
	}
	m, err := cell.matrix()
	return m, cmp.Or(err, drain(cell.r))
}

// position returns the place in storage of the element with no, one or two subscripts.
func (a *mxArray) position(first, second string) (int, error) {
	i, _ := strconv.ParseFloat(cmp.Or(first, "1"), 64) // they are all digits
	j, _ := strconv.ParseFloat(cmp.Or(second, "1"), 64)
	rows := a.count()
	if second != "" {
		rows = a.dims[0]
	}
	at := (j-1)*rows + i
	inRange := i >= 1 && j >= 1 && i <= rows && at <= min(a.count(), MaxEntries)
	needsSubscript := first == "" && a.count() != 1
	if inRange && !needsSubscript {
		return int(at) - 1, nil
	}
	return 0, fmt.Errorf("the subscript is missing or out of range for %s", a.describe())
}

// describe says what an array is, and how to get to a matrix from it.
func (a *mxArray) describe() string {
	size := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.dims), "[]"), " ", " × ")
	switch {
	case a.class == mxCell:
		return fmt.Sprintf("a %s cell array; select a cell as in {1}, or all as in {*}", size)
	case a.class == mxStruct && a.count() != 1:
		return fmt.Sprintf("a %s struct array; select as in (1).field, from the fields %s", size, input.List(a.fields))
	case a.class == mxStruct:
		return "a struct; select as in .field, from the fields " + input.List(a.fields)
	case a.class >= mxSparse && a.class <= mxUint64:
		return fmt.Sprintf("a %s array; name a vector or a matrix, or a part of one as in (:,2)", size)
	}
	return "a text, function or object; name a variable that holds numbers"
}
