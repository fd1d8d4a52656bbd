package signature

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// Tolerance is the relative distance up to which two sets of numbers are the same. Processors round differently,
// and an ill-conditioned solve magnifies that, so there can be no comparing of digits or of their hashes.
const Tolerance = 1e-9

// A Sketch stands for a list of vectors uᵢ of one length. It has their Euclidean norm taken all together, and then
// a few sums Σᵢ wᵢ (v·uᵢ) with fixed pseudo-random weights w and probes v. The weights tell the order of the vectors,
// and the probes that of their entries. Each sum moves by about the norm of whatever is added to the list.
type Sketch []float64

// projections is the number of sums. One alone could miss a difference by chance.
const projections = 3

// Same reports whether two sketches are of the same vectors, up to the Tolerance.
func (s Sketch) Same(other Sketch) bool {
	return slices.EqualFunc(s, other, func(a, b float64) bool { return math.Abs(a-b) <= Tolerance*max(s[0], other[0]) })
}

// noise gives numbers of mean 0 and variance 1. Stored signatures depend on them, so they must never change.
type noise struct{ *rand.PCG }

func newNoise(stream uint64) noise { return noise{rand.NewPCG(1, stream)} }

func (n noise) next() float64 { return math.Sqrt(3) * (float64(n.Uint64()>>11)/(1<<52) - 1) }

// probes returns the vectors v of a length.
func probes(length int) [][]float64 {
	source := newNoise(1)
	vectors := dense.New(projections, length)
	for _, v := range vectors {
		for i := range v {
			v[i] = source.next()
		}
	}
	return vectors
}

// A sketcher takes in vectors a few at a time.
type sketcher struct {
	sketch  Sketch
	probes  [][]float64
	weights noise
}

func newSketcher(length int) *sketcher {
	return &sketcher{sketch: make(Sketch, 1+projections), probes: probes(length), weights: newNoise(2)}
}

func (s *sketcher) add(vectors [][]float64) {
	for _, u := range vectors {
		s.sketch[0] = math.Hypot(s.sketch[0], norm(u))
		for k, v := range s.probes {
			s.sketch[1+k] += s.weights.next() * dense.Dot(v, u)
		}
	}
}

// norm takes the slow way only where the squares leave the range of a float64.
func norm(u []float64) float64 {
	if square := dense.Dot(u, u); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	return floats.Norm(u, 2)
}

// sketchEach returns a sketch of each vector alone, so that a large one does not hide a small one.
func sketchEach(vectors ...[]float64) (sketches []Sketch) {
	for _, u := range vectors {
		s := newSketcher(len(u))
		s.add([][]float64{u})
		sketches = append(sketches, s.sketch)
	}
	return sketches
}
