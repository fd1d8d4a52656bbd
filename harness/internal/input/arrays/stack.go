package arrays

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/tabular"
	"github.com/rombench/rombench/shared/wire"
)

// A Stack is an array that is read one slice at a time, so that it may be larger than the memory.
// It has two or more axes, and a vector is one column. Its numbers may be complex, and need not be finite.
type Stack struct {
	Source  Source
	Shape   []int
	Complex bool
	// MATLAB says that the file is MATLAB's, whose users make a vector of a grid with the first index running fastest.
	MATLAB  bool
	Columns tabular.Columns // of a table in plain text

	data         io.ReaderAt // in which a complex number is a pair
	numeric      numeric
	firstFastest bool
	axis         int   // along which it is cut, or -1 if it is a single slice
	notFinite    error // about the first such number of a matrix, with its line in a text
}

// OpenStack returns an array of any format as a single slice. One of NumPy's that the shelf has no room for
// never is in memory as a whole. Any other is so once, until the shelf has taken it.
func (f *Files) OpenStack(s Source, shelf *Shelf) (*Stack, error) {
	t := &Stack{Source: s, axis: -1, MATLAB: writtenByMATLAB(s.Path)}
	if err := t.stream(f, shelf); err != nil || t.data != nil {
		return t, blame(s, err)
	}
	a, err := f.load(s, true)
	v, err := t.describe(f, a, err)
	if err != nil {
		return nil, err
	}
	t.numeric = numeric{'f', 8, binary.LittleEndian}
	t.Complex = v.im != nil
	t.data, err = shelf.keep(wire.Bytes(v.interleaved()))
	return t, blame(s, err)
}

// describe takes the shape from an array that was loaded with the given error, and returns its numbers.
func (t *Stack) describe(f *Files, a *array, err error) (values, error) {
	if err == nil && a.shape != nil {
		t.Shape = a.shape
		t.firstFastest = a.byColumns
		return a.full, checkWhole(t.Source, a)
	}
	m, err := f.finishDense(t.Source, a, err)
	if m == nil {
		return values{}, err
	}
	t.Shape = []int{m.Rows, m.Cols}
	t.firstFastest = m.byColumns
	t.notFinite = err
	t.Columns = m.columns
	return m.values, nil
}

func writtenByMATLAB(path string) bool {
	file, err := input.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, matlabHeader)
	n, _ := file.ReadAt(head, 0) // a file may be shorter, and a later read meets any other error
	return isMATLAB(head[:n]) || string(head[:len("MATLAB")]) == "MATLAB"
}

// A numpyFile is a container whose arrays may be in NumPy's format.
type numpyFile interface {
	// numpy returns the bytes of a variable, or nil if it has none in that format.
	// They are an *io.SectionReader only if they are the whole of the user's own file,
	// and an io.Closer only if a script is converting them.
	numpy(variable string) (io.Reader, error)
}

// stream takes the numbers of a large NumPy array without decoding them. It leaves any other array alone.
func (t *Stack) stream(f *Files, shelf *Shelf) error {
	s := t.Source
	if _, chosen := cutChoice(s.Variable); chosen != nil {
		return nil
	}
	if s.Variable == "" { // there may be thousands of such files
		f = new(Files)
		defer f.Close()
	}
	c, err := once(&f.mu, &f.containers, s.Path, func() (container, error) { return f.open(s.Path, true) })
	file, ok := c.(numpyFile)
	if err != nil || !ok {
		return err
	}
	r, err := file.numpy(s.Variable)
	if err != nil || r == nil {
		return err
	}
	script, converting := r.(io.Closer)
	if converting {
		defer script.Close()
	}
	a, err := readNPYHeader(r)
	if err != nil || a.text || a.count == 0 {
		return err
	}
	t.numeric = a.numeric
	t.Complex = a.complex
	if 8*int64(a.count*t.parts()) <= shelf.Room && !converting {
		return nil
	}
	t.firstFastest = a.byColumns
	for _, side := range a.shape {
		t.Shape = append(t.Shape, int(side))
	}
	for len(t.Shape) < 2 {
		t.Shape = append(t.Shape, 1)
	}
	size := int64(a.count) * int64(t.width())
	if plain, ok := r.(*io.SectionReader); ok {
		return t.leaveInPlace(plain, size)
	}
	if t.data, err = shelf.copy(bufio.NewReader(r), size); err != nil {
		return err
	}
	return drain(r)
}

// leaveInPlace notes where the numbers are in a file whose header has just been read.
func (t *Stack) leaveInPlace(file *io.SectionReader, size int64) error {
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil || start+size > file.Size() {
		return cmp.Or(err, errTruncated)
	}
	info, err := os.Stat(t.Source.Path)
	t.data = inPlace{t.Source.Path, info, start}
	return err
}

// parts returns how many real numbers make an element.
func (t *Stack) parts() int {
	if t.Complex {
		return 2
	}
	return 1
}

