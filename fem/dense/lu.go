package dense

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// LU solves square systems by elimination with row pivoting. The zero value is
// ready. It reuses its memory, so it does not allocate once it is warm, and is
// not safe for concurrent use.
//
// The factors are Crout's, PA = LU with U unit upper triangular. They lie in
// panels of 16 columns, so that every step is a call of the product kernel.
type LU struct {
	n         int
	panels    lanes.Block // row i of panel p is row p·n + i
	diagonals lanes.Block // the diagonal blocks of L, transposed
	x         lanes.Block
	row       []float64
	pivotRow  lanes.Weights
	places    []int32 // row i of A is row places[i] of the factors
	sources   []int32 // the inverse of places
	sequence  []int32
}

const wide = lanes.Wide

// Factorize takes the matrix of order n whose rows fill writes, and reports
// whether every pivot is finite and not zero. Only then may Solve be called.
func (lu *LU) Factorize(n int, fill func(i int, row []float64)) bool {
	count := (n + wide - 1) / wide
	if len(lu.sequence) < n {
		lu.sequence = lanes.Sequence(n)
		lu.places = make([]int32, n)
		lu.sources = make([]int32, n)
		lu.row = make([]float64, n)
	}
	lu.n = n
	lu.panels.Resize(count*n, wide)
	lu.diagonals.Resize(count*wide, wide)
	for i := range n {
		fill(i, lu.row[:n])
		for j := 0; j < n; j += wide {
			lu.panel(j).SetRow(i, lu.row[j:n])
		}
	}
	copy(lu.sources, lu.sequence[:n])
	for j := 0; j < n; j += wide {
		lu.forward(lu.panel(j), j)
		if !lu.eliminate(j) {
			return false
		}
	}
	for i, source := range lu.sources[:n] {
		lu.places[source] = int32(i)
	}
	return true
}

// panel returns the columns from j on, which is a multiple of 16.
func (lu *LU) panel(j int) lanes.Block { return lu.panels.Rows(j/wide*lu.n, (j/wide+1)*lu.n) }

// subtract takes from the rows lo to hi of x the product of those of the panel at j with x's rows from j on.
func (lu *LU) subtract(x lanes.Block, lo, hi, j int) {
	end := min(j+wide, lu.n)
	lanes.Product(x.Data, x.Width, lu.sequence[lo:hi], &lanes.MinusOne,
		lanes.Strided{Data: lu.panel(j).Data[lo*wide:], Row: wide, Col: 1}, x.Rows(j, end), lu.sequence[:end-j])
}

// forward applies to x the elimination of the first columns.
func (lu *LU) forward(x lanes.Block, columns int) {
	for j := 0; j < columns; j += wide {
		end := min(j+wide, lu.n)
		lanes.Forward(lu.diagonals.Data[j*wide:], wide, end-j, lu.sequence[j:end], x)
		lu.subtract(x, end, lu.n, j)
	}
}

// eliminate factorises the panel at j, to which the earlier ones have been applied.
func (lu *LU) eliminate(j int) bool {
	n := lu.n
	a := lu.panel(j)
	width := min(wide, lu.n-j)
	for l := range width {
		k := j + l
		best, largest := k, 0.0
		for i := k; i < n; i++ {
			if v := math.Abs(a.Data[i*wide+l]); v > largest {
				best, largest = i, v
			}
		}
		if largest == 0 || largest > math.MaxFloat64 {
			return false
		}
		lu.swap(k, best)
		row := a.Row(k)
		Scale(row[l+1:], 1/row[l])
		lu.pivotRow = lanes.Weights(row)
		clear(lu.pivotRow[:l+1])
		// The rows below lose the product of the column under the pivot with the row to its right.
		column := lanes.Strided{Data: a.Data[k*wide+l:][min(wide, (n-k-1)*wide):], Row: wide}
		pivotRow := lanes.Block{Width: wide, Data: lu.pivotRow[:]}
		lanes.Product(a.Data, wide, lu.sequence[k+1:n], &lanes.MinusOne, column, pivotRow, lu.sequence[:1])
	}
	for i := range width {
		row := a.Row(j + i)
		for l, v := range row[:i+1] {
			lu.diagonals.Data[(j+l)*wide+i] = v
		}
		row[i] = 1
	}
	return true
}

func (lu *LU) swap(i, k int) {
	if i == k {
		return
	}
	lu.sources[i], lu.sources[k] = lu.sources[k], lu.sources[i]
	for first := 0; first < lu.panels.Len(); first += lu.n {
		a := (*[wide]float64)(lu.panels.Row(first + i))
		b := (*[wide]float64)(lu.panels.Row(first + k))
		*a, *b = *b, *a
	}
}

// Solve overwrites each vector b with A⁻¹b.
func (lu *LU) Solve(vectors ...[]float64) {
	n := lu.n
	for first := 0; first < len(vectors); first += wide {
		block := vectors[first:min(first+wide, len(vectors))]
		lu.x.Resize(n, lanes.WidthFor(len(block)))
		lu.x.Load(block, lu.places[:n])
		lu.forward(lu.x, n)
		for j := (n+wide-1)/wide*wide - wide; j >= 0; j -= wide {
			end := min(j+wide, n)
			lanes.Backward(lu.panel(j).Data[j*wide:], wide, end-j, lu.sequence[j:end], lu.x)
			lu.subtract(lu.x, 0, j, j)
		}
		lu.x.Store(block, lu.sequence[:n])
	}
}

// LogDeterminant returns log |det A|.
func (lu *LU) LogDeterminant() (sum float64) {
	for k := range lu.n {
		sum += math.Log(math.Abs(lu.diagonals.Data[k*wide+k%wide]))
	}
	return sum
}

// InverseDiagonal returns the diagonal of A⁻¹, without holding the rest.
func (lu *LU) InverseDiagonal() []float64 {
	diagonal := make([]float64, lu.n)
	units := New(wide, lu.n)
	for first := 0; first < lu.n; first += wide {
		columns := units[:min(wide, lu.n-first)]
		for l, column := range columns {
			clear(column)
			column[first+l] = 1
		}
		lu.Solve(columns...)
		for l, column := range columns {
			diagonal[first+l] = column[first+l]
		}
	}
	return diagonal
}
