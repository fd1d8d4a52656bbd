package arrays

import (
	"archive/zip"
	"bufio"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

const npyMagic = "\x93NUMPY"

// An ndarray is the contents of a .npy file. A text is a list of its characters.
type ndarray struct {
	values
	shape     []float64
	byColumns bool
	text      bool
	numeric   numeric
	complex   bool
	count     int // of the elements
}

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d{0,3})['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]*)\)`)
	digits   = regexp.MustCompile(`\d+`)
)

// readArray reads NumPy's format, versions 1 to 3. The library npyio takes memory
// for whatever a header claims, and panics on one that is cut short.
func readArray(r io.Reader) (*ndarray, error) {
	a, err := readNPYHeader(r)
	if err != nil {
		return nil, err
	}
	if a.count > MaxEntries {
		return nil, fmt.Errorf("the header claims %d entries, past the limit of %d; store a large matrix as sparse", a.count, MaxEntries)
	}
	a.values, err = a.numeric.values(r, a.count, a.complex)
	return a, err
}

// maxStacked is the limit on the numbers of an array that is never in memory as a whole.
const maxStacked = 1_000_000_000_000

// readNPYHeader returns an array that lacks its values.
func readNPYHeader(r io.Reader) (*ndarray, error) {
	var start [len(npyMagic) + 2]byte
	if _, err := io.ReadFull(r, start[:]); err != nil {
		return nil, err
	}
	lengthType := numeric{'u', 2, binary.LittleEndian}
	if version := start[len(npyMagic)]; version > 1 {
		lengthType.size = 4
	}
	length, err := lengthType.read(r, 1)
	if err != nil {
		return nil, err
	}
	if string(start[:len(npyMagic)]) != npyMagic || length[0] > 1<<20 {
		return nil, damaged("there is no NumPy header")
	}
	header := make([]byte, int(length[0]))
	if _, err := io.ReadFull(r, header); err != nil {
		return nil, err
	}
	order := npyOrder.FindSubmatch(header)
	shape := npyShape.FindSubmatch(header)
	if order == nil || shape == nil {
		return nil, damaged("the NumPy header has no order or no valid shape")
	}
	descr := npyType.FindStringSubmatch(string(header))
	t, count, text, err := parseType(descr)
	if err != nil {
		return nil, err
	}
	a := &ndarray{byColumns: string(order[1]) == "True", text: text, numeric: t, complex: descr[2] == "c"}
	for _, word := range digits.FindAll(shape[1], -1) {
		side, _ := strconv.ParseFloat(string(word), 64) // infinite if it is out of range
		a.shape = append(a.shape, side)
		count *= side
	}
	if !(count <= maxStacked) {
		return nil, fmt.Errorf("the header claims the shape (%s), past the limit of %d entries; store a large matrix as sparse",
			input.Shorten(string(shape[1])), maxStacked)
	}
	a.count = int(count)
	return a, nil
}

// parseType returns the type of an array, and how many numbers of it make an element.
func parseType(descr []string) (t numeric, count float64, text bool, err error) {
	unusable := errors.New("the array does not hold plain numbers; " +
		"save it as float64, and a sparse matrix with scipy.sparse.save_npz")
	if descr == nil {
		return t, 0, false, unusable
	}
	size, _ := strconv.Atoi(descr[3]) // 0 if there is none
	t = numeric{descr[2][0], size, binary.LittleEndian}
	if descr[1] == ">" {
		t.order = binary.BigEndian
	}
	switch descr[2] + descr[3] {
	case "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8":
		return t, 1, false, nil
	case "b1":
		return numeric{'u', 1, t.order}, 1, false, nil
	case "S3":
		return numeric{'u', 1, t.order}, 3, true, nil
	case "U3":
		return numeric{'u', 4, t.order}, 3, true, nil
	case "c8", "c16":
		return numeric{'f', size / 2, t.order}, 1, false, nil
	}
	return t, 0, false, unusable
}

func readNPY(r io.Reader) (*array, error) {
	a, err := readArray(r)
	if err != nil {
		return nil, err
	}
	if a.text {
		return nil, errors.New("the array is not a vector or a matrix of numbers; save it as float64")
	}
	m, err := newFullArray(a.shape, float64(len(a.re)))
	if err != nil {
		return nil, err
	}
	return m, cmp.Or(m.fill(a.values, a.byColumns), drain(r))
}

func (s stream) numpy(variable string) (io.Reader, error) {
	if variable != "" {
		return nil, nil
	}
	start := func() *io.SectionReader { return io.NewSectionReader(s.file, 0, s.file.Size()) }
	if isNPY(bufio.NewReader(start())) {
		return start(), nil
	}
	if unzipped, err := gzip.NewReader(start()); err == nil {
		if r := bufio.NewReader(unzipped); isNPY(r) {
			return r, nil
		}
	}
	return nil, nil
}

func isNPY(r *bufio.Reader) bool {
	head, _ := r.Peek(len(npyMagic)) // a file may be shorter
	return string(head) == npyMagic
}

// An archive is an open .npz file.
type archive struct {
	names   []string
	members map[string]*zip.File
}

func openNPZ(file *io.SectionReader) (container, error) {
	zipped, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, err
	}
	z := &archive{members: map[string]*zip.File{}}
	for _, member := range zipped.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			z.names = append(z.names, name)
			z.members[name] = member
		}
	}
	if len(z.names) == 0 {
		return nil, refuseArchive(zipped)
	}
	return z, nil
}

// array reads an array of numpy.savez, a sparse matrix that is spread over several, or all that fit a pattern.
func (z *archive) array(variable string) (*array, error) {
	r, err := z.numpy(variable)
	if err != nil {
		return nil, err
	}
	if r != nil {
		return readNPY(r)
	}
	if s := z.sparse(variable); s != nil {
		return s.matrix()
	}
	if names := matching(variable, z.names); names != nil {
		return together(len(names), func(k int) (*array, error) { return z.array(names[k]) }, false)
	}
	return nil, noVariable(variable, z.names)
}

func (z *archive) numpy(variable string) (io.Reader, error) {
	if variable == "" && len(z.names) == 1 {
		variable = z.names[0]
	}
	if z.members[variable] == nil {
		return nil, nil
	}
	member, err := z.members[variable].Open() // which holds nothing that must be closed
	if err != nil {
		return nil, damaged(err.Error())
	}
	return bufio.NewReader(member), nil
}

func noVariable(name string, names []string) error {
	if name == "" && len(names) > 0 {
		return fmt.Errorf("the file has several variables, so write FILE:VARIABLE; %s", input.Suggest(name, names))
	}
	return fmt.Errorf("there is no variable %q; %s", input.Shorten(name), input.Suggest(name, names))
}