// width returns the bytes of an element.
func (t *Stack) width() int { return t.parts() * t.numeric.size }

// Size returns the shape in words, such as "3 × 4 × 5".
func (t *Stack) Size() string { return sizeOf(t.Shape) }

// Place returns where the element with the given subscripts is, for a message. They count from 0.
func (t *Stack) Place(subscripts []int) input.Place {
	first, ok := errors.AsType[*NotFiniteError](t.notFinite)
	if e, placed := errors.AsType[*input.Error](t.notFinite); ok && placed && slices.Equal(subscripts, []int{first.Row, first.Col}) {
		return e.Place
	}
	return input.Place{File: t.Source.String()}
}

// Divide splits the axes into more, of the given sides. Of two that were one, the earlier runs slower. It moves no number,
// and so returns for each new axis which of the sides it has. It returns nil, and changes nothing, if they do not fit.
func (t *Stack) Divide(sides []int) (order []int) {
	own := slices.DeleteFunc(slices.Clone(t.Shape), func(side int) bool { return side == 1 })
	if len(own) >= len(sides) || Product(own) != Product(sides) || slices.Min(sides) < 2 {
		return nil
	}
	for _, side := range own {
		start := len(order)
		for Product(sides[start:len(order)]) < side {
			order = append(order, len(order))
		}
		if Product(sides[start:len(order)]) != side {
			return nil
		}
		if t.firstFastest {
			slices.Reverse(order[start:])
		}
	}
	t.Shape = nil
	t.Columns = nil
	for _, k := range order {
		t.Shape = append(t.Shape, sides[k])
	}
	return order
}

// Cut makes a slice of each index of an axis. Slices that are interleaved are copied apart, so that each is read in one piece.
func (t *Stack) Cut(axis int, shelf *Shelf) error {
	t.axis = axis
	slower, faster := Product(t.Shape[:axis]), Product(t.Shape[axis+1:])
	if t.firstFastest {
		slower, faster = faster, slower
	}
	if slower == 1 || t.Shape[axis] == 1 {
		return nil
	}
	size := int64(Product(t.Shape)) * int64(t.width())
	if _, freed := t.data.(inMemory); freed {
		shelf.Room += size
	}
	apart, err := shelf.reserve(size)
	if err == nil {
		err = transposeRuns(apart, t.data, slower, t.Shape[axis], faster*t.width(), tileBytes)
	}
	t.data = apart
	return blame(t.Source, err)
}

// tileBytes is about how much of an array is in memory while its slices are copied apart.
const tileBytes = 64 << 20

// transposeRuns transposes a matrix whose elements are runs of so many bytes. It reads the matrix once, in its order.
func transposeRuns(to io.WriterAt, from io.ReaderAt, rows, cols, run, tileBytes int) error {
	tileCols := min(cols, max(1, tileBytes/run))
	tileRows := min(rows, max(1, tileBytes/(run*cols)))
	tile := make([]byte, tileRows*tileCols*run)
	column := make([]byte, tileRows*run)
	for top := 0; top < rows; top += tileRows {
		for left := 0; left < cols; left += tileCols {
			height := min(tileRows, rows-top)
			width := min(tileCols, cols-left)
			if _, err := from.ReadAt(tile[:height*width*run], int64(top*cols+left)*int64(run)); err != nil {
				return err
			}
			for j := range width {
				for i := range height {
					copy(column[i*run:][:run], tile[(i*width+j)*run:])
				}
				if _, err := to.WriteAt(column[:height*run], int64((left+j)*rows+top)*int64(run)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// slabs holds the memory of slices that are not yet in the order that is wanted, as *[]float64.
var slabs = sync.Pool{New: func() any { return new([]float64) }}

// Read sets re and im to the parts of slice i; im is left alone if the array is real, and may be nil.
// The axes are all those of the array, in the order that is wanted, so that the last of them runs fastest.
func (t *Stack) Read(i int, axes []int, re, im []float64) error {
	shape := slices.Clone(t.Shape)
	if t.axis >= 0 {
		shape[t.axis] = 1
	}
	at := int64(i) * int64(len(re)) * int64(t.width())
	view := newTensor(shape, nil, t.firstFastest).Permute(axes...)
	if !t.Complex && view.inOrder() {
		return blame(t.Source, t.numeric.readAt(t.data, at, re))
	}
	slab := slabs.Get().(*[]float64)
	defer slabs.Put(slab)
	*slab = slices.Grow((*slab)[:0], len(re)*t.parts())[:len(re)*t.parts()]
	if err := t.numeric.readAt(t.data, at, *slab); err != nil {
		return blame(t.Source, err)
	}
	for axis := range view.strides {
		view.strides[axis] *= t.parts()
	}
	view.values = *slab
	view.gather(re, 0, 0)
	if t.Complex && im != nil {
		view.gather(im, 0, 1)
	}
	return nil
}
