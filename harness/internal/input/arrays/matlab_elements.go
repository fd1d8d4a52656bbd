package arrays

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// The types of data elements, and the classes of arrays, in MathWorks' "MAT-File Format".
const (
	miUint8      = 2
	miMatrix     = 14
	miCompressed = 15

	mxCell   = 1
	mxStruct = 2
	mxSparse = 5
	mxUint64 = 15 // the last of the numeric classes
	mxOpaque = 17

	complexFlag = 0x800
	logicalFlag = 0x200
)

// miNumbers has the types of element that hold numbers.
var miNumbers = map[uint32]numeric{
	1:  {kind: 'i', size: 1},
	2:  {kind: 'u', size: 1},
	3:  {kind: 'i', size: 2},
	4:  {kind: 'u', size: 2},
	5:  {kind: 'i', size: 4},
	6:  {kind: 'u', size: 4},
	7:  {kind: 'f', size: 4},
	9:  {kind: 'f', size: 8},
	12: {kind: 'i', size: 8},
	13: {kind: 'u', size: 8},
	16: {kind: 'u', size: 1}, // UTF-8
}

// elements reads a sequence of data elements.
type elements struct {
	r       io.Reader
	order   binary.ByteOrder
	padding int64 // that follows the last one
}

// tag starts the next element, and returns its type and its contents.
func (e *elements) tag() (kind uint32, contents *io.LimitedReader, err error) {
	var buffer [16]byte
	if _, err := io.ReadFull(e.r, buffer[:e.padding+8]); err != nil {
		return 0, &io.LimitedReader{}, err
	}
	tag := buffer[e.padding:][:8]
	kind = e.order.Uint32(tag)
	size := int64(e.order.Uint32(tag[4:]))
	if small := int64(kind >> 16); small > 0 { // up to four bytes share the tag
		e.padding = 0
		return kind & 0xffff, &io.LimitedReader{R: bytes.NewReader(tag[4:]), N: small}, nil
	}
	e.padding = -size & 7 // Elements start at multiples of eight bytes.
	return kind, &io.LimitedReader{R: e.r, N: size}, nil
}

func (e *elements) skip() error {
	_, contents, err := e.tag()
	if err != nil {
		return err
	}
	return discard(contents, contents.N)
}

// discard passes over n bytes, without reading them if it can.
func discard(r io.Reader, n int64) (err error) {
	switch r := r.(type) {
	case *io.LimitedReader:
		r.N -= n
		if r.N < 0 {
			return errTruncated
		}
		return discard(r.R, n)
	case io.Seeker:
		_, err = r.Seek(n, io.SeekCurrent)
	default:
		_, err = io.CopyN(io.Discard, r, n)
	}
	return err
}

// numbers reads an element of at most limit numbers.
func (e *elements) numbers(limit int) ([]float64, error) {
	kind, contents, err := e.tag()
	if err != nil {
		return nil, err
	}
	return e.decode(kind, contents, limit)
}

// decode reads the contents of an element as at most limit numbers of a type.
func (e *elements) decode(kind uint32, contents *io.LimitedReader, limit int) ([]float64, error) {
	t, ok := miNumbers[kind]
	t.order = e.order
	if !ok || contents.N%int64(t.size) != 0 || contents.N/int64(t.size) > int64(limit) {
		return nil, damaged("an element has the wrong type or size")
	}
	return t.read(contents, int(contents.N)/t.size)
}

// names reads an element of names that are padded to a width.
func (e *elements) names(width int) (names []string, err error) {
	characters, err := e.numbers(1 << 20)
	for padded := range slices.Chunk(characters, max(width, 1)) {
		var name []byte
		for _, c := range padded {
			name = append(name, byte(int(c)))
		}
		name, _, _ = bytes.Cut(name, []byte{0})
		names = append(names, string(name))
	}
	return names, err
}

