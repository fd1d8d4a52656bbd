package lanes

// The kernels of this file serve the fronts of one unsymmetric matrix. Like those of rows.go, they run along rows.

// MulVector sets y to A·x, where the rows of A lie one after the other.
func MulVector(y, a, x []float64) {
	if len(x) == 0 || len(y) == 0 {
		clear(y)
		return
	}
	_ = a[len(x)*len(y)-1]
	mulVector(y, a, x)
}

func portableMulVector(y, a, x []float64) {
	i := 0
	for ; i+4 <= len(y); i += 4 { // four sums do not wait for each other
		a0 := a[i*len(x):][:len(x)]
		a1 := a[(i+1)*len(x):][:len(x)]
		a2 := a[(i+2)*len(x):][:len(x)]
		a3 := a[(i+3)*len(x):][:len(x)]
		var s0, s1, s2, s3 float64
		for k, v := range x {
			s0 += a0[k] * v
			s1 += a1[k] * v
			s2 += a2[k] * v
			s3 += a3[k] * v
		}
		*(*[4]float64)(y[i:]) = [4]float64{s0, s1, s2, s3}
	}
	for ; i < len(y); i++ {
		sum := 0.0
		for k, v := range a[i*len(x):][:len(x)] {
			sum += v * x[k]
		}
		y[i] = sum
	}
}

// SubtractOuter subtracts A·B from C, where A has one or two columns. The rows of
// each matrix lie one after the other. Those of B and C are ld long, which is a multiple of Along.
func SubtractOuter(c []float64, ld int, a, b []float64) {
	rank := len(b) / ld
	rows := len(a) / rank
	_ = c[rows*ld-1]
	subtractOuter(c, ld, a, b, rows, rank)
}

func portableSubtractOuter(c []float64, ld int, a, b []float64, rows, rank int) {
	for i := range rows {
		row := c[i*ld:][:ld]
		for k, multiple := range a[i*rank:][:rank] {
			for j, v := range b[k*ld:][:ld] {
				row[j] -= multiple * v
			}
		}
	}
}

// AddRows adds entry (i, j) of a matrix a to row rows[i] and column Places[j] of c. The rows of a and c are lda and ldc
// apart, and both must have room for Along more numbers. The lists are trusted, and need not ascend.
func (s *Spread) AddRows(c []float64, ldc int, rows []int32, a []float64, lda int) {
	if len(rows) > 0 && len(s.Places) > 0 {
		_ = a[(len(rows)-1)*lda+len(s.Places)+Along-1]
		s.addRows(c, ldc, rows, a, lda)
	}
}

func (s *Spread) portableAddRows(c []float64, ldc int, rows []int32, a []float64, lda int) {
	for i, row := range rows {
		to := c[int(row)*ldc:]
		for j, v := range a[i*lda:][:len(s.Places)] {
			to[s.Places[j]] += v
		}
	}
}

// exerciseFronts is the part of exercise that runs these kernels.
func exerciseFronts(numbers func(count int) []float64) []float64 {
	const n, ld = 11, 3 * Along
	a := numbers(n * ld)
	c := numbers(n*ld + Along)
	var out []float64
	for rows := 6; rows <= n; rows++ {
		SubtractOuter(c, ld, a[:rows], a[:ld])
		SubtractOuter(c, ld, a[:2*rows], a[:2*ld])
		y := make([]float64, rows)
		MulVector(y, c, a[:rows])
		out = append(out, y...)
	}
	spread := NewSpread([]int32{5, 6, 0, 2, 3, 4, 7, 10}, 0)
	spread.AddRows(c, ld, []int32{4, 1, 9}, a, n)
	return append(out, c...)
}
