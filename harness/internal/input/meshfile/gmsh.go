package meshfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// A listing is what a Gmsh file lists, before it is made a mesh.
type listing struct {
	points   [][3]float64
	index    map[int]int32 // of the point, by the tag of its node
	elements []element
	corners  []int32 // of all the elements, as indices of points
	names    map[key]string
	curved   bool // whether an element of second order has an edge that is not straight
}

// A key names a group or an entity of the geometry. Each dimension has its own numbers.
type key struct {
	dimension, number int
}

type element struct {
	kind     *elementKind
	tag      int
	position int   // in the file
	first    int   // in listing.corners
	groups   []int // their numbers; the slice may be shared
}

func (l *listing) cornersOf(e *element) []int32 {
	return l.corners[e.first : e.first+e.kind.shape.Corners()]
}

// A parser reads the sections of a Gmsh file.
type parser struct {
	scanner
	listing
	version4    bool
	hasElements bool
	entities    map[key][]int // the groups of each, in version 4
}

// parse reads a Gmsh file of version 2 or 4.1.
func parse(path string, r io.Reader) (*parser, error) {
	p := &parser{
		scanner: scanner{path: path, r: bufio.NewReaderSize(input.Decode(r), 1<<16)},
		listing: listing{index: map[int]int32{}, names: map[key]string{}},
	}
	hasFormat := false
	for p.nextLine() {
		section, isSection := bytes.CutPrefix(p.rest, []byte("$"))
		if !isSection {
			// Gmsh too passes over text between sections.
			continue
		}
		p.section = input.Shorten(string(section))
		p.rest = nil
		switch {
		case p.section == "MeshFormat" && !hasFormat:
			p.format()
			hasFormat = true
		case p.section == "Comments":
			p.skipSection()
		case !hasFormat:
			p.failf("the file does not start with $MeshFormat; %s, with -format msh41", saveAgain)
		default:
			p.body()
		}
	}
	if p.err == nil && !hasFormat {
		return nil, input.Place{File: path}.Errorf("this is no Gmsh mesh, since it has no $MeshFormat; %s", saveAgain)
	}
	if p.err == nil && !p.hasElements {
		p.failf("the file ends before $Elements, so it is truncated or was saved before meshing; %s", saveAgain)
	}
	return p, p.err
}

func (p *parser) format() {
	p.textRow()
	version := string(p.word())
	isBinary := p.textInt() == 1
	dataSize := p.textInt()
	p.endRow()
	p.version4 = version == "4.1"
	if !p.version4 && version != "2" && !strings.HasPrefix(version, "2.") {
		p.failf("the format is version %q, and only 2.2 and 4.1 are read; convert it with: gmsh FILE -save -format msh41 -o NEW.msh",
			input.Shorten(version))
	}
	if isBinary {
		p.startBinary(dataSize)
	}
	p.endSection()
}

// startBinary reads the number 1, which tells the order of the bytes.
func (p *parser) startBinary(dataSize int) {
	p.sizeBytes = 4
	if p.version4 {
		p.sizeBytes = dataSize
	}
	if dataSize != 8 && dataSize != p.sizeBytes || p.sizeBytes != 4 && p.sizeBytes != 8 {
		p.failf("the file has numbers of %d bytes; %s, as text", dataSize, saveAgain)
	}
	switch string(p.next(4)) {
	case "\x01\x00\x00\x00":
		p.order = binary.LittleEndian
	case "\x00\x00\x00\x01":
		p.order = binary.BigEndian
	default:
		p.failf("the file says that it is binary, but its first number is not 1; %s", saveAgain)
	}
}

// body reads one of the sections that follow the format.
func (p *parser) body() {
	switch {
	case p.section == "PhysicalNames":
		p.physicalNames()
	case p.section == "Entities" && p.version4:
		p.entities4()
	case p.section == "Nodes" && p.version4:
		p.nodes4()
	case p.section == "Elements" && p.version4:
		p.elements4()
	case p.section == "Nodes":
		p.nodes2()
	case p.section == "Elements":
		p.elements2()
	case p.section == "ParametricNodes":
		p.failf("the nodes are parametric; %s, with Mesh.SaveParametric = 0 or -format msh41", saveAgain)
	case p.section == "PartitionedEntities":
		p.failf("the mesh is partitioned; %s, without partitions", saveAgain)
	default:
		p.skipSection()
		return
	}
	p.endSection()
	p.hasElements = p.hasElements || p.section == "Elements"
}

func (p *parser) physicalNames() {
	for range p.times(p.textCount("names")) {
		p.textRow()
		var group key
		group.dimension = p.textInt()
		group.number = p.textInt()
		name := strings.TrimSuffix(strings.TrimPrefix(string(p.rest), `"`), `"`)
		p.names[group] = strings.TrimSpace(strings.ToValidUTF8(name, "?"))
		p.rest = nil
	}
}

// textCount reads a line that holds a count alone.
func (p *parser) textCount(things string) int {
	p.textRow()
	n := p.count(p.textInt(), things)
	p.endRow()
	return n
}

// declare gives a node the next index.
func (p *parser) declare(tag int) {
	if _, twice := p.index[tag]; twice {
		p.failf("node %d is listed twice; %s", tag, saveAgain)
	}
	p.index[tag] = int32(p.count(len(p.index), "nodes"))
}

// point reads the coordinates of the next node.
func (p *parser) point() {
	var point [3]float64
	for axis := range point {
		point[axis] = p.float()
		if !input.Finite(point[axis]) {
			p.failf("a node has the coordinate %v; %s", point[axis], saveAgain)
		}
	}
	p.points = append(p.points, point)
}

// kind looks up Gmsh's number for a type of element. It returns nil after an error.
func (p *parser) kind(number int) *elementKind {
	kind, err := kindOf(number)
	if err != nil {
		p.failf("%v", err)
	}
	if p.err != nil {
		return nil
	}
	return kind
}

// element reads the nodes of an element, which end its row.
func (p *parser) element(kind *elementKind, tag int, groups []int) {
	var room [maxNodes]int32
	nodes := room[:kind.nodes]
	for k := range nodes {
		node := p.size()
		index, listed := p.index[node]
		if !listed {
			p.failDamaged(fmt.Sprintf("element %d has the node %d, which $Nodes does not list,", tag, node))
		}
		nodes[k] = index
	}
	p.endRow()
	p.count(len(p.elements), "elements")
	if p.err != nil {
		return
	}
	p.elements = append(p.elements, element{kind: kind, tag: tag, position: p.position(), first: len(p.corners), groups: groups})
	p.corners = append(p.corners, nodes[:kind.shape.Corners()]...)
	p.curved = p.curved || kind.isCurved(nodes, p.points)
}