// An mxArray is an array whose header has been read. Its elements are what follows.
type mxArray struct {
	*elements
	class, flags int
	size         int64 // in bytes
	dims         []float64
	name         string
	fields       []string
}

// array starts the next element, which must be an array.
func (e *elements) array() (*mxArray, error) {
	kind, contents, err := e.tag()
	if err != nil || kind != miMatrix {
		return nil, cmp.Or(err, damaged("an array is missing"))
	}
	a := &mxArray{elements: &elements{r: contents, order: e.order}, class: mxUint64, size: contents.N, dims: []float64{0, 0}}
	if contents.N == 0 { // []
		return a, nil
	}
	flags, err := a.numbers(2)
	if err != nil || len(flags) == 0 {
		return nil, cmp.Or(err, damaged("an array has no flags"))
	}
	a.flags = int(flags[0])
	a.class = int(flags[0]) & 0xff
	if a.class != mxOpaque {
		if a.dims, err = a.numbers(1024); err != nil || len(a.dims) < 2 {
			return nil, cmp.Or(err, damaged("an array has no size"))
		}
	}
	name, err := a.names(1 << 20)
	a.name = append(name, "")[0]
	if err != nil || a.class != mxStruct {
		return a, err
	}
	width, err := a.numbers(1)
	if err != nil || len(width) == 0 {
		return nil, cmp.Or(err, damaged("a struct has no fields"))
	}
	a.fields, err = a.names(index(width[0]))
	return a, err
}

func (a *mxArray) count() float64 {
	count := 1.0
	for _, side := range a.dims {
		count *= side
	}
	return count
}

func (a *mxArray) matrix() (*array, error) {
	switch {
	case a.class < mxSparse || a.class > mxUint64 || a.class == mxSparse && len(a.dims) > 2:
		return nil, errors.New("this is " + a.describe())
	case a.class == mxSparse:
		return a.sparse()
	}
	m, err := newFullArray(a.dims, a.count())
	if err != nil || a.count() == 0 {
		return m, err
	}
	values, err := a.values(int(a.count()))
	if err != nil {
		return nil, err
	}
	return m, m.fill(values, true)
}

// values reads the real parts, and the imaginary ones if there are any.
func (a *mxArray) values(limit int) (v values, err error) {
	v.re, err = a.numbers(limit)
	if err != nil || a.flags&complexFlag == 0 {
		return v, err
	}
	v.im, err = a.numbers(limit)
	if err == nil && len(v.im) != len(v.re) {
		err = damaged("the imaginary parts do not fit the real ones")
	}
	return v, err
}

func (a *mxArray) sparse() (*array, error) {
	m, err := newArray(a.dims[0], a.dims[1], 0)
	if err != nil {
		return nil, err
	}
	rows, err := a.numbers(MaxEntries)
	if err != nil {
		return nil, err
	}
	starts, err := a.numbers(m.cols + 1)
	if err != nil {
		return nil, err
	}
	var v values
	if a.flags&logicalFlag != 0 && len(starts) > 0 {
		v.re, err = a.logicals(index(starts[len(starts)-1]), len(rows))
	} else {
		v, err = a.values(MaxEntries)
	}
	if err != nil {
		return nil, err
	}
	m.expected = len(v.re)
	return m, compressed(m.cols, starts, rows, len(v.re), func(col, row, k int) error { return m.add(row, col, v.at(k)) })
}

// logicals reads the values of a logical sparse matrix that uses so many of its allotted entries, as 0 and 1.
// MATLAB writes a byte for each but tags them as doubles, so the element's length overrules its tag.
func (a *mxArray) logicals(used, allotted int) ([]float64, error) {
	kind, contents, err := a.tag()
	if err != nil {
		return nil, err
	}
	if contents.N == int64(used) || contents.N == int64(allotted) {
		kind = miUint8
	}
	truths, err := a.decode(kind, contents, MaxEntries)
	for k, v := range truths {
		if v != 0 {
			truths[k] = 1
		}
	}
	return truths, err
}
