package lanes

import (
	"fmt"
	"math"
	"os"
	"slices"
)

type kernelSet int

const (
	portable kernelSet = iota
	avx2
	avx512
	neon
)

func (k kernelSet) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[k] }

var active kernelSet

// Active names the kernels in use: "portable", "avx2", "avx512" or "neon".
func Active() string { return active.String() }

// init activates the fastest kernels that the processor has, or those that
// ROMBENCH_KERNELS names. A set must first reproduce the portable results:
// hypervisors and emulators do advertise instructions that they get wrong.
func init() {
	sets := supported()
	if name := os.Getenv("ROMBENCH_KERNELS"); name != "" {
		if i := slices.IndexFunc(sets, func(k kernelSet) bool { return k.String() == name }); i >= 0 {
			sets = sets[:i+1]
		} else {
			fmt.Fprintf(os.Stderr, "rombench: ROMBENCH_KERNELS=%s is ignored; this processor offers %v\n", name, sets)
		}
	}
	want := exercise()
	for _, active = range slices.Backward(sets) {
		if slices.EqualFunc(exercise(), want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(b)) }) {
			return
		}
		fmt.Fprintf(os.Stderr, "rombench: the %v kernels failed their self-test and are not used\n", active)
	}
}

// exercise runs every kernel at both widths and every strip height, and returns the results.
func exercise() []float64 {
	const n = 11
	numbers := func(count int) []float64 {
		v := make([]float64, count)
		for i := range v {
			v[i] = 1 + float64(i*7%13)/32
		}
		return v
	}
	a := numbers(n * n)
	w := (*Weights)(numbers(Wide))
	rows := Sequence(n)
	sparse := Sparse{Rows: []int32{1, 4}, Start: []int32{0, 2, 5}, Col: []int32{0, 3, 1, 2, 9}, Val: a}
	var out []float64
	for _, width := range []int{Narrow, Wide} {
		x := Block{width, numbers(n * width)}
		y := Block{width, numbers(n * width)}
		for m := 6; m <= n; m++ {
			Product(y.Data, width, rows[:m], w, Strided{a, n, 1}, x, rows[1:])
			Product(y.Data, width, rows[:m], w, Strided{a, n, 1}, x, rows[2:10])
		}
		SparseProduct(y, w, &sparse, x)
		BundleProduct(y, &[Bundle]Weights{*w, One, MinusOne, *w}, &sparse, &[Bundle][]float64{a, a[1:], a[2:], a[3:]}, x)
		for m := 6; m <= n; m++ {
			Forward(a, n, m, rows, x)
			Backward(a, n, m, rows, x)
		}
		Update(w, x, &MinusOne, y)
		sum := Dot(x, y)
		out = slices.Concat(out, x.Data, y.Data, sum[:width], exerciseSingle(width))
	}
	return slices.Concat(out, exercisePacks(numbers), exerciseRows(numbers), exerciseAddColumns(numbers),
		exerciseFronts(numbers), exerciseColumns(numbers))
}
