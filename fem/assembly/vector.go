package assembly

import (
	"math"

	"github.com/rombench/rombench/fem/internal/element"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/fem/parallel"
)

// Source is Scale · Weight · Test, a part of the integrand of a linear form. A nil Weight is 1.
type Source struct {
	Test   Factor
	Scale  float64
	Weight Weight
}

// Vector integrates a sum of sources over a domain. Entry i has shape function i as the test function.
func (s *Space) Vector(d Domain, sources ...Source) []float64 {
	// The batches are integrated side by side, and then added up in their order.
	integrals := make([][]float64, (d.pieces()+batch-1)/batch)
	parallel.Ranges(d.pieces(), batch, func(lo, hi int) {
		integrals[lo/batch] = s.integrateSources(sources, &d, lo, hi)
	})

	vector := make([]float64, s.count)
	var rest []float64
	for k := range d.pieces() {
		if k%batch == 0 {
			rest = integrals[k/batch]
		}
		for _, source := range sources {
			field := source.Test.Field
			nodes := s.nodesOf(d.piece(k).cell, s.degrees[field])
			for i, node := range nodes {
				if unknown := s.Unknown(field, node); unknown != None {
					vector[unknown] += rest[i]
				}
			}
			rest = rest[len(nodes):]
		}
	}
	return vector
}

// integrateSources returns an integral for each piece from lo up to hi, each source and each node, the last fastest.
func (s *Space) integrateSources(sources []Source, d *Domain, lo, hi int) []float64 {
	weights := make([]Weight, len(sources))
	for k, source := range sources {
		weights[k] = source.Weight
	}
	store := frameStores.Get().(*frameStore)
	defer frameStores.Put(store)
	frames := s.frames(d, lo, hi, store)
	values := s.weigh(weights, d, lo, frames)

	integrals := make([]float64, 0, len(frames)*len(sources)*frames[0].rule.reference.Count(s.degree))
	var buffer [element.MostNodes]float64
	first := 0
	for piece := range frames {
		f := &frames[piece]
		if piece > 0 && s.alike != nil && f.rule == frames[piece-1].rule && !varies(weights) {
			// In a box every piece has the same number of integrals.
			each := len(integrals) / piece
			integrals = append(integrals, integrals[len(integrals)-each:]...)
			continue
		}
		for k, source := range sources {
			degree := s.degrees[source.Test.Field]
			integrals = append(integrals, make([]float64, f.rule.reference.Count(degree))...)
			local := integrals[len(integrals)-f.rule.reference.Count(degree):]
			for q := range f.size() {
				w := source.Scale * f.weight(q)
				if values[k] != nil {
					w *= values[k][first+q]
				}
				for i, shape := range f.shapes(degree, source.Test.Derivative, q, &buffer) {
					local[i] += w * shape
				}
			}
		}
		first += f.size()
	}
	return integrals
}

// Gaussian returns the functional u ↦ ∫ u(p)·exp(-lambda·|p - centre|²) dp of one field.
// Its quadrature resolves the bell, even if that is narrower than a cell.
func (s *Space) Gaussian(field int, centre mesh.Point, lambda float64) []float64 {
	if s.alike != nil && s.mesh.Dimension > 1 {
		return s.gaussianOnBox(field, centre, lambda)
	}
	// Further than this from its centre, the bell is less than 1e-20.
	reach := math.Sqrt(46 / lambda)
	var d Domain
	widest := 0.0
	for c, cell := range s.mesh.Cells {
		corners := s.corners(int32(c))
		diameter := referenceOf(cell.Shape).Diameter(&corners)
		if math.Sqrt(squareDistance(s.mesh.Points[cell.Vertices[0]], centre)) <= reach+diameter {
			d.Cells = append(d.Cells, int32(c))
			widest = max(widest, diameter)
		}
	}
	d.gauss = 6 + 4*int(math.Ceil(math.Sqrt(lambda)*widest))
	bell := func(at *Points, values []float64) {
		for k, p := range at.At {
			values[k] = math.Exp(-lambda * squareDistance(p, centre))
		}
	}
	return s.Vector(d, Source{Test: Factor{Field: field}, Scale: 1, Weight: bell})
}

func squareDistance(a, b mesh.Point) float64 {
	d := mesh.Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]}
	return element.Dot(d, d)
}
