package lu

import (
	"github.com/rombench/rombench/fem/internal/lanes"
)

// A matrix is dense, with rows that lie ld floats apart. The product kernel
// writes whole registers, and so adds zeros to up to lanes.Wide floats after a
// row: the last row must be followed by that many.
type matrix struct {
	data []float64
	ld   int
}

func (a matrix) from(row, float int) matrix { return matrix{a.data[row*a.ld+float:], a.ld} }

func (a matrix) row(i int) []float64 { return a.data[i*a.ld:][:a.ld] }

// copyTo returns a copy of the first floats of the first rows, on a shelf.
func (a matrix) copyTo(s *shelf[float64], rows, floats int) matrix {
	b := matrix{s.take(rows * floats), floats}
	for i := range rows {
		copy(b.row(i), a.data[i*a.ld:])
	}
	return b
}

// tile is the most rows that a product takes from either factor in one pass.
const tile = 192

var sequence = lanes.Sequence(2 * tile)

// A multiplier forms products of real or complex matrices with the real kernel.
type multiplier struct {
	parts int
	strip lanes.Block
	// single says that B and C are real vectors, which would leave most lanes of the kernel idle.
	single bool
}

// add adds sign·A·B to C, where row i of C is row ci[i] of c, and row k of B is
// row bi[k] of b. Both are width floats long.
//
// A complex A is read as a real one of twice the columns, which meet the rows of B and of iB in turn.
func (m *multiplier) add(c matrix, ci []int32, sign *lanes.Weights, a, b matrix, bi []int32, width int) {
	if len(ci) == 0 || len(bi) == 0 {
		return
	}
	if m.single {
		m.addColumn(c.data, ci, sign[0], a, b.data, bi)
		return
	}
	for lo := 0; lo < len(bi); lo += tile {
		rows := bi[lo:min(lo+tile, len(bi))]
		for j := 0; j < width; j += lanes.Wide {
			count := min(lanes.Wide, width-j)
			m.strip.Resize(m.parts*len(rows), lanes.WidthFor(count))
			for k, r := range rows {
				m.strip.SetRow(m.parts*k, b.data[int(r)*b.ld+j:][:count])
				if m.parts == 2 {
					timesI(m.strip.Row(2*k+1), m.strip.Row(2*k))
				}
			}
			lanes.Product(c.data[j:], c.ld, ci, sign,
				lanes.Strided{Data: a.data[m.parts*lo:], Row: a.ld, Col: 1}, m.strip, sequence[:m.parts*len(rows)])
		}
	}
}

// addColumn is add for vectors, and an A without gaps between its rows.
func (m *multiplier) addColumn(c []float64, ci []int32, sign float64, a matrix, b []float64, bi []int32) {
	m.strip.Resize(len(bi)+len(ci), 1)
	column, product := m.strip.Data[:len(bi)], m.strip.Data[len(bi):]
	for k, r := range bi {
		column[k] = b[r]
	}
	lanes.MulVector(product, a.data, column)
	for k, r := range ci {
		c[r] += sign * product[k]
	}
}

func timesI(dst, z []float64) {
	for ; len(z) >= 4 && len(dst) >= 4; z, dst = z[4:], dst[4:] {
		dst[0] = -z[1]
		dst[1] = z[0]
		dst[2] = -z[3]
		dst[3] = z[2]
	}
}
