//go:build !purego

package lanes

//go:noescape
func forwardVectorAsm(body, rows, n int, u *float64, ld int, x *float64)

//go:noescape
func backwardVectorAsm(body, rows, n int, u *float64, ld int, x *float64, choices *choice)

//go:noescape
func addUpperAsm(body, lo, hi int, places *int32, windows *window, c *float64, ldc, shift int, a *float64, lda int, choices *choice)

// A choice holds, for one mask of a window, what moves consecutive numbers to its places in a register.
type choice struct {
	halves [2 * Along]int32 // of the numbers, in the order in which to take them
	kept   [Along]int64     // all ones at the places
}

var choices = func() (all [1 << Along]choice) {
	for mask := range all {
		taken := int32(0)
		for place := range Along {
			if mask>>place&1 == 1 {
				all[mask].halves[2*place] = 2 * taken
				all[mask].halves[2*place+1] = 2*taken + 1
				all[mask].kept[place] = -1
				taken++
			}
		}
	}
	return all
}()

func forwardVector(panel []float64, rows int, x []float64) {
	if active == portable {
		portableForwardVector(panel, rows, x)
		return
	}
	forwardVectorAsm(bodyNarrow, rows, len(x), &panel[0], size*len(x), &x[0])
}

func backwardVector(panel []float64, rows int, x []float64) {
	if active == portable {
		portableBackwardVector(panel, rows, x)
		return
	}
	backwardVectorAsm(bodyNarrow, rows, len(x), &panel[0], size*len(x), &x[0], &choices[0])
}

func (s *Spread) addUpper(c []float64, ld, corner int, a []float64, lo, hi int) {
	if active == portable {
		s.portableAddUpper(c, ld, corner, a, lo, hi)
		return
	}
	n := len(s.Places)
	addUpperAsm(bodyNarrow, lo, hi, &s.Places[0], &s.windows[0], &c[0], size*ld, -size*corner*(ld+1), &a[lo*n], size*n, &choices[0])
}
