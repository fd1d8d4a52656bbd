package partition_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/shared/sampling"
)

// The values are from an independent SciPy model.
func TestCutsForEightCells(t *testing.T) {
	d := checkerboard.Board{S: 4, AMin: 0.1}.Domain()
	want := []float64{
		-0.968308112023, -0.918537460302, -0.840374942042, -0.717624303872, -0.524850075172, -0.222107019776, 0.253337017573,
	}
	if got := partition.ByCount(&d, partition.OneSided{}, 8); got[0].J != 0 || !floats.EqualApprox(got[0].At, want, 1e-11) {
		t.Errorf("got %v", got)
	}
}

// papersCuts follows the pseudocode of section 4.2 for one direction.
func papersCuts(rho, sigma float64) (cuts []float64) {
	y := (1 - sigma*rho) / (1 + sigma)
	for lambda := sigma * (rho + y); y-lambda > -1; {
		cuts = slices.Insert(cuts, 0, y-lambda)
		next := sigma / (1 + sigma) * (rho + y - lambda)
		y, lambda = y-lambda-next, next
	}
	return cuts
}

func TestEtaFollowsThePaper(t *testing.T) {
	d := checkerboard.Board{S: 2, AMin: 0.1}.Domain()
	for eta, leading := range map[float64]int{4: 0, 1.5: 1, 0.8: 2, 0.6: 3} {
		cuts, cells := partition.ByEta(&d, partition.OneSided{}, eta, math.MaxInt32)
		sigma, product := eta/float64(2*leading), 1
		for j := 0; sigma*d.Rho[j] < 1; j++ {
			want := papersCuts(d.Rho[j], sigma)
			product *= len(want) + 1
			if cuts[j].J != j || !floats.EqualApprox(cuts[j].At, want, 1e-12) {
				t.Errorf("eta %g: got %v, want %v", eta, cuts[j], want)
			}
		}
		if tree := partition.Tensor(d.Box, cuts); len(tree.Boxes) != product || int(cells) != product {
			t.Errorf("eta %g: %d cells, counted as %g, want %d", eta, len(tree.Boxes), cells, product)
		}
	}
}

func TestGradingFacesThePoleOnAnyBox(t *testing.T) {
	d := fem.Domain{
		Box: fem.Box{Lo: []float64{0, 10}, Hi: []float64{1, 18}}, Rho: []float64{9, 1.5},
		Definite: fem.Box{Lo: []float64{-4, math.Inf(-1)}, Hi: []float64{9, 20}},
	}
	// The distances to the pole, 10 and 2, have the geometric mean √20.
	two := partition.ByCount(&d, partition.OneSided{}, 2)
	if got := two[0]; got.J != 1 || !near.Absolute(got.At[0], 20-math.Sqrt(20), 1e-12) {
		t.Errorf("got %v", got)
	}
}

func TestLocateFindsTheBoxOfEveryPoint(t *testing.T) {
	d := checkerboard.Board{S: 2, AMin: 0.01}.Domain()
	cuts, _ := partition.ByEta(&d, partition.OneSided{}, 0.6, 10_000)
	tree := partition.Tensor(d.Box, cuts)
	draws := sampling.Training(1, 1)
	tree.Split(3, 7, 0.25)
	for k, box := range tree.Boxes {
		for _, y := range append(draws.Draw(3, box, nil), box.Lo) {
			if got := tree.Locate(y); got != k {
				t.Fatalf("a point of cell %d was placed in %d", k, got)
			}
		}
	}
}

// The proof needs every half-width to be at most σ times the distance from the interval's centre to ±ρ.
func TestSymmetricCellsMeetTheTheorem(t *testing.T) {
	d := checkerboard.Board{S: 4, AMin: 0.1}.Domain()
	const eta, leading = 0.04, 2
	cuts, _ := partition.ByEta(&d, partition.Symmetric{}, eta, math.MaxInt32)
	if len(cuts) != leading {
		t.Fatalf("%d directions are cut", len(cuts))
	}
	for _, c := range cuts {
		sigma := eta / (2 * leading)
		rho := d.Rho[c.J]
		ends := slices.Concat([]float64{-1}, c.At, []float64{1})
		for i := 1; i < len(ends); i++ {
			centre := (ends[i] + ends[i-1]) / 2
			half := (ends[i] - ends[i-1]) / 2
			graded := half > 0 && half <= sigma*(rho-math.Abs(centre))*(1+1e-12)
			if !graded || ends[i] != -ends[len(ends)-1-i] {
				t.Errorf("direction %d has the interval %v", c.J, ends[i-1:i+1])
			}
		}
		if most := -math.Log1p(-1/rho)/sigma + 2; float64(len(ends)-1) > most {
			t.Errorf("direction %d has %d intervals, and the theorem allows %g", c.J, len(ends)-1, most)
		}
	}
}
