package arrays

import (
	"bufio"
	"html"
	"io"
	"path/filepath"
	"regexp"
	"slices"
)

var linkedFile = regexp.MustCompile(`>\s*([^<>]+):[^<>:]+</DataItem>`)

// Companions returns the other files on which the arrays of a file depend:
// those with the numbers of an XDMF file, and the one that gives the length of a uniform field of OpenFOAM.
func Companions(path string) (paths []string) {
	withContents(path, func(r *bufio.Reader) {
		start, _ := r.Peek(headSize) // a file may be shorter
		switch {
		case head(start).isXML("Xdmf"):
			text, _ := io.ReadAll(r) // reading the file as a source reports any fault
			for _, link := range linkedFile.FindAllSubmatch(text, -1) {
				paths = append(paths, under(filepath.Dir(path), html.UnescapeString(string(link[1]))))
			}
		case isFoam(r):
			if f, err := openFoam(r); err == nil && f.count < 0 {
				_, from := countCells(path, f.class)
				paths = append(paths, from)
			}
		}
	})
	slices.Sort(paths)
	return slices.DeleteFunc(slices.Compact(paths), func(path string) bool { return !isFile(path) })
}
