package arrays

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// This file reads the internalField of an OpenFOAM field in text: a row for each cell, and a column for each component.

var (
	foamStart = regexp.MustCompile(`(?m)^\s*FoamFile\s*\{`)
	foamCells = regexp.MustCompile(`\bnCells:\s*(\d{1,9})\b`)
)

func isFoam(r *bufio.Reader) bool {
	head, _ := r.Peek(headSize) // a file may be shorter
	return bytes.Contains(head, []byte("FoamFile")) && foamStart.Match(head)
}

// foamWords splits a file into words and punctuation, and skips its comments. It keeps the first error.
type foamWords struct {
	r    *bufio.Reader
	line int
	word []byte
	err  error
}

// next returns the next word, or "" after an error.
func (w *foamWords) next() string {
	w.word = w.word[:0]
	for w.err == nil {
		var c byte
		c, w.err = w.r.ReadByte()
		blank := c <= ' '
		punctuation := strings.IndexByte("(){};", c) >= 0
		switch {
		case w.err != nil:
		case len(w.word) > 0 && (blank || punctuation || c == '/'):
			w.err = w.r.UnreadByte()
			return string(w.word)
		case punctuation:
			return string(c)
		case c == '\n':
			w.line++
		case c == '/':
			w.skipComment()
		case len(w.word) > headSize:
			w.err = damaged("a word has no end")
		case !blank:
			w.word = append(w.word, c)
		}
	}
	return ""
}

// skipComment reads to the end of a comment, if the slash that has just been read begins one.
func (w *foamWords) skipComment() {
	second, _ := w.r.Peek(1) // the next read meets any error
	if string(second) != "/" && string(second) != "*" {
		return
	}
	opening, _ := w.r.ReadByte()
	for previous := byte(0); w.err == nil; {
		var c byte
		c, w.err = w.r.ReadByte()
		if c == '\n' {
			w.line++
		}
		if opening == '/' && c == '\n' || opening == '*' && previous == '*' && c == '/' {
			return
		}
		previous = c
	}
}

func (w *foamWords) fail(format string, args ...any) {
	w.err = cmp.Or(w.err, input.Place{Line: w.line}.Errorf(format, args...))
}

func (w *foamWords) expect(want, got string) {
	if got != want {
		w.fail("there is %q in the place of %q, so the field does not fit its count; copy or write it again", input.Shorten(got), want)
	}
}

// element adds the scalar, vector or tensor that begins with a word to the values, and returns how many numbers it has.
func (w *foamWords) element(word string, all *values, total int) (count int) {
	if word != "(" {
		all.push(complex(w.number(word), 0), total)
		return 1
	}
	for word = w.next(); word != ")" && w.err == nil; word = w.next() {
		all.push(complex(w.number(word), 0), total)
		count++
	}
	return count
}

func (w *foamWords) number(word string) float64 {
	v, err := strconv.ParseFloat(strings.Replace(word, "-nan", "nan", 1), 64)
	switch {
	case err == nil:
	case word == ")":
		w.fail("the list has fewer values than its count; copy or write the field again")
	default:
		w.fail("%q is not a number; name a field as the solver wrote it, with no macros", input.Shorten(word))
	}
	return v
}

// A foamField is a file that has been read up to its values.
type foamField struct {
	foamWords
	class string // such as volScalarField
	count int    // of the cells, or -1 if the field is uniform and so does not say
}

func openFoam(r *bufio.Reader) (*foamField, error) {
	f := &foamField{foamWords: foamWords{r: r, line: 1}, count: -1}
	header := map[string]string{}
	for previous, word := "", f.next(); word != "internalField"; previous, word = word, f.next() {
		if f.err != nil {
			return nil, fmt.Errorf("this OpenFOAM file has no internalField, or is truncated; name a field, such as %q", "100/p")
		}
		if (previous == "class" || previous == "format") && header[previous] == "" {
			header[previous] = word
		}
	}
	f.class = header["class"]
	switch form := f.next(); {
	case form == "uniform":
	case form != "nonuniform":
		f.fail("the internalField is %q; name a field as the solver wrote it, with no macros", input.Shorten(form))
	case header["format"] == "binary":
		return nil, errors.New("this OpenFOAM field is binary, which cannot be read; " +
			"set writeFormat to ascii and writePrecision to 17 in system/controlDict, and run foamFormatConvert")
	default:
		word := f.next()
		if strings.HasPrefix(word, "List<") {
			word = f.next()
		}
		count, err := strconv.ParseUint(word, 10, 31)
		if err != nil {
			f.fail("%q is not the count of a list; copy or write the field again", input.Shorten(word))
		}
		f.count = int(count)
	}
	return f, f.err
}

func readFoam(r *bufio.Reader, path string) (*array, error) {
	f, err := openFoam(r)
	if err != nil {
		return nil, err
	}
	var all values
	var width int
	switch {
	case f.count < 0:
		width = f.element(f.next(), &all, 0)
		if f.count, _ = countCells(path, f.class); f.count < 0 {
			f.fail("the field is uniform, and nothing beside it gives the number of cells; " +
				"keep constant/polyMesh/owner in the case, or leave this file out")
		}
	case f.next() == "{": // all its values are the same
		width = f.element(f.next(), &all, 0)
		f.expect("}", f.next())
	default:
		width = f.list(&all)
	}
	f.expect(";", f.next())
	if f.err != nil {
		return nil, f.err
	}
	a, err := newArray(float64(f.count), float64(width), float64(f.count*width))
	if err != nil {
		return nil, err
	}
	if len(all.re) == width {
		all.re = slices.Repeat(all.re, f.count)
	}
	return a, cmp.Or(a.fill(all, false), drain(r))
}

// list reads the values after the opening bracket, and returns how many numbers each has.
func (f *foamField) list(all *values) (width int) {
	for k := 0; k < f.count && f.err == nil; k++ {
		count := f.element(f.next(), all, f.count*width)
		if k > 0 && count != width {
			f.fail("this value has %d components, and those above have %d; copy or write the field again", count, width)
		}
		width = count
	}
	f.expect(")", f.next())
	return width
}

// countCells returns the length of a uniform field, or -1, and the file that gives it. That is the mesh of its case,
// or else a field of its class: at its time, at another, or in a case beside its own.
func countCells(path, class string) (count int, from string) {
	dir, name := filepath.Split(path)
	name = wildcards.Replace(strings.TrimSuffix(name, ".gz")) + "*"
	time := wildcards.Replace(filepath.Base(dir))
	for _, pattern := range []string{"../constant/polyMesh/owner*", "*", "../*/" + name, "../../*/" + time + "/" + name} {
		for _, other := range glob(pattern, dir) {
			if count := lengthIn(other, class); count >= 0 {
				return count, other
			}
		}
	}
	return -1, ""
}

// lengthIn returns the length of a field of a class, as an OpenFOAM file shows it, or -1.
func lengthIn(path, class string) (count int) {
	count = -1
	withContents(path, func(r *bufio.Reader) {
		if !isFoam(r) {
			return
		}
		head, _ := r.Peek(headSize)
		if note := foamCells.FindSubmatch(head); note != nil && strings.HasPrefix(class, "vol") {
			count, _ = strconv.Atoi(string(note[1])) // it is a few digits
		} else if f, err := openFoam(r); err == nil && f.class == class {
			count = f.count
		}
	})
	return count
}

// withContents calls look with what a file holds, if it can be opened. Reading it as a source reports any fault.
func withContents(path string, look func(*bufio.Reader)) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer file.Close()
	if r, err := unzipped(file); err == nil {
		look(r)
	}
}
