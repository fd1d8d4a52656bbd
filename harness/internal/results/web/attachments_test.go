package web

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAFontIsAttachedOnceAndAFullPageTakesNoMore(t *testing.T) {
	font := make([]byte, 200_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(font)
	var a attachments
	for _, name := range []string{"a.pdf", "b.pdf", "c.pdf"} {
		data := slices.Concat([]byte(name+"stream\n"), font, []byte("endstream\n"+name))
		if !slices.Equal(slices.Concat(cut(data)...), data) {
			t.Errorf("the pieces of %s are not the file", name)
		}
		if !a.add(File{name, data}) {
			t.Errorf("%s was refused", name)
		}
	}
	if a.size > len(font)+1000 {
		t.Errorf("three files with one font take %d bytes", a.size)
	}
	a.size = mostAttached
	if a.add(File{Name: "d.svg"}) || len(a.Files) != 3 {
		t.Error("a full page took another file")
	}
}
