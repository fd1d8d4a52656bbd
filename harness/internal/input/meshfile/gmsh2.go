package meshfile

// In version 2 each element names one group, and is listed again for each further group.

func (p *parser) nodes2() {
	for range p.times(p.textCount("nodes")) {
		p.row()
		p.declare(p.int())
		p.point()
		p.endRow()
	}
}

func (p *parser) elements2() {
	left := p.textCount("elements")
	if p.order == nil {
		for range p.times(left) {
			p.row()
			tag := p.int()
			kind := p.kind(p.int())
			p.element2(kind, tag, p.count(p.int(), "tags"))
		}
		return
	}

	// A binary file has runs of elements of one type.
	for left > 0 && p.err == nil {
		kind := p.kind(p.int())
		run := p.int()
		labels := p.count(p.int(), "tags")
		if run < 0 || run > left {
			p.failf("a run of %d elements follows where %d are left; %s", run, left, saveAgain)
		}
		for range p.times(run) {
			p.element2(kind, p.int(), labels)
		}
		left -= run
	}
}

// element2 reads an element from its labels on. The first of those is its group, or 0 if it has none.
func (p *parser) element2(kind *elementKind, tag, labels int) {
	var groups []int
	if labels > 0 {
		if group := p.int(); group != 0 {
			groups = []int{max(group, -group)}
		}
	}
	for range p.times(labels - 1) {
		p.int()
	}
	if p.err == nil {
		p.element(kind, tag, groups)
	}
}
