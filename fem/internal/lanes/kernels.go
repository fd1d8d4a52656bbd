package lanes

//go:generate go run -tags generate ./gen -arch amd64 -out kernels_amd64.s
//go:generate go run -tags generate ./gen -arch arm64 -out kernels_arm64.s

// Strided is a dense matrix whose entry (i, j) is Data[i*Row+j*Col].
type Strided struct {
	Data     []float64
	Row, Col int
}

// Product adds w ⊙ (A·B) to C, where A is len(ci) × len(bi), row k of B is row
// bi[k] of b, and row i of C is the b.Width numbers from c[ci[i]*ldc].
//
// The row lists are trusted: the caller guarantees that they are in range, and that bi ascends.
func Product(c []float64, ldc int, ci []int32, w *Weights, a Strided, b Block, bi []int32) {
	if len(ci) == 0 || len(bi) == 0 {
		return
	}
	_ = a.Data[(len(ci)-1)*a.Row+(len(bi)-1)*a.Col]
	_ = c[int(ci[len(ci)-1])*ldc+b.Width-1]
	product(c, ldc, ci, w, a, b, bi)
}

// Forward eliminates the unknowns of a panel [U V], in which U is upper triangular: it
// overwrites their rows x₁ of x with U⁻ᵀx₁, and subtracts Vᵀ times that from the other rows x₂.
//
// The panel has so many rows, at least one, that are ld apart. Its column k belongs
// to row index[k] of x. The list is trusted, and must be consecutive along U.
func Forward(panel []float64, ld, rows int, index []int32, x Block) {
	_ = panel[(rows-1)*ld+len(index)-1]
	_ = index[rows-1]
	forward(panel, ld, rows, index, x)
}

// Backward is the transpose of Forward: it overwrites x₁ with U⁻¹(x₁ - V·x₂).
func Backward(panel []float64, ld, rows int, index []int32, x Block) {
	_ = panel[(rows-1)*ld+len(index)-1]
	_ = index[rows-1]
	backward(panel, ld, rows, index, x)
}

// Sparse is a matrix in compressed rows that lists only the rows with entries:
// row Rows[r] has the columns Col[Start[r]:Start[r+1]], and Val alike.
type Sparse struct {
	Rows, Start, Col []int32
	Val              []float64
}

// SparseProduct adds w ⊙ (A·x) to y. The indices in a are trusted.
func SparseProduct(y Block, w *Weights, a *Sparse, x Block) {
	if len(a.Rows) > 0 {
		_ = y.Data[(int(a.Rows[len(a.Rows)-1])+1)*x.Width-1]
		sparseProduct(y, w, a, x)
	}
}

// Bundle is the number of matrices that BundleProduct takes.
const Bundle = 4

// BundleProduct adds Σ w[t] ⊙ (Aₜ·x) to y, where Aₜ has the pattern of a, which is trusted, and values[t] for its Val.
func BundleProduct(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	if len(a.Rows) > 0 {
		_ = y.Data[(int(a.Rows[len(a.Rows)-1])+1)*x.Width-1]
		bundleProduct(y, w, a, values, x)
	}
}

// Dot returns the Euclidean inner products of the lanes of x and y.
func Dot(x, y Block) (sum Weights) {
	if len(x.Data) > 0 {
		_ = y.Data[len(x.Data)-1]
		dot(&sum, x, y)
	}
	return sum
}

// Update sets y to a ⊙ x + b ⊙ y.
func Update(a *Weights, x Block, b *Weights, y Block) {
	if len(x.Data) > 0 {
		_ = y.Data[len(x.Data)-1]
		update(a, x, b, y)
	}
}

// Scale sets x to a ⊙ x.
func Scale(a *Weights, x Block) { Update(a, x, &Weights{}, x) }
