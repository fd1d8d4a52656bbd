package lu

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// A sample is the real form of two terms, of which the first is a dominant entry in each row and column.
type sample struct {
	terms  [2]*mat.Dense
	pencil *Pencil
}

func newSample(rng *rand.Rand, large []int, others, parts int, symmetric bool) (s sample) {
	n := len(large)
	s.terms = [2]*mat.Dense{mat.NewDense(parts*n, parts*n, nil), mat.NewDense(parts*n, parts*n, nil)}
	set := func(q, i, j int, re, im float64) {
		s.terms[q].Set(i, j, re)
		if parts == 2 {
			s.terms[q].Set(n+i, n+j, re)
			s.terms[q].Set(n+i, j, im)
			s.terms[q].Set(i, n+j, -im)
		}
	}
	for i, j := range large {
		set(0, i, j, float64(4*others+4), 4*rng.NormFloat64())
		for range others {
			j := rng.IntN(n)
			re := rng.Float64() - 0.5
			im := rng.Float64() - 0.5
			set(1, i, j, re, im)
			if symmetric {
				set(1, j, i, re, im)
			}
		}
	}
	var matrices []*sparse.Matrix
	for _, term := range s.terms {
		a := sparse.Empty(parts*n, 0)
		for k, v := range term.RawMatrix().Data {
			a.Push(int32(k/a.N), int32(k%a.N), v)
		}
		matrices = append(matrices, a)
	}
	s.pencil = Analyze(matrices, parts == 2)
	return s
}

// system returns random solutions and their right-hand sides, for θ = (1, weights[l]) in lane l.
func (s sample) system(rng *rand.Rand, weights lanes.Weights) (x, b lanes.Block) {
	n, _ := s.terms[0].Dims()
	x.Resize(n, lanes.Wide)
	for k := range x.Data {
		x.Data[k] = rng.NormFloat64()
	}
	var products [2]mat.Dense
	for q, term := range s.terms {
		products[q].Mul(term, mat.NewDense(n, lanes.Wide, x.Data))
	}
	b = lanes.Block{Width: lanes.Wide, Data: products[0].RawMatrix().Data}
	for k, v := range products[1].RawMatrix().Data {
		b.Data[k] += weights[k%lanes.Wide] * v
	}
	return x, b
}

func TestFactorIsAccurateWithoutRefinementOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 42 {
		n := 1 + rng.IntN(120)
		others := rng.IntN(4)
		if trial >= 40 { // a front that threads share
			n, others = 2*tile+panelRows+1, 20
		}
		s := newSample(rng, rng.Perm(n), others, 1+trial%2, false)
		want, b := s.system(rng, lanes.MinusOne)
		var solutions [2][]float64
		for k := range solutions {
			runtime.GOMAXPROCS(1 + 3*k)
			var f Factor
			f.Factorize(s.pencil, []float64{1, -1})
			solutions[k] = slices.Clone(b.Data)
			f.Solve(lanes.Block{Width: b.Width, Data: solutions[k]}, new(Workspace))
		}
		if !floats.EqualApprox(solutions[0], want.Data, 1e-11) || !slices.Equal(solutions[0], solutions[1]) {
			t.Fatalf("trial %d, of order %d, is wrong or depends on the threads", trial, n)
		}
	}
}

func TestLockstepSolvesEachLaneByItself(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	w := new(Workspace)
	for trial := range 60 {
		diagonal := rng.Perm(2 + rng.IntN(150))
		others := rng.IntN(6)
		symmetric := trial%4 < 2
		slices.Sort(diagonal)
		s := newSample(rng, diagonal, others, 1+trial%2, symmetric)
		k := s.pencil.Lockstep(math.MaxInt)
		if others > 1 && k.symmetric != symmetric || s.pencil.Lockstep(k.Bytes()-1) != nil {
			t.Fatalf("trial %d: the symmetry or the bound on memory is missed", trial)
		}
		var weights lanes.Weights
		for l := range lanes.PackSize {
			weights[l] = 2*rng.Float64() - 1
			weights[lanes.PackSize+l] = weights[l]
		}
		want, x := s.system(rng, weights)
		spoilt := trial % lanes.PackSize
		weights[spoilt] = math.NaN()
		k.Solve([]lanes.Weights{lanes.One, weights}, x, w)
		for i, v := range x.Data {
			if i%lanes.PackSize != spoilt && !(math.Abs(v-want.Data[i]) < 1e-13) {
				t.Fatalf("trial %d: row %d of lane %d is %v, not %v", trial, i/x.Width, i%x.Width, v, want.Data[i])
			}
		}
	}
}
