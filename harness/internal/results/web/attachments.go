package web

import (
	"bytes"
	"compress/gzip"
)

// File is one that a reader can save from the page.
type File struct {
	Name string
	Data []byte
}

// mostAttached bounds the packed bytes of a page's files, so that the page can still be sent by mail.
const mostAttached = 8 << 20

// attachments are the files in a page, cut into pieces and compressed. A piece that recurs is kept once.
type attachments struct {
	Pieces [][]byte         `json:"pieces"`
	Files  map[string][]int `json:"files"` // the pieces of each, in order
	known  map[string]int
	size   int
}

// add attaches a file unless the page is full, and reports whether it did.
func (a *attachments) add(f File) bool {
	if a.size >= mostAttached {
		return false
	}
	if a.Files == nil {
		a.Files = map[string][]int{}
		a.known = map[string]int{}
	}
	var indices []int
	for _, piece := range cut(f.Data) {
		indices = append(indices, a.keep(piece))
	}
	a.Files[f.Name] = indices
	return true
}

// keep returns the index of a piece, and stores the piece if it is new.
func (a *attachments) keep(piece []byte) int {
	if i, ok := a.known[string(piece)]; ok {
		return i
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(piece) // a Buffer takes everything
	_ = packer.Close()
	a.known[string(piece)] = len(a.Pieces)
	a.Pieces = append(a.Pieces, packed.Bytes())
	a.size += packed.Len()
	return len(a.Pieces) - 1
}

// cut sets the long streams of a PDF apart. One is the font, which is most of each PDF and the same in all.
func cut(data []byte) (pieces [][]byte) {
	const long = 100_000
	start := 0 // of the next piece
	end := 0
	for part := range bytes.SplitAfterSeq(data, []byte("stream\n")) {
		if len(part) >= long && len(part) < len(data) {
			pieces = append(pieces, data[start:end], part)
			start = end + len(part)
		}
		end += len(part)
	}
	return append(pieces, data[start:])
}
