package arrays

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// This file finds a variable in a MAT-file of level 5, which is what -v6 and -v7 write too.
// It streams past all others, so they may be of any kind and size.

const matlabHeader = 128

func isMATLAB(head []byte) bool {
	return len(head) == matlabHeader && (bytes.HasSuffix(head, []byte("\x00\x01IM")) || bytes.HasSuffix(head, []byte("\x01\x00MI")))
}

var variableName = regexp.MustCompile(`^\w*`)

func readMATLAB(file *io.SectionReader, head []byte, variable string) (*Matrix, error) {
	if bytes.HasPrefix(head, []byte("MATLAB 5")) && len(head) < matlabHeader {
		return nil, errTruncated
	} else if !isMATLAB(head) {
		return nil, errors.New("this is a v7.3 (HDF5) or Octave file, which cannot be read; load it and save it again with save('FILE.mat', '-v7')")
	}
	var order binary.ByteOrder = binary.LittleEndian
	if head[matlabHeader-1] == 'I' {
		order = binary.BigEndian
	}
	name := variableName.FindString(variable)
	var names []string
	for at := int64(matlabHeader); at < file.Size(); {
		kind, whole, err := (&elements{io.NewSectionReader(file, at, 8), order, 0}).tag()
		if at += 8 + whole.N; err != nil || at > file.Size() {
			return nil, errTruncated
		}
		var r io.Reader = bufio.NewReader(io.NewSectionReader(file, at-whole.N-8, whole.N+8))
		if kind == miCompressed {
			if r, err = zlib.NewReader(bufio.NewReader(io.NewSectionReader(file, at-whole.N, whole.N))); err != nil {
				return nil, err
			}
		}
		a, err := (&elements{r, order, 0}).array()
		switch {
		case err != nil:
			return nil, err
		case a.name == "": // MATLAB's own workspace for objects
		case a.name == name:
			m, err := a.follow(variable[len(name):])
			return m, cmp.Or(drain(r), err)
		default:
			names = append(names, a.name)
		}
	}
	if variable == "" && len(names) == 1 && variableName.FindString(names[0]) == names[0] {
		return readMATLAB(file, head, names[0])
	}
	return nil, noVariable(name, names)
}

var selector = regexp.MustCompile(`^\s*(?:\.(\w+)|\{\s*(\d+)\s*(?:,\s*(\d+)\s*)?\}|\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)\.(\w+))`)

// follow returns the matrix that a path of fields and cells leads to.
func (a *mxArray) follow(path string) (*Matrix, error) {
	for path != "" {
		step := selector.FindStringSubmatch(path)
		if step == nil {
			return nil, fmt.Errorf("cannot read %q; select with .field, {cell} or (element).field, counting from 1", input.Shorten(path))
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

// position returns the place in storage of the element with no, one or two subscripts.
func (a *mxArray) position(first, second string) (int, error) {
	i, _ := strconv.ParseFloat(cmp.Or(first, "1"), 64) // they are all digits
	j, _ := strconv.ParseFloat(cmp.Or(second, "1"), 64)
	rows := a.count()
	if second != "" {
		rows = a.dims[0]
	}
	if at := (j-1)*rows + i; i >= 1 && j >= 1 && i <= rows && at <= min(a.count(), MaxEntries) && (first != "" || a.count() == 1) {
		return int(at) - 1, nil
	}
	return 0, fmt.Errorf("the subscript is missing or out of range for %s", a.describe())
}

// describe says what an array is, and how to get to a matrix from it.
func (a *mxArray) describe() string {
	switch size := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.dims), "[]"), " ", " × "); {
	case a.class == mxCell:
		return fmt.Sprintf("a %s cell array; select a cell as in {1}", size)
	case a.class == mxStruct && a.count() != 1:
		return fmt.Sprintf("a %s struct array; select as in (1).field, from the fields %s", size, input.List(a.fields))
	case a.class == mxStruct:
		return "a struct; select as in .field, from the fields " + input.List(a.fields)
	case a.class >= mxSparse && a.class <= mxUint64:
		return fmt.Sprintf("a %s array; name a vector or a matrix, whole", size)
	}
	return "a text, function or object; name a variable that holds numbers"
}
