package lanes

// AddColumns adds A·x to y, where column j of A starts at a[j·ld]. Both ld and the length of y must be multiples of Wide.
//
// Product, with x for its one row, would wait for each sum in turn. This kernel works on many at once.
func AddColumns(y, a []float64, ld int, x []float64) {
	if len(y) > 0 && len(x) > 0 {
		_ = a[(len(x)-1)*ld+len(y)-1]
		addColumns(y, a, ld, x)
	}
}

// addColumnsByProduct is AddColumns for the sets that have no kernel for it.
func addColumnsByProduct(y, a []float64, ld int, x []float64) {
	var starts [64]int32
	for k := range min(len(x), len(starts)) {
		starts[k] = int32(k * ld / Wide)
	}
	for lo := 0; lo < len(x); lo += len(starts) {
		count := min(len(x)-lo, len(starts))
		for i := 0; i < len(y); i += Wide {
			Product(y[i:], Wide, starts[:1], &One, Strided{Data: x[lo:], Col: 1}, Block{Wide, a[lo*ld+i:]}, starts[:count])
		}
	}
}

// exerciseAddColumns is the part of exercise that runs AddColumns.
func exerciseAddColumns(numbers func(count int) []float64) (out []float64) {
	const ld, count = 8 * Wide, 3
	a := numbers(ld * count)
	for rows := Wide; rows <= ld; rows += Wide {
		y := numbers(rows)
		AddColumns(y, a, ld, numbers(count))
		out = append(out, y...)
	}
	return out
}
