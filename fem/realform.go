package fem

// RealForm returns the real matrix, of twice the order, by which the complex matrix c·A acts on [Re u; Im u]:
//
//	[ Re c·A   -Im c·A ]
//	[ Im c·A    Re c·A ]
func (a *Sparse) RealForm(c complex128) *Sparse {
	n := int32(a.Order())
	entries := make([]Entry, 0, 2*a.Len())
	for e := range a.All() {
		if re := real(c) * e.Value; re != 0 {
			entries = append(entries, Entry{e.Row, e.Col, re}, Entry{n + e.Row, n + e.Col, re})
		}
		if im := imag(c) * e.Value; im != 0 {
			entries = append(entries, Entry{e.Row, n + e.Col, -im}, Entry{n + e.Row, e.Col, im})
		}
	}
	return NewSparse(2*a.Order(), entries)
}
