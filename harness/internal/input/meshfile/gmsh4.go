package meshfile

import "slices"

// In version 4.1 nodes and elements come in blocks, one for each entity of the geometry, and it is the entities that have groups.

// maxGroups is the most groups that one entity may be in.
const maxGroups = 100

func (p *parser) entities4() {
	p.entities = map[key][]int{}
	var counts [4]int
	p.row()
	for dimension := range counts {
		counts[dimension] = p.count(p.size(), "entities")
	}
	p.endRow()
	for dimension, count := range counts {
		for range p.times(count) {
			p.entity4(dimension)
		}
	}
}

func (p *parser) entity4(dimension int) {
	p.row()
	entity := key{dimension, p.int()}
	extent := 6 // the numbers of a bounding box
	if dimension == 0 {
		extent = 3
	}
	for range extent {
		p.skipFloat()
	}

	count := p.count(p.size(), "groups")
	if count > maxGroups {
		p.failf("entity %d is in %d groups, and the limit is %d; remove those that you do not need", entity.number, count, maxGroups)
	}
	var groups []int
	for range p.times(count) {
		// The sign gives the entity's orientation in the group.
		group := p.int()
		groups = append(groups, max(group, -group))
	}
	slices.Sort(groups)
	p.entities[entity] = slices.Compact(groups)

	if dimension > 0 {
		for range p.times(p.count(p.size(), "bounding entities")) {
			p.int()
		}
	}
	p.endRow()
}

// skipFloat passes over a number that may be out of range, as is the bounding box of an empty entity.
func (p *parser) skipFloat() {
	if p.order == nil {
		p.word()
	} else {
		p.float()
	}
}

// blocks4 reads a section of blocks. Each block has an entity, a number whose meaning depends on the section, and a count.
func (p *parser) blocks4(things string, read func(entity key, detail, count int)) {
	p.row()
	blocks := p.count(p.size(), "blocks")
	announced := p.count(p.size(), things)
	p.size() // the least tag
	p.size() // the greatest tag
	p.endRow()

	found := 0
	for range p.times(blocks) {
		p.row()
		var entity key
		entity.dimension = p.int()
		entity.number = p.int()
		detail := p.int()
		count := p.count(p.size(), things)
		p.endRow()
		read(entity, detail, count)
		found += count
	}
	if found != announced {
		p.failf("$%s announces %d %s, and its blocks have %d; %s", p.section, announced, things, found, saveAgain)
	}
}

func (p *parser) nodes4() {
	p.blocks4("nodes", func(entity key, parametric, count int) {
		for range p.times(count) {
			p.row()
			p.declare(p.size())
		}
		p.endRow()
		for range p.times(count) {
			p.row()
			p.point()
			if parametric != 0 {
				for range min(entity.dimension, 3) {
					p.skipFloat()
				}
			}
			p.endRow()
		}
	})
}

func (p *parser) elements4() {
	p.blocks4("elements", func(entity key, number, count int) {
		kind := p.kind(number)
		if kind != nil && kind.shape.Dimension() != entity.dimension {
			p.failf("a block of dimension %d has elements of dimension %d; %s", entity.dimension, kind.shape.Dimension(), saveAgain)
		}
		for range p.times(count) {
			p.row()
			p.element(kind, p.size(), p.entities[entity])
		}
	})
}
