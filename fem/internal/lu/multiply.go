package lu

import (
	"github.com/rombench/rombench/fem/dense"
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
	if len(ci) == 0 {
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

// addColumn is add for vectors. Most rows are too short for a kernel, so it keeps four sums going at once.
func (m *multiplier) addColumn(c []float64, ci []int32, sign float64, a matrix, b []float64, bi []int32) {
	m.strip.Resize(len(bi), 1)
	column := m.strip.Data
	for k, r := range bi {
		column[k] = b[r]
	}
	i := 0
	for ; i+4 <= len(ci); i += 4 {
		a0 := a.data[i*a.ld:][:len(column)]
		a1 := a.data[(i+1)*a.ld:][:len(column)]
		a2 := a.data[(i+2)*a.ld:][:len(column)]
		a3 := a.data[(i+3)*a.ld:][:len(column)]
		var s0, s1, s2, s3 float64
		for k, v := range column {
			s0 += a0[k] * v
			s1 += a1[k] * v
			s2 += a2[k] * v
			s3 += a3[k] * v
		}
		c[ci[i]] += sign * s0
		c[ci[i+1]] += sign * s1
		c[ci[i+2]] += sign * s2
		c[ci[i+3]] += sign * s3
	}
	for ; i < len(ci); i++ {
		c[ci[i]] += sign * dense.Dot(column, a.data[i*a.ld:])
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

// divide sets the number at row[j] to one, and divides the row by what it was.
func (m *multiplier) divide(row []float64, j int) {
	if m.parts == 1 {
		inverse := 1 / row[j]
		row[j] = 1
		for k := range row {
			row[k] *= inverse
		}
		return
	}
	inverse := 1 / complex(row[j], row[j+1])
	row[j], row[j+1] = 1, 0
	for ; len(row) >= 2; row = row[2:] {
		z := complex(row[0], row[1]) * inverse
		row[0], row[1] = real(z), imag(z)
	}
}
