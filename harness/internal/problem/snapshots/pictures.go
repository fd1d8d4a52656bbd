package snapshots

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/meshfile"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/pde/drawing"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// A picture shows the real part of the first component of one field.
type picture struct {
	canvas problem.Pictured // whose state is one value for each of its places
	places int
	stride int // of the places among the field's entries, which is above 1 if components are interleaved
	field  *field
	start  int      // of the field in a state
	shows  []string // what is chosen of the solution, from the innermost choice on
}

// Paint implements problem.Pictured. It returns nil if the data have no geometry.
func (d *data) Paint(y, u, difference []float64) *raster.Fields {
	p := d.picture
	if p == nil {
		return nil
	}
	f := p.canvas.Paint(y, p.values(u), p.values(difference))
	f.Shows = strings.TrimSpace(strings.Join(p.shows, " of ") + " " + f.Shows)
	return f
}

// values returns those of a state at the places of the canvas. A missing one is NaN.
func (p *picture) values(u []float64) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, p.places)
	for k := range p.field.unknowns() {
		if entry := p.field.entry(k); entry%p.stride == 0 && entry/p.stride < p.places {
			values[entry/p.stride] = u[p.start+k]
		}
	}
	return values
}

// findPicture returns that of the first field which lies on the mesh or, without a mesh, on a grid. It may be nil.
func (d *definition) findPicture(s *dataset) (*picture, error) {
	m, err := d.readMesh(s)
	if err != nil {
		return nil, err
	}
	start := 0
	for k, f := range s.fields {
		p := onGrid(f)
		if m != nil {
			p = onMesh(f, m)
		}
		if p != nil {
			p.start = start
			d.caption(s, p, k)
			return p, nil
		}
		start += f.unknowns()
	}
	if m == nil {
		return nil, nil
	}
	misfit := fmt.Sprintf("the mesh has %d cells with %d corners in all, and a state has %d values",
		len(m.Cells), len(m.Points), s.fields[0].entries)
	if d.mesh != nil {
		return nil, d.mesh.Errorf("%s; give a value, or a row of components, for each cell or each corner, or remove mesh", misfit)
	}
	s.notice("the report has no pictures, since %s", misfit)
	return nil, nil
}

// caption says what the picture of the k-th field shows, unless that is the whole solution.
func (d *definition) caption(s *dataset, p *picture, k int) {
	if sideBySide(s.fields).complex() {
		p.shows = append(p.shows, "real part")
	}
	if p.places < p.field.entries {
		p.shows = append(p.shows, "component 1")
	}
	if d.solutions.names != nil {
		p.shows = append(p.shows, d.solutions.names[k])
	}
}

// readMesh returns the mesh of the key, or else that of solutions in VTK files, or else nil.
func (d *definition) readMesh(s *dataset) (*mesh.Mesh, error) {
	if d.mesh != nil {
		m, _, err := meshfile.Read(d.mesh.Path) // its notices are about solving on it
		return m, err
	}
	path := s.fields[0].pieces[0].Source.Path
	if !slices.Contains([]string{".vtk", ".vtu"}, strings.ToLower(filepath.Ext(path))) {
		return nil, nil
	}
	m, _, err := meshfile.Read(path)
	if err != nil {
		s.notice("the report has no pictures on the mesh: %v", err)
	}
	return m, nil
}

func (d *definition) meshDigests() ([]string, error) {
	if d.mesh == nil {
		return nil, nil
	}
	sum, err := meshfile.Digest(d.mesh.Path)
	return []string{"mesh " + sum}, err
}

// onMesh returns the picture of a field that has values at the corners of a mesh or in its cells, and otherwise nil.
func onMesh(f *field, m *mesh.Mesh) *picture {
	shape := f.shape()
	for _, inCells := range []bool{false, true} {
		p := &picture{canvas: drawing.OfValues(m, inCells), places: len(m.Points), stride: 1, field: f}
		if inCells {
			p.places = len(m.Cells)
		}
		switch p.places {
		case f.entries, shape[len(shape)-1]:
			return p
		case shape[0]:
			p.stride = f.entries / p.places
			return p
		}
	}
	return nil
}

// mostComponents is the length up to which the first or the last axis of a grid is taken to count components.
const mostComponents = 4

// onGrid returns the picture of a field that has two or three axes beside that of its components, and otherwise nil.
func onGrid(f *field) *picture {
	p := &picture{stride: 1, field: f}
	sides := f.shape()
	if last := len(sides) - 1; sides[last] <= mostComponents {
		p.stride = sides[last]
		sides = sides[:last]
	} else if sides[0] <= mostComponents {
		sides = sides[1:]
	}
	if len(sides) < 2 || len(sides) > 3 {
		return nil
	}
	p.canvas = lattice(sides)
	p.places = arrays.Product(sides)
	return p
}

// A lattice is the sides of a grid, of which the last runs fastest. It is a problem.Pictured.
type lattice []int

// Paint shows the last axis across, and the one before it upwards. Of three axes, it cuts the first in the middle.
func (l lattice) Paint(_, u, difference []float64) *raster.Fields {
	const most = 96 // values along a side of a picture
	height, width := l[len(l)-2], l[len(l)-1]
	f := &raster.Fields{Aspect: float64(height) / float64(width)}
	first := 0
	if len(l) == 3 {
		first = l[0] / 2 * height * width
		f.Shows = fmt.Sprintf("in layer %d of %d", l[0]/2+1, l[0])
	}
	rows, cols := min(height, most), min(width, most)
	sample := func(state []float64) raster.Field {
		var values []float64
		for i := range rows {
			row := state[first+i*(height-1)/(rows-1)*width:]
			for j := range cols {
				values = append(values, row[j*(width-1)/(cols-1)])
			}
		}
		return raster.NewField(cols, values)
	}
	f.Solution = sample(u)
	f.Error = sample(difference)
	return f
}
