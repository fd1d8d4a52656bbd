package subspace_test

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/subspace"
)

// pulses returns the states of a pulse that crosses an interval, and an inner product that is not Euclidean.
func pulses(count int) ([][]float64, *fem.Sparse) {
	const n = 200
	var diagonal []fem.Entry
	for i := range int32(n) {
		diagonal = append(diagonal, fem.Entry{Row: i, Col: i, Value: (1 + float64(i)/n) / n})
	}
	states := dense.New(count, n)
	for k, u := range states {
		for i := range u {
			u[i] = math.Exp(-math.Pow(10*(float64(i)/n-float64(k)/float64(count)), 2))
		}
	}
	return states, fem.NewSparse(n, diagonal)
}

func TestAbsorbResolvesEveryVector(t *testing.T) {
	states, inner := pulses(400)
	for _, distance := range []float64{1e-2, 1e-5, 1e-9} {
		b := subspace.Basis{Inner: inner}
		remainders := dense.Clone(states)
		coordinates := b.Absorb(states, distance)
		dense.AddMul(remainders, -1, coordinates, b.Vectors)
		if worst := slices.Max(inner.Norms(remainders)); !(worst <= distance) || len(b.Vectors) > 60 {
			t.Errorf("%d vectors leave %g, not %g", len(b.Vectors), worst, distance)
		}
	}
}

func TestStreamAgreesWithPOD(t *testing.T) {
	states, inner := pulses(400)
	weighted := dense.Clone(states)
	for _, u := range weighted[:100] {
		dense.Scale(u, 3)
	}
	const count = 6
	wantModes, want, err := subspace.POD(inner, weighted, count, subspace.Dependent)
	if err != nil {
		t.Fatal(err)
	}
	decompose := func(limit, threads int) ([][]float64, []float64) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		stream := subspace.Stream{Inner: inner, Resolution: 1e-7, Limit: limit}
		if stream.Add(states[:100], 3) != nil || stream.Add(states[100:], 1) != nil || stream.Add(states, 0) != nil {
			t.Fatal("the stream refused its vectors")
		}
		modes, singular, err := stream.Modes(count)
		if err != nil {
			t.Fatal(err)
		}
		return modes, singular
	}
	for limit, tolerance := range map[int]float64{0: 1e-7, count: 1e-2} {
		modes, singular := decompose(limit, 1)
		if limit > 0 && len(singular) > 3*limit+2 {
			t.Errorf("a limit of %d keeps %d vectors", limit, len(singular))
		}
		for k, row := range inner.Form(modes, wantModes) {
			if !near.Relative(singular[k], want[k], tolerance) || !near.Absolute(math.Abs(row[k]), 1, tolerance) {
				t.Errorf("limit %d, mode %d: singular value %g, not %g; cosine %g", limit, k, singular[k], want[k], row[k])
			}
		}
		if again, _ := decompose(limit, 3); !reflect.DeepEqual(modes, again) {
			t.Errorf("limit %d: the modes depend on the number of threads", limit)
		}
	}
}

func TestStreamOfZerosHasNoModes(t *testing.T) {
	_, inner := pulses(0)
	stream := subspace.Stream{Inner: inner}
	if err := stream.Add(dense.New(5, inner.Order()), 1); err != nil {
		t.Fatal(err)
	}
	if modes, _, err := stream.Modes(3); len(modes) != 0 || err != nil {
		t.Errorf("%d modes, error %v", len(modes), err)
	}
}
